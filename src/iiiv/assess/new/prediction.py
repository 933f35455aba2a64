"""How well a model predicts each study when it is fitted without that study."""

from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.least_squares import Objective, descend
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.ternary.choice import ASSUMED
from iiiv.errors import IiivError
from iiiv.thermo.compiled import Array

_BUDGET = 40  # evaluations


@dataclass(frozen=True)
class Prediction:
    """The median deviation of a study's rows, in their standard deviations.

    `fitted` is with the study in the fit. `predicted` is with the same terms fitted to the other
    studies alone; it is None if they cannot determine those terms, and `remark` then says so.
    """

    study: str
    points: int
    fitted: float
    predicted: float | None
    remark: str = ""


def _deviations(residuals: Residuals, theta: Array) -> Array:
    return np.concatenate([block.distances(theta) for block in residuals.blocks])


def _without(fit: Fit, others: Residuals, study: Residuals) -> tuple[float | None, str]:
    if others.is_empty:
        return None, "there is no other study to predict it from"
    problem = fit.problem
    objective = Objective(others.restrained(fit.restraints), problem)
    z = fit.optimum.theta / problem.scales
    try:
        z = descend(objective, z, z, _BUDGET, roughly=True)[0]
        errors = zip(problem.unknowns, objective.optimum(z, "").sigma, strict=True)
        if left_open := [unknown.name for unknown, sigma in errors if sigma is None]:
            return None, f"only this study determines {', '.join(left_open)}"
        return float(np.median(_deviations(study, z * problem.scales))), ""
    except IiivError as error:
        return None, f"the fit without it failed: {error}"


def predictions(fit: Fit) -> list[Prediction]:
    """Leave out one study at a time. A study is all the datasets with one reference."""
    system = fit.problem.system
    datasets = list(
        dict.fromkeys(g.dataset for g in fit.problem.residuals_with(fit.restraints).ledger.used)
    )
    found = []
    for study in dict.fromkeys(d.reference for d in datasets if d.reference != ASSUMED):
        of_study = Residuals(system, [d for d in datasets if d.reference == study])
        others = Residuals(system, [d for d in datasets if d.reference != study])
        fitted = _deviations(of_study, fit.optimum.theta)
        found.append(
            Prediction(
                study, len(fitted), float(np.median(fitted)), *_without(fit, others, of_study)
            )
        )
    return found
