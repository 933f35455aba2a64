"""The unit of a coefficient in a TDB, and the mole that it refers to."""

import re
from collections.abc import Sequence

from iiiv.files.tdb.statements import Statement, split_terms

_ENERGY_UNITS = {
    "1": "J/mol",
    "T": "J/(mol K)",
    "T*LN(T)": "J/(mol K)",
    "T*LOG(T)": "J/(mol K)",
    "T**2": "J/(mol K**2)",
    "T**3": "J/(mol K**3)",
    "T**(-1)": "J K/mol",
}
_OTHER_UNITS = {"TC": "K", "NT": "K", "BMAGN": "Bohr magnetons", "V0": "m**3/mol"}
_NUMBER = re.compile(r"0?\.\d*[1-9]\d*|[1-9][\d.]*")


def _factor(user: Statement, name: str) -> str | None:
    """Return what multiplies a function in a sum: a number, a term in T, or else None."""
    for piece in split_terms(user.ranges.expressions[0].replace("#", "")) if user.ranges else ():
        if match := re.fullmatch(rf"\+(?:{name}(?:\*(.+))?|(.+)\*{name})", piece):
            factor = match[1] or match[2] or "1"
            return factor if factor in _ENERGY_UNITS or _NUMBER.fullmatch(factor) else None
    return None


def unit_and_basis(
    statements: Sequence[Statement], target: Statement, term: str
) -> tuple[str, str]:
    """Return the unit of a coefficient, and the amount of matter that it refers to.

    A function takes them from the first parameter that it is simply added to.
    """
    moles = 1.0  # of the function, in a formula unit of the phase
    while target.designator is None:
        users = [s for s in statements if target.name in s.symbols]
        simple = [(s, factor) for s in users if (factor := _factor(s, target.name))]
        simple = [(s, factor) for s, factor in simple if term == "1" or _NUMBER.fullmatch(factor)]
        if not simple:
            return "", f"as it enters {users[0].name}" if users else ""
        target, factor = min(simple, key=lambda pair: pair[0].designator is None)
        if _NUMBER.fullmatch(factor):
            moles *= float(factor)
        else:
            term = factor
    if not target.designator.is_energy:
        return _OTHER_UNITS.get(target.designator.kind, "") if term == "1" else "", ""
    phase = target.designator.phase
    declared = next(s for s in statements if (s.keyword, s.name) == ("PHASE", phase))
    count, *ratios = declared.body.split(" ")[2:]
    sites = " + ".join(f"{float(ratio) / moles:g}" for ratio in ratios[: int(count)])
    power = re.sub(r"T\*\*\(?(-?\d)\)?", r"J/(mol K**\1)", term)
    return _ENERGY_UNITS.get(
        term, power
    ), f"per mole of {phase}, {sites} site{'' if sites == '1' else 's'}"
