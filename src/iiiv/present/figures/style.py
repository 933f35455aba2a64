"""What all figures share: the look, safe text, and the files that they are saved as."""

import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.ticker import FixedLocator, MaxNLocator

from iiiv.files.formulas import atomic_mass
from iiiv.files.tables.writing import to_csv
from iiiv.files.text import PathLike, write_file
from iiiv.files.units import ZERO_CELSIUS, conversion
from iiiv.present.figures import interactive
from iiiv.present.formatting import FORMATS, format_of

# The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, PURPLE, SKY = "#E69F00", "#CC79A7", "#56B4E9"
GREY, SHADE = "#555555", "#e9f2f8"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, GREY)
DASHES = ("-", "--", "-.", ":")
MARKERS = "osD^v<>PX*ph"
SIZE, DPI = (6.4, 4.8), 170  # inches, and dots to each

_RC: Any = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.labelsize": 10,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "xtick.minor.visible": True,
    "ytick.minor.visible": True,
    "xtick.minor.ndivs": 2,  # each tick is slow to draw
    "ytick.minor.ndivs": 2,
    "axes.formatter.useoffset": False,
    "text.hinting": "no_hinting",  # it is slow, and does not show at this resolution
    "svg.hashsalt": "iiiv",
}
# With no date in it, the same figure gives the same file.
_OPTIONS: dict[str, Any] = {
    "png": {"metadata": {"Software": None}, "pil_kwargs": {"compress_level": 1}},
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
}
_LONGEST_SOURCE = 36  # characters in a legend
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
AnyFigure = matplotlib.figure.Figure
CsvTable = tuple[Sequence[str], Sequence[Sequence[object]]]


class Figure(matplotlib.figure.Figure):
    """One that a notebook shows without pyplot."""

    table: CsvTable | None = None  # the numbers behind it, where they are more exact than its lines
    tie_lines: Callable[[], list[dict[str, Any]]] | None = None  # for the pointer, on a page
    key: Sequence[str] = ()  # the lines that stand beside the axes, for a page

    def _repr_png_(self) -> bytes:
        return image(self, "png", dpi=110)


def styled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with matplotlib.rc_context(_RC), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from font")
            return function(*args, **kwargs)

    return wrapper


def literal(text: str, limit: int = 70) -> str:
    """Return a user's text, kept from being read as mathematics or as a hidden legend entry."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split()).lstrip("_")
    return (text if len(text) <= limit else text[: limit - 1] + "…").replace("$", r"\$")


def author_and_year(reference: str) -> str:
    """Return a source as a legend names it: "Hall (1963), quoted in X" and hall1963 alike."""
    if key := re.fullmatch(r"([a-z]+)(\d{4}[a-z]?)", reference):
        return f"{key[1].title()} ({key[2]})"
    named = re.match(r"[^(]+\(\d{4}[a-z]?\)", reference)
    return literal(named[0] if named else reference, _LONGEST_SOURCE)


def formula(text: str) -> str:
    return re.sub(
        r"(?<=[A-Za-z)])\d+(\.\d+)?", lambda m: m[0].translate(_SUBSCRIPTS), literal(text)
    )


def source_name(name: str) -> str:
    """Return the file's name without its folders, or the assessment's name."""
    return literal(Path(name).name if Path(name).suffix else name)


def pen(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % 7], "linestyle": DASHES[index // 7 % 4]}


@dataclass(frozen=True)
class Scale:
    """Of temperature, kelvin or degrees Celsius; and of composition, "at%", "wt%" or fractions."""

    celsius: bool = False
    share: str = field(default="", kw_only=True)

    @property
    def unit(self) -> str:
        return "°C" if self.celsius else "K"

    @property
    def whole(self) -> int:
        """What the shares of all elements add up to, as they are shown."""
        return 100 if self.share else 1

    def fractions(self, elements: Sequence[str], x: Any) -> Any:
        """Return mole fractions, along their last axis, as those of atoms or of mass."""
        if self.share != "wt%":
            return x
        masses = x * np.array([atomic_mass(element) for element in elements])
        return masses / masses.sum(axis=-1, keepdims=True)

    def share_label(self, element: str, *, brief: bool = False) -> str:
        """Return the label of an axis that shows the share of one element."""
        name = element.title()
        plain = f"x({name})" if brief else f"Mole fraction of {name}"
        return f"{name} / {self.share}" if self.share else plain

    @property
    def offset(self) -> float:
        return ZERO_CELSIUS * self.celsius

    @property
    def label(self) -> str:
        return f"T / {self.unit}"

    def __call__(self, kelvin: Any) -> Any:
        return np.subtract(kelvin, self.offset)

    def text(self, kelvin: float) -> str:
        """Return a temperature for a legend. One that is whole in either scale is shown whole."""
        is_whole = (
            min(abs(kelvin - zero - round(kelvin - zero)) for zero in (0, ZERO_CELSIUS)) < 1e-6
        )
        return f"{self(kelvin):{'.0f' if is_whole else '.5g'}} {self.unit}"


@dataclass(frozen=True)
class Page(Scale):
    """Where a result is drawn: in a figure of its own, or its main panel in a user's axes."""

    into: Axes | None = None
    pressure_unit: str | None = None

    def pressure(self, usual: str) -> tuple[str, float]:
        """Return the unit of a pressure axis, and how many of it make a pascal."""
        unit = self.pressure_unit or usual
        return unit, 1 / conversion(unit, "Pa")[0]

    def panels(self, own: Sequence[Axes]) -> list[Axes]:
        return [self.into or own[0], *own[1:]]

    def new_axes(self, title: str, xlabel: str, ylabel: str) -> tuple[Figure, Axes]:
        figure, own = new_axes("", "", "")
        axes = self.into or own
        axes.set(title=title, xlabel=xlabel, ylabel=ylabel)
        return figure, axes


