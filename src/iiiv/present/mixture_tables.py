"""The tables of an alloy's phases, of its freezing, and of the reactions of a ternary."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from iiiv.present.alloy_tables import EVIDENCE
from iiiv.present.display import USUAL, Display
from iiiv.present.formatting import Table
from iiiv.present.labels import key_to, table_label, with_labels
from iiiv.records import Cell, FlatRecord, plain

if TYPE_CHECKING:
    from iiiv.equilibria.mixtures.results import AlloyState
    from iiiv.equilibria.ternary.reactions import TernaryInvariant

_NEAREST_ABSENT = 4  # phases whose driving forces are named
_MAIN_SPECIES = 1e-3  # the least share of the vapour for which a species is named
_ROWS_OF_A_PATH = 12  # about so many of its own steps are shown, beside those at which phases come
_SCHEIL = (
    "The melt stays mixed, and nothing diffuses in the solids. Each amount is all that has formed "
    "so far."
)


def _basis(evidence: str | None) -> list[str]:
    return [EVIDENCE[evidence]] if evidence else []


def _shares(composition: Mapping[str, float], display: Display) -> list[Cell]:
    return [f"{share:.4g}" for share in display.shares(composition).values()]


def reaction_tables(
    title: str,
    found: Sequence["TernaryInvariant"],
    elements: tuple[str, ...],
    display: Display = USUAL,
) -> list[Table]:
    """Return the reactions as a paper prints them: the hottest first, and a phase to a line."""
    header = ["", "Type", display.T_header(), "Reaction on cooling", "Phase"]
    rows: list[list[Cell]] = []
    for r in found[::-1]:
        text = with_labels(r.reaction, elements)
        about: list[Cell] = [r.label, r.type, f"{display.T(r.T):.2f}", text]
        for phase in r.phases:
            name = table_label(phase.form, elements)
            rows.append([*about, name, *_shares(phase.composition, display)])
            about = [None] * len(about)
    notes = key_to((p.form for r in found for p in r.phases), elements)
    if any("," in r.reaction for r in found):
        notes.insert(0, "A phase after a comma takes no part in the reaction.")
    notes += _basis(found[0].evidence) if found else ["None in this range of temperature."]
    return [Table(title, [*header, *map(display.x_header, elements)], rows, notes)]


def _by_form(phases: Iterable[Any]) -> dict[str, Any]:
    """Return phases by their forms. The second of one form, as across a gap, ends in #2."""
    seen, found = Counter[str](), {}
    for phase in phases:
        seen[phase.form] += 1
        found[phase.form + (f"#{seen[phase.form]}" if seen[phase.form] > 1 else "")] = phase
    return found


def flat_state(state: "AlloyState") -> dict[str, Any]:
    """Return a row for CSV, in which each phase has the same columns whichever others are there."""
    changes = [f"{c.phase} {c.on_cooling} at {c.T} K" for c in state.changes]
    named = {"phases": _by_form(state.phases), "freezing": _by_form(state.freezing)}
    return FlatRecord(type(state), plain(state) | named | {"changes": changes})


def _held(state: "AlloyState") -> tuple[str, ...]:
    return tuple(name.upper() for name, x in state.composition.items() if x)


def _vapour_note(state: "AlloyState", display: Display) -> list[str]:
    pressures = state.pressures or {}
    if not pressures or None in pressures.values():
        return []
    known = {name: P or 0 for name, P in pressures.items()}
    total, unit = sum(known.values()), display.pressure or "bar"
    by_pressure = sorted(known, key=lambda name: -known[name])
    main = [name for name in by_pressure if known[name] > _MAIN_SPECIES * total]
    parts = ", ".join(f"{name} {display.P(known[name]):.3g}" for name in main)
    return [f"The vapour over it has {display.P(total):.3g} {unit}: {parts}."]


def _at_one_temperature(title: str, state: "AlloyState", display: Display) -> list[Table]:
    elements = _held(state)
    header = ["Phase", "Amount / at%", *map(display.x_header, state.composition)]
    rows = [
        [table_label(p.form, elements), f"{100 * p.amount:.5g}", *_shares(p.composition, display)]
        for p in state.phases
    ]
    rows.append(["the alloy", "100", *_shares(state.composition, display)])
    potentials = [
        (
            name,
            None if (mu := state.mu[name]) is None else f"{mu:.1f}",
            state.activities[name],
            reference and table_label(reference, (name.upper(),)),
        )
        for name, reference in state.activity_references.items()
        if state.composition[name]
    ]
    absent = {
        n: f
        for n, f in state.driving_forces.items()
        if f is not None and n not in {p.name for p in state.phases}
    }
    nearest = sorted(absent, key=lambda name: -absent[name])[:_NEAREST_ABSENT]
    notes = [f"G is {state.G:.1f} and H is {state.H:.1f} J per mole of atoms."]
    if nearest:
        forces = ", ".join(f"{table_label(name, elements)} {absent[name]:.0f}" for name in nearest)
        notes.append(
            f"The absent phases that come nearest have these driving forces, in J/mol: {forces}."
        )
    notes += _vapour_note(state, display)
    if state.remark:
        notes.append(f"{state.remark[0].upper()}{state.remark[1:]}.")
    notes += key_to([*(p.form for p in state.phases), *nearest], elements) + _basis(state.evidence)
    return [
        Table(f"At {display.T_text(state.T)} ({title})", header, rows),
        Table(
            "Chemical potentials",
            ["Element", "μ / (J/mol)", "Activity", "Against the pure"],
            potentials,
            notes,
        ),
    ]


def _thinned(path: Sequence["AlloyState"], display: Display) -> Sequence["AlloyState"]:
    """Return the rows of a path that a table shows. Those at a user's own T all stay."""
    between = (display.T(state.T) for state in path[1:-1] if not state.changes)
    if all(round(T, 3) == T for T in between):
        return path
    stride = max(len(path) // _ROWS_OF_A_PATH, 1)
    return [s for k, s in enumerate(path) if not k % stride or s.changes or s is path[-1]]


def alloy_tables(
    title: str, found: Sequence["AlloyState"], is_frozen: bool, display: Display
) -> list[Table]:
    """Return all about one equilibrium; or for several, the changes of phase and the amounts."""
    if len(found) == 1 and not is_frozen:
        return _at_one_temperature(title, found[0], display)
    elements = _held(found[0])
    changes = sorted((change for state in found for change in state.changes), key=lambda c: -c.T)
    events = [
        (f"{display.T(c.T):.2f}", table_label(c.phase, elements), c.on_cooling) for c in changes
    ]
    nothing = [] if events else ["No phase comes or goes between these temperatures."]
    names = list(dict.fromkeys(name for state in found for name in _by_form(state.phases)))
    forms = [name.partition("#") for name in names]
    labels = [table_label(form, elements) + mark + number for form, mark, number in forms]
    rows = []
    for state in _thinned(found, display) if is_frozen else found:
        amounts = {name: f"{100 * p.amount:.4g}" for name, p in _by_form(state.phases).items()}
        rows.append([f"{display.T(state.T):.2f}".removesuffix(".00"), *map(amounts.get, names)])
    notes = [_SCHEIL] if is_frozen else []
    notes.append("Compositions, activities and pressures come with --json or --csv, or at one --T.")
    notes += key_to((form for form, _, _ in forms), elements) + _basis(found[0].evidence)
    return [
        Table(f"On cooling ({title})", [display.T_header(), "Phase", ""], events, nothing),
        Table("Amounts, in % of the atoms", [display.T_header(), *labels], rows, notes),
    ]
