"""Finds the states that make the hull of an isothermal section exact.

1. Take the hull of samples of every phase.
2. Solve each facet of several phases for the tie line or tie triangle beside it, and add those
   states. Repeat until each triangle is exact and the boundaries are smooth.
3. Hold every plane against the lowest state of every phase, found afresh. If one lies below it,
   add that state and go on.
"""

import numpy as np

from iiiv.equilibria.ternary.clearance import Clearance
from iiiv.equilibria.ternary.coexistence import coexisting
from iiiv.equilibria.ternary.hull import lower_hull
from iiiv.equilibria.ternary.surfaces import EDGE, Surfaces
from iiiv.equilibria.ternary.tiling import SIDES, Tiling, places
from iiiv.equilibria.ternary.twins import Twins
from iiiv.errors import IiivError
from iiiv.thermo.coexistence.states import Coexistence, States, joined
from iiiv.thermo.compiled import Array, R

_ROUNDS, _CHECKS = 9, 4  # of step 2 before each check, and of step 3
_MOST_SOLVED = 15  # planes for each composition of the samples; more means that nothing settles
_MISSED = 0.2  # J/mol; a phase that lies lower than this should have formed


def _thinned(samples: States, step: float) -> States:
    """Return the samples on the hull, less those that crowd another of their phase."""
    corners = samples[np.unique(lower_hull(samples.x, samples.g)[0])]
    cell = np.rint(2 * corners.x / step).astype(int)
    sizes = samples.phase.max() + 1, *cell.max(axis=0) + 1
    cells = np.ravel_multi_index((corners.phase, *cell.T), sizes)
    # The state nearest to an edge stays, so that a phase keeps its whole range.
    order = np.argsort(corners.x.prod(axis=1), kind="stable")
    return corners[order[np.unique(cells[order], return_index=True)[1]]]


