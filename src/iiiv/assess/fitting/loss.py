"""How much a row counts, as a function of how far it lies from the model.

With s the sum of a row's squared residuals, it adds rho(s) to chi2:

    squares    rho = s
    soft       rho = 2 c**2 (sqrt(1 + s/c**2) - 1)    with c = 1.5
    robust     rho = c**2 ln(1 + s/c**2)              with c = 2.385 (Cauchy's loss)

Under the robust loss a gross error hardly pulls, and normal errors lose only 5 % of their
precision. It has local minima, so a search begins under the soft loss, which is convex.
"""

import numpy as np

from iiiv.thermo.compiled import Array

_SOFT_SCALE, _ROBUST_SCALE = 1.5, 2.385  # standard deviations
_SERIES_BELOW = 1e-4  # the complex logarithm loses its digits there
LITTLE_WEIGHT = 0.25  # which a row has at about four standard deviations


def softened(residuals: Array, *, convex: bool = False) -> Array:
    """Scale residuals so that the squares along the last axis, which is one row, add up to rho."""
    s = (residuals**2).sum(axis=-1, keepdims=True)
    if convex:
        return np.asarray(residuals * np.sqrt(2 / (1 + np.sqrt(1 + s / _SOFT_SCALE**2))))
    u = s / _ROBUST_SCALE**2
    small = u.real < _SERIES_BELOW
    ratio = np.where(small, 1 - u / 2 + u**2 / 3, np.log(1 + u) / np.where(small, 1, u))
    return np.asarray(residuals * np.sqrt(ratio))


def weight(residuals: Array) -> Array:
    """Return d rho/ds of each row under the robust loss: 1 on the model, and 0 far from it."""
    return slope((residuals**2).sum(axis=-1), convex=False)


def excess_variance(residuals: Array, weights: Array) -> float:
    """Return the factor, at least 1, by which the scatter enlarges a covariance from `weight`.

    It is Huber's mean(psi**2) / mean(psi')**2 with psi = w r, over that of weighted least squares,
    1 / mean(w). Both arguments are flat, with one entry for each equation.
    """
    if not len(residuals):
        return 1.0
    slope = np.mean(weights - 2 * (weights * residuals / _ROBUST_SCALE) ** 2)
    slope = max(
        slope, np.mean(weights) / 2
    )  # it is noisy, and may vanish, if most rows are far off
    return max(1.0, float(np.mean((weights * residuals) ** 2) / slope**2 * np.mean(weights)))


def value(squares: Array, *, convex: Array | bool) -> Array:
    """Return rho of each row: under the soft loss where `convex`, and else under the robust one."""
    soft = 2 * _SOFT_SCALE**2 * (np.sqrt(1 + squares / _SOFT_SCALE**2) - 1)
    return np.where(convex, soft, _ROBUST_SCALE**2 * np.log1p(squares / _ROBUST_SCALE**2))


def slope(squares: Array, *, convex: Array | bool) -> Array:
    """Return d rho/ds of each row, under the same losses as `value`."""
    soft = 1 / np.sqrt(1 + squares / _SOFT_SCALE**2)
    return np.where(convex, soft, 1 / (1 + squares / _ROBUST_SCALE**2))
