"""Which figures the page of a fit has, and their captions."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from iiiv.assess.fitting.result import Fit
from iiiv.equilibria.mixtures.vertical import usual_span, vertical_section
from iiiv.equilibria.scope import rivals_of
from iiiv.equilibria.ternary.projection import liquidus_projection
from iiiv.equilibria.ternary.reactions import Scheme, reaction_scheme
from iiiv.equilibria.ternary.sections import isothermal_section
from iiiv.errors import IiivError, IiivWarning
from iiiv.present.figures import (
    fits,
    measured,
    projections,
    properties,
    style,
    ternaries,
    verticals,
)
from iiiv.present.figures.measured import SAME_ISOTHERM, MeasuredPoints
from iiiv.present.figures.style import PLAIN, Figure, literal, save_as
from iiiv.present.formatting import Picture
from iiiv.present.processes import Job
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System

Drawing = tuple[str, str, Callable[[], Figure]]  # the stem of its files, its caption, and how

_MOST_SECTIONS = 6  # of each kind
_STEP_OF_A_SECTION = 0.05  # in x; coarser than usual, since a page has several
_OF_A_SECTION = 3  # the fewest rows for which an isothermal section is drawn, beside the first
_IN_A_SERIES, _BY_CHANCE = 4, 0.15  # the fewest alloys on a line, and a share of all besides
_ON_THE_LINE, _SHORTEST = 0.006, 0.15  # in x
_MOST_ALLOYS = 80  # of one source, through which lines are tried


def _or_why_not(draw: Callable[[], Figure]) -> Figure:
    """Return a figure, or one that says why there is none. A figure must not cost the result."""
    try:
        with warnings.catch_warnings(action="ignore", category=IiivWarning):  # the figure says them
            return draw()
    except IiivError as error:
        figure = Figure((style.SIZE[0], 1))
        figure.text(0.5, 0.5, f"Not drawn: {literal(str(error), 200)}", ha="center", wrap=True)
        return figure


def _across_the_triangle(x: Array) -> Array:
    """Return the two places at which the line through some alloys meets the edges."""
    centre = x.mean(axis=0)
    along = np.linalg.svd(x - centre, full_matrices=False)[2][0]
    with np.errstate(divide="ignore"):
        steps = -centre / along
    ends = centre + np.outer([steps[steps < 0].max(), steps[steps > 0].min()], along)
    # A section's axis shows the element that changes most, which should rise to the right.
    ends = ends[np.argsort(ends[:, np.ptp(ends, axis=0).argmax()])].round(2).clip(0)
    return np.asarray(ends / ends.sum(axis=1, keepdims=True))


def series_on_lines(sources: Sequence[MeasuredPoints]) -> list[Array]:
    """Return the ends of each vertical section on which a source has a series of alloys."""
    found: list[Array] = []
    for points in sources:
        is_alone = np.bincount(points.row)[points.row] == 1  # a tie line is no alloy
        x = np.unique(points.x[is_alone & (points.x.min(axis=1) > 0)].round(3), axis=0)
        while len(x) >= _IN_A_SERIES:
            tried = x[:: len(x) // _MOST_ALLOYS + 1]
            lines = [
                np.array(ends)
                for ends in combinations(tried, 2)
                if np.abs(ends[0] - ends[1]).max() > _SHORTEST
            ]
            normals = np.reshape([np.cross(*ends) for ends in lines], (-1, 3))
            normals /= np.ptp(normals, axis=1, keepdims=True)
            is_on = np.abs(normals @ x.T) < _ON_THE_LINE
            if is_on.sum(axis=1).max(initial=0) < _IN_A_SERIES + _BY_CHANCE * len(x):
                break
            best = is_on[is_on.sum(axis=1).argmax()]
            ends, x = _across_the_triangle(x[best]), x[~best]
            if not any(np.abs(ends - own[::way]).max() < 0.03 for own in found for way in (1, -1)):
                found.append(ends)
    return found[:_MOST_SECTIONS]


def _title(system: System, what: str) -> str:
    return "–".join(system.elements).title() + what


def _isothermal(system: System, T: float, points: Sequence[MeasuredPoints]) -> Figure:
    section = isothermal_section(system, T, step=_STEP_OF_A_SECTION)
    own = measured.chosen(points, measured.at_temperature(T))
    return ternaries.isothermal([section], [_title(system, f" at {PLAIN.text(T)}")], [own], PLAIN)


def _projection(system: System, scheme: Scheme | None, points: Sequence[MeasuredPoints]) -> Figure:
    projection = liquidus_projection(scheme or reaction_scheme(system, None, None))
    melts = measured.chosen(points, lambda own: own.is_melt)
    return projections.liquidus_surface(projection, _title(system, ", liquidus"), melts, PLAIN)


def _vertical(system: System, ends: Array, points: Sequence[MeasuredPoints]) -> Figure:
    rivals, own = rivals_of(system, None), measured.chosen(points, measured.on_the_line(ends))
    T = np.concatenate([usual_span(rivals, ends), *(np.r_[p.T - 20, p.T + 20] for p in own)])
    section = vertical_section(system, rivals, ends, (float(T.min()), float(T.max())))
    names = [
        " ".join(
            e.title() + f" {v:.3g}" * int(v < 1)
            for e, v in zip(system.elements, end, strict=True)
            if v
        )
        for end in ends
    ]
    return verticals.vertical(section, _title(system, ", vertical section"), names, own, PLAIN)


def _of_a_ternary(
    fit: Fit, names: Sequence[str], most: int, scheme: Scheme | None
) -> Iterator[Drawing]:
    """Yield the projection and the sections of three of a fit's elements."""
    system = fit.fitted.subsystem([element for element in fit.elements if element in names])
    own = (d for d in fit.problem.datasets if {*d.components} == {*names})
    points, stem = measured.points_of(own, system.elements), "-".join(system.elements).lower()
    if any(phase.is_liquid for phase in system.phases()):
        caption = "The liquidus surface, with the measured melts."
        yield f"projection-{stem}", caption, partial(_projection, system, scheme, points)
    counts = {
        T: measured.rows_in(measured.chosen(points, measured.at_temperature(T)))
        for T in measured.busiest_temperatures(points, most)[0]
    }
    least = min(
        max(counts.values(), default=0),
        max(_OF_A_SECTION, _BY_CHANCE * max(counts.values(), default=0)),
    )
    for T in (T for T, count in counts.items() if count >= least):
        caption = f"The section at {T:g} K, with the points within {SAME_ISOTHERM:g} K of it."
        yield f"section-{stem}-{T:.0f}K", caption, partial(_isothermal, system, T, points)
    for number, ends in enumerate(series_on_lines(points)[:most], 1):
        caption = "A vertical section through a series of measured alloys."
        yield f"vertical-{stem}-{number}", caption, partial(_vertical, system, ends, points)


