"""The pseudobinary section and the miscibility gap of an alloy."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from iiiv.equilibria.alloys import gaps, sections
from iiiv.equilibria.alloys.crystal import spinodal
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.sections import Axes
from iiiv.errors import InputError
from iiiv.files import alloys
from iiiv.files.alloy_formulas import crystal_fractions
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.formulas import is_wurtzite
from iiiv.present.figures import style
from iiiv.present.figures.alloy_axes import (
    SHARES,
    SUBSTRATES,
    colours,
    measured_ties,
    round_temperatures,
    square,
    titled,
)
from iiiv.present.figures.style import BLUE, GREY, RED, Figure, Scale
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import lattice

_GRID = 141


def pseudobinary(model: AlloyModel, T: None, scale: Scale) -> Figure:
    if len(model.elements) != 3:
        raise InputError("A pseudobinary is the section of a ternary. Pick one with --elements.")
    first, second = alloys.compounds(model.elements)
    figure, axes = titled(
        model, "pseudobinary", f"Mole fraction of {first}, with {second}", scale.label
    )
    drawn, at, solid, jumps = gaps.melting_loop(model, SHARES)
    axes.plot(drawn, scale(at), color=BLUE, label="liquidus")
    axes.plot(
        np.insert(solid, jumps + 1, np.nan),
        scale(np.insert(at, jumps + 1, np.nan)),
        color=RED,
        label="solidus",
    )
    lowest = at.min() - 0.12 * np.ptp(at) - 30
    if (top := gaps.critical_temperature(model, Axes(model).y(SHARES))) > lowest:
        below, share = gaps.binodal(model, SHARES, top, at[jumps].min(initial=np.inf))
        axes.plot(
            share,
            scale(below),
            color=GREY,
            label="miscibility gap",
        )
    for k in jumps:
        ends = drawn[k], *solid[k : k + 2]
        axes.plot([min(ends), max(ends)], [scale(at[k])] * 2, color=GREY, lw=0.8)
    element = model.elements[int(not model.is_metal[1])]
    references = list(dict.fromkeys(d.reference for d in measured_ties(model)))
    for number, reference in enumerate(references):
        points = [_on_section(d, element) for d in measured_ties(model) if d.reference == reference]
        if (table := np.hstack(points)).size:
            axes.plot(
                table[0],
                scale(table[1]),
                label=style.author_and_year(reference),
                **style.marks(number, True),
            )
    axes.set(xlim=(0, 1), ylim=(scale(lowest), None))
    axes.legend()
    return figure


def _on_section(dataset: Dataset, element: str) -> Array:
    """Return the share and T of the rows in the pseudobinary. A three-phase point is at 0.5."""
    T, metals = dataset.values["T"], alloys.sublattices(dataset.components)[0]
    stoichiometric = np.isclose(sum(dataset.x(0, metal) for metal in metals), 0.5, atol=1e-9)
    share = np.where(stoichiometric, 2 * dataset.x(0, element), np.nan)
    if len(dataset.phases) != 2:
        share = np.full(len(T), 0.5)
    if read := dataset.measured(1, of_sites=True).get(element):
        share = read.value
    return np.array([share, T])[:, np.isfinite(share)]


def _coherent_gap(axes: Any, layer: AlloyModel, scale: Scale) -> None:
    assert layer.substrate is not None
    y, on = Axes(layer).y(SHARES), f"on {layer.substrate.name}"
    if (top := gaps.critical_temperature(layer, y)) <= gaps.COLDEST:
        axes.plot([], [], " ", label=f"{on}: no gap\nabove {scale.text(gaps.COLDEST)}")
        return
    at, share = gaps.binodal(layer, SHARES, top)
    axes.plot(share, scale(at), color=style.GREEN, label=f"binodal {on}")
    limit = spinodal(layer, y, layer.theta)
    axes.plot(SHARES, scale(limit), color=style.GREEN, ls="--", label=f"spinodal {on}")


def gap(layer: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    """Draw the gap of the free crystal, and that of the layer if the model has a substrate."""
    model = layer.free
    if len(model.elements) != 3:
        return _gap_on_square(layer, T, scale)
    first, second = alloys.compounds(model.elements)
    figure, axes = titled(
        model, "miscibility gap", f"Mole fraction of {first}, with {second}", scale.label
    )
    y = Axes(model).y(SHARES)
    if (top := gaps.critical_temperature(model, y)) > gaps.COLDEST:
        at, share = gaps.binodal(model, SHARES, top)
        axes.plot(share, scale(at), color=BLUE, label="binodal")
        axes.plot(
            SHARES, scale(spinodal(model, y, model.theta)), color=BLUE, ls="--", label="spinodal"
        )
    else:
        axes.text(
            0.5,
            0.5,
            f"No gap above {scale.text(gaps.COLDEST)}",
            ha="center",
            transform=axes.transAxes,
        )
    if layer.substrate and top > gaps.COLDEST:
        _coherent_gap(axes, layer, scale)
    if model.axes is not None and top > gaps.COLDEST:
        error = gaps.critical_error(model)
        axes.errorbar(0.5, scale(top), error, color=GREY, capsize=3, ls="", label="standard error")
    if "N" not in model.elements and top > gaps.COLDEST:
        at, solid = sections.pseudobinary(model, SHARES)
        if at.min() < 1.3 * top:
            axes.plot(solid, scale(at), color=RED, lw=0.8, label="solidus: above it, it melts")
    a = lattice(dict(zip(model.elements, y.T, strict=True)))
    for name in (n for n in SUBSTRATES if is_wurtzite(n) == is_wurtzite(model.elements)):
        share = SHARES[np.abs(a - lattice(crystal_fractions(name))).argmin()]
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
    axes.set(xlim=(0, 1), ylim=(scale(gaps.COLDEST), scale(max(1.35 * top, 2 * gaps.COLDEST))))
    if top > gaps.COLDEST:
        style.legend_beside(axes)
    return figure


def _gap_on_square(layer: AlloyModel, T: Sequence[float] | None, scale: Scale) -> Figure:
    model, on = layer.free, layer.substrate and layer.substrate.name
    figure, axes, free = square(model, "miscibility gap", _GRID)
    flat = [grid.ravel() for grid in free]
    top = gaps.critical_temperature(model, Axes(model).y(*flat)[::53])
    T = T or round_temperatures(
        max(0.5 * top, gaps.COLDEST), max(top - 10, gaps.COLDEST + 30), scale, 3
    )
    rows = []
    for at, colour in zip(T, colours(len(T)), strict=True):
        margin, curvature = (
            f(model, at, *flat).reshape(_GRID, _GRID)
            for f in (sections.binodal_margin, sections.inside_spinodal)
        )
        if curvature.min() < 0:
            binodal = gaps.binodal_surface(margin, curvature, at)
            axes.contour(*free, binodal, [0], colors=[colour])
            axes.contour(*free, curvature, [0], colors=[colour], linestyles="--", linewidths=0.9)
        axes.plot(
            [],
            [],
            color=colour,
            label=scale.text(at) + (": no gap" if curvature.min() >= 0 else ""),
        )
        columns = [np.full(len(flat[0]), at), *flat, margin.ravel() < 0, curvature.ravel() < 0]
        if on:
            held = sections.binodal_margin(layer, at, *flat).reshape(_GRID, _GRID)
            columns.append(held.ravel() < 0)
            if held.min() < 0:
                axes.contourf(*free, held, [held.min(), 0], colors=[colour], alpha=0.25)
        table = np.column_stack(columns).reshape(_GRID, _GRID, -1)
        rows += table[::4, ::4].reshape(-1, len(columns)).tolist()
    axes.plot([], [], color=GREY, label="binodal")
    axes.plot([], [], color=GREY, ls="--", lw=0.9, label="spinodal")
    header = ["T_K", *Axes(model).labels, "inside_binodal", "inside_spinodal"]
    if on:
        has_gap = any(row[-1] for row in rows)
        label = f"{'gap' if has_gap else 'no gap'} of a layer on {on}"
        axes.fill([], [], color=GREY, alpha=0.25 if has_gap else 0, label=label)
        header.append("inside_coherent_binodal")
    style.legend_beside(axes)
    figure.table = header, rows
    return figure
