"""Chooses the terms of a model: the usual ones at once, and then fewer or more by their evidence.

1. Fit the usual terms under their priors, from several starts.
2. Let a pure solid dissolve the other element, where rows are still far off and that helps.
3. Remove or add one term at a time, while that lowers the criterion

       misfit + ln det(posterior precision) - ln det(prior precision)

   which is -2 ln of the evidence for a linear model. The determinants charge a term for the share
   of its prior that the data rule out, so a term that the data say nothing about costs nothing.
   The misfit is the cost up to the number n of rows, and n + n ln(cost / n) above it, so that
   data which scatter more than their errors say do not earn more terms for that.

All of this runs on the linear form of one model. A step only changes which terms are free.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.new.candidates import Candidate
from iiiv.assess.new.linear.sketch import FLOORS, MARGIN, Draft, LinearRows, Sketch
from iiiv.assess.new.model import NewModel
from iiiv.assess.new.priors import expectations
from iiiv.quantities import Number
from iiiv.thermo.compiled import Array

_FAR_OFF = 4.0  # standard deviations
_MOST_STARTS, _SEED = 24, 0
_SCATTER = 0.3  # of a prior's sigma; how far a random start lies from the best draft
_PRICE = 2.0  # in the criterion; what a term must gain beyond its evidence to be added
_PRICE_OF_A_SOLUTION = 10.0
_DETERMINED = 0.5  # the data determine a term if they leave less than this share of its sigma
_MOST_STEPS, _MOST_FAILURES = 60, 5


@dataclass(frozen=True)
class Step:
    """One term that was added, removed or rejected.

    `gain` is the fall in the criterion that the term brings, or that its removal does. For a term
    that was not fitted, `chi2` is None and the gain is an estimate.
    """

    action: str
    term: str
    chi2: Number[float | None]
    gain: Number[float | None]
    remark: str = ""


def _far_off(draft: Draft) -> bool:
    return bool((np.abs(draft.rows.residuals(draft.theta)) > _FAR_OFF).any())


class Selection:
    """The search. After `run`, `steps` led to the result and `rejected` are the terms left over.

    `watch` is told the stage, and the best draft so far.
    """

    def __init__(
        self,
        model: NewModel,
        candidates: Sequence[Candidate],
        sketch: Sketch,
        watch: Callable[[str, Draft], None],
    ) -> None:
        self._model, self._candidates, self._sketch, self._watch = model, candidates, sketch, watch
        self._unfitted = np.array([candidate.unfitted for candidate in candidates])
        place = {candidate.term: k for k, candidate in enumerate(candidates)}
        self._needs = [place[c.needs] if c.needs else None for c in candidates]
        self.steps: list[Step] = []
        self.rejected: list[Step] = []

    def _at_their_priors(self, theta: Array, which: Array) -> Array:
        """Return theta with some terms at the means of their priors, given the others."""
        priors, theta = self._sketch.priors, np.where(which, 0, theta)
        rest = (priors.means - priors.factors @ theta)[which]
        theta[which] = np.linalg.solve(priors.factors[which][:, which], rest)
        return theta

    def _from_the_priors(self, free: Array) -> Draft:
        """Fit from the priors, with the phases of each reaction as listed and in any order."""
        sketch, theta = self._sketch, self._at_their_priors(self._unfitted, free)
        # The widths of the priors follow the melt, which the first passes find.
        for _ in range(2):
            sketch.expand_around(theta)
            theta = sketch.approached(theta, free, FLOORS[:3], as_listed=True)
            sketch.priors = expectations(self._model, self._candidates, theta)
        sketch.expand_around(theta)
        theta = self._at_their_priors(theta, free & ~self._is_of_the_melt)
        drafts = []
        for as_listed in (True, False)[: 1 + ("reaction" in sketch.planes.kind)]:
            drafts.append(sketch.settled(sketch.approached(theta, free, FLOORS, as_listed), free))
        return min(drafts, key=lambda draft: draft.cost)

    @property
    def _is_of_the_melt(self) -> Array:
        return np.array([candidate.is_of_the_melt for candidate in self._candidates])

    def _restarted(self, best: Draft, count: int) -> Draft:
        """Try random starts around the best draft, while rows lie far off or are unassigned."""
        sketch, free, random = self._sketch, best.free, np.random.default_rng(_SEED)
        is_blind = np.isin(sketch.planes.kind, ("LIQUIDUS", "ARREST")).any()
        for attempt in range(count):
            if not (_far_off(best) or (is_blind and attempt < count / 2)):
                break
            self._watch(f"start {attempt + 3}", best)
            shifts = _SCATTER * sketch.priors.sigmas * random.normal(size=len(free))
            theta, moved = best.theta.copy(), free & ~self._is_of_the_melt
            theta[moved] += np.linalg.solve(sketch.priors.factors[moved][:, moved], shifts[moved])
            floors, as_listed = FLOORS[attempt % 3 :], attempt % 2 == 0
            draft = sketch.settled(sketch.approached(theta, free, floors, as_listed), free)
            best = min(best, draft, key=lambda draft: draft.cost)
        return best

    def _precision(self, rows: LinearRows, free: Array) -> Array:
        """Return the posterior precision of the free terms, where each prior is a unit normal."""
        priors = self._sketch.priors
        to_terms = np.linalg.inv((priors.factors / priors.sigmas[:, None])[free][:, free])
        weights = rows.weights(rows.r) * ~rows.one_sided
        J = (rows.J[:, free] * np.sqrt(weights)[:, None]) @ to_terms
        return np.asarray(np.eye(len(to_terms)) + J.T @ J)

    def _criterion(self, rows: LinearRows, cost: float, free: Array) -> float:
        count = max(int((~rows.one_sided).sum()), 1)
        misfit = cost if cost <= count else count * (1 + math.log(cost / count))
        return misfit + float(np.linalg.slogdet(self._precision(rows, free))[1])

    def _value_of(self, draft: Draft) -> float:
        return self._criterion(draft.rows, draft.cost, draft.free)

    def _is_determined(self, rows: LinearRows, free: Array, k: int) -> bool:
        """Say whether the data narrow the prior of a free term clearly."""
        place = int(free[:k].sum())
        return bool(np.linalg.inv(self._precision(rows, free))[place, place] < _DETERMINED**2)

    def _toggled(self, draft: Draft, k: int) -> tuple[Array, Array, float]:
        """Free or fix one term in the linear problem. Returns theta, what is free, and the gain."""
        free, theta = draft.free.copy(), draft.theta.copy()
        free[k], theta[k] = not free[k], self._unfitted[k]
        theta, cost = self._sketch.solved(draft.rows, theta, free)
        return theta, free, self._value_of(draft) - self._criterion(draft.rows, cost, free)

    def _may_change(self, draft: Draft) -> Iterator[int]:
        """Yield the terms that may be removed or added next."""
        needed = {self._needs[k] for k in np.flatnonzero(draft.free)}
        for k, (candidate, needs) in enumerate(zip(self._candidates, self._needs, strict=True)):
            if candidate.standing == "kept" or candidate.dissolves:
                continue
            if not draft.free[k]:
                yield from [k] if needs is None or draft.free[needs] else []
            elif k not in needed and self._is_determined(draft.rows, draft.free, k):
                yield k

    def _record(self, action: str, k: int, draft: Draft, gain: float, remark: str = "") -> None:
        self.steps.append(Step(action, str(self._candidates[k].term), draft.cost, gain, remark))
        self._watch(f"{action} {self._candidates[k].term}", draft)

    def _with_solubility(self, best: Draft) -> Draft:
        """Let each pure solid dissolve the other element, if rows lie far off and that gains."""
        sketch = self._sketch
        for k in (k for k, candidate in enumerate(self._candidates) if candidate.dissolves):
            if best.free[k] or not _far_off(best):
                continue
            new = np.isin(np.arange(len(best.free)), (k, k + 1))  # its term in T follows it
            theta, free = self._at_their_priors(best.theta, new), best.free | new
            draft = sketch.settled(sketch.approached(theta, free, FLOORS[2:]), free)
            if (gain := self._value_of(best) - self._value_of(draft)) > _PRICE_OF_A_SOLUTION:
                best = draft
                self._record("add", k, best, gain, "the solid dissolves the other element")
                self._record("add", k + 1, best, gain, "with the term before it")
        return best

    def _pruned(self, best: Draft) -> Draft:
        """Remove or add the term that promises most, for as long as a fit bears that out."""
        tried: set[bytes] = {best.free.tobytes()}
        failures = 0
        while len(tried) < _MOST_STEPS and failures < _MOST_FAILURES:
            changes = {k: self._toggled(best, k) for k in self._may_change(best)}
            prices = {k: 0 if best.free[k] else _PRICE for k in changes}
            hopes = {
                k: gain - prices[k]
                for k, (_, free, gain) in changes.items()
                if free.tobytes() not in tried
            }
            if not hopes or hopes[k := max(hopes, key=hopes.__getitem__)] <= 0:
                break
            theta, free, _ = changes[k]
            tried.add(free.tobytes())
            draft = self._sketch.settled(theta, free)
            if (gain := self._value_of(best) - self._value_of(draft)) > prices[k]:
                best = draft
                self._record("add" if free[k] else "remove", k, best, gain)
            else:
                failures += 1
        return best

    def _overruling(self, best: Draft) -> Draft:
        """Give up what was taken for granted and still does not hold, and fit again."""
        sketch, heights = self._sketch, best.rows.heights
        is_granted = np.isin(sketch.planes.kind[heights.claim], ("cooling", "heating"))
        broken = is_granted & (best.rows.r[: len(is_granted)] < -MARGIN)
        sketch.overruled[heights.claim[broken]] = True
        sketch.expand_around(best.theta)
        return sketch.settled(best.theta, best.free)

    def run(self) -> Draft:
        """Return the best draft."""
        sketch, usual = self._sketch, np.array([c.standing != "spare" for c in self._candidates])
        sketch.all_robust = True  # a row that no start can reach must not choose among them
        best = self._from_the_priors(usual)
        self._watch("the usual terms", best)
        sketch.expand_around(best.theta)
        best = self._restarted(sketch.settled(best.theta, usual), _MOST_STARTS // 2)
        for k in np.flatnonzero(usual).tolist():
            self._record("add", k, best, -self._toggled(best, k)[2], "a usual term")
        best = self._pruned(best)
        if (dissolving := self._with_solubility(best)) is not best:
            best = self._pruned(dissolving)
        if _far_off(best):
            best = self._pruned(self._restarted(best, _MOST_STARTS // 2))
        best = self._overruling(best)
        for k in (k for k in self._may_change(best) if not best.free[k]):
            _, free, gain = self._toggled(best, k)
            is_determined = self._is_determined(best.rows, free, k)
            remark = "estimated, without a fit" if is_determined else "the data do not determine it"
            term = str(self._candidates[k].term)
            self.rejected.append(
                Step("reject", term, None, gain if is_determined else None, remark)
            )
        return best
