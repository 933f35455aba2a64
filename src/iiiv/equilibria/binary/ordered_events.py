"""Solves for the events among the forms of one phase, and holds the others to a second test.

The fields between such forms can be narrower than the search for tangents resolves. Where one is
lost from sight, it seems to end in a critical or congruent point. At the very limit it flickers,
and seems to react again and again. None of those is an event, and a warning stands in their place.
"""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from iiiv.equilibria.binary.changes import RESOLUTION, Event
from iiiv.equilibria.binary.exact_events import Guess
from iiiv.equilibria.binary.hull import Hull, PhaseSet, hull_at
from iiiv.errors import warn
from iiiv.files.units import degrees
from iiiv.thermo.coexistence import conditions, newton
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.sublattice import SublatticePhase

FLICKER_X = 0.02  # in x; how far a seeming event may lie from the true one
_NEAR_T = 5.0  # K; likewise

# The end of a gap.
_INSIDE = np.array([1.0, 3.0, 5.0])  # K; from the seeming end, at which the gap is measured
_OPENED = 0.01  # in x; at the last of those, a gap with a critical point is wider
_STRAIGHT = 0.2  # K; two extrapolations of a gap that closes linearly differ by less
_BESIDE = 0.05  # in x

# A congruent point.
_ACROSS = np.linspace(-0.006, 0.006, 5)  # in x, from the seeming point
_ROUNDED = 0.05  # of its rise; how far the line of equal energy may lie from a parabola
_PARTS, _DIVISIONS = 10, 4  # they narrow the place of a jump down to 0.001 K
_JUMP = 0.02  # in y; order that changes by less within that changes continuously


def is_among_forms(phase_set: PhaseSet, event: Event) -> bool:
    """Say whether an event is a reaction among the forms of one phase with sublattices."""
    first, *others = (phase_set.phases[i] for i in event.phases)
    is_internal = isinstance(first, SublatticePhase) and all(other is first for other in others)
    return is_internal and event.kind != "critical"


def solved_among_forms(phase_set: PhaseSet, guess: Guess) -> Event | None:
    """Return the exact event among the forms of one phase, or None if the guess does not hold.

    The tangents to such a phase keep only its stable forms, so they cannot reach across the event.
    The general solver follows the site fractions of each form instead.
    """
    event, is_congruent = guess.event, guess.event.kind == "congruent"
    if event.kind == "pure":  # it has no composition to solve for
        return None
    rivals = Rivals([phase_set.phases[event.phases[0]]], phase_set.P, phase_set.theta)

    # 1. Take each form from an end of the interval at which it is stable.
    with_the_new, without = (guess.high, guess.low) if event.above else (guess.low, guess.high)
    T = np.array([without, with_the_new] if is_congruent else [with_the_new] * 3)
    x = np.column_stack([expit(np.negative(event.u)), expit(event.u)])
    y = rivals.phases[0].site_fractions(T, rivals.P, x, rivals.theta)
    if np.isnan(y).any():
        return None
    states = rivals.at_sites(0, np.full(len(T), event.T), y)
    mu = np.mean(states.g - event.m * states.x[:, 1]) + np.array([[0, event.m]])

    # 2. Solve, and see that the forms have not become one.
    start = Coexistence.guess(np.array([event.T]), mu, states[None])
    found = newton.solve(rivals, start, [conditions.congruent] * is_congruent)
    is_within = guess.low <= found.T[0] <= guess.high
    if not (found.is_exact[0] and is_within and found.separations().min() > _JUMP):
        return None
    u = np.diff(np.log(found.states.x[0]))[:, 0]
    return replace(event, T=found.T.item(), m=np.diff(found.mu).item(), u=tuple(u.tolist()))


def true_end_of_gap(phase_set: PhaseSet, grid: Hull, row: int, event: Event) -> Event | None:
    """Return an event where it truly lies, or None if it only marks a field lost from sight.

    That is in doubt where a gap beside an ordered form seems to end in a critical point, after
    this `row` of the grid. From a true one a gap opens quickly. From a tricritical point it opens
    in proportion to the distance in T, so that point is found by extrapolation.
    """
    phase = phase_set.phases[event.phases[0]]
    if event.kind != "critical" or not phase.disordered_part:
        return event

    def gaps(hull: Hull, row: int) -> list[int]:
        own = [k for k in hull.ties(row) if hull.pairs[k] == event.phases * 2]
        return [k for k in own if abs(expit(hull.u[k]).mean() - expit(event.u[0])) < _BESIDE]

    if not any(phase.name in grid.forms[k] for k in gaps(grid, row + event.above)):
        return event
    inside = hull_at(phase_set, event.T + (_INSIDE if event.above else -_INSIDE))
    ties = [gaps(inside, place) for place in range(len(_INSIDE))]
    if all(len(own) == 1 for own in ties):
        sides = expit(inside.u[np.ravel(ties)])
        widths = np.ptp(sides, axis=1)
        if (np.diff(widths) > 0).all():
            near, far = inside.T[:-1] - widths[:-1] * np.diff(inside.T) / np.diff(widths)
            if abs(near - far) < _STRAIGHT:
                T, x = (np.polyfit(widths, at, 2)[-1] for at in (inside.T, sides.mean(axis=1)))
                return replace(event, T=float(T), u=(float(logit(x)),))
    return event if any(np.ptp(expit(inside.u[k])) > _OPENED for k in ties[-1]) else None


