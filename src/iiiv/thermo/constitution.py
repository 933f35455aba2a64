"""The site fractions at which a tangent of given slope touches a phase with internal freedom.

pycalphad's `Model` gives the energy and the constraints. Its own solver holds an overall
composition fixed rather than a slope, and stops at site fractions of 1e-14, so the minimum is
found here: by Newton's method in the logarithms of the site fractions, on all points at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pycalphad import Model
from pycalphad import variables as v
from symengine import Piecewise, Symbol, log

from iiiv.errors import ConvergenceError, InputError
from iiiv.thermo.compiled import Array, Compiled

FLOOR = 1e-26  # the smallest site fraction


@dataclass
class States:
    """Points of a phase, each at its own row (temperature). g is G/RT per mole of atoms."""

    row: Array
    m: Array
    y: Array
    g: Array
    A: Array  # the mole fractions of the two elements
    B: Array

    @property
    def omega(self) -> Array:
        return self.g - self.m * self.B

    def __getitem__(self, index: Any) -> "States":
        return States(*(column[index] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.row)


def join(parts: Sequence[States]) -> States:
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return States(*(np.concatenate(column) for column in columns))


def _without_cutoff(energy: Any) -> Any:
    """pycalphad sets y ln y to zero below 1e-15; dilute solutions need it all the way down."""
    cut = {
        piece: piece.args[0]
        for piece in energy.atoms(Piecewise)
        if len(piece.args) == 4 and v.T not in piece.free_symbols and piece.args[0].atoms(log)
    }
    return energy.xreplace(cut)


class Constitution:
    def __init__(self, model: Model, elements: tuple[str, ...], free: Sequence[Any]) -> None:
        self.name = model.phase_name
        y = model.site_fractions
        g = _without_cutoff(model.G) / (v.R * v.T)
        A, B = (model.moles(element, per_formula_unit=True) for element in elements)
        m, omega = Symbol("slope"), Symbol("intercept")
        gradient = [(g - m * B - omega * (A + B)).diff(fraction) for fraction in y]
        self._upper = np.triu_indices(len(y))
        hessian = [gradient[i].diff(y[j]) for i, j in zip(*self._upper, strict=True)]
        self._values = Compiled([g, A, B], [v.T, v.P, *y], free, native=True)
        variables = [v.T, v.P, m, omega, *y]
        self._derivatives = Compiled(gradient + hessian, variables, free, native=True)
        self.atoms = np.array([fraction.species.number_of_atoms for fraction in y], float)
        rules = model.get_internal_constraints()
        self._rules = np.array([[float(rule.diff(fraction)) for fraction in y] for rule in rules])
        self._sites = self._rules[: len(model.constituents)]
        self._charge = self._rules[-1] if len(rules) > len(self._sites) else None

    def evaluate(self, T: Array, P: Array, theta: Array, row: Array, m: Array, y: Array) -> States:
        g, A, B = self._values(T[row], P[row], *y.T, theta=theta).T
        return States(row, m, y, g / (A + B), A / (A + B), B / (A + B))

    def feasible(self, log_y: Array) -> Array:
        """Site fractions that fill each sublattice and balance the charge."""
        y = self._normalised(log_y)
        for _ in range(0 if self._charge is None else 80):
            charge = y @ self._charge
            if np.abs(charge).max() < 1e-14:
                break
            spread = self._charge - ((y * self._charge) @ self._sites.T) @ self._sites
            tilt = (-charge / ((y * spread**2).sum(axis=1) + 1e-300)).clip(-0.5, 0.5)
            y = self._normalised(np.log(y) + tilt[:, None] * self._charge)
        return y

    def _normalised(self, log_y: Array) -> Array:
        top = np.column_stack([log_y[:, site > 0].max(axis=1) for site in self._sites])
        y = np.maximum(np.exp(log_y - top @ self._sites), FLOOR)
        normalised: Array = y / ((y @ self._sites.T) @ self._sites)
        return normalised

    def minimise(self, T: Array, P: Array, theta: Array, row: Array, m: Array, y: Array) -> States:
        """The nearest local minimum of g - m x from each start y."""
        states = self.evaluate(T, P, theta, row, m, y.copy())
        active, gain = np.arange(len(row)), np.zeros(0)
        for iteration in range(150):
            if not active.size:
                break
            now = states[active]
            step, gain = self._step(T, P, theta, now)
            floored = (now.y < 2 * FLOOR) & (step < 0)
            settled = np.abs(np.where(floored, 0, step)).max(axis=1) < 1e-5
            # Along a flat direction, as at a second-order transition, only the energy settles.
            settled |= (iteration > 25) & (gain < 1e-11)
            trying = np.arange(len(active))
            for cuts in range(16):
                start = now[trying]
                # Uncapped, a trace could take its sublattice over, and jump to a mirror image.
                moved = self.feasible(np.minimum(np.log(start.y) + step[trying], 1))
                trial = self.evaluate(T, P, theta, start.row, start.m, moved)
                slack = 1e-14 * (np.abs(start.g) + np.abs(start.m) + 1)
                better = trial.omega <= start.omega + slack - 1e-4 * gain[trying] / 3**cuts
                for name in ("y", "g", "A", "B"):
                    getattr(states, name)[active[trying[better]]] = getattr(trial, name)[better]
                trying = trying[~better]
                step[trying] /= 3
                if not trying.size:
                    break
            settled[trying] |= gain[trying] < 1e-9
            active, gain = active[~settled], gain[~settled]
        if (empty := states.y @ self.atoms < 1e-3).any():
            raise InputError(
                f"At {T[row[empty][0]]:g} K the energy of {self.name} falls without limit as it "
                f"fills with vacancies. Give G(VA) a positive value, or use --suspend {self.name}."
            )
        if not (gain < 1e-7).all():
            at = T[row[active[~(gain < 1e-7)][0]]]
            raise ConvergenceError(
                f"The site fractions of {self.name} did not converge at {at:g} K."
            )
        return states

    def _step(self, T: Array, P: Array, theta: Array, at: States) -> tuple[Array, Array]:
        """The change of ln y, and the fall in energy that it promises."""
        n = at.y.shape[1]
        values = self._derivatives(T[at.row], P[at.row], at.m, at.omega, *at.y.T, theta=theta)
        values = np.nan_to_num(values, nan=0, posinf=0, neginf=0)
        hessian = np.empty((len(at), n, n))
        hessian[:, self._upper[0], self._upper[1]] = values[:, n:]
        hessian[:, self._upper[1], self._upper[0]] = values[:, n:]
        # Scaled by sqrt(y), ideal mixing has unit curvature however dilute it is.
        scale = np.sqrt(at.y)
        rules = self._rules * scale[:, None, :]
        if self._charge is not None:
            along = rules[:, :-1] @ rules[:, -1, :, None]
            rules[:, -1] -= (along * rules[:, :-1]).sum(axis=1)
            rules[:, -1] /= np.linalg.norm(rules[:, -1], axis=1, keepdims=True) + 1e-300
        fixed = rules.transpose(0, 2, 1) @ rules
        allowed = np.eye(n) - fixed
        gradient = allowed @ (scale * values[:, :n])[:, :, None]
        hessian *= scale[:, :, None] * scale[:, None, :]
        curvature, axes = np.linalg.eigh(allowed @ hessian @ allowed + fixed)
        slope = (axes.transpose(0, 2, 1) @ gradient)[:, :, 0]
        move = -slope / np.maximum(np.abs(curvature), 1e-7)
        # A disordered state that should order is a saddle with no slope: push it off.
        move += np.where(curvature < -1e-6, np.where(slope > 0, -0.05, 0.05), 0)
        return (axes @ move[:, :, None])[:, :, 0] / scale, -(slope * move).sum(axis=1)
