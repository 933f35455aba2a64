"""Isothermal sections of a ternary, with labelled fields, tie lines and measured points."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from iiiv.equilibria.ternary.hull import areas
from iiiv.equilibria.ternary.sections import Section
from iiiv.present.figures import captions, measured, style
from iiiv.present.figures.measured import MeasuredPoints
from iiiv.present.figures.style import BLUE, GREY, RED, SHADE, Figure, Scale
from iiiv.present.figures.triangle import Triangle
from iiiv.present.labels import phase_label
from iiiv.thermo.compiled import Array

_FILLS = {1: SHADE, 2: "white", 3: "#fbeedd"}  # by the number of phases
_PANEL = (6.4, 5.6)  # inches
_LETTER = (0.0125, 0.03)  # the width and the height of one, where the triangle's side is 1
_FEW_FIELDS = 20
_TIE_LINES_APART = 0.035
_OUTLINE_STEP = 0.01  # between the points that stand for an outline
_LEAST_LABELLED = 4e-4  # as a share of the triangle
_LEAST_REPEATED = 0.01  # likewise, for another piece of a field that has its label


@dataclass(frozen=True)
class _Patch:
    """Facets of the same phases that hang together, with the place that is furthest from its
    edge."""

    phases: tuple[str, ...]
    area: float
    centre: Array
    room: float


def _zoom(sections: Sequence[Section]) -> float:
    """Return how much larger than usual the panels must be, for the number of their fields."""
    return 1.6 if max(len(set(section.fields)) for section in sections) > _FEW_FIELDS else 1.0


def _shared_edges(section: Section) -> Iterator[tuple[tuple[int, int], list[int]]]:
    """Yield the two corners of each edge, and the one or two facets that it bounds."""
    facets: dict[tuple[int, int], list[int]] = defaultdict(list)
    for number, corners in enumerate(np.sort(section.facets).tolist()):
        for edge in combinations(corners, 2):
            facets[edge].append(number)
    yield from facets.items()


def _fields(triangle: Triangle, section: Section, outlines: Array, joined: Array) -> list[_Patch]:
    """`joined` has the pairs of facets that lie in one field, and `outlines` all other edges."""
    count, corners = len(section.facets), section.x[section.facets]
    links = coo_array((np.ones(len(joined)), tuple(joined.T)), shape=(count, count))
    field_of = connected_components(links, directed=False)[1]
    ends = triangle.place(outlines)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    counts = (lengths / _OUTLINE_STEP).astype(int) + 2
    on_outlines = np.vstack([np.linspace(a, b, n) for (a, b), n in zip(ends, counts, strict=True)])
    weights = np.array([(i, j, 6 - i - j) for i in range(1, 5) for j in range(1, 6 - i)]) / 6
    inside = weights @ triangle.place(corners)  # some points in each facet
    room = KDTree(on_outlines).query(inside)[0]
    fields = []
    for own in (np.flatnonzero(field_of == number) for number in np.unique(field_of)):
        best = room[own].argmax()
        centre, area = (
            inside[own].reshape(-1, 2)[best],
            areas(triangle.scale.fractions(section.elements, corners[own])).sum(),
        )
        fields.append(_Patch(section.fields[own[0]], area, centre, room[own].max()))
    return sorted(fields, key=lambda field: -field.area)


def _label(section: Section, name: str) -> str:
    return style.literal(phase_label(name, section.elements), 16)


def _name_fields(
    triangle: Triangle, section: Section, fields: Sequence[_Patch]
) -> list[tuple[str, ...]]:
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
                triangle.text(
                    field.centre,
                    "\n".join(lines),
                    size=7.5,
                    bbox=backing if len(names) == 2 else None,
                )
                break
        else:
            numbered += [field.phases] if field.phases not in numbered else []
            number = str(numbered.index(field.phases) + 1)
            triangle.text(field.centre, number, size=6.5, color=RED, bbox=backing)
    return numbered


def _name_thin_phases(
    triangle: Triangle, section: Section, fields: Sequence[_Patch], order: Sequence[str]
) -> None:
    """Draw each compound by itself and name it in the legend, since it has no field to speak of.

    Its place in the `order` of all phases gives it its look, which is then the same in every panel.
    """
    shown = {f.phases[0] for f in fields if len(f.phases) == 1 and f.area > _LEAST_LABELLED}
    places: dict[str, list[Array]] = defaultdict(list)
    for state in (state for own in section.equilibria for state in own if state.form not in shown):
        places[state.form].append(state.x)
    for name, x in sorted(places.items()):
        index, points = order.index(name), triangle.place(np.unique(np.round(x, 3), axis=0))
        is_a_line = np.ptp(points, axis=0).max() > 0.02
        marker = "." if is_a_line else style.MARKERS[index // len(style.COLOURS) % 12]
        colour, label = style.pen(index)["color"], _label(section, name)
        look: Any = {"color": colour, "label": label, "zorder": 4}
        triangle.axes.plot(*points.T, marker, ms=3 if is_a_line else 5, **look)
        # Where it borders on a field it is continuous, and only a gap breaks it.
        pieces = [ends for own, _, ends in section.boundaries if name in own and is_a_line]
        triangle.segments(triangle.place(pieces) if pieces else [], color=colour, lw=2.2, zorder=4)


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


def _draw(
    triangle: Triangle, section: Section, points: Sequence[MeasuredPoints], order: Sequence[str]
) -> None:
    def lines(ends: Any, **look: Any) -> None:
        triangle.segments(triangle.place(ends) if len(ends) else [], **look)

    axes = triangle.axes
    triangle.frame()
    fills = [_FILLS[len(field)] for field in section.fields]
    facets = list(triangle.place(section.x[section.facets]))
    axes.add_collection(PolyCollection(facets, facecolors=fills, edgecolors=fills, linewidths=0.3))
    lines(_tie_lines(section), color=BLUE, lw=0.4, alpha=0.7, gid="tie lines")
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
    lines(section.x[_pairs(boundaries)], color="black", lw=0.9, gid="boundaries")
    lines(section.x[_pairs(orderings)], color=GREY, lw=0.8, ls=":", gid="ordering")
    fields = _fields(
        triangle, section, section.x[_pairs(rim + boundaries + orderings)], _pairs(joined)
    )
    numbered = _name_fields(triangle, section, fields)
    _name_thin_phases(triangle, section, fields, order)
    measured.draw(axes, points, lambda own: triangle.place(own.x))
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
        axes.text(0, 1, "\n".join(key), transform=axes.transAxes, va="top", size=6.5)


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
    sections: Sequence[Section],
    titles: Sequence[str],
    points: Sequence[Sequence[MeasuredPoints]],
    scale: Scale,
) -> Figure:
    """Return a panel for each section, with its own points on it."""
    columns = min(len(sections), 2)
    rows = -(-len(sections) // columns)
    zoom = _zoom(sections)
    size = _PANEL[0] * columns * zoom**1.4, _PANEL[1] * rows * zoom
    figure = Figure(size, layout="constrained")
    order = sorted({state.form for own in sections for tie in own.equilibria for state in tie})
    for place, (section, title, own) in enumerate(zip(sections, titles, points, strict=True), 1):
        title += ", not complete" * bool(section.doubts)
        axes = figure.add_subplot(rows, columns, place, title=title)
        _draw(Triangle(axes, section.elements, scale), section, own, order)
    captions.add_doubts(
        figure, (f"At {scale.text(s.T)} {doubt}." for s in sections for doubt in s.doubts)
    )
    figure.table = _table(sections)
    return figure
