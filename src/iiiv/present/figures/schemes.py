"""Scheil's scheme of the reactions of a ternary, and of the three-phase lines that join them.

Each reaction has a row of its own, with the hottest on top. The three binaries have a column each.
Under a reaction stand the three-phase equilibria that leave it on cooling, and a line leads from
each of those to the reaction at which it ends.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from matplotlib.axes import Axes

from iiiv.equilibria.ternary.reactions import Scheme, TernaryInvariant
from iiiv.present.figures import captions, style
from iiiv.present.figures.fields import text_width
from iiiv.present.figures.phase_diagrams import system_title
from iiiv.present.figures.style import BLUE, GREY, Figure, Scale

_SIZE, _SMALL = 7.0, 6.0  # points; of a reaction, and of a three-phase equilibrium
_BOX, _TAG, _GAP, _LANE, _PAD = 0.19, 0.12, 0.08, 0.055, 0.12  # inches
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
            links.append(
                _Link(upper, lower, line.forms, (float(line.T[top]), float(line.T[bottom])))
            )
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


def _write(axes: Axes, at: tuple[float, float], text: str, size: float, **look: object) -> None:
    x, y = axes.transLimits.transform(at)
    axes.text(x, y, text, transform=axes.transAxes, size=size, va="center", **look)  # type: ignore[arg-type]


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


def reaction_scheme(scheme: Scheme, title: str, scale: Scale) -> Figure:
    """Return the scheme as a figure, whose size follows from what it holds. Lengths are in inches."""
    elements, links = scheme.system.elements, _links(scheme)
    reactions = sorted(
        scheme.binary + scheme.reactions, key=lambda r: -r.T - _LEVEL * (r in scheme.binary)
    )
    column = {r.label: _column(scheme, r) for r in reactions}
    texts = {
        r.label: f"{r.label}   {scale(r.T):.1f}   {captions.reaction_text(r.reaction, elements)}"
        for r in reactions
    }

    # 1. List under each reaction what leaves it, and what reaches it from no other reaction.
    tags: dict[str, list[tuple[_Link, str]]] = defaultdict(list)
    for link in links:
        name = " + ".join(captions.field_name(link.forms, elements))
        if link.upper in column:
            tags[link.upper].append((link, f"{name}, to {_OTHER_ENDS.get(link.lower, link.lower)}"))
        elif link.lower in column:
            tags[link.lower].append(
                (link, f"{name}, from {_OTHER_ENDS[link.upper]} at {scale(link.span[0]):.0f}")
            )
    alone = [link for link in links if link.upper not in column and link.lower not in column]

    # 2. Lay out the rows, the lanes and the columns.
    row, starts, down = {}, {}, _HEAD
    for label in column:
        row[label] = down + _BOX / 2
        starts |= {link: down + _BOX + _TAG * (k + 0.6) for k, (link, _) in enumerate(tags[label])}
        down += _BOX + _TAG * len(tags[label]) + _GAP
    joined = [link for link in links if link.upper in column and link.lower in column]
    lanes = _lanes([(starts[link], row[link.lower]) for link in joined])
    widths = [0.7] * 4
    for label, k in column.items():
        longest = max(
            [_SIZE * text_width(texts[label]), *(_SMALL * text_width(t) for _, t in tags[label])]
        )
        widths[k] = max(widths[k], longest / 72 + 2 * _PAD)
    between = _LANE * (max(lanes, default=0) + 4)
    lefts = _PAD + np.cumsum([0, *widths[:3]]) + [0, 0, 0, between]
    width, height = max(lefts[3] + widths[3], 6), down + _TAG * (len(alone) + 3)

    # 3. Draw.
    figure = Figure((width, height))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    axes.set_title(
        f"{title}, with T in {scale.unit}" if "\n" not in title else title, y=1 - 0.42 / height
    )
    for k, own in enumerate([*combinations(elements, 2), elements]):
        _write(
            axes,
            (lefts[k] + widths[k] / 2 - _PAD / 2, _HEAD - 0.2),
            system_title(own),
            9,
            ha="center",
            weight="bold",
        )
    for label, k in column.items():
        left, right, top = lefts[k], lefts[k] + widths[k] - _PAD, row[label] - _BOX / 2
        axes.plot(
            [left, right, right, left, left],
            top + _BOX * np.array([0, 0, 1, 1, 0]),
            color="black",
            lw=0.7,
        )
        _write(axes, (left + _PAD / 2, row[label]), texts[label], _SIZE)
        for link, text in tags[label]:
            _write(
                axes,
                (left + _PAD / 2, starts[link]),
                text,
                _SMALL,
                color=BLUE if link in joined else GREY,
            )
    for link, lane in zip(joined, lanes, strict=True):
        x, (text,) = (
            lefts[3] - _LANE * (lane + 2),
            {t for own, t in tags[link.upper] if own == link},
        )
        source, target = column[link.upper], column[link.lower]
        start = lefts[3] if source == 3 else lefts[source] + _PAD + _SMALL * text_width(text) / 72
        end, barb = (
            (lefts[3], -0.05) if target == 3 else (lefts[target] + widths[target] - _PAD, 0.05)
        )
        y = row[link.lower]
        xs = [start, x, x, end, end + barb, np.nan, end, end + barb]
        axes.plot(
            xs, [starts[link], starts[link], y, y, y - 0.025, y, y, y + 0.025], color=BLUE, lw=0.5
        )
    for k, link in enumerate(alone):
        text = f"{' + '.join(captions.field_name(link.forms, elements))}, from {_OTHER_ENDS[link.upper]} at {scale(link.span[0]):.0f} to {_OTHER_ENDS[link.lower]}"
        _write(axes, (_PAD, down + _TAG * k), text, _SMALL, color=GREY)
    if not links:
        axes.plot([], [])
        _write(axes, (_PAD, down), "No three phases coexist in this range of temperature.", _SIZE)
    figure.table = _table(scheme, links)
    captions.add_doubts(figure, (f"Not complete: {doubt}." for doubt in scheme.doubts))
    return figure
