"""Completes a DataFrame, or a dict of columns, to a dataset. All that is assumed is said."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from iiiv.errors import InputError, warn
from iiiv.files.formulas import all_elements
from iiiv.files.tables.grid import frame_grid
from iiiv.files.tables.headings import Heading
from iiiv.files.tables.layout import Layout

_ASSUMED_SIGMA = {"T": "2 K", "P": "10%"}
_HOW = (
    "Pass a dict with the keys of a dataset (docs/datasets.md), and the DataFrame as its `values`"
)


@dataclass(frozen=True)
class Context:
    """The system's elements, and its liquid and crystal if it has just one of each."""

    components: tuple[str, ...]
    phases: tuple[str, ...]


def _column(heading: Heading) -> str:
    """Return a DataFrame's heading in the form that a dataset gives a column."""
    subject = heading.subject or ("TOTAL" if heading.quantity == "P" else "")
    name = "_".join(filter(None, ["sigma" if heading.is_sigma else "", heading.quantity, subject]))
    unit = "K" if heading.form == "reciprocal" else heading.unit
    return f"{name}/{unit}".rstrip("/")


def _headings(frame: Any, elements: Sequence[str]) -> list[Heading]:
    """Return one heading for each quantity.

    One that is not understood is refused when it is read.
    """
    layout = Layout(frame_grid(frame, "the DataFrame"), [], elements)
    found = [layout.meaning(*lines) for lines in layout.headings]
    understood = {heading.quantity for heading in found if not heading.words}
    by_name: dict[str, Heading] = {}
    for heading in found:
        if heading.quantity and (not heading.words or heading.quantity not in understood):
            name = "X" if heading.quantity == "X" and len(elements) == 2 else _column(heading)
            by_name.setdefault(f"{heading.is_sigma} {name.partition('/')[0]}", heading)
    return list(by_name.values())


def described(source: Any, context: Context | None) -> dict[str, Any]:
    if isinstance(source, Mapping) and "values" not in source and "output" not in source:
        import pandas

        try:
            source = pandas.DataFrame(dict(source))
        except ValueError:
            raise InputError("A dict of data has the keys of a dataset, or is columns.") from None
    if hasattr(source, "itertuples"):
        source = {**source.attrs, "values": source}
    if not isinstance(source, Mapping):
        raise InputError(f"Data are paths, dicts or DataFrames, not a {type(source).__name__}.")
    keys = dict(source)
    if not hasattr(keys.get("values"), "itertuples"):
        return keys
    elements = keys.get("components") or (context.components if context else all_elements())
    headings = _headings(keys["values"], [str(element).upper() for element in elements])
    keys.setdefault("columns", [_column(heading) for heading in headings])
    assumed = {key: value for key, value in _guesses(headings, context).items() if key not in keys}
    if missing := [key for key in ("output", "components", "phases") if key not in keys | assumed]:
        raise InputError(f"The DataFrame does not say its {' and '.join(missing)}. {_HOW}.")
    if assumed.keys() - {"components"}:
        said = "; ".join(f"{key}: {value}" for key, value in assumed.items())
        warn(f"Assumed for the DataFrame: {said}. {_HOW} to say otherwise.")
    return {"reference": "a DataFrame", "origin": "unstated"} | assumed | keys


def _guesses(headings: list[Heading], context: Context | None) -> dict[str, Any]:
    """T and x are points of the liquidus; T and p are pressures over the saturated melt."""
    guesses: dict[str, Any] = {"components": list(context.components)} if context else {}
    measured = {h.quantity: h for h in headings if not h.is_sigma}
    if measured.keys() not in ({"T", "X"}, {"T", "P"}, {"T", "X", "P"}):
        return guesses
    output = _column(measured["P"]).partition("/")[0] if "P" in measured else "ZPF"
    guesses["output"] = output
    if context and context.phases:
        guesses["phases"] = list(context.phases)
    if not any(heading.is_sigma for heading in headings):
        name = output if "P" in measured else "T"
        guesses["sigma"] = {name: _ASSUMED_SIGMA[name[0]]}
    return guesses
