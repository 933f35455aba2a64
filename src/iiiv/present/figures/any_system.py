"""The diagrams that any TDB has beside its binary phase diagram, from the user's arguments."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.equilibria.binary.energies import gibbs_energies
from iiiv.equilibria.binary.scope import phase_set_of
from iiiv.equilibria.mixtures.vertical import usual_span, vertical_section
from iiiv.equilibria.scope import evidence_of, rivals_of, system_for
from iiiv.equilibria.ternary.projection import liquidus_projection
from iiiv.equilibria.ternary.reactions import reaction_scheme
from iiiv.equilibria.ternary.sections import isothermal_section
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.mixtures import mole_fractions
from iiiv.present.figures import (
    gibbs_curves,
    measured,
    projections,
    schemes,
    style,
    ternaries,
    verticals,
)
from iiiv.present.figures.captions import title_of
from iiiv.present.figures.style import Figure, Scale
from iiiv.thermo.systems.opening import open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_if_extrapolated

MOST_PANELS = 8

_SAME_ALLOY = 1e-6  # in x
_COUNTS = {2: ("two", "A,B"), 3: ("three", "A,B,C")}


@dataclass(frozen=True)
class Request:
    """The arguments of `diagram`, with P in Pa and all temperatures in K."""

    source: Any
    elements: Names | None
    P: float | None
    suspend: Names
    restore: Names
    ideal_gas: bool
    span: tuple[float, float] | None
    T: list[float] | None
    ends: tuple[Any, Any]
    datasets: Sequence[Dataset]
    scale: Scale

    def system(self, count: int, what: str) -> System:
        """Open the system, which must have so many elements for the diagram `what`."""
        options = {"gas": self.P is not None, "binary": False, "ideal_gas": self.ideal_gas}
        system = open_system(self.source, self.elements, **options)
        if len(system.elements) != count:
            word, example = _COUNTS[count]
            remedy = f" Pick {word} with --elements {example}." * (len(system.elements) > count)
            listed = f"{len(system.elements)} ({', '.join(system.elements)})"
            raise InputError(
                f"{what} has {word} elements, and {system.short_name} has {listed}.{remedy}"
            )
        return system.choosing(self.suspend, self.restore)

    def temperatures(self, what: str) -> list[float]:
        """Return the temperature of each panel of the diagram `what`."""
        if self.T is None:
            raise InputError(f"{what} needs its temperature, as in --T 900.")
        if len(self.T) > MOST_PANELS:
            raise InputError(f"One figure holds at most {MOST_PANELS} isotherms.")
        return self.T

    def points(
        self, system: System, choices: Sequence[measured.Choice], why: str
    ) -> list[list[measured.MeasuredPoints]]:
        """Return our points and the user's for each panel. `why` says which rows are drawn."""
        ours = measured.shipped_points(system.elements) if evidence_of(system) else []
        given = measured.points_of(self.datasets, system.elements)
        theirs = [measured.chosen(given, choice) for choice in choices]
        measured.warn_of_the_rest(
            self.datasets, measured.rows_in(p for own in theirs for p in own), why
        )
        return [
            measured.chosen(ours, choice) + own for choice, own in zip(choices, theirs, strict=True)
        ]


def _isothermal(request: Request) -> Figure:
    what = "An isothermal section"
    system, kelvin = request.system(3, what), request.temperatures(what)
    why = f"A section shows whole compositions within {measured.SAME_ISOTHERM:g} K of it."
    points = request.points(system, list(map(measured.at_temperature, kelvin)), why)
    sections = [isothermal_section(system, T, request.P) for T in kelvin]
    if evidence_of(system, min(kelvin)):
        uses = {(s.phase, own.T) for own in sections for tie in own.equilibria for s in tie}
        warn_if_extrapolated(system, uses)
    titles = [title_of(system, request.P, f" at {request.scale.text(T)}") for T in kelvin]
    return ternaries.isothermal(sections, titles, points, request.scale)


def _projection(request: Request) -> Figure:
    system = request.system(3, "A liquidus projection")
    why = "A projection shows the melts on the liquidus whose whole composition is given."
    (points,) = request.points(system, [lambda own: own.is_melt], why)
    projection = liquidus_projection(reaction_scheme(system, request.P, request.span))
    return projections.liquidus_surface(
        projection, title_of(system, request.P, ", liquidus"), points, request.scale
    )


def _scheme(request: Request) -> Figure:
    system = request.system(3, "A scheme of reactions")
    scheme = reaction_scheme(system, request.P, request.span)
    return schemes.reaction_scheme(
        scheme, title_of(system, request.P, ", reactions on cooling"), request.scale
    )


def _name_of(end: Any, x: dict[str, Any], scale: Scale) -> str:
    """Return a formula as it was typed, and any other alloy as its shares."""
    if isinstance(end, str) and not {*end} & {*":="}:
        return style.formula(end.title() if len(x) == 1 else end)
    shares = scale.fractions(list(x), np.concatenate(list(x.values())))
    return " ".join(
        f"{e.title()} {scale.whole * share:.3g}"
        for e, share in zip(x, shares, strict=True)
        if share
    )


def _vertical(request: Request) -> Figure:
    if any(end is None for end in request.ends):
        raise InputError("A vertical section needs its two ends, as in --from GaSb --to Sn.")
    fractions = [mole_fractions(end)[0] for end in request.ends]
    if any(len(column) > 1 for own in fractions for column in own.values()):
        raise InputError("Each end of a vertical section is one alloy.")
    named = sorted({e for own in fractions for e, x in own.items() if x[0] > 0})
    ends = np.array([[own.get(e, [0])[0] for e in named] for own in fractions])
    if np.abs(ends[0] - ends[1]).max() < _SAME_ALLOY:
        raise InputError("The two ends of the section are the same alloy. Give two different ones.")
    whole = system_for(
        request.source,
        named,
        request.elements,
        gas=request.P is not None,
        ideal_gas=request.ideal_gas,
    )
    system = whole.choosing(request.suspend, request.restore).subsystem(named)
    ends, rivals = ends[:, [named.index(e) for e in system.elements]], rivals_of(system, request.P)
    span = request.span or usual_span(rivals, ends)
    why = (
        f"A section shows whole compositions in its range of T, and "
        f"within {measured.SAME_SECTION:g} in x."
    )
    (points,) = request.points(system, [measured.on_the_line(ends, span)], why)
    section = vertical_section(system, rivals, ends, span)
    names = [
        _name_of(end, x, request.scale) for end, x in zip(request.ends, fractions, strict=True)
    ]
    return verticals.vertical(
        section, title_of(system, request.P, ", vertical section"), names, points, request.scale
    )


def _gibbs(request: Request) -> Figure:
    what = "A diagram of Gibbs energies"
    system, kelvin = request.system(2, what), request.temperatures(what)
    phase_set = phase_set_of(system, request.P)
    warn_if_extrapolated(system, [(phase.name, T) for phase in phase_set.phases for T in kelvin])
    return gibbs_curves.gibbs_curves(
        [gibbs_energies(system, phase_set, T) for T in kelvin], request.P, request.scale
    )


# For each kind: how to draw it, and which of the arguments that not all kinds take it takes.
KINDS: dict[str, tuple[Callable[[Request], Figure], set[str]]] = {
    "isothermal": (_isothermal, {"T", "data"}),
    "projection": (_projection, {"T_range", "data"}),
    "scheme": (_scheme, {"T_range"}),
    "vertical": (_vertical, {"T_range", "data", "ends"}),
    "gibbs": (_gibbs, {"T"}),
}
