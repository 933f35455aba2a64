"""Observations of which phases an alloy held. They bound a model from one side only."""

from collections.abc import Sequence

import numpy as np

from iiiv.assess.fitting.kinds.observations import Observations, Residual, pressure
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.files.datasets.kinds import ABSENT, SINGLE_PHASE
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.phases.phase import Phase

_ON_ITS_TANGENT = 1e-3  # J/mol; a phase that is lower by less has not begun to unmix


def least(heights: Sequence[Array]) -> Array:
    """Return the lowest of several arrays in each row, with its imaginary part."""
    table = np.array(heights)
    return np.asarray(table[table.real.argmin(axis=0), np.arange(table.shape[1])])


def height_of_rival(rival: Phase, phase: Phase, z: Inputs, theta: Array, mu: Array) -> Array:
    """Return how far `rival` lies above the tangent mu of `phase`, in J/mol.

    A phase touches its own tangent, so as its own rival it counts only where it would unmix.
    """
    height = rival.lowest(z["T"], pressure(z), mu, theta).height
    is_itself = rival is phase or phase.name == rival.disordered_part
    return np.where(height.real < -_ON_ITS_TANGENT, height, np.inf) if is_itself else height


def observation(rows: Observations) -> Residual:
    """Return the residual of the claim that the listed phase was alone, present or absent."""
    phase, observed = rows.phases[0], rows.dataset.observed
    others = [
        other
        for other in rows.system.phases(suspend=rows.dataset.suspend)
        if other is not phase and other.disordered_part != phase.name
    ]
    if observed == SINGLE_PHASE and not phase.fixes_potentials:
        raise InputError(
            f"{phase.name} cannot take every composition, so say `observed: present` of it"
        )
    if not rows.is_complete(0):
        raise InputError("each row needs the whole composition of its alloy")

    def alone(z: Inputs, theta: Array) -> list[Array]:
        mu = phase.potentials(z["T"], pressure(z), rows.composition(0, z), theta)
        height = least([height_of_rival(p, phase, z, theta, mu) for p in (phase, *others)])
        return [np.where(np.isinf(height), 1.0, height)]  # it has no rival at all

    def above_the_others(z: Inputs, theta: Array) -> list[Array]:
        mu = equilibrium_potentials(others, z["T"], pressure(z), rows.composition(0, z), theta)
        return [phase.lowest(z["T"], pressure(z), mu, theta).height]

    if observed == SINGLE_PHASE:
        return Residual(alone, one_sided=1)
    if not others:
        raise InputError(f"{phase.name} is the only phase, so it is always present")
    return Residual(above_the_others, one_sided=1 if observed == ABSENT else -1)
