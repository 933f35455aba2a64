"""Links the tie lines of neighbouring temperatures into two-phase fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.changes import RESOLUTION, Event
from iiiv.equilibria.binary.hull import Hull, PhaseSet
from iiiv.equilibria.binary.results import Boundary
from iiiv.thermo.compiled import Array

_SAME_END = 0.005  # in x
_SAME_TOP = 0.1  # in x; an extremum can be very flat
_STEEPEST = 0.02  # in x for each kelvin; a boundary that moves faster has jumped

Tie = tuple[float, float, float]  # T, and u of both ends


@dataclass(eq=False)
class _Field:
    pair: tuple[int, int]
    ties: list[Tie] = field(default_factory=list)
    forms: list[tuple[str, str]] = field(default_factory=list)


def _shift(a: Sequence[float], b: Sequence[float]) -> float:
    """Return the largest difference in x between two pairs of u."""
    return float(np.abs(expit(a) - expit(b)).max())


def _continued(candidates: list[_Field], pair: tuple[int, int], tie: Tie) -> _Field:
    """Take from `candidates` the field that a tie line carries on, or else make a new one."""
    for candidate in (candidate for candidate in candidates if candidate.pair == pair):
        last = candidate.ties[-1]
        if _shift(last[1:], tie[1:]) < _SAME_END + _STEEPEST * (tie[0] - last[0]):
            candidates.remove(candidate)
            return candidate
    return _Field(pair)


def _fields(parts: Sequence[Hull]) -> list[_Field]:
    """Return the two-phase fields that the tie lines of all these hulls make up."""
    rows = sorted(
        (T, i, row) for i, part in enumerate(parts) for row, T in enumerate(part.T.tolist())
    )
    compositions, forms = [p.u.tolist() for p in parts], [p.forms.tolist() for p in parts]
    fields: list[_Field] = []
    current: list[_Field] = []
    for T, i, row in rows:
        places = parts[i].ties(row)
        pairs, ties = (
            [parts[i].pairs[k] for k in places],
            [(T, *compositions[i][k]) for k in places],
        )
        if pairs != [two_phase.pair for two_phase in current]:
            current = [
                _continued(current, pair, tie) for pair, tie in zip(pairs, ties, strict=True)
            ]
            fields += [two_phase for two_phase in current if not two_phase.ties]
        for two_phase, tie, k in zip(current, ties, places, strict=True):
            two_phase.ties.append(tie)
            two_phase.forms.append(tuple(forms[i][k]))
    return fields


def _closing(pair: tuple[int, int], tie: Tie, sign: int, events: Sequence[Event]) -> list[Tie]:
    """Return the tie line of the event just below (sign -1) or above the end of a field, if any."""
    for event in (e for e in events if 0 < sign * (e.T - tie[0]) < 1.5 * RESOLUTION):
        reach = _SAME_END if event.kind == "three-phase" else _SAME_TOP
        for (a, u), (b, w) in product(zip(event.phases, event.u, strict=True), repeat=2):
            if (a, b) == pair and _shift([u, w], tie[1:]) < reach:
                return [(event.T, u, w)]
    return []


def link(phase_set: PhaseSet, parts: Sequence[Hull], events: Sequence[Event]) -> Iterator[Boundary]:
    """Yield each two-phase field, carried on to the exact events at which it begins and ends."""
    for two_phase in _fields(parts):
        first = _closing(two_phase.pair, two_phase.ties[0], -1, events)
        last = _closing(two_phase.pair, two_phase.ties[-1], 1, events)
        table = np.array([*first, *two_phase.ties, *last])
        forms = (
            *two_phase.forms[: len(first)],
            *two_phase.forms,
            *two_phase.forms[-1:] * len(last),
        )
        names = phase_set.phases[two_phase.pair[0]].name, phase_set.phases[two_phase.pair[1]].name
        yield Boundary(names, table[:, 0], expit(table[:, 1:]), expit(-table[:, 1:]), forms)


def ordering_lines(hull: Hull) -> list[Array]:
    """Return the lines on which order sets in with no two-phase field, each as rows of T and x."""
    lines: list[list[Array]] = []
    reach = 2.5 * np.diff(hull.T).max(initial=0)
    for point in hull.orderings[np.argsort(hull.orderings[:, 0], kind="stable")]:
        T, x, phase = point
        open_ = [line for line in lines if line[-1][2] == phase and 0 < T - line[-1][0] < reach]
        nearest = min(open_, key=lambda line: abs(line[-1][1] - x), default=None)
        if nearest and abs(nearest[-1][1] - x) < _SAME_TOP / 2:
            nearest.append(point)
        else:
            lines.append([point])
    return [np.array(line)[:, :2] for line in lines if len(line) > 2]
