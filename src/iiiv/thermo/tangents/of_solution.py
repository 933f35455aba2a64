"""The tangents to a solution that has one composition variable, along isotherms.

The variable is w = ln(y/(1 - y)), where y is the site fraction of the second end member. The slope
m rises steadily with w, except between two spinodals. So each temperature is sampled once to find
its convex branches, and Newton's method then finds any slope on each branch. `isotherms` defines m,
omega and u.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit, log_expit, logit

from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array, Compiled, R
from iiiv.thermo.numerics import rising_root
from iiiv.thermo.tangents.isotherms import ABSENT

_EDGE = 1e7  # a value of w = ln(y/(1 - y)) beyond any that a tangent reaches
_TAIL = np.array([6.0, 8.0, 12.0])
_GRID = np.r_[-_TAIL[::-1], logit(np.r_[0.006, 0.012, 0.025:0.976:0.025, 0.988, 0.994]), _TAIL]
_BOTH_SIDES = np.array([[0], [1]])
_SETTLED = 1e-6  # in w; after a settled Newton step the error is about its square
_BRACKETED = 1e-7  # in w; for the few points that need a bracket
_FLAT = 1e-12  # the least dm/dw
_PLAIN_STEPS = 3  # of Newton's method, which nearly always suffice


@dataclass(frozen=True)
class SolutionModel:
    """The energy of a solution, in the form that `phases.solution` describes.

    `sites` is a, and `ends` has the atoms of A and B in each end member, of shape (2, 2).
    `polynomial` gives the coefficients of the powers of y from T and P. `remainder` gives the rest
    of E, and its two derivatives in y, from T, P and y.
    """

    name: str
    sites: float
    ends: Array
    polynomial: Compiled
    remainder: Compiled | None


def site_logit(ends: Array, u: Array) -> Array:
    """Return w = ln(y/(1 - y)) at the composition u = ln(x/(1 - x)), for these end members."""
    (a0, b0), (a1, b1) = ends
    if b0 == a1 == 0:
        return u + np.log(a0 / b1)
    x, rest = expit(u), expit(-u)
    above, below = np.maximum([a0 * x - b0 * rest, b1 * rest - a1 * x], 1e-300)
    return np.log(above / below)


def horner(coefficients: Array, y: Array) -> Array:
    """Return the value of a polynomial in y. Its coefficients lie along the first axis."""
    if len(coefficients) == 1:
        return np.asarray(coefficients[0] + 0 * y)
    value = coefficients[-1] * y + coefficients[-2]
    for c in coefficients[-3::-1]:
        value *= y
        value += c
    return np.asarray(value)


def _derivative_table(coefficients: Array) -> Array:
    """Return the coefficients of a polynomial and of its first two derivatives.

    They come with shape (powers, rows), and go with shape (powers, 3, rows).
    """
    table = np.zeros((len(coefficients), 3, coefficients.shape[1]), coefficients.dtype)
    table[:, 0], powers = coefficients, np.arange(1, len(coefficients))[:, None]
    for order in (1, 2):
        table[:-1, order] = powers * table[1:, order - 1]
    return table


class SolutionIsotherms:
    """A solution at temperatures T in K, which are its rows, and pressures P in Pa."""

    def __init__(self, phase: SolutionModel, T: Array, P: ArrayLike, theta: Array) -> None:
        self._phase, self._T, self._theta = phase, T, theta
        self._P = np.broadcast_to(P, T.shape)
        coefficients, self._remainder = phase.polynomial, phase.remainder
        self._coefficients = _derivative_table(coefficients(T, P, theta=theta).T / (R * T))
        self._to_potentials = np.linalg.inv(phase.ends)
        self._to_slope = (self._to_potentials[1] - self._to_potentials[0]).tolist()

    def _excess(self, rows: Array, y: Array) -> Array:
        """Return E/RT, and its first and second derivative in y, along a new first axis."""
        excess = horner(self._coefficients.take(rows, axis=2), y)
        if not self._remainder:
            return excess
        flat = np.broadcast_to(rows, y.shape).ravel()
        T, theta = self._T[flat], self._theta[flat] if self._theta.ndim == 2 else self._theta
        rest = self._remainder(T, self._P[flat], y.ravel(), theta=theta).T / (R * T)
        return np.asarray(excess + rest.reshape(3, *y.shape))

    def _partials(self, rows: Array, w: Array) -> tuple[Array, Array, Array, Array]:
        """Return the partial G/RT of each end member, y, and the stability y (1 - y) G''/RT."""
        y, a = expit(w), self._phase.sites
        energy, first, second = self._excess(rows, y)
        g0 = energy - y * first + a * log_expit(-w)
        return g0, g0 + first + a * w, y, a + y * (1 - y) * second

    def potentials(self, u: Array) -> tuple[Array, Array]:
        """Return mu_A/RT and mu_B/RT at one composition u for each row."""
        g0, g1, _, _ = self._partials(np.arange(len(u)), site_logit(self._phase.ends, u))
        (p, q), (r, s) = self._to_potentials
        return p * g0 + q * g1, r * g0 + s * g1

    def _slope(self, rows: Array, w: Array) -> tuple[Array, Array]:
        """Return the slope m at w, and dm/dw, which is negative inside a spinodal."""
        (p, q), a = self._to_slope, self._phase.sites
        if p == -q:  # the end members have equally many atoms, so that m is simply a slope in y
            y = expit(w)
            _, first, second = self._excess(rows, y)
            return q * (first + a * w), q * (a + y * (1 - y) * second)
        g0, g1, y, stability = self._partials(rows, w)
        return p * g0 + q * g1, stability * (q * (1 - y) - p * y)

    @cached_property
    def _samples(self) -> tuple[Array, Array, Array]:
        """The values of w, m and dm/dw on a grid, each of shape (rows, samples).

        Each dip of dm/dw that might reach zero has a sample at its bottom, so no spinodal slips
        through.
        """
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
        """Return the samples with one more, at the cusp of a Curie line.

        A gap can be arbitrarily narrow there.
        """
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
        """For each convex branch: the rows that have it, and its samples of w and of m.

        Samples beyond the spinodals of a branch are moved onto them.
        """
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
            branch_rows, slope = rows[has], m[has]
            if branch_rows.size:
                w = self._solve(branch_rows, slope, w_along, m_along)
                omega[has, branch], u[has, branch] = self._intercept(branch_rows, slope, w)
        return omega, u

    def _solve(self, rows: Array, m: Array, w_along: Array, m_along: Array) -> Array:
        """Return the w at which a branch has the slope m, between two of its samples."""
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
            settled = (np.abs(step) < _SETTLED) | ended
            if settled.all():
                return np.asarray(w)
        (k,) = np.nonzero(~settled)  # near a spinodal or across a cusp

        def excess(at: Array) -> tuple[Array, Array]:
            slope, rise = self._slope(rows[k], at)
            return slope - m[k], rise

        what = f"A tangent to {self._phase.name}"
        w[k] = rising_root(excess, low[k], high[k], _BRACKETED, what, start=w[k])
        return np.asarray(w)

    def _intercept(self, rows: Array, m: Array, w: Array) -> tuple[Array, Array]:
        """Return omega and u of the line of slope m through the point at w."""
        g0, g1, y, _ = self._partials(rows, w)
        (a0, b0), (a1, b1) = self._phase.ends
        rest = expit(-w)
        A, B = a0 * rest + a1 * y, b0 * rest + b1 * y
        omega = (g0 * rest + g1 * y - m * B) / (A + B)
        if b0 == a1 == 0:
            return omega, w + np.log(b1 / a0)
        with np.errstate(divide="ignore"):
            return omega, np.log(B) - np.log(A)
