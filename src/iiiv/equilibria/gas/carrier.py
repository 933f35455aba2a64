"""The gas over an arsenide and its metal-rich melt in a flow of hydrogen (tmar1984, Figs. 5, 6)."""

import numpy as np

from iiiv.equilibria.binary.pressures import vapour
from iiiv.equilibria.binary.scope import phase_set_of
from iiiv.equilibria.binary.vapour import saturated
from iiiv.equilibria.binary.vapour_curves import main_compound
from iiiv.errors import InputError
from iiiv.files.species_table import GAS_CONSTANT
from iiiv.files.units import ATM
from iiiv.thermo.compiled import Array
from iiiv.thermo.substances.functions import state
from iiiv.thermo.substances.library import library
from iiiv.thermo.systems.system import System


def in_hydrogen(system: System, T: Array) -> dict[str, Array]:
    """Return the partial pressures in Pa under 1 atm of H2, at each T in K.

    AsH3 is taken as the only hydride of arsenic.
    """
    side = system.elements.index("AS")
    hull, ties = saturated(phase_set_of(system), main_compound(system), 1 - side, T)
    if len(ties) < len(T):
        raise InputError(f"The compound of {system.name} is not stable at every temperature.")
    partial = vapour(system, T, hull.omega[ties], hull.m[ties])[0]
    pressures = dict(zip(system.require_gas().species, partial.T, strict=True))
    arsine, hydrogen = (state(library().find(n), T)[3] / (GAS_CONSTANT * T) for n in ("AsH3", "H2"))
    mu = hull.omega[ties] + side * hull.m[ties]
    return pressures | {"AsH3": ATM * np.exp(mu + 1.5 * hydrogen - arsine)}
