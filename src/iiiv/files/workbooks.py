"""The cells of an Excel workbook, as the text that a CSV file would hold."""

import warnings
import zipfile
from pathlib import Path
from typing import Any

from iiiv.errors import FileError, file_error, suggestion
from iiiv.files.text import MAX_FILE_BYTES, PathLike

MAX_CELLS = 2_000_000


def is_workbook(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods")


def workbook_rows(path: PathLike, sheet: str) -> list[tuple[int, list[str]]]:
    """The number and the cells of each row. A formula gives the value that was saved with it."""
    if Path(path).suffix.lower() in (".xls", ".ods"):
        raise file_error(
            path, 1, "unreadable", "this kind of workbook is not read", "Save as .xlsx"
        )
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                cause = f"unpacked, it is larger than the limit of {MAX_FILE_BYTES // 10**6} MB"
                raise file_error(path, 1, "limit", cause, "Save the table alone")
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl lacks
            values, formulas = (_sheets(path, saved) for saved in (True, False))
    except FileError:
        raise
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}"
        raise file_error(path, 1, "unreadable", cause, "Check the path") from None
    except Exception:  # zipfile, the XML parser and openpyxl share no base
        raise file_error(path, 1, "unreadable", "not a valid workbook", "Save as .xlsx") from None
    name = _chosen(path, [name for name, cells in formulas.items() if cells], sheet)
    if unsaved := formulas[name].keys() - values[name].keys():
        cause, remedy = "a formula has no saved value", "Open the workbook, and save it again"
        raise file_error(path, min(unsaved)[0], "value", cause, remedy)
    cells = values[name]
    columns = sorted({column for _, column in cells})
    lines = sorted({line for line, _ in cells})
    if len(lines) * len(columns) > MAX_CELLS:
        raise _too_many_cells(path)
    return [(line, [cells.get((line, column), "") for column in columns]) for line in lines]


def _too_many_cells(path: PathLike) -> FileError:
    cause = f"it spans more than the limit of {MAX_CELLS:,} cells"
    return file_error(path, 1, "limit", cause, "Save the table alone")


def _sheets(path: PathLike, saved_values: bool) -> dict[str, dict[tuple[int, int], str]]:
    """The filled cells of each sheet, by row and column."""
    from openpyxl import load_workbook

    found: dict[str, dict[tuple[int, int], str]] = {}
    seen = 0
    with Path(path).open("rb") as file:
        for sheet in load_workbook(file, read_only=True, data_only=saved_values).worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
            cells = found[sheet.title] = {}
            for row in sheet.iter_rows():
                if (seen := seen + max(len(row), 1)) > MAX_CELLS:
                    raise _too_many_cells(path)
                for cell in row:
                    # A formula that gave an empty text has a saved value, though openpyxl hides it.
                    if cell.value is not None or cell.data_type == "str":
                        cells[cell.row, cell.column] = _text(cell)
    return found


def _text(cell: Any) -> str:
    if isinstance(cell.value, int | float) and "%" in (cell.number_format or "").split('"')[0]:
        return f"{100 * cell.value:.15g}%"  # as it is shown, so that it cannot pass for 0.05 at%
    return "" if cell.value is None else str(cell.value).strip()


def _chosen(path: PathLike, filled: list[str], wanted: str) -> str:
    if not filled:
        raise file_error(path, 1, "columns", "the workbook is empty", "Add the data")
    if not wanted and len(filled) > 1:
        cause = f"the workbook has several sheets: {', '.join(filled)}"
        raise file_error(path, 1, "value", cause, "Name one with `sheet:` in the dataset")
    for name in filled:
        if wanted.lower() in ("", name.lower()):
            return name
    raise file_error(path, 1, "value", f"no sheet {wanted!r} has data", suggestion(wanted, filled))
