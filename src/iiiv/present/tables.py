"""The tables that the terminal and the report share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from iiiv.files.units import BAR, ZERO_CELSIUS
from iiiv.present.formatting import Table, fraction
from iiiv.records import Cell

if TYPE_CHECKING:
    from iiiv.assess.verification.comparison import Comparison
    from iiiv.equilibria.binary.results import Invariant, PhasePoint
    from iiiv.equilibria.binary.vapour import EvaporationLimit
    from iiiv.files.species_table import Species


def compositions(phases: Sequence["PhasePoint"]) -> str:
    return ", ".join(f"{p.form} {fraction(p.x, p.one_minus_x)}" for p in phases)


def invariant_table(title: str, found: Sequence["Invariant"], element: str) -> Table:
    header = ["Type", "T / K", "Reaction on cooling", f"x({element.title()})"]
    rows: list[list[Cell]] = [
        [i.type, f"{i.T:.2f}", i.reaction, compositions(i.phases)] for i in found
    ]
    if any(i.fugacity for i in found):
        header.append("Fugacity / bar")
        rows = [[*row, i.fugacity and i.fugacity / BAR] for row, i in zip(rows, found, strict=True)]
    return Table(title, header, rows, [] if rows else ["None in this range of temperature."])


def comparison_table(title: str, rows: Sequence["Comparison"]) -> Table:
    """Each reason stands once, below the rows that it explains."""
    reasons = list(dict.fromkeys(row.reason for row in rows if row.reason))
    cells: list[list[Cell]] = []
    for row in rows:
        held = row.kind == "regression" and row.status == "match"
        mark = f" [{reasons.index(row.reason) + 1}]" if row.reason else ""
        numbers = row.published, row.calculated, f"{row.tolerance:.2g}"
        cells.append([row.quantity, *numbers, row.unit, ("holds" if held else row.status) + mark])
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
        f"{counts['match']} matched" * bool(counts["match"]),
        f"{known} known mismatch{'es' * (known > 1)}" * bool(known),
        f"{held} regression value{'s' * (held > 1)} held" * bool(held),
        f"{counts['fail']} failed",
    ]
    return ", ".join(filter(None, parts))


def evaporation_table(limits: Sequence["EvaporationLimit"]) -> Table:
    rows = [
        (
            limit.compound,
            limit.T and f"{limit.T:.1f}",
            limit.T and f"{limit.T - ZERO_CELSIUS:.1f}",
            limit.total_pressure,
            limit.remark,
        )
        for limit in limits
    ]
    header = "Compound", "T / K", "T / °C", "Pressure / Pa", "Remark"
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
            s.status + (", left out" if s.left_out else ""),
        )
        for s in species
    ]
    header = "Name", "Formula", "Aliases", "Range / K", "H298 / (kJ/mol)", "Status"
    notes = [f"{s.name}: {s.reason}" for s in species if s.reason]
    return Table("Species of przhevalskii1998, at 1 atm", header, rows, notes)
