"""Turns .xls and .ods workbooks into openpyxl's, so that all three formats are read alike.

Values, merged cells, and hidden rows, columns and sheets carry over. A formula gives its value.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from iiiv.files.text import PathLike

_MOST_REPEATS = 10_000  # of a row or a cell that holds something
_TABLE, _OFFICE, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "style")
)


def _empty_book() -> Any:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def _hide_column(sheet: Any, column: int) -> None:
    from openpyxl.utils import get_column_letter

    sheet.column_dimensions[get_column_letter(column)].hidden = True


def _put(sheet: Any, line: int, column: int, value: Any, number_format: str) -> Any:
    cell = sheet.cell(line, column, value)
    cell.number_format = number_format
    if isinstance(value, str):  # text that starts with = is no formula
        cell.data_type = "s"
    return cell


def from_xls(path: PathLike) -> Any:
    """Return a workbook of Excel 97 to 2003."""
    import xlrd
    from openpyxl.styles import Font

    book, old = _empty_book(), xlrd.open_workbook(path, io.StringIO(), formatting_info=True)
    for source in old.sheets():
        sheet = book.create_sheet(source.name)
        sheet.sheet_state = "hidden" if source.visibility else "visible"
        for line, row in enumerate(source.get_rows(), 1):
            for column, cell in ((k, cell) for k, cell in enumerate(row, 1) if cell.value != ""):
                is_a_number, style = cell.ctype == xlrd.XL_CELL_NUMBER, old.xf_list[cell.xf_index]
                value = cell.value if is_a_number or cell.ctype == xlrd.XL_CELL_TEXT else repr(cell)
                new = _put(sheet, line, column, value, old.format_map[style.format_key].format_str)
                new.font = Font(strike=bool(old.font_list[style.font_index].struck_out))
        for line, info in source.rowinfo_map.items():
            sheet.row_dimensions[line + 1].hidden = bool(info.hidden)
        for column in (k for k, info in source.colinfo_map.items() if info.hidden):
            _hide_column(sheet, column + 1)
        for top, bottom, left, right in source.merged_cells:
            sheet.merge_cells(None, top + 1, left + 1, bottom, right)
    return book


def _numbered(elements: Any, repeats: str) -> Iterator[tuple[int, Any]]:
    """Yield each row, column or cell with its number. Empty ones, which repeat, are passed over."""
    number = 1
    for element in elements:
        count = int(element.get(f"{_TABLE}number-{repeats}-repeated", 1))
        if "".join(element.itertext()).strip() or _is_hidden(element):
            yield from ((number + k, element) for k in range(min(count, _MOST_REPEATS)))
        number += count


def _is_hidden(element: Any) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _value(cell: Any) -> tuple[Any, str]:
    """Return a cell's value and a number format that shows it with its % or its unit."""
    shown = " ".join("".join(p.itertext()) for p in cell if p.tag.endswith("}p"))
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if kind not in ("float", "percentage") or value is None:
        return shown, "General"
    unit = re.sub(r"^[-+\d.,\s]+([eE][-+]?\d+)?|\"", "", shown)
    return float(value), "0%" if kind == "percentage" else f'0" {unit}"' if unit else "General"


def from_ods(path: PathLike) -> Any:
    """Return a spreadsheet of LibreOffice."""
    from defusedxml.ElementTree import fromstring
    from openpyxl.styles import Font

    with zipfile.ZipFile(path) as archive:
        book, root = _empty_book(), fromstring(archive.read("content.xml"))

    def styles_with(key: str, values: tuple[str, ...]) -> set[str]:
        styles = root.iter(f"{_STYLE}style")
        return {s.get(f"{_STYLE}name") for s in styles if any(p.get(key) in values for p in s)}

    struck = styles_with(f"{_STYLE}text-line-through-style", ("solid", "wave", "dash"))
    unseen = styles_with(f"{_TABLE}display", ("false",))
    for source in root.iter(f"{_TABLE}table"):
        sheet = book.create_sheet(source.get(f"{_TABLE}name"))
        sheet.sheet_state = "hidden" if source.get(f"{_TABLE}style-name") in unseen else "visible"
        for column, _ in _numbered(source.iter(f"{_TABLE}table-column"), "columns"):
            _hide_column(sheet, column)
        for line, row in _numbered(source.iter(f"{_TABLE}table-row"), "rows"):
            sheet.row_dimensions[line].hidden = _is_hidden(row)
            for column, cell in _numbered(row, "columns"):
                if cell.tag != f"{_TABLE}table-cell":  # it is covered by a merged one
                    continue
                new = _put(sheet, line, column, *_value(cell))
                new.font = Font(strike=cell.get(f"{_TABLE}style-name") in struck)
                down, across = (
                    int(cell.get(f"{_TABLE}number-{k}-spanned", 1)) for k in ("rows", "columns")
                )
                if 1 < down * across <= _MOST_REPEATS:
                    sheet.merge_cells(None, line, column, line + down - 1, column + across - 1)
    return book
