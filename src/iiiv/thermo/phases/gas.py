"""An ideal mixture of gas species."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v
from scipy.special import softmax

from iiiv.errors import InputError
from iiiv.files.conventions import conventions
from iiiv.files.formulas import formula_of
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate
from iiiv.thermo.numerics import LEAST_FRACTION, log_sum_exp
from iiiv.thermo.phases import fugacity
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.phase import PhaseState
from iiiv.thermo.sites.response import Response, ideal_response, with_warmer
from iiiv.thermo.sites.samples import TRACE, Samples
from iiiv.thermo.sites.starts import Found
from iiiv.thermo.tangents.isotherms import GasIsotherms, saturating

_LOW_PRESSURE = 1e-9  # Pa; every gas is ideal here
_NO_PRESSURE_TERM = -30.0  # in ln(f/P); a species with no RT ln P has about -39 at the probe
_IDEAL = 1e-3  # in ln(f/P); files differ in the last digits of R
_PROBE = np.array([1000.0]), 1e8  # K, Pa; where the file's pressure term is examined


class Gas(BinaryPhase):
    """A gas in which species i, with the mole fraction y_i, has the chemical potential

        G_i(T, 1 bar) + RT ln(y_i f / 1 bar)

    as in eq. 19 of unland2003. The fugacity f is the pressure, unless the file has a real-gas term
    of its own, or the gas holds the species that `fugacity` describes. `is_ideal` overrides both.

    `species` has the formulas, `tdb_names` the names in the file, and `atoms` the atoms of each
    element, of shape (species, elements).
    """

    def __init__(self, model: Model, *arguments: Any, is_ideal: bool = False) -> None:
        super().__init__(model, *arguments)
        self._is_ideal = is_ideal
        empty = dict.fromkeys(model.site_fractions, 0)
        sites = float(model.site_ratios[0])
        atoms = {y: np.array(self._atoms(empty | {y: 1})) / sites for y in model.site_fractions}
        order = sorted(atoms, key=lambda y: (atoms[y][1:2].sum() / atoms[y].sum(), atoms[y].sum()))
        self.atoms = np.array([atoms[y] for y in order])
        self.tdb_names = [y.species.name for y in order]
        names = [formula_of(self.elements, atoms) for atoms in self.atoms]
        # Isomers keep the names that the file gives them.
        pairs = zip(names, self.tdb_names, strict=True)
        self.species = [name if names.count(name) == 1 else in_file for name, in_file in pairs]
        self._energies = [model.models["ref"].xreplace(empty | {y: 1}) / sites for y in order]
        self._compiled: dict[int, Compiled] = {}

    def _gibbs(self, T: Array, P: ArrayLike, theta: ArrayLike, dT: int = 0) -> Array:
        if dT not in self._compiled:
            derivatives = [differentiate(energy, v.T, dT) for energy in self._energies]
            self._compiled[dT] = Compiled(derivatives, [v.T, v.P], self.free)
        return self._compiled[dT](T, P, theta=theta)

    def standard(self, T: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        """Return G of each species as an ideal gas at 1 bar, or its derivative of order dT in T.

        It is in J per mole of molecules, with shape (points, species).
        """
        self._require_pressure_term()
        entropy = R * np.log(BAR / _LOW_PRESSURE)
        compression = (entropy * T[:, None], entropy, 0)[dT]
        at_one_bar: Array = self._gibbs(T, _LOW_PRESSURE, theta, dT) + compression
        return at_one_bar

    def _pressure_term(self, T: Array, P: ArrayLike) -> Array:
        """Return ln(f/P) of each species, as the file has it."""
        theta = np.zeros(len(self.free))
        rise = self._gibbs(T, P, theta) - self._gibbs(T, _LOW_PRESSURE, theta)
        term: Array = rise / (R * T[:, None]) - np.log(np.divide(P, _LOW_PRESSURE))[..., None]
        return term

    @cached_property
    def _departure(self) -> Array:
        return self._pressure_term(*_PROBE)[0]

    @property
    def has_pressure_term(self) -> bool:
        """Whether every species has its RT ln P."""
        return bool((self._departure > _NO_PRESSURE_TERM).all())

    def _require_pressure_term(self) -> None:
        if not self.has_pressure_term:
            raise InputError(
                f"A species of {self.name} has no pressure term, so its pressures would be wrong. "
                "Add +R*T*LN(1E-05*P) to each, or define RTLNP; `iiiv check` gives the lines."
            )

    @property
    def _has_own_term(self) -> bool:
        return bool(np.abs(self._departure).max() > _IDEAL)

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
        """Return ln(f/Pa) of each species over phases with the potentials mu, in units of RT.

        It is eq. 6 of ansara1994. The result has shape (points, species).
        """
        logs: Array = mu @ self.atoms.T - self.standard(T, theta) / (R * T[:, None]) + np.log(BAR)
        return logs

    def log_pressure(self, T: Array, log_fugacity: Array) -> Array:
        """Return ln(P/Pa) of the gas that has the fugacity ln(f/Pa), at each T in K."""
        if not self.is_real:
            return log_fugacity
        return fugacity.pressure_with(self.log_coefficient, T, log_fugacity, self.name)

    def over(self, T: Array, mu: Array, theta: ArrayLike = ()) -> tuple[Array, Array]:
        """Return the partial pressures and the fugacities in Pa over the potentials mu, in RT."""
        log_f = self.log_fugacities(T, mu, theta)
        total = log_sum_exp(log_f)
        with np.errstate(over="ignore"):
            return np.exp(log_f + (self.log_pressure(T, total) - total)[:, None]), np.exp(log_f)

    def at_pressure(self, T: Array, P: ArrayLike, theta: ArrayLike = ()) -> Array:
        """Return G/RT of each pure species at P in Pa, with its fugacity: (points, species)."""
        self._require_pressure_term()
        g = self._gibbs(T, P, theta) / (R * T[:, None])
        if self.borrows_fugacity:
            g = g + self.log_coefficient(T, P)[:, None]
        elif self._is_ideal and self._has_own_term:
            g = g - self._pressure_term(T, P)
        return g

    def lowest(
        self, T: Array, P: ArrayLike, mu: Array, theta: ArrayLike = (), **_: Any
    ) -> PhaseState:
        """Answer `Phase.lowest` in closed form, with the fugacity. y is ordered as `species`."""
        y = self.starts(T, P, mu.real / (R * T[:, None]), np.real(theta)).y
        g, x = self.reduced_state(T, P, y, np.asarray(theta))
        return PhaseState(R * T * g - (mu * x).sum(axis=1), x, y)

    def _samples(self) -> Samples:
        return Samples(self.feasible(np.log(np.eye(self.width) + TRACE)), [slice(0, self.width)])

    def _sampled_states(self, T: Array, P: float, y: Array, theta: Array) -> tuple[Array, Array]:
        g, x = self.reduced_state(T.repeat(len(y)), P, np.tile(y, (len(T), 1)), theta)
        return g.reshape(len(T), -1), x[: len(y)]

    def starts(
        self, T: Array, P: ArrayLike, mu: Array, theta: Array, ceiling: float = np.inf
    ) -> Found:
        offset = mu @ self.atoms.T - self.at_pressure(T, P, theta)
        log_y = saturating(offset, self.atoms.sum(axis=1))[1]
        return Found(np.arange(len(T)), self.feasible(log_y))

    def reduced_state(self, T: Array, P: ArrayLike, y: Array, theta: Array) -> tuple[Array, Array]:
        N = y @ self.atoms
        g = (y * (self.at_pressure(T, P, theta) + np.log(y))).sum(axis=1)
        return g / N.sum(axis=1), N / N.sum(axis=1, keepdims=True)

    def feasible(self, log_y: Array) -> Array:
        return np.asarray(np.maximum(softmax(log_y, axis=1), LEAST_FRACTION))

    def response(self, T: Array, P: float, mu: Array, y: Array, theta: Array) -> Response:
        return ideal_response(self.at_pressure(with_warmer(T), P, theta), self.atoms, mu, y)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> GasIsotherms:
        return GasIsotherms(self.at_pressure(T, P, theta), self.atoms)
