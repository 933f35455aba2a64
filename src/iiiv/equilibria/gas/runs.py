"""Solves a reactor for many feeds, temperatures and pressures at once."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.gas.chemistry import Chemistry, Options, cracked
from iiiv.equilibria.gas.deposition import Deposition
from iiiv.equilibria.gas.feeds import Amounts
from iiiv.equilibria.gas.phases import Modelled
from iiiv.thermo.compiled import Array


@dataclass(frozen=True)
class Conditions:
    """The points of a calculation: for each a feed, T in K and P in Pa.

    The feeds all have the same species, in the same order.
    """

    feeds: Sequence[Amounts]
    T: Array
    P: Array

    def take(self, rows: Sequence[int] | Array) -> "Conditions":
        """Return some of the points."""
        return Conditions([self.feeds[i] for i in rows], self.T[rows], self.P[rows])


def site_fractions(crystal: Modelled, y: Array) -> Array:
    """Reorder site fractions, from the phase's own order to that of its elements."""
    return np.asarray(y @ (crystal.element_atoms > 0))


class Run:
    """The equilibria at some conditions, `before` any crystal grows and `after`.

    The solver works on one mole of each feed, and `scale` has the moles that each really has.
    """

    def __init__(self, conditions: Conditions, options: Options) -> None:
        self.conditions, self.options = conditions, options
        entering = [cracked(feed, options.cracking) for feed in conditions.feeds]
        self.chemistry = Chemistry(list(entering[0]), options)
        amounts = np.array([list(feed.values()) for feed in entering])
        self.scale = amounts.sum(axis=1)
        totals = amounts @ self.chemistry.atoms(self.chemistry.fed) / self.scale[:, None]
        for of_feed in np.unique(totals, axis=0):
            self.chemistry.require_balance(entering[0], of_feed)
        self.reactor = Deposition(self.chemistry, conditions.T, conditions.P, totals)
        self.before = self.reactor.before()
        self.after = self.reactor.after(self.before)

    def grown(self) -> Iterator[tuple[Modelled, AlloyModel, Array]]:
        """Yield each crystal, its model, and the points at which it is the main one."""
        amounts = [self.after.amount[crystal] for crystal in self.reactor.crystals]
        most = np.max(amounts, axis=0) if amounts else 0
        for (crystal, model), amount in zip(self.reactor.crystals.items(), amounts, strict=True):
            if (rows := np.flatnonzero((amount == most) & (amount > 0))).size:
                yield crystal, model, rows

    @cached_property
    def solids(self) -> list[dict[str, float] | None]:
        """The site fractions of the main crystal at each point, or None where none grows."""
        found: list[dict[str, float] | None] = [None] * len(self.scale)
        for crystal, model, rows in self.grown():
            y = site_fractions(crystal, np.exp(self.after.log_y[crystal][rows]))
            for row, solid in zip(rows, model.table(y), strict=True):
                found[row] = solid
        return found


def distance(first: dict[str, float] | None, second: dict[str, float] | None) -> float:
    """Return the largest difference of a site fraction; 1 if only one of them is a crystal."""
    if first is None or second is None:
        return float(first is not second)
    return max(abs(first.get(name, 0) - second.get(name, 0)) for name in first | second)
