"""Reads and validates datasets in the form that people type. docs/datasets.md describes it."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import field_validator

from iiiv.errors import FileError, InputError, Problem, file_error, suggestion
from iiiv.files import units
from iiiv.files.datasets.columns import Converter, disagree, out_of_range
from iiiv.files.datasets.dataset import OUTPUTS, WITH_SUBJECT, Column, Dataset, split_output
from iiiv.files.datasets.espei import from_espei
from iiiv.files.documents import Document, Key, Record, read_documents
from iiiv.files.tables import read_columns, split_heading
from iiiv.files.text import PathLike, parse_number

SUFFIXES = (".yaml", ".yml", ".json")


class _Typed(Record):
    format: Literal[1] = 1
    reference: str
    locator: str | int = ""
    origin: Literal["measured", "evaluated", "calculated"]
    components: list[str]
    phases: list[str] = []
    output: str
    columns: list[str]
    sigma: dict[str, float | str] = {}
    sigma_source: str = ""
    values: Any
    per: Literal["formula", "atom"] | None = None
    reaction: str = ""
    reference_states: dict[str, str] = {}
    T0: float | str = units.T_STANDARD
    electrons: float = 0
    observed: Literal["decomposed", "stable"] | None = None
    disabled: bool = False
    reason: str = ""
    comment: str = ""

    @field_validator("origin", "per", "observed", mode="before")
    @classmethod
    def _in_any_case(cls, word: Any) -> Any:
        return word.lower() if isinstance(word, str) else word


def dataset_files(paths: Iterable[PathLike]) -> list[Path]:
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


def read_datasets(paths: Iterable[PathLike]) -> list[Dataset]:
    """Every dataset in these files and folders. One error lists all their problems."""
    datasets, problems = scan(dataset_files(paths))
    if problems:
        raise FileError(*problems)
    return datasets


def scan(files: Iterable[Path]) -> tuple[list[Dataset], list[Problem]]:
    datasets: list[Dataset] = []
    problems: list[Problem] = []
    for file in files:
        try:
            if file.suffix.lower() == ".csv":
                remedy = "Name it under `values:` in a YAML dataset, and pass that file"
                raise file_error(
                    file, 1, "syntax", "a CSV file has no source or uncertainty", remedy
                )
            documents = read_documents(file)
        except FileError as error:
            problems += error.problems
            continue
        for i, document in enumerate(documents, 1):
            name = file.stem + (f"#{i}" if len(documents) > 1 else "")
            try:
                if isinstance(document.data, dict) and "conditions" in document.data:
                    datasets += from_espei(document, name)
                else:
                    datasets.append(_Reader(document, problems).read(name))
            except FileError as error:
                problems += error.problems
    return datasets, list(dict.fromkeys(problems))


class _Reader:
    """Notes each problem and carries on as far as it can, so that one pass finds them all."""

    def __init__(self, document: Document, problems: list[Problem]) -> None:
        self.document, self.problems = document, problems
        if isinstance(document.data, dict):
            known = {key: v for key, v in document.data.items() if key in _Typed.model_fields}
            try:
                document.validated(_Typed)
            except FileError as error:
                problems += error.problems
            document = Document(document.file, known, document.root)
        self.typed = document.validated(_Typed)
        self.output = self.typed.output.upper()
        self.components = [c.upper() for c in self.typed.components if c.upper() != "VA"]
        self.phases = [phase.upper() for phase in self.typed.phases]
        self.element = ""

    def fault(self, keys: tuple[Key, ...], code: str, cause: str, remedy: str) -> None:
        self.problems.append(self.document.problem(keys, code, cause, remedy))

    def read(self, name: str) -> Dataset:
        typed, parts = self.typed, split_output(self.output)
        if parts is None:
            names = [f"{o}_GA" if o in WITH_SUBJECT else o for o in OUTPUTS] + ["P_TOTAL"]
            cause, remedy = f"unknown output {typed.output!r}", suggestion(typed.output, names)
            raise FileError(self.document.problem(("output",), "value", cause, remedy))
        self.kind = parts[0]
        self._check_keys()
        headings = [split_heading(heading) for heading in typed.columns]
        table, places = self._table(headings)
        values, sigma, unit_of = self._columns(headings, table, places)
        T0 = units.T_STANDARD
        try:
            T0 = units.temperature(typed.T0)
        except InputError as error:
            self.fault(("T0",), "unit", str(error).rstrip("."), "Write it like 298.15 K")
        return Dataset(
            name=name,
            file=self.document.file,
            line=self.document.line(),
            reference=typed.reference,
            origin=typed.origin,
            components=tuple(self.components),
            phases=tuple(self.phases),
            output=self.output,
            values={"T": np.empty(0)} | values,
            sigma=sigma,
            element=self.element,
            lines={key: self.document.line(key) for key in ("components", "phases")},
            table_file=places[0][0] if isinstance(typed.values, str) else "",
            unit=unit_of.get("value", ""),
            locator=str(typed.locator),
            comment=typed.comment,
            sigma_source=typed.sigma_source,
            disabled=(typed.reason or "no reason given") if typed.disabled else "",
            per=typed.per or "",
            reaction=typed.reaction,
            reference_states={e.upper(): p.upper() for e, p in typed.reference_states.items()},
            T0=T0,
            electrons=typed.electrons,
            observed=typed.observed or "",
        )

    def _check_keys(self) -> None:
        typed, kind = self.typed, self.kind
        needs = {
            "reaction": kind.endswith("_RXN"),
            "electrons": kind == "EMF",
            "observed": kind == "STABILITY",
        }
        for key, needed in needs.items():
            if needed != bool(getattr(typed, key)):
                verb, remedy = ("needs", "Add it") if needed else ("does not use", "Remove it")
                self.fault((key,), "missing-key", f"{self.output} {verb} the key {key!r}", remedy)
        if not 1 <= len(self.components) <= 2:
            self.fault(
                ("components",), "value", "a dataset has one or two components", "Correct them"
            )
        counts = {
            "ZPF": (2, 3),
            "T_DECOMP": (2,),
            "STABILITY": (2,),
            "HM_FUS": (2,),
            "SM_FUS": (2,),
        }
        allowed = counts.get(kind, (1, 2) if kind in WITH_SUBJECT else (1,))
        if len(self.phases) not in allowed and not kind.endswith("_RXN"):
            wanted = " or ".join(map(str, allowed))
            cause = f"{self.output} takes {wanted} phases, not {len(self.phases)}"
            self.fault(("phases",), "value", cause, "List the condensed phases that take part")

    def _table(self, headings: list[tuple[str, str]]) -> tuple[Column, list[tuple[str, int]]]:
        """The numbers as typed, with NaN for a blank, and the file and line of each row."""
        typed, file = self.typed, self.document.file
        rows: list[tuple[int, Any]] = []
        if isinstance(typed.values, str):
            if Path(typed.values).name != typed.values:
                remedy = "Put the CSV file beside the dataset, and give only its name"
                raise FileError(
                    self.document.problem(("values",), "value", "a path as values", remedy)
                )
            file = str(Path(file).with_name(typed.values))
            stated, found = read_columns(file, typed.columns)
            rows += found
            for (name, unit), other in zip(headings, stated, strict=True):
                if other and disagree(unit, other):
                    cause = (
                        f"{name} is in {unit or 'fractions'} here, but in {other} in {typed.values}"
                    )
                    self.fault(("columns",), "unit", cause, "Make the two agree")
        elif isinstance(typed.values, list):
            rows += [(self.document.line("values", i), row) for i, row in enumerate(typed.values)]
        else:
            self.fault(("values",), "value", "values is no list of rows or file name", "Correct it")
        table = np.full((len(rows), len(headings)), np.nan)
        for i, (line, row) in enumerate(rows):
            cells = row if isinstance(row, list) else [row]
            try:
                if len(cells) != len(headings):
                    raise ValueError(f"the row has {len(cells)} values for {len(headings)} columns")
                for j, cell in enumerate(cells):
                    if cell not in (None, "") or "X_" not in headings[j][0]:
                        table[i, j] = parse_number("" if cell is None else cell)
            except ValueError as error:
                remedy = "Give one number for each column, with a decimal point"
                self.problems.append(Problem(file, line, "error", "value", str(error), remedy))
        return table, [(file, line) for line, _ in rows]

    def _key(self, name: str) -> str | None:
        """What a column is: T, P, value, or x and the number of its phase."""
        if name == self.output and OUTPUTS[self.kind] is not None:
            return "value"
        if match := re.fullmatch(r"X_([A-Z]+)(?:\((\w+)\))?", name):
            phase = match[2] or next((p for p in self.phases if "LIQ" in p), "1")
            if phase.startswith("PHASE") and phase not in self.phases:
                phase = phase.removeprefix("PHASE")
            places = {p: i for i, p in reversed(list(enumerate(self.phases)))}
            places |= {str(i + 1): i for i in range(len(self.phases))}
            if match[1] in self.components and phase in places and self.element in ("", match[1]):
                self.element = match[1]
                return f"x{places[phase]}"
        return name if name in ("T", "P") else None

    def _columns(
        self, headings: list[tuple[str, str]], table: Column, places: list[tuple[str, int]]
    ) -> tuple[dict[str, Column], dict[str, Column], dict[str, str]]:
        values, sigma, unit_of, present = {}, {}, {}, set()
        stated = {name.upper(): value for name, value in self.typed.sigma.items()}
        columns = {name: (unit, table[:, j]) for j, (name, unit) in enumerate(headings)}
        for j, (name, unit) in enumerate(headings):
            if name.startswith("SIGMA_") and name[6:] in columns:
                continue
            key = self._key(name)
            if key is None or key in present:
                choices = ["T", "P", self.output, *(f"X_{c}" for c in self.components)]
                cause = f"the column {name} is {'repeated' if key else 'not one of this dataset'}"
                remedy = suggestion(name, choices) + "; all X columns name one of the components"
                self.fault(("columns", j), "columns", cause, remedy)
                continue
            present.add(key)
            convert = Converter(self.kind, self.element, self.components)
            spread = stated.pop(name, None), columns.get(f"SIGMA_{name}")
            try:
                values[key], scale = convert.to_si(key, unit, table[:, j])
                unit_of[key] = unit
                if spread != (None, None):
                    sigma[key] = convert.sigma(key, unit, table[:, j], values[key], *spread) * scale
            except InputError as error:
                remedy = f"Write the column like {name}/{convert.si_unit(key) or 'at%'}"
                self.fault(("columns", j), "unit", f"{name}: {str(error).rstrip('.')}", remedy)
                sigma[key] = table[:, j]
        for name in stated:
            self.fault(
                ("sigma", name), "columns", f"{name} is no column", suggestion(name, columns)
            )
        self.problems += out_of_range(values, sigma, places, self.kind)
        self._check_complete(present, set(sigma))
        return values, sigma, unit_of

    def _check_complete(self, present: set[str], uncertain: set[str]) -> None:
        required = {"T", *(["value"] if OUTPUTS[self.kind] is not None else [])}
        required |= {"P"} if self.kind in ("T_DECOMP", "STABILITY") else set()
        required |= {"x0"} if self.kind == "CRITICAL" else set()
        for key in sorted(required - present):
            name = {"value": self.output, "x0": "X"}.get(key, key)
            self.fault(("columns",), "columns", f"{self.output} needs a column {name}", "Add it")
        if not uncertain or ("value" in present and "value" not in uncertain):
            example = f"sigma: {{{self.output if 'value' in required else 'T'}: 2%}}"
            self.fault(
                ("sigma",), "missing-uncertainty", "the uncertainty is missing", f"Add `{example}`"
            )
