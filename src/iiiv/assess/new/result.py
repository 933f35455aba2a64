"""The outcome of a new assessment."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.result import Fit
from iiiv.assess.fitting.verdict import Verdict
from iiiv.assess.merging import binary_changes
from iiiv.assess.new.model import NewModel, Term
from iiiv.assess.new.prediction import Prediction, predictions
from iiiv.assess.new.selection import Step
from iiiv.assess.new.ternary.model import TernaryModel
from iiiv.files.datasets.reader import Data
from iiiv.records import Results
from iiiv.thermo.systems.system import System
from iiiv.version import __version__


@dataclass(frozen=True, eq=False, repr=False)
class NewAssessment(Fit):
    """A `Fit` whose terms were chosen from the data.

    `assumptions` are all that was decided without them, in sentences. `steps` led to the chosen
    terms, and `rejected` are those that could have come next. `predictions` say how well each
    study is predicted by the others.
    """

    assumptions: tuple[str, ...]
    steps: list[Step]
    rejected: list[Step]
    _model: NewModel | TernaryModel = field(repr=False)
    _values: dict[Term, float] = field(repr=False)
    _sources: list[Data] = field(repr=False)  # the data that came from memory, not from a file
    _remarks: dict[str, list[str]] = field(repr=False)  # what goes first in fields of the verdict
    _wide: tuple[System, Optimum] | None = field(default=None, repr=False)  # with every candidate

    @classmethod
    def of(cls, fit: Fit, **more: Any) -> "NewAssessment":
        """Return a fit with these further fields."""
        own = {f.name: getattr(fit, f.name) for f in fields(Fit)}
        return cls(**own | {"system": more["_model"].name}, **more)

    @property
    def _with_errors(self) -> tuple[System, Optimum]:
        return self._wide or super()._with_errors

    @cached_property
    def verdict(self) -> Verdict:
        """Whether the stable diagram goes through the points, and which priors gave way."""
        verdict = super().verdict
        more: dict[str, Any] = {k: (*own, *getattr(verdict, k)) for k, own in self._remarks.items()}
        # A prior that was widened may still lie far off, and is then named only once.
        once = {text.partition(" lies ")[0]: text for text in reversed(more["overruled"])}
        more["overruled"] = tuple(reversed(once.values()))
        return replace(verdict, **more)

    @cached_property
    def predictions(self) -> list[Prediction]:
        """How well each study is predicted when it is left out of the fit."""
        with np.errstate(all="ignore"):
            return Results(predictions(self))

    @cached_property
    def problems(self) -> list[str]:
        """A sentence for each unphysical feature of a binary, and each compound that it lacks.

        Those of a ternary say where a binary has changed.
        """
        if isinstance(model := self._model, TernaryModel):
            after, pairs = model.with_values(self._values), combinations(model.elements, 2)
            return [said for pair in pairs for said in binary_changes(model.binaries, after, pair)]
        found = audit(self.fitted)
        stable = {*found.stable, *(name for b in self.diagram.boundaries for name in b.phases)}
        absent = (p.name for p in model.phases if p.main and p.name not in stable)
        causes = [*(f.cause for f in found.findings), *(f"{n} is stable nowhere" for n in absent)]
        return [f"{cause[0].upper()}{cause[1:]}." for cause in causes]

    @cached_property
    def text(self) -> str:
        """The new TDB."""
        summary = [*self._summary(), *(f"Assumed: {text}" for text in self.assumptions)]
        basis = "its binaries and data" if len(self.elements) > 2 else "data alone"
        title = f"{self.system.title()}, assessed from {basis} with iiiv {__version__}."
        return self._model.text(self._values, self.problem.header(title, summary, is_new=True))


def assumed_of_the_errors(problem: FitProblem) -> Iterator[str]:
    """Yield a sentence for each way in which the errors of the data were not taken as given."""
    if problem.loss == "robust":
        yield "Some rows lie far beyond their errors, so all rows are fitted under the robust loss."
    if any(dataset.is_espei for dataset in problem.datasets):
        errors = ", ".join(
            f"{k} {v:g}" for k, v in problem.recipe.assumed_errors.model_dump().items()
        )
        yield f"Data that state no errors get these, in K and J, divided by their weight: {errors}."
