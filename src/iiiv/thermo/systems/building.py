"""Builds pycalphad's model of a phase, and chooses the kind of phase that stands for it."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

from pycalphad import Database, Model
from pycalphad import variables as v
from symengine import S, Symbol, sympify

from iiiv.thermo.database import parameters_of
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.phases.sublattice import SublatticePhase
from iiiv.thermo.phases.substitutional import Substitutional, is_substitutional

_MOST_KEPT_FUNCTIONS = 5000
_DEEPEST_CALLS = 32  # of one function by another, as in pycalphad


def _extrapolated(expression: Any) -> Any:
    """Return an expression whose first and last ranges of T go on without end, at every depth."""
    while (unwrapped := Model.unwrap_piecewise(expression)) != expression:
        expression = unwrapped
    return expression


# Nearly every phase calls the functions of the elements.
_extrapolated_function = lru_cache(_MOST_KEPT_FUNCTIONS)(_extrapolated)


class QuickModel(Model):
    """pycalphad's model, built sooner, and extrapolated beyond the ranges of its functions.

    pycalphad extrapolates a function, but not one of several ranges inside another such: that drops
    to zero outside its range. This extrapolates at every depth.
    """

    @cached_property
    def _records(self) -> list[dict[str, Any]]:
        """The parameters of this phase. pycalphad would search the whole file for each term."""
        return parameters_of(self._dbe, self.phase_name)

    def redlich_kister_sum(self, phase: Any, param_search: Any, param_query: Any) -> Any:
        def own(query: Any) -> list[dict[str, Any]]:
            return list(filter(query, self._records))

        return super().redlich_kister_sum(phase, own, param_query)

    @cached_property
    def _is_usual(self) -> bool:
        """Whether the phase has no rare kind of parameter.

        pycalphad takes as long to find that such a term is absent as to build all the rest.
        """
        kinds = {record["parameter_type"] for record in self._records}
        return kinds <= {"G", "L", "TC", "NT", "BMAGN"}

    def volume_energy(self, dbe: Database) -> Any:
        return S.Zero if self._is_usual else super().volume_energy(dbe)

    def einstein_energy(self, dbe: Database) -> Any:
        return S.Zero if self._is_usual else super().einstein_energy(dbe)

    def twostate_energy(self, dbe: Database) -> Any:
        return S.Zero if self._is_usual else super().twostate_energy(dbe)

    def kohler_toop_excess_sum(self, dbe: Database) -> Any:
        return S.Zero if self._is_usual else super().kohler_toop_excess_sum(dbe)

    @cached_property
    def _moles(self) -> dict[str, Any]:
        """The moles of each element in a formula unit."""
        moles = dict.fromkeys(self.nonvacant_elements, S.Zero)
        for k, (sites, own) in enumerate(zip(self.site_ratios, self.constituents, strict=False)):
            for species in (species for species in own if species.number_of_atoms):
                for element, count in species.constituents.items():
                    moles[element] += sites * count * v.SiteFraction(self.phase_name, k, species)
        return moles

    def moles(self, species: Any, per_formula_unit: bool = False) -> Any:
        if per_formula_unit and species in self.nonvacant_elements:
            return self._moles[species]
        return super().moles(species, per_formula_unit)

    @classmethod
    def symbol_replace(cls, obj: Any, symbols: Mapping[Any, Any]) -> Any:
        if (expression := sympify(obj)).is_Number:
            return expression
        expression = _extrapolated(expression)
        for _ in range(_DEEPEST_CALLS):
            called = [name for name in expression.free_symbols if symbols.get(name, name) != name]
            if not called:
                break
            functions = {name: _extrapolated_function(sympify(symbols[name])) for name in called}
            expression = expression.xreplace(functions)
        return expression


def phase_of(
    model: Model,
    elements: tuple[str, ...],
    free: Sequence[Symbol],
    hints: Mapping[str, Any],
    ideal_gas: bool,
) -> Phase:
    """Return a model as the simplest kind of phase that can stand for it.

    The arguments are those of `Phase`. With `ideal_gas`, a gas has no fugacity.
    """
    arguments, is_binary = (model, elements, free, hints), len(elements) == 2
    end_members = math.prod(len(site) for site in model.constituents)
    is_ordered = hints.get("ordered_phase") == model.phase_name
    is_ionic = "ionic_liquid_2SL" in hints or any(species.charge for species in model.components)
    if not (is_ordered or is_ionic):
        if hints["gas"] and _is_ideal_mixture(model):
            return Gas(*arguments, is_ideal=ideal_gas)
        if end_members == 1:
            return Compound(*arguments)
        if is_binary and end_members == 2 and (solution := Solution(*arguments)).spans_a_range:
            return solution
    if is_binary:
        return SublatticePhase(*arguments)
    return Substitutional(*arguments) if is_substitutional(model, elements) else Phase(*arguments)


def _is_ideal_mixture(model: Model) -> bool:
    """Say whether it has only molecules, on one sublattice, with no excess energy."""
    excess = (term for name, term in model.models.items() if name not in ("ref", "idmix"))
    has_no_vacancies = all(species.number_of_atoms for species in model.components)
    return len(model.constituents) == 1 and has_no_vacancies and all(term == 0 for term in excess)
