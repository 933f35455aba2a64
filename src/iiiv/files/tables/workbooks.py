"""The cells of a workbook, as the text that its reader sees.

A merged cell stands in each of its places. A unit in a cell's number format follows its number, and
a superscript is written as ^(text).
"""

import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from iiiv.errors import FileError, file_error, suggestion
from iiiv.files.tables.grid import Grid, GridRow
from iiiv.files.tables.other_workbooks import from_ods, from_xls
from iiiv.files.text import MAX_FILE_BYTES, PathLike, plain_spaces

MAX_CELLS = 2_000_000

_MERGED_RANGE = re.compile(rb'<(?:\w+:)?(?:mergeCell|hyperlink)\b[^>]*?\bref=["\']([^"\']+)')
_SUMMARY = re.compile(
    r"(?:AVERAGE|SUM|SUBTOTAL|MEDIAN|MIN|MAX|STDEV|VAR|COUNT)[A-Z.]*\((?:\d+,)?"
    r"\$?([A-Z]+)\$?\d+:\$?\1\$?\d+"
)
_FORMAT_PART = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[Ee][-+]|.')


def is_workbook(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")


def _too_many_cells(path: PathLike) -> FileError:
    cause = f"it spans more than the limit of {MAX_CELLS:,} cells"
    return file_error(path, 1, "limit", cause, "Save the table alone")


def _require_small(path: PathLike) -> None:
    """Refuse what would fill the memory. openpyxl makes every cell of a merged range."""
    from openpyxl.worksheet.cell_range import CellRange

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            cause = f"unpacked, it is larger than the limit of {MAX_FILE_BYTES // 10**6} MB"
            raise file_error(path, 1, "limit", cause, "Save the table alone")
        ranges = [ref for n in archive.namelist() for ref in _MERGED_RANGE.findall(archive.read(n))]
    sizes = [CellRange(ref.decode()).size for ref in ranges]
    if sum(size["rows"] * size["columns"] for size in sizes) > MAX_CELLS:
        raise _too_many_cells(path)


def _opened(path: PathLike) -> tuple[Any, Any]:
    """Return the workbook with the values that were saved, and with its formulas."""
    from openpyxl import load_workbook

    suffix = Path(path).suffix.lower()
    try:
        if suffix != ".xls":
            _require_small(path)
        elif Path(path).stat().st_size > MAX_FILE_BYTES:
            raise _too_many_cells(path)
        if convert := {".xls": from_xls, ".ods": from_ods}.get(suffix):
            return (convert(path),) * 2
        with warnings.catch_warnings(action="ignore"), Path(path).open("rb") as file:
            return load_workbook(file, data_only=True, rich_text=True), load_workbook(file)
    except FileError:
        raise
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}"
        raise file_error(path, 1, "unreadable", cause, "Check the path") from None
    except Exception:  # zipfile, the XML parser and openpyxl share no base
        raise file_error(path, 1, "unreadable", "not a valid workbook", "Save as .xlsx") from None


def _filled_cells(sheet: Any) -> dict[tuple[int, int], Any]:
    """Return the cells by row and column. `iter_rows` would make every empty one between them."""
    return {place: cell for place, cell in sheet._cells.items() if cell.value is not None}


def _chosen(path: PathLike, book: Any, wanted: str) -> str:
    filled: list[str] = [sheet.title for sheet in book.worksheets if _filled_cells(sheet)]
    if not filled:
        raise file_error(path, 1, "columns", "the workbook is empty", "Add the data")
    if not wanted:
        filled = [name for name in filled if book[name].sheet_state == "visible"] or filled
    if not wanted and len(filled) > 1:
        cause = f"the workbook has several sheets: {', '.join(filled)}"
        raise file_error(path, 1, "value", cause, "Name one with `sheet:` in the dataset")
    for name in filled:
        if wanted.lower() in ("", name.lower()):
            return name
    raise file_error(path, 1, "value", f"no sheet {wanted!r} has data", suggestion(wanted, filled))


