"""Names the fields of a phase diagram, and finds room for each name."""

from functools import cache
from itertools import zip_longest
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from scipy.ndimage import (
    distance_transform_edt,
    find_objects,
    label,
    maximum_filter,
    minimum_filter,
)

from iiiv.equilibria.binary.results import Boundary, PhaseDiagram
from iiiv.present.figures.style import GREY, literal
from iiiv.present.labels import phase_label
from iiiv.thermo.compiled import Array

_CELL = 1.5  # points; of the raster on which room is looked for
_SMALLEST_FIELD = 60  # cells
_LEADER, _REACHES = 6, (12, 40, 150)  # cells; the usual length of a pointer, and how far it may go
_MOST_POINTERS = 6  # more would cross each other and the lines


@cache
def _advance(letter: str) -> float:
    return float(
        text_to_path.get_text_width_height_descent(letter, FontProperties(size=100), False)[0] / 100
    )


def text_width(text: str) -> float:
    """Return the width of the longest line of a text, at a size of one point."""
    return max(sum(map(_advance, line)) for line in text.split("\n"))


def _depth(room: Array) -> Array:
    """Return the distance of each cell from the edge of the room."""
    depth = np.zeros(room.shape)
    for box in find_objects(room.astype(int)):  # the one around the room, if there is any
        depth[box] = distance_transform_edt(np.pad(room[box], 1))[1:-1, 1:-1]
    return depth


def _box(text: str, size: float, style: dict[str, Any]) -> tuple[int, int]:
    """Return the odd numbers of rows and columns that a text covers."""
    lines, width = (
        text.count("\n") + 1,
        size * text_width(text) * (1.12 if style.get("weight") else 1),
    )
    box = int(size * (1.2 * lines - 0.2) / _CELL / 2) * 2 + 1, int(width / _CELL / 2) * 2 + 3
    return box[::-1] if style.get("rotation") else box


