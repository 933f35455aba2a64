"""Weighted least squares, and what the result does and does not determine."""

import copy
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.errors import ConvergenceError, IiivError
from iiiv.files.tdb.edit import Unknown
from iiiv.thermo.compiled import Array

# How far the data let a Gibbs energy move along a combination of parameters, in J/mol.
UNDETERMINED = 1e6
WEAK = 5e4
_MOSTLY = 2.0  # the factor by which a standard error would grow without the priors
_HOLD = 1e3  # an undetermined combination is tied to its start as if known to this
_SMALLEST_SPREAD = 10.0  # J/mol; of a driving force, while the weights are frozen
_INSIDE_BOUNDS = 1e-3  # J/mol
_FIRST_STEP, _CAREFUL_STEP = 1e5, 1e3  # J/mol; the first trust region, without and with kinks
_NEAR_ENOUGH = 1e-3  # the relative change of chi2 at which a preliminary descent stops
_SETTLED_CHI2 = 1e-11  # its relative change
_SETTLED_BY_THE_SOLVER = 1e-4  # its rows settle to about this share of their chi2
_SETTLED_AT_A_KINK = 1e-5  # where phases come and go, the last digits take hundreds of steps


@dataclass(frozen=True, eq=False)
class Optimum:
    """A minimum of chi2 at the parameters theta, and how well the data fix it.

    `axes` has a row for each principal direction, in units of `scales`, and `spread` is the
    standard error along each.
    """

    theta: Array
    scales: Array
    axes: Array
    spread: Array
    chi2: float
    observations: int
    converged: bool
    message: str
    _of_data: Array  # the Jacobian of the data alone, in units of `scales`

    @property
    def from_priors(self) -> Array:
        """Whether each parameter owes most of its precision to the priors."""
        axes, spread = _principal_axes(self._of_data)
        by_data = np.linalg.norm(axes * spread.clip(None, UNDETERMINED)[:, None], axis=0)
        sigma = np.array(self.sigma, float) / self.scales
        return np.asarray(by_data > _MOSTLY * sigma)

    @property
    def untested(self) -> Array:
        """Whether each parameter could move by tens of kJ/mol before the data would notice."""
        return np.asarray(np.linalg.norm(self._of_data, axis=0) < 1 / WEAK)

    @property
    def determined(self) -> Array:
        """Whether the data determine each of `axes`."""
        return self.spread < UNDETERMINED

    @property
    def factor(self) -> Array:
        """The matrix F for which the covariance is F^T F. Undetermined combinations
        count as fixed.
        """
        return self.axes[self.determined] * self.spread[self.determined, None] * self.scales

    @property
    def loose(self) -> Array:
        """The undetermined directions, each of about 1 J/mol."""
        return self.axes[~self.determined] * self.scales

    @property
    def covariance(self) -> Array:
        """The covariance of theta, of shape (parameters, parameters)."""
        return self.factor.T @ self.factor

    @property
    def sigma(self) -> list[float | None]:
        """The standard error of each parameter; None if it is part of an undetermined
        combination.
        """
        loose = np.linalg.norm(self.axes[~self.determined], axis=0) > 1e-3
        errors = np.sqrt(np.diag(self.covariance)).tolist()
        return [None if free else error for free, error in zip(loose, errors, strict=True)]


