"""The miscibility gap of an alloy crystal, and the three-phase points of its pseudobinary."""

from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from iiiv.equilibria.alloys import sections
from iiiv.equilibria.alloys.crystal import spinodal
from iiiv.equilibria.alloys.model import SHARE_OF_SIGMA, AlloyModel
from iiiv.thermo.compiled import Array, R

COLDEST = 280.0  # K; a gap is followed down to this
_STEEP, _JUMP = 0.02, 0.1  # in the solid's share, between two neighbouring melts
_REFINEMENTS = 3
_RIPPLE = 100.0  # J/mol; the most by which smoothing may change a margin


def critical_temperature(model: AlloyModel, y: Array) -> float:
    """Return the highest spinodal temperature in K of the crystals y, or zero."""
    return float(np.nan_to_num(spinodal(model, y, model.theta)).max())


def critical_error(model: AlloyModel) -> float:
    """Return the standard error in K of the spinodal of the crystal in the middle."""
    assert model.axes is not None
    y = model.even[None]
    moved = [spinodal(model, y, model.theta + SHARE_OF_SIGMA * axis)[0] for axis in model.axes]
    return float(np.linalg.norm(moved - spinodal(model, y, model.theta)) / SHARE_OF_SIGMA)


def binodal(
    model: AlloyModel, shares: Array, top: float, ceiling: float = np.inf
) -> tuple[Array, Array]:
    """Return T in K and the share along a ternary's binodal, up one side and down the other.

    `top` is its critical temperature. If the gap ends lower, at `ceiling`, a NaN parts the sides.
    """
    share = np.unique(np.r_[shares, np.linspace(0, 1, 801)[1:-1]])
    T = top - (top - COLDEST) * np.linspace(0.02, 1, 50) ** 2
    T = np.r_[[ceiling] if ceiling < T[0] else [], T[ceiling > T]]
    sides: list[Any] = []
    for at in T:
        (inside,) = np.nonzero(sections.binodal_margin(model, at, share) < 0)
        sides.append(share[[max(inside[0] - 1, 0), inside[-1]]] if inside.size else [np.nan] * 2)
    left, right = np.transpose(sides)
    between = [np.nan] if ceiling < top else []
    return np.r_[T[::-1], between, T], np.r_[left[::-1], between, right]


def melting_loop(model: AlloyModel, shares: Array) -> tuple[Array, Array, Array, Array]:
    """Return the shares of melts along a pseudobinary, their liquidus in K, and their solids.

    The fourth array has the places after which the solid jumps, at a three-phase point. Melts are
    added to close in on those.
    """
    melt = finer = shares
    for _ in range(_REFINEMENTS):
        melt = finer
        T, solid = sections.pseudobinary(model, melt)
        steep = np.flatnonzero(np.abs(np.diff(solid)) > _STEEP)
        if not steep.size:
            break
        finer = np.union1d(melt, np.linspace(melt[steep], melt[steep + 1], 9))
    return melt, T, solid, np.flatnonzero(np.abs(np.diff(solid)) > _JUMP)


def binodal_surface(margin: Array, curvature: Array, T: float) -> Array:
    """Return a surface over a grid of quaternary crystals whose zero contour is the binodal.

    Where the binodal touches its spinodal, the grid of rivals leaves a ripple in the `margin`. That
    is smoothed, and the binodal is kept outside the spinodal, where the `curvature` is zero.
    """
    smooth = gaussian_filter(margin, 1.5, mode="nearest")
    without_ripple = margin + (smooth - margin).clip(-_RIPPLE, _RIPPLE)
    return np.asarray(np.minimum(without_ripple, R * T * curvature))
