"""The figures of a system, by its name."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.equilibria.alloys.sections import Axes
from iiiv.equilibria.binary.mapping import phase_diagram
from iiiv.equilibria.binary.results import PhaseDiagram
from iiiv.equilibria.binary.scope import Span, default_span, phase_set_of
from iiiv.equilibria.binary.vapour_curves import along_boundaries
from iiiv.errors import InputError, unknown, warn
from iiiv.files import catalogue, units
from iiiv.files.alloys import solvent_of
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.reader import Data, as_sources, read_datasets
from iiiv.files.published import published
from iiiv.files.text import PathLike
from iiiv.files.units import Quantity, Temperatures
from iiiv.present.figures import (
    alloy_gaps,
    alloy_melts,
    any_system,
    measured,
    nitrides,
    phase_diagrams,
    style,
    vapour,
)
from iiiv.present.figures.marks import phase_boundary_points, published_points, rows_on_the_diagram
from iiiv.present.figures.style import (
    GREY,
    RED,
    Figure,
    Page,
    Scale,
    literal,
    save,
    source_name,
    styled,
)
from iiiv.present.formatting import format_of
from iiiv.thermo.systems.opening import SystemLike, flaws, open_system
from iiiv.thermo.systems.system import Names, System, split_names
from iiiv.thermo.systems.validity import warn_of_borrowed_fugacity

KINDS = ("phase", "isobars", "vapour", "partial", "stability", "solubility")
_OF_ALLOYS: dict[str, Any] = {
    "liquidus": alloy_melts.liquidus,
    "pseudobinary": alloy_gaps.pseudobinary,
    "gap": alloy_gaps.gap,
}
_MOST_ISOTHERMS = 12


def _saved(figure: Figure, out: PathLike | None) -> Figure:
    if out is not None:
        save(figure, out)
    return figure


def _metastable(plot: phase_diagrams.DiagramAxes, system: System) -> None:
    """Return the equilibria without some phase, where the paper prints one of them."""
    rows = published(system.assessment).invariants if system.assessment else ()
    for suspend in {row.suspend for row in rows if row.suspend}:
        other = phase_diagram(system, suspend=suspend, T_range=plot.diagram.T_range)
        plot.dated += other.invariants
        plot.lines(replace(other, system=f"{other.system}, metastable"), GREY, ":", "metastable")


def _vapour_of(
    system: System, diagram: PhaseDiagram, options: dict[str, Any]
) -> list[dict[str, Any]]:
    """Nothing where the gas is missing or flawed."""
    gas, flawed = system.gas, flaws(system.text, True) != flaws(system.text, False)
    if not (gas and gas.has_pressure_term and diagram.boundaries) or flawed:
        return []
    phase_set = phase_set_of(system, *(options[key] for key in ("pressure", "suspend", "restore")))
    return [
        dict(zip(gas.species, p.T, strict=False))
        for p in along_boundaries(system, phase_set, diagram)
    ]


def _phase_figure(
    systems: Sequence[System],
    isobars: bool,
    page: Page,
    log_x: bool,
    data: Sequence[Dataset],
    **options: Any,
) -> Figure:
    first = phase_diagram(systems[0], **options)
    others = []
    for system in systems[1:]:
        own: dict[str, Any] = options | {"T_range": first.T_range}
        for key in ("suspend", "restore"):  # an overlay may lack a phase
            own[key] = [n for n in split_names(own[key]) if n.upper() in system.phase_names]
        others.append(phase_diagram(system, **own))
    points = list(published_points(systems[0], first.pressure))
    own_data = [d for d in data if {*d.components} == {*first.elements} and not d.disabled]
    points += phase_boundary_points(systems[0], own_data)
    why = (
        "A phase diagram shows the phase boundaries of its own two elements, within its range of T."
    )
    measured.warn_of_the_rest(data, rows_on_the_diagram(systems[0], own_data, first.T_range), why)
    plot = phase_diagrams.draw([first, *others], points, page, log_x=log_x)
    plot.vapour = lambda: _vapour_of(systems[0], first, options)
    if first.pressure is None and not others and not options["suspend"]:
        _metastable(plot, systems[0])
    if isobars:
        nitrides.add_isobars(plot, systems[0], first)
    return plot.finish()


def _flaws(system: System, gas: bool) -> list[str]:
    """Return the first sentence of each warning, so that it travels with the figure."""
    warnings = flaws(system.text, gas)
    return [f"{source_name(system.name)}: {literal(w.split('. ')[0], 110)}" for w in warnings]


def _isotherms(system: System, T: Temperatures | None) -> list[float]:
    """Return the temperatures to draw: by default one among the solids and one in the melt."""
    if T is None and system.assessment and catalogue.about(system.assessment).isotherms:
        return list(catalogue.about(system.assessment).isotherms)
    if T is None:
        low, high = default_span(system, phase_set_of(system))
        return [round((low + high) / 2 - 100, -1), high]
    temperatures = units.temperatures(T)
    if len(temperatures) > any_system.MOST_PANELS:
        raise InputError(f"One figure holds at most {any_system.MOST_PANELS} isotherms.")
    return temperatures


def _of_alloy(
    source: Any,
    named: tuple[str, ...],
    elements: Names | None,
    kind: str,
    tdb: Any,
    T: Temperatures | None,
    scale: Scale,
    on: str | None,
    data: Sequence[Dataset],
) -> Figure:
    if not named or elements:
        opened = open_system(source, elements, binary=False)
        tdb, named = tdb if named else source, catalogue.alloy_elements("-".join(opened.elements))
    if not named:
        raise InputError(
            f"A diagram of the kind {kind!r} is one of a III-V alloy, such as ga-in-as."
        )
    if solvent_of(named):
        raise InputError(
            "Of a system with a solvent, draw --kind projection, vertical or isothermal. For its "
            "melts, see `iiiv melt --with` and `iiiv solidify`."
        )
    kind = kind if kind != "phase" else "gap" if "N" in named else "liquidus"
    if T is not None and (kind == "pseudobinary" or (kind == "gap" and len(named) == 3)):
        raise InputError("This diagram has temperature on an axis, so it takes no temperatures.")
    kelvin, model = None if T is None else units.temperatures(T), alloy_model(named, tdb).on(on)
    if on and kind != "gap":
        raise InputError("Of the diagrams, only that of the kind 'gap' takes a substrate.")
    if kelvin and len(kelvin) > _MOST_ISOTHERMS:
        raise InputError(f"One figure holds at most {_MOST_ISOTHERMS} isotherms.")
    figure: Figure = _OF_ALLOYS[kind](model, kelvin, scale)
    if data:
        _add_to_an_alloy(figure, model, kind, data, scale)
    if kind != "gap":
        model.warn_of_limits(np.array(kelvin or [1000.0]))
    return figure


def _add_to_an_alloy(
    figure: Figure, model: AlloyModel, kind: str, data: Sequence[Dataset], scale: Scale
) -> None:
    """Put a user's points on a diagram of a ternary III-V alloy."""
    if len(model.elements) != 3:
        raise InputError("The diagrams of a quaternary take no data. Draw --kind vertical instead.")
    axes, given = figure.axes[0], measured.points_of(data, model.elements)
    if kind == "liquidus":
        points, why = (
            measured.chosen(given, lambda own: own.is_melt),
            "It shows the whole compositions of melts.",
        )
        measured.draw(axes, points, lambda own: own.x[:, alloy_melts.solutes(model)])
    else:
        ends = Axes(model).y(np.array([0.0, 1.0])) / 2
        points, why = (
            measured.chosen(given, measured.on_the_line(ends)),
            "It shows the compositions between the two compounds.",
        )
        measured.draw(
            axes,
            points,
            lambda own: np.column_stack([measured.share_of_the_way(own.x, ends), scale(own.T)]),
        )
    measured.warn_of_the_rest(data, measured.rows_in(points), why)
    style.legend_beside(axes)


