"""The columns of a typed dataset: their units, uncertainties and permitted ranges."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.errors import InputError, Problem
from iiiv.files import units
from iiiv.files.datasets.dataset import SUM_TOLERANCE, Column
from iiiv.files.datasets.kinds import Kind
from iiiv.files.formulas import atomic_mass, mole_fraction
from iiiv.files.tables.heading_units import fraction_unit, take_fraction_unit
from iiiv.files.text import parse_number


@dataclass(frozen=True)
class Converter:
    """For one kind of output. Compositions are those of `element`."""

    kind: Kind
    element: str
    components: list[str]

    def si_unit(self, key: str) -> str:
        return {"T": "K", "P": "Pa", "value": self.kind.unit or ""}.get(key, "")

    def to_si(self, key: str, unit: str, typed: Column) -> tuple[Column, Column | float]:
        """Return the column in SI units, and its derivative with respect to the typed number."""
        if target := self.si_unit(key):
            if not unit:
                raise InputError("the unit is missing")
            scale, offset = units.conversion(unit, target)
            return scale * typed + offset, scale
        rest, fraction, size = take_fraction_unit(unit)
        if (
            (rest.strip() and fraction_unit(unit) is None)
            or fraction == "%"
            or (key == "value" and fraction)
        ):
            raise InputError(f"the unit {unit!r} is not at%, wt% or none")
        scale = 0.01 if fraction.endswith("%") else size
        share = typed * scale
        if not fraction.startswith("wt"):
            return share, scale
        if len(self.components) != 2:
            raise InputError("wt% is read for two components only; give mole fractions")
        (other,) = (c for c in self.components if c != self.element)
        ratio = atomic_mass(self.element) / atomic_mass(other)
        total = share + (1 - share).clip(0) * ratio
        return mole_fraction(share, ratio), scale * ratio / total**2

    def sigma(
        self, key: str, unit: str, typed: Column, si: Column, stated: Any, own: Any
    ) -> Column:
        """Return the error of each row, in the column's unit.

        `%` is relative, and on a temperature it refers to kelvin.
        """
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
        elif own_unit and fraction_unit(own_unit) != fraction_unit(unit):
            raise InputError(f"its sigma is in {own_unit!r}, which is not the column's unit or %")
        return np.full(len(typed), factor) * amount


def out_of_range(
    values: dict[str, Column],
    sigma: dict[str, Column],
    unit_of: dict[str, str],
    places: list[tuple[str, int]],
    kind: Kind,
) -> Iterator[Problem]:
    """Yield the rows' faults of range.

    The reader has already reported a sigma that holds for a whole column.
    """
    rules = []
    for key, column in values.items():
        if key[0] in "xy":
            cause, remedy = "is outside 0 to 1", "Correct it, or give the column the unit at%"
            if "%" in str(fraction_unit(unit_of[key])):
                cause, remedy = f"is outside 0 to 100 {unit_of[key]}", "Correct it"
            rules.append(((column < 0) | (column > 1), f"a composition {cause}", remedy))
        elif key != "value" or kind.is_logarithmic:
            top = units.MAX_TEMPERATURE if key == "T" else math.inf
            cause = f"{kind.name if key == 'value' else key} is zero, negative or impossibly large"
            rules.append(((column <= 0) | (column > top), cause, "Check the value and its unit"))
        if key in sigma:
            bad = (sigma[key] < 0) | ((sigma[key] == 0) & (key == "value" or len(sigma) == 1))
            cause = "an uncertainty is zero or negative"
            rules.append((bad, cause, "Give one above zero; a sigma in % of a zero is zero"))
    for phase in {key.partition(":")[0] for key in values if key.startswith("x") and ":" in key}:
        keys = [key for key in values if key.startswith(f"{phase}:")]
        total = np.nansum([values[key] for key in keys], axis=0)
        scatter = np.sqrt(np.nansum([sigma.get(key, 0 * total) ** 2 for key in keys], axis=0))
        cause = "the mole fractions of a phase add up to more than 1"
        rules.append((total > 1 + SUM_TOLERANCE + 4 * scatter, cause, "Correct them"))
    for bad, cause, remedy in rules:
        for row in np.flatnonzero(bad)[:20]:
            file, line = places[row]
            yield Problem(file, line, "error", "range", cause, remedy)
