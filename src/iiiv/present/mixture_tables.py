"""The tables of an alloy's phases, of its freezing, and of the reactions of a ternary."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from iiiv.present.alloy_tables import EVIDENCE
from iiiv.present.display import USUAL, Display
from iiiv.present.formatting import Table
from iiiv.present.labels import key_to, table_label
from iiiv.records import Cell, plain

if TYPE_CHECKING:
    from iiiv.equilibria.mixtures.results import AlloyState
    from iiiv.equilibria.ternary.reactions import TernaryInvariant

_NEAREST_ABSENT = 4  # phases whose driving forces are named
_MAIN_SPECIES = 1e-3  # the least share of the vapour for which a species is named
_ROWS_OF_A_PATH = 12  # about so many of its own steps are shown, beside those at which phases come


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
    """Return the reactions of a ternary as a paper prints them: the hottest first, a phase to a line."""
    header = [
        "",
        "Type",
        display.T_header(),
        "Reaction on cooling",
        "Phase",
        *map(display.x_header, elements),
    ]
    rows: list[list[Cell]] = []
    for r in found[::-1]:
        words = (
            table_label(word.rstrip(","), elements) + "," * word.endswith(",")
            for word in r.reaction.split(" ")
        )
        about: list[Cell] = [r.label, r.type, f"{display.T(r.T):.2f}", " ".join(words)]
        for k, phase in enumerate(r.phases):
            rows.append(
                [
                    *([None] * 4 if k else about),
                    table_label(phase.form, elements),
                    *_shares(phase.composition, display),
                ]
            )
    notes = ["A phase after a comma takes no part in the reaction."] * any(
        "," in r.reaction for r in found
    )
    notes += key_to((p.form for r in found for p in r.phases), elements)
    return [
        Table(
            title,
            header,
            rows,
            notes + _basis(found[0].evidence) if found else ["None in this range of temperature."],
        )
    ]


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
    return dict(
        plain(state)
        | {
            "phases": _by_form(state.phases),
            "freezing": _by_form(state.freezing),
            "changes": changes,
        }
    )


def _held(state: "AlloyState") -> tuple[str, ...]:
    return tuple(name.upper() for name, x in state.composition.items() if x)


def _vapour_note(state: "AlloyState", display: Display) -> list[str]:
    pressures = state.pressures or {}
    if not pressures or None in pressures.values():
        return []
    known = {name: P or 0 for name, P in pressures.items()}
    total, unit = sum(known.values()), display.pressure or "bar"
    main = [
        name
        for name in sorted(known, key=lambda name: -known[name])
        if known[name] > _MAIN_SPECIES * total
    ]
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
    notes += _vapour_note(state, display) + [
        f"{state.remark[:1].upper()}{state.remark[1:]}."
    ] * bool(state.remark)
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


def alloy_tables(
    title: str, found: Sequence["AlloyState"], is_frozen: bool, display: Display
) -> list[Table]:
    """Return all about one equilibrium; or for several, where phases come and go, and the amounts."""
    if len(found) == 1 and not is_frozen:
        return _at_one_temperature(title, found[0], display)
    elements = _held(found[0])
    changes = sorted((change for state in found for change in state.changes), key=lambda c: -c.T)
    events = [
        (f"{display.T(c.T):.2f}", table_label(c.phase, elements), c.on_cooling) for c in changes
    ]
    nothing = [] if events else ["No phase comes or goes between these temperatures."]
    amounts = [_by_form(state.phases) for state in found]
    names = list(dict.fromkeys(name for own in amounts for name in own))
    notes = ["Compositions, activities and pressures come with --json or --csv, or at one --T."]
    shown = range(len(found))
    if is_frozen:
        notes.insert(
            0,
            "The melt stays mixed, and nothing diffuses in the solids. Each amount is all that has formed so far.",
        )
        stride = (
            max(len(found) // _ROWS_OF_A_PATH, 1)
            if any(round(display.T(s.T), 3) != display.T(s.T) for s in found[1:-1] if not s.changes)
            else 1
        )
        shown = [k for k in shown if not k % stride or found[k].changes or k == len(found) - 1]  # type: ignore[assignment]
    rows = [
        [
            f"{display.T(found[k].T):.2f}".removesuffix(".00"),
            *(f"{100 * amounts[k][n].amount:.4g}" if n in amounts[k] else None for n in names),
        ]
        for k in shown
    ]
    labels = [
        "#".join([table_label(name.partition("#")[0], elements), *name.split("#")[1:]])
        for name in names
    ]
    notes += key_to((name.partition("#")[0] for name in names), elements) + _basis(
        found[0].evidence
    )
    return [
        Table(f"On cooling ({title})", [display.T_header(), "Phase", ""], events, nothing),
        Table("Amounts, in % of the atoms", [display.T_header(), *labels], rows, notes),
    ]
