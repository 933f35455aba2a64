"""Crystals and melts as growers write them: `In0.53Ga0.47As`, `In:0.92,Ga:0.02,As:0.06`."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

import numpy as np

from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.alloys import solvent_of, sublattices
from iiiv.files.catalogue import ALLOY_ELEMENTS, SOLVENTS, not_covered
from iiiv.files.datasets.dataset import SUM_TOLERANCE, Column
from iiiv.files.formulas import atomic_mass, element_named, parse_formula
from iiiv.files.mixtures import mole_fractions

Fractions = dict[str, Column]  # by element, in our order; NaN where one is left open

_SYMBOL = "|".join(sorted(ALLOY_ELEMENTS, key=len, reverse=True))
_OF_MELTS = (*ALLOY_ELEMENTS, *SOLVENTS)
_NUMBER = r"\d*\.\d+|\d+"
_EXAMPLE = "Write it like Ga0.47In0.53As, from Al, Ga, In and N, P, As, Sb"


def _refuse_element(symbol: str) -> None:
    """Say why a crystal cannot hold this element, if it is an element and none of a crystal's."""
    if symbol.upper() in SOLVENTS:
        raise InputError(
            f"No crystal of iiiv dissolves {symbol.title()}, so no doping level is calculated. For "
            f"a melt that holds it, give `melt --with {symbol.title()}:0.1`."
        )
    if element_named(symbol) == symbol.upper() and symbol.upper() not in ALLOY_ELEMENTS:
        raise not_covered(symbol)


def _ordered(fractions: Mapping[str, Any], known: tuple[str, ...] = ALLOY_ELEMENTS) -> Fractions:
    upper = {str(name).upper(): value for name, value in fractions.items()}
    if strange := sorted(upper.keys() - {*known}):
        _refuse_element(strange[0])
        raise InputError(f"{strange[0].title()} is none of {', '.join(map(str.title, known))}.")
    names = [element for element in known if element in upper]
    try:
        columns = np.broadcast_arrays(*(np.asarray(upper[name], float) for name in names))
    except ValueError:
        raise InputError("The fractions must be numbers, or arrays of one length.") from None
    if any((column < 0).any() for column in columns):
        raise InputError("A fraction is negative.")
    return {name: column.ravel() for name, column in zip(names, columns, strict=True)}


def _read_crystal(formula: str) -> dict[str, float]:
    text = (
        re.sub(r"[\s_{}$]", "", unicodedata.normalize("NFKC", formula))
        .upper()
        .replace("\u2212", "-")
    )
    text = re.sub(rf"\(({_NUMBER})\)", r"\1", re.sub(r"\(?(1-)?[XY](-Y)?\)?", "", text))
    found: dict[str, float] = {}
    term = rf"({_SYMBOL})({_NUMBER})?"
    if not re.fullmatch(rf"({term}|\(({term})+\)({_NUMBER}))+", text):
        if all(map(element_named, symbols := re.findall("[A-Z][a-z]*|[a-z]+", formula))):
            for symbol in symbols:
                _refuse_element(symbol)
        raise InputError(f"Cannot read the alloy {formula!r}. {_EXAMPLE}.")
    for group, share, alone in re.findall(
        rf"\((.*?)\)({_NUMBER})|((?:{_SYMBOL})(?:{_NUMBER})?)", text
    ):
        own = {
            symbol: float(number or "nan") for symbol, number in re.findall(term, group or alone)
        }
        if group and not abs(sum(own.values()) - 1) <= SUM_TOLERANCE:
            raise InputError(f"In {formula}, the fractions in brackets do not add up to 1.")
        if twice := own.keys() & found.keys():
            raise InputError(f"{formula} has {twice.pop().title()} twice.")
        found |= {symbol: value * float(share or 1) for symbol, value in own.items()}
    return found


