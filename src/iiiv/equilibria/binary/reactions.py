"""Names for the events that the solver finds."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.changes import Event
from iiiv.equilibria.binary.hull import PhaseSet
from iiiv.equilibria.binary.results import Invariant, PhasePoint, phase_point
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase

# Two of three phases this close to one pure element make a reaction degenerate. The word has no
# agreed limit; ansara1994 uses it at 0.002 and not at 0.004.
DEGENERATE = 0.003
_BESIDE_A_JUMP = 0.05  # K; from a congruent point between two forms of one phase

Forms = dict[tuple[Phase, float, float], str]  # the name that a phase takes at T and u


def describe(events: Sequence[Event], phase_set: PhaseSet) -> list[Invariant]:
    """Return each event as an invariant, with its type and its reaction on cooling."""
    forms = _forms(events, phase_set)
    return [_invariant(event, phase_set, forms) for event in events]


def _forms(events: Sequence[Event], phase_set: PhaseSet) -> Forms:
    """Return the form of each phase at each event. One search for a phase serves all its points."""
    places = defaultdict(list)
    for event in events:
        for k, u in zip(event.phases, event.u, strict=True):
            places[phase_set.phases[k]].append((event.T, u))
    return {
        (phase, T, u): form
        for phase, states in places.items()
        for (T, u), form in zip(states, phase_set.forms(phase, *np.transpose(states)), strict=True)
    }


def _invariant(event: Event, phase_set: PhaseSet, forms: Forms) -> Invariant:
    """Name an event, and write its reaction as it runs on cooling."""
    phases = [phase_set.phases[i] for i in event.phases]
    if event.kind == "three-phase":
        order = sorted(range(3), key=lambda i: event.u[i])
        if event.u[0] == event.u[1]:  # two forms of one composition
            order = [2, 1, 0] if event.u[2] < event.u[1] else [0, 1, 2]
        above = event.above == (order[1] == 1)
        phases, u = [phases[i] for i in order], [event.u[i] for i in order]
        kind = _three_phase_type(phases, expit(u).tolist(), above)
        points = _points(phases, u, event.T, forms)
        sides = [points[1].form, f"{points[0].form} + {points[2].form}"][:: 1 if above else -1]
    elif event.kind == "critical":
        kind, points = "critical", _points(phases, event.u, event.T, forms)
        name = points[0].form
        sides = [f"{name} + {name}", name][:: 1 if event.above else -1]
    else:
        phases, u = phases[:: -1 if event.above else 1], list(event.u)[:: -1 if event.above else 1]
        # Where the phases end short of the element, their last composition melts congruently.
        kind = "pure" if event.is_of_an_element else "congruent"
        points = _points(phases, u, event.T, forms)
        if phases[0] is phases[1]:  # at the point itself, either form is as low as the other
            T = event.T + np.array([_BESIDE_A_JUMP, -_BESIDE_A_JUMP])
            names = phase_set.forms(phases[0], T, np.array(u))
            points = tuple(replace(p, form=name) for p, name in zip(points, names, strict=True))
        sides = [point.form for point in points]
    fugacity = None
    for gas in (phase for phase in phases if isinstance(phase, Gas) and phase.is_real):
        fugacity = phase_set.P * float(
            np.exp(gas.log_coefficient(np.array([event.T]), phase_set.P)[0])
        )
    return Invariant(kind, float(event.T), points, " = ".join(sides), fugacity)


def _points(
    phases: Sequence[Phase], u: Sequence[float], T: float, forms: Forms
) -> tuple[PhasePoint, ...]:
    pairs = zip(phases, u, strict=True)
    return tuple(phase_point(p.name, at, forms[p, T, at]) for p, at in pairs)


def _three_phase_type(phases: Sequence[Phase], x: list[float], middle_above: bool) -> str:
    """Return the type of a reaction, from its phases and their x in order of composition.

    A gas counts as a liquid, except that it makes no reaction syntectic or monotectic by itself.
    """
    left, middle, right = phases
    if x[1] < DEGENERATE or x[1] > 1 - DEGENERATE:
        return "degenerate"
    if min(x[1] - x[0], x[2] - x[1]) < 1e-9:
        return "polymorphic"
    fluids = sum(not phase.is_solid for phase in (left, right))
    if not middle_above:
        if left.is_liquid and right.is_liquid:
            return "syntectic"
        return "peritectic" if fluids or not middle.is_solid else "peritectoid"
    if not middle.is_solid:
        return "monotectic" if fluids and middle.is_liquid else "eutectic"
    if fluids:
        return "metatectic"
    return "monotectoid" if middle in (left, right) else "eutectoid"
