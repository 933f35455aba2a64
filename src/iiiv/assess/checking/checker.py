"""Finds all that is wrong with TDB files and datasets, in one pass."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

from iiiv.assess.checking.databases import check_tdb
from iiiv.assess.fitting.equations import ledger_of
from iiiv.assess.new.phases import model_for, system_of
from iiiv.errors import FileError, IiivWarning, InputError, Problem, Severity, suggestion
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei_input import (
    is_espei_input,
    is_phase_models,
    read_espei_input,
    read_phase_models,
)
from iiiv.files.datasets.ordinary import AssumedErrors, ordinary
from iiiv.files.datasets.reader import SUFFIXES, files_below, is_table, other_kind, scan
from iiiv.files.datasets.recipes import Recipe
from iiiv.files.documents import read_documents, read_record
from iiiv.files.expected import read_expected
from iiiv.files.text import PathLike, Paths, as_paths
from iiiv.records import tabular
from iiiv.thermo.systems.opening import open_system, shipped
from iiiv.thermo.systems.system import Names, System

_LARGEST_OTHER = 1_000_000  # bytes; a larger file is a dataset, and is not parsed twice


@tabular
def check(
    paths: Paths, *, system: PathLike | None = None, elements: Names | None = None
) -> list[Problem]:
    """Return every problem of some TDB files, datasets and recipes.

    Parameters
    ----------
    paths
        Files, or folders that hold them.
    system
        The model that datasets are held to. By default it is a TDB among the files, or else our
        assessment of their components, or else the model that `new_assessment` would start from.
    elements
        Those to check in a larger TDB.

    Returns
    -------
    list of Problem
        Each has its file, line, severity, cause and remedy. It is empty if all is well.

    Examples
    --------
    >>> iiiv.check(iiiv.export("ga-sb"))
    []
    """
    files = [file for path in map(Path, as_paths(paths)) for file in _files_in(path)]
    databases = [
        file for file in files if file.suffix.lower() not in SUFFIXES and not is_table(file)
    ]
    problems: list[Problem] = []
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        systems = [open_system(system, elements, binary=False)] if system else []
        for file in databases:
            found, of_file = check_tdb(file, elements)
            problems += found
            systems += [of_file] if of_file else []
        others = [file for file in files if file not in databases]
        recipes = {file: seen for file in others if (seen := _check_other(file)) is not None}
        tags = {tag: keys for file in recipes for tag, keys in _tags(file).items()}
        datasets, unreadable = scan((file for file in others if file not in recipes), tags)
        problems += [*unreadable, *(problem for found in recipes.values() for problem in found)]
        flawed = {problem.file for problem in unreadable}
        models = next((file for file in recipes if is_phase_models(file)), None)
        new = cache(partial(_new_system, tuple(datasets), models))
        for dataset in datasets:
            problems += dataset.remarks
            model = _system_for(dataset, systems, bool(system)) or new(
                frozenset(dataset.components)
            )
            problems += _check_dataset(dataset, model, flawed=dataset.file in flawed)
    return sorted(set(problems), key=lambda problem: (problem.file, problem.line, problem.cause))


def _tags(file: Path) -> dict[str, Any]:
    """Return the tags that a recipe, or an input file of ESPEI, defines."""
    try:
        return (read_espei_input(file) if is_espei_input(file) else read_record(file, Recipe)).tags
    except FileError:
        return {}


def _files_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"There is no file {path}.")
    if not path.is_dir():
        return [path]
    found = files_below(path, (*SUFFIXES, ".tdb"))
    if not found:
        raise InputError(f"The folder {path} holds no TDB, YAML or JSON file.")
    return found


def _check_other(file: Path) -> list[Problem] | None:
    """Return the problems of a recipe or of expected invariants; None if it should be a dataset."""
    if is_table(file) or file.stat().st_size > _LARGEST_OTHER:
        return None
    try:
        document = read_documents(file)[0]
    except FileError:
        return None
    kind = other_kind(document.data) if isinstance(document.data, dict) else ""
    if not kind:
        return None
    if "ESPEI" in kind:
        cause = f"this is {kind}, not a dataset, so it is not checked"
        return [Problem(str(file), 1, "note", "not-a-dataset", cause, "Keep it out of --data")]
    try:
        read_record(file, Recipe) if kind == "a recipe" else read_expected(file)
    except FileError as error:
        return list(error.problems)
    except InputError as error:
        return [Problem(str(file), 1, "error", "value", str(error).rstrip("."), "Add invariants")]
    return []


def _system_for(dataset: Dataset, systems: Sequence[System], given: bool) -> System | None:
    wanted = set(dataset.components)
    if covering := next((s for s in systems if wanted <= set(s.elements)), None):
        return covering
    ours = [] if given else [a for a in catalogue.assessments() if wanted <= set(a.elements)]
    if not given and len(wanted) > 2 and catalogue.alloy_elements("-".join(wanted)):
        with suppress(InputError):
            return open_system("-".join(wanted), binary=False)
    return shipped(ours[0]) if ours else next(iter(systems), None)


def _new_system(
    datasets: Sequence[Dataset], models: Path | None, elements: frozenset[str]
) -> System | InputError:
    """Return the model that `new` would start from for these elements, or why there is none."""
    pair = next(({*d.components} for d in datasets if elements < {*d.components}), elements)
    pair = elements if len(elements) > 1 else pair
    of_pair = [d for d in datasets if {*d.components} <= pair and not d.disabled]
    try:
        return system_of(model_for(of_pair, read_phase_models(models) if models else None))
    except InputError as error:
        return error


def _check_dataset(
    dataset: Dataset, system: System | InputError, flawed: bool
) -> Iterator[Problem]:
    """Give the same account of its rows as `fit` does. An error says why there is no system."""

    def problem(
        key: str, code: str, cause: str, remedy: str, severity: Severity = "error"
    ) -> Problem:
        line = dataset.lines.get(key, dataset.line)
        return Problem(dataset.file, line, severity, code, cause, remedy)

    if isinstance(system, InputError):
        # ESPEI's datasets serve many models, so it is no fault that `new` could not start from one.
        severity: Severity = "note" if dataset.is_espei else "error"
        if isinstance(system, FileError) and not dataset.is_espei:
            yield from (own for own in system.problems if own.file == dataset.file)
        elif isinstance(system, FileError):
            first = system.problems[0]
            cause = f"its rows were held to no model, since {first.cause}"
            remedy = "Give --system to check them; `iiiv new` would need --phases"
            yield problem("phases", "no-model", cause, remedy, severity)
        else:
            cause, code = (
                str(system).rstrip("."),
                "no-model" if dataset.is_espei else "unknown-element",
            )
            yield problem("components", code, cause, "Correct that, or give --system", severity)
        return
    strange = []
    for name in sorted({*dataset.components} - {*system.elements}):
        cause, remedy = f"{system.name} has no element {name}", suggestion(name, system.elements)
        strange.append(problem("components", "unknown-element", cause, remedy))
    for name in sorted({*dataset.phases, *dataset.reference_states.values(), *dataset.suspend}):
        if not system.has_phase(name):
            cause, remedy = (
                f"{system.name} has no phase {name}",
                suggestion(name, system.phase_names),
            )
            strange.append(problem("phases", "unknown-phase", cause, remedy))
    if flawed or dataset.disabled or (strange and not dataset.is_espei):
        yield from strange
        return
    try:
        for omission in ledger_of(system, ordinary([dataset], AssumedErrors())).left_out:
            cause = f"left out: {omission}".rstrip(".")
            yield problem("output", "left-out", cause, "Check that this is meant", "warning")
    except InputError as error:
        cause = str(error).removeprefix(f"{dataset.file}:{dataset.line}: ").rstrip(".")
        yield problem("output", "value", cause, "See docs/datasets.md")
