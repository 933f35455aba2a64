"""The model of a new assessment: its phases and their terms, and the TDB that they make."""

import re
import string
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, combinations, permutations, product
from typing import NamedTuple

from iiiv.assess.new.unaries import GAS, LIQUID, USERS_REFERENCE, Unaries
from iiiv.errors import InputError
from iiiv.files import catalogue
from iiiv.files.tdb.assemble import PREAMBLE, VACANCY, reference_list, section, shown
from iiiv.files.tdb.estimates import UNKNOWN_STRUCTURE
from iiiv.files.tdb.statements import (
    WIDTH,
    Ranges,
    Statement,
    comment,
    functions_used,
    split_statements,
)

_LIMITS = ("298.15", "6000")  # K
_ORDERS = 4  # of a Redlich-Kister series, at most


class Term(NamedTuple):
    """One coefficient, such as that of T in L(LIQUID,BI,GA;0)."""

    parameter: str
    factor: str

    def __str__(self) -> str:
        return f"{self.parameter}[{self.factor}]"

    @property
    def order(self) -> int:
        """Its order in the Redlich-Kister series."""
        return int(self.parameter[-2])

    @property
    def phase(self) -> str:
        """The name of its phase."""
        return re.split("[(,]", self.parameter)[1]


@dataclass(frozen=True)
class NewPhase:
    """A phase by its sublattices. `structures` are the names under which elements have it.

    `main` is the end member that makes a compound what it is; a solution has none. `why` says in
    a sentence how the phase came to be modelled so. The sublattices in each group of `equivalent`
    may be swapped. A solution that `is_pure_so_far` is one only while the terms are being chosen.
    """

    name: str
    sublattices: tuple[tuple[str, ...], ...]
    ratios: tuple[float, ...]
    why: str = ""
    structures: tuple[str, ...] = ()
    main: tuple[str, ...] = ()
    equivalent: tuple[tuple[int, ...], ...] = ()
    is_pure_so_far: bool = False

    @property
    def end_members(self) -> list[tuple[str, ...]]:
        """Each choice of one constituent for every sublattice."""
        return list(product(*self.sublattices))

    def atoms(self, end_member: Sequence[str]) -> dict[str, float]:
        """Return the moles of each element in a formula unit of an end member."""
        found: dict[str, float] = {}
        for element, ratio in zip(end_member, self.ratios, strict=True):
            if element != "VA":
                found[element] = found.get(element, 0) + ratio
        return found

    @property
    def interactions(self) -> list[tuple[str, ...]]:
        """The constituents of each interaction on one sublattice, such as ("CU,MG", "CU")."""
        found: list[tuple[str, ...]] = []
        for k, site in enumerate(self.sublattices):
            pairs = tuple(map(",".join, combinations(site, 2)))
            found += product(*self.sublattices[:k], pairs, *self.sublattices[k + 1 :])
        return found

    def defects_of(self, end_member: Sequence[str]) -> list[tuple[str, ...]]:
        """Return the main end member with each sublattice in turn changed as in this one."""
        changed = (k for k, own in enumerate(self.main) if end_member[k] != own)
        return [(*self.main[:k], end_member[k], *self.main[k + 1 :]) for k in changed]

    def images(self, constituents: Sequence[str]) -> list[tuple[str, ...]]:
        """Return, in order, all that swapping equivalent sublattices makes of some constituents."""
        found = set()
        for orders in product(*map(permutations, self.equivalent)):
            places = dict(zip(chain(*self.equivalent), chain(*orders), strict=True))
            found.add(tuple(constituents[places.get(k, k)] for k in range(len(constituents))))
        return sorted(found)

    def distinct(self, constituents: Iterable[Sequence[str]]) -> list[tuple[str, ...]]:
        """Return the first image of each, once."""
        return list(dict.fromkeys(self.images(each)[0] for each in constituents))

    def parameter(self, constituents: Sequence[str], kind: str = "G", order: int = 0) -> str:
        """Return the name of a parameter, such as G(INBI,IN:BI;0)."""
        return f"{kind}({self.name},{':'.join(constituents)};{order})"


def _times(number: float, name: str) -> str:
    return f"+{name}" if number == 1 else f"+{number:.10G}*{name}"


