"""The residuals of invariant reactions of a binary, of which only the temperature was measured.

Two of the three phases set a common tangent, and the residual is the height of the third above it.
A table of states says on which branch each phase lies, so they may be listed in any order.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.kinds.observations import Observations, Residual, pressure
from iiiv.assess.fitting.kinds.states import (
    ENERGY_OF_NO_STATE,
    PhaseStates,
    Triple,
    compositions_of,
)
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import distinct
from iiiv.thermo.phases.binary import BinaryPhase, as_binary, both_fractions
from iiiv.thermo.phases.compound import Compound

_STEPS, _STEPS_WITH_SUBLATTICES = 50, 12  # across the range of a phase
_SAME_ISOTHERM = 1  # decimals of a kelvin; temperatures that agree to these share their states


class _Reactions:
    """The reaction of each row among some `phases`. A subclass says how to `find` its states."""

    def __init__(self, phases: Sequence[BinaryPhase]) -> None:
        self.phases = phases
        steps = (_STEPS_WITH_SUBLATTICES if p.has_internal_freedom else _STEPS for p in phases)
        self.states = PhaseStates(list(map(compositions_of, phases, steps)))

    def energies(self, T: Array, P: Array, theta: Array) -> Array:
        """Return G of every state at each T, with shape (temperatures, states)."""
        parts = []
        for phase, span in zip(self.phases, self.states.spans, strict=True):
            x = self.states.x[span]
            each = np.arange(len(T)).repeat(len(x))
            G = phase.gibbs(T[each], np.tile(x, len(T)), P[each], theta[each])
            parts.append(np.nan_to_num(G, nan=ENERGY_OF_NO_STATE).reshape(len(T), -1))
        return np.hstack(parts)

    def find(self, T: Array, P: Array, x: Array, theta: Array) -> list[Triple]:
        """Return the states of the reaction at each T, in an alloy of composition x."""
        raise NotImplementedError

    def located(self, z: Inputs, theta: Array) -> Array:
        """Return the three states of each row, with shape (rows, 3)."""
        T, P = z["T"], np.broadcast_to(pressure(z), z["T"].shape)
        alloy = z.get("x0", 0 * T).round(3)
        questions = np.column_stack([T.round(_SAME_ISOTHERM), P, alloy, theta.real])
        _, first, inverse = np.unique(questions, axis=0, return_index=True, return_inverse=True)
        x = expit(questions[first, 2])
        return np.array(self.find(T[first], P[first], x, theta[first].real))[inverse.ravel()]

    def evaluated(self, z: Inputs, theta: Array) -> tuple[Array, Array]:
        """Return the height of each row's third phase in J/mol, and the potentials under it."""
        T, P = z["T"], np.broadcast_to(pressure(z), z["T"].shape)
        height, mu = np.zeros(len(T), theta.dtype), np.zeros((len(T), 2), theta.dtype)
        states = self.located(z, theta)
        owners, group = np.unique(self.states.owner[states], axis=0, return_inverse=True)
        for number, owner in enumerate(owners):
            k, phases = group.ravel() == number, [self.phases[i] for i in owner]
            x = self.states.x[states[k]]
            height[k], mu[k] = _height_of_third(phases, x, T[k], P[k], theta[k])
        return height, mu

    def names(self, z: Inputs, theta: Array) -> list[str]:
        """Return the phases of each row's reaction, in order of composition."""
        owners = self.states.owner[self.located(z, theta)]
        return [" + ".join(self.phases[i].name for i in owner) for owner in owners]


def _height_of_third(
    phases: Sequence[BinaryPhase], x: Array, T: Array, P: Array, theta: Array
) -> tuple[Array, Array]:
    """Relax three phases from the compositions x, of shape (rows, 3), which rise along a row.

    The outer phases set the tangent; or two compounds, for which it needs no search.
    """
    fixed = [k for k, phase in enumerate(phases) if isinstance(phase, Compound)]
    are_apart = len(fixed) > 1 and x[0, fixed[0]] < x[0, fixed[-1]]
    a, b = (fixed[0], fixed[-1]) if are_apart else (0, 2)
    first, inverse = distinct(T[:, None], P[:, None], x, theta)
    at = T[first], P[first], theta[first].real
    ends = terms.tie_line(phases[a], phases[b], *at, near=x[first][:, [a, b]])[inverse]
    mu = terms.chord(phases[a], phases[b], ends, T, P, theta)
    third = phases[3 - a - b]
    near = both_fractions(x[:, 3 - a - b]) if phases.count(third) > 1 else None
    return third.lowest(T, P, mu, theta, near=near).height, mu


class _Named(_Reactions):
    """The reaction among the three phases that a dataset lists."""

    def __init__(self, listed: Sequence[BinaryPhase]) -> None:
        super().__init__(list(dict.fromkeys(listed)))
        self._listed = [self.phases.index(phase) for phase in listed]

    def find(self, T: Array, P: Array, x: Array, theta: Array) -> list[Triple]:
        return [self.states.reaction_of(G, self._listed) for G in self.energies(T, P, theta)]


class _Nearest(_Reactions):
    """The reaction of an alloy that lies nearest to its measured temperature."""

    def find(self, T: Array, P: Array, x: Array, theta: Array) -> list[Triple]:
        G, warmer = np.split(self.energies(np.r_[T, T + 1], np.r_[P, P], np.r_[theta, theta]), 2)
        return list(map(self.states.reaction_in, G, G - warmer, x))


def three_phases(rows: Observations) -> Residual:
    """Return the residual of a reaction among the three listed phases."""
    reactions = _Named(rows.binary_phases)
    return Residual(
        lambda z, theta: [reactions.evaluated(z, theta)[0]],
        tangent=lambda z, theta: reactions.evaluated(z, theta)[1],
    )


def arrest(rows: Observations) -> Residual:
    """Return the residual of an arrest: the alloy has some three-phase reaction at that T."""
    if not (rows.is_binary and rows.measured):
        raise InputError("an arrest needs an alloy of two elements, and its composition")
    reactions = _Nearest(list(map(as_binary, rows.system.phases(suspend=rows.dataset.suspend))))
    return Residual(
        lambda z, theta: [reactions.evaluated(z, theta)[0]],
        key=("ARREST", rows.system.elements, *rows.inputs),
        choice=reactions.names,
    )
