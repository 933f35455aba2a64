"""Solves for phases that touch one plane of chemical potentials, in many problems at once.

It is Newton's method as Hillert arranged it (Physica B 103 (1981) 31). The site fractions of each
phase are eliminated first, through its `response`. That leaves a few equations in mu, T and the
amounts: the height of each phase is zero, and the `conditions` hold. A solution is only a
candidate until `Rivals.intruders` has found that no phase lies below its plane.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.thermo.coexistence.conditions import Condition, Point, touching
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import SAME_STATE, Coexistence
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.sites.response import Response

EXACT, ROUGH = 1e-5, 1e-4  # the last step in ln y; the error that is left is about its square

_ITERATIONS = 40
_PATIENCE = 12  # iterations, after which a solution that is nearly reached will do
# Published ranges meet with steps of about 0.01 J, inside which there is no root. And where order
# sets in continuously, y never settles.
_NEARLY_MET, _NEARLY_STILL = 1e-5, 1e-3  # of any equation, and in y
_ROUNDING = 1e-13  # of any equation
_LONGEST_STEP = 1.5  # in ln y
_TRACE = 0.02  # a smaller site fraction may change by any factor, as long as it stays below this
_LONGEST_IN_T = 0.15  # as a share of T
_COLDEST, _HOTTEST = 10.0, 2e4  # K; a row that leaves these is given up
_STEEPEST = 1e4  # RT; so is one with a greater mu, since rounding would then meet any equation
_FURTHEST_ALONG = 5.0  # and so is one that has moved its alloy so many times its direction
_NEGATIVE = -1e-13  # an amount below this is more than rounding


@dataclass(frozen=True)
class Linearised:
    """The equations of some rows: their `errors`, their `jacobian`, and the states' `response`."""

    errors: Array  # (rows, equations)
    jacobian: Array  # (rows, equations, unknowns), of which the first are used
    response: Response

    def change(self, right: Array) -> Array:
        """Return the change of all unknowns that raises each equation by `right`.

        It is NaN in a row whose equations are singular.
        """
        rows, count, unknowns = self.jacobian.shape
        matrix, change = self.jacobian[:, :, :count], np.zeros((rows, unknowns))
        right = np.broadcast_to(right, (rows, count))[:, :, None]
        try:
            change[:, :count] = np.linalg.solve(matrix, right)[:, :, 0]
        except np.linalg.LinAlgError:
            is_regular = np.abs(np.linalg.slogdet(matrix)[0]) == 1
            change[~is_regular] = np.nan
            regular = matrix[is_regular], right[is_regular]
            change[is_regular, :count] = np.linalg.solve(*regular)[:, :, 0]
        return change

    def of_states(self, change: Array, relaxing: float = 0.0) -> tuple[Array, Array]:
        """Return the changes of ln y and of x that go with a change of the unknowns.

        With `relaxing` at 1 they include each state's own step towards its minimum.
        """
        parts = np.full((len(change), 1, self.response.dx.shape[3], 1), relaxing, float)
        parts[:, 0, 1:, 0] = change[:, : parts.shape[2] - 1]
        return (self.response.steps @ parts)[..., 0], (self.response.dx @ parts)[..., 0]


def linearised(
    rivals: Rivals, at: Coexistence, conditions: Sequence[Condition], rows: Array | None = None
) -> Linearised:
    """Return the equations at some states, which are these `rows` of the problem.

    At a solution, the Jacobian gives the direction in which a line goes on.
    """
    point = Point(np.arange(len(at)) if rows is None else rows, at, rivals.response(at))
    errors, slopes = zip(*(condition(point) for condition in (touching, *conditions)), strict=True)
    return Linearised(np.hstack(errors), np.hstack(slopes), point.response)


def advance(rivals: Rivals, at: Coexistence, change: Array, steps: Array, dx: Array) -> None:
    """Add a change of the unknowns, with the changes of ln y and of x that go with it."""
    elements = at.mu.shape[1]
    at.mu += change[:, :elements]
    at.T /= 1 - change[:, elements] / at.T  # G/RT is nearly linear in 1/T
    at.amounts += change[:, elements + 1 : -1] * at.is_present
    at.along += change[:, -1]
    rivals.move(at.states, steps)
    at.states.x = at.states.x * np.exp((dx / at.states.x.clip(1e-300)).clip(-50, 1))
    at.states.g = (at.states.x @ at.mu[:, :, None])[:, :, 0]


def trusted_share(at: Coexistence, change: Array, steps: Array) -> Array:
    """Return the share of Newton's step that each row can take without leaving its basin."""
    y = at.states.y.clip(LEAST_FRACTION)
    room = np.where(steps > 0, np.log(_TRACE / y), np.where(y < _TRACE, np.inf, 0))
    excess = (np.abs(steps) / np.maximum(room, _LONGEST_STEP)).max(axis=(1, 2))
    excess = np.maximum(excess, np.abs(change[:, at.mu.shape[1]]) / (_LONGEST_IN_T * at.T))
    return np.asarray(1 / np.maximum(excess, 1))


