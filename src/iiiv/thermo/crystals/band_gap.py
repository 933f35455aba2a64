"""The band gap of an unstrained alloy at 300 K, after vurgaftman2001 and vurgaftman2003.

The gap at each valley is the mean of the compounds' gaps, less a bowing b for each pair of elements
i and j that share a sublattice, averaged over the elements k of the other one:

    Eg = sum(y_III y_V Eg(III-V)) - sum(y_i y_j y_k b(ijk))

The crystal's gap is the least of those at Gamma, X and L.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import constants

from iiiv.errors import InputError
from iiiv.files import alloys, units
from iiiv.files.alloys import T_LATTICE
from iiiv.files.formulas import is_wurtzite
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import mean_of_compounds

EV_METRES = constants.h * constants.c / constants.e  # a photon's energy times its wavelength


def _at_valley(y: Mapping[str, Array], valley: str) -> Array:
    def of_compound(name: str) -> float:
        at_zero, alpha, beta = alloys.crystals().gaps[name][valley]
        return at_zero - 1e-3 * alpha * T_LATTICE**2 / (T_LATTICE + beta)

    gap = mean_of_compounds(y, of_compound)
    for trio in alloys.ternaries(list(y)):
        bowing = alloys.crystals().bowing["".join(map(str.title, trio))][valley]
        size = bowing[0] + bowing[1] * y["AL"] if isinstance(bowing, tuple) else bowing
        gap = gap - y[trio[0]] * y[trio[1]] * y[trio[2]] * size
    return np.asarray(gap)


def band_gap(y: Mapping[str, Array]) -> tuple[Array, Array]:
    """Return the gap in eV for site fractions y by element, and whether it is direct."""
    valleys = ["Gamma"] if is_wurtzite(y) else ["Gamma", "X", "L"]
    gaps = np.array([_at_valley(y, valley) for valley in valleys])
    return gaps.min(axis=0), gaps.argmin(axis=0) == 0


def gap_error(y: Mapping[str, Array]) -> Array:
    """Return the assumed standard error of the gap in eV, from the compounds and each bowing."""
    errors = alloys.crystals().errors
    variance = errors.compound["wurtzite" if is_wurtzite(y) else "zincblende"] ** 2 + 0 * sum(
        y.values()
    )
    for trio in alloys.ternaries(list(y)):
        family = "metals" if len(alloys.sublattices(trio)[0]) > 1 else "group V"
        usual = errors.bowing["wurtzite" if is_wurtzite(y) else family]
        sigma = errors.bowing.get("".join(map(str.title, trio)), usual)
        variance = variance + (sigma * y[trio[0]] * y[trio[1]] * y[trio[2]]) ** 2
    return np.sqrt(variance)


def gap_in_ev(gap: Any) -> float:
    """Read a gap such as 0.95eV, or a wavelength such as 1.3um or 1300nm. A number is in eV."""
    number, unit = units.split_quantity(gap)
    if isinstance(gap, str) and not unit:
        raise InputError(f"Give the band gap {gap} its unit, as in {gap}eV or {gap}um.")
    is_length = bool(unit) and unit.lower() != "ev" and units.converts(unit, "m")
    value = (
        units.quantity(gap, "m")
        if is_length
        else units.quantity(number if unit.lower() == "ev" else gap, "eV")
    )
    if value <= 0:
        raise InputError(f"A band gap must be above zero, not {gap}.")
    return EV_METRES / value if is_length else value
