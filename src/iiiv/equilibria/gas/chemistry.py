"""Which species and phases a feed can form, and what is conserved among them.

Besides the elements, a reactor conserves what does not react in the time that it has: the nitrogen
of ammonia whose cracking is held, uncracked phosphine, and N2 beside P, As or Sb.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy.optimize import nnls

from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.equilibria.gas.feeds import Amounts, atoms_of
from iiiv.errors import InputError
from iiiv.files import alloys
from iiiv.files.catalogue import ALLOY_ELEMENTS, is_iii_v
from iiiv.files.formulas import GROUP_III, formula_of
from iiiv.files.species_table import SOURCE, Species, nitride_species, reactor_choices
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import Substrate
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.substances.library import HEAVY_GROUP_V, library
from iiiv.thermo.systems.opening import SystemLike, alloy_tdb, from_tdb
from iiiv.thermo.systems.system import System

ACTIVE_N, WHOLE_PH3, INERT_N2 = "N of NH3", "PH3", "N2"

_CRACKED = {"NH3": {"N2": 0.5, "H2": 1.5}, "PH3": {"P2": 0.5, "H2": 1.5}}
_UNBALANCED = 1e-9  # of an element


def cracked(feed: Amounts, fraction: float | None) -> Amounts:
    """Return a feed after this fraction of its NH3 and PH3 has decomposed.

    None leaves it as it is.
    """
    if fraction is None:
        return feed
    if not 0 <= fraction < 1:
        raise InputError(f"The cracked fraction must be from 0 to below 1, not {fraction}.")
    if not feed.keys() & _CRACKED:
        raise InputError("The feed has no NH3 or PH3 whose cracking could be held.")
    result = dict(feed)
    for hydride in (name for name in _CRACKED if name in feed):
        for name, nu in {hydride: -1, **_CRACKED[hydride]}.items():
            result[name] = result.get(name, 0) + nu * fraction * feed[hydride]
    return {name: moles for name, moles in result.items() if moles}


def is_crystal(species: Species) -> bool:
    """Say whether a species is a solid III-V compound."""
    return species.phase == "s" and len(species.atoms) == 2 and is_iii_v(tuple(species.atoms))


def _is_modelled(species: Species) -> bool:
    """Say whether a phase of the TDBs stands for a species."""
    return species.phase != "g" and (len(species.atoms) == 1 or is_crystal(species))


@cache
def _condensed_elements(elements: tuple[str, ...]) -> System:
    """Return our system of these elements. A lone one is taken from its binary with Ga or As."""
    enough = (
        elements if len(elements) > 1 else ("GA", "AS") if "GA" in elements else ("GA", *elements)
    )
    return from_tdb(alloy_tdb(enough), enough, quiet=True, binary=False).subsystem(elements)


@dataclass(frozen=True)
class Options:
    """What the user has chosen. The fields are the arguments of `equilibrate`."""

    cracking: float | None = None
    include: Sequence[str] = ()
    only: Sequence[str] = ()
    source: Sequence[str] = ()
    tdb: SystemLike | None = None
    substrate: Substrate | None = None
    droplets: bool = True


def _usual_choices(source: Sequence[str]) -> Sequence[str]:
    """Return a reactor's own choices of source, unless the user prefers a whole database."""
    return reactor_choices() if all("=" in item for item in source) else ()


