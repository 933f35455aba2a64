"""Reads a dataset's columns from a table, in the dataset's units, and says how it read them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from iiiv.errors import FileError, Problem, Severity, file_error
from iiiv.files import units
from iiiv.files.formulas import atomic_mass, mole_fraction
from iiiv.files.tables.cells import Number, is_dash, number_in
from iiiv.files.tables.grid import Grid, Row
from iiiv.files.tables.heading_units import fraction_unit, is_same_unit, si_unit_of
from iiiv.files.tables.headings import split_heading
from iiiv.files.tables.layout import Layout, LeftOut, is_number, units_named_in
from iiiv.files.tables.matching import Match, Request, match_columns

Values = NDArray[np.float64]

_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SMALL_STEP = 1e-4  # of an error; it gives the slope of a conversion
_ROWS_NAMED = 12


@dataclass(frozen=True)
class Table:
    """The `values` of shape (rows, columns), and the `errors` that their cells state, or NaN."""

    file: str
    lines: list[int]
    values: Values
    errors: Values
    reading: str  # how each column was read
    remarks: list[Problem]


class _Column:
    """One column's numbers on their way from the table's unit to the dataset's."""

    def __init__(self, match: Match, layout: Layout, request: Request, rows: Sequence[Row]) -> None:
        self.match, self.wanted, self.heading = match, match.wanted, match.heading
        self.layout, self.request, self.rows = layout, request, rows
        self.name = repr(match.text) if match.text else f"column {match.place + 1}"
        self.is_fraction = self.wanted.quantity in ("X", "Y")
        self.numbers = [self._number(row) for row in rows]
        self.assumed: list[str] = []
        self.unit = self.heading.unit

    def _refusal(self, cause: str, remedy: str, row: Row | None = None) -> FileError:
        line, code = (row.line, "value") if row else (self.layout.line, "columns")
        return file_error(self.layout.file, line, code, cause, remedy)

    def _number(self, row: Row) -> Number | None:
        """Only a composition may be left blank."""
        cell = row[self.match.place]
        if self.match.place in row.unsaved:
            raise self._refusal(
                "a formula has no saved value", "Open the workbook, and save it again", row
            )
        if self.is_fraction and (is_dash(cell) or cell.lower() == "nan"):
            return None
        number = number_in(cell)
        if (
            number is None
            or not (is_number(cell) or cell.startswith("10"))
            or not _is_finite(number)
        ):
            cause = (
                f"{cell[:40]!r} in {self.name} is not a number" if cell else f"{self.name} is blank"
            )
            raise self._refusal(cause, "Give a number, or hide the row or start it with #", row)
        return number

    def _take_unit_of_cells(self) -> None:
        """A unit in the cells serves a heading that has none, and must agree with one that has."""
        stated = [
            (row, n.unit) for row, n in zip(self.rows, self.numbers, strict=True) if n and n.unit
        ]
        for row, unit in stated:
            unit = fraction_unit(unit) or unit
            is_vague = (unit == "°" and self.wanted.quantity == "T") or (
                unit == "%" and self.unit.startswith(("at", "wt"))
            )
            if is_vague:
                continue
            is_in_all = len(stated) == sum(map(bool, self.numbers))
            if self.unit in ("", "%") and (
                is_in_all or unit == "%" or is_same_unit(unit, self.wanted.unit)
            ):
                self.unit = unit
            elif not (self.unit and is_same_unit(unit, self.unit)) or self.heading.is_scaled:
                cause = (
                    f"the unit of {row[self.match.place]!r} is not that of the rest of {self.name}"
                )
                raise self._refusal(cause, "Use one unit in a column", row)

    def _take_unit_of_dataset(self, values: Values, others: Sequence[LeftOut]) -> None:
        """Settle the unit of a column that does not state it in full."""
        ours, heading = fraction_unit(self.wanted.unit) or self.wanted.unit, self.heading
        if self.unit == "%" and ours != "%" and not (self.is_fraction and ours.endswith("%")):
            has_percent_cells = (
                heading.unit != "%" and heading.symbol == "x"
            ) or self.match.is_exact
            if not (self.is_fraction and has_percent_cells):
                raise self._refusal(
                    f"{self.name} does not say whether it is at% or wt%", "Say which"
                )
            self.unit = "at%"
        if self.unit not in ("", "%") or self.unit == ours:
            return
        for note, unit in units_named_in(others):
            is_same_kind = si_unit_of(unit) == si_unit_of(self.wanted.unit) and unit != "%"
            if (
                is_same_kind
                and self.wanted.quantity != "ACR"
                and not is_same_unit(unit, self.wanted.unit)
            ):
                cause = (
                    f"{self.name} has no unit, and line {note.row.line} names {unit} where the "
                    f"dataset has {self.wanted.text}"
                )
                raise self._refusal(cause, "Put the unit into the heading")
        is_named_alike = self.match.text == split_heading(self.wanted.text)[0]
        is_below_one = heading.is_scaled or np.nanmax(values, initial=0) <= 1
        if (
            self.is_fraction
            and not self.unit
            and heading.symbol[:1] in ("x", "y")
            and is_below_one
            and not is_named_alike
        ):
            self.unit = "at fraction"
        elif heading.form == "reciprocal":
            self.unit = "K"
        elif (
            not self.unit
            and ours
            and (heading.is_scaled or (self.match.is_complement and is_below_one))
        ):
            raise self._refusal(
                f"{self.name} does not give its unit", "Put the unit into the heading"
            )
        else:
            self.unit = ours
            self.assumed += (
                [f"its unit to be {self.wanted.unit}"] if ours and self.match.text else []
            )

    def _in_its_unit(self, numbers: Values) -> Values:
        heading, signed = self.heading, self.heading.sign * numbers
        if self.wanted.is_sigma and heading.form:
            raise self._refusal(
                f"{self.name} is the error of a transformed value", "Give that of the value itself"
            )
        if heading.form == "reciprocal" and not is_same_unit(self.unit, "K"):
            raise self._refusal(
                f"the reciprocal in {self.name} is not that of kelvin",
                "Give the temperature itself",
            )
        with np.errstate(all="ignore"):
            forms = {"log": 10**signed, "ln": np.exp(signed), "reciprocal": 1 / signed}
        return heading.factor * (
            np.abs(signed)
            if self.wanted.is_sigma and heading.sign < 0
            else forms.get(heading.form, signed)
        )

    def _as_our_fraction(self, values: Values) -> Values:
        wanted, elements = self.wanted, self.request.elements
        theirs, ours = (fraction_unit(unit) or "at fraction" for unit in (self.unit, wanted.unit))
        whole, our_whole = (100 if unit.endswith("%") else 1 for unit in (theirs, ours))
        is_complement = self.match.is_complement and not wanted.is_sigma
        if theirs == ours and not is_complement:
            return values
        share = (whole - values if is_complement else values) / whole
        if theirs[:2] == ours[:2]:
            return our_whole * share
        if wanted.is_sigma or len(elements) != 2:
            raise self._refusal(
                f"{self.name} is in {theirs}, but the dataset has {ours}", "Convert it"
            )
        other = next(element for element in elements if element != wanted.subject)
        ratio = atomic_mass(wanted.subject) / atomic_mass(other)
        return our_whole * mole_fraction(share, ratio if theirs.startswith("wt") else 1 / ratio)

    def _converted(self, numbers: Values) -> Values:
        values, ours = self._in_its_unit(numbers), self.wanted.unit
        target = si_unit_of(ours)
        if self.is_fraction and None not in (fraction_unit(ours), fraction_unit(self.unit)):
            return self._as_our_fraction(values)
        # The dataset's reader reports a unit of its own that is missing or wrong.
        if self.unit == ours or not (
            target or ours == "%" or self.is_fraction or self.wanted.quantity == "ACR"
        ):
            return values
        if not target or si_unit_of(self.unit) != target:
            cause = f"the unit of {self.name} cannot be converted to that of {self.wanted.text}"
            raise self._refusal(cause, "Correct one of them")
        (their_scale, their_offset), (scale, offset) = (
            units.conversion(u, target) for u in (self.unit, ours)
        )
        shift = 0 if self.wanted.is_sigma else their_offset - offset
        return (
            values if (their_scale, shift) == (scale, 0) else (their_scale * values + shift) / scale
        )

    def read(self, others: Sequence[LeftOut]) -> tuple[Values, Values, str, bool]:
        """Return the values, their errors, how they were read, and whether that needs a look."""
        typed = np.array([n.value if n else np.nan for n in self.numbers])
        errors = np.array([n.error if n else np.nan for n in self.numbers])
        is_percent = np.array([bool(n and n.unit == "%") for n in self.numbers])
        is_relative = is_percent & np.isfinite(errors) & ("%" not in self.unit + self.wanted.unit)
        errors = np.where(is_relative, errors * np.abs(typed) / 100, errors)
        self.numbers = [
            replace(n, unit="") if n and rel else n
            for n, rel in zip(self.numbers, is_relative, strict=True)
        ]
        self._take_unit_of_cells()
        self._take_unit_of_dataset(typed, others)
        shown = typed
        if self.unit.endswith("fraction"):
            hundredths = np.where(is_percent & ~is_relative, 0.01 / self.heading.factor, 1)
            typed, errors = hundredths * typed, hundredths * errors
        values = self._converted(typed)
        errors = np.abs(self._converted(typed + _SMALL_STEP * errors) - values) / _SMALL_STEP
        if self.is_fraction and not self.heading.subject:
            self.assumed.append(f"it to be of {self.wanted.subject.title()}")
        is_converted = not np.array_equal(values, shown, equal_nan=True)
        account = f"{self.name} {'converted to' if is_converted else 'read as'} {self.wanted.text}"
        account += (
            f" from {self.unit}"
            if is_converted and self.unit != self.heading.unit and not self.heading.form
            else ""
        )
        account += f", taking {' and '.join(self.assumed)}" if self.assumed else ""
        account += ", with the errors in its cells" if np.isfinite(errors).any() else ""
        marked = [
            str(row.line) for row, n in zip(self.rows, self.numbers, strict=True) if n and n.mark
        ]
        account += f", without the footnote mark on line {', '.join(marked)}" if marked else ""
        return values, errors, account, is_converted or bool(self.assumed or marked)


