"""The Gibbs energy of each phase of a binary at one temperature, and the common tangents."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.hull import AllIsotherms, PhaseSet, hull_at
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.systems.system import System

_SHARES = expit(np.sinh(np.linspace(-3, 3, 241)))  # of a phase's range; dense at both ends
_SLOPES = np.sinh(np.linspace(-5, 5, 401))  # in RT
_ONE_COMPOSITION = 1e-9  # in x

Curve = tuple[Array, Array]  # x, and G in J per mole of atoms


@dataclass(frozen=True, eq=False)
class Energies:
    """The `curves` of the phases by name, and the two ends of each of the common `tangents`.

    G counts from the line through the stable phases at the two ends of the diagram, at T in K.
    """

    system: System
    T: float
    curves: dict[str, Curve]
    tangents: list[Curve]


def _curve(phase: BinaryPhase, phase_set: PhaseSet, T: float) -> Curve:
    if phase.is_gas:  # its species are at equilibrium under each tangent
        alone = AllIsotherms(PhaseSet([phase], phase_set.P, phase_set.theta), np.array([T]))
        omega, u = alone.tangents(np.zeros(len(_SLOPES), int), _SLOPES)
        return expit(u[:, 0]), R * T * (omega[:, 0] + _SLOPES * expit(u[:, 0]))
    low, high = phase.x_range
    x = low + (high - low) * (_SHARES if high - low > _ONE_COMPOSITION else np.zeros(1))
    return x, phase.gibbs(np.full(len(x), T), x, phase_set.P, phase_set.theta)


def gibbs_energies(system: System, phase_set: PhaseSet, T: float) -> Energies:
    """Return the curve of each phase of a binary at T in K, and its stable tie lines."""
    curves = {phase.name: _curve(phase, phase_set, T) for phase in phase_set.phases}
    hull = hull_at(phase_set, np.array([T]))
    tangents = [
        (x, R * T * (omega + m * x))
        for x, omega, m in zip(expit(hull.u), hull.omega, hull.m, strict=True)
    ]

    # Under the steepest tangents, the stable phases are those at the two ends.
    far = np.array([[0, -300.0], [0, 300.0]]) * R * T
    ends = [
        p.lowest(np.full(2, T), phase_set.P, far, np.array(phase_set.theta))
        for p in phase_set.phases
    ]
    stable = [min(ends, key=lambda state: state.height[side]) for side in (0, 1)]
    x = [state.x[side, 1] for side, state in enumerate(stable)]
    G = [state.height[side] + far[side, 1] * x[side] for side, state in enumerate(stable)]
    slope = (G[1] - G[0]) / max(x[1] - x[0], _ONE_COMPOSITION)

    def from_the_ends(curve: Curve) -> Curve:
        return curve[0], curve[1] - G[0] - slope * (curve[0] - x[0])

    return Energies(
        system,
        T,
        {name: from_the_ends(c) for name, c in curves.items()},
        list(map(from_the_ends, tangents)),
    )
