"""The commands for growth from the vapour: species, reactions and a reactor's equilibrium."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from typing import Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.assess.verification.topics import DECOMPOSITION, EVAPORATION
from iiiv.files import catalogue, units
from iiiv.present import tables
from iiiv.present.commands import options as o
from iiiv.present.commands.output import Output, say_what_is_off
from iiiv.present.commands.progress import tell_last
from iiiv.present.formatting import Table

_NEARLY_ALL = 0.99  # of a metal; if more is deposited, the compounds' energies hardly matter


def _sources_of(names: Sequence[str], source: Sequence[str]) -> list[str]:
    from iiiv.thermo.substances.species import chosen

    library, used = chosen(names, source)
    return tables.sources_note(library.rivalled(used))


def species(
    output: Output,
    query: Annotated[str, Argument(help="Part of a name, formula or alias; or a status.")] = "",
    T: o.SomeTemperatures = None,
    source: o.Source = None,
    out: o.Plot = None,
) -> None:
    """List or search the species of growth from the vapour; with --T, tabulate one."""
    if T is None and out:
        raise iiiv.InputError("The figure needs temperatures, as in --T 300:1200:50.")
    if T is None:
        found = iiiv.species(query, source=source or ())
        if not found:
            iiiv.species_properties(query, units.T_STANDARD)  # raises, with a suggestion
        return output.emit(found, tables.species_table(found))
    if not query:
        raise iiiv.InputError("Name the species to tabulate, as in `iiiv species TMG --T 800`.")
    states, display = iiiv.species_properties(query, T, source=source or ()), output.display
    notes = ["H and G count from the elements at 298.15 K.", *_sources_of([query], source or ())]
    header = display.T_header(), "Cp / (J/(mol K))", "H / (J/mol)", "S / (J/(mol K))", "G / (J/mol)"
    rows = [(display.T(state.T), *astuple(state)[2:]) for state in states]
    output.draw(states)
    output.emit(states, Table(f"{states[0].species} at 1 atm", header, rows, notes))


def reaction(
    output: Output,
    equation: Annotated[str, Argument(help='As "GaAs(s) + HCl = GaCl + 0.25 As4 + 0.5 H2".')],
    T: o.Temperatures = "298.15",
    source: o.Source = None,
    out: o.Plot = None,
) -> None:
    """ΔG, ΔH, ΔS and K of a reaction among the species."""
    from iiiv.files.formulas import parse_reaction

    found, display = iiiv.reaction(equation, T, source=source or ()), output.display
    header = display.T_header(), "ΔG / (J/mol)", "ΔH / (J/mol)", "ΔS / (J/(mol K))", "K", "log10 K"
    names = [name for _, name in parse_reaction(equation)]
    notes = ["K refers to 1 atm.", *_sources_of(names, source or ())]
    rows = [(display.T(row.T), *astuple(row)[1:]) for row in found]
    output.draw(found)
    output.emit(found, Table(equation, header, rows, notes))


def _say_what_is_off(states: Sequence[Any]) -> None:
    """Say how far the known faults of a compound could move this answer, if they bear on it."""
    from iiiv.assess.verification.measured import gibbs_energy_doubt
    from iiiv.thermo.systems.opening import shipped

    for name in dict.fromkeys(name for state in states for name in state.driving_force):
        compound = name.removesuffix("(s)")
        metal = compound[:2]
        # Where all of a metal is deposited, the supply alone decides how much the crystal has.
        limited = [state for state in states if state.deposited.get(metal, 0) < _NEARLY_ALL]
        is_from_tdb = all(
            choice == f"{name}=tdb" or not choice.startswith(name) for choice in states[0].sources
        )
        if not is_from_tdb:
            continue
        own = shipped(catalogue.find(compound))
        if any(state.droplets and state.V_III is None for state in states):
            say_what_is_off(own, [EVAPORATION, DECOMPOSITION])
        if limited:
            T = limited[0].T
            joules, why = gibbs_energy_doubt(own, T)
            if joules:
                tell_last(
                    f"The model of {compound} is known to be off: {why}. At {units.degrees(T)} "
                    f"that could change its equilibrium constant, and so a small share of it in a "
                    f"crystal, by a factor of {math.exp(joules / units.TDB_GAS_CONSTANT / T):.2g}."
                )


def equilibrate(
    output: Output,
    feed: Annotated[
        str, Argument(help='Flows or moles, as "TMGa:20umol/min, AsH3:100sccm, H2:10slm".')
    ],
    T: o.Temperatures,
    pressure: Annotated[
        str, Option(metavar="P", help="As 100mbar, or a series. A bare number is in Pa.")
    ] = "1atm",
    on: o.On = None,
    target: Annotated[
        str | None, Option("--for", metavar="ALLOY", help="Find the ratios that grow this.")
    ] = None,
    cracking: Annotated[
        str | None, Option(metavar="SHARE", help="Hold this much NH3 and PH3 cracked, as 5%.")
    ] = None,
    vary: Annotated[
        str | None, Option(metavar="SERIES", help="A series of feeds, as TMI=1:9:1umol/min.")
    ] = None,
    droplets: Annotated[
        bool, Option("--droplets/--no-droplets", help="Whether a metal may condense.")
    ] = True,
    details: Annotated[
        bool, Option("--details", help="Show the gas, all that condenses, and the sources.")
    ] = False,
    include: Annotated[
        list[str] | None, Option(metavar="SPECIES", help="Take in one that is left out.")
    ] = None,
    only: Annotated[
        list[str] | None, Option(metavar="SPECIES", help="Allow just these beside the feed.")
    ] = None,
    source: o.Source = None,
    tdb: o.Tdb = None,
    out: o.Plot = None,
) -> None:
    """What grows from a reactor's feed, or which feed grows a crystal."""
    from iiiv.equilibria.gas.feeds import read_feeds, typed_units
    from iiiv.present.reactor_tables import reactor_tables

    options: Any = {"include": include or (), "only": only or (), "source": source or ()}
    options |= {"droplets": droplets}
    options |= {"cracking": cracking, "on": on, "target": target, "vary": vary, "tdb": tdb}
    states, typed = iiiv.equilibrate(feed, T, pressure, **options), typed_units(feed, vary)
    output.draw(states)
    given = read_feeds(feed, vary)[0]
    output.emit(states, *reactor_tables(states, output.display, typed, given, on, details))
    if cracking is None and not only and (hydrides := [n for n in ("NH3", "PH3") if n in typed]):
        tell_last(
            f"The {' and '.join(hydrides)} is taken to crack as far as equilibrium allows. A "
            "reactor cracks less; hold that with --cracking, as in --cracking 5%."
        )
    if not tdb:
        _say_what_is_off(states)
