"""The Gibbs energy of each phase of a binary against composition, with the common tangents."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from iiiv.equilibria.binary.energies import Energies
from iiiv.files.formulas import atomic_mass
from iiiv.present.figures import captions, style
from iiiv.present.figures.style import Figure, Scale
from iiiv.thermo.compiled import Array

_ROOM_ABOVE, _LEAST_RANGE = 0.45, 4000.0  # as a share of the depth of the curves; and J/mol


def _draw(axes: Axes, energies: Energies, colours: Sequence[str], scale: Scale) -> None:
    elements, by_mass = energies.system.elements, scale.share == "wt%"

    def shown(x: Array, G: Array) -> tuple[Array, Array]:
        # Against a mass fraction, a tangent stays straight only for the energy of one gram.
        both = np.column_stack([1 - x, x])
        unit = both @ [atomic_mass(e) for e in elements] if by_mass else 1000
        return scale.whole * scale.fractions(elements, both)[:, 1], G / unit

    lowest = min(np.nanmin(G) for _, G in energies.curves.values())
    depth = max(-lowest, _LEAST_RANGE)
    top, bottom = _ROOM_ABOVE * depth, min(lowest, 0) - 0.1 * depth
    for name, (x, G) in energies.curves.items():
        if np.nanmin(G) < top:
            look, (label,) = style.pen(colours.index(name)), captions.names_of([name], elements)
            if len(x) == 1:
                look |= {"marker": "o", "linestyle": "", "ms": 6.5, "clip_on": False}
            axes.plot(*shown(x, G), label=label, **look)
    for k, (x, G) in enumerate(energies.tangents):
        label = "" if k else "common tangents"
        axes.plot(
            *shown(x, G), "k", marker="o", ms=2.5, lw=0.7, label=label, zorder=5, clip_on=False
        )
    limits = shown(np.array([0.0, 1, 0, 1]), np.array([bottom, bottom, top, top]))[1]
    least = min(np.nanmin(shown(x, G)[1]) for x, G in energies.curves.values())
    axes.set(
        xlim=(0, scale.whole),
        ylim=(max(limits.min(), least - 0.1 * np.ptp(limits)), limits[2:].mean()),
    )
    axes.set(
        xlabel=scale.share_label(elements[1]),
        ylabel=f"G / ({'J/g' if by_mass else 'kJ/mol of atoms'})",
    )
    style.legend_beside(axes)


def _table(every: Sequence[Energies]) -> style.CsvTable:
    rows: list[list[object]] = []
    for own in every:
        tangents = {f"tangent {k}": ends for k, ends in enumerate(own.tangents, 1)}
        for name, (x, G) in (own.curves | tangents).items():
            rows += [[own.T, name, *point] for point in np.c_[x, G][np.isfinite(G)].tolist()]
    return ["T_K", "curve", f"x_{every[0].system.elements[1]}", "G_J_per_mol"], rows


def gibbs_curves(every: Sequence[Energies], P: float | None, scale: Scale) -> Figure:
    """Return a panel for each temperature. A phase has the same colour in all."""
    columns, system = min(len(every), 2), every[0].system
    rows, names = -(-len(every) // columns), list(every[0].curves)
    figure = Figure((6.8 * columns, 4.6 * rows), layout="constrained")
    for place, energies in enumerate(every, 1):
        title = captions.title_of(system, P, f" at {scale.text(energies.T)}")
        _draw(figure.add_subplot(rows, columns, place, title=title), energies, names, scale)
    figure.supxlabel(
        "G counts from the stable phases at the two ends, at the same temperature.",
        size=7,
        color=style.GREY,
    )
    figure.table = _table(every)
    return figure
