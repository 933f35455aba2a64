"""Results that are separate points rather than curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import FixedLocator

from iiiv.present.figures import style
from iiiv.present.figures.style import BLUE, GREY, Figure, Page, formula, literal

_ROW_HEIGHT, _MOST_ROWS = 0.2, 60  # inches


def tie_lines(rows: Sequence[Any], page: Page) -> Figure:
    """Draw tie lines, or invariants, which are also phases at one temperature."""
    figure, axes = page.new_axes("", "Mole fraction of the second element", page.label)
    ends: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        axes.plot([p.x for p in row.phases], [page(row.T)] * len(row.phases), color=GREY, lw=0.7)
        for phase in row.phases:
            ends.setdefault(phase.form, []).append((phase.x, page(row.T)))
    for i, (name, points) in enumerate(ends.items()):
        axes.plot(*np.transpose(points), label=literal(name), clip_on=False, **style.marks(i, True))
    axes.set_xlim(0, 1)
    style.legend_beside(axes)
    return figure


def _strips(
    title: str, label: str, values: Sequence[tuple[str, Any]], page: Page, band: float = 0
) -> Figure:
    """Draw a row for each name; if there are too many, for those with the largest values."""
    groups: dict[str, list[float]] = {}
    for name, value in (pair for pair in values if pair[1] is not None):
        groups.setdefault(name, []).append(value)
    largest = sorted(groups, key=lambda name: -np.abs(groups[name]).max())[:_MOST_ROWS]
    shown = [name for name in groups if name in largest]
    if len(shown) < len(groups):
        title += ", the largest"
    figure, axes = page.new_axes(title, label, "")
    figure.set_figheight(1.6 + _ROW_HEIGHT * len(shown))
    for row, name in enumerate(shown):
        axes.plot(groups[name], [row] * len(groups[name]), "o", color=BLUE, ms=3.5, gid=name)
    if band:
        axes.axvspan(-band, band, color=style.SHADE, zorder=0)
        axes.set_xscale("symlog", linthresh=3 * band, linscale=2)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_major_locator(
            FixedLocator([0, *(s * v for s in (-1, 1) for v in (band, 10, 100, 1000))])
        )
    axes.set_yticks(range(len(shown)), [literal(name, 50) for name in shown], size=7)
    axes.tick_params(axis="y", which="minor", left=False, right=False)
    axes.set_ylim(len(shown) - 0.4, -0.6)
    return figure


def deviations(rows: Sequence[Any], page: Page) -> Figure:
    values = [(f"{r.quantity}, {r.reference.partition(', ')[0]}", r.deviation) for r in rows]
    return _strips("Against measurement", "(model − data) / σ", values, page, 3)


def comparisons(rows: Sequence[Any], page: Page) -> Figure:
    known = [r for r in rows if r.tolerance and None not in (r.published, r.calculated)]
    several = len({r.assessment for r in rows}) > 1
    values = [
        (r.assessment if several else r.quantity, (r.calculated - r.published) / r.tolerance)
        for r in known
    ]
    return _strips("Against the sources", "(calculated − published) / tolerance", values, page, 1)


def reactions(rows: Sequence[Any], page: Page) -> Figure:
    """Draw the temperature of each reaction of a ternary, the hottest on top."""
    values = [(f"{row.label}: {row.reaction}", page(row.T)) for row in rows[::-1]]
    return _strips("Reactions on cooling", page.label, values, page)


def evaporation_limits(rows: Sequence[Any], page: Page) -> Figure:
    values = [(row.compound, row.T and page(row.T)) for row in rows]
    return _strips("Limit of congruent evaporation", page.label, values, page)


def species(rows: Sequence[Any], page: Page) -> Figure:
    return _strips(
        "Species", "H298 / (kJ/mol)", [(formula(s.name), s.H298 / 1000) for s in rows], page
    )
