"""Reads `assessments/common/conventions.yaml`: what holds for single elements and species."""

from functools import cache

from iiiv.files.documents import Record, read_record
from iiiv.files.locations import COMMON


class RealGas(Record):
    """The species whose fugacity iiiv knows. Temperatures are in K, and pressures in Pa."""

    species: str
    reference: str
    T_range: tuple[float, float]
    P_limit: float
    critical_T: float
    critical_P: float
    acentric_factor: float


class SolidSpecies(Record):
    """An element in one solid phase.

    One with an `id` is a second form, which the element's symbol never means. `doubt` is said to a
    user who gives only the symbol.
    """

    name: str
    phase: str
    element: str
    id: str = ""
    aliases: tuple[str, ...] = ()
    doubt: str = ""


class Conventions(Record):
    """The file's contents. Its comments explain each key."""

    real_gas: RealGas
    gaseous_elements: tuple[str, ...]
    reference_forms: dict[str, dict[str, str]]
    solid_species: tuple[SolidSpecies, ...]

    def solid_called(self, name: str) -> SolidSpecies | None:
        """Return the solid element that has this name as a species, if there is one."""
        return next((solid for solid in self.solid_species if solid.name == name), None)


@cache
def conventions() -> Conventions:
    """Return the conventions that iiiv ships."""
    return read_record(COMMON / "conventions.yaml", Conventions)
