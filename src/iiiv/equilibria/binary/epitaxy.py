"""The window of molecular-beam epitaxy, and how fast a crystal is lost in vacuum."""

import re
from dataclasses import dataclass

import numpy as np

from iiiv.equilibria.alloys.columns import or_none
from iiiv.equilibria.binary.pressures import vapour
from iiiv.equilibria.binary.scope import phase_set_of
from iiiv.equilibria.binary.vapour import flux_factors, log_fluxes, saturated
from iiiv.equilibria.binary.vapour_curves import main_compound
from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.catalogue import ALLOY_ELEMENTS, is_iii_v
from iiiv.files.formulas import GROUP_V, formula_of
from iiiv.files.units import Quantity, Temperatures, degrees
from iiiv.quantities import Flux, Kelvin, MetresPerSecond, Pascals, PerSecond
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.crystals.lattice import lattice
from iiiv.thermo.numerics import rising_root
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_if_extrapolated, warn_of_pressure

_WIDEST = 400.0  # in (mu_V - mu_III)/RT; the congruent surface is sought this far from the metal
_HIGHEST_BEAM = 0.1  # Pa; above about this, molecules collide before they reach the surface
_NO_NITRIDE_WINDOW = (
    "a nitride has no window here: it grows from a plasma or from ammonia, not from N2, and it "
    "decomposes many decades more slowly than equilibrium allows"
)
_NARROWINGS, _SCANNED = 2, 40  # the rounds and points of the search for an edge


@dataclass(frozen=True)
class EvaporationWindow(Tabular):
    """A compound at T (K) under a beam of `species`, the dimer of its group V element.

    Below `least_pressure` (Pa) metal is left on the surface. Above `greatest_pressure` the group V
    element condenses. The fluxes are the same limits, in dimers per m² and second. All four hold
    while the crystal grows at `growth_rate` (m/s), which is zero unless one was given.

    In vacuum the surface recedes at `rate` (m/s), or by so many `monolayers` a second, if every
    molecule that could leave does. It leaves no metal behind where it is `congruent`. That
    ends at `congruent_up_to` (K), which is given if it lies among the temperatures asked for.

    `remark` says where the window means nothing. That is so for every nitride: it has only the
    pressure of N2 over its metal, and its other fields are None.
    """

    T: Kelvin[float]
    compound: str
    species: str
    least_pressure: Pascals[float]
    greatest_pressure: Pascals[float | None]
    least_flux: Flux[float | None]
    greatest_flux: Flux[float | None]
    rate: MetresPerSecond[float | None]
    monolayers: PerSecond[float | None]
    congruent: bool
    growth_rate: MetresPerSecond[float] = 0.0
    remark: str = ""
    congruent_up_to: Kelvin[float | None] = None


def _layer(elements: tuple[str, ...], T: Array) -> tuple[Array, Array]:
    """Return the thickness in m of a (001) or (0001) monolayer, and its formula units per m²."""
    y = dict.fromkeys(elements, np.ones(len(T)))
    a = lattice(y, T)
    if "N" in elements:
        return lattice(y, T, c_axis=True) / 2, 2 / (np.sqrt(3) * a**2)
    return a / 2, 2 / a**2


def _loss(system: System, crystal: Compound, T: Array, metal_side: Array) -> tuple[Array, Array]:
    """Return the formula units lost per m² and second, and whether the loss is congruent.

    If the metal can leave as fast as group V, the surface moves off the metal's side until the two
    leave together.
    """
    volatile = int(system.elements[1] in GROUP_V)
    pair = 2 * crystal.gibbs(T, theta=system.theta) / (R * T)

    def fluxes(lead: Array) -> Array:
        mu = np.column_stack([pair - lead, pair + lead])[:, :: 1 if volatile else -1] / 2
        return log_fluxes(system, T, mu, system.theta)[:, [1 - volatile, volatile]].T

    low = metal_side if volatile else -metal_side
    lead = rising_root(
        lambda at: (np.diff(fluxes(at), axis=0)[0], None), low, low + _WIDEST, 1e-11, "The surface"
    )
    return np.exp(fluxes(lead)[1]), np.greater(*fluxes(low))


def _monolayers(rate: Quantity | None, thickness: Array) -> Array:
    """Return a growth rate in monolayers a second, from ML/s or from a length in a time."""
    if rate is None:
        return np.zeros(len(thickness))
    number, unit = units.split_quantity(rate)
    if isinstance(rate, str) and not unit:
        raise InputError(f"Give the rate {rate} its unit, as in {rate}ML/s or {rate}um/h.")
    if match := re.fullmatch(r"(?:ML|monolayers?) *(/.+)", unit, re.I):
        layers = np.full(len(thickness), units.quantity(f"{number}m{match[1]}", "m/s"))
    else:
        typed = number + re.sub("^[AÅÅ](?= */)", "angstrom", unit) if unit else rate
        layers = units.quantity(typed, "m/s") / thickness
    if (layers < 0).any():
        raise InputError(f"A growth rate cannot be negative, as {rate} is.")
    return layers


