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

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate
from iiiv.thermo.numerics import distinct
from iiiv.thermo.sites.constitution import Constitution
from iiiv.thermo.sites.descent import FOR_SITES
from iiiv.thermo.sites.minima import Minima
from iiiv.thermo.sites.response import Response, response_of_sites, with_warmer
from iiiv.thermo.sites.samples import TRACE, Samples, sampled_sites
from iiiv.thermo.sites.starts import Found, Starts, minima_from
from iiiv.thermo.sites.survey import Survey

_TRIES, _TRIES_IF_ORDERED = 2, 6  # starts that are relaxed at each point
_MOST_VACANT_IN_A_SAMPLE = 0.05  # of its formula units
_LEAST_ORDER = 1e-3  # the difference between sublattices that counts as order
PROBE_T = np.array([1e3])  # K; for what does not depend on temperature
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

    is_rigid = False  # whether it has only one state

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
        has_many = self.disordered_part or len(self.elements) > 2
        return Minima(self.constitution, _TRIES_IF_ORDERED if has_many else _TRIES)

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
        if near is None:
            y = self._lowest_sites(T, P, reduced, theta)
        else:
            y = self.minima.lowest(c, reduced, near, side)
        g, x = self.constitution.state(c, y)
        height = R * T * g - (mu * x).sum(axis=1)
        return PhaseState(
            height, *(self.minima.with_derivatives(c, reduced, y) if moving else (x, y))
        )

    def _lowest_sites(self, T: Array, P: ArrayLike, mu: Array, theta: ArrayLike) -> Array:
        """Return y of the lowest minimum against each plane mu, which is in units of RT."""
        P, theta = np.broadcast_to(P, T.shape), np.asarray(theta)
        rows = np.broadcast_to(theta, (len(T), theta.shape[-1]))
        first, inverse = distinct(T[:, None], P[:, None], mu, rows)
        T, P, mu = T[first], P[first], mu[first].real
        lowest = np.full((len(T), self.width), np.nan)
        # A survey holds for one set of terms, and each walker of a chain has its own.
        sets, set_of_row = rows[:1].real, np.zeros(len(T), int)
        if (rows.real != sets).any():
            sets, set_of_row = np.unique(rows[first].real, axis=0, return_inverse=True)
        for number, real in enumerate(sets):
            (own,) = np.nonzero(set_of_row == number)
            starts = self.starts(T[own], P[own], mu[own], real)
            ((point, y),) = minima_from([starts], mu[own], settled_at=FOR_SITES)
            if len(point):
                c = self.constitution.coefficients(T[own], P[own], real)[point]
                g, x = self.constitution.state(c, y)
                order = np.lexsort((g - (mu[own[point]] * x).sum(axis=1), point))
                best = order[np.diff(point[order], prepend=-1) > 0]
                lowest[own[point[best]]] = y[best]
        return np.asarray(lowest[inverse])

    @cached_property
    def _alike(self) -> list[int]:
        """The sublattices that become equal when an ordered phase disorders."""
        species = self.model.constituents
        return [k for k, own in enumerate(species) if own == species[0] and self.disordered_part]

    def _samples(self) -> Samples:
        """Return the site fractions that stand for the phase in its `survey`."""
        sizes, constitution = [len(site) for site in self.model.constituents], self.constitution
        y = constitution.feasible(np.log(sampled_sites(sizes, self._alike) + TRACE))
        y = y[np.isfinite(y[:, 0]) & ~constitution.is_emptying(y, _MOST_VACANT_IN_A_SAMPLE)]
        return Samples(
            y[self.unlike(y)] if self._alike else y, constitution.sublattices, self._alike
        )

    def unlike(self, y: Array) -> Array:
        """Return the indices of site fractions that are no mirror images of each other."""
        theta = np.cos(np.arange(len(self.free)))  # any values but zero tell the terms apart
        g, x = self.constitution.state(self.constitution.coefficients(PROBE_T, BAR, theta)[0], y)
        return np.unique(np.column_stack([x[:, 1:], g]).round(9), axis=0, return_index=True)[1]

    @cached_property
    def survey(self) -> Survey:
        """The energies of samples all over the phase, which say where its minima lie."""
        return Survey(self._samples(), self._sampled_states)

    def _sampled_states(self, T: Array, P: float, y: Array, theta: Array) -> tuple[Array, Array]:
        """Return G/RT with shape (temperatures, samples), and x of each sample."""
        states = [
            self.constitution.state(c, y) for c in self.constitution.coefficients(T, P, theta)
        ]
        return np.array([g for g, _ in states]), states[0][1]

    @cached_property
    def _tries(self) -> int:
        """The number of further starts. Order and magnetism make minima that lie close."""
        if self._alike:
            return 2 * _TRIES_IF_ORDERED
        return (
            2 * _TRIES if self.has_internal_freedom or self.model.models.get("mag", 0) != 0 else 1
        )

    def starts(
        self, T: Array, P: ArrayLike, mu: Array, theta: Array, ceiling: float = np.inf
    ) -> Starts | Found:
        """Return the start of a descent to each minimum that may be the lowest against a plane mu.

        mu is in units of RT. One that cannot end below the height `ceiling` may be left out. A
        phase whose minima need no descent gives those instead.
        """
        point, y = self.survey.starts(T, P, mu, theta, self._tries, ceiling)
        if not len(point):
            return Found(point, y)
        return Starts(point, y, self.constitution, self.constitution.coefficients(T, P, theta))

    def reduced_state(self, T: Array, P: ArrayLike, y: Array, theta: Array) -> tuple[Array, Array]:
        """Return G/RT per mole of atoms, and x, at the site fractions y."""
        return self.constitution.state(self.constitution.coefficients(T, P, theta), y)

    def is_emptying(self, y: Array) -> Array:
        """Mark the rows of y that have so many vacancies that they are no crystal."""
        return self.constitution.is_emptying(y) if self._can_be_empty else np.zeros(len(y), bool)

    @cached_property
    def _can_be_empty(self) -> bool:
        return all(any(not s.number_of_atoms for s in site) for site in self.model.constituents)

    def feasible(self, log_y: Array) -> Array:
        """Return the site fractions nearest to exp(log_y) that the phase can have."""
        return self.constitution.feasible(log_y)

    def response(self, T: Array, P: float, mu: Array, y: Array, theta: Array) -> Response:
        """Return how the state y moves towards its minimum, and with mu (in RT) and T."""
        c = self.constitution.coefficients(with_warmer(T), P, theta)
        return response_of_sites(self.constitution, c, mu, y)

    @cached_property
    def width(self) -> int:
        """The number of site fractions."""
        return len(self.model.site_fractions)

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
        if not self._alike:
            return [self.name] * len(y)
        alike = [y[:, self.constitution.sublattices[k]] for k in self._alike]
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
