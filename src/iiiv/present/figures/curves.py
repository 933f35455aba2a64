"""Lists of results as curves: against temperature, or against the composition that varies."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from iiiv.files.alloy_formulas import crystal_formula
from iiiv.files.formulas import GROUP_III
from iiiv.present.figures import style
from iiiv.present.figures.style import Figure, Page, formula, literal, pen

_MOST_CURVES, _FEW_POINTS = 14, 8
_ELEMENTS = ("Ga", "In", "As", "P", "Al", "Sb", "N")  # each keeps its colour in every panel
FRACTION = (0.0, 1.0)

Values = Mapping[str, float | None]


@dataclass(frozen=True)
class Panel:
    """`values` gives a result's point on each curve, and `errors` the standard errors of those.

    With `decades` the axis is logarithmic, and reaches at most so far below the highest value.
    """

    label: str
    values: Callable[[Any], Values | None]
    scale: float = 1
    decades: float = 0
    errors: Callable[[Any], Values | None] = lambda _: None
    limits: tuple[float, float] = (-np.inf, np.inf)  # which no band may leave


@dataclass(frozen=True)
class Abscissa:
    """`series` names the curve that each result belongs to, where there are several."""

    label: str
    values: Sequence[float]
    series: Sequence[str]


def against_temperature(rows: Sequence[Any], page: Page, series: Sequence[str] = ()) -> Abscissa:
    named = series if len({*series}) > 1 else [""] * len(rows)
    return Abscissa(page.label, page([row.T for row in rows]), named)


def best_abscissa(
    rows: Sequence[Any], page: Page, label: str, x: Sequence[float], names: Sequence[str]
) -> Abscissa:
    """x or T, whichever takes more values. The other tells the curves apart, if it takes few."""
    temperatures = {row.T for row in rows}
    if len({*x}) <= len(temperatures) and len({*names}) <= _MOST_CURVES:
        return against_temperature(rows, page, names)
    few = len(temperatures) <= _MOST_CURVES
    return Abscissa(label, x, [page.text(row.T) * few for row in rows])


def _is_in_a_gap(row: Any) -> bool:
    """Say whether a result is about a crystal that would unmix, on its substrate if it has one."""
    state = getattr(row, "coherent_stability", None) or getattr(row, "stability", None)
    return state in ("metastable", "unstable")


def _draw(axes: Axes, panel: Panel, rows: Sequence[Any], along: Abscissa) -> None:
    curves: dict[tuple[str, str], list[list[Any]]] = {}
    names = dict.fromkeys(name for row in rows for name in panel.values(row) or ())
    for row, x, series in zip(rows, along.values, along.series, strict=True):
        values, errors = panel.values(row) or {}, panel.errors(row) or {}
        for name in names:
            curves.setdefault((name, series), []).append(
                [x, values.get(name), errors.get(name, 0), _is_in_a_gap(row)]
            )
    tables = {
        key: np.array(sorted(own, key=lambda p: p[0]), float).T for key, own in curves.items()
    }
    tops = {
        key: table[1][np.isfinite(table[1])].max(initial=-np.inf) for key, table in tables.items()
    }
    floor = max(tops.values()) / 10**panel.decades if panel.decades else -np.inf
    shown = sorted((key for key in tops if tops[key] > floor), key=lambda key: -tops[key])[
        :_MOST_CURVES
    ]
    drawn = shown if panel.decades else [key for key in tables if key in shown]
    own = {key: _ELEMENTS.index(key[0]) for key in drawn if key[0] in _ELEMENTS and not key[1]}
    spare = count(len(_ELEMENTS) if own else 0)
    own = own or {key: i for i, key in enumerate(tables) if not key[0]}  # alike in every panel
    for key in drawn:
        x, (y, error) = tables[key][0], tables[key][1:3] * panel.scale
        look = pen(own[key] if key in own else next(spare))
        label = ", ".join(filter(None, [formula(key[0]), literal(key[1])]))
        marker = "o" if len(x) < _FEW_POINTS else ""
        axes.plot(x, y, marker=marker, ms=3, label=label, gid=label or panel.label, **look)
        if np.nan_to_num(error).any():
            lower = y * y / (y + error + 1e-300) if panel.decades else y - error  # stays above 0
            low, high = np.clip([lower, y + error], *panel.limits)
            band = axes.fill_between if len(x) > 1 else axes.vlines
            band(x, low, high, color=look["color"], alpha=0.2 if len(x) > 1 else 1, lw=len(x) == 1)
        if (in_a_gap := tables[key][3] > 0).any():
            axes.plot(x[in_a_gap], y[in_a_gap], "x", color="black", ms=4, mew=0.7)
    if any(tables[key][3].any() for key in drawn):
        axes.plot([], [], "x", color="black", ms=4, mew=0.7, label="inside a gap")
    if panel.decades and shown:
        axes.set_yscale("log")
        lowest = min(tables[key][1][tables[key][1] > 0].min() for key in shown)
        axes.set_ylim(max(floor, lowest / 2) * panel.scale, 2 * tops[shown[0]] * panel.scale)
    axes.set_ylabel(panel.label, size=9)
    if axes.get_legend_handles_labels()[1]:
        style.legend_beside(axes)


def stacked(
    title: str, panels: Sequence[Panel], rows: Sequence[Any], along: Abscissa, page: Page
) -> Figure:
    """Draw the panels that have anything to show, one above the other.

    A band is one standard error.
    """
    panels = [
        p
        for p in panels
        if any(v is not None for row in rows for v in (p.values(row) or {}).values())
    ]
    heights = [2.6 if panel.decades else 1.5 for panel in panels]
    figure = Figure((6.8, max(1 + sum(heights), 4.4)), layout="constrained")
    own = figure.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    every = page.panels(list(own))
    for axes, panel in zip(every, panels, strict=True):
        _draw(axes, panel, rows, along)
    every[0].set_title(title, wrap=True)
    every[0 if page.into else -1].set_xlabel(along.label)
    return figure


def mixed(solid: Mapping[str, float] | None) -> dict[str, float]:
    """Return the site fractions that are not simply 1; or all, of a binary."""
    return {name: y for name, y in (solid or {}).items() if y < 1 - 1e-12} or dict(solid or {})


def _of_alloy(what: str, panels: Sequence[Panel], rows: Sequence[Any], page: Page) -> Figure:
    names = [crystal_formula(row.solid) for row in rows]
    varied = max(rows[0].solid, key=lambda name: len({row.solid[name] for row in rows}))
    x = [row.solid[varied] for row in rows]
    subject = names[0] if len({*names}) == 1 else "".join(rows[0].solid)
    along = best_abscissa(rows, page, f"y({varied}) of the solid", x, names)
    return stacked(
        f"{what}{subject} ({rows[0].evidence or 'your database'})", panels, rows, along, page
    )


def against_solvent(rows: Sequence[Any], solvent: str, page: Page) -> Abscissa:
    """Return the solvent's share of the metals in each melt, with a curve for each temperature."""
    metals = [solvent, *(name for name in rows[0].liquid if name.upper() in GROUP_III)]
    shares = [row.liquid[solvent] / sum(row.liquid[name] for name in metals) for row in rows]
    return Abscissa(f"{solvent} / ({' + '.join(metals)})", shares, [page.text(r.T) for r in rows])


