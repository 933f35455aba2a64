"""Two phases with the same energy, of which one must always win.

An ordered phase is the twin of a disordered one wherever it is disordered, unless the file joins
them. Their samples would alternate on the hull, and every facet would pass for a tie triangle.
"""

from itertools import combinations

import numpy as np

from iiiv.equilibria.ternary.surfaces import Surfaces
from iiiv.thermo.coexistence.newton import merge_repeats
from iiiv.thermo.coexistence.states import Coexistence, States
from iiiv.thermo.numerics import RESOLVED_DRIVING_FORCE

_SAME_X = 1e-6  # two phases that touch one plane so near to each other are twins there
_INSIDE = 0.01  # in x; nearer to an edge, unlike phases can have the same dilute composition


class Twins:
    """The twins that have come to light among `surfaces`. The one with the simpler model wins."""

    def __init__(self, surfaces: Surfaces) -> None:
        self._surfaces = surfaces
        self._pairs: set[tuple[int, int]] = set()  # the winner and the loser

    def _rank(self, k: int) -> tuple[int, int]:
        return len(self._surfaces.phases[k].model.site_fractions), k

    def note(self, solved: Coexistence) -> None:
        """Remember each two phases that touch an exact plane at one composition."""
        x, phase = solved.states.x, solved.states.phase
        for i, j in combinations(range(3), 2):
            meet = (np.abs(x[:, i] - x[:, j]).max(axis=1) < _SAME_X) & solved.is_exact
            meet &= (phase[:, i] != phase[:, j]) & (x[:, i].min(axis=1) > _INSIDE)
            meet &= solved.is_present[:, [i, j]].all(axis=1)
            meet &= ~self._surfaces.is_fixed[phase[:, [i, j]]].any(axis=1)
            for pair in phase[meet][:, [i, j]].tolist():
                winner, loser = sorted(pair, key=self._rank)
                self._pairs.add((winner, loser))

    def merged(self, states: States) -> States:
        """Return the states, each as one of its winning twin wherever that is as low."""
        states = states.copy()
        # The worst winner goes first, so that a state passes on from twin to twin.
        for winner, loser in sorted(self._pairs, key=lambda p: self._rank(p[0]), reverse=True):
            if (own := np.flatnonzero(states.phase == loser)).size:
                twin = self._surfaces.at_composition(winner, states.x[own])
                is_as_low = twin.g < states.g[own] + RESOLVED_DRIVING_FORCE
                states[own[is_as_low]] = twin[is_as_low]
        return states

    def resolved(self, solved: Coexistence) -> Coexistence:
        """Return equilibria with their states `merged`."""
        solved = solved.copy()
        solved.states[solved.is_present] = self.merged(solved.states[solved.is_present])
        merge_repeats(solved)
        return solved