def crystal_fractions(alloy: Any) -> Fractions:
    """Site fractions, from a formula, a list of formulas, or a mapping of numbers or arrays.

    One element of a sublattice may go without a number, and takes the rest.
    """
    if not isinstance(alloy, str | Mapping):
        each = [crystal_fractions(item) for item in alloy] if np.iterable(alloy) else []
        if not each:
            raise InputError(f"No alloy was given. {_EXAMPLE}.")
        names = {name for own in each for name in own}
        zeros = [np.zeros(len(next(iter(own.values())))) for own in each]
        pairs = list(zip(each, zeros, strict=True))
        return crystal_fractions(
            {n: np.concatenate([own.get(n, zero) for own, zero in pairs]) for n in names}
        )
    y = _ordered(_read_crystal(alloy) if isinstance(alloy, str) else alloy)
    label = alloy if isinstance(alloy, str) else "the alloy"
    for group, site in zip(("III", "V"), sublattices(y), strict=True):
        if not site:
            raise InputError(f"There is no element of group {group} in {label}. {_EXAMPLE}.")
        table = np.column_stack([y[name] for name in site])
        if (
            isinstance(alloy, str)
            and np.nanmax(table, initial=0) > 1
            and abs(table.sum() - 100) < 100 * SUM_TOLERANCE
        ):
            table = table / 100  # as in In53Ga47As
        total, open_ = np.nansum(table, axis=1), np.isnan(table).sum(axis=1)
        if (
            bad := (total > 1 + SUM_TOLERANCE) | ((open_ == 0) & (total < 1 - SUM_TOLERANCE))
        ).any():
            raise InputError(f"In {label}, group {group} adds up to {total[bad][0]:g}, not to 1.")
        table = np.where(
            np.isnan(table) & (open_ == 1)[:, None], (1 - total).clip(0)[:, None], table
        )
        table /= np.where(open_ == 0, total, 1)[:, None]
        y |= dict(zip(site, table.T, strict=True))
    if "N" in y and len(sublattices(y)[1]) > 1:
        raise InputError("iiiv has no data on nitrogen together with P, As or Sb.")
    return y


def is_crystal(formula: str) -> bool:
    """Say whether text reads as a III-V compound or alloy."""
    try:
        crystal_fractions(formula)
    except InputError:
        return False
    return True


def crystal_formula(y: Mapping[str, float], digits: int = 4) -> str:
    """Return text such as Ga0.47In0.53As."""
    return "".join(e.title() + ("" if x == 1 else f"{x:.{digits}g}") for e, x in y.items() if x)


def molar_mass(formula: str) -> float:
    """Return the molar mass of a formula, in kg/mol."""
    return sum(n * atomic_mass(element) for element, n in parse_formula(formula).items()) / 1000


def melt_fractions(melt: Any) -> tuple[Fractions, float | None]:
    """Mole fractions; and the mass in kg, if it is given as a charge like `In:5g,GaAs:60mg`."""
    fractions, mass = mole_fractions(melt, "melt")
    return _ordered(fractions, _OF_MELTS), mass


def added_fractions(added: Any) -> tuple[str, Column]:
    """Return a solvent and its mole fractions, from a mapping or from text such as `Sn:0.3`.

    The text may have a series, as in `Au:0:0.8:0.1`.
    """
    if isinstance(added, str):
        pairs = [part.partition(":") for part in re.split(r",\s*(?=[A-Za-z])", added)]
        if not all(amount for *_, amount in pairs):
            raise InputError(f"Give the solvent its mole fraction, as in Sn:0.3, not {added!r}.")
        if len({name.strip().upper() for name, *_ in pairs}) < len(pairs):
            raise InputError(f"{added!r} names a solvent twice. For a series, write Sn:0.1,0.2.")
        added = {name.strip(): units.shares(amount) for name, _, amount in pairs}
    if not isinstance(added, Mapping) or not added:
        raise InputError('What is added is text such as Sn:0.3, or a mapping such as {"Sn": 0.3}.')
    x = _ordered(added, _OF_MELTS)
    if (solvent := solvent_of(x)) is None or len(x) > 1:
        raise InputError("Only Sn, Ge or Au can be added. The crystal fixes the other elements.")
    if not (x[solvent] < 1).all():
        raise InputError(f"The mole fraction of {solvent.title()} must be from 0 to below 1.")
    return solvent, x[solvent]
