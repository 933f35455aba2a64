"""Which phases of a system of any number of elements compete, and what that model rests on."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from iiiv.errors import InputError, unknown, warn
from iiiv.files import alloys, catalogue
from iiiv.files.alloys import Evidence
from iiiv.files.catalogue import is_path
from iiiv.files.units import BAR
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.opening import open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_of_pressure

_PROBE_T = np.geomspace(300, 3000, 12)  # K
_SAME_ENERGY = 1e-9  # RT


def _is_contained(phase: Phase, other: Phase, system: System) -> bool:
    """Say whether another phase, or its disordered part, has the same model as this one."""
    if other.disordered_part in system.phase_names:
        other = system.phase(other.disordered_part)
    if phase.is_gas or other.is_gas or phase.model.constituents != other.model.constituents:
        return False
    if phase.is_rigid and phase.model.site_ratios != other.model.site_ratios:
        return False
    y = phase.feasible(np.random.default_rng(0).normal(size=(len(_PROBE_T), phase.width)))
    theta = np.array(system.theta)
    (g, x), (other_g, other_x) = (p.reduced_state(_PROBE_T, BAR, y, theta) for p in (phase, other))
    return bool(np.abs(np.column_stack([g - other_g, x - other_x])).max() < _SAME_ENERGY)


def without_twins(system: System, phases: list[Phase]) -> list[Phase]:
    """Drop each phase that only repeats another, or the disordered part of another.

    Files often have FCC_A1 beside an FCC_4SL whose disordered part is A1_FCC. Two phases with one
    energy would coexist everywhere, and rounding would choose between them.
    """
    kept = list(phases)
    for phase in reversed([p for p in phases if not p.disordered_part]):
        if any(other is not phase and _is_contained(phase, other, system) for other in kept):
            kept.remove(phase)
    return kept


def rivals_of(system: System, P: float | None) -> Rivals:
    """Return the phases that compete. The gas is among them only with a pressure P, in Pa."""
    phases = without_twins(system, system.phases(gas=P is not None))
    if P is not None:
        warn_of_pressure(system, phases, P)
        if not any(phase.is_gas for phase in phases):
            warn(
                f"{system.name}: no gas phase takes part, so the pressure acts only on the others."
            )
    return Rivals(phases, P or BAR, system.theta)


def only_a_line(system: System) -> InputError:
    """Return the error for a ternary whose phases cover no area of its triangle."""
    return InputError(
        f"The phases of {system.short_name} all lie on one line through the triangle. Draw that "
        "line with `iiiv diagram --kind vertical --from A --to B`, where A and B are its ends."
    )


def system_for(
    source: Any, named: Iterable[str], elements: Names | None, *, gas: bool, ideal_gas: bool
) -> System:
    """Return the system in which to calculate an alloy of the `named` elements.

    Of a user's file only those are read, unless `elements` chooses more.
    """
    named = list(named)
    is_a_file = not isinstance(source, System) and (is_path(source) or hasattr(source, "symbols"))
    if elements is None and is_a_file and len(named) > 1 and not hasattr(source, "fitted"):
        elements = named
    system = open_system(source, elements, gas=gas, binary=False, ideal_gas=ideal_gas)
    for element in (element for element in named if element not in system.elements):
        raise unknown(f"element of {system.short_name}:", element, system.elements)
    return system


def evidence_of(system: System, coldest: float = np.inf) -> Evidence | None:
    """Return what one of our own systems rests on, and None for a user's.

    It warns of what is known to be off in that system's melts, down to the `coldest` T in K.
    """
    if not (system.assessment or (system.tdb and system.tdb.is_ours)):
        return None
    elements = [e for e in (*catalogue.ALLOY_ELEMENTS, *catalogue.SOLVENTS) if e in system.elements]
    if len(elements) < 3:
        return "assessed"
    for caveat in alloys.inputs().caveats:
        if caveat.elements <= {*elements} and coldest < caveat.below:
            warn(caveat.text)
    # Three elements of one group have no crystal to assess, and are extrapolated from binaries.
    return alloys.weakest_evidence(elements) if all(alloys.sublattices(elements)) else "estimated"
