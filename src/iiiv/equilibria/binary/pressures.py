"""The pressures of the gas species over condensed phases with known potentials."""

import numpy as np

from iiiv.equilibria.binary.results import Invariant
from iiiv.errors import ConvergenceError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.systems.system import System


def vapour(system: System, T: Array, omega: Array, m: Array) -> tuple[Array, Array]:
    """Return the partial pressures and the fugacities in Pa under the tangents (omega, m) at T in
    K.

    Both have shape (points, species).
    """
    return system.require_gas().over(T, np.column_stack([omega, omega + m]), system.theta)


def over_melt(system: System, point: Invariant, T: float | None = None) -> dict[str, float]:
    """Return the partial pressures in Pa over the melt of a congruent point, at its T or another.

    The result is empty if it is no such point, or if the database gives no pressure there.
    """
    liquid, *others = (system.phase(phase.name) for phase in point.phases)
    if point.type != "congruent" or not liquid.is_liquid or not others[0].is_solid:
        return {}
    if not (system.gas and system.gas.has_pressure_term and liquid.fixes_potentials):
        return {}
    at, x = np.array([T or point.T]), [[point.phases[0].one_minus_x, point.phases[0].x]]
    A, B = liquid.potentials(at, BAR, np.array(x), system.theta).T / (R * at)
    try:
        return dict(
            zip(system.gas.species, vapour(system, at, A, B - A)[0][0].tolist(), strict=True)
        )
    except ConvergenceError:  # beyond the range of a file's own real-gas term
        return {}
