"""Finds all that is wrong with TDB files and datasets, in one pass."""

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from iiiv.assess.checking.databases import check_tdb
from iiiv.assess.fitting.equations import equations_of
from iiiv.assess.fitting.terms import Unsupported
from iiiv.errors import FileError, IiivWarning, InputError, Problem, suggestion
from iiiv.files import catalogue
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.reader import SUFFIXES, is_table, other_kind, scan
from iiiv.files.datasets.recipes import Recipe
from iiiv.files.documents import read_documents, read_record
from iiiv.files.expected import read_expected
from iiiv.files.text import PathLike, Paths, as_paths
from iiiv.thermo.system import Names, System, open_system, shipped

_LARGEST_OTHER = 1_000_000  # bytes; a larger file is a dataset, and is not parsed twice


def check(
    paths: Paths, *, system: PathLike | None = None, elements: Names | None = None
) -> list[Problem]:
    """Every problem of these TDB files, datasets and recipes, or of those in these folders.

    Datasets are held to `system`; or else to a TDB among the files, or to the recommended
    assessment of their components. `elements` picks one binary of a larger TDB.
    """
    files = [file for path in map(Path, as_paths(paths)) for file in _files_in(path)]
    databases = [
        file for file in files if file.suffix.lower() not in SUFFIXES and not is_table(file)
    ]
    problems: list[Problem] = []
    with warnings.catch_warnings(action="ignore", category=IiivWarning):
        systems = [open_system(system, elements)] if system else []
        for file in databases:
            found, own = check_tdb(file, elements)
            problems += found
            systems += [own] if own else []
        others = [file for file in files if file not in databases]
        recipes = {file: seen for file in others if (seen := _check_other(file)) is not None}
        datasets, unreadable = scan(file for file in others if file not in recipes)
        problems += [*unreadable, *(problem for found in recipes.values() for problem in found)]
        flawed = {problem.file for problem in unreadable}
        for dataset in datasets:
            problems += dataset.remarks
            problems += _check_dataset(
                dataset, systems, given=bool(system), flawed=dataset.file in flawed
            )
    return sorted(set(problems), key=lambda problem: (problem.file, problem.line, problem.cause))


def _files_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"There is no file {path}.")
    if not path.is_dir():
        return [path]
    found = sorted(file for file in path.rglob("*") if file.suffix.lower() in (*SUFFIXES, ".tdb"))
    if not found:
        raise InputError(f"The folder {path} holds no TDB, YAML or JSON file.")
    return found


def _check_other(file: Path) -> list[Problem] | None:
    """Of a recipe or a file of expected invariants. None if it should be a dataset."""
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


def _check_dataset(
    dataset: Dataset, systems: Sequence[System], given: bool, flawed: bool
) -> Iterator[Problem]:
    def problem(key: str, code: str, cause: str, remedy: str) -> Problem:
        return Problem(
            dataset.file, dataset.lines.get(key, dataset.line), "error", code, cause, remedy
        )

    wanted = set(dataset.components)
    ours = [a for a in catalogue.assessments() if wanted <= set(a.elements)]
    system = next((s for s in systems if wanted <= set(s.elements)), None)
    system = system or (
        systems[0] if given or (systems and not ours) else shipped(ours[0]) if ours else None
    )
    if system is None:
        cause = f"iiiv has no system of {' and '.join(dataset.components)} to check it against"
        yield problem(
            "components", "unknown-element", cause, "Correct them, or name your TDB with --system"
        )
        return
    strange = [
        problem(
            "components",
            "unknown-element",
            f"{system.name} has no element {name}",
            suggestion(name, system.elements),
        )
        for name in wanted - set(system.elements)
    ]
    strange += [
        problem(
            "phases",
            "unknown-phase",
            f"{system.name} has no phase {name}",
            suggestion(name, system.phase_names),
        )
        for name in {*dataset.phases, *dataset.reference_states.values()}
        - {*system.phase_names, "__HYPERPLANE__"}
    ]
    yield from strange
    try:
        if not strange and not flawed:
            equations_of(system, dataset)
    except Unsupported:
        pass  # sound, and `sample` can use it
    except InputError as error:
        cause = str(error).removeprefix(f"{dataset.file}:{dataset.line}: ").rstrip(".")
        yield problem("output", "value", cause, "See docs/datasets.md")
