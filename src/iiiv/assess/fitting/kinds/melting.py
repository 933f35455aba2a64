"""The temperatures at which an alloy first freezes and first melts, with no solid named."""

import numpy as np

from iiiv.assess.fitting.kinds.observations import Observations, Residual, pressure
from iiiv.assess.fitting.kinds.stability import least
from iiiv.assess.fitting.kinds.tie_lines import distance_from_unmixing
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.equilibrium import equilibrium_potentials, stable_phases
from iiiv.thermo.phases.phase import Phase


def _liquid_and_solids(rows: Observations) -> tuple[Phase, list[Phase]]:
    (liquid,), kind = rows.phases, rows.dataset.kind
    if not liquid.is_liquid:
        raise InputError(f"{kind} lists the liquid, and {liquid.name} is none")
    if not rows.is_complete(0):
        raise InputError("each row needs the whole composition of its alloy")
    others = [p for p in rows.system.phases(suspend=rows.dataset.suspend) if p is not liquid]
    if not others:
        raise InputError(f"the model has no phase but {liquid.name}, so it has no {kind.lower()}")
    return liquid, others


def liquidus(rows: Observations) -> Residual:
    """Return the residual of a liquidus: the least height of any phase above the melt's tangent.

    The primary phase is thus the one with the greatest driving force. In a binary it may be a
    second liquid.
    """
    liquid, others = _liquid_and_solids(rows)

    def heights(z: Inputs, theta: Array) -> list[Array]:
        T, P, x = z["T"], pressure(z), rows.composition(0, z)
        mu = liquid.potentials(T, P, x, theta)
        found = [phase.lowest(T, P, mu, theta).height for phase in others]
        if rows.is_binary:
            found.append(distance_from_unmixing(rows.binary_phases[0], z, theta, x[:, 1], mu))
        return found

    def primary(z: Inputs, theta: Array) -> list[str]:
        return [[*others, liquid][k].name for k in np.argmin(heights(z, theta), axis=0)]

    key = ("LIQUIDUS", liquid, *rows.inputs)
    return Residual(lambda z, theta: [least(heights(z, theta))], key=key, choice=primary)


def solidus(rows: Observations) -> Residual:
    """Return the residual of a solidus: the height of the melt above the alloy's stable solids."""
    liquid, solids = _liquid_and_solids(rows)

    def function(z: Inputs, theta: Array) -> list[Array]:
        mu = equilibrium_potentials(solids, z["T"], pressure(z), rows.composition(0, z), theta)
        return [liquid.lowest(z["T"], pressure(z), mu, theta).height]

    def melting(z: Inputs, theta: Array) -> list[str]:
        shares = stable_phases(solids, z["T"], pressure(z), rows.composition(0, z), theta)[1]
        return [" + ".join(sorted(names)) for names in shares]

    return Residual(function, key=("SOLIDUS", liquid, *rows.inputs), choice=melting)
