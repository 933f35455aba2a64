"""A real instance of each kind of result, taken from the examples in the functions' docstrings."""

import dataclasses
import doctest
import inspect
import tempfile
from collections.abc import Callable, Iterator
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

import iiiv

# For the kinds of result that no docstring shows.
_MORE = (
    'iiiv.phases("ga-in-sb", "Ga:0.3,In:0.4,Sb:0.3", scheil=True)',
    'iiiv.check(iiiv.export("al-p/ansara1994"))',
)
_LONGEST, _ITEMS = 70, 3  # characters of one value, and items of one collection


def public_fields(kind: Any) -> list[dataclasses.Field]:
    """Return the fields of a result that a user may rely on."""
    inner_state = "problem", "optimum"
    return [f for f in dataclasses.fields(kind) if f.name[0] != "_" and f.name not in inner_state]


def _results_in(value: Any) -> Iterator[Any]:
    if dataclasses.is_dataclass(value):
        yield value
        names = [field.name for field in public_fields(value)] + [
            "residuals"
        ]  # a fit's is no field
        value = [getattr(value, name, None) for name in names]
    for part in value if isinstance(value, list | tuple) else ():
        yield from _results_in(part)


def in_short(value: Any) -> str:
    """Return a value as Python writes it, with few digits and only its first items."""
    if isinstance(value, np.ndarray):
        return f"array of shape {value.shape}"
    if dataclasses.is_dataclass(value):
        return f"{type(value).__name__}(…)"
    if isinstance(value, dict | list | tuple):
        is_dict = isinstance(value, dict)
        items = [f"{k!r}: {in_short(value[k])}" if is_dict else in_short(k) for k in value]
        text = ", ".join(items[:_ITEMS] + ["…"] * (len(items) > _ITEMS))
        text = f"{{{text}}}" if is_dict else f"[{text}]"
    elif isinstance(value, float):
        text = f"{value:.6g}"
    else:
        text = repr(value.name if isinstance(value, Path) else value)
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def examples() -> dict[type, tuple[str, Any]]:
    """Return for each kind of result a call that gives one, and that instance."""
    found: dict[type, tuple[str, Any]] = {}

    def recorded(name: str) -> Callable[..., Any]:
        def call(*given: Any, **options: Any) -> Any:
            result = getattr(iiiv, name)(*given, **options)
            said = [*map(in_short, given), *(f"{k}={in_short(v)}" for k, v in options.items())]
            for own in _results_in(result):
                found.setdefault(type(own), (f"iiiv.{name}({', '.join(said)})", own))
            return result

        return call

    names = [name for name in iiiv.__all__ if not inspect.isclass(getattr(iiiv, name))]
    recorder = SimpleNamespace(**{name: recorded(name) for name in names})
    docstrings = (doctest.DocTestParser().get_examples(getattr(iiiv, n).__doc__) for n in names)
    for code in (*("".join(line.source for line in own) for own in docstrings), *_MORE):
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            exec(code, {"iiiv": recorder})
    return found