def _jumps(phase_set: PhaseSet, event: Event, x: Array) -> Array:
    """Return the T near an event at which order jumps at each x, or NaN where it does not."""
    phase, every = phase_set.phases[event.phases[0]], np.arange(len(x))
    low, high = np.full(len(x), event.T - _NEAR_T), np.full(len(x), event.T + _NEAR_T)
    alloys = np.column_stack([1 - x, x]).repeat(_PARTS + 1, axis=0)
    for _ in range(_DIVISIONS):
        T = np.linspace(low, high, _PARTS + 1, axis=1)
        y = phase.site_fractions(T.ravel(), phase_set.P, alloys, phase_set.theta)
        y = np.sort(y, axis=1).reshape(*T.shape, -1)  # sorted, mirror images do not differ
        change = np.abs(np.diff(y, axis=1)).max(axis=2)
        part = change.argmax(axis=1)
        low, high = T[every, part], T[every, part + 1]
    return np.where(change[every, part] > _JUMP, (low + high) / 2, np.nan)


def _true_congruent_point(phase_set: PhaseSet, event: Event) -> Event | None:
    """Return the extremum of the line on which two forms are equally low, if one lies near."""
    x = float(expit(event.u[0]))
    T = _jumps(phase_set, event, x + _ACROSS)
    if np.isnan(T).any():
        return None
    parabola = np.polyfit(_ACROSS, T, 2)
    is_rounded = np.abs(np.polyval(parabola, _ACROSS) - T).max() < _ROUNDED * np.ptp(T) + RESOLUTION
    curvature, slope, _ = parabola if event.above else -parabola
    if not (is_rounded and abs(slope) < 2 * curvature * _ACROSS[-1]):  # the vertex must lie within
        return None
    shift = -slope / (2 * curvature)
    u = float(logit(x + shift))
    return replace(event, T=float(np.polyval(parabola, shift)), u=(u, u))


def _are_close(first: Event, second: Event) -> bool:
    """Say whether two events are of one phase alone, and lie beside each other."""
    apart = abs(expit(first.u).mean() - expit(second.u).mean())
    is_near = abs(first.T - second.T) < _NEAR_T and apart < FLICKER_X
    return bool(is_near and len({*first.phases, *second.phases}) == 1)


def confirmed(
    phase_set: PhaseSet, events: list[Event], lost: list[Event], solved: set[Event]
) -> list[Event]:
    """Return the events that are true, and warn of any field that could not be followed.

    `lost` are the seeming ends of gaps that `true_end_of_gap` has refused. The events that
    are `solved` did not come from dividing an interval, so they are not located again.
    """
    # 1. A field that flickers beside an end that was found is no loss.
    ends = [event for event in events if event.kind == "critical"]
    lost = [event for event in lost if not any(_are_close(event, end) for end in ends)]

    # 2. A reaction among forms that is undone at once is a flicker. So is all beside a loss.
    among_forms = [
        event
        for event in events
        if event.kind != "critical"
        and len({*event.phases}) == 1
        and phase_set.phases[event.phases[0]].disordered_part
    ]
    for event in (event for event in among_forms if event.kind == "three-phase"):
        reverse = (e for e in among_forms if e.kind == event.kind and e.above != event.above)
        lost += [event] if any(_are_close(event, other) for other in reverse) else []
    kept = [event for event in events if not any(_are_close(event, other) for other in lost)]

    # 3. Locate each congruent point afresh. Of several sightings, the outermost is tested.
    sightings = [event for event in among_forms if event.kind == "congruent"]
    kept, tested = [event for event in kept if event not in sightings], list[Event]()
    for event in sorted(sightings, key=lambda event: event.T if event.above else -event.T):
        if not any(_are_close(event, other) for other in tested):
            tested.append(event)
            if point := event if event in solved else _true_congruent_point(phase_set, event):
                kept.append(point)
            else:
                lost.append(event)
    if lost:
        warn(
            f"A field beside the ordered {phase_set.phases[lost[0].phases[0]].name} becomes "
            f"too narrow to follow near {degrees(lost[0].T, digits='.0f')}, so its end is not "
            f"given."
        )
    return kept
