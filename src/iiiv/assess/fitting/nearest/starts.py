"""The states from which the search for a row's nearest equilibrium starts.

They follow from the readings and the model alone, and never from an earlier answer. A row of
thermal analysis names no solid, so it may have several starts, of which the nearest end counts.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from iiiv.assess.fitting.nearest.readings import Readings
from iiiv.thermo.coexistence.alloy import equilibria
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.simplex import Simplex
from iiiv.thermo.coexistence.states import EMPTY, Coexistence, Rows, States, joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import rank_in_row

NO_PLACE = -1

_SAMPLING_ERROR = 0.05  # RT; a sample's energy is only interpolated in T
_ANOTHER_BRANCH = 0.15  # in x; the other side of a gap is first sought this far away
_GRID_STEPS = 9  # along each edge, of the alloys whose planes are tried for a row of names
_PER_X_SQUARED = 100.0  # RT; what it costs such a plane that a phase lies away from its reading
_NEXT_PHASES = 3  # that may be the one to appear at an arrest
_SAME_MINIMUM = 0.01  # in x


@dataclass
class Starts(Rows):
    """The states `at` which each search starts, and the `row` of the readings that it is for.

    A state `is_measured` if its composition was. It `is_listed` if it must touch the plane; other
    places are for rivals. In an alloy, the state in the place `vanishing` has the amount zero.
    """

    row: Array
    at: Coexistence
    is_measured: Array
    is_listed: Array
    vanishing: Array


def lowest_states(rivals: Rivals, T: Array, mu: Array, among: Sequence[int]) -> States:
    """Return the state that lies lowest against each plane, of the phases `among` these."""
    least = rivals.least_height(T, mu, among)
    row, found = rivals.minima(T, mu + least[:, None], _SAMPLING_ERROR, among)
    lowest, is_first = rivals.empty(len(T)), rank_in_row(row) == 0
    lowest[row[is_first]] = found[is_first]
    return lowest


def _sample_heights(rivals: Rivals, k: int, T: Array, mu: Array) -> tuple[Array, Array]:
    """Return the height of each sample of phase k above each plane, and the samples' x."""
    survey = rivals.phases[k].survey
    g = survey.energies(T, rivals.P, rivals.theta)
    return g - mu @ survey.x.T, survey.x


def _of_samples(rivals: Rivals, k: int, T: Array, samples: Array) -> States:
    return rivals.at_sites(k, T, rivals.phases[k].survey.samples.y[samples])


def _other_branch(rivals: Rivals, k: int, T: Array, mu: Array, first: States) -> States:
    """Return the sample of phase k that comes nearest to unmixing from its state `first`."""
    heights, x = _sample_heights(rivals, k, T, mu)
    apart = np.linalg.norm(x - first.x[:, None], axis=2)
    rise = (heights - first.heights(mu)[:, None]) / apart.clip(_ANOTHER_BRANCH) ** 2
    return _of_samples(rivals, k, T, np.where(apart > _ANOTHER_BRANCH, rise, np.inf).argmin(axis=1))


def _at_their_readings(rivals: Rivals, readings: Readings, places: int) -> tuple[States, Array]:
    """Return the state of each phase whose composition is known, and a mask of those places."""
    states = rivals.empty(len(readings), places)
    for k in set(readings.phase.ravel().tolist()) - {EMPTY}:
        phase = rivals.phases[k]
        is_known = phase.is_rigid | ~np.isnan(readings.start[:, :, 0])
        row, place = np.nonzero((readings.phase == k) & is_known)
        if not len(row):
            continue
        T, x, y = readings.T[row], readings.start[row, place], np.ones((len(row), phase.width))
        if not phase.is_rigid:
            y = phase.site_fractions(T, rivals.P, x, rivals.theta)
            if (is_lost := np.isnan(y[:, 0])).any():  # the edge of its range is not quite straight
                near = _sample_heights(rivals, k, T[is_lost], 0 * x[is_lost])[1] - x[is_lost, None]
                y[is_lost] = phase.survey.samples.y[np.linalg.norm(near, axis=2).argmin(axis=1)]
        states[row, place] = rivals.at_sites(k, T, y)
    return states, states.phase != EMPTY


