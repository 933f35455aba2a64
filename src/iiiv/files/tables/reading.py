"""Reads a dataset's columns from a table, in the dataset's units, and says how it read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.errors import Problem, Severity, file_error
from iiiv.files.tables import doubts, structure
from iiiv.files.tables.cells import is_dash
from iiiv.files.tables.conversion import Column, ColumnReader, Values
from iiiv.files.tables.grid import Grid
from iiiv.files.tables.layout import Layout, LeftOut
from iiiv.files.tables.matching import Match, TableRequest, is_chosen_by_name, match_columns

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_ROWS_NAMED = 12
MAX_ROWS = 100_000
_CHECK = "Check that this is meant"


@dataclass(frozen=True)
class Numbers:
    """The `values` of shape (rows, columns), and the `errors` that their cells state, or NaN."""

    file: str
    lines: list[int]
    values: Values
    errors: Values
    reading: str  # how each column was read
    remarks: list[Problem]


def _require_one_decimal_mark(file: str, columns: Sequence[ColumnReader]) -> None:
    """Refuse numbers such as 1,200, unless the other cells show what a comma means."""
    digits = [
        (row.line, n.digits) for c in columns for row, n in zip(c.rows, c.numbers, strict=True) if n
    ]
    commas = sorted((line, text) for line, text in digits if "," in text)
    has_points = any("." in text for _, text in digits)
    if commas and (has_points or all(_THOUSANDS.fullmatch(text) for _, text in commas)):
        cause = f"{commas[0][1]!r} is ambiguous: its comma may mark decimals or thousands"
        remedy = "Use one decimal mark throughout, and no thousands separator"
        raise file_error(file, commas[0][0], "ambiguous-number", cause, remedy)


def _remarks_on_rows(file: str, left_out: Sequence[LeftOut]) -> list[Problem]:
    """Name the rows that are left out: in a warning if they might have been data."""
    remarks = []
    severities: dict[bool, Severity] = {True: "warning", False: "note"}
    for held_data, severity in severities.items():
        rows = [own for own in left_out if own.held_data == held_data]
        rows = [own for own in rows if held_data or own.kind != "a comment"]
        named = [f"line {own.row.line} ({own.kind}: {own.text[:30]!r})" for own in rows]
        more = f", and {len(named) - _ROWS_NAMED} more" if len(named) > _ROWS_NAMED else ""
        if rows:
            cause = f"left out: {', '.join(named[:_ROWS_NAMED])}{more}"
            remarks.append(Problem(file, rows[0].row.line, severity, "rows", cause, _CHECK))
    return remarks


def _remark_on_columns(
    layout: Layout,
    request: TableRequest,
    matches: Sequence[Match],
    columns: Sequence[Column],
    used: Sequence[int],
) -> list[Problem]:
    """Say how each column was read and which were not, unless the table is the dataset's own."""
    needs_a_look = any(column.needs_a_look for column in columns)
    has_errors = any(np.isfinite(column.errors).any() for column in columns)
    unused = [lines for place, lines in enumerate(layout.headings) if lines and place not in used]
    # A column in the same unit could be the one that is meant, whatever its words.
    units = {m.heading.unit for m in matches if not is_chosen_by_name(m, request)} - {""}
    others = (layout.meaning(*lines) for lines in unused)
    needs_a_look |= any(other.unit in units and other.words for other in others)
    needs_a_look |= not (layout.header or all(match.is_named for match in matches))
    if not (needs_a_look or has_errors or (layout.header and not all(m.is_exact for m in matches))):
        return []
    said = [*(c.account for c in columns), *(f"{' '.join(lines)!r} not used" for lines in unused)]
    if not layout.header:
        said.insert(0, "the table has no header, so its columns go by position")
    drops_errors = any(layout.meaning(*lines).is_sigma for lines in unused)
    severity: Severity = "warning" if needs_a_look or drops_errors else "note"
    return [Problem(layout.file, layout.line, severity, "columns", "; ".join(said), _CHECK)]


