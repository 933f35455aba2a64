"""What the diagrams of alloys share."""

from typing import Any

import matplotlib.axes
import numpy as np
from matplotlib import colormaps
from scipy.special import expit

from iiiv.assess.alloys.agreement import alloy_datasets
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.sections import Axes
from iiiv.files.alloy_formulas import crystal_fractions
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.formulas import is_wurtzite
from iiiv.present.figures import style
from iiiv.present.figures.style import RED, Figure, Scale
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import lattice

SHARES = expit(np.sinh(np.linspace(-3.1, 3.1, 241)))  # dense at both ends
SUBSTRATES = ("GaP", "GaAs", "InP", "InAs", "GaSb", "GaN")


def titled(
    model: AlloyModel, what: str, xlabel: str, ylabel: str
) -> tuple[Figure, matplotlib.axes.Axes]:
    """Return axes for an alloy, under a title that says how good its model is."""
    source = model.evidence or style.source_name(model.system.name)
    return style.new_axes(f"{'–'.join(model.names)}, {what} ({source})", xlabel, ylabel)


def measured_ties(model: AlloyModel) -> list[Dataset]:
    return [d for d in alloy_datasets() if d.kind == "ZPF" and {*d.components} == {*model.elements}]


def round_temperatures(low: float, high: float, scale: Scale, count: int = 6) -> list[float]:
    step = next(size for size in (25, 50, 100, 200, 400, 1000) if (high - low) / size <= count)
    return list(np.arange(np.ceil(scale(low) / step) * step, scale(high), step) + scale.offset)


def colours(count: int) -> Array:
    return np.asarray(colormaps["viridis"](np.linspace(0.05, 0.8, count)))


def square(model: AlloyModel, what: str, size: int) -> tuple[Figure, Any, list[Array]]:
    """Return a quaternary's square, with the lines that match a substrate at 300 K."""
    figure, axes = titled(model, what, *(f"{label} of the solid" for label in Axes(model).labels))
    free = np.meshgrid(*[np.linspace(1e-4, 1 - 1e-4, size)] * 2)
    y = Axes(model).y(*(grid.ravel() for grid in free))
    a = lattice(dict(zip(model.elements, y.T, strict=True))).reshape(size, size)
    matches = {
        n: lattice(crystal_fractions(n))[0]
        for n in SUBSTRATES
        if is_wurtzite(n) == is_wurtzite(model.elements)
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
    figure.set_layout_engine("compressed")  # the usual layout cuts off the labels of a square
    return figure, axes, list(free)
