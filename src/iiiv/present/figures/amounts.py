"""The amount of each phase of an alloy against temperature."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes

from iiiv.equilibria.mixtures.results import AlloyState, PhaseAmount
from iiiv.errors import InputError
from iiiv.present.figures import captions, style
from iiiv.present.figures.style import GREY, Figure, Page

_LABELS_ACROSS = 42  # that fit side by side along the axis


def _amounts(phases: Sequence[PhaseAmount]) -> dict[tuple[str, int], float]:
    """Return the amount of each form, with a count that tells the two sides of a gap apart."""
    by_form = groupby(sorted(phases, key=lambda phase: phase.form), lambda phase: phase.form)
    return {(form, k): phase.amount for form, own in by_form for k, phase in enumerate(own)}


def _mark_changes(axes: Axes, states: Sequence[AlloyState], page: Page) -> None:
    """Draw a line at each T where phases come (+) or go (−), and name them above the axes."""
    from scipy.optimize import isotonic_regression

    elements, texts = tuple(map(str.upper, states[0].composition)), defaultdict(list)
    for change in (change for state in states for change in state.changes):
        sign = "+" if change.on_cooling == "appears" else "−"
        texts[round(float(page(change.T)), 1)].append(
            sign + captions.names_of([change.phase], elements)[0]
        )
    if not texts:
        return
    low, high = axes.get_xlim()
    pitch = (high - low) / max(_LABELS_ACROSS, len(texts)) * np.arange(len(texts))
    places = isotonic_regression(np.sort(list(texts)) - pitch).x + pitch
    for T, place in zip(sorted(texts), places, strict=True):
        axes.axvline(T, color=GREY, lw=0.4, ls=":")
        where, pointer = (
            axes.get_xaxis_transform(),
            {"arrowstyle": "-", "color": GREY, "lw": 0.4, "shrinkB": 0, "relpos": (0.5, 0)},
        )
        axes.annotate(
            f"{T:.1f}  {' '.join(texts[T])}",
            (T, 1),
            (place, 1.03),
            where,
            where,
            pointer,
            size=6.5,
            rotation=90,
            ha="center",
            va="bottom",
        )


def amounts(states: Sequence[AlloyState], page: Page) -> Figure:
    """Draw the phases of one alloy: against T, or as bars if there is only one T."""
    if any(state.composition != states[0].composition for state in states):
        raise InputError("A figure of the amounts shows one alloy.")
    elements, states = (
        tuple(map(str.upper, states[0].composition)),
        sorted(states, key=lambda state: state.T),
    )
    alloy = ", ".join(f"{name} {100 * x:.4g}" for name, x in states[0].composition.items() if x)
    is_frozen = any(state.freezing for state in states)
    about = "".join(
        [", by Scheil's model" * is_frozen, f" ({states[0].evidence})" * bool(states[0].evidence)]
    )
    figure, axes = page.new_axes("", page.label, "Share of the atoms")
    figure.suptitle(f"{alloy} at%{about}", size=10)
    # The curves have their corners and jumps where phases come and go, which lies between rows.
    points = [(state.T, 0, state.phases) for state in states]
    changes = {change.T: change for state in states for change in state.changes}.values()
    points += [
        (c.T, side, own) for c in changes for side, own in zip((1, -1), c._beside, strict=False)
    ]
    points.sort(key=lambda point: point[:2])
    T, rows = np.array([point[0] for point in points]), [_amounts(point[2]) for point in points]
    keys = list(dict.fromkeys(key for row in rows[::-1] for key in row))
    names = captions.names_of([form for form, _ in keys], elements)
    if len(states) == 1:
        axes.plot(range(len(keys)), [rows[0][key] for key in keys], "o", gid="amounts")
        axes.bar(names, [rows[0][key] for key in keys], 0.5, color=style.SKY)
        axes.set(xlabel=f"At {page.text(states[0].T)}", ylim=(0, 1))
        return figure
    for index, (key, name) in enumerate(zip(keys, names, strict=True)):
        shares = np.array([row.get(key, 0) for row in rows])
        is_shown = (shares > 0) | np.r_[shares[1:] > 0, False] | np.r_[False, shares[:-1] > 0]
        axes.plot(page(T), np.where(is_shown, shares, np.nan), label=name, **style.pen(index))
    span = page(np.array([states[0].T, states[-1].T]))
    axes.set(xlim=span + np.ptp(span) * is_frozen * np.array([-0.02, 0.02]), ylim=(0, 1.02))
    figure.set_figheight(5.6)
    _mark_changes(axes, states, page)
    style.legend_beside(axes)
    return figure