class Canvas:
    """The axes as a raster of cells, which remembers where text already stands."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        size = np.array(axes.bbox.size) * 72 / axes.figure.dpi / _CELL
        self.columns, self.rows = int(size[0]), int(size[1])
        self.taken = np.zeros((self.rows, self.columns), bool)
        self.lines = ~np.pad(~self.taken[2:-2, 1:-1], ((2, 2), (1, 1)))  # the frame and its ticks
        self._to_axes = axes.transData - axes.transAxes

    def centres(self) -> tuple[Array, Array]:
        """x of each column and y of each row, in data units."""
        back = self._to_axes.inverted()
        across, up = ((np.arange(n) + 0.5) / n for n in (self.columns, self.rows))
        x = back.transform(np.column_stack([across, 0 * across]))[:, 0]
        return x, back.transform(np.column_stack([0 * up, up]))[:, 1]

    def cell(self, x: float, y: float) -> tuple[int, int]:
        low, high = self.axes.get_xlim()
        across, up = self._to_axes.transform((min(max(x, low), high), y))
        return int(min(up, 0.9999) * self.rows), int(min(across, 0.9999) * self.columns)

    def reserve(self, x: float, y: float, reach: int = 2) -> None:
        row, column = self.cell(x, y)
        if 0 <= row < self.rows:
            self.take(row, column, (2 * reach, 2 * reach))

    def take(self, row: int, column: int, box: tuple[int, int]) -> None:
        up, across = box[0] // 2, box[1] // 2
        self.taken[
            max(row - up, 0) : row + up + 1, max(column - across, 0) : column + across + 1
        ] = 1

    def write(
        self, text: str, room: Array, cost: Array | None = None, size: float = 8.5, **style: Any
    ) -> tuple[float, float] | None:
        """Put text wholly inside `room`: where `cost` is least, or else in its widest part."""
        box = _box(text, size, style)
        (window,) = find_objects(room.astype(np.int8)) or [None]
        if window is None:
            return None
        fits = np.zeros(room.shape, bool)
        fits[window] = ~maximum_filter(
            (~room | self.taken)[window], box, mode="constant", cval=True
        )
        if not (fits if cost is None else fits & np.isfinite(cost)).any():
            return None
        if cost is None:
            depth = _depth(fits)
            rows, columns = np.nonzero(depth >= 0.85 * depth.max())
            best = np.hypot(rows - rows.mean(), columns - columns.mean()).argmin()
            row, column = rows[best], columns[best]
        else:
            row, column = np.unravel_index(np.where(fits, cost, np.inf).argmin(), fits.shape)
        self.take(int(row), int(column), box)
        at = (column + 0.5) / self.columns, (row + 0.5) / self.rows
        style |= {"ha": "center", "va": "center", "size": size, "transform": self.axes.transAxes}
        self.axes.text(*at, text, **style)
        return at

    def raster(self, places: Array) -> Array:
        """Return the cells through which a line passes. `places` is in data units, with gaps."""
        cells = self._to_axes.transform(places) * (self.columns, self.rows)
        first, last = cells[:-1], cells[1:]
        is_drawn = np.isfinite(first + last).all(axis=1)
        first, last = first[is_drawn], last[is_drawn]
        counts = (2 * np.abs(last - first).max(axis=1, initial=0)).astype(int) + 2
        piece = np.arange(len(counts)).repeat(counts)
        share = (np.arange(counts.sum()) - (counts.cumsum() - counts)[piece]) / (counts[piece] - 1)
        column, row = (first[piece] + share[:, None] * (last - first)[piece]).astype(int).T
        crossed = np.zeros(self.taken.shape, bool)
        crossed[row.clip(0, self.rows - 1), column.clip(0, self.columns - 1)] = True
        return crossed

    def avoid(self, places: Array) -> None:
        """Keep text off a line, whose places are in data units."""
        self.lines |= self.raster(places)

    def avoid_what_is_drawn(self) -> None:
        """Keep text off the lines and the centred texts that the axes have so far."""
        for line in self.axes.lines:
            self.avoid(np.asarray(line.get_xydata()))
        for text in self.axes.texts:
            (across, up), (tall, wide) = (
                text.get_position(),
                _box(text.get_text(), float(text.get_fontsize()), {}),
            )
            box = (max(tall, wide),) * 2 if text.get_rotation() else (tall, wide)
            self.take(int(up * self.rows), int(across * self.columns), box)

    def rooms(self, cells: Array, least: int = 12) -> list[Array]:
        """Return the pieces into which the lines cut some cells, the largest first."""
        parts = label(cells & ~self.lines)[0]
        sizes = np.bincount(parts.ravel())[1:]
        return [
            parts == part + 1 for part in np.argsort(-sizes, kind="stable") if sizes[part] >= least
        ]

    def deepest(self, room: Array) -> Array:
        """Return the place in data units that lies furthest inside a room."""
        depth = _depth(room)
        rows, columns = np.nonzero(depth == depth.max())
        return self._place(rows[len(rows) // 2], columns[len(rows) // 2])

    def _place(self, row: float, column: float) -> Array:
        at = (column + 0.5) / self.columns, (row + 0.5) / self.rows
        return np.asarray(self._to_axes.inverted().transform(at))

    def write_on(self, text: str, line: Array, room: Array, size: float, **style: Any) -> None:
        """Put text across the middle of a line, given as its cells, if it fits in `room` there."""
        near = maximum_filter(line, _box(text, size, style))
        cells = np.argwhere(line)
        rows, columns = np.ogrid[: self.rows, : self.columns]
        cost = np.hypot(rows - cells[:, 0].mean(), columns - cells[:, 1].mean()) + np.where(
            line, 0, np.inf
        )
        self.write(text, room & near, cost, size, **style)

    def point_at(
        self, text: str, at: Array, size: float, *, leader: bool = False, **style: Any
    ) -> None:
        """Put text as near to a place as there is room, with a line to it if it lies far off."""
        (row, column), (tall, wide) = self.cell(*at), _box(text, size, style)
        rows, columns = np.ogrid[: self.rows, : self.columns]
        gap = np.hypot(
            (abs(rows - row) - tall // 2).clip(0), (abs(columns - column) - wide // 2).clip(0)
        )
        cost = np.abs(gap - _LEADER * leader) + 0.05 * np.hypot(rows - row, columns - column)
        for reach in _REACHES:
            if found := self.write(text, ~self.lines & (gap < reach + wide), cost, size, **style):
                break
        else:
            return
        centre = np.array([found[1] * self.rows, found[0] * self.columns]) - 0.5
        half = np.array([tall / 2, wide / 2 - 1])
        edge = np.clip((row, column), centre - half, centre + half)
        if leader or np.hypot(*(edge - (row, column))) > _LEADER / 2:
            ends = np.array([at, self._place(*edge)])
            self.axes.plot(*ends.T, color=style.get("color", "black"), lw=0.35, zorder=4)
            if leader:
                self.axes.plot(*at, ".", color=style.get("color", "black"), ms=1.6, zorder=4)
            self.taken |= self.raster(ends)

    def write_near(
        self, text: str, row: int, column: int, reach: int, **style: Any
    ) -> tuple[float, float] | None:
        """Clear of all lines, as close to a cell as there is room; nowhere if beyond `reach`."""
        rows, columns = np.ogrid[: self.rows, : self.columns]
        distance = np.hypot(3 * (rows - row), columns - column)
        return self.write(text, ~self.lines & (distance < reach), distance, **style)


Regions = tuple[Array, list[tuple[str, ...]]]  # each cell's index, into these sets of phases


def _regions(diagram: PhaseDiagram, x: Array, T: Array) -> Regions:
    kinds: dict[tuple[str, ...], int] = {}
    raster = np.zeros((len(T), len(x)), int)
    for row, at in enumerate(T):
        ties = sorted(
            (np.interp(at, b.T, b.x[:, 0]), np.interp(at, b.T, b.x[:, 1]), _forms(b, at))
            for b in diagram.boundaries
            if b.T[0] <= at < b.T[-1]
        )
        sole = min(diagram.sole_phases, key=lambda pair: abs(pair[0] - at), default=(0, ""))[1]
        raster[row] = kinds.setdefault((ties[0][2][0] if ties else sole,), len(kinds))
        following = [tie[2][0] for tie in ties[1:]]
        for (left, right, phases), beyond in zip_longest(ties, following):
            raster[row, x >= left] = kinds.setdefault(phases, len(kinds))
            raster[row, x > right] = kinds.setdefault((phases[1],), len(kinds))
            if beyond and beyond != phases[1]:  # it orders somewhere between the two
                raster[row, x > right] = kinds.setdefault((f"{phases[1]} / {beyond}",), len(kinds))
    low, high = diagram.x_range
    raster[:, (x < low) | (x > high)] = kinds.setdefault((), len(kinds))
    return raster, list(kinds)


def _forms(boundary: Boundary, T: float) -> tuple[str, str]:
    return boundary.forms[np.abs(boundary.T - T).argmin()] if boundary.forms else boundary.phases


def avoid_lines(canvas: Canvas, diagram: PhaseDiagram, offset: float) -> Regions:
    x, T = canvas.centres()
    raster, kinds = _regions(diagram, x, T + offset)
    canvas.lines |= maximum_filter(raster, 3) != minimum_filter(raster, 3)
    return raster, kinds


def label_fields(canvas: Canvas, regions: Regions, elements: tuple[str, ...]) -> None:
    raster, kinds = regions
    narrow = []
    for index, phases in enumerate(kinds):
        names = [literal(phase_label(name, elements), 24) for name in phases]
        if len(names) == 2 and names[0] == names[1]:
            names = [names[0] + "′", names[1] + "″"]
        text = " + ".join(names) or "no phase in the database"
        parts, count = label(raster == index, np.ones((3, 3)))
        rooms = sorted((parts == part for part in range(1, count + 1)), key=lambda r: -r.sum())
        placed = [
            canvas.write(text, room & ~canvas.lines)
            or canvas.write(text, room & ~canvas.lines, size=7)
            or canvas.write(text, room & ~canvas.lines, size=7, rotation=90)
            for room in rooms[:3]
        ]
        if not any(placed) and rooms and rooms[0].sum() > _SMALLEST_FIELD and len(phases) == 2:
            narrow.append((text, rooms[0]))
    for text, room in narrow if len(narrow) <= _MOST_POINTERS else ():
        _point_at(canvas, text, room)


def _point_at(canvas: Canvas, text: str, room: Array) -> None:
    depth = _depth(room & ~canvas.taken)
    rows, columns = np.nonzero(depth == depth.max())
    row, column = int(rows[len(rows) // 2]), int(columns[len(rows) // 2])
    canvas.take(row, column, (12, 12))
    if canvas.write_near(text, row, column, 90, size=7):
        written = canvas.axes.texts[-1]
        canvas.axes.annotate(
            "",
            ((column + 0.5) / canvas.columns, (row + 0.5) / canvas.rows),
            (0.5, 0.5),
            "axes fraction",
            written,
            {"arrowstyle": "-", "color": GREY, "lw": 0.6, "shrinkB": 0, "patchA": written},
        )
