"""Where the three-phase lines of a ternary are begun: at its binaries' reactions, and in sections.

The first finds the lines that touch an edge, however near to it they stay. The second finds those
that touch none and meet no other, such as that of a gap in the liquid which lies wholly inside.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import numpy as np
from scipy.spatial import QhullError
from scipy.special import expit

from iiiv.equilibria.binary.events import find_events
from iiiv.equilibria.binary.hull import PhaseSet, hull_at
from iiiv.equilibria.binary.mapping import grid
from iiiv.equilibria.binary.scope import default_span, phase_set_of
from iiiv.equilibria.ternary.hull import lower_hull
from iiiv.equilibria.ternary.network import End, Network
from iiiv.equilibria.ternary.stepping import LONGEST_IN_Y
from iiiv.errors import IiivError, InputError, warn
from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.alloy import merged_where_convex
from iiiv.thermo.coexistence.newton import solve
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import SAME_STATE, Coexistence, States, joined
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.systems.system import System

_FAR_BELOW = 30.0  # RT; how far below saturation the third element's potential starts
_HOLDS_SOME = 1e-3  # in x
_NEIGHBOURS = 0.07  # in x; two samples of one phase that are nearer lie across no gap
_ROUNDS = 4  # of lines from sections, each of which may cover further seeds
_SECTIONS_APART = 50.0  # K
_INSIDE_THE_RANGE = 1e-3  # K

Binaries = list[tuple[System, PhaseSet]]


def binaries_of(system: System, P: float | None) -> Binaries:
    """Return each binary of a system that has phases, with those that compete at P in Pa."""
    found = []
    for pair in combinations(system.elements, 2):
        with suppress(InputError):
            found.append((binary := system.subsystem(pair), phase_set_of(binary, P)))
    return found


def span_of_binaries(binaries: Binaries) -> tuple[float, float] | None:
    """Return the range of T in K that holds the usual diagram of each binary that has one."""
    spans = []
    for binary, phase_set in binaries:
        with suppress(IiivError):
            spans.append(default_span(binary, phase_set))
    return (min(low for low, _ in spans), max(high for _, high in spans)) if spans else None


def _in_the_ternary(rivals: Rivals, name: str) -> int | None:
    """Return the index of a binary's phase among the rivals, or that of its ordered form."""
    for names in ([p.name for p in rivals.phases], [p.disordered_part for p in rivals.phases]):
        if name in names:
            return names.index(name)
    return None


def _state_near(rivals: Rivals, k: int, T: Array, mu: Array, x: Array) -> States:
    """Return the minimum of the phase k over one plane that lies at about the composition x."""
    minima = rivals.minima(T, mu, among=[k])[1]
    distances = np.abs(minima.x - x).max(axis=1)
    if distances.min(initial=1) <= _HOLDS_SOME:
        return minima[distances.argmin()]
    # The survey passes over a shallow minimum, as beside a critical point.
    phase = rivals.phases[k]
    coefficients = phase.constitution.coefficients(T, rivals.P, rivals.theta)
    return rivals.at_sites(k, T, phase.minima.lowest(coefficients, mu, x[None]))[0]


def _binary_reactions(
    rivals: Rivals, binary: System, phase_set: PhaseSet, span: tuple[float, float]
) -> Iterator[tuple[Coexistence, int]]:
    """Yield a guess of each three-phase reaction with a trace of the third element, and that."""
    own = [rivals.elements.index(element) for element in binary.elements]
    third = 3 - sum(own)
    events = find_events(phase_set, hull_at(phase_set, grid(span)))
    for event in (event for event in events if event.kind == "three-phase"):
        phases = [phase_set.phases[k] for k in event.phases]
        indices = [k for p in phases if (k := _in_the_ternary(rivals, p.name)) is not None]
        if len(indices) < 3:  # a twin, whose line a section finds
            continue
        T, x, mu = np.array([event.T]), np.zeros((3, 3)), np.zeros((1, 3))
        x[:, own] = expit(np.outer(event.u, [-1, 1]))
        slope = np.array([[0, event.m * R * event.T]])
        level = phases[0].lowest(T, phase_set.P, slope, np.array(phase_set.theta)).height[0]
        mu[0, own] = (slope[0] + level) / (R * event.T)
        g, samples = rivals.samples(T)
        holds = samples[:, third] > _HOLDS_SOME
        saturating = ((g[0] - samples @ mu[0])[holds] / samples[holds, third]).min(initial=0)
        mu[0, third] = saturating - _FAR_BELOW
        states = rivals.empty(1, 3)
        for place, k in enumerate(indices):
            states[0, place] = _state_near(rivals, k, T, mu, x[place])
        yield Coexistence.guess(T, mu, states), third


