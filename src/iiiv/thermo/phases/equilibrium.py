"""The equilibrium of some phases at a given overall composition, for any number of elements.

The lowest single phase is tried first. Where another would form, the lowest hyperplane is found by
the simplex method. It rests on as many composition sets as there are elements. Each phase in turn
offers its lowest state, in exchange for the set that the lever rule uses up first. The arrays are
those of `phase`.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import derivative, distinct, nudged
from iiiv.thermo.phases.phase import Phase

_SETTLED = 1e-6  # J/mol; the search ends once no phase lies lower than this
_UNREAL = 1e6  # J/mol; the energy of the pure elements that the first plane rests on
_SAME_STATE = 1e-7  # relative size of a singular value that two copies of one state leave
_LEAST_SHARE = 1e-6  # of the atoms, in a phase that counts as present
_ITERATIONS = 200


class _Simplex:
    """The composition sets on which the hyperplane of each point rests.

    x has shape (points, sets, elements). G and `owner`, which is the index of the phase, have shape
    (points, sets). They start as unreal pure elements, whose owner is -1.
    """

    def __init__(self, x: Array) -> None:
        rows, n = x.shape
        self.overall = x
        self.x = np.tile(np.eye(n), (rows, 1, 1))
        self.G, self.owner = np.full((rows, n), _UNREAL), np.full((rows, n), -1)

    def potentials(self, rows: Array) -> Array:
        """Return the chemical potentials of the hyperplane through the sets of these rows."""
        return np.linalg.solve(self.x[rows], self.G[rows, :, None])[:, :, 0]

    def shares(self, rows: Array, x: Array) -> Array:
        """Return the share of the atoms in each set that makes up the composition x."""
        return np.linalg.solve(self.x[rows].transpose(0, 2, 1), x[:, :, None])[:, :, 0]

    def offer(self, rows: Array, x: Array, G: Array, owner: int) -> None:
        """Take in those states of one phase that lie below the hyperplane."""
        lower = G - (self.potentials(rows) * x).sum(axis=1) < -_SETTLED
        if not lower.any():
            return
        rows, x = rows[lower], x[lower]
        have, need = self.shares(rows, self.overall[rows]), self.shares(rows, x)
        room = np.where(need > 1e-9, (have.clip(0) + 1e-18) / need.clip(1e-9), np.inf)
        leaving = room.argmin(axis=1)
        self.x[rows, leaving], self.G[rows, leaving] = x, G[lower]
        self.owner[rows, leaving] = owner


def _lowest_single_phase(
    phases: Sequence[Phase], T: Array, P: Array, x: Array, theta: Array
) -> tuple[Array, Array]:
    """Return the potentials of the lowest single phase, and its index; -1 if none can have x."""
    mu, place = np.full(x.shape, _UNREAL), np.full(len(T), -1)
    for i, phase in enumerate(phases):
        if phase.fixes_potentials:
            single = phase.potentials(T, P, x, theta)
            lower = ((single - mu) * x).sum(axis=1) < 0
            mu[lower], place[lower] = single[lower], i
    return mu, place


def _search(
    phases: Sequence[Phase], T: Array, P: Array, x: Array, theta: Array
) -> tuple[Array, Array, _Simplex]:
    """Return the potentials, the index of the phase that is stable alone or else -1, and the
    simplex.
    """
    simplex, rows = _Simplex(x), np.arange(len(T))
    theta = np.broadcast_to(theta, (len(T), np.shape(theta)[-1]))
    single, place = _lowest_single_phase(phases, T, P, x, theta)
    mu, mixed, unsettled = single.copy(), np.zeros(len(T), bool), place < 0
    for iteration in range(_ITERATIONS):
        states = [phase.lowest(T[rows], P[rows], mu[rows], theta[rows]) for phase in phases]
        unsettled |= np.min([state.height for state in states], axis=0) < -_SETTLED
        if not (moving := rows[unsettled]).size:
            break
        # At first twice: a state may have to give way before its partner on the plane has come.
        for i, state in list(enumerate(states)) * (1 if iteration else 2):
            at = state.x[unsettled]
            simplex.offer(moving, at, state.height[unsettled] + (mu[moving] * at).sum(axis=1), i)
        mu[moving], mixed[moving] = simplex.potentials(moving), True
        rows, unsettled = moving, np.zeros(len(moving), bool)
    else:
        raise ConvergenceError(f"The equilibrium at {T[moving[0]]:g} K did not converge.")
    mixed &= (place < 0) | (((single - mu) * x).sum(axis=1) > 2 * _SETTLED)
    return np.where(mixed[:, None], mu, single), np.where(mixed, -1, place), simplex


def equilibrium_potentials(
    phases: Sequence[Phase], T: Array, P: ArrayLike, x: Array, theta: Array
) -> Array:
    """Return the chemical potentials in J/mol at equilibrium, of the shape of x.

    They are analytic in theta, and G is mu.x. A row is NaN where the phases cannot make up x.
    """
    P, theta = np.broadcast_to(P, T.shape), np.broadcast_to(theta, (len(T), theta.shape[-1]))
    first, inverse = distinct(T[:, None], P[:, None], x, theta)
    mu, alone, simplex = _search(phases, T[first], P[first], x[first], theta[first].real)
    shares = simplex.shares(np.arange(len(first)), x[first])
    mu[(alone < 0) & ((simplex.owner < 0) & (shares > _LEAST_SHARE)).any(axis=1)] = np.nan
    mu, alone = mu[inverse].astype(theta.dtype), alone[inverse]
    if theta.dtype.kind != "c":
        return np.asarray(mu)
    for i, phase in enumerate(phases):
        if (rows := alone == i).any():
            mu[rows] = phase.potentials(T[rows], P[rows], x[rows], theta[rows])
    if (rows := (alone < 0) & np.isfinite(mu[:, 0])).any():
        states = simplex.x[inverse[rows]], simplex.owner[inverse[rows]], shares[inverse[rows]]
        mu[rows] += 1j * _change_of_potentials(
            phases, T[rows], P[rows], mu[rows].real, theta[rows], *states
        )
    return np.asarray(mu)


def stable_phases(
    phases: Sequence[Phase], T: Array, P: ArrayLike, x: Array, theta: Array
) -> tuple[Array, list[dict[str, float]]]:
    """Return the chemical potentials at equilibrium, and each stable phase's share of the atoms."""
    mu, alone, simplex = _search(phases, T, np.broadcast_to(P, T.shape), x, theta)
    found: list[dict[str, float]] = []
    for row, shares in enumerate(simplex.shares(np.arange(len(T)), x)):
        held = (
            [(alone[row], 1.0)] if alone[row] >= 0 else zip(simplex.owner[row], shares, strict=True)
        )
        amounts: Counter[int] = Counter()
        for owner, share in held:
            amounts.update({int(owner): share} if share > _LEAST_SHARE else {})
        if -1 in amounts:
            mu[row] = np.nan
        found.append({phases[i].name: float(share) for i, share in amounts.items() if i >= 0})
    return mu, found


