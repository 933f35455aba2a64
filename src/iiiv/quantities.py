"""The units that the fields of a result declare, as in `T: Kelvin[float]`.

Each wraps the field's type, and changes nothing else about it. The unit holds for every number in
the field, so `Pascals[dict[str, float]]` is a table of pressures.
"""

import dataclasses
from functools import cache
from typing import Annotated, TypeVar, get_args

_Type = TypeVar("_Type")


@dataclasses.dataclass(frozen=True)
class Unit:
    """A unit, as it stands in the header of a CSV file."""

    symbol: str


Kelvin = Annotated[_Type, Unit("K")]
Pascals = Annotated[_Type, Unit("Pa")]
JoulesPerMole = Annotated[_Type, Unit("J/mol")]
JoulesPerMoleKelvin = Annotated[_Type, Unit("J/(mol K)")]
ElectronVolts = Annotated[_Type, Unit("eV")]
Moles = Annotated[_Type, Unit("mol")]
Kilograms = Annotated[_Type, Unit("kg")]
Metres = Annotated[_Type, Unit("m")]
MetresPerSecond = Annotated[_Type, Unit("m/s")]
PerSecond = Annotated[_Type, Unit("1/s")]
Flux = Annotated[_Type, Unit("1/(m2 s)")]
Number = Annotated[_Type, Unit("")]  # a fraction, a ratio or a count
AsStated = Annotated[_Type, Unit("")]  # another field, or the docstring, has the unit


@cache
def declared_units(kind: type) -> dict[str, str]:
    """Return the unit of each field of a dataclass that declares one."""
    return {
        field.name: part.symbol
        for field in dataclasses.fields(kind)
        for part in get_args(field.type)
        if isinstance(part, Unit)
    }
