"""The conditions that close a problem of coexistence.

The unknowns of each row are, in this order: mu of each element, T, the amount in each place, and
how far the alloy has moved `along` a direction. A problem uses the first so many of them as it has
equations. Each place gives one equation, and so does each element of an `alloy` and each other
condition. A value may be one number, or have an entry for each row.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.compiled import Array
from iiiv.thermo.sites.response import Response

_LEAST_YIELD = 1e-13  # of ln x for each RT; it holds mu where an alloy is exactly a compound


@dataclass(frozen=True)
class Point:
    """Where the solver stands: these `rows` of the problem are `at` states with this `response`."""

    rows: Array
    at: Coexistence
    response: Response

    def own(self, values: ArrayLike, axes: int = 0) -> Array:
        """Return the values of these rows. One value for all has so many `axes`."""
        values = np.asarray(values)
        if values.ndim > axes:
            return np.asarray(values[self.rows])
        return np.broadcast_to(values, (len(self.rows), *values.shape))

    def no_slopes(self, count: int) -> Array:
        """Return zeros for the derivatives of so many equations by all unknowns."""
        return np.zeros((len(self.rows), count, self.at.mu.shape[1] + self.at.amounts.shape[1] + 2))

    @property
    def potentials_and_T(self) -> slice:
        """The columns of mu and T among the unknowns."""
        return slice(self.at.mu.shape[1] + 1)


# Gives its errors, of shape (rows, equations), and their derivatives by the unknowns.
Condition = Callable[[Point], tuple[Array, Array]]


def touching(point: Point) -> tuple[Array, Array]:
    """Each state has the height zero, with the slopes -x in mu and dg/dT in T.

    An empty place has the amount zero instead.
    """
    at, response = point.at, point.response
    elements, slopes = at.mu.shape[1], point.no_slopes(at.amounts.shape[1])
    slopes[:, :, :elements], slopes[:, :, elements] = -response.x, response.dg_dT
    row, place = np.nonzero(~at.is_present)
    slopes[row, place, elements + 1 + place] = 1
    return response.g - (response.x @ at.mu[:, :, None])[:, :, 0], slopes


def linear(of_mu: ArrayLike, of_T: ArrayLike, value: ArrayLike) -> Condition:
    """Hold of_mu.mu + of_T T at a value."""

    def condition(point: Point) -> tuple[Array, Array]:
        weights = np.column_stack([point.own(of_mu, 1), point.own(of_T)])
        slopes, now = point.no_slopes(1), np.column_stack([point.at.mu, point.at.T])
        slopes[:, 0, point.potentials_and_T] = weights
        return ((weights * now).sum(axis=1) - point.own(value))[:, None], slopes

    return condition


def temperature(T: ArrayLike, rise: ArrayLike = 0.0) -> Condition:
    """Hold the temperature at T + along * rise, in K."""

    def condition(point: Point) -> tuple[Array, Array]:
        at, slopes = point.at, point.no_slopes(1)
        slopes[:, 0, at.mu.shape[1]], slopes[:, 0, -1] = 1, -point.own(rise)
        return (at.T - point.own(T) - at.along * point.own(rise))[:, None], slopes

    return condition


def alloy(x: Array, direction: Array | None = None) -> Condition:
    """The states and their amounts make up the mole fractions x + along * direction.

    Each element's balance is relative to its own fraction, so that a trace keeps its digits.
    """

    def condition(point: Point) -> tuple[Array, Array]:
        at, response, wanted = point.at, point.response, point.own(x, 1)
        elements, scale = at.mu.shape[1], wanted
        slopes = point.no_slopes(elements)
        if direction is not None:
            towards = point.own(direction, 1)
            slopes[:, :, -1], scale = -towards, np.maximum(wanted, wanted + towards)
            wanted = wanted + at.along[:, None] * towards
        moved = np.einsum("rp,rpec->rec", at.amounts, response.dx)
        error = np.einsum("rp,rpe->re", at.amounts, response.x) + moved[:, :, 0] - wanted
        slopes[:, :, : elements + 1] = moved[:, :, 1:]
        slopes[:, :, elements + 1 : -1] = response.x.transpose(0, 2, 1)
        slopes /= scale[:, :, None]
        slopes[:, :, :elements] += _LEAST_YIELD * np.eye(elements)
        return error / scale, slopes

    return condition


def amount(place: ArrayLike, value: ArrayLike = 0.0) -> Condition:
    """Hold the amount in one place. At zero, that phase is just about to come or go."""

    def condition(point: Point) -> tuple[Array, Array]:
        at, own, slopes = point.at, point.own(place), point.no_slopes(1)
        rows = np.arange(len(own))
        slopes[rows, 0, at.mu.shape[1] + 1 + own] = 1
        return (at.amounts[rows, own] - point.own(value))[:, None], slopes

    return condition


def congruent(point: Point) -> tuple[Array, Array]:
    """The two states of a binary have one composition, as at a maximum or minimum of their T."""
    x, dx, slopes = point.response.x[:, :, 1], point.response.dx[:, :, 1], point.no_slopes(1)
    change = dx[:, 0] - dx[:, 1]
    slopes[:, 0, point.potentials_and_T] = change[:, 1:]
    return x[:, :1] - x[:, 1:] + change[:, :1], slopes


def collinear(point: Point) -> tuple[Array, Array]:
    """The three states of a ternary lie on one line, as at a maximum or minimum of their T."""
    x, slopes = point.response.x, point.no_slopes(1)
    cofactors = np.cross(np.roll(x, -1, axis=1), np.roll(x, -2, axis=1))
    change = np.einsum("rpe,rpec->rc", cofactors, point.response.dx)
    slopes[:, 0, point.potentials_and_T] = change[:, 1:]
    return (cofactors[:, 0] * x[:, 0]).sum(axis=1, keepdims=True) + change[:, :1], slopes
