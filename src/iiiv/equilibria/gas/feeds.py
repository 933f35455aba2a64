"""A reactor's feed: what it is made of, and how much of each.

Amounts are moles. A flow counts as the moles of one minute.
"""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import constants

from iiiv.errors import InputError, warn
from iiiv.files import units
from iiiv.files.formulas import GROUP_III, GROUP_V, element_named, parse_formula
from iiiv.files.species_table import dopant_names, precursors_without_data
from iiiv.files.text import parse_number
from iiiv.thermo.substances.library import find_precursor, library

Feed = str | Mapping[str, Any]
Amounts = dict[str, float]  # moles, by the name of a species or of a precursor without data

_EXAMPLE = "'TMG:20umol/min, AsH3:100sccm, H2:10slm'"
_MOST_FEEDS = 500
_LEAST_SHARE = 1e-15  # of the feed; less is lost in the rounding of the rest
_SCCM = units.ATM * 1e-6 / (constants.R * units.ZERO_CELSIUS)  # mol/min, at 0 °C and 1 atm
_STANDARD_FLOWS = {"sccm": _SCCM, "slm": 1000 * _SCCM, "slpm": 1000 * _SCCM}
_PREFIXES = {"": 1.0, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "micro": 1e-6, "n": 1e-9}
_PER_MINUTE = {"": 1.0, "min": 1.0, "s": 60.0, "sec": 60.0, "h": 1 / 60}


def _is_a_dopant(name: str) -> bool:
    if name.strip().lower() in map(str.lower, dopant_names()):
        return True
    try:
        elements = parse_formula(name).keys()
    except InputError:
        return False
    known = {element for species in library().species.values() for element in species.atoms}
    return (
        all(element_named(e) == e for e in elements) and not elements <= known and "H" in elements
    )


def known_name(name: str) -> str:
    """Return the name under which iiiv knows a species or a precursor."""
    if precursor := find_precursor(name):
        return precursor[0]
    try:
        return library().find(name).name
    except InputError:
        if not _is_a_dopant(name):
            raise
    raise InputError(
        f"{name} is a dopant, and dopants are not covered. Leave it out of the feed: a trace of it "
        "hardly changes which crystal grows."
    )


def atoms_of(name: str) -> dict[str, float]:
    """Return the atoms of each element in a molecule of a species or a precursor."""
    precursor = precursors_without_data().get(name)
    return parse_formula(precursor.formula) if precursor else library().species[name].atoms


def is_gas(name: str) -> bool:
    """Say whether a species or a precursor is a gas."""
    return name not in library().species or library().species[name].phase == "g"


def sources_of(feed: Amounts, elements: Collection[str]) -> dict[str, float]:
    """Return the atoms of these elements in a molecule of each gas that brings any. N2 is none."""
    atoms = {
        n: sum(atoms_of(n).get(e, 0) for e in elements) for n in feed if is_gas(n) and n != "N2"
    }
    return {name: count for name, count in atoms.items() if count}


def v_iii_ratio(feed: Amounts) -> float | None:
    """Return the atoms of group V over those of group III in the gases that are fed."""
    V, III = (
        sum(feed[n] * k for n, k in sources_of(feed, group).items())
        for group in (GROUP_V, GROUP_III)
    )
    return V / III if III else None


def unit_size(unit: str) -> tuple[float, bool]:
    """Return the moles in one of this unit, and whether it is a flow."""
    plain = unicodedata.normalize("NFKC", unit).replace(" ", "").lower()
    if plain in _STANDARD_FLOWS:
        return _STANDARD_FLOWS[plain], True
    match = re.fullmatch(rf"(?:({'|'.join(_PREFIXES)})mol(?:es?)?(?:/(min|s|sec|h))?)?", plain)
    if not match:
        raise InputError(f"{unit!r} is no unit of a feed. Use sccm, slm, µmol/min or mol.")
    return _PREFIXES[match[1] or ""] * _PER_MINUTE[match[2] or ""], bool(match[2])


def _number_and_unit(name: str, amount: Any) -> tuple[float, str]:
    number, unit = units.split_quantity(amount)
    try:
        value = parse_number(number)
    except ValueError as error:
        raise InputError(f"The amount of {name} in the feed: {error}.") from None
    if value < 0:
        raise InputError(f"The amount of {name} in the feed is negative.")
    return value, unit