@dataclass
class NewModel:
    """Phases on pure elements. `solutions` has each pure solid as the solution that it could be."""

    elements: tuple[str, ...]
    unaries: Unaries
    phases: list[NewPhase]
    has_gas: bool = False
    solutions: dict[str, NewPhase] = field(default_factory=dict)

    def with_solutions(self, names: Iterable[str], *, so_far_pure: bool = False) -> "NewModel":
        """Return the model in which these pure solids are solutions."""
        new = {name: replace(self.solutions[name], is_pure_so_far=so_far_pure) for name in names}
        return replace(self, phases=[new.get(phase.name, phase) for phase in self.phases])

    @cached_property
    def _shared(self) -> dict[str, str]:
        """The function that holds the terms of each parameter that has equivalent ones."""
        names = [
            phase.parameter(constituents, kind, order)
            for phase in self.phases
            for kind, every, orders in (
                ("G", phase.end_members, 1),
                ("L", phase.interactions, _ORDERS),
            )
            for constituents in phase.distinct(every)
            for order in range(orders)
            if len(phase.images(constituents)) > 1
        ]
        return {name: f"GEQUI{number}" for number, name in enumerate(names, 1)}

    def holder(self, parameter: str) -> str:
        """Return the name of the statement in which the terms of a parameter stand."""
        return self._shared.get(parameter, parameter)

    @property
    def name(self) -> str:
        """The name of the system, such as bi-in."""
        return "-".join(self.elements).lower()

    def structure_of(self, phase: NewPhase, end_member: Sequence[str]) -> str | None:
        """Return the name under which the unaries give this end member, if they do."""
        atoms = phase.atoms(end_member)
        known = self.unaries.structures[next(iter(atoms))] if len(atoms) == 1 else {}
        return next((name for name in (phase.name, *phase.structures) if name in known), None)

    def constant_of(self, phase: NewPhase, end_member: Sequence[str]) -> float:
        """Return how far above its elements an end member lies until it is fitted, in J/mol."""
        atoms = sum(phase.atoms(end_member).values())
        return (
            0.0 if phase.images(end_member)[0] == phase.main else UNKNOWN_STRUCTURE * (atoms or 6)
        )

    def _as_function(self, element: str, structure: str, moles: float) -> str:
        """Return a term for so many moles of an element in a structure, by way of a function."""
        unary = self.unaries.structures[element][structure]
        energy, functions = unary.parameters["G"], self.unaries.functions
        name = energy.expressions[0].removeprefix("+").strip()
        if len(energy.expressions) > 1 or name not in functions:
            name = f"GU{element}{list(self.unaries.structures[element]).index(structure)}"
            functions[name] = Statement(f"FUNCTION {name} {replace(energy, reference='')}", 0, 0)
        return _times(moles / unary.atoms, name)

    def _of_reference(self, element: str, moles: float) -> str:
        for name in (f"GHSER{(2 * element)[:2]}", f"GHSER{element}"):
            if name in self.unaries.functions:
                return _times(moles, name)
        if (phase := self.unaries.reference_phase(element)) in self.unaries.structures[element]:
            return self._as_function(element, phase, moles)
        raise InputError(
            f"{self.unaries.file} has neither GHSER{element} nor the phase {phase} that its "
            "ELEMENT "
            f"statement names, so the energy of a compound has nothing to count from."
        )

    def _parameters(self, phase: NewPhase, values: Mapping[Term, float]) -> Iterator[str]:
        """Yield the PARAMETER statements of a phase, with the `values` of its chosen terms.

        A pure element in a known structure keeps its own functions. Any other end member is its
        elements' reference states plus its terms.
        """

        def fitted(parameter: str) -> str:
            values_by_factor = {t.factor: values[t] for t in values if t.parameter == parameter}
            terms = "".join(
                f"{value:+.10G}" if factor == "1" else f"{value:+.10G}*{factor}"
                for factor, value in values_by_factor.items()
            )
            if not terms or (name := self.holder(parameter)) == parameter:
                return terms
            function = f"FUNCTION {name} {Ranges(_LIMITS, (terms,), '')}"
            self.unaries.functions[name] = Statement(function, 0, 0)
            return f"+{name}"

        for end_member in phase.end_members:
            atoms, name = phase.atoms(end_member), phase.parameter(end_member)
            if structure := self.structure_of(phase, end_member):
                ((element, moles),) = atoms.items()
                unary = self.unaries.structures[element][structure]
                for kind, ranges in unary.parameters.items():
                    if kind == "G" and moles != unary.atoms:
                        scaled = self._as_function(element, structure, moles)
                        ranges = Ranges(_LIMITS, (scaled,), ranges.reference)
                    yield f"PARAMETER {phase.parameter(end_member, kind)} {ranges} !"
                continue
            first = phase.parameter(phase.images(end_member)[0])
            constant = 0 if Term(first, "1") in values else self.constant_of(phase, end_member)
            energy = (f"{constant:+.10G}" if constant else "") + fitted(first)
            energy += "".join(self._of_reference(*item) for item in atoms.items())
            yield f"PARAMETER {name} {Ranges(_LIMITS, (energy,), catalogue.NEW_REFERENCE)} !"
        for constituents, order in product(phase.interactions, range(_ORDERS)):
            if terms := fitted(phase.parameter(phase.images(constituents)[0], "L", order)):
                name = phase.parameter(constituents, "L", order)
                yield f"PARAMETER {name} {Ranges(_LIMITS, (terms,), catalogue.NEW_REFERENCE)} !"

    def _phase_text(self, phase: NewPhase, letter: str, values: Mapping[Term, float]) -> str:
        parameters = list(self._parameters(phase, values))
        factors = [self.unaries.magnetism.get(name) for name in (phase.name, *phase.structures)]
        lines, letters = [comment(phase.why)], "%"
        if any(factors) and any(" BMAGN(" in parameter for parameter in parameters):
            numbers = " ".join(next(filter(None, factors)))
            lines.append(f"TYPE_DEFINITION {letter} GES A_P_D {phase.name} MAGNETIC {numbers} !")
            letters += letter
        name = f"{phase.name}:L" if phase.name == LIQUID else phase.name
        ratios = " ".join(f"{ratio:.10G}" for ratio in phase.ratios)
        lines.append(f"PHASE {name} {letters} {len(phase.ratios)} {ratios} !")
        lines.append(f"CONSTITUENT {name} :{':'.join(map(','.join, phase.sublattices))}: !")
        return "\n".join([*lines, *parameters])

    def _gas_text(self) -> tuple[list[Statement], str]:
        names = sorted(n for s in self.unaries.gas if s.designator for n in s.designator.species)
        lines = [f"PHASE {GAS}:G % 1 1 !", f"CONSTITUENT {GAS}:G :{', '.join(names)}: !"]
        lines += [f"{s.head} {s.ranges} !" for s in self.unaries.gas]
        return [self.unaries.species[n] for n in names if n in self.unaries.species], "\n".join(
            lines
        )

    def text(self, values: Mapping[Term, float], header: str = "") -> str:
        """Return the TDB in which these terms have these values."""
        letters = zip(self.phases, string.ascii_uppercase * len(self.phases), strict=False)
        blocks = [self._phase_text(phase, letter, values) for phase, letter in letters]
        species, gas = self._gas_text() if self.has_gas else ([], "")
        phases = [split_statements(block) for block in (gas, *blocks) if block]
        parameters = [s for phase in phases for s in phase if s.ranges]
        functions = [
            self.unaries.functions[n] for n in functions_used(parameters, self.unaries.functions)
        ]
        if self.unaries.file:  # its comments and references speak of that file
            functions = [
                Statement(f"{s.head} {replace(s.ranges, reference='')}", 0, 0)
                for s in functions
                if s.ranges
            ]
        elements = [replace(s, comment="") for s in (*self.unaries.elements.values(), *species)]
        info = f"DATABASE_INFO {self.name.title()}, assessed with iiiv from data alone. !"
        parts = [
            header,
            textwrap.fill(info, WIDTH),
            section("Elements and species", [VACANCY, *map(shown, elements), "", PREAMBLE]),
            section("Functions", ["\n\n".join(map(shown, functions))]),
            section("Phases", ["\n\n".join("\n".join(map(shown, phase)) for phase in phases)]),
            self._references({s.ranges.reference for s in parameters if s.ranges}),
        ]
        return "\n\n".join(filter(None, parts)) + "\n"

    def _references(self, keys: set[str]) -> str:
        ours = {catalogue.NEW_REFERENCE: "Fitted or assumed in this assessment, as the header says"}
        ours[USERS_REFERENCE] = "From the file of pure elements that the header names"
        return reference_list({key: ours.get(key) or catalogue.citation(key) for key in keys})
