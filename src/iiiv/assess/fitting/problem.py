"""A fitting problem: a database with free terms, and the data that bear on them."""

import hashlib
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import cast

import numpy as np

from iiiv.assess.fitting.equations import Ledger
from iiiv.assess.fitting.espei.likelihood import EspeiResiduals
from iiiv.assess.fitting.espei.rows import espei_rows
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.errors import IiivWarning, InputError, unknown, warn
from iiiv.files import catalogue, units
from iiiv.files.alloys import calibration_recipe
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei import from_espei
from iiiv.files.datasets.espei_input import (
    EspeiInput,
    is_espei_input,
    read_espei_input,
    read_phase_models,
    split_project,
)
from iiiv.files.datasets.frames import Context
from iiiv.files.datasets.ordinary import ordinary, with_assumed_errors
from iiiv.files.datasets.reader import Data, as_sources, read_datasets
from iiiv.files.datasets.recipes import (
    Loss,
    Recipe,
    find_recipe,
    recipe_datasets,
    with_kind_weights,
    with_weights,
)
from iiiv.files.documents import Document
from iiiv.files.tdb.edit import ESPEI_SYMBOL, Draft, Unknown, with_default_phases
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import RULE_LINE, comment
from iiiv.files.text import PathLike, refuse_overwriting
from iiiv.files.units import BAR, Quantity
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.systems.opening import from_tdb, is_path, open_system, tdb_of_fit
from iiiv.thermo.systems.system import Names, System, split_names

LOSSES, RESIDUALS = ("squares", "robust"), ("iiiv", "espei")
_MOST_REASONS = 10
_SAME_RATIO = 2e-3


@dataclass(eq=False)
class FitProblem:
    """`source` is the model as it came; `system` is the same with symbols for the free terms."""

    source: System
    system: System
    draft: Draft
    recipe: Recipe
    datasets: list[Dataset]
    inputs: list[Path]  # every file that was read
    loss: Loss | None = None  # None: robust for the rows whose errors we assumed
    likelihood: str = "iiiv"  # or "espei"
    joule_weight: float = 1.0  # ESPEI's `data_weights` of ZPF, which only its likelihood takes

    @property
    def name(self) -> str:
        return self.source.short_name

    @property
    def unknowns(self) -> list[Unknown]:
        return self.draft.unknowns

    def residuals_with(self, restraints: Restraints) -> Residuals:
        """Return our residuals of the data, with what a look at the diagram has added."""
        if not restraints.gaps:
            return self.residuals.restrained(restraints)
        rows = ordinary(self.datasets, self.recipe.assumed_errors, restraints.gaps)
        return Residuals(self.system, rows, self.loss).restrained(restraints)

    @cached_property
    def residuals(self) -> Residuals:
        return Residuals(
            self.system, ordinary(self.datasets, self.recipe.assumed_errors), self.loss
        )

    @property
    def espei_datasets(self) -> list[Dataset]:
        """The datasets with the errors that ESPEI's likelihood gives them."""
        datasets = with_assumed_errors(self.datasets, self.recipe.assumed_errors)
        return [d.weighted(self.joule_weight) if d.in_joules else d for d in datasets]

    @cached_property
    def espei_residuals(self) -> EspeiResiduals:
        """ESPEI's residuals. Typed rows are first converted, as they are for an export."""
        typed = Ledger([group for group in self.residuals.ledger.used if not group.dataset.lenient])
        rows, refused = espei_rows(self.system, typed, ())
        converted = [
            replace(own, line=dataset.line, places=(dataset.place(i),))
            for dataset, i, row in rows
            for own in from_espei(Document(dataset.file, row), dataset.name)
        ]
        as_read = [dataset for dataset in self.espei_datasets if dataset.lenient]
        residuals = EspeiResiduals(self.system, [*as_read, *converted])
        residuals.ledger.left_out += refused
        return residuals

    @property
    def scoring(self) -> Residuals:
        """The residuals whose chi2 is minimised."""
        return self.espei_residuals if self.likelihood == "espei" else self.residuals

    def require_data(self) -> None:
        """Refuse a problem with no usable row, and else warn of each row that is left out."""
        ledger = self.scoring.ledger
        if self.scoring.is_empty:
            reasons = " ".join(map(str, ledger.left_out[:_MOST_REASONS]))
            raise InputError(f"None of the data can be used. {reasons}")
        by_reason: dict[str, list[str]] = {}
        for omission in ledger.left_out:
            by_reason.setdefault(omission.reason, []).append(omission.which)
        for reason, which in by_reason.items():
            warn(f"Left out: {'; '.join(which)}: {reason}.")
        for group in (group for group in ledger.used if group.dataset.configurations):
            ours = np.array(self.system.database.phases[group.rows.phases[0].name].sublattices)
            theirs = np.array(group.dataset.site_ratios)
            if not np.allclose(ours / ours.sum(), theirs / theirs.sum(), atol=_SAME_RATIO):
                warn(
                    f"{group.dataset.name}: its site ratios are {theirs.tolist()}. As in ESPEI, "
                    f"those of the database are used instead: {ours.tolist()}."
                )

    @cached_property
    def scales(self) -> Array:
        """For each unknown, the change that moves a Gibbs energy by about 1 J/mol."""
        count, T = len(self.unknowns), np.array([500.0, 1000.0, 1500.0])
        theta = nudged(self.system.theta).repeat(len(T), axis=0)
        effects, T = [np.zeros(count)], np.tile(T, count)
        for phase in self.system.phases(gas=True):
            if isinstance(phase, Gas):
                G = phase.standard(T, theta) if phase.has_pressure_term else np.zeros(len(T))
            elif isinstance(phase, Compound | Solution):
                G = phase.gibbs(T, np.dot(phase.x_range, [0.75, 0.25]), BAR, theta)
            else:  # uneven, so that odd terms count
                y = phase.constitution.feasible(
                    np.cos(np.arange(len(phase.constitution.atoms)))[None]
                )
                G = phase.at_sites(T, BAR, y.repeat(len(T), axis=0), theta)
            effects.append(np.abs(derivative(G)).reshape(count, -1).max(axis=1))
        largest = np.max(effects, axis=0)
        return np.asarray(1 / np.where(largest > 0, largest, 1))

    @cached_property
    def checksums(self) -> list[tuple[str, str]]:
        """The name and SHA-256 of each input."""
        return [(path.name, hashlib.sha256(path.read_bytes()).hexdigest()) for path in self.inputs]

    @property
    def references(self) -> list[str]:
        """Of the datasets that are used, in full where iiiv knows the key."""
        used = (group.dataset.reference for group in self.residuals.ledger.used)
        return list(dict.fromkeys(map(catalogue.citation, used)))

    def header(self, title: str, summary: Sequence[str], *, is_new: bool = False) -> str:
        """Comment lines that record what a written TDB was made from."""
        lines = [title, *summary, *([] if is_new else [f"Starting model: {self.name}"])]
        lines += [f"Input: {name}, sha256 {digest[:16]}" for name, digest in self.checksums]
        lines += [f"Data: {reference}" for reference in self.references]
        if suspended := sorted(self.source.suspended):
            lines.append(
                f"Suspended in the fit: {', '.join(suspended)}. This file rejects them by default. "
                "pycalphad ignores that, so leave them out of the phases that you pass to it."
            )
        if self.source.ideal_gas:
            lines.append("The gas was taken as ideal, so use this file with --ideal-gas.")
        if not is_new:
            lines.append(
                "All below describes the starting model, but for the entries marked as refitted."
            )
        return "\n".join([RULE_LINE, *(comment(line, indent="  ") for line in lines), RULE_LINE])

    def written(self, theta: Array, header: str, **options: bool) -> str:
        """Return the TDB with these values, in which the same phases take part as in the fit."""
        text = self.draft.fitted(theta, header, self.references, **options)
        return with_default_phases(text, self.source.suspended, self.source.restored)

    def refuse_overwriting(self, out: Path, names: Iterable[str]) -> None:
        refuse_overwriting((out / name for name in names), self.inputs)


