"""Chooses where the search for a phase's tangents starts: at corners of the lower hull of its
samples.

The hulls of all temperatures are found at once, with their points strung together row by row.
"""

import numpy as np
from scipy.optimize import isotonic_regression

from iiiv.thermo.compiled import Array
from iiiv.thermo.tangents.isotherms import FAR

_LEVELS = np.linspace(0, 1, 21)[1:-1]  # of the range of x
_WIDE_EDGE = 0.02  # in x
_PAST_THE_END = 2.0  # in slope; stands for the edge that a hull's last corner lacks


def slope_key(row: Array, m: Array) -> Array:
    """Return numbers that sort by row, and within a row by the slope m."""
    return row * (4 * FAR) + m


def _corners(x: Array, g: Array) -> tuple[Array, Array]:
    """Return the row and the column of each corner of the lower hulls.

    A hull is convex, so its slopes are the isotonic regression of the slopes between the samples.
    """
    row, column = np.nonzero(g < g.min(axis=1, keepdims=True) + 2 * FAR)  # no tangent is steeper
    if len(row) < 2:
        return row, column
    within = row[1:] == row[:-1]
    widths = np.where(within, np.diff(x[column]), 1)
    slopes = np.where(within, np.diff(g[row, column]) / widths, 0)
    # Each row's slopes are raised above those of the last, so that no two rows are pooled.
    raised = slopes + (row[1:] + row[:-1]) * (np.abs(slopes).max() + 1)
    corners = isotonic_regression(raised, weights=widths).blocks
    return row[corners], column[corners]


def _worth_a_start(row: Array, x: Array) -> Array:
    """Return a mask of corners: some that are evenly spread in x, and those beside wide edges."""
    first, last = np.diff(row, prepend=-1) > 0, np.diff(row, append=np.inf) > 0
    wide = np.r_[np.diff(x) > _WIDE_EDGE, False] & ~last
    chosen = wide | np.roll(wide, 1)
    place = 2 * row + x
    levels = place[first, None] + _LEVELS * (x[last] - x[first])[:, None]
    chosen[np.searchsorted(place, levels)] = True
    return np.asarray(chosen & ~(first & last))


def seeds(x: Array, g: Array) -> tuple[Array, Array, Array]:
    """Return the row, the slope m and the touching column of each seed, in order.

    x has the rising compositions of the samples, and g their G/RT, of shape (rows, samples). Every
    row has seeds at the slopes -FAR and FAR.
    """
    row, column = _corners(x, g)
    within, after = np.flatnonzero(row[1:] == row[:-1]), np.full(len(row), np.inf)
    after[within] = np.diff(g[row, column])[within] / np.diff(x[column])[within]
    before, chosen = np.roll(after, 1), _worth_a_start(row, x[column])
    low = np.where(before < np.inf, before, after - _PAST_THE_END)
    high = np.where(after < np.inf, after, before + _PAST_THE_END)
    inner = ((low + high)[chosen] / 2).clip(1 - FAR, FAR - 1)
    rows = np.r_[np.arange(len(g)), row[chosen], np.arange(len(g))]
    m = np.r_[np.full(len(g), -FAR), inner, np.full(len(g), FAR)]
    order = np.argsort(rows, kind="stable")
    edges = slope_key(row, after.clip(-FAR - 1, FAR + 1))
    return rows[order], m[order], column[np.searchsorted(edges, slope_key(rows, m)[order])]
