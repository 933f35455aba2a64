"""Finds what is stable in a binary although nothing shows it, and the reactions that remove it.

Three things are held down: an island, which is a connected field of one phase that touches neither
a pure element, nor the data, nor a field of the starting model; a miscibility gap that opens on
heating; and a gap in a liquid that neither the data nor the starting model has.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.special import expit

from iiiv.assess.fitting.diagram.survey import StableStates, Stretch
from iiiv.equilibria.binary.hull import hull_at
from iiiv.errors import IiivError
from iiiv.files.datasets.recipes import Hold
from iiiv.thermo.phases.phase import Phase

Mark = tuple[str, float, float]  # a phase that is known to be stable near this T and x

_JOINED = 0.05  # in x; stretches this close at neighbouring temperatures are one field
_REACH_T, _REACH_X = 100.0, 0.05  # how near a field must come to a mark
_AT_AN_ELEMENT = 1e-6  # in x
_MOST_ISOTHERMS = 6  # at which one field is held
_ACROSS = (0.15, 0.5, 0.85)  # the shares of a stretch or gap at which it is held
_FIRMNESS = 10.0  # J/mol
_HALF_CHORD, _FIRMNESS_OF_A_CURVE = 0.04, 0.5  # in x, and in J/mol


@dataclass(frozen=True)
class Field:
    """Where one phase is stable: each temperature, with the place of its stretch in that row."""

    phase: Phase
    places: list[tuple[float, int]]


def _overlap(a: Stretch, b: Stretch, reach: float) -> bool:
    return a.phase.name == b.phase.name and a.low - reach <= b.high and b.low - reach <= a.high


def _fields(survey: StableStates) -> list[Field]:
    rows = survey.isotherms
    joined = DisjointSet([(T, i) for T, row in rows.items() for i in range(len(row))])
    for cold, hot in pairwise(rows):
        for (i, a), (j, b) in product(enumerate(rows[cold]), enumerate(rows[hot])):
            if _overlap(a, b, _JOINED):
                joined.merge((cold, i), (hot, j))
    places = sorted(map(sorted, joined.subsets()))
    return [Field(rows[connected[0][0]][connected[0][1]].phase, connected) for connected in places]


def _is_shown(field: Field, survey: StableStates, marks: Sequence[Mark]) -> bool:
    names = field.phase.name, field.phase.disordered_part
    T, x = np.reshape([mark[1:] for mark in marks if mark[0] in names], (-1, 2)).T
    for at, i in field.places:
        stretch = survey.isotherms[at][i]
        near = (
            (np.abs(T - at) < _REACH_T)
            & (stretch.low - _REACH_X < x)
            & (x < stretch.high + _REACH_X)
        )
        if near.any() or stretch.low < _AT_AN_ELEMENT or stretch.high > 1 - _AT_AN_ELEMENT:
            return True
    return False


def _is_in(field: Field, survey: StableStates, start: StableStates) -> bool:
    return any(
        _overlap(survey.isotherms[at][i], other, _REACH_X)
        for at, i in field.places
        for T, row in start.isotherms.items()
        if abs(T - at) < 2 * _REACH_T
        for other in row
    )


def islands(survey: StableStates, marks: Sequence[Mark], exempt: Collection[str]) -> list[Field]:
    """Return the fields that neither the data nor a pure element show, but for `exempt` phases."""
    fields = (field for field in _fields(survey) if field.phase.name not in exempt)
    return [field for field in fields if not _is_shown(field, survey, marks)]


def new_islands(found: Iterable[Field], survey: StableStates, start: StableStates) -> list[Field]:
    """Return the islands that lie near no field of the same phase in the starting model."""
    return [field for field in found if not _is_in(field, survey, start)]


def _spread(items: Sequence[float]) -> list[int]:
    """Return the places of a few evenly spread items."""
    return np.unique(np.linspace(0, len(items) - 1, _MOST_ISOTHERMS).round().astype(int)).tolist()


def hold_island(field: Field, survey: StableStates) -> Iterator[Hold]:
    """Yield reactions that would form the phase from what is stable without it."""
    name, temperatures = field.phase.name, [T for T, _ in field.places]
    what = f"{name} from {temperatures[0]:.0f} to {temperatures[-1]:.0f} K"
    for T, i in (field.places[k] for k in _spread(temperatures)):
        row = survey.isotherms[T]
        stretch, beside = row[i], [row[i - 1], *row[i + 1 : i + 2]] if i else []
        for x in sorted(
            {round(stretch.low + share * (stretch.high - stretch.low), 3) for share in _ACROSS}
        ):
            x = float(np.clip(x, stretch.low, stretch.high))
            states: tuple[tuple[str, float, float], ...] = ((name, x, 1.0),)
            # Beside another field of itself, the other phases alone are not what would be stable.
            if len(beside) == 2 and field.phase in (beside[0].phase, beside[1].phase):
                ends = (beside[0].phase.name, beside[0].high), (beside[1].phase.name, beside[1].low)
                states += _by_the_lever(x, *ends)
            yield Hold(
                elements=survey.system.elements, T=T, states=states, sigma=_FIRMNESS, what=what
            )


def _by_the_lever(
    x: float, left: tuple[str, float], right: tuple[str, float]
) -> tuple[tuple[str, float, float], ...]:
    """Return the two states that a mole of atoms at x would use up."""
    share = (x - left[1]) / (right[1] - left[1])
    return (*left, share - 1), (*right, -share)


def with_reactants(holds: Iterable[Hold], survey: StableStates) -> Iterator[Hold]:
    """Set what each held phase would form from: the stable state of the others, as it is now."""
    by_phase: dict[str, list[Hold]] = {}
    for hold in holds:
        formed = hold.states[0][0]
        if hold.elements != survey.system.elements or formed in (s[0] for s in hold.states[1:]):
            yield hold
        else:
            by_phase.setdefault(formed, []).append(hold)
    for name, of_phase in by_phase.items():
        others = [phase for phase in survey.phase_set.phases if phase.name != name]
        try:
            hull = hull_at(
                replace(survey.phase_set, phases=others), np.array([h.T for h in of_phase])
            )
        except IiivError:
            continue
        for row, hold in enumerate(of_phase):
            x, ends = hold.states[0][1], expit(hull.u[hull.ties(row)]).ravel().tolist()
            place, phases = int(np.searchsorted(ends, x)), [others[i] for i in hull.sequences[row]]
            left = phases[place // 2]
            if place % 2:
                right = phases[place // 2 + 1].name, ends[place]
                used = _by_the_lever(x, (left.name, ends[place - 1]), right)
            elif left.x_range[0] <= x <= left.x_range[1]:
                used = ((left.name, x, -1.0),)
            else:  # no other phase reaches that composition
                continue
            yield hold.model_copy(update={"states": (hold.states[0], *used)})


def gaps_of(row: Sequence[Stretch]) -> list[Stretch]:
    """Return the compositions between two stretches of one phase. Ordering is no gap."""
    pairs = ((a, b) for a, b in pairwise(row) if a.phase is b.phase and not a.phase.disordered_part)
    return [Stretch(a.phase, a.high, b.low) for a, b in pairs]


def inverse_gaps(survey: StableStates) -> dict[str, list[tuple[float, Stretch]]]:
    """Return, by phase, the gaps that open on heating out of a field of that phase alone."""
    found: dict[str, list[tuple[float, Stretch]]] = {}
    open_before: list[Stretch] = []
    for (_, below), (T, row) in pairwise(survey.isotherms.items()):
        open_now = []
        for gap in gaps_of(row):
            middle = (gap.low + gap.high) / 2
            was_one = any(s.phase is gap.phase and s.low < middle < s.high for s in below)
            was_a_gap = any(_overlap(gap, other, 0) for other in gaps_of(below))
            if (was_one and not was_a_gap) or any(_overlap(gap, other, 0) for other in open_before):
                open_now.append(gap)
                found.setdefault(gap.phase.name, []).append((T, gap))
        open_before = open_now
    return found


def liquid_gaps(survey: StableStates) -> dict[str, list[tuple[float, Stretch]]]:
    """Return, by phase, the stable gaps of the liquids."""
    found: dict[str, list[tuple[float, Stretch]]] = {}
    for T, row in survey.isotherms.items():
        for gap in (gap for gap in gaps_of(row) if gap.phase.is_liquid):
            found.setdefault(gap.phase.name, []).append((T, gap))
    return found


def hold_gap(gaps: Sequence[tuple[float, Stretch]], survey: StableStates) -> Iterator[Hold]:
    """Yield reactions by which the phase would unmix a little: they keep its G(x) convex."""
    name = gaps[0][1].phase.name
    what = f"a gap in {name} from {gaps[0][0]:.0f} to {gaps[-1][0]:.0f} K"
    for T, gap in (gaps[k] for k in _spread([T for T, _ in gaps])):
        low, high = gap.phase.x_range
        for share in _ACROSS:
            x = gap.low + share * (gap.high - gap.low)
            half = min(_HALF_CHORD, (x - low) / 2, (high - x) / 2)
            states = (name, x - half, 0.5), (name, x + half, 0.5), (name, x, -1.0)
            sigma = _FIRMNESS_OF_A_CURVE * (half / _HALF_CHORD) ** 2
            yield Hold(elements=survey.system.elements, T=T, states=states, sigma=sigma, what=what)
