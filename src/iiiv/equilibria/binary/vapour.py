"""The vapour over condensed phases: partial pressures, the liquidus and congruent evaporation."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from iiiv.equilibria.binary.mapping import COLDEST, default_span, grid, mixture_of
from iiiv.equilibria.binary.sections import Mixture, Sections, sections
from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import units
from iiiv.files.formulas import GROUP_V, formula_of
from iiiv.files.units import BAR, Temperatures
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, log_sum_exp
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import FAR, Compound, Phase, binary_compounds
from iiiv.thermo.sources import SystemLike, open_system
from iiiv.thermo.system import Names, System
from iiiv.thermo.validity import warn_if_extrapolated, warn_of_pressure


@dataclass(frozen=True)
class LiquidusPoint(Tabular):
    """A liquid saturated with a solid, and the vapour over the two. K and Pa.

    Activities refer to the pure liquid elements. Pressures are real ones: p_i = y_i P. The
    fugacities differ from them only over nitrides. Without a usable gas they are empty or None.
    """

    T: float
    solid: str
    x: float
    one_minus_x: float
    activities: dict[str, float]
    pressures: dict[str, float]
    total_pressure: float | None
    fugacities: dict[str, float]
    total_fugacity: float | None


@dataclass(frozen=True)
class EvaporationLimit(Tabular):
    """Above T (K) a compound in a Knudsen cell leaves metal behind. Pressures in Pa.

    T is None if there is no such limit, and `remark` then says why.
    """

    compound: str
    T: float | None
    pressures: dict[str, float]
    total_pressure: float | None
    remark: str


def vapour(system: System, T: Array, omega: Array, m: Array) -> tuple[Array, Array]:
    """The partial pressures and fugacities in Pa under these tangents, a column per species."""
    gas = system.require_gas()
    log_f = gas.log_fugacities(T, np.column_stack([omega, omega + m]), system.theta)
    total = log_sum_exp(log_f)
    with np.errstate(over="ignore"):
        return np.exp(log_f + (gas.log_pressure(T, total) - total)[:, None]), np.exp(log_f)


def _vapour_where_defined(system: System, hull: Sections, ties: Array) -> tuple[Array, Array]:
    """NaN, with a warning, where a file's own real-gas term gives no pressure."""
    T, omega, m = hull.T[hull.row[ties]], hull.omega[ties], hull.m[ties]
    try:
        return vapour(system, T, omega, m)
    except ConvergenceError:
        if len(ties) == 1:
            warn(f"{system.name}: pressures beyond the range of its real-gas term are left out.")
            missing = np.full((1, len(system.require_gas().species)), np.nan)
            return missing, missing
    halves = [_vapour_where_defined(system, hull, half) for half in np.array_split(ties, 2)]
    return np.vstack([p for p, _ in halves]), np.vstack([f for _, f in halves])


def _pure_potentials(system: System, liquid: Phase, T: Array) -> dict[int, Array]:
    """mu/RT of each element as a pure liquid, if the phase reaches that far."""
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


@tabular
def liquidus(
    system: SystemLike,
    T: Temperatures,
    *,
    elements: Names | None = None,
    suspend: Names = (),
    restore: Names = (),
) -> list[LiquidusPoint]:
    """Each stable liquid that is saturated with a solid at T (K), from left to right.

    The condensed phases stand under their own vapour. Other arguments as in `phase_diagram`.
    """
    opened = open_system(system, elements, gas=True)
    mixture = mixture_of(opened, None, suspend, restore)
    phases, hull = mixture.phases, sections(mixture, np.array(units.temperatures(T)))
    is_liquid = np.array([phase.is_liquid for phase in phases])[hull.phases]
    (ties,) = np.nonzero(is_liquid.sum(axis=1) == 1)
    gas = opened.gas
    if gas and not gas.has_pressure_term:
        warn(f"{opened.name}: the gas has no pressure term, so no pressures are given.")
        gas = None
    if gas:
        p, f = _vapour_where_defined(opened, hull, ties)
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
        points.append(LiquidusPoint(at, solid, *x, activities, *pressures, *fugacities))
        uses += [(liquid, at), (solid, at)]
    warn_if_extrapolated(opened, uses)
    if gas and "N2" in gas.species:
        flip = opened.elements[0] == "N"
        metal_rich = [p.total_pressure or 0 for p in points if (p.x < 0.5) != flip]
        warn_of_pressure(opened, [gas], max(metal_rich, default=0))
    return points


