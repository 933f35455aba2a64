"""Datasets from files, folders, dicts and DataFrames, in either form."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from iiiv.errors import FileError, InputError, Problem, file_error, warn_of
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei import Tags, from_espei
from iiiv.files.datasets.frames import Context, described
from iiiv.files.datasets.typed import Reader
from iiiv.files.documents import Document, read_documents
from iiiv.files.tables.workbooks import is_workbook

SUFFIXES = (".yaml", ".yml", ".json")
PHASE_MODELS, ESPEI_INPUT = "ESPEI's file of phase models", "ESPEI's file of settings"

Data: TypeAlias = Any  # a path, a dict or a DataFrame; or a list of them


def as_sources(data: Data) -> list[Any]:
    if data is None:
        return []
    single = isinstance(data, str | PathLike | Mapping) or hasattr(data, "itertuples")
    return [data] if single or not isinstance(data, Iterable) else list(data)


def is_table(path: Path) -> bool:
    return path.suffix.lower() in (".csv", ".tsv") or is_workbook(path)


def files_below(folder: Path, suffixes: Sequence[str]) -> list[Path]:
    """Return the files with these endings anywhere below a folder. Links are followed, once."""
    found: list[Path] = []
    seen: set[Path] = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    return sorted(file for file in found if file.suffix.lower() in suffixes)


def dataset_files(paths: Iterable[Any]) -> list[Path]:
    """Return each file once. A folder stands for the YAML and JSON files anywhere below it."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        found = files_below(path, SUFFIXES) if path.is_dir() else [path]
        if not found:
            raise InputError(f"The folder {path} holds no YAML or JSON dataset.")
        files |= {file.resolve(): file for file in found}
    return list(files.values())


def _names(files: Sequence[Path]) -> list[str]:
    """Name each file by its stem, with as many of its folders as tell it from the others."""
    paths = [file.absolute() for file in files]
    stems = Counter(path.with_suffix("") for path in paths)
    parts = [(p if stems[p.with_suffix("")] > 1 else p.with_suffix("")).parts for p in paths]
    endings = Counter(own[-depth:] for own in parts for depth in range(1, len(own) + 1))
    return [
        "/".join(next((own[-n:] for n in range(1, len(own)) if endings[own[-n:]] == 1), own[-1:]))
        for own in parts
    ]


def read_datasets(
    data: Data, context: Context | None = None, tags: Tags | None = None
) -> list[Dataset]:
    """Return every dataset in `data`.

    One error lists all their problems. `context` says what a bare table is about, and `tags` what
    ESPEI's tags stand for.
    """
    sources = as_sources(data)
    paths = [source for source in sources if isinstance(source, str | PathLike)]
    datasets, problems = scan(dataset_files(paths), tags)
    for number, source in enumerate(sources, 1):
        if not isinstance(source, str | PathLike):
            document = Document(f"data[{number - 1}]", described(source, context))
            datasets += _read([document], f"data-{number}", problems, tags)
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise FileError(*errors)
    warn_of([*problems, *(remark for dataset in datasets for remark in dataset.remarks)])
    return datasets


def scan(files: Iterable[Path], tags: Tags | None = None) -> tuple[list[Dataset], list[Problem]]:
    datasets: list[Dataset] = []
    problems: list[Problem] = []
    files = list(files)
    for file, name in zip(files, _names(files), strict=True):
        try:
            if is_table(file):
                remedy = "Name it under `values:` in a YAML dataset, and pass that file"
                raise file_error(file, 1, "syntax", "a table has no source or uncertainty", remedy)
            datasets += _read(read_documents(file), name, problems, tags)
        except FileError as error:
            problems += error.problems
    return datasets, list(dict.fromkeys(problems))


def _read(
    documents: Sequence[Document], stem: str, problems: list[Problem], tags: Tags | None
) -> list[Dataset]:
    datasets = []
    for i, document in enumerate(documents, 1):
        name = stem + (f"#{i}" if len(documents) > 1 else "")
        keys = document.data if isinstance(document.data, dict) else {}
        try:
            if (kind := other_kind(keys)) in (PHASE_MODELS, ESPEI_INPUT):
                cause = f"this is {kind}, which holds no data points"
                remedy = "Nothing need be done" if kind == PHASE_MODELS else "To use it, name it"
                problem = document.problem((), "not-a-dataset", cause, remedy)
                problems.append(replace(problem, severity="warning"))
                continue
            if kind:
                cause, remedy = f"this is {kind}, not a dataset", "Keep it out of the data"
                raise FileError(document.problem((), "not-a-dataset", cause, remedy))
            if "conditions" in keys:
                datasets += from_espei(document, name, tags)
            else:
                datasets.append(Reader(document, problems).read(name))
        except FileError as error:
            problems += error.problems
    return datasets


def other_kind(keys: Mapping[str, Any]) -> str:
    """Say what a file is, if it is one of those that often lie among datasets."""
    if "output" in keys and "values" in keys:
        return ""
    if isinstance(keys.get("phases"), dict):
        return PHASE_MODELS
    if isinstance(keys.get("system"), dict):
        return ESPEI_INPUT
    if keys.keys() & {"free", "datasets", "weights", "assumed_errors"} or isinstance(
        keys.get("tags"), dict
    ):
        return "a recipe"
    return "a file of expected invariants" if {"systems", "invariants"} & {*keys} else ""
