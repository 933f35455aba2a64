"""CSV files as spreadsheets save them, and as we write them."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from iiiv.errors import file_error
from iiiv.files.text import PathLike, parse_number, read_text

Row = tuple[int, list[str]]  # line, cells

_COMMA_NUMBER = re.compile(r"[-+]?\d*,\d+([eEdD][-+]?\d+)?")
_NUMERIC_CELL = re.compile(r'^(?!#)(.*[;,|\t])?[ "]*[-+\u2013]?\.?\d')
_COMMENT = re.compile(r"#(?!N/?A|NV|[A-Z/0]+[!?]|#+$)")  # but not a spreadsheet's #N/A or #DIV/0!
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def split_heading(heading: str) -> tuple[str, str]:
    """The name, in upper case, and the unit of `T/K`, `T (K)` or `X_AS(LIQUID) [at%]`."""
    match = re.fullmatch(
        r"\s*((?:sigma_)?X_\w+\(\w{3,}\)|[^\s/(\[]*)\s*(.*?)\s*", heading, re.I | re.S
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


def _is_row_of_units(cells: list[str], width: int) -> bool:
    kelvin = any(cell.strip("[]") in ("K", "C", "°C") for cell in cells)
    return kelvin and len(cells) == width and not any(map(_is_number, cells))


def _rows(path: PathLike, columns: int) -> list[Row]:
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
    return [row for row in rows if any(row[1]) and not _COMMENT.match(row[1][0])]


def read_columns(path: PathLike, headings: Sequence[str]) -> tuple[list[str], list[Row]]:
    """The wanted columns: by name if a header row has them all, and otherwise by position.

    Returns the units that the header gives, and the rows, with decimal points.
    """
    rows = _rows(path, len(headings))
    names = [split_heading(heading)[0] for heading in headings]
    units = [""] * len(names)
    for i, (line, cells) in enumerate(rows):
        found = [split_heading(cell)[0] for cell in cells]
        if set(names) <= set(found):
            if twice := [name for name in names if found.count(name) > 1]:
                raise file_error(path, line, "columns", f"two columns are {twice[0]}", "Rename one")
            places, width, rows = [found.index(name) for name in names], len(cells), rows[i + 1 :]
            units = [split_heading(cells[place])[1] for place in places]
            if rows and not any(units) and _is_row_of_units(rows[0][1], width):
                units, rows = [rows[0][1][place].strip("[]") for place in places], rows[1:]
            break
        if any(map(_is_number, cells)):
            places, width = list(range(len(names))), len(names)
            if i:
                units = _units_by_position(path, rows[i - 1], names)
            rows = rows[i:]
            break
    else:
        rows = []
    if not rows:
        raise file_error(path, 1, "columns", "no row of numbers was found", "Add the data")
    for line, cells in rows:
        if any(cells[width:]) or len(cells) <= max(places):
            cause = f"the row has {len(cells)} cells where {width} are expected"
            remedy = "Match the dataset's columns; with decimal commas, separate cells by ';'"
            raise file_error(path, line, "columns", cause, remedy)
    return units, _with_points([(n, [cells[p] for p in places]) for n, cells in rows], path)


def _units_by_position(path: PathLike, header: Row, names: Sequence[str]) -> list[str]:
    line, cells = header
    found = [split_heading(cell) for cell in cells if cell]
    if any(name in names and names.index(name) != i for i, (name, _) in enumerate(found)):
        cause = f"the header does not match the dataset's columns {', '.join(names)}"
        raise file_error(path, line, "columns", cause, "Use the same names in both")
    if len(found) != len(names):  # a title
        return [""] * len(names)
    return [unit for _, unit in found]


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
