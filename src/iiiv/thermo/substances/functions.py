"""Cp, H, S and G from the terms of a species."""

import numpy as np
from numpy.typing import NDArray

from iiiv.files.species_table import GAS_CONSTANT, Function, Species, Terms, function_of

Array = NDArray[np.float64]


def _of_terms(terms: Terms, T: Array) -> Array:
    """Return G, T dG/dT and T² d²G/dT² of a sum of terms c T**p ln(T)**q."""
    (p, q), c = np.transpose(list(terms)), np.array(list(terms.values()))
    power, log = c * T[:, None] ** p, np.log(T)[:, None] ** q
    factors = log, p * log + q, p * (p - 1) * log + q * (2 * p - 1)
    return np.array([(power * factor).sum(axis=1) for factor in factors])


def evaluate(function: Function, T: Array) -> Array:
    """Return Cp, H, S and G in J and mol at each T in K, with shape (4, temperatures)."""
    piece = np.searchsorted(function.breaks, T, side="right")
    G, slope, curvature = derivatives = np.empty((3, len(T)))
    for i in np.unique(piece):
        derivatives[:, piece == i] = _of_terms(function.pieces[i], T[piece == i])
    Cp, H = -curvature / T, G - slope
    for theta in function.oscillators:
        ground = -np.expm1(-theta / T)  # the share of molecules in the ground state
        G += GAS_CONSTANT * T * np.log(ground)
        H += GAS_CONSTANT * theta * (1 - ground) / ground
        Cp += GAS_CONSTANT * (theta / T / ground) ** 2 * (1 - ground)
    return np.array([Cp, H, (H - G) / T, G])


def state(species: Species, T: Array) -> Array:
    """Return Cp, H, S and G of a species at 1 atm, as `evaluate` does."""
    return evaluate(function_of(species), np.asarray(T, float))
