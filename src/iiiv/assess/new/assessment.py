"""From the datasets of a binary or a ternary to a fitted model."""

import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np

from iiiv.assess.checking.databases import boundary_jumps
from iiiv.assess.fitting.building import symbolic_system, usable
from iiiv.assess.fitting.least_squares import Optimum
from iiiv.assess.fitting.problem import FitProblem, with_checksums
from iiiv.assess.fitting.refit import Unfinished, solve
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.result import Fit
from iiiv.assess.fitting.search import Watch
from iiiv.assess.new import doubt, priors
from iiiv.assess.new.candidates import Candidate, candidates_of
from iiiv.assess.new.linear.sketch import Draft, Sketch
from iiiv.assess.new.model import NewModel, Term
from iiiv.assess.new.phases import assumptions_of, elements_of, model_for, system_of
from iiiv.assess.new.recipe import free_terms, guards_of, holds_of_draft, priors_of_terms
from iiiv.assess.new.result import NewAssessment, assumed_of_the_errors
from iiiv.assess.new.selection import Selection
from iiiv.assess.new.ternary import candidates as ternary_priors
from iiiv.assess.new.ternary.choice import Choice, left_to_extrapolation
from iiiv.assess.new.ternary.model import ternary_model
from iiiv.errors import IiivError, IiivWarning, InputError, warn
from iiiv.files.catalogue import is_path
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei_input import (
    EspeiInput,
    PhaseModels,
    read_phase_models,
    split_project,
)
from iiiv.files.datasets.ordinary import AssumedErrors
from iiiv.files.datasets.reader import Data, as_sources, read_datasets
from iiiv.files.datasets.recipes import Recipe, with_weights
from iiiv.files.tdb.edit import EditableTdb
from iiiv.files.text import PathLike
from iiiv.records import Results
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import Names, System

_GROSS = 5.0  # standard deviations
_BROKEN = 50.0  # J/mol; a larger jump of G between two ranges is no rounding


