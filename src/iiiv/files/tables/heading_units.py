"""The unit and the scale in the text of a heading. Each function returns the text that is left."""

import re
from dataclasses import dataclass

from iiiv.files.tables.cells import is_dash
from iiiv.files.units import conversion, converts

SI_UNITS = ("K", "Pa", "V", "J/mol", "J/mol/K")

_BY_ATOMS = r"(?P<atoms>at(?:om(?:ic|s)?)?|mol(?:es?|ar)?)"
_BASIS = rf"(?:{_BY_ATOMS}|wt|weight|masse?|gew|w/w|m/m)"
_SHARES = {
    r"%|pct|per ?cent": ("%", 1.0),
    r"frac(?:t|tion)?s?|fr": (" fraction", 1.0),
    r"‰|per ?mille": (" fraction", 1e-3),
    "ppm": (" fraction", 1e-6),
    "ppb": (" fraction", 1e-9),
}
_OTHER_FRACTIONS = {
    "a/o|m/o": ("at%", 1.0),
    "w/o": ("wt%", 1.0),
    "ppma": ("at fraction", 1e-6),
    "ppmw|wppm|[µμu]g/g|mg/kg": ("wt fraction", 1e-6),
    "mg/g|g/kg": ("wt fraction", 1e-3),
    "g/g|kg/kg|w/w": ("wt fraction", 1.0),
    "mol/mol|molenbruch": ("at fraction", 1.0),
    "mmol/mol": ("at fraction", 1e-3),
    "[µμu]mol/mol": ("at fraction", 1e-6),
}
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\]]*)\]|\{([^}]*)\}")
_BEFORE_A_UNIT = re.compile(r"^|[/,_:\s]\s*|(?=[°º℃])")
_POWER = (
    r"(?<![^\Wx])(?<!\.)(?:10\s*(?:\^|\*\*|(?=-))(?P<power>[-+]?\d{1,2})"
    r"|1[eE](?P<e>[-+]?\d{1,2})|1(?P<zeros>0+))(?![\d.])"
)
_TIMES = r"(?:[×·*]|(?<!\w)x(?=\s*1))"


def _whole(pattern: str) -> str:
    return rf"(?<![^\W_])(?:{pattern})(?![^\W_])"


def take_fraction_unit(text: str) -> tuple[str, str, float]:
    """Take out a unit of composition. It is at%, wt%, `at fraction`, `wt fraction`, % or empty.

    The last result is its size in that unit, such as 0.001 for mg/g.
    """
    for share, (ending, size) in _SHARES.items():
        for pattern in (
            rf"(?<![a-z])(?:{_BASIS}|(?-i:w))[. _-]*(?:{share})(?:(?<=%)|(?![a-z]))",
            rf"(?:{share})[ ,]*(?:by +|\()?{_BASIS}(?![^\W_])\.?\)?",
        ):
            if match := re.search(pattern, text, re.I):
                basis = "at" if match["atoms"] else "wt"
                return text.replace(match[0], " "), basis + ending, size
    for pattern, (unit, size) in _OTHER_FRACTIONS.items():
        if match := re.search(_whole(pattern), text, re.I):
            return text.replace(match[0], " "), unit, size
    if match := re.search("%|" + _whole("pct|per ?cent"), text, re.I):
        return text.replace(match[0], " "), "%", 1.0
    return text, "", 1.0


def fraction_unit(text: str) -> str | None:
    """Return at%, wt%, `at fraction`, `wt fraction`, % or nothing; None for any other unit."""
    rest, unit, size = take_fraction_unit(text)
    is_plain = size == 1 and (is_dash(rest) or (rest.strip() == "1" and not unit))
    return unit if is_plain else None


def si_unit_of(unit: str) -> str:
    """Return the SI unit of the same kind, or nothing if no dataset has that kind."""
    return next((target for target in SI_UNITS if unit and converts(unit, target)), "")


def is_a_unit(text: str) -> bool:
    """Say whether a text is a unit of some kind that a dataset can have."""
    return bool(fraction_unit(text) or si_unit_of(text))


def is_same_unit(first: str, second: str) -> bool:
    """Say whether two texts spell one unit. A composition without one is a mole fraction."""
    if target := si_unit_of(first):
        return si_unit_of(second) == target and conversion(first, target) == conversion(
            second, target
        )
    fractions = [fraction_unit(unit) for unit in (first, second)]
    return None not in fractions and len({unit or "at fraction" for unit in fractions}) == 1


def _as_unit(text: str, before: str) -> str:
    """Return the text if it is a unit. The c of `T_c` is one, but not the f of `H_f`."""
    text = re.sub(r"^in\s+", "", text.strip())
    if (
        len(text) == 1
        and text != "R"
        and before.strip()
        and not re.match(r"\W*[tθϑeu]", before, re.I)
    ):
        return ""
    return next((unit for unit in (text, text.replace("_", "/")) if si_unit_of(unit)), "")


def take_unit(text: str) -> tuple[str, str]:
    """Take out a unit of temperature, pressure, energy or voltage, in brackets or at the end."""
    brackets = list(_BRACKETS.finditer(text))
    for cut in _BEFORE_A_UNIT.finditer(text):
        is_outside = not any(b.start() < cut.end() < b.end() for b in brackets)
        is_whole = not text[cut.end() :].startswith(("(", "["))
        if is_outside and is_whole and (unit := _as_unit(text[cut.end() :], text[: cut.start()])):
            return text[: cut.start()], unit
    for bracket in brackets:
        before, after, parts = (
            text[: bracket.start()],
            text[bracket.end() :],
            bracket[0][1:-1].split(","),
        )
        for part in parts:  # as in T (K) and T (liquidus, K)
            if unit := _as_unit(part, before):
                return " ".join([before, *(other for other in parts if other != part), after]), unit
    for bracket in brackets:  # as in log(p/Pa)
        rest, unit = take_unit(bracket[0][1:-1])
        if unit:
            return f"{text[: bracket.start()]}({rest}){text[bracket.end() :]}", unit
    if match := re.search(r"[°º]\s*[CF](?![^\W_])|℃", text):
        return text.replace(match[0], " "), match[0]
    return text, ""


@dataclass(frozen=True)
class Power:
    """A power of ten in a heading, and where it stands.

    `10⁶ p/atm` has it `before` the symbol, `p/(10⁻⁶ atm)` in the `unit`, and `p × 10⁶` `after` the
    symbol. People write the last for both p·10⁶ and p·10⁻⁶.
    """

    exponent: int
    place: str


def take_power(text: str) -> tuple[str, Power | None]:
    match = re.search(rf"(?P<times>{_TIMES}\s*)?{_POWER}\s*[×·*]?", text)
    if not match:
        return text, None
    exponent = int(match["power"] or match["e"] or len(match["zeros"]))
    before, after = text[: match.start()], text[match.end() :]
    is_marked = match["times"] or not before.strip() or before.strip().endswith(("(", "[", "/"))
    if match["zeros"] and not is_marked:  # as in "at 1000 K"
        return text, None
    if before.strip().endswith(("(", "[", "/", ",", " in")):
        place = "unit"
    elif before.strip():
        place = "after"
    else:
        is_a_unit = not take_fraction_unit(take_unit(after.strip())[0])[0].strip()
        place = "unit" if is_a_unit else "before"
    return before + (" " if place == "after" else "") + after.lstrip(), Power(exponent, place)
