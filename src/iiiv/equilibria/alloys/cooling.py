"""The layer that a melt grows as it cools.

The melt stays mixed and saturated, and nothing diffuses in the solid (Scheil's assumptions).
"""

from dataclasses import dataclass

import numpy as np
from scipy.constants import Avogadro

from iiiv.equilibria.alloys.liquidus import KELVIN_STEP, saturated
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.mixtures.scheil import Freezing, Steps
from iiiv.thermo.coexistence.liquidus import MELT, SOLID
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import lattice
from iiiv.thermo.phases.phase import Phase

_LAST_LIQUID = 1e-3  # the share of the melt at which it counts as used up
_FINENESS = 6  # times as many steps as a path of `phases` takes; the error falls as its square


@dataclass(frozen=True)
class Cooling:
    """The melt x and the growing crystal y at each T in K.

    `frozen` is the share of the atoms that is solid, and `volume` that solid in m³ for a mole of
    melt. `why` says why the path ends early, if it does.
    """

    T: Array
    x: Array
    y: Array
    frozen: Array
    volume: Array
    why: str = ""


def what_forms(model: AlloyModel, phase: Phase) -> str:
    """Say what it means that this phase lies below the plane of the melt and its crystal."""
    if phase is model.liquid:
        return "the melt separates into two liquids"
    if phase is model.solid:
        return "a second crystal begins to form, across the miscibility gap"
    return f"{phase.name} freezes out"


def _grown(model: AlloyModel, steps: Steps) -> Array:
    """Return the share of the atoms and the volume in m³ that freeze in each step, as two rows."""
    frozen = steps.melt * steps.at.amounts[:, SOLID]
    ends = (
        lattice(model.by_element(2 * own.x[:, SOLID])) for own in (steps.before, steps.at.states)
    )
    return np.array([frozen, frozen * Avogadro * np.mean([a**3 / 8 for a in ends], axis=0)])


def cooled(model: AlloyModel, x: Array, y: Array, T: Array) -> Cooling:
    """Follow the melt x, whose first crystal is y, down the temperatures T from its liquidus."""
    path = Freezing(model.rivals, saturated(model, T[:1], x[None], y[None]), _FINENESS)
    arrived, why = path.cool(T[-1], _LAST_LIQUID, until_a_phase_arrives=True), ""
    if arrived is not None:
        why = what_forms(model, model.rivals.phases[arrived.phase[0]])
    elif T[-1] < path.T:
        why = "the melt is used up"
    T = np.r_[T[T > path.T + KELVIN_STEP], path.T]
    last, rest = path.at(T)
    frozen, volume = _grown(model, path.steps).cumsum(axis=1)[:, last] + _grown(model, rest)
    frozen[0] = volume[0] = 0
    states = rest.at.states
    return Cooling(T, states.x[:, MELT], 2 * states.x[:, SOLID], frozen, volume, why)
