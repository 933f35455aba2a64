"""Invariant points, found where the sequence of stable phases changes with temperature.

Each change between two temperatures suggests an equilibrium, which Newton's method then solves. It
is kept only if it lies in the interval, no other phase is lower, and it accounts for the whole
change. Otherwise the interval is divided, until each part holds one change that can be told from
its tie lines alone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import Literal

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.sections import Mixture, Sections, Slice, sections
from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array
from iiiv.thermo.phase import FAR

RESOLUTION = 1e-3  # K; an interval this narrow locates an event by itself
_FINEST = 1e-7  # K
_PARTS = 11
_MOST_INTERVALS = 300
_SAME_TIE = 2e-3  # in x
_PURE = 30.0  # |u| beyond which a phase holds one element
_DT, _DM = 1e-4, 1e-5  # steps for the Jacobian


@dataclass(frozen=True)
class Event:
    """`above` says that the middle (or the only new) phase is the one stable above T."""

    kind: Literal["three-phase", "congruent", "critical", "pure"]
    T: float
    m: float
    phases: tuple[int, ...]
    u: tuple[float, ...]
    above: bool = True

    @property
    def is_of_an_element(self) -> bool:
        """Not so where the database's phases end short of the element."""
        return self.kind == "pure" and min(map(abs, self.u)) > _PURE


Reading = list[Event]  # one way to explain a change
Change = list[Reading]  # the ways, most likely first


def find_events(mixture: Mixture, grid: Sections, size: int = 0) -> list[Event]:
    """Every event within `grid`, coldest first. With `size`, it is separate runs of that length."""
    events: list[Event] = []
    size = size or len(grid.T)
    while True:
        rows = [row for row in range(len(grid.T) - 1) if (row + 1) % size]
        changed = [row for row in rows if grid.sequences[row] != grid.sequences[row + 1]]
        found, unexplained = _explain(mixture, grid, changed)
        events += found
        divide = sorted({*unexplained, *_near_misses(grid, set(rows) - set(changed))})
        if not divide:
            return _without_flicker(sorted(events, key=lambda event: event.T))
        if len(divide) > _MOST_INTERVALS:
            raise ConvergenceError(
                f"The stable phases change without end between {grid.T[divide[0]]:.0f} and "
                f"{grid.T[divide[-1]]:.0f} K. Two phases may have the same energy: suspend one."
            )
        size = _PARTS + 1
        T = np.linspace(grid.T[divide], grid.T[np.add(divide, 1)], size, axis=1)
        grid = sections(mixture, T.ravel())


def _without_flicker(events: list[Event]) -> list[Event]:
    """A gap at the limit of what can be resolved may close and open again at once."""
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


def _near_misses(grid: Sections, quiet: set[int]) -> Iterator[int]:
    """Intervals in which a phase may become stable and vanish again.

    A phase's distance from a tie line is near enough convex in T, so it can reach zero only next
    to a minimum that is smaller than the rise on one side of it.
    """
    rows = [r for r in quiet if r - 1 in quiet and grid.T[r + 1] - grid.T[r] > 10 * RESOLUTION]
    ties = np.array([k for row in rows for k in grid.ties(row)], int)
    count = np.bincount(grid.row, minlength=len(grid.T))[grid.row[ties]]
    before, here, after = grid.margin[ties - count], grid.margin[ties], grid.margin[ties + count]
    dips = (here > 1e-7) & (here <= np.minimum(before, after))
    for row in set(grid.row[ties[(dips & (2 * here < np.maximum(before, after))).any(axis=1)]]):
        yield from (int(row) - 1, int(row))


def _explain(mixture: Mixture, grid: Sections, rows: list[int]) -> tuple[list[Event], list[int]]:
    changes = {row: _changes(grid, row) for row in rows}
    guesses = [
        (event, grid.T[row], grid.T[row + 1])
        for row in rows
        for change in changes[row]
        for reading in change
        for event in reading
        if event.kind != "critical"
    ]
    solved = dict(zip((guess[0] for guess in guesses), _solve(mixture, guesses), strict=True))
    explained = {}
    for row in rows:
        width = grid.T[row + 1] - grid.T[row]
        accepted = [_accept(change, solved, width < RESOLUTION) for change in changes[row]]
        if all(accepted):
            explained[row] = [event for reading in accepted for event in reading]
        elif width < _FINEST:
            low, high = (
                " | ".join(mixture.phases[i].name for i in grid.sequences[r])
                for r in (row, row + 1)
            )
            raise ConvergenceError(
                f"At {grid.T[row]:.4f} K the stable phases jump from {low} to {high}, which no "
                "reaction explains. A Gibbs energy may be discontinuous there: try `iiiv check`."
            )
    whole = _wholly_explained(mixture, grid, explained)
    return [event for row in whole for event in explained[row]], sorted({*rows} - whole)


