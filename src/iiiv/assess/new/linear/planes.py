"""Turns claims into rows that are linear in the terms.

A claim is a plane of chemical potentials at one temperature. Each phase gives it at most one row:
the height in J/mol of the phase's lowest state above that plane, which should be zero, positive or
negative. Which state is lowest depends on the terms theta, but its height is linear in them. So
`Planes.at` chooses the states at one theta, and returns rows that hold until others become lower.

    1. Set each plane: the tangent at a measured composition, or a chord between two states.
    2. Choose the lowest state of each phase against each plane.
    3. Decide on which side of the plane each of those states should lie.
    4. Write each height, and its change with the errors of T and x, as a linear function.

`energies` says how a linear function is stored. Arrays that are `by phase` have the shape
(claims, phases).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.kinds.states import ENERGY_OF_NO_STATE, ONE_BRANCH
from iiiv.assess.new.linear.chords import SAME_X, Chord, Chords
from iiiv.assess.new.linear.claims import BY_A_TANGENT, Claim
from iiiv.assess.new.linear.energies import LinearEnergies, linear_potentials
from iiiv.assess.new.model import Term
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.solution import Solution

TOUCHES, ABOVE, BELOW, IGNORED = 0, 1, -1, 2  # where a phase is claimed to lie against a plane
_OUT_OF_REACH = 20_000.0  # J/mol; a phase that lies higher is no rival in the next step
_CLEARLY_ABOVE = 5.0  # standard deviations of a temperature


@dataclass(frozen=True, eq=False)
class Heights:
    """Rows, each of which is the `state` of a phase against the plane of a `claim`.

    `linear` has each height, and its change for one sigma of T and of x: (3, rows, terms + 1).
    `side` is where the state should lie. `ends` has the two states of each claim's chord, or -1.
    """

    claim: Array
    state: Array
    side: Array
    linear: Array
    ends: Array


@dataclass(frozen=True, eq=False)
class _Setting:
    """The plane of every claim at one theta.

    `mu` has the potentials and their slopes in T and x, as (3, claims, 2, terms + 1). `ends` and
    `subject` are the states of the chords, or -1. `resting` is, by phase, the composition at which
    the plane rests on it, or NaN. `heights` are those of all states, as (claims, states).
    """

    mu: Array
    ends: Array
    subject: Array
    resting: Array
    heights: Array


class Planes:
    """The `claims` about some `phases`, whose free parameters are the `terms`."""

    def __init__(
        self, phases: Sequence[BinaryPhase], terms: Sequence[Term], claims: Sequence[Claim]
    ) -> None:
        self.phases, self.claims, self._terms = phases, claims, terms
        numbers = np.reshape([(c.T, c.x, c.sigma_T, c.sigma_x) for c in claims], (-1, 4))
        self.T, self.x, self._sigma_T, self._sigma_x = numbers.T
        self.kind = np.array([claim.kind for claim in claims], str)
        self._phase = np.array([claim.phase for claim in claims], int)
        self._is_tangent = np.isin(self.kind, BY_A_TANGENT)
        (self._chord_rows,) = np.nonzero(~self._is_tangent)
        self._tangents = np.zeros((3, len(claims), 2, len(terms) + 1))

        self.energies = LinearEnergies(phases, terms, self.T)
        self.states = self.energies.states
        self._chords = Chords(phases, self.states)
        self._is_solution = np.array([isinstance(phase, Solution) for phase in phases])

        # What each claim says whatever the terms: the sides by phase, and the states that it bars.
        self._side = np.full((len(claims), len(phases)), ABOVE)
        self._is_barred = np.zeros((len(claims), len(self.states.x)), bool)
        for side, is_barred, claim in zip(self._side, self._is_barred, claims, strict=True):
            side[list(claim.partners if claim.kind == "point" else ())] = TOUCHES
            side[list(claim.suspended)] = IGNORED
            is_barred[:] = self._barred_by(claim)
        self._side[np.isin(self.kind, ("cooling", "SOLIDUS", "ARREST"))] = IGNORED

    def _barred_by(self, claim: Claim) -> Array:
        """Mark the states of suspended phases, and those far from where a partner was measured."""
        x, owner = self.states.x, self.states.owner
        is_barred = np.isin(owner, claim.suspended)
        for partner, seen in claim.seen:
            if partner != claim.phase and claim.partners.count(partner) == 1:
                away = np.abs(x - seen)
                is_barred |= (owner == partner) & (away > ONE_BRANCH + away[owner == partner].min())
        return is_barred

    def expand_around(self, theta: Array) -> None:
        """Take the tangents at the measured compositions, as they are near theta."""
        for k in np.unique(self._phase[self._is_tangent]):
            phase, rows = self.phases[k], self._is_tangent & (self._phase == k)
            own = np.flatnonzero([term.phase == phase.name for term in self._terms])
            self._tangents[:, rows] = linear_potentials(
                phase, own, self.T[rows], self.x[rows], theta
            )

    def at(self, theta: Array, *, as_listed: bool = False) -> Heights:
        """Return the rows at theta. `as_listed` takes the phases of a reaction as in order of x."""
        setting = self._setting(theta, as_listed)
        state, has_no_other = self._lowest_states(setting)
        side, height = self._sides(setting, state, has_no_other)
        claim, phase = np.nonzero((side != IGNORED) & ((side != ABOVE) | (height < _OUT_OF_REACH)))
        linear = self._linear(setting, claim, state[claim, phase])
        return Heights(claim, state[claim, phase], side[claim, phase], linear, setting.ends)

    # 1. The planes

    def _chord(self, row: int, G: Array, theta: Array, as_listed: bool) -> Chord:
        claim = self.claims[row]
        if claim.kind == "reaction":
            return self._chords.of_reaction(claim, G, as_listed)
        if claim.kind == "ARREST":
            return self._chords.of_arrest(claim, G, self.energies.entropy(theta, row))
        return self._chords.under_a_phase(claim, G)

    def _setting(self, theta: Array, as_listed: bool) -> _Setting:
        x, owner, rows = self.states.x, self.states.owner, self._chord_rows
        G = np.where(self._is_barred, ENERGY_OF_NO_STATE, self.energies.gibbs(theta))
        chords = np.full((len(G), 3), -1)
        for row in rows.tolist():
            chords[row] = self._chord(row, G[row], theta, as_listed)
        ends, subject = chords[:, :2], chords[:, 2]

        # A chord's potentials are where the line through its two ends meets x = 0 and x = 1.
        left, right = (self.energies.linear(rows, end) for end in ends[rows].T)
        x_left, x_right = x[ends[rows].T][..., None]
        slope = (right - left) / np.maximum(x_right - x_left, SAME_X)
        mu = self._tangents.copy()
        mu[:2, rows] = np.stack([left - slope * x_left, left + slope * (1 - x_left)], axis=2)

        resting = np.full(self._side.shape, np.nan)
        resting[self._is_tangent, self._phase[self._is_tangent]] = self.x[self._is_tangent]
        for end in ends[rows].T:
            resting[rows, owner[end]] = x[end]
        mu_A, mu_B = (mu[0] @ np.r_[theta, 1]).T[..., None]
        return _Setting(mu, ends, subject, resting, G - mu_A - (mu_B - mu_A) * x)

    # 2. The states

    def _lowest_states(self, setting: _Setting) -> tuple[Array, Array]:
        """Return the state that stands for each phase, and where it has none; both by phase.

        A phase on which the plane rests has the height zero there, which says nothing. It offers
        its other branch instead, on which it would unmix, if it has one.
        """
        state, has_no_other = np.empty(self._side.shape, int), np.zeros(self._side.shape, bool)
        for k, span in enumerate(self.states.spans):
            state[:, k] = span.start + setting.heights[:, span].argmin(axis=1)
            if (rests := ~np.isnan(setting.resting[:, k])).any():
                x = setting.resting[rests, k]
                state[rests, k] = self.states.other_branch(setting.heights[rests, span], x, span)
                has_no_other[rests, k] = np.abs(self.states.x[state[rests, k]] - x) <= ONE_BRANCH
        rows, owner = self._chord_rows, self.states.owner
        left, right = owner[setting.ends[rows]].T
        has_no_other[rows[left == right], left[left == right]] = True  # it rests on both branches
        state[rows, owner[setting.subject[rows]]] = setting.subject[rows]
        return state, has_no_other

    # 3. The sides

    def _sides(self, setting: _Setting, state: Array, has_no_other: Array) -> tuple[Array, Array]:
        """Return the side on which each state should lie, and its height; both by phase."""
        side, rows = np.where(has_no_other, IGNORED, self._side), self._chord_rows
        of_subject = np.where(self.kind[rows] == "cooling", BELOW, TOUCHES)
        side[rows, self.states.owner[setting.subject[rows]]] = of_subject
        height = np.where(side == IGNORED, np.inf, np.take_along_axis(setting.heights, state, 1))

        # A liquidus that names no solid is that of the lowest phase. A second melt is always low
        # near the first, so its height is taken over the square of its distance.
        (blind,) = np.nonzero(self.kind == "LIQUIDUS")
        apart = np.nan_to_num(np.abs(self.states.x[state[blind]] - setting.resting[blind]), nan=0.5)
        side[blind, (height[blind] / (2 * apart.clip(ONE_BRANCH)) ** 2).argmin(axis=1)] = TOUCHES
        side[list(self._shown_to_decompose(side, setting.ends))] = IGNORED
        return side, height

    def _shown_to_decompose(self, side: Array, ends: Array) -> Iterator[int]:
        """Yield the claims on cooling that the data refute.

        They do if the compound is the middle phase of a reaction, and is also seen above that.
        """
        is_reaction, owner = np.isin(self.kind, ("reaction", "ARREST")), self.states.owner
        for row in np.flatnonzero(self.kind == "cooling"):
            k = self._phase[row]
            is_middle = is_reaction & (side[:, k] == TOUCHES)
            is_seen = (side[:, k] == TOUCHES) | (is_reaction & (owner[ends] == k).any(axis=1))
            is_seen |= (self.kind == "point") & (self._phase == k)
            if is_middle.any():
                lowest = np.flatnonzero(is_middle)[self.T[is_middle].argmin()]
                if self.T[is_seen].max() > self.T[lowest] + _CLEARLY_ABOVE * self._sigma_T[lowest]:
                    yield int(row)

    # 4. The rows

    def _linear(self, setting: _Setting, claim: Array, state: Array) -> Array:
        """Return the height of a state above each claim's plane, as `Heights.linear` has it."""
        around, weights = self._interpolated(setting.heights, claim, state)
        x = (weights * self.states.x[around]).sum(axis=0)[:, None]
        linear = -(setting.mu[:, claim, 0] * (1 - x) + setting.mu[:, claim, 1] * x)
        for states, weight in zip(around, weights, strict=True):
            linear[:2] += weight[:, None] * self.energies.linear(claim, states)
        linear[1:] *= np.array([self._sigma_T[claim], self._sigma_x[claim]])[..., None]
        return np.asarray(linear)

    def _interpolated(self, heights: Array, claim: Array, state: Array) -> tuple[Array, Array]:
        """Return three states around each, and their weights at the bottom of their parabola.

        Both have the shape (3, rows). A narrow lens has driving forces of a few joules, which the
        steps of a solution's table would swamp.
        """
        owner = self.states.owner
        around = (state + np.array([[-1], [0], [1]])).clip(0, len(owner) - 1)
        (x0, x1, x2), (h0, h1, h2) = self.states.x[around], heights[claim, around]
        is_inner = (owner[around] == owner[state]).all(axis=0) & (x0 < x1) & (x1 < x2)
        is_inner &= ~self._is_barred[claim, around].any(axis=0)
        is_minimum = is_inner & self._is_solution[owner[state]] & (h0 > h1) & (h2 > h1)
        with np.errstate(all="ignore"):
            falling, rising = (h1 - h0) / (x1 - x0), (h2 - h1) / (x2 - x1)
            x = (x0 + x1) / 2 - falling / (rising - falling) * (x2 - x0) / 2
            first = (x - x1) * (x - x2) / ((x0 - x1) * (x0 - x2))  # Lagrange's weights at that x
            last = (x - x0) * (x - x1) / ((x2 - x0) * (x2 - x1))
        first, last = np.where(is_minimum, [first, last], 0)
        return around, np.array([first, 1 - first - last, last])