def crystals(rows: Sequence[Any], page: Page) -> Figure:
    panels = [
        Panel("a / Å", lambda c: {"": c.lattice}, 1e10),
        Panel("Mismatch at T / %", lambda c: {"": c.mismatch}, 100),
        Panel(
            "ΔH of mixing\n/ (kJ/mol)",
            lambda c: {"": c.H_mix},
            1e-3,
            0,
            lambda c: {"": c.sigma_H_mix},
        ),
        Panel(
            f"Spinodal\n{page.label}",
            lambda c: {"": c.T_spinodal and page(c.T_spinodal)},
            errors=lambda c: {"": c.sigma_T_spinodal},
        ),
    ]
    return _of_alloy("", panels, rows, page)


def melts(rows: Sequence[Any], page: Page) -> Figure:
    panels = [
        Panel("Mole fraction in the melt", lambda m: m.liquid, 1, 9, lambda m: m.sigma, FRACTION),
        Panel("To weigh / g", lambda m: m.charge, 1000, 9, lambda m: m.sigma_charge, (0, np.inf)),
    ]
    solved = [row for row in rows if row.liquid]
    for name in (name for name in solved[0].liquid if name not in solved[0].solid):
        if len({row.T for row in solved}) < len(solved) and len({str(r.solid) for r in rows}) == 1:
            along = against_solvent(solved, name, page)
            title = f"The melt that grows {crystal_formula(rows[0].solid)}"
            return stacked(
                f"{title} ({rows[0].evidence or 'your database'})", panels, solved, along, page
            )
    return _of_alloy("The melt that grows ", panels, rows, page)


