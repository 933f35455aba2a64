"""Which boundaries of a diagram miss their points, and which of its reactions no data show."""

from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np
from scipy.special import chdtrc

from iiiv.assess.fitting import loss
from iiiv.assess.fitting.diagram.distances import BoundaryPoint, by_boundary
from iiiv.assess.fitting.diagram.look import Look
from iiiv.assess.fitting.diagram.survey import StableStates
from iiiv.assess.fitting.equations import named_rows
from iiiv.assess.fitting.residuals import RowKey, row_key
from iiiv.equilibria.binary.results import Invariant

_TOO_MANY = 0.25  # of a boundary's points; with so many at fault it does not agree
_FEW, _FEW_OF_ALL = 3, 0.1  # points at fault: of one boundary of a ternary, and as a share of all
_BY_CHANCE = 1e-4
_SAME_T = 1e-6  # K; of a reaction and of the place on the diagram that is nearest to a point
_FAR_FROM_DATA = 0.3  # in x; a point further away says nothing about that end of its boundary
_MOST_DATASETS = 4  # that one sentence names
_FAR_BELOW = 150.0  # K
_AT_AN_ELEMENT = 0.02  # in x
_MUCH_DISSOLVED = 0.05  # in x


def _rows_of_little_weight(look: Look) -> dict[RowKey, bool]:
    """Return the boundary rows that are so far off, each with whether the fit gave way to it."""
    found: dict[RowKey, bool] = {}
    for block in (b for b in look.residuals.blocks if b.first.dataset.about.is_on_the_diagram):
        r, rows = block.weighted(look.theta[None])[0], look.residuals.rows_of(block)
        # A row of many readings is often several sigma off in all, by chance alone.
        chance = chdtrc(block.freedom(look.theta).clip(1), (r**2).sum(axis=1))
        is_far = (loss.weight(r) < loss.LITTLE_WEIGHT) & (chance < _BY_CHANCE)
        found |= {row_key(*rows[i]): block.robust for i in np.flatnonzero(is_far)}
    return found


def _named(points: Iterable[BoundaryPoint]) -> str:
    """Return text such as "liquidus, rows 2, 5; arrests, row 1"."""
    rows: dict[str, set[int]] = {}
    for point in points:
        name = point.dataset.name
        name = name.partition("#")[0] if point.dataset.is_espei else name
        rows.setdefault(name, set()).add(point.dataset.place(point.row))
    named = [f"{name}, {named_rows(sorted(numbers))}" for name, numbers in rows.items()]
    return "; ".join(named[:_MOST_DATASETS]) + ("; ..." if named[_MOST_DATASETS:] else "")


def missed_boundaries(look: Look) -> Iterator[tuple[str, bool]]:
    """Yield a sentence for each boundary of which a quarter is far off or given little weight.

    With it comes whether that contradicts the data. A ternary has dozens of boundaries with a point
    or two each, so there a few such points among many good ones do not.
    """
    weak = _rows_of_little_weight(look)

    def is_at_fault(point: BoundaryPoint) -> bool:
        # Under plain squares, tiny errors alone do not put a point off a diagram that runs by it.
        is_robust = weak.get(row_key(point.dataset, point.row))
        return point.is_far or (is_robust is not None and (is_robust or point.distance > 1))

    are_few = sum(map(is_at_fault, look.points)) < _FEW_OF_ALL * len(look.points)
    for name, points in by_boundary(look.points).items():
        faulty = list(filter(is_at_fault, points))
        is_ternary = all(len(point.dataset.components) > 2 for point in points)
        contradicts = not (is_ternary and are_few and len(faulty) <= _FEW)
        if all(np.isinf(point.distance) for point in points):
            shown = f"although {len(points)} of the points show{'s' * (len(points) == 1)} it"
            yield f"{name} is stable nowhere, {shown} ({_named(faulty)}).", contradicts
        elif len(faulty) >= _TOO_MANY * len(points):
            share = f"{len(faulty)} of its {len(points)} points"
            share = "its one point" if len(points) == 1 else share
            yield f"{name} lies far from {share} ({_named(faulty)}).", contradicts


