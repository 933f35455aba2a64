"""Phases with internal freedom: several mixing sublattices, associates, ions or ordering."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad.core.calculate import _sample_phase_constitution
from pycalphad.core.utils import endmember_matrix, point_sample
from scipy.optimize import isotonic_regression
from scipy.special import expit

from iiiv.errors import InputError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.constitution import FLOOR, Constitution, States, join
from iiiv.thermo.phase import ABSENT, FAR, Phase

_SAMPLES_PER_EDGE = 20
_MAX_SAMPLES = 3000
_LEVELS = np.linspace(0, 1, 21)
_WIDEST_CELL = 0.04  # in x
_NARROWEST_GAP = 1e-3  # in x
_STEP, _REACH = 0.25, (0, 1, 4)  # K; and steps on either side, for each order of derivative


class SublatticePhase(Phase):
    """Starts from pycalphad's sample of site fractions, and relaxes them at each slope."""

    def __init__(self, model: Model, elements: tuple[str, ...], free: Sequence[Any]) -> None:
        super().__init__(model, elements, free)
        hints = model._dbe.phases[self.name].model_hints
        self.orders = hints.get("ordered_phase") == self.name and not hints.get("never_disorder")

    @cached_property
    def constitution(self) -> Constitution:
        return Constitution(self.model, self.elements, self.free)

    @cached_property
    def _corners(self) -> Array:
        return np.array(endmember_matrix([len(site) for site in self.model.constituents]))

    @cached_property
    def samples(self) -> Array:
        y = _sample_phase_constitution(self.model, point_sample, True, _SAMPLES_PER_EDGE, {})
        y = np.unique(y[np.isfinite(y).all(axis=1)].round(12), axis=0)
        if len(y) > _MAX_SAMPLES:
            corner = ((y < 1e-6) | (y > 1 - 1e-6)).all(axis=1)
            y = np.vstack([y[corner], y[:: len(y) // _MAX_SAMPLES + 1]])
        y = self.constitution.feasible(np.log(np.maximum(y, FLOOR)))
        return y[y @ self.constitution.atoms > 1e-6]

    @cached_property
    def ordered_starts(self) -> Array:
        """One nearly perfect copy of each distinct ordered end member."""
        y = self._corners[self._corners @ self.constitution.atoms > 1e-6] + 0.01
        y = self.constitution.feasible(np.log(y))
        rows, theta = np.zeros(len(y), int), np.zeros(len(self.free))
        at = self.constitution.evaluate(
            np.array([1e3]), np.array([BAR]), theta, rows, 0.0 * rows, y
        )
        _, distinct = np.unique(np.column_stack([at.B, at.g]).round(7), axis=0, return_index=True)
        mixed = distinct[(at.B[distinct] > 0.05) & (at.B[distinct] < 0.95)]
        return y[mixed[np.argsort(at.g[mixed])][:6]]

    @cached_property
    def x_range(self) -> tuple[float, float]:
        ends = self.at(np.array([1e3]), BAR, np.zeros(len(self.free)))
        u = ends.tangents(np.zeros(2, int), np.array([-FAR, FAR]))
        present = u[1][:, u[0][0] < ABSENT]
        return round(float(expit(present[0, 0])), 9), round(float(expit(present[1, -1])), 9)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> "_Relaxed":
        return _Relaxed(self, T, np.broadcast_to(P, T.shape), np.asarray(theta))

    def gibbs(
        self, T: Array, x: ArrayLike, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        """G in J per mole of atoms at internal equilibrium, or a derivative by differences."""
        offsets = _STEP * np.arange(-_REACH[dT], _REACH[dT] + 1)
        around = (T + offsets[:, None]).ravel()
        x = np.tile(np.broadcast_to(x, T.shape), len(offsets))
        isotherms, rows = self.at(around, P, theta), np.arange(len(around))
        low, high = np.full(len(rows), -FAR), np.full(len(rows), FAR)
        for _ in range(48):  # G(x) is the greatest omega + m x
            m = (low + high) / 2
            omega, u = isotherms.tangents(rows, m)
            below = expit(u[rows, omega.argmin(axis=1)]) < x
            low, high = np.where(below, m, low), np.where(below, high, m)
        G: Array = ((omega.min(axis=1) + m * x) * R * around).reshape(len(offsets), -1)
        if dT < 2:
            return np.asarray((G[2] - G[0]) / (2 * _STEP) if dT else G[0])
        # The tiny step at a range boundary would swamp a second difference. It spoils at most one
        # of these three, which share no point.
        return np.asarray(np.median(np.diff(G, 2, axis=0)[::3], axis=0) / _STEP**2)


class _Relaxed:
    """Relaxed states along each isotherm, and the miscibility gaps between them."""

    def __init__(self, phase: SublatticePhase, T: Array, P: Array, theta: Array) -> None:
        self._phase, self._conditions = phase, (T, P, theta)
        nodes, left, right = self._stable_gaps(self._fill(self._seed()))
        self._gap_m = np.full((len(T), np.bincount(left.row, minlength=1).max() + 2), np.inf)
        self._gap_m[:, 0] = -np.inf
        rank = 1 + np.arange(len(left)) - np.searchsorted(left.row, left.row)
        self._gap_m[left.row, rank] = left.m
        middle = np.where(self._gap_m < 0, -1.0, 2.0)
        middle[left.row, rank] = (left.B + right.B) / 2
        beyond = nodes.m[:, None] - self._gap_m[nodes.row]
        # A node on the wrong side of a gap is metastable, and would mislead as a start.
        unfit = (np.abs(beyond) < 1e-5) | ((beyond > 0) != (nodes.B[:, None] > middle[nodes.row]))
        left.m, right.m = left.m - 1e-6, right.m + 1e-6
        self._nodes = _sorted(join([nodes[~unfit.any(axis=1)], left, right]))

    def _stable_gaps(self, nodes: States) -> tuple[States, States, States]:
        """The nodes, with any that the search adds, and the two sides of each gap."""
        for _ in range(3):
            left, right = self._gaps(nodes)
            if not len(left):
                break
            # A gap between two metastable states is no gap, and what is lower may have its own.
            starts = [*_neighbours(nodes, left.row, left.m), *self._ordered(len(left))]
            starts += [left.y + share * (right.y - left.y) for share in (0.07, 0.5, 0.93)]
            lowest = self._best(left.row, left.m, starts)
            stable = lowest.omega > left.omega - 1e-9
            between = ~stable & (lowest.B > left.B + 1e-3) & (lowest.B < right.B - 1e-3)
            left, right = left[stable], right[stable]
            if not between.any():
                break
            nodes = self._fill(_sorted(join([nodes, lowest[between]])))
        return nodes, left, right

    def _relax(self, row: Array, m: Array, y: Array) -> States:
        return self._phase.constitution.minimise(*self._conditions, row, m, y)

    def _best(self, row: Array, m: Array, starts: Sequence[Array]) -> States:
        n = len(starts)
        relaxed = self._relax(np.tile(row, n), np.tile(m, n), np.concatenate(starts))
        return relaxed[relaxed.omega.reshape(n, -1).argmin(axis=0) * len(row) + np.arange(len(row))]

    def _seed(self) -> States:
        """States at the corners of the hull of the samples, and at both far ends."""
        y, seeds = self._phase.samples, []
        for row in range(len(self._conditions[0])):
            rows = np.full(len(y), row)
            at = self._phase.constitution.evaluate(*self._conditions, rows, 0.0 * rows, y)
            at = at[np.isfinite(at.g)]
            if not len(at):
                raise InputError(f"The Gibbs energy of {self._phase.name} is not finite.")
            x = at.B.round(5)
            order = np.lexsort((at.g, x))
            lowest = order[np.r_[True, np.diff(x[order]) > 0]]
            x, g = x[lowest], at.g[lowest]
            m = np.r_[-FAR, _corner_slopes(x, g), FAR]
            seeds.append(at[lowest[(g - m[:, None] * x).argmin(axis=1)]])
            seeds[-1].m = m
        start = join(seeds)
        return self._best(start.row, start.m, [start.y, *self._ordered(len(start))])

    def _ordered(self, count: int) -> list[Array]:
        starts = list(self._phase.ordered_starts) if self._phase.orders else []
        return [np.tile(y, (count, 1)) for y in starts]

    def _fill(self, nodes: States) -> States:
        """Add states until no cell is wide, then close in on the steepest cell of each isotherm."""
        for sweep in range(12):
            left, right = _cells(nodes)
            width, rise = right.B - left.B, right.m - left.m
            steepness = np.where(rise > 1e-6, width / np.maximum(rise, 1e-6), 0)
            steepest = np.zeros(len(self._conditions[0]))
            np.maximum.at(steepest, left.row, steepness)
            suspect = (steepness == steepest[left.row]) & (steepness > 1)  # ideal mixing has 1/4
            wide = (width > _WIDEST_CELL) & (rise > 1e-6) & (sweep < 6)
            split = wide | (suspect & (width > _NARROWEST_GAP))
            if not split.any():
                break
            left, right = left[split], right[split]
            m = _chord(left, right).clip(left.m + 1e-7, right.m - 1e-7)
            nodes = _sorted(join([nodes, self._best(left.row, m, [left.y, right.y])]))
        return nodes

    def _gaps(self, nodes: States) -> tuple[States, States]:
        """Relax both ends of every cell towards a common tangent. In a gap they stay apart."""
        left, right = _cells(nodes)
        found = [(left[:0], right[:0])]
        for _ in range(12):
            apart = right.B - left.B > _NARROWEST_GAP
            left, right = left[apart], right[apart]
            if not len(left):
                break
            m = _chord(left, right)
            left, right = self._relax(left.row, m, left.y), self._relax(right.row, m, right.y)
            met = (np.abs(left.omega - right.omega) < 1e-11) & (right.B - left.B > _NARROWEST_GAP)
            found.append((left[met], right[met]))
            left, right = left[~met], right[~met]
        left, right = (join(side) for side in zip(*found, strict=True))
        order = np.lexsort((left.m, left.row))
        order = order[np.diff(_key(left.row, left.m)[order], prepend=-np.inf) > 1e-5]
        return left[order], right[order]

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        omega = np.full((len(m), self._gap_m.shape[1] - 1), ABSENT)
        u = np.zeros_like(omega)
        for branch in range(omega.shape[1]):
            has = self._gap_m[rows, branch] < np.inf
            if not has.any():
                continue
            row = rows[has]
            low, high = self._gap_m[row, branch], self._gap_m[row, branch + 1]
            starts = _neighbours(self._nodes, row, m[has].clip(low + 2e-6, high - 2e-6))
            at = self._best(
                row, m[has].clip(low, high), starts if self._phase.orders else starts[:1]
            )
            omega[has, branch] = at.g - m[has] * at.B
            with np.errstate(divide="ignore"):
                u[has, branch] = np.log(at.B) - np.log(at.A)
        return omega, u


def _corner_slopes(x: Array, g: Array) -> Array:
    """Slopes that touch the lower hull at single corners: evenly spread, and beside wide edges."""
    if len(x) < 2:
        return np.empty(0)
    hull = isotonic_regression(np.diff(g) / np.diff(x), weights=np.diff(x))
    corners, edges = x[hull.blocks], hull.x[hull.blocks[:-1]]
    edges = np.r_[edges[0] - 2, edges, edges[-1] + 2]
    (wide,) = np.nonzero(np.diff(corners) > _WIDEST_CELL / 2)
    spread = np.searchsorted(corners, x[0] + _LEVELS[1:-1] * (x[-1] - x[0]))
    chosen = np.r_[spread, wide, wide + 1]
    return np.unique(((edges[chosen] + edges[chosen + 1]) / 2).clip(1 - FAR, FAR - 1))


def _key(row: Array, m: Array) -> Array:
    return row * (4 * FAR) + m


def _sorted(nodes: States) -> States:
    return nodes[np.lexsort((nodes.m, nodes.row))]


def _cells(nodes: States) -> tuple[States, States]:
    (k,) = np.nonzero(nodes.row[1:] == nodes.row[:-1])
    return nodes[k], nodes[k + 1]


def _chord(left: States, right: States) -> Array:
    return (right.g - left.g) / (right.B - left.B)


def _neighbours(nodes: States, row: Array, m: Array) -> list[Array]:
    """The site fractions of the nodes on either side of each slope, the nearer one first."""
    m = m.clip(1e-3 - FAR, FAR - 1e-3)
    after = np.searchsorted(_key(nodes.row, nodes.m), _key(row, m))
    nearer = nodes.m[after] - m < m - nodes.m[after - 1]
    return [nodes.y[after - 1 + nearer], nodes.y[after - nearer]]