def saturated(mixture: Mixture, compound: Phase, side: int, T: Array) -> tuple[Sections, Array]:
    """The hull, and its tie lines that lie on one side (0 left, 1 right) of a compound."""
    hull = sections(mixture, T)
    return hull, np.flatnonzero(hull.phases[:, 1 - side] == list(mixture.phases).index(compound))


def volatile_side(system: System, compound: Compound) -> int:
    """Which element (0 or 1) the vapour is richer in: that of group V, or the more volatile."""
    in_group = [element in GROUP_V for element in system.elements]
    if sum(in_group) == 1:
        return in_group.index(True)
    hull = sections(mixture_of(system), np.linspace(COLDEST, 1000, 9))
    flux = _effusion(system, hull, np.arange(len(hull.m))) if len(hull.m) else 0
    return int(np.mean(flux) > np.log(compound.x / (1 - compound.x)))


def _effusion(system: System, hull: Sections, ties: Array) -> Array:
    """ln of the ratio of B to A atoms that leave an orifice: each species flows as p/sqrt(M)."""
    gas = system.require_gas()
    masses = [system.database.refstates[element]["mass"] for element in system.elements]
    if min(masses) <= 0:
        raise InputError(f"Effusion needs atomic masses, which the ELEMENTs of {system.name} lack.")
    omega, m = hull.omega[ties], hull.m[ties]
    log_f = gas.log_fugacities(
        hull.T[hull.row[ties]], np.column_stack([omega, omega + m]), system.theta
    )
    flow = log_f - np.log(gas.atoms @ masses) / 2
    A, B = (log_sum_exp(flow[:, n > 0] + np.log(n[n > 0])) for n in gas.atoms.T)
    return B - A


def _limit(system: System, mixture: Mixture, compound: Compound) -> EvaporationLimit:
    volatile = volatile_side(system, compound)

    def excess(T: Array) -> tuple[Array, Array]:
        """The volatile element that leaves beyond what the crystal holds, on its metal side."""
        hull, ties = saturated(mixture, compound, 1 - volatile, T)
        ratio = _effusion(system, hull, ties) - np.log(compound.x / (1 - compound.x))
        return hull.T[hull.row[ties]], ratio * (2 * volatile - 1)

    name = formula_of(compound.elements, compound.formula_unit)
    T, surplus = excess(grid((COLDEST, default_span(system, mixture)[1])))
    if not len(T):
        return EvaporationLimit(name, None, {}, None, "never stable")
    (crossings,) = np.nonzero((surplus[:-1] < 0) & (surplus[1:] >= 0))
    if not crossings.size:
        kind = "congruent" if surplus[-1] < 0 else "not congruent"
        return EvaporationLimit(name, None, {}, None, f"{kind} from {T[0]:.0f} to {T[-1]:.0f} K")
    limit = brentq(lambda at: excess(np.array([at]))[1][0], *T[crossings[-1] :][:2], xtol=1e-6)
    hull, ties = saturated(mixture, compound, 1 - volatile, np.array([limit]))
    p, _ = vapour(system, hull.T, hull.omega[ties], hull.m[ties])
    remark = f"above it {system.elements[1 - volatile].title()} is left behind"
    remark += f"; searched from {T[0]:.0f} to {T[-1]:.0f} K"
    return EvaporationLimit(name, float(limit), *_by_species(system.require_gas(), p[0]), remark)


@tabular
def congruent_evaporation(
    system: SystemLike, *, elements: Names | None = None
) -> list[EvaporationLimit]:
    """For each stoichiometric compound, the highest T at which Knudsen effusion is congruent.

    It is an equilibrium value. A free surface with small evaporation coefficients differs.
    """
    opened = open_system(system, elements, gas=True)
    mixture = mixture_of(opened)
    if not binary_compounds(mixture.phases):
        raise InputError(f"{opened.name} has no stoichiometric compound.")
    return [_limit(opened, mixture, compound) for compound in binary_compounds(mixture.phases)]
