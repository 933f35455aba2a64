"""The terms that a new assessment may choose from, in the order that an assessor would try them.

L0 comes before L1, and a constant before its term in T. A solid is offered terms of heat
capacity only if the data measure one. The liquid's may also follow from a wide liquidus.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from iiiv.assess.new.model import NewModel, NewPhase, Term
from iiiv.assess.new.unaries import LIQUID
from iiiv.files.datasets.dataset import Dataset

Pool = dict[Term, Term | None]  # each term, and the one that must be chosen before it

_HIGHEST_ORDER = 3  # of a solution on one sublattice; on several it is 1
_OF_HEAT_CAPACITY = ("T*LN(T)", "T**2", "T**(-1)")
_WIDE_RANGE = 200.0  # K; enthalpies or entropies this far apart measure a heat capacity


def has_heat_capacity(datasets: Sequence[Dataset], phase: NewPhase) -> bool:
    """Say whether the data give the phase's Cp, directly or by the change of H or S with T."""
    names = phase.name, phase.name.removesuffix("_1")
    of_phase = [d for d in datasets if len(d.phases) == 1 and d.phases[0] in names]
    if any(d.kind.startswith("CPM") or d.kind == "HM_CONTENT" for d in of_phase):
        return True
    # Different studies at different temperatures would mistake their disagreement for one.
    return any(d.kind[:2] in ("HM", "SM") and np.ptp(d.values["T"]) > _WIDE_RANGE for d in of_phase)


def _chain(parameter: str, factors: Sequence[str], first_needs: Term | None) -> Pool:
    terms = [Term(parameter, factor) for factor in factors]
    return dict(zip(terms, [first_needs, *terms], strict=False))


def _interactions(phase: NewPhase) -> Iterator[str]:
    """Yield the constituents of each interaction on one sublattice, such as CU,MG:CU."""
    for k, site in enumerate(phase.sublattices):
        choices = [list(members) for members in phase.sublattices]
        choices[k] = [",".join(pair) for pair in combinations(site, 2)]
        yield from map(":".join, product(*choices))


def required_terms(model: NewModel) -> list[Term]:
    """Return the enthalpy of formation of each compound, without which it would mean nothing."""
    return [Term(phase.parameter(phase.main), "1") for phase in model.phases if phase.main]


def usual_terms(model: NewModel, pool: Pool) -> list[Term]:
    """Return a + bT of each compound, and of L0 and L1 of each solution."""
    solutions = {phase.name for phase in model.phases if not phase.main}
    compounds = {term.parameter for term in required_terms(model)}
    return [
        term
        for term in pool
        if term.factor in ("1", "T")
        and (term.parameter in compounds or (term.phase in solutions and term.order <= 1))
    ]


def pool_of(model: NewModel, datasets: Sequence[Dataset]) -> Pool:
    """Return every term that may be chosen, each with the one that must be chosen before it."""
    pool: Pool = {}
    for phase in model.phases:
        of_cp = _OF_HEAT_CAPACITY if has_heat_capacity(datasets, phase) else ()
        for member in (m for m in phase.end_members if phase.atoms(m)):
            if not model.structure_of(phase, member):
                factors = "1", "T", *(of_cp if member == phase.main else ())
                pool |= _chain(phase.parameter(member), factors, None)
        may_curve = not phase.main and (phase.name == LIQUID or bool(of_cp))
        is_simple = sum(len(site) > 1 for site in phase.sublattices) == 1
        for constituents in _interactions(phase):
            lower = None
            for order in range(_HIGHEST_ORDER + 1 if is_simple else 2):
                parameter = f"L({phase.name},{constituents};{order})"
                factors = "1", "T", *(["T*LN(T)"] if order == 0 and may_curve else [])
                pool |= _chain(parameter, factors, lower)
                lower = Term(parameter, "1")
    return pool
