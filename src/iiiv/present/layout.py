"""A table as lines of text that fit a given width. No number is ever cut or broken."""

import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from iiiv.present.formatting import Table

_GUTTER, _TIGHT_GUTTER = 3, 2  # characters between columns
_NARROWEST_PROSE = 24  # characters; a column of words is wrapped no further


def wrapped(text: str, width: int) -> list[str]:
    """Return a paragraph as lines. An indented line is there to be copied, and stays whole."""
    lines = []
    for line in text.split("\n"):
        if line[:1].isspace() or len(line) <= width:
            lines.append(line)
        else:
            lines += textwrap.wrap(line, width, break_long_words=False, break_on_hyphens=False)
    return lines


def _needed(widths: Sequence[int], gutter: int = _GUTTER) -> int:
    return sum(widths) + gutter * (len(widths) - 1)


def _longest_word(texts: Sequence[str]) -> int:
    return max((len(word) for text in texts for word in text.split()), default=1)


def _heading(name: str, width: int) -> list[str]:
    """Return the lines of a heading, whose unit goes onto a line of its own if it must."""
    quantity, slash, unit = name.partition(" / ")
    if len(name) <= width or not slash:
        return wrapped(name, width)
    return [*wrapped(quantity, width), f"/ {unit}"]


def _widths(table: Table, columns: Sequence[Sequence[str]], room: int) -> list[int]:
    """Return the width of each column: headings are wrapped first, and then columns of words."""
    of_cells = [max(map(len, column)) for column in columns]
    widths = [max(own, len(name), 1) for own, name in zip(of_cells, table.header, strict=True)]
    of_headings = [max(map(len, _heading(name, 1))) for name in table.header]
    as_wide_as_cells = list(map(max, of_cells, of_headings))
    as_prose = [
        width if is_numeric else max(min(width, _NARROWEST_PROSE), heading, _longest_word(column))
        for width, heading, column, is_numeric in zip(
            as_wide_as_cells, of_headings, columns, table.numeric, strict=True
        )
    ]
    for least in (as_wide_as_cells, as_prose):
        while _needed(widths) > room and any(map(int.__gt__, widths, least)):
            widths[max(range(len(widths)), key=lambda k: widths[k] - least[k])] -= 1
    return widths


def _blocks(widths: Sequence[int], room: int) -> list[list[int]]:
    """Share the columns out among blocks that fit. Each block repeats the first column."""
    blocks = [[0]]
    for column in range(1, len(widths)):
        if len(blocks[-1]) > 1 and _needed([widths[k] for k in [*blocks[-1], column]]) > room:
            blocks.append([0])
        blocks[-1].append(column)
    return blocks


def _even_blocks(widths: Sequence[int], room: int) -> list[list[int]]:
    """Return the fewest blocks that fit, of about equal width, so that no column stands alone."""
    fewest = len(_blocks(widths, room))
    tried = (_blocks(widths, narrower) for narrower in range(room // fewest, room + 1))
    return next(blocks for blocks in tried if len(blocks) == fewest)


def grid_lines(table: Table, room: int) -> list[tuple[str, int | None]]:
    """Return the lines of a table's header and rows, each with its row or None.

    A table that is still too wide when wrapped goes on in further blocks below.
    """
    rows, numeric = table.cells, table.numeric
    widths = _widths(table, list(zip(*rows, strict=True)), room)

    is_tight = _needed(widths, _TIGHT_GUTTER) <= room < _needed(widths)
    gutter = _TIGHT_GUTTER if is_tight else _GUTTER
    blocks = [list(range(len(widths)))] if is_tight else _even_blocks(widths, room)

    def side_by_side(block: list[int], parts: Sequence[Sequence[str]]) -> list[str]:
        return [
            (" " * gutter)
            .join(
                cell.rjust(widths[k]) if numeric[k] else cell.ljust(widths[k])
                for k, cell in zip(block, line, strict=True)
            )
            .rstrip()
            for line in zip_longest(*parts, fillvalue="")
        ]

    lines: list[tuple[str, int | None]] = []
    for block in blocks:
        # Headings stand on the rule, so they are filled from below.
        upside_down = [_heading(table.header[k], widths[k])[::-1] for k in block]
        rule = "─" * _needed([widths[k] for k in block], gutter)
        head = [*[""] * bool(lines), *side_by_side(block, upside_down)[::-1], rule]
        lines += [(line, None) for line in head]
        for number, row in enumerate(rows):
            parts = [wrapped(row[k], widths[k]) for k in block]
            lines += [(line, number) for line in side_by_side(block, parts)]
    return lines
