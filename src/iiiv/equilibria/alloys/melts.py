"""The melt that grows a given crystal, and what to weigh out for it."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.columns import Bands, bounded_errors, on_substrate, tables_or_none
from iiiv.equilibria.alloys.crystal import Stability, points, stability
from iiiv.equilibria.alloys.liquidus import FREEZES_OUT, other_solids, stable_liquidus
from iiiv.equilibria.alloys.meltback import UNDERSATURATED, dissolves_its_substrate
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.saturation import Saturation
from iiiv.errors import InputError, counted, warn
from iiiv.files import units
from iiiv.files.alloy_formulas import added_fractions, crystal_formula, molar_mass
from iiiv.files.alloys import Evidence, solvent_of
from iiiv.files.catalogue import ALLOY_ELEMENTS, SOLVENTS, not_covered
from iiiv.files.formulas import GROUP_V, element_named, formula_of
from iiiv.files.units import Quantity, Temperatures, degrees
from iiiv.quantities import Kelvin, Kilograms, Metres, Number
from iiiv.records import Tabular, from_columns, tabular, without_collections
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION, derivative, nudged
from iiiv.thermo.systems.opening import SystemLike

NO_MELT = "no melt is saturated with this crystal, which is above its solidus"
_TOO_DILUTE = "no such melt is saturated with this crystal: it is too hot, or has too much solvent"

_IN_A_GAP = {
    "metastable": "the crystal is inside a miscibility gap, so this melt would rather grow another",
    "unstable": "the crystal is inside the spinodal of a miscibility gap, and cannot grow freely",
}
_EVEN_AS_A_LAYER = "the crystal is inside a miscibility gap even as a layer on its substrate"
_SAME_MELT = 1e-6  # in x
_ROUNDING = 1e-8  # of a mole fraction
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
    may relax, and `free_liquid` is then the melt that grows it. Both are None if it matches.

    A crystal has two melts with a given share of Sn, Ge or Au. `other_liquid` is the second, if it
    too has more of group III than of group V. The argument `branch` asks for it.

    If another solid would freeze out of the melt, `stable_solid` is the first, and it starts to
    form at `stable_liquidus` (K).
    """

    T: Kelvin[float]
    solid: Number[dict[str, float]]
    liquid: Number[dict[str, float] | None]
    sigma: Number[dict[str, float] | None]
    charge: Kilograms[dict[str, float] | None]
    evidence: Evidence | None
    stability: Stability
    remark: str
    sigma_charge: Kilograms[dict[str, float] | None] = None
    bands: Number[Bands | None] = None
    coherent_stability: Stability | None = None
    mismatch: Number[float | None] = None
    critical_thickness: Metres[float | None] = None
    free_liquid: Number[dict[str, float] | None] = None
    other_liquid: Number[dict[str, float] | None] = None
    stable_liquidus: Kelvin[float | None] = None
    stable_solid: str | None = None


def _charge(model: AlloyModel, x: Array, solvent: int) -> dict[str, Array]:
    """Return the masses in kg that make one mole of each melt x, by the name of what is weighed.

    Group V comes as compounds, since by itself it would boil off. So the elements of the two groups
    are paired off in turn, and what is left of the solvent's group is weighed pure. Aluminium is
    paired last, since its compounds hardly keep in air.
    """
    elements, left = model.elements, x.copy()
    own = np.flatnonzero(model.in_crystal).tolist()
    ranked = sorted(own, key=lambda i: (i == solvent, _PARTNERS.index(elements[i])))
    is_metal = model.is_metal[solvent] or not model.in_crystal[solvent]
    of_solvent = [i for i in ranked if model.is_metal[i] == is_metal]
    of_solvent.sort(key=lambda i: elements[i] == "AL")
    moles = {}
    of_other_group = [j for j in ranked if j not in of_solvent]
    for i, j in product(of_solvent, of_other_group):
        amount = np.minimum(left[:, i], left[:, j])
        left[:, [i, j]] -= amount[:, None]
        moles[formula_of([elements[i], elements[j]], [1, 1])] = amount
    # Where a crystal is dissolved in a solvent alone, what is left of either group is rounding.
    left[np.abs(left.real) < _ROUNDING * x.real] = 0
    pure = sorted([*of_solvent, *range(len(own), len(elements))], key=lambda i: i != solvent)
    moles = {model.names[i]: left[:, i] for i in pure} | moles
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
    # Without a solvent, the search for the melt has ruled out a second liquid.
    said = other_solids(model, T[found], x[found], with_liquid=bool(model.solvent))
    for row, of_row in zip(found.tolist(), said, strict=True):
        remarks[row] += of_row
    for row in found[dissolves_its_substrate(model, T[found], x[found])].tolist():
        remarks[row].append(UNDERSATURATED)
    for row in np.flatnonzero(np.isnan(x[:, 0])).tolist():
        remarks[row] = [_TOO_DILUTE if model.solvent else NO_MELT]
    return ["; ".join(of_row) for of_row in remarks]


