"""Numerical tools and tolerances that several modules share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array

# For an analytic f, Im f(x + ih) / h is f'(x) with no loss of digits, however small h is.
COMPLEX_STEP = 1e-30

_MOST_ITERATIONS = 200

_memory: ContextVar[dict[Any, Any] | None] = ContextVar("memory", default=None)


def nudged(values: Array) -> Array:
    """Return n copies of n values, with shape (n, n). Copy k has the complex step in value k."""
    return np.asarray(values + 1j * COMPLEX_STEP * np.eye(len(values)))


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


@contextmanager
def remembering() -> Iterator[None]:
    """Let searches start from their own earlier answers, until the block ends.

    A fit asks nearly the same questions hundreds of times, so this saves most of its work. Outside
    such a block nothing is remembered, so that no result depends on what was calculated before.
    """
    token = _memory.set({} if _memory.get() is None else _memory.get())
    try:
        yield
    finally:
        _memory.reset(token)


def memory_of(owner: object) -> dict[Any, Any]:
    """Return what `owner` has stored within `remembering`; or else a dict that nobody keeps."""
    memory = _memory.get()
    return {} if memory is None else memory.setdefault(owner, {})


def key_of(*arrays: ArrayLike | None) -> tuple[bytes, ...]:
    """Return a key under which to remember something that depends on these arrays."""
    return tuple(b"" if array is None else np.asarray(array).tobytes() for array in arrays)
