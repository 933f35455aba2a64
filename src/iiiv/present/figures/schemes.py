"""Scheil's scheme of the reactions of a ternary, and of the three-phase lines that join them.

Each reaction has a row of its own, with the hottest on top. The three binaries have a column each.
Under a reaction stand the three-phase equilibria that leave it on cooling, and a line leads from
each of those to the reaction at which it ends.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from iiiv.equilibria.ternary.reactions import Scheme, TernaryInvariant
from iiiv.present.figures import captions, style
from iiiv.present.figures.fields import text_width
from iiiv.present.figures.phase_diagrams import system_title
from iiiv.present.figures.style import BLUE, GREY, Figure, Scale

_SIZE, _SMALL = 7.0, 6.0  # points; of a reaction, and of a three-phase equilibrium
_BOX, _TAG, _GAP, _LANE, _PAD = 0.19, 0.12, 0.08, 0.055, 0.12  # inches
_BARB, _LEAST_COLUMN, _LEAST_WIDTH = 0.05, 0.7, 6.0  # inches
_HEAD = 0.85  # inches above the first row
_LEVEL = 1e-5  # K; a line between two reactions at one T runs from the binary to the ternary
_OTHER_ENDS = {
    "critical": "a critical point",
    "range": "the end of the range",
    "loose": "an unknown end",
    "seed": "itself",
}


@dataclass(frozen=True)
class _Link:
    """Three phases that coexist from one reaction down to another. Either may be no label."""

    upper: str
    lower: str
    forms: tuple[str, ...]
    span: tuple[float, float]


def _links(scheme: Scheme) -> list[_Link]:
    """Return the three-phase lines, cut at their maxima and minima."""
    links = []
    for line in scheme.lines:
        stops = [(0, line.ends[0]), *line.extrema, (len(line.T) - 1, line.ends[1])]
        for pair in pairwise(stops):
            (top, upper), (bottom, lower) = sorted(
                pair, key=lambda s: -line.T[s[0]] - _LEVEL * s[1][0].islower()
            )
            links.append(_Link(upper, lower, line.forms, (line.T.item(top), line.T.item(bottom))))
    return links


def _column(scheme: Scheme, reaction: TernaryInvariant) -> int:
    """Return 0, 1 or 2 for a binary's reaction, in the order of the pairs, and else 3."""
    if reaction not in scheme.binary:
        return 3
    return 2 - int(np.max([list(p.composition.values()) for p in reaction.phases], axis=0).argmin())


def _lanes(spans: list[tuple[float, float]]) -> list[int]:
    """Give each vertical line the first lane that is free over its span, the shortest first."""
    taken: list[list[tuple[float, float]]] = []
    lanes = [0] * len(spans)
    for k in sorted(range(len(spans)), key=lambda k: abs(spans[k][1] - spans[k][0])):
        top, bottom = sorted(spans[k])
        free = (
            n
            for n, own in enumerate(taken)
            if all(bottom + _GAP / 2 < a or b + _GAP / 2 < top for a, b in own)
        )
        lanes[k] = next(free, len(taken))
        taken += [[]] if lanes[k] == len(taken) else []
        taken[lanes[k]].append((top, bottom))
    return lanes


def _write(axes: Axes, at: tuple[float, float], text: str, size: float, **look: Any) -> None:
    x, y = axes.transLimits.transform(at)
    axes.text(x, y, text, transform=axes.transAxes, size=size, va="center", **look)


def _table(scheme: Scheme, links: list[_Link]) -> style.CsvTable:
    rows: list[list[object]] = [
        ["reaction", r.label, r.reaction, r.T, "", ""]
        for r in sorted(scheme.reactions + scheme.binary, key=lambda r: -r.T)
    ]
    rows += [
        ["three phases", link.upper, " + ".join(link.forms), link.span[0], link.lower, link.span[1]]
        for link in links
    ]
    return ["kind", "label", "phases", "T_K", "down_to", "down_to_T_K"], rows


