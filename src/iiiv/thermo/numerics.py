"""Numerical tools and tolerances that several modules share."""

from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array

# For an analytic f, Im f(x + ih) / h is f'(x) with no loss of digits, however small h is.
_COMPLEX_STEP = 1e-30

LEAST_FRACTION = 1e-26  # the smallest site fraction; its logarithm stays finite

# The least driving force by which a phase counts as more stable than the others.
RESOLVED_DRIVING_FORCE = 1e-8  # RT; in a solver, which must find every phase
NOTABLE_DRIVING_FORCE = 0.01  # J/mol; in a remark, which must not cry wolf

RANGE_SLACK = 0.2  # K; beyond a stated range, so that 298 K passes for 298.15 K

_MOST_ITERATIONS = 200

Value = TypeVar("Value")


def nudged(values: ArrayLike, directions: Array | None = None) -> Array:
    """Return `values` with a complex step along each of `directions`.

    By default n values give n copies, of shape (n, n), and copy k has the step in value k. Pass the
    result through an analytic function, and `derivative` gives that function's slopes.
    """
    directions = np.eye(np.shape(values)[-1]) if directions is None else directions
    return np.asarray(np.add(values, 1j * _COMPLEX_STEP * directions))


def derivative(result: Array) -> Array:
    """Return the derivative that a function's `result` carries, if its argument was `nudged`."""
    return np.asarray(result.imag / _COMPLEX_STEP)


def distinct(*columns: Array) -> tuple[Array, Array]:
    """Return the rows that differ in their real parts, and the place of each row among those.

    Each argument has shape (rows, any). A Jacobian asks about each point once for every parameter,
    so a search need only run on `table[first]`, and `answer[inverse]` spreads its answers again.
    Rows that are all real are taken as distinct.
    """
    table = np.ascontiguousarray(np.hstack([column.real for column in columns]))
    if not any(np.iscomplexobj(column) for column in columns):
        return np.arange(len(table)), np.arange(len(table))
    rows = table.view(np.dtype((np.void, table.strides[0]))).ravel()
    _, first, inverse = np.unique(rows, return_index=True, return_inverse=True)
    return first, inverse


def log_sum_exp(terms: Array) -> Array:
    """Return ln(sum(exp(terms))) over the last axis. SciPy's is slower on arrays this small."""
    top = terms.real.max(axis=-1)
    total: Array = top + np.log(np.exp(terms - top[..., None]).sum(axis=-1))
    return total


def rising_root(
    function: Callable[[Array], tuple[Array, Array | None]],
    low: ArrayLike,
    high: ArrayLike,
    tolerance: float,
    what: str,
    start: ArrayLike | None = None,
) -> Array:
    """Return the root of a rising function between `low` and `high`, for many points at once.

    `function` returns its values and their slopes, or None for the slopes. Newton's step is taken
    where it stays inside the bracket, and the bracket is halved elsewhere. Where the function has
    one sign throughout, the result is the end that is nearest to a root. `what` names the unknown
    in the error that is raised if it does not settle to `tolerance`.
    """
    low, high = (np.array(end, float) for end in np.broadcast_arrays(low, high))
    x = (low + high) / 2 if start is None else np.clip(start, low, high)
    last_step = high - low
    for _ in range(_MOST_ITERATIONS):
        value, slope = function(x)
        low, high = np.where(value < 0, x, low), np.where(value < 0, high, x)
        step = (low + high) / 2 - x
        if slope is not None:
            with np.errstate(all="ignore"):
                newton = -value / slope
            is_inside = (low <= x + newton) & (x + newton <= high)
            # At a kink Newton's steps can go to and fro without shrinking.
            is_useful = (is_inside & (np.abs(newton) < np.abs(last_step))) | (
                np.abs(newton) < tolerance
            )
            step = np.where(is_useful, newton, step)
        x, last_step = x + step, step
        if (np.abs(step) < tolerance).all():
            return np.asarray(x)
    raise ConvergenceError(f"{what} did not converge.")


class LastResult(Generic[Value]):
    """Keeps the last result of a calculation, for a search that asks the same thing many times."""

    def __init__(self) -> None:
        self._last: tuple[tuple[bytes, ...], Value] | None = None

    def get(self, calculate: Callable[[], Value], *arguments: ArrayLike) -> Value:
        """Return what `calculate` gives. It must depend on nothing but the `arguments`."""
        key, last = tuple(np.asarray(a).tobytes() for a in arguments), self._last
        if last is None or last[0] != key:
            self._last = last = key, calculate()
        return last[1]


def rank_in_row(row: Array) -> Array:
    """Return the place of each entry among those of its own row, from zero. `row` is sorted."""
    return np.arange(len(row)) - np.searchsorted(row, row)
