"""Results as plain data, as flat tables, and as what a notebook shows. All are in SI units."""

import dataclasses
import gc
import html
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

if TYPE_CHECKING:
    import pandas

Cell = str | float | int | None
Item = TypeVar("Item")
Arguments = ParamSpec("Arguments")

_ROWS_SHOWN, _ITEMS_SHOWN = 20, 3
_FIELDS_BY_UNIT = {
    "eV": "band_gap_eV",
    "K": "T free_T T_liquidus stable_liquidus sigma_T T_spinodal sigma_T_spinodal T_range T_mean",
    "Pa": "P pressure pressures total_pressure fugacity fugacities total_fugacity "
    "least_pressure greatest_pressure vapour_pressure standard_pressure",
    "J/mol": "H G dfH dfG mu H_mix G_mix G_excess sigma_H_mix dG dH dH298 H298 "
    "driving_force driving_forces solid_driving_force elastic_energy "
    "third_law third_law_sigma second_law second_law_sigma second_law_298 formation_enthalpy",
    "J/(mol K)": "Cp S S_mix Cp_mix dS S298 sigma_S298",
    "mol": "gas_moles condensed feed",
    "m": "lattice lattice_c thickness critical_thickness wavelength",
    "kg": "charge sigma_charge",
    "m/s": "rate growth_rate",
    "1/s": "monolayers",
    "1/(m2 s)": "least_flux greatest_flux",
}
_UNITS = {name: unit for unit, names in _FIELDS_BY_UNIT.items() for name in names.split()}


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


def flat_rows(records: Iterable[Any]) -> tuple[list[str], list[list[Cell]]]:
    """Return records as rows for CSV: a column for each JSON key, with dots for nesting."""
    flat = [_flat(plain(record), "") for record in records]
    header = list(dict.fromkeys(key for row in flat for key in row))
    return header, [[row.get(key) for key in header] for row in flat]


def unit_of(column: str) -> str:
    """Empty for a pure number, and where the unit stands in a column of its own."""
    return _UNITS.get(column.partition(".")[0], "")


def with_unit(column: str) -> str:
    unit = unit_of(column)
    return f"{column} [{unit}]" if unit else column


class Tabular:
    """What every result can do."""

    def _records(self) -> Iterable[Any]:
        return [self]

    def to_pandas(self, *, units: bool = False) -> "pandas.DataFrame":
        """Return one row for each record, with the columns of the CSV output.

        Their units are in `attrs["units"]`; with `units` they stand in the names as well.
        """
        import pandas

        header, rows = flat_rows(self._records())
        frame = pandas.DataFrame(rows, columns=list(map(with_unit, header)) if units else header)
        frame.attrs["units"] = dict(zip(frame.columns, map(unit_of, header), strict=True))
        return frame

    def _repr_html_(self) -> str:
        table = self.to_pandas(units=True).to_html(max_rows=_ROWS_SHOWN, index=False, na_rep="")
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
