"""The commands for properties, species and reactions."""

import warnings
from collections.abc import Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.files import catalogue, units
from iiiv.files.text import parse_number
from iiiv.present import tables
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output
from iiiv.present.formatting import Table

if TYPE_CHECKING:
    from iiiv.thermo.properties import Properties

_MOST_GASES = 8


def _fractions(text: str) -> list[float]:
    try:
        return [parse_number(part) for part in text.split(",")]
    except ValueError as error:
        raise iiiv.InputError(f"--x: {error}. Write it like 0.25,0.5.") from None


def _disagreements(rows: Sequence["Properties"]) -> list[str]:
    """For each quantity, the two sources that lie furthest apart."""
    said = []
    for key in ("Cp", "S", "dfH", "dfG"):
        unit, digits = ("J/mol", 0) if key.startswith("df") else ("J/(mol K)", 2)
        groups: dict[tuple[str, float], list[tuple[float, str]]] = {}
        for row in (row for row in rows if getattr(row, key) is not None):
            groups.setdefault((row.compound, row.T), []).append((getattr(row, key), row.source))
        spreads = [(max(g)[0] - min(g)[0], at, g) for (_, at), g in groups.items() if len(g) > 1]
        if spreads:
            spread, at, group = max(spreads)
            said.append(
                f"The sources differ in {key.replace('d', 'Δ')} by up to {spread:.{digits}f} "
                f"{unit}: {min(group)[1]} against {max(group)[1]} at {at:g} K."
            )
    return said


def _property_table(rows: Sequence["Properties"]) -> Table:
    several = len({row.compound for row in rows}) > 1
    cells = [
        (r.T, r.source, *[r.compound] * several, r.Cp, r.H, r.S, r.G, r.dfH, r.dfG)
        for r in sorted(rows, key=lambda row: (row.compound, row.T))
    ]
    states = dict.fromkeys(state for row in rows for state in row.reference.split(", ") if state)
    notes = [
        "H and G count from the elements at 298.15 K (white P).",
        f"Formation is from the elements at T: {'; '.join(states)}." * bool(states),
        *_disagreements(rows),
    ]
    header = "T / K", "Source", *["Compound"] * several, "Cp", "H", "S", "G", "ΔfH", "ΔfG"
    title = f"{'Compounds' if several else rows[0].compound}, in J and K, {rows[0].basis}"
    return Table(title, header, cells, list(filter(None, notes)))


def _mixing(output: Output, rows: Sequence[Any]) -> None:
    first = rows[0]
    A, B = first.activities
    header = "T / K", f"x({B})", "ΔG", "ΔH", "ΔS", "ΔCp", "G excess", f"a({A})", f"a({B})"
    cells = [(*(round(v, 9) for v in astuple(row)[2:9]), *row.activities.values()) for row in rows]
    title = f"Mixing in {first.phase} of {first.source}, in J and K, {first.basis}"
    output.draw(rows)
    output.emit(rows, Table(title, header, cells, [f"The reference is {first.reference}."]))


def props(
    output: Output,
    compound: Annotated[
        str, Argument(metavar="COMPOUND", help="As GaN for every source; or an assessment or TDB.")
    ],
    T: o.Temperatures = "298.15",
    basis: Annotated[
        str, Option(help="Per mole of formula units (formula) or of atoms (atom).")
    ] = ("formula"),
    phosphorus: Annotated[str, Option(help="Formation from white or red phosphorus.")] = "white",
    phase: Annotated[str | None, Option(help="One phase. A solution gives its mixing.")] = None,
    x: Annotated[str | None, Option(help="Compositions of a solution, as 0.25,0.5.")] = None,
    elements: o.Elements = None,
    out: o.Plot = None,
) -> None:
    """Cp, H, S, G and formation of a compound from each source, or mixing in a solution."""
    from iiiv.thermo.sources import open_system

    at, own = x and _fractions(x), catalogue.of_system(compound)
    if phase or x or (own and not catalogue.is_iii_v(own[0].elements)):
        system = open_system(compound, elements)
        solution = system.phase(phase or "LIQUID")
        if solution.x_range == (0, 1):
            at = at or [i / 10 for i in range(11)]
            return _mixing(output, iiiv.mixing(system, T, at, phase=solution.name))
    options: Any = {"basis": basis, "phosphorus": phosphorus, "phase": phase, "x": at or None}
    rows = iiiv.properties(compound, T, elements=elements, **options)
    kelvin = units.temperatures(T)
    if out and len(kelvin) == 1:  # one point makes no curve
        span = sorted([units.T_STANDARD, kelvin[0] if abs(kelvin[0] - 298) > 50 else 1000.0])
        kelvin = [span[0] + i * (span[1] - span[0]) / 40 for i in range(41)]
        with warnings.catch_warnings(action="ignore", category=iiiv.IiivWarning):
            output.draw(iiiv.properties(compound, kelvin, elements=elements, **options))
    else:
        output.draw(rows)
    output.emit(rows, _property_table(rows))


