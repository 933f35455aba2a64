"""The vapour along phase boundaries and isotherms, as curves. K and Pa; a column per species."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from iiiv.equilibria.binary.changes import RESOLUTION
from iiiv.equilibria.binary.hull import AllIsotherms, PhaseSet, hull_at
from iiiv.equilibria.binary.mapping import find_invariants, tie_ends
from iiiv.equilibria.binary.pressures import vapour
from iiiv.equilibria.binary.results import PhaseDiagram, PhasePoint
from iiiv.equilibria.binary.scope import default_span, phase_set_of
from iiiv.equilibria.binary.vapour import saturated, vapour_where_defined
from iiiv.errors import InputError
from iiiv.files.units import degrees
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.systems.system import System
from iiiv.thermo.tangents.isotherms import FAR


@dataclass(frozen=True, eq=False)
class VapourCurve:
    """The vapour along a curve. `pressures` and `fugacities` have shape (points, species)."""

    T: Array
    x: Array  # of the phase beside the compound, or overall along an isotherm
    pressures: Array
    fugacities: Array


@dataclass(frozen=True)
class Isobar:
    """The tie line over which the vapour has this total pressure and fugacity."""

    pressure: float
    fugacity: float
    T: float
    phases: tuple[PhasePoint, PhasePoint]


def main_compound(system: System) -> Compound:
    """Return the stable stoichiometric compound that lasts to the highest temperature."""
    phase_set = phase_set_of(system)
    hull = hull_at(phase_set, np.linspace(*default_span(system, phase_set), 100))
    for sequence in hull.sequences[::-1]:
        for compound in binary_compounds(phase_set.phases):
            if any(phase_set.phases[i] is compound for i in sequence):
                return compound
    raise InputError(f"{system.name} has no stable stoichiometric compound.")


def three_phase_loop(
    system: System, compound: Compound, span: tuple[float, float]
) -> list[VapourCurve]:
    """Return the vapour over a compound and its left neighbour, and then over it and
    its right one.
    """
    phase_set = phase_set_of(system)
    ends = [i.T for i in find_invariants(phase_set, span)]
    # The two sides meet as the square root of the distance from a melting point.
    near = [T - np.geomspace(1e-4, 40, 25) for T in ends]
    T = np.unique(np.concatenate([np.linspace(*span, 200), *near]))
    curves = []
    for side in (0, 1):
        hull, ties = saturated(phase_set, compound, side, T[span[0] <= T])
        at = hull.T[hull.row[ties]]
        gas = vapour(system, at, hull.omega[ties], hull.m[ties])
        curves.append(VapourCurve(at, expit(hull.u[ties, side]), *gas))
    if not all(curve.T.size > 1 for curve in curves):
        raise InputError(f"{compound.name} is not stable from {degrees(span[0], span[1])}.")
    return curves


def isobars(
    system: System, compound: Compound, side: int, curve: VapourCurve, pressures: Array
) -> list[Isobar]:
    """Return each place where `curve`, one side of the compound's loop, passes one of the
    pressures.
    """
    phase_set = phase_set_of(system)

    def at(T: float) -> Isobar:
        hull, ties = saturated(phase_set, compound, side, np.array([T]))
        if not ties.size:
            raise InputError(
                f"{compound.name} is stable above and below {degrees(T, digits='.0f')} but not "
                f"at it, so its "
                "isobars are ambiguous. Give a range of T on one side."
            )
        p, f = vapour(system, hull.T, hull.omega[ties], hull.m[ties])
        return Isobar(float(p.sum()), float(f.sum()), T, tie_ends(phase_set, hull, ties[0]))

    def solve(P: float, low: float, high: float) -> Isobar:
        T = brentq(lambda T: np.log(at(T).pressure / P), low, high, xtol=1e-6)
        return replace(at(T), pressure=P)

    return [
        solve(P, *curve.T[i : i + 2])
        for P in pressures.tolist()
        for i in np.flatnonzero(np.diff(curve.pressures.sum(axis=1) > P))
    ]


def isotherm(system: System, T: float) -> VapourCurve:
    """Return the vapour over the stable condensed phases, from x = 0 to 1, at one T."""
    phase_set, at = phase_set_of(system), np.array([T])
    hull, phases = hull_at(phase_set, at), AllIsotherms(phase_set, at)
    ends = phases.tangents(np.zeros(2, int), np.array([-FAR, FAR]))[0].min(axis=1)
    centre = ends[1] + FAR - ends[0]
    m = centre + np.r_[-14:-6, logit(np.linspace(0.003, 0.997, 300)) * 1.5, 9:15]
    omega, u = phases.tangents(np.zeros(len(m), int), m)
    u = u[np.arange(len(m)), omega.argmin(axis=1)]
    m = np.r_[m, hull.m.repeat(2)]
    omega, u = np.r_[omega.min(axis=1), hull.omega.repeat(2)], np.r_[u, hull.u.ravel()]
    order = np.lexsort((u, m))
    T_all = np.full(len(m), T)
    return VapourCurve(T_all, expit(u[order]), *vapour(system, T_all, omega[order], m[order]))


def along_boundaries(system: System, phase_set: PhaseSet, diagram: PhaseDiagram) -> list[Array]:
    """Return for each two-phase field the partial pressures over each of its tie lines."""
    inner = [b.T.clip(b.T[0] + RESOLUTION, b.T[-1] - RESOLUTION) for b in diagram.boundaries]
    hull = hull_at(phase_set, np.unique(np.concatenate(inner)))
    names, x = np.array([phase.name for phase in phase_set.phases])[hull.phases], expit(hull.u)
    pressures = vapour_where_defined(system, hull, np.arange(len(hull.m)))[0]
    found = []
    for boundary, T in zip(diagram.boundaries, inner, strict=True):
        (ties,) = np.nonzero((names == boundary.phases).all(axis=1))
        distance = np.abs(hull.T[hull.row[ties]] - T[:, None])
        distance += np.abs(x[ties] - boundary.x[:, None]).sum(axis=2) * RESOLUTION
        found.append(pressures[ties[distance.argmin(axis=1)]] if ties.size else np.empty((0, 0)))
    return found
