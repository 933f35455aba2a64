"""The supersaturation of a melt, and for a droplet its course with the share of the catalyst."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.layers import Layer, solidify
from iiiv.equilibria.alloys.liquidus import solubility
from iiiv.equilibria.alloys.model import alloy_model
from iiiv.errors import IiivWarning
from iiiv.present.figures import curves, style
from iiiv.present.figures.curves import Panel, against_solvent, against_temperature, stacked
from iiiv.present.figures.style import Figure, Page

_SHARES = np.linspace(0.005, 0.95, 64)  # of the catalyst among the metals
_MOST_TEMPERATURES = 5

_GAIN = Panel(
    "Supersaturation\n/ (kJ/mol)",
    lambda row: {"": row.supersaturation},
    1e-3,
    errors=lambda row: {"": row.sigma_supersaturation},
)


def _with_each_share(given: Sequence[Layer]) -> list[Layer]:
    """Return the droplet at each share of its catalyst, with its fractions of group V unchanged."""
    model = alloy_model([name.upper() for name in given[0].liquid])
    x = np.tile(list(given[0].liquid.values()), (len(_SHARES), 1))
    metals = x[:, model.is_metal].sum(axis=1)
    x[:, model.is_metal] *= ((1 - _SHARES) * (metals + x[:, -1]) / metals)[:, None]
    x[:, -1] = _SHARES * (metals + x[:, -1])
    with warnings.catch_warnings(action="ignore", category=IiivWarning):  # the figure marks them
        return solidify(dict(zip(model.names, x.T, strict=True)), T=[row.T for row in given])


def _droplet(given: Sequence[Layer], rows: Sequence[Layer], solvent: str, page: Page) -> Figure:
    """Draw `rows` against the catalyst's share, and mark the `given` droplet among them."""
    title, panels = f"{''.join(rows[0].solid)} from a melt with {solvent}", [_GAIN]
    if _is_ours_and_free(rows[0]):
        model = alloy_model([name.upper() for name in rows[0].liquid])
        x = np.array([list(row.liquid.values()) for row in rows])
        saturated = dict(
            zip(map(id, rows), solubility(model, np.array([r.T for r in rows]), x), strict=True)
        )
        panels.insert(
            0, Panel("Solubility, x of group V", lambda r: {"": saturated[id(r)]}, decades=9)
        )
    along = against_solvent(rows, solvent, page)
    figure = stacked(f"{title} ({rows[0].evidence or 'your database'})", panels, rows, along, page)
    axes: Any = figure.axes[-1]
    others = [row for row in rows if row.remark]
    for own, look in (
        (others, {"marker": "x", "ms": 4, "mew": 0.7, "label": "another phase competes"}),
        (given if given is not rows else [], {"marker": "o", "label": "this droplet"}),
    ):
        if own:
            gain = [_GAIN.scale * (row.supersaturation or 0) for row in own]
            axes.plot(against_solvent(own, solvent, page).values, gain, "k", ls="", **look)
    style.legend_beside(axes)
    return figure


def _is_ours_and_free(row: Layer) -> bool:
    """Say whether a result can be calculated further, which needs our database and no substrate."""
    return row.evidence is not None and row.mismatch is None


def layers(rows: Sequence[Layer], page: Page) -> Figure:
    """Draw what `solidify` returned: a cooling, or supersaturations."""
    if rows[0].supersaturation is None:
        return curves.layers(rows, page)
    is_one_melt = all(row.liquid == rows[0].liquid for row in rows)
    for solvent in rows[0].liquid.keys() - rows[0].solid.keys():
        if not is_one_melt:
            return _droplet(rows, rows, solvent, page)
        if len(rows) <= _MOST_TEMPERATURES and _is_ours_and_free(rows[0]):
            return _droplet(rows, _with_each_share(rows), solvent, page)
    melts = [", ".join(f"{name} {x:.3g}" for name, x in row.liquid.items()) for row in rows]
    title = f"Supersaturation ({rows[0].evidence or 'your database'})"
    return stacked(title, [_GAIN], rows, against_temperature(rows, page, melts), page)
