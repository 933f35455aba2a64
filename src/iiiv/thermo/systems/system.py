"""A system: a database, some of its elements, and their phases."""

import copy
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import prod
from pathlib import PurePath
from typing import Any

import numpy as np
from pycalphad import Database
from pycalphad.core.utils import filter_phases, unpack_species
from symengine import Symbol

from iiiv.errors import InputError, suggestion, warn_of
from iiiv.files.catalogue import Assessment
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.crystals.lattice import Substrate
from iiiv.thermo.crystals.strain import add_strain
from iiiv.thermo.database import gas_phases, parameters_of, stated_range
from iiiv.thermo.phases.binary import BinaryPhase, as_binary
from iiiv.thermo.phases.compound import binary_compounds
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.building import QuickModel, phase_of

Names = str | Iterable[str]

_SAME_FORMULA = 1e-3  # in x; site ratios are often rounded to three digits
MAX_END_MEMBERS = 5000  # of one phase; the samples of so many take about 1 GB


@dataclass(eq=False)
class System:
    """A database with some of its `elements`. In a binary, x is the mole fraction of the second.

    `free` names the symbols that a fit may change, and `theta` holds their values. The phases in
    `suspended` are left out of every calculation, and those in `restored` take part although the
    file rejects them. Each phase is built when it is first asked for.
    """

    name: str
    elements: tuple[str, ...]
    database: Database
    tdb: Tdb | None = None
    assessment: Assessment | None = None
    free: tuple[str, ...] = ()
    theta: tuple[float, ...] = ()
    suspended: frozenset[str] = frozenset()
    restored: frozenset[str] = frozenset()
    substrate: Substrate | None = None  # with which its III-V crystal is coherent
    ideal_gas: bool = False  # whether fugacity and pressure are taken as the same
    _subsystems: dict[Any, "System"] = field(default_factory=dict, repr=False)
    _phases: dict[str, Phase] = field(default_factory=dict, repr=False)

    @property
    def text(self) -> str:
        """The text of the TDB, which is empty for a Database that was not read by iiiv."""
        return self.tdb.text if self.tdb else ""

    @property
    def short_name(self) -> str:
        """The name of the system, without the folders of a user's file."""
        return self.name if self.assessment else PurePath(self.name).name

    @property
    def rejected(self) -> frozenset[str]:
        """The phases that the file leaves out unless they are asked for."""
        return self.tdb.rejected if self.tdb else frozenset()

    @cached_property
    def gases(self) -> frozenset[str]:
        """The names of the phases that are gases."""
        return gas_phases(self.database)

    @cached_property
    def components(self) -> list[str]:
        """The elements, with the vacancy if the file has it, as pycalphad's functions take them."""
        return [*self.elements, *(["VA"] if "VA" in self.database.elements else [])]

    def _possible(self, names: Iterable[str]) -> list[str]:
        """Return those of the named phases that pycalphad can form from these elements."""
        species = unpack_species(self.database, self.components)
        try:
            return list(filter_phases(self.database, species, list(names)))
        except ValueError as error:
            raise InputError(f"pycalphad cannot use {self.name}: {error}.") from None

    @cached_property
    def phase_names(self) -> list[str]:
        """The names of all phases that these elements can form, the rejected ones included."""
        return [name for name in sorted(self.database.phases) if self._possible([name])]

    def phase_name(self, name: str) -> str:
        """Return a phase's name in the file, from that name or from a formula such as GaSb."""
        if name.strip().upper() in self.phase_names:
            return name.strip().upper()
        found = self._compounds_called(name.strip().upper().removesuffix("(S)"))
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{name} could mean {' or '.join(found)}. Name one of them.")
        remedy = suggestion(name, self.phase_names)
        raise InputError(f"{self.short_name} has no phase {name!r}. {remedy}.")

    def has_phase(self, name: str) -> bool:
        """Say whether `phase` would find this name."""
        try:
            self.phase_name(name)
        except InputError:
            return False
        return True

    def _compounds_called(self, formula: str) -> list[str]:
        """Return the compounds that have this formula. Rejected ones count only if there is no
        other.
        """
        symbols = "|".join(sorted(self.elements, key=len, reverse=True))
        if not re.fullmatch(rf"(({symbols})\d*){{2,}}", formula):
            return []
        atoms = dict.fromkeys(self.elements, 0)
        for element, count in re.findall(rf"({symbols})(\d*)", formula):
            atoms[element] += int(count or 1)
        x = np.divide(list(atoms.values()), max(sum(atoms.values()), 1))
        phases = (self.phase(name) for name in self.phase_names if name not in self.gases)
        found = [
            p.name for p in binary_compounds(phases) if abs(p.composition - x).max() < _SAME_FORMULA
        ]
        return [name for name in found if name not in self.rejected] or found

    def phase(self, name: str) -> Phase:
        """Return the phase that has this name or formula."""
        if name not in self._phases:
            name_in_file = self.phase_name(name)
            if name_in_file not in self._phases:
                self._phases[name_in_file] = self._build(name_in_file)
            self._phases[name] = self._phases[name_in_file]
        return self._phases[name]

    def _require_few_end_members(self, name: str) -> None:
        held = {*self.elements}
        sites = self.database.phases[name].constituents
        count = prod(sum(s.constituents.keys() - {"VA"} <= held for s in site) for site in sites)
        if count > MAX_END_MEMBERS:
            raise InputError(
                f"{name} of {self.name} has {count:,} end members, which is above the limit of "
                f"{MAX_END_MEMBERS:,}. Leave it out with --suspend {name}."
            )

    def _build(self, name: str) -> Phase:
        self._require_few_end_members(name)
        try:
            model = QuickModel(
                self.database, self.components, name, parameters=list(self.free) or None
            )
        except Exception as error:  # pycalphad has no common base for a model it cannot build
            cause = f"pycalphad cannot build {name} of {self.name}: {str(error).rstrip('.')}"
            raise InputError(f"{cause}. Leave it out with --suspend {name}.") from None
        if not hasattr(model, "constituents"):
            raise InputError(
                f"{name} of {self.name} has a quasichemical model, which iiiv cannot solve. Leave "
                f"it out with suspend={name!r}, or use pycalphad itself."
            )
        if self.substrate:
            add_strain(model, self.substrate)
        hints = {**self.database.phases[name].model_hints, "gas": name in self.gases}
        return phase_of(model, self.elements, list(map(Symbol, self.free)), hints, self.ideal_gas)

    def taking_part(self, *, gas: bool, suspend: Names, restore: Names) -> list[str]:
        """Return the names of `phases`. Asking for the gas overrides the file's rejection of it."""
        suspended = self.suspended | {self.phase_name(name) for name in split_names(suspend)}
        rejected = self.rejected - self.restored - set(map(self.phase_name, split_names(restore)))
        return self._possible(
            name
            for name in self.phase_names
            if name not in suspended and (gas if name in self.gases else name not in rejected)
        )

    def phases(self, *, gas: bool = False, suspend: Names = (), restore: Names = ()) -> list[Phase]:
        """Return the phases that take part, and warn of the faults of any that is restored."""
        restored = sorted({self.phase_name(name) for name in split_names(restore)})
        if self.tdb and restored:
            dormant = self.tdb.account(self.elements).dormant
            warn_of(problem for name in restored for problem in dormant.get(name, ()))
        names = self.taking_part(gas=gas, suspend=suspend, restore=restore)
        if not names:
            raise InputError(
                f"No phase of {self.name} is left to calculate with: each is suspended, or needs "
                f"an element other than {', '.join(self.elements)}."
            )
        return [self.phase(name) for name in names]

    def binary_phase(self, name: str) -> BinaryPhase:
        """Return what `phase` does, for a system of two elements."""
        return as_binary(self.phase(name))

    @property
    def gas(self) -> Gas | None:
        """The gas if it is an ideal mixture of species, and else None."""
        names = sorted(self.gases.intersection(self.phase_names), key=lambda n: (n != "GAS", n))
        found = map(self.phase, names)
        return next((phase for phase in found if isinstance(phase, Gas)), None)

    def require_gas(self) -> Gas:
        """Return the gas, or raise an error that says that there is none."""
        if self.gas is None:
            raise InputError(
                f"{self.name} has no ideal gas phase, so it gives no vapour pressures."
            )
        return self.gas

    def stated_range(self, phase: str, only: Iterable[str] | None = None) -> tuple[float, float]:
        """Return the span of T in K that the file states for a phase, or `only` for some
        constituents.
        """
        species = {s.name for s in self.phase(phase).model.components} if only is None else {*only}
        parameters = (
            record["parameter"]
            for record in parameters_of(self.database, phase)
            if all(
                s.name in species or s.name == "*"
                for site in record["constituent_array"]
                for s in site
            )
        )
        return stated_range(self.database, parameters)

    def subsystem(self, elements: Iterable[str]) -> "System":
        """Return the system of some of the elements, which keep their order."""
        wanted = set(elements)
        kept = tuple(element for element in self.elements if element in wanted)
        if kept == self.elements:
            return self
        if kept not in self._subsystems:
            self._subsystems[kept] = replace(
                self, elements=kept, assessment=None, _subsystems={}, _phases={}
            )
        return self._subsystems[kept].at_values(self.theta)

    def on(self, substrate: Substrate) -> "System":
        """Return the same system, with its III-V crystal as a coherent layer on a substrate."""
        substrate.require_structure_of(self.elements)
        if substrate not in self._subsystems:
            layered = replace(self, substrate=substrate, _subsystems={}, _phases={})
            self._subsystems[substrate] = layered
        return self._subsystems[substrate].at_values(self.theta)

    def with_ideal_gas(self, wanted: bool = True) -> "System":
        """Return the same system with an ideal gas, if that is `wanted`."""
        if self.ideal_gas or not wanted:
            return self
        return replace(self, ideal_gas=True, _subsystems={}, _phases={})

    def choosing(self, suspend: Names, restore: Names) -> "System":
        """Return the same system, with these phases left out and taken in."""
        if split_names(restore):
            self.phases(restore=restore)  # for its warnings
        other = copy.copy(self)
        other.suspended = frozenset(map(self.phase_name, split_names(suspend)))
        other.restored = frozenset(map(self.phase_name, split_names(restore)))
        other._subsystems = {}
        return other

    def at_values(self, theta: Iterable[float]) -> "System":
        """Return the same system at other values of the free symbols. It shares the compiled
        phases.
        """
        other = copy.copy(self)
        other.theta = tuple(map(float, theta))
        return other


def split_names(names: Names) -> list[str]:
    """Return names as a list, whether they come as a list or as text with commas or spaces."""
    listed = [names] if isinstance(names, str) else names
    return [name for item in listed for name in re.findall(r"[^,\s]+", item)]
