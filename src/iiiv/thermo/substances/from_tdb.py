"""Derives species from the vapours, elements and compounds of our own TDBs.

Parsing those takes longer than a reactor does, so `scripts/build_tdb.py` stores the result.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pycalphad import Database
from pycalphad import variables as v
from symengine import Piecewise, Symbol, log, sympify

from iiiv.files import catalogue
from iiiv.files.conventions import conventions
from iiiv.files.formulas import formula_of
from iiiv.files.species_table import Function, Species, Terms, from_one_bar, named
from iiiv.files.units import BAR, T_STANDARD
from iiiv.thermo.compiled import R
from iiiv.thermo.database import parameters_of, parse_database, stated_range
from iiiv.thermo.substances.functions import evaluate
from iiiv.thermo.systems.opening import alloy_tdb

_CRYSTALS = ("ZINCBLENDE_B3", "WURTZITE_B4")
_LOG_T = Symbol("log_T")


def _limits(piecewise: Any) -> Iterator[tuple[Any, list[float]]]:
    """Yield each expression of a piecewise function, with the limits of its range of T."""
    for expression, condition in zip(piecewise.args[::2], piecewise.args[1::2], strict=True):
        limits = [float(s) for relation in condition.args for s in relation.args if s.is_Number]
        if limits:
            yield expression, sorted(limits)


def _resolved(expression: Any, database: Database, T: float) -> tuple[Any, float]:
    """Return the plain expression that holds just above T, and the T at which it next changes."""
    expression, until = sympify(expression), np.inf
    if isinstance(expression, Piecewise):
        *lower, (expression, _) = _limits(expression)
        piece, limits = next((r for r in lower if r[1][-1] > T), (expression, [np.inf]))
        expression, until = piece, limits[-1]
    for symbol in expression.free_symbols - {v.T, v.P}:
        inner, change = _resolved(database.symbols[str(symbol)], database, T)
        expression, until = expression.xreplace({symbol: inner}), min(until, change)
    return expression, until


def _terms(expression: Any) -> Terms:
    """Return an expression as the coefficients of T**p ln(T)**q, by (p, q)."""
    expanded = expression.xreplace({log(v.T): _LOG_T, v.P: BAR}).expand()
    terms: dict[tuple[int, int], float] = {}
    for product, coefficient in expanded.as_coefficients_dict().items():
        at = {v.T: 1.0, _LOG_T: 1.0}
        size = float(sympify(product).xreplace(at))
        p, q = (float(sympify(product).diff(s).xreplace(at)) / size for s in (v.T, _LOG_T))
        key = round(p), round(q)
        terms[key] = terms.get(key, 0) + size * float(coefficient)
    return terms


def _function(expression: Any, database: Database, is_gas: bool) -> Function:
    pieces, limits = [], [0.0]
    while np.isfinite(limits[-1]):
        plain, until = _resolved(expression, database, limits[-1])
        pieces.append(from_one_bar(_terms(plain), R) if is_gas else _terms(plain))
        limits.append(until)
    return Function(tuple(pieces), tuple(limits[1:-1]))


def _name(phase: str, atoms: dict[str, float]) -> str | None:
    """Return the name of an end member as a species, such as Ga(l); or None if it is none."""
    formula = formula_of(list(atoms), list(atoms.values()))
    if phase == "GAS":
        is_compound = catalogue.is_iii_v((*atoms, "")[:2]) and {*atoms.values()} == {1}
        is_atom = formula.upper() in atoms.keys() - conventions().gaseous_elements
        return f"{formula}(g)" if is_compound or is_atom else formula
    if phase == "LIQUID":
        return f"{formula}(l)"
    if phase in _CRYSTALS:
        return f"{formula}(s)"
    solids = conventions().solid_species
    return next((s.name for s in solids if (s.phase, s.element) == (phase, formula.upper())), None)


def _species_of(file: str) -> Iterator[Species]:
    """Yield a species for each gas molecule, pure element and compound of a merged database."""
    tdb = alloy_tdb(catalogue.alloy_elements(file), with_faulty_gases=True)
    database = parse_database(tdb.statements, file)
    cited = {
        (s.designator.phase, frozenset(s.designator.species)): s.ranges.reference.lower()
        for s in tdb.statements
        if s.designator and s.designator.is_end_member and s.ranges
    }
    descriptions = map(catalogue.about, catalogue.assessments())
    faults = {name: about.gas_warning for about in descriptions for name in about.faulty_gases}
    for phase in database.phases:
        for record in parameters_of(database, phase):
            sites, expression = record["constituent_array"], record["parameter"]
            atoms = {e: n for site in sites for s in site for e, n in s.constituents.items()}
            if max(map(len, sites)) > 1 or not (name := _name(phase, atoms)):
                continue
            function = _function(expression, database, phase == "GAS")
            fault, solid = faults.get(sites[0][0].name, ""), conventions().solid_called(name)
            yield Species(
                *((name, solid.id, solid.element, "s") if solid and solid.id else named(name)),
                aliases=solid.aliases if solid else (),
                T_range=stated_range(database, [expression]),
                H298=round(float(evaluate(function, np.array([T_STANDARD]))[1, 0]), 1) + 0.0,
                source=cited[phase, frozenset(site[0].name for site in sites)],
                status="doubtful" if fault else "sound",
                reason=fault,
                left_out=bool(fault),
                database="tdb",
                standard_pressure=BAR,
                _function=function,
            )


def derived_species() -> list[Species]:
    """Return every species that the merged databases have."""
    found = (s for name in ("iii-n", "iii-v") for s in _species_of(name))
    return list({s.name: s for s in found}.values())
