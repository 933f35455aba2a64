"""Which events could explain the difference between the tie lines of two temperatures."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.hull import Hull
from iiiv.thermo.tangents.isotherms import FAR

RESOLUTION = 1e-3  # K; an interval this narrow locates an event by itself

_LEFT, _RIGHT = 0, 1
_SAME_TIE, _SAME_COMPOUND = 2e-3, 1e-6  # in x
_SAME_SLOPE = 1e-3  # two tie lines that are closer in m are about to merge
_PURE = 30.0  # |u| beyond which a phase holds one element


@dataclass(frozen=True)
class Event:
    """A temperature T in K at which the sequence of stable phases changes, under the tangent of
    slope m.

    `phases` are indices in the `PhaseSet`, and u their compositions. `above` says that the middle
    phase, or the only new one, is stable above T.
    """

    kind: Literal["three-phase", "congruent", "critical", "pure"]
    T: float
    m: float
    phases: tuple[int, ...]
    u: tuple[float, ...]
    above: bool = True

    @property
    def is_of_an_element(self) -> bool:
        """Whether it is a transition of a pure element. The phases of a database may end short of
        one.
        """
        return self.kind == "pure" and min(map(abs, self.u)) > _PURE


Reading = list[Event]  # one way to explain a change
Change = list[Reading]  # the ways, most likely first


def changes_after(grid: Hull, row: int) -> list[Change]:
    """Return the independent differences between the tie lines of a row and those of the next."""
    cold, hot = grid.ties(row), grid.ties(row + 1)
    matcher = SequenceMatcher(None, cold, [_predecessor(grid, k, cold, hot) for k in hot])
    T = float(grid.T[row : row + 2].mean())
    changes = [
        _readings(grid, T, (cold[i:j], cold), (hot[k:n], hot))
        for tag, i, j, k, n in matcher.get_opcodes()
        if tag != "equal"
    ]
    return changes or [[]]


def _predecessor(grid: Hull, tie: int, cold: range, hot: range) -> int:
    """Return the colder tie line that this one continues, or else its own index.

    The ordered forms of one phase make several tie lines of the same pair, which are told apart by
    x.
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


def _chain(grid: Hull, ties: Sequence[int], T: float, above: bool) -> Event:
    """Return the reaction among the three phases of two neighbouring tie lines."""
    i, j = ties
    u = grid.u[i, 0], float(np.mean([grid.u[i, 1], grid.u[j, 0]])), grid.u[j, 1]
    m = float(grid.m[[i, j]].mean())
    return Event("three-phase", T, m, (*grid.pairs[i], grid.pairs[j][1]), u, above)


def _readings(grid: Hull, T: float, cold: tuple[range, range], hot: tuple[range, range]) -> Change:
    """Return the ways to explain one difference, the most likely first.

    `cold` and `hot` each have the tie lines that differ, and all the tie lines of their row.
    """
    above = len(hot[0]) >= len(cold[0])
    (few, _), (many, whole) = (cold, hot) if above else (hot, cold)
    match [grid.pairs[k] for k in few], [grid.pairs[k] for k in many]:
        case [(a, c)], [(left, _), (_, right)] if (a, c) == (
            left,
            right,
        ):  # a phase comes between two
            return [[_chain(grid, many, T, above)]]
        case [], [first, second] if first == second[::-1]:  # a phase appears inside another
            chain = _chain(grid, many, T, above)
            return [[Event("congruent", T, chain.m, first, (chain.u[1],) * 2, above)]]
        case [], [(left, right)] if left == right:
            return _gap_readings(grid, T, many[0], whole, above)
        case [], [pair]:  # a phase appears at a pure element; the nearer edge is the more likely
            sides = _edges(many[0], whole)
            sides.sort(key=lambda side: grid.u[many[0], side] * (-1 if side == _RIGHT else 1))
            return [[_pure(T, side, pair[1 - side], pair[side], above)] for side in sides]
        case [old], [new]:
            # An end phase gives way to another: a reaction too close to the element's own
            # transition for any grid to separate them.
            for side in (s for s in _edges(many[0], whole) if old[1 - s] == new[1 - s]):
                pure = _pure(T, side, old[side], new[side], True)
                return [[pure, _swap(grid, T, few[0], many[0], side)]]
        case [(a, _), (_, c)], [(left, _), (_, right)] if (a, c) == (left, right):
            middles = [grid.u[ties[i], 1 - i] for ties in (few, many) for i in (0, 1)]
            if (
                np.ptp(expit(middles)) < _SAME_COMPOUND
            ):  # one form of a compound gives way to another
                return [[_swap(grid, T, few[i], many[i], 1 - i) for i in (0, 1)]]
    return []


def _edges(tie: int, whole: range) -> list[int]:
    """Return the sides of the diagram on which a tie line is the outermost."""
    return [
        side for side, outermost in ((_LEFT, whole[0]), (_RIGHT, whole[-1])) if tie == outermost
    ]


def _pure(T: float, side: int, old: int, new: int, above: bool) -> Event:
    sign = 1 if side == _RIGHT else -1
    return Event("pure", T, sign * FAR, (old, new), (sign * np.inf,) * 2, above)


def _swap(grid: Hull, T: float, cold: int, hot: int, side: int) -> Event:
    """Return the reaction among the phases of a cold and a hot tie line that differ at one side."""
    phases = grid.pairs[cold][side], grid.pairs[hot][side], grid.pairs[hot][1 - side]
    u = grid.u[cold, side], grid.u[hot, side], grid.u[hot, 1 - side]
    return Event("three-phase", T, float(grid.m[[cold, hot]].mean()), phases, u)


def _gap_readings(grid: Hull, T: float, gap: int, whole: range, above: bool) -> Change:
    """Return the ways in which a gap may end: at its critical point, or on meeting a neighbour."""
    u = float(grid.u[gap].mean())
    critical = [Event("critical", T, grid.m[gap], grid.pairs[gap][:1], (u,), above)]
    neighbours = sorted({gap - 1, gap + 1} & {*whole}, key=lambda k: abs(grid.m[k] - grid.m[gap]))
    meetings = [[_chain(grid, sorted((gap, k)), T, above)] for k in neighbours]
    apart = not neighbours or abs(grid.m[neighbours[0]] - grid.m[gap]) > _SAME_SLOPE
    return [critical, *meetings] if apart else meetings