def usable(datasets: Iterable[Dataset], pressure: Quantity | None) -> list[Dataset]:
    """Without disabled and empty ones, and each once."""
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
    """Of a larger file, the elements that the data name."""
    available = read_tdb(path).usable().elements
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
    """By default an assessment's own; and for an alloy of ours, its calibration."""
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
    """The database decides what the phases are, as it does in ESPEI. Name each difference."""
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
) -> FitProblem:
    """Read a model, a recipe and data, as `fit` takes them.

    ESPEI's input file may stand for any of the three. It is the model's source only as the first.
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
    plan, recipe_path = recipe_for(source, recipe)
    if project:
        plan = _with_project(plan, project, source, residuals == "espei")
    choice = [*plan.suspend, *split_names(suspend)], [*plan.restore, *split_names(restore)]
    source = source.choosing(*choice)
    if phase_models:
        _compare_phase_models(phase_models, source)
    related = source.assessment or next(iter(catalogue.of_system("-".join(source.elements))), None)
    assert source.tdb is not None
    draft = Draft(source.tdb.plain, source.name, plan.free, source.database.symbols)

    in_memory = any(not isinstance(item, str | os.PathLike) for item in data)
    own = read_datasets(data, _context(source) if in_memory else None, plan.tags)
    datasets = usable([*recipe_datasets(plan, recipe_path, related), *own], pressure)
    if not datasets:
        raise InputError("There are no data points to fit. Pass datasets with --data.")
    datasets = with_weights(datasets, plan.weights)
    kind_weights = project.weights if project else {}
    datasets = with_kind_weights(datasets, kind_weights)

    files = [source.assessment.tdb if source.assessment else Path(source.name), recipe_path]
    files += [project.path if project else None, phase_models]
    files += [Path(file) for d in datasets for file in (d.file, d.table_file) if file]
    inputs = [path for path in dict.fromkeys(files) if path and path.is_file()]
    symbolic = symbolic_system(source, draft).choosing(*choice)
    scoring = loss or plan.loss, residuals, kind_weights.get("ZPF", 1.0)
    problem = FitProblem(source, symbolic, draft, plan, datasets, inputs, *scoring)
    problem.require_data()
    return problem


def symbolic_system(source: System, draft: Draft) -> System:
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
