"""The units that a table for people is shown in."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.formulas import atomic_mass
from iiiv.files.tables.heading_units import fraction_unit
from iiiv.present.formatting import fraction


def quotient(name: str, unit: str) -> str:
    """Return the heading of a column, such as "T / K" or "G / (J/mol)"."""
    return f"{name} / ({unit})" if re.search("[ /]", unit) else f"{name} / {unit}"


@dataclass(frozen=True)
class Display:
    """An empty `pressure` leaves each table its usual one; an empty `share` is a mole fraction."""

    temperature: str = "K"
    pressure: str = ""
    share: str = ""
    mass: str = "g"

    def with_unit(self, unit: str) -> "Display":
        if (share := fraction_unit(unit)) in ("at%", "wt%", "at fraction"):
            return replace(self, share="" if share == "at fraction" else str(share))
        if units.converts(unit, "K"):
            names = {(1.0, 0.0): "K", (1.0, units.ZERO_CELSIUS): "°C"}
            return replace(self, temperature=names.get(units.conversion(unit, "K"), unit))
        if units.converts(unit, "Pa"):
            return replace(self, pressure=unit)
        if units.converts(unit, "kg"):
            return replace(self, mass=unit)
        raise InputError(f"Tables cannot be shown in {unit!r}. Choose like --units C,Torr,wt%,mg.")

    def following(self, typed: Iterable[object]) -> "Display":
        """Return a display in the units that the user typed, as in `600:900:100C` or `10Torr`."""
        parts = (part for text in typed if text for part in re.split("[,:]", str(text)))
        for unit in filter(None, (units.split_quantity(part)[1] for part in parts)):
            if units.converts(unit, "K") or units.converts(unit, "Pa"):
                self = self.with_unit("mTorr" if unit.lower() == "mtorr" else unit)
        return self

    def T(self, kelvin: float) -> float:
        scale, offset = units.conversion(self.temperature, "K")
        return round((kelvin - offset) / scale, 9)

    def T_text(self, kelvin: float, digits: str = "g") -> str:
        return f"{self.T(kelvin):{digits}} {self.temperature}"

    def T_header(self, name: str = "T") -> str:
        return quotient(name, self.temperature)

    def P(self, pascal: float, usual: str = "bar") -> float:
        unit = self.pressure or usual
        return pascal / units.conversion(unit, "Pa")[0]

    def P_header(self, name: str, usual: str = "bar") -> str:
        return quotient(name, self.pressure or usual)

    def shares(self, x: Mapping[str, float]) -> dict[str, float]:
        """Format the shares of all the elements of one phase."""
        if self.share != "wt%":
            return {name: value * (100 if self.share else 1) for name, value in x.items()}
        masses = {name: value * atomic_mass(name) for name, value in x.items()}
        return {name: 100 * mass / sum(masses.values()) for name, mass in masses.items()}

    def x(self, elements: tuple[str, ...], x: float, one_minus_x: float) -> str:
        """Format the share of the second element of a binary."""
        rest, own = self.shares(dict(zip(elements, (one_minus_x, x), strict=True))).values()
        return fraction(own, rest, 100 if self.share else 1)

    def x_header(self, element: str) -> str:
        return f"{element.title()} / {self.share}" if self.share else f"x({element.title()})"


USUAL = Display()
