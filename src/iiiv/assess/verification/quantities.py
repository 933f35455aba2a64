"""The calculations that `published.yaml` can name. Each returns SI units, per formula unit."""

from functools import cached_property
from typing import TypeVar

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import expit

from iiiv.equilibria.binary.hull import PhaseSet, hull_at
from iiiv.equilibria.binary.mapping import find_invariants, grid
from iiiv.equilibria.binary.pressures import vapour
from iiiv.equilibria.binary.results import Invariant
from iiiv.equilibria.binary.scope import COLDEST, default_span, phase_set_of
from iiiv.equilibria.binary.vapour import saturated
from iiiv.equilibria.gas.carrier import in_hydrogen
from iiiv.errors import InputError
from iiiv.files.units import BAR, T_STANDARD
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.phases.fugacity import nitrogen_fugacity
from iiiv.thermo.substances import low_temperature
from iiiv.thermo.substances.properties import element_state, gas_state, state
from iiiv.thermo.systems.system import System
from iiiv.thermo.tangents.isotherms import FAR

Item = TypeVar("Item")

_CP, _H, _S, _G = range(4)  # the rows of a state
_HOTTEST = 4000.0  # K; no compound outlasts its metal and its gas beyond this


class Missing(InputError):
    """The database has no such phase or equilibrium."""


