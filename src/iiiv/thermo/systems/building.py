"""Builds pycalphad's model of a phase, and chooses the kind of phase that stands for it."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from pycalphad import Database, Model
from symengine import S, Symbol

from iiiv.thermo.database import parameters_of
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.phases.sublattice import SublatticePhase
from iiiv.thermo.phases.substitutional import Substitutional, is_substitutional


class QuickModel(Model):
    """pycalphad's model, built sooner, and extrapolated beyond the ranges of its functions.

    pycalphad extrapolates a function, but not one of several ranges inside another such: that drops
    to zero outside its range. This extrapolates at every depth.
    """

    def _is_usual(self, dbe: Database) -> bool:
        """Say whether the phase has no rare kind of parameter.

        pycalphad takes as long to find that such a term is absent as to build all the rest.
        """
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
