"""Holds a table to its own structure: the cells of its rows, its footnotes, and its values.

None of these checks depends on the words of a heading.
"""

import re
from collections.abc import Sequence

from iiiv.files.tables.cells import plain_signs
from iiiv.files.tables.conversion import ColumnReader
from iiiv.files.tables.grid import GridRow
from iiiv.files.tables.heading_units import is_a_unit, si_unit_of
from iiiv.files.tables.layout import Layout, LeftOut, is_number
from iiiv.files.tables.matching import naming_line

_MARK = re.compile(r"[*†‡§]+|\^\(([a-z])\)")
_OPENS_A_NOTE = re.compile(r"#?\s*(?:([*†‡§]+)|\^\((\w)\)|\(?([a-z])[).]\s)")
_POWER_OF_TEN = re.compile(r"(?:\b10\^\(?[-+]?\d+\)?|\b1[eE][-+]?\d+|[x×]\s*10+\b)\s*([^\s,.;)]*)")
_ANY_NUMBER = re.compile(r"(?<![\w.])\d[\d.^()-]*\s*([^\s,.;)]*)")
_CITATION = re.compile(r"\[[\d, -]+\]|\b(?:19|20)\d\d\b")
_SEPARATE = "Separate the cells by tabs or semicolons, so that an empty one keeps its place"
_MOST_RECIPROCAL = 5.0  # 1000/T stays below this above 200 K


def _could_have_shifted(row: GridRow, last: int, is_numeric: Sequence[bool]) -> bool:
    """Say whether a short row's cells from the place `last` on would also suit later columns."""
    kinds = [is_number(cell) for cell in row.cells[last:]]
    starts = range(last + 1, len(is_numeric) - len(kinds) + 1)
    return any(kinds == is_numeric[start : start + len(kinds)] for start in starts)


def _require_unshifted(layout: Layout, rows: Sequence[GridRow], places: Sequence[int]) -> None:
    """Refuse what may have moved a value, in a table whose cells are parted only by spaces."""
    last, full = max(places), max(len(row.cells) for row in rows)
    if len(layout.headings) > full and len(places) <= last:
        cause = f"the header has {len(layout.headings)} parts, and the rows have {full} cells"
        raise layout.refusal(cause, f"{_SEPARATE}, and a heading may have spaces")
    is_numeric = [any(is_number(row[place]) for row in rows) for place in range(full)]
    for row in rows:
        if group := re.search(r"(?<!\S)[1-9]\d? 0\d\d(?!\d)", " ".join(row.cells[: last + 2])):
            cause = f"{group[0]!r} may be one number, with a space for its thousands"
            raise layout.refusal(cause, "Take that space out", row.line)
    for row in rows:
        if last < len(row.cells) and _could_have_shifted(row, last, is_numeric):
            cause = f"the row has {len(row.cells)} cells of {full}, and any could be missing"
            raise layout.refusal(cause, f"{_SEPARATE}; or write - for it", row.line)


def require_whole_rows(layout: Layout, rows: Sequence[GridRow], places: Sequence[int]) -> None:
    """Refuse a row of the wrong length. A decimal comma in a file of commas makes one."""
    if layout.grid.is_spaced:
        _require_unshifted(layout, rows, places)
    width = len(layout.headings) or max(places) + 1
    for row in rows:
        surplus = row.cells[width:] if layout.header else filter(is_number, row.cells[width:])
        if any(surplus) or len(row.cells) <= max(places):
            cause = f"the row has {len(row.cells)} cells where {width} are expected"
            remedy = "Match the dataset's columns; with decimal commas, separate cells by ';'"
            if layout.grid.is_spaced:
                remedy = f"Every space begins a cell here. {_SEPARATE}"
            raise layout.refusal(cause, remedy, row.line)


def _bears_on(reader: ColumnReader, note: LeftOut) -> bool:
    """Say whether a note may change what the numbers of a column mean."""

    def is_of_its_kind(unit: str) -> bool:
        return si_unit_of(unit) == si_unit_of(reader.wanted.unit)

    def could_apply(units: Sequence[str]) -> bool:  # "at 25 °C" says nothing of a pressure
        return any(not is_a_unit(unit) or is_of_its_kind(unit) for unit in units)

    text = plain_signs(note.text)
    opening = _OPENS_A_NOTE.match(text)
    mark = opening and next(filter(None, opening.groups()))
    text = _CITATION.sub("", text[opening.end() :] if opening else text)
    words = [word.strip(".,;()") for word in text.split()]
    has_a_unit = any(is_a_unit(w) and is_of_its_kind(w) and (len(w) > 1 or w == "K") for w in words)
    if mark in {own[1] or own[0] for own in _MARK.finditer(plain_signs(reader.match.text))}:
        return has_a_unit or could_apply(_ANY_NUMBER.findall(text))
    if mark in {n.mark.strip("^()") for n in reader.numbers if n and n.mark} and has_a_unit:
        return True
    # A power of ten needs no mark. Several cells are no note, but the header once more.
    is_one_text = note.kind == "a comment" or len({*note.row.cells} - {""}) == 1
    is_one_text |= reader.layout.grid.is_spaced and note.row.cells not in [
        row.cells for row in reader.layout.header
    ]
    return (
        is_one_text and reader.wanted.quantity != "T" and could_apply(_POWER_OF_TEN.findall(text))
    )


def refuse_notes_on(reader: ColumnReader, notes: Sequence[LeftOut]) -> None:
    """Refuse a column whose footnote holds a number or a unit, unless the dataset names it."""
    for note in () if reader.match.is_named else notes:
        if _bears_on(reader, note):
            layout, place = reader.layout, {reader.wanted.name: [reader.match.place]}
            cause = f"the note {note.text[:60]!r} may change the meaning of {reader.name}"
            remedy = (
                "If it does, put its factor or unit into the heading, as in `p (10^-6 atm)`, and "
                f"take the note out. If not, add `{naming_line(layout, reader.request, place)}`"
            )
            raise layout.refusal(cause, remedy, note.row.line)


def refuse_a_reciprocal(reader: ColumnReader) -> None:
    """Refuse temperatures with no unit that look like 1000/T. Only heat capacities go so low."""
    is_unstated = not (reader.heading.unit or reader.heading.form or reader.match.is_named)
    if reader.wanted.name != "T" or reader.request.output.startswith("CP") or not is_unstated:
        return
    if all(n and not n.unit and 0 < n.value < _MOST_RECIPROCAL for n in reader.numbers):
        cause = f"{reader.name} lies between 0 and {_MOST_RECIPROCAL:g}, as 1000/T would"
        remedy = "Head it with what it is, such as `1000/T` or `T (K)`"
        raise reader.layout.refusal(cause, remedy, reader.rows[0].line, "value")