def _remark(least: float) -> str:
    return (
        "no beam can supply so high a pressure, so there is no window"
        if least > _HIGHEST_BEAM
        else ""
    )


def _end_of_congruence(
    system: System, crystal: Compound, side: int, dry: Array, wet: Array
) -> float | None:
    """Return the T in K above which metal is left, if it lies between those `dry` and `wet`."""
    if not (dry.size and wet.size) or dry.max() > wet.min():
        return None
    T = np.array([dry.max(), wet.min()])
    for _ in range(_NARROWINGS):
        T = np.linspace(T[0], T[1], _SCANNED)
        hull, ties = saturated(phase_set_of(system), crystal, side, T)
        T = T[_loss(system, crystal, T, hull.m[ties])[1].sum() - 1 :][:2]
    return float(T.mean())


@tabular
def evaporation(
    system: SystemLike,
    T: Temperatures,
    *,
    rate: Quantity | None = None,
    elements: Names | None = None,
    ideal_gas: bool = False,
) -> list[EvaporationWindow]:
    """Return the window for MBE of a III-V compound, and its rate of loss in vacuum.

    The beam must supply the dimers that leave the surface at equilibrium, and one for every two
    formula units that grow. Each dimer that is needed is taken to stick.

    Parameters
    ----------
    system
        A name such as "ga-as", or a TDB with a gas.
    T
        Temperatures in K, or text such as "500:650:25C".
    rate
        The growth rate: in m/s, or as "1ML/s" or "1um/h". Without it, nothing grows.
    elements
        The two to take from a larger file.
    ideal_gas
        As in `phase_diagram`.

    Returns
    -------
    list of EvaporationWindow
        One for each temperature at which the compound is solid.

    Examples
    --------
    >>> (still,), (growing,) = (iiiv.evaporation("ga-as", "600C", rate=r) for r in (None, "1ML/s"))
    >>> round(growing.least_flux / still.least_flux, -2)
    200.0
    """
    opened = open_system(system, elements, gas=True, ideal_gas=ideal_gas)
    kelvin = np.array(units.temperatures(T))
    if not is_iii_v(opened.elements) or not {*opened.elements} <= {*ALLOY_ELEMENTS}:
        raise InputError("The window for MBE is that of Al, Ga or In with N, P, As or Sb.")
    phase_set, crystal, gas = phase_set_of(opened), main_compound(opened), opened.require_gas()
    volatile, name = int(opened.elements[1] in GROUP_V), formula_of(opened.elements, [1, 1])
    dimer = opened.elements[volatile].title() + "2"
    if dimer not in gas.species or crystal.x != 0.5:
        raise InputError(f"{opened.name} needs a stoichiometric {name}, and {dimer} in its gas.")
    if dimer == "N2" and rate is not None:
        raise InputError(f"{name} takes no growth rate, since {_NO_NITRIDE_WINDOW}.")
    hull, metal_ties = saturated(phase_set, crystal, 1 - volatile, kelvin)
    if melted := np.delete(kelvin, hull.row[metal_ties]).tolist():
        said = f"In {opened.name}, {name} has melted or is not stable at {degrees(min(melted))}"
        if not metal_ties.size:
            raise InputError(f"{said}.")
        warn(f"{said}, so {len(melted)} of the temperatures are left out.")
        kelvin = kelvin[hull.row[metal_ties]]
    column, limits = gas.species.index(dimer), [np.full(len(kelvin), np.nan)] * 2
    for i, side in enumerate([1 - volatile] if dimer == "N2" else [1 - volatile, volatile]):
        beside, ties = saturated(phase_set, crystal, side, kelvin)
        limits[i] = vapour(opened, kelvin, beside.omega[ties], beside.m[ties])[0][:, column]
    loss, congruent = _loss(opened, crystal, kelvin, hull.m[metal_ties])
    thickness, density = _layer(opened.elements, kelvin)
    per_pascal, growth = flux_factors(opened, kelvin)[:, column], _monolayers(rate, thickness)
    limits = [pressure + growth * density / 2 / per_pascal for pressure in limits]
    warn_if_extrapolated(opened, [(crystal.name, at) for at in kelvin])
    table = np.column_stack(
        [*limits, *(p * per_pascal for p in limits), loss / density * thickness, loss / density]
    )
    remarks = list(map(_remark, limits[0].tolist()))
    if dimer == "N2":
        warn_of_pressure(opened, [gas], limits[0].max())
        table[:, 1:], remarks = np.nan, [_NO_NITRIDE_WINDOW] * len(kelvin)
    numbers = (or_none(values, len(kelvin)) for values in table.T)
    others = congruent.tolist(), (growth * thickness).tolist(), remarks
    edge = _end_of_congruence(opened, crystal, 1 - volatile, kelvin[congruent], kelvin[~congruent])
    named = [name] * len(kelvin), [dimer] * len(kelvin)
    return list(
        map(EvaporationWindow, kelvin.tolist(), *named, *numbers, *others, [edge] * len(kelvin))
    )
