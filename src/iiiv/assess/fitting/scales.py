"""The natural size of each free term."""

import numpy as np

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.systems.system import System


def scales_of(system: System) -> Array:
    """Return the change of each free term that moves a Gibbs energy by about 1 J/mol."""
    count, T = len(system.theta), np.array([500.0, 1000.0, 1500.0])
    theta = nudged(system.theta).repeat(len(T), axis=0)
    effects, T = [np.zeros(count)], np.tile(T, count)
    for phase in system.phases(gas=True):
        if isinstance(phase, Gas):
            G = phase.standard(T, theta) if phase.has_pressure_term else np.zeros(len(T))
        elif isinstance(phase, Compound | Solution):
            G = phase.gibbs(T, np.dot(phase.x_range, [0.75, 0.25]), BAR, theta)
        else:  # uneven, so that odd terms count
            y = phase.constitution.feasible(np.cos(np.arange(len(phase.constitution.atoms)))[None])
            G = phase.at_sites(T, BAR, y.repeat(len(T), axis=0), theta)
        effects.append(np.abs(derivative(G)).reshape(count, -1).max(axis=1))
    largest = np.max(effects, axis=0)
    return np.asarray(1 / np.where(largest > 0, largest, 1))
