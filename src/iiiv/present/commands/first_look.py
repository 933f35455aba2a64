"""Faults in a command's arguments that can be seen before pycalphad is imported.

That import takes seconds. Each check here is one that the command would make later, with the same
function, so it only brings the same message sooner.
"""

import re
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from iiiv.files import catalogue, units
from iiiv.files.text import read_text
from iiiv.present.formatting import format_of

_ELEMENTS_BY_NAME = re.compile(r"[A-Za-z]{1,2}(-[A-Za-z]{1,2})+(/\w+)?")
_QUANTITIES: dict[str, Callable[[Any], object]] = {
    "T": units.temperatures,
    "T_range": units.temperature_span,
    "pressure": units.pressures,
    "mass": units.mass,
    "area": units.area,
}
_SYSTEMS = "system", "systems", "beside"
_FILES = "data", "more", "tdb", "against", "phases", "unaries", "binaries"


def _as_list(value: Any) -> list[Any]:
    return [] if value is None else value if isinstance(value, list) else [value]


def _require_file(name: Any) -> None:
    if Path(name).suffix and not Path(name).exists():
        read_text(name)  # raises, with the cause


def refuse_plain_faults(command: str, given: Mapping[str, Any]) -> None:
    """Raise an InputError for a missing file, an unknown system or an unreadable quantity."""
    named = {} if command == "verify" else given  # it has better advice of its own about those
    for name in (name for key in _SYSTEMS for name in _as_list(named.get(key))):
        if catalogue.is_path(name):
            _require_file(name)
        elif _ELEMENTS_BY_NAME.fullmatch(name) and not catalogue.alloy_elements(name):
            catalogue.find(name)
    for name in (name for key in _FILES for name in _as_list(named.get(key))):
        _require_file(name)
    with warnings.catch_warnings(action="ignore"):  # the command itself gives them
        for key, read in _QUANTITIES.items():
            if given.get(key) is not None:
                read(given[key])
    if command == "diagram":
        format_of(given["out"])
