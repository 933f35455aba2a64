"""A system: a database, some of its elements, and their phases."""

import copy
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import Any

import numpy as np
from pycalphad import Database, Model
from pycalphad.core.utils import filter_phases, unpack_species
from symengine import S, Symbol

from iiiv.errors import InputError, suggestion, warn_of
from iiiv.files.catalogue import Assessment
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.crystals.lattice import Substrate
from iiiv.thermo.crystals.strain import add_strain
from iiiv.thermo.database import gas_phases, parameters_of, stated_range
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import Compound, Phase, binary_compounds
from iiiv.thermo.solution import Solution
from iiiv.thermo.sublattice import SublatticePhase
from iiiv.thermo.substitutional import Substitutional, is_substitutional

Names = str | Iterable[str]

_SAME_FORMULA = 1e-3  # in x; site ratios are often rounded to three digits


class _Model(Model):
    """pycalphad extrapolates a function, but not one of several ranges inside another such: that
    drops to zero outside its range. This extrapolates at every depth."""

    def _is_usual(self, dbe: Database) -> bool:
        """pycalphad takes as long to find that a rare term is absent as to build all the rest."""
        kinds = {record["parameter_type"] for record in parameters_of(dbe, self.phase_name)}
        return kinds <= {"G", "L", "TC", "NT", "BMAGN"}

    def volume_energy(self, dbe: Database) -> Any:
        return S.Zero if self._is_usual(dbe) else super().volume_energy(dbe)

    def einstein_energy(self, dbe: Database) -> Any:
        return S.Zero if self._is_usual(dbe) else super().einstein_energy(dbe)

    @classmethod
    def unwrap_piecewise(cls, graph: Any) -> Any:
        while (unwrapped := super().unwrap_piecewise(graph)) != graph:
            graph = unwrapped
        return graph


@dataclass(eq=False)
class System:
    """In a binary, x is the mole fraction of the second element.

    `theta` holds the free symbols' values. `suspended` and `restored` hold for every calculation.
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
        return self.tdb.text if self.tdb else ""

    @property
    def short_name(self) -> str:
        """Its name without the folders of a user's file."""
        return self.name if self.assessment else PurePath(self.name).name

    @property
    def rejected(self) -> frozenset[str]:
        """The phases that the file leaves out unless they are asked for."""
        return self.tdb.rejected if self.tdb else frozenset()

    @cached_property
    def gases(self) -> frozenset[str]:
        return gas_phases(self.database)

    @cached_property
    def components(self) -> list[str]:
        return [*self.elements, *(["VA"] if "VA" in self.database.elements else [])]

    def _possible(self, names: Iterable[str]) -> list[str]:
        species = unpack_species(self.database, self.components)
        try:
            return list(filter_phases(self.database, species, list(names)))
        except ValueError as error:
            raise InputError(f"pycalphad cannot use {self.name}: {error}.") from None

    @cached_property
    def phase_names(self) -> list[str]:
        """Every phase that these two elements can form, rejected ones included."""
        return [name for name in sorted(self.database.phases) if self._possible([name])]

    def phase_name(self, name: str) -> str:
        """A phase's own name, or the formula of a compound, as in GaSb."""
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
        try:
            self.phase_name(name)
        except InputError:
            return False
        return True

    def _compounds_called(self, formula: str) -> list[str]:
        """Of several forms of one compound, those that the file rejects are not meant."""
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
        if name not in self._phases:
            own = self.phase_name(name)
            if own not in self._phases:
                self._phases[own] = self._build(own)
            self._phases[name] = self._phases[own]
        return self._phases[name]

    def _build(self, name: str) -> Phase:
        try:
            model = _Model(self.database, self.components, name, parameters=list(self.free) or None)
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
        arguments = model, self.elements, [Symbol(symbol) for symbol in self.free], hints
        is_binary = len(self.elements) == 2
        sizes = [len(site) for site in model.constituents]
        special = hints.get("ordered_phase") == name or "ionic_liquid_2SL" in hints
        if not special and not any(species.charge for species in model.components):
            mixes_ideally = all(
                model.models[k] == 0 for k in model.models.keys() - {"ref", "idmix"}
            )
            atomic = all(species.number_of_atoms for species in model.components)
            if name in self.gases and len(sizes) == 1 and mixes_ideally and atomic:
                return Gas(*arguments, is_ideal=self.ideal_gas)
            if math.prod(sizes) == 1:
                return Compound(*arguments)
            if is_binary and math.prod(sizes) == 2 and (own := Solution(*arguments)).spans_a_range:
                return own
        if is_binary:
            return SublatticePhase(*arguments)
        return (Substitutional if is_substitutional(model, self.elements) else Phase)(*arguments)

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

    @property
    def gas(self) -> Gas | None:
        """The gas, if it is an ideal mixture of species."""
        names = sorted(self.gases.intersection(self.phase_names), key=lambda n: (n != "GAS", n))
        found = map(self.phase, names)
        return next((phase for phase in found if isinstance(phase, Gas)), None)

    def require_gas(self) -> Gas:
        if self.gas is None:
            raise InputError(
                f"{self.name} has no ideal gas phase, so it gives no vapour pressures."
            )
        return self.gas

    def stated_range(self, phase: str, only: Iterable[str] | None = None) -> tuple[float, float]:
        """The span of T in K that the file states for a phase, or for some of its constituents."""
        species = {s.name for s in self.phase(phase).model.components} if only is None else {*only}
        own = (
            record["parameter"]
            for record in parameters_of(self.database, phase)
            if all(
                s.name in species or s.name == "*"
                for site in record["constituent_array"]
                for s in site
            )
        )
        return stated_range(self.database, own)

    def subsystem(self, elements: Iterable[str]) -> "System":
        """Of some of its elements, which keep their order."""
        wanted = set(elements)
        own = tuple(element for element in self.elements if element in wanted)
        if own == self.elements:
            return self
        if own not in self._subsystems:
            self._subsystems[own] = replace(
                self, elements=own, assessment=None, _subsystems={}, _phases={}
            )
        return self._subsystems[own].at_values(self.theta)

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
        """The same, with these phases left out and taken in."""
        if split_names(restore):
            self.phases(restore=restore)  # for its warnings
        other = copy.copy(self)
        other.suspended = frozenset(map(self.phase_name, split_names(suspend)))
        other.restored = frozenset(map(self.phase_name, split_names(restore)))
        other._subsystems = {}
        return other

    def at_values(self, theta: Iterable[float]) -> "System":
        """The same compiled phases, with other values of the free symbols."""
        other = copy.copy(self)
        other.theta = tuple(map(float, theta))
        return other


def split_names(names: Names) -> list[str]:
    listed = [names] if isinstance(names, str) else names
    return [name for item in listed for name in re.findall(r"[^,\s]+", item)]
