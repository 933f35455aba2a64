"""The lower convex hull of a cloud of states, and the fields that its facets lie in."""

from collections.abc import Mapping
from itertools import compress

import numpy as np

from iiiv.equilibria.ternary.hull import lower_hull
from iiiv.equilibria.ternary.surfaces import EDGE, Surfaces
from iiiv.thermo.coexistence.states import SAME_STATE, States
from iiiv.thermo.compiled import Array

DIGITS = 6  # of x; states that agree to these are one corner
SIDES = np.array([[0, 1], [1, 2], [2, 0]])  # the corners at the ends of each side of a facet
_SMOOTH = 0.7  # of the step; the longest piece of a boundary
_PLANES_AT_ONCE = 200  # bounds the memory
_BULGE = 1e-7  # RT; a phase that lies higher above a chord of its own has a gap there

# A straight piece of a boundary: the names of its phase and of the partner, and x at its two ends.
Boundary = tuple[set[str], set[str], Array]
# Whether a phase unmixes along a side, by that phase and the places of the side's two ends.
Gaps = Mapping[tuple[int, int, int], bool]


def places(x: Array) -> Array:
    """Return a whole number for each composition, which is the same for one corner."""
    rounded = np.rint(x[..., 1:] * 10**DIGITS).astype(np.int64)
    return np.asarray(rounded[..., 0] * (10**DIGITS + 1) + rounded[..., 1])


class Tiling:
    """The lower hull of some states: its corners `states`, its `facets`, and their planes `mu`.

    `is_tie` marks the sides of each facet that join two phases, or the two sides of a gap.
    `gaps` has the sides that were tested for one, and may be taken over from an earlier tiling.
    """

    def __init__(self, surfaces: Surfaces, states: States, step: float, gaps: Gaps) -> None:
        self._surfaces, self._step = surfaces, step

        # 1. Take the hull of the lowest state at each place, and keep only its corners.
        states = states[np.argsort(states.g, kind="stable")]
        states = states[np.unique(places(states.x), return_index=True)[1]]
        facets, self.mu = lower_hull(states.x, states.g)
        corners, corner_of = np.unique(facets, return_inverse=True)
        self.states, self.facets = states[corners], corner_of.reshape(-1, 3)

        # 2. List each side once.
        ends, count = np.sort(self.facets[:, SIDES]).reshape(-1, 2), len(corners)
        sides, side_of = np.unique(ends[:, 0] * count + ends[:, 1], return_inverse=True)
        first, second = self.states[sides // count], self.states[sides % count]
        lengths, is_tie = np.abs(first.x - second.x).max(axis=1), first.phase != second.phase

        # 3. Find the gaps. With internal freedom a test is a search, so only long sides are tested.
        has_freedom = np.array([phase.has_internal_freedom for phase in surfaces.phases])
        tested = ~is_tie & (lengths > np.where(has_freedom[first.phase], step, 10 * SAME_STATE))
        first, second = first[tested], second[tested]
        columns = first.phase, places(first.x), places(second.x)
        keys = list(zip(*(column.tolist() for column in columns), strict=True))
        is_new = np.array([key not in gaps for key in keys], bool)
        unmixes = surfaces.unmix(first[is_new], second[is_new], _BULGE).tolist()
        self.gaps: Gaps = {**gaps, **dict(zip(compress(keys, is_new), unmixes, strict=True))}
        is_tie[tested] = [self.gaps[key] for key in keys]
        self.is_tie, self._lengths = (a[side_of].reshape(-1, 3) for a in (is_tie, lengths))

    def unsettled(self) -> Array:
        """Mark the facets of three phases, and those of two whose boundary is still coarse.

        A large facet of one phase is marked too, since relaxing it may show a gap.
        """
        ties = self.is_tie.sum(axis=1)
        boundary = np.where(self.is_tie, 0, self._lengths).max(axis=1)
        return np.asarray((ties == 3) | (boundary > np.where(ties, _SMOOTH, 2) * self._step))

    def slivers(self) -> Array:
        """Mark the facets that lie along an edge, whose planes say nothing of the third element."""
        return np.asarray((self.states.x[self.facets].max(axis=1) < 2 * EDGE).any(axis=1))

    def shown(self) -> Array:
        """Mark the facets that count, which are all but the slivers of several phases."""
        return np.asarray(~(self.slivers() & self.is_tie.any(axis=1)))

    def corners(self, chosen: Array) -> States:
        """Return the three states of each chosen facet, with shape (facets, 3)."""
        return self.states[self.facets[chosen]]

    def depth(self, mu: Array) -> Array:
        """Return the height of the lowest corner above each plane."""
        blocks = np.array_split(mu, 1 + len(mu) // _PLANES_AT_ONCE)
        return np.concatenate([(self.states.g - b @ self.states.x.T).min(axis=1) for b in blocks])

    def boundaries(self, shown: Array) -> list[Boundary]:
        """Return the boundaries in the `shown` facets. Each end of a tie line is one as well."""
        phases, forms = self.states.phase.tolist(), self._surfaces.rivals.forms(self.states)
        names = [{self._surfaces.phases[k].name, f} for k, f in zip(phases, forms, strict=True)]
        pieces = set()  # the corners at both ends, and a corner of the partner
        has_ties = shown & self.is_tie.any(axis=1)
        for (a, b, c), is_tie in zip(
            self.facets[has_ties].tolist(), self.is_tie[has_ties].tolist(), strict=True
        ):
            for (first, second, third), is_a_tie in zip(
                [(a, b, c), (b, c, a), (c, a, b)], is_tie, strict=True
            ):
                if is_a_tie:
                    pieces |= {(first, first, second), (second, second, first)}
                elif sum(is_tie) == 2:
                    pieces.add((first, second, third))
        return [(names[a], names[c], self.states.x[[a, b]]) for a, b, c in sorted(pieces)]

    def fields(self) -> list[tuple[str, ...]]:
        """Return the forms that coexist in each facet."""
        forms, found = self._surfaces.rivals.forms(self.states), []
        for facet, is_tie in zip(self.facets.tolist(), self.is_tie.tolist(), strict=True):
            names = [forms[corner] for corner in facet]
            if not any(is_tie):
                names = [max(names, key=names.count)]
            elif not all(is_tie):
                # The two ends of one side are one phase, and its ordered form counts.
                same = SIDES[is_tie.index(False)].tolist()
                phase = self._surfaces.phases[self.states.phase[facet[same[0]]]]
                joint = phase.name if phase.name in (names[k] for k in same) else names[same[0]]
                names = [joint, names[3 - sum(same)]]
            found.append(tuple(sorted(names)))
        return found
