"""Chooses and fits the ternary terms.

1. Free every candidate under its prior, and approach the data on driving forces.
2. Look at the whole triangle. Where a phase is stable that nothing shows, add rows that say so.
3. Descend on the distances themselves, and drop the terms that the evidence does not call for.
4. Fit the rest again, as a plain recipe would.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.building import symbolic_system
from iiiv.assess.fitting.diagram.triangle import stable_phases, unshown_fields
from iiiv.assess.fitting.least_squares import Objective, approach, descend
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.refit import Unfinished, solve
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new import doubt
from iiiv.assess.new.model import Term
from iiiv.assess.new.recipe import priors_of_terms
from iiiv.assess.new.selection import Step
from iiiv.assess.new.ternary.candidates import candidates_of, expectations
from iiiv.assess.new.ternary.model import TernaryModel
from iiiv.assess.new.ternary.pruning import pruned
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.kinds import ABSENT, SINGLE_PHASE
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.datasets.recipes import Free, Recipe
from iiiv.files.tdb.edit import EditableTdb
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.opening import from_tdb

ASSUMED = "assumed by iiiv, not measured"  # the reference of the rows that hold a phase down

_FLOORS = 1000.0, 100.0  # J/mol; of the driving forces, pass by pass
_BUDGET, _LOOKS = 25, 3  # evaluations in one descent; and looks at the triangle
_PRUNINGS, _PINNED = 3, 1e-4  # the second is the share of its prior that is left to a fixed term
_SIGMA_OF_A_HOLD = 5.0  # K
_MOST_HELD = 12  # alloys, for one phase in one look
_GROSS = 4.0  # the root of a row's chi2 for each of its degrees of freedom


@dataclass
class Choice:
    """The search for the terms of a `model`. `watch` is told each stage and its chi2.

    After `run`, `values` has every term that is not zero, and `steps` say why each was taken or
    left. `holds` are the datasets that were added, as dicts, and `held` says what they hold down.
    """

    model: TernaryModel
    datasets: list[Dataset]
    plan: Recipe
    inputs: dict[Path, str]
    watch: Callable[[str, float], None]
    values: dict[Term, float] = field(default_factory=dict)
    steps: list[Step] = field(default_factory=list)
    holds: list[dict[str, Any]] = field(default_factory=list)
    held: list[str] = field(default_factory=list)
    overruled: list[str] = field(default_factory=list)  # the priors that were widened
    free: list[Term] = field(default_factory=list)  # the chosen terms

    def __post_init__(self) -> None:
        measured = np.concatenate([d.values["T"] for d in self.datasets if len(d.components) == 3])
        T = np.quantile(measured, [0.05, 0.5, 0.95]).round()
        self._candidates = candidates_of(self.model, self.datasets, T)
        if not self._candidates:
            raise InputError("The model has no ternary term that these data could determine.")
        self.terms = [term for candidate in self._candidates for term in candidate.terms]
        self._priors = expectations(self._candidates, float(T[1]))
        self._unfitted = np.linalg.solve(self._priors.factors, self._priors.means)
        self._least = {c.terms[0]: c.least for c in self._candidates if c.least is not None}

    def _problem(self, theta: Array, is_free: Array, **keys: object) -> FitProblem:
        """Return the fit of some terms from theta. In its file, they are at their priors' means."""
        is_written = is_free | (self._unfitted != 0)
        in_file = {
            t: v for t, v, w in zip(self.terms, self._unfitted, is_written, strict=True) if w
        }
        tdb = Tdb(self.model.text(in_file), self.model.name)
        source = from_tdb(tdb, self.model.elements, quiet=True, binary=False)
        starts: dict[str, dict[str, float]] = {}
        for k in np.flatnonzero(is_free):
            starts.setdefault(self.terms[k].parameter, {})[self.terms[k].factor] = float(theta[k])
        free = [
            Free(parameter=name, terms=(*at,), start=at, bounds=self._bounds(name))
            for name, at in starts.items()
        ]
        names = list(map(str, self.terms))
        priors, self.overruled = priors_of_terms(self._priors, theta, is_free, names)
        recipe = self.plan.model_copy(update={"free": (*free,), "priors": (*priors,), **keys})
        draft = EditableTdb(source.text, source.name, recipe.free, ())
        system, rows = symbolic_system(source, draft), self._rows()
        return FitProblem(source, system, draft, recipe, rows, self.inputs, recipe.loss)

    def _bounds(self, parameter: str) -> dict[str, tuple[float | None, float | None]]:
        least = self._least.get(Term(parameter, "1"))
        return {} if least is None else {"1": (round(least), None)}

    def _rows(self) -> list[Dataset]:
        held = read_datasets(self.holds) if self.holds else []
        return [
            *self.datasets,
            *(replace(d, name=f"held-{n}", file=f"held-{n}") for n, d in enumerate(held, 1)),
        ]

    def _objective(self, problem: FitProblem, stage: str) -> Objective:
        def note(theta: Array, chi2: float | None) -> None:
            if chi2 is not None and chi2 < lowest[0]:
                lowest[0] = chi2
                self.watch(stage, chi2)

        objective, lowest = Objective(problem.residuals, problem), [np.inf]
        objective.watch = note
        return objective

    def _approached(self, problem: FitProblem, theta: Array, floors: Sequence[float]) -> Array:
        objective, z = self._objective(problem, "all terms"), theta / problem.scales
        for floor in floors:
            z = approach(objective, z, z, _BUDGET, 1, floor)
            self._keep(z * problem.scales)
        return np.asarray(z * problem.scales)

    def _keep(self, theta: Array) -> None:
        self.values = {
            term: value for term, value in zip(self.terms, theta.tolist(), strict=True) if value
        }

    def _new_holds(self, problem: FitProblem, theta: Array) -> Iterator[dict[str, Any]]:
        """Yield a dataset for each field of the triangle that nothing shows."""
        elements = self.model.elements
        for found in unshown_fields(problem.residuals, theta, self.model.named):
            rows = np.column_stack([found.T, found.x[:, 1:]]).round(4)
            rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_HELD).round().astype(int))]
            self.held += [found.what] * (found.what not in self.held)
            yield {
                "reference": ASSUMED,
                "comment": f"It holds down {found.what}.",
                "origin": "calculated",
                "components": list(elements),
                "phases": [found.melt or found.phase],
                "output": "STABILITY",
                "observed": SINGLE_PHASE if found.melt else ABSENT,
                "columns": ["T/K", *(f"X_{element}" for element in elements[1:])],
                "sigma": {"T": _SIGMA_OF_A_HOLD},
                "sigma_source": "assumed",
                "values": rows.tolist(),
            }

    def _with_all_terms(self) -> tuple[FitProblem, Array]:
        """Return the problem in which every candidate is free, and its optimum."""
        every = np.ones(len(self.terms), bool)
        wide = self._problem(self._unfitted, every, loss="robust")
        wide.require_data()
        theta = self._approached(wide, np.array(wide.system.theta), _FLOORS)
        for look in range(_LOOKS + 1):
            theta = self._descended(wide, theta, every)
            if look == _LOOKS or not (holds := list(self._new_holds(wide, theta))):
                break
            self.holds += holds
            wide = replace(wide, datasets=self._rows())
        return wide, theta

    def _chosen(self, wide: FitProblem, theta: Array) -> tuple[Array, Array]:
        """Return the terms after pruning, and a mask of those that stay free.

        The linear form does not see a rival phase that a term keeps away, until that term has gone.
        So it is taken again after each pruning, and a term that then comes back is kept.
        """
        priors, residuals, names = self._priors, wide.residuals, list(map(str, self.terms))
        to_terms = np.linalg.inv(priors.factors / priors.sigmas[:, None])
        is_kept = np.ravel([(candidate.is_kept, False) for candidate in self._candidates])
        is_free, chi2 = np.ones(len(theta), bool), residuals.chi2(theta)
        scatter = max(chi2 / max(residuals.observations(theta), 1), 1)
        for round_ in range(_PRUNINGS):
            r, slopes = map(np.nan_to_num, residuals.with_jacobian(theta))
            at_the_means = r + slopes @ (self._unfitted - theta)
            u, wanted, steps = pruned(at_the_means, slopes @ to_terms, scatter, is_kept, names)
            if round_ and not (wanted & ~is_free).any():
                break
            is_kept |= wanted & (round_ > 0)
            is_free, self.steps = wanted, steps
            theta = self._descended(wide, self._unfitted + to_terms @ u, is_free)
        return theta, is_free

    def _descended(self, wide: FitProblem, theta: Array, is_free: Array) -> Array:
        """Return the nearest optimum of the wide problem in which only some terms move."""
        pinned = [
            prior if is_own else prior.model_copy(update={"sigma": _PINNED * prior.sigma})
            for prior, is_own in zip(wide.recipe.priors, is_free, strict=True)
        ]
        problem = replace(wide, recipe=wide.recipe.model_copy(update={"priors": pinned}))
        objective, z = self._objective(problem, f"{is_free.sum()} terms"), theta / problem.scales
        theta = descend(objective, z, z, _BUDGET, roughly=True)[0] * problem.scales
        self._keep(theta)
        # What is left of a pinned term is rounding. An a moves with its b, about the middle T.
        off = (self._priors.factors @ theta - self._priors.means) * is_free
        return np.asarray(self._unfitted + np.linalg.solve(self._priors.factors, off))

    def _has_gross_errors(self, wide: FitProblem, theta: Array) -> bool:
        stated = (b for b in wide.residuals.blocks if not b.first.dataset.is_espei)
        return any(
            (b.distances(theta) > _GROSS * np.sqrt(b.freedom(theta).clip(1))).any() for b in stated
        )

    def run(self) -> Fit:
        """Return the fit of the chosen terms, with errors that allow for those left out."""
        try:
            wide, theta = self._with_all_terms()
            loss = "robust" if self._has_gross_errors(wide, theta) else None
            theta, is_free = self._chosen(wide, theta)
            problem = self._problem(theta, is_free, loss=loss)
        except KeyboardInterrupt:
            if not self.values:
                raise
            raise Unfinished(self.model.text(self.values)) from None
        fit = solve(problem, watch=self.watch, from_nothing=True)
        theta[is_free] = fit.optimum.theta
        self._keep(theta)
        self.free = [term for term, is_own in zip(self.terms, is_free, strict=True) if is_own]
        errors = doubt.WideModel(fit, wide, theta, is_free).optimum(self._priors)
        return doubt.with_errors_of(fit, errors.factor[:, is_free])


def left_to_extrapolation(model: TernaryModel, fit: Fit, free: Sequence[Term]) -> Iterator[str]:
    """Yield a sentence that names the stable solutions on whose inside no data bear."""
    tested = {
        t.phase for t, untested in zip(free, fit.optimum.untested, strict=True) if not untested
    }
    shown = {p.name for group in fit.problem.residuals.ledger.used for p in group.rows.phases}
    shown |= {name for assignment in fit.assignments for name in assignment.given.split(" + ")}
    expected = stable_phases(fit.problem.residuals, fit.optimum.theta) | model.named
    names = [
        name
        for name, phase in model.part.phases.items()
        if name in expected - tested - shown
        and len(model.part.elements_of(chain(*phase.sites))) > 2
    ]
    if names:
        yield (
            f"No data bear on {', '.join(names)} inside the triangle, so that part of the diagram "
            "is an extrapolation from the binaries."
        )