def layers(rows: Sequence[Any], page: Page) -> Figure:
    panels = [
        Panel(
            "Site fraction\nin the layer",
            lambda row: mixed(row.solid),
            errors=lambda row: row.sigma_solid,
            limits=FRACTION,
        ),
        Panel("Thickness / µm", lambda row: {"": row.thickness}, 1e6),
        Panel(
            "Frozen / at%",
            lambda row: {"": None if row.thickness is not None else row.fraction_solid},
            100,
        ),
        Panel("Mole fraction in the melt", lambda row: row.liquid, decades=9),
    ]
    title = f"The layer as the melt cools ({rows[0].evidence or 'your database'})"
    return stacked(title, panels, rows, against_temperature(rows, page), page)


def liquidus(rows: Sequence[Any], page: Page) -> Figure:
    unit, per_pascal = page.pressure("bar")
    panels = [
        Panel("x of the liquid", lambda p: {"": p.x}, decades=30),
        Panel(f"Total pressure / {unit}", lambda p: {"": p.total_pressure}, per_pascal, 30),
    ]
    series = [f"{p.branch}, with {p.solid}" for p in rows]
    return stacked("Liquidus", panels, rows, against_temperature(rows, page, series), page)


def windows(rows: Sequence[Any], page: Page) -> Figure:
    dimer = rows[0].species

    def limits(w: Any) -> Values:
        return {
            f"above: {dimer[:-1]} condenses": w.greatest_pressure,
            "below: metal is left": w.least_pressure,
        }

    unit, per_pascal = page.pressure("Pa")
    panels = [
        Panel(f"p({formula(dimer)}) / {unit}", limits, per_pascal, 24),
        Panel("Loss in vacuum, at most / (ML/s)", lambda w: {"": w.monolayers}, decades=14),
    ]
    rate = 3.6e9 * rows[0].growth_rate
    title = f"The window for MBE of {rows[0].compound}, " + (
        f"at {rate:.3g} µm/h" if rate else "with no growth"
    )
    if rows[0].least_flux is None:
        title = f"The pressure of {formula(dimer)} over {rows[0].compound} and its metal"
    figure = stacked(title, panels, rows, against_temperature(rows, page), page)
    if rows[0].monolayers is not None and (wet := [w.T for w in rows if not w.congruent]):
        edge = rows[0].congruent_up_to or min(wet)
        figure.axes[-1].axvspan(
            page(edge), page(max(wet)), color=style.SHADE, label="metal is left"
        )
        style.legend_beside(figure.axes[-1])
    return figure


def reactions(rows: Sequence[Any], page: Page) -> Figure:
    panels = [
        Panel("kJ/mol", lambda r: {"ΔG": r.dG, "ΔH": r.dH}, 1e-3),
        Panel("log₁₀ K", lambda r: {"": r.log10_K}),
    ]
    return stacked("Reaction at 1 atm", panels, rows, against_temperature(rows, page), page)


def species_states(rows: Sequence[Any], page: Page) -> Figure:
    panels = [
        Panel("J/(mol K)", lambda s: {"Cp": s.Cp, "S": s.S}),
        Panel("kJ/mol", lambda s: {"H": s.H, "G": s.G}, 1e-3),
    ]
    names = [row.species for row in rows]
    title = f"{', '.join(map(formula, dict.fromkeys(names)))} at 1 atm"
    return stacked(title, panels, rows, against_temperature(rows, page, names), page)
