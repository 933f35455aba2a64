"""Several phases as one, so that a single descent serves them all.

Their site fractions share one table, whose sublattices have room for those of each phase. A place
that a phase does not use holds the least trace of an ideal constituent, whose energy is too high
for it ever to grow. The symbols and units are those of `constitution`.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, zip_longest

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.sites.constitution import Constitution
from iiiv.thermo.sites.steps import Exchanges, normalised

_UNUSED = 1e6  # RT; the energy of a constituent in a place that is not used
_TABLES_KEPT = 256


class _Table:
    """Sublattices with room for phases whose own have these `sizes`, largest to largest.

    `columns` has the place of each phase's site fractions. `is_first` marks the first place of each
    sublattice, which fills it for a phase that lacks that sublattice.
    """

    def __init__(self, sizes: tuple[tuple[int, ...], ...]) -> None:
        by_rank = zip_longest(*(sorted(own, reverse=True) for own in sizes), fillvalue=0)
        firsts = np.cumsum([0, *map(max, by_rank)]).tolist()
        self.sublattices = [slice(*ends) for ends in pairwise(firsts)]
        self.exchanges = Exchanges(self.sublattices)
        self.is_first = np.isin(np.arange(firsts[-1]), firsts)
        self.columns = []
        for own in sizes:
            ranks = np.argsort(np.argsort(np.negative(own)))
            places = [firsts[rank] + np.arange(size) for rank, size in zip(ranks, own, strict=True)]
            self.columns.append(np.concatenate(places))


_table = lru_cache(_TABLES_KEPT)(_Table)


class Together:
    """Answers a descent as a `Constitution` does, for `members` that have no charges to balance.

    The rows come member by member. The last column of c has the number of each row's member.
    """

    def __init__(self, members: Sequence[Constitution]) -> None:
        self._members = members
        self._table = _table(tuple(tuple(s.stop - s.start for s in m.sublattices) for m in members))
        self.exchanges, self.width = self._table.exchanges, len(self._table.is_first)

    def joined(self, c: Sequence[Array], y: Sequence[Array]) -> tuple[Array, Array]:
        """Return the coefficients and the site fractions of every member, each as one table."""
        number = np.repeat(np.arange(len(y)), [len(own) for own in y])
        all_c = np.zeros((len(number), max(own.shape[1] for own in c) + 1))
        all_c[:, -1] = number
        all_y = np.tile(np.maximum(self._table.is_first, LEAST_FRACTION), (len(number), 1))
        for (member, rows, columns), own_c, own_y in zip(self._each(all_c), c, y, strict=True):
            all_c[rows, : member.parts], all_y[rows, columns] = own_c, own_y
        return all_c, all_y

    def parted(self, c: Array, y: Array) -> list[tuple[slice, Array]]:
        """Return the rows of each member that has some, and its own site fractions."""
        return [(rows, y[rows, columns]) for _, rows, columns in self._each(c)]

    def _each(self, c: Array) -> Iterator[tuple[Constitution, slice, Array]]:
        """Yield each member that has rows, with those rows and its columns."""
        ends = c[:, -1].searchsorted(np.arange(len(self._members) + 1)).tolist()
        for k, (first, stop) in enumerate(pairwise(ends)):
            if first < stop:
                yield self._members[k], slice(first, stop), self._table.columns[k]

    def feasible(self, log_y: Array, composition: Array | None = None) -> Array:
        """Return the site fractions nearest to exp(log_y). No composition can be held."""
        return normalised(self._table.sublattices, log_y)

    def height(self, c: Array, mu: Array, y: Array) -> Array:
        """Return how far each row lies above its hyperplane mu, per mole of atoms."""
        height = np.empty(len(y))
        for member, rows, columns in self._each(c):
            height[rows] = member.height(c[rows, : member.parts], mu[rows], y[rows, columns])
        return height

    def derivatives_by_column(self, c: Array, mu: Array, y: Array) -> tuple[Array, Array]:
        """Return the gradient and the Hessian of g - mu.N, with the points along the last axis."""
        gradient = np.outer(~self._table.is_first, np.full(len(y), _UNUSED))
        hessian = np.eye(self.width)[:, :, None] / y.T
        for member, rows, columns in self._each(c):
            own = member.derivatives_by_column(c[rows, : member.parts], mu[rows], y[rows, columns])
            gradient[columns, rows], hessian[columns[:, None], columns, rows] = own
        return gradient, hessian
