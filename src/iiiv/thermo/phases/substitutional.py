"""Solutions of more than two elements on one sublattice, whose site fractions are just x."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model

from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.phases.phase import Phase


def is_substitutional(model: Model, elements: Sequence[str]) -> bool:
    """Say whether a model has just these elements, on one sublattice of one site."""
    sites = [sorted(species.name for species in site) for site in model.constituents]
    return sites == [sorted(elements)] and float(model.site_ratios[0]) == 1


class Substitutional(Phase):
    """A solution such as a ternary liquid. It needs no search for its site fractions."""

    fixes_potentials, has_internal_freedom = True, False

    @cached_property
    def _order(self) -> tuple[Array, Array]:
        """The index of the element of each site fraction, and that of the site fraction of each
        element.
        """
        elements = [self.elements.index(y.species.name) for y in self.model.site_fractions]
        return np.array(elements), np.argsort(elements)

    def site_fractions(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        return np.maximum(x[:, self._order[0]], LEAST_FRACTION)

    def potentials(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        c, y = self.constitution.coefficients(T, P, theta), self.site_fractions(T, P, x)
        g, slopes = self.constitution.state(c, y)[0], self.constitution.slopes(c, y)
        mu = slopes + (g - (y * slopes).sum(axis=1))[:, None]
        return np.asarray(R * T[:, None] * mu[:, self._order[1]])

    def melt_response(self, c: Array, x: Array) -> tuple[Array, Array]:
        """Return mu/RT, and its derivatives in the logarithm of the amount of each element.

        c are the coefficients of its `constitution`. The derivatives have shape (points, elements,
        elements).
        """
        elements, places = self._order
        y = np.maximum(x[:, elements], LEAST_FRACTION)
        slopes, hessian = self.constitution.derivatives(c, 0 * y, y)
        mu = slopes + (self.constitution.state(c, y)[0] - (y * slopes).sum(axis=1))[:, None]
        hessian = hessian - hessian @ y[:, :, None]
        hessian -= y[:, None, :] @ hessian
        return mu[:, places], (hessian * y[:, None, :])[:, places][:, :, places]
