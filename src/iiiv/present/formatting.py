"""Results as text, JSON and table cells."""

import dataclasses
import json
import math
from collections.abc import Iterable, Sequence
from pathlib import PurePath
from typing import Any

Cell = str | float | int | None


@dataclasses.dataclass(frozen=True)
class Table:
    """For people, on a terminal or on a page."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()

    @property
    def cells(self) -> list[list[str]]:
        return [[text(cell) for cell in row] for row in self.rows]

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it is aligned as numbers."""
        columns = zip(*self.cells, strict=True) if self.rows else [()] * len(self.header)
        return [all(c[:1] in "-0123456789" for c in column) for column in columns]


def text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell + 0.0:.6g}"
    return "" if cell is None else str(cell)


def fraction(x: float, one_minus_x: float) -> str:
    """A mole fraction that keeps the digits of its minority at either edge."""
    return f"1 - {one_minus_x:.6g}" if 0 < one_minus_x < 1e-4 else f"{x:.6g}"


def plain(value: Any) -> Any:
    """As JSON has it. Private fields are left out, and a number that is not finite is None."""
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return {name: plain(getattr(value, name)) for name in names if not name.startswith("_")}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def to_json(value: Any) -> str:
    return json.dumps(plain(value), indent=1, allow_nan=False) + "\n"


def _flat(value: Any, name: str) -> dict[str, Cell]:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return {name: "; ".join(value)}
    if not isinstance(value, dict | list):
        return {name: value}
    items = value.items() if isinstance(value, dict) else enumerate(value, 1)
    parts = (_flat(item, f"{name}.{key}".lstrip(".")) for key, item in items)
    return {key: cell for part in parts for key, cell in part.items()}


def flat_rows(records: Iterable[Any]) -> tuple[list[str], list[list[Cell]]]:
    """For CSV: a column for each JSON key, and nested ones joined by dots."""
    flat = [_flat(plain(record), "") for record in records]
    header = list(dict.fromkeys(key for row in flat for key in row))
    return header, [[row.get(key) for key in header] for row in flat]
