"""The growth species as NASA's polynomials of nine and of seven terms."""

from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import null_space

from iiiv.files.species_table import Species
from iiiv.files.units import ATM
from iiiv.thermo.substances.species import GAS_CONSTANT, POWERS, T_SCALE, Array, coefficients, state


def note(species: Species) -> str:
    return f"{species.name}, {species.formula}: {species.status}. {species.reason}".strip()


def in_powers_of_T(species: Species) -> tuple[float, Array]:
    """Eq. 2 as Phi = φ ln T + sum of c_k T^k."""
    phi, phi_k = coefficients(species)
    return phi, phi_k / T_SCALE**POWERS - phi * np.log(T_SCALE) * (POWERS == 0)


def nasa9(species: Species) -> list[float]:
    """Exactly eq. 2, which has the same terms."""
    phi, c = in_powers_of_T(species)
    Cp = POWERS * (POWERS + 1) * c + phi * (POWERS == 0)
    return [float(a) / GAS_CONSTANT for a in (*Cp, 0, species.H298 - c[1], phi + c[2])]


def cantera_entry(species: Species) -> dict[str, Any]:
    entry = {
        "name": species.id,
        "composition": {element.title(): n for element, n in species.atoms.items()},
        "thermo": {
            "model": "NASA9",
            "reference-pressure": ATM,
            "temperature-ranges": list(species.T_range),
            "data": [nasa9(species)],
        },
        "note": note(species),
    }
    if species.phase != "g":  # the source's condensed phases do not depend on pressure
        entry["equation-of-state"] = {"model": "constant-volume", "molar-volume": 1e-12}
    return entry


def nasa7_basis(T: Array) -> Array:
    """Cp/R, H/RT and S/R of each coefficient: shape (3, len(T), 7)."""
    powers, zero = T[:, None] ** np.arange(5), np.zeros((len(T), 1))
    entropy = np.hstack([np.log(T)[:, None], powers[:, 1:] / np.arange(1, 5), zero, zero + 1])
    enthalpy = np.hstack([powers / np.arange(1, 6), 1 / T[:, None], zero])
    return np.array([np.hstack([powers, zero, zero]), enthalpy, entropy])


@cache
def nasa7(species: Species) -> tuple[float, Array, Array]:
    """The break temperature, the low and high coefficients, and the worst errors in Cp, H and S.

    Least squares on all three at once, with each held continuous at the break.
    """
    low, high = species.T_range
    middle = 1000.0 if low < 600 and high >= 2000 else round((low + high) / 2)
    T = np.r_[np.linspace(low, middle, 100), np.linspace(middle, high, 100)]
    upper = (np.arange(200) >= 100)[:, None]
    size = np.tile([*(middle ** -np.arange(5.0)), middle, 1], 2)
    basis, at_break = nasa7_basis(T), nasa7_basis(np.array([middle], float))[:, 0]
    design = (np.concatenate([basis * ~upper, basis * upper], axis=2) * size).reshape(-1, 14)
    continuous = null_space(np.hstack([at_break, -at_break]) * size)
    unit = GAS_CONSTANT * np.array([np.ones(200), T, np.ones(200)])
    target = (state(species, T)[:3] / unit).ravel()
    solution = continuous @ np.linalg.lstsq(design @ continuous, target, rcond=None)[0]
    errors = np.abs((design @ solution - target).reshape(3, -1) * unit).max(axis=1)
    return middle, (solution * size).reshape(2, 7), errors
