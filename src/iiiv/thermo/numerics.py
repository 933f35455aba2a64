"""Numerical tools that several modules share."""

import numpy as np

from iiiv.thermo.compiled import Array

# For an analytic f, Im f(x + ih) / h is f'(x) with no loss of digits, however small h is.
COMPLEX_STEP = 1e-30


def nudged(values: Array) -> Array:
    """Return n copies of n values, with shape (n, n). Copy k has the complex step in value k."""
    return np.asarray(values + 1j * COMPLEX_STEP * np.eye(len(values)))
