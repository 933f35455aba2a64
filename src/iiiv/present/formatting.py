"""Results as text, JSON and table cells."""

import dataclasses
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from iiiv.errors import InputError
from iiiv.files.text import PathLike
from iiiv.records import Cell, plain

FORMATS = ("png", "svg", "pdf", "csv")  # of a report's figures; there is also html
_LEAST_PLAIN = 1e-3  # a smaller value with a small error is written with an exponent
_EXACT = 1e-7  # a smaller relative error is only rounding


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


@dataclasses.dataclass(frozen=True)
class Picture:
    """A figure that has been saved as `stem` with the suffix of each format."""

    stem: str
    caption: str
    zooms: bool = False  # whether it has a page too


def text(cell: Cell) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell + 0.0:.6g}"
    return "" if cell is None else str(cell)


def rounded(value: float, sigma: float) -> tuple[str, str]:
    """Return a value and its error, both cut off after the error's second digit."""
    last = math.floor(math.log10(sigma)) - 1
    if last >= -6 or (abs(value) >= _LEAST_PLAIN and last >= -9):
        return (
            f"{round(value, -last) + 0:.{max(-last, 0)}f}",
            f"{round(sigma, -last):.{max(-last, 0)}f}",
        )
    digits = max(math.floor(math.log10(max(abs(value), sigma))) - last, 0)
    return f"{round(value, -last):.{digits}e}", f"{sigma:.1e}"


def with_error(value: float, sigma: float | None) -> str:
    if sigma is None:
        return f"{value:.4g} ± ?"
    return " ± ".join(rounded(value, sigma)) if sigma > _EXACT * abs(value) else text(value)


def fraction(x: float, rest: float, whole: int = 1) -> str:
    """Return a share that keeps the digits of its minority at either edge."""
    return f"{whole} - {rest:.6g}" if 0 < rest < 1e-4 * whole else f"{x:.6g}"


def to_json(value: Any) -> str:
    return json.dumps(plain(value), indent=1, allow_nan=False) + "\n"


def format_of(path: PathLike) -> str:
    """Return the format of a figure, which its file's name gives."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in (*FORMATS, "html"):
        raise InputError(
            f"Cannot write {path}: a figure's name ends in .png, .svg, .pdf, .html or .csv."
        )
    return suffix
