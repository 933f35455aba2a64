"""Refits an assessment by least squares."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from typing import Literal

import numpy as np
from scipy.special import chdtrc

from iiiv.assess.fitting import least_squares
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.diagram.look import Look
from iiiv.assess.fitting.espei.likelihood import EspeiResiduals
from iiiv.assess.fitting.minima import Outcome
from iiiv.assess.fitting.priors import TERNARY_TERM
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.result import Fit, Parameter
from iiiv.assess.fitting.search import FitSearch, Watch
from iiiv.errors import InputError, unknown, warn
from iiiv.files.datasets.reader import Data
from iiiv.files.datasets.recipes import Doubt, Loss
from iiiv.files.tdb.statements import comment
from iiiv.files.text import PathLike
from iiiv.files.units import Quantity
from iiiv.thermo.systems.system import Names

Start = Literal["file", "zero"]
Progress = Callable[[int, float], None]  # the evaluations so far, and the lowest chi2


class Unfinished(KeyboardInterrupt):
    """A fit that was interrupted. `text` is the TDB of its best point so far, and says so."""

    def __init__(self, text: str) -> None:
        super().__init__()
        warning = (
            "WARNING: UNFINISHED. The fit was stopped, and this is only its best point so far."
        )
        self.text = f"{comment(warning, indent='  ')}\n\n{text}"


def _notes(problem: FitProblem, outcome: Outcome, freedom: int) -> list[str]:
    """Return what a reader must know about a fit's chi2 and its standard errors."""
    optimum = outcome.optimum
    notes = [] if optimum.converged else [f"The fit has NOT converged: {optimum.message}."]
    if outcome.is_cut_short:
        notes.append(
            "Further starts were left out, since these phases are slow to calculate. To look for "
            "another optimum, fit again with --start zero."
        )
    if problem.assumed_priors:
        a, b = TERNARY_TERM.values()
        notes.append(
            f"Each ternary term a + bT was assumed to lie within {a:g} J/mol and {b:g} J/(mol K) "
            "of its value in the file, as one standard deviation. Give it a `prior` to change that."
        )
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
    if isinstance(outcome.residuals, EspeiResiduals):
        value = outcome.residuals.log_likelihood(optimum.theta)
        notes.append(f"ESPEI's log likelihood is {value:.1f}.")
    if any(block.robust for block in outcome.residuals.blocks):
        notes.append(
            "χ² is under the robust loss. The standard errors allow for the scatter of those "
            "rows, but not for a fault of the model or of a whole study."
        )
    elif freedom > 0 and chdtrc(freedom, optimum.chi2) < 0.01:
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
    watch: Watch | None = None,
    *,
    from_nothing: bool = False,
) -> Fit:
    """Fit a problem.

    `from_nothing` is for a new assessment. Its search has been made already, and the file's values
    are reported as its start.
    """
    if start not in ("file", "zero"):
        raise unknown("start", start, ("file", "zero"))
    if max_evaluations < 1:
        raise InputError("The limit on evaluations must be at least 1.")
    unknowns = problem.unknowns
    first = np.array([np.clip(u.start * (start == "file"), *u.bounds) + 0.0 for u in unknowns])
    search = FitSearch(problem, first, max_evaluations, watch)
    try:
        outcome = search.run(is_near=from_nothing)
    except KeyboardInterrupt:
        header = problem.header("Refitted in part with iiiv.", [])
        raise Unfinished(problem.written(search.best, header)) from None
    if from_nothing:
        first = outcome.look_at_file.theta
        before = outcome.residuals.chi2(first)
        outcome = replace(outcome, chi2_start=before, look_at_start=outcome.look_at_file)
    optimum = outcome.optimum
    if problem.likelihood == "iiiv":
        used = (group.dataset for group in outcome.residuals.ledger.used)
        for text in dict.fromkeys(
            f"{d.name}: {d.reading}." for d in used if d.is_espei and d.reading
        ):
            warn(text)
    from_prior = (optimum.from_priors & problem.priors.matrix.any(axis=0)).tolist()
    columns = zip(
        unknowns, first.tolist(), optimum.theta.tolist(), optimum.sigma, from_prior, strict=True
    )
    freedom = optimum.observations - int(optimum.determined.sum())
    result = Fit(
        problem.source.name,
        optimum.converged,
        optimum.chi2,
        freedom,
        tuple(
            Parameter(u.name, was, value, sigma, u.original, u.unit, u.basis, is_open)
            for u, was, value, sigma, is_open in columns
        ),
        optimum.covariance,
        tuple(least_squares.statements(optimum, unknowns)),
        tuple(_notes(problem, outcome, freedom)),
        problem,
        optimum,
        outcome,
    )
    return with_doubt(result, problem.recipe.doubt) if problem.recipe.doubt else result


