"""Standard errors and correlations of a TDB's coefficients, kept in its comments.

$ SIGMA: L(LIQUID,GA,IN,SB;0)[T] 1.4
$ CORR: L(LIQUID,GA,IN,SB;0)[1] L(LIQUID,GA,IN,SB;0)[T] -0.98
"""

import re
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from iiiv.errors import file_error
from iiiv.files.tdb.statements import comment
from iiiv.files.text import parse_number

_LINE = re.compile(r"^\$ (SIGMA|CORR): (.*(?:\n\$   .*)*)\n?", re.M)
_ROUNDING = 1e-6  # of an eigenvalue of the correlations


def sigma_line(name: str, sigma: float) -> str:
    return comment(f"SIGMA: {name} {sigma:.6g}", indent="  ")


def correlation_line(first: str, second: str, r: float) -> str:
    return comment(f"CORR: {first} {second} {r:.9g}", indent="  ")


def covariance_lines(names: Sequence[str], covariance: NDArray[np.float64]) -> list[str]:
    sigma = np.sqrt(np.diag(covariance))
    r = covariance / np.outer(sigma, sigma)
    pairs = zip(*np.nonzero(np.triu(np.abs(r) > _ROUNDING**1.5, 1)), strict=True)
    return [
        *map(sigma_line, names, sigma),
        *(correlation_line(names[i], names[j], r[i, j]) for i, j in pairs),
    ]


def without_errors(text: str, names: Collection[str] | None = None) -> str:
    """Return a TDB without the SIGMA lines of some coefficients, or of all."""
    return _LINE.sub(lambda m: "" if names is None or {*names} & {*m[2].split()} else m[0], text)


def read_errors(text: str, file: str) -> tuple[list[str], NDArray[np.float64]]:
    """Return the names of the coefficients that have an error, and their covariance."""
    sigma, pairs, line = {}, [], 1
    for match in _LINE.finditer(text):
        line = text.count("\n", 0, match.start()) + 1
        *names, number = match[2].replace("\n$", " ").split() or [""]
        try:
            value = parse_number(number)
        except ValueError:
            value = np.nan
        if match[1] == "SIGMA" and len(names) == 1 and value > 0:
            sigma[names[0]] = value
        elif match[1] == "CORR" and len(names) == 2 and abs(value) <= 1:
            pairs.append((*names, value))
        else:
            raise file_error(
                file, line, "syntax", f"cannot read this {match[1]} line", "Correct it"
            )
    order, r = list(sigma), np.eye(len(sigma))
    for first, second, value in (pair for pair in pairs if {*pair[:2]} <= sigma.keys()):
        i, j = order.index(first), order.index(second)
        r[i, j] = r[j, i] = value
    if order and np.linalg.eigvalsh(r)[0] < -_ROUNDING:
        raise file_error(
            file, line, "value", "the CORR lines contradict each other", "Correct them"
        )
    return order, r * np.outer(list(sigma.values()), list(sigma.values()))
