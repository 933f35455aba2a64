"""The freezing of a melt that stays mixed, where nothing diffuses in the solids (Scheil's model).

In each step the melt of composition z divides into a new melt and new layers of solid:

    z = sum(a x) over the melts + sum(a (x + x_before)/2) over the solids

The mean of each solid's composition makes this the trapezoidal rule, so the steps can be long. They
keep their phases until a glance at the samples of the others shows one below the plane, and then
all phases are held against every step since the last such check. Where one arrives, its temperature
is solved for. At an invariant reaction, the equilibrium just below says how the path goes on.
"""

from dataclasses import dataclass, replace
from math import prod

import numpy as np

from iiiv.errors import ConvergenceError, warn
from iiiv.files.units import degrees
from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.alloy import PRESENT, equilibria
from iiiv.thermo.coexistence.conditions import Condition, Point
from iiiv.thermo.coexistence.newton import solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import Coexistence, Rows, States, joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION

# The most that one step may change: T in K, the share of the melt that freezes, and x and ln x.
_LONGEST_STEP, _MOST_FROZEN, _MOST_IN_X, _MOST_IN_LOG_X = 25.0, 0.15, 0.015, 0.3
_TRACE = 1e-5  # in x; an element of which a solid has less is balanced with its new x alone
JUST_BELOW = 2e-3  # K
_FIRST_STEP = 1.0  # K; after the phases have changed
_SETTLED = 1e-3  # in ln y; it leaves an error far below that of the trapezoidal rule
_STEPS_BETWEEN_GLANCES, _STEPS_AT_ONCE, _MOST_STEPS = 6, 48, 20_000
_PLAINLY_BELOW = 0.02  # RT; well beyond the error of a survey
_ITERATIONS = 12
_ENDS_FORESEEING = 4  # a cubic through so many is mostly near enough for one iteration
_ROUNDS = 3  # of the search for the phase that arrives first in one step


@dataclass
class Steps(Rows):
    """Steps of a path. Each ends `at` some states, whose amounts are shares of the melt before it.

    `before` has the same states at its start, `melt` the share of the alloy that was then molten,
    `arrives` whether a further phase is about to form at its end, and `drop` its length in K.
    """

    at: Coexistence
    before: States
    melt: Array
    arrives: Array
    drop: Array


def _molten(rivals: Rivals, at: Coexistence) -> Array:
    """Return the share of each row that is molten."""
    return np.asarray((at.amounts * rivals.is_liquid[at.states.phase]).sum(axis=1))


def _melt(rivals: Rivals, at: Coexistence) -> Array:
    """Return the composition of all the melts of each row together."""
    molten = at.amounts * rivals.is_liquid[at.states.phase]
    atoms = np.einsum("rp,rpe->re", molten, at.states.x).clip(LEAST_FRACTION)
    return np.asarray(atoms / atoms.sum(axis=1, keepdims=True))


def weights_of_the_new(rivals: Rivals, before: States) -> Array:
    """Return how much the new x of each element counts in the mean of a layer, as against the old.

    With the mean alone, a step could take more of a trace than the melt holds.
    """
    is_averaged = ~rivals.is_liquid[before.phase][..., None] & (before.x > _TRACE)
    return np.asarray(np.where(is_averaged, 0.5, 1.0))


def _balance(rivals: Rivals, start: Coexistence) -> Condition:
    """Return the balance of the elements in a step that begins at `start`."""
    of_the_melt = conditions.alloy(_melt(rivals, start))
    weights = weights_of_the_new(rivals, start.states)

    def condition(point: Point) -> tuple[Array, Array]:
        new, response = weights[point.rows], point.response
        mean = new * response.x + (1 - new) * start.states.x[point.rows]
        layers = replace(response, x=mean, dx=new[..., None] * response.dx)
        return of_the_melt(replace(point, response=layers))

    return condition


def _restarted(rivals: Rivals, at: Coexistence) -> Coexistence:
    """Return the end of a step as the start of the next, in which nothing has frozen yet."""
    start = at.copy()
    start.amounts *= rivals.is_liquid[at.states.phase] / _molten(rivals, at)[:, None]
    return start


def _foreseen(rivals: Rivals, start: Coexistence, T: float, taken: list[Steps]) -> Coexistence:
    """Return a guess of the step from `start` down to T, if the steps `taken` go on as they did.

    A polynomial in T goes through the ends of the last few that have the present phases.
    """
    guess, recent = replace(start, T=np.array([T])).copy(), taken[-1:]
    for earlier in taken[-2 : -_ENDS_FORESEEING - 1 : -1]:
        is_alike = (earlier.at.states.phase == start.states.phase).all()
        if not (is_alike and recent[-1].drop[0] > 2 * JUST_BELOW):
            break
        recent.append(earlier)
    if len(recent) == 1:
        return guess
    known = [float(step.at.T[0]) for step in recent]
    weights = np.array([prod((T - b) / (a - b) for b in known if b != a) for a in known])
    log_y = np.log(np.concatenate([step.at.states.y for step in recent]).clip(LEAST_FRACTION))
    # A trace that is running out follows no polynomial.
    change = np.einsum("k,kpi->pi", weights, log_y - log_y[0])
    rivals.move(guess.states, change.clip(-2 * _MOST_IN_LOG_X, 2 * _MOST_IN_LOG_X)[None])
    guess.mu[0] = weights @ [step.at.mu[0] for step in recent]

    # What freezes is shared among the solids as it was in the last step.
    amounts, is_melt = recent[0].at.amounts, rivals.is_liquid[start.states.phase]
    if (frozen := amounts[~is_melt].sum()) > PRESENT:
        molten = np.array([amounts[is_melt].sum() * recent[0].melt, *(s.melt for s in recent[:-1])])
        freezes = -np.expm1(min(weights @ np.log(molten[:, 0] / molten[0]), 0))
        guess.amounts += freezes / frozen * (amounts - start.amounts)
    return guess


