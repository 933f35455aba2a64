"""What a column's heading means, as people write them: `T_K`, `p(Sb2) (mbar)`, `wt% Sb`."""

import re
from dataclasses import dataclass, replace

from iiiv.files.formulas import element_named
from iiiv.files.tables import is_dash
from iiiv.files.units import converts

SI_UNITS = ("K", "Pa", "V", "J/mol", "J/mol/K")

_SYMBOLS = {
    "T": "t|temp|temperature|temperatur|theta|θ|tl|tliq|tm",
    "P": "p|press|pressure",
    "X": "x|w|c|conc|concentration|composition|content|solubility",
    "Y": "y",
    "ACR": "a|acr|activity",
    "EMF": "e|emf",
    "CPM": "cp|cpm",
    "HM": "h|hm|[dδ]f?h[fm]?|hmix|enthalpy",
    "SM": "s|sm|[dδ]f?s[fm]?|entropy",
    "GM": "g|gm|[dδ]f?g[fm]?",
}
_BY_UNIT = {"K": "T", "Pa": "P", "V": "EMF"}
_UNCERTAINTY = (
    r"(?<![a-z])(sigma|σ|err(or)?|unc(ertainty)?|sd|std(ev)?)(?![a-z])|±|\+/?-|^[dδu]\(?t\b"
)
_BASIS = r"(?<![a-z])(?:(at(?:om(?:ic)?)?|mol(?:e|ar)?)|wt|weight|mass|w)[. _-]*"
_FRACTION = rf"{_BASIS}(?:(%|pct|per ?cent)|frac(?:tion)?)"
_SCALED = (
    r"(?<![a-z])(log\d*|ln|lg|pp[mb][aw]?)(?![a-z])|‰|(?<![a-z\d])\d+(?![a-z\d]*$)|\d *[/*]|[×^]"
)


@dataclass(frozen=True)
class Heading:
    """A field is empty where the heading is silent. `obscure` marks a scale that is not plain."""

    quantity: str = ""  # a key of _SYMBOLS
    subject: str = ""  # an element, a gas species or TOTAL
    unit: str = ""
    words: tuple[str, ...] = ()  # the others, which may name a phase
    is_sigma: bool = False
    obscure: bool = False


def fraction_unit(text: str) -> str | None:
    """at%, wt%, their fractions, or a bare %; None if the text is no such unit."""
    if match := re.fullmatch(_FRACTION, text.strip().lower()):
        return ("at" if match[1] else "wt") + ("%" if match[2] else " fraction")
    if is_dash(text) or text.strip() == "1":
        return ""
    return "%" if text.strip() == "%" else None


def si_unit_of(unit: str) -> str:
    return next((target for target in SI_UNITS if unit and converts(unit, target)), "")


def _split_unit(text: str) -> tuple[str, str]:
    """The heading without its unit, and the unit."""
    if match := re.search(_FRACTION, text, re.I):
        return text.replace(match[0], " "), fraction_unit(match[0]) or ""
    if "%" in text:
        return text.replace("%", " "), "%"
    for cut in re.finditer(r"\sin\s|[/(\[_,\s]|(?=[°℃])", text):
        unit = text[cut.end() :].strip()
        if cut[0] in ("(", "["):
            unit = unit[:-1] if unit.endswith((")", "]")) else ""
        if cut.start() and (si_unit_of(unit) or si_unit_of(unit := unit.replace("_", "/"))):
            return text[: cut.start()], unit
    return ("", text.strip("[]()")) if text.strip("[]()") in ("K", "°C") else (text, "")


def _subject(word: str, quantity: str) -> str:
    if quantity == "P" and word.lower() in ("tot", "total"):
        return "TOTAL"
    if quantity == "P" and (match := re.fullmatch(r"([a-z]{1,2})\d", word, re.I)):
        return word.upper() if element_named(match[1]) else ""
    # "in" and "as" are words as well as elements.
    return "" if word in ("in", "as", "at") else element_named(word)


def parse_heading(text: str) -> Heading:
    text = text.translate(str.maketrans("₁₂₃₄", "1234")).strip()
    is_sigma = re.search(_UNCERTAINTY, text.lower())
    if is_sigma:
        text = "T" + text[is_sigma.end() :] if is_sigma[0][-1] == "t" else text
        text = re.sub(_UNCERTAINTY, " ", text, flags=re.I).strip(" _")
    name, unit = _split_unit(text)
    words = re.findall(r"[^\W_]+", name)
    obscure = re.search(_SCALED, re.sub(r"\((PHASE)?\d\)|_[A-Z]\d+\b", "", name).lower())
    heading = Heading(unit=unit, is_sigma=bool(is_sigma), obscure=bool(obscure))
    if words and (glued := re.fullmatch("([pxaw])([A-Z][A-Za-z]?\\d?|tot|total)", words[0])):
        words = [glued[1], glued[2], *words[1:]]
    quantity, words = _quantity(words, unit)
    subjects = {word: _subject(word, quantity) for word in words if quantity != "T"}
    subject = next((word for word in subjects if subjects[word]), "")
    if not quantity and len(words) == 1 and subject:
        quantity = "X"
    if quantity == "X" and name.strip().lower().startswith("w") and unit in ("", "%"):
        heading = replace(heading, unit="wt%" if unit else "wt fraction")
    rest = tuple(word.upper() for word in words if word != subject)
    return replace(heading, quantity=quantity, subject=subjects.get(subject, ""), words=rest)


def _quantity(words: list[str], unit: str) -> tuple[str, list[str]]:
    """What is measured, and the words that are left."""
    is_fraction = bool(fraction_unit(unit))
    for i, word in enumerate(words):
        for quantity, symbols in _SYMBOLS.items():
            telling = i == 0 or len(word) > 3 or word in ("T", "x", "p")
            possible = (
                not is_fraction or quantity in ("X", "Y") or (unit == "%" and i + 1 < len(words))
            )
            if telling and possible and re.fullmatch(symbols, word.lower()):
                return quantity, words[:i] + words[i + 1 :]
    if is_fraction and (unit != "%" or words):
        return "X", words
    return _BY_UNIT.get(si_unit_of(unit), ""), words
