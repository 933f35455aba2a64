"""Elements that do not melt, or melt far from where they should."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from iiiv.assess.checking.slips.energies import T_PROBE
from iiiv.assess.checking.slips.examined import Examined, Slip
from iiiv.files import locations
from iiiv.files.documents import read_documents
from iiiv.files.formulas import element_named
from iiiv.files.tdb.statements import Statement

_MELTING_MARGIN = 0.15  # relative


@cache
def _melting_points() -> dict[str, float]:
    (document,) = read_documents(locations.COMMON / "melting-points.yaml")
    return {element.upper(): T for element, T in document.data.items()}


def _melting_of(
    tdb: Examined,
    element: str,
    liquids: Sequence[tuple[Statement, float]],
    solids: Sequence[tuple[Statement, float]],
    T_known: float | None,
) -> Iterator[Slip]:
    """Yield at most one slip of an element, whose real melting point in K may be known.

    Each phase comes as its statement, and the moles of atoms to which that refers.
    """

    def G(phase: tuple[Statement, float], T: float) -> float:
        return tdb.energies.value(phase[0].name, T) / phase[1]

    remedy, name = "Check which function each of them has", element.title()
    for liquid in liquids:
        for solid in solids:
            if all(abs(G(liquid, T) - G(solid, T)) < 1e-6 for T in (T_PROBE, 2 * T_PROBE)):
                is_the_solid_wrong = any("LIQ" in symbol for symbol in solid[0].symbols)
                cause = f"{liquid[0].name} is the same as {solid[0].name}, so {name} does not melt"
                yield Slip(
                    (solid if is_the_solid_wrong else liquid)[0],
                    "melting",
                    cause,
                    remedy,
                    "error",
                )
                return
    if T_known is None:
        return
    for T, is_molten in (
        ((1 - _MELTING_MARGIN) * T_known, False),
        ((1 + _MELTING_MARGIN) * T_known, True),
    ):
        liquid, solid = (min(phases, key=lambda phase: G(phase, T)) for phases in (liquids, solids))
        if np.isfinite(gap := G(liquid, T) - G(solid, T)) and (gap < 0) != is_molten:
            state = f"is still {solid[0].name}" if is_molten else "is already molten"
            cause = f"{name} melts at {T_known:g} K, but here it {state} at {T:.0f} K"
            yield Slip(
                liquid[0], "melting", cause, "Check the functions of its liquid and its solids"
            )
            return


def _is_the_real_one(tdb: Examined, element: str) -> bool:
    """Say whether the file claims the element's real data, by an entropy or a GHSER function.

    Teaching files and tests borrow a symbol for an element that they invent.
    """
    has_ghser = any(e == element and "HSER" in name for name, e in tdb.energies.pure.items())
    has_entropy = tdb.database.refstates.get(element, {}).get("S298", 0) > 0
    return (has_ghser or has_entropy) and all(element_named(e) == e for e in tdb.absolute)


def melting(tdb: Examined) -> Iterator[Slip]:
    """Yield a slip for each element that does not melt, or melts far from where it should."""
    energies = tdb.energies
    pure = [
        (s, d, atoms)
        for s, d in tdb.members
        if len(atoms := energies.atoms(d)) == 1 and d.phase not in energies.ordered
    ]
    for element in sorted(tdb.absolute):
        of_element = [
            (s, d, atoms.total())
            for s, d, atoms in pure
            if element in atoms and energies.is_absolute(s.name)
        ]
        liquids = [
            (s, n)
            for s, d, n in of_element
            if "LIQ" in d.phase or "L" in energies.phases[d.phase].options
        ]
        solids = [
            (s, n)
            for s, d, n in of_element
            if (s, n) not in liquids and not re.search("AMORPH|GLASS", d.phase)
        ]
        # GHSER stands for a solid, unless the element's reference state is its liquid.
        is_liquid = "LIQ" in tdb.database.refstates.get(element, {}).get("phase", "").upper()
        solids += [
            (energies.functions[f], 1)
            for f, e in energies.pure.items()
            if e == element and "HSER" in f and energies.is_absolute(f) and not is_liquid
        ]
        if liquids and solids:
            T_known = _melting_points().get(element) if _is_the_real_one(tdb, element) else None
            yield from _melting_of(tdb, element, liquids, solids, T_known)
