"""The melt that grows a given crystal, and what to weigh out for it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.crystal import Stability, points, stability
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.saturation import Saturation
from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.alloy_formulas import crystal_formula, molar_mass
from iiiv.files.alloys import Evidence
from iiiv.files.formulas import formula_of
from iiiv.files.units import BAR, Quantity, Temperatures
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.sources import SystemLike

NO_MELT = "no melt is saturated with this crystal, which is above its solidus"

_IN_A_GAP = {
    "metastable": "the crystal is inside a miscibility gap, so this melt would rather grow another",
    "unstable": "the crystal is inside the spinodal of a miscibility gap, and cannot grow freely",
}
_PARTNERS = ("AS", "SB", "P", "GA", "IN", "AL")  # in the order in which compounds are weighed


@dataclass(frozen=True)
class Melt(Tabular):
    """The melt that is saturated at T (K) with a free crystal, whose site fractions are `solid`.

    `liquid` has mole fractions and `sigma` their standard errors; `charge` is in kg. They are None
    where there is no such melt, and `sigma` also for a database that states no errors. `remark` is
    empty only if the crystal and its melt are the stable state.
    """

    T: float
    solid: dict[str, float]
    liquid: dict[str, float] | None
    sigma: dict[str, float] | None
    charge: dict[str, float] | None
    evidence: Evidence | None
    stability: Stability
    remark: str


def _charge(model: AlloyModel, x: Array, solvent: int) -> dict[str, Array]:
    """Masses for one mole of melt. Group V comes as compounds, since by itself it would boil off.

    Aluminium comes as the metal unless it must, since its compounds hardly keep in air.
    """
    elements, left = model.elements, x.copy()
    ranked = sorted(
        range(len(elements)), key=lambda i: (i == solvent, _PARTNERS.index(elements[i]))
    )
    own = [i for i in ranked if model.is_metal[i] == model.is_metal[solvent]]
    own.sort(key=lambda i: elements[i] == "AL")
    moles = {}
    for i, j in ((i, j) for i in own for j in ranked if j not in own):
        amount = np.minimum(left[:, i], left[:, j])
        left[:, [i, j]] -= amount[:, None]
        moles[formula_of([elements[i], elements[j]], [1, 1])] = amount
    moles = {model.names[i]: left[:, i] for i in sorted(own, key=lambda i: i != solvent)} | moles
    return {name: amount * molar_mass(name) for name, amount in moles.items()}


def _charges(model: AlloyModel, x: Array, solvents: Array, mass: float) -> list[Any]:
    result: list[Any] = [None] * len(x)
    for solvent in np.unique(solvents):
        rows = np.flatnonzero((solvents == solvent) & np.isfinite(x[:, 0]))
        masses = _charge(model, x[rows], solvent)
        table = np.column_stack(list(masses.values()))
        if not (table[:, 0] > 0).all():
            name = model.names[solvent]
            raise InputError(f"This melt has too little {name} for that to be its solvent.")
        for row, values in zip(rows.tolist(), (table * mass / table[:, :1]).tolist(), strict=True):
            result[row] = {name: kg for name, kg in zip(masses, values, strict=True) if kg}
    return result


def _remarks(model: AlloyModel, T: Array, x: Array, states: list[Stability]) -> list[str]:
    remarks = [[_IN_A_GAP[state]] if state != "stable" else [] for state in states]
    (found,) = np.nonzero(np.isfinite(x[:, 0]))
    mu = model.liquid.potentials(T[found], BAR, x[found], model.theta)
    others = [phase for phase in model.system.phases() if phase not in (model.solid, model.liquid)]
    for phase, rows in model.lower_phases(T[found], mu, others):
        for row in found[rows]:
            remarks[row].append(f"the melt is metastable, since {phase.name} would freeze out")
    for row in np.flatnonzero(np.isnan(x[:, 0])):
        remarks[row] = [NO_MELT]
    return ["; ".join(own) for own in remarks]


@tabular
def melt(
    alloy: Any,
    T: Temperatures,
    *,
    on: str | None = None,
    solvent: str | None = None,
    mass: Quantity = 1e-3,
    tdb: SystemLike | None = None,
) -> list[Melt]:
    """The melt that is saturated with a crystal at T (K), and the masses that make it up.

    Parameters
    ----------
    alloy, on, tdb
        As in `alloy`. A binary compound will do.
    solvent
        The element that is weighed by itself; by default the melt's main metal. One of group V
        asks for the melt on that side of the compound.
    mass
        Of that element: in kg, or text such as "5g". It is 1 g by default.
    """
    model, kelvin, y = points(alloy, T, on, tdb)
    if solvent is not None and solvent.upper() not in model.elements:
        raise InputError(f"The solvent must be one of the crystal's own {', '.join(model.names)}.")
    if (kilograms := units.quantity(mass, "kg")) <= 0:
        raise InputError(f"The mass must be above zero, not {mass}.")
    named = None if solvent is None else model.elements.index(solvent.upper())
    saturation = Saturation(model, 1 if named is None or model.is_metal[named] else -1)
    x = saturation.solve(kelvin, y)
    found, sigma = np.isfinite(x[:, 0]), np.full(x.shape, np.nan)
    if not found.any():
        raise InputError(f"At {kelvin.min():g} K {NO_MELT}.")
    if model.axes is not None:
        errors = saturation.errors(kelvin[found], y[found], x[found])
        sigma[found] = np.linalg.norm(errors, axis=2) * x[found]
    states = stability(model, kelvin, y)
    remarks, solids = _remarks(model, kelvin, x, states), model.table(y)
    x, sigma = (np.where(y > 0, a, 0 * a) for a in (x, sigma))
    solvents = (
        (np.nan_to_num(x) * model.is_metal).argmax(axis=1)
        if named is None
        else np.full(len(x), named)
    )
    _warn(model, kelvin, solids, remarks)
    liquids, sigmas = _tables_or_none(model, x), _tables_or_none(model, sigma)
    charges, evidence = _charges(model, x, solvents, kilograms), [model.evidence] * len(x)
    return list(
        map(Melt, kelvin.tolist(), solids, liquids, sigmas, charges, evidence, states, remarks)
    )


def _tables_or_none(model: AlloyModel, values: Array) -> list[Any]:
    rows: list[Any] = model.table(values)
    for row in np.flatnonzero(np.isnan(values[:, 0])):
        rows[row] = None
    return rows


def _warn(model: AlloyModel, T: Array, solids: list[dict[str, float]], remarks: list[str]) -> None:
    for remark in filter(None, dict.fromkeys(remarks)):
        first, more = remarks.index(remark), remarks.count(remark) - 1
        others = f" (and {more} more point{'s' * (more > 1)})" * bool(more)
        warn(f"{crystal_formula(solids[first])} at {T[first]:g} K{others}: {remark}.")
    model.warn_of_limits(T)
