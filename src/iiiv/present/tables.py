"""The tables that the terminal and the report share."""

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from iiiv.errors import counted
from iiiv.files.catalogue import SOLVENTS, Assessment, is_iii_v
from iiiv.files.units import BAR, ZERO_CELSIUS
from iiiv.present.display import USUAL, Display
from iiiv.present.formatting import Table, with_error
from iiiv.present.labels import key_to, table_label, with_labels
from iiiv.records import Cell

if TYPE_CHECKING:
    from iiiv.assess.verification.comparison import Comparison
    from iiiv.assess.verification.measured import Deviation
    from iiiv.equilibria.binary.results import Invariant, PhasePoint
    from iiiv.equilibria.binary.vapour import EvaporationLimit
    from iiiv.files.species_table import Species

_NEAR = 2.0  # standard deviations


def compositions(
    phases: Sequence["PhasePoint"], elements: tuple[str, ...], display: Display
) -> str:
    pairs = (
        (table_label(p.form, elements), display.x(elements, p.x, p.one_minus_x)) for p in phases
    )
    return ", ".join(map(" ".join, pairs))


def invariant_table(
    title: str, found: Sequence["Invariant"], elements: tuple[str, ...], display: Display = USUAL
) -> Table:
    header = ["Type", display.T_header(), "Reaction on cooling", display.x_header(elements[1])]
    rows: list[list[Cell]] = [
        [
            i.type,
            f"{display.T(i.T):.2f}",
            with_labels(i.reaction, elements),
            compositions(i.phases, elements, display),
        ]
        for i in found
    ]
    pressures = {
        "Fugacity": [i.fugacity for i in found],
        "Vapour": [i.vapour_pressure for i in found],
    }
    for name, column in (item for item in pressures.items() if any(item[1])):
        header.append(display.P_header(name))
        for row, P in zip(rows, column, strict=True):
            row.append(P and f"{display.P(P):.5g}")
    key = key_to((p.form for i in found for p in i.phases), elements)
    return Table(title, header, rows, key if rows else ["None in this range of temperature."])


def agreement_table(title: str, found: Sequence["Deviation"]) -> Table:
    """Return a line for each quantity: how many values agree, and the one that is furthest off."""
    by_quantity: dict[str, list[Deviation]] = {}
    for row in found:
        if "set aside" not in row.remark:
            by_quantity.setdefault(row.quantity, []).append(row)
    rows = []
    for quantity, own in by_quantity.items():
        worst = max(own, key=lambda row: abs(row.deviation))
        near = sum(abs(row.deviation) <= _NEAR for row in own)
        value = with_error(worst.measured, worst.sigma or 0)
        model = None if worst.calculated is None else f"{worst.calculated:.5g}"
        off = f"{round(worst.deviation, 1) + 0:.1f}"
        rows.append((quantity, f"{near} of {len(own)}", value, model, worst.unit, off))
    header = "Quantity", f"Within {_NEAR:g}σ", "Furthest value", "Model", "Unit", "Off / σ"
    note = "--details lists each value, with its source."
    if aside := len(found) - sum(map(len, by_quantity.values())):
        note += f" It adds the {aside} that the assessors set aside."
    return Table(title, header, rows, [note] if found else ["iiiv holds no measurement of it."])


def deviation_table(title: str, found: Sequence["Deviation"]) -> Table:
    """Return a table of deviations from measurements. Each remark stands once, below its rows."""
    remarks = list(dict.fromkeys(row.remark for row in found if row.remark))
    rows = [
        (
            row.quantity,
            row.of,
            row.reference,
            row.origin + (f" [{remarks.index(row.remark) + 1}]" if row.remark else ""),
            f"{row.T:.5g}",
            with_error(row.measured, row.sigma or 0),
            None if row.calculated is None else f"{row.calculated:.5g}",
            row.unit,
            f"{round(row.deviation, 1) + 0:.1f}",
        )
        for row in found
    ]
    header = "Quantity", "Of", "Source", "Origin", "T / K", "Value", "Model", "Unit", "Off / σ"
    notes = [f"[{number}] {remark}" for number, remark in enumerate(remarks, 1)]
    return Table(title, header, rows, notes if rows else ["iiiv holds no measurement of it."])


def _elements_in(assessment: str) -> tuple[str, ...]:
    """Return the elements of a name such as "ga-as/ansara1994" or "mine.tdb: GA-AS"."""
    system = assessment.rpartition(": ")[2].partition("/")[0].upper()
    return tuple(system.split("-")) if re.fullmatch(r"[A-Z]{1,2}(-[A-Z]{1,2})+", system) else ("?",)


