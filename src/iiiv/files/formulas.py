"""Element symbols and chemical formulas."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from iiiv.errors import InputError
from iiiv.files.locations import COMMON
from iiiv.files.text import read_text

GROUP_III = ("B", "AL", "GA", "IN", "TL")
GROUP_V = ("N", "P", "AS", "SB", "BI")


def parse_formula(formula: str) -> dict[str, float]:
    """Atoms of each element (upper case) in a formula such as `Ga(CH3)3·NH3`."""
    return dict(_atoms(formula))


@lru_cache(1000)
def _atoms(formula: str) -> Counter[str]:
    stack: list[Counter[str]] = [Counter()]
    tokens = re.findall(r"([A-Z][a-z]?|\))(\d*)|(\()|[·.]|(\S)", formula)
    for symbol, count, opening, stray in tokens:
        if stray or (symbol == ")" and len(stack) == 1):
            raise InputError(f"{formula!r} is not a chemical formula such as As2 or GaAs.")
        if opening:
            stack.append(Counter())
        elif symbol:
            group = stack.pop() if symbol == ")" else {symbol.upper(): 1}
            stack[-1].update({element: n * int(count or 1) for element, n in group.items()})
    if len(stack) != 1 or not stack[0]:
        raise InputError(f"{formula!r} is not a chemical formula such as As2 or GaAs.")
    return stack[0]


def formula_of(elements: Sequence[str], atoms: Sequence[float]) -> str:
    """Return a formula such as `GaAs` or `As3P`: group V last, and the others alphabetically."""
    parts = sorted(
        zip(elements, atoms, strict=True), key=lambda part: (part[0] in GROUP_V, part[0])
    )
    return "".join(e.title() + ("" if n == 1 else f"{n:g}") for e, n in parts if n)


def parse_reaction(text: str) -> list[tuple[float, str]]:
    """(coefficient, name) of each term of `A + 0.5 B = C`. Reactants count as negative."""
    sides = re.split(r"<=>|=>|->|→|⇌|=", text)
    if len(sides) != 2:
        raise InputError(
            f"Write a reaction with one '=', as in 'Ga(l) + 0.5 N2 = GaN(s)': {text!r}."
        )
    terms = []
    for sign, side in zip((-1, 1), sides, strict=True):
        for term in side.split("+"):
            match = re.fullmatch(r"\s*(\d+/[1-9]\d*|\d*\.?\d+)?\s*\*?\s*([A-Za-z(].*?)\s*", term)
            if not match:
                raise InputError(f"Cannot read the term {term.strip()!r} of the reaction {text!r}.")
            terms.append((sign * float(Fraction(match[1] or 1)), match[2]))
    return terms


def require_balance(text: str, terms: Sequence[tuple[float, Mapping[str, float]]]) -> None:
    """Refuse a reaction, given as (coefficient, atoms), that does not conserve every element."""
    faults = []
    for element in sorted({element for _, atoms in terms for element in atoms}):
        amounts = [nu * atoms.get(element, 0) for nu, atoms in terms]
        left, right = -sum(n for n in amounts if n < 0), sum(n for n in amounts if n > 0)
        if abs(left - right) > 1e-6:
            faults.append(f"{element.title()} is {left:g} on the left and {right:g} on the right")
    if faults:
        raise InputError(f"The reaction {text!r} is not balanced: {'; '.join(faults)}.")


@cache
def _periodic_table() -> list[list[str]]:
    """Return the symbol, the name and the atomic weight of each element."""
    lines = read_text(COMMON / "atomic-weights.csv").splitlines()
    return [line.split(",") for line in lines if not line.startswith("#")][1:]


@cache
def _elements() -> dict[str, str]:
    """Return the upper-case symbol of each element, by its lower-case symbol and name."""
    found = {key.lower(): row[0].upper() for row in _periodic_table() for key in row[:2]}
    return found | {"aluminium": "AL"}


def all_elements() -> list[str]:
    return list(dict.fromkeys(_elements().values()))


def element_named(word: str) -> str:
    """Return the upper-case symbol of `Sb` or `antimony`; empty if there is no such element."""
    return _elements().get(word.lower(), "")


@cache
def atomic_mass(element: str) -> float:
    """Return the atomic weight of an element in g/mol."""
    for symbol, _, weight in _periodic_table():
        if weight and symbol.upper() == element_named(element):
            return float(weight)
    raise InputError(f"{element!r} is no chemical element with a known mass.")


def mole_fraction(share: NDArray[np.float64], mass_ratio: float) -> NDArray[np.float64]:
    """Convert a binary's mass fractions, given that element's atomic mass over the other's.

    A value outside 0 to 1 stays as it is, for the caller to report.
    """
    total = share + (1 - share).clip(0) * mass_ratio
    return np.where((share > 1) | (share < 0), share, share / total)


def is_wurtzite(elements: Collection[str]) -> bool:
    """Say whether the III-V crystal of these elements is wurtzite, as the nitrides are.

    All others are zincblende.
    """
    return "N" in elements
