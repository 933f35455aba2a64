"""The fields of an isothermal section.

pycalphad gives the equilibria on a grid of compositions. The lower convex hull of all their states,
in x and G, tiles the triangle with facets, and the phases at a facet's corners say which field it
lies in. Where a facet of several phases is large, the equilibrium at its centre is added, until the
boundaries are smooth. So no field can be passed by, as one can when boundaries are followed.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import QhullError

from iiiv.equilibria.ternary.hull import SLIVER, areas, lower_hull
from iiiv.equilibria.ternary.states import EDGE, Equilibria, Equilibrium, PhaseComposition
from iiiv.errors import ConvergenceError, InputError, counted, warn
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import Names, System, split_names

STEP = 0.025  # in x, of the grid
_ROUNDS, _MOST_IN_A_ROUND = 5, 250
_DIGITS = 6  # of x; states that agree to these are one corner
_WORTH_REFINING = 2e-4  # as a share of the triangle
_UNCOVERED = 0.01  # likewise
_ABOVE_THE_HULL = 5e-3  # RT; an equilibrium that lies higher was not the lowest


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


class _Tiling:
    """The facets that the equilibria found so far give. `lowest` are those that lie on the hull."""

    def __init__(self, equilibria: Sequence[Equilibrium], T: float, step: float) -> None:
        self._step = step
        by_place: dict[tuple[float, ...], PhaseComposition] = {}
        for state in sorted(
            (s for equilibrium in equilibria for s in equilibrium), key=lambda s: -s.G
        ):
            by_place[tuple(state.x.round(_DIGITS))] = state
        self.states = list(by_place.values())
        self.x = np.array([state.x for state in self.states])
        g = np.array([state.G for state in self.states]) / (R * T)
        self.facets, self._planes = lower_hull(self.x, g)
        self.lowest = [
            equilibrium
            for equilibrium in equilibria
            if self._height(equilibrium, T) < _ABOVE_THE_HULL
        ]
        self._triangles = [equilibrium for equilibrium in self.lowest if len(equilibrium) == 3]
        twice = [
            equilibrium
            for equilibrium in self.lowest
            if len({s.phase for s in equilibrium}) < len(equilibrium)
        ]
        self._beside_a_gap = {
            tuple(s.x.round(_DIGITS))
            for equilibrium in twice
            for s in equilibrium
            if Counter(other.phase for other in equilibrium)[s.phase] > 1
        }

    def _height(self, equilibrium: Equilibrium, T: float) -> float:
        """Return how far the middle of an equilibrium lies above the hull, in RT."""
        x = np.mean([state.x[1:] for state in equilibrium], axis=0)
        hull = -(self._planes[:, :2] @ x + self._planes[:, 3]) / self._planes[:, 2]
        return float(np.mean([state.G for state in equilibrium]) / (R * T) - hull.max())

    def tie_triangles(self) -> list[Equilibrium | None]:
        """Return the tie triangle in which each facet lies, if it lies in one."""
        centres = self.x[self.facets].mean(axis=1)
        found: list[Equilibrium | None] = [None] * len(centres)
        for triangle in self._triangles:
            corners = np.array([state.x for state in triangle])
            if areas(corners) > SLIVER:
                for i in np.flatnonzero((centres @ np.linalg.inv(corners) > 0).all(axis=1)):
                    found[i] = triangle
        return found

    def _field(self, corners: Sequence[PhaseComposition]) -> tuple[str, ...]:
        """Return the forms that coexist in a facet which lies in no known tie triangle."""
        forms = {
            state.phase: state.form for state in sorted(corners, key=lambda s: s.form == s.phase)
        }
        if len(forms) > 1:
            return tuple(forms.values())
        x = np.array([state.x for state in corners])
        is_wide = np.ptp(x, axis=0).max() > 1.5 * self._step
        if is_wide and len(both := {state.form for state in corners}) > 1:
            return tuple(both)
        if is_wide and all(tuple(corner.round(_DIGITS)) in self._beside_a_gap for corner in x):
            first, last = x[:, np.ptp(x, axis=0).argmax()].argsort()[[0, -1]]
            return corners[first].form, corners[last].form
        return (Counter(state.form for state in corners).most_common(1)[0][0],)

    def fields(self) -> list[tuple[str, ...]]:
        return [
            tuple(
                sorted(
                    [s.form for s in triangle]
                    if triangle
                    else self._field([self.states[i] for i in facet])
                )
            )
            for facet, triangle in zip(self.facets, self.tie_triangles(), strict=True)
        ]

    def is_settled(self, x: Array) -> bool:
        """Say whether a composition lies in a tie triangle, or right beside an equilibrium."""
        for triangle in (
            np.array([state.x for state in equilibrium]) for equilibrium in self._triangles
        ):
            if areas(triangle) > SLIVER and (x @ np.linalg.inv(triangle) > 0).all():
                return True
        start, end = (np.array([equilibrium[i].x for equilibrium in self.lowest]) for i in (0, -1))
        along = ((x - start) * (end - start)).sum(axis=1) / (
            ((end - start) ** 2).sum(axis=1) + SLIVER
        )
        nearest = start + along.clip(0, 1)[:, None] * (end - start)
        return bool(np.abs(nearest - x).max(axis=1).min() < 0.8 * self._step)

    def facets_to_refine(self) -> list[list[PhaseComposition]]:
        """Return the corners of the facets that are least certain, the worst first."""
        corners, counts = self.x[self.facets], np.array([len(field) for field in self.fields()])
        is_open = np.array([triangle is None for triangle in self.tie_triangles()])
        is_wide = np.ptp(corners, axis=1).max(axis=1) > 1.5 * self._step
        # Three phases with no tie triangle among them are a guess, however small the facet is.
        size = areas(corners) * is_open * np.where(counts == 3, 1000, (counts == 2) | is_wide)
        order = np.argsort(-size)[:_MOST_IN_A_ROUND]
        return [
            [self.states[i] for i in facet]
            for facet in self.facets[order[size[order] > _WORTH_REFINING]]
        ]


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
    equilibria = Equilibria(system, phases, T, P or BAR)
    n = round(1 / step)
    grid = np.array([(i, j, n - i - j) for i in range(n + 1) for j in range(n + 1 - i)]) / n
    try:
        equilibria.add_compositions(EDGE + (1 - 3 * EDGE) * grid)
        hull = _Tiling(equilibria.found, T, step)
        for _ in range(_ROUNDS):
            equilibria.add_between(hull.facets_to_refine())
            hull = _Tiling(equilibria.found, T, step)
    except QhullError:  # too few states for a hull
        raise ConvergenceError(
            f"pycalphad found almost no equilibria of {system.short_name} at {T:g} K."
        ) from None
    if failed := [x for x in equilibria.failed if not hull.is_settled(x)]:
        first = ", ".join(
            f"{e.title()} {x:.2f}" for e, x in zip(system.elements, failed[0], strict=True)
        )
        count = counted(len(failed), "composition")
        doubts.append(f"pycalphad found no equilibrium at {count}, such as {first}")
    if (uncovered := 1 - areas(hull.x[hull.facets]).sum()) > _UNCOVERED:
        doubts.append(f"{100 * uncovered:.0f} % of the triangle has no phases")
    if doubts:
        warn(f"The section of {system.short_name} at {T:g} K is not complete: {'; '.join(doubts)}.")
    return Section(
        system.name, system.elements, T, hull.x, hull.facets, hull.fields(), hull.lowest, doubts
    )
