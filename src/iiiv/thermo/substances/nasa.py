"""The growth species as NASA's polynomials of nine and of seven terms."""

from functools import cache
from typing import Any

import numpy as np
from scipy.linalg import null_space

from iiiv.files.species_table import GAS_CONSTANT, Function, Species, Terms, function_of
from iiiv.files.units import ATM
from iiiv.thermo.substances.functions import Array, evaluate, state

_NASA_TERMS = {(0, 1), (1, 1), *((p, 0) for p in range(-1, 6))}
_WIDEST_FIT = 1.6  # the ratio of the limits of a range that has to be fitted
_HOTTEST_FIT = 3000.0  # K; seven terms would pay for more with their accuracy where crystals grow


def note(species: Species) -> str:
    """Return a line on the source and the status of a species."""
    about = f"{species.name}, {species.formula}, from {species.database} ({species.source})"
    return f"{about}: {species.status}. {species.reason}".strip()


def ranges(species: Species) -> list[tuple[float, float, Terms]]:
    """Return the pieces of a species' function that lie in its stated range, with their limits in
    K.
    """
    function, (low, high) = function_of(species), species.T_range
    limits = np.clip([low, *function.breaks, high], low, high).tolist()
    spans = zip(limits[:-1], limits[1:], function.pieces, strict=True)
    return [(start, end, terms) for start, end, terms in spans if start < end]


def _exact(terms: Terms) -> list[float]:
    """Return the nine coefficients of terms that have the form of that polynomial already."""
    c = {key: terms.get(key, 0) / GAS_CONSTANT for key in _NASA_TERMS}
    a2, a3 = c[0, 1], -c[1, 1]
    rising = [-p * (p - 1) * c[p, 0] for p in range(2, 6)]
    return [-2 * c[-1, 0], a2, a3, *rising, c[0, 0] - a2, a3 - c[1, 0]]


def _fitted(function: Function, low: float, high: float) -> list[float]:
    """Return nine coefficients that fit Cp by least squares, and meet H and S at the
    lower limit.
    """
    T, powers = np.geomspace(low, high, 60), np.arange(-2.0, 5)
    Cp, H, S, _ = evaluate(function, T) / GAS_CONSTANT
    a = np.linalg.lstsq((T[:, None] / high) ** powers, Cp, rcond=None)[0] / high**powers

    def integral(of: Array) -> float:
        return float(a @ np.where(of == 0, np.log(low), low**of / np.where(of == 0, 1, of)))

    return [*a.tolist(), float(H[0]) - integral(powers + 1), float(S[0]) - integral(powers)]


def nasa9(species: Species) -> tuple[list[float], list[list[float]]]:
    """Return the limits of the ranges in K, and the nine coefficients of each.

    They are exact where the terms allow that, and else fitted.
    """
    limits, data, oscillators = [species.T_range[0]], [], function_of(species).oscillators
    for low, high, terms in ranges(species):
        if terms.keys() <= _NASA_TERMS and not oscillators:
            limits.append(high)
            data.append(_exact(terms))
            continue
        count = int(np.ceil(np.log(high / low) / np.log(_WIDEST_FIT)))
        for end in np.geomspace(low, high, count + 1)[1:].round(6).tolist():
            data.append(_fitted(Function((terms,), (), oscillators), limits[-1], end))
            limits.append(end)
    return limits, data


def cantera_entry(species: Species) -> dict[str, Any]:
    """Return a species as an entry of Cantera's YAML format."""
    limits, data = nasa9(species)
    entry = {
        "name": species.id,
        "composition": {element.title(): n for element, n in species.atoms.items()},
        "thermo": {
            "model": "NASA9",
            "reference-pressure": ATM,
            "temperature-ranges": limits,
            "data": data,
        },
        "note": note(species),
    }
    if species.phase != "g":  # the condensed phases do not depend on pressure
        entry["equation-of-state"] = {"model": "constant-volume", "molar-volume": 1e-12}
    return entry


def nasa7_basis(T: Array) -> Array:
    """Return what each of seven coefficients adds to Cp/R, H/RT and S/R, with shape (3,
    len(T), 7).
    """
    powers, zero = T[:, None] ** np.arange(5), np.zeros((len(T), 1))
    entropy = np.hstack([np.log(T)[:, None], powers[:, 1:] / np.arange(1, 5), zero, zero + 1])
    enthalpy = np.hstack([powers / np.arange(1, 6), 1 / T[:, None], zero])
    return np.array([np.hstack([powers, zero, zero]), enthalpy, entropy])


def nasa7_limits(species: Species) -> tuple[float, float, float]:
    """Return the lowest temperature, the break and the highest temperature of a fit, in K."""
    low, high = species.T_range[0], min(species.T_range[1], _HOTTEST_FIT)
    middle = 1000.0 if low < 600 and high >= 2000 else round((low + high) / 2)
    return low, middle, high


@cache
def nasa7(species: Species) -> tuple[float, Array, Array]:
    """Return the break in K, the coefficients below and above it, and the worst errors in Cp, H and
    S.

    The three are fitted at once by least squares, and each is held continuous at the break.
    """
    low, middle, high = nasa7_limits(species)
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
