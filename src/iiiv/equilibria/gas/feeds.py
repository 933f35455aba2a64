"""A reactor's feed: what it is made of, and how much of each."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from iiiv.errors import InputError
from iiiv.files.formulas import parse_formula
from iiiv.files.species_table import precursors_without_data
from iiiv.files.text import parse_number
from iiiv.thermo.substances.library import find_precursor, library

Feed = str | Mapping[str, Any]
Amounts = dict[str, float]  # moles, by the name of a species or of a precursor without data

_MOST_FEEDS = 500
_LEAST_SHARE = 1e-15  # of the feed; less is lost in the rounding of the rest


def own_name(name: str) -> str:
    precursor = find_precursor(name)
    return precursor[0] if precursor else library().find(name).name


def atoms_of(name: str) -> dict[str, float]:
    precursor = precursors_without_data().get(name)
    return parse_formula(precursor.formula) if precursor else library().species[name].atoms


def _pairs(feed: Feed) -> list[tuple[str, Any]]:
    if isinstance(feed, Mapping):
        return [(str(name), amount) for name, amount in feed.items()]
    pairs = []
    for item in re.split("[,;]", str(feed)):
        match = re.fullmatch(r"\s*(.+?)\s*[:=]\s*([^:=]+)", item)
        if not match:
            raise InputError(
                f"Write the feed like 'TMG:1e-4, NH3:0.3, H2:0.7', not {item.strip()!r}."
            )
        pairs.append((match[1], match[2]))
    return pairs


def _moles(name: str, amount: Any) -> float:
    try:
        moles = parse_number(amount)
    except ValueError as error:
        raise InputError(f"The amount of {name} in the feed: {error}.") from None
    if moles < 0:
        raise InputError(f"The amount of {name} in the feed is negative.")
    return moles


def _series(vary: str) -> tuple[str, list[float]]:
    """From `TMI=1e-6,2e-6` or `TMI=1e-6:9e-6:1e-6`."""
    name, _, values = vary.partition("=")
    if not values.strip() or values.count(":") not in (0, 2):
        raise InputError(
            f"Write what to vary like TMI=1e-6:9e-6:1e-6 or TMI=1e-6,2e-6, not {vary}."
        )
    if ":" not in values:
        return name, [_moles(name, value) for value in values.split(",")]
    first, last, step = (_moles(name, value) for value in values.split(":"))
    if not 0 <= last - first < _MOST_FEEDS * step:
        raise InputError(f"{vary} must rise, in at most {_MOST_FEEDS} steps.")
    return name, [float(f"{n:.12g}") for n in np.arange(first, last + step / 1e6, step)]


def _checked(pairs: Sequence[tuple[str, float]]) -> Amounts:
    amounts: Amounts = {}
    for name, moles in pairs:
        if moles:
            amounts[name] = amounts.get(name, 0) + moles
    species = library().species
    if not any(name not in species or species[name].phase == "g" for name in amounts):
        raise InputError("The feed needs some gas, such as the carrier.")
    if amounts[least := min(amounts, key=amounts.__getitem__)] < _LEAST_SHARE * sum(
        amounts.values()
    ):
        raise InputError(f"{least} is less than {_LEAST_SHARE:g} of the feed, which is too little.")
    return amounts


def read_feeds(feed: Feed, vary: str | None = None) -> list[Amounts]:
    """One feed; or several, if some amounts are arrays or one is to vary."""
    pairs = [(own_name(name), amount) for name, amount in _pairs(feed)]
    if vary:
        name, series = _series(vary)
        pairs = [pair for pair in pairs if pair[0] != own_name(name)] + [(own_name(name), series)]
    columns = [[_moles(name, n) for n in np.ravel(amount).tolist()] for name, amount in pairs]
    if len(lengths := {len(column) for column in columns} - {1}) > 1 or 0 in lengths:
        raise InputError("The arrays of amounts in a feed must all have the same length.")
    names = [name for name, _ in pairs]
    rows = np.transpose(np.broadcast_arrays(*columns)).tolist() if columns else [[]]
    return [_checked(list(zip(names, row, strict=True))) for row in rows]
