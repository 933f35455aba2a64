"""Finds the nearest local minimum of a phase's height over its site fractions.

pycalphad's own solver takes one point at a time, and stops at site fractions of 1e-14. This one is
Newton's method in ln y, on all points at once. Each step is made to meet the constraints, and is
cut to a third until it delivers a share of the gain that it promised (Armijo's rule). The symbols
and units are those of `constitution`.
"""

from dataclasses import dataclass

import numpy as np

from iiiv.errors import ConvergenceError, warn
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.sites.constitution import MOST_VACANT, Constitution
from iiiv.thermo.sites.steps import step_along_axes, unconstrained_steps
from iiiv.thermo.sites.together import Together

# The last step in ln y. The error that is left is about its square, and that of a height its fourth
# power. So these are enough for the site fractions, for a height, and for a further start.
FOR_SITES, FOR_A_HEIGHT, FOR_A_START = 1e-5, 3e-3, 2e-2
_FLAT_GAIN = 1e-11  # RT; along a flat direction, as at a second-order transition, y never settles
_LOST_GAIN = 1e-9  # RT; a smaller one can drown in rounding
ACCEPTED_GAIN = 1e-7  # RT; that may be left when the iterations run out
_ROUNDING = 1e-13  # relative, of a height
_SUFFICIENT = 1e-4  # the share of the promised gain that a step must deliver
_UNFORESEEN = 10.0  # a descent gains less than so many times what its next step promises
_MET, _MET_FOR_EACH_STEP = 0.02, 0.25  # in sqrt(y), and as a share of the last step
MOST_ITERATIONS = 150
_PATIENCE = 25  # iterations, after which a flat direction or a stalled height counts as settled
_MOST_CUTS = 16


@dataclass
class _Points:
    """The points that are still moving. `rows` are their indices among all points."""

    rows: Array
    c: Array
    mu: Array
    composition: Array | None
    rounding: Array  # of the height
    y: Array
    height: Array

    def take(self, k: Array) -> "_Points":
        composition = None if self.composition is None else self.composition[k]
        c, mu = self.c.take(k, axis=0), self.mu.take(k, axis=0)
        y = self.y.T.take(k, axis=1).T  # by columns, which suits sums over a few site fractions
        return _Points(self.rows[k], c, mu, composition, self.rounding[k], y, self.height[k])