class Chemistry:
    """The species and phases that can form from the species `fed`, which are those after any
    cracking.

    `pools` name what is conserved. `members` are the species that take part: among them the
    `gases`, and the `pure` condensed ones that no phase of the TDBs stands for.
    """

    def __init__(self, fed: Sequence[str], options: Options) -> None:
        self.fed, self.options = fed, options
        self.elements = {element for name in fed for element in atoms_of(name)}
        self.library = library([*_usual_choices(options.source), *options.source], self.elements)
        self._holds = {name for name in _CRACKED if options.cracking is not None and name in fed}
        with_hydrogen = [name for name in fed if {"N", "H"} <= atoms_of(name).keys()]
        nitrogen = {name for name in fed if "N" in atoms_of(name)}
        self.inert_nitrogen = (
            bool(nitrogen and self.elements & HEAVY_GROUP_V)
            and not (nitrogen - {"N2", *with_hydrogen})
            and self.library.species.keys().isdisjoint(with_hydrogen)
        )
        self.pools = sorted({pool for name in fed for pool in self._pooled(name)})
        self._asked = {
            *fed,
            *(self.library.find(n).name for n in (*options.include, *options.only)),
        }
        possible = [s for s in self.library.species.values() if self._is_possible(s)]
        self.left_out = [s for s in possible if s.left_out and s.name not in self._asked]
        self.members = [s for s in possible if s not in self.left_out]
        self.gases = [s for s in self.members if s.phase == "g"]
        self.pure = [s for s in self.members if s.phase != "g" and not _is_modelled(s)]

    def _pooled(self, name: str) -> dict[str, float]:
        """Return what a molecule of a species takes from each pool."""
        atoms = dict(atoms_of(name))
        if name == "PH3" and name in self._holds:
            return {WHOLE_PH3: 1}
        if "N" in atoms and self.inert_nitrogen and (name == "N2" or name in self.fed):
            atoms[INERT_N2] = atoms.pop("N") / 2
        # Ammonia, and what it forms with a metal or with HCl without passing through N2.
        elif "N" in atoms and "NH3" in self._holds and (name == "NH3" or atoms.keys() - {"N", "H"}):
            atoms[ACTIVE_N] = atoms.pop("N")
        return atoms

    def _is_possible(self, species: Species) -> bool:
        allowed = species.name in self._asked or not self.options.only
        return allowed and self._pooled(species.name).keys() <= {*self.pools}

    def atoms(self, names: Sequence[str]) -> Array:
        """Return what each of these species takes from each pool, with shape (species, pools)."""
        pooled = map(self._pooled, names)
        table = [[atoms.get(pool, 0) for pool in self.pools] for atoms in pooled]
        return np.reshape(table, (-1, len(self.pools))).astype(float)

    def pool_of(self, elements: Sequence[str]) -> Array:
        """Return which pool each element of a condensed phase draws on, with shape (pools,
        elements).
        """
        drawn = [ACTIVE_N if e == "N" and "NH3" in self._holds else e for e in elements]
        return np.equal.outer(self.pools, drawn).astype(float)

    def is_addition(self, species: Species) -> bool:
        """Say whether przhevalskii1998 comes first, and covers these elements without
        this species.
        """
        covered = any(s.atoms.keys() == species.atoms.keys() for s in nitride_species())
        is_new = SOURCE not in self.library.versions[species.name]
        unasked = species.name not in self._asked and not self.options.source
        return self.library.order[0] == SOURCE and covered and is_new and unasked

    @cached_property
    def crystals(self) -> list[AlloyModel]:
        """The zincblende and the wurtzite, as far as they can form."""
        found = []
        for of_nitrides in (False, True):
            compounds = [
                s for s in self.members if is_crystal(s) and ("N" in s.atoms) == of_nitrides
            ]
            elements = [e for e in ALLOY_ELEMENTS if any(e in s.atoms for s in compounds)]
            if lacking := {*compounds_of(elements)} - {s.name for s in compounds}:
                raise InputError(f"The crystals that are allowed mix, so allow {min(lacking)} too.")
            if compounds:
                found.append(alloy_model(elements, self.options.tdb))
        substrate = self.options.substrate
        if substrate is None:
            return found
        if not found:
            raise InputError(f"This feed can grow no III-V crystal on {substrate.name}.")
        layer = next((m for m in found if ("N" in m.elements) == substrate.is_nitride), found[0])
        return [model.on(substrate) if model is layer else model for model in found]

    def _system_of(self, elements: tuple[str, ...]) -> System:
        """Return our system of some elements.

        That of a crystal is parsed already, so it comes first.
        """
        for model in () if self.options.tdb else self.crystals:
            if {*elements} <= {*model.elements}:
                return model.free.system.subsystem(elements)
        return _condensed_elements(elements)

    def other_phases(self) -> Iterator[tuple[Phase, Array]]:
        """Yield the melt and the solid elements, each with the values of its free parameters."""
        barred = () if self.options.droplets else GROUP_III
        if self.options.tdb and self.crystals and "N" not in self.crystals[0].elements:
            model = self.crystals[0]
            for phase in model.system.phases():
                held = {s.name for site in phase.model.constituents for s in site}
                if phase is not model.solid and held.isdisjoint(barred):
                    yield phase, model.theta
            return
        for state in "ls":
            allowed = {
                e for s in self.members if s.phase == state for e in s.atoms if len(s.atoms) == 1
            }
            if allowed := allowed - {*barred}:
                system = self._system_of(tuple(e for e in ALLOY_ELEMENTS if e in allowed))
                names = {*system.phase_names} - {"GAS", "GAMMA_GA", "ZINCBLENDE_B3"}
                for name in sorted(n for n in names if (n == "LIQUID") == (state == "l")):
                    yield system.phase(name), np.array(system.theta)

    def require_balance(self, feed: Mapping[str, float], totals: Array) -> None:
        """Refuse a precursor without data if it has nothing to fall apart into."""
        if feed.keys() <= self.library.species.keys():
            return
        shares = self.atoms([s.name for s in self.members]) / totals
        if not len(shares) or nnls((shares.T / shares.max(axis=1)), totals**0)[1] > _UNBALANCED:
            name = min(feed.keys() - self.library.species.keys())
            raise InputError(
                f"{name} has no data, so it must decompose, and the species that are allowed "
                "cannot take up its atoms. Add H2 to the feed, or allow more species."
            )


def compounds_of(elements: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Return the species that are the corners of a crystal, each with its two elements."""
    return {
        f"{formula_of(pair, [1, 1])}(s)": pair for pair in product(*alloys.sublattices(elements))
    }
