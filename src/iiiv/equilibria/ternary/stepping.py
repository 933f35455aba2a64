"""Steps along lines on which three phases of a ternary coexist, many lines at once.

A line is followed in the space of mu and T, where it stays regular even if its phases are dilute or
have fixed compositions. Each step goes along the tangent, and Newton's method then returns to the
line across it. No step looks at other phases; `network` does that afterwards.
"""

from dataclasses import dataclass

import numpy as np

from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.newton import ROUGH, advance, linearised, solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence, Rows
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION

METRIC = np.array([1, 1, 1, 0.01])  # makes a length of mu in RT and of T in K
LONGEST_IN_Y = 0.025

_LONGEST_IN_T, _LONGEST_IN_MU = 30.0, 20.0  # K and RT
_APPROACH = 0.2  # the share of their separation by which two states of one phase may move
_OFF_THE_TANGENT = 0.4  # of the longest step in y; a corrector that goes further has left the line
_ITERATIONS = 15
_SHORTER, _LONGER = 0.3, 2.0  # the factors of the reach after a step that fails, or succeeds


@dataclass
class Fronts(Rows):
    """The ends of lines that are being followed: where each is `at`, and which `line` it is.

    `direction` is the way that it goes, in mu and T. `reach` is the share of a full step that it
    will try next.
    """

    at: Coexistence
    direction: Array
    reach: Array
    line: Array


def position(at: Coexistence) -> Array:
    """Return mu and T of each row, with shape (rows, 4)."""
    return np.column_stack([at.mu, at.T])


def _across(direction: Array, through: Coexistence) -> conditions.Condition:
    """Return the condition of lying on the plane across a direction, through some points."""
    normal = direction * METRIC**2
    return conditions.linear(normal[:, :3], normal[:, 3], (normal * position(through)).sum(axis=1))


def _length(at: Coexistence, tangent: Array, steps: Array, longest: Array) -> Array:
    """Return how far each line can go along its tangent, where `steps` is that of ln y."""
    y, most = at.states.y.clip(LEAST_FRACTION), longest[:, None, None]
    room = np.where(steps > 0, np.log1p(most / y), most / y)  # a trace grows exponentially
    rates = (
        (np.abs(steps) / room).max(axis=(1, 2)),
        np.abs(tangent[:, 3]) / _LONGEST_IN_T,
        np.abs(tangent[:, :3]).max(axis=1) / _LONGEST_IN_MU,
    )
    return np.asarray(1 / np.max(rates, axis=0))


def step(rivals: Rivals, fronts: Fronts) -> tuple[Fronts, Array]:
    """Return the fronts one step on, and a mask of those that moved. The others reach less far."""
    at = fronts.at
    here = linearised(rivals, at, [_across(fronts.direction, at)])
    change = np.nan_to_num(here.change(np.array([0, 0, 0, 1.0])))
    change[~change.any(axis=1), :4] = fronts.direction[~change.any(axis=1)]
    change /= np.linalg.norm(change[:, :4] * METRIC, axis=1, keepdims=True)
    tangent, (steps, dx) = change[:, :4], here.of_states(change)

    # 1. Predict.
    longest = np.minimum(LONGEST_IN_Y, _APPROACH * at.separations().min(axis=(1, 2)))
    length, guess = fronts.reach * _length(at, tangent, steps, longest), at.copy()
    each = length[:, None, None]
    advance(rivals, guess, length[:, None] * change, each * steps, each * dx)

    # 2. Correct, and keep the result only if it is still the same line.
    found = solve(rivals, guess, [_across(tangent, guess)], settled=ROUGH, iterations=_ITERATIONS)
    off = np.abs(found.states.y - guess.states.y).max(axis=(1, 2))
    # Where order sets in, y leaves its tangent however short the step is. x does not.
    off = np.where(fronts.reach < _SHORTER, np.abs(found.states.x - at.states.x).max((1, 2)), off)
    moved = found.is_exact & (off < _OFF_THE_TANGENT * longest)
    found[~moved] = at[~moved]
    reach = np.where(moved, np.minimum(_LONGER * fronts.reach, 1), _SHORTER * fronts.reach)
    direction = np.where(moved[:, None], tangent, fronts.direction)
    return Fronts(found, direction, reach, fronts.line), moved
