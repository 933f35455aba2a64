"""Carries the covariance of a fit to its invariants and its liquidus, to first order."""

from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.least_squares import Optimum
from iiiv.equilibria.binary.mapping import invariants_within
from iiiv.equilibria.binary.results import Invariant, PhaseDiagram
from iiiv.equilibria.binary.scope import phase_set_of
from iiiv.errors import IiivError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.systems.system import System

_LARGEST_NUDGE = 5.0  # J/mol
_WINDOW = 4.0  # K
_UNMOVED_T, _UNMOVED_X = 1e-5, 1e-8  # for 1 J/mol along an undetermined direction
_KELVIN_STEP = 0.01


@dataclass(frozen=True)
class UncertainInvariant:
    """An invariant with the standard errors of its T in K, and of each phase's x.

    An error is None if a small change removes the invariant, or if it depends on something that the
    data do not determine.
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


def _numbers(point: Invariant) -> Array:
    return np.array([point.T, *(phase.x for phase in point.phases)])


def _changes(system: System, diagram: PhaseDiagram, axes: Array, scales: Array) -> list[Array]:
    """Return for each invariant the size of the change of T, and of each x, along these
    directions.
    """
    changes: list[list[Array]] = [[] for _ in diagram.invariants]
    windows = np.array([(point.T - _WINDOW, point.T + _WINDOW) for point in diagram.invariants])
    apart = np.flatnonzero(windows[1:, 0] > windows[:-1, 1])
    spans = np.column_stack([windows[np.r_[0, apart + 1], 0], windows[np.r_[apart, -1], 1]])
    for axis in axes:
        share = min(1.0, _LARGEST_NUDGE / np.abs(axis / scales).max())
        try:
            moved = invariants_within(
                phase_set_of(system.at_values(system.theta + share * axis)), spans
            )
        except IiivError:  # the errors are then unknown, and are shown so
            moved = []
        for point, change in zip(diagram.invariants, changes, strict=True):
            same = [_numbers(p) - _numbers(point) for p in moved if p.reaction == point.reaction]
            nearest = min(same, key=lambda d: np.abs(d).sum(), default=np.nan * _numbers(point))
            change.append(nearest / share)
    pairs = zip(diagram.invariants, changes, strict=True)
    return [np.linalg.norm(np.reshape(c, (-1, 1 + len(p.phases))), axis=0) for p, c in pairs]


def uncertain_invariants(
    system: System, diagram: PhaseDiagram, optimum: Optimum
) -> list[UncertainInvariant]:
    """Return the invariants with their errors, by solving again after a small step
    along each axis.
    """
    if not diagram.invariants:
        return []
    errors, drifts = (
        _changes(system, diagram, a, optimum.scales) for a in (optimum.factor, optimum.loose)
    )
    result = []
    for point, sigma, drift in zip(diagram.invariants, errors, drifts, strict=True):
        known = np.isfinite(sigma).all()
        sigma_T = float(sigma[0]) if known and drift[0] < _UNMOVED_T else None
        sigma_x = tuple(sigma[1:].tolist()) if known and (drift[1:] < _UNMOVED_X).all() else None
        result.append(UncertainInvariant(point, sigma_T, sigma_x))
    return result


def liquidus_bands(system: System, diagram: PhaseDiagram, optimum: Optimum) -> list[LiquidusBand]:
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
