"""Finds a dataset's columns in a table, by what the headings mean, and converts their numbers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.errors import FileError, file_error
from iiiv.files import units
from iiiv.files.datasets.columns import mole_fraction
from iiiv.files.datasets.dataset import Column
from iiiv.files.datasets.headings import Heading, fraction_unit, parse_heading, si_unit_of
from iiiv.files.formulas import atomic_mass
from iiiv.files.tables import Sheet, split_heading

Conversion = Callable[[Column], Column]


@dataclass(frozen=True)
class Source:
    """Where one of the dataset's columns is. `convert` is None if its numbers stand as they are."""

    place: int
    convert: Conversion | None
    account: str  # how it was read
    exact: bool


def _declared(column: str) -> Heading:
    """A dataset's own headings have one form, as in P_SB2/Torr or X_AS(LIQUID)/at%."""
    name, unit = split_heading(column)
    is_sigma = name.startswith("SIGMA_")
    name, _, phase = name.removeprefix("SIGMA_").rstrip(")").partition("(")
    quantity, _, subject = name.partition("_")
    subject = subject if quantity in ("X", "Y", "P", "ACR", "EMF") else ""
    return Heading(quantity, subject, unit, tuple(filter(None, phase.split("_"))), is_sigma)


class _Matcher:
    def __init__(self, sheet: Sheet, columns: Sequence[str], components: Sequence[str]) -> None:
        self.sheet, self.columns, self.components = sheet, columns, components
        self.found = [parse_heading(cell) for cell in sheet.header]

    def refusal(self, cause: str, remedy: str = "") -> FileError:
        remedy = remedy or f"Give the table the dataset's headings: {', '.join(self.columns)}"
        return file_error(self.sheet.file, self.sheet.line, "columns", cause, remedy)

    def _is_complement(self, wanted: Heading, found: Heading) -> bool:
        pair = {wanted.subject, found.subject}
        return wanted.quantity == "X" and len(pair) == 2 and pair == {*self.components}

    def _likeness(self, wanted: Heading, found: Heading) -> int:
        """Zero if the two cannot be the same thing."""
        if (wanted.quantity, wanted.is_sigma) != (found.quantity, found.is_sigma):
            return 0
        phase = any(w[:3] == f[:3] for w in wanted.words for f in found.words)
        if found.subject == wanted.subject:
            return 6 + phase
        if not found.subject or not wanted.subject:
            return 2 + phase
        return 4 + phase if self._is_complement(wanted, found) else 0

    def _by_meaning(self, column: str, taken: Sequence[int | None]) -> int | None:
        names = [split_heading(cell)[0] for cell in self.sheet.header]
        scores = [
            0 if i in taken else self._likeness(_declared(column), found)
            for i, found in enumerate(self.found)
        ]
        same_name = [name == split_heading(column)[0] for name in names]
        scores = [s + 10 * same if s else s for s, same in zip(scores, same_name, strict=True)]
        best = [i for i, score in enumerate(scores) if score == max(scores) > 0]
        best = best or [
            i for i, same in enumerate(same_name) if same and not self.found[i].quantity
        ]
        if len(best) > 1 and (len(self.found) != len(self.columns) or same_name[best[0]]):
            cells = " and ".join(repr(self.sheet.header[i]) for i in best[:2])
            raise self.refusal(f"two columns, {cells}, could be {column}")
        return best[0] if len(best) == 1 else None

    def places(self) -> list[int]:
        """By meaning; and by position, where the table has just these columns and says no more."""
        places: list[int | None] = []
        for column in self.columns:
            places.append(self._by_meaning(column, places))
        for i in (i for i, place in enumerate(places) if place is None):
            wanted = _declared(self.columns[i])
            in_order = all(place in (None, j) for j, place in enumerate(places))
            if not in_order or not self._only_notes_follow() or i >= len(self.found):
                raise self.refusal(f"no heading of the table plainly means {self.columns[i]}")
            found = self.found[i]
            contradicts = found.quantity and not self._likeness(wanted, found)
            if contradicts or found.is_sigma > wanted.is_sigma:
                cell = self.sheet.header[i]
                raise self.refusal(
                    f"the table has {cell!r} where the dataset has {self.columns[i]}"
                )
            places[i] = i
        return [place for place in places if place is not None]

    def _only_notes_follow(self) -> bool:
        surplus = (cell for _, cells in self.sheet.rows for cell in cells[len(self.columns) :])
        return not any(cell.lstrip("+-.")[:1].isdigit() for cell in surplus)

    def source(self, column: str, place: int) -> Source:
        wanted, found, cell = _declared(column), self.found[place], self.sheet.header[place]
        exact = split_heading(cell) == split_heading(column)
        if found.obscure and not exact:
            raise self.refusal(f"{cell!r} seems scaled or transformed, so it is not plain {column}")
        convert = None if exact else self._conversion(wanted, found, cell, column)
        verb = "converted to" if convert else "read as"
        return Source(place, convert, f"{cell!r} {verb} {column}", exact)

    def _conversion(
        self, wanted: Heading, found: Heading, cell: str, column: str
    ) -> Conversion | None:
        ours = fraction_unit(wanted.unit)
        if wanted.quantity in ("X", "Y") and ours is not None and not si_unit_of(found.unit):
            return self._of_fractions(wanted, ours, found, cell)
        if not found.unit or found.unit == wanted.unit or not wanted.unit:
            return None
        target = si_unit_of(wanted.unit)
        if not target or si_unit_of(found.unit) != target:
            raise self.refusal(f"the unit of {cell!r} cannot be converted to that of {column}")
        theirs, own = (units.conversion(unit, target) for unit in (found.unit, wanted.unit))
        offset = 0 if wanted.is_sigma else theirs[1] - own[1]
        if theirs[0] == own[0] and not offset:
            return None
        return lambda values: (theirs[0] * values + offset) / own[0]

    def _of_fractions(
        self, wanted: Heading, ours: str, found: Heading, cell: str
    ) -> Conversion | None:
        ours = ours or "at fraction"
        theirs = found.unit or ours
        if theirs == "%" and not ours.endswith("%"):
            raise self.refusal(f"{cell!r} does not say whether it is at% or wt%", "Say which")
        theirs = ours if theirs == "%" else theirs
        complement = self._is_complement(wanted, found) and not wanted.is_sigma
        if theirs == ours and not complement:
            return None
        other = next((c for c in self.components if c != wanted.subject), "")
        ratio = 1.0
        if theirs[:2] != ours[:2]:
            if wanted.is_sigma or len(self.components) != 2:
                raise self.refusal(f"{cell!r} is in {theirs}, but the dataset has {ours}")
            ratio = atomic_mass(wanted.subject) / atomic_mass(other)
            ratio = ratio if theirs.startswith("wt") else 1 / ratio
        whole, our_whole = (100 if unit.endswith("%") else 1 for unit in (theirs, ours))
        # With no unit of its own, 0.98 may be a fraction as well as a percentage.
        unsure = complement and not found.unit and whole == 100

        def convert(values: Column) -> Column:
            if unsure and np.nanmax(values, initial=0) <= 1:
                raise self.refusal(f"{cell!r} does not say whether it is in per cent")
            share = (whole - values if complement else values) / whole
            return our_whole * mole_fraction(share, ratio)

        return convert


def sources(sheet: Sheet, columns: Sequence[str], components: Sequence[str]) -> list[Source]:
    """One for each of the dataset's columns. A header that contradicts them is refused."""
    if not sheet.header:
        return [
            Source(i, None, f"column {i + 1} read as {column}", True)
            for i, column in enumerate(columns)
        ]
    matcher = _Matcher(sheet, columns, components)
    return [matcher.source(*pair) for pair in zip(columns, matcher.places(), strict=True)]
