"""Partial pressures: around the three-phase loop, and along an isotherm."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from iiiv.assess.verification.published import read_table
from iiiv.equilibria.binary.scope import default_span, phase_set_of
from iiiv.equilibria.binary.vapour import volatile_side
from iiiv.equilibria.binary.vapour_curves import isotherm, main_compound, three_phase_loop
from iiiv.files.published import published
from iiiv.files.units import BAR
from iiiv.present.figures import style
from iiiv.present.figures.phase_diagrams import system_title
from iiiv.present.figures.style import Figure, formula, pen, source_name
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System

PRESSURE_AXIS = "log₁₀(p / bar)"
_COLOURS = (*style.COLOURS[:6], "#882255", "#999933", "#332288")  # the last three are Tol's
_DECADES = 18  # shown below the highest pressure


def log_bar(p: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log10(p / BAR))


def loop_span(system: System) -> tuple[float, float]:
    """Return the upper part of the diagram's range, where pressures can be measured."""
    low, high = default_span(system, phase_set_of(system))
    return max(low, round(0.35 * high, -2), 500.0 if high > 800 else 0), high


def _printed_pressures(axes: Axes, system: System, names: Sequence[str]) -> None:
    for table in published(system.assessment).tables if system.assessment else ():
        assert system.assessment is not None
        columns = read_table(system.assessment, table)
        for name in (name for name in names if name in columns):
            hollow: dict[str, Any] = {"mfc": "none", "color": _COLOURS[names.index(name)], "ms": 4}
            gid = f"{table.locator}, {name}"
            axes.plot(1000 / columns["T"], log_bar(columns[name]), "o", gid=gid, **hollow)
        axes.plot([], [], "ko", mfc="none", label=f"{table.locator}\n(model output)")


def vapour_loop(systems: Sequence[System], span: tuple[float, float]) -> Figure:
    """Draw the partial pressures of one system, or the total pressure of each of several."""
    first = systems[0]
    title = f"Vapour over {system_title(first.elements)} ({source_name(first.name)})"
    figure, axes = style.new_axes(title, "", PRESSURE_AXIS)
    compounds = [main_compound(system) for system in systems]
    volatile = volatile_side(first, compounds[0])
    sides = [f"{element.title()}-rich" for element in first.elements]
    dashes = ["--" if side == volatile else "-" for side in (0, 1)]
    names, top, hottest = first.require_gas().species, -np.inf, span[0]
    for number, system in enumerate(systems):
        loop = three_phase_loop(system, compounds[number], span)
        top = max(top, *(log_bar(c.pressures.sum(axis=1)).max() for c in loop))
        hottest = max(hottest, *(curve.T.max() for curve in loop))
        curves = [("total", [curve.pressures.sum(axis=1) for curve in loop], "black")]
        if len(systems) > 1:
            curves = [(source_name(system.name), curves[0][1], pen(number)["color"])]
        else:
            highest = np.vstack([curve.pressures for curve in loop]).max(axis=0)
            shown = np.sort(np.argsort(-highest)[: len(_COLOURS)])
            names = [names[i] for i in shown]
            curves += [
                (formula(name), [curve.pressures[:, i] for curve in loop], _COLOURS[k])
                for k, (i, name) in enumerate(zip(shown, names, strict=True))
            ]
        for name, pressures, colour in curves:
            width: dict[str, Any] = {"lw": 2.4, "alpha": 0.85} if name == "total" else {}
            for side, (curve, p) in enumerate(zip(loop, pressures, strict=True)):
                gid = f"{name}, {sides[side]}"
                axes.plot(1000 / curve.T, log_bar(p), dashes[side], color=colour, gid=gid, **width)
            axes.plot([], [], color=colour, label=name, **width)
    for label, dash in zip(sides, dashes, strict=True):
        axes.plot([], [], dash, color=style.GREY, lw=1, label=label)
    if len(systems) == 1:
        _printed_pressures(axes, first, names)
    left = 1000 / hottest
    axes.set_xlim(left - 0.04 * (1000 / span[0] - left) - 1e-6, 1000 / span[0])
    axes.set_ylim(np.ceil(top) - _DECADES, np.ceil(top) + 0.5)
    style.reciprocal_axis(axes)
    style.legend_beside(axes)
    return figure


def partial_pressures(system: System, temperatures: Sequence[float]) -> Figure:
    """Draw the partial pressures against composition, in one panel for each temperature."""
    rows = (len(temperatures) + 1) // 2
    figure = Figure((7.6 if len(temperatures) > 1 else 6.4, 0.8 + 3.6 * rows), layout="constrained")
    figure.suptitle(f"Vapour over {system_title(system.elements)} ({source_name(system.name)})")
    for number, T in enumerate(temperatures, 1):
        axes = figure.add_subplot(rows, min(len(temperatures), 2), number, title=f"{T:g} K")
        curve = isotherm(system, T)
        total = log_bar(curve.pressures.sum(axis=1))
        axes.plot(curve.x, total, "k", lw=2.4, label="total", gid=f"total, {T:g} K")
        for i, name in enumerate(map(formula, system.require_gas().species)):
            p = log_bar(curve.pressures[:, i])
            axes.plot(curve.x, p, label=name, gid=f"{name}, {T:g} K", **pen(i))
        lowest = log_bar(curve.pressures.max(axis=0)).min()
        axes.set(xlim=(0, 1), ylim=(max(lowest - 2.5, total.max() - 25), total.max() + 0.7))
        axes.set(xlabel=f"Mole fraction of {system.elements[1].title()}", ylabel=PRESSURE_AXIS)
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center")
    return figure
