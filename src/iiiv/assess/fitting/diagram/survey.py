"""Maps the binaries of a model that is being fitted, as far as the model allows."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TypeVar

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting.residuals import Residuals
from iiiv.equilibria.binary.hull import PhaseSet, hull_at
from iiiv.equilibria.binary.mapping import STEP, map_diagram
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.equilibria.binary.scope import HOTTEST, default_span, phase_set_of
from iiiv.errors import IiivError, IiivWarning
from iiiv.files.units import T_STANDARD
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.systems.system import System

_MOST_EDGES = 6
_BEYOND_THE_DATA = 100.0  # K
_ABOVE_MELTING = 1000.0  # K; how far up a solid that returns, or a gap that opens, matters
_FALLBACK_TOP = 3000.0  # K; for a model that breaks down before it has melted
_SHORTER = 1.0, 0.7, 0.45, 0.25  # the shares of a range that are tried, from its cold end
ISOTHERM_STEP = 25.0  # K

Result = TypeVar("Result")


def edges_of(residuals: Residuals) -> list[tuple[str, ...]]:
    """Return each pair of elements; of a large system, only those that have data of their own."""
    pairs: list[tuple[str, ...]] = list(combinations(residuals.system.elements, 2))
    if len(pairs) <= _MOST_EDGES:
        return pairs
    named = [{*group.dataset.components} for group in residuals.ledger.used]
    return [pair for pair in pairs if {*pair} in named][:_MOST_EDGES]


def span_of_data(residuals: Residuals, pair: tuple[str, ...]) -> tuple[float, float]:
    """Return the temperatures that a map must cover to show the measured boundaries."""
    T = [
        at
        for group in residuals.ledger.used
        if group.dataset.about.is_on_the_diagram and group.rows.system.elements == pair
        for at in group.inputs["T"].tolist()
    ]
    if not T:
        return np.inf, 0.0
    low = min(T) - _BEYOND_THE_DATA
    return max(low, min(T_STANDARD, 0.9 * min(T))), min(max(T) + _BEYOND_THE_DATA, HOTTEST)


@dataclass(frozen=True)
class Stretch:
    """The compositions over which one phase is stable alone, at one temperature."""

    phase: BinaryPhase
    low: float
    high: float


class StableStates:
    """The stable states of a binary. `failure` says why any temperatures are missing."""

    def __init__(self, system: System, needed: tuple[float, float] = (np.inf, 0.0)) -> None:
        self.system, self.phase_set, self.failure = system, phase_set_of(system), ""
        unnamed = system.at_values(system.theta)
        unnamed.assessment = None
        try:
            low, top = default_span(unnamed, self.phase_set)
        except IiivError as error:
            low, top, self.failure = T_STANDARD, _FALLBACK_TOP, str(error)
        if system.assessment:  # its own range, unless the fit has moved the liquidus out of it
            low, stated = default_span(system, self.phase_set)
            top = max(stated, min(top, 1.5 * stated))
        self.span = min(low, needed[0]), max(top, needed[1])

    def _as_far_as_possible(self, work: Callable[[float], Result], top: float) -> Result | None:
        low = self.span[0]
        for share in _SHORTER:
            try:
                return work(float(np.round(low + share * (top - low), 6)))
            except IiivError as error:
                self.failure = self.failure or str(error)
        return None

    @cached_property
    def diagram(self) -> PhaseDiagram:
        """The diagram over `span`, or over its colder part; empty if nothing could be mapped."""

        def mapped(top: float) -> PhaseDiagram:
            with warnings.catch_warnings(record=True, action="always") as said:
                diagram = map_diagram(self.system, self.phase_set, (self.span[0], top), STEP)
            self.failure = self.failure or "".join(
                str(w.message) for w in said if w.category is IiivWarning
            )
            return diagram

        found = self._as_far_as_possible(mapped, self.span[1])
        return found or PhaseDiagram(
            self.system.name, self.system.elements, None, self.span, (), (), ()
        )

    @cached_property
    def isotherms(self) -> dict[float, list[Stretch]]:
        """The stable phases in order of x, at evenly spaced temperatures up to far
        above melting.
        """
        failure = self.failure  # a model may well break down up there
        top = min(self.span[1] + _ABOVE_MELTING, HOTTEST)
        found = self._as_far_as_possible(
            lambda top: _isotherms(self.phase_set, self.span[0], top), top
        )
        self.failure = failure
        return found or {}


def _isotherms(phase_set: PhaseSet, low: float, top: float) -> dict[float, list[Stretch]]:
    hull, found = hull_at(phase_set, np.arange(low, top, ISOTHERM_STEP)), {}
    for row, (T, sequence) in enumerate(zip(hull.T.tolist(), hull.sequences, strict=True)):
        phases = [phase_set.phases[i] for i in sequence]
        inner = expit(hull.u[hull.ties(row)]).ravel().tolist()
        ends = [phases[0].x_range[0], *inner, phases[-1].x_range[1]]
        found[T] = [
            Stretch(*stretch) for stretch in zip(phases, ends[::2], ends[1::2], strict=True)
        ]
    return found