def drawings(fit: Fit, scheme: Scheme | None) -> Iterator[Drawing]:
    """Yield each figure of a fit's page, in its order there."""
    trios = sorted(
        {tuple(sorted(d.components)) for d in fit.problem.datasets if len(d.components) == 3}
    )
    for names in trios:
        yield from _of_a_ternary(fit, names, max(_MOST_SECTIONS // len(trios), 1), scheme)
    for before, after in (edge for edge in fit.edges if edge[1].boundaries or edge[1].sole_phases):
        name = "-".join(after.elements).lower()
        stem = "diagram" if len(fit.elements) == 2 else f"diagram-{name}"
        yield stem, "The condensed phases.", partial(fits.before_and_after, fit, before, after)
    if properties.panels_of(fit):
        caption = "The model through the measured properties. A dash is its value at a lone point."
        yield "properties", caption, partial(properties.curves_through_points, fit)
    if fit.residuals:
        caption = "Filled points are measurements. The band is ±2σ."
        yield "residuals", caption, partial(fits.normalised_residuals, fit)
        caption = "The fit less the data, with 1σ of the data."
        yield "data", caption, partial(fits.against_data, fit.residuals)


def start_figures(
    fit: Fit, scheme: Scheme | None, folder: Path, start: Callable[[Job], None]
) -> list[Picture]:
    """Start saving the figures, and return them. `scheme` is that of a fit of three elements."""

    def save(stem: str, draw: Callable[[], Figure]) -> None:
        save_as(_or_why_not(draw), folder / stem)

    every = list(drawings(fit, scheme))
    for stem, _, draw in every:
        start(partial(save, stem, draw))
    return [Picture(stem, caption) for stem, caption, _ in every]
