"""Heat capacities and other properties against temperature."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from iiiv.assess.entropy_fit import EntropyFit
from iiiv.files.units import T_STANDARD
from iiiv.present.figures import style
from iiiv.present.figures.style import (
    BLUE,
    COLOURS,
    PLAIN,
    RED,
    Figure,
    Page,
    literal,
    pen,
    source_name,
)
from iiiv.thermo.substances import heat_capacity, low_temperature
from iiiv.thermo.substances.properties import Mixing, Properties

_CP = "Cp / (J/(mol K))"
_CP_PER_ATOM = "Cp / (J/(K mol of atoms))"
_ISOTHERMS = ((T_STANDARD, 400, 500, 600, 800, 1000), (1000, 1100, 1200, 1300, 1400, 1500))


def _panels(title: str, count: int) -> Figure:
    figure = Figure((7.6, 1.4 + 2.6 * ((count + 1) // 2)), layout="constrained")
    figure.suptitle(title)
    for number in range(1, count + 1):
        figure.add_subplot((count + 1) // 2, min(count, 2), number)
    return figure


def source_comparison(rows: Sequence[Properties], page: Page = PLAIN) -> Figure:
    """Draw every source of a compound, side by side."""
    shown = {"Cp": _CP, "S": "S / (J/(mol K))", "dfH": "ΔfH / (kJ/mol)", "dfG": "ΔfG / (kJ/mol)"}
    series = list(dict.fromkeys((row.source, row.compound) for row in rows))
    one = len({compound for _, compound in series}) == 1
    figure = _panels(f"{literal(rows[0].compound) if one else 'Compounds'}, {rows[0].basis}", 4)
    for axes, (key, label) in zip(page.panels(figure.axes), shown.items(), strict=True):
        axes.set(xlabel=page.label, ylabel=label)
        for i, (source, compound) in enumerate(series):
            own = [row for row in rows if (row.source, row.compound) == (source, compound)]
            values = np.array([getattr(row, key) for row in own], float)
            axes.plot(
                page([row.T for row in own]),
                values / (1000 if key.startswith("df") else 1),
                color=COLOURS[i % 7],
                linestyle=style.DASHES[i % 4],
                marker="o" if len(own) < 5 else "",
                label=source_name(source) + ("" if one else f", {literal(compound)}"),
            )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def mixing_curves(rows: Sequence[Mixing], page: Page) -> Figure:
    first = rows[0]
    figure = _panels(f"Mixing in {literal(first.phase)} ({source_name(first.source)})", 2)
    energy, activity = page.panels(figure.axes)
    A, B = first.activities
    for i, T in enumerate(dict.fromkeys(row.T for row in rows)):
        own, colour = [row for row in rows if row.T == T], COLOURS[i % 7]
        x = [row.x for row in own]
        for key, dashes in (("G", ".-"), ("H", ".--")):
            values = [getattr(row, f"{key}_mix") / 1000 for row in own]
            energy.plot(x, values, dashes, color=colour, label=f"Δ{key}, {page.text(T)}")
        for element, dashes in ((A, ".-"), (B, ".--")):
            values = [row.activities[element] for row in own]
            activity.plot(x, values, dashes, color=colour, label=f"{element}, {page.text(T)}")
    for axes, label in ((energy, "kJ per mole of atoms"), (activity, "Activity")):
        axes.set(xlabel=f"Mole fraction of {B}", ylabel=label, xlim=(0, 1))
        axes.legend()
    return figure


def low_temperature_models() -> Figure:
    """Draw the curves of Fig. 7 of unland2003."""
    figure = _panels("Heat capacity of GaN (unland2003)", 2)
    cold = np.linspace(1, T_STANDARD, 150)
    curves = {
        "Debye": ("debye", cold),
        "Einstein": ("einstein", cold),
        "eq. 11 (Chen et al.)": ("eq_11", np.linspace(113, 1073, 200)),
        "eq. 13 (assessed)": ("eq_13", np.linspace(T_STANDARD, 4000, 200)),
    }
    for axes, (T_top, Cp_top) in zip(figure.axes, ((4000, 75), (T_STANDARD, 40)), strict=True):
        for i, (label, (name, T)) in enumerate(curves.items()):
            Cp = low_temperature.published_curve(name, T)
            axes.plot(T, Cp, style.DASHES[3 - i], color=COLOURS[3 - i], label=label)
        axes.set(xlabel="T / K", ylabel=_CP, xlim=(0, T_top), ylim=(0, Cp_top))
    figure.axes[0].legend(loc="lower right")
    return figure


def entropy_fits(fits: Sequence[EntropyFit], page: Page) -> Figure:
    figure, axes = page.new_axes("Low-temperature heat capacity", page.label, _CP)
    T = np.linspace(0.5, max(fits[0].T.max(), T_STANDARD), 200)
    axes.plot(page(fits[0].T), fits[0].Cp, "ko", ms=3, label="data")
    for i, fit in enumerate(fits):
        label = f"{fit.model.title()}: θ = {fit.theta:.0f} K, S298 = {fit.S298:.2f} J/(mol K)"
        axes.plot(page(T), fit(T), style.DASHES[i % 4], color=COLOURS[i % 7], label=label)
    axes.legend()
    return figure


def at_melting_points() -> Figure:
    """Fig. 12 of vassiliev2013."""
    title = "Heat capacity of the solid at its melting point (vassiliev2013)"
    figure, axes = style.new_axes(title, "Tm / K", _CP_PER_ATOM)
    for printed, colour in zip(heat_capacity.paper().melting_lines, (BLUE, RED), strict=True):
        points = heat_capacity.melting_points(printed)
        T, Cp = np.array(list(points.values())).T
        axes.plot(T, Cp, "o", color=colour, mfc="none", gid=f"Table 2, eq. {printed.equation}")
        for name, at in points.items():
            crowded = any(
                0 < other[0] - at[0] < 300 and abs(other[1] - at[1]) < 0.2
                for other in points.values()
            )
            side = {"xytext": (-4, 2), "ha": "right"} if crowded else {"xytext": (4, 2)}
            axes.annotate(name, at, textcoords="offset points", size=7, **side)
        ends = np.array([T.min(), T.max()])
        lines: dict[str, Any] = {
            "refitted": heat_capacity.melting_line(printed),
            "as printed": printed,
        }
        for (how, line), dashes in zip(lines.items(), ("-", "--"), strict=True):
            Cp = line.intercept + line.slope * ends
            axes.plot(ends, Cp, dashes, color=colour, label=f"eq. {printed.equation} {how}")
    axes.margins(x=0.09)
    axes.legend()
    return figure


def atomic_number_lines(structure: str) -> Figure:
    """Fig. 13 (sphalerite) or Fig. 14 (wurtzite) of vassiliev2013. The points are its Table 2."""
    rows = [row for row in heat_capacity.paper().table_2 if row.line == structure]
    figure = _panels(f"The {structure} line (vassiliev2013); crosses are its predictions", 2)
    figure.set_figheight(4.8)
    log_Z, predicted = np.log([row.Z for row in rows]), np.array([row.predicted for row in rows])
    for axes, temperatures in zip(figure.axes, _ISOTHERMS, strict=True):
        for i, T in enumerate(temperatures):
            line = heat_capacity.heat_capacity_line(structure, T)
            Cp = np.array([row.per_atom(T) for row in rows])
            axes.plot(log_Z, line.intercept + line.slope * log_Z, label=f"{T:.0f} K", **pen(i))
            for chosen, marker in ((~predicted, "o"), (predicted, "x")):
                marks: dict[str, Any] = {
                    "color": COLOURS[i],
                    "mfc": "none",
                    "gid": f"Table 2, {T:.0f} K",
                }
                axes.plot(log_Z[chosen], Cp[chosen], marker, **marks)
        axes.set(xlabel="ln(Z of A + Z of B)", ylabel=_CP_PER_ATOM)
        axes.tick_params(which="both", top=False)
        names = axes.secondary_xaxis("top")
        names.set_xticks(log_Z, ["\n".join(row.melting) for row in rows], size=7)
        names.minorticks_off()
        axes.legend(ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.13), columnspacing=1)
    return figure