def heat_capacity(
    output: Output,
    T: o.Temperatures = "298.15",
) -> None:
    """The lines of Cp against ln(Z_A + Z_B), refitted, and what they predict for AlP and TlN."""
    import math

    from iiiv.thermo.substances.heat_capacity import paper

    records = list[dict[str, Any]]()
    for row in (row for row in paper().table_2 if row.predicted):
        for at in units.temperatures(T):
            line = iiiv.heat_capacity_line(row.line, at)
            Cp = line.intercept + line.slope * math.log(row.Z)
            predicted = {"compound": next(iter(row.melting)), "Cp": Cp}
            records.append({"structure": row.line, "T": at, **vars(line), **predicted})
    header = "Structure", "T / K", "Intercept", "Slope", "r", "Predicts", "Cp"
    title = "After vassiliev2013, in J/(K mol of atoms)"
    output.emit(records, Table(title, header, [list(record.values()) for record in records]))


def species(
    output: Output,
    query: Annotated[str, Argument(help="Part of a name, formula or alias; or a status.")] = "",
    T: o.SomeTemperatures = None,
) -> None:
    """List or search the species of nitride growth; with --T, tabulate one."""
    if T is None:
        found = iiiv.species(query)
        if not found:
            iiiv.species_properties(query, units.T_STANDARD)  # raises, with a suggestion
        return output.emit(found, tables.species_table(found))
    if not query:
        raise iiiv.InputError("Name the species to tabulate, as in `iiiv species TMG --T 800`.")
    states = iiiv.species_properties(query, T)
    title, note = f"{states[0].species} at 1 atm", "H and G count from the elements at 298.15 K."
    header = "T / K", "Cp / (J/(mol K))", "H / (J/mol)", "S / (J/(mol K))", "G / (J/mol)"
    output.emit(states, Table(title, header, [astuple(state)[1:] for state in states], [note]))


def reaction(
    output: Output,
    equation: Annotated[str, Argument(help='As "Ga(l) + HCl = GaCl + 0.5 H2".')],
    T: o.Temperatures = "298.15",
) -> None:
    """ΔG, ΔH, ΔS and K of a reaction among the species."""
    rows = iiiv.reaction(equation, T)
    header = "T / K", "ΔG / (J/mol)", "ΔH / (J/mol)", "ΔS / (J/(mol K))", "K", "log10 K"
    output.emit(rows, Table(equation, header, list(map(astuple, rows)), ["K refers to 1 atm."]))


def equilibrate(
    output: Output,
    feed: Annotated[str, Argument(help='Moles, as "TMG:1e-4, NH3:0.3, H2:0.7".')],
    T: o.Temperatures,
    pressure: Annotated[str, Option(metavar="P", help="A bare number is in Pa.")] = "1atm",
    cracking: Annotated[float | None, Option(help="Hold this fraction of NH3 cracked.")] = None,
    include: Annotated[
        list[str] | None, Option(metavar="SPECIES", help="Take in one that is left out.")
    ] = None,
    only: Annotated[
        list[str] | None, Option(metavar="SPECIES", help="Allow just these beside the feed.")
    ] = None,
    out: o.Plot = None,
) -> None:
    """The gas, the condensed phases and the driving force for a nitride, from a reactor's feed."""
    states = iiiv.equilibrate(
        feed, T, pressure, cracking=cracking, include=include or (), only=only or ()
    )
    gases = sorted(states[0].gas, key=lambda n: -max(s.gas[n] for s in states))[:_MOST_GASES]
    solids = list(dict.fromkeys(name for state in states for name in state.condensed))
    nitrides = list(dict.fromkeys(name for state in states for name in state.driving_force))
    notes = [f"These are the main gases; --json has all {len(states[0].gas)}."]
    notes *= len(gases) < len(states[0].gas)
    if states[0].left_out:
        names = ", ".join(states[0].left_out)
        notes.append(f"Left out as far too stable: {names}. --include takes them in.")
    rows: list[Any] = [(s.T, *(f"{s.gas[name]:.4g}" for name in gases)) for s in states]
    title = f"Mole fractions in the gas at {states[0].P / units.BAR:g} bar"
    shown = [Table(title, ("T / K", *gases), rows, notes)]
    header = "T / K", *(f"{n} / mol" for n in solids), *(f"-ΔG of {n} / (J/mol)" for n in nitrides)
    amounts = [
        (s.T, *(s.condensed.get(n, 0) for n in solids), *map(s.driving_force.get, nitrides))
        for s in states
    ]
    notes = ["-ΔG is the driving force before any nitride forms; above zero it can grow."]
    notes = notes * bool(nitrides) + ["None forms."] * (not solids)
    shown.append(Table("Condensed phases", header, amounts * (len(header) > 1), notes))
    output.draw(states)
    output.emit(states, *shown)