class _Layout:
    """Where the boxes, the three-phase equilibria and their lines go, in inches from the top."""

    def __init__(self, scheme: Scheme, links: list[_Link], scale: Scale) -> None:
        elements = scheme.system.elements
        reactions = scheme.binary + scheme.reactions
        reactions.sort(key=lambda r: -r.T - _LEVEL * (r in scheme.binary))
        self.column = {r.label: _column(scheme, r) for r in reactions}
        texts = {r.label: captions.reaction_text(r.reaction, elements) for r in reactions}
        self.boxes = {
            r.label: f"{r.label}   {scale(r.T):.1f}   {texts[r.label]}" for r in reactions
        }

        # 1. List under each reaction what leaves it, and what reaches it from no other reaction.
        self.tags: dict[str | None, dict[_Link, str]] = defaultdict(dict)
        for link in links:
            text = " + ".join(captions.field_name(link.forms, elements))
            if link.upper not in self.column:
                text += f", from {_OTHER_ENDS[link.upper]} at {scale(link.span[0]):.0f}"
            owner = next((end for end in (link.upper, link.lower) if end in self.column), None)
            if owner != link.lower:
                text += f", to {_OTHER_ENDS.get(link.lower, link.lower)}"
            self.tags[owner][link] = text

        # 2. The rows. What touches no reaction comes last.
        self.row: dict[str | None, float] = {}
        self.start: dict[_Link, float] = {}
        down = _HEAD
        for label in (*self.column, None):
            self.row[label] = down + _BOX / 2
            for k, link in enumerate(self.tags[label]):
                self.start[link] = down + _BOX + _TAG * (k + 0.6)
            down += _BOX + _TAG * len(self.tags[label]) + _GAP

        # 3. The columns, with lanes for the lines between the binaries and the ternary.
        joining = [link for link in links if {link.upper, link.lower} <= self.column.keys()]
        lanes = _lanes([(self.start[link], self.row[link.lower]) for link in joining])
        self.lane = dict(zip(joining, lanes, strict=True))
        self.widths = [_LEAST_COLUMN] * 4
        for label, k in self.column.items():
            lengths = [_SMALL * text_width(text) for text in self.tags[label].values()]
            longest = max([_SIZE * text_width(self.boxes[label]), *lengths])
            self.widths[k] = max(self.widths[k], longest / 72 + 2 * _PAD)
        self.lefts = _PAD + np.cumsum([0, *self.widths[:3]])
        self.lefts[3] += _LANE * (max(lanes, default=0) + 4)
        self.size = max(self.lefts[3] + self.widths[3], _LEAST_WIDTH), down + _TAG

    def arrow(self, link: _Link) -> tuple[list[float], list[float]]:
        """Return the corners of the arrow from three phases to the reaction that ends them."""
        source, target, ternary = self.column[link.upper], self.column[link.lower], self.lefts[3]
        after_its_text = _PAD + _SMALL * text_width(self.tags[link.upper][link]) / 72
        start = ternary if source == 3 else self.lefts[source] + after_its_text
        end = ternary if target == 3 else self.lefts[target] + self.widths[target] - _PAD
        lane, barb = ternary - _LANE * (self.lane[link] + 2), -_BARB if target == 3 else _BARB
        top, bottom = self.start[link], self.row[link.lower]
        across = [start, lane, lane, end, end + barb, end, end + barb]
        return across, [top, top, bottom, bottom, bottom - _BARB / 2, bottom, bottom + _BARB / 2]


def reaction_scheme(scheme: Scheme, title: str, scale: Scale) -> Figure:
    """Return the scheme as a figure, whose size follows from what it holds."""
    elements, links = scheme.system.elements, _links(scheme)
    layout = _Layout(scheme, links, scale)
    figure = Figure(layout.size)
    width, height = layout.size
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    title = title if "\n" in title else f"{title}, with T in {scale.unit}"
    axes.set_title(title, y=1 - 0.42 / height)
    for k, own in enumerate([*combinations(elements, 2), elements]):
        middle = layout.lefts[k] + (layout.widths[k] - _PAD) / 2
        _write(axes, (middle, _HEAD - 0.2), system_title(own), 9, ha="center", weight="bold")
    for label, k in layout.column.items():
        across = layout.lefts[k] + (layout.widths[k] - _PAD) * np.array([0, 1, 1, 0, 0])
        axes.plot(across, layout.row[label] + _BOX / 2 * np.array([-1, -1, 1, 1, -1]), "k", lw=0.7)
        _write(axes, (layout.lefts[k] + _PAD / 2, layout.row[label]), layout.boxes[label], _SIZE)
    for owner, tags in layout.tags.items():
        left = layout.lefts[layout.column[owner] if owner else 0] + _PAD / 2
        for link, text in tags.items():
            colour = BLUE if link in layout.lane else GREY
            _write(axes, (left, layout.start[link]), text, _SMALL, color=colour)
    for link in layout.lane:
        axes.plot(*layout.arrow(link), color=BLUE, lw=0.5)
    if not links:
        axes.plot([], [])
        _write(axes, (_PAD, _HEAD), "No three phases coexist in this range of temperature.", _SIZE)
    figure.table = _table(scheme, links)
    captions.add_doubts(figure, (f"Not complete: {doubt}." for doubt in scheme.doubts))
    return figure
