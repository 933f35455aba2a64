"""What a given melt grows: its liquidus and first solid, and the layer as it cools.

The melt stays mixed and saturated, and nothing diffuses in the solid (Scheil's assumptions).
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.constants import Avogadro
from scipy.integrate import solve_ivp
from scipy.special import softmax

from iiiv.equilibria.alloys.crystal import or_none
from iiiv.equilibria.alloys.lattice import lattice
from iiiv.equilibria.alloys.model import UNDERCUT, AlloyModel, alloy_model
from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import units
from iiiv.files.alloy_formulas import melt_fractions, molar_mass
from iiiv.files.alloys import Evidence
from iiiv.files.units import BAR, Quantity
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phase import Phase, Touch
from iiiv.thermo.sources import SystemLike

_COLDEST, _HOTTEST = 200.0, 3200.0  # K
_SETTLED = 1e-7  # K
_KELVIN_STEP = 0.01
_LAST_LIQUID = 1e-3  # the share of the melt at which it counts as used up
_CONGRUENT = 1e-6  # in x
_ROWS = 10
_ACCURACY = 1e-8  # of the logarithm of each amount
_DEPTH = 10 * UNDERCUT  # J/mol; at which another phase has plainly begun to form


@dataclass(frozen=True)
class Layer(Tabular):
    """The melt at T (K), and the site fractions `solid` of the crystal that grows from it there.

    `fraction_solid` is the share of the melt's atoms that has frozen so far, and `thickness` that
    of the layer in m. `sigma_T` and `sigma_solid` are the standard errors of this melt's liquidus
    and first solid. `remark` says where the crystal is not all that forms.
    """

    T: float
    sigma_T: float | None
    solid: dict[str, float]
    liquid: dict[str, float]
    fraction_solid: float
    evidence: Evidence | None
    sigma_solid: dict[str, float] | None
    thickness: float | None
    remark: str


def _touch(model: AlloyModel, T: Array, x: Array, theta: Array, **options: Any) -> Touch:
    mu = model.liquid.potentials(T, BAR, x, theta)
    return model.solid.lowest(T, BAR, mu, theta, **options)


def _warming(model: AlloyModel, T: Array, x: Array, solid: Array) -> Array:
    """The rise with T of a solid's height above the melt's plane, in J/(mol K)."""

    def height(at: Array) -> Array:
        mu = model.liquid.potentials(at, BAR, x, model.theta)
        return model.solid.energy(at, BAR, solid, model.theta) - (mu * solid).sum(axis=1)

    return (height(T + _KELVIN_STEP) - height(T - _KELVIN_STEP)) / (2 * _KELVIN_STEP)


def liquidus(model: AlloyModel, x: Array) -> tuple[Array, Array]:
    """T and y of the first crystal from each melt, by Newton's method within a bracket."""
    low, high, T = (np.full(len(x), at) for at in (_COLDEST, _HOTTEST, 1000.0))
    for _ in range(60):
        touch = _touch(model, T, x, model.theta)
        low, high = np.where(touch.height < 0, T, low), np.where(touch.height < 0, high, T)
        step = -touch.height / _warming(model, T, x, touch.x)
        if (done := np.abs(step) < _SETTLED).all():
            return T, 2 * touch.x
        inside = done | ((T + step > low) & (T + step < high))
        T = np.where(inside, T + step, (low + high) / 2)
    raise InputError(
        f"The crystal does not form from this melt from {_COLDEST:g} to {_HOTTEST:g} K."
    )