def _wholly_explained(mixture: Mixture, grid: Sections, events: dict[int, list[Event]]) -> set[int]:
    """The intervals in which nothing changes before their first event or after their last.

    Two events can look like one: a compound that melts congruently just above a monotectic leaves
    the same sequences on either side as a peritectic does.
    """
    probes = []
    for row, found in events.items():
        before = min(event.T for event in found) - 5 * RESOLUTION
        after = max(event.T for event in found) + 5 * RESOLUTION
        probes += [(row, row, before)] if before > grid.T[row] else []
        probes += [(row, row + 1, after)] if after < grid.T[row + 1] else []
    seen = sections(mixture, np.array([T for *_, T in probes])).sequences if probes else []
    pairs = zip(probes, seen, strict=True)
    return {*events} - {row for (row, end, _), found in pairs if found != grid.sequences[end]}


def _accept(change: Change, solved: dict[Event, Event | None], narrow: bool) -> Reading:
    for reading in change:
        results = [result for event in reading if (result := solved.get(event))]
        if len(results) == len(reading):
            return results
    return change[0] if narrow and change else []


def _changes(grid: Sections, row: int) -> list[Change]:
    """The independent differences between the tie lines of a row and of the next."""
    cold, hot = grid.ties(row), grid.ties(row + 1)
    matcher = SequenceMatcher(None, cold, [_predecessor(grid, k, cold, hot) for k in hot])
    T = float(grid.T[row : row + 2].mean())
    changes = [
        _readings(grid, T, (cold[i:j], cold), (hot[k:n], hot))
        for tag, i, j, k, n in matcher.get_opcodes()
        if tag != "equal"
    ]
    return changes or [[]]


def _predecessor(grid: Sections, tie: int, cold: range, hot: range) -> int:
    """The colder tie line that this one continues, or else itself.

    The ordered forms of one phase make several tie lines of the same pair, told apart by x.
    """
    before, now = ([k for k in ties if grid.pairs[k] == grid.pairs[tie]] for ties in (cold, hot))
    if len(before) == len(now):
        return before[now.index(tie)]
    if not before:
        return tie
    shift = np.abs(expit(grid.u[before])[:, None] - expit(grid.u[now])).max(axis=2)
    column = now.index(tie)
    nearest = int(shift[:, column].argmin())
    same = shift[nearest].argmin() == column and shift[nearest, column] < _SAME_TIE
    return before[nearest] if same else tie


def _chain(grid: Sections, ties: Sequence[int], T: float, above: bool) -> Event:
    """The three phases of two neighbouring tie lines."""
    i, j = ties
    u = grid.u[i, 0], float(np.mean([grid.u[i, 1], grid.u[j, 0]])), grid.u[j, 1]
    m = float(grid.m[[i, j]].mean())
    return Event("three-phase", T, m, (*grid.pairs[i], grid.pairs[j][1]), u, above)


def _readings(
    grid: Sections, T: float, cold: tuple[range, range], hot: tuple[range, range]
) -> Change:
    """`cold` and `hot` are the tie lines that differ, and all the tie lines of their row."""
    above = len(hot[0]) >= len(cold[0])
    (few, _), (many, whole) = (cold, hot) if above else (hot, cold)
    pairs = [grid.pairs[k] for k in many]
    shape = len(few), len(many)
    if shape == (1, 2) and grid.pairs[few[0]] == (pairs[0][0], pairs[1][1]):
        return [[_chain(grid, many, T, above)]]
    if shape == (0, 2) and pairs[0] == pairs[1][::-1]:
        chain = _chain(grid, many, T, above)
        return [[Event("congruent", T, chain.m, pairs[0], (chain.u[1],) * 2, above)]]
    if shape == (0, 1) and pairs[0][0] == pairs[0][1]:
        return _gap_readings(grid, T, many[0], whole, above)
    if shape == (0, 1):
        sides = [side for side in (0, 1) if many[0] == whole[-side]]
        sides.sort(key=lambda side: grid.u[many[0], side] * (1 - 2 * side))
        return [[_pure(T, s, pairs[0][1 - s], pairs[0][s], above)] for s in sides]
    if shape == (1, 1):
        # An end phase gives way to another: a reaction too close to the element's own transition
        # for any grid to separate them.
        for side in (0, 1):
            old, new = grid.pairs[few[0]], pairs[0]
            if many[0] == whole[-side] and old[1 - side] == new[1 - side]:
                pure = _pure(T, side, old[side], new[side], True)
                return [[pure, _swap(grid, T, few[0], many[0], side)]]
    if shape == (2, 2):  # one form of a compound gives way to another
        ends = [grid.pairs[few[0]][0], grid.pairs[few[1]][1]]
        x = expit([grid.u[few[0], 1], grid.u[few[1], 0], grid.u[many[0], 1], grid.u[many[1], 0]])
        if ends == [pairs[0][0], pairs[1][1]] and np.ptp(x) < 1e-6:
            return [[_swap(grid, T, few[i], many[i], 1 - i) for i in (0, 1)]]
    return []


