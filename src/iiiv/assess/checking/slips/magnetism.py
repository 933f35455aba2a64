"""Magnetic parameters that lack their partner, and the factors of another structure."""

from collections.abc import Iterator

import numpy as np

from iiiv.assess.checking.slips.energies import T_PROBE
from iiiv.assess.checking.slips.examined import Examined, Slip
from iiiv.files.tdb.amendments import MAGNETIC, Amendment, letters
from iiiv.files.tdb.statements import Statement

_MAGNETIC_FACTORS = {"BCC": (-1.0, 0.4), "FCC": (-3.0, 0.28), "HCP": (-3.0, 0.28)}


def _magnetic_factors(tdb: Examined, statement: Statement, amendment: Amendment) -> Iterator[Slip]:
    factors = [float(number) for number in amendment.arguments[:2]]
    for phase, declared in tdb.energies.phases.items():
        structure = next((name for name in _MAGNETIC_FACTORS if name in phase.split("_")), "")
        if structure and amendment.letter in letters(declared) and factors[0]:
            usual, others = (
                _MAGNETIC_FACTORS[structure],
                _MAGNETIC_FACTORS["FCC" if structure == "BCC" else "BCC"],
            )
            if any(np.isclose(factors, others)):
                cause = (
                    f"{phase} has the magnetic factors {factors[0]:g} and {factors[1]:g}, "
                    f"but {structure.lower()} has {usual[0]:g} and {usual[1]:g}"
                )
                is_its_own = amendment.phase in (phase, "@")
                yield Slip(
                    statement if is_its_own else declared, "magnetism", cause, "Correct them"
                )


def magnetism(tdb: Examined) -> Iterator[Slip]:
    """Yield each TC or BMAGN that lacks the other, and each structure with the wrong factors."""
    stated = {
        (d.phase, d.sublattices, "BMAGN" if d.kind == "BMAGN" else "TC"): s
        for s, d in tdb.parameters
        if d.kind in ("TC", "NT", "BMAGN")
        and d.is_end_member
        and abs(tdb.energies.value(s.name, T_PROBE)) > 1e-6
    }
    for (phase, sites, kind), s in stated.items():
        other = "TC" if kind == "BMAGN" else "BMAGN"
        if (phase, sites, other) not in stated and phase not in tdb.energies.ordered:
            cause = f"{s.name} has no {other} beside it, so that end member is not magnetic"
            zero = next(
                (
                    z
                    for z, d in tdb.parameters
                    if (d.phase, d.sublattices, d.kind) == (phase, sites, other)
                ),
                s,
            )
            yield Slip(zero, "magnetism", cause, f"Give its {other}, or remove both")
    for s in tdb.statements:
        amendment = Amendment.parse(s)
        if amendment and amendment.kind == MAGNETIC and len(amendment.arguments) > 1:
            yield from _magnetic_factors(tdb, s, amendment)
