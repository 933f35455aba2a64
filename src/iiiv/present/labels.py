"""What people call a phase."""

from collections.abc import Iterable

from iiiv.files.catalogue import ALLOY_ELEMENTS, SOLVENTS
from iiiv.files.formulas import GROUP_III, GROUP_V

_ELEMENTAL = {
    "FCC_A1": ["AL", "AU"],
    "ORTHORHOMBIC_GA": ["GA"],
    "TETRAGONAL_A6": ["IN"],
    "RHOMBOHEDRAL_A7": ["AS", "SB"],
    "BCT_A5": ["SN"],
    "DIAMOND_A4": ["GE"],
}
_OURS = {*ALLOY_ELEMENTS, *SOLVENTS}
_PLAIN = {"LIQUID": "L", "GAS": "gas", "RED_P": "red P", "WHITE_P": "white P", "ASP": "(AsP)"}


def phase_label(name: str, elements: tuple[str, ...]) -> str:
    """Return a phase's name as a III-V diagram has it. Other phases keep the name in their file."""
    groups = [[e.title() for e in elements if e in group] for group in (GROUP_III, GROUP_V)]
    if name in ("ZINCBLENDE_B3", "WURTZITE_B4") and all(groups) and {*elements} <= _OURS:
        return "".join(f"({','.join(own)})" if own[1:] else own[0] for own in groups)
    own = [element.title() for element in _ELEMENTAL.get(name, ()) if element in elements]
    if own and {*elements} <= _OURS and len({*elements} & {*SOLVENTS}) < 2:
        return f"({','.join(own)})"
    return _PLAIN.get(name) or name


def table_label(name: str, elements: tuple[str, ...]) -> str:
    return "liquid" if name == "LIQUID" else phase_label(name, elements)


def key_to(names: Iterable[str], elements: tuple[str, ...]) -> list[str]:
    """Return a note with the database's own name of each phase that a table calls otherwise."""
    labels = {name: table_label(name, elements) for name in names}
    pairs = [f"{label} is {name}" for name, label in labels.items() if label.upper() != name]
    return [f"In the database, {', '.join(pairs)}."] if pairs else []
