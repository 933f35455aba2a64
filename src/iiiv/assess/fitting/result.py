"""The outcome of a fit, and how far it can be trusted."""

import warnings
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting import uncertainty
from iiiv.assess.fitting.comparison import (
    Assignment,
    DatasetResiduals,
    assignments,
    compared,
    undercut,
)
from iiiv.assess.fitting.diagram.survey import edges_of
from iiiv.assess.fitting.equations import Omission
from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.minima import Outcome
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.assess.fitting.uncertainty import LiquidusBand, UncertainInvariant
from iiiv.assess.fitting.verdict import Outlier, Verdict, outliers_of, verdict_of
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.errors import IiivError, IiivWarning, InputError
from iiiv.files.tdb.errors_of_terms import covariance_lines
from iiiv.files.tdb.reader import Tdb
from iiiv.quantities import AsStated, Number
from iiiv.records import Results, Tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.opening import from_tdb
from iiiv.thermo.systems.system import System
from iiiv.version import __version__

_FAR_OFF = 5.0  # standard deviations


@dataclass(frozen=True)
class Parameter:
    """One fitted term, in the units of the TDB.

    `original` is its value in the file. `sigma` is None if the data do not determine it.
    """

    name: str
    start: AsStated[float]
    value: AsStated[float]
    sigma: AsStated[float | None]
    original: AsStated[float]
    unit: str = ""
    basis: str = ""  # what a mole is
    from_prior: bool = False  # whether it is an estimate from a prior, which the data hardly test


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Tabular):
    """The outcome of `fit`. What follows from the parameters is calculated when first asked for.

    Standard errors take stated uncertainties at face value: they are not scaled by chi2. Under the
    robust loss they grow if the rows scatter more than their errors say.
    """

    system: str
    converged: bool
    chi2: Number[float]
    degrees_of_freedom: int
    parameters: tuple[Parameter, ...]
    covariance: AsStated[Array]
    undetermined: tuple[str, ...]
    notes: tuple[str, ...]
    problem: FitProblem = field(repr=False)  # these three are for iiiv's own use
    optimum: Optimum = field(repr=False)
    _outcome: Outcome = field(repr=False)

    @property
    def chi2_start(self) -> float:
        """The value of chi2 at the start, by the same measure. `chi2` is never larger."""
        return self._outcome.chi2_start

    @property
    def loss(self) -> str:
        """The word "robust" if any row is under the robust loss, and else "squares"."""
        return "robust" if any(b.robust for b in self._outcome.residuals.blocks) else "squares"

    @cached_property
    def verdict(self) -> Verdict:
        """Whether the stable diagram goes through the points, and how it has changed."""
        with np.errstate(all="ignore"):
            return verdict_of(self._outcome, self.problem)

    @cached_property
    def outliers(self) -> list[Outlier]:
        """The rows that were given little weight, the furthest first."""
        return Results(outliers_of(self._outcome.residuals, self.optimum.theta))

    @property
    def restraints(self) -> Restraints:
        """What the looks at the diagram added to the fit. For iiiv's own use."""
        return self._outcome.residuals.restraints

    @property
    def _ours(self) -> Residuals:
        """Our own residuals, as the fit came to read the data."""
        return self._outcome.look.residuals

    def _caption(self) -> str:
        verdict = "" if self.converged else ", NOT converged"
        freedom = f"{self.degrees_of_freedom} degrees of freedom"
        return f"{self.system}: χ² = {self.chi2:.5g} for {freedom}{verdict}"

    def __repr__(self) -> str:
        return f"<Fit of {len(self.parameters)} parameters of {self._caption()}>"

    def _records(self) -> tuple[Parameter, ...]:
        return self.parameters

    @property
    def elements(self) -> tuple[str, ...]:
        """The elements of the fit."""
        return self.problem.system.elements

    @property
    def references(self) -> list[str]:
        """The references of the data that were used."""
        return self.problem.references

    @property
    def left_out(self) -> list[Omission]:
        """The rows that were not used, each with the reason."""
        return self._outcome.residuals.ledger.left_out

    @property
    def correlation(self) -> Array:
        """The correlation matrix, with NaN in the rows and columns of undetermined parameters."""
        sigma = np.array([parameter.sigma for parameter in self.parameters], float)
        return self.covariance / np.outer(sigma, sigma)

    @cached_property
    def residuals(self) -> list[DatasetResiduals]:
        """The fitted model against each dataset, row by row."""
        theta = self.optimum.theta
        return Results(compared(self._ours, theta, self._outcome.residuals.by_row(theta)))

    @cached_property
    def assignments(self) -> list[Assignment]:
        """The phase or reaction that the model gives to each row of thermal analysis."""
        return Results(assignments(self._ours, self.optimum.theta))

    @cached_property
    def residuals_before(self) -> list[DatasetResiduals]:
        """The model as it stood in the file against each dataset, row by row."""
        return compared(self._ours, self._outcome.look_at_file.theta)

    @cached_property
    def fitted(self) -> System:
        """The refitted model, which goes wherever a system does."""
        return self.problem.system.at_values(self.optimum.theta)

    @cached_property
    def edges(self) -> list[tuple[PhaseDiagram, PhaseDiagram]]:
        """The diagram of each binary before and after; of a large system, those that have data."""
        looks = self._outcome.look_at_file, self._outcome.look
        return [(looks[0].survey(p).diagram, looks[1].survey(p).diagram) for p in self._pairs]

    @property
    def _pairs(self) -> list[tuple[str, ...]]:
        return edges_of(self._ours)

    def _only_edge(self) -> tuple[PhaseDiagram, PhaseDiagram]:
        if len(self.elements) > 2:
            raise InputError("A fit of more than two elements has no one diagram: see its `edges`.")
        return self.edges[0]

    @property
    def diagram(self) -> PhaseDiagram:
        """The phase diagram of a fitted binary."""
        return self._only_edge()[1]

    @property
    def diagram_before(self) -> PhaseDiagram:
        """The phase diagram of the binary as it stood in the file."""
        return self._only_edge()[0]

    @cached_property
    def invariants(self) -> list[UncertainInvariant]:
        """The invariants of a binary, with their standard errors. It is empty for more elements."""
        if len(self.elements) > 2:
            return []
        return uncertainty.uncertain_invariants(self.diagram, *self._with_errors)

    @property
    def _with_errors(self) -> tuple[System, Optimum]:
        """The model whose terms have the errors that are carried into its diagram."""
        return self.fitted, self.optimum

    @cached_property
    def liquidus_bands(self) -> list[LiquidusBand]:
        """The standard error along each branch of the liquidus of a binary."""
        if len(self.elements) > 2 or not self.parameters:
            return []
        try:
            return uncertainty.liquidus_bands(self.diagram, *self._with_errors)
        except IiivError:  # the bands are an ornament, and must not cost the result
            return []

    @cached_property
    def doubts(self) -> list[str]:
        """Datasets that the fit misses by far, and points that it leaves metastable."""
        said: list[str] = []
        for r in sorted(self.residuals, key=lambda r: -r.chi2):
            # Single rows that are far off are outliers, and are named as those.
            typical = np.median if self.loss == "robust" else np.mean
            if (size := float(np.sqrt(typical(r.normalised**2)))) > _FAR_OFF:
                remedy = "Check its units, its scale and its uncertainty"
                if said and self.loss != "robust":
                    remedy += "; or the one above pulls the fit away"
                how = "as a median" if self.loss == "robust" else "as a root mean square"
                said.append(f"{r.name} lies {size:.3g} σ from the fit, {how}. {remedy}.")
        # Where we assumed the errors, the verdict's distances say this better.
        for group in (group for group in self._ours.ledger.used if not group.dataset.is_espei):
            if lower := dict(undercut(group, self.optimum.theta)):
                count, names = np.any(list(lower.values()), axis=0).sum(), ", ".join(lower)
                said.append(
                    f"{group.dataset.name}: the fit leaves {count} of its points metastable, "
                    f"since {names} would form. If that is meant, add `suspend: [{names}]`."
                )
        return said

    @cached_property
    def problems(self) -> list[str]:
        """Phases that have become stable or ceased to be, and whatever is unphysical."""
        said = []
        for pair, (before, after) in zip(self._pairs, self.edges, strict=True):
            of_pair = _new_fields(before, after)
            try:
                of_pair = (
                    _changes(self.problem.source.subsystem(pair), self.fitted.subsystem(pair))
                    + of_pair
                )
            except IiivError as error:
                of_pair.append(f"It could not be searched for unphysical behaviour. {error}")
            if failure := self._outcome.look.survey(pair).failure:
                reach = f"only up to {after.T_range[1]:.0f} K" if after.boundaries else "nowhere"
                is_cut = (
                    after.T_range != self._outcome.look.survey(pair).span or not after.boundaries
                )
                of_pair.append(f"Its diagram could be mapped {reach}. " * is_cut + failure)
            where = f"In {'-'.join(pair).title()}: " if len(self.elements) > 2 else ""
            said += [where + text for text in of_pair]
        return said

    def rescored(self) -> float:
        """Return chi2 as the written TDB gives it, read afresh and with no free term."""
        problem = self.problem
        system = from_tdb(Tdb(self.text, problem.name), self.elements, quiet=True, binary=False)
        system = system.with_ideal_gas(problem.source.ideal_gas)
        written = replace(
            problem, system=system.choosing(problem.source.suspended, problem.source.restored)
        )
        with (
            warnings.catch_warnings(action="ignore", category=IiivWarning),
            np.errstate(all="ignore"),
        ):
            is_espeis = problem.likelihood == "espei"
            residuals = (
                written.espei_residuals if is_espeis else written.residuals_with(self.restraints)
            )
            of_priors = problem.priors(self.optimum.theta)
            return residuals.chi2(np.empty(0)) + float(of_priors @ of_priors)

    def _summary(self) -> list[str]:
        """Return the lines that tell the reader of a written TDB how well it fits."""
        summary = [f"chi2 = {self.chi2:.6g} for {self.degrees_of_freedom} degrees of freedom."]
        summary += [
            *(
                f"Caution: the diagram contradicts the data. {c}"
                for c in self.verdict.contradictions
            ),
            *(f"Caution: {text}" for text in (*self.verdict.misfits, *self.verdict.estimates)),
            *(f"Caution: no data show {what}." for what in self.verdict.unsupported),
            *(note.replace("χ²", "chi2") for note in self.notes),
            *self.undetermined,
            *(f"Caution: {text}" for text in (*self.problems, *self.doubts)),
            *(f"Left out: {omission}" for omission in self.left_out),
        ]
        for p in self.parameters:
            error = "undetermined" if p.sigma is None else f"+- {p.sigma:.3g}"
            origin = " (an estimate from its prior)" if p.from_prior else ""
            summary.append(f"{p.name} = {p.value:.8g} {error} {p.unit}".rstrip() + origin)
        return summary

    @cached_property
    def text(self) -> str:
        """The refitted TDB; or the model's own, if no term was free."""
        if not self.parameters:
            return self.problem.source.text
        problem, title = self.problem, f"REFITTED by least squares with iiiv {__version__}."
        header = problem.header(title, self._summary())
        # The errors of an alloy's results come from these lines.
        if len(self.elements) > 2 and self.optimum.determined.all():
            header = "\n".join(
                [header, *covariance_lines([p.name for p in self.parameters], self.covariance)]
            )
        sound = problem.recipe.clears_warnings and not any("negative" in p for p in self.problems)
        keep_errors = bool(self.optimum.determined.all())
        return problem.written(
            self.optimum.theta, header, clear_warnings=sound, keep_errors=keep_errors
        )


def _new_fields(before: PhaseDiagram, after: PhaseDiagram) -> list[str]:
    """Name the two-phase fields of phases that were stable before, but never beside each other."""
    old = {frozenset(b.phases) for b in before.boundaries}
    stable = {name for pair in old for name in pair}
    new = [
        " + ".join(sorted(b.phases))
        for b in after.boundaries
        if frozenset(b.phases) not in old and {*b.phases} <= stable
    ]
    return [f"These two-phase fields are new: {'; '.join(dict.fromkeys(new))}."] if new else []


def _changes(source: System, fitted: System) -> list[str]:
    before, after = audit(source), audit(fitted)
    old = {(f.code, f.phase, f.severity) for f in before.findings}
    said = [f"{name} has become a stable phase." for name in sorted(after.stable - before.stable)]
    said += [
        f"{name} is no longer stable anywhere." for name in sorted(before.stable - after.stable)
    ]
    for finding in after.findings:
        inherited = (finding.code, finding.phase, finding.severity) in old
        if finding.severity == "error" or not inherited:
            text = finding.cause[0].upper() + finding.cause[1:]
            said.append(text + (" (as before the fit)." if inherited else "."))
    return said
