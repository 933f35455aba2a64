"""The invariant reactions of a system of two or three elements."""

from typing import Any

from iiiv.equilibria.binary import mapping
from iiiv.equilibria.binary.scope import Span
from iiiv.equilibria.ternary.reactions import Scheme, reaction_scheme
from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.units import Quantity
from iiiv.records import tabular
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System


def two_or_three(system: SystemLike, elements: Names | None, gas: bool, ideal_gas: bool) -> System:
    """Open a system, and refuse one that has more than three elements."""
    opened = open_system(system, elements, gas=gas, binary=False, ideal_gas=ideal_gas)
    if len(opened.elements) > 3:
        raise InputError(
            f"{opened.name} has {len(opened.elements)} elements ({', '.join(opened.elements)}), "
            "and this works on two or three. Pick them with --elements A,B or --elements A,B,C."
        )
    return opened


def scheme_of(
    system: System,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
) -> Scheme:
    """Return the reactions and lines of a ternary, from the arguments of `invariants`."""
    P = None if pressure is None else units.pressure(pressure)
    span = units.temperature_span(T_range) if T_range else None
    return reaction_scheme(system.choosing(suspend, restore), P, span)


@tabular
def invariants(
    system: SystemLike,
    *,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
    ideal_gas: bool = False,
) -> list[Any]:
    """Return the invariant reactions of a binary or a ternary.

    A binary has three-phase reactions, congruent points and critical points. A ternary has
    four-phase reactions, with or without the melt, and the maxima and minima of its three-phase
    lines. Those have labels such as U2, numbered from the hottest down.

    Parameters
    ----------
    system, pressure, suspend, restore, T_range, ideal_gas
        As in `phase_diagram`.
    elements
        The two or three to take from a larger file.

    Returns
    -------
    list of Invariant, or of TernaryInvariant
        The coldest comes first.

    Examples
    --------
    >>> melting = iiiv.invariants("ga-as")[-1]
    >>> melting.type, round(melting.T)
    ('congruent', 1509)
    >>> hottest = iiiv.invariants("ga-sb-sn")[-1]
    >>> hottest.label, round(hottest.T), hottest.reaction
    ('U1', 694, 'LIQUID + RHOMBOHEDRAL_A7 = SBSN + ZINCBLENDE_B3')
    """
    opened = two_or_three(system, elements, pressure is not None, ideal_gas)
    options: Any = {
        "pressure": pressure,
        "suspend": suspend,
        "restore": restore,
        "T_range": T_range,
    }
    if len(opened.elements) == 2:
        return mapping.invariants(opened, **options)
    return scheme_of(opened, **options).reactions
