"""A fit and a posterior against their data."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from iiiv.assess.fitting.comparison import DatasetResiduals
from iiiv.assess.fitting.result import Fit
from iiiv.assess.new.result import NewAssessment
from iiiv.assess.posterior.summary import Sample
from iiiv.assess.third_law import LawAnalysis
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.errors import InputError
from iiiv.present.figures import phase_diagrams, style
from iiiv.present.figures.marks import phase_boundary_points, source_label
from iiiv.present.figures.style import BLUE, GREY, PLAIN, Figure, Page, literal
from iiiv.present.fit_tables import deviations
from iiiv.thermo.compiled import Array

_MOST_PANELS, _MOST_ROWS, _MOST_PARAMETERS, _MOST_SOURCES = 12, 40, 12, 30
_LONGEST_BAR = 5  # of the median one; a longer error bar may leave its panel


def before_and_after(
    fit: Fit, before: PhaseDiagram, after: PhaseDiagram, page: Page = PLAIN
) -> Figure:
    """Draw the diagrams before and after a fit, of a binary or of one edge of a larger system."""
    plot = phase_diagrams.DiagramAxes(replace(after, system=fit.system), page)
    is_refit = bool(fit.parameters) and not isinstance(fit, NewAssessment)
    label = "after" if is_refit else "fitted" if fit.parameters else "the model"
    plot.lines(plot.diagram, BLUE, label=label)
    if is_refit:
        plot.lines(before, GREY, "--", "before")
    bands = [band for band in fit.liquidus_bands if np.isfinite(band.sigma_T).any()]
    for i, band in enumerate(bands):
        low, high = band.T - 1.96 * band.sigma_T, band.T + 1.96 * band.sigma_T
        label = "" if i else "95 % band of the liquidus"
        plot.axes.fill_between(
            band.x, page(low), page(high), color=style.ORANGE, alpha=0.45, lw=0, label=label
        )
    used = [group.rows.dataset for group in fit.problem.residuals.ledger.used]
    own = [dataset for dataset in used if {*dataset.components} <= {*after.elements}]
    for points in phase_boundary_points(fit.problem.source.subsystem(after.elements), own):
        plot.points(points)
    return plot.finish()


def overview(fit: Fit, page: Page) -> Figure:
    return (
        before_and_after(fit, *fit.edges[0], page)
        if len(fit.elements) == 2
        else against_data(fit.residuals, page)
    )


def _marks(residuals: DatasetResiduals) -> dict[str, Any]:
    """Return a symbol for each dataset. Only measurements are filled."""
    fill = "black" if residuals.origin == "measured" else "none"
    return {"marker": "o", "linestyle": "", "color": "black", "mfc": fill, "ms": 4, "mew": 0.7}


def _keep_to_the_points(axes: Axes, points: Array) -> None:
    """Limit the axes to the points, since on an upright boundary an error in T is vast.

    The columns of `points` are the deviation and sigma.
    """
    if len(points := points[np.isfinite(points).all(axis=1)]) > 1:
        bar = points[:, 1].clip(None, _LONGEST_BAR * np.median(points[:, 1]))
        low, high = min((points[:, 0] - bar).min(), 0), max((points[:, 0] + bar).max(), 0)
        axes.set_ylim(low - 0.05 * (high - low), high + 0.05 * (high - low))


def against_data(residuals: Sequence[DatasetResiduals], page: Page = PLAIN) -> Figure:
    """Draw the fit less the data, with the data's error bars, in a panel for each quantity."""
    groups: dict[tuple[str, str], list[DatasetResiduals]] = {}
    for r in residuals:
        groups.setdefault((r.quantity, deviations(r)[1]), []).append(r)
    count = min(len(groups), _MOST_PANELS)
    sources = list(dict.fromkeys((r.reference.partition(", ")[0], r.origin) for r in residuals))
    rows, legend_rows = (count + 1) // 2, (min(len(sources), _MOST_SOURCES) + 1) // 2
    figure = Figure((6.4, 0.5 + 2.1 * rows + 0.18 * legend_rows), layout="constrained")
    legend = {}
    for number, ((quantity, unit), members) in enumerate(list(groups.items())[:count], 1):
        own = figure.add_subplot(rows, min(count, 2), number)
        axes = page.into if page.into and number == 1 else own
        own.minorticks_off()  # they would be half the time of drawing so many panels
        axes.axhline(0, color=GREY, lw=0.6)
        x = np.concatenate([r.x for r in members])
        by_x = len({r.x_of for r in members}) == 1 and np.isfinite(x).all() and np.ptp(x) > 0
        axes.set_xlabel(f"x({members[0].x_of})" if by_x else page.label)
        axes.set_ylabel(literal(f"Δ{quantity} / ({unit})" if unit else f"Δ{quantity}"), size=9)
        reach = []
        for r in members:
            source = r.reference.partition(", ")[0], r.origin
            marks = style.marks(sources.index(source), filled=r.origin == "measured")
            at, sigma = (
                r.x if by_x else page(r.T),
                100 * r.sigma / r.measured if unit == "%" else r.sigma,
            )
            axes.vlines(
                at, deviations(r)[0] - sigma, deviations(r)[0] + sigma, marks["color"], lw=0.5
            )
            reach.append(np.column_stack([deviations(r)[0], sigma]))
            label = source_label(*source)
            (legend[label],) = axes.plot(at, deviations(r)[0], gid=r.name, **marks)
        _keep_to_the_points(axes, np.vstack(reach))
    labels = list(legend)[:_MOST_SOURCES]
    figure.legend(
        [legend[k] for k in labels], labels, loc="outside lower center", ncols=2, labelspacing=0.2
    )
    return figure


