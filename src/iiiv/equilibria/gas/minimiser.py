"""The least Gibbs energy of some phases with given amounts of the elements, at many points at once.

It is Newton's method in the potentials, the amounts of the phases and the logarithms of their
fractions, as in the method of Gordon and McBride. A barrier decides which phases are present:
amount times height is held at a value that falls to nothing. Each phase keeps one composition, so a
crystal inside a miscibility gap stays whole. Energies are in units of RT.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.equilibria.gas.phases import ReactorPhase
from iiiv.thermo.compiled import Array

_ITERATIONS = 400
_EXACT_FROM = 120  # iterations; a crystal's true curvature is used once descent has done its work
_BALANCED = 1e-12  # the relative error of each element
_SETTLED = 1e-7  # in ln y
_ROUNDING = 1e-13  # a change of this share of an element is noise
_LAST_BARRIER = 1e-24
_LOW_BARRIER = 1e-3
_BARRIER_FALL = 0.03
_LEAST_KEPT = 0.01  # of an amount or a height, in one step
_LONGEST_STEP = 2.0  # in the logarithm of an amount that is more than a trace
_TRACE, _TRACE_CEILING = np.log(1e-8), np.log(1e-3)  # shares of an element
# Keeps the equations regular where two elements occur only together. It grows with the
# terms of an equation, or rounding would swallow it.
_DAMPING = 1e-15
_LEAST_STIFFNESS = 1e-13  # likewise, where the two sides of a gap merge into one composition


@dataclass
class Iterate:
    """The unknowns, or a step in them, with a row for each point.

    mu has a column for each element, and `amount` and `slack` one for each phase. The slack is the
    height that the barrier gives a phase. `log_y` has an array for each phase.
    """

    mu: Array
    amount: Array
    slack: Array
    log_y: list[Array]

    def take(self, rows: Array) -> "Iterate":
        """Return some of the points."""
        return Iterate(
            self.mu[rows],
            self.amount[rows],
            self.slack[rows],
            [log_y[rows] for log_y in self.log_y],
        )

    def put(self, rows: Array, other: "Iterate") -> None:
        """Replace some of the points."""
        self.mu[rows], self.amount[rows], self.slack[rows] = other.mu, other.amount, other.slack
        for log_y, new in zip(self.log_y, other.log_y, strict=True):
            log_y[rows] = new


def _normalised(phase: ReactorPhase, log_y: Array) -> Array:
    log_y = log_y.copy()
    for site in phase.sites > 0:
        log_y[:, site] -= np.logaddexp.reduce(log_y[:, site], axis=1, keepdims=True)
    return np.asarray(np.maximum(log_y, phase.log_floor))


class Minimiser:
    """The problem at some points. `rows` are their indices in the phases' tables.

    `totals` has the amounts of the elements, of shape (points, elements).
    """

    def __init__(self, phases: Sequence[ReactorPhase], rows: Array, totals: Array) -> None:
        self.phases, self.rows, self.totals = phases, rows, totals
        # The largest share of an element that a mole of each constituent holds, as a logarithm.
        with np.errstate(divide="ignore"):
            self._log_shares = [np.log((p.atoms / totals[:, None]).max(axis=2)) for p in phases]

    def _contents(self, state: Iterate) -> Array:
        """Return the elements in a formula unit of each phase, with shape (points, phases,
        elements).
        """
        pairs = zip(self.phases, state.log_y, strict=True)
        return np.stack([np.exp(log_y) @ phase.atoms for phase, log_y in pairs], axis=1)

    def _start(self, log_y: dict[ReactorPhase, Array]) -> Iterate:
        """Return a start in which every constituent holds an equal part of the element that limits
        it.
        """
        fractions = [
            _normalised(phase, log_y.get(phase, -shares.clip(0)))
            for phase, shares in zip(self.phases, self._log_shares, strict=True)
        ]
        ones = np.ones((len(self.rows), len(self.phases)))
        state = Iterate(0 * self.totals, ones, ones.copy(), fractions)
        state.amount = (
            1 / (self._contents(state) / self.totals[:, None]).max(axis=2) / ones.shape[1]
        )
        return state

    def newton(
        self, points: Array, state: Iterate, barrier: Array, exact: bool
    ) -> tuple[Iterate, Array]:
        """Return Newton's whole step, and the relative error of the balance before it.

        The equations are sum(amount N) = totals for the elements, and height = slack and amount
        slack = barrier for the phases. The steps in ln y are eliminated phase by phase. Unless
        `exact`, a negative curvature is raised, so that the step descends.
        """
        totals, contents = self.totals[points], self._contents(state)
        elements, size = totals.shape[1], totals.shape[1] + len(self.phases)
        shares = contents / totals[:, None]
        most = 1 / shares.max(axis=2)  # of each phase that the elements allow
        missing = 1 - (state.amount[:, :, None] * shares).sum(axis=1)
        matrix, right = np.zeros((len(points), size, size)), np.zeros((len(points), size))
        response, steps, heights = np.zeros((len(points), elements, elements + 1)), [], []
        for k, (phase, log_y) in enumerate(zip(self.phases, state.log_y, strict=True)):
            height, step = phase.linearised(self.rows[points], log_y, state.mu, exact)
            response += phase.atoms.T @ ((state.amount[:, [k]] * np.exp(log_y))[:, :, None] * step)
            steps.append(step)
            heights.append(height)
        response /= totals[:, :, None]
        # The balance of each element; and for each phase, that its height becomes its slack.
        stiffness, target = (
            state.slack * most / state.amount,
            barrier[:, None] * most / state.amount,
        )
        damping = _DAMPING * (1 + np.abs(response[:, :, :-1]).sum(axis=2, keepdims=True))
        matrix[:, :elements, :elements] = response[:, :, :-1] + damping * np.eye(elements)
        matrix[:, :elements, elements:] = (shares * most[:, :, None]).transpose(0, 2, 1)
        matrix[:, elements:, :elements] = contents
        matrix[:, range(elements, size), range(elements, size)] = -stiffness - _LEAST_STIFFNESS
        right[:, :elements] = missing - response[:, :, -1]
        right[:, elements:] = np.transpose(heights) - target
        scale = np.pad(1 + stiffness, ((0, 0), (elements, 0)), constant_values=1)[:, :, None]
        solution = np.linalg.solve(matrix / scale, right[:, :, None] / scale)
        d_mu, d_share = solution[:, :elements], solution[:, elements:, 0]
        d_log_y = [(step[:, :, :-1] @ d_mu)[:, :, 0] + step[:, :, -1] for step in steps]
        d_slack = target - stiffness * d_share - state.slack
        return Iterate(d_mu[:, :, 0], d_share * most, d_slack, d_log_y), np.abs(missing).max(axis=1)

    def _advance(
        self, points: Array, state: Iterate, step: Iterate
    ) -> tuple[Iterate, Array, Array]:
        """Return the state after as much of a step as is safe, that share, and whether
        it was tiny.
        """
        part, settled = np.ones(len(points)), np.ones(len(points), bool)
        held = [
            np.log(state.amount[:, [k]]) + state.log_y[k] + shares[points]
            for k, shares in enumerate(self._log_shares)
        ]
        for share, change in zip(held, step.log_y, strict=True):
            is_trace = share < _TRACE
            room = np.where(is_trace, _TRACE_CEILING - share, _LONGEST_STEP)
            size = np.where(is_trace, change, np.abs(change))
            part = np.minimum(part, 1 / np.maximum(size / room, 1).max(axis=1))
            unfelt = share + np.maximum(change, 0) + np.log(np.abs(change) + 1e-300) < np.log(
                _ROUNDING
            )
            settled &= ((np.abs(change) < _SETTLED) | unfelt).all(axis=1)
        part = part[:, None]
        moved = Iterate(
            state.mu + part * step.mu,
            np.maximum(state.amount + part * step.amount, _LEAST_KEPT * state.amount),
            np.maximum(state.slack + part * step.slack, _LEAST_KEPT * state.slack),
            [
                _normalised(phase, log_y + part * change)
                for phase, log_y, change in zip(self.phases, state.log_y, step.log_y, strict=True)
            ],
        )
        return moved, part[:, 0], settled

    def _shares(self, points: Array, state: Iterate) -> Array:
        """Return the share of each element in each phase, with shape (points, phases, elements)."""
        per_mole = self._contents(state) / self.totals[points, None]
        return np.asarray(state.amount[:, :, None] * per_mole)

    def solve(
        self, log_y: dict[ReactorPhase, Array], near: Array | None = None
    ) -> tuple[Iterate, Array]:
        """Return the state, and the points that did not converge.

        `log_y` starts some phases. `near` are potentials that are known to lie near the answer. The
        barrier then starts low, so that each phase stays on the side of its gap where it starts.
        """
        result, points = self._start(log_y), np.arange(len(self.rows))
        if near is not None:
            result.mu, result.slack = near.copy(), _LOW_BARRIER * result.slack
        state, barrier = result.take(points), result.slack[:, 0].copy()
        for iteration in range(_ITERATIONS):
            step, error = self.newton(points, state, barrier, iteration >= _EXACT_FROM)
            state, part, settled = self._advance(points, state, step)
            shares = self._shares(points, state)
            gap = (shares.max(axis=2) * state.slack).max(axis=1)
            # Two liquids that have merged may trade any amount, and a step that is cut unbalances.
            error = np.maximum(error, np.abs(1 - shares.sum(axis=1)).max(axis=1))
            done = settled & (error < _BALANCED) & (gap < 10 * _LAST_BARRIER)
            lower = np.clip(_BARRIER_FALL * gap, _LAST_BARRIER, barrier)
            barrier = np.where(part == 1, lower, barrier)
            if done.any():
                result.put(points[done], state.take(done))
                points, state, barrier = points[~done], state.take(~done), barrier[~done]
            if not points.size:
                break
        return result, points

    def present(self, state: Iterate) -> Array:
        """Return the amounts of the phases, with zero for one that only the barrier keeps."""
        fill = self._shares(np.arange(len(self.rows)), state).max(axis=2)
        return np.where((fill > state.slack) | (fill > _BALANCED), state.amount, 0)
