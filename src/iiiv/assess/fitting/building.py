"""Reads a model, a recipe and data, and makes a fitting problem of them."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import cast

import numpy as np

from iiiv.assess.fitting.problem import FitProblem, with_checksums
from iiiv.errors import IiivWarning, InputError, unknown, warn
from iiiv.files import catalogue, units
from iiiv.files.alloys import calibration_recipe
from iiiv.files.catalogue import is_path
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei_input import (
    EspeiInput,
    is_espei_input,
    read_espei_input,
    read_phase_models,
    split_project,
)
from iiiv.files.datasets.frames import Context
from iiiv.files.datasets.reader import Data, as_sources, read_datasets
from iiiv.files.datasets.recipes import (
    Loss,
    Recipe,
    find_recipe,
    recipe_datasets,
    with_kind_weights,
    with_weights,
)
from iiiv.files.tdb.edit import ESPEI_SYMBOL, EditableTdb
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.text import PathLike
from iiiv.files.units import Quantity
from iiiv.thermo.phases.compound import binary_compounds
from iiiv.thermo.systems.opening import from_tdb, open_system, tdb_of_fit
from iiiv.thermo.systems.system import Names, System, split_names

LOSSES, RESIDUALS = ("squares", "robust"), ("iiiv", "espei")


def usable(datasets: Iterable[Dataset], pressure: Quantity | None) -> list[Dataset]:
    """Return each dataset once, without disabled and empty ones, and with `pressure` if it has
    none.
    """
    unique = {(Path(d.file).resolve(), d.name): d for d in datasets if len(d) and not d.disabled}
    if pressure is None:
        return list(unique.values())
    P = units.pressure(pressure)
    return [
        d
        if "P" in d.values or d.kind == "P"
        else replace(d, values=d.values | {"P": np.full(len(d), P)})
        for d in unique.values()
    ]


def _context(system: System) -> Context:
    liquids = [phase.name for phase in system.phases() if phase.is_liquid]
    solids = [phase for phase in system.phases() if phase.is_solid]
    crystals = [
        p.name
        for p in binary_compounds(solids) or solids
        if not p.fixes_potentials and len(p.model.constituents) > 1
    ]
    return Context(
        system.elements, (*liquids, *crystals) if len(liquids) == len(crystals) == 1 else ()
    )


def _elements_of_data(path: PathLike, data: Data, recipe: PathLike | Recipe | None) -> Names | None:
    """Return the elements that the data name, if the file has more than two."""
    available = read_tdb(path).usable(()).elements
    if len(available) <= 2:
        return None
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        plan, recipe_path = (
            (recipe, None) if isinstance(recipe, Recipe) else find_recipe(recipe, None)
        )
        context = Context(tuple(available), ("LIQUID", "SOLID"))
        found = [*recipe_datasets(plan, recipe_path, None), *read_datasets(data, context)]
    named = {e for d in found if {*d.components} <= {*available} for e in d.components}
    return sorted(named) if len(named) > 1 else available


def recipe_for(system: System, recipe: PathLike | Recipe | None) -> tuple[Recipe, Path | None]:
    """Return a recipe and its path. By default it is an assessment's own, or an alloy's
    calibration.
    """
    if isinstance(recipe, Recipe):
        return recipe, None
    if recipe in (None, "default") and not system.assessment and not is_path(system.name):
        return calibration_recipe(system.elements), None
    return find_recipe(recipe, system.assessment)


def _with_project(plan: Recipe, project: EspeiInput, source: System, in_joules: bool) -> Recipe:
    """Add ESPEI's settings to a recipe, whose own keys win."""
    values = {
        s.name: float(source.database.symbols[s.name].subs({"T": 1000}))
        for s in (source.tdb.account(source.elements).used if source.tdb else ())
        if s.keyword == "FUNCTION" and ESPEI_SYMBOL.fullmatch(s.name)
    }
    if unused := project.unused(in_joules):
        warn(f"{project.path.name}: these settings are not used: {', '.join(unused)}.")
    free = plan.free or tuple(project.free(values))
    return plan.model_copy(update={"tags": project.tags | plan.tags, "free": free})


def _compare_phase_models(path: Path, source: System) -> None:
    """Warn of each difference between phase models and the database, which decides, as in ESPEI."""
    models = read_phase_models(path)
    listed = {name.upper(): model for name, model in models.phases.items()}
    said = [f"{key} is not used" for key in models.unused("")]
    said += [
        f"{p.name} is not listed, but takes part" for p in source.phases() if p.name not in listed
    ]
    for name, model in listed.items():
        said += [f"{key} is not used" for key in model.unused(f"{name}.")]
        if name not in source.phase_names:
            said.append(f"the database has no {name}")
        elif len(model.sublattice_model) != len(source.database.phases[name].sublattices):
            said.append(f"{name} has other sublattices in the database, which are used")
    if said:
        warn(f"{path.name}: {'; '.join(said)}.")


