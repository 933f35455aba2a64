"""The chemistry of nitride growth."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from iiiv.equilibria.binary.vapour_curves import main_compound, three_phase_loop
from iiiv.equilibria.gas.reactor import (
    ReactorState,
    decomposition_pressure,
    free_evaporation_pressure,
)
from iiiv.files.species_table import SOURCE
from iiiv.present.figures import style
from iiiv.present.figures.phase_diagrams import pressure_text
from iiiv.present.figures.style import BLUE, GREY, RED, formula, pen
from iiiv.present.figures.vapour import PRESSURE_AXIS, log_bar
from iiiv.thermo.system import System

_SMALLEST = 1e-10  # mole fraction that is drawn


def reactor(states: Sequence[ReactorState]) -> Figure:
    """The gas; and below it the condensed phases and the driving force, where there are any."""
    T, marker = [state.T for state in states], "o" if len(states) < 5 else ""
    quantities = [
        ("gas", "Mole fraction in the gas", 1),
        ("condensed", "Condensed / mol", 1),
        ("driving_force", "Driving force\n/ (kJ/mol)", 1000),
    ]
    quantities = [q for q in quantities if any(getattr(state, q[0]) for state in states)]
    figure = Figure((6.8, 2.8 + 1.4 * len(quantities)), layout="constrained")
    heights = [2.6, 1, 1][: len(quantities)]
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (key, label, scale) in zip(panels, quantities, strict=True):
        tables = [getattr(state, key) for state in states]
        missing = 0 if key == "condensed" else np.nan
        curves = {n: np.array([t.get(n, missing) for t in tables]) for t in tables for n in t}
        names = sorted(curves, key=lambda name: -np.nanmax(curves[name]))[:14]
        if key == "gas":
            names = [name for name in names if curves[name].max() > 10 * _SMALLEST]
            axes.set(yscale="log", ylim=(_SMALLEST, 2))
        for i, name in enumerate(names):
            axes.plot(T, curves[name] / scale, marker=marker, label=formula(name), **pen(i))
        if key != "gas":
            axes.axhline(0, color=GREY, lw=0.6)
        axes.set_ylabel(label)
        axes.margins(x=0.02 if marker else 0)
        style.legend_beside(axes)
    left_out = ", ".join(map(formula, states[0].left_out))
    title = f"Equilibrium at {pressure_text(states[0].P)}"
    panels[0].set_title(title + (f", without {left_out}" if left_out else ""), wrap=True)
    panels[-1].set_xlabel("T / K")
    return figure


def free_evaporation(nitride: str, span: tuple[float, float]) -> Figure:
    """The calculated curve of Fig. 2 (AlN) or Fig. 4 (GaN)."""
    T = np.linspace(*span, 50)
    figure, axes = style.new_axes(f"Vapour of {nitride} ({SOURCE})", "", PRESSURE_AXIS)
    free, over_metal = free_evaporation_pressure(nitride, T), decomposition_pressure(nitride, T)
    axes.plot(1000 / T, log_bar(free), color=BLUE, label="metal + N₂, evaporating congruently")
    axes.plot(1000 / T, log_bar(over_metal), "--", color=RED, label="N₂ over the liquid metal")
    axes.margins(x=0)
    style.reciprocal_axis(axes)
    axes.legend()
    return figure


def decomposition_compared(system: System, nitride: str, span: tuple[float, float]) -> Figure:
    """Two sources that disagree."""
    figure, axes = style.new_axes(f"Decomposition of {nitride}", "", "log₁₀(f(N₂) / bar)")
    curve = three_phase_loop(system, main_compound(system), span)[0]
    sources = {
        system.name: curve.fugacities[:, system.require_gas().species.index("N2")],
        SOURCE: decomposition_pressure(nitride, curve.T),
    }
    for i, (name, f) in enumerate(sources.items()):
        T_1bar = np.interp(0, log_bar(f), curve.T)
        label = f"{name}: 1 bar at {T_1bar:.0f} K"
        axes.plot(1000 / curve.T, log_bar(f), style.DASHES[i], color=(BLUE, RED)[i], label=label)
    axes.axhline(0, color=GREY, lw=0.6)
    axes.margins(x=0)
    style.reciprocal_axis(axes)
    axes.legend()
    return figure
