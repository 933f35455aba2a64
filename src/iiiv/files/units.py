"""Units, converted at the edges. Inside iiiv everything is in K, Pa, J and mol."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from iiiv.errors import InputError, warn
from iiiv.files.text import parse_number

BAR = 1e5
ATM = 101325.0
T_STANDARD = 298.15
ZERO_CELSIUS = 273.15
TDB_GAS_CONSTANT = 8.3145  # J/(mol K); pycalphad's and ESPEI's value, so that the programs agree
ANGSTROM = 1e-10  # m
FARADAY = 96485.33212  # C/mol

MAX_GRID = 100_000
MAX_TEMPERATURE = 20_000.0

Quantity = float | str
Temperatures = Quantity | Iterable[Quantity]

# The SI unit, scale and offset of each. They are known without loading pycalphad for its pint.
EVERYDAY_UNITS = {
    **{unit: (unit, 1.0, 0.0) for unit in ("K", "Pa", "kg")},
    "degC": ("K", 1.0, ZERO_CELSIUS),
    "mbar": ("Pa", BAR / 1000, 0.0),
    "bar": ("Pa", BAR, 0.0),
    "kbar": ("Pa", BAR * 1000, 0.0),
    "atm": ("Pa", ATM, 0.0),
    "g": ("kg", 1e-3, 0.0),
    "mg": ("kg", 1e-6, 0.0),
}

_IN_ANY_CASE = (
    *("K", "kelvin", "Pa", "hPa", "kPa", "GPa", "pascal", "torr", "mtorr", "mmHg", "bar", "kbar"),
    *("atm", "psi", "J", "kJ", "joule", "cal", "kcal", "mol", "mole", "V", "volt"),
)
_SPELLINGS = {
    **{unit.lower(): unit for unit in _IN_ANY_CASE},
    **dict.fromkeys(("c", "oc", "celsius", "centigrade"), "degC"),
    **dict.fromkeys(("f", "fahrenheit"), "degF"),
    **{"degc": "degC", "degf": "degF", "kelvins": "K", "millitorr": "mtorr"},
    **dict.fromkeys(("utorr", "μtorr"), "microtorr"),
    **dict.fromkeys(("gr", "grs", "gm"), "g"),  # pint's gr is the grain
}
_DEGREE = r"(?:°|(?<![a-z])(?:degrees?|deg|grad))"
_SCALE = r"(celsius|centigrade|kelvin|fahrenheit|[CKF])(?![a-z])"
_UNIT = re.compile(r"(?:[A-Za-zμ°_ */().]|(?<=[A-Za-z)])(?:\^|\*\*)?-?\d(?![\d^*]))+")
_LONGEST_UNIT = 40  # characters


@cache
def _registry() -> Any:
    """Return pycalphad's registry of units, since building another takes a third of a second."""
    from pycalphad.property_framework.units import ureg

    return ureg