class Objective:
    """The residuals of the data and of the priors, in parameters scaled to about 1 J/mol."""

    def __init__(self, residuals: Residuals, problem: FitProblem) -> None:
        self.residuals, self.scales, self._priors = residuals, problem.scales, problem.priors
        self.bounds = np.array([unknown.bounds for unknown in problem.unknowns]).T / self.scales
        self._pull = self._priors.matrix * self.scales
        self.frozen: list[Array] | None = None
        self.watch: Callable[[Array, float | None], None] = lambda theta, chi2: None

    def _with_priors(self, z: Array, of_data: Array) -> Array:
        r = np.r_[of_data, self._priors(z * self.scales)]
        self.watch(z * self.scales, None if self.frozen else float(r @ r))
        return np.asarray(r)

    def __call__(self, z: Array) -> Array:
        return self._with_priors(z, self.residuals(z * self.scales, self.frozen))

    def with_jacobian(self, z: Array) -> tuple[Array, Array]:
        """Return the residuals, and their derivatives in z with shape (residuals, parameters)."""
        of_data, slopes = self.residuals.with_jacobian(z * self.scales, self.frozen)
        return self._with_priors(z, of_data), np.vstack([slopes * self.scales, self._pull])

    def chi2(self, z: Array) -> float:
        """Return the measure that is reported: that of the data and the priors, without holds."""
        prior = self._priors(z * self.scales)
        return self.residuals.chi2(z * self.scales) + float(prior @ prior)

    def optimum(self, z: Array, message: str) -> Optimum:
        """Describe the point z. `message` is empty, or says why the search for it stopped."""
        theta = z * self.scales
        of_data = self.residuals.information(theta) * self.scales
        count = self.residuals.observations(theta) + len(self._pull)
        axes, spread = _principal_axes(np.vstack([of_data, self._pull]))
        converged = not message
        return Optimum(
            theta, self.scales, axes, spread, self.chi2(z), count, converged, message, of_data
        )


def _principal_axes(jacobian: Array) -> tuple[Array, Array]:
    """Return the directions in which parameters are uncorrelated, and the sigma along each."""
    padded = np.vstack([jacobian, np.zeros((jacobian.shape[1],) * 2)])
    _, singular, axes = np.linalg.svd(padded, full_matrices=False)
    return axes, 1 / np.maximum(singular, 1e-300)


class Trials:
    """The objective at the points that SciPy tries, beginning with z.

    The derivatives need the same searches as the residuals, and come with them for less than a
    second call costs. SciPy asks for them only after a step that it accepts. So they are
    calculated at once, unless the last step was refused. The rows' searches start from the last
    point that was accepted. Whatever is reported is calculated afresh from the readings.
    """

    def __init__(self, objective: Objective, z: Array) -> None:
        self.objective = objective = copy.copy(objective)
        objective.residuals, self._z = objective.residuals.apart(), z
        self._known: tuple[Array, Array] | None = objective.with_jacobian(z)
        self._is_accepted = True

    def residuals(self, z: Array) -> Array:
        if not np.array_equal(z, self._z):
            is_promising, self._is_accepted = self._is_accepted, False
            self._z, self._known = z, None
            if is_promising:
                with suppress(np.linalg.LinAlgError):  # a wild step may have no derivatives
                    self._known = self.objective.with_jacobian(z)
        return self._known[0] if self._known else self.objective(z)

    def jacobian(self, z: Array) -> Array:
        if not (self._known and np.array_equal(z, self._z)):
            self._z, self._known = z, self.objective.with_jacobian(z)
        self._is_accepted = True
        self.objective.residuals.follow()
        return self._known[1]


def _descend(
    objective: Objective, z: Array, anchor: Array, budget: int, tolerance: float
) -> tuple[Array, bool, bool]:
    """Run SciPy's solver once, with the undetermined directions tied to `anchor`.

    Returns the point, whether it converged, and whether as many directions are undetermined there.
    """
    # From a point on a bound, SciPy's first trust region is so small that it stops at once.
    room = np.minimum(_INSIDE_BOUNDS, np.diff(objective.bounds, axis=0)[0] / 4)
    z = z.clip(objective.bounds[0] + room, objective.bounds[1] - room)
    trials = Trials(objective, z)
    first = trials.jacobian(z)
    if not np.isfinite(first).all():
        raise ConvergenceError("The residuals have no finite slope there.")
    axes, spread = _principal_axes(first)
    held = axes[spread >= UNDETERMINED] / _HOLD

    def residuals(step: Array) -> Array:
        try:
            return np.r_[trials.residuals(z + step), held @ (z + step - anchor)]
        except IiivError:  # SciPy steps back from a value that is not finite
            return np.full(len(first) + len(held), np.nan)

    def jacobian(step: Array) -> Array:
        return np.vstack([np.nan_to_num(trials.jacobian(z + step)), held])

    result = least_squares(
        residuals,
        np.zeros(len(z)),
        jacobian,
        bounds=objective.bounds - z,
        x_scale=_FIRST_STEP if objective.frozen or objective.residuals.is_smooth else _CAREFUL_STEP,
        ftol=tolerance,
        xtol=1e-12,
        gtol=1e-15,
        max_nfev=budget,
    )
    undetermined = (_principal_axes(result.jac[: len(first)])[1] >= UNDETERMINED).sum()
    return z + result.x, result.status > 0, undetermined == len(held)


