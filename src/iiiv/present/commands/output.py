"""Results go to standard output; progress, warnings and errors to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rich.box
import rich.table
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

import iiiv
from iiiv.errors import InputError
from iiiv.files.tables import to_csv
from iiiv.present.formatting import Table, flat_rows, to_json

_STATUS_STYLES = {"known": "yellow", "fail": "bold red"}
_WIDEST = 10_000  # columns; a number is never cut short to fit a terminal


def _printable(text: str) -> str:
    """Without the control characters by which a file could drive the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def say(text: str) -> None:
    print(_printable(text))


def tell(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


def show(table: Table) -> None:
    console = Console(markup=False, highlight=False, emoji=False, width=_WIDEST)
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, numeric in zip(table.header, table.numeric, strict=True):
        grid.add_column(_printable(name), justify="right" if numeric else "left")
    for row in table.cells:
        style = _STATUS_STYLES.get(row[-1].split(" ")[0])
        grid.add_row(*map(_printable, row), style=style)
    console.print(_printable(table.title), style="bold")
    if table.rows:
        console.print(grid)
    for note in table.notes:
        say(note)
    print()


@dataclass(frozen=True)
class Output:
    """Made before the work starts, so that a wrong option costs no time."""

    json: bool
    csv: bool
    plot: Path | None = None

    def __post_init__(self) -> None:
        if self.json and self.csv:
            raise InputError("Choose --json or --csv, not both.")
        if self.plot:
            from iiiv.present.figures.style import format_of

            format_of(self.plot)

    @property
    def for_people(self) -> bool:
        return not (self.json or self.csv)

    def draw(self, result: Any) -> None:
        if self.plot:
            iiiv.plot(result, self.plot)
            tell(f"Wrote {self.plot}")

    def wrote(self, path: Path) -> None:
        self.emit({"path": path}, rows=[{"path": path}])
        if self.for_people:
            say(f"Wrote {path}")

    def emit(self, result: Any, *tables: Table, rows: Iterable[Any] | None = None) -> None:
        """`rows` are the records for CSV, where the result is not a list of them."""
        if self.json:
            sys.stdout.write(to_json(result))
        elif self.csv:
            sys.stdout.write(to_csv(*flat_rows(result if rows is None else rows)))
        else:
            for table in tables:
                show(table)


@contextmanager
def progress(first: str) -> Iterator[Callable[[str, int, int], None]]:
    """A bar on a terminal, and a line for each step in a log."""
    console = Console(stderr=True)
    if not console.is_terminal:
        yield lambda text, done, total: tell(f"[{done}/{total}] {text}")
        return
    columns = BarColumn(), MofNCompleteColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task(first, total=None)
        yield lambda text, done, total: bar.update(
            task, description=text, completed=done, total=total
        )
