"""Debye and Einstein heat capacities, and S298 by integration (unland2003, section 3.3)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.integrate import quad

from iiiv.files.documents import Record, read_record
from iiiv.files.locations import ASSESSMENTS
from iiiv.files.units import T_STANDARD
from iiiv.thermo.compiled import Array, R

MODELS = ("debye", "einstein")

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)
_X_LIMIT = 60.0  # beyond it the Debye integrand is below 1e-19


class _Parameters(Record):
    theta: float
    a: float
    b: float


class _Section(Record):
    debye: _Parameters
    einstein: _Parameters
    joined_at: float
    eq_11: tuple[float, float, float, float]
    eq_13: tuple[float, float, float, float]


def _oscillator(x: Array) -> Array:
    """Return Einstein's function x² e^x / (e^x - 1)², without overflow."""
    return np.asarray(x**2 * np.exp(-x) / np.expm1(-x) ** 2)


def heat_capacity(
    model: str, T: Array | float, theta: float, a: float, b: float, atoms: float
) -> Array:
    """Return Cp in J/(mol K) by eq. 8 ("debye") or eq. 9 ("einstein"), at T in K.

    It is the lattice term for `atoms` moles of atoms with the temperature theta, plus a T + b T².
    """
    T = np.asarray(T, float)
    if model == "einstein":
        lattice = 3 * R * _oscillator(theta / T)
    else:
        half = np.minimum(theta / T, _X_LIMIT) / 2
        x = half[..., None] * (1 + _NODES)
        lattice = 9 * R * (T / theta) ** 3 * half * ((x**2 * _oscillator(x)) @ _WEIGHTS)
    return np.asarray(atoms * lattice + a * T + b * T**2)


def entropy(Cp: Callable[[float], Array], low: float = 0, high: float = T_STANDARD) -> float:
    """Return the integral of Cp/T from `low` to `high` in K, in J/(mol K)."""
    return float(quad(lambda T: Cp(T) / T, low, high)[0])


@cache
def section() -> _Section:
    """Return the coefficients that section 3.3 of the paper prints."""
    return read_record(ASSESSMENTS / "heat-capacity" / "unland2003.yaml", _Section)


def published_curve(name: str, T: Array | float) -> Array:
    """Return Cp of GaN in J/(mol K) by "debye", "einstein", "eq_11" or "eq_13"."""
    if name in MODELS:
        p = getattr(section(), name)
        return heat_capacity(name, T, p.theta, p.a, p.b, atoms=2)
    A, B, C, D = getattr(section(), name)
    return np.asarray(A + B * T + C / T**2 + D * T**2)  # eq. 7


def published_entropy(model: str) -> float:
    """Return S298 of GaN by one model; or "joined", by Debye's below 155 K and eq. 11 above."""
    if model in MODELS:
        return entropy(lambda T: published_curve(model, T))
    join = section().joined_at
    below = entropy(lambda T: published_curve("debye", T), high=join)
    return below + entropy(lambda T: published_curve("eq_11", T), low=join)
