"""The commands that calculate phase equilibria."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.files import units
from iiiv.files.units import BAR
from iiiv.present import tables
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, tell
from iiiv.present.formatting import Table, fraction

_OF_ALLOYS = ("liquidus", "pseudobinary", "gap")


def _open(system: str, elements: str | None, gas: bool) -> Any:
    from iiiv.thermo.sources import open_system

    return open_system(system, elements, gas=gas)


def _conditions(pressure: str | None) -> str:
    return "without the gas" if pressure is None else f"at {units.pressure(pressure) / BAR:g} bar"


def invariants(
    output: Output,
    system: o.System,
    pressure: o.Pressure = None,
    elements: o.Elements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    T_range: o.Span = None,
) -> None:
    """Every reaction, congruent point and critical point."""
    from iiiv.equilibria.binary.mapping import prepare

    opened = _open(system, elements, pressure is not None)
    options: Any = {"pressure": pressure, "suspend": suspend or (), "restore": restore or ()}
    low, high = prepare(opened, None, T_range=T_range, **options)[2]
    found = iiiv.invariants(opened, T_range=(low, high), **options)
    title = f"{opened.name}, {_conditions(pressure)}, searched from {low:g} to {high:g} K"
    if not output.for_people:
        tell(title)
    output.emit(found, tables.invariant_table(title, found, opened.elements[1]))


def tie_lines(
    output: Output,
    system: o.System,
    T: o.Temperatures,
    pressure: o.Pressure = None,
    elements: o.Elements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
) -> None:
    """Every stable tie line at given temperatures."""
    opened = _open(system, elements, pressure is not None)
    ties = iiiv.tie_lines(
        opened, T, pressure=pressure, suspend=suspend or (), restore=restore or ()
    )
    A, B = (element.title() for element in opened.elements)
    header = "T / K", f"x({B})", f"μ({A}) / (J/mol)", f"μ({B}) / (J/mol)"
    rows = [(tie.T, tables.compositions(tie.phases), *tie.mu) for tie in ties]
    notes = [] if ties else ["One phase is stable at every composition."]
    output.emit(ties, Table(f"{opened.name}, {_conditions(pressure)}", header, rows, notes))


def liquidus(
    output: Output,
    system: o.System,
    T: o.Temperatures,
    elements: o.Elements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
) -> None:
    """Each saturated liquid, and the vapour over it."""
    opened = _open(system, elements, gas=True)
    points = iiiv.liquidus(opened, T, suspend=suspend or (), restore=restore or ())
    x, names = f"x({opened.elements[1].title()})", [e.title() for e in opened.elements]
    species = list(dict.fromkeys(name for point in points for name in point.pressures))
    real = bool(species) and opened.gas.is_real

    def bar(p: float | None) -> str | None:
        return None if p is None else f"{p / BAR:.4g}"

    liquids = [
        (p.T, p.solid, fraction(p.x, p.one_minus_x), *map(p.activities.get, names)) for p in points
    ]
    vapours = [
        (p.T, f"{p.x:.4g}", *map(bar, [*map(p.pressures.get, species), p.total_pressure]))
        + (bar(p.total_fugacity),) * real
        for p in points
    ]
    note = "Activities refer to the pure liquids."
    if dry := sorted({*units.temperatures(T)} - {point.T for point in points}):
        listed = ", ".join(f"{at:g}" for at in dry[:8]) + ", ..." * (len(dry) > 8)
        note = note * bool(points) + f" No liquid is saturated with a solid at {listed} K."
    header = "T / K", "Solid", x, *(f"a({name})" for name in names)
    shown = [Table(f"Liquidus of {opened.name}", header, liquids, [note.strip()])]
    if species:
        header = "T / K", x, *species, "Total", *(["Fugacity"] * real)
        title = "Real pressures in bar" if real else "Pressures in bar"
        caution = "Above 30 kbar the fugacity is extrapolated. An N-rich liquid is hypothetical."
        shown.append(Table(title, header, vapours, [caution] * real))
    output.emit(points, *shown)


def evaporation(
    output: Output,
    system: o.System,
    elements: o.Elements = None,
) -> None:
    """The highest temperature at which a compound evaporates congruently."""
    limits = iiiv.congruent_evaporation(system, elements=elements)
    output.emit(limits, tables.evaporation_table(limits))


def diagram(
    output: Output,
    systems: Annotated[
        list[str], Argument(metavar="SYSTEM...", help="Names or TDB files; more are overlaid.")
    ],
    out: Annotated[
        Path,
        Option("--out", "-o", metavar="FILE", help=".png, .svg, .pdf, or .csv for the curves."),
    ],
    kind: Annotated[
        str,
        Option(
            help="phase, isobars, vapour, partial, stability or solubility; "
            "of an alloy, liquidus, pseudobinary or gap."
        ),
    ] = "phase",
    pressure: o.Pressure = None,
    elements: o.Elements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    T_range: o.Span = None,
    T: o.SomeTemperatures = None,
    celsius: Annotated[bool, Option("--celsius", help="Temperature in °C.")] = False,
    log_x: Annotated[bool, Option("--log-x", help="A logarithmic composition axis.")] = False,
    tdb: o.Tdb = None,
) -> None:
    """Draw one figure."""
    iiiv.diagram(
        systems,
        out,
        kind=kind,
        elements=elements,
        pressure=pressure,
        suspend=suspend or (),
        restore=restore or (),
        T_range=T_range,
        T=T,
        celsius=celsius or (kind in ("phase", *_OF_ALLOYS) and output.display.temperature == "°C"),
        tdb=tdb,
        log_x=log_x,
    )
    output.wrote(out)


def fugacity(
    output: Output,
    T: o.Temperatures,
    pressure: Annotated[str | None, Option(metavar="P", help="The real pressure of N2.")] = None,
    fugacity: Annotated[str | None, Option(metavar="F", help="Its fugacity instead.")] = None,
) -> None:
    """Convert between the real pressure and the fugacity of nitrogen."""
    kelvin = units.temperatures(T)
    if (pressure is None) == (fugacity is None):
        raise iiiv.InputError("Give either --pressure or --fugacity.")
    given = units.pressure(pressure or fugacity or "")
    P = [given] * len(kelvin) if pressure else iiiv.nitrogen_pressure(kelvin, given).tolist()
    values = list(zip(kelvin, P, iiiv.nitrogen_fugacity(kelvin, P).tolist(), strict=True))
    rows = [(at, p / BAR, f / BAR, f / p) for at, p, f in values]
    note = "Fitted from 300 to 2000 K up to 20 kbar; 10 % high at 500 K and 1 kbar."
    header = "T / K", "P / bar", "f / bar", "f / P"
    output.emit(
        [{"T": at, "pressure": p, "fugacity": f} for at, p, f in values],
        Table("Nitrogen, by eq. 6 of unland2003", header, rows, [note]),
    )
