"""Site fractions all over a phase, from which the searches for its minima start.

A descent finds only the minimum of the basin in which it starts. So the samples are divided into
regions, and a search starts from the lowest sample of each region that holds a basin.
"""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations_with_replacement
from math import comb, prod

import numpy as np
from scipy.spatial import KDTree

from iiiv.thermo.compiled import Array

TRACE = 1e-9  # the site fraction of a constituent that a sample lacks

_BUDGET = {0: 1, 1: 41, 2: 300}  # samples of one lattice, by its degrees of freedom
_LARGEST_BUDGET = 700
_DRAWN = 250  # samples at random, where the lattice is too coarse by itself
_CLUMPING = 0.4  # of their Dirichlet distribution; below 1 it favours the edges
_REGIONS_FOR_EACH_FREEDOM, _MOST_REGIONS = 3, 12
_MOST_NEIGHBOURS, _SHAPES_KEPT = 10, 32
_MOST_BASINS = 4  # that are followed down at each point
_AS_LOW = 0.15  # RT; samples so near in height may lead to minima in either order
_SPARSE_FROM = 5  # degrees of freedom, at which a sample says little of the minimum beside it
_APART = 0.2  # in sqrt(y), for each root of a sublattice; the least distance of two such starts
_NEARLY_AS_LOW = 1.0  # RT; a basin whose sample lies further above the lowest is passed over


def _simplex(count: int, steps: int) -> Array:
    """Return all fractions of `count` constituents that are multiples of 1/steps."""
    picks = np.array(list(combinations_with_replacement(range(count), steps)))
    return np.asarray((picks[:, :, None] == np.arange(count)).sum(axis=1) / steps)


@cache  # many phases of a file have the same shape
def _lattice(sizes: tuple[int, ...]) -> list[Array]:
    """Return the fractions on each of some independent sublattices, for one even lattice."""
    freedom = sum(sizes) - len(sizes)
    budget = _BUDGET.get(freedom, _LARGEST_BUDGET)

    def count(steps: int) -> int:
        return prod(comb(steps + size - 1, steps) for size in sizes)

    random, parts = np.random.default_rng(0), []
    if count(1) > budget:  # not even all the end members fit
        parts.append([np.eye(size)[random.integers(size, size=budget)] for size in sizes])
    else:
        steps = max(n for n in range(1, _BUDGET[1]) if count(n) <= budget)
        each = [_simplex(size, steps) for size in sizes]
        picks = np.indices([len(own) for own in each]).reshape(len(each), -1)
        parts.append([own[pick] for own, pick in zip(each, picks, strict=True)])
    if freedom not in _BUDGET:
        parts.append([random.dirichlet(np.full(size, _CLUMPING), _DRAWN) for size in sizes])
    return [np.vstack(of_site) for of_site in zip(*parts, strict=True)]


def _symmetries(count: int, alike: Sequence[int]) -> Iterator[list[int]]:
    """Yield, for each form of a phase, the sublattice that each of its sublattices copies.

    The forms are the general one, the disordered one and, on four like sublattices, those in which
    one differs from three or two from two.
    """
    yield list(range(count))
    patterns = [[0] * len(alike)] if len(alike) > 1 else []
    patterns += [[0, 0, 0, 3], [0, 0, 2, 2], [0, 1, 0, 1]] if len(alike) == 4 else []
    for pattern in patterns:
        copied = dict(zip(alike, (alike[k] for k in pattern), strict=True))
        yield [copied.get(site, site) for site in range(count)]


def sampled_sites(sizes: Sequence[int], alike: Sequence[int] = ()) -> Array:
    """Return site fractions all over a phase, with shape (samples, site fractions).

    `sizes` has the number of constituents on each sublattice. `alike` are the sublattices that
    become equal when the phase disorders.
    """
    parts = []
    for copied in _symmetries(len(sizes), alike):
        own = sorted(set(copied))
        fractions = dict(zip(own, _lattice(tuple(sizes[site] for site in own)), strict=True))
        parts.append(np.hstack([fractions[site] for site in copied]))
    return np.vstack(parts)


@lru_cache(_SHAPES_KEPT)  # many phases of a file have the same samples
def _nearest(samples: bytes, width: int, count: int) -> Array:
    """Return the indices of the `count` samples nearest to each, which is itself among them."""
    y = np.frombuffer(samples).reshape(-1, width)
    return np.asarray(KDTree(y).query(y, range(1, count + 1))[1])


