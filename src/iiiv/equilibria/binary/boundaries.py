"""Links the tie lines of neighbouring temperatures into two-phase fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.changes import RESOLUTION, Event
from iiiv.equilibria.binary.results import Boundary
from iiiv.equilibria.binary.sections import Mixture, Sections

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
    """In x, between two pairs of u."""
    return float(np.abs(expit(a) - expit(b)).max())


def _continued(candidates: list[_Field], pair: tuple[int, int], tie: Tie) -> _Field:
    """Takes out the field that a tie line carries on; or else makes a new one."""
    for own in (own for own in candidates if own.pair == pair):
        last = own.ties[-1]
        if _shift(last[1:], tie[1:]) < _SAME_END + _STEEPEST * (tie[0] - last[0]):
            candidates.remove(own)
            return own
    return _Field(pair)


def _fields(parts: Sequence[Sections]) -> list[_Field]:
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
        if pairs != [own.pair for own in current]:
            current = [
                _continued(current, pair, tie) for pair, tie in zip(pairs, ties, strict=True)
            ]
            fields += [own for own in current if not own.ties]
        for own, tie, k in zip(current, ties, places, strict=True):
            own.ties.append(tie)
            own.forms.append(tuple(forms[i][k]))
    return fields


def _closing(pair: tuple[int, int], tie: Tie, sign: int, events: Sequence[Event]) -> list[Tie]:
    """The tie line of the event just below (sign -1) or above a field's end, if there is one."""
    for event in (e for e in events if 0 < sign * (e.T - tie[0]) < 1.5 * RESOLUTION):
        reach = _SAME_END if event.kind == "three-phase" else _SAME_TOP
        for (a, u), (b, w) in product(zip(event.phases, event.u, strict=True), repeat=2):
            if (a, b) == pair and _shift([u, w], tie[1:]) < reach:
                return [(event.T, u, w)]
    return []


def link(
    mixture: Mixture, parts: Sequence[Sections], events: Sequence[Event]
) -> Iterator[Boundary]:
    """Each field, carried on to the exact events at which it begins and ends."""
    for own in _fields(parts):
        first = _closing(own.pair, own.ties[0], -1, events)
        last = _closing(own.pair, own.ties[-1], 1, events)
        table = np.array([*first, *own.ties, *last])
        forms = (*own.forms[: len(first)], *own.forms, *own.forms[-1:] * len(last))
        names = mixture.phases[own.pair[0]].name, mixture.phases[own.pair[1]].name
        yield Boundary(names, table[:, 0], expit(table[:, 1:]), expit(-table[:, 1:]), forms)
