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
from iiiv.thermo.numerics import rank_in_row, rising_root
from iiiv.thermo.tangents.isotherms import NO_INTERCEPT

_EDGE = 1e7  # a value of w beyond any that a tangent reaches
# The samples of w: steps of 0.025 in y, and a few far out towards each end member.
_TAIL = np.array([6.0, 8.0, 12.0])
_GRID = np.r_[-_TAIL[::-1], logit(np.r_[0.006, 0.012, 0.025:0.976:0.025, 0.988, 0.994]), _TAIL]
_BOTH_SIDES = np.array([[0], [1]])  # added to the index of a sample: it and the next
_SETTLED = 1e-6  # in w; after a settled Newton step the error is about its square
_BRACKETED = 1e-7  # in w; for the few points that need a bracket
_FLAT = 1e-12  # the least dm/dw
_TINY = 1e-300  # stands in for zero in a divisor or a logarithm
_PLAIN_STEPS = 3  # of Newton's method, which nearly always suffice
_DIP_ROUNDS = (
    3  # of parabolas towards the bottom of a dip, each over a tenth of the last one's span
)
_CUSP_ROUNDS = 4  # of the search for a cusp, each in eight parts
_SPINODAL_ROUNDS, _SPINODAL_PARTS = 6, 16  # these narrow a cell of the grid to about 1e-8 in w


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


@dataclass(frozen=True)
class Branch:
    """A stretch of a solution over which m rises with w.

    `is_present` says which rows have it. w and m are its samples, of shape (rows, samples). Those
    that lie beyond its spinodals are moved onto them, so that all branches have the same shape.
    """

    is_present: Array
    w: Array
    m: Array


