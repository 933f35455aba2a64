"""A table of the energies of a phase's samples, which says where to look for its minima.

The energies are evaluated at fixed temperatures, the nodes, and interpolated between those. So the
heights of all samples above many planes are one product of matrices:

    heights = [weights of the nodes, -mu] @ [g at the nodes; x]

They only choose where searches start, so single precision is enough. Energies and potentials are in
units of RT.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LastResult
from iiiv.thermo.sites.samples import Samples

# The ratio of one node's T to the last. It leaves an error of Cp/R (ratio - 1)^2 / 8, or 0.004 RT.
_NODE_RATIO = 1.1
_POINTS_AT_ONCE = 500  # so that their heights stay in the processor's cache
_UNDEFINED = 1e6  # RT; stands for an energy that is not finite
# A minimum lies less far below the lowest sample than this many RT and J/mol together. In published
# ternaries it has reached 0.5 kJ/mol where the lattice of samples is fine, and else 4.3 kJ/mol.
_BELOW_A_FINE_LATTICE, _BELOW_A_COARSE_ONE = (0.1, 1500.0), (0.5, 8000.0)

# From temperatures, a pressure, y and theta: G/RT of shape (temperatures, samples), and x.
Energies = Callable[[Array, float, Array, Array], tuple[Array, Array]]


def interpolation(T: Array) -> tuple[tuple[float, ...], Array]:
    """Return the nodes around some T in K, and their weights with shape (points, nodes)."""
    return _interpolation(np.asarray(T, float).tobytes())


@lru_cache(1)  # one phase after another asks about the same temperatures
def _interpolation(temperatures: bytes) -> tuple[tuple[float, ...], Array]:
    T = np.frombuffer(temperatures)
    below = np.log(T.clip(1)) // np.log(_NODE_RATIO)
    powers = np.union1d(below, below + 1)
    nodes, lower = _NODE_RATIO**powers, np.searchsorted(powers, below)
    # It is G that is nearly linear in T, and not G/RT.
    colder, hotter, points = nodes[lower], nodes[lower + 1], np.arange(len(T))
    share, weights = (T - colder) / (hotter - colder), np.zeros((len(T), len(nodes)), np.float32)
    weights[points, lower] = (1 - share) * colder / T
    weights[points, lower + 1] = share * hotter / T
    return tuple(nodes.tolist()), weights


class Survey:
    """The `samples` of one phase, with their energies for the latest values of theta."""

    def __init__(self, samples: Samples, energies: Energies) -> None:
        self.samples, self._energies = samples, energies
        self._deepest = _BELOW_A_FINE_LATTICE if samples.is_fine else _BELOW_A_COARSE_ONE
        self._tables = LastResult[dict[float, Array]]()
        self.x = np.empty(0)  # of each sample, once there is a `table`

    def table(self, nodes: Sequence[float], P: float, theta: Array) -> Array:
        """Return a column for each sample: its G/RT at each of the nodes, and then its x."""
        known = self._tables.get(dict, P, theta)
        if new := [node for node in nodes if node not in known]:
            g, self.x = self._energies(np.array(new), P, self.samples.y, theta)
            g = np.where(np.isfinite(g), g, _UNDEFINED).astype(np.float32)
            known.update(zip(new, g, strict=True))
        return np.array([*(known[node] for node in nodes), *self.x.T], np.float32)

    def energies(self, T: Array, P: float, theta: Array) -> Array:
        """Return about G/RT of every sample at each T in K, with shape (points, samples)."""
        nodes, weights = interpolation(T)
        return np.asarray(weights @ self.table(nodes, P, theta)[: len(nodes)])

    def _heights(
        self, T: Array, P: ArrayLike, mu: Array, theta: Array
    ) -> Iterator[tuple[Array, Array]]:
        """Yield some points at a time, with the height of every sample above their planes."""
        pressures = np.full(len(T), P)
        for pressure in set(pressures.tolist()):
            (same,) = np.nonzero(pressures == pressure)
            for first in range(0, len(same), _POINTS_AT_ONCE):
                rows = same[first : first + _POINTS_AT_ONCE]
                nodes, weights = interpolation(T[rows])
                planes = np.concatenate([weights, -mu[rows]], axis=1, dtype=np.float32)
                yield rows, planes @ self.table(nodes, pressure, theta)

    def least_height(self, T: Array, P: float, mu: Array, theta: Array) -> Array:
        """Return about how far the lowest sample lies above each plane mu."""
        return np.concatenate([own.min(axis=1) for _, own in self._heights(T, P, mu, theta)])

    def starts(
        self, T: Array, P: ArrayLike, mu: Array, theta: Array, tries: int, ceiling: float
    ) -> tuple[Array, Array]:
        """Return the point and y of each start of a descent against the planes mu.

        `tries` is as in `Samples.promising`. A start that cannot end below `ceiling` is left out.
        """
        points, samples = [np.empty(0, int)], [np.empty(0, int)]
        in_RT, in_joules = self._deepest
        for rows, heights in self._heights(T, P, mu, theta):
            highest = ceiling + in_RT + in_joules / (R * T[rows])
            if not (is_near := ~(heights.min(axis=1) > highest)).all():
                rows, heights, highest = rows[is_near], heights[is_near], highest[is_near]
            if len(rows):
                point, sample = self.samples.promising(heights, tries)
                could_end_below = ~(heights[point, sample] > highest[point])
                points.append(rows[point[could_end_below]])
                samples.append(sample[could_end_below])
        return np.concatenate(points), self.samples.y[np.concatenate(samples)]
