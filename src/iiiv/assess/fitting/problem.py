"""A fitting problem: a database with free terms, and the data that bear on them."""

import hashlib
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from iiiv.assess.fitting.residuals import Residuals
from iiiv.errors import IiivWarning, InputError, warn
from iiiv.files import catalogue, units
from iiiv.files.alloys import calibration_recipe
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.frames import Context
from iiiv.files.datasets.reader import Data, as_sources, read_datasets
from iiiv.files.datasets.recipes import Recipe, find_recipe, recipe_datasets
from iiiv.files.tdb.edit import Draft, Unknown
from iiiv.files.tdb.reader import Tdb, read_tdb
from iiiv.files.tdb.statements import RULE_LINE, comment
from iiiv.files.text import PathLike, refuse_overwriting
from iiiv.files.units import BAR, Quantity
from iiiv.thermo.compiled import Array
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import Compound, binary_compounds
from iiiv.thermo.solution import Solution
from iiiv.thermo.sources import from_tdb, is_path, open_system, tdb_of_fit
from iiiv.thermo.system import Names, System, split_names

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

    @property
    def name(self) -> str:
        """Without the folders of a user's file."""
        return Path(self.source.name).name if is_path(self.source.name) else self.source.name

    @property
    def unknowns(self) -> list[Unknown]:
        return self.draft.unknowns

    @cached_property
    def residuals(self) -> Residuals:
        return Residuals(self.system, self.datasets)

    def require_data(self) -> None:
        """Warns of each row that is left out."""
        ledger = self.residuals.ledger
        if not ledger.used and not any(omission.scores_zero for omission in ledger.left_out):
            reasons = " ".join(map(str, ledger.left_out[:_MOST_REASONS]))
            raise InputError(f"None of the data can be used. {reasons}")
        for omission in ledger.left_out:
            warn(f"{'Scored as zero' if omission.scores_zero else 'Left out'}: {omission}")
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
        theta = np.array(self.system.theta) + 1e-30j * np.eye(count).repeat(len(T), axis=0)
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
            effects.append(np.abs(G.imag).reshape(count, -1).max(axis=1) / 1e-30)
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

    def header(self, title: str, summary: Sequence[str]) -> str:
        """Comment lines that record what a written TDB was made from."""
        lines = [
            title,
            *summary,
            f"Starting model: {self.name}",
        ]
        lines += [f"Input: {name}, sha256 {digest[:16]}" for name, digest in self.checksums]
        lines += [f"Data: {reference}" for reference in self.references]
        lines.append(
            "All below describes the starting model, but for the entries marked as refitted."
        )
        return "\n".join([RULE_LINE, *(comment(line, indent="  ") for line in lines), RULE_LINE])

    def refuse_overwriting(self, out: Path, names: Iterable[str]) -> None:
        refuse_overwriting((out / name for name in names), self.inputs)


def _usable(datasets: Iterable[Dataset], pressure: Quantity | None) -> list[Dataset]:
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


def build_problem(
    system: PathLike | System,
    data: Data = (),
    recipe: PathLike | Recipe | None = None,
    elements: Names | None = None,
    *,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
) -> FitProblem:
    if tdb_of_fit(system):
        system = open_system(system, elements, binary=False)
    if not isinstance(system, str | os.PathLike | System):
        raise InputError("A fit needs a system's name or the path of a TDB, not a Database object.")
    data = as_sources(data)
    if elements is None and not isinstance(system, System) and is_path(system):
        elements = _elements_of_data(system, data, recipe)
    source = open_system(system, elements, binary=False)
    plan, recipe_path = recipe_for(source, recipe)
    choice = [*plan.suspend, *split_names(suspend)], [*plan.restore, *split_names(restore)]
    source = source.choosing(*choice)
    related = source.assessment or next(iter(catalogue.of_system("-".join(source.elements))), None)
    assert source.tdb is not None
    draft = Draft(source.tdb.plain, source.name, plan.free, source.database.symbols)
    in_memory = any(not isinstance(item, str | os.PathLike) for item in data)
    own = read_datasets(data, _context(source) if in_memory else None, plan.tags)
    datasets = _usable([*recipe_datasets(plan, recipe_path, related), *own], pressure)
    if not datasets:
        raise InputError("There are no data points to fit. Pass datasets with --data.")
    start = {unknown.symbol: unknown.start for unknown in draft.unknowns}
    tdb = Tdb(draft.symbolic(start.values()), source.name)
    symbolic = from_tdb(tdb, source.elements, start, quiet=True, binary=False).choosing(*choice)
    symbolic.assessment = source.assessment
    used = {statement.name for statement in tdb.account(source.elements).used}
    if idle := [u.name for u in draft.unknowns if u.symbol not in used]:
        raise InputError(
            f"{idle[0]} plays no part in {'-'.join(source.elements)}, so it cannot be fitted."
        )
    files = [source.assessment.tdb if source.assessment else Path(source.name), recipe_path]
    files += [Path(file) for d in datasets for file in (d.file, d.table_file) if file]
    inputs = [path for path in dict.fromkeys(files) if path and path.is_file()]
    problem = FitProblem(source, symbolic, draft, plan, datasets, inputs)
    problem.require_data()
    return problem
