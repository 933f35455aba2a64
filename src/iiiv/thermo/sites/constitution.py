"""The Gibbs energy of a phase as a function of its site fractions, with its constraints.

pycalphad's `Model` gives the expressions, for any model and any elements. Arrays have a row for
each point, and energies and potentials are in units of RT:

    y    site fractions, in pycalphad's order          (points, site fractions)
    c    the parts of the energy that are free of y    (points, parts)
    mu   chemical potentials                           (points, elements)
    N    the amounts of the elements in a formula unit (points, elements)
    x    mole fractions, N / sum(N)                    (points, elements)

With g the Gibbs energy of a formula unit, the height of the phase above the hyperplane mu is

    height = (g - mu.N) / sum(N)

which is minus its driving force. The site fractions sum to 1 on each sublattice, and the charges
must balance. A `composition` is one more constraint: it has the shape of x, with NaN for the
elements that are not held.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pycalphad import Model
from pycalphad import variables as v
from symengine import Mul, Piecewise, Symbol, log

from iiiv.thermo.compiled import Array, Compiled, hoisted
from iiiv.thermo.numerics import LEAST_FRACTION, LastResult
from iiiv.thermo.sites.steps import LEAST_CURVATURE, Exchanges, normalised, unconstrained_steps

_BALANCED = 1e-13  # relative error of a constraint
_LARGEST_TILT = 2.0  # in ln y
_NATIVE_FROM = 2  # degrees of freedom; machine code repays its building only on larger expressions
_MANY = 50  # temperatures
_MOST_ITERATIONS = 150
MOST_VACANT = 0.25  # the share of the formula units that may be wholly empty
_WALL = 1e4  # RT; the factor of the energy that keeps a phase from emptying further


def without_cutoff(energy: Any) -> Any:
    """Return an energy whose y ln y goes all the way down. pycalphad makes it zero below 1e-15.

    Its functions of T must have been `hoisted`, since one of a single range looks the same.
    """
    cut = {
        piece: piece.args[0]
        for piece in energy.atoms(Piecewise)
        if piece.args[2:] == (0, True) and piece.args[0].atoms(log)
    }
    return energy.xreplace(cut)


def _vacancies(model: Model) -> list[Any]:
    """Return the site fraction of the vacancy on each sublattice; none if some has no vacancy."""
    found = {y.sublattice_index: y for y in model.site_fractions if not y.species.number_of_atoms}
    return list(found.values()) if len(found) == len(model.constituents) else []


def _wall(vacancies: Sequence[Any]) -> Any:
    """Return an energy in RT that is zero until a phase is largely empty, and then rises steeply.

    Where every site can be vacant, the energy per atom may fall without limit as the phase empties.
    The minimum that the assessor meant is the one near the filled crystal, and it stays as it is.
    """
    excess = Mul(*vacancies) - MOST_VACANT
    return Piecewise((_WALL * excess**4, excess > 0), (0, True)) if vacancies else 0


@dataclass(frozen=True)
class Curvature:
    """The Hessian of g - mu.N on its principal axes, within the directions that y may take.

    It is taken in dy/sqrt(y), in which ideal mixing has a curvature of 1 however dilute it is.
    `scale` is sqrt(y). `values` are the eigenvalues in rising order, of shape (points, site
    fractions), and `axes` has the eigenvectors as its columns. A direction that the constraints
    forbid has the value 1.
    """

    scale: Array
    values: Array
    axes: Array
    allowed: Array  # the projection onto those directions
    hessian: Array  # in y itself

    def components(self, gradient: Array) -> Array:
        """Return the components of a gradient in y along the principal axes."""
        projected = self.allowed @ (self.scale * gradient)[:, :, None]
        return np.asarray((self.axes.transpose(0, 2, 1) @ projected)[:, :, 0])

    def newton(self, components: Array) -> Array:
        """Return Newton's step along the principal axes, from the components of a gradient."""
        return np.asarray(-components / np.maximum(np.abs(self.values), LEAST_CURVATURE))

    def in_log_y(self, move: Array) -> Array:
        """Return a step along the principal axes as a change of ln y."""
        return np.asarray((self.axes @ move[:, :, None])[:, :, 0] / self.scale)


