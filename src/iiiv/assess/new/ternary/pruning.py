"""Chooses among the ternary terms by their evidence, on the fit's linear form.

In units of their priors the terms u are independent unit normals, and the residuals are r + J u.
The criterion is that of a binary, -2 ln(evidence) = chi2 + |u|**2 + ln det(1 + J^T J), with an
allowance for data that scatter more than their errors say. With the posterior covariance C, fixing
term k at its prior's mean raises the first two by u_k**2/C_kk, and lowers the last by -ln C_kk. A
term about which the data say nothing changes neither, and is dropped too.
"""

from collections.abc import Sequence

import numpy as np

from iiiv.assess.new.selection import Step
from iiiv.thermo.compiled import Array

_PRICE = 0.5  # in the criterion; what a term must gain to stay
_DETERMINED = 0.5  # the data determine a term if they leave less than this share of its variance


def pruned(
    r: Array, J: Array, scatter: float, is_kept: Array, names: Sequence[str]
) -> tuple[Array, Array, list[Step]]:
    """Return the best terms u, a mask of those that stay free, and a step for each.

    The terms alternate between a value and its slope in T, and a value stays as long as its slope
    does. `scatter` is chi2 for each degree of freedom, and at least 1.
    """
    covariance = np.linalg.inv(np.eye(J.shape[1]) + J.T @ J)
    u, is_free, steps = -covariance @ (r @ J), np.ones(J.shape[1], bool), []
    while True:
        variance = np.where(is_free, np.diag(covariance), 1)
        gains = u**2 / variance / scatter + np.log(variance)
        may_go = is_free & ~is_kept
        may_go[::2] &= ~is_free[1::2]
        k = int(np.where(may_go, gains, np.inf).argmin())
        if not may_go[k] or gains[k] > _PRICE or is_free.sum() == 1:  # a fit needs one term
            break
        along = covariance[k] / covariance[k, k]
        u, covariance = u - along * u[k], covariance - np.outer(along, covariance[k])
        is_free[k], is_seen = False, variance[k] < _DETERMINED
        remark = "estimated, without a fit" if is_seen else "the data do not determine it"
        steps.append(Step("reject", names[k], None, float(gains[k]) if is_seen else None, remark))
    steps += [
        Step("add", names[k], None, float(gains[k])) for k in np.flatnonzero(is_free).tolist()
    ]
    return u * is_free, is_free, steps
