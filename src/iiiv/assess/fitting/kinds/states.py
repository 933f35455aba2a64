"""Finds which states of a binary's phases take part in a reaction, in a table of many states.

A table is too coarse to give an energy, but it cannot miss a branch or start on the wrong side of
a compound. So it chooses the states, and whoever needs their exact energies relaxes them from
there. Each method takes one isotherm: G has the Gibbs energy of every state in J per mole of
atoms, with shape (states,). A state is its index in the table.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.special import expit

from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import BinaryPhase

ENERGY_OF_NO_STATE = 1e9  # J/mol; the energy of a state that takes no part
ONE_BRANCH = 0.06  # in x; two states of a phase that are closer are not the sides of a gap
_TAIL = expit(-np.arange(4.5, 16, 0.75))
_UNTIE = 1e-13  # in x; sets apart the states of one composition
_KELVIN_PER_X = 1000.0  # what it costs a reaction that an alloy lies outside its range

Triple = tuple[int, int, int]  # the states of a reaction, in order of composition


def fractions_across(count: int) -> Array:
    """Return `count` even steps from 0 to 1, with dilute fractions in place of both ends."""
    return np.unique(np.r_[_TAIL, np.linspace(0, 1, count + 1)[1:-1], 1 - _TAIL])


def compositions_of(phase: BinaryPhase, count: int) -> Array:
    """Return the compositions at which a phase is tabulated."""
    low, high = phase.x_range
    return low + (high - low) * fractions_across(count) if low < high else np.array([low])


class PhaseStates:
    """The states of some phases. `x` has their compositions, and `owner` the phase of each.

    The states of one phase follow one another, and the phases are counted from 0.
    """

    def __init__(self, compositions: Sequence[Array]) -> None:
        sizes = [len(x) for x in compositions]
        self.x = np.concatenate(compositions)
        self.owner = np.repeat(np.arange(len(sizes)), sizes)
        self.spans = [slice(end - n, end) for n, end in zip(sizes, np.cumsum(sizes), strict=True)]

    @cached_property
    def _in_order(self) -> tuple[Array, Array]:
        """The states in order of composition, and the steps in x between them."""
        order = np.argsort(self.x, kind="stable")
        return order, np.maximum(np.diff(self.x[order]), _UNTIE)

    def hull(self, G: Array) -> Array:
        """Return the corners of the lower convex hull, from left to right.

        A hull is convex, so its slopes are the isotonic regression of those between the states.
        """
        order, widths = self._in_order
        corners = order[isotonic_regression(np.diff(G[order]) / widths, weights=widths).blocks]
        corners = corners[G[corners] < ENERGY_OF_NO_STATE]
        # Of the states that share the composition at either end, only the lowest counts.
        x, energy = self.x[corners], G[corners]
        is_upright = np.diff(x) < 10 * _UNTIE
        is_higher = np.r_[is_upright & (energy[:-1] > energy[1:]), False]
        is_higher[1:] |= is_upright & (energy[1:] >= energy[:-1])
        return np.asarray(corners[~is_higher])

    def chord_at(self, G: Array, x: float) -> tuple[int, int]:
        """Return the two corners of the hull between which the composition x lies."""
        corners = self.hull(G)
        right = int(np.clip(np.searchsorted(self.x[corners], x), 1, len(corners) - 1))
        return int(corners[right - 1]), int(corners[right])

    def heights(self, G: Array, left: Array, right: Array, of: slice = slice(None)) -> Array:
        """Return how far the states `of` lie above each chord, with shape (chords, states)."""
        slope = (G[right] - G[left]) / (self.x[right] - self.x[left])
        return np.asarray(
            G[of] - G[left, None] - slope[:, None] * (self.x[of] - self.x[left, None])
        )

    def other_branch(self, heights: Array, x: Array, span: slice) -> Array:
        """Return the state of a phase that comes nearest to unmixing from its state at x.

        `heights` are those of the phase above its own tangents at x, of shape (tangents, states).
        They vanish at x itself, so they are divided by the square of the distance from it.
        """
        apart = np.abs(self.x[span] - x[:, None])
        measure = np.where(apart > ONE_BRANCH, heights / apart.clip(ONE_BRANCH) ** 2, np.inf)
        return np.asarray(span.start + measure.argmin(axis=1))

    def _sorted(self, states: Sequence[int]) -> Triple:
        left, middle, right = sorted(map(int, states), key=lambda state: self.x[state])
        return left, middle, right

    def reaction_of(self, G: Array, phases: Sequence[int], rivals: Array | None = None) -> Triple:
        """Return the states in which three phases come nearest to coexisting.

        They are those against the edge of the hull that leaves the highest of them lowest. The
        hull is that of the energies `rivals`, if they are given.
        """
        lowest = G if rivals is None else rivals
        corners = self.hull(lowest)
        left, right = corners[:-1], corners[1:]
        slope = (lowest[right] - lowest[left]) / (self.x[right] - self.x[left])
        intercept, edges = lowest[left] - slope * self.x[left], np.arange(len(left))
        states, worst = list[Array](), np.zeros(len(left))
        for k, phase in enumerate(phases):
            span = self.spans[phase]
            heights = G[span] - intercept[:, None] - slope[:, None] * self.x[span]
            if phase in phases[:k]:
                first = states[phases.index(phase)]
                own = heights - heights[edges, first - span.start, None]
                states.append(self.other_branch(own, self.x[first], span))
            else:
                states.append(span.start + heights.argmin(axis=1))
            worst = np.maximum(worst, heights[edges, states[-1] - span.start])
        return self._sorted([state[worst.argmin()] for state in states])

    def reaction_in(self, G: Array, S: Array, x: float) -> Triple:
        """Return the reaction that an alloy of composition x is nearest to, in temperature.

        S has the entropy of each state. Any phase may join any stable tie line, and it would do so
        after a change of T by its height over the entropy of that reaction.
        """
        corners = self.hull(G)
        left, right = corners[:-1], corners[1:]
        is_tie = (self.owner[left] != self.owner[right]) | (np.diff(self.x[corners]) > ONE_BRANCH)
        if not is_tie.any():  # one phase is stable alone, and any other is a step towards one
            is_tie[np.abs(self.x[left] - x).argmin()] = True
        left, right = left[is_tie], right[is_tie]
        heights, ties = self.heights(G, left, right), np.arange(len(left))
        for end in (left, right):
            is_near = np.abs(self.x - self.x[end, None]) < ONE_BRANCH
            heights[is_near & (self.owner == self.owner[end, None])] = ENERGY_OF_NO_STATE
        third = np.column_stack([s.start + heights[:, s].argmin(axis=1) for s in self.spans])
        height, entropy = (a[ties[:, None], third] for a in (heights, self.heights(S, left, right)))
        kelvin = np.abs(height) / np.maximum(np.abs(entropy), 1e-6)
        # A state that only leans on the end of the tie line is that end again, and no third phase.
        for end in (left, right):
            is_close = np.abs(self.x[third] - self.x[end, None]) < 1.5 * ONE_BRANCH
            kelvin[is_close & (self.owner[third] == self.owner[end, None])] += ENERGY_OF_NO_STATE
        low = np.minimum(self.x[third], self.x[left, None])
        high = np.maximum(self.x[third], self.x[right, None])
        cost = kelvin + _KELVIN_PER_X * np.maximum(np.maximum(low - x, x - high), 0)
        tie, phase = np.unravel_index(cost.argmin(), cost.shape)
        return self._sorted([left[tie], right[tie], int(third[tie, phase])])
