"""Newton's step for site fractions that are bound only to fill their sublattices.

It is taken along directions in which ideal mixing has unit curvature, however dilute it is. Arrays
have the points along their last axis: loops over a few long rows beat LAPACK on tiny matrices.
"""

from collections.abc import Sequence

import numpy as np

from iiiv.thermo.compiled import Array

LEAST_CURVATURE = 1e-7

_PUSH = 0.05  # off a saddle


def along_axes(curvature: Array, slope: Array) -> Array:
    """The move along each principal axis. It goes downhill whatever the sign of the curvature."""
    move = -slope / np.maximum(np.abs(curvature), LEAST_CURVATURE)
    # A disordered state that should order is a saddle with no slope.
    return move + np.where(curvature < -10 * LEAST_CURVATURE, np.copysign(_PUSH, -slope), 0)


def _directions(sublattices: Sequence[slice], y: Array) -> Array:
    """In ln y: each constituent in turn grows at the cost of the later ones on its sublattice."""
    pairs = [(k, slice(k + 1, s.stop)) for s in sublattices for k in range(s.start, s.stop - 1)]
    directions = np.zeros((len(pairs), *y.shape))
    for direction, (first, later) in zip(directions, pairs, strict=True):
        own, rest = y[first], y[later].sum(axis=0)
        size = 1 / np.sqrt(own * rest * (own + rest))
        direction[first], direction[later] = rest * size, -own * size
    return directions


def _eliminate(matrix: Array, right: Array) -> tuple[Array, Array]:
    """Gauss's solution of a symmetric system, and where the matrix is clearly positive definite."""
    table, count = np.concatenate([matrix, right[:, None]], axis=1), len(right)
    convex = np.ones(right.shape[1], bool)
    for k in range(count):
        convex &= table[k, k] > 10 * LEAST_CURVATURE
        row = table[k, k + 1 :] / np.where(convex, table[k, k], np.inf)
        table[:, k + 1 :] -= table[:, k, None] * row
        table[k, k + 1 :] = row
    return table[:, -1], convex


def free_step(
    sublattices: Sequence[slice], y: Array, gradient: Array, hessian: Array
) -> tuple[Array, Array]:
    """The change of ln y, and the fall in energy that it promises. The derivatives are in y."""
    directions = _directions(sublattices, y)
    in_y = directions * y
    slope = np.einsum("aip,ip->ap", in_y, gradient)
    curvature = np.einsum("ajp,bjp->abp", np.einsum("aip,ijp->ajp", in_y, hessian), in_y)
    move, convex = _eliminate(curvature, -slope)
    if not convex.all():
        values, axes = np.linalg.eigh(curvature[:, :, ~convex].T)
        own = along_axes(values, np.einsum("pak,ap->pk", axes, slope[:, ~convex]))
        move[:, ~convex] = np.einsum("pak,pk->ap", axes, own)
    return np.einsum("aip,ap->ip", directions, move), -(slope * move).sum(axis=0)
