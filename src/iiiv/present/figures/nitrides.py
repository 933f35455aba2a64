"""The figures of unland2003, for any nitride."""

import numpy as np

from iiiv.assess.fitting.refit import fit
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.equilibria.binary.vapour import volatile_side
from iiiv.equilibria.binary.vapour_curves import (
    VapourCurve,
    isobars,
    main_compound,
    three_phase_loop,
)
from iiiv.files import catalogue
from iiiv.files.conventions import conventions
from iiiv.files.formulas import formula_of
from iiiv.files.units import BAR
from iiiv.present.figures import style
from iiiv.present.figures.marks import observations
from iiiv.present.figures.phase_diagrams import DiagramAxes, pressure_text
from iiiv.present.figures.style import BLUE, GREEN, GREY, RED, Figure, source_name
from iiiv.present.figures.vapour import log_bar
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.fugacity import nitrogen_fugacity
from iiiv.thermo.systems.system import System

_HIGH_ISOBARS = np.array([10, 1e5, 1e7, 1e8, 1e9, 3e9, 6e9])  # Pa
_LOW_ISOBARS = np.array([1e-3, 0.1, 10, 1e3, 1e5, 1e7])
_SEEN = {
    "stable": ("s", "black", "seen stable"),
    "decomposed": ("o", "none", "seen decomposed"),
    "": ("D", style.ORANGE, "measured decomposition"),
}


def _metal_rich(system: System, span: tuple[float, float]) -> tuple[Compound, int, VapourCurve]:
    compound = main_compound(system)
    side = 1 - volatile_side(system, compound)
    return compound, side, three_phase_loop(system, compound, span)[side]


def _name(compound: Compound) -> str:
    return style.formula(formula_of(compound.elements, compound.formula_unit))


def fugacity_coefficient(T: float) -> Figure:
    """Fig. 5 (300 K) or Fig. 6 (2000 K), without the points of the equation of state."""
    P = BAR * np.linspace(1, 1e3 if T < 1000 else 2e4, 200)
    figure, axes = style.new_axes(f"Fugacity coefficient of N₂ at {T:g} K", "P / bar", "f / P")
    axes.plot(P / BAR, nitrogen_fugacity(T, P) / P, color=BLUE, label="eq. 6 of unland2003")
    simple = nitrogen_fugacity(T, P, tsonopoulos=True) / P
    axes.plot(P / BAR, simple, "--", color=RED, label="Tsonopoulos (for low pressure only)")
    axes.set_xlim(0, P[-1] / BAR)
    axes.legend()
    return figure


def stability(system: System, span: tuple[float, float]) -> Figure:
    """Fig. 9: the compound, the metal-rich liquid and the gas in equilibrium."""
    compound, side, curve = _metal_rich(system, span)
    metal = system.elements[side].title()
    title = f"Stability of {_name(compound)} ({source_name(system.name)})"
    figure, axes = style.new_axes(title, "", "log₁₀(P / bar) and log₁₀(f / bar)")
    x, species = 1000 / curve.T, system.require_gas().species
    P, f = log_bar(curve.pressures.sum(axis=1)), log_bar(curve.fugacities.sum(axis=1))
    axes.plot(x, P, color=BLUE, lw=1.8, label="real pressure")
    axes.plot(x, f, ":", color=RED, label="fugacity")
    if metal in species:
        p = log_bar(curve.pressures[:, species.index(metal)])
        axes.plot(x, p, "--", color=GREEN, label=f"p({metal})")
    datasets = observations(system, "STABILITY", "T_DECOMP")
    for observed, (marker, fill, label) in _SEEN.items():
        if own := [d.values for d in datasets if d.observed == observed]:
            T, p = (np.concatenate([values[key] for values in own]) for key in ("T", "P"))
            axes.plot(1000 / T, log_bar(p), marker, color="black", mfc=fill, mew=0.7, label=label)
    shown = min(-4, P.max() - 3) <= P
    left, right = x.min(), x[shown].max()
    axes.set_xlim(left - 0.04 * (right - left), right)
    axes.set_ylim(P[shown].min() - 5, f.max() + 1)
    for share, curve_y, rise, text in (
        (0.8, f, 2.5, f"{_name(compound)} + gas"),
        (0.15, P, -2.5, "metal + gas"),
    ):
        at = left + share * (right - left)
        axes.text(at, np.interp(at, x[::-1], curve_y[::-1]) + rise, text, ha="center")
    style.reciprocal_axis(axes)
    figure.legend(loc="outside lower center", ncols=3)
    return figure


def solubility(system: System, span: tuple[float, float]) -> Figure:
    """Fig. 8: the metal-rich liquidus on logarithmic and reciprocal axes."""
    compound, side, curve = _metal_rich(system, span)
    solute, solvent = (system.elements[i].title() for i in (1 - side, side))
    title = f"{solvent} saturated with {_name(compound)} ({source_name(system.name)})"
    figure, axes = style.new_axes(title, "", f"Mole fraction of {solute}")
    curves = {"as assessed": curve}
    for recipe in catalogue.about(system.assessment).variants if system.assessment else ():
        refit = fit(system.name, recipe=recipe, elements=system.elements).fitted
        curves[f"recipe {recipe}"] = _metal_rich(refit, span)[2]
    for i, (label, own) in enumerate(curves.items()):
        x = 1 - own.x if side else own.x
        axes.semilogy(1000 / own.T, x, style.DASHES[-i], color=style.COLOURS[i], label=label)
    axes.legend()
    axes.set_xlim(0.95 * 1000 / curve.T.max(), 1000 / curve.T.min())
    axes.set_ylim(top=1)
    style.reciprocal_axis(axes)
    return figure


def add_isobars(plot: DiagramAxes, system: System, diagram: PhaseDiagram) -> None:
    """Fig. 12: the tie lines of liquid and compound at round pressures."""
    compound, side, curve = _metal_rich(system, diagram.T_range)
    reaches_kilobars = log_bar(curve.pressures[-1].sum()) > 3.5
    wanted = _HIGH_ISOBARS if reaches_kilobars else _LOW_ISOBARS
    plot.isobars = isobars(system, compound, side, curve, wanted)
    for isobar in plot.isobars:
        P, x_compound = isobar.pressure, compound.x
        x, y = max(isobar.phases[side].x, plot.axes.get_xlim()[0]), isobar.T - plot.offset
        plot.axes.plot([x, x_compound], [y, y], "--", color=GREEN, lw=0.9)
        (row, start), (_, stop) = plot.canvas.cell(x, y), plot.canvas.cell(x_compound, y)
        plot.canvas.lines[row, min(start, stop) : max(start, stop)] = True
        plot.canvas.lines[:, stop] = True
        beyond = "*" if system.require_gas().is_real and conventions().real_gas.P_limit < P else ""
        column = stop + 18 * np.sign(stop - start)
        plot.canvas.write_near(pressure_text(P) + beyond, row, column, 40, size=7, color=GREEN)
        if beyond:
            plot.axes.plot([], [], " ", color=GREY, label="* beyond the range of eq. 6")
    plot.axes.plot([], [], "--", color=GREEN, lw=0.9, label="isobars of the real pressure")
