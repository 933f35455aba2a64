"""The site fractions y at which a phase has its lowest energy, for any model and any elements.

pycalphad's `Model` gives the energy and the constraints. Its own solver takes one point at a time
and stops at site fractions of 1e-14, so the minimum is found here: by Newton's method in ln y, on
all points at once. Energies and potentials are in units of RT. For a formula unit, g is the Gibbs
energy and N the amounts of the elements; c holds the parts of g that do not depend on y.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pycalphad import Model
from pycalphad import variables as v
from symengine import Piecewise, Symbol, log

from iiiv.errors import ConvergenceError, InputError
from iiiv.thermo.compiled import Array, Compiled, hoisted
from iiiv.thermo.newton import LEAST_CURVATURE, along_axes, free_step

FLOOR = 1e-26  # the smallest site fraction

_SETTLED_STEP = 1e-5  # in ln y; the error that is left is about its square
_FLAT_GAIN = 1e-11  # RT; along a flat direction, as at a second-order transition, y never settles
_LOST_GAIN = 1e-9  # RT; a smaller one can drown in rounding
_ACCEPTED_GAIN = 1e-7  # RT; that may be left when the iterations run out
_ROUNDING = 1e-13  # relative, of a height
_SUFFICIENT = 1e-4  # the share of the promised gain that a step must deliver
_BALANCED = 1e-13  # relative error of a constraint
_LARGEST_TILT = 2.0  # in ln y
_FEWEST_ATOMS = 1e-3
_NATIVE_FROM = 3  # site fractions; machine code repays its building only on larger expressions
_ITERATIONS, _PATIENCE, _CUTS = 150, 25, 16


def _without_cutoff(energy: Any) -> Any:
    """pycalphad sets y ln y to zero below 1e-15; dilute solutions need it all the way down."""
    cut = {
        piece: piece.args[0]
        for piece in energy.atoms(Piecewise)
        if len(piece.args) == 4 and v.T not in piece.free_symbols and piece.args[0].atoms(log)
    }
    return energy.xreplace(cut)


@dataclass(frozen=True)
class Curvature:
    """The second derivative along its principal axes, in the directions that y may take.

    It is taken in y/sqrt(y), in which ideal mixing has unit curvature however dilute it is.
    """

    scale: Array
    values: Array
    axes: Array
    allowed: Array  # the projection onto those directions
    hessian: Array  # in y itself

    def components(self, gradient: Array) -> Array:
        projected = self.allowed @ (self.scale * gradient)[:, :, None]
        return np.asarray((self.axes.transpose(0, 2, 1) @ projected)[:, :, 0])

    def newton(self, components: Array) -> Array:
        return np.asarray(-components / np.maximum(np.abs(self.values), LEAST_CURVATURE))

    def in_log_y(self, move: Array) -> Array:
        return np.asarray((self.axes @ move[:, :, None])[:, :, 0] / self.scale)


@dataclass
class _Descent:
    """The points that a search still moves, and their `rows` among all."""

    rows: Array
    c: Array
    mu: Array
    composition: Array | None
    rounding: Array  # of the height
    y: Array
    height: Array

    def take(self, k: Array) -> "_Descent":
        held = None if self.composition is None else self.composition[k]
        c, mu = self.c.take(k, axis=0), self.mu.take(k, axis=0)
        y = self.y.T.take(k, axis=1).T  # by columns, which suits sums over a few site fractions
        return _Descent(self.rows[k], c, mu, held, self.rounding[k], y, self.height[k])


class Constitution:
    """A `composition` is NaN for the elements that are not held, and else their mole fractions."""

    def __init__(self, model: Model, elements: Sequence[str], free: Sequence[Any]) -> None:
        self.name = model.phase_name
        self._y = y = model.site_fractions
        g, parts = hoisted(_without_cutoff(model.G) / (v.R * v.T), y)
        self._N = N = [model.moles(element, per_formula_unit=True) for element in elements]
        self._mu = [Symbol(f"mu{i}") for i in range(len(N))]
        self._c, self._native = list(parts.values()), len(y) >= _NATIVE_FROM
        self._coefficients = Compiled([*parts, v.T], [v.T, v.P], free)
        self._c.append(Symbol("kelvin"))  # for messages
        self._values = Compiled([a / sum(N) for a in (g, *N)], y, self._c, native=self._native)
        grand = g - sum(mu * amount for mu, amount in zip(self._mu, N, strict=True))
        self._slopes = [grand.diff(fraction) for fraction in y]
        self._last: tuple[object, Array] = None, np.empty(0)
        self._upper = np.triu_indices(len(y))
        self._packed = np.zeros((len(y), len(y)), int)  # where each second derivative is
        self._packed[self._upper] = self._packed.T[self._upper] = range(len(self._upper[0]))
        self.atoms = np.array([fraction.species.number_of_atoms for fraction in y], float)
        self._is_linear = not any(n.diff(fraction).free_symbols for n in N for fraction in y)
        rules = model.get_internal_constraints()
        matrix = np.array([[float(rule.diff(fraction)) for fraction in y] for rule in rules])
        self.sites, self._charge = np.split(matrix, [len(model.constituents)])
        self._sublattices = [slice(own[0], own[-1] + 1) for own in map(np.flatnonzero, self.sites)]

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
        """The last ones are kept, since a search asks about the same temperatures many times."""
        key = tuple(np.asarray(part).tobytes() for part in (T, P, theta))
        if key != self._last[0]:
            self._last = key, self._coefficients(T, P, theta=theta)
        return self._last[1]

    def amounts(self, y: Array) -> tuple[Array, Array]:
        """N and dN/dy."""
        values, count = self._amounts.on(y), len(self._N)
        return values[:, :count], values[:, count:].reshape(len(y), count, -1)

    def state(self, c: Array, y: Array) -> tuple[Array, Array]:
        """g per mole of atoms, and the mole fractions."""
        values = self._values.on(y, c)
        return values[:, 0], values[:, 1:].real

    def height(self, c: Array, mu: Array, y: Array) -> Array:
        """g - sum(mu x): how far the phase lies above the plane of the potentials."""
        g, x = self.state(c, y)
        return np.asarray(g - np.einsum("...i,...i", mu, x))

    def slopes(self, c: Array, y: Array) -> Array:
        """Of g in y."""
        return self._gradient.on(np.hstack([np.zeros((len(y), len(self._N))), y]), c)

    def _derivative_values(self, c: Array, mu: Array, y: Array) -> Array:
        values = self._derivatives.on(np.hstack([mu, y]), c)
        values[~np.isfinite(values)] = 0
        return values

    def derivatives(self, c: Array, mu: Array, y: Array) -> tuple[Array, Array]:
        """The first and second of g - sum(mu N) in y."""
        n, values = y.shape[1], self._derivative_values(c, mu, y)
        return values[:, :n], values[:, n + self._packed]

    def gradient(self, c: Array, mu: Array, y: Array) -> Array:
        """Of g - sum(mu N) in y. It is analytic in c and in mu."""
        return np.asarray(self.slopes(c, y) - (mu[:, :, None] * self.amounts(y)[1]).sum(axis=1))

    def _rules(self, y: Array, composition: Array | None) -> tuple[Array, Array]:
        """The constraints beyond full sublattices: their gradients, and their errors."""
        rules, errors = (
            np.broadcast_to(self._charge, (len(y), *self._charge.shape)),
            y @ self._charge.T,
        )
        if composition is None:
            return rules, errors
        held = np.flatnonzero(~np.isnan(composition[0]))
        (N, slopes), x = self.amounts(y), composition[:, held]
        balance = slopes[:, held] - x[:, :, None] * slopes.sum(axis=1, keepdims=True)
        surplus = N[:, held] - x * N.sum(axis=1, keepdims=True)
        return np.hstack([rules, balance]), np.hstack([errors, surplus])

    def _normalised(self, log_y: Array) -> Array:
        y = log_y.T.copy()
        for own in (y[site] for site in self._sublattices):
            own[:] = np.maximum(np.exp(own - own.max(axis=0)), FLOOR)
            own /= own.sum(axis=0)
        return y.T

    def feasible(self, log_y: Array, composition: Array | None = None) -> Array:
        """The nearest y that fills each sublattice, balances the charge and has the composition.

        NaN where the phase cannot have it.
        """
        y = self._normalised(log_y)
        active = np.arange(len(y) if len(self._charge) or composition is not None else 0)
        for _ in range(_ITERATIONS if active.size else 0):
            now = y[active]
            rules, errors = self._rules(now, None if composition is None else composition[active])
            size = (np.abs(rules) * now[:, None]).sum(axis=2)
            unmet = (np.abs(errors) > _BALANCED * size + 10 * FLOOR).any(axis=1)
            active, now, rules, errors = active[unmet], now[unmet], rules[unmet], errors[unmet]
            if not active.size:
                break
            centred = rules - ((rules * now[:, None]) @ self.sites.T) @ self.sites
            response = (centred * now[:, None]) @ centred.transpose(0, 2, 1)
            response += np.eye(errors.shape[1]) * (1e-14 * response + 1e-100)  # never singular
            tilt = (np.linalg.solve(response, -errors[:, :, None]) * centred).sum(axis=1)
            tilt /= np.maximum(np.abs(tilt).max(axis=1, keepdims=True) / _LARGEST_TILT, 1)
            y[active] = self._normalised(np.log(now) + tilt)
        if composition is not None:
            y[active] = np.nan
        return y

    def curvature(
        self, c: Array, mu: Array, y: Array, composition: Array | None = None
    ) -> tuple[Array, Curvature]:
        """The gradient of g - sum(mu N), and its curvature."""
        n = y.shape[1]
        gradient, hessian = self.derivatives(c, mu, y)
        scale = np.sqrt(y)
        normals = self.sites * scale[:, None, :]  # orthonormal, since each sublattice sums to 1
        fixed = normals.transpose(0, 2, 1) @ normals
        if len(self._charge) or composition is not None:
            for rule in self._rules(y, composition)[0].transpose(1, 0, 2):
                normal = (rule * scale)[:, :, None]
                for _ in range(2):  # once leaves rounding that swamps a dilute constituent
                    normal = normal - fixed @ normal
                normal /= np.linalg.norm(normal, axis=1, keepdims=True) + 1e-300
                fixed += normal * normal.transpose(0, 2, 1)
        allowed = np.eye(n) - fixed
        scaled = hessian * scale[:, :, None] * scale[:, None, :]
        principal, axes = np.linalg.eigh(allowed @ scaled @ allowed + fixed)
        return gradient, Curvature(scale, principal, axes, allowed, hessian)

    def potentials(self, y: Array, g: Array, gradient: Array) -> Array:
        """At a minimum, from g per mole of atoms and the gradient of g. It is linear in both.

        Where the phase cannot change its composition in every way, they are the smallest that do.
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

    def minimise(
        self, c: Array, mu: Array, y: Array, composition: Array | None = None, tries: int = 1
    ) -> Array:
        """The nearest local minimum of `height` from each feasible start y.

        The rows come in groups of `tries`. One that fails is NaN, unless its whole group does.
        """
        y, height, T = y.copy(), self.height(c, mu, y), c[:, -1]
        rounding = _ROUNDING * (np.abs(height) + np.abs(mu).max(axis=1) + 10)
        every = _Descent(np.arange(len(y)), c, mu, composition, rounding, y, height)
        active, gain = every.take(np.flatnonzero(np.isfinite(height))), np.zeros(0)
        for iteration in range(_ITERATIONS):
            if not active.rows.size:
                break
            touching = active.mu + active.height[:, None]
            step, gain = self._step(active.c, touching, active.y, active.composition)
            floored = (active.y < 2 * FLOOR) & (step < 0)
            settled = ((np.abs(step) < _SETTLED_STEP) | floored).all(axis=1)
            settled |= active.y @ self.atoms < _FEWEST_ATOMS
            if iteration > _PATIENCE:
                settled |= gain < _FLAT_GAIN
            active.y, active.height, stuck = self._downhill(active, step, gain)
            settled |= stuck & (gain < _LOST_GAIN)
            if settled.any():
                y[active.rows[settled]] = active.y[settled]
                active, gain = active.take(np.flatnonzero(~settled)), gain[~settled]
        y[active.rows] = active.y
        self._drop_failures(T, y, active.rows[~(gain < _ACCEPTED_GAIN)], tries)
        return y

    def _downhill(
        self, at: _Descent, step: Array, gain: Array, cuts: int = 0
    ) -> tuple[Array, Array, Array]:
        """y and the height after the step, cut until it gains enough; and where no cut does."""
        # Uncapped, a trace could take its sublattice over, and jump to a mirror image.
        y = self.feasible(np.minimum(np.log(at.y) + step / 3**cuts, 1), at.composition)
        height = self.height(at.c, at.mu, y)
        allowed = np.where(gain < _LOST_GAIN, at.rounding, -_SUFFICIENT / 3**cuts * gain)
        stuck = ~(height <= at.height + allowed)
        (k,) = np.nonzero(stuck)
        if k.size and cuts + 1 < _CUTS:
            y[k], height[k], stuck[k] = self._downhill(at.take(k), step[k], gain[k], cuts + 1)
        elif k.size:
            y[k], height[k] = at.y[k], at.height[k]
        return y, height, stuck

    def _step(
        self, c: Array, mu: Array, y: Array, composition: Array | None
    ) -> tuple[Array, Array]:
        """The change of ln y, and the fall in energy that it promises."""
        if composition is None and not len(self._charge):
            values = self._derivative_values(c, mu, y).T.copy()
            hessian = values[y.shape[1] + self._packed]
            step, gain = free_step(self._sublattices, y.T, values[: y.shape[1]], hessian)
            return step.T, gain
        if composition is not None and not self._is_linear:  # the constraints are curved
            mu = self.potentials(y, self.state(c, y)[0], self.slopes(c, y))
        gradient, curvature = self.curvature(c, mu, y, composition)
        slope = curvature.components(gradient)
        move = along_axes(curvature.values, slope)
        return curvature.in_log_y(move), -(slope * move).sum(axis=1)

    def _drop_failures(self, T: Array, y: Array, unsettled: Array, tries: int) -> None:
        empty = y @ self.atoms < _FEWEST_ATOMS
        if not (unsettled.size or empty.any()):
            return
        failed = empty | np.isin(np.arange(len(y)), unsettled)
        y[failed] = np.nan
        failed &= np.isnan(y[:, 0]).reshape(-1, tries).all(axis=1).repeat(tries)
        if (failed & empty).any():
            raise InputError(
                f"At {T[failed & empty][0]:g} K the energy of {self.name} falls without limit as "
                "it fills with vacancies. Give G(VA) a positive value, or use "
                f"--suspend {self.name}."
            )
        if failed.any():
            at = T[failed][0]
            raise ConvergenceError(
                f"The site fractions of {self.name} did not converge at {at:g} K."
            )