def _change_of_potentials(
    phases: Sequence[Phase], T: Array, P: Array, mu: Array, theta: Array, *states: Array
) -> Array:
    """Return the imaginary part of mu that follows from that of theta.

    `states` are the composition, phase and share of each set. The change keeps each set on the
    hyperplane, x.d(mu) = dG, and keeps the sum of the sets at the overall composition.
    """
    x, owner, shares = (part.copy() for part in states)
    rows, n = mu.shape
    dG, dx, response = np.zeros((rows, n)), np.zeros((rows, n)), np.zeros((rows, n, n))
    for slot, (i, phase) in product(range(n), enumerate(phases)):
        if not (of_phase := owner[:, slot] == i).any():
            continue
        if n == 2:  # two states fix the plane by themselves
            dG[of_phase, slot] = phase.energy(
                T[of_phase], P[of_phase], x[of_phase, slot], theta[of_phase]
            ).imag
            continue
        options: Any = {"near": x[of_phase, slot], "moving": True}
        state = phase.lowest(T[of_phase], P[of_phase], mu[of_phase], theta[of_phase], **options)
        dG[of_phase, slot], x[of_phase, slot] = state.height.imag, state.x.real
        dx[of_phase] += shares[of_phase, slot, None] * state.x.imag
        for j, nudge in enumerate(nudged(np.zeros(n))):
            state = phase.lowest(
                T[of_phase], P[of_phase], mu[of_phase] + nudge, theta[of_phase].real, **options
            )
            response[of_phase, :, j] += shares[of_phase, slot, None] * derivative(state.x)
    RT = R * T[:, None]
    matrix = np.block([[x, np.zeros_like(x)], [response * RT[:, None], x.transpose(0, 2, 1)]])
    solution = np.linalg.pinv(matrix, _SAME_STATE) @ np.hstack([dG / RT, -dx])[:, :, None]
    return np.asarray(solution[:, :n, 0] * RT)