def _is_finite(number: Number) -> bool:
    try:
        return bool(np.isfinite(number.value)) and not np.isinf(number.error)
    except ValueError:
        return False


def _require_whole_rows(layout: Layout, rows: Sequence[Row], places: Sequence[int]) -> None:
    """A decimal comma in a file of commas shows as a cell too many."""
    width = len(layout.headings) or max(places) + 1
    for row in rows:
        surplus = row.cells[width:] if layout.header else filter(is_number, row.cells[width:])
        if any(surplus) or len(row.cells) <= max(places):
            cause = f"the row has {len(row.cells)} cells where {width} are expected"
            remedy = "Match the dataset's columns; with decimal commas, separate cells by ';'"
            raise file_error(layout.file, row.line, "columns", cause, remedy)


def _require_one_decimal_mark(file: str, columns: Sequence[_Column]) -> None:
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
    """A row that might have been data earns a warning, and a title or a note only a note."""
    remarks = []
    severities: dict[bool, Severity] = {True: "warning", False: "note"}
    for held_data, severity in severities.items():
        rows = [own for own in left_out if own.held_data == held_data]
        rows = [own for own in rows if held_data or own.kind != "a comment"]
        named = [f"line {own.row.line} ({own.kind}: {own.text[:30]!r})" for own in rows]
        more = f", and {len(named) - _ROWS_NAMED} more" if len(named) > _ROWS_NAMED else ""
        if rows:
            cause = f"left out: {', '.join(named[:_ROWS_NAMED])}{more}"
            remarks.append(
                Problem(file, rows[0].row.line, severity, "rows", cause, "Check that this is meant")
            )
    return remarks


