"""The commands for growth from the vapour: species, reactions and a reactor's equilibrium."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from typing import Annotated, Any

from typer import Argument, Option

import iiiv
from iiiv.assess.verification.topics import DECOMPOSITION, ENTROPY, EVAPORATION, FORMATION
from iiiv.files import catalogue, units
from iiiv.present import tables
from iiiv.present.commands import options as o
from iiiv.present.commands.alloys import evidence_note
from iiiv.present.commands.output import Output, say_what_is_off
from iiiv.present.display import Display
from iiiv.present.formatting import Table

_MOST_GASES = 8


def _sources_note(choices: Iterable[str]) -> list[str]:
    """From choices such as GaCl2=nasa."""
    by_database: dict[str, list[str]] = {}
    for name, _, database in (choice.rpartition("=") for choice in choices):
        by_database.setdefault(database, []).append(name)
    parts = [f"{', '.join(names)} from {database}" for database, names in by_database.items()]
    return [f"Where two databases have a species: {'; '.join(parts)}. See --source."] * bool(parts)


def _sources_of(names: Sequence[str], source: Sequence[str]) -> list[str]:
    from iiiv.thermo.substances.species import chosen

    library, used = chosen(names, source)
    return _sources_note(library.rivalled(used))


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


def _names(states: Sequence[Any], key: str) -> list[str]:
    return list(dict.fromkeys(name for state in states for name in getattr(state, key) or ()))


def _places(states: Sequence[Any], display: Display) -> tuple[list[str], list[list[Any]]]:
    """The header and the cells that say which row is which."""
    varied = [n for n in _names(states, "feed") if len({s.feed.get(n) for s in states}) > 1]
    cells = [[*(s.feed.get(name, 0.0) for name in varied), display.T(s.T)] for s in states]
    return [*(f"{name} / mol" for name in varied), display.T_header()], cells


def _crystal_table(states: Sequence[Any], display: Display) -> Table:
    from iiiv.files.alloy_formulas import crystal_formula

    (header, rows), elements = _places(states, display), _names(states, "deposited")
    remarks = list(dict.fromkeys(part for s in states for part in s.remark.split("; ") if part))
    has_errors = any(any((s.sigma or {}).values()) for s in states)
    for row, s in zip(rows, states, strict=True):
        error = max((s.sigma or {}).values(), default=0)
        row.append(crystal_formula(s.solid) if s.solid else "none")
        row += [f"{error:.4f}" if s.solid else None] * has_errors
        row.append(None if s.solid is None else f"{s.solid_driving_force / 1000:.2f}")
        row += [f"{100 * s.deposited.get(element, 0):.4g}" for element in elements]
        marks = [f"[{n}]" for n, remark in enumerate(remarks, 1) if remark in s.remark]
        row += [" ".join(marks)] * bool(remarks)
    header += ["Crystal", *["± in y"] * has_errors, "-ΔG / (kJ/mol)"]
    header += [*(f"{element} deposited / %" for element in elements), *["Remark"] * bool(remarks)]
    notes = [f"[{n}] {remark[0].upper()}{remark[1:]}." for n, remark in enumerate(remarks, 1)]
    if len(elements) > 2:
        notes.append(evidence_note(states[0].evidence, has_errors))
    return Table("What grows", header, rows, notes)


def _condensed_table(states: Sequence[Any], display: Display) -> Table:
    header, rows = _places(states, display)
    solids, compounds = _names(states, "condensed"), _names(states, "driving_force")
    header += [*(f"{n} / mol" for n in solids), *(f"-ΔG of {n} / (J/mol)" for n in compounds)]
    for row, s in zip(rows, states, strict=True):
        row += [*(s.condensed.get(n, 0) for n in solids), *map(s.driving_force.get, compounds)]
    notes = ["-ΔG is the driving force before any crystal forms; above zero it can grow."]
    notes = notes * bool(compounds) + ["None forms."] * (not solids)
    return Table("Condensed phases", header, rows * bool(solids or compounds), notes)


def _gas_table(states: Sequence[Any], display: Display) -> Table:
    (header, rows), every = _places(states, display), _names(states, "gas")
    gases = sorted(every, key=lambda n: -max(s.gas.get(n, 0) for s in states))[:_MOST_GASES]
    for row, s in zip(rows, states, strict=True):
        row += [f"{s.gas[name]:.4g}" if name in s.gas else None for name in gases]
    notes = [f"These are the main gases; --json has all {len(every)}."] * (len(gases) < len(every))
    if left_out := ", ".join(_names(states, "left_out")):
        notes.append(f"Left out as far too stable: {left_out}. --include takes them in.")
    notes += _sources_note(_names(states, "sources"))
    if "InN(s)=przhevalskii1998" in _names(states, "sources"):
        notes.append("This InN is 42 kJ/mol more stable than the measured one of --source tdb.")
    notes.append("All this is the limit of equilibrium, with no kinetics and no transport.")
    title = f"Mole fractions in the gas at {display.P(states[0].P):g} {display.pressure or 'bar'}"
    return Table(title, [*header, *gases], rows, notes)


def _say_what_is_off(compound: str) -> None:
    from iiiv.thermo.sources import shipped

    topics = [FORMATION, ENTROPY, EVAPORATION, DECOMPOSITION]
    say_what_is_off(shipped(catalogue.find(compound)), topics)


def equilibrate(
    output: Output,
    feed: Annotated[str, Argument(help='Moles, as "TMG:4e-6, TMI:6e-6, AsH3:1e-3, H2:1".')],
    T: o.Temperatures,
    pressure: Annotated[str, Option(metavar="P", help="A bare number is in Pa.")] = "1atm",
    cracking: Annotated[
        float | None, Option(help="Hold this fraction of NH3 and PH3 cracked.")
    ] = None,
    vary: Annotated[
        str | None, Option(metavar="SERIES", help="A series of feeds, as TMI=1e-6:9e-6:1e-6.")
    ] = None,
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
    """What grows from a reactor's feed: the crystal, its driving force, droplets and the gas."""
    lists: Any = {"include": include or (), "only": only or (), "source": source or ()}
    states = iiiv.equilibrate(feed, T, pressure, cracking=cracking, vary=vary, tdb=tdb, **lists)
    makers = [_crystal_table] * bool(_names(states, "deposited")) + [_condensed_table, _gas_table]
    output.draw(states)
    output.emit(states, *(make(states, output.display) for make in makers))
    for name in () if tdb else _names(states, "driving_force"):
        if f"{name}=przhevalskii1998" not in _names(states, "sources"):
            _say_what_is_off(name.removesuffix("(s)"))
