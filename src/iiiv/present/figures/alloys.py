"""The liquidus, the pseudobinary and the miscibility gap of an alloy."""

from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib.axes
import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from scipy.ndimage import gaussian_filter
from scipy.special import expit

from iiiv.assess.alloys.agreement import alloy_datasets
from iiiv.equilibria.alloys import sections
from iiiv.equilibria.alloys.crystal import spinodal
from iiiv.equilibria.alloys.lattice import lattice
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.sections import Axes
from iiiv.errors import InputError
from iiiv.files import alloys
from iiiv.files.alloy_formulas import crystal_fractions
from iiiv.files.datasets.dataset import Dataset
from iiiv.present.figures import style
from iiiv.present.figures.style import BLUE, GREY, RED, Scale
from iiiv.thermo.compiled import Array

KINDS = ("liquidus", "pseudobinary", "gap")

_SHARES = expit(np.sinh(np.linspace(-3.1, 3.1, 241)))  # dense at both ends
_SOLIDS = (0.1, 0.3, 0.5, 0.7, 0.9)
_SUBSTRATES = ("GaP", "GaAs", "InP", "InAs", "GaSb", "GaN")
_ROOM = 280.0  # K; the coldest that a gap is drawn
_GRID = 141


def _new(
    model: AlloyModel, what: str, xlabel: str, ylabel: str
) -> tuple[Figure, matplotlib.axes.Axes]:
    """Each figure says how good it is."""
    source = model.evidence or style.source_name(model.system.name)
    return style.new_axes(f"{'–'.join(model.names)}, {what} ({source})", xlabel, ylabel)


def _data(model: AlloyModel) -> list[Dataset]:
    return [d for d in alloy_datasets() if d.kind == "ZPF" and {*d.components} == {*model.elements}]


def _round_temperatures(low: float, high: float, scale: Scale, count: int = 6) -> list[float]:
    step = next(size for size in (25, 50, 100, 200, 400, 1000) if (high - low) / size <= count)
    return list(np.arange(np.ceil(scale(low) / step) * step, scale(high), step) + scale.offset)


def _usual_temperatures(model: AlloyModel, scale: Scale) -> list[float]:
    """Those of growth: up to where the lowest-melting compound melts, and a little above."""
    melting = sections.liquidus(
        model, Axes(model).y(*np.eye(2)[: len(model.elements) - 2]).clip(1e-9) / 2
    )[0]
    return _round_temperatures(
        0.62 * melting.min(), min(1.25 * melting.min(), melting.max()), scale
    )


def _colours(count: int) -> Array:
    return np.asarray(colormaps["viridis"](np.linspace(0.05, 0.8, count)))


def _solutes(model: AlloyModel) -> tuple[int, int]:
    """The two elements of a ternary's melt that are not its solvent."""
    return (0, 2) if model.is_metal[1] else (1, 2)


def _measured_melts(model: AlloyModel) -> Iterator[tuple[str, Array, Array, Array]]:
    """The source, T and the two solutes' fractions of each whole measured melt."""
    found: dict[str, list[Array]] = {}
    for d in _data(model):
        table = np.array([d.values["T"], *(d.x(0, model.elements[i]) for i in _solutes(model))])
        if np.isfinite(table).all() and not (table[2] == 0.5).all():
            found.setdefault(d.reference, []).append(table)
    return ((name, *np.hstack(parts)) for name, parts in found.items())


