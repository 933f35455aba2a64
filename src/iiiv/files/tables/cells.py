"""The number in a cell, with the error, the unit and the footnote mark that may follow it."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from iiiv.files.text import parse_number

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵃᵇᶜᵈᵉˡˢᴸ", "0123456789-+abcdelsL")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ₋", "0123456789x-")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-"))
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}([.,'])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")  # 1.023,15
_CELL = re.compile(
    rf"(?P<open>\()?(?P<value>{_NUMBER})(?:\((?P<concise>\d{{1,3}}(?:[.,]\d+)?)\))?\s*(?P<percent>%)?"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<error>{_NUMBER})(?(open)\))|(?(open)(?!)))"
    r"(?:\s*[x×·*]\s*10\^\(?(?P<power>[-+]?\d{1,2})\)?)?"
    r"\s*(?P<unit>[A-Za-z°º%‰µμ℃][^*†‡§^]{0,20}?)??"
    r"\s*(?P<mark>[*†‡§]+|\^\([a-z\d,*†‡)]+\)|\[\d+\])?"
)


def plain_signs(text: str) -> str:
    """Return text with superscripts written as ^(text), and with plain subscripts and dashes."""
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺ᵃᵇᶜᵈᵉˡˢᴸ]+", lambda m: f"^({m[0].translate(_SUPERSCRIPTS)})", text)
    return text.translate(_SUBSCRIPTS).translate(_DASHES).translate(_FULL_WIDTH)


def plain_label(cell: object) -> str:
    """Return a heading or a label in the form in which it is compared with a dataset's."""
    text = " ".join(plain_signs(str(cell)).casefold().lstrip("#").strip(" :").split())
    return str(float(text)) if re.fullmatch(r"[-+]?\d+\.?\d*", text) else text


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
    error_is_relative: bool = False  # in per cent of the value
    error_is_concise: bool = False  # in units of its last digit, as in 2.40(5)

    @property
    def value(self) -> float:
        """The number itself."""
        return self._scaled(self.digits)

    @property
    def last_digit(self) -> float:
        """One unit of the value's last digit."""
        exponent = Decimal(re.sub("[dD]", "e", self.digits).replace(",", ".")).as_tuple().exponent
        return 10.0 ** (int(exponent) + self.power)

    @property
    def error(self) -> float:
        """The error in the unit of the value, or NaN if the cell states none."""
        if not self.error_digits:
            return math.nan
        typed = parse_number(self.error_digits.replace(",", "."))
        if self.error_is_relative:
            return typed * abs(self.value) / 100
        is_in_last_digits = self.error_is_concise and self.error_digits.isdigit()
        return typed * (self.last_digit if is_in_last_digits else 10.0**self.power)

    @property
    def is_finite(self) -> bool:
        """Whether the value and any error are within the range of floats."""
        try:
            return math.isfinite(self.value + self.last_digit) and not math.isinf(self.error)
        except (ValueError, OverflowError):
            return False

    def _scaled(self, digits: str) -> float:
        return parse_number(digits.replace(",", ".")) * 10.0**self.power


@lru_cache(10_000)
def number_in(cell: str) -> Number | None:
    """Read a cell such as `2.4`, `2.4 ± 0.1`, `700 °C`, `1.2×10⁻⁶` or `6*`; None if it is text."""
    text = re.sub(r"^10\^\(?-", "1×10^(-", plain_signs(cell).strip())
    text = re.sub(r"([x×·]\s*10)(-\d{1,2})\b", r"\1^(\2)", text)  # a copy loses its superscripts
    match = _CELL.fullmatch(_GROUPED.sub(lambda number: number[0].replace(number[1], ""), text))
    if not match or re.match(r"10\^", text):  # 10³ may be a thousand, or have a footnote
        return None
    parts = match.groupdict("")
    unit, power = (parts["unit"] or parts["percent"]).strip(), int(parts["power"] or 0)
    is_relative = bool(parts["error"]) and unit == "%" and not (parts["percent"] or parts["open"])
    errors = parts["error"] or parts["concise"], power, "" if is_relative else unit, parts["mark"]
    return Number(parts["value"], *errors, is_relative, bool(parts["concise"]))
