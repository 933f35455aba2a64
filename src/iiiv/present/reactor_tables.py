"""The tables of a reactor's equilibrium."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from iiiv.equilibria.gas.feeds import unit_size
from iiiv.files.alloy_formulas import crystal_formula
from iiiv.present import alloy_tables
from iiiv.present.display import Display
from iiiv.present.formatting import Table
from iiiv.present.tables import sources_note

_MOST_GASES = 8
_TELLING_ERROR = 0.002  # in a site fraction


def _names(states: Sequence[Any], key: str) -> list[str]:
    return list(dict.fromkeys(name for state in states for name in getattr(state, key) or ()))


@dataclass(frozen=True)
class Places:
    """The header and the cells that say which row is which."""

    header: list[str]
    cells: list[list[Any]]

    def copy(self) -> tuple[list[str], list[list[Any]]]:
        return list(self.header), [list(row) for row in self.cells]


def _places(
    states: Sequence[Any], display: Display, typed: Mapping[str, str], given: Any
) -> Places:
    """Show T, and whatever else varies. A feed that is not the `given` one has been adjusted."""
    amounts = {n: {s.feed.get(n) for s in states} | {given.get(n)} for n in _names(states, "feed")}
    varied = [name for name, own in amounts.items() if len({f"{n or 0:.9g}" for n in own}) > 1]
    header = [display.T_header(), *(f"{name} / ({typed[name] or 'mol'})" for name in varied)]
    cells = [
        [display.T(s.T), *(f"{s.feed.get(n, 0) / unit_size(typed[n])[0]:.4g}" for n in varied)]
        for s in states
    ]
    if len({s.P for s in states}) > 1:
        header.append(display.P_header("P"))
        cells = [[*row, display.P(s.P)] for row, s in zip(cells, states, strict=True)]
    return Places(header, cells)


def _ratio(state: Any) -> str:
    return "none" if state.V_III is None else f"{float(f'{state.V_III:.3g}'):g}"


def _crystal_table(
    states: Sequence[Any], places: Places, display: Display, on: str | None
) -> Table:
    (header, rows), elements = places.copy(), _names(states, "deposited")
    metals = [name for name in elements if name in ("Al", "Ga", "In")]
    # A crystal that merely repeats its feed has an error that says nothing of a real layer.
    errors = [
        alloy_tables.errors_text(s.solid or {}, s.sigma, s.bands)
        if s.bands or max((s.sigma or {}).values(), default=0) > _TELLING_ERROR
        else ""
        for s in states
    ]
    has_errors = any(errors)
    has_two_limits = len(elements) > 2 and any(s.solid_without_droplets for s in states)
    for row, s, error in zip(rows, states, errors, strict=True):
        dry = s.solid_without_droplets if s.droplets else s.solid
        row += [
            crystal_formula(s.solid) if s.solid else "none",
            *([error] if has_errors else []),
            *([crystal_formula(dry, 3) if dry else "none"] if has_two_limits else []),
            _ratio(s),
        ]
        row.append(None if s.solid is None else f"{s.solid_driving_force / 1000:.2f}")
        row += [f"{100 * s.deposited.get(element, 0):.4g}" for element in metals]
        if on and len(states) > 1:
            strain = (
                alloy_tables.percent(s.mismatch or 0),
                alloy_tables.thickness_text(s.critical_thickness),
            )
            free = crystal_formula(s.free_solid, 3) if s.free_solid else "none"
            row += [*(strain if s.mismatch is not None else (None, None)), free]
    header += [
        "Crystal",
        *(["This limit's error"] if has_errors else []),
        *(["Without droplets"] if has_two_limits else []),
        "V/III",
        "-ΔG / (kJ/mol)",
        *(f"{name} deposited / %" for name in metals),
    ]
    notes, first = alloy_tables.held_note([s for s in states if s.solid], on), states[0]
    free = crystal_formula(first.free_solid, 3) if first.free_solid else ""
    if on and len(states) > 1:
        header += ["Mismatch at 300 K / %", "Coherent to at least", "Relaxed"]
        cracks = ", and a nitride under tension may crack" if "N" in elements else ""
        notes.append(f"A thicker layer may relax{cracks}. The bound is Matthews and Blakeslee's.")
    elif on and first.mismatch is not None:
        notes.append(
            alloy_tables.layer_note(on, first, free and f"tends to the free crystal {free}")
        )
    elif on and free:
        notes.append(f"No coherent layer grows on {on}, but a relaxed one can: {free}.")
    if len(elements) > 2:
        notes.append(alloy_tables.evidence_note(first.evidence, False, on))
    if has_two_limits:
        notes.append("Real layers lie between the limit with droplets and the one without.")
    error_note = " ± is its standard error, not that of a real layer." if has_errors else ""
    notes.append(
        f"This is the limit of equilibrium, with no kinetics.{error_note} --details shows the gas."
    )
    pressure = (
        f" at {display.P(first.P):g} {display.pressure or 'bar'}"
        if len({s.P for s in states}) == 1
        else ""
    )
    title = f"What grows{f' on {on}' if on else ''}{pressure}"
    return alloy_tables.with_remarks(title, header, rows, states, notes)


def _condensed_table(states: Sequence[Any], places: Places) -> Table:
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


def _gas_table(states: Sequence[Any], places: Places) -> Table:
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
        notes.append(
            f"V/III is {_ratio(states[0])}. This is the limit of equilibrium, with no kinetics."
        )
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
    tables = [_crystal_table(states, places, display, on)] if can_grow else []
    if details or not can_grow:
        tables += [_condensed_table(states, places), _gas_table(states, places)]
    return tables
