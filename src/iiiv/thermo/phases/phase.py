"""What any phase can answer, for any number of elements.

There are three questions: `lowest` at given chemical potentials, `potentials` and `energy` at a
given composition, and `at_sites` at given site fractions. `Phase` answers them for any of
pycalphad's models, and its subclasses answer sooner where the model is simple. They all take
arrays:

    T      temperatures in K                     (points,)
    P      pressures in Pa                       a number, or (points,)
    x      mole fractions                        (points, elements)
    mu     chemical potentials in J/mol          (points, elements)
    y      site fractions, in pycalphad's order  (points, site fractions)
    theta  the values of the free parameters     (parameters,) or (points, parameters)

Energies are in J per mole of atoms. They are analytic in theta, so a complex step differentiates
them.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v
from symengine import Add

from iiiv.thermo.compiled import Array, Compiled, R, differentiate
from iiiv.thermo.sites.constitution import Constitution
from iiiv.thermo.sites.minima import Minima

_TRIES, _TRIES_IF_ORDERED = 2, 6  # starts that are relaxed at each point
_LEAST_ORDER = 1e-3  # the difference between sublattices that counts as order
KELVIN_STEP = 0.25  # K; of a difference in temperature


@dataclass(frozen=True)
class PhaseState:
    """The state in which a phase lies lowest against a hyperplane of chemical potentials.

    `height` is G - mu.x in J per mole of atoms. It is minus the driving force, so the phase would
    form where it is negative. y is None if the phase did not need it.
    """

    height: Array
    x: Array
    y: Array | None = None


class Phase:
    """One phase of a system, built on pycalphad's `model` of it.

    `free` are the symbols that theta stands for, and `hints` are pycalphad's model hints.
    `disordered_part` names the phase that an ordered one turns into, and is else empty.
    """

    def __init__(
        self, model: Model, elements: tuple[str, ...], free: Sequence[Any], hints: Mapping[str, Any]
    ) -> None:
        self.name: str = model.phase_name
        self.model = model
        self.elements = elements
        self.free = free
        self.is_gas = bool(hints.get("gas"))
        liquid = hints.get("liquid") or hints.get("ionic_liquid_2SL") or "LIQ" in self.name
        self.is_liquid = bool(liquid) and not self.is_gas
        orders = hints.get("ordered_phase") == self.name and not hints.get("never_disorder")
        self.disordered_part: str = hints["disordered_phase"] if orders else ""
        self._at_sites: dict[tuple[int, frozenset[str], bool], Compiled] = {}

    @property
    def is_solid(self) -> bool:
        """Whether the phase is neither a gas nor a liquid."""
        return not (self.is_gas or self.is_liquid)

    @cached_property
    def constitution(self) -> Constitution:
        """The compiled energy and constraints of the phase, over its site fractions."""
        return Constitution(self.model, self.elements, self.free)

    @cached_property
    def minima(self) -> Minima:
        """The searches for the minima of the phase, over its site fractions."""
        return Minima(self.constitution, _TRIES_IF_ORDERED if self.disordered_part else _TRIES)

    @property
    def fixes_potentials(self) -> bool:
        """Whether the composition can change in every way, which that of a line compound cannot."""
        return not len(self.minima.normals)

    @property
    def has_internal_freedom(self) -> bool:
        """Whether the site fractions can change while the composition stays the same."""
        return self.minima.has_internal_freedom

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
    ) -> PhaseState:
        """Return the state with the lowest G - mu.x.

        Across a gap, compositions `near` pick the side that is nearest to them, or with `side` -1
        the other one. The height is always analytic in theta; x and y are so only if `moving`.
        """
        c, reduced = self.constitution.coefficients(T, P, theta), mu / (R * T[:, None])
        y = self.minima.lowest(c, reduced, near, side)
        g, x = self.constitution.state(c, y)
        height = R * T * g - (mu * x).sum(axis=1)
        return PhaseState(
            height, *(self.minima.with_derivatives(c, reduced, y) if moving else (x, y))
        )

    def site_fractions(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        """Return y at internal equilibrium, with NaN where the phase cannot have that x."""
        return self.minima.at_composition(self.constitution.coefficients(T, P, theta), x)

    def potentials(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        """Return the chemical potentials of the phase by itself, at internal equilibrium."""
        c = self.constitution.coefficients(T, P, theta)
        y = self.minima.at_composition(c, x)
        return np.asarray(R * T[:, None] * self.minima.potentials(c, x, y))

    def energy(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        """Return G at internal equilibrium, or its derivative of order dT in temperature."""
        if dT and self.has_internal_freedom:
            return slope_in_temperature(lambda at: self.energy(at, P, x, theta), T, dT)
        return self.at_sites(T, P, self.site_fractions(T, P, x, theta), theta, dT)

    def at_sites(
        self,
        T: Array,
        P: ArrayLike,
        y: Array,
        theta: ArrayLike = (),
        dT: int = 0,
        *,
        without: Iterable[str] = (),
        end_members: bool = False,
    ) -> Array:
        """Return G at fixed site fractions, or its derivative of order dT in temperature.

        `without` names contributions of pycalphad's model to leave out, such as "idmix". With
        `end_members` it is G of their mechanical mixture, as pycalphad defines it.
        """
        without = frozenset(without)
        key = dT, without, end_members
        if key not in self._at_sites:
            model = self.model.endmember_reference_model if end_members else self.model
            G = Add(*(term for name, term in model.models.items() if name not in without))
            G /= Add(*(self.model.moles(e, per_formula_unit=True) for e in self.elements))
            variables = [v.T, v.P, *self.model.site_fractions]
            self._at_sites[key] = Compiled([differentiate(G, v.T, dT)], variables, self.free)
        table = np.column_stack([T, np.broadcast_to(P, T.shape), y])
        return self._at_sites[key].on(table, theta)[:, 0]

    def forms(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> list[str]:
        """Return the name of the phase at each point, or that of its disordered part where it is
        disordered.
        """
        if not self.disordered_part:
            return [self.name] * len(T)
        return self.forms_at_sites(self.site_fractions(T, P, x, theta))

    def forms_at_sites(self, y: Array) -> list[str]:
        """Return what `forms` does, at given site fractions."""
        sites = [y[:, site > 0] for site in self.constitution.sites]
        species = self.model.constituents
        alike = [
            fractions
            for fractions, names in zip(sites, species, strict=True)
            if names == species[0]
        ]
        order = np.ptp(alike, axis=0).max(axis=1)
        return [self.name if eta > _LEAST_ORDER else self.disordered_part for eta in order]

    def _atoms(self, fractions: dict[Any, Any]) -> list[float]:
        """Return the moles of each element in a formula unit that has these site fractions."""
        moles = (self.model.moles(e, per_formula_unit=True) for e in self.elements)
        return [float(amount.xreplace(fractions)) for amount in moles]


def slope_in_temperature(G: Callable[[Array], Array], T: Array, order: int) -> Array:
    """Return the first or second derivative of G in T by differences.

    It is for a state that shifts with temperature, whose derivative has no closed form.
    """
    if order == 1:
        return (G(T + KELVIN_STEP) - G(T - KELVIN_STEP)) / (2 * KELVIN_STEP)
    return second_difference(np.array([G(T + k * KELVIN_STEP) for k in range(-4, 5)]))


def second_difference(G: Array) -> Array:
    """Return the second derivative in T, from nine rows of G that are KELVIN_STEP apart.

    The tiny jump at the end of a range would swamp one second difference. It spoils at most one of
    three that share no point, so their median is taken.
    """
    three = np.diff(G, 2, axis=0)[::3] / KELVIN_STEP**2
    return np.asarray(three[np.argsort(three.real, axis=0)[1], np.arange(G.shape[1])])
