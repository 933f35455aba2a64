"""The Gibbs energy surfaces of a ternary's phases at one temperature, and states on them.

Energies and chemical potentials are in units of RT, per mole of atoms.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.errors import IiivError
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.sites.descent import descend
from iiiv.thermo.tangents.isotherms import saturating

EDGE = 2e-5  # in x; the least of an element in a sample, since a tangent at the edge is upright


@dataclass
class States:
    """States of several phases: the index of its `phase`, its x, its g and its site fractions.

    x has the shape (states, 3). y has room for the phase with the most site fractions.
    """

    phase: Array
    x: Array
    g: Array
    y: Array

    def __getitem__(self, index: Any) -> "States":
        return States(self.phase[index], self.x[index], self.g[index], self.y[index])

    def __setitem__(self, index: Any, other: "States") -> None:
        self.phase[index], self.x[index] = other.phase, other.x
        self.g[index], self.y[index] = other.g, other.y

    def __len__(self) -> int:
        return len(self.phase)

    def heights(self, mu: Array) -> Array:
        """Return how far each state lies above its own plane, or above one for all."""
        return np.asarray(self.g - (self.x * mu).sum(axis=-1))


def joined(parts: Sequence[States]) -> States:
    """Return several tables of states as one."""
    return States(*(np.concatenate([getattr(p, name) for p in parts]) for name in vars(parts[0])))


def _above_chord(middle: States, first: States, second: States) -> Array:
    """Return how far each state lies above the chord between two others."""
    along = second.x - first.x
    # With vacancies the mean of two states need not lie halfway between them.
    share = ((middle.x - first.x) * along).sum(1) / (along**2).sum(1).clip(1e-30)
    return np.asarray(middle.g - first.g - share * (second.g - first.g))


def triangular_grid(step: float) -> Array:
    """Return mole fractions that cover the triangle, just inside its edges."""
    n = round(1 / step)
    grid = np.array([(i, j, n - i - j) for i in range(n + 1) for j in range(n + 1 - i)]) / n
    return np.asarray(EDGE + (1 - 3 * EDGE) * grid)


class Surfaces:
    """Some `phases` at T in K and P in Pa. A gas has its fugacity, as it has in a binary."""

    def __init__(self, phases: Sequence[Phase], T: float, P: float, theta: Sequence[float]) -> None:
        self.phases, self.T, self._P, self._theta = phases, T, P, np.array(theta)
        self.is_fixed = np.array([isinstance(phase, Compound) for phase in phases])
        self.has_area = np.array(
            [not (isinstance(p, Compound | Gas) or len(p.minima.normals)) for p in phases]
        )
        self._width = max(len(phase.model.site_fractions) for phase in phases)
        self._at = np.array([T]), P, self._theta
        self.nothing = self._states(0, np.empty((0, 3)), np.empty(0), np.empty((0, 1)))

    def _coefficients(self, phase: Phase, count: int) -> Array:
        return np.repeat(phase.constitution.coefficients(*self._at), count, axis=0)

    def _states(self, k: int, x: Array, g: Array, y: Array) -> States:
        padded = np.zeros((len(y), self._width))
        padded[:, : y.shape[1]] = y
        return States(np.full(len(g), k), np.array(x), g, padded)

    def _at_sites(self, k: int, y: Array) -> States:
        phase = self.phases[k]
        g, x = phase.constitution.state(self._coefficients(phase, len(y)), y)
        return self._states(k, x, g, y)

    def _of_gas(self, k: int, gas: Gas, mu: Array) -> States:
        n = gas.atoms.sum(axis=1)
        height, log_y = saturating(mu @ gas.atoms.T - gas.at_pressure(*self._at), n)
        x = np.exp(log_y) @ gas.atoms / (np.exp(log_y) @ n)[:, None]
        return self._states(k, x, height + (mu * x).sum(axis=1), np.exp(log_y))

    def samples(self, step: float) -> States:
        """Return states all over each phase, about `step` apart in x."""
        parts, grid = [], triangular_grid(step)
        for k, phase in enumerate(self.phases):
            if isinstance(phase, Compound):
                g = phase.gibbs(self._at[0], 0, *self._at[1:]) / (R * self.T)
                parts.append(self._states(k, phase.composition[None], g, np.ones((1, 1))))
            elif isinstance(phase, Gas):  # against planes that tilt as an ideal mixture's would
                g, atoms = phase.at_pressure(*self._at)[0], phase.atoms
                level = np.linalg.lstsq(atoms, g, rcond=None)[0]
                parts += [self._of_gas(k, phase, level + tilt * np.log(grid)) for tilt in (1, 10)]
            else:
                parts.append(self._at_sites(k, phase.minima.spread_out(grid, len(grid))))
        found = joined(parts)
        return found[np.isfinite(found.g)]

    def relaxed(self, states: States, mu: Array) -> States:
        """Return the nearest minimum of each state against its plane. One that fails stays put."""
        found = states[np.arange(len(states))]
        for k in np.unique(states.phase[~self.is_fixed[states.phase]]).tolist():
            phase, (own,) = self.phases[k], np.nonzero(states.phase == k)
            if isinstance(phase, Gas):
                found[own] = self._of_gas(k, phase, mu[own])
                continue
            c, y = (
                self._coefficients(phase, len(own)),
                states.y[own, : len(phase.constitution.atoms)],
            )
            try:
                y = descend(phase.constitution, c, mu[own], y, tries=len(own))
            except IiivError:
                continue
            settled = np.isfinite(y[:, 0])
            found[own[settled]] = self._at_sites(k, y[settled])
        return found

    def lowest(self, k: int, mu: Array) -> States:
        """Return the lowest state against each plane, afresh, of a phase that is no compound."""
        phase = self.phases[k]
        if isinstance(phase, Gas):
            return self._of_gas(k, phase, mu)
        return self._at_sites(k, phase.minima.lowest(self._coefficients(phase, len(mu)), mu))

    def at_composition(self, k: int, x: Array) -> States:
        """Return the lowest state of a solution at each x. Its g is NaN where it has none."""
        phase = self.phases[k]
        return self._at_sites(k, phase.minima.at_composition(self._coefficients(phase, len(x)), x))

    def unmix(self, first: States, second: States, least: float) -> Array:
        """Say of pairs of states of one phase whether it bulges above their chord by `least`."""
        bulges = np.zeros(len(first), bool)
        for k in np.unique(first.phase).tolist():
            phase, (own,) = self.phases[k], np.nonzero(first.phase == k)
            if isinstance(phase, Compound | Gas):
                continue
            # The mean of the site fractions lies on the chord, unless the site ratios vary.
            if phase.constitution.has_linear_amounts:
                mean = (first.y[own] + second.y[own])[:, : len(phase.constitution.atoms)] / 2
                bulges[own] = _above_chord(self._at_sites(k, mean), first[own], second[own]) > least
                # The lowest state there is no higher, so only a bulge needs a search.
                own = own[bulges[own] & phase.has_internal_freedom]
            if own.size:
                halfway = self.at_composition(k, (first.x[own] + second.x[own]) / 2)
                bulges[own] = _above_chord(halfway, first[own], second[own]) > least
        return bulges

    def forms(self, states: States) -> list[str]:
        """Name each state's phase, or its disordered part where it is disordered."""
        names = np.array([phase.name for phase in self.phases], object)[states.phase]
        for k, phase in enumerate(self.phases):
            if phase.disordered_part and (own := states.phase == k).any():
                names[own] = phase.forms_at_sites(states.y[own, : len(phase.constitution.atoms)])
        return list(names)
