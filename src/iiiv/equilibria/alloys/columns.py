"""Turns arrays into the fields of results, and keeps the errors of fractions within 0 to 1."""

from typing import Any

import numpy as np

from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.strain import critical_thickness

Bands = dict[str, tuple[float, float]]


def or_none(values: Array | None, rows: int) -> list[Any]:
    """Return a list of floats, with None for each NaN; or all None if there are no values."""
    if values is None:
        return [None] * rows
    return list(np.where(np.isnan(values), np.array(None), values).tolist())


def tables_or_none(model: AlloyModel, values: Array) -> list[Any]:
    """Return a dict by element for each row of `values`, or None for a row of NaN."""
    rows: list[Any] = model.table(values)
    for row in np.flatnonzero(np.isnan(values[:, 0])):
        rows[row] = None
    return rows


def bounded_errors(model: AlloyModel, values: Array, sigma: Array) -> tuple[list[Any], list[Any]]:
    """Return the errors of some fractions, and the bands of those that would leave 0 to 1.

    Such an error is a first-order one that has outgrown its meaning. It is cut to the distance to
    0 or 1, and its band, from low to high within those limits, says how far it reaches.
    """
    room = np.minimum(values, 1 - values).clip(0)
    bands: list[Bands | None] = [None] * len(values)
    for row, i in np.argwhere(sigma > room + 1e-12).tolist():
        low, high = np.clip([values[row, i] - sigma[row, i], values[row, i] + sigma[row, i]], 0, 1)
        bands[row] = (bands[row] or {}) | {model.names[i]: (float(low), float(high))}
    return tables_or_none(model, np.minimum(sigma, room)), bands


def on_substrate(model: AlloyModel, y: Array) -> tuple[list[Any], list[Any]]:
    """Return the mismatch at 300 K and the critical thickness of each crystal; None if free."""
    if model.substrate is None:
        return [None] * len(y), [None] * len(y)
    fractions = model.by_element(y)
    mismatch = model.substrate.mismatch(fractions).round(12) + 0.0
    return mismatch.tolist(), or_none(critical_thickness(fractions, model.substrate), len(y))