def _shortened(name: str) -> str:
    """Cut a long name in the middle, since the names of a project's files differ at the end."""
    return name if len(name) <= 42 else f"{name[:14]}...{name[-25:]}"


def normalised_residuals(fit: Fit) -> Figure:
    """Draw the residuals in sigmas; only of the datasets that fit worst, if there are too many."""
    worst = sorted(fit.residuals, key=lambda r: -np.abs(r.normalised).max())[:_MOST_ROWS]
    shown = [r for r in fit.residuals if r in worst]
    figure = Figure((6.4, 1.3 + 0.2 * len(shown)), layout="constrained")
    axes = figure.add_subplot(xlabel="(model − data) / σ", title="Residuals after the fit")
    axes.axvspan(-2, 2, color=style.SHADE)
    axes.axvline(0, color=GREY, lw=0.6)
    for row, r in enumerate(shown):
        axes.plot(r.normalised, np.full(len(r.T), row), gid=r.name, **_marks(r))
    axes.set_yticks(range(len(shown)), [literal(_shortened(r.name)) for r in shown], size=7)
    axes.minorticks_off()
    axes.set_ylim(len(shown) - 0.4, -0.6)
    return figure


def corner_plot(sample: Sample, page: Page = PLAIN) -> Figure:
    import corner

    if page.into:
        raise InputError("A posterior has a panel for each pair of parameters, so it takes no ax.")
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
    """Draw the walkers over the half of the chain that is kept."""
    parameters = sample.parameters[:_MOST_PARAMETERS]
    figure = Figure((7.6, 0.8 + 1.3 * len(parameters)), layout="constrained")
    panels = figure.subplots(len(parameters), sharex=True, squeeze=False)[:, 0]
    steps = np.linspace(sample.steps // 2 + 1, sample.steps, len(sample.draws))
    for i, (axes, parameter) in enumerate(zip(panels, parameters, strict=True)):
        axes.plot(steps, sample.draws[:, :12, i], color=BLUE, lw=0.3, alpha=0.5)
        axes.set_title(literal(parameter.name), size=8, loc="left")
    panels[-1].set_xlabel("Step")
    return figure


def third_law_points(analyses: Sequence[LawAnalysis], page: Page) -> Figure:
    """Draw each point's enthalpy.

    A trend with temperature shows an error in the data or the thermal functions.
    """
    figure, axes = page.new_axes("Third-law analysis", page.label, "ΔH298 less its mean / (kJ/mol)")
    for i, analysis in enumerate(analyses):
        used = [(p.T, p.dH298 - (analysis.third_law or 0)) for p in analysis.points if p.used]
        T, dH = np.reshape(used, (-1, 2)).T
        colour = style.COLOURS[i % 7]
        fill = colour if analysis.origin == "measured" else "none"
        label = f"{literal(analysis.dataset, 40)}: {style.formula(analysis.reaction)}"
        axes.plot(page(T), dH / 1000, style.MARKERS[i % 12], color=colour, mfc=fill, label=label)
    figure.legend(loc="outside lower center")
    return figure