def _first_solids(
    model: AlloyModel, x: Array, remarks: list[str]
) -> tuple[list[float | None], list[str | None]]:
    """Return the true liquidus in K and the first solid of each melt that would be partly solid."""
    tops: list[float | None] = [None] * len(x)
    solids: list[str | None] = [None] * len(x)
    if rows := [row for row, remark in enumerate(remarks) if FREEZES_OUT in remark]:
        for row, top, solid in zip(rows, *stable_liquidus(model, x[rows]), strict=True):
            tops[row], solids[row] = float(top) if solid else None, solid
    return tops, solids


def _free_liquids(
    model: AlloyModel, side: int, T: Array, y: Array, added: Array | None, strained: Array
) -> list[Any]:
    """Return the melt of each strained crystal once it has relaxed, and None for the others."""
    if not strained.any():
        return [None] * len(T)
    x, own = np.full(y.shape, np.nan), None if added is None else added[strained]
    x[strained] = Saturation(model.free, side, own).solve(T[strained], y[strained])
    return tables_or_none(model, _held(model, x, y))


def _other_liquids(
    model: AlloyModel, side: int, T: Array, y: Array, added: Array | None, x: Array
) -> list[Any]:
    """Return the second melt of each crystal that has one on the same side as its melt x."""
    if added is None or side < 0:
        return [None] * len(T)
    other = np.full(y.shape, np.nan)
    if (
        rows := Saturation(model, side, added).may_have_another_melt(T, y) & np.isfinite(x[:, 0])
    ).any():
        other[rows] = Saturation(model, -side, added[rows]).solve(T[rows], y[rows])
    other[
        (other @ np.where(model.is_metal, 1, -1 * model.in_crystal) < 0)
        | (np.abs(other - x).max(axis=1) < _SAME_MELT)
    ] = np.nan
    return tables_or_none(model, _held(model, other, y))


def _side(model: AlloyModel, solvent: str | None, branch: str | None) -> int:
    """Return 1 for the melt that is richer in the metals, and -1 for the other."""
    if branch is not None and branch.upper() not in np.array(model.elements)[model.in_crystal]:
        names = ", ".join(np.array(model.names)[model.in_crystal])
        raise InputError(f"The branch must be named by an element of the crystal: {names}.")
    named = (branch or solvent or "").upper()
    return -1 if named in GROUP_V else 1


def _held(model: AlloyModel, x: Array, y: Array) -> Array:
    """Return the melts x without the traces that stand for elements which they do not hold."""
    return np.where((y > 0) | (~model.in_crystal & (x > 2 * LEAST_FRACTION)), x, 0 * x)


def _solvents(solvent: str | None, added: Any) -> tuple[str | None, Array | None]:
    """Return the element that the melt has beyond the crystal's, and its fractions if given."""
    named = None if solvent is None else solvent.upper()
    if named and named not in (*ALLOY_ELEMENTS, *SOLVENTS) and element_named(named):
        raise not_covered(element_named(named))
    if added is None:
        return named if named in SOLVENTS else None, None
    element, fractions = added_fractions(added)
    solvent_of([element, named or element])  # refuses a second one
    return element, fractions


def _no_melt(saturation: Saturation, T: Array, y: Array) -> InputError:
    """Return the error for crystals that have no melt, with the solidus of the first."""
    model = saturation.model
    why = f" as a layer on {model.substrate.name}" if model.substrate else ""
    said = f"At {degrees(T[0])} {_TOO_DILUTE if model.solvent else NO_MELT}{why}."
    if solidus := saturation.solidus(y[:1], T[0]):
        at = degrees(solidus[0], digits=".0f", error=solidus[1] or 0)
        basis = ", which is an estimate" if model.evidence == "estimated" else ""
        what = "The hottest such melt" if model.solvent else "That solidus"
        said += f" {what} is at {at}{basis}."
    return InputError(said)