class Constitution:
    """The compiled energy and constraints of one phase. `free` are the symbols that theta stands
    for.

    `sites` has a row for each sublattice, with 1 for its site fractions and else 0; `sublattices`
    has the same as slices. `atoms` has the atoms of the species of each site fraction. `parts`
    is the number of columns of c.
    """

    def __init__(self, model: Model, elements: Sequence[str], free: Sequence[Any]) -> None:
        self.name = model.phase_name
        self._y = y = model.site_fractions
        # A constituent that is alone on its sublattice fills it, which shortens every derivative.
        filled = {k: 1 for k in y if len(model.constituents[k.sublattice_index]) == 1}
        g = model.G / (v.R * v.T) + _wall(_vacancies(model))
        g, parts = hoisted(g.xreplace(filled), y)
        g = without_cutoff(g)  # quick, now that the functions of T are out of it
        self._vacancies = [y.index(fraction) for fraction in _vacancies(model)]
        self._N = N = [model.moles(element, per_formula_unit=True) for element in elements]
        self._mu = [Symbol(f"mu{i}") for i in range(len(N))]
        self._c, self._native = (
            list(parts.values()),
            len(y) - len(model.constituents) >= _NATIVE_FROM,
        )
        self._coefficients = Compiled([*parts, v.T], [v.T, v.P], free)
        self._c.append(Symbol("kelvin"))  # T itself rides along, for `temperatures`
        self.parts = len(self._c)
        self._values = Compiled([a / sum(N) for a in (g, *N)], y, self._c, native=self._native)
        grand = g - sum(mu * amount for mu, amount in zip(self._mu, N, strict=True))
        self._slopes = [grand.diff(fraction) for fraction in y]
        self._last_coefficients = LastResult[Array]()
        self._upper = np.triu_indices(len(y))
        self._packed = np.zeros((len(y), len(y)), int)  # where each second derivative is
        self._packed[self._upper] = self._packed.T[self._upper] = range(len(self._upper[0]))
        self.atoms = np.array([fraction.species.number_of_atoms for fraction in y], float)
        self.has_linear_amounts = not any(
            n.diff(fraction).free_symbols for n in N for fraction in y
        )
        self._fixed_slopes = None  # dN/dy, unless the site ratios vary
        if self.has_linear_amounts:
            self._fixed_slopes = np.array([[float(n.diff(k)) for k in y] for n in N])
        rules = model.get_internal_constraints()
        matrix = np.array([[float(rule.diff(fraction)) for fraction in y] for rule in rules])
        self.sites, self._charge = np.split(matrix, [len(model.constituents)])
        self.sublattices = [slice(k[0], k[-1] + 1) for k in map(np.flatnonzero, self.sites)]
        self.exchanges = Exchanges(self.sublattices)
        self.has_charges = len(self._charge) > 0

    @cached_property
    def _derivatives(self) -> Compiled:
        second = [self._slopes[i].diff(self._y[j]) for i, j in zip(*self._upper, strict=True)]
        return Compiled(self._slopes + second, [*self._mu, *self._y], self._c, native=self._native)

    @cached_property
    def _gradient(self) -> Compiled:
        return Compiled(self._slopes, [*self._mu, *self._y], self._c, native=self._native)

    @cached_property
    def _amounts(self) -> Compiled:
        return Compiled([*self._N, *(n.diff(y) for n in self._N for y in self._y)], self._y)

    def coefficients(self, T: Array, P: Any, theta: Any) -> Array:
        """Return c at temperatures T in K and pressures P in Pa, with the free parameters theta."""

        def calculated() -> Array:
            has_repeats = len(T) >= _MANY and T[0] in T[1:]  # as in a section or a grid
            if not has_repeats or np.ndim(P) or np.ndim(theta) > 1:
                return self._coefficients(T, P, theta=theta)
            each, row = np.unique(T, return_inverse=True)
            return np.asarray(self._coefficients(each, P, theta=theta)[row])

        return self._last_coefficients.get(calculated, T, P, theta)

    @staticmethod
    def temperatures(c: Array) -> Array:
        """Return the T in K that each row of coefficients was made for."""
        return c[:, -1]

    def is_emptying(self, y: Array, most: float = MOST_VACANT) -> Array:
        """Mark the rows of y in which more formula units are empty than a crystal can have."""
        if not self._vacancies:
            return np.zeros(len(y), bool)
        return np.asarray(y[:, self._vacancies].prod(axis=1) > most)

    def amounts(self, y: Array) -> tuple[Array, Array]:
        """Return N, and dN/dy with shape (points, elements, site fractions)."""
        if self._fixed_slopes is not None:
            slopes = self._fixed_slopes
            return y @ slopes.T, np.broadcast_to(slopes, (len(y), *slopes.shape))
        values, count = self._amounts.on(y), len(self._N)
        return values[:, :count], values[:, count:].reshape(len(y), count, -1)

    def state(self, c: Array, y: Array) -> tuple[Array, Array]:
        """Return the Gibbs energy per mole of atoms, with shape (points,), and x."""
        values = self._values.on(y, c)
        return values[:, 0], values[:, 1:].real

    def height(self, c: Array, mu: Array, y: Array) -> Array:
        """Return how far the phase lies above the hyperplane mu, per mole of atoms."""
        g, x = self.state(c, y)
        return np.asarray(g - np.einsum("...i,...i", mu, x))

    def slopes(self, c: Array, y: Array) -> Array:
        """Return dg/dy, with the shape of y."""
        return self._gradient.on(np.hstack([np.zeros((len(y), len(self._N))), y]), c)

    def _derivative_values(self, c: Array, mu: Array, y: Array) -> Array:
        values = self._derivatives.on(np.hstack([mu, y]), c)
        values[~np.isfinite(values)] = 0
        return values

    def derivatives(self, c: Array, mu: Array, y: Array) -> tuple[Array, Array]:
        """Return the gradient and the Hessian of g - mu.N in y. What is not finite becomes zero."""
        n, values = y.shape[1], self._derivative_values(c, mu, y)
        return values[:, :n], values[:, n + self._packed]

    def derivatives_by_column(self, c: Array, mu: Array, y: Array) -> tuple[Array, Array]:
        """Return what `derivatives` does, but with the points along the last axis."""
        n, values = y.shape[1], self._derivative_values(c, mu, y).T.copy()
        return values[:n], values[n + self._packed]

    def gradient(self, c: Array, mu: Array, y: Array) -> Array:
        """Return the gradient of g - mu.N in y, in a way that is analytic in c and mu."""
        return np.asarray(self.slopes(c, y) - (mu[:, :, None] * self.amounts(y)[1]).sum(axis=1))

    def _constraints(self, y: Array, composition: Array | None) -> tuple[Array, Array]:
        """Return the gradients in y, and the errors, of the constraints on charge and composition.

        The shapes are (points, constraints, site fractions) and (points, constraints).
        """
        rules, errors = (
            np.broadcast_to(self._charge, (len(y), *self._charge.shape)),
            y @ self._charge.T,
        )
        if composition is None:
            return rules, errors
        held = np.flatnonzero(~np.isnan(composition[0]))
        (N, slopes), x = self.amounts(y), composition[:, held]
        balance = slopes[:, held] - x[:, :, None] * slopes.sum(axis=1, keepdims=True)
        if self.has_linear_amounts:  # this keeps its digits where x is nearly 1
            surplus = (balance @ y[:, :, None])[:, :, 0]
        else:
            surplus = N[:, held] - x * N.sum(axis=1, keepdims=True)
        return np.hstack([rules, balance]), np.hstack([errors, surplus])

    def feasible(self, log_y: Array, composition: Array | None = None) -> Array:
        """Return the site fractions nearest to exp(log_y) that meet all constraints.

        Newton's method tilts ln y along the gradients of the constraints, which keeps y positive. A
        row is NaN where the phase cannot meet them.
        """
        y = normalised(self.sublattices, log_y)
        active = np.arange(len(y) if self.has_charges or composition is not None else 0)
        for _ in range(_MOST_ITERATIONS if active.size else 0):
            now = y[active]
            rules, errors = self._constraints(
                now, None if composition is None else composition[active]
            )
            size = (np.abs(rules) * now[:, None]).sum(axis=2)
            unmet = (np.abs(errors) > _BALANCED * size + 10 * LEAST_FRACTION).any(axis=1)
            active, now, rules, errors = active[unmet], now[unmet], rules[unmet], errors[unmet]
            if not active.size:
                break
            centred = rules - ((rules * now[:, None]) @ self.sites.T) @ self.sites
            response = (centred * now[:, None]) @ centred.transpose(0, 2, 1)
            response += np.eye(errors.shape[1]) * (1e-14 * response + 1e-100)  # never singular
            tilt = (np.linalg.solve(response, -errors[:, :, None]) * centred).sum(axis=1)
            tilt /= np.maximum(np.abs(tilt).max(axis=1, keepdims=True) / _LARGEST_TILT, 1)
            y[active] = normalised(self.sublattices, np.log(now) + tilt)
        y[active] = np.nan
        return y

    def curvature(
        self, c: Array, mu: Array, y: Array, composition: Array | None = None
    ) -> tuple[Array, Curvature]:
        """Return the gradient of g - mu.N in y, and its curvature within the constraints."""
        n = y.shape[1]
        gradient, hessian = self.derivatives(c, mu, y)
        scale = np.sqrt(y)
        normals = self.sites * scale[:, None, :]  # orthonormal, since each sublattice sums to 1
        fixed = normals.transpose(0, 2, 1) @ normals
        if self.has_charges or composition is not None:
            for rule in self._constraints(y, composition)[0].transpose(1, 0, 2):
                normal = (rule * scale)[:, :, None]
                for _ in range(2):  # once leaves rounding that swamps a dilute constituent
                    normal = normal - fixed @ normal
                normal /= np.linalg.norm(normal, axis=1, keepdims=True) + 1e-300
                fixed += normal * normal.transpose(0, 2, 1)
        allowed = np.eye(n) - fixed
        scaled = hessian * scale[:, :, None] * scale[:, None, :]
        principal, axes = np.linalg.eigh(allowed @ scaled @ allowed + fixed)
        return gradient, Curvature(scale, principal, axes, allowed, hessian)

    def yielding(self, c: Array, mu: Array, y: Array, slopes: Array, hessian: Array) -> Array:
        """Return Newton's step in ln y for each of several slopes of the energy in y.

        `slopes` and the result have shape (points, site fractions, slopes). `hessian` is that of
        g - mu.N. The first slope is the gradient itself, whose step also leaves a saddle.
        """
        if not self.has_charges:
            by_column = y.T, slopes.transpose(1, 2, 0), hessian.T
            return unconstrained_steps(self.exchanges, *by_column)[0].transpose(2, 0, 1)
        curvature = self.curvature(c, mu, y)[1]
        moves = (curvature.newton(curvature.components(s)) for s in slopes.transpose(2, 0, 1))
        return np.stack([curvature.in_log_y(move) for move in moves], axis=2)

    def potentials(self, y: Array, g: Array, gradient: Array) -> Array:
        """Return the chemical potentials at a minimum y, from its energy per mole of atoms and
        dg/dy.

        They solve dg/dy = mu.dN/dy along the sublattices, and mu.x = g, by least squares; so they
        are linear in both arguments. Where the phase cannot change its composition in every way,
        they are the smallest that do.
        """
        N, slopes = self.amounts(y)
        x = N / N.sum(axis=1, keepdims=True)
        rules = np.broadcast_to(self._charge, (len(y), *self._charge.shape))
        columns = np.hstack([slopes, rules, gradient[:, None]])
        columns = columns - ((columns * y[:, None]) @ self.sites.T) @ self.sites
        weight = y ** (1 / 8)  # a trace at the floor counts for little, yet is not lost in rounding
        matrix = (columns[:, :-1].real * weight[:, None]).transpose(0, 2, 1)
        euler = np.pad(x, ((0, 0), (0, len(self._charge))))[:, None]
        right = np.column_stack([columns[:, -1] * weight, g])
        solution = np.linalg.pinv(np.hstack([matrix, euler]), 1e-10) @ right[:, :, None]
        mu = solution[:, : x.shape[1], 0]
        return np.asarray(mu + (g - (mu * x).sum(axis=1))[:, None])  # g is known best