def _series(vary: str) -> tuple[str, list[str]]:
    """Read `TMI=1e-6,2e-6` or `TMI=1:9:1umol/min`. One unit holds for all its numbers."""
    name, _, values = vary.partition("=")
    if not values.strip() or values.count(":") not in (0, 2):
        raise InputError(
            f"Write what to vary like TMI=1e-6:9e-6:1e-6 or TMI=1e-6,2e-6, not {vary}."
        )
    numbers, typed = zip(
        *(_number_and_unit(name, v) for v in re.split("[,:]", values)), strict=True
    )
    if len(unit := {*typed} - {""}) > 1:
        raise InputError(f"Give the series {vary} one unit.")
    if ":" in values:
        numbers = tuple(units.steps_between(numbers[0], numbers[1], numbers[2], vary, _MOST_FEEDS))
    return name, [f"{number!r}{''.join(unit)}" for number in numbers]


def _typed(feed: Feed, vary: str | None) -> list[tuple[str, list[tuple[float, str]]]]:
    """Return each name, with the number and the unit of each of its amounts."""
    given = (
        feed.items()
        if isinstance(feed, Mapping)
        else units.named_amounts(str(feed), "feed", _EXAMPLE)
    )
    pairs = [(known_name(str(name)), amount) for name, amount in given]
    if vary:
        name, series = _series(vary)
        pairs = [pair for pair in pairs if pair[0] != known_name(name)] + [
            (known_name(name), series)
        ]
    return [
        (n, [_number_and_unit(n, a) for a in np.ravel(amounts).tolist()]) for n, amounts in pairs
    ]


def typed_units(feed: Feed, vary: str | None = None) -> dict[str, str]:
    """Return the unit in which each part of a feed was given; empty for a bare number."""
    return {name: amounts[0][1] for name, amounts in _typed(feed, vary)}


def _require_one_kind(typed: Sequence[tuple[str, list[tuple[float, str]]]]) -> None:
    """Refuse a feed that mixes flows, amounts and bare numbers. Warn of an alkyl in sccm."""
    kinds = {
        (bool(unit), unit_size(unit)[1]): name
        for name, amounts in typed
        for n, unit in amounts
        if n
    }
    if len(kinds) > 1:
        plain, other = kinds[min(kinds)], kinds[max(kinds)]
        what = "a flow" if max(kinds)[1] else "a unit"
        raise InputError(
            f"{other} is given with {what}, but {plain} is not. Write all alike, as in {_EXAMPLE}."
        )
    for name, amounts in typed:
        if amounts and amounts[0][1].lower() in _STANDARD_FLOWS and "C" in atoms_of(name):
            warn(
                f"The {amounts[0][1]} of {name} are taken as its pure vapour. If that is the "
                "carrier through its bubbler, give its own flow in µmol/min instead."
            )


def _checked(pairs: Sequence[tuple[str, float]]) -> Amounts:
    amounts: Amounts = {}
    for name, moles in pairs:
        if moles:
            amounts[name] = amounts.get(name, 0) + moles
    if not any(map(is_gas, amounts)):
        raise InputError("The feed needs some gas, such as the carrier.")
    least = min(amounts, key=amounts.__getitem__)
    if amounts[least] < _LEAST_SHARE * sum(amounts.values()):
        raise InputError(f"{least} is less than {_LEAST_SHARE:g} of the feed, which is too little.")
    return amounts


def read_feeds(feed: Feed, vary: str | None = None) -> list[Amounts]:
    """Return one feed; or several, if some amounts are arrays or one is to vary."""
    typed = _typed(feed, vary)
    _require_one_kind(typed)
    columns = [[number * unit_size(unit)[0] for number, unit in amounts] for _, amounts in typed]
    if len(lengths := {len(column) for column in columns} - {1}) > 1 or 0 in lengths:
        raise InputError("The arrays of amounts in a feed must all have the same length.")
    rows = np.transpose(np.broadcast_arrays(*columns)).tolist() if columns else [[]]
    return [_checked([(name, n) for (name, _), n in zip(typed, row, strict=True)]) for row in rows]