def read_table(grid: Grid, request: Request) -> Table:
    """Return the columns that a dataset asks for. What is not understood raises a FileError."""
    layout = Layout(grid, [wanted.quantity for wanted in request.wanted()], request.elements)
    matches = match_columns(layout, request)
    places = [match.place for match in matches]
    rows, left_out = layout.split(places)
    if not rows:
        raise file_error(
            grid.file, layout.line, "columns", "no row of data is left", "Add the data"
        )
    _require_whole_rows(layout, rows, places)
    columns = [_Column(match, layout, request, rows) for match in matches]
    _require_one_decimal_mark(grid.file, columns)
    notes = [own for own in left_out if own.kind in ("a title", "a note", "a comment")]
    values, errors, accounts, doubts = zip(*(column.read(notes) for column in columns), strict=True)
    remarks = _remarks_on_rows(grid.file, left_out)
    if (
        any(doubts)
        or np.isfinite(errors).any()
        or (layout.header and not all(m.is_exact for m in matches))
    ):
        unused = [
            lines for place, lines in enumerate(layout.headings) if lines and place not in places
        ]
        said = [*accounts, *(f"{' '.join(lines)!r} not used" for lines in unused)]
        drops_errors = any(layout.meaning(*lines).is_sigma for lines in unused)
        severity: Severity = "warning" if any(doubts) or drops_errors else "note"
        cause = "; ".join(said)
        remarks.insert(
            0,
            Problem(grid.file, layout.line, severity, "columns", cause, "Check that this is meant"),
        )
    lines = [row.line for row in rows]
    fractions = [own for own, column in zip(values, columns, strict=True) if column.is_fraction]
    if fractions and (is_blank := np.isnan(fractions).all(axis=0)).any():
        blank = [str(line) for line in np.array(lines)[is_blank][:_ROWS_NAMED]]
        cause = f"there is no composition on line {', '.join(blank)}"
        remedy = "Check that only the temperature was measured there"
        remarks.append(Problem(grid.file, int(blank[0]), "warning", "blank", cause, remedy))
    return Table(
        grid.file, lines, np.transpose(values), np.transpose(errors), "; ".join(accounts), remarks
    )
