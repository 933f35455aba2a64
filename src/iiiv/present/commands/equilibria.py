"""The commands that calculate phase equilibria."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.assess.verification.topics import DECOMPOSITION, EVAPORATION, MELTING, PRESSURE, WITH_GAS
from iiiv.files import catalogue, units
from iiiv.present import mixture_tables, tables
from iiiv.present.alloy_tables import with_remarks
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say_what_is_off
from iiiv.present.commands.progress import tell, tell_last
from iiiv.present.display import Display
from iiiv.present.formatting import Table
from iiiv.present.labels import key_to, table_label
from iiiv.quantities import Kelvin, Pascals

_MOST_SPECIES = 4  # in a table of pressures
_ONLY_IN_KELVIN = ("isobars", "vapour", "partial", "stability", "solubility")


def _open(system: str, elements: str | None, gas: bool, ideal_gas: bool = False) -> Any:
    from iiiv.thermo.systems.opening import open_system

    return open_system(system, elements, gas=gas, ideal_gas=ideal_gas)


def _conditions(pressure: str | None, display: Display) -> str:
    if pressure is None:
        return "without the gas"
    return f"at {display.P(units.pressure(pressure)):g} {display.pressure or 'bar'}"


def _of_phases(pressure: str | None) -> list[str]:
    """Return the measured quantities that a diagram or a list of invariants shows."""
    return [MELTING] if pressure is None else [MELTING, WITH_GAS, DECOMPOSITION]


def invariants(
    output: Output,
    system: o.System,
    pressure: o.Pressure = None,
    elements: o.SomeElements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    T_range: o.Span = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Every invariant reaction of a binary or a ternary."""
    from iiiv.assess.verification.measured import pressure_over_the_melt
    from iiiv.equilibria.binary.scope import prepare
    from iiiv.equilibria.invariants import scheme_of, two_or_three

    opened = two_or_three(system, elements, pressure is not None, ideal_gas)
    options: Any = {"pressure": pressure, "suspend": suspend or (), "restore": restore or ()}
    display = output.display

    def title_for(low: float, high: float) -> str:
        searched = f"searched from {display.T(low):g} to {display.T_text(high)}"
        title = f"{opened.name}, {_conditions(pressure, display)}, {searched}"
        if not output.for_people:
            tell(title)
        return title

    if len(opened.elements) == 3:
        scheme = scheme_of(opened, T_range=T_range, **options)
        title, reactions = title_for(*scheme.span), scheme.reactions
        shown = mixture_tables.reaction_tables(title, reactions, opened.elements, display)
        return output.emit(reactions, *shown)
    span = prepare(opened, None, T_range=T_range, **options)[2]
    found = iiiv.invariants(opened, T_range=span, **options)
    title = title_for(*span)
    output.emit(found, tables.invariant_table(title, found, opened.elements, display))
    for point in (point for point in found if point.vapour_pressure):
        for line in pressure_over_the_melt(opened, point.T):
            tell_last(line)
    say_what_is_off(opened, _of_phases(pressure))


