"""The melt that grows a given crystal, and what to weigh out for it."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.columns import Bands, bounded_errors, on_substrate, tables_or_none
from iiiv.equilibria.alloys.crystal import Stability, points, stability
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.saturation import Saturation
from iiiv.errors import InputError, counted, warn
from iiiv.files import units
from iiiv.files.alloy_formulas import crystal_formula, molar_mass
from iiiv.files.alloys import Evidence
from iiiv.files.formulas import formula_of
from iiiv.files.units import BAR, Quantity, Temperatures
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.systems.opening import SystemLike

NO_MELT = "no melt is saturated with this crystal, which is above its solidus"

_IN_A_GAP = {
    "metastable": "the crystal is inside a miscibility gap, so this melt would rather grow another",
    "unstable": "the crystal is inside the spinodal of a miscibility gap, and cannot grow freely",
}
_EVEN_AS_A_LAYER = "the crystal is inside a miscibility gap even as a layer on its substrate"
_PARTNERS = ("AS", "SB", "P", "GA", "IN", "AL")  # in the order in which compounds are weighed


@dataclass(frozen=True)
class Melt(Tabular):
    """The melt that is saturated at T (K) with a crystal, whose site fractions are `solid`.

    `liquid` has mole fractions and `charge` masses in kg; `sigma` and `sigma_charge` are their
    standard errors. They are None where there is no such melt, and the errors also for a database
    that states none. An error that would take a fraction outside 0 to 1 is cut there, and `bands`
    then has its reach. `stability` is that of the free crystal. `remark` is empty only if the
    crystal and its melt are the stable state.

    With a substrate the crystal is a coherent layer, with that `coherent_stability`. `mismatch` is
    its lattice constant over the substrate's at 300 K, less 1. Beyond `critical_thickness` (m) it
    relaxes, and `free_liquid` is then the melt that grows it. Both are None if it matches.
    """

    T: float
    solid: dict[str, float]
    liquid: dict[str, float] | None
    sigma: dict[str, float] | None
    charge: dict[str, float] | None
    evidence: Evidence | None
    stability: Stability
    remark: str
    sigma_charge: dict[str, float] | None = None
    bands: Bands | None = None
    coherent_stability: Stability | None = None
    mismatch: float | None = None
    critical_thickness: float | None = None
    free_liquid: dict[str, float] | None = None


def _charge(model: AlloyModel, x: Array, solvent: int) -> dict[str, Array]:
    """Return the masses in kg that make one mole of each melt x, by the name of what is weighed.

    Group V comes as compounds, since by itself it would boil off. So the elements of the two groups
    are paired off in turn, and what is left of the solvent's group is weighed pure. Aluminium is
    paired last, since its compounds hardly keep in air.
    """
    elements, left = model.elements, x.copy()
    ranked = sorted(
        range(len(elements)), key=lambda i: (i == solvent, _PARTNERS.index(elements[i]))
    )
    of_solvent = [i for i in ranked if model.is_metal[i] == model.is_metal[solvent]]
    of_solvent.sort(key=lambda i: elements[i] == "AL")
    moles = {}
    of_other_group = [j for j in ranked if j not in of_solvent]
    for i, j in product(of_solvent, of_other_group):
        amount = np.minimum(left[:, i], left[:, j])
        left[:, [i, j]] -= amount[:, None]
        moles[formula_of([elements[i], elements[j]], [1, 1])] = amount
    moles = {
        model.names[i]: left[:, i] for i in sorted(of_solvent, key=lambda i: i != solvent)
    } | moles
    return {name: amount * molar_mass(name) for name, amount in moles.items()}


def _masses(model: AlloyModel, x: Array, solvent: int) -> tuple[list[str], Array]:
    """Return the parts of a charge, and their masses for a unit mass of the solvent."""
    masses = _charge(model, x, solvent)
    table = np.column_stack(list(masses.values()))
    if not (table[:, 0].real > 0).all():
        raise InputError(
            f"This melt has too little {model.names[solvent]} for that to be its solvent."
        )
    return list(masses), table / table[:, :1]


def _charges(
    model: AlloyModel, x: Array, errors: Array | None, solvents: Array, mass: float
) -> tuple[list[Any], list[Any]]:
    """Return the charge of each melt and its errors, in kg. `errors` are those of ln x."""
    charges: list[Any] = [None] * len(x)
    sigmas: list[Any] = [None] * len(x)
    is_found = np.isfinite(x[:, 0])
    for solvent in np.unique(solvents[is_found]):
        rows = np.flatnonzero((solvents == solvent) & is_found)
        names, table = _masses(model, x[rows], solvent)
        sigma = None
        if errors is not None:
            moved = x[rows] * nudged(1, errors[rows].transpose(2, 0, 1))
            slopes = derivative(_masses(model, moved.reshape(-1, x.shape[1]), solvent)[1])
            sigma = np.linalg.norm(slopes.reshape(-1, *table.shape), axis=0)
        kinds = (table != 0) @ 2 ** np.arange(len(names))  # a charge names only what it holds
        for alike in (np.flatnonzero(kinds == kind) for kind in np.unique(kinds)):
            (parts,) = np.nonzero(table[alike[0]])
            held = [names[part] for part in parts]
            for result, values in ((charges, table), (sigmas, sigma)):
                if values is not None:
                    for row, kg in zip(
                        rows[alike].tolist(), (mass * values[alike][:, parts]).tolist(), strict=True
                    ):
                        result[row] = dict(zip(held, kg, strict=False))
    return charges, sigmas


def _remarks(model: AlloyModel, T: Array, x: Array, states: list[Stability]) -> list[str]:
    in_a_gap = dict.fromkeys(_IN_A_GAP, _EVEN_AS_A_LAYER) if model.substrate else _IN_A_GAP
    remarks = [[in_a_gap[state]] if state != "stable" else [] for state in states]
    (found,) = np.nonzero(np.isfinite(x[:, 0]))
    mu = model.liquid.potentials(T[found], BAR, x[found], model.theta)
    others = [phase for phase in model.system.phases() if phase not in (model.solid, model.liquid)]
    for phase, rows in model.lower_phases(T[found], mu, others):
        for row in found[rows]:
            remarks[row].append(f"the melt is metastable, since {phase.name} would freeze out")
    for row in np.flatnonzero(np.isnan(x[:, 0])):
        remarks[row] = [NO_MELT]
    return ["; ".join(of_row) for of_row in remarks]


def _free_liquids(model: AlloyModel, side: int, T: Array, y: Array, strained: Array) -> list[Any]:
    """Return the melt of each strained crystal once it has relaxed, and None for the others."""
    x = np.full(y.shape, np.nan)
    if strained.any():
        x[strained] = Saturation(model.free, side).solve(T[strained], y[strained])
    return tables_or_none(model, np.where(y > 0, x, 0 * x)) if strained.any() else [None] * len(T)


@tabular
def melt(
    alloy: Any,
    T: Temperatures,
    *,
    on: str | None = None,
    band_gap: Quantity | None = None,
    solvent: str | None = None,
    mass: Quantity = 1e-3,
    tdb: SystemLike | None = None,
) -> list[Melt]:
    """Return the melt that is saturated with a crystal, and the masses that make it up.

    Parameters
    ----------
    alloy, T, on, band_gap, tdb
        As in `alloy`. A binary compound will do.
    solvent
        The element that is weighed by itself; by default the melt's main metal. One of group V
        asks for the melt on that side of the compound.
    mass
        Of that element: in kg, or text such as "5g". It is 1 g by default.

    Returns
    -------
    list of Melt
        One for each composition and temperature.

    Examples
    --------
    >>> (charge,) = iiiv.melt("GaInAs", "650C", on="InP", mass="5g")
    >>> {name: round(1e6 * kg) for name, kg in charge.charge.items()}  # mg
    {'In': 5000, 'GaAs': 143, 'InAs': 404}
    """
    model, kelvin, y = points(alloy, T, on, band_gap, tdb)
    if solvent is not None and solvent.upper() not in model.elements:
        raise InputError(f"The solvent must be one of the crystal's own {', '.join(model.names)}.")
    if (kilograms := units.mass(mass)) <= 0:
        raise InputError(f"The mass must be above zero, not {mass}.")
    named = None if solvent is None else model.elements.index(solvent.upper())
    side = 1 if named is None or model.is_metal[named] else -1
    saturation, rows = Saturation(model, side), len(y)
    x = saturation.solve(kelvin, y)
    found, errors = np.isfinite(x[:, 0]), None
    if not found.any():
        why = f" as a layer on {model.substrate.name}" if model.substrate else ""
        raise InputError(f"At {kelvin.min():g} K {NO_MELT}{why}.")
    if model.axes is not None:
        errors = np.full((*x.shape, len(model.axes)), np.nan)
        errors[found] = saturation.errors(kelvin[found], y[found], x[found])
    states = stability(model, kelvin, y)
    remarks, solids = _remarks(model, kelvin, x, states), model.table(y)
    _warn(model, kelvin, solids, remarks)
    x = np.where(y > 0, x, 0 * x)
    sigma = np.nan * x if errors is None else np.linalg.norm(errors, axis=2) * x
    main_metals = (np.nan_to_num(x) * model.is_metal).argmax(axis=1)
    solvents = main_metals if named is None else np.full(rows, named)
    charges, sigma_charges = _charges(model, x, errors, solvents, kilograms)
    sigmas, bands = bounded_errors(model, x, sigma)
    mismatch, thickness = on_substrate(model, y)
    strained = np.isfinite(np.array(thickness, float)) if model.substrate else np.zeros(rows, bool)
    columns = (
        *(kelvin.tolist(), solids, tables_or_none(model, x), sigmas, charges),
        [model.evidence] * rows,
        stability(model.free, kelvin, y) if model.substrate else states,
        *(remarks, sigma_charges, bands),
        states if model.substrate else [None] * rows,
        *(mismatch, thickness, _free_liquids(model, side, kelvin, y, strained)),
    )
    return list(map(Melt, *columns))


def _warn(model: AlloyModel, T: Array, solids: list[dict[str, float]], remarks: list[str]) -> None:
    for remark in filter(None, dict.fromkeys(remarks)):
        first, more = remarks.index(remark), remarks.count(remark) - 1
        others = f" (and {counted(more, 'more point')})" if more else ""
        warn(f"{crystal_formula(solids[first])} at {T[first]:g} K{others}: {remark}.")
    model.warn_of_limits(T)
