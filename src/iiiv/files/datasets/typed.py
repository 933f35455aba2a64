"""Reads and validates datasets in the form that people type. docs/datasets.md describes it."""

import re
from datetime import date
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import field_validator, model_validator

from iiiv.errors import FileError, InputError, Problem, suggestion
from iiiv.files import units
from iiiv.files.datasets.columns import Converter, out_of_range
from iiiv.files.datasets.dataset import Column, Dataset
from iiiv.files.datasets.kinds import ABSENT, PRESENT, kind_of, output_names
from iiiv.files.documents import Document, Key, Record
from iiiv.files.tables.cells import is_dash
from iiiv.files.tables.grid import Grid, csv_grid, frame_grid
from iiiv.files.tables.heading_units import fraction_unit
from iiiv.files.tables.headings import split_heading
from iiiv.files.tables.matching import TableRequest
from iiiv.files.tables.reading import Numbers, read_table
from iiiv.files.tables.workbooks import is_workbook, workbook_grid
from iiiv.files.text import parse_number


class _Typed(Record):
    format: Literal[1, 2, 3, 4, 5] = 1
    reference: str
    locator: str | int = ""
    origin: Literal["measured", "evaluated", "calculated", "unstated"]
    components: list[str]
    phases: list[str] = []
    output: str
    columns: list[str]
    sigma: dict[str, float | str] = {}
    sigma_source: str = ""
    values: Any
    sheet: str | int = ""
    headings: dict[str, list[str]] = {}
    where: dict[str, list[str]] = {}
    per: Literal["formula", "atom"] | None = None
    reaction: str = ""
    reference_states: dict[str, str] = {}
    T0: float | str = units.T_STANDARD
    electrons: float = 0
    observed: Literal["decomposed", "stable", "single-phase", "present", "absent"] | None = None
    suspend: list[str] = []
    substrate: str = ""
    disabled: bool = False
    reason: str = ""
    comment: str = ""

    @model_validator(mode="before")
    @classmethod
    def _without_empty_keys(cls, data: Any) -> Any:
        """`comment:` with nothing after it is no comment."""
        if not isinstance(data, dict):
            return data
        optional = {key for key, field in cls.model_fields.items() if not field.is_required()}
        return {
            key: value for key, value in data.items() if value is not None or key not in optional
        }

    @field_validator("reference", "locator", "comment", "reason", "sigma_source", mode="before")
    @classmethod
    def _as_text(cls, value: Any) -> Any:
        return str(value) if isinstance(value, int | float | date) else value

    @field_validator("headings", "where", mode="before")
    @classmethod
    def _as_lists_of_text(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        lists = {str(k): v if isinstance(v, list | tuple) else [v] for k, v in given.items()}
        return {key: list(map(str, items)) for key, items in lists.items()}

    @field_validator("origin", "per", "observed", mode="before")
    @classmethod
    def _in_any_case(cls, word: Any) -> Any:
        return re.sub("[ _]", "-", word.lower()) if isinstance(word, str) else word


class Reader:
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
        if (kind := kind_of(self.output, self.typed.observed or "")) is None:
            cause = f"unknown output {self.typed.output!r}"
            remedy = suggestion(self.typed.output, output_names())
            raise FileError(self.document.problem(("output",), "value", cause, remedy))
        self.kind = kind
        if kind.is_thermal_analysis:
            self.phases = self.phases or ["LIQUID"]
        self.element = ""
        self.T0 = units.T_STANDARD
        try:
            self.T0 = units.temperature(self.typed.T0)
        except InputError as error:
            self.fault(("T0",), "unit", str(error).rstrip("."), "Write it like 298.15 K")
        typed = self.typed
        headings = {split_heading(name)[0]: texts for name, texts in typed.headings.items()}
        self.request = TableRequest(
            typed.columns,
            self.components,
            self.phases[:1] if typed.observed in (PRESENT, ABSENT) else self.phases,  # one alloy
            typed.per or "",
            self.T0,
            self.output,
            headings,
            typed.where,
        )

    def fault(self, keys: tuple[Key, ...], code: str, cause: str, remedy: str) -> None:
        self.problems.append(self.document.problem(keys, code, cause, remedy))

    def read(self, name: str) -> Dataset:
        typed = self.typed
        self._check_keys()
        headings = [split_heading(heading) for heading in typed.columns]
        table = self._table(headings)
        values, sigma, unit_of = self._columns(headings, table)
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
            table_file=table.file if isinstance(typed.values, str) else "",
            reading=table.reading,
            as_read=dict(
                zip(("Line", *typed.columns), (np.array(table.lines), *table.values.T), strict=True)
            ),
            remarks=tuple(table.remarks),
            unit=unit_of.get("value", ""),
            locator=str(typed.locator),
            comment=typed.comment,
            sigma_source=typed.sigma_source,
            disabled=(typed.reason or "no reason given") if typed.disabled else "",
            per=typed.per or "",
            reaction=typed.reaction,
            reference_states={e.upper(): p.upper() for e, p in typed.reference_states.items()},
            T0=self.T0,
            suspend=tuple(name.upper() for name in typed.suspend),
            substrate=typed.substrate,
            electrons=typed.electrons,
            observed=typed.observed or "",
            overall=self.kind.has_any_phases,
            row_lines=tuple(table.lines),
        )

    def _check_keys(self) -> None:
        for key in ("reaction", "electrons", "observed"):
            if (needed := key == self.kind.key) != bool(getattr(self.typed, key)):
                verb, remedy = ("needs", "Add it") if needed else ("does not use", "Remove it")
                self.fault((key,), "missing-key", f"{self.output} {verb} the key {key!r}", remedy)
        if not self.components or len({*self.components}) < len(self.components):
            self.fault(("components",), "value", "name each component once", "Correct them")
        most, listed = max(len(self.components), 2), len(self.phases)
        allowed = {
            "one": [1],
            "two": [2],
            "coexisting": range(2, most + 2),
            "up to the elements": range(1, most + 1),
            "some": [max(listed, 1)],
            "any": [listed],
        }[self.kind.phases]
        if listed not in allowed:
            wanted = " or ".join(map(str, allowed))
            cause = f"{self.output} takes {wanted} phases, not {len(self.phases)}"
            self.fault(("phases",), "value", cause, "List the condensed phases that take part")

    def _grid(self) -> Grid:
        """Return the cells of the DataFrame that `values` is, or of the file that it names."""
        typed, file = self.typed, Path(self.document.file)
        if not isinstance(typed.values, str):
            return frame_grid(typed.values, self.document.file)
        if file.is_file() and Path(typed.values).name != typed.values:
            remedy = "Put the table beside the dataset, and give only its name"
            raise FileError(self.document.problem(("values",), "value", "a path as values", remedy))
        # In a dict, a path starts at the working folder.
        path = file.with_name(typed.values) if file.is_file() else Path(typed.values)
        if is_workbook(path):
            return workbook_grid(path, str(typed.sheet))
        return csv_grid(path, len(typed.columns))

    def _table(self, headings: list[tuple[str, str]]) -> Numbers:
        """Return the numbers in the dataset's units, with NaN for a blank."""
        rows, file = self.typed.values, self.document.file
        if self.typed.sheet != "" and not (isinstance(rows, str) and is_workbook(rows)):
            self.fault(("sheet",), "value", "only a workbook has sheets", "Remove the key")
        names = [name for name, _ in headings]
        for name, texts in self.request.headings.items():
            if name not in names:
                self.fault(
                    ("headings",), "columns", f"{name} is no column", suggestion(name, names)
                )
            elif len(texts) != 1 and (name, self.output) != ("T", "ARREST"):
                cause = f"{name} needs one heading; only the T of an ARREST may have several"
                raise FileError(self.document.problem(("headings",), "columns", cause, "Give one"))
        if isinstance(rows, str) or hasattr(rows, "itertuples"):
            return read_table(self._grid(), self.request)
        for key in (key for key in ("headings", "where") if getattr(self.typed, key)):
            self.fault((key,), "value", f"{key} is for a table in a file", "Remove the key")
        rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
        if not isinstance(rows, list | tuple):
            self.fault(("values",), "value", "values is no list of rows or file name", "Correct it")
            rows = []
        lines = [self.document.line("values", i) for i in range(len(rows))]
        values = np.full((len(rows), len(headings)), np.nan)
        for i, row in enumerate(rows):
            cells = row if isinstance(row, list | tuple) else [row]
            try:
                if len(cells) != len(headings):
                    raise ValueError(f"the row has {len(cells)} values for {len(headings)} columns")
                values[i] = [
                    _number(cell, *heading) for cell, heading in zip(cells, headings, strict=True)
                ]
            except ValueError as error:
                remedy = "Give one number for each column, with a decimal point"
                self.problems.append(Problem(file, lines[i], "error", "value", str(error), remedy))
        return Numbers(file, lines, values, np.nan * values, "", [])

    def _key(self, name: str) -> str | None:
        """Say what a column is: T, P, value, or x or y and the number of its phase."""
        if name == self.output and self.kind.unit is not None:
            return "value"
        match = re.fullmatch(r"([XY])_([A-Z]+)(?:\((\w+)\))?", name)
        if match and match[2] in self.components:
            place = self.request.place_of(match[3], of_liquid=match[1] == "X")
            if place is not None and len(self.components) > 2:
                return f"{match[1].lower()}{place}:{match[2]}"
            if place is not None and match[1] == "X" and self.element in ("", match[2]):
                self.element = match[2]
                return f"x{place}"
        return name if name in ("T", "P") else None

    def _columns(
        self, headings: list[tuple[str, str]], read: Numbers
    ) -> tuple[dict[str, Column], dict[str, Column], dict[str, str]]:
        values, sigma, unit_of, present = {}, {}, {}, set()
        table, places = read.values, [(read.file, line) for line in read.lines]
        stated = {name.upper(): value for name, value in self.typed.sigma.items()}
        columns = {name: (unit, table[:, j]) for j, (name, unit) in enumerate(headings)}
        for j, (name, unit) in enumerate(headings):
            if name.startswith("SIGMA_") and name[6:] in columns:
                continue
            key = self._key(name)
            if key is None or key in present:
                choices = ["T", "P", self.output, *(f"X_{c}" for c in self.components)]
                cause = f"the column {name} is {'repeated' if key else 'not one of this dataset'}"
                remedy = (
                    suggestion(name, choices) + "; in a binary all X columns name one component"
                )
                self.fault(("columns", j), "columns", cause, remedy)
                continue
            present.add(key)
            convert = Converter(self.kind, self.element, self.components)
            spread = stated.pop(name, None), columns.get(f"SIGMA_{name}")
            if _is_no_spread(spread[0], alone=key == "value" or len(self.typed.sigma) == 1):
                cause = f"the sigma of {name} is {spread[0]}, but an uncertainty is above zero"
                self.fault(("sigma", name), "range", cause, "Give the scatter that you expect")
                spread = 1.0, spread[1]
            try:
                values[key], scale = convert.to_si(key, unit, table[:, j])
                unit_of[key] = unit
                if spread != (None, None):
                    sigma[key] = convert.sigma(key, unit, table[:, j], values[key], *spread) * scale
                in_cells = read.errors[:, j] * scale
                is_in_all = (np.isfinite(in_cells) | np.isnan(table[:, j])).all()
                if np.isfinite(in_cells).any() and (key in sigma or is_in_all):
                    sigma[key] = np.where(np.isfinite(in_cells), in_cells, sigma.get(key, np.nan))
                elif np.isfinite(in_cells).any():
                    cause = f"only some cells of {name} state an error"
                    self.fault(("sigma",), "missing-uncertainty", cause, "Give the others a sigma")
            except InputError as error:
                remedy = f"Write the column like {name}/{convert.si_unit(key) or 'at%'}"
                self.fault(("columns", j), "unit", f"{name}: {str(error).rstrip('.')}", remedy)
                sigma[key] = table[:, j]
        for name in stated:
            self.fault(
                ("sigma", name), "columns", f"{name} is no column", suggestion(name, columns)
            )
        self.problems += out_of_range(values, sigma, unit_of, places, self.kind)
        self._check_complete(present, set(sigma))
        return values, sigma, unit_of

    def _check_complete(self, present: set[str], uncertain: set[str]) -> None:
        required = {"T", *(["value"] if self.kind.unit is not None else [])}
        if self.kind.needs_pressure:
            required.add("P")
        if self.output == "CRITICAL" or (self.kind.is_of_an_alloy and len(self.components) == 2):
            required.add("x0")
        for key in sorted(required - present):
            name = {"value": self.output, "x0": "X"}.get(key, key)
            self.fault(("columns",), "columns", f"{self.output} needs a column {name}", "Add it")
        if not uncertain or ("value" in present and "value" not in uncertain):
            example = f"sigma: {{{self.output if 'value' in required else 'T'}: 2%}}"
            self.fault(
                ("sigma",), "missing-uncertainty", "the uncertainty is missing", f"Add `{example}`"
            )


def _number(cell: Any, name: str, unit: str) -> float:
    """Return the number in a cell. Only a composition may be left blank."""
    text = "" if cell is None else str(cell)
    if re.match("(SIGMA_)?[XY]_", name) and (is_dash(text) or text == "nan"):
        return np.nan
    return parse_number(text.removesuffix("%") if "%" in str(fraction_unit(unit)) else text)


def _is_no_spread(stated: Any, alone: bool) -> bool:
    """Zero is allowed for T or x, as long as the other has an uncertainty."""
    try:
        number = parse_number(units.split_quantity(stated)[0])
    except ValueError:
        return False
    return number < 0 or (number == 0 and alone)
