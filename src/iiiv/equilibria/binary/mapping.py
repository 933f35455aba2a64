"""Phase diagrams, invariants and tie lines of a binary system."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from iiiv.equilibria.binary.boundaries import link, ordering_lines
from iiiv.equilibria.binary.changes import RESOLUTION, Event
from iiiv.equilibria.binary.events import find_events
from iiiv.equilibria.binary.hull import Hull, PhaseSet, hull_at
from iiiv.equilibria.binary.pressures import over_melt
from iiiv.equilibria.binary.reactions import describe
from iiiv.equilibria.binary.results import (
    Invariant,
    PhaseDiagram,
    PhasePoint,
    TieLine,
    phase_point,
)
from iiiv.equilibria.binary.scope import Span, phase_set_of, prepare
from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.units import Quantity, Temperatures
from iiiv.records import tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_if_extrapolated, warn_of_pressure

STEP = 10.0  # K
_NEAR_AN_EXTREMUM = np.array([0.002, 0.01, 0.03, 0.08, 0.17, 0.3, 0.5, 0.75, 1.1, 1.6])  # steps


def grid(span: tuple[float, float], step: float = STEP) -> Array:
    """Return evenly spaced temperatures over a span, at most `step` K apart."""
    if not step > 0 or (span[1] - span[0]) / step > units.MAX_GRID:
        raise InputError(f"The step must be above zero and give at most {units.MAX_GRID:,} points.")
    return np.linspace(*span, int(np.ceil((span[1] - span[0]) / step - 1e-9)) + 1)


def find_invariants(phase_set: PhaseSet, span: tuple[float, float]) -> list[Invariant]:
    """Return the invariants within a span of T in K, without the transitions of the
    pure elements.
    """
    events = find_events(phase_set, hull_at(phase_set, grid(span)))
    return describe([event for event in events if not event.is_of_an_element], phase_set)


def _beside(events: Sequence[Event], span: tuple[float, float], step: float) -> Array:
    """Return temperatures that close each field, and follow the flat tops that a grid would cut
    off.
    """
    offsets = np.r_[RESOLUTION, _NEAR_AN_EXTREMUM * step]
    near = [
        event.T + sign * offset
        for event in events
        for offset in offsets[: 1 if event.kind == "three-phase" else None]
        for sign in (-1, 1)
    ]
    return np.unique([T for T in near if span[0] < T < span[1]])


def _survey(
    phase_set: PhaseSet, span: tuple[float, float], step: float
) -> tuple[list[Event], list[Hull]]:
    """Return the events, and the hulls of the even grid and of the temperatures beside
    the events.
    """
    coarse, probed = hull_at(phase_set, grid(span, step), orderings=True), list[Hull]()

    def probe(T: Array, events: list[Event]) -> Hull:
        # A few more rows now cost far less than another search later.
        probed.append(hull_at(phase_set, np.r_[T, _beside(events, span, step)]))
        return probed[-1]

    events = find_events(phase_set, coarse, probe=probe)
    parts, wanted = [coarse], np.setdiff1d(_beside(events, span, step), coarse.T)
    for known in probed:
        T, _, rows = np.intersect1d(wanted, known.T, return_indices=True)
        parts.append(known.take(np.sort(rows)))
        wanted = np.setdiff1d(wanted, T)
    return events, parts + ([hull_at(phase_set, wanted)] if wanted.size else [])


def map_diagram(
    system: System, phase_set: PhaseSet, span: tuple[float, float], step: float = STEP
) -> PhaseDiagram:
    """Return the phase diagram over a span of T in K, with tie lines at most `step` K apart."""
    events, parts = _survey(phase_set, span, step)
    coarse = parts[0]
    described = describe(events, phase_set)
    sole: list[tuple[float, str]] = []
    for k, phase in enumerate(phase_set.phases):
        if T := coarse.T[[sequence == (k,) for sequence in coarse.sequences]].tolist():
            sole += zip(T, phase_set.forms(phase, T, np.zeros(len(T))), strict=True)
    return PhaseDiagram(
        system.name,
        system.elements,
        phase_set.P if any(phase.is_gas for phase in phase_set.phases) else None,
        span,
        tuple(point for point in described if point.type != "pure"),
        tuple(point for point in described if point.type == "pure"),
        tuple(link(phase_set, parts, events)),
        tuple(sorted(sole)),
        (min(p.x_range[0] for p in phase_set.phases), max(p.x_range[1] for p in phase_set.phases)),
        tuple(ordering_lines(coarse)),
    )


def _warn_of_range(system: System, found: Sequence[Invariant]) -> None:
    warn_if_extrapolated(system, [(p.name, point.T) for point in found for p in point.phases])


def phase_diagram(
    system: SystemLike,
    *,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
    step: float | None = None,
    ideal_gas: bool = False,
) -> PhaseDiagram:
    """Return the phase diagram of a binary: all its two-phase boundaries and invariants.

    Parameters
    ----------
    system
        A name such as "ga-as" or "ga-as/tmar1984", the path of a TDB, a pycalphad Database, or a
        fit.
    elements
        The two to take from a larger file; x is the mole fraction of the second.
    pressure
        In Pa, or text such as "10kbar". The gas takes part only if it is given.
    suspend, restore
        Phases to leave out, and phases to take in although the file rejects them by default.
    T_range
        (low, high) in K, or text such as "500:1200C". By default it reaches above melting.
    step
        Between temperatures, in K: by default 10, or less in a narrow range. More are added around
        each invariant.
    ideal_gas
        Take fugacity and pressure as the same. By default a gas that holds N2 gets the real
        fugacity of nitrogen, even if its file is ideal.

    Returns
    -------
    PhaseDiagram
        It goes to `plot`, and `to_pandas` gives its tie lines.

    Examples
    --------
    >>> len(iiiv.phase_diagram("ga-as").invariants)
    3
    """
    opened, phase_set, span = prepare(
        system, elements, pressure, suspend, restore, T_range, ideal_gas
    )
    step = min(STEP, (span[1] - span[0]) / 120) if step is None else step
    diagram = map_diagram(opened, phase_set, span, step)
    _warn_of_range(opened, diagram.invariants)
    return diagram


@tabular
def invariants(
    system: SystemLike,
    *,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
    ideal_gas: bool = False,
) -> list[Invariant]:
    """Return every reaction, congruent point and critical point of a binary, the coldest first.

    The arguments are those of `phase_diagram`.
    """
    opened, phase_set, span = prepare(
        system, elements, pressure, suspend, restore, T_range, ideal_gas
    )
    found = find_invariants(phase_set, span)
    _warn_of_range(opened, found)
    return [replace(p, vapour_pressure=sum(over_melt(opened, p).values()) or None) for p in found]


def tie_ends(phase_set: PhaseSet, hull: Hull, tie: int) -> tuple[PhasePoint, PhasePoint]:
    """Return the left and the right end of one tie line of a hull."""
    names = (phase_set.phases[i].name for i in hull.pairs[tie])
    left, right = map(phase_point, names, hull.u[tie], hull.forms[tie])
    return left, right


@tabular
def tie_lines(
    system: SystemLike,
    T: Temperatures,
    *,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    ideal_gas: bool = False,
) -> list[TieLine]:
    """Return every stable tie line of a binary at given temperatures.

    Parameters
    ----------
    system, elements, pressure, suspend, restore, ideal_gas
        As in `phase_diagram`.
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".

    Returns
    -------
    list of TieLine
        In order of temperature, and then from left to right.

    Examples
    --------
    >>> [phase.name for phase in iiiv.tie_lines("ga-as", 1000)[0].phases]
    ['LIQUID', 'ZINCBLENDE_B3']
    """
    opened = open_system(system, elements, gas=pressure is not None, ideal_gas=ideal_gas)
    phase_set = phase_set_of(opened, pressure, suspend, restore)
    warn_of_pressure(opened, phase_set.phases, phase_set.P)
    hull = hull_at(phase_set, np.array(units.temperatures(T)))
    ties = []
    for k, row in enumerate(hull.row):
        at = float(hull.T[row])
        mu = float(R * at * hull.omega[k]), float(R * at * (hull.omega[k] + hull.m[k]))
        ties.append(TieLine(at, tie_ends(phase_set, hull, k), mu))
    warn_if_extrapolated(opened, [(p.name, tie.T) for tie in ties for p in tie.phases])
    return ties
