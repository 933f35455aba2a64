"""Refits an assessment, and says how far the result can be trusted."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.stats import chi2 as chi2_distribution

from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting import least_squares, uncertainty
from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.problem import FitProblem, build_problem
from iiiv.assess.fitting.residuals import DatasetResiduals, Residuals
from iiiv.assess.fitting.terms import Unsupported
from iiiv.assess.fitting.uncertainty import LiquidusBand, UncertainInvariant
from iiiv.equilibria.binary.mapping import default_span, map_diagram, mixture_of
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.errors import InputError, unknown
from iiiv.files.text import PathLike, Paths
from iiiv.thermo.compiled import Array
from iiiv.thermo.system import Names, System
from iiiv.version import __version__

Start = Literal["file", "zero"]


@dataclass(frozen=True)
class Parameter:
    """In the units of the TDB. `original` is its value there. No `sigma` means undetermined."""

    name: str
    start: float
    value: float
    sigma: float | None
    original: float


@dataclass(frozen=True, eq=False)
class Fit:
    """The outcome of `fit`. What follows from the parameters is calculated when first asked for.

    Standard errors take the stated uncertainties at face value: they are not scaled by chi2.
    """

    system: str
    converged: bool
    chi2: float
    degrees_of_freedom: int
    parameters: tuple[Parameter, ...]
    covariance: Array
    undetermined: tuple[str, ...]
    notes: tuple[str, ...]
    _problem: FitProblem = field(repr=False)
    _optimum: Optimum = field(repr=False)
    _residuals: Residuals = field(repr=False)

    @property
    def correlation(self) -> Array:
        """NaN in the rows and columns of undetermined parameters."""
        sigma = np.array([parameter.sigma for parameter in self.parameters], float)
        return self.covariance / np.outer(sigma, sigma)

    @cached_property
    def residuals(self) -> list[DatasetResiduals]:
        return self._residuals.report(self._optimum.theta)

    @cached_property
    def residuals_before(self) -> list[DatasetResiduals]:
        """Of the model as it stood in the file."""
        return self._residuals.report(np.array([p.original for p in self.parameters]))

    @cached_property
    def _fitted(self) -> System:
        return self._problem.system.at_values(self._optimum.theta)

    @cached_property
    def diagram(self) -> PhaseDiagram:
        return _diagram(self._fitted)

    @cached_property
    def diagram_before(self) -> PhaseDiagram:
        return _diagram(self._problem.source)

    @cached_property
    def invariants(self) -> list[UncertainInvariant]:
        optimum = self._optimum
        return uncertainty.uncertain_invariants(
            self._fitted, self.diagram, optimum.factor, optimum.scales
        )

    @cached_property
    def liquidus_bands(self) -> list[LiquidusBand]:
        return uncertainty.liquidus_bands(self._fitted, self.diagram, self._optimum.factor)

    @cached_property
    def problems(self) -> list[str]:
        """Phases that have become stable or ceased to be, and whatever is unphysical."""
        before, after = audit(self._problem.source), audit(self._fitted)
        old = {(f.code, f.phase, f.severity) for f in before.findings}
        said = [
            f"{name} has become a stable phase." for name in sorted(after.stable - before.stable)
        ]
        said += [
            f"{name} is no longer stable anywhere." for name in sorted(before.stable - after.stable)
        ]
        for finding in after.findings:
            inherited = (finding.code, finding.phase, finding.severity) in old
            if finding.severity == "error" or not inherited:
                text = finding.cause[0].upper() + finding.cause[1:]
                said.append(text + (" (as before the fit)." if inherited else "."))
        return said

    @cached_property
    def text(self) -> str:
        """The refitted TDB."""
        problem = self._problem
        summary = [f"chi2 = {self.chi2:.6g} for {self.degrees_of_freedom} degrees of freedom."]
        summary += [
            *self.notes,
            *self.undetermined,
            *(f"Caution: {text}" for text in self.problems),
        ]
        for p in self.parameters:
            error = "undetermined" if p.sigma is None else f"+- {p.sigma:.3g}"
            summary.append(f"{p.name} = {p.value:.8g} {error}")
        header = problem.header(f"REFITTED by least squares with iiiv {__version__}.", summary)
        sound = problem.recipe.clears_warnings and not any("negative" in p for p in self.problems)
        return problem.draft.fitted(self._optimum.theta, header, clear_warnings=sound)


def _diagram(system: System) -> PhaseDiagram:
    """Over the assessment's range, and further if the fit has moved the liquidus out of it."""
    mixture, unnamed = mixture_of(system), system.at_values(system.theta)
    unnamed.assessment = None
    own, found = default_span(system, mixture), default_span(unnamed, mixture)
    return map_diagram(system, mixture, (own[0], max(own[1], min(found[1], 1.5 * own[1]))))


