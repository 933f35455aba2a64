"""The cells of a CSV file or a DataFrame, as text."""

import csv
import io
import re
import string
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from iiiv.errors import file_error
from iiiv.files.text import PathLike, read_text

_NUMERIC_LINE = re.compile(r'^(?!#\s)(.*[;,|&\t])?[ "]*[-+\u2013]?\.?\d')
_WORD_WITH_ITS_UNIT = re.compile(
    r'"[^"]*"|\S+(?:\s+(?:\([^)]*\)|\[[^\]]*\]|±\s*\S+|[×·x]\s*10[-+^⁻⁰-⁹¹²³\u2013])\S*)*'
)


@dataclass(frozen=True)
class GridRow:
    """One line of a table. The sets hold the places of cells that a workbook marks in some way."""

    line: int
    cells: list[str]
    is_hidden: bool = False
    struck_out: frozenset[int] = frozenset()
    summaries: frozenset[int] = frozenset()  # formulas such as the mean of the cells above
    unsaved: frozenset[int] = frozenset()  # formulas that have no saved value

    def __getitem__(self, place: int) -> str:
        return self.cells[place] if place < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        """The places of the cells that hold something."""
        return [place for place, cell in enumerate(self.cells) if cell]


@dataclass(frozen=True)
class Grid:
    """The rows of a table that are not empty. `file` names it in messages.

    A workbook's empty columns are left out, so it has the `letters` of the others. `hidden` has the
    places of its hidden columns. If it `is_spaced`, only spaces part its cells, so an empty one
    leaves no trace.
    """

    file: str
    rows: list[GridRow]
    letters: Sequence[str] = tuple(string.ascii_uppercase)
    hidden: frozenset[int] = frozenset()
    is_spaced: bool = False


def _split_at_spaces(line: str) -> list[str]:
    words = _WORD_WITH_ITS_UNIT.findall(re.sub(r"^\s*#\s+", "#", line))
    return [word.strip('"') for word in words]


def _spaced_rows(lines: Sequence[str]) -> list[GridRow]:
    """Split lines at their spaces. Where the columns are lined up, a gap is an empty cell."""
    rows = [GridRow(n, _split_at_spaces(line)) for n, line in enumerate(lines, 1) if line.strip()]
    spans = {
        row.line: [word.span() for word in _WORD_WITH_ITS_UNIT.finditer(lines[row.line - 1])]
        for row in rows
        if _NUMERIC_LINE.search(lines[row.line - 1]) and not row[0].startswith("#")
    }
    width = max(map(len, spans.values()), default=0)
    full = {line: own for line, own in spans.items() if len(own) == width}
    columns = [(min(own)[0], max(b for _, b in own)) for own in zip(*full.values(), strict=True)]
    is_lined_up = all(left[1] < right[0] for left, right in pairwise(columns))
    if is_lined_up and all("  " in lines[line - 1].strip() for line in full):
        for row in (row for row in rows if row.line in spans and row.line not in full):
            under = [
                [k for k, (left, right) in enumerate(columns) if start < right and left < end]
                for start, end in spans[row.line]
            ]
            if all(len(own) == 1 for own in under) and len({*map(min, under)}) == len(under):
                cells = dict(zip(map(min, under), row.cells, strict=True))
                row.cells[:] = [cells.get(place, "") for place in range(width)]
    return [row for row in rows if row.filled]


def csv_grid(path: PathLike, columns: int) -> Grid:
    """Read a text file of about this many columns. Its rows of numbers show the delimiter."""
    text = re.sub(r"\A\s*sep=.\n", "\n", read_text(path))
    numeric = [line for line in text.split("\n") if _NUMERIC_LINE.search(line)][-50:]
    numeric = [line for line in numeric if line[0] != "#"] or numeric
    shared = (mark for mark in ";\t|&" if 2 * sum(mark in line for line in numeric) > len(numeric))
    delimiter = next(shared, ",")
    if delimiter == "," and columns > 1 and not any("," in line for line in numeric):
        return Grid(str(path), _spaced_rows(text.split("\n")), is_spaced=True)
    if delimiter == "&":  # the ends of LaTeX's rows
        text = re.sub(r"\\\\.*", "", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = [GridRow(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        cause = f"not valid CSV: {error}"
        raise file_error(path, reader.line_num, "syntax", cause, "Check the quotes") from None
    return Grid(str(path), [row for row in rows if row.filled])


def frame_grid(frame: Any, name: str) -> Grid:
    """Lay a DataFrame out as it is printed. An index that has a name or holds text is a column."""
    has_header = list(frame.columns) != list(range(frame.shape[1]))
    levels = range(frame.columns.nlevels if has_header else 0)
    header = [list(map(str, frame.columns.get_level_values(level))) for level in levels]
    body = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    if has_header and (any(frame.index.names) or frame.index.dtype.kind not in "iu"):
        names = [str(name or "") for name in frame.index.names]
        header = [[""] * len(names) + line for line in header[:-1]] + [names + header[-1]]
        labels = frame.index.to_frame().astype(object).to_numpy().tolist()
        body = [label + cells for label, cells in zip(labels, body, strict=True)]
    header = [[re.sub(r"^Unnamed: \d+.*", "", cell) for cell in line] for line in header]
    rows = [GridRow(n, [str(c).strip() for c in cells]) for n, cells in enumerate(header + body, 1)]
    return Grid(name, [row for row in rows if row.filled])


def read_own_columns(path: PathLike, headings: Sequence[str]) -> list[list[str]]:
    """Return these cells of each row of one of our own tables, which has just these headings."""
    header, *rows = (r for r in csv_grid(path, len(headings)).rows if not r[0].startswith("#"))
    return [[row[header.cells.index(heading)] for heading in headings] for row in rows]