def _between(rivals: Rivals, start: Coexistence, end: Coexistence, T: Array) -> Coexistence:
    """Return a guess of the first part, down to T, of the steps from `start` to `end`."""
    guess = replace(start, T=T).copy()
    share = ((start.T - T) / (start.T - end.T).clip(JUST_BELOW)).clip(0, 1)[:, None]
    share *= (end.states.phase == start.states.phase).all(axis=1, where=end.is_present)[:, None]
    old, new = (np.log(at.states.y.clip(LEAST_FRACTION)) for at in (start, end))
    rivals.move(guess.states, (share * end.is_present)[:, :, None] * (new - old))
    guess.amounts += share * (end.amounts - start.amounts)
    return guess


def _cooled(rivals: Rivals, start: Coexistence, guess: Coexistence) -> Coexistence:
    """Return the states after a step to the guess's T, without any solid that would dissolve."""
    held = [conditions.temperature(guess.T), _balance(rivals, start)]
    found = solve(
        rivals, guess, held, settled=_SETTLED, merging=True, shedding=True, iterations=_ITERATIONS
    )
    # Where order sets in, wild iterations can shed a solid that still lies below the plane.
    if (is_shed := start.is_present & ~found.is_present).any():
        heights = rivals.evaluated(found.T, start.states).heights(found.mu[:, None])
        found.is_exact &= ~(is_shed & (heights < -(_SETTLED**2))).any(axis=1)
    return found


