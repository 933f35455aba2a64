"""A crystal by itself: its lattice, its enthalpy of mixing, and whether it unmixes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from iiiv.equilibria.alloys.columns import on_substrate, or_none
from iiiv.equilibria.alloys.composition import determined
from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.alloys import T_LATTICE, Evidence
from iiiv.files.formulas import is_wurtzite
from iiiv.files.units import BAR, Quantity, Temperatures
from iiiv.quantities import ElectronVolts, JoulesPerMole, Kelvin, Metres, Number
from iiiv.records import Tabular, from_columns, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.crystals.band_gap import EV_METRES, gap_error
from iiiv.thermo.crystals.band_gap import band_gap as gap_of
from iiiv.thermo.crystals.lattice import lattice, substrate_of
from iiiv.thermo.crystals.strain import critical_thickness, elastic_energy
from iiiv.thermo.numerics import rising_root
from iiiv.thermo.systems.opening import SystemLike
from iiiv.thermo.systems.validity import warn_if_extrapolated

Stability = Literal["stable", "metastable", "unstable"]

_COLDEST, _HOTTEST = 1.0, 6000.0  # K; of a spinodal
_SHARE = 1e-2  # of a sigma: the step for the error of a spinodal


@dataclass(frozen=True)
class Crystal(Tabular):
    """A crystal at T (K), whose site fractions are `solid`.

    `lattice` is a in m, and `lattice_c` the c of a nitride. `H_mix` is in J per mole of formula
    units. `stability` is that of the free crystal, which is unstable below `T_spinodal`. Each sigma
    is a standard error, or None for a database that states none. The band gap and its `wavelength`
    in m are those of the unstrained crystal at 300 K, and its error is assumed.

    With a substrate, `mismatch` is a over the substrate's at T, less 1. `coherent_stability` and
    `elastic_energy` (J per mole of formula units) are those of a layer on it. That layer may relax
    beyond `critical_thickness` (m), which is None if it matches. That thickness and the energy
    belong to 300 K, as does `mismatch_at_300K`; `critical_thickness_at_T` belongs to T.
    """

    T: Kelvin[float]
    solid: Number[dict[str, float]]
    lattice: Metres[float]
    H_mix: JoulesPerMole[float]
    stability: Stability
    evidence: Evidence | None
    sigma_H_mix: JoulesPerMole[float | None]
    T_spinodal: Kelvin[float | None]
    sigma_T_spinodal: Kelvin[float | None]
    mismatch: Number[float | None]
    lattice_c: Metres[float | None]
    band_gap_eV: ElectronVolts[float | None] = None
    direct: bool | None = None
    wavelength: Metres[float | None] = None
    coherent_stability: Stability | None = None
    critical_thickness: Metres[float | None] = None
    elastic_energy: JoulesPerMole[float | None] = None
    mismatch_at_300K: Number[float | None] = None
    critical_thickness_at_T: Metres[float | None] = None
    sigma_band_gap_eV: ElectronVolts[float | None] = None


def points(
    alloy: Any,
    T: Temperatures,
    on: str | None,
    gap: Quantity | None,
    tdb: SystemLike | None,
    solvent: str | None = None,
) -> tuple[AlloyModel, Array, Array]:
    """Return the model, on its substrate if there is one, and T and y of each row.

    Each formula is taken at each T. Arrays of fractions are paired with T, row by row. With a
    `solvent`, the model has that element too.
    """
    substrate = None if on is None else substrate_of(on)
    fractions, kelvin = determined(alloy, substrate, gap), np.array(units.temperatures(T))
    if solvent:
        fractions[solvent] = 0 * next(iter(fractions.values()))
    y = np.column_stack(list(fractions.values()))
    if isinstance(alloy, Mapping) and min(len(y), len(kelvin)) > 1:
        if len(y) != len(kelvin):
            raise InputError(f"There are {len(y)} compositions, but {len(kelvin)} temperatures.")
    else:
        units.require_few_points(len(y), len(kelvin))
        y, kelvin = y.repeat(len(kelvin), axis=0), np.tile(kelvin, len(y))
    return alloy_model(list(fractions), tdb).on(substrate), kelvin, y


def stability(model: AlloyModel, T: Array, y: Array) -> list[Stability]:
    """Say of each crystal whether it lies outside a gap, inside one, or inside its spinodal."""
    result: list[Stability] = ["stable"] * len(T)
    mu = R * T[:, None] * model.solid_potentials(T, y, model.theta)
    for _, rows in model.lower_phases(T, mu, [model.solid]):
        curvature = model.curvature(model.solid, T[rows], model.sites(y[rows]), model.theta)
        for row, value in zip(rows, curvature, strict=True):
            result[row] = "unstable" if value < 0 else "metastable"
    return result


def spinodal(model: AlloyModel, y: Array, theta: Array) -> Array:
    """Return the T in K below which each crystal y is unstable, or NaN if there is none."""
    sites, low, high = model.sites(y), np.full(len(y), _COLDEST), np.full(len(y), _HOTTEST)
    exists = model.curvature(model.solid, low, sites, theta) < 0
    limit = rising_root(
        lambda T: (model.curvature(model.solid, T, sites, theta), None),
        low,
        high,
        1e-7,
        "A spinodal",
    )
    return np.where(exists, limit, np.nan)


def mixing_enthalpy(model: AlloyModel, T: Array, y: Array, theta: Array) -> Array:
    """Return the enthalpy in J per mole of formula units, less that of its binary compounds."""

    def enthalpy(end_members: bool) -> Array:
        G, slope = (
            model.solid.at_sites(T, BAR, model.sites(y), theta, dT, end_members=end_members)
            for dT in (0, 1)
        )
        return G - T * slope

    return np.asarray(2 * (enthalpy(False) - enthalpy(True)))


def _spinodals(model: AlloyModel, y: Array) -> tuple[Array, Array | None]:
    """Return the spinodal of each crystal in K, and its standard error."""
    distinct, kind = np.unique(y, axis=0, return_inverse=True)
    limit = spinodal(model, distinct, model.theta)
    if model.axes is None:
        return limit[kind], None
    shifts = [spinodal(model, distinct, model.theta + _SHARE * axis) - limit for axis in model.axes]
    return limit[kind], np.linalg.norm(shifts, axis=0)[kind] / _SHARE


@tabular
def alloy(
    alloy: Any,
    T: Temperatures = T_LATTICE,
    *,
    on: str | None = None,
    band_gap: Quantity | None = None,
    tdb: SystemLike | None = None,
) -> list[Crystal]:
    """Return the lattice, band gap and enthalpy of mixing of a III-V alloy, and whether it unmixes.

    Parameters
    ----------
    alloy
        A formula such as "Ga0.47In0.53As", a list of them, or site fractions such as
        {"Ga": x, "In": 1 - x, "As": 1}, whose arrays are paired with T.
    T
        Temperatures in K, or text such as "650C" or "600:700:25C".
    on
        A substrate: a compound, an alloy, or a lattice constant such as "5.658Å". The crystal is
        then a coherent layer on it. It also fixes one open fraction, as in "GaInAs", at 300 K.
    band_gap
        Fixes one more open fraction. It is a number in eV, or text such as "1.3um" or "0.95eV".
    tdb
        Your own database, or a fit, in place of ours.

    Returns
    -------
    list of Crystal
        One for each composition and temperature.

    Examples
    --------
    >>> (layer,) = iiiv.alloy("GaInAsP", "630C", on="InP", band_gap="1.3um")
    >>> round(layer.solid["As"], 2), layer.stability, layer.coherent_stability
    (0.59, ..., 'stable')
    """
    layer, kelvin, y = points(alloy, T, on, band_gap, tdb)
    model, substrate, fractions, rows = layer.free, layer.substrate, layer.by_element(y), len(y)
    sigma_H, (limit, sigma_limit) = None, _spinodals(model, y)
    if model.axes is not None:
        slopes = model.slopes(lambda *at: mixing_enthalpy(model, *at), kelvin, y)
        sigma_H = np.linalg.norm(slopes, axis=0).round(6)
    extremes = kelvin.min(), kelvin.max()
    warn_if_extrapolated(model.system, [(model.solid.name, at) for at in extremes])
    gap, direct = gap_of(fractions)
    columns: dict[str, Any] = {
        "T": kelvin.tolist(),
        "solid": model.table(y),
        "lattice": lattice(fractions, kelvin).tolist(),
        "H_mix": (mixing_enthalpy(model, kelvin, y, model.theta).round(6) + 0.0).tolist(),
        "stability": stability(model, kelvin, y),
        "evidence": [model.evidence] * rows,
        "sigma_H_mix": or_none(sigma_H, rows),
        "T_spinodal": or_none(limit, rows),
        "sigma_T_spinodal": or_none(sigma_limit, rows),
        "mismatch": or_none(substrate.mismatch(fractions, kelvin) if substrate else None, rows),
        "lattice_c": or_none(
            lattice(fractions, c_axis=True) if is_wurtzite(fractions) else None, rows
        ),
        "band_gap_eV": gap.tolist(),
        "direct": direct.tolist(),
        "wavelength": or_none(EV_METRES / np.where(gap > 0, gap, np.nan), rows),
        "coherent_stability": stability(layer, kelvin, y) if substrate else [None] * rows,
        "critical_thickness": on_substrate(layer, y)[1],
        "elastic_energy": or_none(
            elastic_energy(fractions, substrate).round(9) if substrate else None, rows
        ),
        "mismatch_at_300K": on_substrate(layer, y)[0],
        "critical_thickness_at_T": or_none(
            critical_thickness(fractions, substrate, kelvin) if substrate else None, rows
        ),
        "sigma_band_gap_eV": gap_error(fractions).tolist(),
    }
    return from_columns(Crystal, columns)
