"""The overall composition of an alloy or a melt of any elements, as people write it.

It is a list such as `Ga:0.3,In:0.2,Sb:0.5`, `Cr:18wt%,Ni:8wt%,Fe:bal` or `In:5g,GaAs:60mg`; a
formula such as `GaSb` or `Al0.9Si0.1`; or a mapping of mole fractions, which may be arrays.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.datasets.dataset import SUM_TOLERANCE, Column
from iiiv.files.formulas import atomic_mass, element_named, parse_formula
from iiiv.files.text import parse_number

_BALANCE = ("bal", "bal.", "balance", "rest")
_PER_CENT = {"at%": "at%", "mol%": "at%", "wt%": "wt%", "mass%": "wt%"}
_TERM = r"([A-Z][a-z]?)(\d*\.\d+|\d*)"


def _atoms(formula: str) -> dict[str, float]:
    """Return the atoms of each element in a formula, whose numbers may have decimals.

    One symbol by itself may be in any case, so CO is cobalt, as in a TDB.
    """
    text = re.sub(r"[\s_{}$]", "", unicodedata.normalize("NFKC", formula))
    if symbol := element_named(text):
        return {symbol: 1.0}
    if not re.fullmatch(f"({_TERM})+", text):
        return parse_formula(text)
    atoms: dict[str, float] = defaultdict(float)
    for symbol, count in re.findall(_TERM, text):
        atoms[symbol.upper()] += float(count or 1)
    if len(atoms) > 1 and not all(map(element_named, atoms)):
        raise InputError(f"Cannot read the formula {formula!r}. Mind the case, as in GaSb or SiO2.")
    return dict(atoms)


def _from_masses(masses: list[tuple[str, float]], what: str) -> dict[str, float]:
    if min(mass for _, mass in masses) < 0 or not sum(mass for _, mass in masses):
        raise InputError(f"The masses of the {what} must be above zero.")
    moles: dict[str, float] = defaultdict(float)
    for formula, mass in masses:
        atoms = _atoms(formula)
        molar_mass = sum(n * atomic_mass(element) for element, n in atoms.items())
        for element, n in atoms.items():
            moles[element] += n * mass / molar_mass
    return {element: n / sum(moles.values()) for element, n in moles.items()}


def _shares(amounts: list[str], what: str) -> tuple[list[float], str]:
    """Return the shares of a list, from 0 to 1, and whether they are "at%" or "wt%"."""
    given = [units.split_quantity(a) for a in amounts if a.lower() not in _BALANCE]
    kinds = {re.sub(r"[\s.-]", "", unit).lower() for _, unit in given}
    if not kinds <= {"", *_PER_CENT}:
        raise InputError(
            f"Give the {what} in mole fractions, in at% or wt%, or with a mass for each part."
        )
    bases = {_PER_CENT.get(kind, "at%") for kind in kinds}
    if len(bases) > 1 or len(given) < max(len(amounts) - 1, 1):
        raise InputError(f"Give each part of the {what} its number, and all in the same unit.")
    try:
        shares = [parse_number(number) / (100 if unit else 1) for number, unit in given]
    except ValueError as error:
        raise InputError(f"In the {what}, {error}.") from None
    if len(given) == len(amounts) and abs(sum(shares) - 100) <= 100 * SUM_TOLERANCE:
        warn(f"The numbers of the {what} add up to 100, so they are taken as at%.")
        shares = [share / 100 for share in shares]
    for place in (k for k, amount in enumerate(amounts) if amount.lower() in _BALANCE):
        shares.insert(place, max(1 - sum(shares), 0))
    return shares, bases.pop()


def _read(text: str, what: str) -> tuple[dict[str, float], float | None]:
    if not re.search("[:=]", text):
        atoms = _atoms(text)
        total = sum(atoms.values())
        if not total:
            raise InputError(f"The {what} {text!r} holds no atoms.")
        return {element: n / total for element, n in atoms.items()}, None
    pairs = units.named_amounts(text, what, "In:0.92,Ga:0.02,As:0.06")
    names, amounts = [name for name, _ in pairs], [amount for _, amount in pairs]
    if len({name.upper() for name in names}) < len(pairs):
        raise InputError(f"The {what} {text!r} names something twice.")
    typed = (units.split_quantity(amount)[1] for amount in amounts)
    is_a_mass = [bool(unit) and "%" not in unit and units.converts(unit, "kg") for unit in typed]
    if all(is_a_mass):
        masses = [units.quantity(amount, "kg") for amount in amounts]
        return _from_masses(list(zip(names, masses, strict=True)), what), sum(masses)
    shares, basis = ([], "") if any(is_a_mass) else _shares(amounts, what)
    if basis == "wt%":
        if not abs(sum(shares) - 1) <= SUM_TOLERANCE:
            raise InputError(f"The {what} adds up to {100 * sum(shares):g} wt%, not to 100.")
        return _from_masses(list(zip(names, shares, strict=True)), what), None
    # A share of a compound could be one of its atoms, or of its formula units.
    if not basis or any(
        len(name) > 2 and not element_named(name) and len(_atoms(name)) > 1 for name in names
    ):
        raise InputError("Each part of a charge needs its unit of mass, as in In:5g,GaAs:140mg.")
    return dict(zip((element_named(name) or name for name in names), shares, strict=True)), None


def mole_fractions(mixture: Any, what: str = "alloy") -> tuple[dict[str, Column], float | None]:
    """Return the mole fractions of each upper-case element, and the mass in kg if it was weighed.

    `what` is the word for it in messages.
    """
    given, mass = _read(mixture, what) if isinstance(mixture, str) else (mixture, None)
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            f"The {what} must be text such as In:0.92,Ga:0.02,As:0.06, or a mapping of fractions."
        )
    names = [str(name).strip().upper() for name in given]
    if len({*names}) < len(names):
        raise InputError(f"The {what} names an element twice.")
    try:
        table = np.array(np.broadcast_arrays(*(np.asarray(x, float) for x in given.values())))
    except (TypeError, ValueError):
        raise InputError("The fractions must be numbers, or arrays of one length.") from None
    table = table.reshape(len(names), -1)
    if not table.size or (table < 0).any():
        raise InputError("A fraction is negative." if table.size else f"No {what} was given.")
    total = table.sum(axis=0)
    if (bad := ~(np.abs(total - 1) <= SUM_TOLERANCE)).any():
        raise InputError(f"The mole fractions of the {what} add up to {total[bad][0]:g}, not to 1.")
    return dict(zip(names, table / total, strict=True)), mass
