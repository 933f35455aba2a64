"""A binary system: a database, two of its elements, and their phases."""

import copy
import math
import re
import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any, TypeAlias

from pycalphad import Database, Model
from pycalphad.core.utils import filter_phases, unpack_species
from symengine import Symbol

from iiiv.errors import InputError, Problem, condensed, suggestion, unknown, warn
from iiiv.files import catalogue
from iiiv.files.catalogue import Assessment
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import warnings_in
from iiiv.files.text import PathLike
from iiiv.thermo.database import gas_phases, parameters_of, parse_database, stated_range
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import Compound, Phase, binary_compounds
from iiiv.thermo.solution import Solution
from iiiv.thermo.sublattice import SublatticePhase

Names = str | Iterable[str]

_SAME_FORMULA = 1e-3  # in x; site ratios are often rounded to three digits


class _Model(Model):
    """pycalphad extrapolates a function, but not one of several ranges inside another such: that
    drops to zero outside its range. This extrapolates at every depth."""

    @classmethod
    def unwrap_piecewise(cls, graph: Any) -> Any:
        while (unwrapped := super().unwrap_piecewise(graph)) != graph:
            graph = unwrapped
        return graph


@dataclass(eq=False)
class System:
    """x is the mole fraction of the second element. `theta` holds the free symbols' values."""

    name: str
    elements: tuple[str, ...]
    database: Database
    tdb: Tdb | None = None
    assessment: Assessment | None = None
    free: tuple[str, ...] = ()
    theta: tuple[float, ...] = ()
    _phases: dict[str, Phase] = field(default_factory=dict, repr=False)

    @property
    def text(self) -> str:
        return self.tdb.text if self.tdb else ""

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
        raise InputError(f"{self.name} has no phase {name!r}. {remedy}.")

    def _compounds_called(self, formula: str) -> list[str]:
        """Of several forms of one compound, those that the file rejects are not meant."""
        symbols = "|".join(sorted(self.elements, key=len, reverse=True))
        if not re.fullmatch(rf"(({symbols})\d*){{2,}}", formula):
            return []
        atoms = dict.fromkeys(self.elements, 0)
        for element, count in re.findall(rf"({symbols})(\d*)", formula):
            atoms[element] += int(count or 1)
        x = atoms[self.elements[1]] / max(sum(atoms.values()), 1)
        phases = (self.phase(name) for name in self.phase_names if name not in self.gases)
        found = [p.name for p in binary_compounds(phases) if abs(p.x - x) < _SAME_FORMULA]
        return [name for name in found if name not in self.rejected] or found

    def phase(self, name: str) -> Phase:
        if name not in self._phases:
            own = self.phase_name(name)
            if own not in self._phases:
                self._phases[own] = self._build(own)
                self._phases[own].is_gas = own in self.gases
            self._phases[name] = self._phases[own]
        return self._phases[name]

    def _build(self, name: str) -> Phase:
        try:
            model = _Model(self.database, self.components, name, parameters=list(self.free) or None)
        except Exception as error:  # pycalphad has no common base for a model it cannot build
            cause = f"pycalphad cannot build {name} of {self.name}: {str(error).rstrip('.')}"
            raise InputError(f"{cause}. Leave it out with --suspend {name}.") from None
        arguments = model, self.elements, [Symbol(symbol) for symbol in self.free]
        hints = self.database.phases[name].model_hints
        sizes = [len(site) for site in model.constituents]
        special = hints.get("ordered_phase") == name or "ionic_liquid_2SL" in hints
        if not special and not any(species.charge for species in model.components):
            mixes_ideally = all(
                model.models[k] == 0 for k in model.models.keys() - {"ref", "idmix"}
            )
            atomic = all(species.number_of_atoms for species in model.components)
            if name in self.gases and len(sizes) == 1 and mixes_ideally and atomic:
                return Gas(*arguments)
            if math.prod(sizes) == 1:
                return Compound(*arguments)
            if math.prod(sizes) == 2 and (solution := Solution(*arguments)).spans_a_range:
                return solution
        return SublatticePhase(*arguments)

    def phases(self, *, gas: bool = False, suspend: Names = (), restore: Names = ()) -> list[Phase]:
        """The phases that take part. Asking for the gas overrides the file's rejection of it."""
        suspended = {self.phase_name(name) for name in split_names(suspend)}
        restored = {self.phase_name(name) for name in split_names(restore)}
        rejected = self.rejected - restored
        if self.tdb and restored:
            dormant = self.tdb.account(self.elements).dormant
            _warn_of(problem for name in sorted(restored) for problem in dormant.get(name, ()))
        names = self._possible(
            name
            for name in self.phase_names
            if name not in suspended and (gas if name in self.gases else name not in rejected)
        )
        if not names:
            raise InputError(f"No phase of {self.name} is left to calculate with.")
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

    def at_values(self, theta: Iterable[float]) -> "System":
        """The same compiled phases, with other values of the free symbols."""
        other = copy.copy(self)
        other.theta = tuple(map(float, theta))
        return other


