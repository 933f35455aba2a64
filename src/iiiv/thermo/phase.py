"""What is asked of a phase, and the simplest kind: one of fixed composition.

Everything rests on three questions, on arrays, for any number of elements: `lowest` at given
potentials, `potentials` and `energy` at a given composition, and `at_sites`. Their answers are in
J per mole of atoms, and are analytic in the free parameters theta.

The binary solver works with tangents to G(x). A tangent has the slope m = (mu_B - mu_A)/RT and the
intercept omega = mu_A/RT, and touches at u = ln(x/(1 - x)). Of all the tangents of one slope, the
lowest belongs to the stable phase. u keeps the minority fraction exact at either edge.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v
from scipy.special import logit
from symengine import Add

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate
from iiiv.thermo.constitution import Constitution
from iiiv.thermo.search import Search

ABSENT = 1e30  # the intercept of a branch that does not exist at some temperature
FAR = 1e4  # a slope at which every phase is at the end of its range

_TRIES, _TRIES_IF_ORDERED = 2, 6  # starts that are relaxed at each point
_LEAST_ORDER = 1e-3  # the difference between sublattices that counts as order
KELVIN_STEP = 0.25


Rival = Callable[[Array, Array], tuple[Array, Array]]  # omega and x of other phases, at rows and m


class Isotherms(Protocol):
    """One phase at several temperatures, which are its rows."""

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """omega and u, of shape (len(m), branches).

        A miscibility gap splits a phase into convex branches, in order of composition.
        """


@dataclass(frozen=True)
class Touch:
    """Where a phase comes nearest to a plane. It would form where `height` is negative."""

    height: Array
    x: Array
    y: Array | None = None


class Phase:
    """`free` names the symbols that theta stands for. x and mu have a column for each element."""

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
        return not (self.is_gas or self.is_liquid)

    @cached_property
    def constitution(self) -> Constitution:
        return Constitution(self.model, self.elements, self.free)

    @cached_property
    def search(self) -> Search:
        return Search(self.constitution, _TRIES_IF_ORDERED if self.disordered_part else _TRIES)

    @property
    def fixes_potentials(self) -> bool:
        """Whether its composition can change in every way, which a line compound's cannot."""
        return not len(self.search.normals)

    @property
    def has_internal_freedom(self) -> bool:
        return self.search.has_internal_freedom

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
        """The lowest G - sum(mu x). Its x and y are analytic in theta only if `moving`.

        Across a gap, `near` picks the side nearest to a composition (or with side -1, the other).
        """
        c, reduced = self.constitution.coefficients(T, P, theta), mu / (R * T[:, None])
        y = self.search.lowest(c, reduced, near, side)
        g, x = self.constitution.state(c, y)
        height = R * T * g - (mu * x).sum(axis=1)
        return Touch(height, *(self.search.moving(c, reduced, y) if moving else (x, y)))

    def site_fractions(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        """At internal equilibrium; NaN where the phase cannot have that composition."""
        return self.search.at_composition(self.constitution.coefficients(T, P, theta), x)

    def potentials(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        """Of the phase by itself, at internal equilibrium. G is sum(mu x)."""
        c = self.constitution.coefficients(T, P, theta)
        y = self.search.at_composition(c, x)
        return np.asarray(R * T[:, None] * self.search.potentials(c, x, y))

    def energy(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        """G at internal equilibrium, or its derivative of order dT in temperature."""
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
        """G at fixed site fractions, or a derivative in T; `without` some of pycalphad's terms.

        With `end_members` it is that of their mechanical mixture, as pycalphad defines it.
        """
        key = dT, frozenset(without), end_members
        if key not in self._at_sites:
            model = self.model.endmember_reference_model if end_members else self.model
            G = Add(*(term for name, term in model.models.items() if name not in key[1]))
            G /= Add(*(self.model.moles(e, per_formula_unit=True) for e in self.elements))
            variables = [v.T, v.P, *self.model.site_fractions]
            self._at_sites[key] = Compiled([differentiate(G, v.T, dT)], variables, self.free)
        table = np.column_stack([T, np.broadcast_to(P, T.shape), y])
        return self._at_sites[key].on(table, theta)[:, 0]

    def forms(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> list[str]:
        """Its name at each point; or that of its disordered part, where it is disordered."""
        if not self.disordered_part:
            return [self.name] * len(T)
        return self.forms_at_sites(self.site_fractions(T, P, x, theta))

    def forms_at_sites(self, y: Array) -> list[str]:
        sites = [y[:, site > 0] for site in self.constitution.sites]
        species = self.model.constituents
        alike = [own for own, names in zip(sites, species, strict=True) if names == species[0]]
        order = np.ptp(alike, axis=0).max(axis=1)
        return [self.name if eta > _LEAST_ORDER else self.disordered_part for eta in order]

    # Of two elements, with x the mole fraction of the second:

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> Isotherms:
        """The phase at these temperatures in K, with P in Pa."""
        raise NotImplementedError

    def gibbs(
        self, T: Array, x: ArrayLike, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        """As `energy`."""
        return self.energy(T, P, both_fractions(np.broadcast_to(x, T.shape)), theta, dT)

    @property
    def x_range(self) -> tuple[float, float]:
        return 0.0, 1.0

    def _atoms(self, fractions: dict[Any, Any]) -> list[float]:
        """Moles of each element in a formula unit with these site fractions."""
        moles = (self.model.moles(e, per_formula_unit=True) for e in self.elements)
        return [float(amount.xreplace(fractions)) for amount in moles]


def both_fractions(x: ArrayLike) -> Array:
    return np.column_stack([np.subtract(1, x), x])


def slope_in_temperature(G: Callable[[Array], Array], T: Array, order: int) -> Array:
    """By differences, for a state that shifts with temperature."""
    if order == 1:
        return (G(T + KELVIN_STEP) - G(T - KELVIN_STEP)) / (2 * KELVIN_STEP)
    return second_difference(np.array([G(T + k * KELVIN_STEP) for k in range(-4, 5)]))


def second_difference(G: Array) -> Array:
    """From nine rows, a step apart.

    The tiny jump at a range boundary would swamp one second difference. It spoils at most one of
    these three, which share no point.
    """
    three = np.diff(G, 2, axis=0)[::3] / KELVIN_STEP**2
    return np.asarray(three[np.argsort(three.real, axis=0)[1], np.arange(G.shape[1])])


class Compound(Phase):
    """A phase of fixed composition: a stoichiometric compound or a pure element."""

    fixes_potentials = has_internal_freedom = False

    def __init__(self, model: Model, *arguments: Any) -> None:
        super().__init__(model, *arguments)
        filled = dict.fromkeys(model.site_fractions, 1)
        self.atoms = self._atoms(filled)
        self.composition = np.divide(self.atoms, sum(self.atoms))
        self.x = float(self.composition[-1])
        self._energy = model.G.xreplace(filled) / sum(self.atoms)
        self._compiled: dict[int, Compiled] = {}

    @property
    def x_range(self) -> tuple[float, float]:
        return self.x, self.x

    @property
    def formula_unit(self) -> list[float]:
        """Whole numbers of atoms where they exist, so that sites of 0.5 and 0.5 mean AB."""
        share = Fraction(self.x).limit_denominator(40)
        whole = all(n == round(n) for n in self.atoms)
        if whole or len(self.atoms) > 2 or abs(share - self.x) > 1e-3:
            return self.atoms
        return [share.denominator - share.numerator, share.numerator]

    def gibbs(
        self, T: Array, x: ArrayLike = 0, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        if dT not in self._compiled:
            derivative = differentiate(self._energy, v.T, dT)
            self._compiled[dT] = Compiled([derivative], [v.T, v.P], self.free)
        return self._compiled[dT](T, P, theta=theta)[:, 0]

    def energy(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        return self.gibbs(T, 0, P, theta, dT)

    def lowest(self, T: Array, P: ArrayLike, mu: Array, theta: ArrayLike = (), **_: Any) -> Touch:
        x = np.broadcast_to(self.composition, mu.shape)
        return Touch(self.gibbs(T, 0, P, theta) - mu @ self.composition, x)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> "_Point":
        return _Point(self.gibbs(T, P=P, theta=theta) / (R * T), self.x)


def binary_compounds(phases: Iterable[Phase]) -> list[Compound]:
    """Those of fixed composition that hold more than one element."""
    return [
        phase for phase in phases if isinstance(phase, Compound) and phase.composition.max() < 1
    ]


class _Point:
    def __init__(self, g: Array, x: float) -> None:
        self._g, self._x = g, x

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        return (self._g[rows] - m * self._x)[:, None], np.full((len(m), 1), logit(self._x))
