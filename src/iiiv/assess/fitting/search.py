"""Finds the best fit: several starts, each followed by looks at its diagram.

1. Descend from the start. Then do so in stages: the data of single phases first, then all.
2. Look at each result. Guard the rows that it leaves metastable, hold down what nothing shows,
   and descend again.
3. If a boundary misses its points, descend once more without first freezing the weights. While
   the best diagram is still grossly wrong, try a few starts at random, with a fixed seed.
4. If the best is worse than the start, descend straight from the start instead.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iiiv.assess.fitting.diagram.look import Look
from iiiv.assess.fitting.diagram.support import missed_boundaries
from iiiv.assess.fitting.least_squares import Objective, Optimum, approach, descend
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.errors import IiivError, InputError
from iiiv.thermo.compiled import Array

Watch = Callable[[str, float], None]  # the stage of a search, and its lowest chi2 so far

_LOOKS = 5  # at the result of one start
_RANDOM_STARTS, _SEED = 4, 0
_MOST_WORK = 100_000  # rows with internal freedom, times evaluations; no start is begun after it
_SCATTER = 4000.0  # J/mol; of a random start, in each parameter
_SAME_POINT = 1.0  # two approaches whose residuals differ by less than this, squared, are one
_FAR_POINT, _UNSHOWN = 4.0, 25.0  # what each of these adds to chi2 when results are compared
_CLEARLY_BETTER = 1.0  # in that score; of two results as good, the earlier one is kept
_AS_GOOD, _AS_GOOD_SHARE = 6.0, 0.03  # in that score: absolute and relative
_HOPELESS = 2.0  # times a sound score; guards and holds will not bring a minimum down so far
_DEAREST_HOLD, _DEAREST_SHARE = 25.0, 0.25  # in chi2; at a higher cost the data overrule a hold


@dataclass(eq=False)
class Candidate:
    """A minimum. z is theta in units of the scales, and `message` says why it is none, if so."""

    objective: Objective
    z: Array
    message: str = ""
    unshown: tuple[str, ...] = ()  # what is stable in it although nothing shows it

    @cached_property
    def look(self) -> Look:
        """The stable diagrams at this minimum, and the distances of the data from them."""
        return Look(self.objective.residuals, self.z * self.objective.scales)

    @cached_property
    def chi2(self) -> float:
        """The value of chi2 at this minimum."""
        return self.objective.chi2(self.z)

    @cached_property
    def score(self) -> float:
        """The measure by which minima are compared: chi2, with a charge for each fault of the
        diagram.
        """
        far = sum(point.is_far for point in self.look.points)
        return self.chi2 + _FAR_POINT * far + _UNSHOWN * len(self.unshown)

    @property
    def is_sound(self) -> bool:
        """Whether it converged to a diagram that calls for no further start."""
        return self.look.fits_its_points and not (self.message or self.unshown)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a search found.

    `residuals` are those that were minimised. `look` has ours, even if those were ESPEI's. `rivals`
    are the other minima that fit about as well.
    """

    optimum: Optimum
    residuals: Residuals
    chi2_start: float
    look: Look
    look_at_start: Look
    look_at_file: Look
    unshown: tuple[str, ...]
    rivals: list[Candidate]
    is_cut_short: bool = False  # whether further starts were left out for their cost


