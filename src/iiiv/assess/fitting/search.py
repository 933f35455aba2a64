"""Finds the best fit of a problem, whose chi2 may have several minima.

Each start goes through three steps:

    approach   descend on driving forces, which are nearly linear in the terms and pull from afar
    descend    minimise chi2 itself, from there
    settle     look at the stable diagram; guard the rows that it leaves metastable, hold down the
               fields that nothing shows, and descend again, until a look finds nothing new

The starts come in this order, and the last two only while the best diagram misses its points:

    1. the given values
    2. the fit of the data of single phases alone
    3. the given values, without the approach
    4. a few points at random around the best so far, with a fixed seed

Throughout, z is theta in units of the problem's scales, so that 1 is about 1 J/mol in each term.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.diagram.look import Look
from iiiv.assess.fitting.diagram.support import missed_boundaries
from iiiv.assess.fitting.least_squares import Objective, approach, descend
from iiiv.assess.fitting.minima import Minimum, Outcome, about_as_good, best_of
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.errors import IiivError, InputError
from iiiv.thermo.compiled import Array

Watch = Callable[[str, float], None]  # the stage of a search, and its lowest chi2 so far

_LOOKS = 5  # at the result of one start
_RANDOM_STARTS, _SEED = 4, 0
MOST_WORK = 100_000  # rows with internal freedom, times evaluations; no start is begun after it
_SCATTER = 4000.0  # J/mol; of a random start, in each parameter
_SAME_POINT = 1.0  # two approaches whose residuals differ by less than this, squared, are one
SAME_TERMS = 100.0  # J/mol; two minima whose terms all differ by less are one
_HOPELESS = 2.0  # times a sound score; guards and holds will not bring a minimum down so far
_FAR_ABOVE = 1.5  # times a sound score; a start that has no approach is given up there, if slow
_DEAREST_HOLD, _DEAREST_SHARE = 25.0, 0.25  # in chi2; at a higher cost the data overrule a hold


@dataclass(frozen=True)
class _Start:
    """A point z, the `residuals` to minimise from it, and the `passes` of its approach."""

    residuals: Residuals
    z: Array
    passes: int = 2


def _require_finite(residuals: Residuals, theta: Array) -> None:
    """Refuse a start at which the data cannot be evaluated."""
    remedy = "Start from other values, as with --start zero, or leave those data out"
    for block in residuals.blocks:
        try:
            is_finite = np.isfinite(block.distances(theta))
        except IiivError as error:
            cause = str(error).rstrip(".")
            raise InputError(f"The start cannot be evaluated. {cause}. {remedy}.") from None
        if not is_finite.all():
            dataset, row = residuals.rows_of(block)[int(is_finite.argmin())]
            raise InputError(
                f"The start cannot be evaluated: the model has no finite value for "
                f"{dataset.name}, row {dataset.place(row)}. {remedy}."
            )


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
        self._approached: list[Array] = []  # the residuals at the end of each approach
        self._costly_rows = sum(
            len(block.owner)
            for block in problem.residuals.blocks
            if any(phase.has_internal_freedom for phase in block.first.rows.phases)
        )
        self._work, self._is_cut_short = 0, False
        self._stage, self._lowest, self.best = "start 1", np.inf, start

    def run(self, *, is_near: bool = False) -> Outcome:
        """Return the best minimum of all starts, with its rivals.

        A start that `is_near` the best minimum is the only one, and needs no approach.
        """
        problem = self._problem
        with np.errstate(all="ignore"):
            _require_finite(problem.scoring, self._start * problem.scales)
            self._require_a_slope()
            self._objective(problem.scoring)(self._start)  # so that `best` has a chi2
            if is_near:
                best = self.settled(self._descended(problem.residuals, self._start))
                return self._outcome(best, best.look, [])
            if problem.likelihood == "espei":
                return self._run_on_espeis()
            found = self._minima()
            best = self._never_worse(best_of(found))
            return self._outcome(best, best.look, about_as_good(found, best))

    def _require_a_slope(self) -> None:
        """Refuse data that no free term moves."""
        problem = self._problem
        if problem.likelihood == "espei" or any(b.may_lie_idle for b in problem.residuals.blocks):
            return
        if not self._objective(problem.residuals).with_jacobian(self._start)[1].any():
            names = ", ".join(unknown.name for unknown in problem.unknowns[:5])
            raise InputError(
                f"There is nothing to fit: none of the data depend on the free terms ({names}). "
                "Free terms of the phases that the data are about."
            )

    # The starts

    def _minima(self) -> list[Minimum]:
        """Return the minimum of each start that leads to a new one."""
        found: list[Minimum] = []
        first_failure: IiivError | None = None
        try:
            found += self._from(_Start(self._problem.residuals, self._start), found)
        except IiivError as error:
            first_failure = error
        for number, start in enumerate(self._further_starts(found), 2):
            if found and self._work > MOST_WORK:
                self._is_cut_short = True
                break
            self._stage = f"start {number}"
            with suppress(IiivError, np.linalg.LinAlgError):  # a further start may well fail
                found += self._from(start, found)
        if not found and first_failure:
            raise first_failure
        return found

    def _further_starts(self, found: list[Minimum]) -> Iterator[_Start]:
        """Yield the starts after the first. The caller adds to `found` between them."""
        residuals, random = self._problem.residuals, np.random.default_rng(_SEED)
        if residuals.has_fixed_weights:  # chi2 is then a parabola, or nearly
            return
        single = [b for b in residuals.blocks if b.is_plain and not b.first.dataset.overall]
        if 0 < len(single) < len(residuals.blocks):
            objective = Objective(residuals.only(single), self._problem)
            z = descend(objective, self._start, self._start, self._budget, roughly=True)[0]
            yield _Start(residuals, z)

        # The solver's approach already heeds every rival phase, so all starts would end alike.
        if found and any(isinstance(block, StateBlock) for block in residuals.blocks):
            return
        best = best_of(found) if found else None
        if not best or not best.is_sound or any(missed_boundaries(best.look)):
            yield _Start(residuals, self._start, passes=0)
        for attempt in range(1, _RANDOM_STARTS + 1):
            if found and best_of(found).is_sound:
                return
            # Guards that any result needed keep the next from going the same wrong way.
            guards = sorted({guard for m in found for guard in m.restraints.guards}, key=str)
            restraints = residuals.restraints.model_copy(update={"guards": tuple(guards)})
            z = best_of(found).z if found else self._start
            z = z + random.normal(0, _SCATTER, len(z))
            yield _Start(self._problem.residuals_with(restraints), z, passes=attempt % 2)

    def _from(self, start: _Start, found: list[Minimum]) -> list[Minimum]:
        """Return the minimum of a start; or none, if it is no new one or far worse than `found`."""
        objective = self._objective(start.residuals)
        z = approach(objective, start.z, self._start, self._budget, start.passes)
        here = self._objective(self._problem.residuals)(z)
        if any(np.sum((here - other) ** 2) < _SAME_POINT for other in self._approached):
            return []
        self._approached.append(here)
        to_beat = min((m.score for m in found if m.is_sound), default=np.inf) + _DEAREST_HOLD
        if self._costly_rows and not start.passes:  # far from a minimum such rows are slowest
            z = descend(objective, z, self._start, self._budget, roughly=True)[0]
            if objective.chi2(z) > _FAR_ABOVE * to_beat or self._is_found(z, found):
                return []
        minimum = self._descended(start.residuals, z)
        if minimum.chi2 > _HOPELESS * to_beat or self._is_found(minimum.z, found):
            return []
        return [self.settled(minimum)]

    def _is_found(self, z: Array, found: list[Minimum]) -> bool:
        """Say whether z is a sound minimum that is already known, so that it needs no look."""
        return any(
            np.abs(z - minimum.z).max() < SAME_TERMS and minimum.is_sound for minimum in found
        )

    def _never_worse(self, best: Minimum) -> Minimum:
        """Return the best minimum; or, if the start itself was better, the one nearest to that."""
        if best.chi2 <= best.objective.chi2(self._start):
            return best
        unheld = self._problem.residuals_with(best.restraints.model_copy(update={"holds": ()}))
        direct = self._descended(unheld, self._start)
        if direct.chi2 > direct.objective.chi2(self._start):  # by the step in from a bound
            direct = Minimum(direct.objective, self._start)
        direct.name_the_unshown(self._file)
        return direct

    def _run_on_espeis(self) -> Outcome:
        """Minimise ESPEI's likelihood, which has many minima, from two starts.

        It is flat wherever a measured phase is unstable. Our residuals are not, so our own fit
        supplies a second start.
        """
        problem, starts = self._problem, [self._start]
        objective = self._objective(problem.espei_residuals)
        with suppress(IiivError):
            ours = [best_of(self._minima()).z] if problem.residuals.blocks else []
            starts += [z for z in ours if np.isfinite(objective(z)).all()]
        rough = [descend(objective, z, self._start, self._budget, roughly=True)[0] for z in starts]
        best = self._descended(problem.espei_residuals, min(rough, key=objective.chi2))
        return self._outcome(best, Look(problem.residuals, best.z * problem.scales), [])

    # The steps of one start

    def _descended(self, residuals: Residuals, z: Array) -> Minimum:
        objective = self._objective(residuals)
        return Minimum(objective, *descend(objective, z, self._start, self._budget))

    def settled(self, minimum: Minimum) -> Minimum:
        """Look at a minimum and descend again, until the look calls for nothing more."""
        uncontested = minimum  # the last one whose restraints the data cannot overrule
        for looks in range(1, _LOOKS + 1):
            now = minimum.restraints
            wanted = None if minimum.failure else minimum.look.tightened(self._file)
            if wanted is None:
                return minimum
            if looks == _LOOKS:
                break
            if (wanted.guards, wanted.gaps) != (now.guards, now.gaps):  # the data come first
                wanted = wanted.model_copy(update={"holds": now.holds})
            self._stage = f"{self._stage.partition(',')[0]}, look {looks}"
            try:
                minimum = self._descended(self._problem.residuals_with(wanted), minimum.z)
            except IiivError:
                break
            if not self._may_be_overruled(wanted):
                uncontested = minimum
            elif minimum.chi2 > uncontested.chi2 * (1 + _DEAREST_SHARE) + _DEAREST_HOLD:
                minimum = uncontested
                break
        minimum.name_the_unshown(self._file)
        return minimum

    def _may_be_overruled(self, restraints: Restraints) -> bool:
        """Say whether any restraint gives way to the data.

        Holds do. So do the guards of rows with stated errors, which may well have been measured
        without the rival phase.
        """
        stated = {b.phase_names for b in self._problem.residuals.blocks if not b.robust}
        return bool(restraints.holds) or any(g.phases in stated for g in restraints.guards)

    # The accounts

    def _objective(self, residuals: Residuals) -> Objective:
        objective = Objective(residuals, self._problem)
        objective.watch = self._note
        return objective

    def _note(self, theta: Array, chi2: float | None) -> None:
        """Count the work, and keep the best point. An approach has no chi2."""
        self._work += self._costly_rows
        if chi2 is not None and chi2 < self._lowest:
            self._lowest, self.best = chi2, theta
        if self._watch and self._lowest < np.inf:
            self._watch(self._stage, self._lowest)

    def _outcome(self, best: Minimum, look: Look, rivals: list[Minimum]) -> Outcome:
        """Describe the best minimum. The look at the file serves for a start that equals it."""
        start = self._start * self._problem.scales
        is_file = np.allclose(start, self._file.theta, 1e-12, 0)
        is_file = is_file and not look.residuals.restraints.gaps
        return Outcome(
            best.objective.optimum(best.z, best.failure),
            best.objective.residuals,
            best.objective.chi2(self._start),
            look,
            self._file if is_file else Look(look.residuals, start),
            self._file,
            best.unshown,
            rivals,
            self._is_cut_short,
        )
