"""Phases with one composition variable: two constituents mix on one sublattice."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v
from scipy.special import expit, log_expit, logit, xlogy
from symengine import Add, Symbol

from iiiv.errors import ConvergenceError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate, polynomial
from iiiv.thermo.phase import ABSENT, FAR, Phase, Touch
from iiiv.thermo.search import distinct

_Y = Symbol("Y")
_EDGE = 1e7  # a value of w = ln(y/(1 - y)) beyond any that a tangent reaches
_TAIL = np.array([6.0, 8.0, 12.0])
_GRID = np.r_[-_TAIL[::-1], logit(np.r_[0.006, 0.012, 0.025:0.976:0.025, 0.988, 0.994]), _TAIL]


class Solution(Phase):
    """G = E(T, y) + a R T [y ln y + (1 - y) ln(1 - y)] per formula unit, with a mixing sites.

    E is a polynomial in y (end members and Redlich-Kister terms) plus a remainder (magnetism and
    the like). The polynomial's coefficients are evaluated once for each temperature.
    """

    fixes_potentials, has_internal_freedom = True, False

    def __init__(self, model: Model, *arguments: Any) -> None:
        super().__init__(model, *arguments)
        site = next(i for i, species in enumerate(model.constituents) if len(species) == 2)
        self.sites = float(model.site_ratios[site])
        pair = [y for y in model.site_fractions if y.sublattice_index == site]
        filled = dict.fromkeys(model.site_fractions, 1)
        ends = np.array([self._atoms(filled | {absent: 0}) for absent in pair[::-1]])
        if ends[0, 0] * ends[1, 1] < ends[0, 1] * ends[1, 0]:  # so that x rises with y
            pair, ends = pair[::-1], ends[::-1]
        self.ends = ends  # moles of each element in the two end members
        in_y = filled | {pair[0]: 1 - _Y, pair[1]: _Y}
        parts = {name: term.xreplace(in_y) for name, term in model.models.items()}
        del parts["idmix"]
        self._coefficients = polynomial(parts["ref"] + parts["xsmix"], _Y)
        if self._coefficients is not None:
            del parts["ref"], parts["xsmix"]
        self._remainder = Add(*parts.values())
        self._last: tuple[object, SolutionIsotherms] | None = None
        self._compiled: dict[int, tuple[Compiled, Compiled | None]] = {}

    @property
    def spans_a_range(self) -> bool:
        """False if x does not follow y, as when an element mixes only with vacancies."""
        return bool(abs(np.linalg.det(self.ends)) > 1e-12)

    @property
    def x_range(self) -> tuple[float, float]:
        low, high = self.ends[:, 1] / self.ends.sum(axis=1)
        return low, high

    def terms(self, dT: int) -> tuple[Compiled, Compiled | None]:
        """The polynomial's coefficients; and the remainder with its two derivatives in y."""
        if dT not in self._compiled:
            coefficients = [differentiate(c, v.T, dT) for c in self._coefficients or [0 * _Y]]
            remainder = None
            if self._remainder != 0:
                rest = differentiate(self._remainder, v.T, dT)
                orders = [differentiate(rest, _Y, order) for order in range(3)]
                remainder = Compiled(orders, [v.T, v.P, _Y], self.free)
            self._compiled[dT] = Compiled(coefficients, [v.T, v.P], self.free), remainder
        return self._compiled[dT]

    def site_logit(self, u: Array) -> Array:
        """w = ln(y/(1 - y)) at the composition u = ln(x/(1 - x))."""
        (a0, b0), (a1, b1) = self.ends
        if b0 == a1 == 0:
            return u + np.log(a0 / b1)
        x, rest = expit(u), expit(-u)
        above, below = np.maximum([a0 * x - b0 * rest, b1 * rest - a1 * x], 1e-300)
        return np.log(above / below)

    def gibbs(
        self, T: Array, x: ArrayLike, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        y = expit(self.site_logit(logit(np.broadcast_to(x, T.shape))))
        coefficients, remainder = self.terms(dT)
        energy = _horner(coefficients(T, P, theta=theta).T, y)[0]
        if remainder:
            energy = energy + remainder(T, P, y, theta=theta)[:, 0]
        mixing = self.sites * R * (xlogy(y, y) + xlogy(1 - y, 1 - y))
        atoms = self.ends[0].sum() * (1 - y) + self.ends[1].sum() * y
        per_atom: Array = (energy + mixing * (T if dT == 0 else dT == 1)) / atoms
        return per_atom

    def energy(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        return self.gibbs(T, x[:, 1], P, theta, dT)

    def potentials(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        with np.errstate(divide="ignore"):
            u = np.log(x[:, 1] / x[:, 0]).clip(-FAR, FAR)
        mu = np.column_stack(self.at(T, P, theta).potentials(u)) * (R * T[:, None])
        low, high = self.x_range
        return np.where((x[:, 1:] < low) | (x[:, 1:] > high), np.nan, mu)

    def lowest(
        self,
        T: Array,
        P: ArrayLike,
        mu: Array,
        theta: ArrayLike = (),
        *,
        near: Array | None = None,
        side: int = 1,
        moving: bool = False,
    ) -> Touch:
        if moving:
            return super().lowest(T, P, mu, theta, near=near, side=side, moving=True)
        P, m = np.broadcast_to(P, T.shape), (mu[:, 1] - mu[:, 0]).real / (R * T)
        first, kind = distinct(T[:, None], P[:, None], mu)
        isotherms, rows = self.at(T[first], P[first], np.real(theta)), np.arange(len(T))
        cost, u = (
            a[kind] for a in isotherms.tangents(rows[: len(first)], m[first].clip(-FAR, FAR))
        )
        if near is not None:
            cost = np.where(cost < ABSENT, side * np.abs(expit(u) - near[:, 1:]), ABSENT)
        u = u[rows, cost.argmin(axis=1)]
        x = np.column_stack([expit(-u), expit(u)])
        # The composition is that of a minimum, so holding it fixed leaves the derivative exact.
        return Touch(self.gibbs(T, x[:, 1], P, theta) - (mu * x).sum(axis=1), x)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> "SolutionIsotherms":
        """The last ones are kept, since a search asks about the same temperatures many times."""
        theta = np.asarray(theta)
        if theta.ndim == 2 and theta.dtype.kind != "c" and len(theta):
            theta = theta[0]
        key = T.tobytes(), np.asarray(P).tobytes(), theta.tobytes()
        if self._last is None or self._last[0] != key:
            self._last = key, SolutionIsotherms(self, T.copy(), np.array(P), theta.copy())
        return self._last[1]


def _horner(coefficients: Array, y: Array) -> tuple[Array, Array, Array]:
    """A polynomial and its first two derivatives."""
    value, first, second = coefficients[-1] + 0 * y, 0 * y, 0 * y
    for c in coefficients[-2::-1]:
        second = second * y + 2 * first
        first = first * y + value
        value = value * y + c
    return value, first, second


class SolutionIsotherms:
    def __init__(self, phase: Solution, T: Array, P: ArrayLike, theta: Array) -> None:
        self._phase, self._T, self._theta = phase, T, theta
        self._P = np.broadcast_to(P, T.shape)
        coefficients, self._remainder = phase.terms(0)
        self._coefficients = coefficients(T, P, theta=theta).T / (R * T)
        self._to_potentials = np.linalg.inv(phase.ends)
        self._to_slope = self._to_potentials[1] - self._to_potentials[0]

    def _partials(self, rows: Array, w: Array) -> tuple[Array, Array, Array, Array]:
        """G/RT of both end members in the solution; y; and y (1 - y) G''/RT, positive if stable."""
        y, a = expit(w), self._phase.sites
        energy, first, second = _horner(self._coefficients[:, rows], y)
        if self._remainder:
            flat = np.broadcast_to(rows, y.shape).ravel()
            T, theta = self._T[flat], self._theta[flat] if self._theta.ndim == 2 else self._theta
            rest = self._remainder(T, self._P[flat], y.ravel(), theta=theta).T / (R * T)
            energy, first, second = np.array([energy, first, second]) + rest.reshape(3, *y.shape)
        g0 = energy - y * first + a * log_expit(-w)
        return g0, g0 + first + a * w, y, a + y * (1 - y) * second

    def potentials(self, u: Array) -> tuple[Array, Array]:
        """mu_A/RT and mu_B/RT, with one composition for each row."""
        g0, g1, _, _ = self._partials(np.arange(len(u)), self._phase.site_logit(u))
        (p, q), (r, s) = self._to_potentials
        return p * g0 + q * g1, r * g0 + s * g1

    def _slope(self, rows: Array, w: Array) -> tuple[Array, Array]:
        """m and dm/dw."""
        g0, g1, y, stability = self._partials(rows, w)
        p, q = self._to_slope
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
        stable = np.pad(rise > 0, ((0, 0), (1, 1)), constant_values=True)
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
            has = present[rows]
            if has.any():
                w = self._solve(rows[has], m[has], w_along, m_along)
                omega[has, branch], u[has, branch] = self._touch(rows[has], m[has], w)
        return omega, u

    def _solve(self, rows: Array, m: Array, w_along: Array, m_along: Array) -> Array:
        """w where the slope is m: Newton's method, kept between two samples."""
        k = (m_along[rows, 1:-1] < m[:, None]).sum(axis=1)
        low, high = w_along[rows, k], w_along[rows, k + 1]
        m_low, m_high = m_along[rows, k], m_along[rows, k + 1]
        m = m.clip(m_low, m_high)
        w = low + (high - low) * (m - m_low) / np.maximum(m_high - m_low, 1e-300)
        for iteration in range(150):
            slope, rise = self._slope(rows, w)
            error = slope - m
            low, high = np.where(error < 0, w, low), np.where(error > 0, w, high)
            step = error / np.maximum(rise, 1e-12)
            done = (np.abs(step) < 1e-6) | (np.abs(error) < 1e-12) | (high - low < 1e-9)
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
