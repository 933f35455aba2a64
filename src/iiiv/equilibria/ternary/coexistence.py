"""Turns facets of a hull into exact tie lines and tie triangles, many at once.

Each corner is relaxed against the facet's plane, and corners that meet become one. The rest are
solved for as the phases of the alloy that lies midway between them.
"""

import numpy as np

from iiiv.equilibria.ternary.surfaces import Surfaces
from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.newton import merge_repeats, solve
from iiiv.thermo.coexistence.states import Coexistence, States
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION

_ITERATIONS = 12


def coexisting(surfaces: Surfaces, corners: States, mu: Array) -> Coexistence:
    """Solve from facets with the planes mu, whose `corners` have the shape (facets, 3).

    A row that is not exact keeps its relaxed corners.
    """
    relaxed = surfaces.relaxed(corners, mu)
    guess = Coexistence.guess(np.full(len(mu), surfaces.T), mu, relaxed, 1 / 3)
    merge_repeats(guess)
    alloy = np.einsum("rp,rpe->re", guess.amounts, relaxed.x).clip(LEAST_FRACTION)
    held = [conditions.temperature(surfaces.T), conditions.alloy(alloy)]
    found = solve(surfaces.rivals, guess, held, merging=True, iterations=_ITERATIONS)
    found.states = surfaces.rivals.evaluated(found.T, found.states)
    return found