def _formatted(number: float, number_format: str) -> str:
    """Return a number with all its digits, and with the words that its format adds."""
    parts = _FORMAT_PART.findall(number_format)
    parts = parts[: parts.index(";")] if ";" in parts else parts
    digits = [i for i, part in enumerate(parts) if part in ("0", "#", "?", "General")]
    if not digits:
        return str(number)

    def words(own: list[str]) -> str:
        shown = (part for part in own if part[0] not in "_*[,.")
        return "".join(part.strip('"').removeprefix("\\") for part in shown).strip()

    before, after = words(parts[: digits[0]]), words(parts[digits[-1] + 1 :])
    # A bare % shows hundredths, and a comma after the digits shows thousands.
    scale = 100 ** parts.count("%") / 1000 ** parts[digits[-1] :].count(",")
    if scale == 1 and not (before or after):
        return str(number)
    return f"{before}{scale * number:.15g} {after}".strip()


def _run_of_text(run: Any) -> str:
    """Return one run of a cell's rich text. What is struck out has been corrected, and is gone."""
    font, text = getattr(run, "font", None), str(run)
    if font and font.strike:
        return ""
    if font and font.vertAlign == "superscript" and text.strip():
        return "°" if text.strip() == "o" else f"^({text.strip()})"
    is_a_subscript = font and font.vertAlign == "subscript"
    return f"_{text}" if is_a_subscript and not text[:1].isdigit() else text


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return plain_spaces(_formatted(value, cell.number_format or ""))
    text = "".join(map(_run_of_text, value)) if isinstance(value, list) else value
    return "" if text is None else plain_spaces(str(text)).strip()


def _is_struck_out(cell: Any) -> bool:
    if isinstance(cell.value, list):
        return not _text(cell)
    return bool(cell.font and cell.font.strike)


def _sums_its_column(cell: Any) -> bool:
    match = cell.data_type == "f" and _SUMMARY.search(str(cell.value).upper())
    return bool(match and match[1] == cell.column_letter)


def _letters_and_hidden(sheet: Any, columns: list[int]) -> tuple[list[str], frozenset[int]]:
    """Return the letters of some columns, and the places among them of those that are hidden."""
    from openpyxl.utils import column_index_from_string, get_column_letter

    spans = [
        (first := column_index_from_string(letter), shown.max or first)
        for letter, shown in sheet.column_dimensions.items()
        if shown.hidden
    ]
    hidden = (k for k, c in enumerate(columns) if any(low <= c <= high for low, high in spans))
    return list(map(get_column_letter, columns)), frozenset(hidden)


def workbook_grid(path: PathLike, sheet_name: str) -> Grid:
    """Read one sheet; the name may be empty if only one has data.

    A formula gives its saved value.
    """
    saved_book, typed_book = _opened(path)
    name = _chosen(path, typed_book, sheet_name)
    sheet, typed = saved_book[name], _filled_cells(typed_book[name])
    columns = sorted({column for _, column in typed})
    lines = sorted({line for line, _ in typed})
    if len(lines) * len(columns) > MAX_CELLS:
        raise _too_many_cells(path)
    corners = {
        place: (merged.min_row, merged.min_col)
        for merged in sheet.merged_cells.ranges
        for place in merged.cells
    }
    rows = []
    for line in lines:
        places = [corners.get((line, column), (line, column)) for column in columns]
        cells = {i: (sheet.cell(*p), typed[p]) for i, p in enumerate(places) if p in typed}
        shown = sheet.row_dimensions[line]
        row = GridRow(
            line,
            [_text(cells[i][0]) if i in cells else "" for i in range(len(columns))],
            is_hidden=bool(shown.hidden) or shown.height == 0,
            struck_out=frozenset(i for i, (saved, _) in cells.items() if _is_struck_out(saved)),
            summaries=frozenset(i for i, (_, own) in cells.items() if _sums_its_column(own)),
            # A formula that gave an empty text has a saved value, though openpyxl hides it.
            unsaved=frozenset(
                i for i, (c, _) in cells.items() if c.value is None and c.data_type != "str"
            ),
        )
        rows += [row] if row.filled or row.unsaved else []
    return Grid(str(path), rows, *_letters_and_hidden(sheet, columns))
