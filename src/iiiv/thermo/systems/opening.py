"""Opens the system that a name, a path or a pycalphad Database stands for."""

import re
import weakref
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from pycalphad import Database
from symengine import Symbol

from iiiv.errors import InputError, unknown, warn, warn_of
from iiiv.files import catalogue
from iiiv.files.alloy_formulas import is_crystal
from iiiv.files.alloys import system_name
from iiiv.files.catalogue import Assessment, is_path
from iiiv.files.tdb.merge import merged
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import warnings_in
from iiiv.files.text import PathLike
from iiiv.thermo.database import parse_database
from iiiv.thermo.systems.system import Names, System, split_names

SystemLike: TypeAlias = PathLike | Database | System

# What `load` handed out, so that such a Database keeps its element order and its warnings.
_loaded: dict[int, tuple[str, Tdb | None, Assessment | None]] = {}


def choose_elements(
    available: Sequence[str], wanted: Names | None, name: str, binary: bool = True
) -> tuple[str, ...]:
    """Return the `wanted` elements in upper case, or by default all that are `available`.

    With `binary` they must be two. `name` is that of the database, for messages.
    """
    chosen = [e.upper() for item in split_names(wanted or available) for e in item.split("-")]
    if binary and wanted is None and len(chosen) != 2:
        raise InputError(
            f"{name} has {len(chosen)} elements ({', '.join(chosen)}), and this works on two. "
            "Pick them with --elements A,B."
        )
    if len({*chosen}) < max(len(chosen), 2) or (binary and len(chosen) > 2):
        count = "two" if binary else "two or more"
        raise InputError(f"Name {count} different elements, as in GA,AS, not {','.join(chosen)}.")
    for element in chosen:
        if element not in available:
            raise unknown(f"element of {name}:", element, available)
    return tuple(chosen)


@cache
def shipped(assessment: Assessment) -> System:
    """Return the system of a shipped assessment, without its warnings."""
    tdb = read_tdb(assessment.tdb)
    database = parse_database(tdb.statements, tdb.name)
    return System(assessment.name, assessment.elements, database, tdb, assessment)


@cache
def alloy_tdb(elements: tuple[str, ...], *, with_faulty_gases: bool = False) -> Tdb:
    """Return our merged database of these elements."""
    tdb = Tdb(merged(elements, with_faulty_gases=with_faulty_gases), system_name(elements))
    tdb.is_ours = True
    return tdb


def from_tdb(
    tdb: Tdb,
    elements: Names | None = None,
    free: Mapping[str, float] | None = None,
    *,
    quiet: bool = False,
    binary: bool = True,
) -> System:
    """Return the system of some elements of a TDB. Only what bears on them is parsed.

    `free` has the value of each symbol that stays open. With `quiet`, the faults of the file are
    not warned of.
    """
    chosen = choose_elements(tdb.usable(()).elements, elements, tdb.name, binary)
    account = tdb.usable(chosen).account(chosen)
    if not quiet:
        warn_of([*tdb.problems, *account.problems])
    return _system_of(tdb, chosen, free) if free else _kept_system_of(tdb, chosen)


@lru_cache(maxsize=4)  # with their compiled phases, which take longer than most questions
def _kept_system_of(tdb: Tdb, chosen: tuple[str, ...]) -> System:
    return _system_of(tdb, chosen, {})


def _system_of(tdb: Tdb, chosen: tuple[str, ...], free: Mapping[str, float]) -> System:
    database = parse_database(tdb.statements_for(chosen), tdb.name)
    for symbol in free:  # else pycalphad puts in its number, in the disordered part of a phase
        database.symbols[symbol] = Symbol(symbol)
    return System(tdb.name, chosen, database, tdb, None, tuple(free), tuple(free.values()))


def flaws(text: str, gas: bool) -> list[str]:
    """Return the warnings at the top of a TDB. Those about a gas count only with `gas`."""
    found = warnings_in(text)
    of_gases = (
        []
        if gas or not found
        else [catalogue.about(a).gas_warning for a in catalogue.assessments()]
    )
    return [warning for warning in found if warning not in of_gases]