def start_at_the_edges(network: Network, binaries: Binaries) -> None:
    """Begin a line at each three-phase reaction of each binary."""
    rivals = network.rivals
    guesses: list[tuple[Coexistence, int]] = []
    for binary, phase_set in binaries:
        try:
            guesses += _binary_reactions(rivals, binary, phase_set, network.span)
        except InputError:  # its phases leave a part of the edge bare, as oxides do
            continue
        except IiivError as error:
            pair = "–".join(map(str.title, binary.elements))
            warn(f"Reactions next to the edge {pair} may be missing. {error}")
    if not guesses:
        return
    guess, inwards = joined([g for g, _ in guesses]), np.eye(4)[[third for _, third in guesses]]
    held = conditions.linear(inwards[:, :3], 0.0, (inwards[:, :3] * guess.mu).sum(axis=1))
    found = solve(rivals, guess, [held])
    found.is_exact &= found.separations().min(axis=(1, 2)) > 10 * SAME_STATE
    for row in np.flatnonzero(rivals.are_stable(found)):
        network.start(found[row : row + 1], inwards[row], End("edge"))


def hull_of_samples(rivals: Rivals, T: float) -> tuple[Array, Array, Array]:
    """Return the phase of each sample, and the corners and planes of their hull at T in K."""
    g, x = rivals.samples(np.array([T]))
    owner = np.repeat(np.arange(len(rivals.phases)), [len(p.survey.x) for p in rivals.phases])
    try:
        return owner, *lower_hull(x, g[0].astype(float))
    except QhullError:  # the phases cover no area
        return owner, np.empty((0, 3), int), np.empty((0, 3))


def _tie_triangles(rivals: Rivals, T: Array) -> Coexistence:
    """Return the tie triangles that the samples suggest at each T. They may be metastable."""
    x, guesses = rivals.samples(T[:1])[1], []
    for at in T.tolist():
        owner, facets, mu = hull_of_samples(rivals, at)
        following = np.roll(facets, 1, axis=1)
        is_near = np.abs(x[facets] - x[following]).max(axis=2) < _NEIGHBOURS
        has_three = ~(is_near & (owner[facets] == owner[following])).any(axis=1)
        guesses.append((np.full(has_three.sum(), at), mu[has_three], facets[has_three]))
    T, mu, facets = map(np.concatenate, zip(*guesses, strict=True))
    guess = merged_where_convex(rivals, Coexistence.guess(T, mu, rivals.sampled(T, facets), 1 / 3))
    guess = guess[guess.is_present.all(axis=1)]
    found = solve(rivals, guess, [conditions.temperature(guess.T)], iterations=15)
    return found[found.is_exact & (found.separations().min(axis=(1, 2)) > 2 * LONGEST_IN_Y)]


def _lie_on_a_line(network: Network, seeds: Coexistence) -> Array:
    """Mark the seeds that some line passes."""
    is_known, phases = np.zeros(len(seeds), bool), np.sort(seeds.states.phase)
    for line in network.lines:
        points = line.points
        own = np.flatnonzero((phases == np.sort(points.states.phase[-1])).all(axis=1))
        if len(own) and len(points) > 1:
            T = seeds.T[own, None]
            crosses = (points.T[:-1] - T) * (points.T[1:] - T) <= 0
            # The sum of the three compositions does not depend on their order.
            apart = seeds.states.x[own].sum(axis=1)[:, None] - points.states.x[1:].sum(axis=1)
            is_known[own] |= (crosses & (np.abs(apart).max(axis=2) < 4 * LONGEST_IN_Y)).any(axis=1)
    return is_known


def follow_from_sections(network: Network) -> None:
    """Follow every line that shows in a rough section and is not yet in the network."""
    (low, high), rivals = network.span, network.rivals
    T = np.r_[
        low + _INSIDE_THE_RANGE,
        np.arange(low // _SECTIONS_APART + 1, high / _SECTIONS_APART) * _SECTIONS_APART,
        high - _INSIDE_THE_RANGE,
    ]
    seeds = _tie_triangles(rivals, T)
    seeds = seeds[~_lie_on_a_line(network, seeds)]
    seeds = seeds[rivals.are_stable(seeds)]
    for _ in range(_ROUNDS):
        if not len(seeds):
            break
        firsts = np.unique(np.sort(seeds.states.phase), axis=0, return_index=True)[1]
        for row in firsts:
            start = End("seed", len(network.lines))
            for sign in (1, -1):
                network.start(seeds[row : row + 1], np.array([0, 0, 0, sign], float), start)
        network.follow()
        seeds = seeds[~_lie_on_a_line(network, seeds) & ~np.isin(np.arange(len(seeds)), firsts)]
