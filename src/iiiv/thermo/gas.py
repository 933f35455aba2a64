"""An ideal mixture of gas species."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v

from iiiv.errors import ConvergenceError, InputError
from iiiv.files.conventions import conventions
from iiiv.files.formulas import formula_of
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate, log_sum_exp
from iiiv.thermo.phase import Phase
from iiiv.thermo.substances import fugacity

_LOW_PRESSURE = 1e-9  # Pa; every gas is ideal here
_PROBE = np.array([1000.0]), 1e8  # K, Pa; where the file's pressure term is examined


class Gas(Phase):
    """G_i = G_i(T, 1 bar) + RT ln(y_i f/bar), as in eq. 19 of unland2003.

    f is P, unless the gas holds N2 (then eq. 6 gives it) or the file has a term of its own.
    """

    def __init__(self, model: Model, *arguments: Any, is_ideal: bool = False) -> None:
        super().__init__(model, *arguments)
        self._is_ideal = is_ideal
        empty = dict.fromkeys(model.site_fractions, 0)
        sites = float(model.site_ratios[0])
        atoms = {y: np.array(self._atoms(empty | {y: 1})) / sites for y in model.site_fractions}
        order = sorted(atoms, key=lambda y: (atoms[y][1] / atoms[y].sum(), atoms[y].sum()))
        self.atoms = np.array([atoms[y] for y in order])
        self.tdb_names = [y.species.name for y in order]
        names = [formula_of(self.elements, atoms) for atoms in self.atoms]
        # Isomers keep the names that the file gives them.
        pairs = zip(names, self.tdb_names, strict=True)
        self.species = [name if names.count(name) == 1 else own for name, own in pairs]
        self._energies = [model.models["ref"].xreplace(empty | {y: 1}) / sites for y in order]
        self._compiled: dict[int, Compiled] = {}

    def _gibbs(self, T: Array, P: ArrayLike, theta: ArrayLike, dT: int = 0) -> Array:
        if dT not in self._compiled:
            derivatives = [differentiate(energy, v.T, dT) for energy in self._energies]
            self._compiled[dT] = Compiled(derivatives, [v.T, v.P], self.free)
        return self._compiled[dT](T, P, theta=theta)

    def standard(self, T: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        """G of each species as an ideal gas at 1 bar, J/mol, or its derivative in T."""
        self._require_pressure_term()
        expansion = R * np.log(BAR / _LOW_PRESSURE) * (T[:, None] if dT == 0 else dT == 1)
        at_one_bar: Array = self._gibbs(T, _LOW_PRESSURE, theta, dT) + expansion
        return at_one_bar

    def _pressure_term(self, T: Array, P: ArrayLike) -> Array:
        """ln(f/P) of each species, as the file has it."""
        theta = np.zeros(len(self.free))
        rise = self._gibbs(T, P, theta) - self._gibbs(T, _LOW_PRESSURE, theta)
        term: Array = rise / (R * T[:, None]) - np.log(np.divide(P, _LOW_PRESSURE))[..., None]
        return term

    @cached_property
    def _departure(self) -> Array:
        return self._pressure_term(*_PROBE)[0]

    @property
    def has_pressure_term(self) -> bool:
        return bool((self._departure > -30).all())

    def _require_pressure_term(self) -> None:
        if not self.has_pressure_term:
            raise InputError(
                f"A species of {self.name} has no pressure term, so its pressures would be wrong. "
                "Add +R*T*LN(1E-05*P) to each, or define RTLNP; `iiiv check` gives the lines."
            )

    @property
    def _has_own_term(self) -> bool:
        return bool(np.abs(self._departure).max() > 1e-3)  # files differ in the last digits of R

    @property
    def real_species(self) -> str | None:
        """The species whose fugacity iiiv knows, if the gas has it and is not taken as ideal."""
        name = conventions().real_gas.species
        return name if name in self.species and not self._is_ideal else None

    @property
    def borrows_fugacity(self) -> bool:
        """Whether the file's gas is ideal, and iiiv applies its own fugacity to it."""
        return bool(self.real_species) and not self._has_own_term

    @property
    def is_real(self) -> bool:
        """Whether fugacity and pressure differ."""
        return not self._is_ideal and (self._has_own_term or self.borrows_fugacity)

    def log_coefficient(self, T: Array, P: ArrayLike) -> Array:
        """Return ln(f/P) of the gas at each T in K, with P in Pa."""
        if not self.is_real:
            return np.zeros(T.shape)
        if self.borrows_fugacity:
            return fugacity.log_coefficient(T, P)
        return self._pressure_term(T, P).mean(axis=1)

    def gibbs(self, *_: Any, **__: Any) -> Array:
        raise InputError(f"{self.name} is a gas; iiiv gives properties only of condensed phases.")

    def log_fugacities(self, T: Array, mu: Array, theta: ArrayLike = ()) -> Array:
        """ln(f_i/Pa) over phases with these potentials, in units of RT (eq. 6 of ansara1994)."""
        logs: Array = mu @ self.atoms.T - self.standard(T, theta) / (R * T[:, None]) + np.log(BAR)
        return logs

    def log_pressure(self, T: Array, log_fugacity: Array) -> Array:
        """ln(P/Pa) of the gas whose fugacity is given as ln(f/Pa)."""
        if not self.is_real:
            return log_fugacity
        if self.borrows_fugacity:
            return fugacity.log_pressure(T, log_fugacity)
        log_P = log_fugacity.clip(-600, np.log(1e3 * BAR))
        for _ in range(100):
            here, above = (self.log_coefficient(T, np.exp(log_P + h)) for h in (0, 1e-5))
            rise = np.maximum(1 + (above - here) / 1e-5, 1e-9)  # no root past a maximum
            step = (log_fugacity.clip(-600) - log_P - here) / rise
            step = np.where(rise > 1e-9, step, -0.5)
            log_P = log_P + step.clip(-0.5, 0.5)
            if (np.abs(step) < 1e-9).all():
                return np.where(log_fugacity < -600, log_fugacity, log_P)
        raise ConvergenceError(
            f"At {T[~(np.abs(step) < 1e-9)][0]:g} K no pressure gives the fugacity needed: the "
            f"file's real-gas term for {self.name} is beyond its range."
        )

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> "_GasIsotherms":
        self._require_pressure_term()
        g = self._gibbs(T, P, theta) / (R * T[:, None])
        if self.borrows_fugacity:
            g = g + self.log_coefficient(T, P)[:, None]
        elif self._is_ideal and self._has_own_term:
            g = g - self._pressure_term(T, P)
        return _GasIsotherms(g, self.atoms)


class _GasIsotherms:
    def __init__(self, g: Array, atoms: Array) -> None:
        self._g, self._atoms = g, atoms
        with np.errstate(divide="ignore"):
            self._log_atoms = np.log(atoms)

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """The mole fractions exp(n omega + n_B m - g) must sum to one."""
        n = self._atoms.sum(axis=1)
        offset = m[:, None] * self._atoms[:, 1] - self._g[rows]
        omega = (-offset / n).min(axis=1)  # from above, where Newton's method cannot overshoot
        for _ in range(60):
            y = np.exp(omega[:, None] * n + offset)
            total = y.sum(axis=1)
            step = total * np.log(total) / (y @ n)
            omega = omega - step
            if np.abs(step).max() < 1e-8:
                break
        else:
            raise ConvergenceError("The composition of the gas did not converge.")
        log_y = omega[:, None] * n + offset
        log_A, log_B = (
            log_sum_exp(log_y + column) if np.isfinite(column).any() else np.full(len(m), -np.inf)
            for column in self._log_atoms.T
        )
        return omega[:, None], (log_B - log_A)[:, None]