def _plane_through(rivals: Rivals, T: Array, states: States) -> Array:
    """Return the plane that the known states come nearest to touching, where they stand."""
    is_known = states.phase != EMPTY
    level = (states.g * is_known).sum(axis=1) / is_known.sum(axis=1).clip(1)
    at = Coexistence.guess(T, np.repeat(level[:, None], states.x.shape[2], axis=1), states)
    response, elements = rivals.response(at), states.x.shape[2]
    # Each state is to have no height, and is to move as little as it can.
    spread = np.sqrt(response.x.clip(1e-12))[..., None]
    moves = (response.dx / spread).reshape(len(T), -1, elements + 2)
    matrix = np.concatenate([-response.x, moves[:, :, 1:-1]], axis=1)
    errors = np.hstack([states.heights(at.mu[:, None]) * is_known, moves[:, :, 0]])
    change = np.linalg.pinv(np.nan_to_num(matrix), 1e-9) @ np.nan_to_num(errors)[:, :, None]
    return np.asarray(at.mu - change[:, :, 0])


def _likeliest_plane(rivals: Rivals, readings: Readings) -> Array:
    """Return the stable plane, of those under a grid of alloys, that best suits each row."""
    elements = len(rivals.elements)
    picks = combinations_with_replacement(range(elements), _GRID_STEPS)
    grid = np.array([np.bincount(pick, minlength=elements) for pick in picks]) + 0.1
    grid /= grid.sum(axis=1, keepdims=True)
    found = np.zeros((len(readings), elements))
    for T in np.unique(readings.T).tolist():
        planes = Simplex.of_samples(rivals, np.full(len(grid), T), grid).mu
        for row in np.flatnonzero(readings.T == T):
            cost = np.zeros(len(grid))
            for k, start in zip(readings.phase[row], readings.start[row], strict=True):
                if k != EMPTY:
                    heights, x = _sample_heights(rivals, k, np.array([T]), planes)
                    away = _PER_X_SQUARED * np.nansum((x - start) ** 2, axis=1)
                    cost += (heights + away).min(axis=1)
            found[row] = planes[cost.argmin()]
    return found


def of_listed_phases(rivals: Rivals, readings: Readings, places: int) -> Starts:
    """Return the starts of rows that name their phases, each with so many places."""
    T, (states, is_known) = readings.T, _at_their_readings(rivals, readings, places)
    is_listed = np.pad(readings.phase != EMPTY, ((0, 0), (0, places - readings.phase.shape[1])))
    mu = _plane_through(rivals, T, states)

    # A phase with no reading needs a whole plane, which only a measured solution gives.
    fixes = np.array([*(phase.fixes_potentials for phase in rivals.phases), False])
    is_open = (is_listed & ~is_known).any(axis=1) & ~fixes[states.phase].any(axis=1)
    if is_open.any():
        mu[is_open] = _likeliest_plane(rivals, readings[is_open])
    for place, column in enumerate(readings.phase.T):
        for k in set(column[~is_known[:, place]].tolist()) - {EMPTY}:
            (rows,) = np.nonzero((column == k) & ~is_known[:, place])
            is_twin = states.phase[rows] == k
            alone, second = rows[~is_twin.any(axis=1)], rows[is_twin.any(axis=1)]
            if len(second):
                first = states[second, is_twin[is_twin.any(axis=1)].argmax(axis=1)]
                states[second, place] = _other_branch(rivals, k, T[second], mu[second], first)
                is_known[second, place] = True  # so that it is not drawn into the first at once
            if len(alone):
                states[alone, place] = lowest_states(rivals, T[alone], mu[alone], [k])
    at, rows = Coexistence.guess(T, mu, states), np.arange(len(T))
    return Starts(rows, at, is_known, is_listed, np.full(len(T), NO_PLACE))


def with_first_solid(rivals: Rivals, starts: Starts, solids: Sequence[int]) -> Starts:
    """Give each melt, which is alone in its row, the solid with the greatest driving force."""
    at = starts.at
    at.states[:, 1], starts.is_listed[:, 1] = lowest_states(rivals, at.T, at.mu, solids), True
    return starts