def _warn_of_flaws(name: str, text: str, gas: bool) -> None:
    for warning in flaws(text, gas):
        warn(f"{name}: {warning}")


def tdb_of_fit(source: Any) -> Tdb | None:
    """Return the file that a fit would write, or None if `source` is no fit."""
    is_fit = hasattr(source, "fitted")
    return Tdb(source.text, f"{Path(source.system).stem}-refitted.tdb") if is_fit else None


def open_system(
    source: Any,
    elements: Names | None = None,
    *,
    gas: bool = False,
    binary: bool = True,
    ideal_gas: bool = False,
) -> System:
    """Return the system that a name, path, Database or fit stands for, and warn of its flaws.

    `gas` says that the gas will be used, so that its flaws matter. With `binary` the system must
    have two elements. `ideal_gas` takes fugacity and pressure as the same.
    """
    return _opened(source, elements, gas, binary).with_ideal_gas(ideal_gas)


def _opened(source: Any, elements: Names | None, gas: bool, binary: bool) -> System:
    """Return the system of a fit, a Database, a path, an alloy's name or a binary's name.

    A flawed model is warned of; `gas` says whether the flaws of its vapour matter.
    """
    if isinstance(source, System):
        return source
    if tdb := tdb_of_fit(source):
        return from_tdb(tdb, elements or source.elements, quiet=True, binary=binary)
    if isinstance(source, Database):
        name, tdb, assessment = _loaded.get(id(source), ("the database", None, None))
        available = sorted(source.elements - {"VA", "/-"})
        usual = assessment.elements if assessment else None
        pair = choose_elements(available, elements or usual, name, binary)
        system = System(name, pair, source, tdb, assessment)
    elif (
        isinstance(source, str)
        and re.search(r"\d", source)
        and is_crystal(source)
        and not Path(source).exists()
    ):
        raise InputError(
            f"{source} is one crystal, and this works on a system or a compound. For an alloy's "
            f"properties, see `iiiv alloy {source}`."
        )
    elif is_path(source):
        system = from_tdb(read_tdb(source), elements, binary=binary)
    elif alloy := catalogue.alloy_elements(str(source)):
        if elements is None and binary:
            catalogue.find(str(source))  # raises, and says what works on alloys
        system = from_tdb(alloy_tdb(alloy), elements or alloy, binary=binary)
    else:
        system = shipped(catalogue.find(str(source)))
        if elements is not None:
            pair = choose_elements(system.elements, elements, system.name)
            system = System(system.name, pair, system.database, system.tdb, system.assessment)
    _warn_of_flaws(system.name, system.text, gas)
    return system


def checked_tdb(system: PathLike) -> tuple[Tdb, Assessment | None]:
    """Return a whole TDB, with its assessment if it is one of ours, and warn of its flaws."""
    assessment = None
    if is_path(system):
        tdb = (tdb_of_fit(system) or read_tdb(system)).usable()
    elif elements := catalogue.alloy_elements(str(system)):
        tdb = alloy_tdb(elements)
    else:
        assessment = catalogue.find(str(system))
        tdb = read_tdb(assessment.tdb, assessment.name)
    warn_of([*tdb.fatal, *tdb.problems, *tdb.account(tdb.elements).problems])
    _warn_of_flaws(tdb.name, tdb.text, gas=True)
    return tdb, assessment


def load(system: PathLike) -> Database:
    """Return a database for pycalphad. Its known flaws and silent faults come as `IiivWarning`.

    Parameters
    ----------
    system
        A name such as "ga-as", "ga-as/tmar1984" or "ga-in-as"; the path of a TDB; or a fit.

    Returns
    -------
    pycalphad.Database
        A new object at each call, so it is yours to change.

    Examples
    --------
    >>> "ZINCBLENDE_B3" in iiiv.load("ga-as").phases
    True
    """
    tdb, assessment = checked_tdb(system)
    database = parse_database(tdb.statements, tdb.name)
    _loaded[id(database)] = tdb.name, tdb, assessment
    weakref.finalize(database, _loaded.pop, id(database))
    return database
