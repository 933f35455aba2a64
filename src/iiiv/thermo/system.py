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

from iiiv.errors import FileError, InputError, suggestion, unknown, warn
from iiiv.files import catalogue
from iiiv.files.catalogue import Assessment
from iiiv.files.tdb import account
from iiiv.files.tdb.statements import Statement, split_statements, warnings_in
from iiiv.files.tdb.syntax import read_statements
from iiiv.files.text import PathLike, read_text
from iiiv.thermo.database import parameters_of, parse_database, stated_range
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import Compound, Phase
from iiiv.thermo.solution import Solution
from iiiv.thermo.sublattice import SublatticePhase

Names = str | Iterable[str]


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
    elements: tuple[str, str]
    database: Database
    text: str = ""
    assessment: Assessment | None = None
    rejected: frozenset[str] = frozenset()
    free: tuple[str, ...] = ()
    theta: tuple[float, ...] = ()
    _phases: dict[str, Phase] = field(default_factory=dict, repr=False)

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
        if name.strip().upper() not in self.phase_names:
            remedy = suggestion(name, self.phase_names)
            raise InputError(f"{self.name} has no phase {name!r}. {remedy}.")
        return name.strip().upper()

    def phase(self, name: str) -> Phase:
        if name not in self._phases:
            self._phases[name] = self._build(self.phase_name(name))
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
            if self._is_gas(name) and len(sizes) == 1 and mixes_ideally and atomic:
                return Gas(*arguments)
            if math.prod(sizes) == 1:
                return Compound(*arguments)
            if math.prod(sizes) == 2 and (solution := Solution(*arguments)).spans_a_range:
                return solution
        return SublatticePhase(*arguments)

    def _is_gas(self, name: str) -> bool:
        return name == "GAS" or bool(self.database.phases[name].model_hints.get("gas"))

    def phases(self, *, gas: bool = False, suspend: Names = (), restore: Names = ()) -> list[Phase]:
        """The phases that take part. Asking for the gas overrides the file's rejection of it."""
        suspended = {self.phase_name(name) for name in split_names(suspend)}
        rejected = self.rejected - {self.phase_name(name) for name in split_names(restore)}
        names = self._possible(
            name
            for name in self.phase_names
            if name not in suspended and (gas if self._is_gas(name) else name not in rejected)
        )
        if not names:
            raise InputError(f"No phase of {self.name} is left to calculate with.")
        return [self.phase(name) for name in names]

    @property
    def gas(self) -> Gas | None:
        """The gas, if it is an ideal mixture of species."""
        found = (self.phase(name) for name in self.phase_names if self._is_gas(name))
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
_loaded: dict[int, tuple[str, str, Assessment | None]] = {}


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
    text = read_text(assessment.tdb)
    database = parse_database(split_statements(text), str(assessment.tdb))
    return System(assessment.name, assessment.elements, database, text, assessment)


def _read(text: str, name: str) -> list[Statement]:
    statements, problems = read_statements(text, name)
    if problems:
        raise FileError(*problems)
    if not account.elements_of(statements):
        raise InputError(f"{name} has no ELEMENT statement, so it is not a TDB file.")
    return statements


def _warn_of_traps(
    text: str, statements: list[Statement], name: str, elements: Sequence[str]
) -> None:
    for problem in account.silent_faults(text, statements, name, elements):
        warn(str(problem))


def from_text(
    text: str,
    name: str,
    elements: Names | None = None,
    free: Mapping[str, float] | None = None,
    *,
    quiet: bool = False,
) -> System:
    statements = _read(text, name)
    pair = choose_elements(account.elements_of(statements), elements, name)
    statements = account.restrict(statements, pair)
    if not quiet:
        _warn_of_traps(text, statements, name, pair)
    database = parse_database(statements, name)
    rejected = account.rejected_phases(statements)
    free = free or {}
    return System(name, pair, database, text, None, rejected, tuple(free), tuple(free.values()))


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
        name, text, assessment = _loaded.get(id(source), ("the database", "", None))
        available = sorted(source.elements - {"VA", "/-"})
        usual = assessment.elements if assessment else None
        pair = choose_elements(available, elements or usual, name)
        rejected = account.rejected_phases(split_statements(text))
        system = System(name, pair, source, assessment=assessment, rejected=rejected)
    elif is_path(source):
        text = read_text(source)
        system = from_text(text, str(source), elements)
    else:
        system = shipped(catalogue.find(str(source)))
        text = system.text
        if elements is not None:
            pair = choose_elements(system.elements, elements, system.name)
            system = System(system.name, pair, system.database, text, system.assessment)
    _warn_of_flaws(system.name, text, system.assessment, gas)
    return system


def load(system: PathLike) -> Database:
    """A pycalphad `Database` of a system such as "ga-as" or "ga-as/tmar1984", or of a TDB file.

    Each call gives a new object. Known flaws and silent faults come as `IiivWarning`.
    """
    assessment = None if is_path(system) else catalogue.find(str(system))
    name = assessment.name if assessment else str(system)
    text = read_text(assessment.tdb if assessment else system)
    statements = _read(text, name)
    _warn_of_traps(text, statements, name, account.elements_of(statements))
    _warn_of_flaws(name, text, assessment, gas=True)
    database = parse_database(statements, name)
    _loaded[id(database)] = name, text, assessment
    weakref.finalize(database, _loaded.pop, id(database))
    return database
