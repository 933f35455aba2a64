"""Saves many figures, each in several formats, without repeating what is slow.

Most of matplotlib's time would go into laying out the same ticks and labels for each format, and
into cutting its large font down for each PDF.
"""

import io
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
import png
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick
from matplotlib.backends.backend_agg import FigureCanvasAgg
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
_EDGE = 1e-9  # relative; a tick at the very end of an axis may be rounded off it
_QUICK_COMPRESSION = 1
_INCH = 0.0254  # m


@cache
def _small_font() -> tempfile.TemporaryDirectory[str]:
    """Registers the usual characters of our font under another name. The folder holds its file."""
    font = TTFont(font_manager.findfont(_FONT), recalcTimestamp=False)
    for table in {"GSUB", "GPOS", "GDEF", "MATH", "FFTM"}.intersection(font.keys()):
        del font[table]
    options = subset.Options(legacy_kern=True, glyph_names=True, name_IDs=["*"], hinting=False)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=_CHARACTERS)
    cutter.subset(font)
    for record in font["name"].names:  # two fonts of one name would be confused in a file
        record.string = record.toUnicode().replace("DejaVu", "iiiv")
    folder = tempfile.TemporaryDirectory(prefix="iiiv-")
    font.save(file := str(Path(folder.name) / "small.ttf"))
    font_manager.fontManager.addfont(file)
    return folder


@contextmanager
def batch(*, any_text: bool) -> Iterator[None]:
    """For figures that are drawn only to be saved. Ours need only the usual characters."""
    _small_font()
    fonts = [_SMALL_FONT, *[_FONT] * any_text]
    # Fitting each letter to the pixels is slow, and does not show at this resolution.
    with matplotlib.rc_context({"font.family": fonts, "text.hinting": "no_hinting"}):
        yield


def _power_of_ten(value: float, _: object) -> str:
    return "10" + str(round(np.log10(value))).translate(_SUPERSCRIPTS)


def _has_minor_labels(axis: Axis) -> bool:
    low, high = sorted(axis.get_view_interval())
    return axis.get_scale() == "log" and high < 100 * low


def _in_view(axis: Axis, at: float) -> bool:
    low, high = sorted(axis.get_view_interval())
    return bool(low - _EDGE * abs(low) <= at <= high + _EDGE * abs(high))


def _add_marks(axes: Axes, axis: Axis, places: Sequence[float], like: Tick) -> None:
    """One line of markers for each side, in place of several objects for each tick."""
    is_x, at = axis is axes.xaxis, [place for place in places if _in_view(axis, place)]
    for side, mark in enumerate((like.tick1line, like.tick2line)):
        if mark.get_visible() and at:
            edge = [float(side)] * len(at)
            line = Line2D(at if is_x else edge, edge if is_x else at, ls="", color="black")
            line.set(
                marker=mark.get_marker(), ms=mark.get_markersize(), mew=mark.get_markeredgewidth()
            )
            line.set(transform=mark.get_transform(), clip_on=False, in_layout=False)
            axes.add_artist(line)


def _keep_layout(axes: Axes) -> None:
    """Once drawn, each axis gives way to its texts and marks, which stay where they are."""
    axes.set_title(axes.get_title(), y=axes.title.get_position()[1])
    for axis in (axis for axis in (axes.xaxis, axes.yaxis) if not len(axis.get_minorticklocs())):
        places = list(axis.get_majorticklocs())
        ticks = axis.get_major_ticks(len(places))
        shown = [tick for tick, at in zip(ticks, places, strict=True) if _in_view(axis, at)]
        for text in (*(tick.label1 for tick in shown), axis.label, axis.get_offset_text()):
            pixels = text.get_transform().transform(text.get_position())
            text.set(position=axes.transAxes.inverted().transform(pixels), transform=axes.transAxes)
            axes.add_artist(text).set_clip_on(False)
        if ticks:
            _add_marks(axes, axis, places, ticks[0])
        axis.set_visible(False)


def _as_png(canvas: FigureCanvasAgg) -> bytes:
    """Matplotlib's own writer tries several filters on each row, which gains nothing on a plot."""
    pixels, dots, file = np.asarray(canvas.buffer_rgba()), round(style.DPI / _INCH), io.BytesIO()
    writer = png.Writer(
        size=canvas.get_width_height(),
        greyscale=False,
        alpha=True,
        compression=_QUICK_COMPRESSION,
        x_pixels_per_unit=dots,
        y_pixels_per_unit=dots,
        unit_is_meter=True,
    )
    writer.write_packed(file, (row.tobytes() for row in pixels))
    return file.getvalue()


@style.styled
def save_as(figure: Figure, stem: Path, formats: Sequence[str] = FORMATS) -> None:
    """The figure can no longer be zoomed or resized afterwards."""
    if "csv" in formats:
        style.save(figure, f"{stem}.csv")
    every = [(axes, axis) for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    plain = [(axes, axis) for axes, axis in every if not _has_minor_labels(axis)]
    for axes, axis in plain:
        _add_marks(axes, axis, list(axis.get_minorticklocs()), axis.get_minor_ticks(1)[0])
    for _, axis in plain:  # only now, since axes may share their ticks
        axis.set_minor_locator(ticker.NullLocator())
        if axis.get_scale() == "log":
            axis.set_major_formatter(_power_of_ten)
    canvas = FigureCanvasAgg(figure)  # one renderer, which remembers the size of each text
    figure.set_dpi(style.DPI)  # text has other widths at another resolution
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    canvas.draw()
    write_file(f"{stem}.png", _as_png(canvas))
    for axes in figure.axes:
        _keep_layout(axes)
    for suffix in (suffix for suffix in formats if suffix not in ("png", "csv")):
        style.save(figure, f"{stem}.{suffix}")
