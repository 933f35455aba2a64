"""The vapour over condensed phases: partial pressures, the liquidus and congruent evaporation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants
from scipy.optimize import brentq
from scipy.special import expit

from iiiv.equilibria.binary.hull import Hull, PhaseSet, hull_at
from iiiv.equilibria.binary.mapping import find_invariants, grid
from iiiv.equilibria.binary.pressures import over_melt, vapour
from iiiv.equilibria.binary.scope import COLDEST, default_span, phase_set_of
from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import units
from iiiv.files.formulas import GROUP_V, formula_of
from iiiv.files.units import BAR, Temperatures, degrees
from iiiv.quantities import Kelvin, Number, Pascals
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import log_sum_exp
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_if_extrapolated, warn_of_pressure
from iiiv.thermo.tangents.isotherms import FAR

_JUST_ABOVE = 300.0  # K


@dataclass(frozen=True)
class LiquidusPoint(Tabular):
    """A liquid saturated with a solid, and the vapour over the two. K and Pa.

    Activities refer to the pure liquid elements. Pressures are real ones: p_i = y_i P. The
    fugacities differ from them only over nitrides. Without a usable gas they are empty or None.
    `branch`, such as "Ga-rich", says on which side of the compound the liquid lies.
    """

    T: Kelvin[float]
    solid: str
    x: Number[float]
    one_minus_x: Number[float]
    activities: Number[dict[str, float]]
    pressures: Pascals[dict[str, float]]
    total_pressure: Pascals[float | None]
    fugacities: Pascals[dict[str, float]]
    total_fugacity: Pascals[float | None]
    branch: str = ""


@dataclass(frozen=True)
class EvaporationLimit(Tabular):
    """The T in K above which a compound in a Knudsen cell leaves metal behind, with its pressures
    in Pa.

    T is None if there is no such limit, and `remark` then says why.
    """

    compound: str
    T: Kelvin[float | None]
    pressures: Pascals[dict[str, float]]
    total_pressure: Pascals[float | None]
    remark: str


def vapour_where_defined(system: System, hull: Hull, ties: Array) -> tuple[Array, Array]:
    """Return what `vapour` does over some tie lines of a hull.

    A row is NaN, with a warning, where a file's own real-gas term gives no pressure.
    """
    T, omega, m = hull.T[hull.row[ties]], hull.omega[ties], hull.m[ties]
    try:
        return vapour(system, T, omega, m)
    except ConvergenceError:
        if len(ties) == 1:
            warn(f"{system.name}: pressures beyond the range of its real-gas term are left out.")
            missing = np.full((1, len(system.require_gas().species)), np.nan)
            return missing, missing
    halves = [vapour_where_defined(system, hull, half) for half in np.array_split(ties, 2)]
    return np.vstack([p for p, _ in halves]), np.vstack([f for _, f in halves])


def _pure_potentials(system: System, liquid: BinaryPhase, T: Array) -> dict[int, Array]:
    """Return mu/RT of each element as a pure liquid, by its side, if the phase reaches that far."""
    isotherms, rows = liquid.at(T, BAR, system.theta), np.arange(len(T))
    return {
        side: isotherms.tangents(rows, np.full(len(T), m))[0].min(axis=1) + side * FAR
        for side, m in enumerate((-FAR, FAR))
        if liquid.x_range[side] == side
    }


def _by_species(gas: Gas, values: Array) -> tuple[dict[str, float], float | None]:
    if np.isnan(values).any():
        return {}, None
    return dict(zip(gas.species, values.tolist(), strict=True)), float(values.sum())


def _say_where_it_melts(system: System, phase_set: PhaseSet, without_liquidus: Array) -> None:
    """Warn of temperatures just above the model's melting point, where a measured one
    often lies.
    """
    if not without_liquidus.size or not binary_compounds(phase_set.phases):
        return
    for point in find_invariants(phase_set, default_span(system, phase_set)):
        above = without_liquidus[
            (without_liquidus > point.T) & (without_liquidus < point.T + _JUST_ABOVE)
        ]
        solid = binary_compounds([system.phase(point.phases[-1].name)])
        if not (solid and above.size and (over := over_melt(system, point))):
            continue
        name, T = formula_of(system.elements, solid[0].formula_unit), above.min()
        there = over_melt(system, point, float(T))
        main = sorted(there, key=there.__getitem__)[:-3:-1]
        parts = ", ".join(f"{species} {there[species] / BAR:.4g}" for species in main)
        warn(
            f"{degrees(T)} is above the liquidus: in {system.name}, {name} melts at "
            f"{degrees(point.T, digits='.1f')}, "
            f"under {sum(over.values()) / BAR:.4g} bar. Over that melt at {degrees(T)} the "
            f"vapour has "
            f"{sum(there.values()) / BAR:.4g} bar ({parts})."
        )


@tabular
def liquidus(
    system: SystemLike,
    T: Temperatures,
    *,
    elements: Names | None = None,
    suspend: Names = (),
    restore: Names = (),
    branch: str | None = None,
    ideal_gas: bool = False,
) -> list[LiquidusPoint]:
    """Return each stable liquid that is saturated with a solid, and the vapour over the two.

    The condensed phases stand under their own vapour.

    Parameters
    ----------
    system, elements, suspend, restore, ideal_gas
        As in `phase_diagram`.
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    branch
        An element such as "Ga", to keep to the melts that are rich in it.

    Returns
    -------
    list of LiquidusPoint
        In order of temperature, and then from left to right.

    Examples
    --------
    >>> (point,) = iiiv.liquidus("ga-as", "800C", branch="Ga")
    >>> round(point.x, 3)
    0.022
    """
    opened = open_system(system, elements, gas=True, ideal_gas=ideal_gas)
    branches = [f"{element.title()}-rich" for element in opened.elements]
    wanted = branch and branch.strip().capitalize().removesuffix("-rich") + "-rich"
    if wanted and wanted not in branches:
        raise InputError(f"The branch must be {' or '.join(branches)}, not {branch}.")
    phase_set = phase_set_of(opened, None, suspend, restore)
    phases, hull = phase_set.phases, hull_at(phase_set, np.array(units.temperatures(T)))
    is_liquid = np.array([phase.is_liquid for phase in phases])[hull.phases]
    (ties,) = np.nonzero(is_liquid.sum(axis=1) == 1)
    gas = opened.gas
    if gas and not gas.has_pressure_term:
        warn(f"{opened.name}: the gas has no pressure term, so no pressures are given.")
        gas = None
    if gas:
        p, f = vapour_where_defined(opened, hull, ties)
    pure = {
        phase.name: _pure_potentials(opened, phase, hull.T) for phase in phases if phase.is_liquid
    }
    points, uses = [], []
    for i, k in enumerate(ties):
        side, row = int(is_liquid[k, 1]), hull.row[k]
        liquid, solid = (phases[hull.phases[k, s]].name for s in (side, 1 - side))
        activities = {
            opened.elements[e].title(): float(np.exp(hull.omega[k] + e * hull.m[k] - mu[row]))
            for e, mu in pure[liquid].items()
        }
        pressures, fugacities = (
            (_by_species(gas, a[i]) for a in (p, f)) if gas else [({}, None)] * 2
        )
        at, u = float(hull.T[row]), hull.u[k, side]
        x = float(expit(u)), float(expit(-u))
        rich_in = branches[side if binary_compounds([opened.phase(solid)]) else int(u > 0)]
        if rich_in == (wanted or rich_in):
            points.append(
                LiquidusPoint(at, solid, *x, activities, *pressures, *fugacities, rich_in)
            )
            uses += [(liquid, at), (solid, at)]
    _say_where_it_melts(opened, phase_set, np.delete(hull.T, hull.row[ties]))
    warn_if_extrapolated(opened, uses)
    if gas and gas.real_species:
        is_second = gas.atoms[gas.species.index(gas.real_species), 1] > 0
        metal_rich = [p.total_pressure or 0 for p in points if (p.x < 0.5) == is_second]
        warn_of_pressure(opened, [gas], max(metal_rich, default=0))
    return points


def saturated(phase_set: PhaseSet, compound: Compound, side: int, T: Array) -> tuple[Hull, Array]:
    """Return the hull at each T, and its tie lines on one side of a compound: 0 is
    left, 1 right.
    """
    hull = hull_at(phase_set, T)
    return hull, np.flatnonzero(hull.phases[:, 1 - side] == list(phase_set.phases).index(compound))


def volatile_side(system: System, compound: Compound) -> int:
    """Return the element, 0 or 1, that the vapour is richer in: that of group V, or the more
    volatile.
    """
    in_group = [element in GROUP_V for element in system.elements]
    if sum(in_group) == 1:
        return in_group.index(True)
    hull = hull_at(phase_set_of(system), np.linspace(COLDEST, 1000, 9))
    flux = _effusion(system, hull, np.arange(len(hull.m))) if len(hull.m) else 0
    return int(np.mean(flux) > np.log(compound.x / (1 - compound.x)))


def flux_factors(system: System, T: Array) -> Array:
    """Return the molecules per m² and second for each pascal, with shape (points, species).

    It is the factor 1/sqrt(2 pi m k T) of Hertz and Knudsen.
    """
    masses = [system.database.refstates[element]["mass"] for element in system.elements]
    if min(masses) <= 0:
        raise InputError(f"Effusion needs atomic masses, which the ELEMENTs of {system.name} lack.")
    kilograms = system.require_gas().atoms @ masses * constants.atomic_mass
    return np.asarray((2 * np.pi * kilograms * constants.k * T[:, None]) ** -0.5)


def log_fluxes(system: System, T: Array, mu: Array, theta: ArrayLike) -> Array:
    """Return ln of the atoms of each element that leave into vacuum, per m² and second.

    mu is in units of RT. It and the result have shape (points, elements).
    """
    gas = system.require_gas()
    flow = gas.log_fugacities(T, mu, theta) + np.log(flux_factors(system, T))
    return np.column_stack([log_sum_exp(flow[:, n > 0] + np.log(n[n > 0])) for n in gas.atoms.T])


def _effusion(system: System, hull: Hull, ties: Array) -> Array:
    """Return ln of the ratio of B to A atoms that leave an orifice, over some tie lines."""
    mu = np.column_stack([hull.omega[ties], hull.omega[ties] + hull.m[ties]])
    return np.diff(log_fluxes(system, hull.T[hull.row[ties]], mu, system.theta))[:, 0]


def _limit(system: System, phase_set: PhaseSet, compound: Compound) -> EvaporationLimit:
    """Return the highest T at which a compound can evaporate in its own ratio.

    That is where, even on its metal-rich side, more of the volatile element begins to leave than
    the crystal holds.
    """
    volatile = volatile_side(system, compound)

    def excess(T: Array) -> tuple[Array, Array]:
        """Return the excess of the volatile element in what leaves the metal-rich crystal."""
        hull, ties = saturated(phase_set, compound, 1 - volatile, T)
        ratio = _effusion(system, hull, ties) - np.log(compound.x / (1 - compound.x))
        return hull.T[hull.row[ties]], ratio * (2 * volatile - 1)

    name = formula_of(compound.elements, compound.formula_unit)
    T, surplus = excess(grid((COLDEST, default_span(system, phase_set)[1])))
    if not len(T):
        return EvaporationLimit(name, None, {}, None, "never stable")
    (crossings,) = np.nonzero((surplus[:-1] < 0) & (surplus[1:] >= 0))
    if not crossings.size:
        kind = "congruent" if surplus[-1] < 0 else "not congruent"
        return EvaporationLimit(
            name, None, {}, None, f"{kind} from {degrees(T[0], T[-1], digits='.0f')}"
        )
    limit = brentq(lambda at: excess(np.array([at]))[1][0], *T[crossings[-1] :][:2], xtol=1e-6)
    hull, ties = saturated(phase_set, compound, 1 - volatile, np.array([limit]))
    p, _ = vapour(system, hull.T, hull.omega[ties], hull.m[ties])
    remark = f"above it {system.elements[1 - volatile].title()} is left behind"
    remark += f"; searched from {degrees(T[0], T[-1], digits='.0f')}"
    return EvaporationLimit(name, float(limit), *_by_species(system.require_gas(), p[0]), remark)


@tabular
def congruent_evaporation(
    system: SystemLike, *, elements: Names | None = None
) -> list[EvaporationLimit]:
    """Return the highest temperature at which each compound effuses congruently.

    It is an equilibrium value, as in a Knudsen cell. A free surface with small evaporation
    coefficients differs.

    Parameters
    ----------
    system, elements
        As in `phase_diagram`.

    Returns
    -------
    list of EvaporationLimit
        One for each stoichiometric compound.

    Examples
    --------
    >>> round(iiiv.congruent_evaporation("ga-as")[0].T, -1)
    920.0
    """
    opened = open_system(system, elements, gas=True)
    phase_set = phase_set_of(opened)
    if not binary_compounds(phase_set.phases):
        raise InputError(f"{opened.name} has no stoichiometric compound.")
    return [_limit(opened, phase_set, compound) for compound in binary_compounds(phase_set.phases)]
