"""Isothermal sections of a ternary, with labelled fields, tie lines and measured points."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from iiiv.equilibria.ternary.hull import areas
from iiiv.equilibria.ternary.sections import Section
from iiiv.files.datasets.dataset import Dataset
from iiiv.present.figures import style
from iiiv.present.figures.style import BLUE, GREY, RED, SHADE, Figure, Scale
from iiiv.present.labels import phase_label
from iiiv.thermo.compiled import Array

SAME_ISOTHERM = 3.0  # K; points that lie nearer to a section are drawn on it

_CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])  # of the three elements, in the plane
_FILLS = {1: SHADE, 2: "white", 3: "#fbeedd"}  # by the number of phases
_PANEL = (6.4, 5.6)  # inches
_LETTER = (0.0125, 0.03)  # the width and the height of one, where the triangle's side is 1
_FEW_FIELDS = 20
_TIE_LINES_APART = 0.035
_OUTLINE_STEP = 0.01  # between the points that stand for an outline
_LONGEST_DOT_GAP = 0.035  # of the triangle's side
_LEAST_LABELLED = 4e-4  # as a share of the triangle
_LEAST_REPEATED = 0.01  # likewise, for another piece of a field that has its label


@dataclass(frozen=True)
class Points:
    """Compositions of shape (points, 3) from one source. Only measurements are `filled`."""

    label: str
    x: Array
    filled: bool


@dataclass(frozen=True)
class _Field:
    """Facets of the same phases that hang together, with the place that is furthest from its
    edge."""

    phases: tuple[str, ...]
    area: float
    centre: Array
    room: float


def _zoom(sections: Sequence[Section]) -> float:
    """Return how much larger than usual the panels must be, for the number of their fields."""
    return 1.6 if max(len(set(section.fields)) for section in sections) > _FEW_FIELDS else 1.0


def _lines(axes: Axes, segments: Any, **look: Any) -> None:
    """Draw segments of mole fractions, of shape (segments, 2, 3), as one line with gaps."""
    if len(segments):
        ends = np.asarray(segments) @ _CORNERS
        axes.plot(
            *np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2).T,
            **look,
        )


def _text(axes: Axes, at: Any, text: str, **look: Any) -> None:
    """Place it by the axes, since a page that zooms takes only those texts along."""
    x, y = axes.transLimits.transform(at)
    axes.text(x, y, text, transform=axes.transAxes, ha="center", va="center", **look)


def _frame(axes: Axes, elements: Sequence[str]) -> None:
    axes.set(xlim=(-0.13, 1.13), ylim=(-0.13, 0.94), aspect=1)
    axes.set_axis_off()
    pure = np.eye(3)
    _lines(axes, list(combinations(pure, 2)), color="black", lw=1)
    for i, element in enumerate(elements):
        before, outward = pure[i - 1], _CORNERS[i] - _CORNERS.mean(axis=0)
        _text(axes, _CORNERS[i] + 0.08 * outward, element.title(), size=11)
        # The ticks of an element run along its lines of constant fraction.
        along = before - pure[i - 2]
        shares = np.arange(1, 10) / 10
        ticks = np.outer(shares, pure[i]) + np.outer(1 - shares, before)
        _lines(axes, np.stack([ticks, ticks + 0.013 * along], axis=1), color="black", lw=0.7)
        for share, tick in zip(shares[1::2], ticks[1::2], strict=True):
            _text(axes, (tick + 0.045 * along) @ _CORNERS, f"{share:.1f}", size=8)
        side = (pure[i] + before) / 2 @ _CORNERS
        away = side - _CORNERS.mean(axis=0)
        _text(axes, side + 0.36 * away, f"x({element.title()})", rotation=(60, 0, -60)[i])


def _shared_edges(section: Section) -> Iterator[tuple[tuple[int, int], list[int]]]:
    """Yield the two corners of each edge, and the one or two facets that it bounds."""
    facets: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, corners in enumerate(np.sort(section.facets).tolist()):
        for edge in combinations(corners, 2):
            facets[edge].append(number)
    yield from facets.items()


def _fields(section: Section, outlines: Array, joined: Array) -> list[_Field]:
    """`joined` has the pairs of facets that lie in one field, and `outlines` all other edges."""
    count, corners = len(section.facets), section.x[section.facets]
    links = coo_array((np.ones(len(joined)), tuple(joined.T)), shape=(count, count))
    field_of = connected_components(links, directed=False)[1]
    ends = outlines @ _CORNERS
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    counts = (lengths / _OUTLINE_STEP).astype(int) + 2
    on_outlines = np.vstack([np.linspace(a, b, n) for (a, b), n in zip(ends, counts, strict=True)])
    weights = np.array([(i, j, 6 - i - j) for i in range(1, 5) for j in range(1, 6 - i)]) / 6
    inside = weights @ corners @ _CORNERS  # some points in each facet
    room = KDTree(on_outlines).query(inside)[0]
    fields = []
    for own in (np.flatnonzero(field_of == number) for number in np.unique(field_of)):
        best = room[own].argmax()
        centre, area = inside[own].reshape(-1, 2)[best], areas(corners[own]).sum()
        fields.append(_Field(section.fields[own[0]], area, centre, room[own].max()))
    return sorted(fields, key=lambda field: -field.area)


def _label(section: Section, name: str) -> str:
    return style.literal(phase_label(name, section.elements), 16)


def _name_fields(axes: Axes, section: Section, fields: Sequence[_Field]) -> list[tuple[str, ...]]:
    """Write each field's phases in it, or else a number. Return the fields that have numbers."""
    numbered: list[tuple[str, ...]] = []
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.6, "alpha": 0.75}
    named: set[tuple[str, ...]] = set()
    for field in (field for field in fields if field.area > _LEAST_LABELLED):
        if field.phases in named and field.area < _LEAST_REPEATED:
            continue
        named.add(field.phases)
        names = [_label(section, name) for name in field.phases]
        for lines in ([" + ".join(names)], [names[0], *(f"+ {name}" for name in names[1:])]):
            size = np.multiply(_LETTER, (max(map(len, lines)), len(lines)))
            if np.hypot(*size) / 2 < 1.15 * field.room * _zoom([section]):
                _text(
                    axes,
                    field.centre,
                    "\n".join(lines),
                    size=7.5,
                    bbox=backing if len(names) == 2 else None,
                )
                break
        else:
            numbered += [field.phases] if field.phases not in numbered else []
            number = str(numbered.index(field.phases) + 1)
            _text(axes, field.centre, number, size=6.5, color=RED, bbox=backing)
    return numbered


