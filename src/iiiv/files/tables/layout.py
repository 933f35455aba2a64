"""Finds the header of a table, and says what each of the other rows is."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from iiiv.errors import FileError, file_error
from iiiv.files.tables import vocabulary
from iiiv.files.tables.cells import is_dash, number_in, plain_label
from iiiv.files.tables.grid import Grid, GridRow
from iiiv.files.tables.heading_units import is_a_unit
from iiiv.files.tables.headings import Heading, parse_heading

_COMMENT = re.compile(r"#(?!N/?A|NV|[A-Z/0]+[!?]|#+$)")  # but not a spreadsheet's #N/A or #DIV/0!
_HEADER_REACH = 2  # lines above and below its main one
_SAME_AS_THE_MEAN = 2e-3  # relative; a pasted mean is rounded


def is_number(cell: str) -> bool:
    """Say whether a cell holds a number. Text such as `1st run` or `10⁻⁶ atm` does not."""
    number = number_in(cell)
    if number is None or not number.unit:
        return number is not None
    return (number.unit == "°" or is_a_unit(number.unit)) and not re.match(r"10[\^⁰-⁻¹²³]", cell)


def _numbers(row: GridRow) -> list[int]:
    return [place for place in row.filled if is_number(row[place])] + list(row.unsaved)


def _is_a_comment(row: GridRow) -> bool:
    return bool(_COMMENT.match(row[0]))


@dataclass(frozen=True)
class LeftOut:
    """A row that is not data. `held_data` says that it might have been."""

    row: GridRow
    kind: str
    held_data: bool = False

    @property
    def text(self) -> str:
        return " ".join(dict.fromkeys(filter(None, self.row.cells)))


class Layout:
    """A table's `header`, which is empty if it has none, and the rows `above` and `below` it.

    `quantities` are those that the header should name, and `elements` those of the dataset. `named`
    are the headings or letters by which the dataset names its columns, if it does.
    """

    def __init__(
        self,
        grid: Grid,
        quantities: Sequence[str],
        elements: Sequence[str],
        named: Sequence[str] = (),
    ) -> None:
        self.grid, self.file, self._rows, rows = grid, grid.file, grid.rows, grid.rows
        self._elements, self._quantities, self.line = tuple(elements), quantities, 1
        self._refuse_a_table_on_its_side()

        # The header is its main line, with any that group the columns above it or continue it.
        main = self._line_with(named, self._main_line())
        if main is None:
            first = last = self._first_data()
        else:
            first, last, self.line = main, main + 1, rows[main].line
            while first > 0 and self._groups_the_columns(rows[first - 1], rows[first]):
                first -= 1
            while last < len(rows) and self._continues_the_header(rows[last], rows[main]):
                last += 1
        self.above, self.header, self.below = rows[:first], rows[first:last], rows[last:]
        if not any(map(_numbers, self.below)):
            raise self.refusal("no row of numbers was found", "Add the data", 1)
        self.width = max(len(row.cells) for row in self.below)

    def refusal(self, cause: str, remedy: str, line: int = 0, code: str = "columns") -> FileError:
        """Return the error that refuses this table, at its header unless a `line` is given."""
        return file_error(self.file, line or self.line, code, cause, remedy)

    def _line_with(self, named: Sequence[str], guess: int | None) -> int | None:
        """Return the first line with a `named` heading, unless `guess` is near such a line."""
        texts = {plain_label(text) for text in named if text not in self.grid.letters}
        rows = enumerate(self._rows if texts else [])
        found = [i for i, row in rows if texts.intersection(map(plain_label, row.cells))]
        is_near = guess is not None and any(abs(i - guess) <= _HEADER_REACH for i in found)
        return found[0] if found and not is_near else guess

    def _refuse_a_table_on_its_side(self) -> None:
        series = [r for r in self._rows if len(r.filled) > 2 and _numbers(r) == r.filled[1:]]
        has_each = {*self._quantities} <= {self.meaning(row[0]).quantity for row in series}
        if len(self._quantities) > 1 and has_each and len(series) > len(self._rows) / 2:
            cause = "the table is transposed: each quantity has a row, and not a column"
            remedy = "A dataset can only name columns, so transpose the table"
            raise self.refusal(cause, remedy, self._rows[0].line)

    def text(self, place: int) -> str:
        """Return all that stands over a column, on one line."""
        return " ".join(self.headings[place]) if place < len(self.headings) else ""

    def _places_called(self, name: str) -> list[int]:
        places = range(len(self.headings))
        whole = [k for k in places if plain_label(self.text(k)) == plain_label(name)]
        return whole or [
            k for k in places if plain_label(name) in map(plain_label, self.headings[k])
        ]

    def place_of(self, name: str) -> int:
        """Return the place of the column that a dataset names, by its heading or its letter."""
        found = self._places_called(name)
        if not found and name in self.grid.letters[: self.width]:
            return self.grid.letters.index(name)
        if len(found) == 1:
            return found[0]
        cause = f"{'several columns are' if found else 'no column is'} headed {name!r}"
        choices = [
            f"{self.grid.letters[k]} ({self.text(k)!r})" for k in (found or range(self.width))[:12]
        ]
        raise self.refusal(cause, f"Name one of {', '.join(choices)}")

    def name_of(self, place: int) -> str:
        """Return the name by which a dataset can call a column: its heading, or else its letter."""
        text = self.text(place)
        is_unique = text and self._places_called(text) == [place]
        return text if is_unique or place >= len(self.grid.letters) else self.grid.letters[place]

    def meaning(self, *lines: str) -> Heading:
        """Return what the lines over one column say."""
        return parse_heading(lines, self._elements)

    def _is_data(self, row: GridRow) -> bool:
        """Say whether a row holds data. A line such as `Run, 7` above a wider table does not."""
        numbers = _numbers(row)
        enough = min(len(self._quantities), 2, len(row.filled))
        return bool(numbers) and not _is_a_comment(row) and (len(numbers) >= enough or 0 in numbers)

    def _first_data(self) -> int:
        return next((i for i, row in enumerate(self._rows) if self._is_data(row)), len(self._rows))

    def _main_line(self) -> int | None:
        """Return the line that names the most of the quantities; or else the one over the data."""
        rows, first_data = self._rows, self._first_data()
        width = len(rows[first_data].filled) if first_data < len(rows) else 0
        enough = min(2, len(self._quantities) or 1)
        best, best_score = None, (0, 0, False)
        for i, row in enumerate(rows):
            if best_score[0] >= enough and self._is_data(row):
                break
            texts = {row[place] for place in row.filled if not is_number(row[place])}
            is_prose = _is_a_comment(row) and row[0] != "#" and len(row.filled) != width
            if is_prose or len(texts) < enough or len(texts) <= len(_numbers(row)):
                continue
            found = [self.meaning(text) for text in texts]
            named = Counter(heading.quantity for heading in found if heading.quantity)
            count = (named & Counter(self._quantities) if self._quantities else named).total()
            understood = sum(bool(h.quantity) and not h.words for h in found)
            score = count, understood, not _is_a_comment(row)
            if count >= (1 if i <= first_data else enough) and score > best_score:
                best, best_score = i, score
        if best is None and first_data:
            over = rows[first_data - 1]
            is_merged_title = len(set(over.cells) - {""}) == 1 < len(over.filled)
            is_merged_title &= not self.meaning(max(over.cells)).symbol
            if len(over.filled) >= len(self._quantities) and not (
                is_merged_title or _is_a_comment(over)
            ):
                return first_data - 1
        return best

    def _groups_the_columns(self, row: GridRow, below: GridRow) -> bool:
        """Say whether a line over the header belongs to it, and is not a title."""
        texts = list(dict.fromkeys(row[place] for place in row.filled))
        if not texts or row.line + 1 != below.line or _is_a_comment(row) or _numbers(row):
            return False
        starts_the_line = row.filled[0] <= below.filled[0]
        is_a_title = (
            len(texts) == 1
            and starts_the_line
            and (len(row.filled) == 1 or row.filled[-1] >= below.filled[-1])
        )
        is_a_label = texts[0].endswith((":", "="))
        return not (is_a_title or is_a_label) and any(
            self.meaning(text).says_something for text in texts
        )

    def _continues_the_header(self, row: GridRow, main: GridRow) -> bool:
        """Say whether a line under the header belongs to it, as a row of units does."""
        numbers = [place for place in _numbers(row) if row[place] != "1" and main[place]]
        if numbers or _numbers(row) == row.filled or row.is_hidden:
            return False
        texts = set(row.cells) - {""}
        if _is_a_comment(row) or (len(texts) == 1 and row.filled[0] <= main.filled[0]):
            found = [self.meaning(text) for text in texts]
            return all(not h.words for h in found) and any(h.unit for h in found)
        return True

    @cached_property
    def headings(self) -> list[tuple[str, ...]]:
        """The lines that stand over each column, from the top."""
        width = max((len(row.cells) for row in self.header), default=0)
        lines = [[row[place] for place in range(width)] for row in self.header]
        # A CSV file loses merged cells, so a heading over `Ga, As` stands over only the first.
        for upper, lower in pairwise(lines):
            for place in range(1, width):
                pair = [self.meaning(cell) for cell in lower[place - 1 : place + 1]]
                if not upper[place] and all(h.subject and not h.unit for h in pair):
                    upper[place] = upper[place - 1]
        return [tuple(dict.fromkeys(filter(None, column))) for column in zip(*lines, strict=True)]

    def first_columns(self, count: int) -> list[int]:
        """Return the places of the first columns of a table that has no header."""
        start = min(row.filled[0] for row in self.below if self._is_data(row) and row.filled)
        return list(range(start, start + count))

    def split(self, places: Sequence[int]) -> tuple[list[GridRow], list[LeftOut]]:
        """Return the rows of data in these columns, and all the rows that are something else."""
        left_out = [
            LeftOut(row, "above the header", True)
            if {*places} <= {*_numbers(row)}
            else LeftOut(row, "a title")
            for row in self.above
        ]
        data: list[GridRow] = []
        for row in self.below:
            if kind := self._kind(row, places, data):
                left_out.append(LeftOut(row, kind, self._holds_data(row, places)))
            else:
                data.append(row)
        while len(data) > 1 and self._ends_in_a_summary(data, places):
            left_out.append(LeftOut(data.pop(), "a summary", True))
        return data, sorted(left_out, key=lambda own: own.row.line)

    def _holds_data(self, row: GridRow, places: Sequence[int]) -> bool:
        """Say whether a row has something in these columns, other than one text across them."""
        cells = {row[place].lstrip("# ") for place in places} - {""}
        is_one_text = len(cells) == 1 and len(set(row.cells) - {""}) == 1
        return any(map(is_number, cells)) or bool(
            cells and not is_one_text and not _is_a_comment(row)
        )

    def _kind(self, row: GridRow, places: Sequence[int], data: Sequence[GridRow]) -> str:
        """Return what a row is, or nothing if it is data."""
        numbers = set(places) & set(_numbers(row))
        label = row[row.filled[0]] if row.filled else ""
        if row.is_hidden:
            return "hidden"
        if row.struck_out & {*places, *row.filled[:1]}:
            return "struck out"
        if _is_a_comment(row) and not self._is_a_numbered_run(row, places):
            return "a comment"
        if row.summaries & set(places) or (numbers and _labels_a_summary(label)):
            return "a summary"
        if not numbers:
            self._refuse_another_header(row, places)
            return "a note"
        stands_apart = label.endswith((":", "=")) or bool(data and row.line > data[-1].line + 1)
        is_partial = not all(row[place] for place in places) and not is_number(label)
        return "a note" if stands_apart and is_partial and len(numbers) == 1 else ""

    def _is_a_numbered_run(self, row: GridRow, places: Sequence[int]) -> bool:
        """`#3 (repeat)` labels a run. But `#3` among `1`, `2` and `4` has been commented out."""
        if 0 in places or not re.match(r"#\d", row[0]):
            return False
        return not (row[0][1:].isdigit() and any(other[0].isdigit() for other in self.below))

    def _refuse_another_header(self, row: GridRow, places: Sequence[int]) -> None:
        """Refuse a second header, since later rows could have other units or another order."""
        if any(all(row[p] == own[p] for p in places) for own in self.header):
            return
        found = [self.meaning(row[place]) for place in places if not is_dash(row[place])]
        follows = any(
            r.line > row.line and {*places} & {*_numbers(r)} for r in reversed(self.below)
        )
        if follows and any(
            (h.unit or h.is_scaled or (h.symbol and len(found) > 1)) and not h.words for h in found
        ):
            cause = f"a second header begins here: {', '.join(filter(None, row.cells))}"
            raise self.refusal(cause, "Give each table its own file or sheet", row.line)

    def _ends_in_a_summary(self, data: Sequence[GridRow], places: Sequence[int]) -> bool:
        """Say whether the last row is called a summary, or is just the mean of the others."""
        last = data[-1]
        words = {
            re.sub(r"\W", "", cell.lower()) for cell in last.cells if cell not in data[0].cells
        }
        if words & vocabulary.SUMMARY_WORDS or _labels_a_summary(
            last[last.filled[0]], is_last=True
        ):
            return True
        numbers = [[number_in(row[place]) for place in places] for row in data]
        if len(data) < 4 or len(places) < 2 or not all(all(row) for row in numbers):
            return False
        if any(last[place] for place in data[0].filled if place not in places):
            return False  # it has a label, as the runs have
        values = np.array([[n.value for n in row if n] for row in numbers])
        is_the_mean = np.allclose(values[-1], values[:-1].mean(axis=0), _SAME_AS_THE_MEAN, 0)
        return bool(is_the_mean and (np.ptp(values, axis=0) > 0.1 * np.abs(values[-1])).all())


def _labels_a_summary(label: str, is_last: bool = False) -> bool:
    """Among the data, a label with a number is that of a run: `SD-3`, or `mean of 3`."""
    words = re.findall(r"[^\W\d_]+", label.lower())
    is_a_run = re.search(r"^\w+[- _]?\d+$" if is_last else r"(?<![=\d])(?<!= )\d", label)
    is_deviation = re.match(r"(?i)(st(andar)?d?\.? ?(dev|err)|s\.d\.)", label)
    return bool(is_deviation or (not is_a_run and set(words[:2]) & vocabulary.SUMMARY_WORDS))


def units_named_in(rows: Sequence[LeftOut]) -> Iterator[tuple[LeftOut, str]]:
    """Yield the units that titles and notes give for the table, as in `all in wt%` or `(°C)`."""
    for own in rows:
        for match in re.finditer(
            r"(?:\bin\s+|[(\[]|:\s*)((?:\w+[ .]*%|[^\s,;()\[\]\d]+)(?: fractions?)?)", own.text
        ):
            unit = match[1].rstrip(".")
            if unit in ("K", "°C") or (len(unit) > 1 and is_a_unit(unit)):
                yield own, unit