def _refuse_strange_choices(loss: str | None, residuals: str) -> None:
    if loss not in (None, *LOSSES):
        raise unknown("loss", str(loss), LOSSES)
    if residuals not in RESIDUALS:
        raise unknown("residuals", residuals, RESIDUALS)
    if (loss, residuals) == ("robust", "espei"):
        raise InputError("ESPEI's likelihood is a sum of squares, so it takes no robust loss.")


def build_problem(
    system: PathLike | System,
    data: Data = (),
    recipe: PathLike | Recipe | None = None,
    elements: Names | None = None,
    *,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    loss: Loss | None = None,
    residuals: str = "iiiv",
    ideal_gas: bool = False,
    frozen: bool = False,
) -> FitProblem:
    """Read a model, a recipe and data, as `fit` takes them.

    ESPEI's input file may stand for any of the three. It is the model's source only as the first.
    A `frozen` problem has no free term, and no data but those given.
    """
    _refuse_strange_choices(loss, residuals)
    data = as_sources(data)
    if is_espei_input(recipe):
        data, recipe = [recipe, *data], None
    if is_espei_input(system):
        data, system = [system, *data], read_espei_input(cast(PathLike, system)).database
    project, phase_models, data = split_project(data)
    if tdb_of_fit(system):
        system = open_system(system, elements, binary=False)
    if not isinstance(system, str | os.PathLike | System):
        raise InputError("A fit needs a system's name or the path of a TDB, not a Database object.")
    if elements is None and not isinstance(system, System) and is_path(system):
        named = read_phase_models(phase_models).elements if phase_models else None
        elements = named or _elements_of_data(system, data, recipe)
    source = open_system(system, elements, binary=False, ideal_gas=ideal_gas)
    plan, recipe_path = (Recipe(), None) if frozen else recipe_for(source, recipe)
    if project:
        plan = _with_project(plan, project, source, residuals == "espei")
    choice = [*plan.suspend, *split_names(suspend)], [*plan.restore, *split_names(restore)]
    source = source.choosing(*choice)
    if phase_models:
        _compare_phase_models(phase_models, source)
    related = source.assessment or next(iter(catalogue.of_system("-".join(source.elements))), None)
    assert source.tdb is not None
    draft = EditableTdb(
        source.tdb.plain, source.name, None if frozen else plan.free, source.database.symbols
    )

    in_memory = any(not isinstance(item, str | os.PathLike) for item in data)
    given = read_datasets(data, _context(source) if in_memory else None, plan.tags)
    datasets = usable([*recipe_datasets(plan, recipe_path, related), *given], pressure)
    if not datasets:
        raise InputError("There are no data points to fit. Pass datasets with --data.")
    datasets = with_weights(datasets, plan.weights)
    kind_weights = project.weights if project else {}
    datasets = with_kind_weights(datasets, kind_weights)

    files = [source.assessment.tdb if source.assessment else Path(source.name), recipe_path]
    files += [project.path if project else None, phase_models]
    files += [Path(file) for d in datasets for file in (d.file, d.table_file) if file]
    inputs = with_checksums(files)
    symbolic = symbolic_system(source, draft).choosing(*choice)
    scoring = loss or plan.loss, residuals, kind_weights.get("ZPF", 1.0)
    problem = FitProblem(source, symbolic, draft, plan, datasets, inputs, *scoring)
    problem.require_data()
    return problem


def symbolic_system(source: System, draft: EditableTdb) -> System:
    """Return the system with a symbol for each free term."""
    start = {unknown.symbol: unknown.start for unknown in draft.unknowns}
    tdb = Tdb(draft.symbolic(start.values()), source.name)
    symbolic = from_tdb(tdb, source.elements, start, quiet=True, binary=False)
    symbolic = symbolic.with_ideal_gas(source.ideal_gas)
    symbolic.assessment = source.assessment
    used = {statement.name for statement in tdb.account(source.elements).used}
    if idle := [u.name for u in draft.unknowns if u.symbol not in used]:
        raise InputError(
            f"{idle[0]} plays no part in {'-'.join(source.elements)}, so it cannot be fitted."
        )
    return symbolic