def array_residuals(problem: FitProblem) -> Residuals:
    try:
        if problem.obstacles:
            raise Unsupported(
                f"{problem.source.name}: the phase {' and '.join(problem.obstacles)} has more than "
                "one composition variable, which the least-squares residuals cannot take."
            )
        return Residuals(problem.system, problem.datasets)
    except Unsupported as error:
        raise Unsupported(
            f"{error} Use `iiiv sample`, which has ESPEI's own residuals for that."
        ) from None


def _notes(problem: FitProblem, optimum: Optimum, freedom: int) -> list[str]:
    notes = [] if optimum.converged else [f"The fit has NOT converged: {optimum.message}."]
    calculated = sum(len(d) for d in problem.datasets if d.origin == "calculated")
    total = sum(map(len, problem.datasets))
    if calculated == total:
        notes.append(
            "Every point is model output, so this fit only inverts a model. It is no new evidence."
        )
    elif calculated:
        notes.append(
            f"{calculated} of the {total} points are model output, not measurements. As far as "
            "they count, the fit only inverts a model, and its errors are too small."
        )
    if freedom > 0 and chi2_distribution.sf(optimum.chi2, freedom) < 0.01:
        notes.append(
            "The data disagree with each other or with the model beyond their stated errors. "
            "Allowing for that would make the standard errors "
            f"{np.sqrt(optimum.chi2 / freedom):.1f} times larger."
        )
    return notes


def solve(problem: FitProblem, start: Start = "file", max_evaluations: int = 200) -> Fit:
    if start not in ("file", "zero"):
        raise unknown("start", start, ("file", "zero"))
    if max_evaluations < 1:
        raise InputError("The limit on evaluations must be at least 1.")
    residuals, unknowns = array_residuals(problem), problem.unknowns
    first = np.array([np.clip(u.start * (start == "file"), *u.bounds) + 0.0 for u in unknowns])
    optimum = least_squares.minimise(residuals, unknowns, problem.scales, first, max_evaluations)
    columns = zip(unknowns, first.tolist(), optimum.theta.tolist(), optimum.sigma, strict=True)
    freedom = optimum.observations - int(optimum.determined.sum())
    return Fit(
        problem.source.name,
        optimum.converged,
        optimum.chi2,
        freedom,
        tuple(Parameter(u.name, was, value, sigma, u.original) for u, was, value, sigma in columns),
        optimum.covariance,
        tuple(least_squares.statements(optimum, unknowns)),
        tuple(_notes(problem, optimum, freedom)),
        problem,
        optimum,
        residuals,
    )


def fit(
    system: PathLike,
    data: Paths = (),
    *,
    recipe: PathLike | None = None,
    elements: Names | None = None,
    start: Start = "file",
    max_evaluations: int = 200,
) -> Fit:
    """Refit by weighted least squares. Nothing is written: see `save_fit`.

    Parameters
    ----------
    system
        A name, whose default recipe is used, or a TDB, whose VV symbols are freed.
    data
        Dataset files or folders, used as well as those of the recipe.
    recipe
        The path of a recipe, or the name of one of the assessment's own.
    start
        "zero" starts every free term from zero rather than from the file's value.
    """
    return solve(build_problem(system, data, recipe, elements), start, max_evaluations)