def _pure(T: float, side: int, old: int, new: int, above: bool) -> Event:
    sign = 2 * side - 1
    return Event("pure", T, sign * FAR, (old, new), (sign * np.inf,) * 2, above)


def _swap(grid: Sections, T: float, cold: int, hot: int, side: int) -> Event:
    """The three phases of two tie lines that differ only at one side; the hot one is second."""
    phases = grid.pairs[cold][side], grid.pairs[hot][side], grid.pairs[hot][1 - side]
    u = grid.u[cold, side], grid.u[hot, side], grid.u[hot, 1 - side]
    return Event("three-phase", T, float(grid.m[[cold, hot]].mean()), phases, u)


def _gap_readings(grid: Sections, T: float, gap: int, whole: range, above: bool) -> Change:
    """A gap ends at its critical point, or on meeting a neighbouring tie line."""
    u = float(grid.u[gap].mean())
    critical = [Event("critical", T, grid.m[gap], grid.pairs[gap][:1], (u,), above)]
    neighbours = sorted({gap - 1, gap + 1} & {*whole}, key=lambda k: abs(grid.m[k] - grid.m[gap]))
    meetings = [[_chain(grid, sorted((gap, k)), T, above)] for k in neighbours]
    apart = not neighbours or abs(grid.m[neighbours[0]] - grid.m[gap]) > 1e-3
    return [critical, *meetings] if apart else meetings


def _solve(mixture: Mixture, guesses: list[tuple[Event, float, float]]) -> list[Event | None]:
    """Newton's method in T and m on all guesses at once. None where a guess does not hold."""
    results: list[Event | None] = [None] * len(guesses)
    active = {i: guess[0] for i, guess in enumerate(guesses)}
    for iteration in range(14):
        if not active:
            break
        T, m = np.array([(event.T, event.m) for event in active.values()]).T
        phases = Slice(mixture, np.concatenate([T, T + _DT]))
        here = np.arange(len(T))
        omega, u = phases.tangents(np.r_[here, here + len(T), here], np.r_[m, m, m + _DM])
        omega, u = omega.reshape(3, len(T), -1), u.reshape(3, len(T), -1)
        for k, (i, event) in enumerate(list(active.items())):
            del active[i]
            _, low, high = guesses[i]
            columns = _columns(event, phases.owner, omega[0, k], u[0, k])
            step = _newton_step(event, omega[:, k, columns], u[:, k, columns])
            if step is None or len(set(columns)) < len(columns):
                continue
            dT, dm = step
            # Published ranges meet with steps of about 0.01 J, inside which there is no root.
            loose = 1e5 if iteration > 9 else 1
            if abs(dT) < 1e-7 * loose and abs(dm) < 1e-7 * min(loose, 1e3):
                stable = omega[0, k].min() > omega[0, k, columns].min() - 1e-8
                met = np.ptp(omega[0, k, columns]) < 1e-4  # not so if a branch ends in the step
                if stable and met and low - 10 * RESOLUTION <= event.T <= high + 10 * RESOLUTION:
                    results[i] = replace(event, u=tuple(u[0, k, columns].tolist()))
            elif low - (high - low) - 1 < event.T + dT < high + (high - low) + 1:
                active[i] = replace(event, T=max(event.T + dT, low / 2), m=event.m + dm)
    return results


def _columns(event: Event, owner: Array, omega: Array, u: Array) -> list[int]:
    """For each phase of the event, the branch nearest to its composition."""
    columns = []
    for phase, hint in zip(event.phases, event.u, strict=True):
        (own,) = np.nonzero((owner == phase) & (omega < 1e29))
        columns.append(int(own[np.abs(expit(u[own]) - expit(hint)).argmin()]))
    return columns


def _newton_step(event: Event, omega: Array, u: Array) -> tuple[float, float] | None:
    """The rows of omega and u are at (T, m), (T + dT, m) and (T, m + dm)."""
    f = (omega[:, 1] - omega[:, 0]).tolist()
    if event.kind == "three-phase":
        g = (omega[:, 2] - omega[:, 0]).tolist()
    elif event.kind == "congruent" and np.isfinite(u).all():
        g = (u[:, 1] - u[:, 0]).tolist()
    else:
        g = [0.0, 0.0, _DM]
    f_T, f_m, g_T, g_m = f[1] - f[0], f[2] - f[0], g[1] - g[0], g[2] - g[0]
    determinant = f_T * g_m - f_m * g_T
    if not abs(determinant) > 1e-300:
        return None
    dT = (f_m * g[0] - f[0] * g_m) / determinant * _DT
    dm = (f[0] * g_T - f_T * g[0]) / determinant * _DM
    return dT, min(max(dm, -5.0), 5.0)
