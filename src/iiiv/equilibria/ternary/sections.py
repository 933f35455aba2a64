"""The fields of an isothermal section.

The lower convex hull of many states, in x and G, tiles the triangle with facets, and the phases at
a facet's corners say which field it lies in. So no field can be passed by, as one can when
boundaries are followed.

1. Take the hull of samples of every phase.
2. Solve each facet of several phases for the tie line or tie triangle beside it, and add those
   states. Repeat until each triangle is exact and the boundaries are smooth.
3. Hold every plane against the lowest state of every phase, found afresh. If one lies below it,
   add that state and go on.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.spatial import QhullError

from iiiv.equilibria.ternary.coexistence import SAME_STATE, Coexistence, coexisting
from iiiv.equilibria.ternary.hull import areas, lower_hull
from iiiv.equilibria.ternary.surfaces import EDGE, States, Surfaces, joined
from iiiv.errors import ConvergenceError, IiivError, InputError, warn
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import Names, System, split_names

STEP = 0.025  # in x, of the samples
_ROUNDS, _CHECKS = 9, 4
_DIGITS = 6  # of x; states that agree to these are one corner
_SMOOTH = 0.7  # of the step; the longest piece of a boundary
_UNCOVERED = 0.01  # as a share of the triangle
_MISSED = 0.2  # J/mol; a phase that lies lower than this should have formed
_BULGE = 1e-7  # RT; a phase that lies higher above a chord of its own has a gap there
_WITHIN_REACH = 1.0  # RT; a phase whose samples all lie higher cannot come down to a plane
_EDGES = np.array([[0, 1], [1, 2], [2, 0]])  # the corners at the ends of each side of a facet


@dataclass(frozen=True, eq=False)
class PhaseComposition:
    """One phase of an equilibrium, with its mole fractions x, and G in J per mole of atoms.

    `form` is the name of its disordered part where it is disordered, and else that of the phase.
    """

    phase: str
    form: str
    x: Array
    G: float


# A straight piece of a boundary: the names of its phase and of the partner, and x at its two ends.
Boundary = tuple[set[str], set[str], Array]
Equilibrium = tuple[PhaseComposition, ...]  # one phase, a tie line, or a tie triangle


@dataclass(frozen=True, eq=False)
class Section:
    """The stable phases of three `elements` at T in K.

    `x` has the mole fractions of the corners, of shape (corners, 3), and `facets` the three corners
    of each facet. `fields` names the phases that coexist in each facet. `doubts` says what could
    not be calculated, and is empty if the section is complete.
    """

    system: str
    elements: tuple[str, ...]
    T: float
    x: Array
    facets: Array
    fields: list[tuple[str, ...]]
    equilibria: list[Equilibrium]
    doubts: list[str]
    boundaries: list[Boundary]


class _Tiling:
    """The lower hull of some states: its corners `states`, its `facets`, and their planes `mu`.

    `is_tie` marks the sides of each facet that join two phases, or the two sides of a gap.
    """

    def __init__(self, surfaces: Surfaces, states: States, step: float) -> None:
        states = states[np.argsort(states.g, kind="stable")]
        states = states[np.unique(states.x.round(_DIGITS), axis=0, return_index=True)[1]]
        facets, self.mu = lower_hull(states.x, states.g)
        corners, places = np.unique(facets, return_inverse=True)
        self.states, self.facets = states[corners], places.reshape(-1, 3)
        self._surfaces, self._step = surfaces, step
        sides, side_of = np.unique(
            np.sort(self.facets[:, _EDGES]).reshape(-1, 2), axis=0, return_inverse=True
        )
        first, second = self.states[sides[:, 0]], self.states[sides[:, 1]]
        lengths, is_tie = np.abs(first.x - second.x).max(axis=1), first.phase != second.phase
        # With internal freedom a test is a search, so only the long sides are tested.
        has_freedom = np.array([phase.has_internal_freedom for phase in surfaces.phases])
        tested = ~is_tie & (lengths > np.where(has_freedom[first.phase], step, 10 * SAME_STATE))
        is_tie[tested] = surfaces.unmix(first[tested], second[tested], _BULGE)
        self.is_tie, self._lengths = (a[side_of.ravel()].reshape(-1, 3) for a in (is_tie, lengths))

    def unsettled(self) -> Array:
        """Mark the facets of three phases, and those of two whose boundary is still coarse.

        A large facet of one phase is marked too, since relaxing it may show a gap.
        """
        ties, boundary = (
            self.is_tie.sum(axis=1),
            np.where(self.is_tie, 0, self._lengths).max(axis=1),
        )
        return np.asarray((ties == 3) | (boundary > np.where(ties, _SMOOTH, 2) * self._step))

    def slivers(self) -> Array:
        """Mark the facets that lie along an edge, whose planes say nothing of the third element."""
        return np.asarray((self.states.x[self.facets].max(axis=1) < 2 * EDGE).any(axis=1))

    def corners(self, chosen: Array) -> States:
        """Return the three states of each chosen facet in turn."""
        return self.states[self.facets[chosen].ravel()]

    def depth(self, mu: Array) -> Array:
        """Return the height of the lowest corner above each plane."""
        return np.asarray((self.states.g - mu @ self.states.x.T).min(axis=1, initial=np.inf))

    def boundaries(self, shown: Array) -> list[Boundary]:
        """Return the boundaries in the `shown` facets. Each end of a tie line is one as well."""
        phases, forms = self.states.phase.tolist(), self._surfaces.forms(self.states)
        names = [{self._surfaces.phases[k].name, f} for k, f in zip(phases, forms, strict=True)]
        pieces = set()  # the corners at both ends, and a corner of the partner
        for facet, is_tie in zip(self.facets[shown], self.is_tie[shown], strict=True):
            for (a, b), is_a_tie in zip(facet[_EDGES].tolist(), is_tie, strict=True):
                if is_a_tie:
                    pieces |= {(a, a, b), (b, b, a)}
                elif is_tie.sum() == 2:
                    pieces.add((a, b, int(facet.sum()) - a - b))
        return [(names[a], names[c], self.states.x[[a, b]]) for a, b, c in sorted(pieces)]

    def fields(self) -> list[tuple[str, ...]]:
        """Return the forms that coexist in each facet."""
        forms, found = self._surfaces.forms(self.states), []
        for facet, is_tie in zip(self.facets.tolist(), self.is_tie, strict=True):
            names = [forms[corner] for corner in facet]
            if not is_tie.any():
                names = [Counter(names).most_common(1)[0][0]]
            elif not is_tie.all():
                # The two ends of one side are one phase, and its ordered form counts.
                same = _EDGES[np.flatnonzero(~is_tie)[0]].tolist()
                phase = self._surfaces.phases[self.states.phase[facet[same[0]]]]
                joint = phase.name if phase.name in (names[k] for k in same) else names[same[0]]
                names = [joint, names[3 - sum(same)]]
            found.append(tuple(sorted(names)))
        return found


def _thinned(samples: States, step: float) -> States:
    """Return the samples on the hull, less those that crowd another of their phase."""
    corners = samples[np.unique(lower_hull(samples.x, samples.g)[0])]
    cells = np.column_stack([corners.phase, np.round(2 * corners.x / step)])
    # The state nearest to an edge stays, so that a phase keeps its whole range.
    order = np.argsort(corners.x.prod(axis=1), kind="stable")
    return corners[order[np.unique(cells[order], axis=0, return_index=True)[1]]]


class _Search:
    """The growing cloud of states of a section, its `tiling`, and the equilibria `solved`."""

    def __init__(self, surfaces: Surfaces, step: float) -> None:
        self._surfaces, self._step, self._samples = surfaces, step, surfaces.samples(step)
        self.tiling = _Tiling(surfaces, _thinned(self._samples, step), step)
        self.solved: list[Coexistence] = []
        self.doubts: list[str] = []
        self._tried: set[bytes] = set()

    def _add(self, states: States) -> None:
        self.tiling = _Tiling(self._surfaces, joined([self.tiling.states, states]), self._step)

    def _new(self, chosen: Array) -> Array:
        """Return the indices of those chosen facets that have not been solved yet."""
        x = np.sort(self.tiling.states.x[self.tiling.facets].round(_DIGITS), axis=1)
        new = [k for k in np.flatnonzero(chosen) if x[k].tobytes() not in self._tried]
        self._tried.update(x[k].tobytes() for k in new)
        return np.array(new, int)

    def _rough(self, among: Array) -> Array:
        """Mark one facet of several phases for each corner that is a mere sample.

        A sample of a phase that is a line lies on its boundary already, and is tried only at first.
        """
        tiling, surfaces = self.tiling, self._surfaces
        is_tried = surfaces.has_area if self.solved else ~surfaces.is_fixed
        samples = {x.tobytes() for x in self._samples.x[is_tried[self._samples.phase]]}
        is_sample = np.array([x.tobytes() in samples for x in tiling.states.x])
        facet, corner = np.nonzero(
            is_sample[tiling.facets] & (among & tiling.is_tie.any(1))[:, None]
        )
        firsts = np.unique(tiling.facets[facet, corner], return_index=True)[1]
        return np.isin(np.arange(len(among)), facet[firsts])

    def refine(self) -> None:
        """Solve facets until none is unsettled, and no tie line ends at a mere sample."""
        for _ in range(_ROUNDS):
            tiling = self.tiling
            is_sliver = tiling.slivers()
            if not (
                new := self._new((tiling.unsettled() | self._rough(~is_sliver)) & ~is_sliver)
            ).size:
                break
            self.solved.append(coexisting(self._surfaces, tiling.corners(new), tiling.mu[new]))
            self._add(self.solved[-1].states)

    def reach_the_edges(self) -> None:
        """Solve the tie lines of the three binaries, under planes that hold only a trace."""
        tiling = self.tiling
        on_edge = tiling.states.x[tiling.facets[:, _EDGES]].max(axis=2) < 2 * EDGE
        is_binary = on_edge & (tiling.is_tie & ~tiling.slivers()[:, None])[:, :, None]
        facet, side, trace = np.nonzero(is_binary)
        if facet.size:
            ends = tiling.facets[facet[:, None], _EDGES[side][:, [0, 1, 1]]]
            mu = tiling.mu[facet] + np.log(EDGE / self._step) * np.eye(3)[trace]
            self.solved.append(coexisting(self._surfaces, tiling.states[ends.ravel()], mu))
            self._add(self.solved[-1].states)

    def stable(self) -> list[tuple[Coexistence, Array]]:
        """Return each set of solutions, with the indices of its exact planes on the hull."""
        least = -_MISSED / (R * self._surfaces.T)
        return [
            (s, np.flatnonzero(s.is_exact & (self.tiling.depth(s.mu) > least))) for s in self.solved
        ]

    def add_missed(self) -> bool:
        """Add the states that lie below the plane of an equilibrium or of one phase alone."""
        surfaces, tiling, missed = self._surfaces, self.tiling, []
        exact = [solved.mu[kept] for solved, kept in self.stable()]
        alone = np.flatnonzero(~tiling.is_tie.any(axis=1))
        mu = np.vstack([*exact, tiling.mu[alone]])
        # The plane of a facet of one phase is a chord, which that phase itself lies below.
        owner = np.r_[
            np.full(len(mu) - len(alone), -1), tiling.states.phase[tiling.facets[alone, 0]]
        ]
        for k in np.flatnonzero(~surfaces.is_fixed).tolist():
            own = self._samples[self._samples.phase == k]
            near = (owner != k) & (
                (own.g - mu @ own.x.T).min(axis=1, initial=np.inf) < _WITHIN_REACH
            )
            try:
                lowest = surfaces.lowest(k, mu[near]) if near.any() else own[:0]
            except IiivError as error:
                self.doubts.append(
                    f"{surfaces.phases[k].name} is not checked ({str(error).rstrip('.')})"
                )
                continue
            below_the_hull = lowest.g - (lowest.x @ tiling.mu.T).max(axis=1, initial=-np.inf)
            is_missed = np.maximum(lowest.heights(mu[near]), below_the_hull) < -_MISSED / (
                R * surfaces.T
            )
            missed.append(lowest[is_missed])
        if is_any := any(map(len, missed)):
            self._add(joined(missed))
        return is_any

    def equilibria(self) -> list[Equilibrium]:
        """Return each stable tie line and tie triangle once, and each other corner by itself."""
        surfaces, found = self._surfaces, dict[tuple[bytes, ...], Equilibrium]()

        def described(states: States) -> list[PhaseComposition]:
            names = (surfaces.phases[k].name for k in states.phase.tolist())
            G = (R * surfaces.T * states.g).tolist()
            return list(map(PhaseComposition, names, surfaces.forms(states), states.x, G))

        def place(state: PhaseComposition) -> bytes:
            return (state.x.round(_DIGITS - 2) + 0.0).tobytes()

        for solved, kept in self.stable():
            states = described(solved.states)
            for plane in kept.tolist():
                own = tuple(states[3 * plane + k] for k in np.flatnonzero(solved.counts[plane]))
                found.setdefault(tuple(sorted(map(place, own))), own)
        tied = {key for keys in found for key in keys}
        on_ties = np.unique(self.tiling.facets[self.tiling.is_tie.any(axis=1)])
        corners = described(self.tiling.states[np.setdiff1d(self.tiling.facets, on_ties)])
        return [*found.values(), *((state,) for state in corners if place(state) not in tied)]


def _usable_phases(
    system: System, gas: bool, suspend: Names, restore: Names
) -> tuple[list[Phase], list[str]]:
    """Return the phases that take part, and a doubt for each that pycalphad cannot build."""
    left_out, doubts = split_names(suspend), []
    for name in system.taking_part(gas=gas, suspend=suspend, restore=restore):
        try:
            system.phase(name)
        except InputError:
            left_out.append(name)
            doubts.append(f"{name} is left out, since pycalphad cannot build it")
    return system.phases(gas=gas, suspend=left_out, restore=restore), doubts


def isothermal_section(
    system: System,
    T: float,
    P: float | None = None,
    suspend: Names = (),
    restore: Names = (),
    step: float = STEP,
) -> Section:
    """Return the section of a system of three elements at T (K).

    The gas needs a pressure P (Pa).
    """
    phases, doubts = _usable_phases(system, P is not None, suspend, restore)
    try:
        search = _Search(Surfaces(phases, T, P or BAR, system.theta), step)
        search.reach_the_edges()
        for _ in range(_CHECKS):
            search.refine()
            if not search.add_missed():
                break
        else:
            search.refine()
            doubts.append("some of its equilibria may be metastable")
    except QhullError:  # too few states for a hull
        raise ConvergenceError(
            f"The phases of {system.short_name} cover no area of the triangle at {T:g} K."
        ) from None
    tiling, doubts = search.tiling, [*doubts, *dict.fromkeys(search.doubts)]
    shown = ~(tiling.slivers() & tiling.is_tie.any(axis=1))
    x, facets = tiling.states.x, tiling.facets[shown]
    fields = list(compress(tiling.fields(), shown))
    if (uncovered := 1 - areas(x[facets]).sum()) > _UNCOVERED:
        doubts.append(f"{100 * uncovered:.0f} % of the triangle has no phases")
    if doubts:
        warn(f"The section of {system.short_name} at {T:g} K is not complete: {'; '.join(doubts)}.")
    found = fields, search.equilibria(), doubts, tiling.boundaries(shown)
    return Section(system.name, system.elements, T, x, facets, *found)
