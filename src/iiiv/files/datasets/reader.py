"""Datasets from files, folders, dicts and DataFrames, in either form."""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from iiiv.errors import FileError, InputError, Problem, file_error, warn_of
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei import Tags, from_espei
from iiiv.files.datasets.frames import Context, described
from iiiv.files.datasets.typed import Reader
from iiiv.files.documents import Document, read_documents
from iiiv.files.workbooks import is_workbook

SUFFIXES = (".yaml", ".yml", ".json")

Data: TypeAlias = Any  # a path, a dict or a DataFrame; or a list of them


def as_sources(data: Data) -> list[Any]:
    if data is None:
        return []
    single = isinstance(data, str | PathLike | Mapping) or hasattr(data, "itertuples")
    return [data] if single or not isinstance(data, Iterable) else list(data)


def is_table(path: Path) -> bool:
    return path.suffix.lower() in (".csv", ".tsv") or is_workbook(path)


def dataset_files(paths: Iterable[Any]) -> list[Path]:
    """Each file once; a folder stands for the YAML and JSON files anywhere below it."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        found = [path]
        if path.is_dir():
            below = (f for f in path.rglob("*") if f.suffix.lower() in SUFFIXES)
            found = sorted(f for f in below if not f.name.startswith("."))
            if not found:
                raise InputError(f"The folder {path} holds no YAML or JSON dataset.")
        files |= {file.resolve(): file for file in found}
    return list(files.values())


def read_datasets(
    data: Data, context: Context | None = None, tags: Tags | None = None
) -> list[Dataset]:
    """Every dataset in `data`. One error lists all their problems.

    `context` says what a bare table is about, and `tags` what ESPEI's tags stand for.
    """
    sources = as_sources(data)
    paths = [source for source in sources if isinstance(source, str | PathLike)]
    datasets, problems = scan(dataset_files(paths), tags)
    for number, source in enumerate(sources, 1):
        if not isinstance(source, str | PathLike):
            document = Document(f"data[{number - 1}]", described(source, context))
            datasets += _read([document], f"data-{number}", problems, tags)
    if problems:
        raise FileError(*problems)
    warn_of(remark for dataset in datasets for remark in dataset.remarks)
    return datasets


def scan(files: Iterable[Path], tags: Tags | None = None) -> tuple[list[Dataset], list[Problem]]:
    datasets: list[Dataset] = []
    problems: list[Problem] = []
    for file in files:
        try:
            if is_table(file):
                remedy = "Name it under `values:` in a YAML dataset, and pass that file"
                raise file_error(file, 1, "syntax", "a table has no source or uncertainty", remedy)
            datasets += _read(read_documents(file), file.stem, problems, tags)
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
            if kind := other_kind(keys):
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
    """What a file is, if it is one of those that often lie among datasets."""
    if "output" in keys and "values" in keys:
        return ""
    if isinstance(keys.get("phases"), dict):
        return "ESPEI's file of phase models"
    if isinstance(keys.get("system"), dict):
        return "ESPEI's file of settings"
    if keys.keys() & {"free", "datasets"} or isinstance(keys.get("tags"), dict):
        return "a recipe"
    return "a file of expected invariants" if {"systems", "invariants"} & {*keys} else ""
