"""Temperature against composition."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby, zip_longest
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy.optimize import isotonic_regression

from iiiv.equilibria.binary.results import Invariant, PhaseDiagram
from iiiv.equilibria.binary.vapour_curves import Isobar
from iiiv.errors import InputError
from iiiv.files.units import BAR
from iiiv.present.figures import style
from iiiv.present.figures.fields import Canvas, Regions, avoid_lines, label_fields
from iiiv.present.figures.style import BLUE, GREEN, GREY, PLAIN, RED, Figure, Page, source_name
from iiiv.present.labels import table_label
from iiiv.thermo.compiled import Array

_OVERLAYS = (RED, GREEN, style.ORANGE, style.PURPLE, GREY)
_LABEL_REACH = 9, 34  # cells above or below a line, and beyond its ends
_CROWD = 7, 45  # cells; among three lines this close, no label would be sure of its own
_FEW_POINTS = 12  # of one source; so few can have larger marks without hiding a line
_SAME_KELVIN = 0.05
_NOTHING = 1e-300
_MARGIN, _MARGIN_LINES = 0.55, 36  # inches, and the labels that fit into its height


@dataclass(frozen=True, eq=False)
class Points:
    """Markers on a diagram, with T in K. Only measurements are drawn filled."""

    label: str
    x: Array
    T: Array
    measured: bool = False
    sigma: Array | None = None  # of x and of T


def system_title(elements: tuple[str, ...]) -> str:
    return "–".join(element.title() for element in elements)


def pressure_text(P: float) -> str:
    unit, size = ("kbar", 1e8) if P >= 1e8 else ("bar", BAR) if P >= 100 else ("Pa", 1)
    return f"{P / size:.4g} {unit}"


class DiagramAxes:
    """Margins are fixed, since labels are placed by the room that they take."""

    def __init__(self, diagram: PhaseDiagram, page: Page = PLAIN, *, log_x: bool = False) -> None:
        self._page, self._elements = page, diagram.elements
        self.diagram, self.offset, self.unit = diagram, page.offset, page.unit
        self.figure = Figure((6.4, 5.2))
        self.axes: Axes = page.into or self.figure.add_axes((0.11, 0.2, 0.86, 0.735))
        where = f" at {pressure_text(diagram.pressure)}" if diagram.pressure else ", gas suspended"
        title = f"{system_title(diagram.elements)}{where} ({source_name(diagram.system)})"
        self.axes.set(title=title, ylabel=f"T / {self.unit}", xlim=(0, 1))
        self.axes.set_xlabel(page.share_label(diagram.elements[1]))
        if page.share:
            self._label_in_per_cent(log_x)
        self.axes.set_ylim(*(T - self.offset for T in diagram.T_range))
        if not page.into:
            self.axes.set_title(title, y=1.0)
            self.axes.xaxis.set_label_coords(0.5, -0.065)
            self.axes.yaxis.set_label_coords(-0.078, 0.5)
        if log_x:
            x = np.concatenate([[1e-2], *(b.x[b.x > 0] for b in diagram.boundaries)])
            self.axes.set_xscale("log")
            self.axes.set_xlim(10 ** max(np.floor(np.log10(x.min())), -20), 1)
        self.canvas = Canvas(self.axes)
        self._drawn: dict[PhaseDiagram, Regions] = {}
        self._markers = 0
        self.dated = list(diagram.invariants)  # those whose temperature is written
        self.isobars: list[Isobar] = []
        self.vapour: Callable[[], list[dict[str, Array]]] = list  # in Pa, along each boundary

    def _label_in_per_cent(self, log_x: bool) -> None:
        """Show the axis in at% or wt%. What is drawn on it stays in mole fractions."""
        if log_x:
            raise InputError(
                f"A logarithmic axis shows mole fractions, and not {self._page.share}."
            )
        x = np.linspace(0, 1, 4001)
        shown = self._page.fractions(self._elements, np.column_stack([1 - x, x]))[:, 1]
        scale = partial(np.interp, xp=x, fp=shown), partial(np.interp, xp=shown, fp=x)
        self.axes.set_xscale("function", functions=scale)
        self.axes.set_xticks(scale[1](np.linspace(0, 1, 6)), map(str, range(0, 101, 20)))
        self.axes.set_xticks(scale[1](np.linspace(0.1, 0.9, 5)), minor=True)
        self.axes.set_xlim(0, 1)

    def _x(self, x: Array) -> Array:
        return np.maximum(x, self.axes.get_xlim()[0] / 10)

    def lines(self, diagram: PhaseDiagram, colour: str, dashes: str = "-", label: str = "") -> None:
        pen: dict[str, Any] = {"color": colour, "linestyle": dashes}
        for boundary in diagram.boundaries:
            T = boundary.T - self.offset
            self.axes.plot(self._x(boundary.x), T, **pen)
            if diagram is self.diagram:
                self.axes.fill_betweenx(
                    T, *self._x(boundary.x).T, color=style.SHADE, lw=0, zorder=0
                )
        for point in (p for p in diagram.invariants if len(p.phases) == 3):
            x = self._x(np.array([point.phases[0].x, point.phases[2].x]))
            self.axes.plot(x, [point.T - self.offset] * 2, lw=0.9, **pen)
        for T, x in (line.T for line in diagram._orderings):
            self.axes.plot(self._x(x), T - self.offset, color=colour, ls=(0, (4, 2)), lw=0.8)
        self.axes.plot([], [], label=label, **pen)
        self._drawn[diagram] = avoid_lines(self.canvas, diagram, self.offset)

    def points(self, points: Points) -> None:
        low, high = self.diagram.T_range
        shown = (low <= points.T) & (high >= points.T) & (points.x >= self.axes.get_xlim()[0])
        if not shown.any():
            return
        x, T = points.x[shown], points.T[shown] - self.offset
        colour = "black" if points.measured else RED
        is_printed = not points.measured and points.sigma is None
        size_of_data = 5 if len(x) <= _FEW_POINTS else 3.5
        if points.sigma is not None:
            colour = style.marks(self._markers, points.measured)["color"]
            sigma_x, sigma_T = points.sigma[:, shown]
            self.axes.errorbar(x, T, sigma_T, sigma_x, fmt="none", ecolor=colour, lw=0.6)
        self.axes.plot(
            x,
            T,
            style.MARKERS[self._markers % len(style.MARKERS)],
            color=colour,
            mfc=colour if points.measured else "none",
            ms=5.5 if is_printed else size_of_data,
            mew=0.7,
            label=points.label,
            clip_on=False,
            zorder=5,
        )
        self._markers += 1
        for at in list(zip(x, T, strict=True))[:500]:
            self.canvas.reserve(*at)

    def _temperatures(self) -> None:
        """Label each reaction's temperature once: on its own line if there is room, and else in the
        right margin.
        """
        left_over = []
        for text, points in groupby(self.dated, lambda p: f"{p.T - self.offset:.1f} {self.unit}"):
            point = max(points, key=lambda p: p.phases[-1].x - p.phases[0].x)
            if self._anchor(point)[0] > 0 and not self._write_beside(text, point):
                left_over.append((point.T - self.offset, text, point.phases[-1].x))
        if left_over:
            self._in_the_margin(sorted(left_over))

    def _write_beside(self, text: str, point: Invariant) -> bool:
        row, column = self._anchor(point)
        others = (self._anchor(p) for p in self.dated if abs(p.T - point.T) > _SAME_KELVIN)
        if sum(abs(r - row) < _CROWD[0] and abs(c - column) < _CROWD[1] for r, c in others) > 1:
            return False
        ends = [self.canvas.cell(p.x, point.T - self.offset)[1] for p in point.phases]
        rows, columns = np.ogrid[: self.canvas.rows, : self.canvas.columns]
        room = (abs(rows - row + 2) <= _LABEL_REACH[0]) & ~self.canvas.lines
        room &= (columns > min(ends) - _LABEL_REACH[1]) & (columns < max(ends) + _LABEL_REACH[1])
        for other in (p for p in self.dated if abs(p.T - point.T) > _SAME_KELVIN):
            # Room that lies nearer to another reaction's line would seem to belong to that.
            cells = [self.canvas.cell(p.x, other.T - self.offset) for p in other.phases]
            along = (columns >= cells[0][1] - 2) & (columns <= cells[-1][1] + 2)
            room &= ~(along & (abs(rows - cells[0][0]) < abs(rows - row + 2)))
        cost = np.hypot(3 * (rows - row), columns - column)
        return self.canvas.write(text, room, cost, size=7, color=GREY) is not None

    def _in_the_margin(self, labels: list[tuple[float, str, float]]) -> None:
        low, high = self.axes.get_ylim()
        pitch = (high - low) / _MARGIN_LINES
        wanted = np.array([T for T, _, _ in labels]) - pitch * np.arange(len(labels))
        heights = isotonic_regression(wanted).x + pitch * np.arange(len(labels))
        for (T, text, x), height in zip(labels, heights, strict=True):
            self.axes.plot(self._x(np.array([x, 1])), [T, T], color=GREY, lw=0.4, ls=":")
            pointer = {
                "arrowstyle": "-",
                "color": GREY,
                "lw": 0.4,
                "shrinkA": 0,
                "shrinkB": 0,
                "relpos": (0, 0.5),
            }
            where = self.axes.get_yaxis_transform()
            self.axes.annotate(
                text,
                (1, T),
                (1.025, height),
                where,
                where,
                pointer,
                size=7,
                color=GREY,
                va="center",
            )
        if self.axes.figure is not self.figure:
            return
        width, height = self.figure.get_size_inches()
        box = self.axes.get_position()
        self.figure.set_size_inches(width + _MARGIN, height)
        shrink = width / (width + _MARGIN)
        self.axes.set_position((box.x0 * shrink, box.y0, box.width * shrink, box.height))

    def _anchor(self, point: Invariant) -> tuple[int, int]:
        """Just above the middle of the longer arm of its line."""
        cells = [self.canvas.cell(phase.x, point.T - self.offset) for phase in point.phases]
        row, columns = cells[0][0], [column for _, column in cells]
        arm = int(np.diff(columns).argmax()) if len(columns) == 3 else 0
        return row + 2, int(np.mean(columns[arm : arm + 2]))

    def finish(self) -> Figure:
        self.dated.sort(key=lambda point: point.T)
        self._temperatures()
        label_fields(self.canvas, self._drawn[self.diagram], self.diagram.elements)
        handles, labels = self.axes.get_legend_handles_labels()
        if labels:
            columns = 3 if max(map(len, labels)) < 28 else 2
            self.figure.legend(
                handles[: 4 * columns],
                labels[: 4 * columns],
                loc="upper center",
                bbox_to_anchor=(0.53, 0.125),
                ncols=columns,
                labelspacing=0.25,
            )
        self.figure.table, self.figure.tie_lines = self._tie_lines(), self._for_the_pointer
        return self.figure

    def _for_the_pointer(self) -> list[dict[str, Any]]:
        elements, fields = self.diagram.elements, []
        for b, vapour in zip_longest(self.diagram.boundaries, self.vapour()):
            u = np.log(b.x.clip(_NOTHING)) - np.log(b.one_minus_x.clip(_NOTHING))
            labels = {
                name: table_label(name, elements) for pair in (b.phases, *b.forms) for name in pair
            }
            fields.append(
                {
                    "T": b.T.round(4).tolist(),
                    "u": np.where(np.abs(u) > 690, 1e3 * np.sign(u), u).T.round(6).tolist(),
                    "phases": [
                        [labels[n] for n in pair] for pair in b.forms or [b.phases] * len(u)
                    ],
                    "log_p": {
                        name: np.log(p.clip(_NOTHING) / BAR).round(5).tolist()
                        for name, p in (vapour or {}).items()
                        if np.isfinite(p).all()
                    },
                }
                | {"offset": self.offset, "unit": self.unit, "element": elements[1].title()}
            )
        return fields

    def _tie_lines(self) -> style.CsvTable:
        header = ["system", "field", "left_phase", "right_phase", "T_K", "x_left", "x_right"]
        header += ["one_minus_x_left", "one_minus_x_right"]
        rows = [
            [diagram.system, number, *boundary.phases, *values]
            for diagram in self._drawn
            for number, boundary in enumerate(diagram.boundaries, 1)
            for values in np.column_stack([boundary.T, boundary.x, boundary.one_minus_x]).tolist()
        ]
        if not self.isobars:
            return header, rows
        rows = [[*row, "", ""] for row in rows]
        for isobar in self.isobars:
            left, right = isobar.phases
            tie = left.name, right.name, isobar.T, left.x, right.x
            rest = left.one_minus_x, right.one_minus_x, isobar.pressure, isobar.fugacity
            rows.append([self.diagram.system, "isobar", *tie, *rest])
        return [*header, "pressure_Pa", "fugacity_Pa"], rows


def draw(
    diagrams: Sequence[PhaseDiagram],
    points: Sequence[Points] = (),
    page: Page = PLAIN,
    *,
    log_x: bool = False,
) -> DiagramAxes:
    """Draw phase diagrams. The first is shaded and labelled, and the others are dashed over it."""
    plot = DiagramAxes(diagrams[0], page, log_x=log_x)
    plot.lines(diagrams[0], BLUE, label=source_name(diagrams[0].system) * (len(diagrams) > 1))
    for i, other in enumerate(diagrams[1:]):
        colour, dashes = _OVERLAYS[i % len(_OVERLAYS)], style.DASHES[1 + i % 3]
        plot.lines(other, colour, dashes, source_name(other.system))
    for marks in points:
        plot.points(marks)
    return plot
