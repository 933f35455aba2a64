"""Turns claims into rows that are linear in the terms, for the states that are lowest at theta.

A row is the height of one state above the plane of one claim, in J/mol. Its standard deviation
follows from the errors of T and x through its slopes in them, which are linear in the terms too.
`energies` says how a linear function is stored.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.kinds.states import ABSENT, ONE_BRANCH
from iiiv.assess.new.linear.claims import BY_A_TANGENT, Claim
from iiiv.assess.new.linear.energies import Energies, linear_potentials
from iiiv.assess.new.model import Term
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.solution import Solution

TOUCHES, ABOVE, BELOW, IGNORED = 0, 1, -1, 2  # where a phase is claimed to lie against a plane
_OUT_OF_REACH = 20_000.0  # J/mol; a phase that lies higher is no rival in the next step
_SAME_X = 1e-6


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


class Planes:
    """The `claims` about some `phases`, whose free parameters are the `terms`."""

    def __init__(
        self, phases: Sequence[BinaryPhase], terms: Sequence[Term], claims: Sequence[Claim]
    ) -> None:
        self.phases, self.claims, self._terms = phases, claims, terms
        self.T, self.x, self._sigma_T, self._sigma_x = np.reshape(
            [(c.T, c.x, c.sigma_T, c.sigma_x) for c in claims], (-1, 4)
        ).T
        self.kind = np.array([claim.kind for claim in claims], str)
        self._phase = np.array([claim.phase for claim in claims], int)
        self._is_tangent = np.isin(self.kind, BY_A_TANGENT)
        self._is_fixed, self._is_solution = (
            np.array([isinstance(phase, kind) for phase in phases]) for kind in (Compound, Solution)
        )
        self.energies = Energies(phases, terms, self.T)
        self.states = self.energies.states
        self._tangents = np.zeros((3, len(claims), 2, len(terms) + 1))
        self._side = np.full((len(claims), len(phases)), ABOVE)
        for side, claim in zip(self._side, claims, strict=True):
            side[list(claim.partners if claim.kind == "point" else ())] = TOUCHES
            side[list(claim.suspended)] = IGNORED
        self._side[np.isin(self.kind, ("cooling", "SOLIDUS", "ARREST"))] = IGNORED
        self._is_absent = np.array(
            [np.isin(self.states.owner, claim.suspended) for claim in claims]
        ).reshape(len(claims), len(self.states.x))

    def expand_around(self, theta: Array) -> None:
        """Take the tangents at the measured compositions, as they are near theta."""
        for k in np.unique(self._phase[self._is_tangent]):
            phase, rows = self.phases[k], self._is_tangent & (self._phase == k)
            own = np.flatnonzero([term.phase == phase.name for term in self._terms])
            self._tangents[:, rows] = linear_potentials(
                phase, own, self.T[rows], self.x[rows], theta
            )

    def _in_listed_order(self, G: Array, partners: Sequence[int]) -> Array:
        """Return G without the states that would put a phase out of its place in the list."""
        fixed = {
            k: p.x for k, i in enumerate(partners) if isinstance(p := self.phases[i], Compound)
        }
        if sorted(fixed.values()) != list(fixed.values()):
            return self._in_listed_order(G, partners[::-1]) if len(fixed) == 2 else G
        allowed = ~np.isin(self.states.owner, partners)
        for k, phase in enumerate(partners):
            low = max((x for j, x in fixed.items() if j < k), default=0)
            high = min((x for j, x in fixed.items() if j > k), default=1)
            own = self.states.owner == phase
            in_place = own & (low <= self.states.x) & (self.states.x <= high)
            allowed |= in_place if in_place.any() else own
        return np.where(allowed, G, ABSENT)

    def _chord(self, row: int, G: Array, theta: Array, as_listed: bool) -> tuple[int, int, int]:
        """Return the two states that set the plane of a claim, and the one that it is about."""
        claim, states = self.claims[row], self.states
        if claim.kind == "reaction":
            own = self._in_listed_order(G, claim.partners) if as_listed else G
            left, middle, right = states.reaction_of(own, claim.partners, G)
        elif claim.kind == "ARREST":
            left, middle, right = states.reaction_in(G, self.energies.entropy(theta, row), claim.x)
        else:  # a phase against the hull of the others; of a compound's forms, the lowest
            span, x = states.spans[claim.phase], claim.x
            is_own = states.owner == claim.phase
            if np.isnan(x):
                x = self._deepest(G, is_own)
            elif claim.kind == "cooling":
                is_own = (np.abs(states.x - x) < _SAME_X) & self._is_fixed[states.owner]
                span = slice(None)
            left, right = states.chord_at(np.where(is_own, ABSENT, G), x)
            heights = states.heights(G, np.array([left]), np.array([right]), span)[0]
            middle = (span.start or 0) + int(np.where(is_own[span], heights, np.inf).argmin())
        return left, right, middle

    def _deepest(self, G: Array, is_own: Array) -> float:
        """Return the composition at which some states lie lowest against the hull of the others."""
        x, corners = self.states.x, self.states.hull(np.where(is_own, ABSENT, G))
        depths = G[is_own] - np.interp(x[is_own], x[corners], G[corners])
        return float(x[is_own][depths.argmin()])

    def _through(self, rows: Array, ends: Array) -> Array:
        """Return mu and dmu/dT of the chords between pairs of states: (2, rows, 2, terms + 1)."""
        left, right = (self.energies.linear(rows, end) for end in ends.T)
        x_left, x_right = self.states.x[ends.T][..., None]
        slope = (right - left) / np.maximum(x_right - x_left, _SAME_X)
        return np.stack([left - slope * x_left, left + slope * (1 - x_left)], axis=2)

    def _lowest(self, heights: Array, resting: Array, side: Array) -> Array:
        """Return the lowest state of each phase above each plane, with shape (claims, phases).

        A phase that the plane rests on, at the composition `resting`, offers its other branch. If
        it has none, its `side` becomes IGNORED.
        """
        lowest = np.empty(resting.shape, int)
        for k, span in enumerate(self.states.spans):
            lowest[:, k] = span.start + heights[:, span].argmin(axis=1)
            if (rests := ~np.isnan(resting[:, k])).any():
                x = resting[rests, k]
                lowest[rests, k] = self.states.other_branch(heights[rests, span], x, span)
                is_same = np.abs(self.states.x[lowest[rests, k]] - x) <= ONE_BRANCH
                side[np.flatnonzero(rests)[is_same], k] = IGNORED
        return lowest

    def _interpolated(self, heights: Array, claim: Array, state: Array) -> tuple[Array, Array]:
        """Return three states around each, and their weights at the bottom of their parabola.

        Both have the shape (3, rows). A narrow lens has driving forces of a few joules, which the
        steps of a solution's table would swamp.
        """
        owner = self.states.owner
        around = (state + np.array([[-1], [0], [1]])).clip(0, len(owner) - 1)
        (x0, x1, x2), (h0, h1, h2) = self.states.x[around], heights[claim, around]
        is_inner = (owner[around] == owner[state]).all(axis=0) & (x0 < x1) & (x1 < x2)
        is_minimum = is_inner & self._is_solution[owner[state]] & (h0 > h1) & (h2 > h1)
        with np.errstate(all="ignore"):
            falling, rising = (h1 - h0) / (x1 - x0), (h2 - h1) / (x2 - x1)
            x = (x0 + x1) / 2 - falling / (rising - falling) * (x2 - x0) / 2
            first = (x - x1) * (x - x2) / ((x0 - x1) * (x0 - x2))
            last = (x - x0) * (x - x1) / ((x2 - x0) * (x2 - x1))
        first, last = np.where(is_minimum, [first, last], 0)
        return around, np.array([first, 1 - first - last, last])

    def at(self, theta: Array, *, as_listed: bool = False) -> Heights:
        """Return the rows at theta. `as_listed` takes the phases of a reaction as in order of x."""
        x, owner, values = self.states.x, self.states.owner, np.r_[theta, 1]
        G = np.where(self._is_absent, ABSENT, self.energies.gibbs(theta))
        mu, side, every = self._tangents.copy(), self._side.copy(), np.arange(len(G))

        # 1. Set each plane that is a chord, and note where each plane rests.
        chords = every[~self._is_tangent]
        found = np.array([self._chord(row, G[row], theta, as_listed) for row in chords], int)
        ends, subject = np.full((len(G), 2), -1), found.reshape(-1, 3)[:, 2]
        ends[chords] = found.reshape(-1, 3)[:, :2]
        mu[:2, chords] = self._through(chords, ends[chords])
        resting = np.full(side.shape, np.nan)
        resting[self._is_tangent, self._phase[self._is_tangent]] = self.x[self._is_tangent]
        for end in ends[chords].T:
            resting[chords, owner[end]] = x[end]

        # 2. Find the lowest state of every phase against every plane.
        mu_A, mu_B = (mu[0] @ values).T[..., None]
        heights = G - mu_A - (mu_B - mu_A) * x
        state = self._lowest(heights, resting, side)
        twice = chords[owner[ends[chords, 0]] == owner[ends[chords, 1]]]
        side[twice, owner[ends[twice, 0]]] = IGNORED
        state[chords, owner[subject]] = subject
        side[chords, owner[subject]] = np.where(self.kind[chords] == "cooling", BELOW, TOUCHES)

        # 3. The primary phase of a liquidus is the lowest one.
        height = np.where(side == IGNORED, np.inf, heights[every[:, None], state])
        blind = every[self.kind == "LIQUIDUS"]
        apart = np.nan_to_num(np.abs(x[state[blind]] - resting[blind]), nan=0.5)
        side[blind, (height[blind] / (2 * apart.clip(ONE_BRANCH)) ** 2).argmin(axis=1)] = TOUCHES
        side[list(self._shown_to_decompose(side, state, ends))] = IGNORED

        # 4. Write each height that matters as a linear function.
        claim, phase = np.nonzero((side != IGNORED) & ((side != ABOVE) | (height < _OUT_OF_REACH)))
        state = state[claim, phase]
        around, weights = self._interpolated(heights, claim, state)
        at = (weights * x[around]).sum(axis=0)[:, None]
        linear = -(mu[:, claim, 0] * (1 - at) + mu[:, claim, 1] * at)
        for states, weight in zip(around, weights, strict=True):
            linear[:2] += weight[:, None] * self.energies.linear(claim, states)
        linear[1:] *= np.array([self._sigma_T[claim], self._sigma_x[claim]])[..., None]
        return Heights(claim, state, side[claim, phase], linear, ends)

    def _shown_to_decompose(self, side: Array, state: Array, ends: Array) -> Iterator[int]:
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
                if self.T[is_seen].max() > self.T[lowest] + 5 * self._sigma_T[lowest]:
                    yield int(row)
