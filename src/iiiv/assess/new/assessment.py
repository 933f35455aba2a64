"""From the datasets of a binary to a fitted model."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from iiiv.assess.checking.databases import boundary_jumps
from iiiv.assess.checking.unphysical import audit
from iiiv.assess.fitting.building import symbolic_system, usable
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.refit import solve
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.candidates import pool_of, required_terms, usual_terms
from iiiv.assess.new.model import NewModel, Term
from iiiv.assess.new.phases import model_for, system_of
from iiiv.assess.new.prediction import Prediction, predictions
from iiiv.assess.new.selection import Selection, Step
from iiiv.errors import InputError, warn
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei_input import EspeiInput, read_phase_models, split_project
from iiiv.files.datasets.ordinary import AssumedErrors
from iiiv.files.datasets.reader import Data, as_sources, read_datasets
from iiiv.files.datasets.recipes import Free, Recipe, with_weights
from iiiv.files.tdb.edit import EditableTdb
from iiiv.files.text import PathLike
from iiiv.records import Results
from iiiv.thermo.numerics import remembering
from iiiv.thermo.systems.system import System
from iiiv.version import __version__

_BROKEN = 50.0  # J/mol; a larger jump of G between two ranges is no rounding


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
    _model: NewModel = field(repr=False)
    _terms: list[Term] = field(repr=False)
    _sources: list[Data] = field(repr=False)  # the data that came from memory, not from a file

    @cached_property
    def predictions(self) -> list[Prediction]:
        """How well each study is predicted when it is left out of the fit."""
        with np.errstate(all="ignore"), remembering():
            return Results(predictions(self))

    @cached_property
    def problems(self) -> list[str]:
        """A sentence for each unphysical feature of the model."""
        findings = audit(self.fitted).findings
        return [f"{finding.cause[0].upper()}{finding.cause[1:]}." for finding in findings]

    @cached_property
    def text(self) -> str:
        """The new TDB."""
        summary = [*self._summary(), *(f"Assumed: {text}" for text in self.assumptions)]
        title = f"{self.system.title()}, assessed from data alone with iiiv {__version__}."
        values = dict(zip(self._terms, self.optimum.theta.tolist(), strict=True))
        return self._model.text(values, self.problem.header(title, summary, is_new=True))


def _recipe_of(project: EspeiInput | None, datasets: Sequence[Dataset]) -> Recipe:
    """Turn ESPEI's weights by kind into assumed errors, which a recipe can hold."""
    if project is None:
        return Recipe(format=3)
    if unused := project.unused(in_joules=False, for_new=True):
        warn(f"{project.path.name}: these settings are not used: {', '.join(unused)}.")
    weights = {kind: weight for kind, weight in project.weights.items() if kind != "ZPF"}
    errors = {kind: getattr(AssumedErrors(), kind) / w for kind, w in weights.items() if w}
    kinds = {dataset.output.partition("_")[0] for dataset in datasets}
    unweighted = {kind: 0.0 for kind, weight in weights.items() if not weight and kind in kinds}
    return Recipe(
        format=3, tags=project.tags, assumed_errors=AssumedErrors(**errors), weights=unweighted
    )


def _free(start: Mapping[Term, float | None]) -> tuple[Free, ...]:
    by_parameter: dict[str, dict[str, float | None]] = {}
    for term, value in start.items():
        by_parameter.setdefault(term.parameter, {})[term.factor] = value
    return tuple(
        Free(
            parameter=name,
            terms=tuple(factors),
            start={k: v for k, v in factors.items() if v is not None},
        )
        for name, factors in by_parameter.items()
    )


def _refuse_what_is_undetermined(problem: FitProblem, terms: Sequence[Term]) -> None:
    """Refuse a compound whose energy no row depends on, since it could then be anything."""
    theta = np.array(problem.system.theta)
    moves = map(np.any, np.nan_to_num(problem.residuals.jacobian(theta)).T)
    for term in (term for term, moved in zip(terms, moves, strict=True) if not moved):
        raise InputError(
            f"The data cannot determine {term.phase}: none of them depend on its enthalpy of "
            "formation. Add that enthalpy, its melting point, or a point of its liquidus."
        )


def _broken_functions(source: System) -> Iterator[str]:
    assert source.tdb is not None
    for statement, T, (G, *_) in boundary_jumps(source.tdb.statements, source.database):
        if abs(G) > _BROKEN:
            yield (
                f"The pure elements have a fault: {statement.name} jumps by {G:.0f} J/mol at "
                f"{T:g} K. "
                "Do not trust the result above that, or give a sound TDB with --unaries."
            )


