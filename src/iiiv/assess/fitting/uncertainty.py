"""Carries the covariance of a fit to its invariants and its liquidus, to first order."""

from dataclasses import dataclass

import numpy as np
from scipy.special import logit

from iiiv.assess.fitting import terms
from iiiv.equilibria.binary.mapping import find_invariants, mixture_of
from iiiv.equilibria.binary.results import Invariant, PhaseDiagram
from iiiv.thermo.compiled import Array
from iiiv.thermo.solution import Solution
from iiiv.thermo.system import System

_LARGEST_NUDGE = 5.0  # J/mol
_WINDOW = 4.0  # K


@dataclass(frozen=True)
class UncertainInvariant:
    """Standard errors of T in K and of each phase's x; None if a small change removes it."""

    invariant: Invariant
    sigma_T: float | None
    sigma_x: tuple[float, ...] | None


@dataclass(frozen=True, eq=False)
class LiquidusBand:
    """Along one branch of the liquidus: the standard error of T (K) at each composition."""

    solid: str
    x: Array
    T: Array
    sigma_T: Array


def _numbers(point: Invariant) -> Array:
    return np.array([point.T, *(phase.x for phase in point.phases)])


def uncertain_invariants(
    system: System, diagram: PhaseDiagram, factor: Array, scales: Array
) -> list[UncertainInvariant]:
    """By solving again after a small step along each principal axis of the covariance."""
    if not diagram.invariants:
        return []
    changes: list[list[Array]] = [[] for _ in diagram.invariants]
    span = diagram.invariants[0].T - _WINDOW, diagram.invariants[-1].T + _WINDOW
    for axis in factor:
        share = min(1.0, _LARGEST_NUDGE / np.abs(axis / scales).max())
        moved = find_invariants(mixture_of(system.at_values(system.theta + share * axis)), span)
        for point, change in zip(diagram.invariants, changes, strict=True):
            same = [_numbers(p) - _numbers(point) for p in moved if p.reaction == point.reaction]
            nearest = min(same, key=lambda d: np.abs(d).sum(), default=np.nan * _numbers(point))
            change.append(nearest / share)
    result = []
    for point, change in zip(diagram.invariants, changes, strict=True):
        sigma = np.linalg.norm(np.reshape(change, (-1, 1 + len(point.phases))), axis=0).tolist()
        known = np.isfinite(sigma).all()
        result.append(
            UncertainInvariant(point, *((sigma[0], tuple(sigma[1:])) if known else (None, None)))
        )
    return result


def liquidus_bands(system: System, diagram: PhaseDiagram, factor: Array) -> list[LiquidusBand]:
    """From the solid's driving force D: a change of parameters moves T by -dD / (dD/dT)."""
    bands = []
    for boundary in diagram.boundaries:
        phases = [system.phase(name) for name in boundary.phases]
        side = int(phases[1].is_liquid)
        liquid, solid = phases[side], phases[1 - side]
        x, rest = boundary.x[:, side], boundary.one_minus_x[:, side]
        inside = (x > 0) & (rest > 1e-15)
        if not (
            liquid.is_liquid and solid.is_solid and isinstance(liquid, Solution) and inside.any()
        ):
            continue
        x, T = x[inside], boundary.T[inside]
        theta = np.array(system.theta) + 1e-30j * np.vstack(
            [0 * np.array(system.theta)] * 2 + [factor]
        )
        all_T = np.concatenate([T, T + 0.01, np.tile(T, len(factor))])
        theta = theta.repeat(len(T), axis=0)
        mu = terms.potentials(liquid, all_T, np.tile(logit(x), 2 + len(factor)), theta)
        D = terms.driving_force(solid, all_T, mu, theta).reshape(-1, len(T))
        sigma = np.linalg.norm(D[2:].imag / 1e-30, axis=0) / np.abs((D[1] - D[0]).real / 0.01)
        bands.append(LiquidusBand(solid.name, x, T, sigma))
    return bands