def approach(
    objective: Objective,
    z: Array,
    anchor: Array,
    budget: int,
    passes: int = 2,
    floor: float = _SMALLEST_SPREAD,
) -> Array:
    """Come near an optimum with the spreads frozen, so that no row gains by inflating its errors.

    The residuals are then driving forces, which are nearly linear in the parameters. None has a
    sigma below `floor`, in J/mol.
    """
    residuals = objective.residuals
    try:
        for _ in range(0 if residuals.has_fixed_weights else passes):
            objective.frozen = residuals.spreads(z * objective.scales, floor)
            z = _descend(objective, z, anchor, budget, _NEAR_ENOUGH)[0]
    finally:
        objective.frozen = None
    return z


def descend(
    objective: Objective, z: Array, anchor: Array, budget: int, *, roughly: bool = False
) -> tuple[Array, str]:
    """Find the nearest minimum of the objective. Returns it, and why it failed if it did."""
    tolerance = _SETTLED_CHI2 if objective.residuals.is_smooth else _SETTLED_AT_A_KINK
    if any(isinstance(block, StateBlock) for block in objective.residuals.blocks):
        tolerance = _SETTLED_BY_THE_SOLVER
    for _ in range(3):  # a one-sided observation may come to bear, or cease to
        z, converged, same = _descend(
            objective, z, anchor, budget, _NEAR_ENOUGH if roughly else tolerance
        )
        if same or roughly:
            break
    return z, "" if converged else f"it stopped at the limit of {budget} evaluations"


def statements(optimum: Optimum, unknowns: Sequence[Unknown]) -> list[str]:
    """Return a sentence for each thing that the data leave open."""
    said = []
    for axis in _simplest(optimum.axes[~optimum.determined]):
        said.append(
            f"The data do not determine {_describe(axis, optimum, unknowns)}. "
            "It was held at its start."
        )
    for axis, spread in zip(optimum.axes, optimum.spread, strict=True):
        if WEAK < spread < UNDETERMINED:
            said.append(f"The data only weakly determine {_describe(axis, optimum, unknowns)}.")
    for unknown, value, scale in zip(unknowns, optimum.theta, optimum.scales, strict=True):
        if min(abs(value - bound) for bound in unknown.bounds) < 1e-2 * scale:
            said.append(f"{unknown.name} rests on a bound, so its standard error means little.")
    return said


def _simplest(axes: Array) -> Array:
    """Return the same span of directions, with as few parameters in each as elimination leaves."""
    axes = axes.copy()
    for i in range(len(axes)):
        pivot = np.abs(axes[i]).argmax()
        axes[i] /= axes[i, pivot]
        others = np.arange(len(axes)) != i
        axes[others] -= np.outer(axes[others, pivot], axes[i])
    return axes


def _describe(axis: Array, optimum: Optimum, unknowns: Sequence[Unknown]) -> str:
    (involved,) = np.nonzero(np.abs(axis) > 0.02 * np.abs(axis).max())
    if len(involved) == 1:
        return unknowns[int(involved[0])].name
    change = (axis * optimum.scales)[involved]
    steps = (
        f"{unknowns[i].name} by {c / change[0]:+.4g}"
        for i, c in zip(involved.tolist(), change, strict=True)
    )
    return "the combination that changes " + ", ".join(steps)
