"""The nearest equilibrium of rows that have closed equations in their measured quantities.

The unknowns are those quantities themselves. The equations are linearised where the unknowns stand,
the unknowns take the shortest step from the readings that meets them, and this repeats. A fraction
moves in its logit, in which a chemical potential is nearly linear, but its distance from the
reading is taken in the fraction itself. So a reading of 0.000 ± 0.005 lies near any dilute phase.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting.nearest.adjustment import Relaxation, adjustment
from iiiv.assess.fitting.terms import Inputs, ResidualFunction
from iiiv.errors import IiivError
from iiiv.thermo.coexistence.states import Rows
from iiiv.thermo.compiled import Array

_NUDGE = 1e-3  # of each sigma: the step that measures an equation's slope in that input
_SETTLED = 3e-3  # sigma; of the last step. The error of the distance is about its square
_ITERATIONS = 20
_REACH, _REACH_OF_A_LOGIT = 1e3, 100.0  # in sigma, and in the logit itself
_INSIDE = 0.5  # sigma; how far inside its phase's range a fraction starts
_DILUTE, _LONGEST_INWARDS, _LONGEST_OUTWARDS = 4.0, 1.5, 25.0  # in the logit
_LONGEST_IN_T = 0.15  # as a share of T
_NEAREST_TO_AN_END = 25.0  # in the logit; rounding would reach an end that is no pure element


def with_slopes(
    function: ResidualFunction, z: Inputs, sigma: Inputs, theta: Array
) -> tuple[Array, Array]:
    """Return the values of the equations, and their changes for one sigma of each input.

    theta has shape (sets, parameters), or (sets, rows, parameters) if each row has its own. The
    values have shape (sets, rows, equations), and the changes have one more axis, for the inputs.
    """
    keys = list(sigma)
    sets, rows = len(theta), len(z["T"])
    stacked = {}
    for key, column in z.items():
        shifted = [column + _NUDGE * sigma[key] if key == k else column for k in (None, *keys)]
        stacked[key] = np.concatenate(shifted * sets)
    of_rows = theta[:, None, None] if theta.ndim == 2 else theta[:, None]
    shape = sets, 1 + len(keys), rows, theta.shape[-1]
    f = function(stacked, np.broadcast_to(of_rows, shape).reshape(len(stacked["T"]), shape[-1]))
    f_all = np.array(f).reshape(len(f), sets, 1 + len(keys), rows).transpose(1, 3, 0, 2)
    return f_all[..., 0], (f_all[..., 1:] - f_all[..., :1]) / _NUDGE


@dataclass
class Fraction(Rows):
    """Readings x ± sigma of a fraction that its phase keeps between `low` and `high`.

    `rest` is 1 - x, which keeps its digits where x is near 1. The unknown w of a fraction is its
    logit within that range. A sigma of zero holds it where it was read.
    """

    x: Array
    rest: Array
    sigma: Array
    low: Array
    high: Array

    @property
    def start(self) -> Array:
        """The w of each reading; or of a point just inside the range, for one at or past an end."""
        inside = np.minimum(_INSIDE * self.sigma, (self.high - self.low) / 4).clip(1e-300)
        above, below = self.x - self.low, self.rest - (1 - self.high)
        widest = self.high - self.low - inside
        return np.asarray(np.log(above.clip(inside, widest) / below.clip(inside, widest)))

    @property
    def in_range(self) -> Array:
        """The nearest fraction to each reading that the phase can have."""
        return self.x.clip(self.low, self.high)

    @property
    def logit(self) -> Array:
        """ln(x/(1 - x)) of each reading, or NaN within its error of an end of the range."""
        is_inside = np.minimum(self.x - self.low, self.rest - (1 - self.high)) > self.sigma
        return np.asarray(np.log(np.where(is_inside, self.x, np.nan) / self.rest))

    def at(self, w: Array) -> tuple[Array, Array, Array]:
        """Return x, 1 - x and dx/dw."""
        width, share, rest = self.high - self.low, expit(w), expit(-w)
        return self.low + width * share, 1 - self.high + width * rest, width * share * rest

    def deviation(self, w: Array) -> Array:
        """Return by how much the fraction at w exceeds the reading."""
        x, rest, _ = self.at(w)
        return np.where(self.x < 0.5, x - self.x, self.rest - rest)

    def stepped(self, w: Array, step: Array) -> Array:
        """Return w after as much of a step as can be trusted. A trace may change by any factor."""
        inwards = np.maximum(np.abs(w) - _DILUTE, _LONGEST_INWARDS)
        outwards = np.where(np.abs(w) > _DILUTE, _LONGEST_OUTWARDS, _LONGEST_INWARDS)
        longest = np.where(step * w < 0, inwards, outwards)
        least = np.where(self.low > 0, -_NEAREST_TO_AN_END, -np.inf)
        most = np.where(self.high < 1, _NEAREST_TO_AN_END, np.inf)
        return np.asarray((w + step.clip(-longest, longest)).clip(least, most))


@dataclass
class Nearest(Rows):
    """The `residuals` of each row in standard deviations, and the unknowns `at` which they hold.

    `sensitivity` has the change of each residual with the value of each equation.
    """

    at: Array
    residuals: Array
    sensitivity: Array


class NearestInputs:
    """The search of some rows, whose equations are `function` of the inputs z ± sigma.

    The inputs that are `fractions` are logits in z. If `one_sided` is 1 or -1, a row whose equation
    has that sign agrees with the model as it is.
    """

    def __init__(
        self,
        function: ResidualFunction,
        z: Inputs,
        sigma: Inputs,
        fractions: Mapping[str, Fraction],
        one_sided: int = 0,
    ) -> None:
        self._function, self._z, self._fractions, self._sign = function, z, fractions, one_sided
        self._keys = list(sigma)
        self._sigma = np.column_stack(
            [fractions[key].sigma if key in fractions else sigma[key] for key in sigma]
        )
        self._start = np.column_stack(
            [fractions[key].start if key in fractions else z[key] for key in sigma]
        )

    def inputs(self, u: Array, rows: Array | slice = slice(None)) -> Inputs:
        """Return the inputs of some rows whose unknowns are u."""
        z = {key: column[rows] for key, column in self._z.items()}
        for key, column, sigma in zip(self._keys, u.T, self._sigma[rows].T, strict=True):
            if key in self._fractions:
                x, rest, _ = self._fractions[key][rows].at(column)
                column = np.where(sigma > 0, np.log(x / rest), z[key])
            z[key] = column
        return z

    def _deviations(self, u: Array, rows: Array) -> Array:
        deviations = u - self._start[rows]
        for j, key in enumerate(self._keys):
            if key in self._fractions:
                deviations[:, j] = self._fractions[key][rows].deviation(u[:, j])
        return np.where(self._sigma[rows] > 0, deviations, 0)

    def _linearised(self, u: Array, rows: Array, theta: Array) -> tuple[Array, Nearest]:
        """Return the step from the unknowns u, and the residuals that it promises."""
        sigma = self._sigma[rows]
        per_unknown, input_per_unknown, reach = np.ones(u.shape), np.ones(u.shape), _REACH * sigma
        nudges = sigma.copy()
        for j, key in enumerate(self._keys):
            if key in self._fractions:
                x, rest, per_unknown[:, j] = self._fractions[key][rows].at(u[:, j])
                input_per_unknown[:, j] = per_unknown[:, j] / (x * rest)
                nudges[:, j] = np.minimum(sigma[:, j] / per_unknown[:, j].clip(1e-300), 1)
                reach[:, j] = np.minimum(_REACH * nudges[:, j], _REACH_OF_A_LOGIT)
        in_inputs = dict(zip(self._keys, np.nan_to_num(nudges * input_per_unknown).T, strict=True))
        own = theta if theta.ndim == 1 else theta[rows]
        f, changes = with_slopes(self._function, self.inputs(u, rows), in_inputs, own[None])
        f, slopes = f[0], changes[0] / np.where(nudges > 0, nudges, 1)[:, None]

        is_lost = ~np.isfinite(f.sum(axis=1) + slopes.sum(axis=(1, 2)))
        is_met = (self._sign * f[:, 0] > 0) & (u == self._start[rows]).all(axis=1)
        f[is_lost | is_met], slopes[is_lost | is_met] = 0, 0
        of_readings = np.nan_to_num(per_unknown)[:, :, None] * np.eye(u.shape[1])
        found = adjustment(
            np.hstack([self._deviations(u, rows) * ~is_met[:, None], f]),
            np.concatenate([of_readings, slopes], axis=1),
            np.hstack([np.where(sigma > 0, sigma, np.inf), np.full(f.shape, 1e-12)]),
            reach,
        )
        found.residuals[is_lost], found.sensitivity[is_met] = np.nan, 0
        return found.step, Nearest(u, found.residuals, found.sensitivity[:, :, u.shape[1] :])

    def _stepped(self, u: Array, rows: Array, step: Array) -> Array:
        moved = u + step
        for j, key in enumerate(self._keys):
            if key in self._fractions:
                moved[:, j] = self._fractions[key][rows].stepped(u[:, j], step[:, j])
            elif key == "T":
                longest = _LONGEST_IN_T * u[:, j]
                moved[:, j] = u[:, j] + step[:, j].clip(-longest, longest)
        return np.asarray(moved)

    def nearest(self, theta: Array, near: Nearest | None = None) -> Nearest:
        """Return the nearest equilibrium of each row, under the real parameters theta.

        theta has shape (parameters,), or (rows, parameters). The search starts from the readings,
        or from an earlier answer that is `near`. A row that does not settle keeps its first step,
        which is its distance to first order.
        """
        u = self._start if near is None or self._sign else near.at
        rows = np.arange(len(u))
        step, here = self._linearised(u, rows, theta)
        found, relaxation = here.copy(), Relaxation(*u.shape)
        for _ in range(_ITERATIONS):
            moves = self._deviations(self._stepped(u, rows, step), rows) - self._deviations(u, rows)
            moves /= np.where(self._sigma[rows] > 0, self._sigma[rows], 1)
            distance = np.linalg.norm(here.residuals, axis=1)
            is_settled = np.abs(moves).max(axis=1) < _SETTLED * np.maximum(distance, 1)
            is_settled &= np.isfinite(distance)
            found[rows[is_settled]] = here[is_settled]
            goes_on = ~is_settled & np.isfinite(distance)
            if not goes_on.any():
                break
            rows, u, step = rows[goes_on], u[goes_on], step[goes_on]
            u = self._stepped(u, rows, step * relaxation.shares(rows, moves[goes_on])[:, None])
            try:
                step, here = self._linearised(u, rows, theta)
            except IiivError:  # the search has left the range in which the model works
                if theta.ndim > 1:  # that must not cut short the rows of other parameters
                    raise
                break
        return found

    def for_each(self, sets: Array) -> Array:
        """Return the residuals under several real sets of parameters, found in one search."""
        rows = np.tile(np.arange(len(self._start)), len(sets))
        z = {key: column[rows] for key, column in self._z.items()}
        sigma = dict(zip(self._keys, self._sigma[rows].T, strict=True))
        fractions = {key: fraction[rows] for key, fraction in self._fractions.items()}
        search = NearestInputs(self._function, z, sigma, fractions, self._sign)
        found = search.nearest(sets.repeat(len(self._start), axis=0))
        return found.residuals.reshape(len(sets), len(self._start), -1)
