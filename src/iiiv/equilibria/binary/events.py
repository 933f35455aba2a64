"""Invariant points, found where the sequence of stable phases changes with temperature.

Each change between two temperatures suggests an equilibrium, which Newton's method then solves. It
is kept only if it lies in the interval, no other phase is lower, and it accounts for the whole
change. Otherwise the interval is divided, until each part holds one change that can be told from
its tie lines alone.
"""

from collections.abc import Callable, Iterator

import numpy as np

from iiiv.equilibria.binary.changes import RESOLUTION, Change, Event, Reading, changes_after
from iiiv.equilibria.binary.exact_events import Guess, solve
from iiiv.equilibria.binary.hull import Hull, PhaseSet, hull_at
from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.sublattice import SublatticePhase

_FINEST = 1e-7  # K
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
    size = size or len(grid.T)
    while True:
        rows = [row for row in range(len(grid.T) - 1) if (row + 1) % size]
        changed = [row for row in rows if grid.sequences[row] != grid.sequences[row + 1]]
        explained = _explain(phase_set, grid, changed)
        whole = _wholly_explained(grid, explained, probe)
        events += [event for row in whole for event in explained[row]]
        divide = sorted(({*changed} - whole) | {*_near_misses(grid, set(rows) - set(changed))})
        if not divide:
            return _without_flicker(sorted(events, key=lambda event: event.T))
        if len(divide) > _MOST_INTERVALS:
            raise ConvergenceError(
                f"The stable phases change without end between {grid.T[divide[0]]:.0f} and "
                f"{grid.T[divide[-1]]:.0f} K. Two phases may have the same energy: suspend one."
            )
        size = _PARTS + 1
        T = np.linspace(grid.T[divide], grid.T[np.add(divide, 1)], size, axis=1)
        grid = hull_at(phase_set, T.ravel())


def _without_flicker(events: list[Event]) -> list[Event]:
    """Drop each gap that closes and opens again at once, as one may at the limit of resolution."""
    kept: list[Event] = []
    for event in events:
        last = kept[-1] if kept else event
        if (
            last.kind == event.kind == "critical"
            and (last.phases, last.above) == (event.phases, not event.above)
            and event.T - last.T < 10 * RESOLUTION
        ):
            kept.pop()
        else:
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


def _can_be_solved(phase_set: PhaseSet, event: Event) -> bool:
    """Say whether Newton's method applies. Any other event is located by dividing its interval.

    It needs each branch on both sides of the event. The two branches of a critical point merge
    there. And a phase with sublattices keeps only those that are stable within it, so one vanishes
    in a reaction among its own forms.
    """
    first, *others = (phase_set.phases[i] for i in event.phases)
    is_internal = isinstance(first, SublatticePhase) and all(other is first for other in others)
    return event.kind != "critical" and not is_internal


def _explain(phase_set: PhaseSet, grid: Hull, rows: list[int]) -> dict[int, list[Event]]:
    """Return the events of each interval in which every change has some."""
    changes = {row: changes_after(grid, row) for row in rows}
    guesses = [
        Guess(event, grid.T[row], grid.T[row + 1])
        for row in rows
        for change in changes[row]
        for reading in change
        for event in reading
        if _can_be_solved(phase_set, event)
    ]
    solved = solve(phase_set, guesses)
    explained = {}
    for row in rows:
        width = grid.T[row + 1] - grid.T[row]
        accepted = [_accept(change, solved, width < RESOLUTION) for change in changes[row]]
        if all(accepted):
            explained[row] = [event for reading in accepted for event in reading]
        elif width < _FINEST:
            raise ConvergenceError(_unexplained(phase_set, grid, row))
    return explained


def _unexplained(phase_set: PhaseSet, grid: Hull, row: int) -> str:
    low, high = (
        " | ".join(phase_set.phases[i].name for i in grid.sequences[r]) for r in (row, row + 1)
    )
    if len(limits := {x for phase in phase_set.phases for x in phase.x_range}) == 1:
        return (
            f"Every phase has the one composition x = {limits.pop():.4g}, so there is no binary "
            f"diagram. {low} gives way to {high} at {grid.T[row]:.2f} K."
        )
    return (
        f"At {grid.T[row]:.4f} K the stable phases jump from {low} to {high}, which no reaction "
        "explains. A Gibbs energy may be discontinuous there: try `iiiv check`."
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