class Quantities:
    """The quantities of a binary that has one compound, between a metal and a volatile element.

    The metal is at x = 0. Each public method is a name that `published.yaml` can use. T is in K,
    and P in Pa.
    """

    def __init__(self, system: System) -> None:
        self.system = system
        self._phase_set = phase_set_of(system)
        self._found: dict[tuple[float | None, tuple[str, ...]], list[Invariant]] = {}

    def invariants(self, P: float | None = None, suspend: tuple[str, ...] = ()) -> list[Invariant]:
        """Return the invariants, with the gas only if P is given."""
        if (P, suspend) not in self._found:
            present = [name for name in suspend if name in self.system.phase_names]
            phase_set = phase_set_of(self.system, P, present)
            self._found[P, suspend] = find_invariants(
                phase_set, default_span(self.system, phase_set)
            )
        return self._found[P, suspend]

    @cached_property
    def compound(self) -> Compound:
        return _only(binary_compounds(self._phase_set.phases), "stoichiometric compound")

    @cached_property
    def liquid(self) -> BinaryPhase:
        return _only([phase for phase in self._phase_set.phases if phase.is_liquid], "liquid")

    def _state(self, phase: BinaryPhase, T: float) -> Array:
        """Return Cp, H, S and G of a phase at the compound's composition, per formula unit."""
        x = self.compound.x
        return state(self.system, phase, np.array([T]), x)[:, 0] / min(x, 1 - x)

    def _formation(self, T: float) -> Array:
        A, B = (element_state(self.system, side, np.array([T]))[0][:, 0] for side in (0, 1))
        x = self.compound.x
        return self._state(self.compound, T) - ((1 - x) * A + x * B) / min(x, 1 - x)

    def heat_capacity(self, T: float = T_STANDARD) -> float:
        return float(self._state(self.compound, T)[_CP])

    def entropy(self, T: float = T_STANDARD) -> float:
        return float(self._state(self.compound, T)[_S])

    def formation_heat_capacity(self, T: float = T_STANDARD) -> float:
        return float(self._formation(T)[_CP])

    def formation_enthalpy(self, T: float = T_STANDARD) -> float:
        return float(self._formation(T)[_H])

    def formation_entropy(self, T: float = T_STANDARD) -> float:
        return float(self._formation(T)[_S])

    def melting_point(self) -> float:
        return _only([i for i in self.invariants() if i.type == "congruent"], "melting point").T

    def fusion_enthalpy(self) -> float:
        T = self.melting_point()
        return float(self._state(self.liquid, T)[_H] - self._state(self.compound, T)[_H])

    def fusion_entropy(self) -> float:
        return self.fusion_enthalpy() / self.melting_point()

    def _mixing(self, T: float) -> Array:
        A, half, B = (state(self.system, self.liquid, np.array([T]), x)[:, 0] for x in (0, 0.5, 1))
        return half - (A + B) / 2

    def mixing_enthalpy(self, T: float) -> float:
        """Return that of the liquid at x = 0.5, per mole of atoms."""
        return float(self._mixing(T)[_H])

    def interaction_entropy(self, T: float) -> float:
        """Return -dL/dT of a regular liquid."""
        return float(4 * (self._mixing(T)[_S] - R * np.log(2)))

    def interaction_enthalpy(self, T: float) -> float:
        return 4 * self.mixing_enthalpy(T)

    def _with_gas(self, P: float, solid: str) -> Invariant:
        gas = self.system.require_gas().name
        found = [i for i in self.invariants(P) if {gas, solid} <= {p.name for p in i.phases}]
        return _only([i for i in found if len(i.phases) == 3][-1:], f"reaction of {solid} with gas")

    def reaction_with_gas(self, P: float, solid: str) -> float:
        """Return T of the hottest three-phase reaction of a solid with the gas."""
        return self._with_gas(P, solid).T

    def decomposition_temperature(self, P: float) -> float:
        return self._with_gas(P, self.compound.name).T

    def decomposition_solubility(self, P: float) -> float:
        return self._with_gas(P, self.compound.name).phases[0].x

    def pure_metal_decomposition(self) -> float:
        """Return the T at which the compound coexists with the pure metal and 1 bar of
        the dimer.
        """
        molecule = self.system.elements[1].title() + "2"

        def formation(T: float) -> float:
            metal = element_state(self.system, 0, np.array([T]))[0][_G, 0]
            gas = gas_state(self.system, molecule, np.array([T]))[_G, 0]
            return float(self._state(self.compound, T)[_G] - metal - gas / 2)

        if formation(COLDEST) * formation(_HOTTEST) > 0:
            raise Missing("no decomposition")
        return float(brentq(formation, COLDEST, _HOTTEST))

    def _solubility_peak(self, P: float) -> tuple[float, float]:
        """Return T and x of the liquid that dissolves the most of the gas at this pressure."""
        phase_set = phase_set_of(self.system, P)
        pair = [list(phase_set.phases).index(p) for p in (self.liquid, self.system.require_gas())]

        def solubility(T: Array) -> Array:
            hull, x = hull_at(phase_set, T), np.zeros(len(T))
            ties = (hull.phases == pair).all(axis=1)
            x[hull.row[ties]] = expit(hull.u[ties, 0])
            return x

        T = grid(default_span(self.system, phase_set))
        near = T[solubility(T).argmax()]
        peak = minimize_scalar(
            lambda t: -solubility(np.array([t]))[0], bounds=(near - 10, near + 10)
        )
        return float(peak.x), -float(peak.fun)

    def greatest_solubility(self, P: float) -> float:
        return self._solubility_peak(P)[1]

    def greatest_solubility_temperature(self, P: float) -> float:
        return self._solubility_peak(P)[0]

    def on_liquidus(self, T: float, side: int) -> tuple[float, Array, Array]:
        """Return x of the saturated liquid, stable or not, with its pressures and fugacities."""
        two = PhaseSet([self.liquid, self.compound], BAR, self.system.theta)
        hull, ties = saturated(two, self.compound, side, np.array([T]))
        k = _only(list(ties), f"liquidus at {T:g} K")
        p, f = vapour(self.system, hull.T, hull.omega[[k]], hull.m[[k]])
        return float(expit(hull.u[k, side])), p[0], f[0]

    def at_melting_point(self) -> tuple[float, Array, Array]:
        """Return the mean of `on_liquidus` on both branches, just below the melting point."""
        T = self.melting_point() - 1e-4
        (x, p, f), (y, q, g) = (self.on_liquidus(T, side) for side in (0, 1))
        return (x + y) / 2, np.sqrt(p * q), np.sqrt(f * g)

    def melting_pressure(self) -> float:
        return float(self.at_melting_point()[1].sum())

    def melting_log_fugacity(self) -> float:
        """Return log10 of the fugacity in bar at the melting point."""
        return float(np.log10(self.at_melting_point()[2].sum() / BAR))

    def decomposition_log_fugacity(self, T: float) -> float:
        """Return log10 of the fugacity in bar over the compound and its metal-rich melt."""
        return float(np.log10(self.on_liquidus(T, 0)[2].sum() / BAR))

    def pick(self, pressures: Array, species: str) -> float:
        """Return the pressure of one species, or the "total", from those of all."""
        names = [name.upper() for name in self.system.require_gas().species]
        if species.upper() == "TOTAL":
            return float(pressures.sum())
        return float(
            _only(
                [p for p, n in zip(pressures, names, strict=True) if n == species.upper()], species
            )
        )

    def pure_pressure(self, T: float, species: str) -> float:
        """Return the pressure of one species over the pure volatile element."""
        mu = element_state(self.system, 1, np.array([T]))[0][_G] / (R * T)
        p, _ = vapour(self.system, np.array([T]), mu - FAR, np.array([FAR]))
        return self.pick(p[0], species)

    def dimer_share_in_hydrogen(self, T: float) -> float:
        """Return the share of As2 in the arsenic that As2, As4 and AsH3 carry."""
        p = in_hydrogen(self.system, np.array([T]))
        return float((2 * p["As2"] / (2 * p["As2"] + 4 * p["As4"] + p["AsH3"]))[0])

    def fugacity_coefficient(self, T: float, P: float) -> float:
        return float(nitrogen_fugacity(T, P)) / P

    def low_temperature_entropy(self, model: str) -> float:
        return low_temperature.published_entropy(model)


def _only(found: list[Item], what: str) -> Item:
    if len(found) != 1:
        raise Missing(f"the database has {'no' if not found else 'more than one'} {what}")
    return found[0]