def liquidus(model: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    if len(model.elements) != 3:
        return _liquidus_on_square(model, T, scale)
    measured, (i, j) = list(_measured_melts(model)), _solutes(model)
    T = (
        T
        or sorted({at for _, own, *_ in measured for at in own})
        or _usual_temperatures(model, scale)
    )
    labels = (f"Mole fraction of {model.names[k]} in the melt" for k in (i, j))
    figure, axes = _new(model, "liquidus", *labels)
    y, colours, shown = Axes(model).y(_SHARES), _colours(len(T)), []
    for at, colour in zip(T, colours, strict=True):
        x, other = (sections.stable_melts(model, np.full(len(y), at), y, side) for side in (1, -1))
        axes.plot(x[:, i], x[:, j], color=colour, label=scale.text(at))
        axes.plot(
            other[:, i], other[:, j], color=colour, lw=0.8, gid=f"{scale.text(at)}, rich in group V"
        )
        shown.append(x[(_SHARES > 0.02) & (_SHARES < 0.98)])
    if np.isnan(shown).all():
        raise InputError("No melt is saturated with a stable crystal at these temperatures.")
    sweep = np.linspace(0.96 * min(T), 1.03 * max(T), 80)
    for share in _SOLIDS:
        x = sections.stable_melts(model, sweep, Axes(model).y(np.full(len(sweep), share)))
        axes.plot(
            x[:, i], x[:, j], color=GREY, ls=":", lw=0.8, gid=f"{Axes(model).labels[0]} = {share}"
        )
        for point in x[np.isfinite(x[:, 0])][:1]:
            axes.annotate(
                f"{share}",
                point[[i, j]],
                (-2, -2),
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
            colours[np.abs(np.subtract(T, t)).argmin()]
            if np.abs(np.subtract(T, t)).min() < 1
            else "w"
            for t in at
        ]
        axes.scatter(
            first, second, 22, fill, marker=style.MARKERS[number], edgecolors="k", lw=0.6, zorder=5
        )
        axes.plot([], [], style.MARKERS[number], color="k", mfc=GREY, label=f"{name}, measured")
    low = np.nanmin(np.vstack(shown), axis=0) / 2
    axes.set(xscale="log", yscale="log", xlim=(low[i], 1), ylim=(low[j], 1))
    style.legend_beside(axes)
    return figure


def _square(model: AlloyModel, what: str, size: int) -> tuple[Figure, Any, list[Array]]:
    """With the lines along which it matches a substrate at 300 K."""
    figure, axes = _new(model, what, *(f"{label} of the solid" for label in Axes(model).labels))
    free = np.meshgrid(*[np.linspace(1e-4, 1 - 1e-4, size)] * 2)
    y = Axes(model).y(*(grid.ravel() for grid in free))
    a = lattice(dict(zip(model.elements, y.T, strict=True))).reshape(size, size)
    matches = {
        n: lattice(crystal_fractions(n))[0]
        for n in _SUBSTRATES
        if ("N" in n) == ("N" in model.elements)
    }
    inside = {
        name: value for name, value in matches.items() if a.min() * 1.003 < value < a.max() / 1.003
    }
    for (name, value), dashes in zip(
        inside.items(), ["-.", (0, (6, 2)), (0, (1, 1)), "-"], strict=False
    ):
        axes.contour(*free, a, [value], colors=[RED], linestyles=[dashes], linewidths=1)
        axes.plot([], [], color=RED, ls=dashes, lw=1, label=f"matches {name}")
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect=1)
    return figure, axes, list(free)


