"""The tangents to a phase with internal freedom, along isotherms of a binary.

Each tangent needs a descent over the site fractions, and that needs a good start. So a table of
`nodes` is made first:

- Seeds come from the lower hull of pycalphad's samples, and are relaxed to internal equilibrium.
- Nodes are added until neighbours lie close in x, and for any ordered form that lies between two.
- Two neighbours that stay apart under a common tangent are the sides of a gap. In an ordered phase
  they may be apart in their order alone, however near they are in x.

A tangent of any other slope then starts from the nodes beside it. Most of a phase is metastable, so
in cells that are idle nothing is relaxed, and a lower bound stands for omega.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import logit

from iiiv.errors import ConvergenceError, InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import rank_in_row
from iiiv.thermo.sites.constitution import Constitution
from iiiv.thermo.sites.descent import descend
from iiiv.thermo.tangents.isotherms import FAR, NO_INTERCEPT, Rival
from iiiv.thermo.tangents.nodes import (
    SAME_SLOPE,
    Nodes,
    busy_cells,
    cell_of,
    chord_slope,
    either,
    in_order,
    is_idle,
    join,
    neighbouring_sites,
    slope_at,
    steepness,
    where_tangents_meet,
)
from iiiv.thermo.tangents.order import are_rearranged, degree_of_order
from iiiv.thermo.tangents.seeds import seeds, slope_key

_WIDEST_CELL = 0.04  # in x
_NARROWEST_GAP = 1e-3  # in x
_SAME_X = 1e-7  # two states of another order are apart if their x differs by more
_AT_A_CHANGE = 0.005  # in x; the widest cell that locates a change of order
_HALVINGS = 3  # of such a cell
_FIRST_SEEDS = 4  # one in so many is relaxed at once; the others only if their cell is not idle
_AT_A_GAP = 1e-5  # in m; two gaps this close are one, and a node this close could be on either side
_COMMON_TANGENT = 1e-11  # RT; two intercepts this close are one
_UNDERCUTS_A_GAP = 1e-9  # RT
_SUSPECT = 1.0  # in dx/dm; a steeper cell may hide a gap
_PEAK = 1.05  # so may one that is this many times as steep as both its neighbours
_ONE_BASIN = 0.1  # in y; two starts this close lead to the same minimum
_ACROSS_A_GAP = 0.07, 0.5, 0.93  # the shares of the way at which a lower state is looked for

# Limits of refinement. Nodes are only starts, so the tangents are exact wherever these stop.
_WIDE_SWEEPS, _SWEEPS, _NESTED_GAPS = 6, 14, 3
_APPROACHES = 4  # to the slope at which a hidden form comes lowest
_MOST_CHORDS = 40  # of the search for the sides of one gap


class SublatticeIsotherms:
    """One phase at the temperatures that the rows of its coefficients c stand for.

    `samples` are site fractions all over the phase, of shape (samples, site fractions). Each of
    `ordered_starts` is tried beside every seed, since a descent from a disordered state need not
    find order. `rival` gives the lowest of the other phases.
    """

    def __init__(
        self,
        phase: Constitution,
        c: Array,
        samples: Array,
        ordered_starts: list[Array],
        rival: Rival | None,
    ) -> None:
        self._phase, self._c, self._rival = phase, c, rival
        self._samples, self._ordered_starts = samples, ordered_starts
        self._order = partial(degree_of_order, phase.sublattices)

        # 1. Make the table, and find the two sides of each gap.
        nodes = self._fill(self._seed())
        if len(hidden := self._hidden_forms(nodes)):
            nodes = self._fill(self._added(nodes, hidden))
        nodes, left, right = self._stable_gaps(nodes)

        # 2. List the gaps of each row. Its branch k lies between the slopes in columns k and k + 1.
        most_gaps = np.bincount(left.row, minlength=1).max()
        column = 1 + rank_in_row(left.row)
        self._gap_m = np.full((len(c), most_gaps + 2), np.inf)
        self._gap_m[:, 0] = -np.inf
        gap_x = self._gap_m.copy()
        self._gap_m[left.row, column], gap_x[left.row, column] = left.m, (left.B + right.B) / 2

        # 3. Drop each node on the wrong side of a gap: it is metastable, and a misleading start.
        beyond = nodes.m[:, None] - self._gap_m[nodes.row]
        is_astray = (beyond > 0) != (nodes.B[:, None] > gap_x[nodes.row])
        kept = nodes[~(is_astray | (np.abs(beyond) < _AT_A_GAP)).any(axis=1)]

        # 4. The sides of the gaps become nodes, set a little apart so that they sort in order.
        left.m, right.m = left.m - SAME_SLOPE, right.m + SAME_SLOPE
        self._nodes = in_order(join([kept, self._with_rivals(left), self._with_rivals(right)]))
        self._idle = is_idle(self._nodes[:-1], self._nodes[1:])

    def _stable_gaps(self, nodes: Nodes) -> tuple[Nodes, Nodes, Nodes]:
        """Return the nodes, with any that the search adds, and both sides of each gap."""
        for _ in range(_NESTED_GAPS):
            left, right = self._gaps(nodes)
            if not len(left):
                break
            # A gap between two metastable states is no gap, and what is lower may have its own.
            starts = [
                *neighbouring_sites(nodes, cell_of(nodes, left.row, left.m), left.m),
                *self._ordered(len(left)),
            ]
            starts += [left.y + share * (right.y - left.y) for share in _ACROSS_A_GAP]
            lowest = self._best(left.row, left.m, starts)
            stable = lowest.omega > left.omega - _UNDERCUTS_A_GAP
            between = (
                ~stable
                & (lowest.B > left.B + _NARROWEST_GAP)
                & (lowest.B < right.B - _NARROWEST_GAP)
            )
            left, right = left[stable], right[stable]
            if not between.any():
                break
            nodes = self._fill(self._added(nodes, lowest[between]))
        return nodes, left, right

    def _relax(self, row: Array, m: Array, y: Array, *, roughly: bool) -> Nodes:
        """Return the local minimum under the slope m that each start y leads to."""
        y = descend(self._phase, self._c[row], np.column_stack([0 * m, m]), y, roughly=roughly)
        return self._nodes_at(row, m, y)

    def _nodes_at(self, row: Array, m: Array, y: Array) -> Nodes:
        """Return the site fractions y as nodes, with no rival yet."""
        g, x = self._phase.state(self._c[row], y)
        return Nodes(row, m, y, g, x[:, 0], x[:, 1], np.full(len(m), NO_INTERCEPT), 0 * m)

    def _with_rivals(self, states: Nodes) -> Nodes:
        """Fill in the lowest other phase at the slope of each node."""
        if self._rival and len(states):
            states.rival, states.rival_x = self._rival(states.row, states.m)
        return states

    def _added(self, nodes: Nodes, new: Nodes) -> Nodes:
        """Return the table with some new nodes in their places."""
        return in_order(join([nodes, self._with_rivals(new)]))

    def _best(
        self, row: Array, m: Array, starts: Sequence[Array], *, roughly: bool = False
    ) -> Nodes:
        """Return for each row and slope the lowest of the minima from several starts.

        Each start has shape (points, site fractions), with NaN at any point where it is not tried.
        """
        y = np.array(starts)
        start, point = np.nonzero(~np.isnan(y[:, :, 0]))
        relaxed = self._relax(row[point], m[point], y[start, point], roughly=roughly)
        omega, index = np.full(y.shape[:2], np.inf), np.zeros(y.shape[:2], int)
        omega[start, point], index[start, point] = relaxed.omega, np.arange(len(point))
        return relaxed[index[omega.argmin(axis=0), np.arange(len(row))]]

    def _sampled(self) -> Nodes:
        """Return the lowest sample at some slopes, the far ends among them. None is relaxed yet."""
        # 1. Group the samples by their x.
        sample_x = self._phase.state(self._c[0], self._samples)[1][:, 1].round(5)
        order = np.argsort(sample_x, kind="stable")
        y = self._samples[order]
        x, group_starts, group = np.unique(sample_x[order], return_index=True, return_inverse=True)

        # 2. Find the least g of each group at each temperature, and the sample that has it.
        g = np.array([self._phase.state(c, y)[0] for c in self._c])
        g[~np.isfinite(g)] = np.inf
        least_g = np.minimum.reduceat(g, group_starts, axis=1)
        if np.isinf(least_g).all(axis=1).any():
            raise InputError(f"The Gibbs energy of {self._phase.name} is not finite.")
        index_if_least = np.where(g == least_g[:, group], np.arange(len(y)), len(y))
        lowest_sample = np.minimum.reduceat(index_if_least, group_starts, axis=1)

        # 3. Take some corners of their lower hull.
        row, m, column = seeds(x, least_g)
        return self._nodes_at(row, m, y[lowest_sample[row, column]])

    def _seed(self) -> Nodes:
        """Return the first table of relaxed nodes."""

        def relaxed(start: Nodes) -> Nodes:
            tried = [start.y, *self._ordered(len(start))]
            return self._best(start.row, start.m, tried, roughly=True)

        # A few seeds show which cells are idle: both ends, their neighbours, and some between.
        starts = self._sampled()
        is_end, is_before_the_end = np.abs(starts.m) == FAR, np.roll(starts.m == FAR, -1)
        is_first = is_end | is_before_the_end | (rank_in_row(starts.row) % _FIRST_SEEDS == 1)
        nodes, rest = self._with_rivals(relaxed(starts[is_first])), starts[~is_first]
        in_idle_cell = is_idle(nodes[:-1], nodes[1:])[cell_of(nodes, rest.row, rest.m)]
        return self._added(nodes, relaxed(rest[~in_idle_cell]))

    def _ordered(self, count: int) -> list[Array]:
        """Return each ordered start, repeated for so many points."""
        return [np.tile(y, (count, 1)) for y in self._ordered_starts]

    def _fill(self, nodes: Nodes) -> Nodes:
        """Add nodes until no cell is wide, may hide a narrow gap, or changes its order abruptly."""
        for sweep in range(_SWEEPS):
            # 1. Choose the cells to split.
            left, right = busy_cells(nodes)
            width, rise = right.B - left.B, right.m - left.m
            is_wide = (width > _WIDEST_CELL) & (rise > SAME_SLOPE) & (sweep < _WIDE_SWEEPS)
            is_suspect = self._may_hide_a_gap(left, right) & (width > _NARROWEST_GAP)
            reorders = self._reorders(left, right)
            if self._ordered_starts:
                changes = self._order(left) != self._order(right)
                reorders |= changes & (width > _AT_A_CHANGE)
            reorders &= rise > _AT_A_GAP
            split = is_wide | is_suspect | reorders
            if not split.any():
                break

            # 2. Split each at the slope of its chord; near the middle, if its order changes.
            left, right = left[split], right[split]
            margin = np.where(reorders[split], rise[split] / 4, SAME_SLOPE / 10)
            with np.errstate(all="ignore"):
                m = np.nan_to_num(chord_slope(left, right)).clip(left.m + margin, right.m - margin)
            nodes = self._added(nodes, self._best(left.row, m, [left.y, right.y], roughly=True))
        return nodes

    def _hidden_forms(self, nodes: Nodes) -> Nodes:
        """Return ordered states that are lowest only between two nodes, as near a congruent point.

        A form comes lowest against the table at the slope where both have the same x. So each
        ordered start is relaxed at the table's slope for its own x, a few times over.
        """
        if not self._ordered_starts:
            return nodes[:0]
        row = np.tile(np.arange(len(self._c)), len(self._ordered_starts))
        forms = self._nodes_at(row, 0.0 * row, np.vstack(self._ordered(len(self._c))))
        for _ in range(_APPROACHES):
            m = slope_at(nodes, forms.row, forms.B)
            cell = cell_of(nodes, forms.row, m)
            busy = ~is_idle(nodes[cell], nodes[cell + 1])
            forms, cell = (
                self._relax(forms.row[busy], m[busy], forms.y[busy], roughly=True),
                cell[busy],
            )
            # A form that a neighbouring node has is in the table already.
            forms = forms[self._differ(forms, nodes[cell]) & self._differ(forms, nodes[cell + 1])]
            if not len(forms):
                return forms
        beside = neighbouring_sites(nodes, cell_of(nodes, forms.row, forms.m), forms.m)
        return forms[forms.omega < self._best(forms.row, forms.m, beside).omega - _UNDERCUTS_A_GAP]

    def _differ(self, first: Nodes, second: Nodes) -> Array:
        """Say of each pair of nodes whether they are different forms of an ordered phase."""
        return np.asarray(
            self._reorders(first, second) | (self._order(first) != self._order(second))
        )

    def _may_hide_a_gap(self, left: Nodes, right: Nodes) -> Array:
        """Say of each cell whether it is the steepest of its row, or a peak as at a Curie line."""
        steep, steepest = steepness(left, right), np.zeros(len(self._c))
        np.maximum.at(steepest, left.row, steep)
        is_steepest = (steep == steepest[left.row]) & (steep > _SUSPECT)
        has_neighbours = (np.roll(right.m, 1) == left.m) & (np.roll(left.m, -1) == right.m)
        steeper_neighbour = np.maximum(np.roll(steep, 1), np.roll(steep, -1))
        return np.asarray(is_steepest | (has_neighbours & (steep > _PEAK * steeper_neighbour)))

    def _reorders(self, left: Nodes, right: Nodes) -> Array:
        """Say of each pair of nodes whether they have another order, if the phase can order."""
        if not self._ordered_starts:
            return np.zeros(len(left), bool)
        return are_rearranged(self._phase.sublattices, left, right)

    def _are_apart(self, left: Nodes, right: Nodes) -> Array:
        """Say of each pair of nodes whether they are two states, and not one found twice."""
        width = right.B - left.B
        return np.asarray(
            (width > _NARROWEST_GAP) | ((width > _SAME_X) & self._reorders(left, right))
        )

    def changes_of_order(self) -> Nodes:
        """Return a node just inside each place where order sets in with no gap."""
        if not self._ordered_starts:
            return self._nodes[:0]
        # 1. Take the cells whose ends differ in order, but for gaps and the diagram's edges.
        left, right = self._nodes[:-1], self._nodes[1:]
        changes = np.diff(self._order(self._nodes)) != 0
        is_busy = (left.row == right.row) & ~self._idle
        is_gap = right.m - left.m <= 3 * SAME_SLOPE
        changes &= is_busy & ~is_gap & (np.minimum(left.A, right.B) > _AT_A_CHANGE)
        left, right = left[changes], right[changes]
        if not len(left):
            return left

        # 2. Halve them. One that stays wide holds a jump.
        left_order = self._order(left)
        for _ in range(_HALVINGS):
            middle = self._best(left.row, (left.m + right.m) / 2, [left.y, right.y])
            is_like_left = self._order(middle) == left_order
            left, right = either(is_like_left, middle, left), either(is_like_left, right, middle)
        more_ordered = either(self._order(right) > left_order, right, left)
        return more_ordered[right.B - left.B < _AT_A_CHANGE]

    def _gaps(self, nodes: Nodes) -> tuple[Nodes, Nodes]:
        """Return the left and right side of each gap.

        Both ends of every cell are relaxed under the slope of their chord, again and again. They
        meet unless a gap lies between them.
        """
        left, right = busy_cells(nodes)
        found = [(left[:0], right[:0])]
        for chord in range(_MOST_CHORDS):
            apart = self._are_apart(left, right)
            left, right = left[apart], right[apart]
            if not len(left):
                break
            m = chord_slope(left, right)
            is_rough = chord == 0  # most ends merge at the first chord, so that needs no precision
            y = np.vstack([left.y, right.y])
            both = self._relax(np.tile(left.row, 2), np.tile(m, 2), y, roughly=is_rough)
            left, right = both[: len(m)], both[len(m) :]
            is_common = np.abs(left.omega - right.omega) < _COMMON_TANGENT
            met = is_common & self._are_apart(left, right) & (not is_rough)
            found.append((left[met], right[met]))
            left, right = left[~met], right[~met]
        if (is_wide := right.B - left.B > _WIDEST_CELL).any():
            T = self._phase.temperatures(self._c)[left.row[is_wide][0]]
            raise ConvergenceError(f"A gap in {self._phase.name} did not converge at {T:g} K.")
        # Neighbouring cells can lead to the same gap, which is kept once.
        left, right = (join(side) for side in zip(*found, strict=True))
        order = np.lexsort((left.m, left.row))
        order = order[np.diff(slope_key(left.row, left.m)[order], prepend=-np.inf) > _AT_A_GAP]
        return left[order], right[order]

    def _cell(self, rows: Array, m: Array, branch: Array | int) -> tuple[Array, Array]:
        """Return the cell of each slope on a branch, and that slope held within the branch."""
        low, high = self._gap_m[rows, branch], self._gap_m[rows, branch + 1]
        inside = m.clip(low + 2 * SAME_SLOPE, high - 2 * SAME_SLOPE)  # clear of the gaps' own cells
        return cell_of(self._nodes, rows, inside), m.clip(low, high)

    def touching(self, rows: Array, m: Array, branch: Array | int) -> Nodes:
        """Return the relaxed state at which each slope touches a branch."""
        cell, slope = self._cell(rows, m, branch)
        nearer, further = neighbouring_sites(self._nodes, cell, slope)
        # Only in an ordered phase can the further node lead to another minimum.
        is_same_basin = np.abs(further - nearer).max(axis=1) < _ONE_BASIN
        further[is_same_basin | (not self._ordered_starts)] = np.nan
        return self._best(rows, slope, [nearer, further])

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """Return omega and u of the tangent of slope m to each branch, of shape (points, branches).

        omega is NO_INTERCEPT where a row has no such branch, and a lower bound in an idle cell.
        """
        point, branch = np.nonzero(self._gap_m[rows, :-1] < np.inf)
        cell = self._cell(rows[point], m[point], branch)[0]
        g, A, B = np.empty((3, len(point)))
        idle, busy = self._idle[cell], ~self._idle[cell]
        g[idle], A[idle], B[idle] = where_tangents_meet(
            self._nodes[cell[idle]], self._nodes[cell[idle] + 1]
        )
        if busy.any():
            at = self.touching(rows[point[busy]], m[point[busy]], branch[busy])
            g[busy], A[busy], B[busy] = at.g, at.A, at.B
        omega = np.full((len(m), self._gap_m.shape[1] - 1), NO_INTERCEPT)
        u = np.zeros_like(omega)
        with np.errstate(divide="ignore"):
            omega[point, branch], u[point, branch] = g - m[point] * B, np.log(B) - np.log(A)
        return omega, u

    def nearest_nodes(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """Return omega and u through the nodes on either side of m: a quick upper bound."""
        ends = cell_of(self._nodes, rows, m)[:, None] + [0, 1]
        B = self._nodes.B[ends]
        return self._nodes.g[ends] - m[:, None] * B, logit(B)
