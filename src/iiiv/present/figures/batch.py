"""Saves many figures, each in several formats, without repeating what is slow.

Most of matplotlib's time would go into laying out the same ticks and labels for each format, and
into cutting its large font down for each PDF.
"""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib import font_manager, markers, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D

from iiiv.files.text import write_file
from iiiv.present.figures import style
from iiiv.present.figures.style import FORMATS, Figure

_FONT, _SMALL_FONT = "DejaVu Sans", "iiiv Sans"
_CHARACTERS = [
    *range(0x20, 0x100),
    *range(0x391, 0x3CA),
    *range(0x2070, 0x208F),
    *map(ord, "–−′″…"),
]
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_QUICK_PNG: dict[str, Any] = {"pil_kwargs": {"compress_level": 3}}


@cache
def _small_font() -> tempfile.TemporaryDirectory[str]:
    """Registers the usual characters of our font under another name. The folder holds its file."""
    font = TTFont(font_manager.findfont(_FONT), recalcTimestamp=False)
    for table in {"GSUB", "GPOS", "GDEF", "MATH", "FFTM"}.intersection(font.keys()):
        del font[table]
    cutter = subset.Subsetter(subset.Options(legacy_kern=True, glyph_names=True, name_IDs=["*"]))
    cutter.populate(unicodes=_CHARACTERS)
    cutter.subset(font)
    for record in font["name"].names:  # two fonts of one name would be confused in a file
        record.string = record.toUnicode().replace("DejaVu", "iiiv")
    folder = tempfile.TemporaryDirectory(prefix="iiiv-")
    font.save(file := str(Path(folder.name) / "small.ttf"))
    font_manager.fontManager.addfont(file)
    return folder


@contextmanager
def batch() -> Iterator[None]:
    """For figures that are drawn only to be saved."""
    _small_font()
    with matplotlib.rc_context({"font.family": [_SMALL_FONT, _FONT]}):
        yield


def _power_of_ten(value: float, _: object) -> str:
    return "10" + str(round(np.log10(value))).translate(_SUPERSCRIPTS)


def _minor_ticks_as_lines(axes: Axes, axis: Axis) -> None:
    """One line of markers for each side, in place of five objects for each tick."""
    low, high = sorted(axis.get_view_interval())
    is_x, is_log = axis is axes.xaxis, axis.get_scale() == "log"
    if is_log and high < 100 * low:  # then they may carry labels
        return
    if is_log:
        axis.set_major_formatter(_power_of_ten)
    at = [value for value in axis.get_minorticklocs() if low <= value <= high]
    first = axis.get_minor_ticks(1)[0]
    inwards = (markers.TICKUP, markers.TICKDOWN) if is_x else (markers.TICKRIGHT, markers.TICKLEFT)
    for side, mark in enumerate((first.tick1line, first.tick2line)):
        if mark.get_visible() and at:
            line = Line2D(*[at, [side] * len(at)][:: 1 if is_x else -1], ls="", color="black")
            line.set(marker=inwards[side], ms=mark.get_markersize(), mew=mark.get_markeredgewidth())
            line.set_transform(axes.get_xaxis_transform() if is_x else axes.get_yaxis_transform())
            line.set(clip_on=False, in_layout=False)
            axes.add_artist(line)
    axis.set_minor_locator(ticker.NullLocator())


def _keep_layout(figure: Figure) -> None:
    """Of a figure that has been drawn once."""
    for axes in figure.axes:
        to_axes = axes.transAxes.inverted()
        for axis in (axes.xaxis, axes.yaxis):
            label = axis.label
            axis.set_label_coords(
                *to_axes.transform(label.get_transform().transform(label.get_position()))
            )
        axes.set_title(axes.get_title(), y=axes.title.get_position()[1])


@style.styled
def save_as(figure: Figure, stem: Path, formats: Sequence[str] = FORMATS) -> None:
    """The figure can no longer be zoomed or resized afterwards."""
    if "csv" in formats:
        style.save(figure, f"{stem}.csv")
    # Axes that share a scale share its ticks too.
    for axes in (a for a in figure.axes if len(a.get_shared_x_axes().get_siblings(a)) == 1):
        _minor_ticks_as_lines(axes, axes.xaxis)
    for axes in figure.axes:
        _minor_ticks_as_lines(axes, axes.yaxis)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    write_file(f"{stem}.png", style.image(figure, "png", **_QUICK_PNG))
    _keep_layout(figure)
    for suffix in (suffix for suffix in formats if suffix not in ("png", "csv")):
        style.save(figure, f"{stem}.{suffix}")
