"""Newton's step for site fractions whose only constraint is to fill their sublattices.

The step is taken along directions in which ideal mixing has a curvature of 1, however dilute the
solution is. Unlike elsewhere, arrays have the points along their last axis, since loops over a few
long rows are quicker than LAPACK on many tiny matrices.
"""

from collections.abc import Sequence

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION

LEAST_CURVATURE = 1e-7  # where ideal mixing has 1; a flatter direction counts as this
_LONGEST_PUSH = 0.05  # of the step that leaves a saddle
_PUSH_PER_ROOT = 0.2  # of that step, for each root of the curvature


def step_along_axes(curvature: Array, slope: Array) -> Array:
    """Return Newton's step along each principal axis of the curvature, -slope/|curvature|.

    It goes downhill whatever the sign of the curvature. Both arguments have the same shape.
    """
    move = -slope / np.maximum(np.abs(curvature), LEAST_CURVATURE)
    # A disordered state that should order is a saddle with no slope, so it gets a push. In Landau's
    # theory the minimum is sqrt(-curvature) away, and a push far beyond it spoils the whole step.
    push = np.minimum(_PUSH_PER_ROOT * np.sqrt(np.abs(curvature)), _LONGEST_PUSH)
    return move + np.where(curvature < -10 * LEAST_CURVATURE, np.copysign(push, -slope), 0)


def normalised(sublattices: Sequence[slice], log_y: Array) -> Array:
    """Return exp(log_y), scaled to sum to 1 on each sublattice. Both have a row for each point."""
    y = log_y.T.copy()
    for fractions in (y[site] for site in sublattices):
        fractions[:] = np.maximum(np.exp(fractions - fractions.max(axis=0)), LEAST_FRACTION)
        fractions /= fractions.sum(axis=0)
    return y.T


class Exchanges:
    """The ways in which site fractions can change, where `sublattices` says which belong together.

    In each, one constituent grows at the cost of the later ones on its sublattice.
    """

    def __init__(self, sublattices: Sequence[slice]) -> None:
        pairs = [(k, s.stop) for s in sublattices for k in range(s.start, s.stop - 1)]
        first, stop = np.array(pairs, int).reshape(-1, 2).T[:, :, None]
        fractions, number = np.arange(sublattices[-1].stop), np.arange(len(pairs))[:, None]
        is_first, is_later = fractions == first, (first < fractions) & (fractions < stop)
        self._first, self._later = first[:, 0], is_later.astype(float)
        # For each exchange and site fraction, its row among the rises, the falls and one of zeros.
        self._role = np.select([is_first, is_later], [number, len(pairs) + number], -1)

    def in_log_y(self, y: Array) -> Array:
        """Return their directions in ln y, with shape (exchanges, site fractions, points)."""
        growing, rest = y[self._first], self._later @ y
        size = np.sqrt(growing * rest * (growing + rest))
        return np.concatenate([rest / size, -growing / size, np.zeros((1, y.shape[1]))])[self._role]


def _eliminate(matrix: Array, right: Array) -> tuple[Array, Array]:
    """Solve symmetric systems by Gaussian elimination, with the points along the last axis.

    `right` has shape (unknowns, right sides, points). Returns the solutions, and for each point
    whether its matrix is clearly positive definite.
    """
    table, count = np.concatenate([matrix, right], axis=1), len(right)
    with np.errstate(all="ignore"):  # a pivot near zero spoils only its own point
        for k in range(count):
            row = table[k, k + 1 :] / table[k, k]
            table[:, k + 1 :] -= table[:, k, None] * row
            table[k, k + 1 :] = row
    return table[:, count:], np.asarray((table.diagonal() > 10 * LEAST_CURVATURE).all(axis=1))


def unconstrained_steps(
    exchanges: Exchanges, y: Array, gradients: Array, hessian: Array
) -> tuple[Array, Array, Array]:
    """Return the changes of ln y, the fall in g that the first promises, and where g is convex.

    y has shape (site fractions, points), and the Hessian has one more axis of site fractions. The
    gradients and the changes have shape (site fractions, gradients, points). All derivatives are in
    y. The first gradient is that of g itself; any others are forces to which y responds linearly.
    """
    directions = exchanges.in_log_y(y)
    in_y = directions * y
    slopes = np.einsum("aip,imp->amp", in_y, gradients)
    curvature = np.einsum("ajp,bjp->abp", np.einsum("aip,ijp->ajp", in_y, hessian), in_y)
    moves, convex = _eliminate(curvature, -slopes)
    if not convex.all():
        values, axes = np.linalg.eigh(curvature[:, :, ~convex].T)
        on_axes = np.einsum("pak,amp->mpk", axes, slopes[:, :, ~convex])
        along_axes = -on_axes / np.maximum(np.abs(values), LEAST_CURVATURE)
        along_axes[0] = step_along_axes(values, on_axes[0])
        moves[:, :, ~convex] = np.einsum("pak,mpk->amp", axes, along_axes)
    gain = -(slopes[:, 0] * moves[:, 0]).sum(axis=0)
    return np.einsum("aip,amp->imp", directions, moves), gain, convex
