"""Tables of states of phases, and of states that coexist. Energies are in units of RT."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeVar

import numpy as np

from iiiv.thermo.compiled import Array

EMPTY = -1  # the phase of a place that holds no state
SAME_STATE = 1e-4  # in x; two relaxed states of one phase that are nearer than this are one


class Rows:
    """A dataclass whose fields all have one entry for each row, and which is indexed by rows."""

    def __getitem__(self, index: Any) -> Self:
        return type(self)(*(column[index] for column in vars(self).values()))

    def __setitem__(self, index: Any, other: Self) -> None:
        for column, new in zip(vars(self).values(), vars(other).values(), strict=True):
            column[index] = new

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def copy(self) -> Self:
        """Return a table that shares no memory with this one."""
        return type(self)(*(column.copy() for column in vars(self).values()))


Table = TypeVar("Table", bound=Rows)


def joined(parts: Sequence[Table]) -> Table:
    """Return several tables as one."""
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return type(parts[0])(
        *(joined(own) if isinstance(own[0], Rows) else np.concatenate(own) for own in columns)
    )


@dataclass
class States(Rows):
    """States of several phases: the index of its `phase`, its x, its g and its site fractions.

    x has a last axis of elements, and y one with room for the phase with the most site fractions.
    """

    phase: Array
    x: Array
    g: Array
    y: Array

    @classmethod
    def empty(cls, shape: tuple[int, ...], elements: int, width: int) -> "States":
        """Return a table of this shape, whose places are all empty."""
        x, y = np.zeros((*shape, elements)), np.zeros((*shape, width))
        return cls(np.full(shape, EMPTY), x, np.zeros(shape), y)

    def heights(self, mu: Array) -> Array:
        """Return how far each state lies above its own plane, or above one for all."""
        return np.asarray(self.g - (self.x * mu).sum(axis=-1))


@dataclass
class Coexistence(Rows):
    """For each row, the `states` that touch the plane mu at T in K; or a guess of them.

    `states` and their `amounts`, as shares of an alloy's atoms, have shape (rows, places). `along`
    is how far a condition has moved that alloy. A row `is_exact` once it has been solved.
    """

    T: Array
    mu: Array
    states: States
    amounts: Array
    along: Array
    is_exact: Array

    @classmethod
    def guess(cls, T: Array, mu: Array, states: States, amounts: Any = 0.0) -> "Coexistence":
        """Return a start for the solver."""
        amounts = np.array(np.broadcast_to(amounts, states.phase.shape), float)
        zeros = np.zeros(len(T))
        return cls(np.array(T, float), mu.copy(), states.copy(), amounts, zeros, zeros > 0)

    @property
    def is_present(self) -> Array:
        """A mask of the places that hold a state."""
        return np.asarray(self.states.phase != EMPTY)

    def with_places(self, count: int) -> "Coexistence":
        """Return a copy with so many places, of which the filled ones come first."""
        rows, places = self.amounts.shape
        order = np.arange(rows)[:, None], np.argsort(~self.is_present, axis=1, kind="stable")
        states = States.empty((rows, max(count, places)), self.mu.shape[1], self.states.y.shape[2])
        amounts = np.zeros(states.phase.shape)
        states[:, :places], amounts[:, :places] = self.states[order], self.amounts[order]
        kept = states[:, :count], amounts[:, :count]
        return Coexistence(self.T, self.mu, *kept, self.along, self.is_exact).copy()

    def remove(self, row: Array, place: Array) -> None:
        """Empty one place of each of some rows."""
        self.states.phase[row, place], self.amounts[row, place] = EMPTY, 0

    def with_state(self, new: States) -> tuple["Coexistence", Array]:
        """Return a copy with one more state in each row's first empty place, and that place."""
        more, place = self.copy(), self.is_present.argmin(axis=1)
        more.states[np.arange(len(self)), place] = new
        return more, place

    def separations(self) -> Array:
        """Return how far apart each two states of one phase are, as (rows, later, earlier).

        It is infinite for any other pair. Sorting y makes mirror images of an ordered state alike.
        """
        x, phase = self.states.x, self.states.phase
        same = (phase[:, :, None] == phase[:, None]) & self.is_present[:, :, None]
        row, later, earlier = np.nonzero(same & np.tri(phase.shape[1], k=-1, dtype=bool))
        apart = np.full(same.shape, np.inf)
        if len(row):
            both = np.concatenate([x, np.sort(self.states.y, axis=2)], axis=2)
            apart[row, later, earlier] = np.abs(both[row, later] - both[row, earlier]).max(axis=1)
        return apart