def comparison_table(title: str, rows: Sequence["Comparison"]) -> Table:
    """Return a table of checked values.

    Each reason stands once, below the rows that it explains.
    """
    reasons = list(dict.fromkeys(row.reason for row in rows if row.reason))
    cells: list[list[Cell]] = []
    for row in rows:
        held = row.kind == "regression" and row.status == "match"
        mark = f" [{reasons.index(row.reason) + 1}]" if row.reason else ""
        numbers = row.published, row.calculated, f"{row.tolerance:.2g}"
        quantity = with_labels(row.quantity, _elements_in(row.assessment))
        cells.append([quantity, *numbers, row.unit, ("holds" if held else row.status) + mark])
    notes = [f"[{number}] {reason}" for number, reason in enumerate(reasons, 1)]
    regression = [row.kind == "regression" for row in rows]
    if any(regression):
        notes.append("A regression value is an earlier result of iiiv, not a published one.")
    first = "Pinned" if rows and all(regression) else "Published"
    header = "Quantity", first, "Calculated", "Tolerance", "Unit", "Status"
    return Table(title, header, cells, notes)


def tally_text(counts: dict[str, int]) -> str:
    known, held = counts["known"], counts["regression"]
    parts = [
        f"{counts['match']} matched" if counts["match"] else "",
        counted(known, "known mismatch", "known mismatches") if known else "",
        f"{counts['recalculated']} as another program has them" if counts["recalculated"] else "",
        f"{counted(held, 'regression value')} held" if held else "",
        f"{counts['fail']} failed",
    ]
    return ", ".join(filter(None, parts))


def evaporation_table(limits: Sequence["EvaporationLimit"], display: Display = USUAL) -> Table:
    rows = [
        (
            limit.compound,
            limit.T and f"{limit.T:.1f}",
            limit.T and f"{limit.T - ZERO_CELSIUS:.1f}",
            limit.total_pressure and display.P(limit.total_pressure, "Pa"),
            limit.remark,
        )
        for limit in limits
    ]
    header = "Compound", "T / K", "T / °C", display.P_header("Pressure", "Pa"), "Remark"
    note = (
        "For Knudsen effusion at equilibrium, which needs less than about 10 Pa. "
        "A free surface can differ, a nitride's greatly."
    )
    return Table("Limit of congruent evaporation", header, rows, [note])


def species_table(species: Sequence["Species"]) -> Table:
    rows = [
        (
            s.name,
            s.formula,
            ", ".join(s.aliases),
            "{:g}-{:g}".format(*s.T_range),
            s.H298 / 1000,
            s.database,
            f"1 {'bar' if s.standard_pressure == BAR else 'atm'}",
            s.status + (", left out" if s.left_out else ""),
        )
        for s in species
    ]
    header = "Name", "Formula", "Aliases", "Range / K", "H298 / (kJ/mol)", "From", "At", "Status"
    notes = [f"{s.name}: {s.reason}" for s in species if s.reason]
    return Table(
        "Species, with the database and the standard pressure that each comes from",
        header,
        rows,
        notes,
    )


def sources_note(choices: Iterable[str]) -> list[str]:
    """Return a note on the sources that were chosen, such as GaCl2=nasa."""
    by_database: dict[str, list[str]] = {}
    for name, _, database in (choice.rpartition("=") for choice in choices):
        by_database.setdefault(database, []).append(name)
    parts = [f"{', '.join(names)} from {database}" for database, names in by_database.items()]
    return (
        [f"Where two databases have a species: {'; '.join(parts)}. See --source."] if parts else []
    )


def system_table(found: Sequence[Assessment]) -> Table:
    """Return the names of the shipped systems, by their kind."""
    rows: dict[str, list[str]] = {}
    for own in sorted(found, key=lambda own: not is_iii_v(own.elements)):
        kind = "III–V binaries" if is_iii_v(own.elements) else "Binaries within one group"
        kind = "With tin, germanium or gold" if {*own.elements} & {*SOLVENTS} else kind
        name = (own.system if own.recommended else own.name) + "*" * bool(own.warnings)
        rows.setdefault(kind if own.recommended else "Other assessments", []).append(name)
    rows["Alloys"] = ["any set of those elements, such as ga-in-as or ga-in-as-p"]
    rows["Whole databases"] = ["iii-v", "iii-n"]
    notes = ["* It has a warning. `iiiv list --details` gives that, and each source to cite."]
    cells = [(kind, ", ".join(names)) for kind, names in rows.items()]
    return Table("The shipped systems", ("Kind", "Names"), cells, notes)


def source_table(found: Sequence[Assessment]) -> Table:
    """Return each assessment, with its source and its warnings below."""
    rows = [(a.name, "yes" * a.recommended, "see below" * bool(a.warnings)) for a in found]
    notes = [
        *dict.fromkeys(f"{a.name.split('/')[1]}: {a.citation}" for a in found),
        "",
        *(f"Warning for {a.name}: {warning}" for a in found for warning in a.warnings),
    ]
    title = "A system's name alone means its recommended assessment"
    return Table(title, ("Name", "Recommended", "Warning"), rows, notes)
