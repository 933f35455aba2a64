"""What people call a phase."""

import re
import unicodedata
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
_STRUCTURES = {"HCP_A3": "hcp", "DHCP": "dhcp"}  # intermediate solutions, in our own systems
_STRUKTURBERICHT = re.compile(r"[BCDEL]\d\w*")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def _as_a_formula(name: str, elements: tuple[str, ...]) -> str:
    """Return a name such as AU3IN_D0A as Au₃In, or "" if it is no formula of these elements.

    A name such as ALCU_THETA only lists its elements. So without a number, a name counts as a
    formula only if it has no suffix, or that of a structure.
    """
    formula, _, suffix = name.partition("_")
    symbols = "|".join(sorted(map(re.escape, elements), key=len, reverse=True))
    parts = re.findall(rf"({symbols})(\d*)", formula)
    is_structure = bool(_STRUKTURBERICHT.fullmatch(suffix))
    has_numbers = any(count for _, count in parts)
    if len({symbol for symbol, _ in parts}) < 2 or "".join(map("".join, parts)) != formula:
        return ""
    if suffix and not (has_numbers or is_structure):
        return ""
    text = "".join(e.title() + (n if n != "1" else "").translate(_SUBSCRIPTS) for e, n in parts)
    # In another's file, only the suffix may tell two forms of a compound apart.
    is_needed = suffix and not (is_structure and {*elements} <= _OURS)
    return f"{text}({suffix})" if is_needed else text


def phase_label(name: str, elements: tuple[str, ...]) -> str:
    """Return the name that people use for a phase, such as GaAs, (Au) or Au₃In.

    A phase that has none keeps the name in its file.
    """
    is_ours = {*elements} <= _OURS
    groups = [[e.title() for e in elements if e in group] for group in (GROUP_III, GROUP_V)]
    if name in ("ZINCBLENDE_B3", "WURTZITE_B4") and all(groups) and is_ours:
        return "".join(f"({','.join(own)})" if own[1:] else own[0] for own in groups)
    own = [element.title() for element in _ELEMENTAL.get(name, ()) if element in elements]
    if own and is_ours and len({*elements} & {*SOLVENTS}) < 2:
        return f"({','.join(own)})"
    if is_ours and name in _STRUCTURES:
        return _STRUCTURES[name]
    return _PLAIN.get(name) or _as_a_formula(name, elements) or name


def table_label(name: str, elements: tuple[str, ...]) -> str:
    return "liquid" if name == "LIQUID" else phase_label(name, elements)


def with_labels(text: str, elements: tuple[str, ...]) -> str:
    """Return a text in which each phase has the name that a table gives it."""
    return re.sub(r"\b[A-Z][A-Z0-9_]{2,}\b", lambda name: table_label(name[0], elements), text)


def _plain(label: str) -> str:
    return unicodedata.normalize("NFKC", label).upper()


def key_to(names: Iterable[str], elements: tuple[str, ...]) -> list[str]:
    """Return a note with the database's own name of each phase that a table calls otherwise."""
    labels = {name: table_label(name, elements) for name in names}
    pairs = [f"{label} is {name}" for name, label in labels.items() if _plain(label) != name]
    return [f"In the database, {', '.join(pairs)}."] if pairs else []
