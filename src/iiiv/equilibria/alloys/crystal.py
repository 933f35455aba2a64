"""A crystal by itself: its lattice, its enthalpy of mixing, and whether it unmixes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from iiiv.equilibria.alloys.lattice import determined, lattice, substrate_lattice
from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.alloys import T_LATTICE, Evidence
from iiiv.files.units import BAR, Temperatures
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.sources import SystemLike
from iiiv.thermo.validity import warn_if_extrapolated

Stability = Literal["stable", "metastable", "unstable"]

_COLDEST, _HOTTEST = 1.0, 6000.0  # K; of a spinodal
_SHARE = 1e-2  # of a sigma: the step for the error of a spinodal


@dataclass(frozen=True)
class Crystal(Tabular):
    """A free crystal at T (K). `solid` has its site fractions.

    `lattice` is a in m, and `lattice_c` the c of a nitride. `mismatch` is a over the substrate's,
    less 1. `H_mix` is in J per mole of formula units. Below `T_spinodal` it is unstable. Each sigma
    is a standard error, or None for a database that states none.
    """

    T: float
    solid: dict[str, float]
    lattice: float
    H_mix: float
    stability: Stability
    evidence: Evidence | None
    sigma_H_mix: float | None
    T_spinodal: float | None
    sigma_T_spinodal: float | None
    mismatch: float | None
    lattice_c: float | None


def points(
    alloy: Any, T: Temperatures, on: str | None, tdb: SystemLike | None
) -> tuple[AlloyModel, Array, Array]:
    """The model, and T and y of each row.

    Each formula is taken at each T. Arrays of fractions are paired with T, row by row.
    """
    fractions, kelvin = determined(alloy, on), np.array(units.temperatures(T))
    y = np.column_stack(list(fractions.values()))
    if isinstance(alloy, Mapping) and min(len(y), len(kelvin)) > 1:
        if len(y) != len(kelvin):
            raise InputError(f"There are {len(y)} compositions, but {len(kelvin)} temperatures.")
    else:
        y, kelvin = y.repeat(len(kelvin), axis=0), np.tile(kelvin, len(y))
    return alloy_model(list(fractions), tdb), kelvin, y


def stability(model: AlloyModel, T: Array, y: Array) -> list[Stability]:
    result: list[Stability] = ["stable"] * len(T)
    mu = R * T[:, None] * model.solid_potentials(T, y, model.theta)
    for _, rows in model.lower_phases(T, mu, [model.solid]):
        curvature = model.curvature(model.solid, T[rows], model.sites(y[rows]), model.theta)
        for row, value in zip(rows, curvature, strict=True):
            result[row] = "unstable" if value < 0 else "metastable"
    return result


def spinodal(model: AlloyModel, y: Array, theta: Array) -> Array:
    """T in K below which each composition is unstable; NaN if there is none."""
    own, low, high = model.sites(y), np.full(len(y), _COLDEST), np.full(len(y), _HOTTEST)
    exists = model.curvature(model.solid, low, own, theta) < 0
    for _ in range(36):
        middle = (low + high) / 2
        unstable = model.curvature(model.solid, middle, own, theta) < 0
        low, high = np.where(unstable, middle, low), np.where(unstable, high, middle)
    return np.where(exists, low, np.nan)


def mixing_enthalpy(model: AlloyModel, T: Array, y: Array, theta: Array) -> Array:
    """Per formula unit, from the binary compounds in the proportions of y."""

    def enthalpy(end_members: bool) -> Array:
        G, slope = (
            model.solid.at_sites(T, BAR, model.sites(y), theta, dT, end_members=end_members)
            for dT in (0, 1)
        )
        return G - T * slope

    return np.asarray(2 * (enthalpy(False) - enthalpy(True)))


def or_none(values: Array | None, rows: int) -> list[Any]:
    return [None] * rows if values is None else [None if v != v else v for v in values.tolist()]


@tabular
def alloy(
    alloy: Any, T: Temperatures = T_LATTICE, *, on: str | None = None, tdb: SystemLike | None = None
) -> list[Crystal]:
    """The lattice of a III-V alloy, its enthalpy of mixing, and whether it unmixes at T (K).

    Parameters
    ----------
    alloy
        A formula such as "Ga0.47In0.53As", a list of them, or site fractions such as
        {"Ga": x, "In": 1 - x, "As": 1}, whose arrays are paired with T.
    on
        A substrate, for the mismatch. It also fixes one open fraction, as in "GaInAs", at 300 K.
    tdb
        Your own database, or a fit, in place of ours.
    """
    model, kelvin, y = points(alloy, T, on, tdb)
    fractions, rows = dict(zip(model.elements, y.T, strict=True)), len(y)
    a, is_nitride = lattice(fractions, kelvin), "N" in fractions
    distinct, kind = np.unique(y, axis=0, return_inverse=True)
    limit, sigma_H, sigma_limit = spinodal(model, distinct, model.theta), None, None
    if model.axes is not None:
        sigma_H = np.linalg.norm(
            model.slopes(lambda *at: mixing_enthalpy(model, *at), kelvin, y), axis=0
        )
        shifts = [
            spinodal(model, distinct, model.theta + _SHARE * axis) - limit for axis in model.axes
        ]
        sigma_limit = np.linalg.norm(shifts, axis=0)[kind] / _SHARE
    warn_if_extrapolated(
        model.system, [(model.solid.name, at) for at in (kelvin.min(), kelvin.max())]
    )
    columns = (
        kelvin.tolist(),
        model.table(y),
        a.tolist(),
        (mixing_enthalpy(model, kelvin, y, model.theta).round(6) + 0.0).tolist(),
        stability(model, kelvin, y),
        [model.evidence] * rows,
        or_none(None if sigma_H is None else sigma_H.round(6), rows),
        or_none(limit[kind], rows),
        or_none(sigma_limit, rows),
        or_none(a / substrate_lattice(on, is_nitride, kelvin) - 1 if on else None, rows),
        or_none(lattice(fractions, c_axis=True) if is_nitride else None, rows),
    )
    return list(map(Crystal, *columns))