def with_rival_listed(rivals: Rivals, ends: Starts) -> Starts:
    """Return new starts for the rows that a solid undercuts, in which that solid is listed."""
    at = ends.at
    at.states = rivals.evaluated(at.T, at.states)
    is_solid = rivals.is_solid[at.states.phase]
    heights = np.where(is_solid & ~ends.is_listed, at.states.heights(at.mu[:, None]), np.inf)
    (rows,) = np.nonzero(heights.min(axis=1) < 0)
    again, every = ends[rows], np.arange(len(rows))
    amounts = np.where(is_solid & ends.is_listed, at.amounts, np.inf)[rows]
    again.is_listed[every, heights[rows].argmin(axis=1)] = True
    # A melt has one first solid, and an alloy has no more solids than elements.
    is_full = (again.vanishing == NO_PLACE) | (again.is_listed.sum(axis=1) > at.mu.shape[1] + 1)
    again.is_listed[every[is_full], amounts.argmin(axis=1)[is_full]] = False
    return again


def _equilibria(rivals: Rivals, among: Sequence[int], readings: Readings, places: int) -> Starts:
    """Return each alloy as it is at its measured temperature, with the phases `among` these."""
    fewer = Rivals([rivals.phases[k] for k in among], rivals.P, rivals.theta)
    found = equilibria(fewer, readings.T, readings.alloy).with_places(places)
    states = rivals.empty(*found.amounts.shape)
    states.phase, states.x = np.array([*among, EMPTY])[found.states.phase], found.states.x
    states.g, states.y[:, :, : fewer.width] = found.states.g, found.states.y
    at = Coexistence.guess(readings.T, np.nan_to_num(found.mu), states, found.amounts)
    rows = np.arange(len(at))
    return Starts(rows, at, np.zeros(at.amounts.shape, bool), at.is_present, 0 * rows + NO_PLACE)


def _about_to_gain(starts: Starts, new: States) -> Starts:
    at, place = starts.at.with_state(new)
    return Starts(starts.row, at, starts.is_measured, at.is_present, place)


def about_to_melt(rivals: Rivals, readings: Readings, solids: Sequence[int], places: int) -> Starts:
    """Return the solids of each alloy, with none yet of the melt that its row lists."""
    starts, liquid = _equilibria(rivals, solids, readings, places), int(readings.phase[0, 0])
    return _about_to_gain(starts, lowest_states(rivals, readings.T, starts.at.mu, [liquid]))


def at_an_arrest(rivals: Rivals, readings: Readings, among: Sequence[int], places: int) -> Starts:
    """Return each change of phases that an alloy is near to, but for its liquidus.

    Either one of its phases is about to go, or one of the lowest others is about to come.
    """
    now = _equilibria(rivals, among, readings, places)
    at = now.at
    row, place = np.nonzero(at.is_present & (at.is_present.sum(axis=1, keepdims=True) > 1))
    going = now[row]
    going.vanishing = place

    row, lowest = rivals.minima(at.T, at.mu, np.inf, among)
    is_near = np.abs(at.states.x[row] - lowest.x[:, None]).max(axis=2) < _SAME_MINIMUM
    is_new = ~(is_near & (at.states.phase[row] == lowest.phase[:, None])).any(axis=1)
    row, lowest = row[is_new], lowest[is_new]
    is_next = rank_in_row(row) < _NEXT_PHASES
    starts = joined([going, _about_to_gain(now[row[is_next]], lowest[is_next])])

    # A melt by itself lies above its liquidus, so that is the nearest change that can be named.
    is_melt = rivals.is_liquid[starts.at.states.phase]
    stays = starts.is_listed & (np.arange(places) != starts.vanishing[:, None])
    is_liquidus = (stays.sum(axis=1) == 1) & (stays & is_melt).any(axis=1)
    has_other = np.isin(starts.row, starts.row[~is_liquidus])
    return starts[~(is_liquidus & has_other)]
