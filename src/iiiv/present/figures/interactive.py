"""A figure as a page that zooms and shows the values under the pointer. Plotly draws it."""

import html
import json
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from iiiv.errors import warn
from iiiv.files.text import set_aside, writable, write_file

SCRIPT = "plotly.min.js"

_DASHES = {"--": "dash", ":": "dot", "-.": "dashdot"}
_SYMBOLS = {"s": "square", "D": "diamond", "^": "triangle-up", "v": "triangle-down", "x": "x"}


def _numbers(values: Any) -> list[float | None]:
    return [
        float(f"{v:.9g}") if np.isfinite(v) else None for v in np.asarray(values, float).tolist()
    ]


def _text(text: object) -> str:
    """Plotly would take some tags as markup."""
    return html.escape(str(text).replace(r"\$", "$").replace("\n", " "), quote=False)


def _trace(points: Any, name: str, colour: Any, in_legend: bool) -> dict[str, Any]:
    x, y = np.reshape(points, (-1, 2)).T if len(points) else ([np.nan], [np.nan])
    style = {"mode": "lines", "line": {"color": to_hex(colour), "width": 1.7}}
    return {
        "x": _numbers(x),
        "y": _numbers(y),
        "name": _text(name),
        "showlegend": in_legend,
        **style,
    }


def _of_line(line: Line2D) -> dict[str, Any]:
    label = str(line.get_label())
    listed = bool(label) and not label.startswith("_")
    trace = _trace(
        line.get_xydata(), label if listed else line.get_gid() or "", line.get_color(), listed
    )
    trace["line"]["dash"] = _DASHES.get(str(line.get_linestyle()), "solid")
    if (marker := str(line.get_marker())) not in ("", "None"):
        symbol = _SYMBOLS.get(marker, "circle") + (
            "-open" if line.get_markerfacecolor() == "none" else ""
        )
        trace["marker"] = {"symbol": symbol, "color": trace["line"]["color"], "size": 7}
        trace["mode"] = "markers" if line.get_linestyle() == "None" else "lines+markers"
    return trace


def _traces(axes: Axes) -> Iterator[dict[str, Any]]:
    for contours in (c for c in axes.collections if isinstance(c, ContourSet) and not c.filled):
        dashed = contours.get_linestyle()[0][1] is not None  # type: ignore[index]
        for level, path in zip(contours.levels, contours.get_paths(), strict=True):
            # Not `to_polygons`, which would drop points as if they were pixels.
            starts = np.flatnonzero(np.asarray(path.codes) == path.MOVETO)
            for part in np.split(np.asarray(path.vertices), starts)[1:]:
                name = f"{level:g}" if len(contours.get_paths()) > 1 else ""
                trace = _trace(part, name, contours.get_edgecolor()[0], False)
                yield trace | {"line": trace["line"] | {"dash": "dash" if dashed else "solid"}}
    yield from (_of_line(line) for line in axes.lines if line.get_transform() == axes.transData)


def _axis(label: str, scale: str, limits: tuple[float, float]) -> dict[str, Any]:
    span = np.log10(limits) if scale == "log" else limits
    return {
        "title": {"text": _text(label)},
        "type": scale.replace("function", "linear"),
        "range": _numbers(span),
    }


def _panel(axes: Axes) -> dict[str, Any]:
    to_data = axes.transData.inverted()
    labels = [
        {
            "text": "<br>".join(map(_text, text.get_text().split("\n"))),
            "side": text.get_horizontalalignment(),
            "angle": -text.get_rotation(),
            "colour": to_hex(text.get_color()),
            "is_key": text.get_position() == (0, 1),  # it hangs from the top left corner
            "at": to_data.transform(text.get_transform().transform(text.get_position())).tolist(),
        }
        for text in axes.texts
        if text.get_text() and text.get_transform() == axes.transAxes
    ]
    x_label = axes.get_xlabel()
    if axes.get_xscale() == "function":  # only the ticks were in per cent
        x_label = f"Mole fraction of {x_label.partition(' /')[0]}"
    return {
        "title": _text(axes.get_title()),
        "traces": list(_traces(axes)),
        "labels": labels,
        "has_axes": axes.axison,  # on a triangle, x and y of the plot are no compositions
        "x": _axis(x_label, axes.get_xscale(), axes.get_xlim()),
        "y": _axis(axes.get_ylabel(), axes.get_yscale(), axes.get_ylim()),
    }


def write_script(folder: Path) -> None:
    """Write the plotting script, of which one copy serves all the pages of a folder."""
    script, target = files("plotly").joinpath("package_data", SCRIPT).read_bytes(), folder / SCRIPT
    if writable(target).exists():
        if target.read_bytes() == script:
            return
        warn(f"Another {SCRIPT} was in the way. It is now {set_aside(target)}.")
    write_file(target, script)


def page(figure: Figure) -> str:
    panels = [_panel(axes) for axes in figure.axes if axes.lines or axes.collections]
    tie_lines = getattr(figure, "tie_lines", None)
    data = {
        "panels": panels,
        "fields": tie_lines() if tie_lines else [],
        "key": [line.replace(r"\$", "$") for line in getattr(figure, "key", ())],
        "warning": figure.get_supxlabel(),
    }
    template = files("iiiv.present.figures").joinpath("interactive.html").read_text("utf-8")
    title = _text(figure.get_suptitle()) or panels[0]["title"]
    before, _, after = template.partition("$data")
    return before.replace("$title", title) + json.dumps(data).replace("<", r"\u003c") + after


def save_page(figure: Figure, path: Path) -> Path:
    written = write_file(path, page(figure))
    write_script(path.parent)
    return written