class Freezing:
    """The `steps` by which a melt freezes, from the equilibrium `start` at or above its liquidus.

    `fineness` shortens every step by that factor.
    """

    def __init__(self, rivals: Rivals, start: Coexistence, fineness: float = 1) -> None:
        self._rivals, self._fineness = rivals, fineness
        start = start.with_places(len(rivals.elements) + 1)
        self._taken = [Steps(start, start.states, np.ones(1), np.zeros(1, bool), np.zeros(1))]
        self._drop = _LONGEST_STEP / fineness

    @property
    def steps(self) -> Steps:
        """All steps so far. The first has no length."""
        return joined(self._taken)

    @property
    def molten(self) -> float:
        """The share of the alloy that is still molten."""
        return float(self._taken[-1].melt[0] * _molten(self._rivals, self._taken[-1].at)[0])

    @property
    def T(self) -> float:
        """The temperature that the path has reached, in K."""
        return float(self._taken[-1].at.T[0])

    def cool(self, to: float, last: float, *, until_a_phase_arrives: bool = False) -> States | None:
        """Follow the path down to `to` in K, or until no more than `last` of the alloy is molten.

        Returns the state whose arrival has ended it, if one has.
        """
        while self.molten > last and to < self.T:
            if len(self._taken) > _MOST_STEPS:
                raise ConvergenceError(
                    f"The freezing could not be followed below {degrees(self.T, digits='.1f')}."
                )
            first = len(self._taken)
            is_stuck = not self._some_steps(to, last)
            new = self._keep_what_is_stable(first)
            if new is not None and until_a_phase_arrives and self._taken[-1].arrives[0]:
                return new
            if new is None and is_stuck:
                self._jump()
            elif new is not None and self._taken[-1].arrives[0]:
                self._go_on_from_an_arrival()
        return None

    def _go_on_from_an_arrival(self) -> None:
        """Let the next step take the new phase along, unless the phases need sorting out first.

        They do at an invariant reaction, and where two arrivals follow with no step between.
        """
        self._drop = _FIRST_STEP / self._fineness
        earlier, last = self._taken[-2:]
        if last.at.is_present.sum() > len(self._rivals.elements) or earlier.arrives[0]:
            self._jump()

    def _add(self, at: Coexistence, before: States, *, arrives: bool = False) -> None:
        self._taken.append(
            Steps(at, before, np.array([self.molten]), np.array([arrives]), self.T - at.T)
        )

    def _some_steps(self, to: float, last: float) -> bool:
        """Take steps with the present phases. Returns False if even the shortest one fails."""
        rivals = self._rivals
        for count in range(1, _STEPS_AT_ONCE + 1):
            if not (self.molten > last and to < self.T):
                break
            if not count % _STEPS_BETWEEN_GLANCES and self._is_plainly_unstable():
                break
            start, T = _restarted(rivals, self._taken[-1].at), max(self.T - self._drop, to)
            found = _cooled(rivals, start, _foreseen(rivals, start, T, self._taken))
            found.T[:] = T
            old, new = (at.states.x[found.is_present] for at in (start, found))
            size = self._fineness * max(
                (1 - _molten(rivals, found)[0]) / _MOST_FROZEN,
                np.abs(new - old).max(initial=0) / _MOST_IN_X,
                np.abs(np.log(new.clip(_TRACE) / old.clip(_TRACE))).max(initial=0) / _MOST_IN_LOG_X,
            )
            size = size if found.is_exact[0] else 4
            drop, self._drop = (
                self._drop,
                min((self.T - T) * 0.8 / max(size, 0.3), _LONGEST_STEP / self._fineness),
            )
            if size <= 1.2:
                self._add(found, start.states)
            elif drop < JUST_BELOW:
                return False
        return True

    def _is_plainly_unstable(self) -> bool:
        """Say whether even a sample of some phase lies below the plane of the last step."""
        at = self._taken[-1].at
        return bool(self._rivals.least_height(at.T, at.mu)[0] < -_PLAINLY_BELOW)

    def _keep_what_is_stable(self, first: int) -> States | None:
        """Undo the steps from the first on which another phase forms, and return that phase.

        The path then ends where it arrives, or else goes on with shorter steps.
        """
        rivals, recent = self._rivals, self._taken[first:]
        if not recent:
            return None
        step, below = rivals.below(joined(recent).at)
        if not len(step):
            return None
        del self._taken[first + step[0] :]
        bad, below, new = recent[step[0]].at, below[step == step[0]], below[:1]
        start = _restarted(rivals, self._taken[-1].at)
        start.remove(*np.nonzero(~bad.is_present))
        if found := self._arrival(start, bad, below):
            at, new = found
            self._add(at, start.states, arrives=True)
        elif self.T - bad.T[0] < JUST_BELOW:
            self._add(bad, start.states, arrives=True)
        else:
            self._drop = (self.T - bad.T[0]) / _STEPS_AT_ONCE
        return new

    def _arrival(
        self, start: Coexistence, bad: Coexistence, candidates: States
    ) -> tuple[Coexistence, States] | None:
        """Return where a phase first arrives between `start` and `bad`, and that phase."""
        rivals, among = self._rivals, np.unique(candidates.phase).tolist()
        for _ in range(_ROUNDS):
            copies = np.zeros(len(candidates), int)
            guess, place = bad[copies].with_state(candidates)
            found = solve(
                rivals, guess, [_balance(rivals, start[copies]), conditions.amount(place)]
            )
            holds = found.is_exact & (found.amounts.min(axis=1) > -PRESENT)
            holds &= (bad.T[0] <= found.T) & (found.T <= self.T + JUST_BELOW)
            if not holds.any():
                break
            hottest = [np.where(holds, found.T, 0).argmax()]
            found, new = found[hottest], candidates[hottest]
            # One of them that lies lower still has come earlier.
            candidates = rivals.below(found, rivals.minima(found.T, found.mu, 0.0, among))[1]
            if not len(candidates):
                found.T[:] = min(found.T[0], self.T)
                return found, new
        return None

    def _jump(self) -> None:
        """Go on from the equilibrium of the melt just below, which may have other phases."""
        rivals, at = self._rivals, self._taken[-1].at
        near = _restarted(rivals, at)
        near.is_exact &= near.is_present.sum(axis=1) <= len(rivals.elements)
        found = equilibria(rivals, at.T - JUST_BELOW, _melt(rivals, at), near)
        if not found.is_exact[0]:
            raise ConvergenceError(
                f"The freezing could not be followed below {degrees(self.T, digits='.1f')}."
            )
        found = found.with_places(at.amounts.shape[1])
        self._add(found, found.states)
        self._drop = _FIRST_STEP / self._fineness

    def at(self, T: Array) -> tuple[Array, Steps]:
        """Return for each T in K the last step that ends at or above it, and what is left."""
        steps = self.steps
        last = (np.searchsorted(-steps.at.T, -T, "right") - 1).clip(0)
        molten = steps.melt[last] * _molten(self._rivals, steps.at[last])
        with np.errstate(all="ignore"):  # where nothing is molten, there is no way further
            start = _restarted(self._rivals, steps.at[last])
            start.amounts = np.nan_to_num(start.amounts)
        following = steps[(last + 1).clip(0, len(steps) - 1)].at
        found = _cooled(self._rivals, start, _between(self._rivals, start, following, T))
        # Between a phase's arrival and the equilibrium just below, nothing changes.
        if (is_off := ~found.is_exact & (np.abs(start.T - T) > 2 * JUST_BELOW)).any():
            warn(
                f"The freezing could not be solved for {is_off.sum()} of the rows, the hottest at "
                f"{degrees(T[is_off].max(), digits='.1f')}. Each shows the last step above it."
            )
        found[~found.is_exact] = start[~found.is_exact]
        found.T = T
        return last, Steps(found, start.states, molten, np.zeros(len(T), bool), start.T - T)
