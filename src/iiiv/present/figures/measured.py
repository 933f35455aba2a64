"""The measured compositions that go on a diagram of three or more elements."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes

from iiiv.assess.alloys.agreement import alloy_datasets
from iiiv.errors import counted, warn
from iiiv.files.datasets.dataset import Dataset
from iiiv.present.figures import style
from iiiv.thermo.compiled import Array

_MOST_AVOIDED = 500  # points of one source
SAME_ISOTHERM = 3.0  # K; points that lie nearer to a section are drawn on it
SAME_SECTION = 0.01  # in x; likewise


@dataclass(frozen=True)
class MeasuredPoints:
    """Compositions x of shape (points, elements) at T in K, from one source.

    `is_melt` marks those on a liquidus, and `row` says from which row of the source each comes.
    """

    label: str
    x: Array
    T: Array
    is_melt: Array
    row: Array
    is_measured: bool

    def where(self, chosen: Array) -> "MeasuredPoints":
        """Return some of the points."""
        x, T, is_melt, row = self.x[chosen], self.T[chosen], self.is_melt[chosen], self.row[chosen]
        return MeasuredPoints(self.label, x, T, is_melt, row, self.is_measured)


Choice = Callable[[MeasuredPoints], Array]  # marks the points that belong on a diagram


def _compositions(dataset: Dataset, place: int, elements: Sequence[str]) -> Array:
    """Return the mole fractions in one listed phase. A binary's data lie on an edge."""
    if len(dataset.components) == 1:
        return np.tile([float(e in dataset.components) for e in elements], (len(dataset), 1))
    own = [element for element in elements if element in dataset.components]
    x = np.zeros((len(dataset), len(elements)))
    x[:, [elements.index(element) for element in own]] = dataset.composition(place, own)
    return x


def points_of(datasets: Iterable[Dataset], elements: Sequence[str]) -> list[MeasuredPoints]:
    """Return the compositions that datasets of phase boundaries give in full, by source."""
    found: dict[tuple[str, bool], list[tuple[Array, ...]]] = defaultdict(list)
    rows_before = 0
    for d in datasets:
        if d.about.is_on_the_diagram and {*d.components} <= {*elements} and not d.disabled:
            for place, name in enumerate(d.phases):
                is_melt = np.full(len(d), "LIQ" in name.upper() and d.kind in ("ZPF", "LIQUIDUS"))
                x, rows = _compositions(d, place, elements), rows_before + np.arange(len(d))
                source = style.author_and_year(d.reference or d.name), d.origin == "measured"
                found[source].append((x, d.values["T"], is_melt, rows))
        rows_before += len(d)
    every = []
    for (label, is_measured), own in found.items():
        x, T, is_melt, rows = map(np.concatenate, zip(*own, strict=True))
        is_whole = np.asarray(np.isfinite(x).all(axis=1))
        every.append(MeasuredPoints(label, x, T, is_melt, rows, is_measured).where(is_whole))
    return every


def shipped_points(elements: Sequence[str]) -> list[MeasuredPoints]:
    """Return the measurements that iiiv holds of just these elements."""
    own = [d for d in alloy_datasets() if {*d.components} == {*elements} and d.kind == "ZPF"]
    found = []
    for reference, locator in dict.fromkeys((d.reference, d.locator) for d in own):
        of_paper = [d for d in own if d.reference == reference]
        alike = [d for d in of_paper if d.locator == locator]
        # A paper's table and its figure can disagree, so they get their own marks.
        part = f", {locator.partition(',')[0]}" if len(alike) < len(of_paper) else ""
        found += [replace(p, label=p.label + part) for p in points_of(alike, elements)]
    return found


def at_temperature(T: float) -> Choice:
    """Choose the points of an isothermal section."""
    return lambda points: np.abs(points.T - T) <= SAME_ISOTHERM


def share_of_the_way(x: Array, ends: Array) -> Array:
    """Return how far along the line between two ends the nearest place to each x lies."""
    along = ends[1] - ends[0]
    return np.asarray((x - ends[0]) @ along / (along @ along))


def on_the_line(ends: Array, span: tuple[float, float] = (0, np.inf)) -> Choice:
    """Choose the points of a vertical section between two alloys, within a span of T in K."""

    def choice(points: MeasuredPoints) -> Array:
        share = share_of_the_way(points.x, ends).clip(0, 1)
        nearest = ends[0] + np.outer(share, ends[1] - ends[0])
        is_near = np.abs(points.x - nearest).max(axis=1, initial=0) <= SAME_SECTION
        return np.asarray(is_near & (span[0] <= points.T) & (span[1] >= points.T))

    return choice


def chosen(sources: Iterable[MeasuredPoints], choice: Choice) -> list[MeasuredPoints]:
    """Return the chosen points of each source that has any."""
    return [own for points in sources if len((own := points.where(choice(points))).T)]


def warn_of_the_rest(datasets: Sequence[Dataset], shown: int, why: str) -> None:
    """Say how many of a user's rows a diagram leaves out, if it shows only so many."""
    if left := sum(map(len, datasets)) - shown:
        total = counted(left + shown, "row")
        warn(f"{left} of your {total} of data {'is' if left == 1 else 'are'} not drawn. {why}")


def rows_in(sources: Iterable[MeasuredPoints]) -> int:
    """Return the number of rows from which some points come."""
    return len({row for points in sources for row in points.row.tolist()})


def draw(
    axes: Axes, sources: Sequence[MeasuredPoints], place: Callable[[MeasuredPoints], Array]
) -> list[Array]:
    """Mark the points of each source, whose places in the plane have the shape (points, 2).

    Returns the places that labels should keep off.
    """
    taken: list[Array] = []
    for index, points in enumerate(sources):
        look, places = style.marks(index, points.is_measured), place(points)
        axes.plot(*places.T, label=points.label, zorder=5, clip_on=False, **look)
        taken += list(places[:_MOST_AVOIDED])
    return taken


def busiest_temperatures(sources: Sequence[MeasuredPoints], most: int) -> tuple[list[float], int]:
    """Return up to `most` temperatures with the most rows, and how many rows lie at none."""
    by_row = {row: T for p in sources for row, T in zip(p.row.tolist(), p.T.tolist(), strict=True)}
    T = np.sort(list(by_row.values()))
    found: list[float] = []
    while len(T) and len(found) < most:
        near, same = (
            np.searchsorted(T, T + reach, "right") - np.searchsorted(T, T - reach)
            for reach in (SAME_ISOTHERM, 0)
        )
        # Within the busiest window, the temperature of an anneal is that which most rows share.
        centre = np.lexsort((same, near))[-1]
        commonest = (same * (np.abs(T - T[centre]) <= SAME_ISOTHERM)).argmax()
        found.append(float(T[commonest if same[commonest] > same[centre] else centre]))
        T = T[np.abs(T - found[-1]) > SAME_ISOTHERM]
    return sorted(found), len(T)
