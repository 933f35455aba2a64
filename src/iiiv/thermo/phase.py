"""What the solver asks of a phase, and the simplest kind: one of fixed composition.

The solver works with tangents to G(x). A tangent has the slope m = (mu_B - mu_A)/RT and the
intercept omega = mu_A/RT, and touches at u = ln(x/(1 - x)). Of all the tangents of one slope, the
lowest belongs to the stable phase. u keeps the minority fraction exact at either edge.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v
from scipy.special import logit

from iiiv.errors import InputError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate

ABSENT = 1e30  # the intercept of a branch that does not exist at some temperature
FAR = 1e4  # a slope at which every phase is at the end of its range


class Isotherms(Protocol):
    """One phase at several temperatures, which are its rows."""

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """omega and u, of shape (len(m), branches).

        A miscibility gap splits a phase into convex branches, in order of composition.
        """


class Phase:
    """A phase of a binary system. `free` names the symbols that theta stands for."""

    def __init__(self, model: Model, elements: tuple[str, ...], free: Sequence[Any]) -> None:
        self.name: str = model.phase_name
        self.model = model
        self.elements = elements
        self.free = free
        hints = model._dbe.phases[self.name].model_hints
        self.is_gas = False  # the system knows: a file need not mark its gas
        liquid = hints.get("liquid") or hints.get("ionic_liquid_2SL") or "LIQ" in self.name
        self.is_liquid = bool(liquid)

    @property
    def is_solid(self) -> bool:
        return not (self.is_gas or self.is_liquid)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> Isotherms:
        """The phase at these temperatures in K, with P in Pa."""
        raise NotImplementedError

    def gibbs(
        self, T: Array, x: ArrayLike, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        """G in J per mole of atoms, or its derivative of order dT in temperature."""
        raise InputError(f"{self.name} is a gas; iiiv gives properties only of condensed phases.")

    @property
    def x_range(self) -> tuple[float, float]:
        return 0.0, 1.0

    def _atoms(self, fractions: dict[Any, Any]) -> list[float]:
        """Moles of each element in a formula unit with these site fractions."""
        moles = (self.model.moles(e, per_formula_unit=True) for e in self.elements)
        return [float(amount.xreplace(fractions)) for amount in moles]


class Compound(Phase):
    """A phase of fixed composition: a stoichiometric compound or a pure element."""

    def __init__(self, model: Model, elements: tuple[str, ...], free: Sequence[Any]) -> None:
        super().__init__(model, elements, free)
        filled = dict.fromkeys(model.site_fractions, 1)
        self.atoms = self._atoms(filled)
        self.x = self.atoms[1] / sum(self.atoms)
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
        if whole or abs(share - self.x) > 1e-3:
            return self.atoms
        return [share.denominator - share.numerator, share.numerator]

    def gibbs(
        self, T: Array, x: ArrayLike = 0, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        if dT not in self._compiled:
            derivative = differentiate(self._energy, v.T, dT)
            self._compiled[dT] = Compiled([derivative], [v.T, v.P], self.free)
        return self._compiled[dT](T, P, theta=theta)[:, 0]

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> "_Point":
        return _Point(self.gibbs(T, P=P, theta=theta) / (R * T), self.x)


def binary_compounds(phases: Iterable[Phase]) -> list[Compound]:
    """Those of fixed composition that hold both elements."""
    return [phase for phase in phases if isinstance(phase, Compound) and 0 < phase.x < 1]


class _Point:
    def __init__(self, g: Array, x: float) -> None:
        self._g, self._x = g, x

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        return (self._g[rows] - m * self._x)[:, None], np.full((len(m), 1), logit(self._x))