class Search:
    """The growing cloud of states of a section, its `tiling`, and any `doubts` about it."""

    def __init__(self, surfaces: Surfaces, step: float) -> None:
        self._surfaces, self._step = surfaces, step
        self.tiling = Tiling(surfaces, _thinned(surfaces.samples(step), step), step, {})
        self._tie_ends = np.empty(0, np.int64)  # the places of the states of exact equilibria
        self._offered = np.empty(0, np.int64)  # likewise, of the states that were missed
        self._solved: list[Coexistence] = []
        self.doubts: list[str] = []
        self._tried: set[bytes] = set()
        self._twins, self._least_height = Twins(surfaces), -_MISSED / (R * surfaces.T)
        self._clearances = {
            k: Clearance(surfaces, k) for k in np.flatnonzero(~surfaces.is_fixed).tolist()
        }

    def run(self) -> None:
        """Refine and check in turn, until neither changes anything."""
        self._reach_the_edges()
        for _ in range(_CHECKS):
            is_settled = self._refine()
            if not self._add_missed() and is_settled:
                return
        self._refine()
        self.doubts.append("some of its equilibria may be metastable")

    def _add(self, states: States) -> None:
        every = self._twins.merged(joined([self.tiling.states, states]))
        self.tiling = Tiling(self._surfaces, every, self._step, self.tiling.gaps)

    def _solve(self, corners: States, mu: Array) -> None:
        self._solved.append(solved := coexisting(self._surfaces, corners, mu))
        self._twins.note(solved)
        is_a_tie = solved.is_exact & (solved.is_present.sum(axis=1) > 1)
        ends = solved.states.x[solved.is_present & is_a_tie[:, None]]
        self._tie_ends = np.r_[self._tie_ends, places(ends)]
        self._add(solved.states[solved.is_present])

    def _untried(self, chosen: Array) -> dict[bytes, int]:
        """Return the chosen facets that were not solved yet, by the places of their corners."""
        corners = np.sort(places(self.tiling.states.x)[self.tiling.facets], axis=1)
        every = {corners[k].tobytes(): k for k in np.flatnonzero(chosen).tolist()}
        return {key: k for key, k in every.items() if key not in self._tried}

    def _rough(self, among: Array) -> Array:
        """Mark one facet of several phases for each corner that is not the end of an exact tie.

        A state of a phase that is a line lies on its boundary already, and is tried only at first.
        """
        tiling, surfaces = self.tiling, self._surfaces
        is_tried = surfaces.has_area if self._solved else ~surfaces.is_fixed
        is_rough = is_tried[tiling.states.phase] & ~np.isin(places(tiling.states.x), self._tie_ends)
        has_ties = among & tiling.is_tie.any(axis=1)
        facet, corner = np.nonzero(is_rough[tiling.facets] & has_ties[:, None])
        firsts = np.unique(tiling.facets[facet, corner], return_index=True)[1]
        return np.isin(np.arange(len(among)), facet[firsts])

    def _refine(self) -> bool:
        """Solve facets until none is unsettled, and every tie line ends at an exact state.

        Returns whether every tie triangle has been solved. A boundary may stay a little coarse.
        """
        for _ in range(_ROUNDS):
            tiling, is_whole = self.tiling, ~self.tiling.slivers()
            untried = self._untried((tiling.unsettled() | self._rough(is_whole)) & is_whole)
            if not untried:
                break
            if len(self._tried) > _MOST_SOLVED / (2 * self._step**2):
                return False
            self._tried.update(untried)
            new = np.array(list(untried.values()))
            self._solve(tiling.corners(new), tiling.mu[new])
        return not self._untried(self.tiling.is_tie.all(axis=1) & ~self.tiling.slivers())

    def _reach_the_edges(self) -> None:
        """Solve the tie lines of the three binaries, under planes that hold only a trace."""
        tiling = self.tiling
        on_edge = tiling.states.x[tiling.facets[:, SIDES]].max(axis=2) < 2 * EDGE
        is_binary = on_edge & (tiling.is_tie & ~tiling.slivers()[:, None])[:, :, None]
        facet, side, trace = np.nonzero(is_binary)
        if facet.size:
            ends = tiling.facets[facet[:, None], SIDES[side][:, [0, 1, 1]]]
            mu = tiling.mu[facet] + np.log(EDGE / self._step) * np.eye(3)[trace]
            self._solve(tiling.states[ends], mu)

    def stable(self) -> list[tuple[Coexistence, Array]]:
        """Return each set of solutions, with the indices of its exact planes on the hull."""
        found = []
        for solved in self._solved:
            is_on_the_hull = self.tiling.depth(solved.mu) > self._least_height
            kept = np.flatnonzero(solved.is_exact & is_on_the_hull)
            found.append((self._twins.resolved(solved), kept))
        return found

    def _add_missed(self) -> bool:
        """Add the states that lie below the plane of an equilibrium, or of others' facets."""
        surfaces, tiling, missed = self._surfaces, self.tiling, [self._surfaces.rivals.empty(0)]
        exact = [solved.mu[kept] for solved, kept in self.stable()]
        shown = tiling.shown()
        for k, clearance in self._clearances.items():
            # A facet is a chord of its own phases, which therefore lie below it.
            is_of_others = (tiling.states.phase[tiling.facets] != k).all(axis=1)
            mu = np.vstack([*exact, tiling.mu[shown & is_of_others]])
            try:
                below = self._twins.merged(clearance.states_below(mu, self._least_height))
                missed.append(below[below.phase == k])
            except IiivError as error:
                cause = str(error).rstrip(".")
                self.doubts.append(f"{surfaces.phases[k].name} is not checked ({cause})")
        # A state at the very edge makes only slivers, so the hull can lack one that it was given.
        new = joined(missed)
        new = new[~np.isin(places(new.x), self._offered)]
        if len(new):
            self._offered = np.r_[self._offered, places(new.x)]
            self._add(new)
        return len(new) > 0