def _remark_on_blanks(
    file: str, lines: Sequence[int], fractions: Sequence[Values]
) -> list[Problem]:
    blank = np.array(lines)[np.isnan(fractions).all(axis=0)] if fractions else np.empty(0)
    if not len(blank):
        return []
    cause = f"there is no composition on line {', '.join(map(str, blank[:_ROWS_NAMED]))}"
    remedy = "Check that only the temperature was measured there"
    return [Problem(file, int(blank[0]), "warning", "blank", cause, remedy)]


def _remark_on_the_ends(table: Numbers, request: TableRequest) -> Problem:
    """Show the first and the last row as they were read, so that a misreading can be seen."""
    ends = [
        ", ".join(f"{name} = {value:.6g}" for name, value in zip(request.columns, row, strict=True))
        for row in table.values[[0, -1]].tolist()
    ]
    cause = f"the first row is read as {ends[0]}; and the last as {ends[1]}"
    return Problem(table.file, table.lines[0], "note", "as-read", cause, _CHECK)


def _read(
    layout: Layout, request: TableRequest, matches: Sequence[Match], used: Sequence[int]
) -> Numbers:
    """Read one column for each of the dataset's. `used` are the places of all that are read."""
    # 1. Tell the rows of data from the others, and keep those that the dataset is about.
    places = [match.place for match in matches]
    rows, left_out = layout.split(places)
    rows = doubts.chosen_rows(layout, request, rows, left_out)
    if request.is_thermal_analysis:  # not every alloy shows every arrest
        T = next(match.place for match in matches if match.wanted.quantity == "T")
        left_out += [LeftOut(row, f"no {layout.text(T) or 'T'}") for row in rows if is_dash(row[T])]
        rows = [row for row in rows if not is_dash(row[T])]
    if not rows:
        raise layout.refusal("no row of data is left", "Add the data")
    structure.require_whole_rows(layout, rows, used)
    rows = doubts.with_their_tails(layout, rows, used)
    doubts.refuse_mixed_rows(layout, request, rows, left_out, used)

    # 2. Convert each column, and make sure that no other could be meant.
    readers = [ColumnReader(match, layout, request, rows) for match in matches]
    _require_one_decimal_mark(layout.file, readers)
    notes = [own for own in left_out if own.kind in ("a title", "a note", "a comment")]
    columns = [reader.read(notes) for reader in readers]
    for reader in readers:
        structure.refuse_notes_on(reader, notes)
        structure.refuse_a_reciprocal(reader)
    doubts.refuse_rivals(readers, columns, used)

    # 3. Give an account of it all.
    lines = [row.line for row in rows]
    fractions = [c.values for c, reader in zip(columns, readers, strict=True) if reader.is_fraction]
    remarks = [
        *_remark_on_columns(layout, request, matches, columns, used),
        *_remarks_on_rows(layout.file, left_out),
        *_remark_on_blanks(layout.file, lines, fractions),
    ]
    values, errors = (
        np.column_stack(a) for a in zip(*((c.values, c.errors) for c in columns), strict=True)
    )
    return Numbers(
        layout.file, lines, values, errors, "; ".join(c.account for c in columns), remarks
    )


def read_table(grid: Grid, request: TableRequest) -> Numbers:
    """Return the columns that a dataset asks for. What is not understood raises a FileError.

    Where several columns hold arrests, the rows of each follow those of the one before.
    """
    if len(grid.rows) > MAX_ROWS:
        cause = f"it has {len(grid.rows):,} rows, which is above the limit of {MAX_ROWS:,}"
        raise file_error(grid.file, 1, "limit", cause, "Take the mean of neighbouring rows")
    named = [text for texts in request.headings.values() for text in texts]
    layout = Layout(grid, [wanted.quantity for wanted in request.wanted()], request.elements, named)
    readings = match_columns(layout, request)
    used = sorted({match.place for matches in readings for match in matches})
    parts = [_read(layout, request, matches, used) for matches in readings]
    table = Numbers(
        grid.file,
        [line for part in parts for line in part.lines],
        np.vstack([part.values for part in parts]),
        np.vstack([part.errors for part in parts]),
        "; ".join(dict.fromkeys(said for part in parts for said in part.reading.split("; "))),
        [remark for part in parts for remark in part.remarks],
    )
    if table.remarks:  # else it spells its columns as the dataset does
        table.remarks.append(_remark_on_the_ends(table, request))
    return table
