"""Turns facets of a hull into exact tie lines and tie triangles, many at once.

Each corner is relaxed against the facet's plane, and the plane is then tilted as little as will
take it through the new states. That is Newton's method on the chemical potentials, since the height
of a relaxed state changes with them by minus its composition. Corners that meet become one.
"""

from dataclasses import dataclass

import numpy as np

from iiiv.equilibria.ternary.surfaces import States, Surfaces
from iiiv.thermo.compiled import Array

SAME_STATE = 1e-4  # in x; two relaxed states of one phase that are nearer than this are one
_ON_THE_PLANE = 1e-8  # RT
_STEPS = 12
_LONGEST_TILT = 3.0  # RT
_IN_LINE = 1e-7  # the relative size of the singular value that three states in a line leave


@dataclass(frozen=True)
class Coexistence:
    """Planes mu, of shape (planes, 3), with three `states` for each, one plane after the other.

    A plane `is_exact` if they all touch it.
    """

    mu: Array
    states: States
    is_exact: Array

    @property
    def counts(self) -> Array:
        """A mask of the states that are distinct, with shape (planes, 3)."""
        return _distinct(self.states)


def _distinct(states: States) -> Array:
    """Mark each of three states that repeats none before it."""
    x, phase = states.x.reshape(-1, 3, 3), states.phase.reshape(-1, 3)
    same = np.abs(x[:, :, None] - x[:, None]).max(axis=3) < SAME_STATE
    return np.asarray(~np.tril(same & (phase[:, :, None] == phase[:, None]), -1).any(axis=2))


def coexisting(surfaces: Surfaces, corners: States, mu: Array) -> Coexistence:
    """Solve from facets with the planes mu. `corners` has the three states of each in turn."""
    states, mu = corners[np.arange(len(corners))], mu.copy()
    is_exact, active = np.zeros(len(mu), bool), np.arange(len(mu))
    for _ in range(_STEPS):
        own = (3 * active[:, None] + np.arange(3)).ravel()
        planes = mu[active].repeat(3, axis=0)
        states[own] = now = surfaces.relaxed(states[own], planes)
        counts = _distinct(now)
        heights = now.heights(planes).reshape(-1, 3) * counts
        x = now.x.reshape(-1, 3, 3) * counts[:, :, None]
        # A common height moves the plane without turning it, and so moves no state.
        level = heights.sum(axis=1, keepdims=True) / counts.sum(axis=1, keepdims=True)
        heights = (heights - level) * counts
        tilt = (np.linalg.pinv(x, _IN_LINE) @ heights[:, :, None])[:, :, 0]
        mu[active] += level + tilt / np.maximum(
            np.abs(tilt).max(1, keepdims=True) / _LONGEST_TILT, 1
        )
        is_exact[active] = np.abs(heights).max(axis=1) < _ON_THE_PLANE
        if not (active := active[~is_exact[active]]).size:
            break
    return Coexistence(mu, states, is_exact)
