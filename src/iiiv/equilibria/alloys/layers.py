"""What a given melt grows: its liquidus and first crystal, and the layer as it cools."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from iiiv.equilibria.alloys.columns import (
    Bands,
    bounded_errors,
    on_substrate,
    or_none,
    tables_or_none,
)
from iiiv.equilibria.alloys.cooling import Cooling, cooled, what_forms
from iiiv.equilibria.alloys.liquidus import (
    KELVIN_STEP,
    liquidus,
    liquidus_errors,
    no_liquidus,
    other_solids,
    runner_up,
    stable_liquidus,
    supersaturation,
)
from iiiv.equilibria.alloys.meltback import UNDERSATURATED, dissolves_its_substrate
from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.alloy_formulas import crystal_formula, melt_fractions, molar_mass
from iiiv.files.alloys import Evidence
from iiiv.files.units import BAR, Quantity, Temperatures, degrees
from iiiv.quantities import JoulesPerMole, Kelvin, Metres, Number
from iiiv.records import Tabular, from_columns, tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.systems.opening import SystemLike

_CONGRUENT = 1e-6  # in x
_ROWS = 10
_NEAR_TIE = 3.0  # K; a crystal that would form within this of the liquidus is named too


@dataclass(frozen=True)
class Layer(Tabular):
    """The melt at T (K), and the site fractions `solid` of the crystal that grows from it there.

    `fraction_solid` is the share of the melt's atoms that has frozen so far, and `thickness` that
    of the layer in m. `sigma_T` and `sigma_solid` are the standard errors of this melt's liquidus
    and first solid. An error that would take a fraction outside 0 to 1 is cut there, and `bands`
    then has its reach. `remark` says where that crystal is not all that forms.

    With a substrate the crystal is a coherent layer. `mismatch` is its lattice constant over the
    substrate's at 300 K, less 1. Beyond `critical_thickness` (m) it may relax. It then tends to
    `free_solid`, the free crystal that this melt grows first, at `free_T`.

    At a given temperature, `supersaturation` is the melt's gain by freezing `solid`, the crystal
    for which that is greatest, in J per mole of formula units. It is negative above `T_liquidus`,
    whose error is then `sigma_T`.

    Another solid may freeze before the crystal does. `stable_liquidus` (K) is where the given melt
    forms its first solid of any kind, and `stable_solid` is that phase. If the melt grows no
    crystal at all, T is NaN and `solid` is empty.
    """

    T: Kelvin[float]
    sigma_T: Kelvin[float | None]
    solid: Number[dict[str, float]]
    liquid: Number[dict[str, float]]
    fraction_solid: Number[float]
    evidence: Evidence | None
    sigma_solid: Number[dict[str, float] | None]
    thickness: Metres[float | None]
    remark: str
    bands: Number[Bands | None] = None
    mismatch: Number[float | None] = None
    critical_thickness: Metres[float | None] = None
    free_solid: Number[dict[str, float] | None] = None
    free_T: Kelvin[float | None] = None
    supersaturation: JoulesPerMole[float | None] = None
    sigma_supersaturation: JoulesPerMole[float | None] = None
    T_liquidus: Kelvin[float | None] = None
    stable_liquidus: Kelvin[float | None] = None
    stable_solid: str | None = None


def _steps(top: float, to: Quantity, step: Quantity | None) -> Array:
    """Return temperatures from the liquidus `top` down to `to`, at round distances from
    the latter.
    """
    bottom = units.temperature(to)
    if bottom >= top:
        raise InputError(
            f"Nothing grows: the liquidus, {degrees(top, digits='.1f')}, is not above "
            f"{degrees(bottom)}."
        )
    scale = 10 ** np.floor(np.log10((top - bottom) / _ROWS))
    size = next(k * scale for k in (1, 2, 5, 10) if (top - bottom) / (k * scale) <= _ROWS)
    size = size if step is None else units.temperature_difference(step)
    if not size > 0 or (top - bottom) / size > units.MAX_GRID:
        raise InputError(f"The step must be above zero, and give at most {units.MAX_GRID:,} rows.")
    return np.r_[top, np.arange(bottom, top - KELVIN_STEP, size)[::-1]]


def _area_and_moles(
    model: AlloyModel, x: Array, mass: Any, area: Any
) -> tuple[float, float] | None:
    if area is None:
        return None
    if mass is None:
        raise InputError("A thickness needs the mass of the melt as well as the area.")
    kilograms, square_metres = units.mass(mass), units.area(area)
    if min(kilograms, square_metres) <= 0:
        raise InputError("The mass and the area must be above zero.")
    return square_metres, kilograms / float(x @ [molar_mass(name) for name in model.names])


class _FirstSolids(NamedTuple):
    """The stable liquidus of each melt in K, its solid, and a remark if that is no crystal."""

    T: list[float | None]
    solid: list[str | None]
    remarks: list[str]


def _first_solids(model: AlloyModel, top: Array, x: Array) -> _FirstSolids:
    """Find what freezes first from melts whose crystals would form at `top`, which may be NaN."""
    first = _FirstSolids(or_none(top, len(x)), [model.solid.name] * len(x), [""] * len(x))
    (known,), others = (
        np.nonzero(np.isfinite(top)),
        [p for p in model.system.phases() if p is not model.solid],
    )
    mu, is_blocked = model.liquid.potentials(top[known], BAR, x[known], model.theta), np.isnan(top)
    for _, rows in model.lower_phases(top[known], mu, others):
        is_blocked[known[rows]] = True
    if is_blocked.any():
        T, solids = stable_liquidus(model, x[is_blocked])
        for row, at, solid in zip(
            np.flatnonzero(is_blocked), or_none(T, len(T)), solids, strict=True
        ):
            first.T[row], first.solid[row] = at, solid
            what = what_forms(model, model.system.phase(solid) if solid else model.liquid)
            first.remarks[row] = (
                no_liquidus(model)
                if np.isnan(top[row])
                else f"this liquidus is metastable, since {what} first"
            )
    return first


def _near_ties(model: AlloyModel, T: Array, x: Array, y: Array) -> list[str]:
    others, lower_by = runner_up(model, T, x, y)
    return [
        f"two crystals nearly tie: {crystal_formula(first)} forms first, and "
        f"{crystal_formula(other)} only {kelvin:.1f} K lower"
        if kelvin < _NEAR_TIE
        else ""
        for first, other, kelvin in zip(
            model.crystals(y), model.crystals(others), lower_by, strict=True
        )
    ]


def _relaxation(model: AlloyModel, y: Array, thickness: Array | None, free: list[Any]) -> list[str]:
    """Name the first row at which the layer is thicker than its mean strain allows."""
    remarks = [""] * len(y)
    if thickness is None or model.substrate is None or len(y) < 2:
        return remarks
    grown = np.cumsum(np.diff(thickness)[:, None] * (y[1:] + y[:-1]) / 2, axis=0)
    limits = on_substrate(model, grown / thickness[1:, None])[1]
    for row, limit in enumerate(limits, 1):
        if limit is not None and thickness[row] > limit:
            tends = f" towards the free crystal {crystal_formula(free[row])}" if free[row] else ""
            remarks[row] = (
                f"the layer is past its critical thickness of {1e6 * limit:.2g} µm, so it "
                f"may relax{tends}"
            )
            break
    return remarks


def _followed(model: AlloyModel, first: Cooling, obstacle: str, to: Quantity, step: Any) -> Cooling:
    """Cool the melt, unless its liquidus already says that there is no layer to follow."""
    steps = first.T if obstacle else _steps(first.T[0], to, step)
    if np.abs(first.x - first.y / 2).max() < _CONGRUENT:
        obstacle = "the melt has the crystal's composition, and freezes whole at its liquidus"
    if obstacle:
        return replace(first, why=f"{obstacle}; the cooling is not followed")
    path = cooled(model, first.x[0], first.y[0], steps)
    return (
        replace(path, why=f"{path.why}; the cooling is followed no further") if path.why else path
    )


@tabular
def solidify(
    melt: Any,
    to: Quantity | None = None,
    *,
    T: Temperatures | None = None,
    on: str | None = None,
    step: Quantity | None = None,
    mass: Quantity | None = None,
    area: Quantity | None = None,
    tdb: SystemLike | None = None,
) -> list[Layer]:
    """Return the liquidus and first crystal of a melt, and the layer that it grows as it cools.

    Parameters
    ----------
    melt
        Mole fractions such as "In:0.92,Ga:0.02,As:0.06", or a charge such as "In:5g,GaAs:60mg".
        It may hold Sn, Ge or Au. A mapping of arrays gives the liquidus of each melt.
    to
        The temperature to cool to, in K or as "630C". Without it, only the liquidus is given.
    T
        Temperatures at which to give the supersaturation of each melt, as for a droplet.
    on, tdb
        A substrate, and your own database, as in `alloy`.
    step
        Between rows, in K. By default there are up to ten.
    mass, area
        Of the whole melt and of the substrate, for the thickness: in kg and m², or as "5g", "1cm2".

    Returns
    -------
    list of Layer
        The first is the liquidus.

    Examples
    --------
    >>> (first,) = iiiv.solidify("In:5g,GaAs:157.66mg,InAs:404.1mg", on="InP")
    >>> round(first.T, 1), round(first.solid["Ga"], 3), round(first.free_solid["Ga"], 3)
    (929.1, 0.479, 0.543)
    """
    fractions, weighed = melt_fractions(melt)
    present = [element for element, column in fractions.items() if column.any()]
    model = alloy_model(present, tdb).on(on)
    x = np.column_stack([fractions[element] for element in model.elements])
    x = x.clip(LEAST_FRACTION) if model.solvent else x
    if T is not None:
        if (to, step, mass, area) != (None,) * 4:
            raise InputError("--T holds the melt at a temperature, and --to cools it. Give one.")
        return _supersaturated(model, np.array(units.temperatures(T)), x)
    if to is None and (step, mass, area) != (None, None, None):
        raise InputError("A step, a mass and an area belong to cooling: give --to as well.")
    if (to is not None and len(x) > 1) or None not in (weighed, mass):
        raise InputError("Cooling follows one melt, and a charge has a mass of its own.")
    if mass is not None and area is None:
        raise InputError("A thickness needs the area as well as the mass of the melt.")
    size = _area_and_moles(model, x[0], weighed or mass, area)
    top, y = liquidus(model, x)
    first, grows = _first_solids(model, top, x), np.isfinite(top)
    if any(T is None and not has for T, has in zip(first.T, grows, strict=True)):
        raise InputError(f"N{no_liquidus(model)[1:]}.")
    found: list[Layer] = []
    if grows.any():
        path = Cooling(top[grows], x[grows], y[grows], *np.zeros((2, grows.sum())))
        obstacles, ties = (
            list(compress(first.remarks, grows)),
            _near_ties(model, path.T, path.x, path.y),
        )
        if to is not None:
            path = _followed(model, path, obstacles[0], to, step)
            blanks = [""] * (len(path.T) - 1)
            obstacles, ties = [*blanks, path.why], [*ties, *blanks]
        found = _layers(
            model, path, path.volume * size[1] / size[0] if size else None, obstacles, ties
        )
    for row in np.flatnonzero(~grows).tolist():
        melt = model.table(x[row : row + 1])[0]
        found.insert(
            row, Layer(np.nan, None, {}, melt, 0.0, model.evidence, None, None, first.remarks[row])
        )
    if not grows.all():
        warn(f"N{no_liquidus(model)[1:]}. What does freeze is given as its stable solid.")
    return _with_first_solids(found, first, np.arange(len(found)) * (to is None))


def _with_first_solids(rows: list[Layer], first: _FirstSolids, melts: Array) -> list[Layer]:
    """Return the rows with the stable liquidus of the melt that each belongs to."""
    return [
        replace(row, stable_liquidus=first.T[melt], stable_solid=first.solid[melt])
        for row, melt in zip(rows, melts.tolist(), strict=True)
    ]


def _supersaturated(model: AlloyModel, kelvin: Array, melts: Array) -> list[Layer]:
    """Return a row for each melt at each temperature in K."""
    units.require_few_points(len(kelvin), len(melts))
    top, first = liquidus(model, melts)
    stable = _first_solids(model, top, melts)
    sigma_top, known = np.full(len(melts), np.nan), np.isfinite(top)
    if model.axes is not None and known.any():
        sigma_top[known] = liquidus_errors(model, top[known], melts[known], first[known])[0]
    T, x = np.tile(kelvin, len(melts)), melts.repeat(len(kelvin), axis=0)
    gain, y, errors = supersaturation(model, T, x)
    y, rows = model.by_site(y), len(T)
    errors = np.full((rows, 1 + y.shape[1]), np.nan) if errors is None else errors.round(12)
    remarks = ["; ".join(found) for found in other_solids(model, T, x, with_liquid=True)]
    for row in np.flatnonzero(np.char.str_len(remarks))[:_ROWS]:
        warn(f"At {degrees(T[row], digits='.1f')} {remarks[row]}.")
    model.warn_of_limits(T)
    own = model.in_crystal
    sigmas, bands = bounded_errors(model, y[:, own], errors[:, 1:][:, own])
    mismatch, critical = on_substrate(model, y)
    columns: dict[str, Any] = {
        "T": T.tolist(),
        "sigma_T": or_none(sigma_top.repeat(len(kelvin)), rows),
        "solid": model.crystals(y),
        "liquid": model.table(x),
        "fraction_solid": [0.0] * rows,
        "evidence": [model.evidence] * rows,
        "sigma_solid": sigmas,
        "thickness": [None] * rows,
        "remark": remarks,
        "bands": bands,
        "mismatch": mismatch,
        "critical_thickness": critical,
        "supersaturation": gain.tolist(),
        "sigma_supersaturation": or_none(errors[:, 0], rows),
        "T_liquidus": or_none(top.repeat(len(kelvin)), rows),
    }
    return _with_first_solids(from_columns(Layer, columns), stable, np.arange(rows) // len(kelvin))


def _layers(
    model: AlloyModel, path: Cooling, thickness: Array | None, *said: list[str]
) -> list[Layer]:
    """Return a row for each temperature of a cooling, and warn of the first remarks.

    `thickness` is in m. Each list of `said` has one remark, or "", for each row.
    """
    T, x, y, rows = path.T, path.x, model.by_site(path.y), len(path.T)
    free_T, free_y = liquidus(model.free, x) if model.substrate else (None, np.nan * y)
    free = tables_or_none(model, free_y[:, model.in_crystal])
    melts_back = np.where(dissolves_its_substrate(model, T, x), UNDERSATURATED, "").tolist()
    if path.frozen.any():  # the layer then covers the substrate
        melts_back[1:] = [""] * (rows - 1)
    each = zip(*said, melts_back, _relaxation(model, y, thickness, free), strict=True)
    remarks = ["; ".join(filter(None, of_row)) for of_row in each]
    for row in np.flatnonzero(np.char.str_len(remarks))[:_ROWS]:
        warn(f"At {degrees(T[row], digits='.1f')} {remarks[row]}.")
    model.warn_of_limits(T)
    sigma_T, sigma_y = (None, np.nan * y) if model.axes is None else liquidus_errors(model, T, x, y)
    sigmas, bands = bounded_errors(model, y[:, model.in_crystal], sigma_y[:, model.in_crystal])
    mismatch, critical = on_substrate(model, y)
    columns: dict[str, Any] = {
        "T": T.tolist(),
        "sigma_T": or_none(sigma_T, rows),
        "solid": model.crystals(y),
        "liquid": model.table(x),
        "fraction_solid": path.frozen.tolist(),
        "evidence": [model.evidence] * rows,
        "sigma_solid": sigmas,
        "thickness": or_none(thickness, rows),
        "remark": remarks,
        "bands": bands,
        "mismatch": mismatch,
        "critical_thickness": critical,
        "free_solid": free,
        "free_T": or_none(free_T, rows),
    }
    return from_columns(Layer, columns)
