"""The temperature at which a melt of given composition begins to freeze, and its first solid.

The melt sets the chemical potentials. A bisection on the samples of the solids finds about where
the first one touches their plane. Newton's method then solves for the melt with none of that
solid, and any solid that lies lower there has come first.
"""

from collections.abc import Sequence

import numpy as np

from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.newton import solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import RESOLVED_DRIVING_FORCE

MELT, SOLID = 0, 1  # their places

_NEAR_ENOUGH = 60.0  # K; where the bisection ends
_CANDIDATES = 8  # for the first solid of one melt


def at_the_liquidus(x: Array) -> list[conditions.Condition]:
    """Return the conditions that the melts x are about to freeze."""
    return [conditions.alloy(x), conditions.amount(SOLID)]


def melts_at(
    rivals: Rivals, liquid: int, T: Array, x: Array, y: Array | None = None
) -> Coexistence:
    """Return the melts x by themselves at T in K, with an empty place for a solid.

    The site fractions y are those of the same melts at another temperature, if they are known.
    """
    phase, states = rivals.phases[liquid], rivals.empty(len(x), 2)
    y = phase.site_fractions(T, rivals.P, x, rivals.theta) if y is None else y[:, : phase.width]
    states[:, MELT] = rivals.at_sites(liquid, T, y)
    guess = Coexistence.guess(T, 0 * x, states, [1, 0])
    if not phase.has_internal_freedom:
        guess.mu = phase.potentials(T, rivals.P, x, rivals.theta) / (R * T[:, None])
        return guess
    return solve(rivals, guess, [conditions.temperature(T), conditions.alloy(x)])


def first_solids(
    rivals: Rivals, liquid: int, solids: Sequence[int], x: Array, span: tuple[float, float]
) -> Coexistence:
    """Return each melt x with the first of the `solids` that it forms on cooling.

    x has mole fractions above zero. A row is not exact if none forms within the span of T in K.
    Whether the melt would rather boil, or separate in two, is not looked at.
    """
    low, high = (np.full(len(x), end, float) for end in span)
    y = None
    while high[0] - low[0] > _NEAR_ENOUGH:
        T = (low + high) / 2
        melts = melts_at(rivals, liquid, T, x, y)
        y, mu = melts.states.y[:, MELT], np.nan_to_num(melts.mu)
        freezes = rivals.least_height(T, mu, solids) < 0
        low, high = np.where(freezes, T, low), np.where(freezes, high, T)

    # The lowest solid below the liquidus has one of its own, which may not be true of any above.
    found = melts_at(rivals, liquid, low, x, y)
    found.is_exact[:] = False
    rows, ceiling = np.flatnonzero(np.isfinite(found.mu).all(axis=1)), np.inf
    for _ in range(_CANDIDATES + 1):
        row, lower = rivals.minima(found.T[rows], found.mu[rows], ceiling, solids)
        is_lowest = np.diff(row, prepend=-1) > 0
        if not len(rows := rows[row[is_lowest]]):
            break
        guess = found[rows]
        guess.states[:, SOLID] = lower[is_lowest]
        found[rows] = solve(rivals, guess, at_the_liquidus(x[rows]))
        rows, ceiling = rows[found.is_exact[rows]], -RESOLVED_DRIVING_FORCE
    else:
        found.is_exact[rows] = False
    found.is_exact &= (span[0] < found.T) & (span[1] > found.T)
    return found
