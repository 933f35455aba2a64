"""Results as plain data, as flat tables, and as what a notebook shows. All are in SI units."""

import dataclasses
import gc
import html
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import wraps
from itertools import repeat
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from iiiv.quantities import declared_units

if TYPE_CHECKING:
    import pandas

Cell = str | float | int | None
Item = TypeVar("Item")
Arguments = ParamSpec("Arguments")

_ROWS_SHOWN, _ITEMS_SHOWN = 20, 3


class FlatRecord(dict[str, Any]):
    """A record that was rearranged for CSV. Its keys have the units of the dataclass `like`."""

    def __init__(self, like: type, cells: Any) -> None:
        super().__init__(cells)
        self.like = like


def plain(value: Any) -> Any:
    """Return a value as JSON has it.

    Private fields are left out, and a number that is not finite is None.
    """
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return {name: plain(getattr(value, name)) for name in names if not name.startswith("_")}
    if hasattr(value, "tolist"):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, PurePath):
        return str(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _flat(value: Any, name: str) -> dict[str, Cell]:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return {name: "; ".join(value)}
    if not isinstance(value, dict | list):
        return {name: value}
    items = value.items() if isinstance(value, dict) else enumerate(value, 1)
    parts = (_flat(item, f"{name}.{key}".lstrip(".")) for key, item in items)
    return {key: cell for part in parts for key, cell in part.items()}


def _unit_of(record: Any, column: str) -> str:
    """Return the unit that a record declares for a column such as `changes.1.T`, or ""."""
    for key in column.split("."):
        kind = record.like if isinstance(record, FlatRecord) else type(record)
        if dataclasses.is_dataclass(kind) and key in declared_units(kind):
            return declared_units(kind)[key]
        if isinstance(record, list | tuple):
            record = record[int(key) - 1]
        else:
            record = record.get(key) if isinstance(record, dict) else getattr(record, key, None)
    return ""


def flat_table(records: Iterable[Any]) -> tuple[dict[str, str], list[list[Cell]]]:
    """Return the unit of each column, and the rows: a column for each JSON key, with dots."""
    units: dict[str, str] = {}
    flat = []
    for record in records:
        flat.append(_flat(plain(record), ""))
        units |= {key: _unit_of(record, key) for key in flat[-1] if key not in units}
    return units, [[row.get(key) for key in units] for row in flat]


def _header(units: dict[str, str], with_units: bool) -> list[str]:
    return [f"{name} [{unit}]" if unit and with_units else name for name, unit in units.items()]


def flat_rows(
    records: Iterable[Any], with_units: bool = False
) -> tuple[list[str], list[list[Cell]]]:
    """Return the header and the rows of a CSV file."""
    units, rows = flat_table(records)
    return _header(units, with_units), rows


class Tabular:
    """What every result can do."""

    def _records(self) -> Iterable[Any]:
        return [self]

    def to_pandas(self, *, units: bool = False) -> "pandas.DataFrame":
        """Return one row for each record, with the columns of the CSV output.

        Their units are in `attrs["units"]`; with `units` they stand in the names as well.
        """
        import pandas

        symbols, rows = flat_table(self._records())
        frame = pandas.DataFrame(rows, columns=_header(symbols, units))
        frame.attrs["units"] = dict(zip(frame.columns, symbols.values(), strict=True))
        return frame

    def _repr_html_(self) -> str:
        table = self.to_pandas(units=True).to_html(
            max_rows=_ROWS_SHOWN, index=False, na_rep="", float_format="{:.6g}".format
        )
        return f"<p>{html.escape(self._caption())}</p>{table}" if self._caption() else table

    def _caption(self) -> str:
        return ""


class Results(list[Item], Tabular):
    """A list of records."""

    def _records(self) -> Iterable[Any]:
        for item in self:
            yield from item._records() if isinstance(item, Tabular) else [item]

    def __repr__(self) -> str:
        more = len(self) - _ITEMS_SHOWN
        shown = [*map(repr, self[:_ITEMS_SHOWN]), *([f"... and {more} more"] if more > 0 else [])]
        return "[" + ",\n ".join(shown) + "]"


def from_columns(kind: type[Item], columns: Mapping[str, Iterable[Any]]) -> list[Item]:
    """Return a record for each row of the columns, which are named as a dataclass's fields.

    A field without a column has its default.
    """
    fields = dataclasses.fields(kind)  # type: ignore[arg-type]
    return list(map(kind, *(columns.get(field.name, repeat(field.default)) for field in fields)))


def tabular(function: Callable[Arguments, list[Item]]) -> Callable[Arguments, Results[Item]]:
    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Results[Item]:
        return Results(function(*args, **kwargs))

    return wrapper


@contextmanager
def without_collections() -> Iterator[None]:
    """Pause the garbage collector, which would scan the whole heap again and again in vain.

    That takes half the time of a call that makes many thousands of records.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