def descend(
    phase: Constitution,
    c: Array,
    mu: Array,
    y: Array,
    composition: Array | None = None,
    tries: int = 1,
    *,
    roughly: bool = False,
) -> Array:
    """Return the site fractions of the local minimum that each row of y leads down to.

    Each row of y must meet the constraints, and `composition` if that is given. Each point has
    `tries` rows, one after the other. A row that fails is NaN, and it is an error if all the rows
    of a point do. A descent that goes `roughly` stops sooner, which is enough for a start.
    """
    y, is_unsettled = local_minima(
        phase, c, mu, y, composition, FOR_A_START if roughly else FOR_SITES
    )
    if is_unsettled.any() or phase.is_emptying(y).any():
        y[~usable(phase, c, y, is_unsettled, np.arange(len(y)) // tries)] = np.nan
    return y


def local_minima(
    phase: Constitution | Together,
    c: Array,
    mu: Array,
    y: Array,
    composition: Array | None = None,
    settled_at: float = FOR_SITES,
    ceiling: float = np.inf,
    point: Array | None = None,
) -> tuple[Array, Array]:
    """Return where each descent ends, and a mask of those that did not settle.

    A descent is broken off once its minimum clearly lies above the height `ceiling`. `point` may
    say which rows have the same c and mu. One of those that runs into a lower one ends as NaN.
    """
    y, height = y.copy(), phase.height(c, mu, y)
    rounding = _ROUNDING * (np.abs(height) + np.abs(mu).max(axis=1) + 10)
    every = _Points(np.arange(len(y)), c, mu, composition, rounding, y, height)
    active, gain = every.take(np.flatnonzero(np.isfinite(height))), np.zeros(0)
    earlier_height = np.full(len(y), np.inf)
    for iteration in range(MOST_ITERATIONS):
        if not active.rows.size:
            break
        step, gain, is_convex = _newton_step(phase, active)
        is_floored = (active.y < 2 * LEAST_FRACTION) & (step < 0)
        # A short step from a saddle is only the beginning of order, so it is no reason to stop.
        is_short = np.abs(step) < np.where(is_convex, settled_at, FOR_SITES)[:, None]
        settled = (is_short | is_floored).all(axis=1)
        if ceiling < np.inf:
            # The promise is too small for a trace that is about to grow, so its growth counts too.
            growth = (active.y * np.expm1(step.clip(None, -np.log(LEAST_FRACTION)))).max(axis=1)
            is_above = is_convex & (active.height - _UNFORESEEN * (gain + growth) > ceiling)
            if is_above.all():
                y[active.rows] = active.y
                return y, np.zeros(len(y), bool)
            settled |= is_above
        if iteration > _PATIENCE:
            settled |= gain < _FLAT_GAIN
        if iteration and not iteration % _PATIENCE:
            # Steps can go to and fro, and keep promising a gain that they do not bring.
            settled |= earlier_height[active.rows] - active.height < ACCEPTED_GAIN
            earlier_height[active.rows] = active.height
        before = active.y
        active.y, active.height, stuck = _downhill(phase, active, step, gain)
        settled |= stuck & (gain < _LOST_GAIN)
        if (lost := np.flatnonzero(stuck & ~settled)).size:
            active.y[lost], active.height[lost] = _down_the_gradient(phase, active.take(lost))
        if point is not None and iteration:
            has_met = _has_met_a_lower_one(point[active.rows], active, before) & is_convex
            active.y[has_met], settled = np.nan, settled | has_met
        if settled.any():
            y[active.rows[settled]] = active.y[settled]
            active, gain = active.take(np.flatnonzero(~settled)), gain[~settled]
    y[active.rows] = active.y
    is_unsettled = np.zeros(len(y), bool)
    is_unsettled[active.rows[~(gain < ACCEPTED_GAIN)]] = True
    return y, is_unsettled


def _has_met_a_lower_one(point: Array, at: _Points, before: Array) -> Array:
    """Mark the descents whose step from `before` has led them to the lowest one of their point.

    They must end far nearer to it than their step was long. Descents that creep towards the two
    sides of a narrow gap never do.
    """
    order = np.lexsort((at.height, point))
    lowest = order[np.searchsorted(point[order], point)]
    root = np.sqrt(at.y.T)
    apart = np.abs(root - root[:, lowest]).max(axis=0)
    stepped = np.abs(root - np.sqrt(before.T)).max(axis=0)
    has_met = apart < np.minimum(_MET_FOR_EACH_STEP * stepped, _MET)
    return np.asarray(has_met & (lowest != np.arange(len(point))))


def _newton_step(phase: Constitution | Together, at: _Points) -> tuple[Array, Array, Array]:
    """Return the change of ln y, the fall in energy that it promises, and where g is convex."""
    # With the hyperplane raised until it touches, g - mu.N has the minimum of the height per atom.
    c, mu, y = at.c, at.mu + at.height[:, None], at.y
    if isinstance(phase, Together) or (at.composition is None and not phase.has_charges):
        gradient, hessian = phase.derivatives_by_column(c, mu, y)
        steps, gain, is_convex = unconstrained_steps(
            phase.exchanges, y.T, gradient[:, None], hessian
        )
        return steps[:, 0].T, gain, is_convex
    if at.composition is not None and not phase.has_linear_amounts:  # the constraints are curved
        mu = phase.potentials(y, phase.state(c, y)[0], phase.slopes(c, y))
    gradient, curvature = phase.curvature(c, mu, y, at.composition)
    slope = curvature.components(gradient)
    move = step_along_axes(curvature.values, slope)
    return curvature.in_log_y(move), -(slope * move).sum(axis=1), curvature.values[:, 0] > 0


def _downhill(
    phase: Constitution | Together, at: _Points, step: Array, gain: Array, cuts: int = 0
) -> tuple[Array, Array, Array]:
    """Take a step, cut until it gains enough. Returns y, the height, and where no cut gains."""
    # Uncapped, a trace could take its sublattice over, and jump to a mirror image.
    y = phase.feasible(np.minimum(np.log(at.y) + step / 3**cuts, 1), at.composition)
    height = phase.height(at.c, at.mu, y)
    allowed_rise = np.where(gain < _LOST_GAIN, at.rounding, -_SUFFICIENT / 3**cuts * gain)
    stuck = ~(height <= at.height + allowed_rise)
    (k,) = np.nonzero(stuck)
    if k.size and cuts + 1 < _MOST_CUTS:
        y[k], height[k], stuck[k] = _downhill(phase, at.take(k), step[k], gain[k], cuts + 1)
    elif k.size:
        y[k], height[k] = at.y[k], at.height[k]
    return y, height, stuck


def _down_the_gradient(phase: Constitution | Together, at: _Points) -> tuple[Array, Array]:
    """Return y and the height after a step that needs no curvature.

    Where the curvature nearly vanishes, Newton's step is too long for any cut to mend.
    """
    gradient = phase.derivatives_by_column(at.c, at.mu + at.height[:, None], at.y)[0].T
    y, height, _ = _downhill(phase, at, -gradient, np.full(len(at.y), ACCEPTED_GAIN))
    return y, height


def usable(phase: Constitution, c: Array, y: Array, is_unsettled: Array, point: Array) -> Array:
    """Mark the ends of descents that count, where `point` says which rows answer one question.

    A phase that is emptying counts only where it has no other minimum, and then with a warning.
    It is an error if a point is left with none.
    """

    def is_in_a_point_with(marked: Array) -> Array:
        return np.isin(point, point[marked])

    has_settled = ~is_unsettled & ~np.isnan(y[:, 0])
    is_filled = has_settled & ~phase.is_emptying(y)
    is_last_resort = has_settled & ~is_in_a_point_with(is_filled)
    if is_last_resort.any():
        warn(
            f"For some conditions the energy of {phase.name} falls without limit as it fills with "
            "vacancies. iiiv takes the minimum near the filled crystal, and lets no more than "
            f"about {MOST_VACANT:.0%} of its formula units be empty. To mend the model, give G(VA) "
            "a positive value."
        )
    if (failed := is_unsettled & ~is_in_a_point_with(has_settled)).any():
        at = phase.temperatures(c)[failed][0]
        raise ConvergenceError(f"The site fractions of {phase.name} did not converge at {at:g} K.")
    return np.asarray(is_filled | is_last_resort)
