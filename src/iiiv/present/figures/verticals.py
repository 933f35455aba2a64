"""A vertical section: temperature against composition, between two alloys."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from iiiv.equilibria.mixtures.crossings import UNSOLVED, Field
from iiiv.equilibria.mixtures.vertical import VerticalSection
from iiiv.present.figures import captions, measured, style
from iiiv.present.figures.fields import Canvas, text_width
from iiiv.present.figures.style import BLUE, RED, Figure, Scale
from iiiv.thermo.compiled import Array

_PLAIN_SIZE, _CROWDED_SIZE, _FEW_FIELDS = (5.7, 4.3), (7.6, 6.4), 24  # of the axes, in inches
_LEFT, _BELOW, _ABOVE = 0.7, 0.85, 0.55  # inches
_KEY_SIZE, _KEY_PITCH = 6.5, 0.125  # points, and inches for each line
_SMALLEST_REPEATED = 150  # cells; a smaller piece of a field that has its label gets no other
_SMALLEST_NUMBERED = 0.004  # of the axes; a field that is smaller both ways cannot be seen


class _Abscissa:
    """The axis of composition: the share of the element that changes most along the section."""

    def __init__(self, section: VerticalSection, scale: Scale) -> None:
        self._ends, self._scale, self._elements = section.ends, scale, section.system.elements
        change = np.diff(scale.fractions(self._elements, section.ends), axis=0)[0]
        self._k = int((np.abs(change) + 1e-9 * np.sign(change)).argmax())
        self.label = scale.share_label(self._elements[self._k])

    def __call__(self, share: Array) -> Array:
        x = self._ends[0] + share[:, None] * (self._ends[1] - self._ends[0])
        return np.asarray(self._scale.whole * self._scale.fractions(self._elements, x)[:, self._k])

    def share(self, shown: Array) -> Array:
        """Return the share of the way at which the axis shows these values."""
        shares = np.linspace(0, 1, 2001)
        sign = np.sign(np.diff(self(shares[[0, -1]])))
        return np.asarray(np.interp(sign * shown, sign * self(shares), shares))


def _rooms(
    section: VerticalSection, canvas: Canvas, abscissa: _Abscissa, scale: Scale
) -> list[tuple[Field, Array]]:
    """Return each piece of the raster between the lines, with the field that is solved there."""
    rooms = canvas.rooms(np.ones(canvas.lines.shape, bool), least=1)
    across, up = np.transpose([canvas.deepest(room) for room in rooms])
    fields = section.fields_at(abscissa.share(across), up + scale.offset)
    return list(zip(fields, rooms, strict=True))


def _name_fields(
    section: VerticalSection, canvas: Canvas, abscissa: _Abscissa, scale: Scale
) -> list[Field]:
    """Write each field's phases in it, or else a number. Returns the fields that have numbers."""
    named, numbered, waiting = set[Field](), list[Field](), list[tuple[Field, Array]]()
    for field, room in _rooms(section, canvas, abscissa, scale):
        if field in named and room.sum() < _SMALLEST_REPEATED:
            continue
        named.add(field)
        names = captions.field_name(field, section.system.elements) or ["not calculated"]
        texts = dict.fromkeys([" + ".join(names), "\n+ ".join(names)])
        looks: list[dict[str, Any]] = [{"size": 8}, {"size": 6.5}, {"size": 6.5, "rotation": 90}]
        if not any(canvas.write(text, room, **look) for look in looks for text in texts):
            waiting.append((field, room))

    def number(field: Field) -> str:
        numbered.extend([field] if field not in numbered else [])
        return str(numbered.index(field) + 1)

    # The hottest gets the first number. A field too thin for the raster is pointed at.
    places = [(field, room, canvas.deepest(room)) for field, room in waiting]
    for field, samples in section.samples.items():
        shown = np.column_stack([abscissa(samples[:, 0]), scale(samples[:, 1])])
        extent = np.ptp(canvas.axes.transLimits.transform(shown), axis=0).max()
        if field not in named and extent > _SMALLEST_NUMBERED:
            middle = shown[np.lexsort(shown.T[::-1])[len(shown) // 2]]
            places.append((field, np.zeros_like(canvas.taken), middle))
    places.sort(key=lambda place: -place[2][1])
    texts_and_places = [(number(field), room, at) for field, room, at in places]
    for text, _, at in [
        p for p in texts_and_places if not canvas.write(p[0], p[1], size=6, color=RED)
    ]:
        canvas.point_at(text, at, size=6, color=RED, leader=True)
    return numbered


def _add_key(figure: Figure, axes: Axes, lines: Sequence[str]) -> None:
    """Widen the figure for the key to the numbered fields, in as many columns as it needs."""
    (width, height), box = figure.get_size_inches(), axes.get_position()
    rows = int((height - _ABOVE - 0.1) / _KEY_PITCH)
    columns = [lines[first : first + rows] for first in range(0, len(lines), rows)]
    widths = [0.2 + _KEY_SIZE / 72 * max(map(text_width, column)) for column in columns]
    wider = width + sum(widths)
    figure.set_size_inches(wider, height)
    axes.set_position((box.x0 * width / wider, box.y0, box.width * width / wider, box.height))
    for column, left in zip(columns, width + np.cumsum([0, *widths]), strict=False):
        for row, line in enumerate(column):
            figure.text(
                left / wider, 1 - (_ABOVE + _KEY_PITCH * (row + 0.7)) / height, line, size=_KEY_SIZE
            )


def _table(section: VerticalSection) -> style.CsvTable:
    header = ["boundary", "phase_that_comes_or_goes", "T_K", "share_of_the_way"]
    rows = [
        [number, boundary.phase, *point]
        for number, boundary in enumerate(section.boundaries, 1)
        for point in np.column_stack(
            [boundary.T, boundary.share, section.alloys(boundary.share)]
        ).tolist()
    ]
    return [*header, *(f"x_{element}" for element in section.system.elements)], rows


def vertical(
    section: VerticalSection,
    title: str,
    ends: Sequence[str],
    points: Sequence[measured.MeasuredPoints],
    scale: Scale,
) -> Figure:
    """Return the section, with the names of its two `ends` under its corners."""
    wide, tall = _PLAIN_SIZE if len(section.samples) <= _FEW_FIELDS else _CROWDED_SIZE
    legend = 0.17 * -(-len(points) // 3)
    width, height = _LEFT + wide + 0.3, _BELOW + legend + tall + _ABOVE
    figure, abscissa = Figure((width, height)), _Abscissa(section, scale)
    axes = figure.add_axes((_LEFT / width, (_BELOW + legend) / height, wide / width, tall / height))
    axes.set(xlim=tuple(abscissa(np.array([0.0, 1.0]))), ylim=tuple(scale(np.array(section.span))))
    axes.set(xlabel=abscissa.label, ylabel=scale.label)
    axes.set_title(title, y=1.0)
    for side, name in enumerate(ends):
        look: Any = {"textcoords": "offset points", "ha": ("left", "right")[side], "va": "top"}
        axes.annotate(name, (side, 0), ((-8, 8)[side], -30), "axes fraction", **look)
    canvas = Canvas(axes)
    for boundary in section.boundaries:
        places = np.column_stack([abscissa(boundary.share), scale(boundary.T)])
        axes.plot(*places.T, color=BLUE, lw=0.9, gid=f"{boundary.phase} comes or goes")
        canvas.avoid(places)

    def place(own: measured.MeasuredPoints) -> Array:
        share = measured.share_of_the_way(own.x, section.ends).clip(0, 1)
        return np.column_stack([abscissa(share), scale(own.T)])

    for at in measured.draw(axes, points, place):
        canvas.reserve(*at)
    numbered = _name_fields(section, canvas, abscissa, scale)
    names = (
        captions.field_name(field, section.system.elements) or ["not calculated"]
        for field in numbered
    )
    figure.key = [f"{number}  {' + '.join(own)}" for number, own in enumerate(names, 1)]
    if points:
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.62 / tall), ncols=3, handletextpad=0.1
        )
    _add_key(figure, axes, figure.key)
    figure.table = _table(section)
    if UNSOLVED in section.samples:
        captions.add_doubts(figure, ["Not complete: in some places no equilibrium was found."])
    return figure
