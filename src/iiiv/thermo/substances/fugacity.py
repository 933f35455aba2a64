"""The fugacity of nitrogen, after section 3.2 of unland2003."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import variables as v

from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import catalogue, units
from iiiv.files.tdb.assemble import REAL_GAS
from iiiv.files.tdb.statements import split_statements
from iiiv.files.text import read_text
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled
from iiiv.thermo.database import parse_database

P_LIMIT = 30e3  # bar; above it ln(f/P) goes on as a straight line
T_RANGE = 300.0, 2000.0  # K
_ROOM = 2.0  # K; so that 298.15 K passes for 300 K

T_C = 126.192  # K
P_C = 33.958 * BAR
OMEGA = 0.04


@cache
def _virial_coefficients() -> Compiled:
    (path,) = catalogue.ASSESSMENTS.glob(f"*/*/{REAL_GAS}")
    functions = parse_database(split_statements(read_text(path)), str(path)).symbols
    return Compiled([functions[name].args[0] for name in ("FUGB", "FUGC")], [v.T])


def _eq_6(T: Array, P: Array) -> tuple[Array, Array]:
    """ln(f/P), and its derivative in ln P."""
    b, c = _virial_coefficients()(T.ravel()).T.reshape(2, *T.shape)
    bar = P / BAR
    held = np.minimum(bar, P_LIMIT)
    slope = b + 2 * c * held
    return b * held + c * held**2 + slope * (bar - held), slope * bar


def _positive(*values: ArrayLike) -> tuple[Array, ...]:
    arrays = np.broadcast_arrays(*(np.asarray(value, float) for value in values))
    if not all((np.isfinite(array) & (array > 0)).all() for array in arrays):
        raise InputError("Temperatures, pressures and fugacities must be finite and above zero.")
    return tuple(arrays)


def _warn_outside(T: Array, P: Array) -> None:
    low, high = T_RANGE
    if ((low - _ROOM > T) | (high < T) | (P_LIMIT * BAR * (1 + 1e-9) < P)).any():
        warn(
            f"The fugacity of nitrogen is extrapolated: eq. 6 of unland2003 holds from {low:g} to "
            f"{high:g} K, and up to {P_LIMIT / 1000:g} kbar."
        )


def log_coefficient(T: ArrayLike, P: ArrayLike) -> Array:
    """ln(f/P) by eq. 6, with T in K and P in Pa."""
    return _eq_6(*_positive(T, P))[0]


def _tsonopoulos(T: Array, P: Array) -> Array:
    """ln(f/P) by the linear term of eq. 3b, with the correlation of eqs. 4a-4d."""
    T_R = T / T_C
    phi_0 = 0.1445 - 0.330 / T_R - 0.1385 / T_R**2 - 0.0121 / T_R**3 - 0.000607 / T_R**8
    phi_1 = 0.0637 + 0.331 / T_R**2 - 0.423 / T_R**3 - 0.008 / T_R**8
    return (phi_0 + OMEGA * phi_1) * (P / P_C) / T_R


def nitrogen_fugacity(T: ArrayLike, P: ArrayLike, *, tsonopoulos: bool = False) -> Array:
    """The fugacity of N2 in Pa, at T in K and the real pressure P in Pa, or as in "10kbar".

    Eq. 6 was fitted from 300 to 2000 K and up to 10 or 20 kbar, and is poor below 500 K. The
    correlation of Tsonopoulos is for comparison, and holds only at low pressure.
    """
    T, P = _positive(units.array(T, "K"), units.array(P, "Pa"))
    _warn_outside(T, P)
    with np.errstate(over="ignore"):
        return P * np.exp(_tsonopoulos(T, P) if tsonopoulos else _eq_6(T, P)[0])


def nitrogen_pressure(T: ArrayLike, fugacity: ArrayLike) -> Array:
    """The real pressure of N2 in Pa, at T in K and a fugacity in Pa: the inverse of eq. 6."""
    T, fugacity = _positive(units.array(T, "K"), units.array(fugacity, "Pa"))
    P: Array = np.exp(log_pressure(T, np.log(fugacity)))
    _warn_outside(T, P)
    return P


def log_pressure(T: Array, log_fugacity: Array) -> Array:
    """The inverse of eq. 6 in logarithms of Pa, for fugacities beyond the range of a float."""
    log_P = np.minimum(log_fugacity, np.log(1e4 * BAR))
    for _ in range(100):
        log_phi, slope = _eq_6(T, np.exp(log_P))
        step = (log_fugacity - log_P - log_phi) / (1 + slope)
        log_P = log_P + step.clip(-1, 1)
        if (np.abs(step) < 1e-12).all():
            return log_P
    raise ConvergenceError("The fugacity of nitrogen could not be converted to a pressure.")
