"""Turns .xls and .ods workbooks into openpyxl's, so that all three formats are read alike.

Values, the scale and unit of a number format, raised, lowered and struck-out text, merged cells,
and hidden rows, columns and sheets carry over. A formula gives its value.
"""

import io
import re
import zipfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import Any

from iiiv.files.text import PathLike

_MOST_REPEATS = 10_000  # of a row or a cell that holds something
_TABLE, _OFFICE, _STYLE, _TEXT, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "style", "text", "datastyle")
)
_POSITIONS = None, "superscript", "subscript"  # in the order of an .xls font's escapement
_MOST_PARENTS = 20  # of a style

Run = tuple[str, str | None, bool]  # some text, its position, and whether it is struck out


def _empty_book() -> Any:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    return book


def _hide_column(sheet: Any, column: int) -> None:
    from openpyxl.utils import get_column_letter

    sheet.column_dimensions[get_column_letter(column)].hidden = True


def _put(sheet: Any, line: int, column: int, value: Any, number_format: str) -> Any:
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    cell = sheet.cell(line, column, int(value) if is_whole else value)  # as an .xlsx holds it
    cell.number_format = number_format
    if isinstance(value, str):  # text that starts with = is no formula
        cell.data_type = "s"
    return cell


def _rich_text(runs: Sequence[Run]) -> Any:
    """Return the value of a cell of text, which is plain unless some run is marked."""
    from openpyxl.cell.rich_text import CellRichText, TextBlock
    from openpyxl.cell.text import InlineFont

    if not any(position or is_struck for _, position, is_struck in runs):
        return "".join(text for text, *_ in runs)
    return CellRichText(
        [TextBlock(InlineFont(vertAlign=at, strike=struck), text) for text, at, struck in runs]
    )


def _runs_of_xls(text: str, changes: Sequence[tuple[int, Any]]) -> list[Run]:
    """Cut a text at the places where its font changes."""
    ends = [*(start for start, _ in changes[1:]), len(text)]
    return [
        (text[start:end], _POSITIONS[font.escapement], bool(font.struck_out))
        for (start, font), end in zip(changes, ends, strict=True)
        if end > start
    ]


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
                if fonts := source.rich_text_runlist_map.get((line - 1, column - 1)):
                    changes = [(k, old.font_list[f]) for k, f in [(0, style.font_index), *fonts]]
                    value = _rich_text(_runs_of_xls(value, changes))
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


class _Styles:
    """The styles of an .ods file, each with all the properties that it has or inherits."""

    def __init__(self, *roots: Any) -> None:
        self._own: dict[str, dict[str, str]] = {}
        for style in (element for root in roots for element in root.iter()):
            if style.tag == f"{_STYLE}style" or style.tag == f"{_NUMBER}number-style":
                parts = [part.attrib.items() for part in (*style, style)]
                self._own[style.get(f"{_STYLE}name")] = dict(pair for own in parts for pair in own)

    def get(self, name: str | None, key: str) -> str:
        for _ in range(_MOST_PARENTS):
            if key in (own := self._own.get(name or "", {})):
                return own[key]
            name = own.get(f"{_STYLE}parent-style-name")
        return ""

    def is_struck_out(self, name: str | None) -> bool:
        return self.get(name, f"{_STYLE}text-line-through-style") not in ("", "none")

    def runs(self, element: Any, position: str | None = None, struck: bool = False) -> list[Run]:
        """Return the text of a paragraph, or of a span within one."""
        name = element.get(f"{_TEXT}style-name")
        if height := self.get(name, f"{_STYLE}text-position").partition(" ")[0]:
            is_low, is_level = height.startswith(("sub", "-")), height == "0%"
            position = None if is_level else _POSITIONS[1 + is_low]
        struck |= self.is_struck_out(name)
        is_a_space = element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
        runs = [(" " if is_a_space else element.text or "", position, struck)]
        for inner in element:
            runs += [*self.runs(inner, position, struck), (inner.tail or "", position, struck)]
        return [run for run in runs if run[0]]

    def value(self, cell: Any, name: str | None) -> tuple[Any, str]:
        """Return a cell's value, and a number format that shows it with its scale and its unit."""
        paragraphs = ([*self.runs(p), (" ", None, False)] for p in cell.iterfind(f"{_TEXT}p"))
        runs = [run for paragraph in paragraphs for run in paragraph][:-1]
        kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
        if kind not in ("float", "percentage") or value is None:
            return cell.get(f"{_OFFICE}date-value") or _rich_text(runs), "General"
        unit = re.sub(r"^[-+\d.,\s]+([eE][-+]?\d+)?|\"", "", "".join(text for text, *_ in runs))
        factor = self.get(self.get(name, f"{_STYLE}data-style-name"), f"{_NUMBER}display-factor")
        shown = float(value) / float(factor or 1)
        return shown, "0%" if kind == "percentage" else f'0" {unit}"' if unit else "General"


def _column_styles(table: Any) -> Callable[[int], str | None]:
    """Return the style that the cells of a column have unless they name their own."""
    columns = list(table.iter(f"{_TABLE}table-column"))
    lasts = list(accumulate(int(c.get(f"{_TABLE}number-columns-repeated", 1)) for c in columns))
    names = [*(column.get(f"{_TABLE}default-cell-style-name") for column in columns), None]
    return lambda column: names[bisect_left(lasts, column)]


def from_ods(path: PathLike) -> Any:
    """Return a spreadsheet of LibreOffice."""
    from defusedxml.ElementTree import fromstring
    from openpyxl.styles import Font

    with zipfile.ZipFile(path) as archive:
        book, root = _empty_book(), fromstring(archive.read("content.xml"))
        shared = [fromstring(archive.read(n)) for n in archive.namelist() if n == "styles.xml"]
    styles = _Styles(*shared, root)
    for source in root.iter(f"{_TABLE}table"):
        sheet, of_column = book.create_sheet(source.get(f"{_TABLE}name")), _column_styles(source)
        is_unseen = styles.get(source.get(f"{_TABLE}style-name"), f"{_TABLE}display") == "false"
        sheet.sheet_state = "hidden" if is_unseen else "visible"
        for column, _ in _numbered(source.iter(f"{_TABLE}table-column"), "columns"):
            _hide_column(sheet, column)
        for line, row in _numbered(source.iter(f"{_TABLE}table-row"), "rows"):
            sheet.row_dimensions[line].hidden = _is_hidden(row)
            for column, cell in _numbered(row, "columns"):
                if cell.tag != f"{_TABLE}table-cell":  # it is covered by a merged one
                    continue
                name = cell.get(f"{_TABLE}style-name") or row.get(
                    f"{_TABLE}default-cell-style-name"
                )
                name = name or of_column(column)
                new = _put(sheet, line, column, *styles.value(cell, name))
                new.font = Font(strike=styles.is_struck_out(name))
                down, across = (
                    int(cell.get(f"{_TABLE}number-{k}-spanned", 1)) for k in ("rows", "columns")
                )
                if 1 < down * across <= _MOST_REPEATS:
                    sheet.merge_cells(None, line, column, line + down - 1, column + across - 1)
    return book
