"""The lines on which three phases of a ternary coexist, and the reactions at which they meet.

Lines are followed a few steps at a time, and all their new points are then held against every
phase at once. Where a fourth phase has come below the plane, the reaction is solved for, and its
three other lines are started. Each line ends at a reaction, at an edge of the triangle, at a
critical point, or at the end of the range of temperature. Any other end is loose.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from iiiv.equilibria.ternary.stepping import LONGEST_IN_Y, METRIC, Fronts, position, step
from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.newton import linearised, solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import EMPTY, SAME_STATE, Coexistence, States, joined
from iiiv.thermo.compiled import Array

AT_THE_EDGE = 1e-7  # in x; phases that all hold less of an element are those of a binary

_STEPS_AT_ONCE, MOST_STEPS = 7, 1500  # the second is for one line
_MOST_REACTIONS = 600
_LEAST_REACH = 2e-4  # of a full step
_CRITICAL, _NEARLY_CRITICAL = 0.012, 0.1  # the separation of two states at which a line ends
_SAME_PLACE = 1e-3  # in mu and T, by `METRIC`
_OVERSHOOT = 0.1  # of a step; a reaction may lie this far beyond either end of it
_CANDIDATES = 3  # for the fourth phase of one reaction
_DETOUR = 1.2  # a step passes through a point if the way by it is at most so many times as long
_TAKES_OVER = 0.02  # in x; a lower state this near to one on the line is that one in a new form


class End(NamedTuple):
    """How a line ends. At a reaction, `port` is the place of the phase that the line lacks."""

    kind: Literal["reaction", "edge", "critical", "range", "loose", "seed"]
    number: int = -1
    port: int = -1


@dataclass
class FollowedLine:
    """The `pieces` of a line so far, with three places in each row, and its two ends."""

    pieces: list[Coexistence]
    start: End
    end: End | None = None
    steps: int = 0
    extrema: list[Coexistence] = field(default_factory=list)

    @property
    def points(self) -> Coexistence:
        """All its points, in order."""
        if len(self.pieces) > 1:
            self.pieces = [joined(self.pieces)]
        return self.pieces[0]


def without(reaction: Coexistence, port: int) -> Coexistence:
    """Return a reaction as a point of the line that lacks one of its phases."""
    rest = reaction.copy()
    rest.remove(np.array([0]), np.array([port]))
    return rest.with_places(3)


def leaving_directions(rivals: Rivals, reactions: Coexistence) -> Array:
    """Return for each phase of a reaction the change of mu and T that lifts it alone by 1 RT."""
    here = linearised(rivals, reactions, [])
    return np.stack([here.change(lifted)[:, :4] for lifted in np.eye(4)], axis=1)


def _has_come_round(line: FollowedLine, old: Fronts, new: Fronts) -> bool:
    """Say whether a step takes a line through its own first point again, however small the loop."""
    first = line.pieces[0][0]
    before, after = (np.r_[f.at.mu - first.mu, f.at.T - first.T] * METRIC for f in (old, new))
    chord = after - before
    passes = before @ chord < 0 <= after @ chord
    is_near = np.linalg.norm(before) + np.linalg.norm(after) < _DETOUR * np.linalg.norm(chord)
    is_alike = np.abs(new.at.states.x - first.states.x).max() < 2 * LONGEST_IN_Y
    return bool(line.steps > 1 and passes and is_near and is_alike)


class Network:
    """The `lines` and four-phase `reactions` of a ternary within a span of T in K."""

    def __init__(self, rivals: Rivals, span: tuple[float, float]) -> None:
        self.rivals, self.span = rivals, span
        self.lines: list[FollowedLine] = []
        self.reactions: list[Coexistence] = []
        self._waiting: list[Fronts] = []
        self._by_phases: dict[tuple[int, ...], list[int]] = defaultdict(list)

    def start(self, at: Coexistence, direction: Array, start: End) -> None:
        """Begin a line at one point."""
        self._waiting.append(Fronts(at, direction[None], np.ones(1), np.array([len(self.lines)])))
        self.lines.append(FollowedLine([at], start))

    def follow(self) -> None:
        """Follow all lines that were begun, and all that they lead to."""
        while self._waiting:
            fronts, self._waiting = joined(self._waiting), []
            before, after, going = self._steps(fronts)
            if len(after):
                stopped = self._keep_what_is_stable(before, after)
                going = going[~np.isin(going.line, stopped)]
            self._waiting += [going] if len(going) else []

    def _steps(self, fronts: Fronts) -> tuple[Fronts, Fronts, Fronts]:
        """Take some steps. Returns the two ends of each, and the fronts that can go on."""
        before, after = [fronts[:0]], [fronts[:0]]
        for _ in range(_STEPS_AT_ONCE):
            new, moved = step(self.rivals, fronts)
            before.append(fronts[moved])
            after.append(new[moved])
            fronts = new[~self._have_ended(fronts, new)]
            if not len(fronts):
                break
        return joined(before), joined(after), fronts

    def _have_ended(self, old: Fronts, new: Fronts) -> Array:
        """Mark the fronts that can go no further, and note why in their lines."""
        at, (low, high) = new.at, self.span
        apart, earlier = (f.at.separations().min(axis=(1, 2)) for f in (new, old))
        is_stuck = new.reach < _LEAST_REACH
        is_leaving = (at.states.x.max(axis=1) < AT_THE_EDGE) & (new.direction[:, :3] < -0.1)
        causes = {
            End("range"): (low > at.T) | (high < at.T),
            End("edge"): is_leaving.any(axis=1) & (new.reach >= old.reach),
            End("critical"): apart
            < np.where(is_stuck, _NEARLY_CRITICAL, earlier.clip(0, _CRITICAL)),
            End("loose"): is_stuck,
        }
        has_ended = np.any(list(causes.values()), axis=0)
        for row, number in enumerate(new.line.tolist()):
            line = self.lines[number]
            line.steps += 1
            if has_ended[row]:
                line.end = next(end for end, applies in causes.items() if applies[row])
            elif line.steps > MOST_STEPS:
                line.end, has_ended[row] = End("loose"), True
            elif _has_come_round(line, old[row], new[row]):
                line.end = line.start if line.start.kind == "seed" else End("loose")
                has_ended[row] = True
        return np.asarray(has_ended)

    def _keep_what_is_stable(self, before: Fronts, after: Fronts) -> list[int]:
        """Add to each line its steps up to the first that is not stable; return those lines."""
        intruders = self.rivals.intruders(after.at)
        blocked = []
        for number in np.unique(after.line).tolist():
            (own,) = np.nonzero(after.line == number)
            count = int(np.r_[intruders.phase[own] != EMPTY, True].argmax())
            self.lines[number].pieces.append(after.at[own[:count]])
            blocked += own[count : count + 1].tolist()
        if blocked:
            self._end_at_reactions(before[blocked], after[blocked], intruders[blocked])
        return list(after.line[blocked].tolist())

    def _reactions_between(self, good: Coexistence, bad: Coexistence, new: States) -> Coexistence:
        """Return the stable reaction within each step from a good point to a bad one, if found."""
        found, rows, new = bad.with_places(4), np.arange(len(bad)), new.copy()
        found.is_exact[:] = False
        for _ in range(_CANDIDATES):
            tried = solve(self.rivals, bad[rows].with_places(4).with_state(new)[0], [])
            chord = (position(bad[rows]) - position(good[rows])) * METRIC
            gone = (position(tried) - position(good[rows])) * METRIC
            share = (gone * chord).sum(axis=1) / np.square(chord).sum(axis=1)
            moved = np.abs(tried.states.x[:, :3] - good.states.x[rows]).max(axis=(1, 2))
            is_within = (np.abs(share - 0.5) < 0.5 + _OVERSHOOT) & (moved < 4 * LONGEST_IN_Y)
            is_distinct = tried.separations().min(axis=(1, 2)) > 10 * SAME_STATE
            rows, tried = rows[(kept := tried.is_exact & is_within & is_distinct)], tried[kept]
            if not len(rows):
                break
            # A phase that lies lower still has come earlier.
            new = self.rivals.intruders(tried)
            is_stable = new.phase == EMPTY
            found[rows[is_stable]] = tried[is_stable]
            rows, new = rows[~is_stable], new[~is_stable]
        return found

    def _end_at_reactions(self, good: Fronts, bad: Fronts, new: States) -> None:
        found = self._reactions_between(good.at, bad.at, new)
        directions = np.full((len(found), 4, 4), np.nan)
        if found.is_exact.any():
            directions[found.is_exact] = leaving_directions(self.rivals, found[found.is_exact])
        for row, number in enumerate(good.line.tolist()):
            line, own = self.lines[number], slice(row, row + 1)
            line.end = None
            if np.isfinite(directions[row]).all():
                line.end = self._arrive(found[own], directions[row])
            if line.end is None or (line.end == line.start and len(line.points) < 3):
                self._try_again(line, good[own], bad[own], new[own])
            else:
                line.pieces.append(found[own].with_places(3))

    def _try_again(self, line: FollowedLine, good: Fronts, bad: Fronts, new: States) -> None:
        """Go on with a shorter step, or else with the new state in place of one that is like it."""
        line.end, distances = None, np.abs(bad.at.states.x[0] - new.x).max(axis=1)
        if good.reach[0] > _LEAST_REACH * 30:
            self._waiting.append(Fronts(good.at, good.direction, good.reach / 30, good.line))
        elif distances.min() < _TAKES_OVER and line.steps < MOST_STEPS:
            bad = bad.copy()
            bad.at.states[:, distances.argmin()], bad.reach[:] = new, 0.2
            self._waiting.append(bad)
        else:
            is_critical = good.at.separations().min() < _NEARLY_CRITICAL
            line.end = End("critical" if is_critical else "loose")

    def _arrive(self, reaction: Coexistence, directions: Array) -> End:
        """Return the end of a line that has come to a reaction, whose last phase is the new one."""
        phases, x = reaction.states.phase[0], reaction.states.x[0]
        alike = self._by_phases[tuple(sorted(phases.tolist()))]
        for number in alike:
            known = self.reactions[number]
            if np.abs((position(known) - position(reaction)) * METRIC).max() < _SAME_PLACE:
                apart = np.abs(known.states.x[0] - x[3]).max(axis=1)
                lacking = np.where(known.states.phase[0] == phases[3], apart, np.inf).argmin()
                return End("reaction", number, int(lacking))
        if (number := len(self.reactions)) >= _MOST_REACTIONS:
            return End("loose")
        if not self.span[0] <= reaction.T[0] <= self.span[1]:
            return End("range")
        self.reactions.append(reaction)
        alike.append(number)
        for port in range(3):
            self.start(without(reaction, port), directions[port], End("reaction", number, port))
        return End("reaction", number, 3)

    def distinct_lines(self) -> list[FollowedLine]:
        """Return each line once. Most were followed from both of their ends."""
        halves: dict[int, list[FollowedLine]] = defaultdict(list)
        whole: list[FollowedLine] = []
        for line in self.lines:
            (halves[line.start.number] if line.start.kind == "seed" else whole).append(line)
        for first, second in halves.values():
            assert first.end
            closes = first.end.kind == "seed"
            pieces = [first.points[::-1]] + ([] if closes else [second.points[1:]])
            whole.append(FollowedLine(pieces, first.end, first.end if closes else second.end))

        # A line that is whole wins over one that broke off, and a short one over one that passed
        # a reaction by.
        def rank(line: FollowedLine) -> tuple[bool, float]:
            length = np.abs(np.diff(line.points.states.x, axis=0)).max(axis=(1, 2)).sum()
            return End("loose") in (line.start, line.end), length

        kept, used = [], set[object]()
        for line in sorted(whole, key=rank):
            ends = zip((line.start, line.end), (0, -1), strict=True)
            names = {_name_of(end, line.points[k]) for end, k in ends} - {None}
            if not names & used:
                kept.append(line)
                used |= names
        return kept

    def cut_to_the_span(self, lines: list[FollowedLine]) -> None:
        """Take back each last step that has left the span of T, so that it ends at its limit."""
        ends = [
            (line, k)
            for line in lines
            for end, k in ((line.start, 0), (line.end, -1))
            if end == End("range")
        ]
        if ends:
            guess = joined([line.points[[k]] for line, k in ends])
            found = solve(self.rivals, guess, [conditions.temperature(guess.T.clip(*self.span))])
            for row in np.flatnonzero(found.is_exact):
                ends[row][0].points[ends[row][1]] = found[row]

    def add_extrema(self, lines: list[FollowedLine]) -> None:
        """Solve for the maxima and minima of T along each line, and put them among its points."""
        owners, starts = [], []
        for line in lines:
            area = np.linalg.det(line.points.states.x)
            sign = np.where(np.abs(area) > AT_THE_EDGE**2, np.sign(area), 0)
            for k in np.flatnonzero(sign[:-1] * sign[1:] < 0)[::-1].tolist():
                owners.append((line, k))
                starts.append(line.points[[k + (abs(area[k + 1]) < abs(area[k]))]])
        if not starts:
            return
        guess = joined(starts)
        found = solve(self.rivals, guess, [conditions.collinear])
        found.is_exact &= (
            np.abs(found.states.x - guess.states.x).max(axis=(1, 2)) < 2 * LONGEST_IN_Y
        )
        found.is_exact &= (self.span[0] <= found.T) & (self.span[1] >= found.T)
        for row in np.flatnonzero(self.rivals.are_stable(found)):
            line, k = owners[row]
            line.extrema.append(found[row : row + 1])
            line.pieces = [line.points[: k + 1], found[row : row + 1], line.points[k + 1 :]]


def _name_of(end: End | None, point: Coexistence) -> object:
    """Return what tells the end of one line from those of all others; None if nothing does."""
    if end is None or end.kind not in ("reaction", "edge"):
        return None
    if end.kind == "reaction":
        return end
    absent = int(point.states.x.max(axis=0).argmin())
    return round(float(point.T), 1), *sorted(point.states.phase.tolist()), absent
