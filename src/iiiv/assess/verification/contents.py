"""What a database holds, in the terms of a file of expected invariants."""

import warnings
from collections.abc import Sequence
from itertools import combinations

from pycalphad import Database

from iiiv.errors import IiivWarning
from iiiv.files import catalogue
from iiiv.files.catalogue import is_path
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.tdb.statements import expansions
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System, split_names

_FEW_ELEMENTS = 6  # of more, pairs that nobody assessed would swamp the rest


def elements_and_binaries(database: SystemLike) -> tuple[list[str], list[tuple[str, ...]]]:
    """Return the elements of a database, and the pairs of them that are pinned."""
    if isinstance(database, System):
        return list(database.elements), list(combinations(database.elements, 2))
    if isinstance(database, Database):
        elements = sorted(database.elements - {"VA", "/-"})
    elif is_path(database):
        tdb = read_tdb(database).usable(())
        if len(elements := tdb.elements) > _FEW_ELEMENTS:
            return elements, list(tdb.binaries)
    else:
        elements = list(
            catalogue.alloy_elements(str(database)) or catalogue.find(str(database)).elements
        )
    return elements, list(combinations(elements, 2))


def name_of(database: SystemLike) -> str:
    """Return what messages call the database."""
    return (
        "the database"
        if isinstance(database, Database)
        else str(getattr(database, "name", database))
    )


def open_whole(database: SystemLike, elements: Sequence[str]) -> System:
    """Open all these elements at once. Their binaries have given the file's warnings already."""
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        return open_system(database, elements, binary=False)


def phase_called(system: System, name: str) -> str | None:
    """Return the phase that has this name, formula or unique abbreviation; or else None."""
    if system.has_phase(name):
        return system.phase_name(name)
    found = expansions(name.upper(), system.phase_names)
    return found[0] if len(found) == 1 else None


def phases_called(system: System, names: Names) -> list[str]:
    """Return those of the named phases that the system has."""
    return list(filter(None, (phase_called(system, name) for name in split_names(names))))