SystemLike: TypeAlias = PathLike | Database | System

# What `load` handed out, so that such a Database keeps its element order and its warnings.
_loaded: dict[int, tuple[str, Tdb | None, Assessment | None]] = {}


def split_names(names: Names) -> list[str]:
    listed = [names] if isinstance(names, str) else names
    return [name for item in listed for name in re.findall(r"[^,\s]+", item)]


def is_path(name: PathLike) -> bool:
    """A shipped system wins over a folder of the same name, which is often the user's output."""
    if not isinstance(name, str):
        return True
    if Path(name).is_file() and ("." in name or not catalogue.of_system(name)):
        return True
    return not catalogue.of_system(name) and (bool(Path(name).suffix) or Path(name).is_dir())


def choose_elements(available: Sequence[str], wanted: Names | None, name: str) -> tuple[str, str]:
    chosen = [e.upper() for item in split_names(wanted or available) for e in item.split("-")]
    if wanted is None and len(chosen) != 2:
        raise InputError(
            f"{name} has {len(chosen)} elements ({', '.join(chosen)}), and iiiv works on two. "
            "Pick them with --elements A,B."
        )
    if len(chosen) != 2 or chosen[0] == chosen[1]:
        raise InputError(f"Name two different elements, as in GA,AS, not {','.join(chosen)}.")
    for element in chosen:
        if element not in available:
            raise unknown(f"element of {name}:", element, available)
    return chosen[0], chosen[1]


@cache
def shipped(assessment: Assessment) -> System:
    """A shipped assessment, without its warnings. The tests lint these files."""
    tdb = read_tdb(assessment.tdb)
    database = parse_database(tdb.statements, tdb.name)
    return System(assessment.name, assessment.elements, database, tdb, assessment)


def _warn_of(problems: Iterable[Problem]) -> None:
    for problem in condensed(p for p in problems if p.severity != "note"):
        warn(str(problem))


def from_tdb(
    tdb: Tdb,
    elements: Names | None = None,
    free: Mapping[str, float] | None = None,
    *,
    quiet: bool = False,
) -> System:
    """Only what bears on these elements is parsed. `free` has the symbols that stay open."""
    chosen = choose_elements(tdb.usable().elements, elements, tdb.name)
    account = tdb.account(chosen)
    if not quiet:
        _warn_of([*tdb.problems, *account.problems])
    needed = [s for s in tdb.statements if s not in account.idle]
    database, free = parse_database(needed, tdb.name), free or {}
    return System(tdb.name, chosen, database, tdb, None, tuple(free), tuple(free.values()))


def flaws(text: str, assessment: Assessment | None, gas: bool) -> list[str]:
    """The warnings at the top of a TDB, but for one about a gas that takes no part."""
    idle = catalogue.about(assessment).gas_warning if assessment and not gas else ""
    return [warning for warning in warnings_in(text) if warning != idle]


def _warn_of_flaws(name: str, text: str, assessment: Assessment | None, gas: bool) -> None:
    for warning in flaws(text, assessment, gas):
        warn(f"{name}: {warning}")


def open_system(source: SystemLike, elements: Names | None = None, *, gas: bool = False) -> System:
    """The system that a name, a path or a Database stands for. Warns of its known flaws."""
    if isinstance(source, System):
        return source
    if isinstance(source, Database):
        name, tdb, assessment = _loaded.get(id(source), ("the database", None, None))
        available = sorted(source.elements - {"VA", "/-"})
        usual = assessment.elements if assessment else None
        pair = choose_elements(available, elements or usual, name)
        system = System(name, pair, source, tdb, assessment)
    elif is_path(source):
        system = from_tdb(read_tdb(source), elements)
    else:
        system = shipped(catalogue.find(str(source)))
        if elements is not None:
            pair = choose_elements(system.elements, elements, system.name)
            system = System(system.name, pair, system.database, system.tdb, system.assessment)
    _warn_of_flaws(system.name, system.text, system.assessment, gas)
    return system


def load(system: PathLike) -> Database:
    """A pycalphad `Database` of a system such as "ga-as" or "ga-as/tmar1984", or of a TDB file.

    Each call gives a new object. Known flaws and silent faults come as `IiivWarning`.
    """
    assessment = None if is_path(system) else catalogue.find(str(system))
    name = assessment.name if assessment else str(system)
    tdb = read_tdb(assessment.tdb if assessment else system, name).usable()
    _warn_of([*tdb.problems, *tdb.account(tdb.elements).problems])
    _warn_of_flaws(name, tdb.text, assessment, gas=True)
    database = parse_database(tdb.statements, name)
    _loaded[id(database)] = name, tdb, assessment
    weakref.finalize(database, _loaded.pop, id(database))
    return database
