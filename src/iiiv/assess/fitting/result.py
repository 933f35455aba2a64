"""The outcome of a fit, and how far it can be trusted."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

import numpy as np

from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting import uncertainty
from iiiv.assess.fitting.comparison import DatasetResiduals, compared, undercut
from iiiv.assess.fitting.equations import Omission
from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.uncertainty import LiquidusBand, UncertainInvariant
from iiiv.equilibria.binary.mapping import default_span, map_diagram, mixture_of
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.errors import InputError
from iiiv.files.tdb.errors_of_terms import covariance_lines
from iiiv.records import Results, Tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.system import System
from iiiv.version import __version__

_FAR_OFF = 5.0  # standard deviations
_MOST_EDGES = 6


@dataclass(frozen=True)
class Parameter:
    """In the units of the TDB. `original` is its value there. No `sigma` means undetermined."""

    name: str
    start: float
    value: float
    sigma: float | None
    original: float
    unit: str = ""
    basis: str = ""  # what a mole is


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Tabular):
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
    problem: FitProblem = field(repr=False)  # these two are for iiiv's own use
    optimum: Optimum = field(repr=False)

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
        return self.problem.system.elements

    @property
    def references(self) -> list[str]:
        """Of the data that were used."""
        return self.problem.references

    @property
    def left_out(self) -> list[Omission]:
        return self.problem.residuals.ledger.left_out

    @property
    def correlation(self) -> Array:
        """NaN in the rows and columns of undetermined parameters."""
        sigma = np.array([parameter.sigma for parameter in self.parameters], float)
        return self.covariance / np.outer(sigma, sigma)

    @cached_property
    def residuals(self) -> list[DatasetResiduals]:
        return Results(compared(self.problem.residuals, self.optimum.theta))

    @cached_property
    def residuals_before(self) -> list[DatasetResiduals]:
        """Of the model as it stood in the file."""
        return compared(self.problem.residuals, np.array([p.original for p in self.parameters]))

    @cached_property
    def fitted(self) -> System:
        """The refitted model, which goes wherever a system does."""
        return self.problem.system.at_values(self.optimum.theta)

    @cached_property
    def edges(self) -> list[tuple[PhaseDiagram, PhaseDiagram]]:
        """The diagram of each binary before and after; of a large system, those that have data."""
        systems = self.problem.source, self.fitted
        return [
            (_diagram(systems[0].subsystem(p)), _diagram(systems[1].subsystem(p)))
            for p in self._pairs
        ]

    @property
    def _pairs(self) -> list[tuple[str, ...]]:
        pairs: list[tuple[str, ...]] = list(combinations(self.elements, 2))
        named = [{*group.dataset.components} for group in self.problem.residuals.ledger.used]
        return (
            pairs
            if len(pairs) <= _MOST_EDGES
            else [p for p in pairs if {*p} in named][:_MOST_EDGES]
        )

    def _only_edge(self) -> tuple[PhaseDiagram, PhaseDiagram]:
        if len(self.elements) > 2:
            raise InputError("A fit of more than two elements has no one diagram: see its `edges`.")
        return self.edges[0]

    @property
    def diagram(self) -> PhaseDiagram:
        return self._only_edge()[1]

    @property
    def diagram_before(self) -> PhaseDiagram:
        return self._only_edge()[0]

    @cached_property
    def invariants(self) -> list[UncertainInvariant]:
        """Of a binary."""
        if len(self.elements) > 2:
            return []
        return uncertainty.uncertain_invariants(self.fitted, self.diagram, self.optimum)

    @cached_property
    def liquidus_bands(self) -> list[LiquidusBand]:
        """Of a binary."""
        if len(self.elements) > 2:
            return []
        return uncertainty.liquidus_bands(self.fitted, self.diagram, self.optimum)

    @cached_property
    def doubts(self) -> list[str]:
        """Datasets that the fit misses by far, and points that it leaves metastable."""
        said: list[str] = []
        for r in sorted(self.residuals, key=lambda r: -(r.normalised @ r.normalised)):
            if (rms := float(np.sqrt(np.mean(r.normalised**2)))) > _FAR_OFF:
                remedy = "Check its units, its scale and its uncertainty"
                remedy = f"{remedy}; or the one above pulls the fit away" if said else remedy
                said.append(
                    f"{r.name} lies {rms:.3g} σ from the fit, as a root mean square. {remedy}."
                )
        for group in self.problem.residuals.ledger.used:
            if lower := dict(undercut(group, self.optimum.theta)):
                count, names = np.any(list(lower.values()), axis=0).sum(), ", ".join(lower)
                remedy = (
                    "" if group.dataset.espei else f" If that is meant, add `suspend: [{names}]`."
                )
                said.append(
                    f"{group.dataset.name}: the fit leaves {count} of its points metastable, "
                    f"since {names} would form.{remedy}"
                )
        return said

    @cached_property
    def problems(self) -> list[str]:
        """Phases that have become stable or ceased to be, and whatever is unphysical."""
        said = []
        for pair in self._pairs:
            where = f"In {'-'.join(pair).title()}: " * (len(self.elements) > 2)
            edges = self.problem.source.subsystem(pair), self.fitted.subsystem(pair)
            said += [where + text for text in _changes(*edges)]
        for before, after in self.edges:
            said += _new_fields(before, after)
        return said

    @cached_property
    def text(self) -> str:
        """The refitted TDB."""
        problem = self.problem
        summary = [f"chi2 = {self.chi2:.6g} for {self.degrees_of_freedom} degrees of freedom."]
        summary += [
            *self.notes,
            *self.undetermined,
            *(f"Caution: {text}" for text in (*self.problems, *self.doubts)),
            *(f"Left out: {omission}" for omission in self.left_out),
        ]
        for p in self.parameters:
            error = "undetermined" if p.sigma is None else f"+- {p.sigma:.3g}"
            summary.append(f"{p.name} = {p.value:.8g} {error} {p.unit}".rstrip())
        header = problem.header(f"REFITTED by least squares with iiiv {__version__}.", summary)
        # The errors of an alloy's results come from these lines.
        if len(self.elements) > 2 and self.optimum.determined.all():
            header = "\n".join(
                [header, *covariance_lines([p.name for p in self.parameters], self.covariance)]
            )
        sound = problem.recipe.clears_warnings and not any("negative" in p for p in self.problems)
        return problem.draft.fitted(
            self.optimum.theta,
            header,
            self.references,
            clear_warnings=sound,
            keep_errors=bool(self.optimum.determined.all()),
        )


def _diagram(system: System) -> PhaseDiagram:
    """Over the assessment's range, and further if the fit has moved the liquidus out of it."""
    mixture, unnamed = mixture_of(system), system.at_values(system.theta)
    unnamed.assessment = None
    own, found = default_span(system, mixture), default_span(unnamed, mixture)
    return map_diagram(system, mixture, (own[0], max(own[1], min(found[1], 1.5 * own[1]))))


def _new_fields(before: PhaseDiagram, after: PhaseDiagram) -> list[str]:
    """A phase that was stable elsewhere can turn up where no data forbid it."""
    old = {b.phases for b in before.boundaries}
    stable = {name for pair in old for name in pair}
    new = [
        " + ".join(b.phases)
        for b in after.boundaries
        if b.phases not in old and {*b.phases} <= stable
    ]
    return [f"These two-phase fields are new: {'; '.join(dict.fromkeys(new))}."] * bool(new)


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
