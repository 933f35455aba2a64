"""What a TDB's parameters are made of, and what they amount to."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pycalphad import Database
from pycalphad import variables as v
from symengine import Number, Piecewise, Symbol, sympify

from iiiv.files.tdb.amendments import disordered_parts
from iiiv.files.tdb.statements import Designator, Statement, split_terms
from iiiv.files.units import BAR

T_PROBE = 413.7  # K; inside the first range of most functions, and on no usual boundary
LEAST_CP = 4.0  # J/(mol K) for a mole of atoms; even diamond has 10 at T_PROBE
_STEP = 0.05  # K, of the finite differences
_STRUCTURES = "HSER|LIQ|FCC|BCC|HCP|DHCP|DIA|BCT|RHO|TET|ORT|CBCC|CUB"
_MULTIPLE = re.compile(r"([-+])((?:[\d.]+(?:E[-+]?\d+)?\*)*)([A-Z_]\w*)#?((?:[*/][\d.]+)*)")


@dataclass(frozen=True)
class Derivatives:
    """The H in J/mol, and S and Cp in J/(mol K), of an expression that is taken as a
    Gibbs energy.
    """

    H: float
    S: float
    Cp: float


def multiples(statement: Statement) -> Iterator[tuple[float, str]]:
    """Yield each term of a statement's first range that is a number times a function."""
    assert statement.ranges is not None
    for term in split_terms(statement.ranges.expressions[0]):
        match = _MULTIPLE.fullmatch(term)
        if match and match[3] in statement.symbols:
            factor = float(match[1] + "1")
            for divides, number in re.findall(r"(/?)([\d.]+(?:E[-+]?\d+)?)", match[2] + match[4]):
                factor *= 1 / (float(number) or np.nan) if divides else float(number)
            yield factor, match[3]


def _piece(expression: Any, T: float) -> Any:
    """Return the range that holds at T, or else the nearest, as pycalphad's models do."""
    if not isinstance(expression, Piecewise):
        return sympify(expression)
    pieces = list(zip(expression.args[::2], expression.args[1::2], strict=True))
    pieces = pieces[:-1] or pieces  # the last is the zero outside them all
    for value, condition in pieces:
        limits = [float(number) for number in condition.atoms(Number)]
        if max(limits, default=np.inf) > T:
            return value
    return pieces[-1][0]


class Expressions:
    """The functions and parameters of a TDB, whose `statements` made up `database`."""

    def __init__(self, statements: Sequence[Statement], database: Database) -> None:
        self.database = database
        self.functions = {s.name: s for s in statements if s.keyword == "FUNCTION"}
        self.phases = {s.name: s for s in statements if s.keyword == "PHASE"}
        self.ordered = set(disordered_parts(statements))
        self._species = {species.name: species for species in database.species}
        self._expressions = {name: database.symbols.get(name) for name in self.functions}
        for record in database.search(lambda _: True):
            sites = tuple(tuple(s.name for s in site) for site in record["constituent_array"])
            kind, phase = record["parameter_type"], record["phase_name"]
            key = Designator(kind, phase, sites, record["parameter_order"]).key
            self._expressions[key] = record["parameter"]
        self._values: dict[tuple[str, float], float] = {}

    def value(self, name: str, T: float) -> float:
        """Return a function or a parameter at T (K) and 1 bar; NaN if it has no value there."""
        if (name, T) not in self._values:
            self._values[name, T] = np.nan  # which also ends any circle of calls
            if (expression := self._expressions.get(name)) is not None:
                piece = _piece(expression, T)
                known = {v.T: T, v.P: BAR, Symbol("R"): float(v.R)}
                given = {
                    symbol: known[symbol] if symbol in known else self.value(str(symbol), T)
                    for symbol in piece.free_symbols
                }
                result = piece.xreplace(given).n() if np.isfinite([*given.values()]).all() else None
                self._values[name, T] = (
                    float(result) if result is not None and result.is_real else np.nan
                )
        return self._values[name, T]

    def properties(self, name: str) -> Derivatives:
        """Return those of a function or a parameter at T_PROBE."""
        below, G, above = (self.value(name, T_PROBE + step) for step in (-_STEP, 0, _STEP))
        S = (below - above) / (2 * _STEP)
        return Derivatives(G + T_PROBE * S, S, -T_PROBE * (below - 2 * G + above) / _STEP**2)

    def is_charged(self, phase: str) -> bool:
        """Say whether any constituent of a phase is an ion."""
        return any(s.charge for site in self.database.phases[phase].constituents for s in site)

    def atoms(self, designator: Designator, ratios: Sequence[float] = ()) -> Counter[str]:
        """Return the moles of each element in an end member, by these site ratios or
        its phase's.
        """
        ratios = ratios or self.database.phases[designator.phase].sublattices
        atoms: Counter[str] = Counter()
        for ratio, (name,) in zip(ratios, designator.sublattices, strict=False):
            parts = self._species[name].constituents if name in self._species else {}
            atoms.update({element: ratio * n for element, n in parts.items() if element != "VA"})
        return atoms

    @cached_property
    def pure(self) -> dict[str, str]:
        """The element of each function whose name says so, as GHSERCU, GLIQCU and GCULIQ do."""
        spellings = {e: e for e in self.database.elements if e not in ("VA", "/-")}
        spellings |= {2 * e: e for e in spellings if len(e) == 1}
        names = "|".join(spellings)
        pattern = re.compile(rf"G(?:{_STRUCTURES})_?({names})|G({names})_?(?:{_STRUCTURES})")
        found = {name: pattern.fullmatch(name) for name in self.functions}
        return {name: spellings[match[1] or match[2]] for name, match in found.items() if match}

    def is_absolute(self, name: str) -> bool:
        """Say whether an energy has the heat capacity of matter, and is no mere difference."""
        return self.properties(name).Cp > LEAST_CP

    def elements_called(self, statement: Statement) -> Counter[str]:
        """Return the moles of each element whose function a statement adds, also through others."""
        moles: Counter[str] = Counter()
        for factor, name in multiples(statement):
            if name in self.pure and self.is_absolute(name):
                moles.update({self.pure[name]: factor})
            elif name in self.functions and np.isfinite(self.value(name, T_PROBE)):
                called = self.elements_called(self.functions[name])
                moles.update({element: factor * n for element, n in called.items()})
        return moles

    def own_heat_capacity(self, statement: Statement) -> float:
        """Return the Cp that a statement has beyond that of the elements which it calls."""
        Cp = self.properties(statement.name).Cp
        for factor, name in multiples(statement):
            if name in self.functions and np.isfinite(whole := self.properties(name).Cp):
                is_an_element = name in self.pure and self.is_absolute(name)
                Cp -= factor * (
                    whole - (0 if is_an_element else self.own_heat_capacity(self.functions[name]))
                )
        return Cp
