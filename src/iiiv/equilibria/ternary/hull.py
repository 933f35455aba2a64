"""The lower convex hull of Gibbs energies over the triangle of compositions."""

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from iiiv.thermo.compiled import Array

SLIVER = 1e-10  # as a share of the triangle; a smaller facet is only rounding
_LID = 100.0  # RT; a point so far above the rest gives the hull a volume
_UPRIGHT = 1e-9  # a facet whose normal points down by less than this is a wall


def areas(corners: Array) -> Array:
    """Return each facet's share of the triangle, from mole fractions of shape (facets, 3, 3)."""
    return np.asarray(np.abs(np.linalg.det(corners)))


def lower_hull(x: Array, g: Array) -> tuple[Array, Array]:
    """Return the facets of the lower hull of g = G/RT over mole fractions x, of shape (points, 3).

    The first result has the indices of each facet's three corners. The second has the chemical
    potentials of its plane, in RT.
    """
    if not len(x):
        raise QhullError("There are no points.")
    lid = [*x[:, 1:].mean(axis=0), g.max() + _LID]
    hull = ConvexHull(np.vstack([np.column_stack([x[:, 1:], g]), lid]))
    is_lower = (hull.equations[:, 2] < -_UPRIGHT) & (hull.simplices < len(g)).all(axis=1)
    facets, planes = hull.simplices[is_lower], hull.equations[is_lower]
    has_area = areas(x[facets]) > SLIVER
    a, b, c, d = planes[has_area].T  # of a x[1] + b x[2] + c g + d = 0
    return facets[has_area], -np.column_stack([d, a + d, b + d]) / c[:, None]