def _recipe_of(project: EspeiInput | None, datasets: Sequence[Dataset]) -> Recipe:
    """Turn ESPEI's weights by kind into assumed errors, which a recipe can hold."""
    if project is None:
        return Recipe(format=5)
    if unused := project.unused(in_joules=False, for_new=True):
        warn(f"{project.path.name}: these settings are not used: {', '.join(unused)}.")
    weights = {kind: weight for kind, weight in project.weights.items() if kind != "ZPF"}
    errors = {kind: getattr(AssumedErrors(), kind) / w for kind, w in weights.items() if w}
    kinds = {dataset.output.partition("_")[0] for dataset in datasets}
    unweighted = {kind: 0.0 for kind, weight in weights.items() if not weight and kind in kinds}
    return Recipe(
        format=5, tags=project.tags, assumed_errors=AssumedErrors(**errors), weights=unweighted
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


@dataclass(frozen=True)
class _Project:
    """The data of a new assessment, with the files that they came from and their settings.

    The phase `models` of ESPEI's project list every phase. Those that the user gives `only_add`.
    """

    models: PhaseModels | None
    only_add: bool
    datasets: list[Dataset]
    plan: Recipe
    inputs: dict[Path, str]
    in_memory: list[Data]

    def problem(
        self,
        model: NewModel,
        candidates: Sequence[Candidate],
        start: Sequence[float],
        **keys: object,
    ) -> FitProblem:
        """Return the fit of these terms. `keys` are further ones of its recipe."""
        terms = [candidate.term for candidate in candidates]
        source = system_of(model, {c.term: 0.0 if c.dissolves else c.unfitted for c in candidates})
        free = free_terms(model, dict(zip(terms, start, strict=True)))
        recipe = self.plan.model_copy(update={"free": free, **keys})
        draft = EditableTdb(source.text, source.name, recipe.free, ())
        system = symbolic_system(source, draft)
        return FitProblem(source, system, draft, recipe, self.datasets, self.inputs, recipe.loss)


def _read_project(data: Data, phases: PathLike | None, tdbs: Sequence[PathLike | None]) -> _Project:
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
    files = [project.path if project else None, models_file]
    files += [Path(tdb) for tdb in tdbs if isinstance(tdb, str | os.PathLike) and is_path(tdb)]
    files += [Path(file) for d in datasets for file in (d.file, d.table_file) if file]
    inputs = with_checksums(files)
    in_memory, plan = (
        [s for s in sources if not isinstance(s, str | Path)],
        _recipe_of(project, datasets),
    )
    return _Project(
        models, bool(phases), with_weights(datasets, plan.weights), plan, inputs, in_memory
    )


def _known_compounds(problem: FitProblem, model: NewModel, given: Sequence[str]) -> set[str]:
    """Return the compounds that are known to form. ESPEI's projects also list some that do not."""
    groups = problem.residuals.ledger.used
    shown = (g for g in groups if g.dataset.about.is_on_the_diagram or not g.dataset.is_espei)
    named = {phase.name for group in shown for phase in group.rows.phases}
    named |= set(map(problem.system.phase_name, given))
    return {phase.name for phase in model.phases if phase.main and phase.name in named}


def _refuse_what_no_data_reach(
    problem: FitProblem, sketch: Sketch, candidates: Sequence[Candidate]
) -> None:
    """Refuse data that depend on no term, and a compound whose energy no row can depend on."""
    theta = np.array(problem.system.theta)
    sketch.expand_around(theta)
    rows = sketch.rows_at(theta, floor=1.0)
    is_blind = any(dataset.about.is_thermal_analysis for dataset in problem.datasets)
    bears = np.count_nonzero(rows.J[~rows.one_sided], axis=0) > 0
    for candidate, has_data in zip(candidates, bears, strict=True):
        phase = candidate.phase
        is_formation = candidate.constituents == phase.main and candidate.term.factor == "1"
        if is_formation and not (has_data or is_blind or len(phase.end_members) > 1):
            raise InputError(
                f"The data cannot determine {phase.name}: none of them depend on its enthalpy of "
                "formation. Add that enthalpy, its melting point, or a point of its liquidus."
            )
    if not bears.any():
        raise InputError(
            "The data cannot determine any phase: none of them depend on how the elements mix. "
            "Add points of the liquidus, enthalpies of mixing, or activities."
        )


def _left_to_the_priors(fit: Fit, chosen: Sequence[Candidate]) -> Iterator[str]:
    """Say of each phase that the data leave wholly open, which measurement would fix it."""
    pairs = list(zip(chosen, fit.optimum.untested, strict=True))
    for phase in dict.fromkeys(candidate.phase for candidate in chosen):
        if all(untested for candidate, untested in pairs if candidate.phase is phase):
            what, remedy = f"how {phase.name} mixes", "An enthalpy of mixing, an activity"
            if phase.main:
                what, remedy = phase.name, "Its enthalpy of formation, its melting point"
            yield (
                f"The data hardly determine {what}, so its terms are estimates from the priors. "
                f"{remedy}, or a point of one of its boundaries would fix them."
            )


def _assumed_of_the_result(
    model: NewModel, chosen: Sequence[Term], problem: FitProblem
) -> Iterator[str]:
    yield priors.SUMMARY
    yield (
        "Unless the data say otherwise, a compound stays stable on cooling, and well above the "
        "liquidus no solid returns and the melt does not unmix."
    )
    plain = [
        p.name
        for p in model.phases
        if p.main and Term(p.parameter(p.main), "T*LN(T)") not in chosen
    ]
    if plain:
        rule = "the heat capacity of their elements (the Neumann-Kopp rule)"
        yield f"These have {rule}: {', '.join(plain)}."
    yield from assumed_of_the_errors(problem)


def _has_gross_errors(residuals: Residuals, theta: Array) -> bool:
    """Say whether a row with stated errors lies so far off that plain squares would follow it."""
    with np.errstate(all="ignore"), suppress(IiivError):
        stated = (block.distances(theta) for block in residuals.blocks if not block.robust)
        return any(off.max() > _GROSS for off in stated)
    return False


def _values(candidates: Sequence[Candidate], draft: Draft) -> Mapping[Candidate, float]:
    return {
        c: float(v) for c, v, free in zip(candidates, draft.theta, draft.free, strict=True) if free
    }


def _as_drafted(model: NewModel, values: Mapping[Candidate, float]) -> NewModel:
    """Return the model in which the solids that these terms belong to are solutions."""
    return model.with_solutions(c.phase.name for c in values if c.dissolves)


def _with_doubt(
    project: _Project, model: NewModel, fit: Fit, terms: Sequence[Term]
) -> tuple[Fit, tuple[System, Optimum]]:
    """Return the fit with the errors of the model that has every candidate term, and that model."""
    candidates = candidates_of(model, project.datasets, unmeasured_cp=True)
    values = dict(zip(terms, fit.optimum.theta.tolist(), strict=True))
    start = [values.get(candidate.term, candidate.unfitted) for candidate in candidates]
    is_chosen = np.array([candidate.term in values for candidate in candidates])
    problem = project.problem(model, candidates, start, loss=fit.problem.loss)
    T = float(np.median(np.concatenate([dataset.values["T"] for dataset in project.datasets])))
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore", category=IiivWarning):
        linear = doubt.WideModel(fit, problem, np.array(start), is_chosen)
        wide = linear.of_a_binary(model, candidates, T)
    changes = doubt.of_the_chosen(wide, candidates, is_chosen, T)
    return doubt.with_errors_of(fit, changes), (problem.system, wide)


def _of_a_binary(
    project: _Project, unaries: PathLike | None, given: Sequence[str], report: Watch
) -> NewAssessment:
    # 1. Build the model once, with every candidate term as a symbol.
    plain = model_for(project.datasets, project.models, unaries, given, project.only_add)
    widest = plain.with_solutions(plain.solutions, so_far_pure=True)
    candidates = candidates_of(widest, project.datasets)
    unfitted = [candidate.unfitted for candidate in candidates]
    everything = project.problem(widest, candidates, unfitted)
    everything.require_data()
    drafts: list[Draft] = []

    def watch(stage: str, draft: Draft) -> None:
        drafts[:] = [draft]
        report(stage, draft.cost)

    # 2. Choose the terms on its linear form.
    try:
        with np.errstate(all="ignore"):
            expected = priors.expectations(widest, candidates, np.zeros(len(candidates)))
            known = _known_compounds(everything, widest, given)
            sketch = Sketch(everything, [c.term for c in candidates], known, expected)
            _refuse_what_no_data_reach(everything, sketch, candidates)
            selection = Selection(widest, candidates, sketch, watch)
            draft = selection.run()
    except KeyboardInterrupt:
        if not drafts:
            raise
        values = _values(candidates, drafts[0])
        text = _as_drafted(plain, values).text({c.term: v for c, v in values.items()})
        raise Unfinished(text) from None

    # 3. Fit those terms exactly, under the same priors, and look at the diagram.
    values, names = _values(candidates, draft), [unknown.name for unknown in everything.unknowns]
    model, terms = _as_drafted(plain, values), [candidate.term for candidate in values]
    on_sums, widened = priors_of_terms(sketch.priors, draft.theta, draft.free, names)
    holds, given_up = holds_of_draft(sketch, draft)
    loss = "robust" if _has_gross_errors(everything.residuals, draft.theta) else None
    guards = guards_of(holds, everything.residuals)
    keys = {"priors": (*on_sums,), "holds": (*holds,), "guards": (*guards,), "loss": loss}
    problem = project.problem(model, [*values], [*values.values()], **keys)
    fit = solve(problem, watch=report, from_nothing=True)

    # 4. Widen the errors by the doubt about the terms that were left out.
    fit, wide = _with_doubt(project, model, fit, terms)
    errors = dict(zip(values, (parameter.sigma for parameter in fit.parameters), strict=True))

    cautions = [*_broken_functions(problem.source), *_left_to_the_priors(fit, [*values])]
    for caution in cautions:
        warn(caution)
    assumed = *assumptions_of(model), *_assumed_of_the_result(model, terms, problem), *cautions
    return NewAssessment.of(
        fit,
        assumptions=assumed,
        steps=Results(selection.steps),
        rejected=Results(selection.rejected),
        _model=model,
        _values=dict(zip(terms, fit.optimum.theta.tolist(), strict=True)),
        _sources=project.in_memory,
        _remarks={
            "overruled": [*widened, *given_up],
            "estimates": [*doubt.open_enthalpies(errors)],
        },
        _wide=wide,
    )


def _of_a_ternary(
    project: _Project, binaries: Sequence[PathLike], formulas: Sequence[str], report: Watch
) -> NewAssessment:
    elements, models = elements_of(project.datasets, project.models), project.models
    datasets = [d for d in project.datasets if {*d.components} <= {*elements}]
    if not any(len(dataset.components) == 3 for dataset in datasets):
        raise InputError("No dataset has all three elements, and the binaries stay as they are.")
    model = ternary_model(datasets, elements, binaries, models.phases if models else {}, formulas)
    with np.errstate(all="ignore"):
        choice = Choice(model, project.datasets, project.plan, project.inputs, report)
        fit = choice.run()
        estimates = list(left_to_extrapolation(model, fit, choice.free))
    assumed = *model.assumptions, ternary_priors.SUMMARY, *assumed_of_the_errors(fit.problem)
    return NewAssessment.of(
        fit,
        assumptions=assumed,
        steps=Results(step for step in choice.steps if step.action != "reject"),
        rejected=Results(step for step in choice.steps if step.action == "reject"),
        _model=model,
        _values=choice.values,
        _sources=[*project.in_memory, *choice.holds],
        _remarks={"overruled": choice.overruled, "estimates": estimates, "held_down": choice.held},
    )


def assess(
    data: Data,
    phases: PathLike | None = None,
    unaries: PathLike | None = None,
    progress: Callable[[int, str], None] | None = None,
    compounds: Names = (),
    binaries: Sequence[PathLike] = (),
) -> NewAssessment:
    """Choose a model and its terms for the data, and fit it. See `new_assessment`."""
    project, counter = _read_project(data, phases, [unaries, *binaries]), count(1)
    listed = compounds if isinstance(compounds, str) else " ".join(compounds)
    formulas = re.findall(r"(?:\([^)]*\)|[^,\s])+", listed.upper())  # a bracket keeps its commas

    def report(stage: str, chi2: float) -> None:
        if progress:
            progress(next(counter), f"{stage}: best χ² = {chi2:.5g}")

    if len(elements_of(project.datasets, project.models)) == 2:
        if binaries:
            raise InputError("--binaries belongs to data of three elements, and these have two.")
        return _of_a_binary(project, unaries, formulas, report)
    if unaries:
        raise InputError("A ternary takes its pure elements from its binaries, not from --unaries.")
    return _of_a_ternary(project, binaries, formulas, report)
