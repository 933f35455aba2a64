"""The fields of an isothermal section.

The lower convex hull of many states, in x and G, tiles the triangle with facets, and the phases at
a facet's corners say which field it lies in. So no field can be passed by, as one can when
boundaries are followed. `search` finds those states.
"""

from dataclasses import dataclass
from itertools import compress, islice

import numpy as np
from scipy.spatial import QhullError

from iiiv.equilibria.scope import only_a_line, without_twins
from iiiv.equilibria.ternary.hull import areas
from iiiv.equilibria.ternary.search import Search
from iiiv.equilibria.ternary.surfaces import Surfaces
from iiiv.equilibria.ternary.tiling import DIGITS, Boundary
from iiiv.errors import InputError, warn
from iiiv.files.units import BAR, degrees
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import States
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import Names, System, split_names

STEP = 0.025  # in x, of the samples
_UNCOVERED = 0.01  # as a share of the triangle


@dataclass(frozen=True, eq=False)
class PhaseComposition:
    """One phase of an equilibrium, with its mole fractions x, and G in J per mole of atoms.

    `form` is the name of its disordered part where it is disordered, and else that of the phase.
    """

    phase: str
    form: str
    x: Array
    G: float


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


def _equilibria(surfaces: Surfaces, search: Search) -> list[Equilibrium]:
    """Return each stable tie line and tie triangle once, and each other corner by itself."""
    tiling, found = search.tiling, dict[tuple[bytes, ...], Equilibrium]()

    def described(states: States) -> list[PhaseComposition]:
        names = (surfaces.phases[k].name for k in states.phase.tolist())
        G = (R * surfaces.T * states.g).tolist()
        return list(map(PhaseComposition, names, surfaces.rivals.forms(states), states.x, G))

    def place(state: PhaseComposition) -> bytes:
        return (state.x.round(DIGITS - 2) + 0.0).tobytes()

    for solved, kept in search.stable():
        states = iter(described(solved.states[kept][solved.is_present[kept]]))
        for count in solved.is_present[kept].sum(axis=1).tolist():
            own = tuple(islice(states, count))
            found.setdefault(tuple(sorted(map(place, own))), own)
    tied = {key for keys in found for key in keys}
    on_ties = np.unique(tiling.facets[tiling.is_tie.any(axis=1)])
    corners = described(tiling.states[np.setdiff1d(tiling.facets, on_ties)])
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
    surfaces = Surfaces(Rivals(without_twins(system, phases), P or BAR, system.theta), T)
    try:
        search = Search(surfaces, step)
        search.run()
    except QhullError:  # too few states for a hull
        raise only_a_line(system) from None
    tiling, doubts = search.tiling, [*doubts, *dict.fromkeys(search.doubts)]
    shown = tiling.shown()
    x, facets = tiling.states.x, tiling.facets[shown]
    fields = list(compress(tiling.fields(), shown))
    if (uncovered := 1 - areas(x[facets]).sum()) > _UNCOVERED:
        doubts.append(f"{100 * uncovered:.0f} % of the triangle has no phases")
    if doubts:
        warn(
            f"The section of {system.short_name} at {degrees(T)} is not complete: "
            f"{'; '.join(doubts)}."
        )
    found = fields, _equilibria(surfaces, search), doubts, tiling.boundaries(shown)
    return Section(system.name, system.elements, T, x, facets, *found)