def site_logit(ends: Array, u: Array) -> Array:
    """Return w = ln(y/(1 - y)) at the composition u = ln(x/(1 - x)), for these end members."""
    (a0, b0), (a1, b1) = ends
    if b0 == a1 == 0:
        return u + np.log(a0 / b1)
    x, rest = expit(u), expit(-u)
    above, below = np.maximum([a0 * x - b0 * rest, b1 * rest - a1 * x], _TINY)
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
        # The end members' partial energies g0 and g1 give the potentials, and m = p g0 + q g1.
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
        # A dip might reach zero between samples if it is nearer to zero than to its higher side.
        before, here, after = rise[:, :-2], rise[:, 1:-1], rise[:, 2:]
        is_dip = (here <= before) & (here < after)
        is_low = (here > 0) & (here < np.maximum(before, after) - here)
        row, k = np.nonzero(is_dip & is_low)
        if row.size:
            bottom = self._bottom_of_dip(row, _GRID[k + 1], (_GRID[k + 2] - _GRID[k]) / 2)
            w[row, k + 1] = bottom
            m[row, k + 1], rise[row, k + 1] = self._slope(row, bottom)
        return self._with_cusps(w, rise) if self._remainder else (w, m, rise)

    def _bottom_of_dip(self, rows: Array, centre: Array, spread: Array) -> Array:
        """Return the w near `centre` at which dm/dw is least, by parabolas through three points."""
        for _ in range(_DIP_ROUNDS):
            left, mid, right = (self._slope(rows, centre + s * spread)[1] for s in (-1, 0, 1))
            to_vertex = (left - right) / np.maximum(2 * (left - 2 * mid + right), _TINY)
            centre, spread = centre + spread * to_vertex.clip(-0.5, 0.5), spread / 10
        return centre

    def _with_cusps(self, w: Array, rise: Array) -> tuple[Array, Array, Array]:
        """Return the samples with one more, at the cusp of a Curie line.

        dm/dw jumps there, and a gap on its low side can be arbitrarily narrow.
        """
        # 1. A jump shows as the largest third difference between stable samples.
        rows = np.arange(len(w))
        is_stable_cell = (rise[:, 1:] > 0) & (rise[:, :-1] > 0)
        kink = np.abs(np.diff(rise, 3, axis=1))
        k = np.where(is_stable_cell[:, 1:-1], kink, 0).argmax(axis=1) + 1
        trial = np.linspace(w[rows, k - 1], w[rows, k + 2], 18, axis=1)[:, 1:-1]

        # 2. Close in on the largest step of dm/dw, and keep its low side.
        for _ in range(_CUSP_ROUNDS):
            trial_rise = self._slope(rows[:, None], trial)[1]
            k = np.abs(np.diff(trial_rise, axis=1)).argmax(axis=1)
            falls = trial_rise[rows, k + 1] < trial_rise[rows, k]
            cusp = trial[rows, k + falls]
            trial = np.linspace(trial[rows, k], trial[rows, k + 1], 9, axis=1)
        w = np.sort(np.column_stack([w, cusp]), axis=1)
        return w, *self._slope(rows[:, None], w)

    def _spinodals(self, rows: Array, stable: Array, unstable: Array) -> Array:
        """Return the last stable w on the way from each `stable` w to an `unstable` one."""
        shares, each = np.linspace(0, 1, _SPINODAL_PARTS + 1), np.arange(len(rows))
        for _ in range(_SPINODAL_ROUNDS):
            trial = stable[:, None] + (unstable - stable)[:, None] * shares
            is_stable = self._slope(rows[:, None], trial)[1] > 0
            stable_so_far = np.logical_and.accumulate(is_stable, axis=1)
            first_unstable = stable_so_far.sum(axis=1).clip(1, _SPINODAL_PARTS)
            stable, unstable = trial[each, first_unstable - 1], trial[each, first_unstable]
        return stable

    @cached_property
    def _branches(self) -> list[Branch]:
        """The convex branches, in order of w. Every row has the first."""
        # 1. Close the samples with one at each end, where ideal mixing makes any solution stable.
        w, m, rise = self._samples
        edge = np.full((len(w), 1), _EDGE)
        w = np.hstack([-edge, w, edge])
        outer_m = self._slope(np.arange(len(w))[:, None], w[:, [0, -1]])[0]
        m = np.hstack([outer_m[:, :1], m, outer_m[:, 1:]])
        is_stable = np.pad(rise > 0, ((0, 0), (1, 1)), constant_values=True)

        # 2. A spinodal lies wherever the stability changes between two samples.
        row, k = np.nonzero(is_stable[:, 1:] != is_stable[:, :-1])
        if not row.size:
            return [Branch(np.ones(len(w), bool), w, m)]
        starts_stable = is_stable[row, k]
        spinodal_w = self._spinodals(row, w[row, k + ~starts_stable], w[row, k + starts_stable])
        spinodal_m = self._slope(row, spinodal_w)[0]

        # 3. Branch b runs from a row's spinodal 2b - 1 to its spinodal 2b, counted from zero.
        rank, counts = rank_in_row(row), np.bincount(row, minlength=len(w))
        branches = []
        for b in range(rank.max() // 2 + 2):
            branch = Branch(counts >= 2 * b, w.copy(), m.copy())
            for end, is_beyond in ((2 * b - 1, np.less), (2 * b, np.greater)):
                at = rank == end
                beyond = is_beyond(w[row[at]], spinodal_w[at, None])
                branch.w[row[at]] = np.where(beyond, spinodal_w[at, None], branch.w[row[at]])
                branch.m[row[at]] = np.where(beyond, spinodal_m[at, None], branch.m[row[at]])
            branches.append(branch)
        return branches

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """Return omega and u of the tangent of slope m to each branch, of shape (points, branches).

        omega is NO_INTERCEPT where a row has no such branch.
        """
        omega = np.full((len(m), len(self._branches)), NO_INTERCEPT)
        u = np.zeros_like(omega)
        for b, branch in enumerate(self._branches):
            has = branch.is_present[rows] if b else slice(None)
            branch_rows, slope = rows[has], m[has]
            if branch_rows.size:
                w = self._solve(branch_rows, slope, branch)
                omega[has, b], u[has, b] = self._intercept(branch_rows, slope, w)
        return omega, u

    def _solve(self, rows: Array, m: Array, branch: Branch) -> Array:
        """Return the w at which a branch has the slope m."""
        # 1. Start on the straight line between the two samples that enclose m.
        k = (branch.m.take(rows, axis=0)[:, 1:-1] < m[:, None]).sum(axis=1)
        sides = rows * branch.w.shape[1] + k + _BOTH_SIDES  # indices in the flattened samples
        (low, high), (m_low, m_high) = branch.w.take(sides), branch.m.take(sides)
        m = np.minimum(np.maximum(m, m_low), m_high)
        w = low + (high - low) * np.maximum(m - m_low, 0) / np.maximum(m_high - m_low, _TINY)
        # A branch that ends at a spinodal before it reaches this slope stays at that end.
        ended = (m == m_low) | (m == m_high)
        low, high = np.where(ended, w, low), np.where(ended, w, high)

        # 2. Take Newton's steps, within those samples.
        for _ in range(_PLAIN_STEPS):
            slope, rise = self._slope(rows, w)
            step = (slope - m) / np.maximum(rise, _FLAT)
            w = np.minimum(np.maximum(w - step, low), high)
            settled = (np.abs(step) < _SETTLED) | ended
            if settled.all():
                return np.asarray(w)

        # 3. Near a spinodal or across a cusp they may not settle, so use a bracket there.
        (k,) = np.nonzero(~settled)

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
