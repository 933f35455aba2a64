"""The phases that compete, asked about states of any of them at once."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from iiiv.files.units import BAR
from iiiv.thermo.coexistence.states import EMPTY, Coexistence, States, joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import RESOLVED_DRIVING_FORCE
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.sites.response import Response
from iiiv.thermo.sites.starts import minima_from

_SAME_MINIMUM = 2e-3  # in x; a minimum this near to a state of its phase on the plane is that state
_NEARLY_ON_THE_PLANE = 3e-5  # RT; a solution can be this far off where a function has a step

Minima = tuple[Array, States]  # the row of each one's plane, and its state


class Rivals:
    """Some `phases` at the pressure P in Pa. A state names its phase by its index among them."""

    def __init__(self, phases: Sequence[Phase], P: float = BAR, theta: ArrayLike = ()):
        self.phases, self.P, self.theta = phases, P, np.array(theta, float)
        self.elements = phases[0].elements
        self.width = max(phase.width for phase in phases)
        # One entry more, so that an empty place is of neither kind.
        self.is_liquid = np.array([*(phase.is_liquid for phase in phases), False])
        self.is_solid = np.array([*(phase.is_solid for phase in phases), False])

    def empty(self, *shape: int) -> States:
        """Return a table of this shape that holds no state."""
        return States.empty(shape, len(self.elements), self.width)

    def _each(self, states: States) -> Iterator[tuple[Phase, tuple[Array, ...], Array]]:
        """Yield each phase that has states, with their indices and their site fractions."""
        for k in set(states.phase.ravel().tolist()) - {EMPTY}:
            phase, own = self.phases[k], np.nonzero(states.phase == k)
            yield phase, own, states.y[own][:, : phase.width]

    def at_sites(self, k: int, T: Array, y: Array) -> States:
        """Return the states of phase k that have the site fractions y, at each T in K."""
        states = self.empty(len(y))
        states.phase[:], states.y[:, : y.shape[1]] = k, y
        if len(y):
            states.g, states.x = self.phases[k].reduced_state(T, self.P, y, self.theta)
        return states

    def evaluated(self, T: Array, states: States) -> States:
        """Return the states with the g and x that their site fractions have, at T of each row."""
        found = states.copy()
        for phase, own, y in self._each(states):
            found.g[own], found.x[own] = phase.reduced_state(T[own[0]], self.P, y, self.theta)
        return found

    def move(self, states: States, steps: Array) -> None:
        """Change ln y of the states by `steps`, as nearly as their constraints allow."""
        for phase, own, y in self._each(states):
            if not phase.is_rigid:
                log_y = np.log(y) + steps[own][:, : phase.width]
                states.y[..., : phase.width][own] = phase.feasible(log_y)

    def response(self, at: Coexistence) -> Response:
        """Return the response of every state, with the axes (rows, places). Empty ones are zero."""
        shape, elements = at.amounts.shape, len(self.elements)
        sizes = (), (), (elements,), (self.width, elements + 2), (elements, elements + 2)
        every = Response(*(np.zeros(shape + size) for size in sizes))
        for phase, own, y in self._each(at.states):
            one = phase.response(at.T[own[0]], self.P, at.mu[own[0]], y, self.theta)
            every.g[own], every.dg_dT[own], every.x[own] = one.g, one.dg_dT, one.x
            every.steps[:, :, : phase.width][own], every.dx[own] = one.steps, one.dx
        return every

    def forms(self, states: States) -> Array:
        """Name each state's phase, or its disordered part where it is disordered."""
        names = np.array([*(phase.name for phase in self.phases), ""], object)[states.phase]
        for phase, own, y in self._each(states):
            if phase.disordered_part:
                names[own] = phase.forms_at_sites(y)
        return np.asarray(names)

    def minima(
        self, T: Array, mu: Array, ceiling: float = np.inf, among: Sequence[int] | None = None
    ) -> Minima:
        """Return the row and the state of each minimum against the planes mu, the lowest first.

        They are in order of rows. Only those below the height `ceiling` count, and only the phases
        `among` these. A phase that would only empty has no minimum.
        """
        among = range(len(self.phases)) if among is None else among
        starts = [self.phases[k].starts(T, self.P, mu, self.theta, ceiling) for k in among]
        rows, found = [np.empty(0, int)], [self.empty(0)]
        for k, (row, y) in zip(among, minima_from(starts, mu, ceiling), strict=True):
            is_filled = ~self.phases[k].is_emptying(y)
            rows.append(row[is_filled])
            found.append(self.at_sites(k, T[rows[-1]], y[is_filled]))
        row, states = np.concatenate(rows), joined(found)
        heights = states.heights(mu[row])
        order = np.lexsort((heights, row))
        order = order[heights[order] < ceiling]
        return row[order], states[order]

    def below(self, at: Coexistence, minima: Minima | None = None) -> Minima:
        """Return the states that lie below the planes of some solutions, in the order of `minima`.

        Those against these planes may be given, if they are known.
        """
        row, found = minima or self.minima(at.T, at.mu, 0.0)
        is_near = np.abs(at.states.x[row] - found.x[:, None]).max(axis=2) < _SAME_MINIMUM
        is_known = (is_near & (at.states.phase[row] == found.phase[:, None])).any(axis=1)
        least_depth = np.where(is_known, _NEARLY_ON_THE_PLANE, RESOLVED_DRIVING_FORCE)
        is_below = found.heights(at.mu[row]) < -least_depth
        return row[is_below], found[is_below]

    def intruders(self, at: Coexistence, minima: Minima | None = None) -> States:
        """Return the lowest state below the plane of each row. A stable row's place is empty."""
        row, found = self.below(at, minima)
        is_lowest, intruders = np.diff(row, prepend=-1) > 0, self.empty(len(at))
        intruders[row[is_lowest]] = found[is_lowest]
        return intruders

    def are_stable(self, at: Coexistence) -> Array:
        """Mark the rows that are exact, and below whose plane no phase lies."""
        is_stable = at.is_exact.copy()
        if is_stable.any():
            is_stable[at.is_exact] = self.intruders(at[at.is_exact]).phase == EMPTY
        return np.asarray(is_stable)

    def least_height(self, T: Array, mu: Array, among: Sequence[int] | None = None) -> Array:
        """Return about how far the lowest sample of the phases `among` lies above each plane mu."""
        phases = self.phases if among is None else [self.phases[k] for k in among]
        return np.asarray(
            np.min([p.survey.least_height(T, self.P, mu, self.theta) for p in phases], axis=0)
        )

    def samples(self, T: Array) -> tuple[Array, Array]:
        """Return about g of all samples of all phases, of shape (points, samples), and their x."""
        g = [phase.survey.energies(T, self.P, self.theta) for phase in self.phases]
        return np.hstack(g), np.vstack([phase.survey.x for phase in self.phases])

    def sampled(self, T: Array, sample: Array) -> States:
        """Return the states of some of the `samples`, whose first axis has the rows of T."""
        states, first = self.empty(*sample.shape), 0
        for k, phase in enumerate(self.phases):
            y = phase.survey.samples.y
            own = (first <= sample) & (sample < first + len(y))
            states.phase[own], states.y[own, : phase.width] = k, y[sample[own] - first]
            first += len(y)
        return self.evaluated(T, states)
