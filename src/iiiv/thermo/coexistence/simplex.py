"""The simplex method, for the lowest plane under an alloy that rests on given states.

The plane rests on as many states as there are elements. A state that lies below it comes in, in
exchange for the one that the lever rule uses up first. Energies are in units of RT.
"""

from dataclasses import dataclass

import numpy as np

from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import EMPTY, Coexistence, Rows, States
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import rank_in_row
from iiiv.thermo.sites.survey import interpolation

_UNREAL = (
    300.0  # RT; how far above all samples the pure elements lie on which the first plane rests
)
_LOWER_SAMPLE, _LOWER_STATE = 2e-4, 1e-9  # RT; how far below the plane one must lie to come in
_LEAST_PIVOT = 1e-7  # a smaller share of a state in the new one is taken for rounding
_ROWS_AT_ONCE = 100  # so that the heights of all samples stay in the processor's cache
_EXCHANGES_FOR_EACH_ELEMENT = 15


def shares(corners: Array, x: Array) -> Array:
    """Return the share of each of the compositions `corners` that makes up x, for each row."""
    return np.linalg.solve(corners.transpose(0, 2, 1), x[:, :, None])[:, :, 0]


def used_up_first(corners: Array, alloy: Array, new: Array) -> Array:
    """Return the corner that runs out first as more and more of an alloy takes a new state."""
    have, need = shares(corners, alloy), shares(corners, new)
    room = np.where(need > _LEAST_PIVOT, (have.clip(0) + 1e-18) / need.clip(_LEAST_PIVOT), np.inf)
    return np.asarray(room.argmin(axis=1))


def _planes(corners: Array, g: Array) -> Array:
    return np.linalg.solve(corners, g[:, :, None])[:, :, 0]


def _deepest(planes: Array, table: Array) -> Array:
    """Return the column of a survey's table that lies lowest against each plane."""
    blocks = range(0, len(planes), _ROWS_AT_ONCE)
    return np.concatenate([(planes[k : k + _ROWS_AT_ONCE] @ table).argmin(axis=1) for k in blocks])


def _lowest_samples(weights: Array, table: Array, x: Array, alloy: Array) -> tuple[Array, Array]:
    """Return the samples under each alloy, with EMPTY for an unreal element, and their g.

    `weights` and `table` are those of a survey, and x has the compositions of its samples.
    """
    (rows, elements), g = alloy.shape, table[: weights.shape[1]]
    corners, sample = np.tile(np.eye(elements), (rows, 1, 1)), np.full(alloy.shape, EMPTY)
    levels = _UNREAL + np.outer((weights @ g.min(axis=1)).clip(0), np.ones(elements))
    active = np.arange(rows)
    for _ in range(_EXCHANGES_FOR_EACH_ELEMENT * elements):
        mu, own = _planes(corners[active], levels[active]), weights[active]
        new = _deepest(np.hstack([own, -mu], dtype=np.float32), table)
        level = (own * g[:, new].T).sum(axis=1)
        is_lower = level - (mu * x[new]).sum(axis=1) < -_LOWER_SAMPLE
        active, new, level = active[is_lower], new[is_lower], level[is_lower]
        if not len(active):
            break
        leaving = active, used_up_first(corners[active], alloy[active], x[new])
        corners[leaving], levels[leaving], sample[leaving] = x[new], level, new
    return sample, levels


@dataclass
class Simplex(Rows):
    """The `corners` on which the plane under each `alloy` rests at T. An empty one is unreal."""

    T: Array
    alloy: Array
    corners: States

    @classmethod
    def of_samples(cls, rivals: Rivals, T: Array, alloy: Array) -> "Simplex":
        """Return the lowest plane on the samples of the phases."""
        nodes, weights = interpolation(T)
        surveys = [phase.survey for phase in rivals.phases]
        table = np.hstack([survey.table(nodes, rivals.P, rivals.theta) for survey in surveys])
        x = np.vstack([survey.x for survey in surveys])
        sample, levels = _lowest_samples(weights, table, x, alloy)
        corners, is_unreal = rivals.sampled(T, sample), sample == EMPTY
        corners.g[is_unreal] = levels[is_unreal]
        corners.x[is_unreal] = np.eye(alloy.shape[1])[np.nonzero(is_unreal)[1]]
        return cls(T, alloy, corners)

    @property
    def mu(self) -> Array:
        """The chemical potentials of each plane."""
        return _planes(self.corners.x, self.corners.g)

    def guess(self) -> Coexistence:
        """Return the corners and their shares, with any unreal one as an empty place."""
        return Coexistence.guess(self.T, self.mu, self.corners, shares(self.corners.x, self.alloy))

    def offer(self, row: Array, states: States) -> Array:
        """Take in those states that lie below the plane of their row. `row` is sorted.

        Returns a mask of the rows that changed.
        """
        has_changed = np.zeros(len(self), bool)
        for _ in range(self.alloy.shape[1] * _EXCHANGES_FOR_EACH_ELEMENT):
            heights = states.heights(self.mu[row])
            order = np.lexsort((heights, row))
            lowest = order[(rank_in_row(row) == 0) & (heights[order] < -_LOWER_STATE)]
            if not len(lowest):
                break
            own = row[lowest]
            leaving = used_up_first(self.corners.x[own], self.alloy[own], states.x[lowest])
            self.corners[own, leaving], has_changed[own] = states[lowest], True
        return has_changed
