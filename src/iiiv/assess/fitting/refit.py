"""Refits an assessment by least squares."""

from collections.abc import Callable
from itertools import count
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from iiiv.assess.fitting import least_squares
from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.problem import FitProblem, build_problem
from iiiv.assess.fitting.result import Fit, Parameter
from iiiv.errors import InputError, unknown
from iiiv.files.datasets.reader import Data
from iiiv.files.text import PathLike
from iiiv.files.units import Quantity
from iiiv.thermo.system import Names

Start = Literal["file", "zero"]
Progress = Callable[[int, float], None]  # the evaluations so far, and chi2


def _notes(problem: FitProblem, optimum: Optimum, freedom: int) -> list[str]:
    notes = [] if optimum.converged else [f"The fit has NOT converged: {optimum.message}."]
    used = problem.residuals.ledger.used
    calculated = sum(len(group.numbers) for group in used if group.dataset.origin == "calculated")
    total = sum(len(group.numbers) for group in used)
    if calculated == total > 0:
        notes.append(
            "Every point is model output, so this fit only inverts a model. It is no new evidence."
        )
    elif calculated:
        notes.append(
            f"{calculated} of the {total} points are model output, not measurements. As far as "
            "they count, the fit only inverts a model, and its errors are too small."
        )
    if freedom > 0 and chdtrc(freedom, optimum.chi2) < 0.01:
        notes.append(
            "The data disagree with each other or with the model beyond their stated errors. "
            "Allowing for that would make the standard errors "
            f"{np.sqrt(optimum.chi2 / freedom):.1f} times larger."
        )
    return notes


def solve(
    problem: FitProblem,
    start: Start = "file",
    max_evaluations: int = 200,
    progress: Progress | None = None,
) -> Fit:
    if start not in ("file", "zero"):
        raise unknown("start", start, ("file", "zero"))
    if max_evaluations < 1:
        raise InputError("The limit on evaluations must be at least 1.")
    residuals, unknowns = problem.residuals, problem.unknowns
    counter = count(1)
    watch = (lambda chi2: progress(next(counter), chi2)) if progress else None
    first = np.array([np.clip(u.start * (start == "file"), *u.bounds) + 0.0 for u in unknowns])
    optimum = least_squares.minimise(
        residuals, unknowns, problem.scales, first, max_evaluations, watch
    )
    columns = zip(unknowns, first.tolist(), optimum.theta.tolist(), optimum.sigma, strict=True)
    freedom = optimum.observations - int(optimum.determined.sum())
    return Fit(
        problem.source.name,
        optimum.converged,
        optimum.chi2,
        freedom,
        tuple(
            Parameter(u.name, was, value, sigma, u.original, u.unit, u.basis)
            for u, was, value, sigma in columns
        ),
        optimum.covariance,
        tuple(least_squares.statements(optimum, unknowns)),
        tuple(_notes(problem, optimum, freedom)),
        problem,
        optimum,
    )


def fit(
    system: PathLike,
    data: Data = (),
    *,
    recipe: PathLike | None = None,
    elements: Names | None = None,
    start: Start = "file",
    max_evaluations: int = 200,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    progress: Progress | None = None,
) -> Fit:
    """Refit by weighted least squares. Nothing is written: see `save_fit`.

    Parameters
    ----------
    system
        A name, whose default recipe is used, or a TDB, whose VV symbols are freed.
    data
        Dataset files, folders, dicts or DataFrames, used as well as those of the recipe.
    recipe
        The path of a recipe, or the name of one of the assessment's own.
    start
        "zero" starts every free term from zero rather than from the file's value.
    elements
        Of a larger file; by default those that the data name.
    pressure
        That of the data which state none; 1 bar by default.
    suspend, restore
        Phases to leave out, with their data; and phases to take in although the file rejects them.
    progress
        Is called with the number of evaluations so far, and chi2.
    """
    problem = build_problem(
        system, data, recipe, elements, pressure=pressure, suspend=suspend, restore=restore
    )
    return solve(problem, start, max_evaluations, progress)
