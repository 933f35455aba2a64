"""The tangents to a solution with one composition variable, along isotherms.

In w = ln(y/(1 - y)) the slope m rises steadily, except between two spinodals. So each temperature
is sampled once to find its convex branches, and Newton's method then finds any slope on each.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit, logit

from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phase import ABSENT

if TYPE_CHECKING:
    from iiiv.thermo.solution import Solution

_EDGE = 1e7  # a value of w = ln(y/(1 - y)) beyond any that a tangent reaches
_TAIL = np.array([6.0, 8.0, 12.0])
_GRID = np.r_[-_TAIL[::-1], logit(np.r_[0.006, 0.012, 0.025:0.976:0.025, 0.988, 0.994]), _TAIL]
_BOTH_SIDES = np.array([[0], [1]])
_SETTLED, _NARROWEST = 1e-6, 1e-9  # in w; after a settled step the error is about its square
_FLAT = _ROUNDING = 1e-12  # in dm/dw, and in m
_PLAIN_STEPS = 3  # of Newton's method, before it is made to keep a bracket


def horner(coefficients: Array, y: Array) -> Array:
    """The powers of y are along the first axis."""
    if len(coefficients) == 1:
        return np.asarray(coefficients[0] + 0 * y)
    value = coefficients[-1] * y + coefficients[-2]
    for c in coefficients[-3::-1]:
        value *= y
        value += c
    return np.asarray(value)


def _with_derivatives(coefficients: Array) -> Array:
    """(powers, 3, rows): those of a polynomial, and of its first and second derivative."""
    table = np.zeros((len(coefficients), 3, coefficients.shape[1]), coefficients.dtype)
    table[:, 0], powers = coefficients, np.arange(1, len(coefficients))[:, None]
    for order in (1, 2):
        table[:-1, order] = powers * table[1:, order - 1]
    return table


class SolutionIsotherms:
    def __init__(self, phase: "Solution", T: Array, P: ArrayLike, theta: Array) -> None:
        self._phase, self._T, self._theta = phase, T, theta
        self._P = np.broadcast_to(P, T.shape)
        coefficients, self._remainder = phase.terms(0)
        self._coefficients = _with_derivatives(coefficients(T, P, theta=theta).T / (R * T))
        self._to_potentials = np.linalg.inv(phase.ends)
        self._to_slope = (self._to_potentials[1] - self._to_potentials[0]).tolist()

    def _excess(self, rows: Array, y: Array) -> Array:
        """E/RT, and its first and second derivative in y."""
        excess = horner(self._coefficients.take(rows, axis=2), y)
        if not self._remainder:
            return excess
        flat = np.broadcast_to(rows, y.shape).ravel()
        T, theta = self._T[flat], self._theta[flat] if self._theta.ndim == 2 else self._theta
        rest = self._remainder(T, self._P[flat], y.ravel(), theta=theta).T / (R * T)
        return np.asarray(excess + rest.reshape(3, *y.shape))

    def _partials(self, rows: Array, w: Array) -> tuple[Array, Array, Array, Array]:
        """G/RT of both end members in the solution; y; and y (1 - y) G''/RT, positive if stable."""
        y, a = expit(w), self._phase.sites
        energy, first, second = self._excess(rows, y)
        g0 = energy - y * first + a * log_expit(-w)
        return g0, g0 + first + a * w, y, a + y * (1 - y) * second

    def potentials(self, u: Array) -> tuple[Array, Array]:
        """mu_A/RT and mu_B/RT, with one composition for each row."""
        g0, g1, _, _ = self._partials(np.arange(len(u)), self._phase.site_logit(u))
        (p, q), (r, s) = self._to_potentials
        return p * g0 + q * g1, r * g0 + s * g1

    def _slope(self, rows: Array, w: Array) -> tuple[Array, Array]:
        """m and dm/dw."""
        (p, q), a = self._to_slope, self._phase.sites
        if p == -q:  # the end members have equally many atoms, so that m is simply a slope in y
            y = expit(w)
            _, first, second = self._excess(rows, y)
            return q * (first + a * w), q * (a + y * (1 - y) * second)
        g0, g1, y, stability = self._partials(rows, w)
        return p * g0 + q * g1, stability * (q * (1 - y) - p * y)

    @cached_property
    def _samples(self) -> tuple[Array, Array, Array]:
        """w, m and dm/dw on a grid that no spinodal region slips through."""
        rows = np.arange(len(self._T))
        w = np.tile(_GRID, (len(rows), 1))
        m, rise = self._slope(rows[:, None], w)
        if not np.isfinite(m).all():
            T = self._T[~np.isfinite(m).all(axis=1)][0]
            raise ConvergenceError(
                f"The Gibbs energy of {self._phase.name} is not finite at {T} K."
            )
        before, here, after = rise[:, :-2], rise[:, 1:-1], rise[:, 2:]
        shallow = (here > 0) & (here < np.maximum(before, after) - here)
        row, k = np.nonzero(shallow & (here <= before) & (here < after))
        if row.size:  # move each dip that might reach zero to its bottom
            centre, spread = _GRID[k + 1], (_GRID[k + 2] - _GRID[k]) / 2
            for _ in range(3):
                left, mid, right = (self._slope(row, centre + s * spread)[1] for s in (-1, 0, 1))
                shift = (left - right) / np.maximum(2 * (left - 2 * mid + right), 1e-300)
                centre, spread = centre + spread * shift.clip(-0.5, 0.5), spread / 10
            w[row, k + 1] = centre
            m[row, k + 1], rise[row, k + 1] = self._slope(row, centre)
        return self._with_cusps(w, rise) if self._remainder else (w, m, rise)

    def _with_cusps(self, w: Array, rise: Array) -> tuple[Array, Array, Array]:
        """One more sample, at the cusp of a Curie line, where a gap can be arbitrarily narrow."""
        rows = np.arange(len(w))
        stable = (rise[:, 1:] > 0) & (rise[:, :-1] > 0)
        kink = np.abs(np.diff(rise, 3, axis=1))
        k = np.where(stable[:, 1:-1], kink, 0).argmax(axis=1) + 1
        trial = np.linspace(w[rows, k - 1], w[rows, k + 2], 18, axis=1)[:, 1:-1]
        for _ in range(4):
            curvature = self._slope(rows[:, None], trial)[1]
            k = np.abs(np.diff(curvature, axis=1)).argmax(axis=1)
            cusp = trial[rows, k + (curvature[rows, k + 1] < curvature[rows, k])]
            trial = np.linspace(trial[rows, k], trial[rows, k + 1], 9, axis=1)
        w = np.sort(np.column_stack([w, cusp]), axis=1)
        return w, *self._slope(rows[:, None], w)

    @cached_property
    def _branches(self) -> list[tuple[Array, Array, Array]]:
        """For each branch: the rows that have it, and w and m along it, held at its spinodals."""
        w, m, rise = self._samples
        ends = np.full((len(w), 1), _EDGE)
        w = np.hstack([-ends, w, ends])
        outer = self._slope(np.arange(len(w))[:, None], w[:, [0, -1]])[0]
        m = np.hstack([outer[:, :1], m, outer[:, 1:]])
        stable = np.hstack([ends, rise, ends]) > 0
        row, k = np.nonzero(stable[:, 1:] != stable[:, :-1])
        if not row.size:
            return [(np.ones(len(w), bool), w, m)]
        inside = np.where(stable[row, k], w[row, k], w[row, k + 1])
        outside = np.where(stable[row, k], w[row, k + 1], w[row, k])
        steps = np.linspace(0, 1, 17)
        for _ in range(6):
            trial = inside[:, None] + (outside - inside)[:, None] * steps
            last = (self._slope(row[:, None], trial)[1] > 0).cumprod(axis=1).sum(axis=1).clip(1, 16)
            inside, outside = (trial[np.arange(len(row)), last - i] for i in (1, 0))
        spinodal_m = self._slope(row, inside)[0]
        rank = np.arange(len(row)) - np.searchsorted(row, row)
        branches = []
        for branch in range(rank.max() // 2 + 2):
            present = np.bincount(row, minlength=len(w)) >= 2 * branch
            w_held, m_held = w.copy(), m.copy()
            for end, beyond in ((2 * branch - 1, np.less), (2 * branch, np.greater)):
                at = rank == end
                held = beyond(w[row[at]], inside[at, None])
                w_held[row[at]] = np.where(held, inside[at, None], w_held[row[at]])
                m_held[row[at]] = np.where(held, spinodal_m[at, None], m_held[row[at]])
            branches.append((present, w_held, m_held))
        return branches

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        omega = np.full((len(m), len(self._branches)), ABSENT)
        u = np.zeros_like(omega)
        for branch, (present, w_along, m_along) in enumerate(self._branches):
            has = present[rows] if branch else slice(None)  # every row has a first branch
            own, slope = rows[has], m[has]
            if own.size:
                w = self._solve(own, slope, w_along, m_along)
                omega[has, branch], u[has, branch] = self._touch(own, slope, w)
        return omega, u

    def _solve(self, rows: Array, m: Array, w_along: Array, m_along: Array) -> Array:
        """w where the slope is m: Newton's method, kept between two samples."""
        k = (m_along.take(rows, axis=0)[:, 1:-1] < m[:, None]).sum(axis=1)
        sides = rows * w_along.shape[1] + k + _BOTH_SIDES
        (low, high), (m_low, m_high) = w_along.take(sides), m_along.take(sides)
        m = np.minimum(np.maximum(m, m_low), m_high)
        w = low + (high - low) * np.maximum(m - m_low, 0) / np.maximum(m_high - m_low, 1e-300)
        # A branch that ends at a spinodal before it reaches this slope stays at that end.
        ended = (m == m_low) | (m == m_high)
        low, high = np.where(ended, w, low), np.where(ended, w, high)
        for _ in range(_PLAIN_STEPS):
            slope, rise = self._slope(rows, w)
            step = (slope - m) / np.maximum(rise, _FLAT)
            w = np.minimum(np.maximum(w - step, low), high)
            if ((np.abs(step) < _SETTLED) | ended).all():
                return np.asarray(w)
        for iteration in range(150):
            slope, rise = self._slope(rows, w)
            error = slope - m
            low, high = np.where(error < 0, w, low), np.where(error > 0, w, high)
            step = error / np.maximum(rise, _FLAT)
            done = (
                (np.abs(step) < _SETTLED) | (np.abs(error) < _ROUNDING) | (high - low < _NARROWEST)
            )
            trial = w - step
            # Across a cusp Newton's method can swing for ever, so later steps also bisect.
            good = (trial >= low) & (trial <= high) & (done | (iteration < 8 or iteration % 2 > 0))
            w = np.where(good, trial, np.where(done, w, (low + high) / 2))
            if done.all():
                return w
        raise ConvergenceError(f"No tangent to {self._phase.name} at {self._T[rows[~done][0]]} K.")

    def _touch(self, rows: Array, m: Array, w: Array) -> tuple[Array, Array]:
        g0, g1, y, _ = self._partials(rows, w)
        (a0, b0), (a1, b1) = self._phase.ends
        rest = expit(-w)
        A, B = a0 * rest + a1 * y, b0 * rest + b1 * y
        omega = (g0 * rest + g1 * y - m * B) / (A + B)
        if b0 == a1 == 0:
            return omega, w + np.log(b1 / a0)
        with np.errstate(divide="ignore"):
            return omega, np.log(B) - np.log(A)
