"""Accounts for what a table holds besides the columns that are read.

Another column may be the same quantity, or may say that the rows are not all of one kind. Such a
doubt is a refusal, which prints the `headings` or `where` line that settles it.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress, pairwise

import numpy as np

from iiiv.errors import FileError, suggestion
from iiiv.files import units
from iiiv.files.documents import flow
from iiiv.files.tables import vocabulary
from iiiv.files.tables.cells import is_dash, number_in, plain_label, plain_signs
from iiiv.files.tables.conversion import Column, ColumnReader
from iiiv.files.tables.grid import GridRow
from iiiv.files.tables.heading_units import is_a_unit, si_unit_of
from iiiv.files.tables.headings import elements_in
from iiiv.files.tables.layout import Layout, LeftOut, is_number
from iiiv.files.tables.matching import Match, TableRequest, naming_line

SECTION = "section"  # in `where`, the line of text that stands above some rows
_POWER = re.compile(r"(?:[eE]|[x×·*]?\s*10\^\(?)([-+]?\d{1,2})\)?")
_HEADS_A_POWER = re.compile(r"(?i)exp(onent|\.)?|power( of (10|ten))?|[x×]?\s*10\^\(?[a-z]\)?")
_SLOPPY_T, _SLOPPY_SHARE = 0.2, 3e-3  # K, and a share of the value; what rough conversions leave
_COARSEST = 0.06  # the share of a value that rounding may take
_FEWEST_PAIRS, _CLEAR = 3, 3.0  # of rows, and of standard deviations, that show a shift
_ALIKE = 2.0  # the factor within which a column that is not understood could be the same quantity


def _tails(heading: str, cells: Sequence[str]) -> list[str] | None:
    """Return what each cell adds to the number before it, if they are powers of ten or units."""
    filled = list(filter(None, cells))
    if _HEADS_A_POWER.fullmatch(heading):
        return [f"×10^({cell})" if cell else "" for cell in cells]
    if all(map(_POWER.fullmatch, filled)) and re.search(r"[-+^]", "".join(filled)):
        return [_POWER.sub(r"×10^(\1)", cell) for cell in cells]
    are_units = all(map(is_a_unit, filled)) and max(map(len, filled), default=0) > 1
    return list(cells) if are_units or {*filled} == {"K"} else None  # other letters may be labels


def with_their_tails(
    layout: Layout, rows: Sequence[GridRow], places: Sequence[int]
) -> list[GridRow]:
    """Return the rows with a power of ten or a unit from the next column put behind its number."""
    rows = [replace(row, cells=list(row.cells)) for row in rows]
    for place in (place for place in places if place + 1 not in places):
        beside = [plain_signs(row[place + 1]) for row in rows]
        if tails := _tails(plain_signs(layout.text(place + 1)), beside):
            for row, tail in zip(rows, tails, strict=True):
                row.cells[place : place + 2] = f"{row[place]} {tail}".strip(), ""
    return rows


def _sections(rows: Sequence[GridRow], left_out: Sequence[LeftOut]) -> list[str]:
    """Return the text of the last note above each row."""
    notes = [own for own in left_out if own.kind == "a note" and len({*own.row.cells} - {""}) == 1]
    return [next((n.text for n in notes[::-1] if n.row.line < row.line), "") for row in rows]


def chosen_rows(
    layout: Layout, request: TableRequest, rows: Sequence[GridRow], left_out: Sequence[LeftOut]
) -> list[GridRow]:
    """Return the rows that have one of the wanted labels under each key of `where`."""
    is_chosen = np.ones(len(rows), bool)
    headings = [plain_label(layout.text(place)) for place in range(layout.width)]
    for key, wanted in request.where.items():
        if key == SECTION and key not in headings:
            labels = _sections(rows, left_out)
        else:
            place = layout.place_of(key)
            labels = [row[place] for row in rows]
        plain = list(map(plain_label, labels))
        for label in (label for label in wanted if plain_label(label) not in plain):
            remedy = suggestion(label, filter(None, labels))
            raise layout.refusal(f"no row has {key} {label!r}", remedy, code="rows")
        is_chosen &= np.isin(plain, list(map(plain_label, wanted)))
    return list(compress(rows, is_chosen))


def _names_a_kind(label: str, elements: Sequence[str]) -> bool:
    """Say whether a label is that of a species, a phase or a kind of value."""
    words = re.findall(r"[^\W_]+", plain_signs(label))
    is_a_formula = any(elements_in(word, elements) for word in words if word[0].isupper())
    is_a_kind = any(word.lower() in vocabulary.KINDS_OF_ROW for word in words)
    return 0 < len(words) <= 3 and (is_a_formula or is_a_kind)


def _contradicts(label: str, request: TableRequest) -> bool:
    """Say whether the one label of all rows names another species than the dataset does."""
    species = [w.subject for w in request.wanted() if w.quantity == "P" and w.subject]
    formula = plain_signs(label).upper().strip(" :").removesuffix("(G)")
    is_a_species = len(elements_in(formula, request.elements)) == 1
    return bool(species) and is_a_species and formula not in species


def _sorts_the_rows(
    key: str, cells: Sequence[str], labels: Sequence[str], request: TableRequest
) -> bool:
    """Say whether the `cells` under a key, whose distinct texts are `labels`, are kinds of row."""
    is_mixed = len(labels) > 1 or (key == SECTION and len({*cells}) > 1)
    has_kinds = key.lower() in vocabulary.HEADS_KINDS or any(
        _names_a_kind(label, request.elements) for label in labels if not is_number(label)
    )
    # Runs such as GaAs-1, GaAs-2 have a name each, where kinds repeat.
    stems = {re.sub(r"[-_ ]\w+$", "", label) for label in labels}
    are_runs = len(labels) == len(cells) and len(stems) == 1
    return is_mixed and has_kinds and not are_runs


def _shifts_the_values(cells: Sequence[str], rows: Sequence[GridRow], used: Sequence[int]) -> bool:
    """Say whether two labels go with values that differ by far more than they scatter.

    Rows with either label are paired where all but one of their values are the same.
    """
    labels = list(dict.fromkeys(cells))
    if len(used) < 2 or not 1 < len(labels) <= len(cells) // _FEWEST_PAIRS:
        return False
    for place in used:
        values: dict[str, dict[tuple[str, ...], float]] = {label: {} for label in labels}
        for label, row in zip(cells, rows, strict=True):
            if number := number_in(row[place]):
                values[label][tuple(row[k] for k in used if k != place)] = number.value
        for first, second in pairwise(values.values()):
            shifts = np.array([first[key] - second[key] for key in first.keys() & second.keys()])
            if len(shifts) >= _FEWEST_PAIRS and abs(shifts.mean()) > _CLEAR * shifts.std(ddof=1):
                return True
    return False


def refuse_mixed_rows(
    layout: Layout,
    request: TableRequest,
    rows: Sequence[GridRow],
    left_out: Sequence[LeftOut],
    used: Sequence[int],
) -> None:
    """Refuse rows that a column or a line between them tells apart, unless `where` does too."""
    settled = [layout.place_of(key) for key in request.where if key != SECTION]
    unused = (place for place in range(layout.width) if place not in (*used, *settled))
    columns = {layout.name_of(place): [row[place] for row in rows] for place in unused}
    if SECTION not in request.where:
        columns.setdefault(SECTION, _sections(rows, left_out))
    for key, cells in columns.items():
        labels = list(dict.fromkeys(cell for cell in cells if not is_dash(cell)))
        is_foreign = any(_contradicts(label, request) for label in labels)
        is_sorted = _sorts_the_rows(key, cells, labels, request)
        if is_foreign or is_sorted or _shifts_the_values(cells, rows, used):
            says = (
                "the lines between its rows say" if key == SECTION else f"its column {key!r} says"
            )
            cause = f"{says} {', '.join(labels[:6])}, so not every row may belong to this dataset"
            lines = " or ".join(f"`where: {flow({key: label})}`" for label in labels[:3])
            remedy = f"Say which do in the dataset, as {lines}; a list takes several"
            raise layout.refusal(cause, remedy, code="rows")


def _disagrees(rival: Match, column: Column, reader: ColumnReader) -> bool:
    """Say whether a column that could be the same quantity has other numbers."""
    rows = [row for row in reader.rows if is_number(row[rival.place])]
    if not rows or rival.place in reader.layout.grid.hidden:
        return False
    try:
        other = ColumnReader(rival, reader.layout, reader.request, rows).read([])
    except FileError:
        return rival.is_understood
    has_both = np.array([is_number(row[rival.place]) for row in reader.rows])
    values, wanted = column.values[has_both], rival.wanted
    # The same numbers in another unit or scale differ by rounding. In the same one they are equal.
    ours, theirs = reader.match.heading, rival.heading
    is_recast = theirs.is_scaled or ours.is_scaled or theirs.unit != ours.unit
    slack = np.zeros(len(values))
    if is_recast or rival.is_complement != reader.match.is_complement:
        rounding = (column.rounding[has_both] + other.rounding) / 2
        sloppy = _SLOPPY_T if wanted.quantity == "T" else _SLOPPY_SHARE * np.abs(values)
        slack = sloppy + np.minimum(rounding, _COARSEST * np.abs(values) + (wanted.quantity == "T"))
    if (np.abs(other.values - values) <= slack).all():
        return False
    if rival.is_understood:
        return True
    offset = units.conversion(wanted.unit, "K")[1] if si_unit_of(wanted.unit) == "K" else 0
    with np.errstate(all="ignore"):
        ratio = np.nanmedian(np.abs((other.values + offset) / (values + offset)))
    return bool(1 / _ALIKE < ratio < _ALIKE)


def _doubt(reader: ColumnReader, column: Column, used: Sequence[int]) -> tuple[str, int] | None:
    """Return the first doubt about a column, with the place that would be the other choice."""
    match, wanted = reader.match, reader.wanted.text
    for rival in match.rivals:
        if rival.place not in used and _disagrees(rival, column, reader):
            return f"two columns, {match.text!r} and {rival.text!r}, could be {wanted}", rival.place
    if match.place in reader.layout.grid.hidden and not match.is_named:
        return f"{reader.name}, which would be {wanted}, is hidden", match.place
    return None


def _is_unlikely(layout: Layout, place: int) -> bool:
    """Say whether a column is seldom the one that is meant, so that it is offered last."""
    words = {*re.findall("[a-z]+", layout.text(place).lower())}
    return place in layout.grid.hidden or bool(words & vocabulary.SELDOM_MEANT)


def refuse_rivals(
    readers: Sequence[ColumnReader], columns: Sequence[Column], used: Sequence[int]
) -> None:
    """Refuse columns that are hidden, or beside which stands another that could be meant."""
    layout, request, causes = readers[0].layout, readers[0].request, []
    places: dict[str, list[int]] = {}
    for reader, column in zip(readers, columns, strict=True):
        if doubt := _doubt(reader, column, used):
            cause, other = doubt
            causes.append(cause)
            places[reader.wanted.name] = sorted((reader.match.place, other))
    if causes:
        # In order of place, so that each of two tables side by side stays together.
        choices = [{name: [pair[k]] for name, pair in places.items()} for k in (0, 1)]
        choices.sort(key=lambda choice: sum(_is_unlikely(layout, k) for (k,) in choice.values()))
        lines = dict.fromkeys(f"`{naming_line(layout, request, choice)}`" for choice in choices)
        remedy = f"Say which is meant in the dataset, as {' or '.join(lines)}"
        raise layout.refusal("; and ".join(causes), remedy)