@tabular
@without_collections()
def melt(
    alloy: Any,
    T: Temperatures,
    *,
    on: str | None = None,
    band_gap: Quantity | None = None,
    solvent: str | None = None,
    added: Any = None,
    mass: Quantity = 1e-3,
    tdb: SystemLike | None = None,
    branch: str | None = None,
) -> list[Melt]:
    """Return the melt that is saturated with a crystal, and the masses that make it up.

    Parameters
    ----------
    alloy, T, on, band_gap, tdb
        As in `alloy`. A binary compound will do.
    solvent
        The element that is weighed by itself; by default the melt's main metal. One of group V
        asks for the melt on that side of the compound. With "Sn", "Ge" or "Au", and nothing
        `added`, the crystal is dissolved in that metal alone.
    added
        The mole fraction of Sn, Ge or Au in the melt, as {"Sn": 0.3} or "Sn:0.3". Each of several
        is taken at each composition and temperature. No doping level is calculated.
    mass
        Of that element: in kg, or text such as "5g". It is 1 g by default.
    branch
        A crystal has two melts. An element of group V, such as "As", asks for the one that is
        richer in that group.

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
    extra, fractions = _solvents(solvent, added)
    model, kelvin, y = points(alloy, T, on, band_gap, tdb, extra)
    if fractions is not None:
        units.require_few_points(len(fractions), len(y))
        count, fractions = len(fractions), np.tile(fractions, len(y))
        kelvin, y = kelvin.repeat(count), y.repeat(count, axis=0)
    if solvent is not None and solvent.upper() not in model.elements:
        raise InputError(f"The solvent must be Sn, Ge, Au, or one of {', '.join(model.names)}.")
    if (kilograms := units.mass(mass)) <= 0:
        raise InputError(f"The mass must be above zero, not {mass}.")
    named = None if solvent is None else model.elements.index(solvent.upper())
    side = _side(model, solvent, branch)
    saturation, rows = Saturation(model, side, fractions), len(y)
    x = saturation.solve(kelvin, y)
    found, errors = np.isfinite(x[:, 0]), None
    if not found.any():
        raise _no_melt(saturation, kelvin, y)
    if model.axes is not None:
        errors = np.full((*x.shape, len(model.axes)), np.nan)
        errors[found] = saturation.errors(kelvin[found], y[found], x[found])
    states = stability(model, kelvin, y)
    remarks, solids = _remarks(model, kelvin, x, states), model.crystals(y)
    _warn(model, kelvin, solids, remarks)
    x = _held(model, x, y)
    sigma = np.nan * x if errors is None else np.linalg.norm(errors, axis=2) * x
    # What is weighed by itself is the main element of the group that is in excess.
    of_v = model.in_crystal & ~model.is_metal
    has_more_of_v = (side < 0) & (np.nan_to_num(x) @ of_v > np.nan_to_num(x) @ model.is_metal)
    in_excess = (np.nan_to_num(x) * np.where(has_more_of_v[:, None], of_v, model.is_metal)).argmax(
        axis=1
    )
    solvents = in_excess if named is None else np.full(rows, named)
    charges, sigma_charges = _charges(model, x, errors, solvents, kilograms)
    sigmas, bands = bounded_errors(model, x, sigma)
    mismatch, thickness = on_substrate(model, y)
    strained = np.isfinite(np.array(thickness, float)) if model.substrate else np.zeros(rows, bool)
    tops, first_solids = _first_solids(model, x, remarks)
    columns: dict[str, Any] = {
        "T": kelvin.tolist(),
        "solid": solids,
        "liquid": tables_or_none(model, x),
        "sigma": sigmas,
        "charge": charges,
        "evidence": [model.evidence] * rows,
        "stability": stability(model.free, kelvin, y) if model.substrate else states,
        "remark": remarks,
        "sigma_charge": sigma_charges,
        "bands": bands,
        "coherent_stability": states if model.substrate else [None] * rows,
        "mismatch": mismatch,
        "critical_thickness": thickness,
        "free_liquid": _free_liquids(model, side, kelvin, y, fractions, strained),
        "other_liquid": _other_liquids(model, side, kelvin, y, fractions, x),
        "stable_liquidus": tops,
        "stable_solid": first_solids,
    }
    return from_columns(Melt, columns)


def _warn(model: AlloyModel, T: Array, solids: list[dict[str, float]], remarks: list[str]) -> None:
    for remark in filter(None, dict.fromkeys(remarks)):
        first, more = remarks.index(remark), remarks.count(remark) - 1
        others = f" (and {counted(more, 'more point')})" if more else ""
        warn(f"{crystal_formula(solids[first])} at {degrees(T[first])}{others}: {remark}.")
    model.warn_of_limits(T)