def phases(
    output: Output,
    system: o.System,
    alloy: Annotated[
        str,
        Argument(
            metavar="ALLOY",
            help='As "Ga:0.3,In:0.2,Sb:0.5", "Si:7wt%,Al:bal", "In:5g,GaAs:60mg" or GaSb.',
        ),
    ],
    T: o.SomeTemperatures = None,
    scheil: Annotated[
        bool, Option("--scheil", help="Follow its freezing, with no diffusion in the solids.")
    ] = False,
    pressure: o.Pressure = None,
    elements: o.SomeElements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    out: o.Plot = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """The stable phases of an alloy, with their amounts; or its path of freezing."""
    options: Any = {"elements": elements, "pressure": pressure, "ideal_gas": ideal_gas}
    found = iiiv.phases(
        system, alloy, T, scheil=scheil, suspend=suspend or (), restore=restore or (), **options
    )
    output.draw(found)
    display = output.display
    for share in ("wt%", "at%"):  # tables follow the units that the user typed
        display = display.with_unit(share) if share in alloy and not display.share else display
    title = (
        f"{Path(system).name if Path(system).suffix else system}, {_conditions(pressure, display)}"
    )
    shown = mixture_tables.alloy_tables(title, found, scheil, display) if output.for_people else []
    output.emit(found, *shown, rows=map(mixture_tables.flat_state, found))


def tie_lines(
    output: Output,
    system: o.System,
    T: o.Temperatures,
    pressure: o.Pressure = None,
    elements: o.Elements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Every stable tie line at given temperatures."""
    opened = _open(system, elements, pressure is not None, ideal_gas)
    ties = iiiv.tie_lines(
        opened, T, pressure=pressure, suspend=suspend or (), restore=restore or ()
    )
    A, B = (element.title() for element in opened.elements)
    display, pair = output.display, opened.elements
    header = display.T_header(), display.x_header(B), f"μ({A}) / (J/mol)", f"μ({B}) / (J/mol)"
    rows = [(display.T(t.T), tables.compositions(t.phases, pair, display), *t.mu) for t in ties]
    key = key_to((p.form for tie in ties for p in tie.phases), pair)
    notes = key if ties else ["One phase is stable at every composition."]
    output.emit(
        ties, Table(f"{opened.name}, {_conditions(pressure, display)}", header, rows, notes)
    )


def liquidus(
    output: Output,
    system: o.System,
    T: o.Temperatures,
    branch: Annotated[
        str | None, Option(metavar="ELEMENT", help="Keep to the melts that are rich in this.")
    ] = None,
    elements: o.Elements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    out: o.Plot = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Each saturated liquid, and the vapour over it."""
    opened, display = _open(system, elements, gas=True, ideal_gas=ideal_gas), output.display
    points = iiiv.liquidus(opened, T, suspend=suspend or (), restore=restore or (), branch=branch)
    pair, names = opened.elements, [e.title() for e in opened.elements]
    every = list(dict.fromkeys(name for point in points for name in point.pressures))
    shares = {
        n: max(p.pressures.get(n, 0) / (p.total_pressure or 1) for p in points) for n in every
    }
    species = sorted(sorted(every, key=lambda name: -shares[name])[:_MOST_SPECIES], key=every.index)
    real = bool(species) and opened.gas.is_real
    places = [(display.T(p.T), p.branch, table_label(p.solid, pair)) for p in points]
    liquids = [
        (*place, display.x(pair, p.x, p.one_minus_x), *map(p.activities.get, names))
        for place, p in zip(places, points, strict=True)
    ]
    notes = ["Activities refer to the pure liquids."] if points else []
    notes += key_to((p.solid for p in points), pair)
    if dry := sorted({*units.temperatures(T)} - {point.T for point in points}):
        listed = ", ".join(f"{display.T(at):g}" for at in dry[:8]) + (
            ", ..." if len(dry) > 8 else ""
        )
        which = "No such liquid" if branch else "No liquid"
        notes.append(f"{which} is saturated with a solid at {listed} {display.temperature}.")
    first = display.T_header(), "Branch", "Solid"
    header = *first, display.x_header(names[1]), *(f"a({name})" for name in names)
    shown = [Table(f"Liquidus of {opened.name}", header, liquids, notes)]
    if species:
        vapours = []
        for place, p in zip(places, points, strict=True):
            own = [*map(p.pressures.get, species), p.total_pressure, *[p.total_fugacity] * real]
            vapours.append((*place, *(P and f"{display.P(P):.4g}" for P in own)))
        title = f"{'Real pressures' if real else 'Pressures'} in {display.pressure or 'bar'}"
        caution = "Above 30 kbar the fugacity is extrapolated. An N-rich liquid is hypothetical."
        header = *first, *species, "Total", *(["Fugacity"] * real)
        more = [f"These are the main species; --json has all {len(every)}."] * (species != every)
        shown.append(Table(title, header, vapours, [caution] * real + more))
    output.draw(points)
    output.emit(points, *shown)
    say_what_is_off(opened, [MELTING, DECOMPOSITION])


def _window_table(found: Sequence[Any], display: Display) -> Table:
    def short(value: float | None, scale: float) -> str | None:
        return None if value is None else f"{value * scale:.3g}"

    dimer, unit = found[0].species, display.P(1.0, "Pa")
    if found[0].least_flux is None:
        title = f"The pressure of {dimer} over {found[0].compound} and its metal"
        cells: list[list[Any]] = [[display.T(w.T), short(w.least_pressure, unit)] for w in found]
        names = [display.T_header(), display.P_header(f"p({dimer})", "Pa")]
        return with_remarks(title, names, cells, found[:1], [])
    rows = [
        (
            display.T(w.T),
            *(short(P, unit) for P in (w.least_pressure, w.greatest_pressure)),
            *(short(flux, 1e-4) for flux in (w.least_flux, w.greatest_flux)),
            short(w.rate, 1e9),
            short(w.monolayers, 1),
            "stays clean" if w.congruent else "metal is left",
        )
        for w in found
    ]
    header = (
        display.T_header(),
        *(display.P_header(f"{end} p({dimer})", "Pa") for end in ("Least", "Greatest")),
        *(f"{end} flux / (cm⁻² s⁻¹)" for end in ("Least", "Greatest")),
        *("Loss / (nm/s)", "Loss / (ML/s)", "In vacuum"),
    )
    growth = f"while it grows at {3.6e9 * found[0].growth_rate:.3g} µm/h"
    notes = [f"Below the least pressure metal is left. Above the greatest, {dimer[:-1]} condenses."]
    if not found[0].growth_rate:
        growth = "with no growth"
        notes.insert(0, "Growth takes far more than this. Give its rate, as in --rate 1ML/s.")
    notes += [
        "The greatest pressure is a bound of equilibrium. Real beams often exceed it and still "
        "grow good layers.",
        "The loss is an upper limit: a real surface can be slower.",
    ]
    title = f"The window for MBE of {found[0].compound}, {growth}"
    return with_remarks(title, list(header), [list(row) for row in rows], found, notes)


def evaporation(
    output: Output,
    system: o.System,
    T: o.SomeTemperatures = None,
    rate: Annotated[str | None, Option(help="Of growth, as 1ML/s or 1um/h.")] = None,
    elements: o.Elements = None,
    out: o.Plot = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """The limit of congruent evaporation; with --T, the window for MBE and the loss in vacuum."""
    opened = _open(system, elements, gas=True, ideal_gas=ideal_gas)
    if T is None and (out or rate):
        raise iiiv.InputError("A figure or a rate needs temperatures, as in --T 400:700:10C.")
    if T is None:
        limits = iiiv.congruent_evaporation(opened)
        output.emit(limits, tables.evaporation_table(limits, output.display))
    else:
        found = iiiv.evaporation(opened, T, rate=rate)
        output.draw(found)
        output.emit(found, _window_table(found, output.display))
    say_what_is_off(opened, [EVAPORATION, DECOMPOSITION, *([] if T is None else [PRESSURE])])


def _holds_data(name: str) -> bool:
    is_ours = catalogue.of_system(name) or catalogue.alloy_elements(name)
    return Path(name).suffix.lower() in (".yaml", ".yml", ".json", ".csv") or (
        Path(name).is_dir() and not is_ours
    )


def diagram(
    output: Output,
    systems: Annotated[
        list[str], Argument(metavar="SYSTEM...", help="Names or TDB files; more are overlaid.")
    ],
    out: Annotated[
        Path,
        Option(
            "--out",
            "-o",
            metavar="FILE",
            help=".png, .svg, .pdf, .html to zoom in, or .csv for the curves.",
        ),
    ],
    kind: Annotated[
        str,
        Option(
            help="phase, gibbs, isobars, vapour, partial, stability or solubility; of three "
            "elements, isothermal, projection or scheme; of any, vertical; of a III-V alloy, "
            "liquidus, pseudobinary or gap."
        ),
    ] = "phase",
    start: Annotated[
        str | None,
        Option("--from", metavar="ALLOY", help="One end of a vertical section, as GaSb."),
    ] = None,
    end: Annotated[str | None, Option("--to", metavar="ALLOY", help="Its other end.")] = None,
    data: Annotated[
        list[Path] | None,
        Option(metavar="PATH...", help="Datasets whose points go on the diagram."),
    ] = None,
    pressure: o.Pressure = None,
    elements: o.SomeElements = None,
    suspend: o.Suspend = None,
    restore: o.Restore = None,
    T_range: o.Span = None,
    T: o.SomeTemperatures = None,
    celsius: Annotated[bool, Option("--celsius", help="Temperature in °C.")] = False,
    log_x: Annotated[bool, Option("--log-x", help="A logarithmic composition axis.")] = False,
    tdb: o.Tdb = None,
    on: o.On = None,
    ideal_gas: o.IdealGas = False,
) -> None:
    """Draw one figure."""
    # `--data a b` gives b as a system.
    more_data = [Path(name) for name in systems[1:] if data and _holds_data(name)]
    systems = [name for name in systems if Path(name) not in more_data]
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
        celsius=celsius or (kind not in _ONLY_IN_KELVIN and output.display.temperature == "°C"),
        tdb=tdb,
        on=on,
        log_x=log_x,
        ideal_gas=ideal_gas,
        start=start,
        end=end,
        data=[*(data or ()), *more_data],
        share=output.display.share or ("wt%" if "wt%" in f"{start}{end}" else None),
    )
    output.wrote(out)
    for ours in catalogue.of_system(systems[0])[:1]:
        topics = _of_phases(pressure) if kind == "phase" else [MELTING, DECOMPOSITION, PRESSURE]
        say_what_is_off(_open(ours.name, None, gas=False), topics)


@dataclass(frozen=True)
class _Nitrogen:
    T: Kelvin[float]
    pressure: Pascals[float]
    fugacity: Pascals[float]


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
    display = output.display
    rows = [(display.T(at), display.P(p), display.P(f), f / p) for at, p, f in values]
    note = "Fitted from 300 to 2000 K up to 20 kbar; 10 % high at 500 K and 1 kbar."
    header = display.T_header(), display.P_header("P"), display.P_header("f"), "f / P"
    output.emit(
        [_Nitrogen(*own) for own in values],
        Table("Nitrogen, by eq. 6 of unland2003", header, rows, [note]),
    )
