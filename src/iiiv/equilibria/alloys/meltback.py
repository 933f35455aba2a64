"""Whether a melt would dissolve the substrate that it is meant to grow on."""

import numpy as np

from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.errors import InputError
from iiiv.files.alloy_formulas import crystal_fractions
from iiiv.files.catalogue import ALLOY_ELEMENTS, SOLVENTS
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION

_DISSOLVED = 0.02  # moles of formula units, for a mole of melt

UNDERSATURATED = (
    "the melt is far undersaturated in its substrate, and can dissolve more than "
    f"{100 * _DISSOLVED:g} mol% of it unless the layer covers it first"
)


def dissolves_its_substrate(model: AlloyModel, T: Array, x: Array) -> Array:
    """Mark the melts x at T in K that stay undersaturated after taking up much of the substrate.

    None is marked if the substrate is only a lattice constant, or if the database lacks it.
    """
    try:
        substrate = crystal_fractions(model.substrate.name if model.substrate else "")
        both = [e for e in (*ALLOY_ELEMENTS, *SOLVENTS) if e in substrate or e in model.elements]
        is_within = substrate.keys() <= {*model.elements}
        wider = model.free if is_within or model.evidence is None else alloy_model(both)
    except InputError:
        return np.zeros(len(T), bool)
    if not (len(T) and substrate.keys() <= {*wider.elements}):
        return np.zeros(len(T), bool)
    y = np.tile([substrate.get(e, [0.0])[0] for e in wider.elements], (len(T), 1))
    richer = _DISSOLVED * y + LEAST_FRACTION
    richer[:, [wider.elements.index(e) for e in model.elements]] += x
    mu = wider.melt_potentials(T, richer / richer.sum(axis=1, keepdims=True), wider.theta)
    return np.asarray(((wider.solid_potentials(T, y, wider.theta) - mu) * y).sum(axis=1) > 0)
