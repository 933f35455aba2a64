"""The columns of a typed dataset: their units, uncertainties and permitted ranges."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.errors import InputError, Problem
from iiiv.files import units
from iiiv.files.datasets.dataset import OUTPUTS, Column
from iiiv.files.text import parse_number

_FRACTIONS = {"": 1.0, "1": 1.0, "-": 1.0, "at%": 0.01, "mol%": 0.01, "wt%": 0.01, "mass%": 0.01}


@dataclass(frozen=True)
class Converter:
    """For one kind of output. Compositions are those of `element`."""

    kind: str
    element: str
    components: list[str]

    def si_unit(self, key: str) -> str:
        return {"T": "K", "P": "Pa", "value": OUTPUTS[self.kind] or ""}.get(key, "")

    def to_si(self, key: str, unit: str, typed: Column) -> tuple[Column, Column | float]:
        """The column in SI units, and its derivative with respect to the typed number."""
        if target := self.si_unit(key):
            if not unit:
                raise InputError("the unit is missing")
            scale, offset = units.conversion(unit, target)
            return scale * typed + offset, scale
        fraction = _fraction_unit(unit)
        if fraction not in _FRACTIONS or (key == "value" and _FRACTIONS[fraction] != 1):
            raise InputError(f"the unit {unit!r} is not at%, wt% or none")
        share, scale = typed * _FRACTIONS[fraction], _FRACTIONS[fraction]
        if fraction not in ("wt%", "mass%"):
            return share, scale
        ratio = _mass(self.element) / _mass(
            next((c for c in self.components if c != self.element), "")
        )
        total = share + (1 - share).clip(0) * ratio
        return np.where(share > 1, share, share / total), scale * ratio / total**2

    def sigma(
        self, key: str, unit: str, typed: Column, si: Column, stated: Any, own: Any
    ) -> Column:
        """In the column's unit. `%` is relative, and on a temperature it refers to kelvin."""
        if own:
            amount, own_unit = own[1], own[0]
        else:
            match = re.fullmatch(r"\s*±?\s*([-+\d.]+(?:[eEdD][-+]?\d+)?)\s*(.*)", str(stated))
            try:
                amount, own_unit = (
                    parse_number(match[1] if match else stated),
                    match[2] if match else "",
                )
            except ValueError as error:
                raise InputError(f"its sigma {error}") from None
        if own_unit == "%":
            size = si / units.conversion(unit, "K")[0] if key == "T" else typed
            return np.abs(size) * amount / 100
        factor = 1.0
        if own_unit and (target := self.si_unit(key)):
            factor = units.conversion(own_unit, target)[0] / units.conversion(unit, target)[0]
        elif own_unit and _fraction_unit(own_unit) != _fraction_unit(unit):
            raise InputError(f"its sigma is in {own_unit!r}, which is not the column's unit or %")
        return np.full(len(typed), factor) * amount


def _fraction_unit(unit: str) -> str:
    return re.sub(r"[. ]", "", unit.lower())


def disagree(unit: str, other: str) -> bool:
    """Whether a CSV header names a different unit. Words that are no unit say nothing."""
    if _fraction_unit(unit) in _FRACTIONS:
        ours, theirs = (_fraction_unit(u).replace("mol", "at").strip("1-") for u in (unit, other))
        return "%" in ours + theirs and ours != theirs and _fraction_unit(other) in _FRACTIONS
    for target in ("K", "Pa", "V", "J/mol", "J/mol/K"):
        with suppress(InputError):
            return units.conversion(unit, target) != units.conversion(other, target)
    return False


def _mass(element: str) -> float:
    import cantera

    try:
        return float(cantera.Element(element.title()).weight)
    except cantera.CanteraError:
        raise InputError("wt% needs two components that are chemical elements") from None


def out_of_range(
    values: dict[str, Column], sigma: dict[str, Column], places: list[tuple[str, int]], kind: str
) -> Iterator[Problem]:
    rules = []
    for key, column in values.items():
        if key.startswith("x"):
            remedy = "Correct it, or give the column the unit at%"
            rules.append(((column < 0) | (column > 1), "a composition is outside 0 to 1", remedy))
        elif key != "value" or kind in ("P", "ACR"):
            top = units.MAX_TEMPERATURE if key == "T" else math.inf
            cause = f"{kind if key == 'value' else key} is zero, negative or impossibly large"
            rules.append(((column <= 0) | (column > top), cause, "Check the value and its unit"))
        if key in sigma:
            bad = (sigma[key] < 0) | ((sigma[key] == 0) & (key == "value" or len(sigma) == 1))
            rules.append((bad, "an uncertainty is zero or negative", "Give one above zero"))
    for bad, cause, remedy in rules:
        for row in np.flatnonzero(bad)[:20]:
            file, line = places[row]
            yield Problem(file, line, "error", "range", cause, remedy)
