"""The tables of a reactor's equilibrium."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from iiiv.equilibria.gas.feeds import unit_size
from iiiv.files.alloy_formulas import crystal_formula
from iiiv.present import alloy_tables
from iiiv.present.display import Display, quotient
from iiiv.present.formatting import Table
from iiiv.present.tables import sources_note

_METALS = "Al", "Ga", "In"
_MOST_GASES = 8
_TELLING_ERROR = 0.002  # in a site fraction


def _names(states: Sequence[Any], key: str) -> list[str]:
    return list(dict.fromkeys(name for state in states for name in getattr(state, key) or ()))


@dataclass(frozen=True)
class RowLabels:
    """The header and the cells that say which row is which."""

    header: list[str]
    cells: list[list[Any]]

    def copy(self) -> tuple[list[str], list[list[Any]]]:
        return list(self.header), [list(row) for row in self.cells]


def _places(
    states: Sequence[Any], display: Display, typed: Mapping[str, str], given: Any
) -> RowLabels:
    """Show T, and whatever else varies. A feed that is not the `given` one has been adjusted."""
    amounts = {n: {s.feed.get(n) for s in states} | {given.get(n)} for n in _names(states, "feed")}
    varied = [name for name, own in amounts.items() if len({f"{n or 0:.9g}" for n in own}) > 1]
    header = [display.T_header(), *(quotient(name, typed[name] or "mol") for name in varied)]
    cells = [
        [display.T(s.T), *(f"{s.feed.get(n, 0) / unit_size(typed[n])[0]:.4g}" for n in varied)]
        for s in states
    ]
    if len({s.P for s in states}) > 1:
        header.append(display.P_header("P"))
        cells = [[*row, display.P(s.P)] for row, s in zip(cells, states, strict=True)]
    return RowLabels(header, cells)


def _ratio(state: Any) -> str:
    return "none" if state.V_III is None else f"{float(f'{state.V_III:.3g}'):g}"


def _at_pressure(states: Sequence[Any], display: Display) -> str:
    is_one = len({s.P for s in states}) == 1
    return f" at {display.P(states[0].P):g} {display.pressure or 'bar'}" if is_one else ""


def _formula(solid: dict[str, float] | None, digits: int = 4) -> str:
    return crystal_formula(solid, digits) if solid else "none"


def _wafer_table(states: Sequence[Any], places: RowLabels, display: Display) -> Table:
    """Return what the crystals in the feed lose, and what is left of them as metal."""
    (header, rows), wafers = places.copy(), _wafers(states)
    metals = [f"{metal}(l)" for metal in _METALS if f"{metal}(l)" in _names(states, "condensed")]
    header += [f"{name.removesuffix('(s)')} lost / mol" for name in wafers]
    header += [f"{name[:2]} as droplets / mol" for name in metals]
    for row, s in zip(rows, states, strict=True):
        row += [f"{s.feed.get(name, 0) - s.condensed.get(name, 0):.3g}" for name in wafers]
        row += [f"{s.condensed.get(name, 0):.3g}" for name in metals]
    note = (
        "This is the loss once the gas of the feed is saturated, so it is the most that this much "
        "gas can carry off. --details shows the gas."
    )
    title = f"What the wafer loses{_at_pressure(states, display)}"
    return alloy_tables.with_remarks(title, header, rows, states, [note])


def _wafers(states: Sequence[Any]) -> list[str]:
    return [name for name in _names(states, "feed") if name in _names(states, "driving_force")]


def _range_table(
    states: Sequence[Any], places: RowLabels, display: Display, on: str | None
) -> Table:
    """Return the two limits between which a real layer lies where droplets can form."""
    header, rows = places.copy()
    for row, s in zip(rows, states, strict=True):
        dry = _formula(s.solid_without_droplets if s.droplets else s.solid, 3)
        row += [dry, "to" if s.droplets else "", _formula(s.solid, 3) if s.droplets else ""]
    notes = [
        "A real layer lies between these two limits of equilibrium, which have no kinetics. "
        "--details has their errors, the strain and the gas.",
        alloy_tables.evidence_note(states[0].evidence, False, on),
    ]
    title = f"What grows{f' on {on}' if on else ''}{_at_pressure(states, display)}"
    header += ["Without droplets", "", "With droplets"]
    return alloy_tables.with_remarks(title, header, rows, states, notes)


def _has_two_limits(states: Sequence[Any]) -> bool:
    is_alloy = len(_names(states, "deposited")) > 2
    return is_alloy and any(s.solid_without_droplets for s in states)


def _error_text(state: Any) -> str:
    """A crystal that merely repeats its feed has an error that says nothing of a real layer."""
    if state.bands or max((state.sigma or {}).values(), default=0) > _TELLING_ERROR:
        return alloy_tables.errors_text(state.solid or {}, state.sigma, state.bands)
    return ""


def _crystal_columns(states: Sequence[Any], on: str | None) -> dict[str, list[Any]]:
    """Return the cells of each column that has something to say, by its heading."""
    columns: dict[str, list[Any]] = {"Crystal": [_formula(s.solid) for s in states]}
    if any(errors := list(map(_error_text, states))):
        columns["This limit's error"] = errors
    if _has_two_limits(states):
        columns["Without droplets"] = [
            _formula(s.solid_without_droplets if s.droplets else s.solid, 3) for s in states
        ]
    if any(s.V_III is not None for s in states):
        columns["V/III"] = list(map(_ratio, states))
    columns["-ΔG / (kJ/mol)"] = [s.solid and f"{s.solid_driving_force / 1000:.2f}" for s in states]
    for metal in (name for name in _names(states, "deposited") if name in _METALS):
        shares = [f"{100 * s.deposited.get(metal, 0):.4g}" for s in states]
        columns[f"{metal} deposited / %"] = shares
    if on and len(states) > 1:
        columns["Mismatch at 300 K / %"] = [
            None if s.mismatch is None else alloy_tables.percent(s.mismatch) for s in states
        ]
        columns["Coherent to at least"] = [
            None if s.mismatch is None else alloy_tables.thickness_text(s.critical_thickness)
            for s in states
        ]
        columns["Relaxed"] = [_formula(s.free_solid, 3) for s in states]
    return columns


def _strain_notes(states: Sequence[Any], on: str) -> list[str]:
    first = states[0]
    free = crystal_formula(first.free_solid, 3) if first.free_solid else ""
    if len(states) > 1:
        is_nitride = "N" in _names(states, "deposited")
        cracks = ", and a nitride under tension may crack" if is_nitride else ""
        return [f"A thicker layer may relax{cracks}. The bound is Matthews and Blakeslee's."]
    if first.mismatch is not None:
        return [alloy_tables.layer_note(on, first, free and f"tends to the free crystal {free}")]
    return [f"No coherent layer grows on {on}, but a relaxed one can: {free}."] if free else []


def _crystal_table(
    states: Sequence[Any], places: RowLabels, display: Display, on: str | None
) -> Table:
    (header, rows), columns = places.copy(), _crystal_columns(states, on)
    rows = [[*row, *own] for row, *own in zip(rows, *columns.values(), strict=True)]
    notes = alloy_tables.held_note([s for s in states if s.solid], on)
    notes += _strain_notes(states, on) if on else []
    if len(_names(states, "deposited")) > 2:
        notes.append(alloy_tables.evidence_note(states[0].evidence, False, on))
    if _has_two_limits(states):
        notes.append("Real layers lie between the limit with droplets and the one without.")
    has_errors = any(map(_error_text, states))
    error_note = " ± is its standard error, not that of a real layer." if has_errors else ""
    notes.append(
        f"This is the limit of equilibrium, with no kinetics.{error_note} --details shows the gas."
    )
    title = f"What grows{f' on {on}' if on else ''}{_at_pressure(states, display)}"
    return alloy_tables.with_remarks(title, [*header, *columns], rows, states, notes)


def _condensed_table(states: Sequence[Any], places: RowLabels) -> Table:
    header, rows = places.copy()
    solids, compounds = _names(states, "condensed"), _names(states, "driving_force")
    header += [*(f"{n} / mol" for n in solids), *(f"-ΔG of {n} / (J/mol)" for n in compounds)]
    for row, s in zip(rows, states, strict=True):
        row += [*(s.condensed.get(n, 0) for n in solids), *map(s.driving_force.get, compounds)]
    notes = []
    if compounds:
        notes.append("-ΔG is the driving force before any crystal forms; above zero it can grow.")
    if not solids:
        notes.append("None forms.")
    return Table("Condensed phases", header, rows if solids or compounds else [], notes)


def _gas_table(states: Sequence[Any], places: RowLabels) -> Table:
    (header, rows), every = places.copy(), _names(states, "gas")
    gases = sorted(every, key=lambda n: -max(s.gas.get(n, 0) for s in states))[:_MOST_GASES]
    for row, s in zip(rows, states, strict=True):
        row += [f"{s.gas[name]:.4g}" if name in s.gas else None for name in gases]
    notes = []
    if len(gases) < len(every):
        notes.append(f"These are the main gases; --json has all {len(every)}.")
    if left_out := ", ".join(_names(states, "left_out")):
        notes.append(f"Left out as far too stable: {left_out}. --include takes them in.")
    notes += sources_note(_names(states, "sources"))
    if not _names(states, "deposited"):
        ratio = "" if states[0].V_III is None else f"V/III is {_ratio(states[0])}. "
        notes.append(f"{ratio}This is the limit of equilibrium, with no kinetics.")
    return Table("Mole fractions in the gas", [*header, *gases], rows, notes)


def reactor_tables(
    states: Sequence[Any],
    display: Display,
    typed: Mapping[str, str],
    given: Any,
    on: str | None,
    details: bool,
) -> list[Table]:
    """Return the crystal; and with `details`, or if the feed can grow none, all else that forms.

    `typed` has the unit of each part of the feed, and `given` its amounts as they were typed.
    """
    places, can_grow = _places(states, display, typed, given), bool(_names(states, "deposited"))
    is_fed_from_gas = any(s.V_III is not None for s in states)
    tables = [_wafer_table(states, places, display)] if _wafers(states) else []
    if can_grow and (details or is_fed_from_gas or not tables or len(_wafers(states)) > 1):
        is_a_range = _has_two_limits(states) and not details
        tables.append((_range_table if is_a_range else _crystal_table)(states, places, display, on))
    if details or not can_grow:
        tables += [_condensed_table(states, places), _gas_table(states, places)]
    return tables