def _errors(model: AlloyModel, T: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Of the liquidus of each melt, and of its first solid."""

    def state(T: Array, x: Array, y: Array, theta: Array) -> Array:
        touch = _touch(model, T, x, theta, near=y / 2, moving=True)
        return np.column_stack([touch.height, 2 * touch.x])

    hot, cold = (state(T + h, x, y, model.theta) for h in (_KELVIN_STEP, -_KELVIN_STEP))
    warming, slopes = (hot - cold) / (2 * _KELVIN_STEP), model.slopes(state, T, x, y)
    dT = -slopes[:, :, :1] / warming[:, :1]
    dy = slopes[:, :, 1:] + dT * warming[:, 1:]
    return np.linalg.norm(dT[:, :, 0], axis=0), np.linalg.norm(dy, axis=0).round(12).clip(0, 1)


def _rival(model: AlloyModel, phase: Phase) -> str:
    if phase is model.liquid:
        return "the melt separates into two liquids"
    if phase is model.solid:
        return "a second crystal begins to form, across the miscibility gap"
    return f"{phase.name} freezes out"


class _Path:
    """The state is ln of the amount of each element in the melt, and last the layer's volume."""

    def __init__(self, model: AlloyModel, y: Array) -> None:
        self.model, self.near = model, y[None] / 2

    def at(self, T: float, state: Array) -> tuple[Array, Array, Touch]:
        kelvin, x = np.array([T]), softmax(state[:-1])[None]
        return kelvin, x, _touch(self.model, kelvin, x, self.model.theta, near=self.near)

    def rates(self, T: float, state: Array) -> Array:
        """As much freezes as keeps the melt saturated."""
        model, (kelvin, x, touch) = self.model, self.at(T, state)
        solid, amounts = touch.x[0], np.exp(state[:-1])
        response = R * T * model.melt_response(kelvin, x)[1][0]
        freezing = -_warming(model, kelvin, x, touch.x)[0] / (solid @ response @ (solid / amounts))
        a = lattice(dict(zip(model.elements, 2 * touch.x.T, strict=True)))[0]
        return np.r_[-freezing * solid / amounts, freezing * Avogadro * a**3 / 8]

    def depths(self, T: float, state: Array) -> dict[Phase, float]:
        """How far each phase lies below the plane that the melt and the growing crystal share."""
        kelvin, x, touch = self.at(T, state)
        self.near, model = touch.x, self.model
        mu = model.liquid.potentials(kelvin, BAR, x, model.theta)
        heights = {
            p: p.lowest(kelvin, BAR, mu, model.theta).height[0] for p in model.system.phases()
        }
        heights[model.solid] -= touch.height[0]
        return {phase: -height for phase, height in heights.items()}


def _cooled(model: AlloyModel, x: Array, y: Array, steps: Array) -> tuple[Array, ...]:
    """T, x, y, the share frozen and the volume for a mole of melt; and why it stopped early."""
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
    T, why = np.r_[steps[steps > result.t[-1] + _KELVIN_STEP], result.t[-1]], ""
    if result.status == 1:
        depths = path.depths(T[-1], result.y[:, -1])
        rival = _rival(model, max(depths, key=depths.__getitem__))
        why = "the melt is used up" if result.t_events[1].size else rival
    states, path.near, solids = result.sol(T).T, y[None] / 2, []
    for at, state in zip(T, states, strict=True):
        path.near = path.at(at, state)[2].x
        solids.append(2 * path.near[0])
    frozen = np.r_[0, 1 - np.exp(states[1:, :-1]).sum(axis=1)]
    return (
        T,
        softmax(states[:, :-1], axis=1),
        np.array(solids),
        frozen,
        states[:, -1],
        np.array(why),
    )


def _steps(top: float, to: Quantity, step: Quantity | None) -> Array:
    """From the liquidus down to `to`, at round distances from that."""
    bottom = units.temperature(to)
    if bottom >= top:
        raise InputError(f"Nothing grows: the liquidus, {top:.1f} K, is not above {bottom:g} K.")
    scale = 10 ** np.floor(np.log10((top - bottom) / _ROWS))
    size = next(k * scale for k in (1, 2, 5, 10) if (top - bottom) / (k * scale) <= _ROWS)
    size = size if step is None else units.temperature_difference(step)
    if not size > 0 or (top - bottom) / size > units.MAX_GRID:
        raise InputError(f"The step must be above zero, and give at most {units.MAX_GRID:,} rows.")
    return np.r_[top, np.arange(bottom, top - _KELVIN_STEP, size)[::-1]]


def _area_and_moles(
    model: AlloyModel, x: Array, mass: Any, area: Any
) -> tuple[float, float] | None:
    if area is None:
        return None
    if mass is None:
        raise InputError("A thickness needs the mass of the melt as well as the area.")
    kilograms, square_metres = units.quantity(mass, "kg"), units.quantity(area, "m**2")
    if min(kilograms, square_metres) <= 0:
        raise InputError("The mass and the area must be above zero.")
    return square_metres, kilograms / float(x @ [molar_mass(name) for name in model.names])


@tabular
def solidify(
    melt: Any,
    to: Quantity | None = None,
    *,
    step: Quantity | None = None,
    mass: Quantity | None = None,
    area: Quantity | None = None,
    tdb: SystemLike | None = None,
) -> list[Layer]:
    """The liquidus and first solid of a melt; and with `to`, the layer as it cools to that T (K).

    Parameters
    ----------
    melt
        Mole fractions such as "In:0.92,Ga:0.02,As:0.06", or a charge such as "In:5g,GaAs:60mg".
        A mapping of arrays gives the liquidus of each melt.
    step
        Between rows, in K. By default there are up to ten.
    mass, area
        Of the whole melt and of the substrate, for the thickness: in kg and m², or as "5g", "1cm2".
    tdb
        As in `alloy`.
    """
    fractions, weighed = melt_fractions(melt)
    model = alloy_model([element for element, column in fractions.items() if column.any()], tdb)
    x = np.column_stack([fractions[element] for element in model.elements])
    if to is None and (step, mass, area) != (None, None, None):
        raise InputError("A step, a mass and an area belong to cooling: give --to as well.")
    if (to is not None and len(x) > 1) or None not in (weighed, mass):
        raise InputError("Cooling follows one melt, and a charge has a mass of its own.")
    if mass is not None and area is None:
        raise InputError("A thickness needs the area as well as the mass of the melt.")
    size = _area_and_moles(model, x[0], weighed or mass, area)
    T, y = liquidus(model, x)
    frozen, volume, remarks = np.zeros(len(x)), np.zeros(len(x)), [""] * len(x)
    others = [phase for phase in model.system.phases() if phase is not model.solid]
    for phase, rows in model.lower_phases(
        T, model.liquid.potentials(T, BAR, x, model.theta), others
    ):
        for row in rows:
            remarks[row] = f"this liquidus is metastable, since {_rival(model, phase)} first"
    if to is not None:
        steps = T if remarks[0] else _steps(T[0], to, step)
        if np.abs(x - y / 2).max() < _CONGRUENT:
            remarks[0] = "the melt has the crystal's composition, and freezes whole at its liquidus"
        if remarks[0]:
            remarks[0] += "; the cooling is not followed"
        else:
            T, x, y, frozen, volume, why = _cooled(model, x[0], y[0], steps)
            remarks = [""] * (len(T) - 1) + [
                f"{why}; the cooling is followed no further" * bool(str(why))
            ]
    for remark in filter(None, dict.fromkeys(remarks)):
        warn(f"At {T[remarks.index(remark)]:.1f} K {remark}.")
    return _layers(model, T, x, y, frozen, volume * size[1] / size[0] if size else None, remarks)


def _layers(
    model: AlloyModel,
    T: Array,
    x: Array,
    y: Array,
    frozen: Array,
    thickness: Array | None,
    remarks: list[str],
) -> list[Layer]:
    model.warn_of_limits(T)
    sigma_T, sigma_y = (None, None) if model.axes is None else _errors(model, T, x, y)
    rows = len(T)
    columns = (
        T.tolist(),
        or_none(sigma_T, rows),
        model.table(model.by_site(y)),
        model.table(x),
        frozen.tolist(),
        [model.evidence] * rows,
        [None] * rows if sigma_y is None else model.table(sigma_y),
        or_none(thickness, rows),
        remarks,
    )
    return list(map(Layer, *columns))
