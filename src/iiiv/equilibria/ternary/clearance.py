"""Holds one phase against many planes, with a search over its sites at only some of them.

The height of a phase above a plane mu is the least of g - mu.x over its states. That is a minimum
of linear functions, so it is concave in mu. Linear interpolation between the planes that were
searched is therefore a lower bound, and a plane whose bound is high enough needs no search.
"""

import numpy as np
from scipy.spatial import QhullError

from iiiv.equilibria.ternary.surfaces import Surfaces
from iiiv.thermo.coexistence.states import States, joined
from iiiv.thermo.compiled import Array

_SEARCHED_FIRST = 100  # planes, spread over all; they bound most of the rest


def _tilts(mu: Array) -> Array:
    """Return the slopes of each plane, which alone decide the state that it touches."""
    return np.asarray(mu[:, 1:] - mu[:, :1])


class Clearance:
    """What the searches so far say of the height of phase k of `surfaces`, in units of RT."""

    def __init__(self, surfaces: Surfaces, k: int) -> None:
        self._surfaces, self._k = surfaces, k
        self._touching = np.empty((0, 3))  # the planes searched, each raised until it touches

    def lower_bound(self, mu: Array) -> Array:
        """Return a height that the phase is not below, for planes of shape (planes, 3).

        It is minus infinity for a plane that lies outside those that were searched.
        """
        from scipy.interpolate import LinearNDInterpolator  # every fit loads this module

        known = self._touching
        try:
            level = LinearNDInterpolator(_tilts(known), known[:, 0], fill_value=-np.inf)
        except (QhullError, ValueError):  # too few planes to span an area
            return np.full(len(mu), -np.inf)
        return np.asarray(level(_tilts(mu)) - mu[:, 0])

    def _search(self, mu: Array) -> States:
        lowest = self._surfaces.lowest(self._k, mu)
        self._touching = np.vstack([self._touching, mu + lowest.heights(mu)[:, None]])
        return lowest

    def states_below(self, mu: Array, height: float) -> States:
        """Return the lowest state against each plane that the phase is less than `height` above."""
        found = [self._surfaces.rivals.empty(0)]
        for most in (_SEARCHED_FIRST, len(mu)):
            mu = mu[self.lower_bound(mu) < height]
            if not len(mu):
                break
            stride = 1 if len(mu) < 3 * most else len(mu) // most
            searched, mu = mu[::stride], np.delete(mu, np.s_[::stride], axis=0)
            lowest = self._search(searched)
            found.append(lowest[lowest.heights(searched) < height])
        return joined(found)
