"""Measured enthalpies, activities, EMFs, heat capacities and pressures, with the model's curves."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from iiiv.assess.fitting.comparison import DatasetResiduals, compared
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.result import Fit
from iiiv.errors import IiivError
from iiiv.files.datasets.dataset import Dataset
from iiiv.present.figures import style
from iiiv.present.figures.marks import source_label
from iiiv.present.figures.style import Figure, literal
from iiiv.thermo.compiled import Array

_MOST_PANELS, _MOST_CURVES, _MOST_SOURCES = 12, 12, 30  # the second is for each dataset
_POINTS_OF_A_CURVE, _SHORTEST_RUN = 30, 4
_ISOTHERM, _ON_A_LINE = 5.0, 0.01  # K, and in x; rows that lie within these make one series


def _fractions(dataset: Dataset) -> Array:
    both = np.hstack([dataset.mole_fractions.value, dataset.site_fractions.value])
    return np.nan_to_num(both.reshape(len(dataset), -1))


def _varies_in_x(datasets: Sequence[Dataset], rows: Sequence[DatasetResiduals]) -> bool:
    """Say whether a panel's abscissa is the composition. It is T if more series run along that."""
    x = np.concatenate([r.x for r in rows])
    if len({r.x_of for r in rows}) > 1 or not np.isfinite(x).all() or not np.ptp(x):
        return False
    isotherms = sum(len(np.unique((d.values["T"] / _ISOTHERM).round())) for d in datasets)
    return isotherms <= sum(len(np.unique(r.x.round(2))) for r in rows)


def _is_straight(x: Array) -> bool:
    across = np.linalg.svd(x - x.mean(axis=0), compute_uv=False)[1:]
    return bool((across < _ON_A_LINE / 2 * np.sqrt(len(x))).all())


def _runs(x: Array, rows: Array) -> Iterator[Array]:
    """Yield the rows if they lie on one line; or else each run of them that does."""
    start = 0
    for end in range(2, len(rows) + 1) if not _is_straight(x[rows]) else ():
        if not _is_straight(x[rows[start:end]]):
            yield from [rows[start : end - 1]] if end - start > _SHORTEST_RUN else ()
            start = end - 1
    if not start or len(rows) - start >= _SHORTEST_RUN:
        yield rows[start:]


def _series(dataset: Dataset, along: Array, by_x: bool) -> Iterator[Array]:
    """Yield the rows of each series, in order: an isotherm on one line, or one alloy."""
    x, T = _fractions(dataset), dataset.values["T"]
    keys = (T / _ISOTHERM).round()[:, None] if by_x else (x / _ON_A_LINE).round()
    series = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
    runs = (run for k in range(series.max() + 1) for run in _runs(x, np.flatnonzero(series == k)))
    longest = sorted((run for run in runs if np.ptp(along[run])), key=len, reverse=True)
    return (run[np.argsort(along[run])] for run in longest[:_MOST_CURVES])


def _curves(
    fit: Fit, dataset: Dataset, along: Array, by_x: bool
) -> Iterator[tuple[Array, Array, Array]]:
    """Yield the rows of each series, and the model between the first and the last of them."""
    shares = np.linspace(0, 1, _POINTS_OF_A_CURVE)
    for rows in () if dataset.configurations else _series(dataset, along, by_x):
        dense = dataset.select(rows[0].repeat(len(shares)))
        ends = {key: column[rows[[0, -1]]] for key, column in dataset.values.items()}
        values = {key: first + shares * (last - first) for key, (first, last) in ends.items()}
        try:
            residuals = Residuals(
                fit.problem.system, [replace(dense, values=values)], first_order=True
            )
            for r in compared(residuals, fit.optimum.theta):
                yield rows, r.x if by_x else r.T, r.calculated
        except IiivError:  # its points then stand alone
            continue


def panels_of(fit: Fit) -> list[list[tuple[Dataset, DatasetResiduals]]]:
    """Return the datasets of each panel, which have one quantity of the same phases."""
    by_name = {r.name: r for r in fit.residuals if r.quantity != "T"}
    panels: dict[tuple[object, ...], list[tuple[Dataset, DatasetResiduals]]] = {}
    for dataset in dict.fromkeys(group.dataset for group in fit.problem.residuals.ledger.used):
        if (r := by_name.get(dataset.name)) and len(r.T) == len(dataset):
            about = (
                dataset.output,
                r.unit,
                dataset.phases,
                dataset.reaction,
                *sorted(dataset.components),
            )
            panels.setdefault(about, []).append((dataset, r))
    largest = sorted(panels.values(), key=lambda panel: -sum(len(d) for d, _ in panel))
    return [panel for panel in largest[:_MOST_PANELS] if sum(len(d) for d, _ in panel) > 1]


def curves_through_points(fit: Fit) -> Figure:
    """Draw each measured quantity with the model: a curve along a series, and else a dash."""
    panels, legend = panels_of(fit), {}
    sources = list(dict.fromkeys((d.reference, d.origin) for panel in panels for d, _ in panel))
    rows, legend_rows = (len(panels) + 1) // 2, (min(len(sources), _MOST_SOURCES) + 1) // 2
    figure = Figure((6.4, 0.7 + 2.5 * rows + 0.18 * legend_rows), layout="constrained")
    for number, panel in enumerate(panels, 1):
        axes, (first, own) = figure.add_subplot(rows, min(len(panels), 2), number), panel[0]
        axes.minorticks_off()
        by_x = _varies_in_x(*zip(*panel, strict=True))
        axes.set_title(literal(first.reaction or " + ".join(first.phases), 40), size=9)
        axes.set_xlabel(f"x({own.x_of})" if by_x else "T / K")
        name = (not first.subject and first.about.topic) or own.quantity
        name = name[0].upper() + name[1:]
        axes.set_ylabel(literal(f"{name} / ({own.unit})" if own.unit else name), size=9)
        axes.set_yscale("log" if first.kind == "P" else "linear")
        for dataset, r in panel:
            source, along = (dataset.reference, dataset.origin), r.x if by_x else r.T
            marks = style.marks(sources.index(source), filled=r.origin == "measured")
            is_alone, name = np.ones(len(dataset), bool), f"the model for {r.name}"
            for series, *curve in _curves(fit, dataset, along, by_x):
                axes.plot(*curve, color=style.BLUE, lw=0.9, gid=name)
                is_alone[series] = False
            axes.plot(
                along[is_alone], r.calculated[is_alone], "_", color=style.BLUE, ms=9, gid=name
            )
            (legend[source_label(*source)],) = axes.plot(along, r.measured, gid=r.name, **marks)
    labels = list(legend)[:_MOST_SOURCES]
    figure.legend(
        [legend[k] for k in labels], labels, loc="outside lower center", ncols=2, labelspacing=0.2
    )
    return figure
