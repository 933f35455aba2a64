"""Carries the covariance of a fit to its invariants and its liquidus, to first order."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting.least_squares import Optimum
from iiiv.equilibria.binary.results import Invariant, PhaseDiagram, PhasePoint
from iiiv.errors import IiivError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.systems.system import System

_LOGIT_STEP, _SPACING = 1e-5, 0.02  # in the logit of x; the second for higher derivatives
_TRACE = 1e-200  # the least mole fraction
_UNMOVED_T, _UNMOVED_X = 1e-5, 1e-8  # for 1 J/mol along an undetermined direction
_KELVIN_STEP = 0.01


@dataclass(frozen=True)
class UncertainInvariant:
    """An invariant with the standard errors of its T in K, and of each phase's x.

    An error is None if it depends on something that the data do not determine.
    """

    invariant: Invariant
    sigma_T: float | None
    sigma_x: tuple[float, ...] | None


@dataclass(frozen=True, eq=False)
class LiquidusBand:
    """One branch of the liquidus, with the standard error of T in K at each x, or NaN."""

    solid: str
    x: Array
    T: Array
    sigma_T: Array


class _State:
    """One phase of an invariant, and how it responds to each of some changes `axes` of the terms.

    Its slope is dG/dx, and u is the logit of x. Each array of changes starts with that for 1 K.
    """

    def __init__(self, system: System, point: PhasePoint, T: float, axes: Array) -> None:
        self.x, self._phase = point.x, system.binary_phase(point.name)
        self._u = np.log(max(point.x, _TRACE) / max(point.one_minus_x, _TRACE))
        self._theta = nudged(system.theta, np.vstack([np.zeros((2, axes.shape[1])), axes]))
        self._T = T + _KELVIN_STEP * (np.arange(len(self._theta)) == 1)
        self.dG = self._changes(self._phase.gibbs(self._T, point.x, BAR, self._theta))
        self.is_fixed = isinstance(self._phase, Compound)

    @staticmethod
    def _changes(values: Array) -> Array:
        return np.r_[(values[1] - values[0]).real / _KELVIN_STEP, derivative(values[2:])]

    def _slopes(self, shift: float) -> Array:
        x = np.tile(expit((self._u + shift) * np.array([-1, 1])), (len(self._T), 1))
        return np.asarray(np.diff(self._phase.potentials(self._T, BAR, x, self._theta))[:, 0])

    def bending(self) -> tuple[Array, float]:
        """Return the changes of its slope at fixed x, and the rise of that slope with x."""
        here, beside = self._slopes(0), self._slopes(_LOGIT_STEP)
        dx = _LOGIT_STEP * expit(self._u) * expit(-self._u)
        return self._changes(here), float((beside - here)[0].real / dx)

    def at_its_critical_point(self) -> Array:
        """Return the changes of T and x that keep the first two derivatives of its slope zero."""
        a, b, c, d, e = (self._slopes(k * _SPACING) for k in range(-2, 3))
        first, second = self._changes(d - b) / 2, self._changes(d - 2 * c + b)
        third = (e - 2 * d + 2 * b - a)[0].real / 2
        dT = -first[1:] / first[0]
        du = -(second[1:] + second[0] * dT) / third * _SPACING
        return np.array([dT, du * self.x * (1 - self.x)])


def _changes(system: System, point: Invariant, axes: Array) -> Array:
    """Return the change of T, and of each phase's x, along each axis: (1 + phases, axes)."""
    states = [_State(system, phase, point.T, axes) for phase in point.phases]
    if len(states) == 1:
        return states[0].at_its_critical_point()

    # 1. T moves so that the reaction still changes G by nothing. The moles follow the lever rule.
    x, dG = np.array([state.x for state in states]), np.array([state.dG for state in states])
    moles = np.roll(x, -1) - np.roll(x, 1) if len(x) == 3 else np.array([1.0, -1.0])
    dT = -(moles @ dG[:, 1:]) / (moles @ dG[:, 0])

    def in_all(changes: Array) -> Array:
        return np.asarray(changes[1:] + changes[0] * dT)

    # 2. Each x moves so that its phase keeps the slope of the common tangent.
    bending = [None if state.is_fixed else state.bending() for state in states]
    if len(x) == 3:
        tilt = in_all(dG[2] - dG[0]) / (x[2] - x[0])
        dx = [(tilt - in_all(own[0])) / own[1] if own else 0 * dT for own in bending]
    elif bending[0] and bending[1]:
        dx = 2 * [-in_all(bending[0][0] - bending[1][0]) / (bending[0][1] - bending[1][1])]
    else:
        dx = 2 * [0 * dT]
    return np.array([dT, *dx])


def uncertain_invariants(
    diagram: PhaseDiagram, system: System, optimum: Optimum
) -> list[UncertainInvariant]:
    """Return the invariants with their errors."""
    result, axes = [], np.vstack([optimum.factor, optimum.loose])
    for point in diagram.invariants:
        try:
            with np.errstate(all="ignore"):
                changes = np.split(_changes(system, point, axes), [len(optimum.factor)], axis=1)
        except IiivError:
            result.append(UncertainInvariant(point, None, None))
            continue
        sigma, drift = (np.linalg.norm(part, axis=1) for part in changes)
        is_known = np.isfinite(sigma) & (
            drift < np.r_[_UNMOVED_T, [_UNMOVED_X] * len(point.phases)]
        )
        sigma_x = tuple(sigma[1:].tolist()) if is_known[1:].all() else None
        result.append(UncertainInvariant(point, float(sigma[0]) if is_known[0] else None, sigma_x))
    return result


def liquidus_bands(diagram: PhaseDiagram, system: System, optimum: Optimum) -> list[LiquidusBand]:
    """Return the error along each branch of the liquidus.

    With D the solid's driving force, a change of the parameters moves T by -dD / (dD/dT).
    """
    bands, determined = [], len(optimum.factor)
    axes = np.vstack([np.zeros((2, len(system.theta))), optimum.factor, optimum.loose])
    for boundary in diagram.boundaries:
        phases = [system.phase(name) for name in boundary.phases]
        side = int(phases[1].is_liquid)
        liquid, solid = phases[side], phases[1 - side]
        x = np.column_stack([boundary.one_minus_x[:, side], boundary.x[:, side]])
        inside = (x[:, 1] > 0) & (x[:, 0] > 1e-15)
        if not (liquid.is_liquid and solid.is_solid and inside.any()):
            continue
        x, T = x[inside], boundary.T[inside]
        theta = nudged(system.theta, axes).repeat(len(T), axis=0)
        all_T = np.concatenate([T, T + _KELVIN_STEP, np.tile(T, len(axes) - 2)])
        mu = liquid.potentials(all_T, BAR, np.tile(x, (len(axes), 1)), theta)
        D = solid.lowest(all_T, BAR, mu, theta).height.reshape(-1, len(T))
        shifts = derivative(D[2:]) / ((D[1] - D[0]).real / _KELVIN_STEP)
        sigma, drift = (np.linalg.norm(part, axis=0) for part in np.split(shifts, [determined]))
        bands.append(
            LiquidusBand(solid.name, x[:, 1], T, np.where(drift < _UNMOVED_T, sigma, np.nan))
        )
    return bands