class FitSearch:
    """The search of one problem, from the values `start` of its parameters.

    `budget` is the number of evaluations for one descent. After each, `watch` is told the stage and
    the lowest chi2 so far, which was found at the parameters `best`.
    """

    def __init__(
        self, problem: FitProblem, start: Array, budget: int = 200, watch: Watch | None = None
    ) -> None:
        self._problem, self._budget, self._watch = problem, budget, watch
        self._start = start / problem.scales
        self._file = Look(problem.residuals, np.array([u.original for u in problem.unknowns]))
        self._approached: list[Array] = []
        # A row whose phases have internal freedom needs a search of its own at every evaluation.
        self._costly_rows = sum(
            len(block.owner)
            for block in problem.residuals.blocks
            if any(phase.has_internal_freedom for phase in block.first.rows.phases)
        )
        self._work, self._is_cut_short = 0, False
        self._stage, self._lowest, self.best = "start 1", np.inf, start

    def _note(self, theta: Array, chi2: float | None) -> None:
        """Count the work, and keep the best point. With fixed sigmas there is no chi2."""
        self._work += self._costly_rows
        if chi2 is not None and chi2 < self._lowest:
            self._lowest, self.best = chi2, theta
        if self._watch and self._lowest < np.inf:
            self._watch(self._stage, self._lowest)

    def _objective(self, residuals: Residuals) -> Objective:
        objective = Objective(residuals, self._problem)
        objective.watch = self._note
        return objective

    def _descended(self, residuals: Residuals, z: Array) -> Candidate:
        objective = self._objective(residuals)
        return Candidate(objective, *descend(objective, z, self._start, self._budget))

    def _require_a_start(self, residuals: Residuals) -> None:
        """Refuse a start at which the data cannot be evaluated, and data that move nothing."""
        theta = self._start * self._problem.scales
        remedy = "Start from other values, as with --start zero, or leave those data out"
        for block in residuals.blocks:
            try:
                finite = np.isfinite(block.weighted(theta[None])[0]).all(axis=1)
            except IiivError as error:
                cause = str(error).rstrip(".")
                raise InputError(f"The start cannot be evaluated. {cause}. {remedy}.") from None
            if not finite.all():
                dataset, row = residuals.rows_of(block)[int(finite.argmin())]
                raise InputError(
                    f"The start cannot be evaluated: the model has no finite value for "
                    f"{dataset.name}, row {dataset.place(row)}. {remedy}."
                )
        may_bear = any(
            b.first.residual.one_sided or b.first.dataset.overall for b in residuals.blocks
        )
        may_bear |= residuals is not self._problem.residuals
        if not (may_bear or self._objective(residuals).with_jacobian(self._start)[1].any()):
            names = ", ".join(unknown.name for unknown in self._problem.unknowns[:5])
            raise InputError(
                f"There is nothing to fit: none of the data depend on the free terms ({names}). "
                "Free terms of the phases that the data are about."
            )

    def _may_be_overruled(self, restraints: Restraints) -> bool:
        """Say whether any restraint gives way to the data.

        Holds do. So do the guards of rows with stated errors, which may well have been measured
        without the rival phase.
        """
        stated = {b.phase_names for b in self._problem.residuals.blocks if not b.robust}
        return bool(restraints.holds) or any(g.phases in stated for g in restraints.guards)

    def settled(self, candidate: Candidate) -> Candidate:
        """Look at a minimum and descend again, until the look calls for nothing more."""
        unheld = candidate
        for looks in range(1, _LOOKS + 1):
            now = candidate.objective.residuals.restraints
            wanted = None if candidate.message else candidate.look.tightened(self._file)
            if wanted is None:
                return candidate
            if looks == _LOOKS:
                break
            if (wanted.guards, wanted.gaps) != (now.guards, now.gaps):  # the data come first
                wanted = wanted.model_copy(update={"holds": now.holds})
            self._stage = f"{self._stage.partition(',')[0]}, look {looks}"
            try:
                candidate = self._descended(self._problem.residuals_with(wanted), candidate.z)
            except IiivError:
                break
            if not self._may_be_overruled(wanted):
                unheld = candidate
            elif candidate.chi2 > unheld.chi2 * (1 + _DEAREST_SHARE) + _DEAREST_HOLD:
                candidate = unheld
                break
        held = candidate.look.wanted_holds(self._file)
        candidate.unshown = tuple(dict.fromkeys(hold.what for hold in held))
        return candidate

    def _from(
        self, residuals: Residuals, z: Array, *, passes: int = 2, to_beat: float = np.inf
    ) -> Candidate | None:
        """Approach and descend from z.

        It gives None if an earlier start came the same way, or if it ends far above `to_beat`,
        which is the score of a sound result.
        """
        objective = self._objective(residuals)
        z = approach(objective, z, self._start, self._budget, passes)
        here = self._objective(self._problem.residuals)(z)
        if any(np.sum((here - other) ** 2) < _SAME_POINT for other in self._approached):
            return None
        self._approached.append(here)
        candidate = self._descended(residuals, z)
        is_hopeless = candidate.chi2 > _HOPELESS * (to_beat + _DEAREST_HOLD)
        return None if is_hopeless else self.settled(candidate)

    def _staged(self) -> Array | None:
        """Fit the data of single phases alone, which are nearly linear in the parameters."""
        residuals = self._problem.residuals
        single = [b for b in residuals.blocks if b.is_plain and not b.first.dataset.overall]
        if not single or len(single) == len(residuals.blocks):
            return None
        objective = Objective(residuals.only(single), self._problem)
        return descend(objective, self._start, self._start, self._budget, roughly=True)[0]

    def _further_starts(self, found: list[Candidate]) -> Iterator[tuple[Residuals, Array, int]]:
        """Yield residuals, a point, and the passes with frozen spreads that follow it."""
        problem, random = self._problem, np.random.default_rng(_SEED)
        if problem.residuals.has_fixed_weights:
            return
        if (staged := self._staged()) is not None:
            yield problem.residuals, staged, 2
        best = _best(found) if found else None
        if not best or not best.is_sound or any(missed_boundaries(best.look, best.look.points)):
            yield problem.residuals, self._start, 0
        for attempt in range(1, _RANDOM_STARTS + 1):
            if found and _best(found).is_sound:
                return
            # Guards that any result needed keep the next from going the same wrong way.
            guards = {g for c in found for g in c.objective.residuals.restraints.guards}
            stated, every = problem.residuals.restraints, tuple(sorted(guards, key=str))
            residuals = problem.residuals_with(stated.model_copy(update={"guards": every}))
            centre = _best(found).z if found else self._start
            yield residuals, centre + random.normal(0, _SCATTER, len(centre)), attempt % 2

    def _candidates(self) -> list[Candidate]:
        found: list[Candidate] = []
        failure: IiivError | None = None
        try:
            found += filter(None, [self._from(self._problem.residuals, self._start)])
        except IiivError as error:
            failure = error
        for number, (residuals, z, passes) in enumerate(self._further_starts(found), 2):
            if found and self._work > _MOST_WORK:
                self._is_cut_short = True
                break
            self._stage = f"start {number}"
            to_beat = min((c.score for c in found if c.is_sound), default=np.inf)
            with suppress(IiivError, np.linalg.LinAlgError):  # another start may well fail
                found += filter(None, [self._from(residuals, z, passes=passes, to_beat=to_beat)])
        if not found and failure:
            raise failure
        return found

    def _never_worse(self, best: Candidate) -> Candidate:
        if best.chi2 <= best.objective.chi2(self._start):
            return best
        now = best.objective.residuals.restraints
        residuals = self._problem.residuals_with(now.model_copy(update={"holds": ()}))
        direct = self._descended(residuals, self._start)
        if direct.chi2 > direct.objective.chi2(self._start):  # by the step in from a bound
            direct = Candidate(direct.objective, self._start)
        direct.unshown = tuple(dict.fromkeys(h.what for h in direct.look.wanted_holds(self._file)))
        return direct

    def run(self, *, is_near: bool = False) -> Outcome:
        """Return the best minimum of all starts, with its rivals.

        A start that `is_near` the best minimum is the only one.
        """
        problem = self._problem
        with np.errstate(all="ignore"):
            self._require_a_start(problem.scoring)
            self._objective(problem.scoring)(self._start)
            if is_near:
                best = self.settled(self._descended(problem.residuals, self._start))
                return self._outcome(best, best.look, [])
            if problem.likelihood == "espei":
                return self._run_on_espeis()
            found = self._candidates()
            best = self._never_worse(_best(found))
            limit = best.score * (1 + _AS_GOOD_SHARE) + _AS_GOOD if len(found) > 1 else 0
            rivals = [c for c in found if c is not best and not c.message and c.score < limit]
            return self._outcome(best, best.look, rivals)

    def _run_on_espeis(self) -> Outcome:
        """Minimise ESPEI's likelihood, which has many minima, from two starts.

        It is flat wherever a measured phase is unstable. Our residuals are not, so our own fit
        supplies a second start.
        """
        problem, starts = self._problem, [self._start]
        objective = self._objective(problem.espei_residuals)
        with suppress(IiivError):
            if (
                problem.residuals.blocks
                and np.isfinite(objective(z := _best(self._candidates()).z)).all()
            ):
                starts.append(z)
        rough = [descend(objective, z, self._start, self._budget, roughly=True)[0] for z in starts]
        best = self._descended(problem.espei_residuals, min(rough, key=objective.chi2))
        return self._outcome(best, Look(problem.residuals, best.z * problem.scales), [])

    def _outcome(self, best: Candidate, look: Look, rivals: list[Candidate]) -> Outcome:
        """Describe the best minimum.

        The look at the file also serves for a start that equals it.
        """
        start = self._start * self._problem.scales
        is_file = (
            np.allclose(start, self._file.theta, 1e-12, 0) and not look.residuals.restraints.gaps
        )
        return Outcome(
            best.objective.optimum(best.z, best.message),
            best.objective.residuals,
            best.objective.chi2(self._start),
            look,
            self._file if is_file else Look(look.residuals, start),
            self._file,
            best.unshown,
            rivals,
            self._is_cut_short,
        )


def _best(candidates: list[Candidate]) -> Candidate:
    """Return the one with the lowest score, of those that converged if any did."""
    converged = [candidate for candidate in candidates if not candidate.message] or candidates
    best = converged[0]
    for candidate in converged[1:]:
        if candidate.score < best.score - _CLEARLY_BETTER:
            best = candidate
    return best
