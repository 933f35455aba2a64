"""The stable phases of alloys at given temperatures, for any number of elements.

1. The simplex method finds the lowest plane on samples of all phases. Corners that lie in one
   convex piece of a phase become one state.
2. Newton's method makes those states exact, and drops any whose amount turns negative.
3. Every phase is held against the new plane. The lowest that lies below it comes in.

Where that does not end in a few rounds, the simplex method goes on with exact minima, which is slow
but sure, and Newton's method is tried again from each of its planes.
"""

from itertools import combinations

import numpy as np

from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.newton import merge_repeats, solve
from iiiv.thermo.coexistence.rivals import Minima, Rivals
from iiiv.thermo.coexistence.simplex import Simplex
from iiiv.thermo.coexistence.states import EMPTY, Coexistence, States, joined
from iiiv.thermo.compiled import Array

PRESENT = 1e-10  # the least share of the atoms in a phase that is not put down to rounding

_EXCHANGES, _SIMPLEX_ROUNDS = 6, 60
_ITERATIONS = 7  # of Newton's method in one round
_BULGE = 1e-7  # RT; a phase that lies higher above a chord of its own has a gap there
_ONE_MINIMUM = 0.02  # in x; a lower state this near to one of its phase takes that one's place
_IN_THE_SPAN = 1e-9  # in x; a new state this near to a mixture of the others must displace one
_LEAST_UNREAL = 1e-6  # a share of unreal elements above which no phases can make up the alloy


def merged_where_convex(rivals: Rivals, guess: Coexistence) -> Coexistence:
    """Return a guess in which two states of one phase are one, unless a gap lies between them."""
    guess = guess.copy()
    for first, second in combinations(range(guess.amounts.shape[1]), 2):
        a, b = guess.states[:, first], guess.states[:, second]
        (rows,) = np.nonzero((a.phase == b.phase) & (a.phase != EMPTY))
        if not len(rows):
            continue
        a, b, T, mu = a[rows], b[rows], guess.T[rows], guess.mu[rows]
        middle = rivals.evaluated(T, States(a.phase, a.x, a.g, (a.y + b.y) / 2))
        is_convex = middle.heights(mu) < (a.heights(mu) + b.heights(mu)) / 2 + _BULGE
        rows, a, b = rows[is_convex], a[is_convex], b[is_convex]
        amounts = guess.amounts[rows][:, [first, second]].clip(1e-300)
        share = amounts[:, 1:] / amounts.sum(axis=1, keepdims=True)
        mean = States(a.phase, a.x, a.g, a.y + share * (b.y - a.y))
        guess.states[rows, first] = rivals.evaluated(guess.T[rows], mean)
        guess.amounts[rows, first] += guess.amounts[rows, second]
        guess.remove(rows, np.full(len(rows), second))
    return guess


def _with_intruder(rivals: Rivals, at: Coexistence, new: States) -> Coexistence:
    """Return a guess with a new state: beside the others, or in place of one."""
    x = at.states.x * at.is_present[:, :, None]
    need = (new.x[:, None] @ np.linalg.pinv(x, 1e-12))[:, 0]
    is_a_mixture = np.abs((need[:, None] @ x)[:, 0] - new.x).max(axis=1) < _IN_THE_SPAN
    is_a_mixture |= at.is_present.sum(axis=1) >= x.shape[2]

    # By the lever rule, a mixture of the others displaces the one that it uses up first.
    room = np.where(at.is_present & (need > 1e-9), at.amounts.clip(0) / need.clip(1e-9), np.inf)
    rows, place = np.arange(len(at)), room.argmin(axis=1)
    taken = np.where(is_a_mixture & np.isfinite(room[rows, place]), room[rows, place], 0)
    place = np.where(is_a_mixture, place, at.is_present.argmin(axis=1))

    # A state that has only become ordered is no further phase.
    can_order = np.array([phase.has_internal_freedom for phase in rivals.phases])[new.phase]
    is_near = np.abs(at.states.x - new.x[:, None]).max(axis=2) < _ONE_MINIMUM
    is_near &= (at.states.phase == new.phase[:, None]) & (can_order & ~is_a_mixture)[:, None]
    is_replacing = is_near.any(axis=1)
    place = np.where(is_replacing, is_near.argmax(axis=1), place)

    guess = at.copy()
    guess.amounts -= taken[:, None] * need
    guess.amounts[rows, place] = np.where(is_replacing, at.amounts[rows, place], taken)
    guess.states[rows, place] = new
    return guess


