"""Lattice constants by Vegard's law, and the compositions that match a substrate."""

import numpy as np

from iiiv.errors import InputError
from iiiv.files import alloys, units
from iiiv.files.alloy_formulas import Fractions, crystal_fractions
from iiiv.files.alloys import T_LATTICE
from iiiv.files.formulas import formula_of
from iiiv.thermo.compiled import Array

_EDGE = 1e-9  # a fraction this far outside 0 to 1 is only rounding


def lattice(y: Fractions, T: Array | float = T_LATTICE, *, c_axis: bool = False) -> Array:
    """a in m, or the c of a wurtzite."""
    metals, others = alloys.sublattices(y)
    total = np.zeros(1)
    for pair in ((metal, other) for metal in metals for other in others):
        a, expansion, c = alloys.lattice_constants(formula_of(pair, [1, 1]))
        total = total + y[pair[0]] * y[pair[1]] * (
            (c if c_axis else a) + expansion * (T - T_LATTICE)
        )
    return total


def substrate_lattice(substrate: str, of_nitride: bool, T: Array | float = T_LATTICE) -> Array:
    """Of a III-V crystal, or given as a length such as `5.658Å`, which then holds at any T."""
    if substrate[:1].isdigit():
        number, unit = units.split_quantity(substrate)
        if not unit:
            raise InputError(f"Give the lattice constant {substrate} its unit, as in 5.658Å.")
        in_angstrom = unit.lower() in ("a", "å", "å", "angstrom")
        return units.quantity(f"{number}e-10" if in_angstrom else substrate, "m") + np.zeros(
            np.size(T)
        )
    try:
        y = crystal_fractions(substrate)
    except InputError as error:
        raise InputError(
            f"{error} For another substrate give its lattice constant, as in 5.658Å."
        ) from None
    if ("N" in y) != of_nitride or np.isnan(list(y.values())).any():
        raise InputError(
            f"The substrate {substrate} needs all its fractions, and the alloy's structure."
        )
    return lattice(y, T)


def matched(y: Fractions, substrate: str) -> tuple[Fractions, Array]:
    """With its one open fraction set to match at 300 K; and whether that lies from 0 to 1."""
    first, second = (element for element in y if np.isnan(y[element]).any())
    site = next(site for site in alloys.sublattices(y) if first in site)
    rest = 1 - np.nansum([y[element] for element in site], axis=0)
    ends = [lattice(y | {first: share * rest, second: (1 - share) * rest}) for share in (0, 1)]
    share = (substrate_lattice(substrate, "N" in y) - ends[0]) / (ends[1] - ends[0])
    possible = (share > -_EDGE) & (share < 1 + _EDGE)
    return y | {first: share.clip(0, 1) * rest, second: (1 - share.clip(0, 1)) * rest}, possible


def determined(alloy: object, substrate: str | None) -> Fractions:
    """The site fractions of an alloy, in which a substrate may fix one."""
    y, label = crystal_fractions(alloy), alloy if isinstance(alloy, str) else "The alloy"
    open_ = [element.title() for element in y if np.isnan(y[element]).any()]
    if not open_:
        return y
    if substrate is None or len(open_) > 2:
        how = "Give them" + (
            ", or a substrate with --on" if len(open_) == 2 else ", or all but two and --on"
        )
        raise InputError(f"{label} leaves the fractions of {', '.join(open_)} open. {how}.")
    y, possible = matched(y, substrate)
    if not possible.all():
        miss = (lattice(y) / substrate_lattice(substrate, "N" in y) - 1)[~possible][0]
        raise InputError(f"No {label} matches {substrate}: the nearest is {100 * miss:+.2f} % off.")
    return y
