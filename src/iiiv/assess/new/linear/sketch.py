"""Fits the linear form of a model, by one least-squares problem after another.

Each pass finds the lowest states at the present terms, and solves the problem that is linear for
those states. Its one-sided rows say that no other phase is more stable. The first passes fix each
sigma and give it a wide floor, so that any start will do. The last let sigma follow the model, as
a fit does. Data that are no boundaries keep their own residuals, expanded to first order.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from iiiv.assess.fitting import loss
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.new.linear import claims
from iiiv.assess.new.linear.planes import ABOVE, BELOW, TOUCHES, Heights, Planes
from iiiv.assess.new.model import Term
from iiiv.assess.new.priors import Expectations
from iiiv.equilibria.binary.scope import phase_set_of
from iiiv.errors import IiivError
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged

FLOORS = 2000.0, 1000.0, 500.0, 250.0, 120.0, 60.0, 30.0, 15.0  # J/mol; of sigma, pass by pass
# The sigma in J/mol of what is taken for granted. A measured reaction is stable, however closely
# another follows it, so its rivals are held firmly.
GRANTED = {"cooling": 40.0, "heating": 100.0, "reaction": 3.0}
MARGIN = 2.0  # sigma; by which that must hold
_LAST_FLOOR = 2.0  # J/mol; the table of states is no finer
_MOST_PASSES, _NEWTON_STEPS, _CUTS = 12, 10, 4
_SETTLED = 0.05  # in chi2


@dataclass(frozen=True, eq=False)
class LinearRows:
    """Residuals r + J (theta - `theta`) in standard deviations: those of `heights` come first.

    Where `one_sided`, only a negative residual counts. Rows that are `robust` have Cauchy's loss,
    and the others the convex one.
    """

    theta: Array
    r: Array
    J: Array
    one_sided: Array
    robust: Array
    heights: Heights

    def residuals(self, theta: Array) -> Array:
        """Return the residuals near the terms at which they were expanded."""
        r = self.r + self.J @ (theta - self.theta)
        return np.where(self.one_sided & (r > 0), 0, r)

    def cost(self, r: Array) -> float:
        """Return the sum of the losses of these residuals."""
        return float(loss.value(r**2, convex=~self.robust).sum())

    def weights(self, r: Array) -> Array:
        """Return the weight of each row in a least-squares step."""
        return np.asarray(loss.slope(r**2, convex=~self.robust) * ~(self.one_sided & (r == 0)))


@dataclass(frozen=True, eq=False)
class Draft:
    """Terms, of which those marked `free` were fitted. `cost` has the data and the priors."""

    rows: LinearRows
    free: Array
    cost: float

    @property
    def theta(self) -> Array:
        """The value of every candidate term."""
        return self.rows.theta


class Sketch:
    """The linear form of a `problem`, in which every candidate term is free.

    `compounds` are those that are taken to stay stable on cooling. `priors` may be replaced.
    """

    def __init__(
        self,
        problem: FitProblem,
        terms: Sequence[Term],
        compounds: Collection[str],
        priors: Expectations,
    ) -> None:
        residuals, phases = problem.residuals, phase_set_of(problem.system).phases
        claimed = [block for block in residuals.blocks if claims.is_claimed(block, phases)]
        groups = dict.fromkeys(
            residuals.ledger.used[i] for b in claimed for i in np.unique(b.owner)
        )
        measured = [claim for group in groups for claim in claims.of_data(group, phases)]
        granted = claims.taken_for_granted(measured, phases, compounds)
        self.planes, self.priors = Planes(phases, terms, [*measured, *granted]), priors
        self._blocks = [block for block in residuals.blocks if block not in claimed]
        self._others = [np.zeros((0, len(terms) + 1))] * len(self._blocks)
        self._scales, kind = problem.scales, self.planes.kind
        self._granted = np.array([GRANTED.get(name, 0.0) for name in kind])
        self._is_robust = np.array([claim.robust for claim in self.planes.claims], bool)
        self.overruled = np.zeros(len(kind), bool)  # the claims that the data have refuted
        self.all_robust = False

    def expand_around(self, theta: Array) -> None:
        """Expand what is not linear in the terms, around theta."""
        self.planes.expand_around(theta)
        for k, block in enumerate(self._blocks):
            with suppress(IiivError):  # the last expansion then serves; the fit will use the row
                spreads = block.spreads(theta).clip(1e-300 if block.first.primary != "T" else 100)
                r = np.nan_to_num(block.weighted(nudged(theta), spreads).reshape(len(theta), -1))
                J = derivative(r).T
                self._others[k] = np.column_stack([J, r[0].real - J @ theta])

    def rows_at(
        self, theta: Array, floor: float | None = None, as_listed: bool = False
    ) -> LinearRows:
        """Return the rows at theta. With a `floor` in J/mol, sigma does not follow the terms."""
        heights, values = self.planes.at(theta, as_listed=as_listed), np.r_[theta, 1]
        h, by_T, by_x = heights.linear @ values
        granted = self._granted[heights.claim] * (heights.side != TOUCHES)
        if floor is None:
            by_T = np.where(granted > 0, 0, by_T)
        sigma = np.sqrt(by_T**2 + by_x**2 + granted**2 + (floor or _LAST_FLOOR) ** 2)
        J = heights.linear[0] / sigma[:, None]
        if floor is None:
            rise = by_T[:, None] * heights.linear[1] + by_x[:, None] * heights.linear[2]
            J = J - (h / sigma**3)[:, None] * rise
        # A rival may undercut a measured point by the scatter of that point.
        leeway = np.where(granted > 0, -MARGIN * granted / sigma, heights.side == ABOVE)
        sign = np.where(heights.side == BELOW, -1, 1) * ~self.overruled[heights.claim]
        r = sign * h / sigma + leeway * (sign != 0)
        others = np.vstack([np.zeros((0, len(values))), *self._others])
        counts = [len(rows) for rows in self._others]
        robust = np.r_[
            self._is_robust[heights.claim], np.repeat([b.robust for b in self._blocks], counts)
        ]
        is_soft = np.r_[granted > GRANTED["reaction"], np.zeros(len(others), bool)]
        return LinearRows(
            theta,
            np.r_[r, others @ values],
            np.vstack([sign[:, None] * J, others])[:, :-1],
            np.r_[heights.side != TOUCHES, np.zeros(len(others), bool)],
            (robust.astype(bool) | self.all_robust) & ~is_soft & (floor is None),
            heights,
        )

    def prior_residuals(self, theta: Array, free: Array) -> Array:
        """Return how far each free term lies from its prior, in standard deviations."""
        priors = self.priors
        return np.asarray(((priors.factors @ theta - priors.means) / priors.sigmas)[free])

    def cost(self, rows: LinearRows, theta: Array, free: Array) -> float:
        """Return the cost at theta. Priors have the convex loss, so that data can overrule them."""
        of_priors = loss.value(self.prior_residuals(theta, free) ** 2, convex=True).sum()
        return rows.cost(rows.residuals(theta)) + float(of_priors)

    def normal_equations(self, rows: LinearRows, theta: Array, free: Array) -> tuple[Array, Array]:
        """Return half the Hessian and half the gradient of the cost in the free terms, scaled."""
        r, of_priors = rows.residuals(theta), self.prior_residuals(theta, free)
        weights = np.r_[rows.weights(r), loss.slope(of_priors**2, convex=True)]
        pull = (self.priors.factors / self.priors.sigmas[:, None])[free]
        J = (np.vstack([rows.J, pull])[weights > 0] * self._scales)[:, free]
        weighted = J.T * weights[weights > 0]
        return weighted @ J, weighted @ np.r_[r, of_priors][weights > 0]

    def solved(self, rows: LinearRows, theta: Array, free: Array) -> tuple[Array, float]:
        """Return the minimum of the linear problem and its cost, by reweighted Newton steps."""
        cost = self.cost(rows, theta, free)
        for _ in range(_NEWTON_STEPS):
            hessian, gradient = self.normal_equations(rows, theta, free)
            step = np.zeros(len(theta))
            step[free] = -np.linalg.solve(hessian, gradient) * self._scales[free]
            for share in 0.3 ** np.arange(2 * _CUTS):  # one-sided rows come to bear on the way
                if (lower := self.cost(rows, theta + share * step, free)) < cost:
                    break
            else:
                break
            theta, gain, cost = theta + share * step, cost - lower, lower
            if gain < _SETTLED and share == 1:
                break
        return theta, cost

    def approached(
        self, theta: Array, free: Array, floors: Sequence[float] = FLOORS, as_listed: bool = False
    ) -> Array:
        """Return the terms after one pass with fixed sigmas for each of `floors`."""
        for floor in floors:
            theta = self.solved(self.rows_at(theta, floor, as_listed), theta, free)[0]
        return theta

    def settled(self, theta: Array, free: Array) -> Draft:
        """Return the nearest minimum, with sigma following the model."""
        rows = self.rows_at(theta)
        draft = Draft(rows, free, self.cost(rows, theta, free))
        for _ in range(_MOST_PASSES):
            target, hope = self.solved(draft.rows, draft.theta, free)
            if draft.cost - hope < _SETTLED:
                break
            for share in 0.4 ** np.arange(_CUTS):
                rows = self.rows_at(draft.theta + share * (target - draft.theta))
                if (cost := self.cost(rows, rows.theta, free)) < draft.cost:
                    break
            else:
                break
            gain, draft = draft.cost - cost, replace(draft, rows=rows, cost=cost)
            if gain < _SETTLED:
                break
        return draft