class _Search:
    """The equilibria `found` so far of the `alloys`, and the `minima` of each below a `ceiling`."""

    def __init__(self, rivals: Rivals, T: Array, alloys: Array, ceiling: float = 0.0) -> None:
        self._rivals, self._T, self._alloys, self._ceiling = rivals, T, alloys, ceiling
        self.found = Coexistence.guess(T, np.nan * alloys, rivals.empty(*alloys.shape))
        self.minima = [(np.empty(0, int), rivals.empty(0))]

    def _keep(self, rows: Array, is_final: Array, minima: Minima) -> None:
        """Keep the minima against the planes of those of the rows whose plane `is_final`."""
        row, states = minima
        self.minima.append((rows[row[is_final[row]]], states[is_final[row]]))

    def exchange(self, rows: Array, guess: Coexistence, rounds: int) -> tuple[Array, States]:
        """Solve from a guess, and bring in what lies lower. Returns all states met, by row."""
        met_rows, met = [np.empty(0, int)], [self._rivals.empty(0)]
        for _ in range(rounds):
            held = conditions.temperature(self._T[rows]), conditions.alloy(self._alloys[rows])
            tried = solve(
                self._rivals, guess, held, merging=True, shedding=True, iterations=_ITERATIONS
            )
            is_alive = tried.is_exact | (tried.mu != guess.mu).any(axis=1)
            rows, tried = rows[is_alive], tried[is_alive]
            if not len(rows):
                break
            # A state inside a spinodal never settles, so the others' planes are looked under too.
            minima = self._rivals.minima(tried.T, tried.mu, self._ceiling)
            new = self._rivals.intruders(tried, minima)
            is_stable = tried.is_exact & (new.phase == EMPTY)
            self.found[rows[is_stable]] = tried[is_stable]
            self._keep(rows, is_stable, minima)
            rows, guess, new = rows[~is_stable], tried[~is_stable], new[~is_stable]
            if not len(rows):
                break
            comes = new.phase != EMPTY
            met_rows += [rows[np.nonzero(guess.is_present)[0]], rows[comes]]
            met += [guess.states[guess.is_present], new[comes]]
            guess[comes] = _with_intruder(self._rivals, guess[comes], new[comes])
        return np.concatenate(met_rows), joined(met)

    def from_samples(self, rows: Array) -> None:
        """Solve these rows from nothing."""
        rivals, simplex = (
            self._rivals,
            Simplex.of_samples(self._rivals, self._T[rows], self._alloys[rows]),
        )
        for turn in range(_SIMPLEX_ROUNDS):
            guess = merged_where_convex(rivals, simplex.guess())
            met_rows, met = self.exchange(rows, guess, 2 if turn else _EXCHANGES)
            is_open = ~self.found.is_exact[rows]
            rows, simplex = rows[is_open], simplex[is_open]
            if not len(rows):
                return
            order = np.argsort(met_rows, kind="stable")
            order = order[np.isin(met_rows[order], rows)]
            met_rows = np.searchsorted(rows, met_rows[order])
            simplex.offer(met_rows, rivals.evaluated(simplex.T[met_rows], met[order]))
            minima = rivals.minima(simplex.T, simplex.mu, self._ceiling)
            is_moving = simplex.offer(*minima)
            self._keep(rows, ~is_moving, minima)
            self._accept(rows[~is_moving], simplex[~is_moving])
            rows, simplex = rows[is_moving], simplex[is_moving]
            if not len(rows):
                return

    def _accept(self, rows: Array, simplex: Simplex) -> None:
        """Take planes of the simplex method below which nothing lies, unless they are unreal."""
        if not len(rows):
            return
        guess = simplex.guess()
        guess.is_exact = (guess.amounts * ~guess.is_present).sum(axis=1) < _LEAST_UNREAL
        guess = merged_where_convex(self._rivals, guess)
        merge_repeats(guess)
        guess.amounts *= guess.is_present
        self.found[rows] = guess


def equilibria(
    rivals: Rivals, T: Array, alloys: Array, near: Coexistence | None = None
) -> Coexistence:
    """Return the equilibrium of each alloy at its T in K.

    `alloys` has mole fractions above zero, with shape (rows, elements). A row is not exact if the
    phases cannot make up its alloy, or if nothing converged. The search starts from the states
    `near`, if they are given.
    """
    search = _Search(rivals, T, alloys)
    if near is not None and near.is_exact.any():
        (rows,) = np.nonzero(near.is_exact)
        guess = near[rows].with_places(alloys.shape[1])
        guess.T, guess.along = T[rows], 0.0 * rows
        search.exchange(rows, guess, _EXCHANGES)
    if not search.found.is_exact.all():
        search.from_samples(np.flatnonzero(~search.found.is_exact))
    return search.found


def equilibria_and_minima(rivals: Rivals, T: Array, alloys: Array) -> tuple[Coexistence, Minima]:
    """Return the `equilibria`, and in no order the minima of every phase against their planes.

    One search then both shows that a plane is stable and gives the driving forces.
    """
    search = _Search(rivals, T, alloys, ceiling=np.inf)
    search.from_samples(np.arange(len(T)))
    rows, states = zip(*search.minima, strict=True)
    return search.found, (np.concatenate(rows), joined(states))
