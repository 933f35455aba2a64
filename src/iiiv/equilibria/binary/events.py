"""Invariant points, found where the sequence of stable phases changes with temperature.

Each change between two temperatures suggests an equilibrium, which Newton's method then solves. It
is kept only if it lies in the interval, no other phase is lower, and it accounts for the whole
change. Otherwise the interval is divided, until each part holds one change that can be told from
its tie lines alone. What even that does not explain costs a warning, and not the map.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.changes import RESOLUTION, Change, Event, Reading, changes_after
from iiiv.equilibria.binary.exact_events import Guess, solve
from iiiv.equilibria.binary.hull import Hull, PhaseSet, hull_at
from iiiv.equilibria.binary.ordered_events import (
    FLICKER_X,
    confirmed,
    is_among_forms,
    solved_among_forms,
    true_end_of_gap,
)
from iiiv.errors import ConvergenceError, warn
from iiiv.thermo.compiled import Array

_FINEST = 1e-7  # K
_FLICKER_T = 0.5  # K
_PASSED, _NEAR_A_REACTION = 1e-9, 5  # in u, and in units of RESOLUTION
_PARTS = 11  # into which an interval is divided
_MOST_INTERVALS = 300
_ON_THE_TIE = 1e-7  # RT; a phase that is closer is one of the tie line's own

# Gives the hulls at temperatures beside some events. More rows may follow those asked for.
Probe = Callable[[Array, list[Event]], Hull]


def find_events(
    phase_set: PhaseSet, grid: Hull, size: int = 0, probe: Probe | None = None
) -> list[Event]:
    """Return every event between the temperatures of `grid`, the coldest first.

    With `size`, the grid is several separate runs of that length. `probe` gives the hulls that
    check an event.
    """
    probe = probe or (lambda T, _: hull_at(phase_set, T))
    events: list[Event] = []
    narrowed: list[Event] = []
    exact: set[Event] = set()
    unresolved: list[tuple[float, float]] = []
    size = size or len(grid.T)
    while True:
        rows = [row for row in range(len(grid.T) - 1) if (row + 1) % size]
        changed = [row for row in rows if grid.sequences[row] != grid.sequences[row + 1]]
        explained, solved = _explain(phase_set, grid, changed)
        exact |= solved
        whole = _wholly_explained(grid, explained, probe)
        for row in whole:
            ends = {e: true_end_of_gap(phase_set, grid, row, e) for e in explained[row]}
            events += filter(None, ends.values())
            narrowed += [event for event, end in ends.items() if end is None]
        divide = sorted(({*changed} - whole) | {*_near_misses(grid, set(rows) - set(changed))})
        is_endless = len(divide) > _MOST_INTERVALS
        lost = [row for row in divide if is_endless or grid.T[row + 1] - grid.T[row] < _FINEST]
        unresolved += [(float(grid.T[row]), float(grid.T[row + 1])) for row in lost]
        if lost and len({x for phase in phase_set.phases for x in phase.x_range}) == 1:
            raise ConvergenceError(_no_binary(phase_set, grid, lost[0]))
        if not (divide := sorted({*divide} - {*lost})):
            break
        size = _PARTS + 1
        T = np.linspace(grid.T[divide], grid.T[np.add(divide, 1)], size, axis=1)
        grid = hull_at(phase_set, T.ravel())
    _warn_of(unresolved)
    events = confirmed(phase_set, events, narrowed, exact)
    return _once_each(sorted(events, key=lambda event: event.T))


def _warn_of(unresolved: list[tuple[float, float]]) -> None:
    if not unresolved:
        return
    low, high = np.min(unresolved), np.max(unresolved)
    where = f"at {low:.2f} K" if high - low < _FLICKER_T else f"between {low:.1f} and {high:.1f} K"
    warn(
        f"The stable phases change {where} in a way that no reaction explains, so one may be "
        "missing there. A Gibbs energy may be discontinuous, or two phases may have the same: "
        "try `iiiv check`."
    )


def _once_each(events: list[Event]) -> list[Event]:
    """Drop the critical points that are one point seen again, at the limit of resolution.

    There a gap may close and open again at once. Of several gaps that end together, one is kept.
    """
    kept: list[Event] = []
    for event in events:
        same = [
            other
            for other in kept
            if other.kind == event.kind == "critical"
            and other.phases == event.phases
            and event.T - other.T < _FLICKER_T
            and abs(expit(event.u[0]) - expit(other.u[0])) < FLICKER_X
        ]
        kept = [other for other in kept if other not in same]
        if all(other.above == event.above for other in same):
            kept.append(event)
    return kept


def _near_misses(grid: Hull, quiet: set[int]) -> Iterator[int]:
    """Yield the intervals in which a phase may become stable and vanish again.

    A phase's distance from a tie line is nearly convex in T. So it can reach zero only next to a
    minimum that is smaller than the rise on one side of it.
    """
    rows = [r for r in quiet if r - 1 in quiet and grid.T[r + 1] - grid.T[r] > 10 * RESOLUTION]
    ties = np.array([k for row in rows for k in grid.ties(row)], int)
    count = np.bincount(grid.row, minlength=len(grid.T))[grid.row[ties]]
    before, here, after = grid.margin[ties - count], grid.margin[ties], grid.margin[ties + count]
    dips = (here > _ON_THE_TIE) & (here <= np.minimum(before, after))
    for row in set(grid.row[ties[(dips & (2 * here < np.maximum(before, after))).any(axis=1)]]):
        yield from (int(row) - 1, int(row))


def _solved(phase_set: PhaseSet, guesses: list[Guess]) -> dict[Event, Event]:
    """Return the exact event for each guess that holds.

    Newton's method does not apply at a critical point, where two branches merge. That is located
    by dividing its interval, as is any event whose guess fails.
    """
    internal = [guess for guess in guesses if is_among_forms(phase_set, guess.event)]
    others = [g for g in guesses if g not in internal and g.event.kind != "critical"]
    among_forms = {guess.event: solved_among_forms(phase_set, guess) for guess in internal}
    return solve(phase_set, others) | {e: exact for e, exact in among_forms.items() if exact}


def _explain(
    phase_set: PhaseSet, grid: Hull, rows: list[int]
) -> tuple[dict[int, list[Event]], set[Event]]:
    """Return the events of each interval in which every change has some, and all that are exact."""
    changes = {row: changes_after(grid, row) for row in rows}
    guesses = [
        Guess(event, grid.T[row], grid.T[row + 1])
        for row in rows
        for change in changes[row]
        for reading in change
        for event in reading
    ]
    solved = _solved(phase_set, guesses)
    explained = {}
    for row in rows:
        width = grid.T[row + 1] - grid.T[row]
        accepted = [_accept(change, solved, width < RESOLUTION) for change in changes[row]]
        if all(accepted):
            explained[row] = [event for reading in accepted for event in reading]
    guessed = {exact: guess for guess, exact in solved.items()}
    for found in explained.values():
        found += [
            hidden for e in found if e in guessed for hidden in _passed(phase_set, guessed[e], e)
        ]
    return explained, {*guessed}


def _passed(phase_set: PhaseSet, guess: Event, exact: Event) -> list[Event]:
    """Return the congruent point that lies just beside a reaction, if one does.

    It does if the middle phase has passed another in composition between the guess and the
    solution, as when a compound melts a hair above the eutectic beside it.
    """
    if exact.kind != "three-phase" or not guess.u[0] < guess.u[1] < guess.u[2]:
        return []
    passed = [k for k, sign in ((0, 1), (2, -1)) if sign * (exact.u[k] - exact.u[1]) > _PASSED]
    if not passed or exact.phases[passed[0]] == exact.phases[1]:
        return []
    phases, u = (exact.phases[passed[0]], exact.phases[1]), (exact.u[1],) * 2
    top = Event("congruent", exact.T, exact.m, phases, u, exact.above)
    reach = _NEAR_A_REACTION * RESOLUTION
    return list(solve(phase_set, [Guess(top, exact.T - reach, exact.T + reach)]).values())


def _no_binary(phase_set: PhaseSet, grid: Hull, row: int) -> str:
    low, high = (phase_set.phases[grid.sequences[r][0]] for r in (row, row + 1))
    return (
        f"Every phase has the one composition x = {low.x_range[0]:.4g}, so there is no binary "
        f"diagram. {low.name} gives way to {high.name} at {grid.T[row]:.2f} K."
    )


def _wholly_explained(grid: Hull, events: dict[int, list[Event]], probe: Probe) -> set[int]:
    """Return the intervals in which nothing changes before the first event or after the last.

    Two events can look like one. A compound that melts congruently just above a monotectic leaves
    the same sequences on either side as a peritectic does.
    """
    probes = []
    for row, found in events.items():
        before = min(event.T for event in found) - 5 * RESOLUTION
        after = max(event.T for event in found) + 5 * RESOLUTION
        probes += [(row, row, before)] if before > grid.T[row] else []
        probes += [(row, row + 1, after)] if after < grid.T[row + 1] else []
    if not probes:
        return {*events}
    every = [event for found in events.values() for event in found]
    pairs = zip(probes, probe(np.array([T for *_, T in probes]), every).sequences, strict=False)
    return {*events} - {row for (row, end, _), found in pairs if found != grid.sequences[end]}


def _accept(change: Change, solved: dict[Event, Event], narrow: bool) -> Reading:
    """Return the first reading whose events were all solved.

    A `narrow` interval needs no solution.
    """
    for reading in change:
        results = [result for event in reading if (result := solved.get(event))]
        if len(results) == len(reading):
            return results
    return change[0] if narrow and change else []
