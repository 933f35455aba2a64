"""Where the phases change along straight paths in temperature and composition.

The equilibria at the ends of a path say which phases come and go. Newton's method finds where the
amount of each is zero, and the equilibria just before and after the first such place confirm it
and name the next field. A change that it cannot solve for, such as the onset of order, is found by
dividing the path instead. So the answer rests on equilibria alone.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.alloy import PRESENT, equilibria
from iiiv.thermo.coexistence.newton import solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import SAME_STATE, Coexistence, Rows, joined
from iiiv.thermo.compiled import Array

Field = tuple[str, ...]  # the forms that coexist, in alphabetical order
UNSOLVED: Field = ()

_BESIDE = 0.1  # of the resolution; how far from a solved place the equilibria are taken
_PARTS = 4  # into which a path is divided where nothing was solved for
_ROUNDS = 14
_ITERATIONS = 8
_FAINT = 1e-7  # of the atoms; a phase that never has more comes and goes with rounding


def fields_of(rivals: Rivals, at: Coexistence, least: float = PRESENT) -> Array:
    """Return the field of each row, from the phases that hold more than `least` of its atoms."""
    fields, forms = np.empty(len(at), object), rivals.forms(at.states)
    forms[(at.amounts <= least) | ~at.is_exact[:, None]] = ""
    for row, names in enumerate(forms.tolist()):
        fields[row] = tuple(sorted(filter(None, names)))
    return fields


def changed(before: Field, after: Field) -> list[tuple[str, int]]:
    """Return each form that comes or goes, with a count that tells two of one form apart."""
    first, second = Counter(before), Counter(after)
    return [
        (name, count)
        for name in first | second
        for count in range(min(first[name], second[name]), max(first[name], second[name]))
    ]


@dataclass
class Places(Rows):
    """Equilibria `at` some alloys, with the `field` of each."""

    alloy: Array
    at: Coexistence
    field: Array

    @classmethod
    def solved(
        cls, rivals: Rivals, T: Array, alloy: Array, near: Coexistence | None = None
    ) -> "Places":
        """Return the equilibria of alloys at T in K, whose search may start from states `near`."""
        at = equilibria(rivals, T, alloy, near)
        return cls(alloy, at, fields_of(rivals, at))


@dataclass
class Pieces(Rows):
    """Parts of paths, between the shares `low` and `high`, whose ends lie in different fields."""

    path: Array
    low: Array
    high: Array
    first: Places
    last: Places

    @property
    def middle(self) -> Array:
        """The share of its path at which the middle of each piece lies."""
        return np.asarray((self.low + self.high) / 2)


def _candidates(pieces: Pieces) -> tuple[Array, Coexistence, Array]:
    """Return a piece, a guess and a place for each phase that may come or go first on it."""
    first, last = pieces.first.at, pieces.last.at
    places = first.amounts.shape[1] + 1
    first = first.with_places(places)
    is_known = (first.is_exact & last.is_exact)[:, None]
    # A phase that is there twice, as across a gap, may be the one that changes.
    same = first.states.phase[:, :, None] == last.states.phase[:, None]
    same &= (first.amounts > PRESENT)[:, :, None] & (last.amounts > PRESENT)[:, None]
    twice = ((same.sum(axis=1, keepdims=True) > 1) | (same.sum(axis=2, keepdims=True) > 1)) & same
    stays = same & ~twice
    going, gone = np.nonzero((first.amounts > PRESENT) & ~stays.any(axis=2) & is_known)
    coming, new = np.nonzero((last.amounts > PRESENT) & ~stays.any(axis=1) & is_known)
    more, added = first[coming].with_state(last.states[coming, new])
    return np.r_[going, coming], joined([first[going], more]), np.r_[gone, added]


def _first_changes(rivals: Rivals, pieces: Pieces) -> tuple[Array, Coexistence]:
    """Return the share of each piece at which a phase first comes or goes, and the states there.

    The share is NaN where none was found.
    """
    piece, guess, place = _candidates(pieces)
    start, end = pieces.first[piece], pieces.last[piece]
    on_the_path = [
        conditions.temperature(start.at.T, end.at.T - start.at.T),
        conditions.alloy(start.alloy, end.alloy - start.alloy),
        conditions.amount(place, PRESENT),
    ]
    guess.along[:] = 0
    found = solve(rivals, guess, on_the_path, iterations=_ITERATIONS)
    holds = found.is_exact & (np.abs(found.along - 0.5) < 0.5 + 1e-6)
    holds &= (found.amounts.min(axis=1) > -1e-8) & (
        found.separations().min(axis=(1, 2)) > SAME_STATE
    )
    order = np.flatnonzero(holds)[np.lexsort((found.along[holds], piece[holds]))]
    order = order[np.diff(piece[order], prepend=-1) > 0]
    share, states = (
        np.full(len(pieces), np.nan),
        pieces.first.at.with_places(guess.amounts.shape[1]),
    )
    share[piece[order]], states[piece[order]] = found.along[order], found[order]
    return share, states


def _divided(rivals: Rivals, pieces: Pieces, resolution: Array) -> Pieces:
    """Return the parts of the pieces between new equilibria, where the fields differ."""
    share, there = _first_changes(rivals, pieces)
    beside = (_BESIDE * resolution / (pieces.high - pieces.low))[:, None] * [-1, 1]
    shares = np.tile(np.arange(1, _PARTS) / _PARTS, (len(pieces), 1))
    is_solved = np.isfinite(share)
    shares[is_solved] = np.c_[share[:, None] + beside, np.full((len(share), _PARTS - 3), 2)][
        is_solved
    ]
    piece, rank = np.nonzero((shares > 0) & (shares < 1))
    share, first, last = shares[piece, rank], pieces.first[piece], pieces.last[piece]

    # Each new equilibrium starts from the states that are likeliest to be its own.
    near = first.at.copy()
    is_later = np.where(is_solved[piece], rank > 0, share > 0.5)
    near[is_later] = last.at[is_later]
    is_usable = is_solved[piece] & (there.is_present.sum(axis=1) <= near.amounts.shape[1])[piece]
    near[is_usable] = there[piece[is_usable]].with_places(near.amounts.shape[1])
    T = first.at.T + share * (last.at.T - first.at.T)
    new = Places.solved(rivals, T, first.alloy + share[:, None] * (last.alloy - first.alloy), near)

    each = np.arange(len(pieces))
    owner, places = np.r_[each, piece, each], joined([pieces.first, new, pieces.last])
    along = np.r_[
        pieces.low, (pieces.low[piece] + share * (pieces.high - pieces.low)[piece]), pieces.high
    ]
    order = np.argsort(owner, kind="stable")
    low, high = order[:-1], order[1:]
    differ = (owner[low] == owner[high]) & (places.field[low] != places.field[high])
    low, high = low[differ], high[differ]
    return Pieces(pieces.path[owner[low]], along[low], along[high], places[low], places[high])


def crossings(rivals: Rivals, first: Places, last: Places, resolution: Array) -> Pieces:
    """Return a short piece for each change of field on the paths from `first` to `last`, in order.

    Changes that lie closer than `resolution`, a share of each path, count as one. A field that
    lies between two pieces of one other field is not seen.
    """
    plainly_differ = fields_of(rivals, first.at, _FAINT) != fields_of(rivals, last.at, _FAINT)
    (path,) = np.nonzero((first.field != last.field) & plainly_differ)
    pieces, found = Pieces(path, 0.0 * path, 0.0 * path + 1, first[path], last[path]), []
    for turn in range(_ROUNDS + 1):
        is_done = (pieces.high - pieces.low < resolution[pieces.path]) | (turn == _ROUNDS)
        found.append(pieces[is_done])
        if not len(pieces := pieces[~is_done]):
            break
        pieces = _divided(rivals, pieces, resolution[pieces.path])
    pieces = joined(found)
    return pieces[np.lexsort((pieces.low, pieces.path))]