def _is_shown(reaction: Invariant, points: list[BoundaryPoint]) -> bool:
    """Say whether points lie on a reaction, or on enough of the boundaries that meet in it.

    Two boundaries fix a three-phase reaction where they cross, and one fixes its own extremum.
    """
    phases = reaction.phases
    if reaction.type == "degenerate":  # it follows from the transition of the element itself
        return True
    for point in points:
        on_it = [abs(T - reaction.T) < _SAME_T for _, T, _ in point.seen]
        if len(on_it) == len(phases) and all(on_it):
            return True
    pairs = list(combinations(phases, 2)) or [(phases[0], phases[0])]
    measured = 0
    for pair in pairs:
        measured += any(
            all(
                any(n == p.name and abs(x - p.x) < _FAR_FROM_DATA for n, _, x in point.seen)
                for p in pair
            )
            and (
                pair[0].name != pair[1].name or [n for n, *_ in point.seen].count(pair[0].name) > 1
            )
            for point in points
        )
    near_an_element = sorted(min(p.x, p.one_minus_x) for p in phases)[1:2] < [_AT_AN_ELEMENT]
    return measured >= (2 if len(phases) == 3 and not near_an_element else 1)


def unshown_reactions(look: Look, file: Look | None) -> Iterator[str]:
    """Yield the reactions that neither the data nor the model in the `file` show.

    A binary with no boundary data has none, since nothing then tests its diagram.
    """
    for pair in look.fitted_edges:
        of_pair = [p for p in look.points if {*p.dataset.components} <= {*pair}]
        points = [point for point in of_pair if not point.is_far]
        known = {r.reaction for r in file.survey(pair).diagram.invariants} if file else set()
        for reaction in look.survey(pair).diagram.invariants if of_pair else ():
            if reaction.reaction not in known and not _is_shown(reaction, points):
                yield f"{reaction.reaction} ({reaction.type}, {reaction.T:.0f} K)"
        if of_pair and not file:
            coldest_point = min(p.dataset.values["T"].min() for p in of_pair)
            yield from _unfrozen(look.survey(pair), coldest_point)
            yield from _unmeasured_solubility(look, pair)
            yield from _inferred_gaps(look.survey(pair), of_pair)


def _inferred_gaps(survey: StableStates, points: list[BoundaryPoint]) -> Iterator[str]:
    """Yield each gap that takes part in a reaction or holds some points, but that no row names."""
    reacting = [[p.name for p in r.phases] for r in survey.diagram.invariants if len(r.phases) == 3]
    for phase in (p for p in survey.phase_set.phases if not p.disordered_part):
        on_it = [point for point in points if point.phases.count(phase.name) > 1]
        is_there = on_it or any(names.count(phase.name) > 1 for names in reacting)
        if is_there and all(point.dataset.about.is_thermal_analysis for point in on_it):
            yield f"a gap in {phase.name}, which no row names"


def _unmeasured_solubility(look: Look, pair: tuple[str, ...]) -> Iterator[str]:
    """Yield each solid that dissolves much, although no row says what it holds."""
    used, survey = look.residuals.ledger.used, look.survey(pair)
    if any(group.dataset.kind == "SOLIDUS" for group in used):
        return
    measured = {group.rows.phases[k].name for group in used for k in group.rows.measured}
    for phase in survey.phase_set.phases:
        if not phase.is_solid or phase.x_range != (0, 1) or phase.name in measured:
            continue
        edges = [
            boundary.x[:, side]
            for boundary in survey.diagram.boundaries
            for side in (0, 1)
            if boundary.phases[side] == phase.name
        ]
        most = max((np.minimum(x, 1 - x).max() for x in edges), default=0)
        if most > _MUCH_DISSOLVED and not phase.has_internal_freedom:
            yield f"a solubility of {100 * most:.0f} at% in {phase.name}"


def _unfrozen(survey: StableStates, coldest_point: float) -> Iterator[str]:
    """Yield a melt that is still stable at the cold end of a diagram, far below every point."""
    low = survey.diagram.T_range[0]
    names = {name for b in survey.diagram.boundaries if b.T[0] <= low for name in b.phases}
    for name in sorted(names) if coldest_point > low + _FAR_BELOW else ():
        if survey.system.phase(name).is_liquid:
            yield f"{name} down to {low:.0f} K"
