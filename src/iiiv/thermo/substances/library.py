"""All the species, with one choice wherever two databases have the same."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from iiiv.errors import InputError, unknown
from iiiv.files import species_table
from iiiv.files.conventions import conventions
from iiiv.files.formulas import element_named, parse_formula
from iiiv.files.species_table import SOURCE, Precursor, Species, split_phase
from iiiv.records import tabular
from iiiv.thermo.systems.system import Names, split_names

DATABASES: dict[str, Callable[[], Sequence[Species]]] = {
    SOURCE: species_table.nitride_species,
    "tdb": species_table.tdb_species,
    "nasa": species_table.nasa_species,
    "crc": species_table.handbook_species,
}
HEAVY_GROUP_V = frozenset({"P", "AS", "SB"})


def _plain(name: str) -> str:
    digits = name.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
    return re.sub(r"[·⋅∙•.:*_\s-]", "", digits).lower()


def _spellings(species: Species) -> list[str]:
    solid = conventions().solid_called(species.name)
    formula = [] if solid and solid.id else [species.formula]
    return [_plain(n) for n in (split_phase(species.name)[0], *formula, *species.aliases)]


def _atoms_of(name: str) -> dict[str, float]:
    """Return the atoms of a name that is plainly a formula, such as Ga2O3(s), and else nothing."""
    formula = re.sub(r"\(\w+\)$", "", name)
    symbols = re.findall("[A-Z][a-z]?", formula)
    is_formula = re.fullmatch(r"([A-Z][a-z]?\d*)+", formula) and re.search(r"\d", formula)
    return dict(parse_formula(formula)) if is_formula and all(map(element_named, symbols)) else {}


@dataclass(frozen=True)
class Library:
    """The species under one choice of sources.

    `order` has the databases, the preferred one first. `choices` are pairs of a species and its
    database, which override that order.
    """

    order: tuple[str, ...] = tuple(DATABASES)
    choices: tuple[tuple[str, str], ...] = ()

    @cached_property
    def versions(self) -> dict[str, dict[str, Species]]:
        """Every version of each species, by its name and then by its database."""
        found: dict[str, dict[str, Species]] = {}
        for database, read in DATABASES.items():
            for s in read():
                # It keeps its names, and stays out or in, whichever database it is taken from.
                first = next(iter(found.setdefault(s.name, {}).values()), s)
                found[s.name][database] = replace(s, id=first.id, aliases=first.aliases)
        return found

    @cached_property
    def species(self) -> dict[str, Species]:
        """The chosen version of each species, by its name."""
        return {
            name: by_database[
                dict(self.choices).get(name) or min(by_database, key=self.order.index)
            ]
            for name, by_database in self.versions.items()
        }

    @cached_property
    def _by_spelling(self) -> dict[str, list[Species]]:
        index: dict[str, list[Species]] = {}
        for s in self.species.values():
            for spelling in {*_spellings(s)}:
                index.setdefault(spelling, []).append(s)
        return index

    def find(self, name: str) -> Species:
        """Return the species that has this name, formula, alias or id.

        A name that has several phases must say which, as in Ga(l).
        """
        base, phase = split_phase(name)
        found = [s for s in self._by_spelling.get(_plain(base), ()) if phase in ("", s.phase)]
        found = found or [s for s in self.species.values() if s.id == name.strip().upper()]
        if len(found) > 1:
            choices = ", ".join(s.name for s in found)
            raise InputError(f"Say which phase of {name} is meant: {choices}.")
        if found:
            return found[0]
        if precursor := find_precursor(name):
            raise InputError(
                f"iiiv has no data for {precursor[0]}. It can only be fed to `equilibrate`, where "
                "it counts as decomposed."
            )
        if (atoms := _atoms_of(name)) and all(s.atoms != atoms for s in self.species.values()):
            alike = [s.name for s in self.species.values() if s.atoms.keys() == atoms.keys()]
            has = f" Of these elements it has only {', '.join(alike)}." if alike else ""
            raise InputError(f"iiiv has no data for the species {name}.{has}")
        known = [n for s in self.species.values() for n in (s.name, *s.aliases)]
        others = species_table.precursors_without_data().items()
        raise unknown("species", name, known + [n for key, p in others for n in (key, *p.aliases)])

    def rivalled(self, used: Iterable[Species]) -> tuple[str, ...]:
        """Return the choice, such as "GaCl2=nasa", for each used species that several databases
        have.
        """
        return tuple(f"{s.name}={s.database}" for s in used if len(self.versions[s.name]) > 1)


def find_precursor(name: str) -> tuple[str, Precursor] | None:
    """Return the name and formula of a precursor that has no data, or None if this is none."""
    base, phase = split_phase(name)
    for key, precursor in species_table.precursors_without_data().items():
        spellings = map(_plain, (key, precursor.formula, *precursor.aliases))
        if phase in ("", "g") and _plain(base) in spellings:
            return key, precursor
    return None


_library = cache(Library)


def library(source: Names = (), elements: Collection[str] = ()) -> Library:
    """Return the library for some elements. `source` has databases to prefer, or choices such as
    GaCl2=nasa.

    After those comes przhevalskii1998. But beside P, As or Sb the TDBs do, so that the metals are
    those of the crystals.
    """
    preferred, choices = [], []
    for name, _, database in (item.rpartition("=") for item in split_names(source)):
        database = SOURCE if database.lower() == SOURCE[:-4] else database.lower()
        if database not in DATABASES:
            raise unknown("source of species", database, DATABASES)
        if not name:
            preferred.append(database)
            continue
        name = _library().find(name).name
        if database not in (by_database := _library().versions[name]):
            raise InputError(f"{database} has no {name}. It is in {' and '.join(by_database)}.")
        choices.append((name, database))
    usual = [] if HEAVY_GROUP_V.isdisjoint(elements) else ["tdb"]
    return _library(tuple(dict.fromkeys([*preferred, *usual, *DATABASES])), tuple(choices))


@tabular
def species(query: str = "", *, source: Names = ()) -> list[Species]:
    """Return the species of growth that iiiv has data for.

    Parameters
    ----------
    query
        Part of a name, formula or alias; or a status such as "doubtful". By default all.
    source
        Where two databases have a species, the one to prefer: "przhevalskii1998", "tdb" or "nasa";
        or a choice for one species, as in "GaCl2=nasa".

    Returns
    -------
    list of Species
        Each with its source, its range of temperature and its status.

    Examples
    --------
    >>> iiiv.species("TMG")[0].formula
    'Ga(CH3)3'
    """
    base, phase = split_phase(query)
    return [
        s
        for s in library(source).species.values()
        if phase in ("", s.phase)
        and (
            base.lower() == s.status
            or any(_plain(base) in n for n in [*_spellings(s), _plain(s.id)])
        )
    ]
