"""The vapour over a nitride, from the species of przhevalskii1998."""

import numpy as np

from iiiv.files.formulas import atomic_mass
from iiiv.files.species_table import GAS_CONSTANT
from iiiv.files.units import ATM
from iiiv.thermo.substances.functions import state
from iiiv.thermo.substances.library import library
from iiiv.thermo.substances.species import element_state


def decomposition_pressure(nitride: str, T: np.ndarray) -> np.ndarray:
    """Return p(N2) in Pa over a nitride and its pure metal at each T in K, for an ideal gas."""
    solid = library().find(f"{nitride}(s)")
    formation = state(solid, T)[3] - sum(element_state(e, T)[0][3] for e in solid.atoms)
    return np.asarray(ATM * np.exp(2 * formation / (GAS_CONSTANT * T)))


def free_evaporation_pressure(nitride: str, T: np.ndarray) -> np.ndarray:
    """Return p(metal) + p(N2) in Pa when both leave a surface at the crystal's ratio
    (Figs. 2, 4).
    """
    solid, nitrogen = library().find(f"{nitride}(s)"), library().find("N2")
    symbol = next(iter(solid.atoms)).title()
    change = (
        state(library().find(f"{symbol}(g)"), T)[3] + state(nitrogen, T)[3] / 2 - state(solid, T)[3]
    )
    K = np.exp(-change / (GAS_CONSTANT * T))
    ratio = np.sqrt(2 * atomic_mass("N") / atomic_mass(symbol)) / 2  # N2 to metal
    return np.asarray(ATM * (1 + ratio) * (K / np.sqrt(ratio)) ** (2 / 3))
