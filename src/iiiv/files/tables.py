"""Tables as spreadsheets save them, and CSV as we write it."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from iiiv.errors import file_error
from iiiv.files.text import PathLike, parse_number, read_text
from iiiv.files.units import converts
from iiiv.files.workbooks import is_workbook, workbook_rows

Row = tuple[int, list[str]]  # line, cells

_COMMA_NUMBER = re.compile(r"[-+]?\d*,\d+([eEdD][-+]?\d+)?")
_NUMERIC_CELL = re.compile(r'^(?!#)(.*[;,|\t])?[ "]*[-+\u2013]?\.?\d')
_COMMENT = re.compile(r"#(?!N/?A|NV|[A-Z/0]+[!?]|#+$)")  # but not a spreadsheet's #N/A or #DIV/0!
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def split_heading(heading: str) -> tuple[str, str]:
    """The name, in upper case, and the unit of `T/K`, `T (K)` or `X_AS(LIQUID) [at%]`."""
    match = re.fullmatch(
        r"\s*((?:sigma_)?[XY]_\w+\((?:\w{3,}|[A-Z]\d)\)|[^\s/(\[]*)\s*(.*?)\s*",
        heading,
        re.I | re.S,
    )
    assert match is not None
    unit = match[2].removeprefix("/").strip()
    if re.fullmatch(r"\[.*\]|\(([^()]|\([^()]*\))*\)", unit):
        unit = unit[1:-1].strip()
    return match[1].upper(), unit


def _is_number(cell: str) -> bool:
    try:
        parse_number(cell.replace(",", "."))
    except ValueError:
        return False
    return True


def _is_row_of_units(cells: list[str]) -> bool:
    bare = [cell.strip("[]() ") for cell in cells]
    if any(map(_is_number, (cell for cell in bare if cell != "1"))):
        return False
    return all(map(is_dash, bare)) or any(cell and converts(cell, "K") for cell in bare)


def is_dash(cell: str) -> bool:
    return not cell.strip("-\u2010\u2013\u2014/: ")


def _csv_rows(path: PathLike, columns: int) -> list[Row]:
    text = re.sub(r"\A\s*sep=.\n", "\n", read_text(path))
    numeric = [line for line in text.split("\n") if _NUMERIC_CELL.search(line)][-50:]
    shared = (mark for mark in ";\t|" if 2 * sum(mark in line for line in numeric) > len(numeric))
    delimiter = next(shared, ",")
    if delimiter == "," and columns > 1 and not any("," in line for line in numeric):
        delimiter, text = " ", "\n".join(line.strip() for line in text.split("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        cause = f"not valid CSV: {error}"
        raise file_error(path, reader.line_num, "syntax", cause, "Check the quotes") from None
    return rows


@dataclass(frozen=True)
class Sheet:
    """Cells as text. A row of units has been joined to the header, which may be empty."""

    file: str
    line: int
    header: list[str]
    rows: list[Row]

    def columns(self, places: Sequence[int]) -> list[Row]:
        """These cells of each row, with decimal points."""
        width = len(self.header) or max(places) + 1
        for line, cells in self.rows:
            surplus = cells[width:] if self.header else filter(_is_number, cells[width:])
            if any(surplus) or len(cells) <= max(places):
                cause = f"the row has {len(cells)} cells where {width} are expected"
                remedy = "Match the dataset's columns; with decimal commas, separate cells by ';'"
                raise file_error(self.file, line, "columns", cause, remedy)
        return _with_points([(n, [cells[p] for p in places]) for n, cells in self.rows], self.file)


def read_sheet(path: PathLike, headings: Sequence[str], sheet: str = "") -> Sheet:
    """A CSV file or a sheet of a workbook, which should have about these headings."""
    rows = workbook_rows(path, sheet) if is_workbook(path) else _csv_rows(path, len(headings))
    rows = [row for row in rows if any(row[1]) and not _COMMENT.match(row[1][0])]
    names = {split_heading(heading)[0] for heading in headings}
    named = (i for i, row in enumerate(rows) if names <= {split_heading(c)[0] for c in row[1]})
    numeric = (i for i, row in enumerate(rows) if _is_data(row[1], len(headings)))
    start = min(next(named, len(rows)) + 1, next(numeric, len(rows)))
    if 0 < start < len(rows) and _is_row_of_units(rows[start][1]):
        start += 1
    above, rows = rows[max(start - 2, 0) : start], rows[start:]
    if not rows:
        raise file_error(path, 1, "columns", "no row of numbers was found", "Add the data")
    line, header = above[-1] if above else (1, [])
    if len(above) == 2 and _is_row_of_units(header):
        line, units = above[0][0], [cell.strip("[] ") for cell in header]
        pairs = zip_longest(above[0][1], units, fillvalue="")
        header = [name if is_dash(unit) else f"{name} [{unit}]" for name, unit in pairs]
    is_title = sum(map(bool, header)) == 1 < len(headings) and not any(header[1:])
    return Sheet(str(path), line, [] if is_title else header, rows)


def _is_data(cells: list[str], width: int) -> bool:
    """A line such as `Run, 7` above a wider table is not."""
    count = sum(map(_is_number, cells))
    words = sum(bool(cell) for cell in cells) - count
    return count > 0 and (not words or count >= min(width, 2) or _is_number(cells[0]))


def read_columns(path: PathLike, headings: Sequence[str]) -> list[Row]:
    """Of one of our own tables, whose header has these names."""
    sheet = read_sheet(path, headings)
    found = [split_heading(cell)[0] for cell in sheet.header]
    return sheet.columns([found.index(split_heading(heading)[0]) for heading in headings])


def _with_points(rows: list[Row], path: PathLike) -> list[Row]:
    commas = [(line, c) for line, cells in rows for c in cells if _COMMA_NUMBER.fullmatch(c)]
    if not commas:
        return rows
    has_points = any("." in cell for _, cells in rows for cell in cells)
    if has_points or all(_GROUPED.fullmatch(cell) for _, cell in commas):
        line, cell = commas[0]
        cause = f"{cell!r} is ambiguous: its comma may mark decimals or thousands"
        remedy = "Use one decimal mark throughout, and no thousands separator"
        raise file_error(path, line, "ambiguous-number", cause, remedy)
    return [(line, [cell.replace(",", ".") for cell in cells]) for line, cells in rows]


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""

    def inert(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        text = " ".join(cell.splitlines())
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(inert, row) for row in (header, *rows))
    return out.getvalue()