def _left_open(model: NewModel, chosen: Sequence[Term], rejected: Sequence[Step]) -> Iterator[str]:
    """Say of each phase what the data could not determine, and which measurement would."""
    open_terms = {step.term for step in rejected if step.gain is None}
    for phase in model.phases:
        terms = [term for term in chosen if term.phase == phase.name]
        if phase.main and str(Term(phase.parameter(phase.main), "T")) in open_terms:
            yield (
                f"The data cannot separate the enthalpy of {phase.name} from its entropy, so its "
                "entropy of formation is set to zero. Its melting point together with its "
                "enthalpy of formation would determine both."
            )
        elif not terms and any(
            t.startswith(f"L({phase.name},") and t.endswith(";0)[1]") for t in open_terms
        ):
            yield (
                f"The data cannot determine how {phase.name} mixes, so it is taken as ideal. An "
                "enthalpy of mixing, an activity, or a point of one of its boundaries would."
            )


def _assumed_of_the_result(
    model: NewModel, chosen: Sequence[Term], problem: FitProblem
) -> Iterator[str]:
    for phase in (phase for phase in model.phases if phase.main):
        if Term(phase.parameter(phase.main), "T*LN(T)") not in chosen:
            yield f"{phase.name} has the heat capacity of its elements (the Neumann-Kopp rule)."
    if any(dataset.assumed for dataset in problem.datasets):
        errors = ", ".join(
            f"{k} {v:g}" for k, v in problem.recipe.assumed_errors.model_dump().items()
        )
        yield f"Data that state no errors get these, in K and J, divided by their weight: {errors}."


def assess(
    data: Data,
    phases: PathLike | None = None,
    unaries: PathLike | None = None,
    progress: Callable[[int, str], None] | None = None,
) -> NewAssessment:
    """Choose a model and its terms for the data of a binary, and fit it. See `new_assessment`."""
    project, found_models, sources = split_project(as_sources(data))
    models_file = Path(phases) if phases else found_models
    models = read_phase_models(models_file) if models_file else None
    if models and models_file:
        unused = [key for name, given in models.phases.items() for key in given.unused(f"{name}.")]
        if unused := models.unused("") + unused:
            warn(f"{models_file.name}: these settings are not used: {', '.join(unused)}.")
    datasets = usable(read_datasets(sources, None, project.tags if project else None), None)
    if not datasets:
        raise InputError("There are no data points. Name the datasets, or their folder.")
    model, plan = model_for(datasets, models, unaries), _recipe_of(project, datasets)
    datasets, source = with_weights(datasets, plan.weights), system_of(model)
    files = [project.path if project else None, models_file, model.unaries.file]
    files += [Path(file) for d in datasets for file in (d.file, d.table_file) if file]
    inputs = [path for path in dict.fromkeys(files) if path and path.is_file()]

    def build(start: Mapping[Term, float | None]) -> FitProblem:
        recipe = plan.model_copy(update={"free": _free(start)})
        draft = EditableTdb(source.text, source.name, recipe.free, ())
        return FitProblem(source, symbolic_system(source, draft), draft, recipe, datasets, inputs)

    pool, required = pool_of(model, datasets), required_terms(model)
    first = build(dict.fromkeys(required or pool))
    first.require_data()
    with np.errstate(all="ignore"):
        if required:
            _refuse_what_is_undetermined(first, required)
        selection = Selection(build, pool, required, usual_terms(model, pool))
        best = selection.run(progress or (lambda done, text: None))
    if best is None:
        raise InputError(
            "The data cannot determine any phase: none of them depend on how the elements mix. "
            "Add points of the liquidus, enthalpies of mixing, or activities."
        )
    fit = solve(build(best.values), from_nothing=True)
    for parameter in (p for p in fit.parameters if p.sigma is None and p.name.startswith("G")):
        warn(
            f"The data cannot determine {parameter.name}. Add an enthalpy of formation of that "
            "phase."
        )
    cautions = [
        *model.unaries.cautions,
        *_broken_functions(source),
        *_left_open(model, best.terms, selection.rejected),
    ]
    for caution in cautions:
        warn(caution)
    assumed = *model.assumptions, *_assumed_of_the_result(model, best.terms, fit.problem), *cautions
    fit = replace(fit, system=model.name)
    in_memory = [s for s in sources if not isinstance(s, str | Path)]
    extras = (
        assumed,
        Results(selection.steps),
        Results(selection.rejected),
        model,
        best.terms,
        in_memory,
    )
    return NewAssessment(*(getattr(fit, f.name) for f in fields(Fit)), *extras)  # type: ignore[call-arg]
