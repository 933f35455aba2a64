"""One linear step towards the nearest point that meets some equations, for many rows at once.

Every equation has an error e, slopes E in the unknowns, and a standard deviation sigma. That of a
reading says that the model has the measured value. That of a law, such as "this phase touches the
plane", has a sigma near zero. The step d minimises

    sum(((e + E d) / sigma)**2) + sum((d / reach)**2)

The second sum only keeps an unknown in its place where nothing else determines it. It vanishes as
the steps do, so it has no effect on the point at which they end.
"""

from dataclasses import dataclass

import numpy as np

from iiiv.thermo.compiled import Array

_HARDEST = 1e-9  # the least sigma, as a share of what an equation changes within the reach
_ACTIVE_SET_ROUNDS = 4
_REVERSAL = -0.3  # a step that undoes more than this share of the last one has overshot
_LEAST_SHARE, _RECOVERY = 0.05, 1.5  # of a step; and the factor by which that share grows back


@dataclass(frozen=True)
class Adjustment:
    """The `step` of each row's unknowns, and the `residuals` that it leaves, in units of sigma.

    `sensitivity` has the change of each residual for a unit change of each error, with shape
    (rows, equations, equations). `freedom` is the number of independent residuals in each row.
    """

    step: Array
    residuals: Array
    sensitivity: Array
    freedom: Array


def _least_squares(errors: Array, slopes: Array, weights: Array) -> Adjustment:
    """Solve for unknowns whose reach is 1. QR keeps its digits under very unequal weights."""
    rows, count, unknowns = slopes.shape
    damping = np.broadcast_to(np.eye(unknowns), (rows, unknowns, unknowns))
    Q, triangle = np.linalg.qr(np.concatenate([slopes * weights[:, :, None], damping], axis=1))
    Q, weighted = Q[:, :count], (errors * weights)[:, :, None]
    removable = Q.transpose(0, 2, 1) @ weighted
    projection = np.eye(count) - Q @ Q.transpose(0, 2, 1)
    return Adjustment(
        -np.linalg.solve(triangle, removable)[:, :, 0],
        (weighted - Q @ removable)[:, :, 0],
        projection * weights[:, None, :],
        (np.diagonal(projection, axis1=1, axis2=2) * (weights > 0)).sum(axis=1),
    )


def adjustment(
    errors: Array, slopes: Array, sigmas: Array, reach: Array, is_one_sided: Array | None = None
) -> Adjustment:
    """Return the step of each row.

    `errors` and `sigmas` have shape (rows, equations), and `slopes` has one more axis, of unknowns.
    An infinite sigma leaves an equation out. `reach` has the size of a long step in each unknown.
    An equation that `is_one_sided` counts only while its error is negative.
    """
    reach = np.broadcast_to(reach, slopes[:, 0].shape)
    slopes = slopes * reach[:, None]
    weights = 1 / np.maximum(sigmas, _HARDEST * np.linalg.norm(slopes, axis=2)).clip(1e-100)
    if is_one_sided is None:
        is_one_sided = np.zeros(errors.shape, bool)
    is_idle = is_one_sided & (errors > 0)
    for _ in range(_ACTIVE_SET_ROUNDS):
        found = _least_squares(errors, slopes, np.where(is_idle, 0, weights))
        would_be_idle = is_one_sided & (errors + (slopes @ found.step[:, :, None])[:, :, 0] > 0)
        if np.array_equal(would_be_idle, is_idle):
            break
        is_idle = would_be_idle
    return Adjustment(found.step * reach, found.residuals, found.sensitivity, found.freedom)


class Relaxation:
    """Shortens the steps of a row that goes to and fro, as one does far from a curved boundary."""

    def __init__(self, rows: int, readings: int) -> None:
        self._shares, self._last = np.ones(rows), np.zeros((rows, readings))

    def shares(self, rows: Array, moves: Array) -> Array:
        """Return the share of its step that each row is to take. `moves` are in units of sigma."""
        last, shares = self._last[rows], self._shares[rows]
        along = (moves * last).sum(axis=1) / (last**2).sum(axis=1).clip(1e-300)
        # Aitken's rule gives the share that would have ended on the fixed point.
        shares = np.where(along < _REVERSAL, shares / (1 - along.clip(None, 0)), shares * _RECOVERY)
        self._shares[rows], self._last[rows] = shares.clip(_LEAST_SHARE, 1), moves
        return np.asarray(self._shares[rows])
