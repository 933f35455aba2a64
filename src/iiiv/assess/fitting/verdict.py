"""What an assessor wants to know first about a fit: whether its diagram goes through the points."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from iiiv.assess.fitting import loss
from iiiv.assess.fitting.diagram.distances import NEAR
from iiiv.assess.fitting.diagram.look import Look
from iiiv.assess.fitting.diagram.ranges import missed_ranges, points_off_range
from iiiv.assess.fitting.diagram.support import missed_boundaries, unshown_reactions
from iiiv.assess.fitting.diagram.triangle import unshown_fields
from iiiv.assess.fitting.minima import Outcome
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals, held_down
from iiiv.equilibria.binary.results import Invariant
from iiiv.files import catalogue
from iiiv.thermo.compiled import Array

_MOVED = 25.0  # K; a reaction that lies further off in another optimum makes another diagram
_MISFIT, _GROSS_MISFIT = 1.5, 5.0  # of the root of chi2 over its degrees of freedom
_BY_CHANCE = 1e-3  # a chi2 that is less likely than this is a misfit
_BROKEN = 3.0  # standard deviations, of an observation of which phases were there


@dataclass(frozen=True)
class Outlier:
    """A row that the robust loss gave little weight.

    `row` counts the dataset's rows from 1, and `line` is its line in `file` if that is known.
    `deviation` is in standard deviations, and `weight` is 1 for a row that lies on the model.
    """

    dataset: str
    file: str
    row: int
    line: int | None
    T: float
    deviation: float
    weight: float


@dataclass(frozen=True)
class Distances:
    """How far the boundary points lie from the stable diagram, in units of 10 K and 0.01 in x.

    `median` is infinite if most of their boundaries are stable nowhere. `within_3` is a share.
    `estimated` counts the points whose distance is a first-order estimate.
    """

    points: int
    median: float
    within_3: float
    estimated: int


@dataclass(frozen=True)
class OtherOptimum:
    """A second minimum that fits about as well, and how its diagram differs."""

    chi2: float
    values: tuple[float, ...]
    differences: tuple[str, ...]


@dataclass(frozen=True)
class Verdict:
    """Whether the fitted diagram goes through the points.

    It has three grades: it agrees; it agrees, but has something `unsupported`; or it
    `contradicts_data`. `before` is at the start of the fit. The reactions that `appeared`, `went`
    and `moved` are counted against the model in the file. `overruled` are the priors that the data
    refute. `misfits` say where the data lie beyond their errors, but not so far as to contradict.
    """

    contradicts_data: bool
    contradictions: tuple[str, ...]
    before: Distances | None
    after: Distances | None
    appeared: tuple[str, ...]
    went: tuple[str, ...]
    held_down: tuple[str, ...]
    unsupported: tuple[str, ...]  # what is stable although nothing shows it, and was not held
    other_optima: tuple[OtherOptimum, ...]
    moved: tuple[str, ...] = ()
    overruled: tuple[str, ...] = ()
    misfits: tuple[str, ...] = ()
    estimates: tuple[str, ...] = ()  # what the data of a new assessment do not determine


def outliers_of(residuals: Residuals, theta: Array) -> list[Outlier]:
    """Return the rows of little weight, the furthest first."""
    found = []
    for block in (block for block in residuals.blocks if block.robust):
        r = block.weighted(theta[None])[0]
        rows, weights = residuals.rows_of(block), loss.weight(r)
        for i in np.flatnonzero(weights < loss.LITTLE_WEIGHT):
            dataset, row = rows[i]
            where = dataset.table_file or dataset.file, dataset.place(row)
            line = dataset.row_lines[row] if dataset.row_lines else None
            numbers = block.T[i], np.linalg.norm(r[i]), weights[i]
            found.append(
                Outlier(dataset.name.partition("#")[0], *where, line, *map(float, numbers))
            )
    return sorted(found, key=lambda outlier: -outlier.deviation)


def _beyond_their_errors(outcome: Outcome) -> Iterator[tuple[str, bool]]:
    """Yield a sentence if chi2 is far above its degrees of freedom, and whether grossly so."""
    optimum = outcome.optimum
    freedom = max(optimum.observations - int(optimum.determined.sum()), 1)
    scatter = float(np.sqrt(optimum.chi2 / freedom))
    if scatter > _MISFIT and chdtrc(freedom, optimum.chi2) < _BY_CHANCE:
        sentence = f"The data lie {scatter:.3g} times as far from the model as their errors allow."
        yield sentence, scatter > _GROSS_MISFIT


def _distances(look: Look) -> Distances | None:
    if not (points := [*look.points, *points_off_range(look.residuals)]):
        return None
    distance = np.array([point.distance for point in points])
    share = float(np.mean(distance <= NEAR))
    return Distances(
        len(points), float(np.median(distance)), share, sum(p.estimated for p in points)
    )


def _reactions(look: Look, pairs: Iterable[tuple[str, ...]]) -> list[tuple[str, Invariant]]:
    """Return each invariant with a name that does not depend on where exactly it lies."""
    found = []
    for pair in pairs:
        where = f"{'-'.join(pair).title()}: " if pair != look.residuals.system.elements else ""
        found += [(where + point.reaction, point) for point in look.survey(pair).diagram.invariants]
    return found


def _only_in(
    these: list[tuple[str, Invariant]], those: list[tuple[str, Invariant]]
) -> Iterator[str]:
    """Yield the reactions that the other list lacks. Of two alike, that is the further one."""
    surplus = Counter(name for name, _ in these) - Counter(name for name, _ in those)
    for name, count in surplus.items():
        others = [point.T for other, point in those if other == name]
        alike = [point for other, point in these if other == name]
        alike.sort(key=lambda point: -min((abs(point.T - T) for T in others), default=0))
        yield from (f"{name} ({point.type}, {point.T:.0f} K)" for point in alike[:count])


def _differences(
    best: list[tuple[str, Invariant]], other: list[tuple[str, Invariant]]
) -> list[str]:
    said = [f"has {text}" for text in _only_in(other, best)]
    said += [f"lacks {text}" for text in _only_in(best, other)]
    for name, point in other:
        shifts = [abs(point.T - known.T) for known_name, known in best if known_name == name]
        if not said and shifts and min(shifts) > _MOVED:
            said.append(f"has {name} at {point.T:.0f} K")
    return said


def _broken_observations(look: Look) -> Iterator[str]:
    for block in (block for block in look.residuals.blocks if block.first.dataset.observed):
        dataset = block.first.dataset
        broken = int((block.distances(look.theta) > _BROKEN).sum())
        if dataset.observed not in ("stable", "decomposed") and 2 * broken > len(block.owner):
            what = f"{dataset.phases[0]} {dataset.observed}"
            yield f"{dataset.name} says {what}, but in {broken} of its rows the model does not."


def _moved(
    before: list[tuple[str, Invariant]], after: list[tuple[str, Invariant]]
) -> Iterator[str]:
    for name, point in after:
        was = [old.T for old_name, old in before if old_name == name]
        if was and abs((T := min(was, key=lambda T: abs(T - point.T))) - point.T) > _MOVED:
            yield f"{name} from {T:.0f} to {point.T:.0f} K"


def _overruled(problem: FitProblem, theta: Array) -> Iterator[str]:
    """Yield the priors and the holds of a recipe that the fit leaves far behind."""
    for about, off in zip(problem.priors.about, np.abs(problem.priors(theta)), strict=True):
        if off > _BROKEN:
            yield f"{about} lies {off:.1f} σ from its prior"
    holds = problem.recipe.holds
    for hold, missed in zip(holds, held_down(problem.system, holds, theta[None])[0], strict=True):
        if missed < -_BROKEN:
            yield f"the data call for {hold.what}"


def _unshown_in_the_triangle(look: Look, file: Look | None) -> list[str]:
    """Return the fields of a ternary that neither the data nor the model in the `file` show."""
    if file and np.array_equal(look.theta, file.theta):
        return []
    found = [field.what for field in unshown_fields(look.residuals, look.theta)]
    known = {f.what for f in unshown_fields(look.residuals, file.theta)} if found and file else ()
    return [what for what in found if what not in known]


def verdict_of(outcome: Outcome, problem: FitProblem) -> Verdict:
    """Return the verdict on what a search found."""
    look = outcome.look
    pairs = look.fitted_edges
    before, after = _reactions(outcome.look_at_file, pairs), _reactions(look, pairs)
    others: dict[tuple[str, ...], OtherOptimum] = {}
    for rival in outcome.rivals:
        if differences := tuple(_differences(after, _reactions(rival.look, pairs))):
            values = tuple(rival.look.theta.tolist())
            others.setdefault(
                tuple(re.sub(r"\d+ K", "", d) for d in differences),
                OtherOptimum(rival.chi2, values, differences),
            )
    findings = [
        *missed_boundaries(look),
        *missed_ranges(look.residuals),
        *_beyond_their_errors(outcome),
    ]
    gross = (sentence for sentence, is_gross in findings if is_gross)
    contradictions = (*gross, *_broken_observations(look))
    # A published model vouches for its own reactions. One that iiiv made from data does not.
    is_ours = catalogue.NEW_REFERENCE in problem.source.text
    unsupported = (
        *outcome.unshown,
        *unshown_reactions(look, None if is_ours else outcome.look_at_file),
        *_unshown_in_the_triangle(look, None if is_ours else outcome.look_at_file),
    )
    held = dict.fromkeys(hold.what for hold in look.residuals.restraints.holds)
    return Verdict(
        bool(contradictions),
        contradictions,
        _distances(outcome.look_at_start),
        _distances(look),
        tuple(_only_in(after, before)),
        tuple(_only_in(before, after)),
        tuple(held),
        unsupported,
        tuple(others.values()),
        tuple(_moved(before, after)),
        tuple(dict.fromkeys(_overruled(problem, look.theta))),
        tuple(sentence for sentence, is_gross in findings if not is_gross),
    )
