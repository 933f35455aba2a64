"""The number in a cell, with the error, the unit and the footnote mark that may follow it."""

import re
from dataclasses import dataclass
from functools import lru_cache

from iiiv.files.text import parse_number

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵃᵇᶜᵈᵉˡˢᴸ", "0123456789-+abcdelsL")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ₋", "0123456789x-")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_CELL = re.compile(
    rf"(?P<open>\()?(?P<value>{_NUMBER})\s*(?P<percent>%)?"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<error>{_NUMBER})(?(open)\))|(?(open)(?!)))"
    r"(?:\s*[x×·*]\s*10\^\(?(?P<power>[-+]?\d{1,2})\)?)?"
    r"\s*(?P<unit>[A-Za-z°º%‰µμ℃][^*†‡§^]{0,20}?)??"
    r"\s*(?P<mark>[*†‡§]+|\^\([a-z\d,*†‡)]+\)|\[\d+\])?"
)


def plain_signs(text: str) -> str:
    """Return text with superscripts written as ^(text), and with plain subscripts and dashes."""
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺ᵃᵇᶜᵈᵉˡˢᴸ]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
    return text.translate(_SUBSCRIPTS).translate(_DASHES).translate(_FULL_WIDTH)


def is_dash(cell: str) -> bool:
    """Say whether a cell is empty, or holds only a dash or the like."""
    return not cell.strip("-\u2010\u2013\u2014/: ")


@dataclass(frozen=True)
class Number:
    """What a cell says. The digits are still text, since their decimal mark may be a comma."""

    digits: str
    error_digits: str = ""
    power: int = 0  # of ten, on both
    unit: str = ""
    mark: str = ""

    @property
    def value(self) -> float:
        return self._scaled(self.digits)

    @property
    def error(self) -> float:
        return self._scaled(self.error_digits) if self.error_digits else float("nan")

    def _scaled(self, digits: str) -> float:
        return parse_number(digits.replace(",", ".")) * 10.0**self.power


@lru_cache(10_000)
def number_in(cell: str) -> Number | None:
    """Read a cell such as `2.4`, `2.4 ± 0.1`, `700 °C`, `1.2×10⁻⁶` or `6*`; None if it is text."""
    text = re.sub(r"^10\^\(?-", "1×10^(-", plain_signs(cell).strip())
    match = _CELL.fullmatch(text)
    if not match or re.match(r"10\^", text):  # 10³ may be a thousand, or have a footnote
        return None
    parts = match.groupdict("")
    unit = (parts["unit"] or parts["percent"]).strip()
    return Number(parts["value"], parts["error"], int(parts["power"] or 0), unit, parts["mark"])
