"""Compiled expressions, against closed forms."""

import numpy as np
import pytest
from symengine import exp, symbols

from iiiv.thermo.compiled import Compiled
from iiiv.thermo.numerics import derivative, nudged

t, a, b, undefined = symbols("t a b undefined")


@pytest.mark.parametrize("at", [[1.0, 2, 3, 1, 2, 3], [1.0, 2, 3, 1, 2, 4]])
def test_rows_have_their_own_derivatives_whether_they_repeat_or_not(at):
    at, theta = np.array(at), nudged([2.0, 0.5]).repeat(3, axis=0)
    found = Compiled([a * exp(b * t)], [t], [a, b])(at, theta=theta)[:, 0]
    assert found.real == pytest.approx(2 * np.exp(at / 2))
    assert derivative(found) == pytest.approx(np.r_[1, 1, 1, 2 * at[3:]] * np.exp(at / 2))


@pytest.mark.parametrize("native", [False, True])
def test_an_undefined_function_is_zero_and_an_imaginary_rounding_error_is_dropped(native):
    compiled = Compiled([t + undefined, (4 + 1e-16j) * t], [t], native=native)
    assert compiled([3.0]).tolist() == [[3, 12]]
