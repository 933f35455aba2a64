"""The window of molecular-beam epitaxy, and how fast a crystal is lost in vacuum."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.lattice import lattice
from iiiv.equilibria.binary.mapping import mixture_of
from iiiv.equilibria.binary.pressures import vapour
from iiiv.equilibria.binary.vapour import flux_factors, log_fluxes, saturated
from iiiv.equilibria.binary.vapour_curves import main_compound
from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.catalogue import ALLOY_ELEMENTS, is_iii_v
from iiiv.files.formulas import GROUP_V, formula_of
from iiiv.files.units import Temperatures
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phase import Compound
from iiiv.thermo.sources import SystemLike, open_system
from iiiv.thermo.system import Names, System
from iiiv.thermo.validity import warn_if_extrapolated, warn_of_pressure

_WIDEST = 400.0  # in (mu_V - mu_III)/RT; the congruent surface is sought this far from the metal
_HALVINGS = 50


@dataclass(frozen=True)
class EvaporationWindow(Tabular):
    """A compound at T (K) under a beam of `species`, the dimer of its group V element.

    Below `least_pressure` (Pa) metal is left on the surface. Above `greatest_pressure` the group V
    element condenses; nitrogen does not. The fluxes are the same limits, in dimers per m² and
    second. In vacuum the surface recedes at `rate` (m/s), or by so many `monolayers` a second, if
    every molecule that could leave does. It leaves no metal behind where it is `congruent`.
    """

    T: float
    compound: str
    species: str
    least_pressure: float
    greatest_pressure: float | None
    least_flux: float
    greatest_flux: float | None
    rate: float
    monolayers: float
    congruent: bool


def _layer(elements: tuple[str, ...], T: Array) -> tuple[Array, Array]:
    """The thickness in m of a (001) or (0001) monolayer, and its formula units per m²."""
    y = dict.fromkeys(elements, np.ones(1))
    a = lattice(y, T)
    if "N" in elements:
        return lattice(y, T, c_axis=True) / 2, 2 / (np.sqrt(3) * a**2)
    return a / 2, 2 / a**2


def _loss(system: System, crystal: Compound, T: Array, metal_side: Array) -> tuple[Array, Array]:
    """Formula units per m² and second, and whether the metal leaves as fast as group V.

    If it can, the surface moves off the metal's side until the two leave together.
    """
    volatile = int(system.elements[1] in GROUP_V)
    pair = 2 * crystal.gibbs(T, theta=system.theta) / (R * T)

    def fluxes(lead: Array) -> Array:
        mu = np.column_stack([pair - lead, pair + lead])[:, :: 1 if volatile else -1] / 2
        return log_fluxes(system, T, mu, system.theta)[:, [1 - volatile, volatile]].T

    low = metal_side if volatile else -metal_side
    congruent, high = np.greater(*fluxes(low)), low + _WIDEST
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        too_low = np.greater(*fluxes(middle))
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return np.exp(fluxes(low)[1]), congruent


@tabular
def evaporation(
    system: SystemLike, T: Temperatures, *, elements: Names | None = None
) -> list[EvaporationWindow]:
    """For a III-V compound at each T in K: the window for MBE, and the rate of loss in vacuum."""
    opened, kelvin = open_system(system, elements, gas=True), np.array(units.temperatures(T))
    if not is_iii_v(opened.elements) or not {*opened.elements} <= {*ALLOY_ELEMENTS}:
        raise InputError("The window for MBE is that of Al, Ga or In with N, P, As or Sb.")
    mixture, crystal, gas = mixture_of(opened), main_compound(opened), opened.require_gas()
    volatile, name = int(opened.elements[1] in GROUP_V), formula_of(opened.elements, [1, 1])
    dimer = opened.elements[volatile].title() + "2"
    if dimer not in gas.species or crystal.x != 0.5:
        raise InputError(f"{opened.name} needs a stoichiometric {name}, and {dimer} in its gas.")
    hull, metal_ties = saturated(mixture, crystal, 1 - volatile, kelvin)
    if melted := np.delete(kelvin, hull.row[metal_ties]).tolist():
        said = f"In {opened.name}, {name} has melted or is not stable at {min(melted):g} K"
        if not metal_ties.size:
            raise InputError(f"{said}.")
        warn(f"{said}, so {len(melted)} of the temperatures are left out.")
        kelvin = kelvin[hull.row[metal_ties]]
    column, limits = gas.species.index(dimer), [np.full(len(kelvin), np.nan)] * 2
    for i, side in enumerate([1 - volatile] if dimer == "N2" else [1 - volatile, volatile]):
        own, ties = saturated(mixture, crystal, side, kelvin)
        limits[i] = vapour(opened, kelvin, own.omega[ties], own.m[ties])[0][:, column]
    loss, congruent = _loss(opened, crystal, kelvin, hull.m[metal_ties])
    thickness, density = _layer(opened.elements, kelvin)
    fluxes = [pressure * flux_factors(opened, kelvin)[:, column] for pressure in limits]
    warn_if_extrapolated(opened, [(crystal.name, at) for at in kelvin])
    if dimer == "N2":
        warn_of_pressure(opened, [gas], limits[0].max())
    table = np.column_stack([*limits, *fluxes, loss / density * thickness, loss / density])
    rows: list[Any] = [[None if np.isnan(v) else v for v in row] for row in table.tolist()]
    return [
        EvaporationWindow(at, name, dimer, *[*row, flag])
        for at, row, flag in zip(kelvin.tolist(), rows, congruent.tolist(), strict=True)
    ]
