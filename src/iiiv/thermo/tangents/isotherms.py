"""What the binary solver asks of a phase: its tangents of a given slope, along isotherms.

With x the mole fraction of the second element B, a tangent to G(x)/RT has

    the slope        m = (mu_B - mu_A) / RT
    the intercept    omega = mu_A / RT

and touches at u = ln(x / (1 - x)), which keeps the minor fraction exact at either edge. Of all the
tangents of one slope, the lowest belongs to the stable phase. Two phases coexist at the slope where
their intercepts cross. Since d(omega)/dm = -x, each omega(m) is concave.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy.special import logit

from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import log_sum_exp, rising_root

NO_INTERCEPT = 1e30  # the intercept of a branch that does not exist at some temperature
FAR = 1e4  # a slope at which every phase is at the end of its range

Rival = Callable[[Array, Array], tuple[Array, Array]]  # omega and x of other phases, at rows and m

_SETTLED = 1e-10  # in omega


class Isotherms(Protocol):
    """One phase at several temperatures, which are its rows."""

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """Return omega and u for pairs of a row and a slope, both of shape (pairs, branches).

        A miscibility gap splits a phase into convex branches, in order of composition.
        """


class CompoundIsotherms:
    """A phase of the one composition x, with G/RT per mole of atoms for each row."""

    def __init__(self, g: Array, x: float) -> None:
        self._g, self._x = g, x

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        return (self._g[rows] - m * self._x)[:, None], np.full((len(m), 1), logit(self._x))


def saturating(offset: Array, n: Array) -> tuple[Array, Array]:
    """Return the omega at which a gas's fractions y = exp(n omega + offset) sum to 1, and ln y.

    n has the atoms in each species, and `offset` has the shape (points, species).
    """

    def log_total(omega: Array) -> tuple[Array, Array]:
        y = np.exp(omega[:, None] * n + offset)
        total = y.sum(axis=1)
        return np.log(total), y @ n / total

    highest = (-offset / n).min(axis=1)  # at which one species alone fills the gas
    lowest = highest - np.log(len(n)) / n.min()
    omega = rising_root(log_total, lowest - 1, highest, _SETTLED, "The gas", start=highest)
    return omega, omega[:, None] * n + offset


class GasIsotherms:
    """An ideal mixture of species.

    g has G/RT of each pure species at the pressure, of shape (rows, species). `atoms` has the atoms
    of A and of B in each, of shape (species, 2).
    """

    def __init__(self, g: Array, atoms: Array) -> None:
        self._g, self._atoms = g, atoms
        with np.errstate(divide="ignore"):
            self._log_atoms = np.log(atoms)

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        omega, log_y = saturating(
            m[:, None] * self._atoms[:, 1] - self._g[rows], self._atoms.sum(axis=1)
        )
        log_A, log_B = (
            log_sum_exp(log_y + column) if np.isfinite(column).any() else np.full(len(m), -np.inf)
            for column in self._log_atoms.T
        )
        return omega[:, None], (log_B - log_A)[:, None]
