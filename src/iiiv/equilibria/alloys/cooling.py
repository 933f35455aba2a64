"""The layer that a melt grows as it cools.

The melt stays mixed and saturated, and nothing diffuses in the solid (Scheil's assumptions).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.constants import Avogadro
from scipy.integrate import solve_ivp
from scipy.special import softmax

from iiiv.equilibria.alloys.liquidus import KELVIN_STEP, nearest_crystal, warming
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.errors import ConvergenceError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.crystals.lattice import lattice
from iiiv.thermo.numerics import NOTABLE_DRIVING_FORCE
from iiiv.thermo.phases.phase import Phase, PhaseState

_LAST_LIQUID = 1e-3  # the share of the melt at which it counts as used up
_ACCURACY = 1e-8  # of the logarithm of each amount
_DEPTH = 10 * NOTABLE_DRIVING_FORCE  # J/mol; at which another phase has plainly begun to form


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


class _Path:
    """The state is ln of the amount of each element in the melt, and last the layer's volume."""

    def __init__(self, model: AlloyModel, y: Array) -> None:
        self.model, self.near = model, y[None] / 2

    def at(self, T: float, state: Array) -> tuple[Array, Array, PhaseState]:
        kelvin, x = np.array([T]), softmax(state[:-1])[None]
        return kelvin, x, nearest_crystal(self.model, kelvin, x, self.model.theta, near=self.near)

    def rates(self, T: float, state: Array) -> Array:
        """Return the change of the state for each kelvin. As much freezes as keeps the melt
        saturated.
        """
        model, (kelvin, x, touch) = self.model, self.at(T, state)
        solid, amounts = touch.x[0], np.exp(state[:-1])
        response = R * T * model.melt_response(kelvin, x)[1][0]
        freezing = -warming(model, kelvin, x, touch.x)[0] / (solid @ response @ (solid / amounts))
        a = lattice(model.by_element(2 * touch.x))[0]
        return np.r_[-freezing * solid / amounts, freezing * Avogadro * a**3 / 8]

    def depths(self, T: float, state: Array) -> dict[Phase, float]:
        """Return how far each phase lies below the hyperplane of the melt and its crystal, in
        J/mol.
        """
        kelvin, x, touch = self.at(T, state)
        self.near, model = touch.x, self.model
        mu = model.liquid.potentials(kelvin, BAR, x, model.theta)
        heights = {
            p: p.lowest(kelvin, BAR, mu, model.theta).height[0] for p in model.system.phases()
        }
        heights[model.solid] -= touch.height[0]
        return {phase: -height for phase, height in heights.items()}


def cooled(model: AlloyModel, x: Array, y: Array, steps: Array) -> Cooling:
    """Follow the melt x, whose first crystal is y, down the temperatures `steps` from its
    liquidus."""
    path = _Path(model, y)

    def another_phase(T: float, state: Array) -> float:
        return _DEPTH - max(path.depths(T, state).values())

    def used_up(T: float, state: Array) -> float:
        return float(np.exp(state[:-1]).sum() - _LAST_LIQUID)

    another_phase.terminal = used_up.terminal = True  # type: ignore[attr-defined]
    tolerances: Any = {"rtol": _ACCURACY, "atol": np.r_[np.full(len(x), _ACCURACY), 1e-15]}
    start, events = np.r_[np.log(x), 0], (another_phase, used_up)
    result = solve_ivp(
        path.rates, steps[[0, -1]], start, dense_output=True, events=events, **tolerances
    )
    if not result.success:
        raise ConvergenceError(f"The cooling could not be followed below {result.t[-1]:.1f} K.")
    T, why = np.r_[steps[steps > result.t[-1] + KELVIN_STEP], result.t[-1]], ""
    if result.status == 1:
        depths = path.depths(T[-1], result.y[:, -1])
        rival = what_forms(model, max(depths, key=depths.__getitem__))
        why = "the melt is used up" if result.t_events[1].size else rival
    states, path.near, solids = result.sol(T).T, y[None] / 2, []
    for at, state in zip(T, states, strict=True):
        path.near = path.at(at, state)[2].x
        solids.append(2 * path.near[0])
    frozen = np.r_[0, 1 - np.exp(states[1:, :-1]).sum(axis=1)]
    return Cooling(T, softmax(states[:, :-1], axis=1), np.array(solids), frozen, states[:, -1], why)
