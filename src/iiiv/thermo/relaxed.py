"""The tangents to a phase with internal freedom, along isotherms of a binary.

Nodes are relaxed states at known slopes m. They are added until neighbours lie close in x; two that
stay apart under a common tangent are the sides of a miscibility gap. A tangent of any other slope
then starts from the nodes beside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression

from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.constitution import Constitution
from iiiv.thermo.phase import ABSENT, FAR

_LEVELS = np.linspace(0, 1, 21)
_WIDEST_CELL = 0.04  # in x
_NARROWEST_GAP = 1e-3  # in x


@dataclass
class States:
    """Points of a phase, each at its own row (temperature). g is G/RT per mole of atoms."""

    row: Array
    m: Array
    y: Array
    g: Array
    A: Array  # the mole fractions of the two elements
    B: Array

    @property
    def omega(self) -> Array:
        return self.g - self.m * self.B

    def __getitem__(self, index: Any) -> "States":
        return States(*(column[index] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.row)


def join(parts: Sequence[States]) -> States:
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return States(*(np.concatenate(column) for column in columns))


class Relaxed:
    """Relaxed states along each isotherm, and the miscibility gaps between them."""

    def __init__(self, model: Constitution, c: Array, samples: Array, ordered: list[Array]) -> None:
        """c has the model's coefficients for each row."""
        self._model, self._c, self._samples, self._ordered_starts = model, c, samples, ordered
        nodes, left, right = self._stable_gaps(self._fill(self._seed()))
        self._gap_m = np.full((len(c), np.bincount(left.row, minlength=1).max() + 2), np.inf)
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
        y = self._model.minimise(self._c[row], np.column_stack([0 * m, m]), y)
        return self._states(row, m, y)

    def _states(self, row: Array, m: Array, y: Array) -> States:
        g, x = self._model.state(self._c[row], y)
        return States(row, m, y, g, x[:, 0], x[:, 1])

    def _best(self, row: Array, m: Array, starts: Sequence[Array]) -> States:
        n = len(starts)
        relaxed = self._relax(np.tile(row, n), np.tile(m, n), np.concatenate(starts))
        return relaxed[relaxed.omega.reshape(n, -1).argmin(axis=0) * len(row) + np.arange(len(row))]

    def _seed(self) -> States:
        """States at the corners of the hull of the samples, and at both far ends."""
        y, seeds = self._samples, []
        for row in range(len(self._c)):
            rows = np.full(len(y), row)
            at = self._states(rows, 0.0 * rows, y)
            at = at[np.isfinite(at.g)]
            if not len(at):
                raise InputError(f"The Gibbs energy of {self._model.name} is not finite.")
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
        return [np.tile(y, (count, 1)) for y in self._ordered_starts]

    def _fill(self, nodes: States) -> States:
        """Add states until no cell is wide, then close in on the steepest cell of each isotherm."""
        for sweep in range(12):
            left, right = _cells(nodes)
            width, rise = right.B - left.B, right.m - left.m
            steepness = np.where(rise > 1e-6, width / np.maximum(rise, 1e-6), 0)
            steepest = np.zeros(len(self._c))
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
                row, m[has].clip(low, high), starts if self._ordered_starts else starts[:1]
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
