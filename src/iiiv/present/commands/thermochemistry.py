"""The commands for the properties of compounds and solutions."""

import warnings
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.assess.verification.topics import ENTROPY, FORMATION
from iiiv.files import catalogue, units
from iiiv.files.text import parse_number
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say_what_is_off
from iiiv.present.display import Display
from iiiv.present.formatting import Table
from iiiv.quantities import JoulesPerMoleKelvin, Kelvin, Number

if TYPE_CHECKING:
    from iiiv.thermo.substances.properties import Properties


def _fractions(text: str) -> list[float]:
    try:
        return [parse_number(part) for part in text.split(",")]
    except ValueError as error:
        raise iiiv.InputError(f"--x: {error}. Write it like 0.25,0.5.") from None


def _disagreements(rows: Sequence["Properties"]) -> list[str]:
    """Name, for each quantity, the two sources that lie furthest apart."""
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


def _in_short(state: str) -> str:
    """Return the state of an element, such as "Ga as LIQUID", as a chemist writes it: Ga(l)."""
    element, _, phase = state.partition(" as ")
    if phase.isupper():
        return f"{element}(l)" if "LIQ" in phase else f"{element}(s)"
    return phase or state


def _property_table(rows: Sequence["Properties"], display: Display) -> Table:
    several = len({row.compound for row in rows}) > 1
    cells = [
        (display.T(r.T), r.source, *[r.compound] * several, r.Cp, r.H, r.S, r.G, r.dfH, r.dfG)
        for r in sorted(rows, key=lambda row: (row.compound, row.T))
    ]
    states = sorted({_in_short(s) for row in rows for s in row.reference.split(", ") if s})
    notes = [
        "H and G count from the elements at 298.15 K (white P).",
        f"Formation is from the stable elements at T: {', '.join(states)}." if states else "",
        *_disagreements(rows),
    ]
    header = (
        display.T_header(),
        "Source",
        *["Compound"] * several,
        "Cp",
        "H",
        "S",
        "G",
        "ΔfH",
        "ΔfG",
    )
    title = f"{'Compounds' if several else rows[0].compound}, in J and K, {rows[0].basis}"
    return Table(title, header, cells, list(filter(None, notes)))


def _mixing(output: Output, rows: Sequence[Any]) -> None:
    first = rows[0]
    A, B = first.activities
    display = output.display
    header = (
        display.T_header(),
        display.x_header(B),
        "ΔG",
        "ΔH",
        "ΔS",
        "ΔCp",
        "G excess",
        f"a({A})",
        f"a({B})",
    )
    cells: list[Any] = [
        (
            display.T(row.T),
            display.x((A, B), row.x, 1 - row.x),
            *(round(v, 9) for v in astuple(row)[4:9]),
            *row.activities.values(),
        )
        for row in rows
    ]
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
    from iiiv.thermo.systems.opening import open_system, shipped

    at, own = x and _fractions(x), catalogue.of_system(compound)
    if phase or x or (own and not catalogue.is_iii_v(own[0].elements)):
        system = open_system(compound, elements)
        solution = system.binary_phase(phase or "LIQUID")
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
    output.emit(rows, _property_table(rows, output.display))
    for name in sorted({row.source for row in rows} & {a.name for a in iiiv.assessments()}):
        say_what_is_off(shipped(catalogue.find(name)), [FORMATION, ENTROPY])


@dataclass(frozen=True)
class _Prediction:
    structure: str
    T: Kelvin[float]
    intercept: JoulesPerMoleKelvin[float]
    slope: JoulesPerMoleKelvin[float]
    r: Number[float]
    compound: str
    Cp: JoulesPerMoleKelvin[float]


def heat_capacity(
    output: Output,
    T: o.Temperatures = "298.15",
) -> None:
    """The lines of Cp against ln(Z_A + Z_B), refitted, and what they predict for AlP and TlN."""
    import math

    from iiiv.thermo.substances.heat_capacity import paper

    records = list[_Prediction]()
    for row in (row for row in paper().table_2 if row.predicted):
        for at in units.temperatures(T):
            line = iiiv.heat_capacity_line(row.line, at)
            Cp = line.intercept + line.slope * math.log(row.Z)
            compound = next(iter(row.melting))
            records.append(
                _Prediction(row.line, at, line.intercept, line.slope, line.r, compound, Cp)
            )
    header = "Structure", output.display.T_header(), "Intercept", "Slope", "r", "Predicts", "Cp"
    title = "After vassiliev2013, in J/(K mol of atoms)"
    rows: list[Any] = [(r.structure, output.display.T(r.T), *astuple(r)[2:]) for r in records]
    output.emit(records, Table(title, header, rows))
