"""The phases of a reactor, as its solver sees them. Energies and potentials are in units of RT.

A phase has fractions y of its constituents, which sum to 1 on each of its sublattices. `atoms` has
a row for each constituent: what it adds to a formula unit of each conserved element.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from iiiv.files.species_table import GAS_CONSTANT
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LEAST_FRACTION, log_sum_exp
from iiiv.thermo.phases.phase import Phase

_OUR_RT = GAS_CONSTANT / R  # in pycalphad's, whose R has fewer digits
_LEAST_CURVATURE = 0.02  # where ideal mixing has 1; less is raised to this, so that steps descend


class ReactorPhase(Protocol):
    """What the minimiser asks of a phase.

    `rows` are indices of points, and mu has a row for each.
    """

    atoms: Array
    sites: Array  # a row of ones and zeros for each sublattice
    log_floor: float

    def linearised(self, rows: Array, log_y: Array, mu: Array, exact: bool) -> tuple[Array, Array]:
        """Return the height g - mu.N of a formula unit, and Newton's step in ln y.

        The step has shape (points, constituents, elements + 1). It has a column for a unit change
        of each potential, and a last one for no change.
        """

    def lowest(self, rows: Array, mu: Array) -> tuple[Array, Array]:
        """Return the least height of a formula unit, and ln y there."""


@dataclass(eq=False)
class Ideal:
    """The gas, or with one constituent a pure substance. g has a row for each point."""

    atoms: Array
    g: Array
    log_floor = -np.inf

    def __post_init__(self) -> None:
        self.sites = np.ones((1, len(self.atoms)))

    def linearised(self, rows: Array, log_y: Array, mu: Array, exact: bool) -> tuple[Array, Array]:
        y, excess = np.exp(log_y), self.g[rows] + log_y - mu @ self.atoms.T
        height, step = (y * excess).sum(axis=1), np.empty((*y.shape, mu.shape[1] + 1))
        step[:, :, :-1] = self.atoms - (y @ self.atoms)[:, None]
        step[:, :, -1] = height[:, None] - excess
        return height, step

    def lowest(self, rows: Array, mu: Array) -> tuple[Array, Array]:
        log_y = mu @ self.atoms.T - self.g[rows]
        total = log_sum_exp(log_y)
        return -total, log_y - total[:, None]


@dataclass(eq=False)
class Modelled:
    """A phase of a TDB at each T.

    `pools` turns the potentials of the conserved elements into those of the phase's own. `shift` is
    added to each of its elements' energies, where a species of another database stands for it.
    """

    phase: Phase
    T: Array
    theta: Array
    pools: Array
    shift: Array
    log_floor = np.log(LEAST_FRACTION)

    def __post_init__(self) -> None:
        self.constitution, self.sites = self.phase.constitution, self.phase.constitution.sites
        self._c = self.constitution.coefficients(self.T, BAR, self.theta)
        self.element_atoms = self.constitution.amounts(self.sites.sum(axis=0)[None])[1][0].T
        self.atoms = self.element_atoms @ self.pools.T

    def _phase_potentials(self, rows: Array, mu: Array) -> Array:
        """Return the potentials of the phase's own elements, in units of pycalphad's RT."""
        return np.asarray((mu @ self.pools - self.shift[rows]) * _OUR_RT)

    def height(self, rows: Array, y: Array, mu: Array) -> Array:
        """Return g - mu.N of a formula unit at the site fractions y."""
        per_atom = (
            self.constitution.height(self._c[rows], self._phase_potentials(rows, mu), y) / _OUR_RT
        )
        return np.asarray(per_atom * (y @ self.atoms).sum(axis=1))

    def linearised(self, rows: Array, log_y: Array, mu: Array, exact: bool) -> tuple[Array, Array]:
        y, count = np.exp(log_y), log_y.shape[1]
        if count == len(self.sites):
            return self.height(rows, y, mu), np.zeros((*y.shape, mu.shape[1] + 1))
        gradient, curvature = self.constitution.curvature(
            self._c[rows], self._phase_potentials(rows, mu), y
        )
        lift = 0 if exact else (_LEAST_CURVATURE - curvature.values[:, :1, None]).clip(0)
        matrix = np.zeros((len(y), count + len(self.sites), count + len(self.sites)))
        matrix[:, :count, :count] = curvature.hessian * y[:, None] + lift * np.eye(count)
        matrix[:, :count, count:], matrix[:, count:, :count] = self.sites.T, self.sites * y[:, None]
        pushes = np.zeros((*matrix.shape[:2], mu.shape[1] + 1))
        pushes[:, :count, :-1], pushes[:, :count, -1] = self.atoms * _OUR_RT, -gradient
        return self.height(rows, y, mu), np.linalg.solve(matrix, pushes)[:, :count]

    def lowest(self, rows: Array, mu: Array) -> tuple[Array, Array]:
        y = np.ones((len(rows), len(self.atoms)))
        if len(self.atoms) > len(self.sites):
            y = self.phase.minima.lowest(self._c[rows], self._phase_potentials(rows, mu))
        return self.height(rows, y, mu), np.log(y)
