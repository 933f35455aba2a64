"""The liquidus of an alloy: the melts that grow it."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from iiiv.equilibria.alloys import sections
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.sections import Axes
from iiiv.errors import InputError
from iiiv.files import alloys
from iiiv.files.alloy_formulas import crystal_fractions
from iiiv.present.figures import style
from iiiv.present.figures.alloy_axes import (
    SHARES,
    colours,
    measured_ties,
    round_temperatures,
    square,
    titled,
)
from iiiv.present.figures.style import BLUE, GREY, Figure, Scale
from iiiv.thermo.compiled import Array

# Where each line's label stands, in points from its end. The middle three can end close together.
_SOLIDS = {0.1: (-2, -2), 0.3: (-3, 2), 0.5: (2, -5), 0.7: (14, -2), 0.9: (4, -2)}


def _usual_temperatures(model: AlloyModel, scale: Scale) -> list[float]:
    """Return temperatures of growth: up to where the lowest-melting compound melts, and a little
    above.
    """
    melting = sections.liquidus(
        model, Axes(model).y(*np.eye(2)[: len(model.elements) - 2]).clip(1e-9) / 2
    )[0]
    return round_temperatures(0.62 * melting.min(), min(1.25 * melting.min(), melting.max()), scale)


def solutes(model: AlloyModel) -> tuple[int, int]:
    """Return the two elements of a ternary's melt that are not its solvent."""
    return (0, 2) if model.is_metal[1] else (1, 2)


def _measured_melts(model: AlloyModel) -> Iterator[tuple[str, Array, Array, Array]]:
    """Return the source, T and the two solutes' fractions of each whole measured melt."""
    found: dict[str, list[Array]] = {}
    for d in measured_ties(model):
        table = np.array([d.values["T"], *(d.x(0, model.elements[i]) for i in solutes(model))])
        if np.isfinite(table).all() and not (table[2] == 0.5).all():
            found.setdefault(d.reference, []).append(table)
    for name, parts in found.items():
        T, first, second = np.hstack(parts)
        yield name, T, first, second