def _name_thin_phases(axes: Axes, section: Section, fields: Sequence[_Field], first: int) -> None:
    """Draw each compound by itself and name it in the legend, since it has no field to speak of."""
    shown = {f.phases[0] for f in fields if len(f.phases) == 1 and f.area > _LEAST_LABELLED}
    places: dict[str, list[Array]] = defaultdict(list)
    for state in (state for own in section.equilibria for state in own if state.form not in shown):
        places[state.form].append(state.x)
    for index, (name, x) in enumerate(sorted(places.items())):
        points = np.unique(np.round(x, 3), axis=0) @ _CORNERS
        is_a_line = np.ptp(points, axis=0).max() > 0.02
        marker = "." if is_a_line else style.MARKERS[index // len(style.COLOURS) % 12]
        colour, label = style.pen(first + index)["color"], _label(section, name)
        if is_a_line:  # fill it in between neighbours
            steps = np.linalg.norm(np.diff(points, axis=0), axis=1) < _LONGEST_DOT_GAP
            between = np.linspace(points[:-1][steps], points[1:][steps], 8)
            points = np.vstack([points, *between])
        axes.plot(*points.T, marker, color=colour, ms=3 if is_a_line else 5, label=label, zorder=4)


def _tie_lines(section: Section) -> list[Array]:
    """Return some of them, about evenly spaced, as the mole fractions of their ends."""
    kept: dict[frozenset[str], list[Array]] = defaultdict(list)
    ties = [
        sorted(own, key=lambda s: (s.form, *s.x)) for own in section.equilibria if len(own) == 2
    ]
    for tie in sorted(ties, key=lambda tie: tuple(tie[0].x + tie[1].x)):
        ends, others = np.array([s.x for s in tie]), kept[frozenset(s.form for s in tie)]
        if not others or np.abs(np.array(others) - ends).max(axis=(1, 2)).min() > _TIE_LINES_APART:
            others.append(ends)
    return [ends for own in kept.values() for ends in own]


def _pairs(numbers: Sequence[Sequence[int]]) -> Array:
    return np.array(numbers, int).reshape(-1, 2)


def _draw(axes: Axes, section: Section, points: Sequence[Points], scale: Scale) -> None:
    _frame(axes, section.elements)
    fills = [_FILLS[len(field)] for field in section.fields]
    facets = list(section.x[section.facets] @ _CORNERS)
    axes.add_collection(PolyCollection(facets, facecolors=fills, edgecolors=fills, linewidths=0.3))
    _lines(axes, _tie_lines(section), color=BLUE, lw=0.4, alpha=0.7, gid="tie lines")
    joined, rim = [], []
    boundaries: list[tuple[int, int]] = []
    orderings: list[tuple[int, int]] = []
    for edge, beside in _shared_edges(section):
        first, last = section.fields[beside[0]], section.fields[beside[-1]]
        if len(beside) == 1:
            rim.append(edge)
        elif first == last:
            joined.append(beside[:2])
        else:
            (orderings if len(first) == len(last) == 1 else boundaries).append(edge)
    _lines(axes, section.x[_pairs(boundaries)], color="black", lw=0.9, gid="boundaries")
    _lines(axes, section.x[_pairs(orderings)], color=GREY, lw=0.8, ls=":", gid="ordering")
    fields = _fields(section, section.x[_pairs(rim + boundaries + orderings)], _pairs(joined))
    numbered = _name_fields(axes, section, fields)
    _name_thin_phases(axes, section, fields, first=len(points))
    for index, own in enumerate(points):
        look = style.marks(index, own.filled)
        axes.plot(*(own.x @ _CORNERS).T, label=style.literal(own.label, 30), zorder=5, **look)
    key = [
        f"{i}  {' + '.join(_label(section, name) for name in own)}"
        for i, own in enumerate(numbered, 1)
    ]
    is_crowded = _zoom([section]) > 1  # then the legend and the key need room of their own
    if axes.get_legend_handles_labels()[0]:
        place = (
            {"loc": "upper left", "bbox_to_anchor": (1, 1)}
            if is_crowded
            else {"loc": "upper right"}
        )
        axes.legend(fontsize=7, handletextpad=0.1, borderaxespad=0, **place)
    if key:
        look = {"transform": axes.transAxes, "va": "top", "size": 6.5}
        axes.text(0, 1, "\n".join(key), **look)
    title = f"{'–'.join(map(str.title, section.elements))} at {scale.text(section.T)}"
    axes.set_title(
        f"{title} ({style.source_name(section.system)})"
        + (", not complete" if section.doubts else "")
    )


def _table(sections: Sequence[Section]) -> style.CsvTable:
    """Return a row for each end of each tie line and tie triangle."""
    header = ["T_K", "equilibrium", "phase", *(f"x_{e}" for e in sections[0].elements)]
    rows: list[list[object]] = []
    for section in sections:
        ties = [own for own in section.equilibria if len(own) > 1]
        distinct = {
            tuple(sorted((s.form, *s.x.round(5).tolist()) for s in own)): own for own in ties
        }
        for number, tie in enumerate(distinct.values(), 1):
            rows += [[section.T, number, state.form, *state.x.tolist()] for state in tie]
    return header, rows


def isothermal(
    sections: Sequence[Section], points: Sequence[Sequence[Points]], scale: Scale
) -> Figure:
    """Return a panel for each section, with its own points on it."""
    columns = min(len(sections), 2)
    rows = -(-len(sections) // columns)
    zoom = _zoom(sections)
    size = _PANEL[0] * columns * zoom**1.4, _PANEL[1] * rows * zoom
    figure = Figure(size, layout="constrained")
    for place, (section, own) in enumerate(zip(sections, points, strict=True), 1):
        _draw(figure.add_subplot(rows, columns, place), section, own, scale)
    if doubts := [f"At {scale.text(s.T)} {doubt}." for s in sections for doubt in s.doubts]:
        figure.supxlabel(
            "\n".join(style.literal(doubt, 120) for doubt in doubts[:4]), size=7, color=RED
        )
    figure.table = _table(sections)
    return figure


def points_at(datasets: Sequence[Dataset], elements: Sequence[str], T: float) -> list[Points]:
    """Return the compositions that datasets of these elements give in full, at about T."""
    found: dict[tuple[str, bool], list[Array]] = defaultdict(list)
    for dataset in (d for d in datasets if {*d.components} == {*elements}):
        for phase in range(len(dataset.phases)):
            x = dataset.composition(phase, elements)
            x = x[(np.abs(dataset.values["T"] - T) <= SAME_ISOTHERM) & np.isfinite(x).all(axis=1)]
            if len(x):
                found[dataset.reference or dataset.name, dataset.origin == "measured"].append(x)
    return [Points(label, np.vstack(x), filled) for (label, filled), x in found.items()]


def busiest_temperatures(
    datasets: Sequence[Dataset], elements: Sequence[str], most: int
) -> tuple[list[float], int]:
    """Return up to `most` temperatures with the most points, and how many points lie at none."""
    own = [d for d in datasets if {*d.components} == {*elements}]
    has_a_point = [
        np.any(
            [np.isfinite(d.composition(i, elements)).all(axis=1) for i in range(len(d.phases))],
            axis=0,
        )
        for d in own
    ]
    T = np.sort(
        np.concatenate([[], *(d.values["T"][has] for d, has in zip(own, has_a_point, strict=True))])
    )
    chosen: list[float] = []
    while len(T) and len(chosen) < most:
        near = np.searchsorted(T, T + SAME_ISOTHERM, "right") - np.searchsorted(
            T, T - SAME_ISOTHERM
        )
        same = np.searchsorted(T, T, "right") - np.searchsorted(T, T)
        chosen.append(float(T[np.lexsort((same, near))[-1]]))
        T = T[np.abs(T - chosen[-1]) > SAME_ISOTHERM]
    return sorted(chosen), len(T)