def _refuse(kind: str, unused: dict[str, Any]) -> None:
    """Refuse the first of some arguments that was given, although this kind does not take it."""
    for what in (what for what, is_given in unused.items() if is_given):
        raise InputError(f"A diagram of the kind {kind!r} takes no {what}.")


def _warn_of_fractions(scale: Scale) -> None:
    if scale.share:
        warn(f"This kind of diagram shows mole fractions, and not {scale.share}.")


def _datasets(data: Data) -> list[Dataset]:
    return read_datasets(data) if as_sources(data) else []


def _scale(celsius: bool, share: str | None) -> Scale:
    if share not in (None, "", "at%", "wt%"):
        raise InputError(f'The share of an element is shown in "at%" or "wt%", not in {share!r}.')
    return Scale(celsius, share=share or "")


@styled
def diagram(
    systems: SystemLike | Sequence[SystemLike],
    out: PathLike | None = None,
    *,
    kind: str = "phase",
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
    T: Temperatures | None = None,
    celsius: bool = False,
    log_x: bool = False,
    tdb: SystemLike | None = None,
    on: str | None = None,
    ideal_gas: bool = False,
    start: Any = None,
    end: Any = None,
    data: Data = None,
    share: str | None = None,
) -> Figure:
    """Calculate and draw a diagram of a system.

    Parameters
    ----------
    systems
        A name, a TDB, a Database or a fit; or several, which are laid over the first.
    out
        A file to write, ending in .png, .svg, .pdf, .html to zoom in, or .csv for the curves.
    kind
        "phase" is T against x, and "isobars" the same with the pressure over the compound. "vapour"
        is log p against 1000/T around the compound, and "partial" log p against x at each `T`.
        "stability" and "solubility" are P and x of the metal-rich liquidus against 1000/T.
        "gibbs" is G against x at each `T`, with the common tangents. Three elements have
        "isothermal", a section at each `T`; "projection", the liquidus surface; and "scheme",
        Scheil's scheme of reactions. "vertical" is T against composition between two alloys of any
        elements. A III-V alloy such as "ga-in-as" also has "liquidus", which is its default,
        "pseudobinary" and "gap".
    elements, pressure, suspend, restore, T_range, ideal_gas
        As in `phase_diagram`.
    T
        The temperatures of the isotherms, in K or as text such as "600C".
    celsius, log_x
        Show temperatures in °C, and the composition on a logarithmic axis.
    tdb
        Your own database for an alloy, in place of ours.
    on
        A substrate. The diagram of gaps then also shows where a coherent layer on it unmixes.
    start, end
        The two ends of a vertical section: formulas such as "GaSb", or alloys as in `phases`.
    data
        Datasets as in `fit`, whose points go on a phase diagram.
    share
        Show compositions in "at%" or "wt%", and not as mole fractions.

    Returns
    -------
    matplotlib.figure.Figure
        The figure, which you may change further.

    Examples
    --------
    >>> iiiv.diagram("ga-sb", "ga-sb.png", celsius=True).axes[0].get_ylabel()
    'T / °C'
    """
    if kind not in (every := (*KINDS, *any_system.KINDS, *_OF_ALLOYS)):
        raise unknown("kind of diagram", kind, every)
    if out is not None:
        format_of(out)
    single = isinstance(systems, str) or not isinstance(systems, Sequence)
    sources: Any = [systems] if single else systems
    named = catalogue.alloy_elements(sources[0]) if sources and isinstance(sources[0], str) else ()
    scale, datasets = _scale(celsius, share), _datasets(data)
    if kind != "vertical" and not (start is None and end is None):
        raise InputError("--from and --to are the ends of a section: add --kind vertical.")
    if kind in any_system.KINDS:
        draw_it, takes = any_system.KINDS[kind]
        _refuse(
            kind,
            {
                "several systems": len(sources) != 1,
                "logarithmic x or substrate": log_x or on,
                "temperatures, only a range": T is not None and "T" not in takes,
                "range, only temperatures": T_range and "T_range" not in takes,
                "data": datasets and "data" not in takes,
            },
        )
        source, elements = (tdb, elements or named or None) if tdb else (sources[0], elements)
        P = None if pressure is None else units.pressure(pressure)
        span = units.temperature_span(T_range) if T_range else None
        kelvin = None if T is None else units.temperatures(T)
        request = any_system.Request(
            source,
            elements,
            P,
            suspend,
            restore,
            ideal_gas,
            span,
            kelvin,
            (start, end),
            datasets,
            scale,
        )
        return _saved(draw_it(request), out)
    if kind in _OF_ALLOYS or (named and kind == "phase" and not elements):
        if len(sources) > 1 or pressure or suspend or restore or T_range or log_x or ideal_gas:
            raise InputError("The diagram of an alloy takes one system, and only T and °C.")
        _warn_of_fractions(scale)
        return _saved(
            _of_alloy(sources[0], named, elements, kind, tdb, T, Scale(celsius), on, datasets), out
        )
    if tdb or on:
        raise InputError(
            "--tdb and --on are for the diagrams of alloys. For any other, name the file itself."
        )
    of_phases = kind in ("phase", "isobars")
    unused = {
        "several systems": len(sources) != 1 and kind not in ("phase", "vapour"),
        "pressure": pressure is not None and kind != "phase",
        "suspended or restored phases": bool(suspend or restore) and kind != "phase",
        "temperatures, only a range": T is not None and kind != "partial",
        "range, only temperatures": T_range is not None and kind == "partial",
        "°C or logarithmic x": (celsius or log_x) and not of_phases,
        "data": datasets and not of_phases,
        "empty list of systems": not sources,
    }
    _refuse(kind, unused)
    if kind != "phase":
        _warn_of_fractions(scale)
    gas = kind != "phase" or pressure is not None
    first = open_system(sources[0], elements, gas=gas, ideal_gas=ideal_gas)
    opened = [first]
    opened += [open_system(s, first.elements, gas=gas, ideal_gas=ideal_gas) for s in sources[1:]]
    if of_phases:
        options = {"pressure": pressure, "suspend": suspend, "restore": restore, "T_range": T_range}
        figure = _phase_figure(
            opened,
            kind == "isobars",
            Page(celsius, share=scale.share * (kind == "phase")),
            log_x,
            datasets,
            **options,
        )
    elif kind == "partial":
        figure = vapour.partial_pressures(first, _isotherms(first, T))
    else:
        if T_range:
            span = units.temperature_span(T_range)
        elif kind == "stability":  # it is cut off by pressure instead
            span = default_span(first, phase_set_of(first))
        else:
            span = vapour.loop_span(first)
        draw = nitrides.stability if kind == "stability" else nitrides.solubility
        figure = vapour.vapour_loop(opened, span) if kind == "vapour" else draw(first, span)
    if kind != "phase" and first.gas:  # these figures reach any pressure
        warn_of_borrowed_fugacity(first, first.gas, np.inf)
    if said := [flaw for system in opened for flaw in _flaws(system, gas)]:
        figure.supxlabel(said[0], size=7, color=RED)
    return _saved(figure, out)
