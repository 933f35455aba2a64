"""A fit and a posterior against their data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from iiiv.assess.fitting.refit import Fit
from iiiv.assess.fitting.residuals import DatasetResiduals
from iiiv.assess.posterior.sampling import Sample
from iiiv.assess.third_law import LawAnalysis
from iiiv.present.figures import phase_diagrams, style
from iiiv.present.figures.marks import ORIGINS, phase_boundary_points
from iiiv.present.figures.style import BLUE, GREY, RED, literal

_MOST_PANELS, _MOST_ROWS, _MOST_PARAMETERS = 12, 40, 12


def before_and_after(fit: Fit) -> Figure:
    problem = fit._problem
    plot = phase_diagrams.DiagramAxes(replace(fit.diagram, system=fit.system))
    plot.lines(plot.diagram, BLUE, label="after")
    plot.lines(fit.diagram_before, GREY, "--", "before")
    for i, band in enumerate(fit.liquidus_bands):
        low, high = band.T - 1.96 * band.sigma_T, band.T + 1.96 * band.sigma_T
        label = "" if i else "95 % band of the liquidus"
        plot.axes.fill_between(band.x, low, high, color=style.ORANGE, alpha=0.45, lw=0, label=label)
    for points in phase_boundary_points(problem.source, problem.datasets):
        plot.points(points)
    return plot.finish()


def _marks(residuals: DatasetResiduals) -> dict[str, Any]:
    """Only measurements are filled."""
    fill = "black" if residuals.origin == "measured" else "none"
    return {"marker": "o", "linestyle": "", "color": "black", "mfc": fill, "ms": 4, "mew": 0.7}


def against_data(fit: Fit) -> Figure:
    """Data less model, in the data's own units, a panel for each quantity."""
    groups: dict[tuple[str, str], list[tuple[DatasetResiduals, DatasetResiduals]]] = {}
    for pair in zip(fit.residuals_before, fit.residuals, strict=True):
        groups.setdefault((pair[1].quantity, pair[1].unit), []).append(pair)
    count = min(len(groups), _MOST_PANELS)
    rows = (count + 1) // 2
    figure = Figure((7.6, 0.9 + 2.4 * rows), layout="constrained")
    legend = {}
    for number, ((quantity, unit), pairs) in enumerate(list(groups.items())[:count], 1):
        axes = figure.add_subplot(rows, min(count, 2), number, xlabel="T / K")
        # A temperature against itself would show nothing, so there the data are the zero line.
        own = quantity == "T"
        name = "model T − data T" if own else quantity
        axes.set_ylabel(literal(f"{name} / ({unit})" if unit else name), size=9)
        axes.set_yscale("log" if quantity.startswith("P_") else "linear")
        for before, after in pairs:
            zero = after.measured * own
            for label, values, marks in (
                (f"data, {ORIGINS[after.origin]}", after.measured, _marks(after)),
                ("before", before.calculated, {"marker": "x", "linestyle": "", "color": RED}),
                ("after", after.calculated, {"marker": "+", "ls": "", "color": BLUE, "ms": 8}),
            ):
                gid = f"{after.name}, {label}"
                (legend[label],) = axes.plot(after.T, values - zero, gid=gid, **marks)
    figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=5)
    return figure


def normalised_residuals(fit: Fit) -> Figure:
    """Of the datasets that fit worst, if there are too many for all."""
    worst = sorted(fit.residuals, key=lambda r: -np.abs(r.normalised).max())[:_MOST_ROWS]
    shown = [r for r in fit.residuals if r in worst]
    figure = Figure((7.6, 1.3 + 0.24 * len(shown)), layout="constrained")
    axes = figure.add_subplot(xlabel="(model − data) / σ", title="Residuals after the fit")
    axes.axvspan(-2, 2, color=style.SHADE)
    axes.axvline(0, color=GREY, lw=0.6)
    for row, r in enumerate(shown):
        axes.plot(r.normalised, np.full(len(r.T), row), gid=r.name, **_marks(r))
    axes.set_yticks(range(len(shown)), [literal(r.name, 52) for r in shown], size=7)
    axes.tick_params(axis="y", which="minor", left=False, right=False)
    axes.set_ylim(len(shown) - 0.4, -0.6)
    return figure


def corner_plot(sample: Sample) -> Figure:
    import corner

    draws = sample.draws[..., :_MOST_PARAMETERS]
    draws = draws.reshape(-1, draws.shape[-1])
    names = [literal(p.name).replace("(", "\n(", 1) for p in sample.parameters[:_MOST_PARAMETERS]]
    spans = [(low - 1e-9 * abs(low) - 1e-30, high) for low, high in np.sort(draws, 0)[[0, -1]].T]
    figure = Figure((1.6 + 1.9 * len(names),) * 2)
    corner.corner(
        draws,
        fig=figure,
        labels=names,
        range=spans,
        color=BLUE,
        max_n_ticks=3,
        labelpad=0.12,
        label_kwargs={"size": 8},
        plot_datapoints=False,
        plot_contours=len(draws) > 2000,
        smooth=1,
        quiet=True,
    )
    margin = 1.25 / figure.get_figwidth()
    figure.subplots_adjust(margin, margin, 0.97, 0.97)
    return figure


def traces(sample: Sample) -> Figure:
    """Of the half of the chain that is kept."""
    parameters = sample.parameters[:_MOST_PARAMETERS]
    figure = Figure((7.6, 0.8 + 1.3 * len(parameters)), layout="constrained")
    panels = figure.subplots(len(parameters), sharex=True, squeeze=False)[:, 0]
    steps = np.linspace(sample.steps // 2 + 1, sample.steps, len(sample.draws))
    for i, (axes, parameter) in enumerate(zip(panels, parameters, strict=True)):
        axes.plot(steps, sample.draws[:, :12, i], color=BLUE, lw=0.3, alpha=0.5)
        axes.set_title(literal(parameter.name), size=8, loc="left")
    panels[-1].set_xlabel("Step")
    return figure


def third_law_points(analyses: Sequence[LawAnalysis]) -> Figure:
    """A trend with temperature shows an error in the data or in the thermal functions."""
    figure, axes = style.new_axes("Third-law analysis", "T / K", "ΔH298 less its mean / (kJ/mol)")
    for i, analysis in enumerate(analyses):
        used = [(p.T, p.dH298 - (analysis.third_law or 0)) for p in analysis.points if p.used]
        T, dH = np.reshape(used, (-1, 2)).T
        colour = style.COLOURS[i % 7]
        fill = colour if analysis.origin == "measured" else "none"
        label = f"{literal(analysis.dataset, 40)}: {style.formula(analysis.reaction)}"
        axes.plot(T, dH / 1000, style.MARKERS[i % 12], color=colour, mfc=fill, label=label)
    figure.legend(loc="outside lower center")
    return figure
