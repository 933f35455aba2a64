"""Units, converted at the edges. Inside iiiv everything is in K, Pa, J and mol."""

import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from iiiv.errors import InputError
from iiiv.files.text import parse_number

BAR = 1e5
ATM = 101325.0
T_STANDARD = 298.15
ZERO_CELSIUS = 273.15

MAX_GRID = 100_000
MAX_TEMPERATURE = 20_000.0

Quantity = float | str
Temperatures = Quantity | Iterable[Quantity]

_SPELLINGS = {
    **dict.fromkeys(("c", "°c", "ºc", "℃", "degc", "deg c", "celsius"), "degC"),
    **dict.fromkeys(("f", "°f", "degf"), "degF"),
    **{unit.lower(): unit for unit in ("K", "Pa", "kPa", "GPa", "torr", "mmHg", "bar", "atm")},
    **{unit.lower(): unit for unit in ("kbar", "J", "kJ", "cal", "kcal", "mol", "V")},
}
_UNIT = re.compile(r"(?:[A-Za-zµμ°º℃_ */().·]|(?<=[A-Za-z])(?:\^|\*\*)?-?\d(?![\d^*]))+")


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@cache
def conversion(unit: str, to: str) -> tuple[float, float]:
    """(scale, offset), such that a value in `unit` is scale * value + offset in `to`."""
    if unit == to:
        return 1.0, 0.0
    if len(unit) > 40 or not _UNIT.fullmatch(unit):
        raise InputError(f"{unit!r} is not a unit; expected one like {to}.")
    text = re.sub(r"(?<=[A-Za-z])(-\d)", r"**\1", unit.replace("·", " ").replace(".", " "))
    text = re.sub(r"/(\w+)[ *]+(\w+)$", r"/(\1 \2)", text)  # J/mol K means J/(mol K)
    text = _SPELLINGS.get(text.lower()) or re.sub(
        r"[A-Za-z]+", lambda m: _SPELLINGS.get(m[0].lower(), m[0]), text
    )
    try:
        zero, one = (_registry().Quantity(value, text).to(to).magnitude for value in (0.0, 1.0))
    except Exception:  # pint's parser raises errors of many unrelated types
        raise InputError(f"The unit {unit!r} cannot be converted to {to}.") from None
    return float(f"{one - zero:.12g}"), zero


def quantity(value: Quantity, to: str, *, default_unit: str | None = None) -> float:
    """A number, or text such as `10kbar`, in the unit `to`."""
    match = re.fullmatch(r"\s*([-+\u2212\d.]+(?:[eEdD][-+]?\d+)?)\s*(.*?)\s*", str(value))
    try:
        number = parse_number(match[1] if match else value)
    except ValueError:
        raise InputError(f"{value!r} is not a number with a unit such as {to}.") from None
    scale, offset = conversion((match[2] if match else "") or default_unit or to, to)
    return scale * number + offset


def pressure(value: Quantity) -> float:
    """A pressure in Pa; a bare number is already in Pa."""
    result = quantity(value, "Pa")
    if result <= 0:
        raise InputError(f"A pressure must be above zero, not {value}.")
    return result


def temperature(value: Quantity, default_unit: str | None = None) -> float:
    """A temperature in K; a bare number is already in K."""
    result = quantity(value, "K", default_unit=default_unit)
    if not 0 < result <= MAX_TEMPERATURE:
        raise InputError(f"A temperature must lie above 0 and up to 20000 K, not at {value}.")
    return result


def temperatures(values: Temperatures) -> list[float]:
    """Temperatures in K from numbers, or from text such as `800,900C` or `800:1200:50`.

    In a list each item has its own unit. In a range, a unit on any part holds for all.
    """
    if not isinstance(values, Iterable):
        return [temperature(values)]
    items = values.split(",") if isinstance(values, str) else list(values)
    result: list[float] = []
    for item in items:
        result += _range(item) if isinstance(item, str) and ":" in item else [temperature(item)]
        if len(result) > MAX_GRID:
            raise InputError(f"More temperatures than the limit of {MAX_GRID:,}.")
    if not result:
        raise InputError("No temperature was given.")
    return result


def _range_unit(parts: list[str]) -> str | None:
    units = [m[0] for part in parts if (m := re.search(r"[^\d.\s]+$", part.strip()))]
    return units[0] if units else None


def _range(text: str) -> list[float]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"Write a range of temperatures as start:stop:step, not {text!r}.")
    unit = _range_unit(parts)
    start, stop = (temperature(part, unit) for part in parts[:2])
    step_unit = _range_unit(parts[2:]) or unit or "K"
    step = quantity(parts[2], "K", default_unit=step_unit) - conversion(step_unit, "K")[1]
    if step <= 0 or stop < start:
        raise InputError(f"The range {text!r} must rise, with a step above zero.")
    if (stop - start) / step >= MAX_GRID:
        raise InputError(f"The range {text!r} has more points than the limit of {MAX_GRID:,}.")
    return [round(start + i * step, 9) for i in range(math.floor((stop - start) / step + 1e-9) + 1)]


def temperature_span(span: str | tuple[Quantity, Quantity]) -> tuple[float, float]:
    """(low, high) in K from a pair, or from text such as `500:1200C`."""
    parts = span.split(":") if isinstance(span, str) else [str(end) for end in span]
    ends = [temperature(part, _range_unit(parts)) for part in parts]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"Write a span of temperature as low:high, not {span!r}.")
    return ends[0], ends[1]
