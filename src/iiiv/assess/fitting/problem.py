"""A fitting problem: a database with free terms, and the data that bear on them."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from iiiv.errors import InputError, warn
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.datasets.recipes import Recipe, find_recipe, recipe_datasets
from iiiv.files.tdb.edit import Draft, Unknown
from iiiv.files.tdb.reader import Tdb
from iiiv.files.tdb.statements import RULE_LINE, comment
from iiiv.files.text import PathLike, Paths, as_paths
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.gas import Gas
from iiiv.thermo.sublattice import SublatticePhase
from iiiv.thermo.system import Names, System, from_tdb, is_path, open_system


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

    @property
    def obstacles(self) -> list[str]:
        """The phases that the array solver's residuals cannot take."""
        return [p.name for p in self.system.phases() if isinstance(p, SublatticePhase)]

    @cached_property
    def scales(self) -> Array:
        """For each unknown, the change that moves a Gibbs energy by about 1 J/mol."""
        count, T = len(self.unknowns), np.array([500.0, 1000.0, 1500.0])
        theta = np.array(self.system.theta) + 1e-30j * np.eye(count).repeat(len(T), axis=0)
        effects, T = [np.zeros(count)], np.tile(T, count)
        for phase in self.system.phases(gas=True):
            if isinstance(phase, Gas):
                G = phase.standard(T, theta) if phase.has_pressure_term else np.zeros(len(T))
            elif isinstance(phase, SublatticePhase):
                continue
            else:
                G = phase.gibbs(T, np.dot(phase.x_range, [0.75, 0.25]), BAR, theta)
            effects.append(np.abs(G.imag).reshape(count, -1).max(axis=1) / 1e-30)
        largest = np.max(effects, axis=0)
        return np.asarray(1 / np.where(largest > 0, largest, 1))

    @cached_property
    def checksums(self) -> list[tuple[str, str]]:
        """The name and SHA-256 of each input."""
        return [(path.name, hashlib.sha256(path.read_bytes()).hexdigest()) for path in self.inputs]

    def header(self, title: str, summary: Sequence[str]) -> str:
        """Comment lines that record what a written TDB was made from."""
        lines = [
            title,
            *summary,
            f"Starting model: {self.name}",
        ]
        lines += [f"Input: {name}, sha256 {digest[:16]}" for name, digest in self.checksums]
        lines.append(
            "All below describes the starting model, but for the entries marked as refitted."
        )
        return "\n".join([RULE_LINE, *(comment(line, indent="  ") for line in lines), RULE_LINE])

    def refuse_overwriting(self, out: Path, names: Iterable[str]) -> None:
        for target in (out / name for name in names):
            if target.exists() and any(target.samefile(path) for path in self.inputs):
                raise InputError(
                    f"{target} is an input, and would be overwritten. Choose another --out."
                )


def _usable(datasets: Iterable[Dataset], system: System) -> list[Dataset]:
    """Without disabled and empty ones, and each once. As in ESPEI, other systems' are skipped."""
    unique = {(Path(d.file).resolve(), d.name): d for d in datasets if len(d) and not d.disabled}
    foreign = [d for d in unique.values() if d.espei and not {*d.components} <= {*system.elements}]
    if foreign:
        warn(f"Skipped, as data of other elements: {', '.join(d.name for d in foreign)}.")
    return [d for d in unique.values() if d not in foreign]


def build_problem(
    system: PathLike,
    data: Paths = (),
    recipe: PathLike | None = None,
    elements: Names | None = None,
) -> FitProblem:
    source = open_system(system, elements)
    if source.tdb is None or not isinstance(system, str | Path):
        raise InputError("A fit needs a system's name or the path of a TDB, not a Database object.")
    plan, recipe_path = find_recipe(recipe, source.assessment)
    related = source.assessment or next(iter(catalogue.of_system("-".join(source.elements))), None)
    draft = Draft(source.tdb.plain, source.name, plan.free, source.database.symbols)
    found = [*recipe_datasets(plan, recipe_path, related), *read_datasets(as_paths(data))]
    datasets = _usable(found, source)
    if not datasets:
        raise InputError("There are no data points to fit. Pass datasets with --data.")
    start = {unknown.symbol: unknown.start for unknown in draft.unknowns}
    symbolic = from_tdb(
        Tdb(draft.symbolic(start.values()), source.name), source.elements, start, quiet=True
    )
    symbolic.assessment = source.assessment
    if idle := [u.name for u in draft.unknowns if u.symbol not in symbolic.database.symbols]:
        raise InputError(
            f"{idle[0]} plays no part in {'-'.join(source.elements)}, so it cannot be fitted."
        )
    files = [source.assessment.tdb if source.assessment else Path(system), recipe_path]
    files += [Path(file) for d in datasets for file in (d.file, d.table_file) if file]
    return FitProblem(
        source, symbolic, draft, plan, datasets, [*dict.fromkeys(filter(None, files))]
    )
