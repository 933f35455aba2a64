"""The fugacity of nitrogen, after section 3.2 of unland2003.

Its eq. 6 is ln(f/P) = b(T) P + c(T) P**2, with P in bar. Beyond its limit it goes on here as a
straight line in P.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import variables as v

from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import locations, units
from iiiv.files.conventions import conventions
from iiiv.files.tdb.assemble import REAL_GAS
from iiiv.files.tdb.statements import split_statements
from iiiv.files.text import read_text
from iiiv.files.units import BAR, degrees
from iiiv.thermo.compiled import Array, Compiled
from iiiv.thermo.database import parse_database
from iiiv.thermo.numerics import rising_root

_ROOM = 2.0  # K; so that 298.15 K passes for 300 K
_VACUUM, _CRUSHING, _USUAL_TOP = np.log([1e-30, 1e26, 1e8])  # ln(P/Pa)
_LOG_STEP, _SETTLED, _REACHED = 1e-5, 1e-10, 1e-6  # in ln P, and the last in ln f


@cache
def _virial_coefficients() -> Compiled:
    (path,) = locations.ASSESSMENTS.glob(f"*/*/{REAL_GAS}")
    functions = parse_database(split_statements(read_text(path)), str(path)).symbols
    return Compiled([functions[name].args[0] for name in ("FUGB", "FUGC")], [v.T])


def _positive(*values: ArrayLike) -> tuple[Array, ...]:
    arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in values))
    if not all((np.isfinite(array) & (array > 0)).all() for array in arrays):
        raise InputError("Temperatures, pressures and fugacities must be finite and above zero.")
    return tuple(arrays)


def _warn_outside(T: Array, P: Array) -> None:
    gas = conventions().real_gas
    low, high = gas.T_range
    if ((low - _ROOM > T) | (high < T) | (gas.P_limit * (1 + _REACHED) < P)).any():
        warn(
            f"The fugacity of nitrogen is extrapolated: eq. 6 of {gas.reference} holds from "
            f"{degrees(low, high)}, and up to {gas.P_limit / 1000 / BAR:g} kbar."
        )


def log_coefficient(T: ArrayLike, P: ArrayLike) -> Array:
    """Return ln(f/P) by eq. 6, with T in K and P in Pa."""
    T, P = _positive(T, P)
    b, c = _virial_coefficients()(T.ravel()).T.reshape(2, *T.shape)
    bar, within = P / BAR, np.minimum(P, conventions().real_gas.P_limit) / BAR
    return np.asarray(b * within + c * within**2 + (b + 2 * c * within) * (bar - within))


def _tsonopoulos(T: Array, P: Array) -> Array:
    """Return ln(f/P) by the linear term of eq. 3b, with the correlation of eqs. 4a-4d."""
    gas = conventions().real_gas
    T_R = T / gas.critical_T
    phi_0 = 0.1445 - 0.330 / T_R - 0.1385 / T_R**2 - 0.0121 / T_R**3 - 0.000607 / T_R**8
    phi_1 = 0.0637 + 0.331 / T_R**2 - 0.423 / T_R**3 - 0.008 / T_R**8
    return (phi_0 + gas.acentric_factor * phi_1) * (P / gas.critical_P) / T_R


def pressure_with(
    log_phi: Callable[[Array, Array], Array], T: Array, log_fugacity: Array, name: str
) -> Array:
    """Return ln(P/Pa) at which the gas `name` has the fugacity ln(f/Pa), at each T in K.

    `log_phi` gives ln(f/P) from T and P. Logarithms serve since f can exceed the range of a float.
    Some fitted terms make f pass through a maximum, and only pressures below that count.
    """
    wanted = log_fugacity.clip(_VACUUM)

    def excess(log_P: Array) -> tuple[Array, Array]:
        here, above = (log_phi(T, np.exp(log_P + step)) for step in (0, _LOG_STEP))
        slope = 1 + (above - here) / _LOG_STEP
        return np.where(slope > 0, log_P + here - wanted, np.inf), slope

    low, high = np.full(T.shape, _VACUUM - 1), np.full(T.shape, _CRUSHING)
    with np.errstate(all="ignore"):
        log_P = rising_root(excess, low, high, _SETTLED, name, wanted.clip(None, _USUAL_TOP))
        missed = ~(np.abs(excess(log_P)[0]) < _REACHED * (1 + np.abs(wanted)))
    if missed.any():
        raise ConvergenceError(
            f"At {degrees(T[missed][0])} no pressure gives the fugacity needed: the real-gas "
            f"term for "
            f"{name} is beyond its range."
        )
    return np.where(log_fugacity < _VACUUM, log_fugacity, log_P)


def nitrogen_fugacity(T: ArrayLike, P: ArrayLike, *, tsonopoulos: bool = False) -> Array:
    """Return the fugacity of nitrogen at a real pressure, by eq. 6 of unland2003.

    That equation was fitted from 300 to 2000 K and up to 10 or 20 kbar. It is poor below 500 K.

    Parameters
    ----------
    T
        In K: a number, an array, or text such as "1200C".
    P
        In Pa: a number, an array, or text such as "10kbar".
    tsonopoulos
        Use the correlation of Tsonopoulos instead. It holds only at low pressure.

    Returns
    -------
    numpy.ndarray
        The fugacities in Pa.

    Examples
    --------
    >>> round(float(iiiv.nitrogen_fugacity(1500, "1kbar")) / 1e8, 2)
    1.28
    """
    T, P = _positive(units.array(T, "K"), units.array(P, "Pa"))
    _warn_outside(T, P)
    with np.errstate(over="ignore"):
        return P * np.exp(_tsonopoulos(T, P) if tsonopoulos else log_coefficient(T, P))


def nitrogen_pressure(T: ArrayLike, fugacity: ArrayLike) -> Array:
    """Return the real pressure of nitrogen at a fugacity. It is the inverse of `nitrogen_fugacity`.

    Parameters
    ----------
    T
        In K: a number, an array, or text such as "1200C".
    fugacity
        In Pa: a number, an array, or text such as "10kbar".

    Returns
    -------
    numpy.ndarray
        The pressures in Pa.

    Examples
    --------
    >>> round(float(iiiv.nitrogen_pressure(1500, "1.28kbar")) / 1e8, 1)
    1.0
    """
    T, fugacity = _positive(units.array(T, "K"), units.array(fugacity, "Pa"))
    P: Array = np.exp(pressure_with(log_coefficient, T, np.log(fugacity), "N2"))[()]
    _warn_outside(T, P)
    return P