def _until_one_runs_out(at: Coexistence, change: Array) -> Array:
    """Return the share of a wild change of the amounts that just uses up the first of them.

    Phases of nearly one composition would otherwise take amounts far beyond 1, of either sign.
    """
    falls = -change[:, at.mu.shape[1] + 1 : -1]
    room = np.where(falls > 1, (at.amounts.clip(0) - 10 * _NEGATIVE) / falls.clip(1), 2)
    return np.asarray(room.min(axis=1))


def merge_repeats(at: Coexistence) -> Array:
    """Make one of any two states that have met. Returns a mask of the rows that had such."""
    repeats = at.separations() < SAME_STATE
    for row, later, earlier in np.argwhere(repeats)[::-1]:
        at.amounts[row, earlier] += at.amounts[row, later]
        at.remove(row, later)
    return np.asarray(repeats.any(axis=(1, 2)))


def _shed(at: Coexistence, is_sure: Array) -> Array:
    """Remove the state with the most negative amount where that `is_sure`; mark those rows."""
    place = at.amounts.argmin(axis=1)
    is_shed = (at.amounts < _NEGATIVE).any(axis=1) & is_sure
    at.remove(np.flatnonzero(is_shed), place[is_shed])
    return np.asarray(is_shed)


def solve(
    rivals: Rivals,
    start: Coexistence,
    conditions: Sequence[Condition],
    *,
    settled: float = EXACT,
    merging: bool = False,
    shedding: bool = False,
    iterations: int = _ITERATIONS,
) -> Coexistence:
    """Return the solution nearest to each start.

    A row that does not converge is not exact. It has its last iterate, or its start if it was lost.
    Two options need an alloy among the conditions. With `merging`, two states that meet become
    one. With `shedding`, a state whose amount turns negative is dropped.
    """
    found, at, rows = start.copy(), start.copy(), np.arange(len(start))
    found.is_exact[:] = False
    for iteration in range(iterations if len(rows) else 0):
        # 1. Take Newton's step, or as much of it as can be trusted.
        with np.errstate(all="ignore"):
            here = linearised(rivals, at, conditions, rows)
            change, error = here.change(-here.errors), np.abs(here.errors).max(axis=1)
            change[error < _ROUNDING] = 0  # where mu is hardly determined, a step would be noise
            steps, dx = here.of_states(change, relaxing=1)
        is_lost = ~np.isfinite(steps.sum(axis=(1, 2)) + change.sum(axis=1))
        if is_lost.any():
            change[is_lost], steps[is_lost], dx[is_lost] = 0, 0, 0
        steps[(at.states.y < 2 * LEAST_FRACTION) & (steps < 0)] = 0
        share, had_negative = trusted_share(at, change, steps), at.amounts.min(axis=1) < _NEGATIVE
        if shedding:
            share = np.minimum(share, room := _until_one_runs_out(at, change))
        at.states.x, each = here.response.x, share[:, None, None]
        advance(rivals, at, share[:, None] * change, each * steps, each * dx)

        # 2. See which rows have settled.
        in_mu_and_T = np.abs(change[:, : at.mu.shape[1] + 1]).max(axis=1)
        at.is_exact = (np.abs(steps).max(axis=(1, 2)) < settled) & (in_mu_and_T < 10 * settled)
        if iteration >= min(_PATIENCE, iterations - 1):
            is_still = np.abs(steps * at.states.y).max(axis=(1, 2)) < _NEARLY_STILL
            at.is_exact |= is_still & (error < _NEARLY_MET) & (share == 1)
        if merging:
            at.is_exact &= ~merge_repeats(at)
        if shedding:
            at.is_exact &= ~_shed(at, had_negative | at.is_exact | (share == room))
        is_lost |= (at.T < _COLDEST) | (at.T > _HOTTEST) | (np.abs(at.mu).max(axis=1) > _STEEPEST)
        is_lost |= np.isnan(at.states.y).any(axis=(1, 2)) | (np.abs(at.along) > _FURTHEST_ALONG)
        at.is_exact &= ~is_lost
        if (is_over := at.is_exact | is_lost).any():
            found[rows[at.is_exact]] = at[at.is_exact]
            at, rows = at[~is_over], rows[~is_over]
            if not len(rows):
                break
    found[rows] = at
    return found


def shifts(
    rivals: Rivals, at: Coexistence, conditions: Sequence[Condition], changes_of_theta: Array
) -> tuple[Array, Array]:
    """Return how far solutions move, to first order, with each of some small changes of the terms.

    The results are the changes of the unknowns and of x, each with a first axis of those changes.
    """
    found = []
    for change_of_theta in np.vstack([0 * rivals.theta, changes_of_theta]):
        here = linearised(
            Rivals(rivals.phases, rivals.P, rivals.theta + change_of_theta), at, conditions
        )
        change = here.change(-here.errors)
        found.append((change, here.response.x + here.of_states(change, relaxing=1)[1]))
    changes, x = map(np.array, zip(*found, strict=True))
    return changes[1:] - changes[0], x[1:] - x[0]
