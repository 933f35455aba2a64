"""The terms that a new assessment may have, and which of them an assessor frees at once.

L0 comes before L1, and a constant before its term in T. A solid is offered terms of heat
capacity only if the data measure one. The liquid's may also follow from a wide liquidus.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from iiiv.assess.new.model import NewModel, NewPhase, Term
from iiiv.assess.new.unaries import LIQUID
from iiiv.files.datasets.dataset import Dataset

_HIGHEST_ORDER = 3  # of a solution on one sublattice; on several it is 1
_OF_HEAT_CAPACITY = ("T*LN(T)", "T**2", "T**(-1)")
_WIDE_RANGE = 200.0  # K; enthalpies or entropies this far apart measure a heat capacity
_DILUTE = 0.1  # in x
_INSOLUBLE = 4e5  # J/mol; an L0 that keeps a solute out of a solid

# A kept term is always free. A usual one is free until it is pruned, and a spare one is added if
# the residuals call for it.
Standing = Literal["kept", "usual", "spare"]


@dataclass(frozen=True)
class Candidate:
    """A term of `phase`, which has the value `unfitted` while it is not free.

    It `needs` another term to be free before it. `constituents` are those of its parameter.
    """

    term: Term
    phase: NewPhase
    constituents: tuple[str, ...]
    standing: Standing
    needs: Term | None
    unfitted: float = 0.0

    @property
    def is_interaction(self) -> bool:
        """Whether two constituents mix in its parameter."""
        return any("," in site for site in self.constituents)

    @property
    def is_of_the_melt(self) -> bool:
        """Whether it is a term of the liquid."""
        return self.phase.name == LIQUID

    @property
    def dissolves(self) -> bool:
        """Whether freeing it turns a pure solid into a solution."""
        return self.unfitted == _INSOLUBLE


def has_heat_capacity(datasets: Sequence[Dataset], phase: NewPhase) -> bool:
    """Say whether the data give the phase's Cp, directly or by the change of H or S with T."""
    names = phase.name, phase.name.removesuffix("_1")
    of_phase = [d for d in datasets if len(d.phases) == 1 and d.phases[0] in names]
    if any(d.kind.startswith("CPM") or d.kind == "HM_CONTENT" for d in of_phase):
        return True
    # Different studies at different temperatures would mistake their disagreement for one.
    return any(d.kind[:2] in ("HM", "SM") and np.ptp(d.values["T"]) > _WIDE_RANGE for d in of_phase)


def _of_end_members(model: NewModel, phase: NewPhase, curved: Sequence[str]) -> Iterator[Candidate]:
    for member in phase.distinct(phase.end_members):
        if not phase.atoms(member) or model.structure_of(phase, member):
            continue
        standings: dict[str, Standing] = {"1": "usual" if phase.main else "spare", "T": "spare"}
        if member == phase.main:
            standings = {"1": "kept", "T": "kept"}
            standings |= dict.fromkeys(curved, "spare")
        elif len(phase.defects_of(member)) > 1:  # the convention would make it far too stable
            standings["1"] = "kept"
        elif len(phase.atoms(member)) == 2:
            standings["1"] = "usual"
        needs = None
        for factor, standing in standings.items():
            term = Term(phase.parameter(member), factor)
            unfitted = model.constant_of(phase, member) if factor == "1" else 0.0
            yield Candidate(term, phase, member, standing, needs, unfitted)
            needs = term


def _is_dilute(datasets: Sequence[Dataset], phase: NewPhase) -> bool:
    """Say whether a solid's composition was measured, and only close to one element."""
    x = np.concatenate(
        [
            [],
            *(
                d.x(k, d.components[-1])
                for d in datasets
                for k, n in enumerate(d.phases)
                if n == phase.name
            ),
        ]
    )
    x = x[np.isfinite(x)]
    return bool(phase.name != LIQUID and x.size and min(x.max(), 1 - x.min()) < _DILUTE)


def _standing_of_interaction(phase: NewPhase, order: int, factor: str, is_dilute: bool) -> Standing:
    """Return what assessors do: L0 always, and in a liquid two more orders."""
    if phase.main or phase.is_pure_so_far or factor not in ("1", "T"):
        return "spare"
    if order == 0:
        return "kept"
    # Dilute data fix only one sum of L0 and L1, and a free L1 could then open a gap elsewhere.
    highest_usual = 0 if is_dilute else (phase.name == LIQUID) + (factor == "1")
    return "usual" if order <= highest_usual else "spare"


def _of_interactions(phase: NewPhase, has_cp: bool, is_dilute: bool) -> Iterator[Candidate]:
    may_curve = not phase.main and (phase.name == LIQUID or has_cp)
    is_simple = sum(len(site) > 1 for site in phase.sublattices) == 1
    for constituents in phase.distinct(phase.interactions):
        lower = None
        for order in range(_HIGHEST_ORDER + 1 if is_simple else 2):
            parameter, needs = phase.parameter(constituents, "L", order), lower
            for factor in ("1", "T", *(["T*LN(T)"] if order == 0 and may_curve else [])):
                term = Term(parameter, factor)
                standing = _standing_of_interaction(phase, order, factor, is_dilute)
                unfitted = _INSOLUBLE if phase.is_pure_so_far and needs is None else 0.0
                yield Candidate(term, phase, constituents, standing, needs, unfitted)
                needs = term
            lower = Term(parameter, "1")


def candidates_of(
    model: NewModel, datasets: Sequence[Dataset], *, unmeasured_cp: bool = False
) -> list[Candidate]:
    """Return every term that may be chosen. Those of one parameter follow one another.

    With `unmeasured_cp`, each compound also has the first term of a heat capacity.
    """
    found: list[Candidate] = []
    for phase in model.phases:
        has_cp = has_heat_capacity(datasets, phase)
        curved = _OF_HEAT_CAPACITY if has_cp else _OF_HEAT_CAPACITY[:unmeasured_cp]
        found += [] if phase.is_pure_so_far else _of_end_members(model, phase, curved)
        found += _of_interactions(phase, has_cp, _is_dilute(datasets, phase))
    return found
