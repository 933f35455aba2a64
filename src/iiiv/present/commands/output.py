"""Results go to standard output; progress, warnings and errors to standard error."""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Any

from rich.console import Console

import iiiv
from iiiv.errors import InputError
from iiiv.files.tables.writing import to_csv
from iiiv.files.text import writable
from iiiv.files.units import messages_in
from iiiv.present.commands import options as o
from iiiv.present.commands.first_look import refuse_plain_faults
from iiiv.present.commands.progress import (
    Waiting,
    note_as_shown,
    printable,
    tell,
    tell_last,
    terminal_width,
    warnings_last,
)
from iiiv.present.display import Display
from iiiv.present.formatting import Table, format_of, to_json
from iiiv.present.layout import grid_lines, wrapped
from iiiv.records import flat_rows

_STATUS_STYLES = {"known": "yellow", "fail": "bold red"}
_WITH_UNITS = ("invariants",)  # besides the commands that take temperatures
_WITH_STEPS = "reproduce", "new", "fit", "sample"  # which show progress of their own
_TYPED_WITH_UNITS = ("T", "T_range", "to", "pressure", "fugacity")
_SHORTEST_REMARK = 30  # characters


def say(text: str) -> None:
    print(printable(text))


def say_what_is_off(system: Any, topics: Sequence[str]) -> None:
    """Name those of these quantities in which a shipped model misses a measurement."""
    from iiiv.assess.verification.measured import known_to_be_off

    for line in known_to_be_off(system, topics):
        tell_last(line)


def _say_in(style: str | None, line: str) -> None:
    if style and sys.stdout.isatty():
        console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
        console.print(printable(line), style=style)
    else:
        say(line)


def show(table: Table) -> None:
    """Print a table within the width of the terminal."""
    width = terminal_width()
    for line in wrapped(table.title, width):
        _say_in("bold", line)
    styles = [_STATUS_STYLES.get(row[-1].split(" ")[0]) for row in table.cells]
    for line, row in grid_lines(table, width) if table.rows else ():
        _say_in("bold" if row is None else styles[row], line)
    for note in table.notes:
        say("\n".join(wrapped(note, width)))
        if len(note) > _SHORTEST_REMARK:
            note_as_shown(note)
    print()


@dataclass(frozen=True)
class Output:
    """Made before the work starts, so that a wrong option costs no time."""

    json: bool
    csv: bool
    csv_units: bool = False
    display: Display = field(default_factory=Display)
    plot: Path | None = None
    waiting: Waiting = field(default_factory=Waiting)

    def __post_init__(self) -> None:
        if self.json and self.csv:
            raise InputError("Choose --json or --csv, not both.")
        if self.plot:
            format_of(self.plot)
            writable(self.plot)

    @property
    def for_people(self) -> bool:
        return not (self.json or self.csv)

    def draw(self, result: Any) -> None:
        if self.plot:
            celsius, unit = self.display.temperature == "°C", self.display.pressure or None
            iiiv.plot(result, self.plot, celsius=celsius, pressure_unit=unit)
            tell(f"Wrote {self.plot}")

    def wrote(self, path: Path) -> None:
        self.emit({"path": path}, rows=[{"path": path}])
        if self.for_people:
            say(f"Wrote {path}")

    def emit(self, result: Any, *tables: Table, rows: Iterable[Any] | None = None) -> None:
        """`rows` are the records for CSV, where the result is not a list of them."""
        self.waiting.stop()
        if self.json:
            sys.stdout.write(to_json(result))
        elif self.csv:
            records = result if rows is None else rows
            sys.stdout.write(to_csv(*flat_rows(records, self.csv_units)))
        else:
            for table in tables:
                show(table)


def _option(name: str, annotation: Any, default: Any) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def printing(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the options for its output, in place of its first argument, `output`.

    Its tables follow the units that the user typed.
    """
    own = dict(signature(command).parameters)
    del own["output"]
    options = [
        _option("json", o.Json, False),
        _option("csv", o.Csv, False),
        _option("csv_units", o.CsvUnits, False),
    ]
    if own.keys() & {"T", "to"} or command.__name__ in _WITH_UNITS:
        options.insert(0, _option("units", o.Units, None))

    @wraps(command)
    def run(json: bool, csv: bool, csv_units: bool, units: str | None = None, **given: Any) -> None:
        display = Display().following(given.get(name) for name in _TYPED_WITH_UNITS)
        if given.get("celsius"):
            display = display.with_unit("C")
        for unit in units.split(",") if units else ():
            display = display.with_unit(unit.strip())
        if units and (json or csv or csv_units):
            raise InputError("--units is for tables. JSON and CSV are always in K, Pa, J and mol.")
        plot = given["out"] if "out" in own and own["out"].annotation is o.Plot else None
        output = Output(json, csv or csv_units, csv_units, display, plot)
        refuse_plain_faults(command.__name__, given)
        if command.__name__ not in _WITH_STEPS:
            output.waiting.start()
        try:
            with warnings_last(), messages_in(display.temperature if output.for_people else "K"):
                command(output, **given)
        except KeyboardInterrupt as interruption:
            tell(f"Stopped. {interruption}".strip())
            raise
        finally:
            output.waiting.stop()

    parameters = [*own.values(), *options]
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
