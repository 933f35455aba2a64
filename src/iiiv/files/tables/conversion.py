"""Takes one column of a table from its cells to the unit that a dataset asks for.

A column passes four steps: its cells become numbers; its unit is settled, from the heading, the
cells or the dataset; a scale such as log or 1000/T is undone; and the unit is converted.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from iiiv.errors import FileError
from iiiv.files import units
from iiiv.files.formulas import atomic_mass, mole_fraction
from iiiv.files.tables.cells import Number, is_dash, number_in
from iiiv.files.tables.grid import GridRow
from iiiv.files.tables.heading_units import fraction_unit, is_same_unit, si_unit_of
from iiiv.files.tables.headings import split_heading
from iiiv.files.tables.layout import Layout, LeftOut, is_number, units_named_in
from iiiv.files.tables.matching import Match, TableRequest, naming_line

Values = NDArray[np.float64]

_SMALL_STEP = 1e-4  # of an error; it gives the slope of a conversion


@dataclass(frozen=True)
class Column:
    """A column in the dataset's unit, with NaN for a blank.

    `errors` are those that its cells state, or NaN, and `rounding` is one unit of each cell's last
    digit. `account` says how it was read, and `needs_a_look` that more was done than copying.
    """

    values: Values
    errors: Values
    rounding: Values
    account: str
    needs_a_look: bool


class ColumnReader:
    """The cells of one matched column in some `rows`. `unit` is theirs, once it is settled."""

    def __init__(
        self, match: Match, layout: Layout, request: TableRequest, rows: Sequence[GridRow]
    ) -> None:
        self.match, self.wanted, self.heading = match, match.wanted, match.heading
        self.layout, self.request, self.rows = layout, request, rows
        self.name = repr(match.text) if match.text else f"column {match.place + 1}"
        self.is_fraction = self.wanted.quantity in ("X", "Y")
        self.numbers = [self._number(row) for row in rows]
        self.unit, self._assumed = self.heading.unit, list[str]()
        self._refuse_what_reads_two_ways()

    def _refusal(self, cause: str, remedy: str, row: GridRow | None = None) -> FileError:
        return self.layout.refusal(cause, remedy, *((row.line, "value") if row else ()))

    def _unknown_unit(self, cause: str) -> FileError:
        line = naming_line(self.layout, self.request, {self.wanted.name: [self.match.place]})
        return self._refusal(cause, f"Give the dataset's column the table's unit, and add `{line}`")

    # 1. The cells

    def _number(self, row: GridRow) -> Number | None:
        """Return the number in a row. Only a composition may be left blank."""
        cell = row[self.match.place]
        if self.match.place in row.unsaved:
            remedy = "Open the workbook, and save it again"
            raise self._refusal("a formula has no saved value", remedy, row)
        if self.is_fraction and (is_dash(cell) or cell.lower() == "nan"):
            return None
        number = number_in(cell)
        if number and (is_number(cell) or cell.startswith("10")) and number.is_finite:
            return number
        cause = f"{cell[:40]!r} in {self.name} is not a number" if cell else f"{self.name} is blank"
        remedy = "Only the table can mend that: give a number, or hide the row or start it with #"
        raise self._refusal(cause, remedy, row)

    def _refuse_what_reads_two_ways(self) -> None:
        """Refuse a lone 2.4(1), which may be a footnote, and a power of ten that may carry on."""
        filled = [(row, n) for row, n in zip(self.rows, self.numbers, strict=True) if n]
        is_concise = all(number.error_is_concise for _, number in filled)
        power = 0
        for row, number in filled:
            cell = row[self.match.place]
            if number.error_is_concise and not is_concise:
                cause = f"{cell!r} in {self.name} may have an error or a footnote"
                raise self._refusal(cause, "Only the table can say which: write errors with ±", row)
            if abs(power) > 1 and not number.power and 1 <= abs(number.value) < 10:
                cause = f"{cell!r} in {self.name} may share the power of ten of the cell above it"
                raise self._refusal(cause, "Only the table can say: give each cell its power", row)
            power = number.power

    # 2. The unit

    def _take_unit_of_cells(self) -> None:
        """Let a unit in the cells serve a heading that has none, or agree with one that has."""
        stated = [
            (row, n.unit) for row, n in zip(self.rows, self.numbers, strict=True) if n and n.unit
        ]
        is_in_all = len(stated) == sum(map(bool, self.numbers))
        for row, typed in stated:
            unit = fraction_unit(typed) or typed
            is_a_bare_degree = unit == "°" and self.wanted.quantity == "T"
            if is_a_bare_degree or (unit == "%" and self.unit.startswith(("at", "wt"))):
                continue
            may_serve = is_in_all or unit == "%" or is_same_unit(unit, self.wanted.unit)
            if self.unit in ("", "%") and may_serve:
                self.unit = unit
            elif not (self.unit and is_same_unit(unit, self.unit)) or self.heading.is_scaled:
                cell = row[self.match.place]
                cause = f"the unit of {cell!r} is not that of the rest of {self.name}"
                raise self._refusal(cause, "Use one unit in a column of the table", row)

    def _settle_a_bare_percent(self, ours: str) -> None:
        """Take % as at% for a column of x that is formatted so. Else it could be wt% too."""
        if self.is_fraction and ours.endswith("%"):
            return
        is_formatted_x = self.heading.unit != "%" and self.heading.symbol == "x"
        if not (self.is_fraction and (is_formatted_x or self.match.is_exact)):
            cause = f"{self.name} does not say whether it is at% or wt%"
            raise self._refusal(cause, "Say which, as the unit of the dataset's column")
        self.unit = "at%"

    def _refuse_other_units_in(self, notes: Sequence[LeftOut]) -> None:
        wanted = self.wanted
        for note, unit in units_named_in(notes):
            is_same_kind = si_unit_of(unit) == si_unit_of(wanted.unit) and unit != "%"
            if is_same_kind and wanted.quantity != "ACR" and not is_same_unit(unit, wanted.unit):
                raise self._unknown_unit(
                    f"{self.name} has no unit, and line {note.row.line} names {unit} where the "
                    f"dataset has {wanted.text}"
                )

    def _take_unit_of_dataset(self, values: Values, notes: Sequence[LeftOut]) -> None:
        """Settle the unit of a column that does not state it in full."""
        ours, heading = fraction_unit(self.wanted.unit) or self.wanted.unit, self.heading
        if self.unit == "%" != ours:
            self._settle_a_bare_percent(ours)
        if self.unit not in ("", "%") or self.unit == ours:
            return
        if not self.match.is_named:
            self._refuse_other_units_in(notes)
        is_below_one = heading.is_scaled or np.nanmax(values, initial=0) <= 1
        is_headed_x = self.is_fraction and not self.unit and heading.symbol[:1] in ("x", "y")
        needs_its_unit = heading.is_scaled or (self.match.is_complement and is_below_one)
        if is_headed_x and is_below_one and self.match.text != split_heading(self.wanted.text)[0]:
            self.unit = "at fraction"
        elif heading.form == "reciprocal":
            self.unit = "K"
        elif self.match.is_named:
            self.unit = ours
        elif ours and not self.unit and needs_its_unit:
            raise self._unknown_unit(f"{self.name} does not give its unit")
        else:
            self.unit = ours
            if ours and self.match.text:
                self._assumed.append(f"its unit to be {self.wanted.unit}")

    # 3. The scale

    def _unscaled(self, numbers: Values) -> Values:
        heading, signed = self.heading, self.heading.sign * numbers
        if self.wanted.is_sigma and heading.form:
            cause = f"{self.name} is the error of a transformed value"
            raise self._refusal(cause, "Give that of the value itself")
        if heading.form == "reciprocal" and not is_same_unit(self.unit, "K"):
            cause = f"the reciprocal in {self.name} is not that of kelvin"
            raise self._refusal(cause, "Give the temperature itself in the table")
        if self.wanted.is_sigma and heading.sign < 0:
            return heading.factor * np.abs(signed)
        with np.errstate(all="ignore"):
            forms = {"log": 10**signed, "ln": np.exp(signed), "reciprocal": 1 / signed}
        return heading.factor * forms.get(heading.form, signed)

    # 4. The conversion

    def _as_our_fraction(self, values: Values) -> Values:
        wanted, elements = self.wanted, self.request.elements
        theirs, ours = (fraction_unit(unit) or "at fraction" for unit in (self.unit, wanted.unit))
        whole, our_whole = (100 if unit.endswith("%") else 1 for unit in (theirs, ours))
        is_complement = self.match.is_complement and not wanted.is_sigma
        if theirs == ours and not is_complement:
            return values
        share = (whole - values if is_complement else values) / whole
        if theirs[:2] == ours[:2]:  # both by atoms, or both by weight
            return our_whole * share
        if wanted.is_sigma or len(elements) != 2:
            cause = f"{self.name} is in {theirs}, but the dataset has {ours}"
            raise self._refusal(cause, "Convert it")
        other = next(element for element in elements if element != wanted.subject)
        ratio = atomic_mass(wanted.subject) / atomic_mass(other)
        return our_whole * mole_fraction(share, ratio if theirs.startswith("wt") else 1 / ratio)

    def _converted(self, numbers: Values) -> Values:
        values, ours = self._unscaled(numbers), self.wanted.unit
        if self.is_fraction and None not in (fraction_unit(ours), fraction_unit(self.unit)):
            return self._as_our_fraction(values)
        # The dataset's reader reports a unit of its own that is missing or wrong.
        target, is_a_ratio = si_unit_of(ours), self.is_fraction or self.wanted.quantity == "ACR"
        if self.unit == ours or not (target or ours == "%" or is_a_ratio):
            return values
        if not target or si_unit_of(self.unit) != target:
            cause = f"the unit of {self.name} cannot be converted to that of {self.wanted.text}"
            raise self._refusal(cause, "Correct one of them")
        their_scale, their_offset = units.conversion(self.unit, target)
        scale, offset = units.conversion(ours, target)
        shift = 0 if self.wanted.is_sigma else their_offset - offset
        if (their_scale, shift) == (scale, 0):
            return values
        return (their_scale * values + shift) / scale

    def read(self, notes: Sequence[LeftOut]) -> Column:
        """Return the column. `notes` are the table's titles and notes, which may name a unit."""
        cells = [(n.value, n.error, n.last_digit) if n else (np.nan,) * 3 for n in self.numbers]
        shown = np.array(cells).T
        self._take_unit_of_cells()
        self._take_unit_of_dataset(shown[0], notes)
        is_percent = [
            bool(n and n.unit == "%") and self.unit.endswith("fraction") for n in self.numbers
        ]
        typed, *spreads = shown * np.where(is_percent, 0.01 / self.heading.factor, 1)
        values = self._converted(typed)
        errors, rounding = (
            np.abs(self._converted(typed + _SMALL_STEP * spread) - values) / _SMALL_STEP
            for spread in spreads
        )
        is_converted = not np.array_equal(values, shown[0], equal_nan=True)
        return Column(values, errors, rounding, *self._account(is_converted, errors))

    def _account(self, is_converted: bool, errors: Values) -> tuple[str, bool]:
        """Say how the column was read, and whether that needs a look."""
        if self.is_fraction and not (self.heading.subject or self.match.is_named):
            self._assumed.append(f"it to be of {self.wanted.subject.title()}")
        account = f"{self.name} {'converted to' if is_converted else 'read as'} {self.wanted.text}"
        if is_converted and self.unit != self.heading.unit and not self.heading.form:
            account += f" from {self.unit}"
        if self._assumed:
            account += f", taking {' and '.join(self._assumed)}"
        if np.isfinite(errors).any():
            is_relative = any(n and n.error_is_relative for n in self.numbers)
            account += ", with the errors in its cells" + " (% is of the value)" * is_relative
        marked = [
            str(row.line) for row, n in zip(self.rows, self.numbers, strict=True) if n and n.mark
        ]
        if marked:
            account += f", without the footnote mark on line {', '.join(marked)}"
        return account, is_converted or bool(self._assumed or marked)
