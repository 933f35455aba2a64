"""CSV as we write it."""

import csv
import io
from collections.abc import Iterable, Sequence


def to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return CSV in which no text can be taken for a formula by a spreadsheet."""

    def inert(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        text = " ".join(cell.splitlines())
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(inert, row) for row in (header, *rows))
    return out.getvalue()