def liquidus(model: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    if len(model.elements) != 3:
        return _liquidus_on_square(model, T, scale)
    measured, (i, j) = list(_measured_melts(model)), solutes(model)
    T = (
        T
        or sorted({at for _, own, *_ in measured for at in own})
        or _usual_temperatures(model, scale)
    )
    labels = (f"Mole fraction of {model.names[k]} in the melt" for k in (i, j))
    figure, axes = titled(model, "liquidus", *labels)
    y, palette, shown = Axes(model).y(SHARES), colours(len(T)), []
    melting, solid = sections.pseudobinary(model, SHARES)
    every = np.repeat(T, len(y)), np.tile(y, (len(T), 1))
    sides = (np.split(sections.stable_melts(model, *every, side), len(T)) for side in (1, -1))
    for at, colour, x, other in zip(T, palette, *sides, strict=True):
        shown.append(x[(SHARES > 0.02) & (SHARES < 0.98)])
        for k in np.flatnonzero(np.diff(melting > at))[
            ::-1
        ]:  # the two sides meet in the pseudobinary
            part = (at - melting[k]) / (melting[k + 1] - melting[k])
            place = np.searchsorted(SHARES, solid[k] + part * (solid[k + 1] - solid[k]))
            x, other = (
                np.insert(side, place, (y[k] + part * (y[k + 1] - y[k])) / 2, axis=0)
                for side in (x, other)
            )
        axes.plot(x[:, i], x[:, j], color=colour, label=scale.text(at))
        axes.plot(
            other[:, i], other[:, j], color=colour, lw=0.8, gid=f"{scale.text(at)}, rich in group V"
        )
    if np.isnan(shown).all():
        raise InputError("No melt is saturated with a stable crystal at these temperatures.")
    sweep = np.linspace(0.96 * min(T), 1.03 * max(T), 80)
    for share, offset in _SOLIDS.items():
        x = sections.stable_melts(model, sweep, Axes(model).y(np.full(len(sweep), share)))
        axes.plot(
            x[:, i], x[:, j], color=GREY, ls=":", lw=0.8, gid=f"{Axes(model).labels[0]} = {share}"
        )
        for point in x[np.isfinite(x[:, 0])][:1]:
            axes.annotate(
                f"{share}",
                point[[i, j]],
                offset,
                textcoords="offset points",
                ha="right",
                va="top",
                size=7,
                color=GREY,
            )
            shown.append(point[None] / 1.5)
    axes.plot([], [], color=GREY, ls=":", lw=0.8, label=f"{Axes(model).labels[0]} of the solid")
    for number, (name, at, first, second) in enumerate(measured):
        fill = [
            palette[np.abs(np.subtract(T, t)).argmin()]
            if np.abs(np.subtract(T, t)).min() < 1
            else "w"
            for t in at
        ]
        for *point, colour in zip(first, second, fill, strict=True):
            look: Any = style.marks(number, True) | {"color": "k", "mfc": to_hex(colour), "ms": 4.5}
            axes.plot(*point, gid=name, zorder=5, **look)
        axes.plot(
            [], [], style.MARKERS[number], color="k", mfc=GREY, label=style.author_and_year(name)
        )
    low = np.nanmin(np.vstack(shown), axis=0) / 2
    axes.set(xscale="log", yscale="log", xlim=(low[i], 1), ylim=(low[j], 1))
    style.legend_beside(axes)
    return figure


def _liquidus_on_square(model: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    """Draw what the melt holds of each solute, over the composition of the crystal."""
    if T and len(T) > 1:
        raise InputError("The liquidus of a quaternary is drawn at one temperature.")
    measured = [
        p
        for s in alloys.measured_melts()
        for p in s.points
        if tuple(crystal_fractions(p.solid)) == model.elements
    ]
    at = (T or [p.T for p in measured] or _usual_temperatures(model, scale))[0]
    figure, axes, free = square(model, f"melts at {scale.text(at)}", 61)
    y = Axes(model).y(*(grid.ravel() for grid in free))
    x = sections.Saturation(model).solve(np.full(len(y), at), y)
    if np.isnan(x).all():
        raise InputError(f"No melt is saturated with a crystal at {scale.text(at)}.")
    margin = sections.binodal_margin(model, at, *(g.ravel() for g in free)).reshape(free[0].shape)
    if margin.min() < 0:
        axes.contourf(*free, margin, [margin.min(), 0], colors=["#e8e8e8"])
        axes.fill([], [], "#e8e8e8", label="miscibility gap")
    solutes = np.delete(np.arange(4), np.flatnonzero(model.is_metal)[-1])
    for i, colour in zip(solutes, (BLUE, style.GREEN, style.PURPLE), strict=True):
        levels = np.unique(
            [float(f"{v:.1g}") for v in 100 * np.nanquantile(x[:, i], [0.1, 0.3, 0.5, 0.7, 0.9])]
        )
        lines = axes.contour(
            *free, 100 * x[:, i].reshape(free[0].shape), levels, colors=[colour], linewidths=1
        )
        axes.clabel(lines, fmt="%g", fontsize=7)
        axes.plot([], [], color=colour, label=f"{model.names[i]} in the melt / at%")
    own = [p for p in measured if abs(p.T - at) < 1]
    for solid in {p.solid for p in own}:
        fractions = crystal_fractions(solid)
        place = [fractions[label[2:-1].upper()] for label in Axes(model).labels]
        said = ", ".join(f"{p.of[0]} {100 * p.x:.3g}" for p in own if p.solid == solid)
        axes.plot(*place, "ko", label=f"measured:\n{said}", clip_on=False)
    style.legend_beside(axes)
    header = [*Axes(model).labels, *(f"x({name})" for name in model.names)]
    figure.table = header, np.column_stack([*(g.ravel() for g in free), x]).tolist()
    return figure