def _liquidus_on_square(model: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    """What the melt holds of each solute, over the composition of the crystal."""
    usual = _usual_temperatures(model, scale)
    if T and len(T) > 1:
        raise InputError("The liquidus of a quaternary is drawn at one temperature.")
    at = T[0] if T else usual[len(usual) // 2]
    figure, axes, free = _square(model, f"melts at {scale.text(at)}", 61)
    y = Axes(model).y(*(grid.ravel() for grid in free))
    x = sections.Saturation(model).solve(np.full(len(y), at), y)
    if np.isnan(x).all():
        raise InputError(f"No melt is saturated with a crystal at {scale.text(at)}.")
    unstable = sections.inside_binodal(model, at, *(g.ravel() for g in free)).reshape(free[0].shape)
    if unstable.any():
        axes.contourf(*free, gaussian_filter(1.0 * unstable, 1), [0.5, 2], colors=["#e8e8e8"])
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
    own = [p for series in alloys.measured_melts() for p in series.points if abs(p.T - at) < 1]
    for solid in {p.solid for p in own if tuple(crystal_fractions(p.solid)) == model.elements}:
        fractions = crystal_fractions(solid)
        place = [fractions[label[2:-1].upper()] for label in Axes(model).labels]
        said = ", ".join(f"{p.of[0]} {100 * p.x:.3g}" for p in own if p.solid == solid)
        axes.plot(*place, "ko", label=f"measured:\n{said}", clip_on=False)
    style.legend_beside(axes)
    header = [*Axes(model).labels, *(f"x({name})" for name in model.names)]
    style.tables[figure] = header, np.column_stack([*(g.ravel() for g in free), x]).tolist()
    return figure


def _binodal(model: AlloyModel, top: float) -> tuple[Array, Array]:
    """Of a ternary: T and the share, up one side and down the other."""
    share = np.unique(np.r_[_SHARES, np.linspace(0, 1, 801)[1:-1]])
    T = top - (top - _ROOM) * np.linspace(0.02, 1, 50) ** 2
    sides = []
    for at in T:
        (inside,) = np.nonzero(sections.inside_binodal(model, at, share))
        sides.append(share[[max(inside[0] - 1, 0), inside[-1]]] if inside.size else [np.nan] * 2)
    left, right = np.transpose(sides)
    return np.r_[T[::-1], T], np.r_[left[::-1], right]


def _critical(model: AlloyModel, y: Array) -> float:
    return float(np.nan_to_num(spinodal(model, y, model.theta)).max())


def pseudobinary(model: AlloyModel, T: None, scale: Scale) -> Figure:
    if len(model.elements) != 3:
        raise InputError("A pseudobinary is the section of a ternary. Pick one with --elements.")
    first, second = alloys.compounds(model.elements)
    figure, axes = _new(
        model, "pseudobinary", f"Mole fraction of {first}, with {second}", scale.label
    )
    at, solid = sections.pseudobinary(model, _SHARES)
    jumps = np.flatnonzero(np.abs(np.diff(solid)) > 0.15)
    axes.plot(_SHARES, scale(at), color=BLUE, label="liquidus")
    axes.plot(
        np.insert(solid, jumps + 1, np.nan),
        scale(np.insert(at, jumps + 1, np.nan)),
        color=RED,
        label="solidus",
    )
    lowest = at.min() - 0.12 * np.ptp(at) - 30
    if (top := _critical(model, Axes(model).y(_SHARES))) > lowest:
        below, share = _binodal(model, top)
        solidus = at[jumps].min() if jumps.size else np.inf
        axes.plot(
            share,
            scale(np.where(below < solidus, below, np.nan)),
            color=GREY,
            label="miscibility gap",
        )
    for k in jumps:
        ends = _SHARES[k], *solid[k : k + 2]
        axes.plot([min(ends), max(ends)], [scale(at[k])] * 2, color=GREY, lw=0.8)
    element = model.elements[int(not model.is_metal[1])]
    references = list(dict.fromkeys(d.reference for d in _data(model)))
    for number, reference in enumerate(references):
        points = [_on_section(d, element) for d in _data(model) if d.reference == reference]
        if (table := np.hstack(points)).size:
            axes.plot(
                table[0],
                scale(table[1]),
                label=f"{reference}, measured",
                **style.marks(number, True),
            )
    axes.set(xlim=(0, 1), ylim=(scale(lowest), None))
    axes.legend()
    return figure


def _on_section(dataset: Dataset, element: str) -> Array:
    """The share and T of the rows that lie in the pseudobinary; a three-phase point at 0.5."""
    values, metals = dataset.values, alloys.sublattices(dataset.components)[0]
    stoichiometric = np.isclose(sum(dataset.x(0, metal) for metal in metals), 0.5, atol=1e-9)
    share = np.where(stoichiometric, 2 * dataset.x(0, element), np.nan)
    share = values.get(
        f"y1:{element}", share if len(dataset.phases) == 2 else 0 * values["T"] + 0.5
    )
    return np.array([share, values["T"]])[:, np.isfinite(share)]


def gap(model: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    if len(model.elements) != 3:
        return _gap_on_square(model, T, scale)
    first, second = alloys.compounds(model.elements)
    figure, axes = _new(
        model, "miscibility gap", f"Mole fraction of {first}, with {second}", scale.label
    )
    y = Axes(model).y(_SHARES)
    if (top := _critical(model, y)) > _ROOM:
        at, share = _binodal(model, top)
        axes.plot(share, scale(at), color=BLUE, label="binodal")
        axes.plot(
            _SHARES, scale(spinodal(model, y, model.theta)), color=BLUE, ls="--", label="spinodal"
        )
    else:
        axes.text(
            0.5, 0.5, f"No gap above {scale.text(_ROOM)}", ha="center", transform=axes.transAxes
        )
    if model.axes is not None and top > _ROOM:
        error = np.linalg.norm([_critical_shift(model, axis) for axis in model.axes])
        axes.errorbar(0.5, scale(top), error, color=GREY, capsize=3, ls="", label="standard error")
    if "N" not in model.elements and top > _ROOM:
        at, solid = sections.pseudobinary(model, _SHARES)
        if at.min() < 1.3 * top:
            axes.plot(solid, scale(at), color=RED, lw=0.8, label="solidus: above it, it melts")
    a = lattice(dict(zip(model.elements, y.T, strict=True)))
    for name in (n for n in _SUBSTRATES if ("N" in n) == ("N" in model.elements)):
        share = _SHARES[np.abs(a - lattice(crystal_fractions(name))).argmin()]
        if 0.02 < share < 0.98:
            axes.axvline(share, color=GREY, lw=0.6, ls="-.")
            axes.text(
                share,
                0.02,
                f" matches {name}",
                rotation=90,
                size=7,
                color=GREY,
                va="bottom",
                transform=axes.get_xaxis_transform(),
            )
    axes.set(xlim=(0, 1), ylim=(scale(_ROOM), scale(max(1.35 * top, 2 * _ROOM))))
    if top > _ROOM:
        style.legend_beside(axes)
    return figure


def _critical_shift(model: AlloyModel, axis: Array) -> float:
    y = model.even[None]
    return float(
        (spinodal(model, y, model.theta + axis / 100) - spinodal(model, y, model.theta))[0] * 100
    )


def _gap_on_square(model: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    figure, axes, free = _square(model, "miscibility gap", _GRID)
    flat = [grid.ravel() for grid in free]
    top = _critical(model, Axes(model).y(*flat)[::53])
    T = T or _round_temperatures(max(0.5 * top, _ROOM), max(top - 10, _ROOM + 30), scale, 3)
    rows = []
    for at, colour in zip(T, _colours(len(T)), strict=True):
        binodal, curvature = (
            f(model, at, *flat).reshape(_GRID, _GRID)
            for f in (sections.inside_binodal, sections.inside_spinodal)
        )
        if curvature.min() < 0:
            axes.contour(*free, gaussian_filter(1.0 * binodal, 1.2), [0.5], colors=[colour])
            axes.contour(*free, curvature, [0], colors=[colour], linestyles="--", linewidths=0.9)
        axes.plot(
            [], [], color=colour, label=scale.text(at) + ": no gap" * bool(curvature.min() >= 0)
        )
        table = np.column_stack([0 * flat[0] + at, *flat, binodal.ravel(), curvature.ravel() < 0])
        rows += table.reshape(_GRID, _GRID, -1)[::4, ::4].reshape(-1, 5).tolist()
    axes.plot([], [], color=GREY, label="binodal")
    axes.plot([], [], color=GREY, ls="--", lw=0.9, label="spinodal")
    style.legend_beside(axes)
    style.tables[figure] = ["T_K", *Axes(model).labels, "inside_binodal", "inside_spinodal"], rows
    return figure
