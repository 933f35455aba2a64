"""What a heading means: its quantity, element, unit and scale. No word of it is dropped unread."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from iiiv.files.formulas import element_named
from iiiv.files.tables import vocabulary
from iiiv.files.tables.cells import is_dash, plain_signs
from iiiv.files.tables.heading_units import (
    Power,
    si_unit_of,
    take_fraction_unit,
    take_power,
    take_unit,
)

_LONGEST = 120  # characters; more is prose
_BY_UNIT = {"K": "T", "Pa": "P", "V": "EMF"}
_ENERGIES = ("CPM", "HM", "SM", "GM")
_REWRITTEN = [  # in this order, before a heading is split into words
    (r"^#+\s*", ""),
    # A superscript is a power of ten, the power of a unit, a phase, or else a footnote.
    (r"(?<=10)\^\(([-+]?\d+)\)", r"^\1"),
    (r"(?<=[A-Za-z)])\^\((-\d)\)|(?<=m)\^\((2)\)", r"^\1\2"),
    (r"\^\(?\{?([lsLS]|liq|sol|tot|mix)(?![a-z])\}?\)?", r" \1 "),
    (r"(?<=[^\W\d_]{3})\^\(\d\)|(?<=[\])%CK ])\^\([\d,)]+\)|\^\([a-z,*†‡)]+\)", " "),
    # Other footnote marks, and the ways to say that there is no unit, add nothing.
    (r"(?<=[\])%])\s*\(?[a-f\d]\)$|(?<=[\])])\s*[a-f]$|\[\d+\]|[†‡§¶]|\*+(?=\s*($|[(\[]))", " "),
    (r"\[\s*[-1]\s*\]|\(\s*-\s*\)|/\s*[-1]\s*$|\bdimensionless\b", " "),
    # Phrases become one word, or none if they only describe the experiment.
    (r"(?i)heat capacity|specific heat", "heatcapacity"),
    (r"\bC_?p(?:[,._]?m)?[°º⊖]?(?![^\W_])", "Cp"),
    (r"(?i)\btype[- ][BEJKNRS]\b|\brefs?\.? ?\d+|\bn ?= ?\d+", " "),
    (r"(?i)\bas[- ](grown|measured|weighed|cast)\b|\bs\.d\.", lambda m: "" if m[1] else "sd"),
    (r"(?i)\bH(?:[_( ]*T\)?)?\s*-\s*H[_( ]*(\d+)(?:\.\d+)?\s*K?\)?", r"H content \1"),
    # Errors, as in ±, dT and u(x).
    (r"(?i)(?<![a-z])(?:1\s*σ|1\s*sigma)|±|\+/?-", " sigma "),
    (r"^[dδΔu]\(?([Tt]|[xXpP])(?![a-z])\)?|^u\((\w+)\)", r"sigma \1\2 "),
    (r"σ", " σ "),
    # Glued symbols, as in TempC, H° and ΔfH.
    (r"^(Temp(?:erature)?|T(?=K))([KC])$", r"\1 \2"),
    (r"[°º]\s*$|(?<=[HSG])[°º⊖]", ""),
    (r"(?<![^\W_])(?:[Δ∆δ]|[dD](?=f?[HSG])|[Dd]elta[ _]?)_?(f|r|fus|mix)?_?([HSG])m?", r"δ \1 \2 "),
]
_LOGARITHM = re.compile(r"(?<![a-z])(log_?(?:10)?|lg|ln)_?(?![a-z]{3})", re.I)
_RECIPROCAL = re.compile(
    r"(?:(?:1|10\^(?P<power>\d)|1(?P<zeros>0+))\s*K?\s*/\s*\(?T|\bT\s*\^?-1)(?![a-z])"
)
_PER_KELVIN = re.compile(r"1\s*/\s*K\b|\bK\s*\^?-1")
_ALLOY_FORMULA = re.compile(r"(?:in\s+)?(?:[A-Z][a-z]?[_ ({]*(?:1\s*-\s*)?[xy]?[)} ]*){3}")
_TOKEN = re.compile(r"[^\W_]+|(?<!\w)-|-(?!\w)|(?<=\b\w)-|[^\w\s()\[\]{},.:;'\"-]")


def split_heading(heading: str) -> tuple[str, str]:
    """Return the name, in upper case, and the unit of a dataset's own column.

    That is written like `T/K`, `T (K)` or `X_AS(LIQUID) [at%]`.
    """
    match = re.fullmatch(
        r"\s*((?:sigma_)?[XY]_\w+\((?:\w{3,}|[A-Z]\d)\)|[^\s/(\[]*)\s*(.*?)\s*",
        heading,
        re.I | re.S,
    )
    assert match is not None
    unit = match[2].removeprefix("/").strip()
    if re.fullmatch(r"\[.*\]|\(([^()]|\([^()]*\))*\)", unit):
        unit = unit[1:-1].strip()
    return match[1].upper(), unit


@dataclass
class Heading:
    """What stands over a column. A field is empty where the heading is silent.

    A number n in the column stands for `factor` times n, 10ⁿ, eⁿ or 1/n in `unit`, as `form` is
    empty, log, ln or reciprocal; n first takes the `sign`. `words` are those that only the dataset
    can explain, such as the name of a phase.
    """

    quantity: str = ""  # T, P, X, Y, or the first part of an output's name
    symbol: str = ""
    subject: str = ""  # an element, a formula or TOTAL, in upper case
    unit: str = ""
    factor: float = 1.0
    form: str = ""
    sign: int = 1
    is_sigma: bool = False
    words: list[str] = field(default_factory=list)

    @property
    def is_scaled(self) -> bool:
        return self.factor != 1 or bool(self.form) or self.sign != 1

    @property
    def says_something(self) -> bool:
        has_a_phase = any(word.lower() in vocabulary.PHASE_WORDS for word in self.words)
        return bool(self.quantity or self.unit or self.is_scaled or self.is_sigma or has_a_phase)


def elements_in(formula: str, elements: Sequence[str]) -> list[str]:
    """Return those of the elements that spell a formula such as `As2` or `GAAS`, if they do."""
    names = "|".join(sorted(elements, key=len, reverse=True))
    if not re.fullmatch(rf"(?:(?:{names})\d?)+", formula, re.I):
        return []
    return re.findall(names, formula.upper())


class _Parser:
    """Takes the scale and the unit out of each line of a heading, and then reads the words."""

    def __init__(self, elements: Sequence[str]) -> None:
        self.elements, self.heading = elements, Heading()
        self.powers: list[Power] = []
        self.tokens: list[str] = []

    def add(self, text: str) -> None:
        text = " ".join(plain_signs(text).split())
        for pattern, replacement in _REWRITTEN:
            text = re.sub(pattern, replacement, text).strip()  # type: ignore[call-overload]
        text = self._take_unit(self._take_scale(self._take_alloy_formula(text)))
        text = re.sub(r"(?:/|\bin\b)[\s()\[\]]*$|/\s*(?=[)\]])", "", text.strip())
        self.tokens += [part for token in _TOKEN.findall(text) for part in self._unglued(token)]

    def _take_alloy_formula(self, text: str) -> str:
        """Read a heading such as `x in GaxIn1-xAs`, whose x is the site fraction of gallium."""
        match = _ALLOY_FORMULA.search(text) if re.search(r"1\s*-\s*[xy]", text) else None
        named = match and re.search(r"([A-Z][a-z]??)[_ ({]*[xy]", match[0])
        if not (match and named):
            return text
        rest = re.sub(r"(?<![^\W_])[xy](?![^\W_])", "", text.replace(match[0], " "))
        return f"y {named[1]} {rest}"

    def _take_scale(self, text: str) -> str:
        heading = self.heading
        if re.match(r"-\s*[^\W\d]", text):
            heading.sign, text = -1, text[1:]
        if match := _LOGARITHM.search(text):
            heading.form = "ln" if match[1].lower() == "ln" else "log"
            text = text.replace(match[0], " ", 1).strip()
        elif match := _RECIPROCAL.search(text):
            heading.form = "reciprocal"
            heading.factor = 10.0 ** int(match["power"] or len(match["zeros"] or ""))
            text = text.replace(match[0], "T")
        if heading.form == "reciprocal":
            text = _PER_KELVIN.sub("K", text)
        text, power = take_power(text)
        self.powers += [power] if power else []
        return text

    def _take_unit(self, text: str) -> str:
        text, unit, size = take_fraction_unit(text)
        if not unit:
            per_what = re.search(
                r"(?i)(?:mol|g)[- .]*(atom|at|formula|f\.?u)(?:s| units?)?\b\.?", text
            )
            if per_what:
                self.tokens.append("atom" if per_what[1].lower().startswith("at") else "formula")
                text = text.replace(per_what[0], "mol")
            text, unit = take_unit(text.strip())
        known = self.heading.unit
        if unit == "%" and known.startswith(("at", "wt")):
            self.heading.unit = known[:2] + unit
        elif unit and known not in ("", "%", unit):
            self.tokens.append(unit)  # it contradicts the other line
        elif unit:
            self.heading.unit = unit[:2] + "%" if known == "%" != unit else unit
            self.heading.factor *= size if unit != known else 1
        return text

    def _is_a_subject(self, word: str) -> bool:
        is_named = len(word) > 2 and element_named(word) in self.elements
        return (
            is_named or word.lower() in ("tot", "total") or bool(elements_in(word, self.elements))
        )

    def _unglued(self, token: str) -> list[str]:
        """Split a word such as `xSb`, `XlAs` or `pAs2`."""
        word = token.lower()
        known = (vocabulary.NAMES, vocabulary.SYMBOLS, vocabulary.IDLE, vocabulary.PHASE_WORDS)
        if any(word in words for words in known) or (
            elements_in(token, self.elements)[:1] and len(token) < 3
        ):
            return [token]
        of_T = {*vocabulary.IDLE, *vocabulary.PHASE_WORDS, *vocabulary.IDLE_FOR["T"].split()}
        if token[0] == "T" and token[1:] in of_T:  # as in Tmelt
            return ["T", token[1:]]
        for cut in range(1, min(len(token), 5)):
            start, rest = token[:cut], token[cut:]
            for subject, phase in ((rest, ""), (rest[:-1], rest[-1])):
                is_symbol = re.fullmatch("[xy](l|s|liq|sol)?|[pwac]", start, re.I)
                is_formula = (
                    token[0].isupper()
                    and elements_in(token, self.elements)
                    and not token.isupper()
                    and start != "P"
                )
                if (
                    is_symbol
                    and not is_formula
                    and phase.lower() in "ls"
                    and self._is_a_subject(subject)
                ):
                    return [part for part in (start[0], start[1:], subject, phase) if part]
        return [token]

    def _quantity(self) -> str:
        """Return what the column measures.

        The unit decides if it can, then a name, and then the first symbol.
        """
        heading, words = self.heading, [token.lower() for token in self.tokens]
        named = [vocabulary.NAMES[word] for word in words if word in vocabulary.NAMES]
        symbols = [vocabulary.SYMBOLS[word] for word in words if word in vocabulary.SYMBOLS]
        if by_unit := _BY_UNIT.get(si_unit_of(heading.unit) if "%" not in heading.unit else ""):
            return by_unit
        if si_unit_of(heading.unit):
            return next((own for own in (*named, *symbols) if own in _ENERGIES), "")
        if symbols[:1] == ["Y"] and set(named) <= {"X"}:
            return "Y"
        if heading.unit.startswith(("at", "wt")):
            return "X"
        if named or symbols:
            is_one_element = len(words) == 1 and words[0] != "p" and self._is_a_subject(words[0])
            return "X" if is_one_element else (named or symbols)[0]
        is_of_an_element = any(self._is_a_subject(token) for token in self.tokens if token != "in")
        return "X" if is_of_an_element and heading.unit in ("", "%") else ""

    def _take_subject(self, tokens: list[str]) -> list[str]:
        """Note what the column is about.

        In `As in Ga` or `p(As2) over GaAs` that is the first name.
        """
        found = [i for i, token in enumerate(tokens) if self._is_a_subject(token)]
        found = [i for i in found if tokens[i] not in ("in", "as")] or found[-1:]
        settings = [i for i in found if i and tokens[i - 1].lower() in ("in", "over", "above")]
        settings += [i + 1 for i in settings if i + 1 in found]  # as in Ga-As
        compounds = [i for i in found if len(elements_in(tokens[i], self.elements)) > 1]
        if self.heading.quantity == "T":
            settings = found
        elif self.heading.quantity not in ("X", "Y", "P"):
            settings += compounds
        own = next((i for i in found if i not in settings), None)
        if own is not None:
            word = tokens[own].upper()
            self.heading.subject = element_named(word) or ("TOTAL" if word == "TOT" else word)
        same = [i for i in found if own is not None and tokens[i].upper() == tokens[own].upper()]
        return [token for i, token in enumerate(tokens) if i not in (*same, *settings)]

    def _apply_powers(self) -> None:
        heading = self.heading
        # A fraction is below 1 and so is 1/T, so the sign of their exponent is not in doubt.
        is_small = heading.quantity in ("X", "Y", "ACR")
        for power in self.powers:
            if heading.form == "reciprocal" and heading.factor == 1:
                heading.factor = 10.0 ** abs(power.exponent)
            elif is_small and not heading.form:
                heading.factor *= 10.0 ** -abs(power.exponent)
            elif power.place == "unit" and heading.form != "reciprocal":
                heading.factor *= 10.0**power.exponent
            elif power.place == "before" and not heading.form:
                heading.factor *= 10.0**-power.exponent
            else:
                heading.words.append(f"× 10^{power.exponent}")

    def finish(self) -> Heading:
        heading = self.heading
        heading.is_sigma = any(token.lower() in vocabulary.SIGMA_WORDS for token in self.tokens)
        self.tokens = [t for t in self.tokens if t.lower() not in vocabulary.SIGMA_WORDS]
        quantity = heading.quantity = self._quantity()
        tokens = [t for t in self.tokens if vocabulary.NAMES.get(t.lower()) != quantity]
        own = [t for t in tokens if vocabulary.SYMBOLS.get(t.lower()) == quantity]
        is_the_element = quantity == "X" and len(tokens) == 1 and self._is_a_subject(tokens[0])
        if own and not is_the_element:
            heading.symbol = own[0].lower()
            tokens.remove(own[0])
            tokens += [heading.symbol[1:]] if quantity == "X" and heading.symbol[1:] else []
        idle = vocabulary.IDLE | set(vocabulary.IDLE_FOR.get(quantity, "").split())
        heading.words += [
            token for token in self._take_subject(tokens) if token.lower() not in idle
        ]
        if heading.symbol == "w" and heading.unit in ("", "%"):
            heading.unit = "wt%" if heading.unit else "wt fraction"
        elif (
            quantity == "X"
            and not heading.unit
            and {"fraction", "frac"} & {t.lower() for t in self.tokens}
        ):
            heading.symbol = "x"
        self._apply_powers()
        return heading


@lru_cache(2000)
def parse_heading(lines: tuple[str, ...], elements: tuple[str, ...]) -> Heading:
    """Read the lines that stand over one column, for a dataset of these elements.

    Callers share the result, so they must not change it.
    """
    parser = _Parser(elements)
    for text in dict.fromkeys(lines):
        if len(text) > _LONGEST:
            parser.tokens.append(text[:20] + "…")
        elif not is_dash(text) and text != "1":
            parser.add(text)
    return parser.finish()
