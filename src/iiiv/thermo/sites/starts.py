"""Follows the starts that the surveys of some phases have chosen down to their minima.

With few starts, the time goes to NumPy's calls and not to their arithmetic. The phases then descend
`Together`, which changes nothing but the rounding. Energies and potentials are in units of RT.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.sites.constitution import Constitution
from iiiv.thermo.sites.descent import FOR_A_HEIGHT, local_minima, usable
from iiiv.thermo.sites.together import Together

_MOST_TOGETHER = 100_000  # entries of all Hessians; beyond it, unused places cost more than calls


class Found(NamedTuple):
    """Minima of one phase: the `point` of each, which is the row of its plane, and its y."""

    point: Array
    y: Array


class Starts(NamedTuple):
    """Where descents in a `phase` begin, as in `Found`. c has the coefficients at each point."""

    point: Array
    y: Array
    phase: Constitution
    c: Array


Ends = tuple[Array, Array]  # y at the end of each descent, and a mask of those that did not settle


def _alone(starts: Starts, mu: Array, ceiling: float, settled_at: float) -> Ends:
    point, y, phase, c = starts
    return local_minima(phase, c[point], mu[point], y, None, settled_at, ceiling, point)


def _together(
    every: dict[int, Starts], mu: Array, ceiling: float, settled_at: float
) -> dict[int, Ends]:
    """Return the ends in those phases for which one descent of them all pays, by the same keys."""
    neutral = {k: starts for k, starts in every.items() if not starts.phase.has_charges}
    if len(neutral) < 2:
        return {}
    phases = Together([starts.phase for starts in neutral.values()])
    # Descents can meet only within one phase, so each phase has points of its own.
    point = np.concatenate([starts.point + k * len(mu) for k, starts in neutral.items()])
    if len(point) * phases.width**2 > _MOST_TOGETHER:
        return {}
    c, y = phases.joined(*zip(*((s.c[s.point], s.y) for s in neutral.values()), strict=True))
    y, is_unsettled = local_minima(
        phases, c, mu[point % len(mu)], y, None, settled_at, ceiling, point
    )
    ends = [(own, is_unsettled[rows]) for rows, own in phases.parted(c, y)]
    return dict(zip(neutral, ends, strict=True))


def _counted(starts: Starts, ends: Ends, mu: Array, ceiling: float) -> Found:
    """Return those ends that are minima, and lie below the ceiling."""
    (point, _, phase, c), (y, is_unsettled) = starts, ends
    counts = ~np.isnan(y[:, 0])
    if ceiling < np.inf:
        counts &= phase.height(c[point], mu[point], y) < ceiling
    point, y, is_unsettled = point[counts], y[counts], is_unsettled[counts]
    if not (is_unsettled.any() or phase.is_emptying(y).any()):
        return Found(point, y)
    kept = usable(phase, c[point], y, is_unsettled, point)
    return Found(point[kept], y[kept])


def minima_from(
    every: Sequence[Starts | Found],
    mu: Array,
    ceiling: float = np.inf,
    settled_at: float = FOR_A_HEIGHT,
) -> list[Found]:
    """Return the minima of each phase against the planes mu, unless they are `Found` already.

    One that lies above the height `ceiling` may be left out. `settled_at` is the step in ln y at
    which a descent ends.
    """
    pending = {k: own for k, own in enumerate(every) if isinstance(own, Starts)}
    shared, found = _together(pending, mu, ceiling, settled_at), []
    for k, own in enumerate(every):
        if isinstance(own, Starts):
            ends = shared[k] if k in shared else _alone(own, mu, ceiling, settled_at)
            found.append(_counted(own, ends, mu, ceiling))
        else:
            found.append(own)
    return found
