"""The tangents to a phase with internal freedom, along isotherms of a binary.

Nodes are relaxed states at known slopes m. They are added until neighbours lie close in x; two that
stay apart under a common tangent are the sides of a miscibility gap. A tangent of any other slope
then starts from the nodes beside it.

Most of a phase is metastable. Where the chord between two nodes lies clearly above the other
phases, that cell is idle: nothing in it is relaxed, and the chord, a lower bound, stands for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import logit

from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.constitution import Constitution
from iiiv.thermo.phase import ABSENT, FAR, Rival
from iiiv.thermo.seeds import seeds, slope_key

_WIDEST_CELL = 0.04  # in x
_NARROWEST_GAP = 1e-3  # in x
_CLEARLY_ABOVE = 0.04  # RT
_FIRST_SEEDS = 4  # one in so many is relaxed at once; the others only if their cell is not idle


@dataclass
class States:
    """Points of a phase, each at its own row (temperature). g is G/RT per mole of atoms."""

    row: Array
    m: Array
    y: Array
    g: Array
    A: Array  # the mole fractions of the two elements
    B: Array
    rival: Array  # omega of the lowest other phase at this slope, and its x
    rival_x: Array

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

    def __init__(
        self,
        model: Constitution,
        c: Array,
        samples: Array,
        ordered: list[Array],
        rival: Rival | None,
    ) -> None:
        """c has the model's coefficients for each row."""
        self._rival = rival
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
        self._nodes = _sorted(
            join([nodes[~unfit.any(axis=1)], *map(self._rivalled, (left, right))])
        )
        self._idle = _is_idle(self._nodes[:-1], self._nodes[1:])

    def _stable_gaps(self, nodes: States) -> tuple[States, States, States]:
        """The nodes, with any that the search adds, and the two sides of each gap."""
        for _ in range(3):
            left, right = self._gaps(nodes)
            if not len(left):
                break
            # A gap between two metastable states is no gap, and what is lower may have its own.
            starts = [
                *_neighbours(nodes, _cell_of(nodes, left.row, left.m), left.m),
                *self._ordered(len(left)),
            ]
            starts += [left.y + share * (right.y - left.y) for share in (0.07, 0.5, 0.93)]
            lowest = self._best(left.row, left.m, starts)
            stable = lowest.omega > left.omega - 1e-9
            between = ~stable & (lowest.B > left.B + 1e-3) & (lowest.B < right.B - 1e-3)
            left, right = left[stable], right[stable]
            if not between.any():
                break
            nodes = self._fill(self._with(nodes, lowest[between]))
        return nodes, left, right

    def _relax(self, row: Array, m: Array, y: Array) -> States:
        y = self._model.minimise(self._c[row], np.column_stack([0 * m, m]), y)
        return self._states(row, m, y)

    def _states(self, row: Array, m: Array, y: Array) -> States:
        g, x = self._model.state(self._c[row], y)
        return States(row, m, y, g, x[:, 0], x[:, 1], np.full(len(m), ABSENT), 0 * m)

    def _rivalled(self, states: States) -> States:
        if self._rival and len(states):
            states.rival, states.rival_x = self._rival(states.row, states.m)
        return states

    def _with(self, nodes: States, new: States) -> States:
        return _sorted(join([nodes, self._rivalled(new)]))

    def _best(self, row: Array, m: Array, starts: Sequence[Array]) -> States:
        n = len(starts)
        relaxed = self._relax(np.tile(row, n), np.tile(m, n), np.concatenate(starts))
        return relaxed[relaxed.omega.reshape(n, -1).argmin(axis=0) * len(row) + np.arange(len(row))]

    def _sampled(self) -> States:
        """The lowest sample at some slopes, which include both far ends. Not yet relaxed."""
        x = self._model.state(self._c[0], self._samples)[1][:, 1].round(5)
        order = np.argsort(x, kind="stable")
        x, firsts, alike = np.unique(x[order], return_index=True, return_inverse=True)
        y = self._samples[order]
        g = np.array([self._model.state(c, y)[0] for c in self._c])
        g[~np.isfinite(g)] = np.inf
        least = np.minimum.reduceat(g, firsts, axis=1)
        if np.isinf(least).all(axis=1).any():
            raise InputError(f"The Gibbs energy of {self._model.name} is not finite.")
        places = np.where(g == least[:, alike], np.arange(len(y)), len(y))
        lowest = np.minimum.reduceat(places, firsts, axis=1)  # the sample that has each least g
        row, m, column = seeds(x, least)
        return self._states(row, m, y[lowest[row, column]])

    def _seed(self) -> States:
        def relaxed(start: States) -> States:
            return self._best(start.row, start.m, [start.y, *self._ordered(len(start))])

        starts = self._sampled()
        rank = np.arange(len(starts)) - np.searchsorted(starts.row, starts.row)
        first = (
            (np.abs(starts.m) == FAR) | (rank % _FIRST_SEEDS == 1) | np.roll(starts.m == FAR, -1)
        )
        nodes, rest = self._rivalled(relaxed(starts[first])), starts[~first]
        idle = _is_idle(nodes[:-1], nodes[1:])[_cell_of(nodes, rest.row, rest.m)]
        return self._with(nodes, relaxed(rest[~idle]))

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
            nodes = self._with(nodes, self._best(left.row, m, [left.y, right.y]))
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
            both = self._relax(np.tile(left.row, 2), np.tile(m, 2), np.vstack([left.y, right.y]))
            left, right = both[: len(m)], both[len(m) :]
            met = (np.abs(left.omega - right.omega) < 1e-11) & (right.B - left.B > _NARROWEST_GAP)
            found.append((left[met], right[met]))
            left, right = left[~met], right[~met]
        left, right = (join(side) for side in zip(*found, strict=True))
        order = np.lexsort((left.m, left.row))
        order = order[np.diff(slope_key(left.row, left.m)[order], prepend=-np.inf) > 1e-5]
        return left[order], right[order]

    def _cell(self, rows: Array, m: Array, branch: Array | int) -> tuple[Array, Array]:
        """Of a slope on a branch; and that slope, held at the ends of the branch."""
        low, high = self._gap_m[rows, branch], self._gap_m[rows, branch + 1]
        return _cell_of(self._nodes, rows, m.clip(low + 2e-6, high - 2e-6)), m.clip(low, high)

    def touching(self, rows: Array, m: Array, branch: Array | int) -> States:
        cell, slope = self._cell(rows, m, branch)
        starts = _neighbours(self._nodes, cell, slope)
        return self._best(rows, slope, starts if self._ordered_starts else starts[:1])

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        point, branch = np.nonzero(self._gap_m[rows, :-1] < np.inf)
        cell = self._cell(rows[point], m[point], branch)[0]
        g, A, B = np.empty((3, len(point)))
        idle, busy = self._idle[cell], ~self._idle[cell]
        g[idle], A[idle], B[idle] = _under(self._nodes[cell[idle]], self._nodes[cell[idle] + 1])
        if busy.any():
            at = self.touching(rows[point[busy]], m[point[busy]], branch[busy])
            g[busy], A[busy], B[busy] = at.g, at.A, at.B
        omega = np.full((len(m), self._gap_m.shape[1] - 1), ABSENT)
        u = np.zeros_like(omega)
        with np.errstate(divide="ignore"):
            omega[point, branch], u[point, branch] = g - m[point] * B, np.log(B) - np.log(A)
        return omega, u

    def nearest_nodes(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """As `tangents`, but through the nodes on either side: quick, and an upper bound."""
        ends = _cell_of(self._nodes, rows, m)[:, None] + [0, 1]
        B = self._nodes.B[ends]
        return self._nodes.g[ends] - m[:, None] * B, logit(B)


def _sorted(nodes: States) -> States:
    return nodes[np.lexsort((nodes.m, nodes.row))]


def _is_idle(left: States, right: States) -> Array:
    """The other phases lie below their tangents at both ends, and this one above its chord."""
    width = right.m - left.m
    with np.errstate(all="ignore"):
        meeting = (right.rival + right.rival_x * width - left.rival) / (
            right.rival_x - left.rival_x
        )
        part = np.nan_to_num(meeting / width).clip(0, 1)
    roof = np.minimum(
        left.rival - left.rival_x * part * width, right.rival + right.rival_x * (1 - part) * width
    )
    chord = left.omega + part * (right.omega - left.omega)
    least = np.minimum(chord - roof, np.minimum(left.omega - left.rival, right.omega - right.rival))
    return np.asarray((least > _CLEARLY_ABOVE) & (width > 1e-6))


def _under(left: States, right: States) -> tuple[Array, Array, Array]:
    """g, A and B of the point where the tangents of two nodes meet."""
    B = ((left.omega - right.omega) / (right.m - left.m)).clip(0, 1)
    return left.omega + left.m * B, 1 - B, B


def _cells(nodes: States) -> tuple[States, States]:
    """The two ends of each that is not idle."""
    (k,) = np.nonzero((nodes.row[1:] == nodes.row[:-1]) & ~_is_idle(nodes[:-1], nodes[1:]))
    return nodes[k], nodes[k + 1]


def _cell_of(nodes: States, row: Array, m: Array) -> Array:
    """The place of the node before each slope."""
    return (
        np.searchsorted(
            slope_key(nodes.row, nodes.m), slope_key(row, m.clip(1e-3 - FAR, FAR - 1e-3))
        )
        - 1
    )


def _chord(left: States, right: States) -> Array:
    return (right.g - left.g) / (right.B - left.B)


def _neighbours(nodes: States, cell: Array, m: Array) -> list[Array]:
    """The site fractions at the two ends of each cell, the one that is nearer in slope first."""
    nearer = nodes.m[cell + 1] - m < m - nodes.m[cell]
    return [nodes.y[cell + nearer], nodes.y[cell + 1 - nearer]]