class Samples:
    """Site fractions y, sorted by region, of a phase that has these `sublattices`.

    Those that are `alike` can be exchanged without a change of energy.
    """

    def __init__(self, y: Array, sublattices: Sequence[slice], alike: Sequence[int] = ()) -> None:
        freedom = y.shape[1] - len(sublattices)
        self.is_fine = freedom in _BUDGET and len(y) > _BUDGET[freedom] / 2
        self._doubt = 2 if freedom >= _SPARSE_FROM and not alike else 1  # a factor on the tries

        # 1. Each new region grows around the sample that lies furthest from all before it.
        count = min(1 + _REGIONS_FOR_EACH_FREEDOM * freedom, _MOST_REGIONS, len(y))
        distance, region = np.full(len(y), np.inf), np.zeros(len(y), int)
        for number in range(count):
            to_centre = np.square(y - y[distance.argmax()]).sum(axis=1)
            region[to_centre < distance] = number
            distance = np.minimum(distance, to_centre)
        order = np.argsort(region, kind="stable")
        self.y = y[order]
        bounds = np.r_[np.unique(region[order], return_index=True)[1], len(y)].tolist()
        self._regions = list(map(slice, bounds[:-1], bounds[1:]))

        # 2. A sample that is lower than all its neighbours marks a basin.
        around = min(freedom * (freedom + 1), _MOST_NEIGHBOURS, len(y) - 1)  # as on a lattice
        self._neighbours = _nearest(self.y.tobytes(), y.shape[1], around + 1).T

        # 3. Distances count in sqrt(y), as those of ideal mixing do, and mirror images are one.
        mixing = [k for k, site in enumerate(sublattices) if site.stop - site.start > 1]
        roots = {k: np.sqrt(self.y[:, site]) for k, site in enumerate(sublattices)}
        if alike:
            like = np.stack([roots[k] for k in alike], axis=1)
            rank = np.argsort(like @ np.sqrt(np.arange(like.shape[2])), axis=1)
            roots |= zip(alike, like[np.arange(len(y))[:, None], rank].swapaxes(0, 1), strict=True)
        unit = np.hstack([roots[k] for k in mixing or roots]) / np.sqrt(len(mixing or roots))
        self._unit = unit.astype(np.float32)

    def promising(self, heights: Array, tries: int) -> tuple[Array, Array]:
        """Return the point and the sample of each start, from heights of shape (points, samples).

        The lowest sample of each basin is one. A basin can be too shallow or too narrow to show, so
        up to `tries` of the lowest samples that lie apart are starts too.
        """
        starts = [self._basins(heights), *self._apart(heights, self._doubt * tries - 1)]
        return np.divmod(np.unique(np.concatenate(starts)), len(self.y))

    def _basins(self, heights: Array) -> Array:
        """Return the lowest sample of each of the lowest basins, as indices of the flat heights."""
        point = np.arange(len(heights))[:, None]
        first_of_point = point * len(self.y)
        best = np.column_stack([r.start + heights[:, r].argmin(axis=1) for r in self._regions])
        best = best[point, np.argsort(heights.take(first_of_point + best), axis=1, kind="stable")]
        height = heights.take(first_of_point + best)
        around = heights.take(first_of_point + self._neighbours.take(best, axis=1))
        is_basin = (height <= around.min(axis=0)) & (height < height[:, :1] + _NEARLY_AS_LOW)
        is_basin[:, 0] = True
        is_basin &= is_basin.cumsum(axis=1) <= _MOST_BASINS
        return np.asarray((first_of_point + best)[is_basin])

    def _apart(self, heights: Array, count: int) -> Iterator[Array]:
        """Yield as `_basins` does, up to `count` times, the next lowest samples that lie apart."""
        if not count:
            return
        highest = heights.min(axis=1) + self._doubt * _AS_LOW
        # Few samples are low at any of the points, and only those are looked through.
        (low,) = np.nonzero((heights <= highest[:, None]).any(axis=0))
        if not len(low):  # no plane is finite
            return
        heights, unit, points = heights.take(low, axis=1), self._unit[low], np.arange(len(heights))
        last = heights.argmin(axis=1)
        for _ in range(count):
            np.putmask(heights, unit[last] @ unit.T > 1 - _APART**2 / 2, np.inf)
            last = heights.argmin(axis=1)
            if not (is_low := heights.min(axis=1) < highest).any():
                break
            yield (points * len(self.y) + low[last])[is_low]
