"""The nearest stable equilibrium of a row's phases, for three or more elements.

The unknowns are those of `thermo.coexistence`: the plane mu, T, and the amounts in an alloy. Each
state follows them through its response. The equations are, in this order:

    the measured T, and each measured fraction     within their errors
    each listed phase touches the plane            exactly
    each rival lies on or above the plane          within the energy that an error in T is worth
    the amounts make up a mole, none is negative, and that of the vanishing phase is zero

Rivals are added as they are found below the plane, so a row is measured to the stable diagram.

A poor model may have no such equilibrium near the readings, or one that no term would move. The
guide is for that case. It keeps T and the measured states where they were read, and lets every
height be off by a given energy. Its residuals are driving forces, and nearly linear in the terms.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.nearest.adjustment import Adjustment, Relaxation, adjustment
from iiiv.assess.fitting.nearest.readings import OF_THE_ALLOY, Readings
from iiiv.assess.fitting.nearest.starts import Starts
from iiiv.thermo.coexistence.conditions import Point, touching
from iiiv.thermo.coexistence.newton import Linearised, advance, trusted_share
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import EMPTY, Coexistence, Rows, States
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LEAST_FRACTION, rank_in_row
from iiiv.thermo.sites.response import Response

_ITERATIONS, _ROUNDS = 16, 4  # of the adjustment; and of the search for rivals
_NEW_RIVALS = 2  # of a row, in one round
_REACH_OF_MU, _REACH_OF_T, _REACH_OF_AN_AMOUNT = 30.0, 2000.0, 30.0  # RT, K and moles
_TOUCHING = 1e-5  # RT; published functions have steps of about this size where their ranges meet
_BELOW = 1e-4  # RT; a rival that is no lower changes chi2 by less than 0.01
_ENTROPY_OF_A_RIVAL, _ENTROPY_OF_A_REACTION = 1.0, 2.0  # R; assumed, to turn kelvin into energy
_LEAST_SIGMA_T = 1.0  # K; in those two
_SIGMA_OF_AN_AMOUNT = 1e-3
_EXACT_IN_THE_GUIDE = 0.02  # the relative error that it gives a fraction which states none
_SETTLED, _SETTLED_Y, _SETTLED_T = 0.02, 3e-6, 5e-4  # sigma; second order in y; a share of T
_TO_AND_FRO = 0.2  # the share of its step to which a row is damped after several reversals
_ONE_MINIMUM, _ONE_STATE = 0.02, 2e-3  # in x


@dataclass
class SearchEnds(Rows):
    """Where each search has ended, with its `residuals` in standard deviations.

    `sensitivity` and `freedom` are those of an `Adjustment`. A row is not `is_settled` if it found
    no equilibrium.
    """

    starts: Starts
    residuals: Array
    sensitivity: Array
    freedom: Array
    is_settled: Array


def _states_and_changes(at: Coexistence, response: Response) -> tuple[Array, Array]:
    """Return (x, y) of each place and last of the alloy, and the parts of their changes."""
    values = np.concatenate([response.x, at.states.y], axis=2)
    changes = np.concatenate([response.dx, at.states.y[..., None] * response.steps], axis=2)
    of_alloy = (np.einsum("rp,rp...->r...", at.amounts, a)[:, None] for a in (values, changes))
    pairs = zip((values, changes), of_alloy, strict=True)
    values, changes = (np.concatenate(pair, axis=1) for pair in pairs)
    return values, changes


class NearestStates:
    """The search of some `readings` among `rivals`, of which those `competing` must not be lower.

    With a `floor` in J/mol it is the guide.
    """

    def __init__(
        self, rivals: Rivals, readings: Readings, competing: Sequence[int], floor: float | None
    ) -> None:
        self._rivals, self._readings = rivals, readings
        self._competing, self._floor = competing, floor
        self._has_alloys = bool(np.isfinite(readings.alloy).any())

    def _of_readings(self, own: Readings, at: Coexistence, response: Response) -> list[Array]:
        """Return the error of each reading once its state has relaxed, and its slopes."""
        values, changes = _states_and_changes(at, response)
        place = np.arange(len(at))[:, None], own.place
        value = np.einsum("rji,rji->rj", own.weights, values[place])
        change = np.einsum("rji,rjic->rjc", own.weights, changes[place])
        by_amount = np.einsum("rji,rpi->rjp", own.weights, values[:, :-1])
        by_amount *= (own.place == OF_THE_ALLOY)[:, :, None]
        # A fraction with no error may be far off at first, and its logarithm is more nearly linear.
        is_exact = (own.sigma == 0) & (own.value > 0) & (value > 0)
        ratio = np.where(is_exact, value, 1) / np.where(is_exact, own.value, 1)
        errors = np.where(is_exact, value * np.log(ratio), value - own.value) + change[:, :, 0]
        return [errors, np.concatenate([change[:, :, 1:], by_amount], axis=2)]

    def _errors(self, starts: Starts, response: Response) -> tuple[Array, Array]:
        """Return the errors of all equations, and their slopes in mu, T and the amounts."""
        at, own = starts.at, self._readings[starts.row]
        elements, places = at.mu.shape[1], at.amounts.shape[1]
        heights, slopes = touching(Point(starts.row, at, response))
        of_T = np.zeros((len(at), 1, elements + 1 + places))
        of_T[:, 0, elements] = 1
        parts = [[(at.T - own.T)[:, None], of_T], self._of_readings(own, at, response)]
        parts.append([heights, slopes[:, :, :-1]])
        if self._has_alloys:
            sums = np.vstack([np.eye(places), np.ones(places)])
            by_amount = np.pad(sums, ((0, 0), (elements + 1, 0)))
            errors = at.amounts @ sums.T - np.eye(places + 1)[-1]
            parts.append([errors, np.broadcast_to(by_amount, (len(at), *by_amount.shape))])
        errors, slopes = (np.concatenate(part, axis=1) for part in zip(*parts, strict=True))
        return errors, slopes if self._has_alloys else slopes[:, :, : elements + 1]

    def _sigmas(self, starts: Starts) -> tuple[Array, Array]:
        """Return the sigma of each equation, and a mask of those that are one-sided."""
        own, is_listed = self._readings[starts.row], starts.is_listed
        in_RT = (np.maximum(own.sigma_T, _LEAST_SIGMA_T) / own.T)[:, None]
        sigma_T, of_readings = own.sigma_T[:, None], own.sigma
        of_heights = np.where(is_listed, _TOUCHING, _ENTROPY_OF_A_RIVAL * in_RT)
        if self._floor is not None:
            floor = np.hypot(_ENTROPY_OF_A_REACTION * in_RT, self._floor / (R * own.T[:, None]))
            sigma_T, of_heights = 0 * sigma_T, np.broadcast_to(floor, is_listed.shape)
            of_readings = np.where(own.sigma > 0, own.sigma, _EXACT_IN_THE_GUIDE * own.value)
        sigmas = [sigma_T, of_readings, np.where(starts.at.is_present, of_heights, np.inf)]
        is_one_sided = [np.zeros((len(own), 1 + own.sigma.shape[1]), bool), ~is_listed]
        if self._has_alloys:
            is_free = is_listed & (np.arange(is_listed.shape[1]) != starts.vanishing[:, None])
            is_free = np.pad(is_free, ((0, 0), (0, 1)))
            sigmas.append(np.where(is_free, _SIGMA_OF_AN_AMOUNT, 0))
            is_one_sided.append(is_free)
        return np.hstack(sigmas), np.hstack(is_one_sided)

    def _adjusted(self, starts: Starts, response: Response) -> tuple[Adjustment, Array, Array]:
        """Return the step, how far it moves each reading in sigma, and a mask of lost rows."""
        errors, slopes = self._errors(starts, response)
        is_lost = ~np.isfinite(errors.sum(axis=1) + slopes.sum(axis=(1, 2)))
        is_lost |= (starts.is_listed & ~starts.at.is_present).any(axis=1)
        errors[is_lost], slopes[is_lost] = 0, 0
        elements, (sigmas, is_one_sided) = starts.at.mu.shape[1], self._sigmas(starts)
        reach = np.r_[[_REACH_OF_MU] * elements, _REACH_OF_T]
        reach = np.r_[reach, [_REACH_OF_AN_AMOUNT] * (slopes.shape[2] - len(reach))]
        found = adjustment(errors, slopes, sigmas, reach, is_one_sided)
        found.residuals[is_lost] = np.nan
        return found, slopes, is_lost

    def _iterated(self, starts: Starts) -> SearchEnds:
        """Adjust the rows until they settle, against the rivals that they already have."""
        rivals, starts, rows = self._rivals, starts.copy(), np.arange(len(starts))
        relaxation = Relaxation(len(rows), 1 + self._readings.sigma.shape[1])
        found: SearchEnds | None = None
        for _ in range(_ITERATIONS):
            # 1. Take the linear step, and see what it does to each state.
            at, own = starts.at, self._readings[starts.row]
            response = rivals.response(at)
            step, slopes, is_lost = self._adjusted(starts, response)
            change = np.zeros((len(at), at.mu.shape[1] + at.amounts.shape[1] + 2))
            change[:, : step.step.shape[1]] = step.step
            steps, dx = Linearised(change, slopes, response).of_states(change, relaxing=1)
            is_still = is_lost[:, None] | (starts.is_measured & (self._floor is not None))
            steps[is_still], dx[is_still] = 0, 0
            steps[(at.states.y < 2 * LEAST_FRACTION) & (steps < 0)] = 0

            # 2. A row has settled once its step is so short that the linear result is exact.
            moves = self._moves(own, at, steps, dx, change)
            distance = np.maximum(np.linalg.norm(np.nan_to_num(step.residuals), axis=1), 1)
            second_order = at.states.y * (np.expm1(steps.clip(None, 50)) - steps)
            is_settled = np.abs(moves).max(axis=1) < _SETTLED * distance
            is_settled &= second_order.max(axis=(1, 2)) < _SETTLED_Y * distance
            is_settled &= np.abs(change[:, at.mu.shape[1]]) < _SETTLED_T * at.T
            if self._floor is not None:  # no measured state moves, so only its plane can tell
                is_settled &= np.abs(change[:, : at.mu.shape[1]]).max(axis=1) < 1
            is_settled &= ~is_lost

            # 3. Go as far as can be trusted.
            damping = relaxation.shares(rows, moves)
            share = np.minimum(trusted_share(at, change, steps), damping)
            at.states.x, each = response.x, share[:, None, None]
            advance(rivals, at, share[:, None] * change, each * steps, each * dx)
            here = SearchEnds(starts, step.residuals, step.sensitivity, step.freedom, is_settled)
            if found is None:
                found = here.copy()

            # 4. At a spinodal the steps only go to and fro. The answer lies between two of them.
            is_at_a_kink = (share < _TO_AND_FRO) & (share == damping) & ~(is_settled | is_lost)
            is_at_a_kink &= share * np.abs(moves).max(axis=1) < _SETTLED * distance
            for key in ("residuals", "sensitivity") if is_at_a_kink.any() else ():
                now, before = getattr(here, key), getattr(found, key)[rows[is_at_a_kink]]
                now[is_at_a_kink] = (now[is_at_a_kink] + before) / 2
            is_settled |= is_at_a_kink
            found[rows] = here
            if not (goes_on := ~(is_settled | is_lost)).any():
                break
            rows, starts = rows[goes_on], starts[goes_on]
        assert found is not None
        return found

    @staticmethod
    def _moves(own: Readings, at: Coexistence, steps: Array, dx: Array, change: Array) -> Array:
        """Return how far a step moves T and each measured fraction, in units of its error."""
        moved = np.concatenate([dx, at.states.y * steps], axis=2)
        moved = np.concatenate([moved, np.einsum("rp,rpi->ri", at.amounts, moved)[:, None]], axis=1)
        moves = np.einsum("rji,rji->rj", own.weights, moved[np.arange(len(at))[:, None], own.place])
        of_exact = _EXACT_IN_THE_GUIDE * np.where(own.value > 0, own.value, 1)
        in_T = change[:, at.mu.shape[1]] / np.maximum(own.sigma_T, _LEAST_SIGMA_T)
        return np.column_stack([in_T, moves / np.where(own.sigma > 0, own.sigma, of_exact)])

    def _intruders(self, starts: Starts) -> tuple[Array, States]:
        """Return the row and the state of the lowest few minima below each plane that are new."""
        at, rivals = starts.at, self._rivals
        row, found = rivals.minima(at.T, at.mu, -_BELOW, self._competing)
        is_same_phase = at.states.phase[row] == found.phase[:, None]
        is_near = np.abs(at.states.x[row] - found.x[:, None]).max(axis=2) < _ONE_STATE
        is_known = is_same_phase & is_near & ~starts.is_listed[row]
        if self._floor is not None:  # a listed phase may lie low, and that is already counted
            names = np.array([*(p.disordered_part or p.name for p in rivals.phases), ""])
            is_kin = names[at.states.phase[row]] == names[found.phase][:, None]
            is_known |= is_kin & starts.is_listed[row]
        row, found = row[~is_known.any(axis=1)], found[~is_known.any(axis=1)]
        return row[rank_in_row(row) < _NEW_RIVALS], found[rank_in_row(row) < _NEW_RIVALS]

    def _with_intruders(self, starts: Starts, row: Array, found: States) -> None:
        """Give each intruder the place of its own phase if that is near, or the highest rival's."""
        at = starts.at
        at.states = self._rivals.evaluated(at.T, at.states)
        for rank in range(_NEW_RIVALS):
            own, new = row[rank_in_row(row) == rank], found[rank_in_row(row) == rank]
            states = at.states[own]
            heights = np.where(states.phase == EMPTY, np.inf, states.heights(at.mu[own, None]))
            highest = np.where(starts.is_listed[own], -np.inf, heights).argmax(axis=1)
            is_near = np.abs(states.x - new.x[:, None]).max(axis=2) < _ONE_MINIMUM
            is_near &= states.phase == new.phase[:, None]
            at.states[own, np.where(is_near.any(axis=1), is_near.argmax(axis=1), highest)] = new

    def nearest(self, starts: Starts) -> SearchEnds:
        """Return the end of the search from each start."""
        found = self._iterated(starts)
        rows = np.flatnonzero(np.isfinite(found.residuals[:, 0]))
        for _ in range(_ROUNDS if self._competing else 0):
            if self._floor is None:
                rows = rows[found.is_settled[rows]]
            if not len(rows):
                break
            again = found.starts[rows]
            row, intruders = self._intruders(again)
            if not len(row):
                break
            self._with_intruders(again, row, intruders)
            rows = rows[np.unique(row)]
            found[rows] = self._iterated(again[np.unique(row)])
            rows = rows[np.isfinite(found.residuals[rows, 0])]
        # Two sides of a gap that have met are one state, and no equilibrium of two.
        at, is_listed = found.starts.at, found.starts.is_listed
        have_met = (at.separations() < _ONE_STATE) & is_listed[:, :, None] & is_listed[:, None]
        found.is_settled &= ~have_met.any(axis=(1, 2))
        return found

    def jacobian(self, found: SearchEnds, steps: Array, own_terms: Sequence[Array]) -> Array:
        """Return the derivative of each residual by theta: (rows, residuals, parameters).

        The errors are differenced over `steps` of the terms, with every state held where it is.
        `own_terms` has the indices of the terms of each phase.
        """
        rivals, at, own = self._rivals, found.starts.at, self._readings[found.starts.row]
        count, (rows, places) = own.sigma.shape[1], at.amounts.shape
        slopes = np.zeros((rows, found.residuals.shape[1], len(steps)))
        is_usable = np.isfinite(found.residuals[:, :1])
        for k, terms in enumerate(own_terms):
            row, place = np.nonzero((at.states.phase == k) & is_usable)
            if not (len(row) and len(terms)):
                continue
            phase, copies = rivals.phases[k], 1 + len(terms)
            shifts = np.vstack([0 * steps, np.diag(steps)[terms]])
            theta = np.tile((rivals.theta + shifts).repeat(len(row), axis=0), (2, 1))
            y, each = at.states.y[row, place, : phase.width], np.tile(row, copies)
            response = phase.response(
                at.T[each], rivals.P, at.mu[each], np.tile(y, (copies, 1)), theta
            )
            relaxed = np.hstack(
                [response.dx[:, :, 0], np.tile(y, (copies, 1)) * response.steps[:, :, 0]]
            )
            table = np.column_stack([response.g, relaxed]).reshape(copies, len(row), -1)
            change = np.nan_to_num((table[1:] - table[0]) / steps[terms, None, None])
            share = np.where(own.place[row] == OF_THE_ALLOY, at.amounts[row, place, None], 0)
            share += own.place[row] == place[:, None]
            weights = own.weights[row, :, : relaxed.shape[1]] * share[:, :, None]
            of_state = np.zeros((len(row), 1 + count + places, len(terms)))
            of_state[:, 1 : 1 + count] = np.einsum("rji,tri->rjt", weights, change[:, :, 1:])
            of_state[np.arange(len(row)), 1 + count + place] = change[:, :, 0].T
            np.add.at(slopes, np.ix_(row, np.arange(1 + count + places), terms), of_state)
        return np.asarray(found.sensitivity @ slopes)
