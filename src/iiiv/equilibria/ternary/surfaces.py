"""The Gibbs energy surfaces of a ternary's phases at one temperature, and states on them.

Energies and chemical potentials are in units of RT, per mole of atoms.
"""

import numpy as np

from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import States, joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.sites.descent import FOR_A_START, local_minima

EDGE = 2e-5  # in x; the least of an element in a sample, since a tangent at the edge is upright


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
    """The `rivals` at T in K."""

    def __init__(self, rivals: Rivals, T: float) -> None:
        self.rivals, self.phases, self.T = rivals, rivals.phases, T
        self.is_fixed = np.array([phase.is_rigid for phase in self.phases])
        self.has_area = np.array(
            [not (isinstance(p, Compound | Gas) or len(p.minima.normals)) for p in self.phases]
        )
        self._at = np.array([T]), rivals.P, rivals.theta

    def _coefficients(self, phase: Phase, count: int) -> Array:
        return np.repeat(phase.constitution.coefficients(*self._at), count, axis=0)

    def _at_sites(self, k: int, y: Array) -> States:
        return self.rivals.at_sites(k, np.full(len(y), self.T), y)

    def samples(self, step: float) -> States:
        """Return states all over each phase, about `step` apart in x."""
        parts, grid = [], triangular_grid(step)
        for k, phase in enumerate(self.phases):
            if phase.is_rigid:
                parts.append(self._at_sites(k, np.ones((1, phase.width))))
            elif isinstance(phase, Gas):  # against planes that tilt as an ideal mixture's would
                g, atoms = phase.at_pressure(*self._at)[0], phase.atoms
                level = np.linalg.lstsq(atoms, g, rcond=None)[0]
                parts += [self.lowest(k, level + tilt * np.log(grid)) for tilt in (1, 10)]
            else:
                parts.append(self._at_sites(k, phase.minima.spread_out(grid, len(grid))))
        found = joined(parts)
        return found[np.isfinite(found.g)]

    def relaxed(self, states: States, mu: Array) -> States:
        """Return the nearest minimum of each state against the plane of its row.

        A state whose descent fails stays where it is.
        """
        found = states.copy()
        for k in np.unique(states.phase[~self.is_fixed[states.phase]]).tolist():
            phase, own = self.phases[k], np.nonzero(states.phase == k)
            if isinstance(phase, Gas):
                found[own] = self.lowest(k, mu[own[0]])
                continue
            start, c = states.y[own][:, : phase.width], self._coefficients(phase, len(own[0]))
            y, has_failed = local_minima(
                phase.constitution, c, mu[own[0]], start, None, FOR_A_START
            )
            has_failed |= phase.constitution.is_emptying(y)
            found[own] = self._at_sites(k, np.where(has_failed[:, None], start, y))
        return found

    def lowest(self, k: int, mu: Array) -> States:
        """Return the lowest state against each plane, afresh, of a phase that is no compound."""
        row, minima = self.rivals.minima(np.full(len(mu), self.T), mu, among=[k])
        lowest, is_first = self.rivals.empty(len(mu)), np.diff(row, prepend=-1) > 0
        lowest.x[:], lowest.g = 1 / 3, mu.mean(axis=1) + 1  # where it has none, it stays clear
        lowest[row[is_first]] = minima[is_first]
        return lowest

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
