"""The figure of a result."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any

from matplotlib.axes import Axes

from iiiv.errors import InputError
from iiiv.files.text import PathLike
from iiiv.present.figures import curves, phase_diagrams, points
from iiiv.present.figures.style import AnyFigure, Figure, Page, save, styled
from iiiv.present.formatting import format_of

Drawing = Callable[[Any, Page], Figure]


def _later(module: str, name: str) -> Drawing:
    """Return a function that imports its module when called, so that no kind of result waits for
    all the others.
    """
    return lambda *given: getattr(import_module(f"iiiv.present.figures.{module}"), name)(*given)


# By the name of the result's class.
_OF_ONE: dict[str, Drawing] = {
    "Fit": _later("fits", "overview"),
    "NewAssessment": _later("fits", "overview"),
    "Sample": _later("fits", "corner_plot"),
}
_OF_A_LIST: dict[str, Drawing] = {
    "PhaseDiagram": lambda diagrams, page: phase_diagrams.draw(diagrams, page=page).finish(),
    "Invariant": points.tie_lines,
    "TieLine": points.tie_lines,
    "EvaporationLimit": points.evaporation_limits,
    "Comparison": points.comparisons,
    "Deviation": points.deviations,
    "Species": points.species,
    "LiquidusPoint": curves.liquidus,
    "EvaporationWindow": curves.windows,
    "Crystal": curves.crystals,
    "Melt": curves.melts,
    "Layer": _later("droplets", "layers"),
    "AlloyState": _later("amounts", "amounts"),
    "TernaryInvariant": points.reactions,
    "Reaction": curves.reactions,
    "SpeciesState": curves.species_states,
    "ReactorState": _later("growth", "reactor"),
    "Properties": _later("heat_capacities", "source_comparison"),
    "Mixing": _later("heat_capacities", "mixing_curves"),
    "EntropyFit": _later("heat_capacities", "entropy_fits"),
    "LawAnalysis": _later("fits", "third_law_points"),
    "DatasetResiduals": _later("fits", "against_data"),
}


@styled
def plot(
    result: Any,
    out: PathLike | None = None,
    *,
    ax: Axes | None = None,
    celsius: bool = False,
    pressure_unit: str | None = None,
) -> AnyFigure:
    """Draw the result of a calculation. As the last line of a notebook's cell, it is shown.

    Parameters
    ----------
    result
        What a function of iiiv returned, such as a phase diagram, a liquidus or a fit.
    out
        A file to write, ending in .png, .svg, .pdf, .html to zoom in, or .csv for the curves.
    ax
        Your own matplotlib axes, for the main panel.
    celsius
        Show temperatures in °C.
    pressure_unit
        Such as "Torr" or "bar".

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which you may change further.

    Examples
    --------
    >>> iiiv.plot(iiiv.phase_diagram("ga-sb")).axes[0].get_ylabel()
    'T / K'
    """
    if out is not None:
        format_of(out)
    rows = result if isinstance(result, Sequence) and not isinstance(result, str) else [result]
    if not rows:
        raise InputError("The result is empty, so there is nothing to draw.")
    kind, page = type(rows[0]).__name__, Page(celsius, ax, pressure_unit)
    if kind in _OF_ONE and len(rows) == 1:
        figure: Any = _OF_ONE[kind](rows[0], page)
    elif kind in _OF_A_LIST and all(type(row) is type(rows[0]) for row in rows):
        figure = _OF_A_LIST[kind](rows, page)
    else:
        raise InputError(f"There is no figure of this {type(result).__name__}.")
    if ax is not None:
        figure = ax.figure.figure
        if ax.get_legend_handles_labels()[1]:
            ax.legend()
    if out is not None:
        save(figure, out)
    return figure
