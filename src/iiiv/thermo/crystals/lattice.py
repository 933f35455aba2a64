"""Lattice constants by Vegard's law, and substrates.

Site fractions y are a mapping by element. Their values may be arrays, or symbols of a model.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from iiiv.errors import InputError
from iiiv.files import alloys, units
from iiiv.files.alloy_formulas import crystal_fractions
from iiiv.files.alloys import T_LATTICE
from iiiv.files.formulas import element_named, formula_of, is_wurtzite

_LATTICES = {True: (2.8e-10, 4.0e-10), False: (5.0e-10, 7.0e-10)}  # m; for a nitride, and not


def mean_of_compounds(y: Mapping[str, Any], value_of: Callable[[str], Any]) -> Any:
    """Return the sum over the binary compounds, such as GaAs, of y(III) y(V) times their value."""
    pairs = product(*alloys.sublattices(y))
    return sum(y[a] * y[b] * value_of(formula_of((a, b), [1, 1])) for a, b in pairs)


def lattice(y: Mapping[str, Any], T: Any = T_LATTICE, *, c_axis: bool = False) -> Any:
    """Return the lattice constant a in m at T in K, or the c of a wurtzite."""

    def of_compound(name: str) -> Any:
        a, expansion, c = alloys.lattice_constants(name)
        return (c if c_axis else a) + expansion * (T - T_LATTICE)

    return mean_of_compounds(y, of_compound)


@dataclass(frozen=True)
class Substrate:
    """What a layer grows on. `a` is its lattice constant in m at 300 K, and `expansion` da/dT."""

    name: str
    a: float
    expansion: float
    is_nitride: bool

    def mismatch(self, y: Mapping[str, Any], T: Any = T_LATTICE) -> Any:
        """Return the lattice constant of a free crystal over the substrate's, less 1."""
        return lattice(y, T) / (self.a + self.expansion * (T - T_LATTICE)) - 1

    def require_structure_of(self, elements: Any) -> None:
        """Refuse a layer of these elements unless it has the structure of the substrate."""
        if is_wurtzite(elements) != self.is_nitride:
            kinds = ("zincblende", "wurtzite")
            raise InputError(
                f"A {kinds['N' in elements]} layer cannot be coherent with {self.name}, which has "
                f"the lattice of a {kinds[self.is_nitride]}. Name the buffer that it grows on."
            )


def _of_a_length(text: str) -> Substrate:
    number, unit = units.split_quantity(text)
    if not unit:
        raise InputError(f"Give the lattice constant {text} its unit, as in 5.658Å.")
    in_angstrom = unit.lower() in ("a", "å", "angstrom")
    a = units.quantity(number, "m") * units.ANGSTROM if in_angstrom else units.quantity(text, "m")
    for is_nitride, (low, high) in _LATTICES.items():
        if low <= a <= high:
            return Substrate(text, a, 0.0, is_nitride)
    raise InputError(
        f"No III-V layer is coherent with a lattice constant of {a / units.ANGSTROM:.4g} Å."
    )


def substrate_of(on: Any) -> Substrate:
    """Read a compound, an alloy, or a lattice constant such as 5.658Å. A number is in m."""
    if not isinstance(on, str):
        return _of_a_length(f"{units.quantity(on, 'm') / units.ANGSTROM:.8g}Å")
    if (text := on.strip())[:1].isdigit():
        return _of_a_length(text)
    if (element := element_named(text).title()) in alloys.inputs().diamond:
        return Substrate(element, *alloys.lattice_constants(element)[:2], False)
    try:
        y = crystal_fractions(text)
    except InputError:
        raise InputError(
            f"Unknown substrate {on!r}. Give a III-V compound or alloy, such as InP; Ge or Si; "
            "or a lattice constant, such as 5.658Å."
        ) from None
    if np.isnan(list(y.values())).any():
        raise InputError(f"The substrate {text} needs all its fractions.")
    a, warmer = (float(lattice(y, T)[0]) for T in (T_LATTICE, T_LATTICE + 1))
    return Substrate(text, a, warmer - a, is_wurtzite(y))