def _for_pint(unit: str, to: str) -> str:
    """pint takes "degrees C" for an angle times a coulomb, so every degree is resolved here."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", unit)).replace("\u2212", "-")
    text = re.sub("[·⋅∙•×]", " ", text).strip()
    if len(text) > _LONGEST_UNIT or not _UNIT.fullmatch(text):
        raise InputError(f"{unit!r} is not a unit; expected one like {to}.")
    text = re.sub(rf"{_DEGREE}[. _]*{_SCALE}", r" \1", text, flags=re.I).replace(".", " ").strip()
    if re.fullmatch(_DEGREE, text, re.I):
        raise InputError(f"The unit {unit!r} does not say which degrees. Write K or °C.")
    text = re.sub(rf"{_DEGREE}(?![a-z])", " K", text, flags=re.I)  # as in cal/(mol deg)
    text = re.sub(r"\b([cm]m) *(?:of +)?hg\b", lambda m: m[1].lower() + "Hg", text, flags=re.I)
    text = re.sub(r"(?<=[A-Za-z)])(-?\d)", r"**\1", text)
    text = re.sub(r"/ *(\w+)[ *]+([A-Za-z]+)$", r"/(\1 \2)", text)  # J/mol K means J/(mol K)
    text = re.sub(r"[A-Za-zμ]+", lambda m: _SPELLINGS.get(m[0].lower(), m[0]), text)
    return text if re.fullmatch(r"\w+", text) else re.sub(r"\bdeg([CF])", r"delta_deg\1", text)


@cache
def conversion(unit: str, to: str) -> tuple[float, float]:
    """(scale, offset), such that a value in `unit` is scale * value + offset in `to`."""
    text = to if unit == to else _for_pint(unit, to)
    if text == to:
        return 1.0, 0.0
    if text in EVERYDAY_UNITS and to in ("K", "Pa", "kg"):
        if EVERYDAY_UNITS[text][0] != to:
            raise InputError(f"The unit {unit!r} cannot be converted to {to}.")
        return EVERYDAY_UNITS[text][1:]
    try:
        zero, one = (_registry().Quantity(value, text) for value in (0.0, 1.0))
        pure_number = any(_registry().Unit(name).dimensionless for name, _ in one.unit_items())
        offset, scale = zero.to(to).magnitude, one.to(to).magnitude - zero.to(to).magnitude
    except Exception:  # pint's parser raises errors of many unrelated types
        raise InputError(f"The unit {unit!r} cannot be converted to {to}.") from None
    if pure_number or (to == "K" and "delta" in text):
        raise InputError(f"The unit {unit!r} holds an angle or another factor that {to} has not.")
    return float(f"{scale:.12g}"), offset


def converts(unit: str, to: str) -> bool:
    try:
        conversion(unit, to)
    except InputError:
        return False
    return True


def split_quantity(value: object) -> tuple[str, str]:
    """Return the number and the unit of text such as `900 °C`."""
    match = re.fullmatch(r"\s*([-+\u2212\d.]+(?:[eEdD][-+]?\d+)?)\s*(.*?)\s*", str(value))
    return (match[1], match[2]) if match else (str(value), "")


def _magnitude(value: Any, to: str) -> Any:
    """Convert a pint quantity, from any registry, to a number. Anything else stays as it is."""
    if not hasattr(value, "magnitude"):
        return value
    try:
        return value.to(to).magnitude
    except TypeError:
        raise InputError(f"{value} cannot be converted to {to}.") from None


def quantity(value: Quantity, to: str, *, default_unit: str | None = None) -> float:
    """Return a number, a pint quantity, or text such as `10kbar`, in the unit `to`."""
    number, unit = split_quantity(_magnitude(value, to))
    unit = to if hasattr(value, "magnitude") else unit or default_unit or to
    try:
        typed = parse_number(number)
    except ValueError:
        raise InputError(f"{value!r} is not a number with a unit such as {to}.") from None
    scale, offset = conversion(unit, to)
    if unit.lower() == "mtorr" and unit[0] == "M":
        warn(f"{value} was read as millitorr.")
    return scale * typed + offset


def _in_si_if_bare(value: Quantity, unit: str, shown: str, example: str) -> float:
    """Convert a quantity, and say so if text without a unit is taken in a large SI one."""
    result = quantity(value, unit)
    if isinstance(value, str) and not split_quantity(value)[1]:
        warn(
            f"{value} has no unit, so it was read as {value} {shown}. Otherwise write it like "
            f"{example}."
        )
    return result


def mass(value: Quantity) -> float:
    """Return a mass in kg."""
    return _in_si_if_bare(value, "kg", "kg", "5g")


def area(value: Quantity) -> float:
    """Return an area in m²."""
    return _in_si_if_bare(value, "m**2", "m²", "1cm2")


def share(value: Quantity) -> float:
    """Return a fraction that is given as a number, or as text such as 5%."""
    number, unit = split_quantity(value)
    try:
        return parse_number(number) / {"": 1, "%": 100}[unit]
    except (KeyError, ValueError):
        raise InputError(f"{value!r} is no fraction such as 0.05 or 5%.") from None


def shares(text: str) -> list[float]:
    """Return fractions from text such as `0.3`, `30%`, `0.1,0.2` or `0:0.8:0.1`."""
    found: list[float] = []
    for item in text.split(","):
        parts = [share(part) for part in item.split(":")]
        if len(parts) == 3 and parts[2] > 0 and 0 <= (parts[1] - parts[0]) / parts[2] <= MAX_GRID:
            parts = np.arange(parts[0], parts[1] + parts[2] / 1e6, parts[2]).round(12).tolist()
        elif len(parts) > 1:
            raise InputError(f"{item!r} is no series of fractions such as 0:0.8:0.1.")
        found += parts
    return found


def array(values: Any, to: str) -> NDArray[np.float64]:
    """Return one quantity or any array of them, in the unit `to`."""
    values = _magnitude(values, to)
    items = np.array(values, dtype=None if isinstance(values, np.ndarray) else object)
    if items.dtype.kind in "fiu":
        return items.astype(float)
    return np.reshape([quantity(item, to) for item in items.flat], items.shape)


def pressure(value: Quantity) -> float:
    """Return a pressure in Pa; a bare number is already in Pa."""
    result = quantity(value, "Pa")
    if result <= 0:
        raise InputError(f"A pressure must be above zero, not {value}.")
    return result


def pressures(values: Temperatures) -> list[float]:
    """Return pressures in Pa from numbers, or from text such as `0.1bar,1atm` or
    `100:900:200mbar`."""
    values = _magnitude(values, "Pa")
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        return [pressure(cast(float, values))]
    items = values.split(",") if isinstance(values, str) else list(values)
    if isinstance(values, str) and len({bool(_range_unit(str(i).split(":"))) for i in items}) > 1:
        raise InputError(f"In the list {values}, give each pressure its unit.")
    found = (_range(i, "Pa") if isinstance(i, str) and ":" in i else [i] for i in items)
    if not (result := [pressure(P) for own in found for P in own]):
        raise InputError("No pressure was given.")
    return result


def temperature(value: Quantity, default_unit: str | None = None) -> float:
    """Return a temperature in K; a bare number is already in K."""
    result = quantity(value, "K", default_unit=default_unit)
    if not 0 < result <= MAX_TEMPERATURE:
        raise InputError(f"A temperature must lie above 0 and up to 20000 K, not at {value}.")
    return result


def require_few_points(*counts: int) -> None:
    """Refuse a request whose series multiply out to more points than the limit."""
    if (points := math.prod(counts)) > MAX_GRID:
        raise InputError(
            f"That asks for {points:,} points, which is above the limit of {MAX_GRID:,}. Take "
            "longer steps."
        )


def temperatures(values: Temperatures) -> list[float]:
    """Temperatures in K from numbers, or from text such as `800,900C` or `800:1200:50`.

    In a list each item has its own unit. In a range, a unit on any part holds for all.
    """
    is_numeric = type(values) is np.ndarray and values.ndim == 1 and values.dtype.kind == "f"
    if is_numeric and 0 < len(own := np.asarray(values)) <= MAX_GRID:
        for extreme in (own.min(), own.max()):
            temperature(extreme)  # for its errors
        return list(own.tolist())
    values = _magnitude(values, "K")
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        return [temperature(cast(float, values))]
    items = values.split(",") if isinstance(values, str) else list(values)
    result: list[float] = []
    for item in items:
        result += _range(item) if isinstance(item, str) and ":" in item else [temperature(item)]
        if len(result) > MAX_GRID:
            raise InputError(f"More temperatures than the limit of {MAX_GRID:,}.")
    if not result:
        raise InputError("No temperature was given.")
    if isinstance(values, str):
        _warn_of_bare_numbers(items)
    return result


def _warn_of_bare_numbers(items: list[Any]) -> None:
    found = [_range_unit(item.split(":")) for item in items]
    bare = [item.strip() for item, unit in zip(items, found, strict=True) if not unit]
    if bare and any(unit and conversion(unit, "K") != (1, 0) for unit in found):
        listed = ", ".join(bare[:5]) + (", ..." if len(bare) > 5 else "")
        warn(f"In a list each temperature has its own unit, so {listed} was read in K.")


def _as_text(value: Any) -> str:
    return f"{_magnitude(value, 'K')} K" if hasattr(value, "magnitude") else str(value)


def _range_unit(parts: list[str]) -> str | None:
    return next(filter(None, (split_quantity(part)[1] for part in parts)), None)


def _range(text: str, to: str = "K") -> list[float]:
    """Return the values of start:stop:step in the unit `to`. They fall if stop lies below start."""
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"Write a range as start:stop:step, not {text!r}.")
    unit = _range_unit(parts)
    start, stop = (
        temperature(p, unit) if to == "K" else quantity(p, to, default_unit=unit) for p in parts[:2]
    )
    step_unit = _range_unit(parts[2:]) or unit or to
    step = quantity(parts[2], to, default_unit=step_unit) - conversion(step_unit, to)[1]
    return steps_between(start, stop, step, text, MAX_GRID)


def steps_between(start: float, stop: float, step: float, typed: str, most: int) -> list[float]:
    """Return start, and each further step up to stop. `typed` is the range as the user wrote it."""
    if step == 0 or (step < 0 and stop > start):
        raise InputError(f"The range {typed!r} needs a step above zero.")
    step = math.copysign(step, stop - start)
    if (count := math.floor((stop - start) / step + 1e-9)) >= most:
        raise InputError(f"The range {typed!r} has more points than the limit of {most:,}.")
    return [float(f"{start + i * step:.12g}") for i in range(count + 1)]


def named_amounts(text: str, what: str, example: str) -> list[tuple[str, str]]:
    """Split text such as `In:5g, GaAs:60mg` into its names and amounts."""
    pairs = []
    for item in re.split("[,;]", text):
        if not (match := re.fullmatch(r"\s*(.+?)\s*[:=]\s*([^:=]+?)\s*", item)):
            raise InputError(f"Cannot read {item.strip()!r}. Write the {what} like {example}.")
        pairs.append((match[1], match[2]))
    return pairs


def temperature_span(span: str | tuple[Quantity, Quantity]) -> tuple[float, float]:
    """(low, high) in K from a pair, or from text such as `500:1200C`."""
    parts = span.split(":") if isinstance(span, str) else [_as_text(end) for end in span]
    ends = [temperature(part, _range_unit(parts)) for part in parts]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise InputError(f"Write a span of temperature as low:high, not {span!r}.")
    return ends[0], ends[1]


def temperature_difference(value: Quantity) -> float:
    """Return a difference of temperature in K, so that 5 °C is 5 K."""
    return quantity(value, "K") - conversion(split_quantity(value)[1] or "K", "K")[1]


_SCALE_OF_MESSAGES = ContextVar("scale of messages", default="K")


@contextmanager
def messages_in(scale: str) -> Iterator[None]:
    """Let errors and warnings give their temperatures in this scale, such as "°C"."""
    before = _SCALE_OF_MESSAGES.set(scale)
    try:
        yield
    finally:
        _SCALE_OF_MESSAGES.reset(before)


def degrees(*kelvin: float, digits: str = "g", error: float = 0) -> str:
    """Return a temperature, or the two ends of a range, as a message gives it.

    All arguments are in K. The text is in K too, unless `messages_in` has set another scale.
    """
    scale = _SCALE_OF_MESSAGES.get()
    size, offset = (1.0, 0.0) if scale == "K" else conversion(scale, "K")
    values = " to ".join(f"{round((T - offset) / size, 9):{digits}}" for T in kelvin)
    return f"{values} ± {error / size:{digits}} {scale}" if error else f"{values} {scale}"