def with_doubt(fit: Fit, doubt: Doubt) -> Fit:
    """Return a fit whose terms' errors allow for the terms that a new assessment left out."""
    if any(len(change) != len(doubt.terms) for change in doubt.changes):
        raise InputError(
            "Each of the changes under the recipe's `doubt` needs a number for each term."
        )
    names = [parameter.name for parameter in fit.parameters]
    is_named = np.array([[name == term for name in names] for term in doubt.terms])
    changes = np.reshape(doubt.changes, (-1, len(doubt.terms))) @ is_named
    added = changes.T @ changes
    parameters = (
        replace(own, sigma=own.sigma and float(np.sqrt(own.sigma**2 + variance)))
        for own, variance in zip(fit.parameters, np.diag(added), strict=True)
    )
    note = (
        "The errors allow for the terms that the assessment left out (`doubt` in the recipe). "
        "More data may lessen that, if you run `iiiv new` again."
    )
    fit.problem.recipe = fit.problem.recipe.model_copy(update={"doubt": doubt})
    covariance, notes = fit.covariance + added, (*fit.notes, note)
    return replace(fit, parameters=(*parameters,), covariance=covariance, notes=notes)


def judge(problem: FitProblem) -> Fit:
    """Return the model of a problem with no free term as a fit, for its verdict and residuals."""
    residuals, theta, none = problem.residuals, np.empty(0), np.empty((0, 0))
    with np.errstate(all="ignore"):
        look, chi2, count = (
            Look(residuals, theta),
            residuals.chi2(theta),
            residuals.observations(theta),
        )
    optimum = least_squares.Optimum(theta, theta, none, theta, chi2, count, True, "", none)
    outcome = Outcome(optimum, residuals, chi2, look, look, look, (), [])
    return Fit(problem.source.name, True, chi2, count, (), none, (), (), problem, optimum, outcome)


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
    loss: Loss | None = None,
    residuals: str = "iiiv",
    ideal_gas: bool = False,
) -> Fit:
    """Fit the free terms of a model to data, and judge the result by its phase diagram.

    Nothing is written: see `save_fit`.

    Parameters
    ----------
    system
        A name, whose default recipe is used; a TDB, whose VV symbols are freed; or the input file
        of an ESPEI project.
    data
        Dataset files, folders, dicts or DataFrames, used as well as those of the recipe.
    recipe
        The path of a recipe, or the name of one of the assessment's own.
    elements
        Those to take from a larger file; by default those that the data name.
    start
        "zero" starts every free term from zero rather than from the file's value.
    max_evaluations
        The most evaluations of chi2 in one descent. A fit makes several descents.
    pressure
        That of the data which state none; 1 bar by default.
    suspend, restore
        Phases to leave out, with their data; and phases to take in although the file rejects them.
    progress
        Is called with the number of evaluations so far, and the lowest chi2 among them.
    loss
        "squares" or "robust", for every row. By default stated errors get plain squares, and
        errors that iiiv assumes get the robust loss.
    residuals
        "espei" minimises ESPEI's own likelihood in place of our residuals.
    ideal_gas
        As in `phase_diagram`.

    Returns
    -------
    Fit
        Read its `verdict` first. It goes wherever a system does, and to `save_fit`.

    Examples
    --------
    >>> result = iiiv.fit("ga-sb")
    >>> result.converged, result.verdict.contradicts_data
    (True, False)
    """
    problem = build_problem(
        system,
        data,
        recipe,
        elements,
        pressure=pressure,
        suspend=suspend,
        restore=restore,
        loss=loss,
        residuals=residuals,
        ideal_gas=ideal_gas,
    )
    counter = count(1)
    watch = (lambda stage, chi2: progress(next(counter), chi2)) if progress else None
    return solve(problem, start, max_evaluations, watch)