PLAIN = Page()


def marks(index: int, filled: bool) -> dict[str, Any]:
    """Return a symbol for each source. Only measurements are filled."""
    colour = ("black", *COLOURS[1:])[index % len(COLOURS)]
    look = {"marker": MARKERS[index % len(MARKERS)], "linestyle": "", "ms": 4, "mew": 0.7}
    return look | {"color": colour, "mfc": colour if filled else "none"}


def new_axes(title: str, xlabel: str, ylabel: str) -> tuple[Figure, Axes]:
    figure = Figure(SIZE, layout="constrained")
    axes = figure.add_subplot(title=title, xlabel=xlabel, ylabel=ylabel)
    return figure, axes


def legend_beside(axes: Axes) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), borderaxespad=0)


def reciprocal_axis(axes: Axes) -> None:
    """1000/T along the bottom, and T along the top. Call it once the limits are set."""
    low, high = axes.get_xlim()
    axes.set_xlabel("1000 K / T")
    axes.tick_params(which="both", top=False)
    ticks: list[float] = []
    for T in MaxNLocator(24, steps=[1, 2, 5, 10]).tick_values(1000 / high, 1000 / low):
        room = 1000 / ticks[-1] - 0.09 * (high - low) if ticks else high
        if T > 0 and low <= 1000 / T <= room:
            ticks.append(T)
    top = axes.secondary_xaxis("top")
    top.set_xticks([1000 / T for T in ticks], [f"{T:g}" for T in ticks])
    top.xaxis.set_minor_locator(FixedLocator([]))
    top.set_xlabel("T / K")


def _drawn_curves(figure: AnyFigure) -> CsvTable:
    rows = [
        (str(line.get_gid() or line.get_label()), axes.get_xlabel(), x, axes.get_ylabel(), y)
        for axes in figure.axes
        for line in axes.lines
        if line.get_gid() or not str(line.get_label()).startswith("_")
        for x, y in np.asarray(line.get_xydata()).tolist()
        if np.isfinite([x, y]).all()
    ]
    return ("curve", "x_quantity", "x", "y_quantity", "y"), rows


@styled
def image(figure: AnyFigure, suffix: str, dpi: int = DPI, *, outlines: bool = False) -> bytes:
    """Return a figure as a file's bytes.

    A PDF embeds its TrueType font, as journals ask. With `outlines` it has only the shapes of its
    letters, which takes half the time.
    """
    buffer = io.BytesIO()
    with matplotlib.rc_context({"pdf.fonttype": 3 if outlines else 42}):
        figure.savefig(buffer, format=suffix, dpi=dpi, **_OPTIONS[suffix])
    return buffer.getvalue()


def save(figure: AnyFigure, path: PathLike, *, outlines: bool = False) -> Path:
    """Save a figure as the suffix says, where .csv gives its curves. See `image` for `outlines`."""
    suffix = format_of(path)
    if suffix == "html":
        return interactive.save_page(figure, Path(path))
    if suffix == "csv":
        return write_file(path, to_csv(*(getattr(figure, "table", None) or _drawn_curves(figure))))
    return write_file(path, image(figure, suffix, outlines=outlines))


@styled
def save_as(
    figure: AnyFigure, stem: Path, formats: Sequence[str] = FORMATS, *, outlines: bool = False
) -> None:
    """Save a figure in several formats. It is laid out only once, so it cannot be resized later."""
    FigureCanvasAgg(figure)  # whose one renderer remembers the size of each text
    figure.set_dpi(DPI)  # text has other widths at another resolution
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    for suffix in formats:
        save(figure, f"{stem}.{suffix}", outlines=outlines)
