"""The equilibrium of some phases at a given overall composition, for any number of elements.

One phase alone is tried first. Where another would form, the lowest plane is found by the simplex
method: it rests on as many states as there are elements, and each phase in turn offers its lowest
state in exchange for one of them.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from iiiv.errors import ConvergenceError
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import COMPLEX_STEP, key_of, memory_of
from iiiv.thermo.phase import Phase
from iiiv.thermo.search import distinct

_UNDERCUT = 1e-6  # J/mol; a phase that is lower by less does not form
_UNREAL = 1e6  # J/mol; the energy of the pure elements that the first plane rests on
_SAME_STATE = 1e-7  # relative size of a singular value that two copies of one state leave
_LEAST_SHARE = 1e-6  # of the atoms, in a phase that counts as present
_MOST_QUESTIONS = 20
_ITERATIONS, _FEW_ROWS = 200, 50


class _Simplex:
    """For each row: the composition, energy and phase (-1 for none) of the states."""

    def __init__(self, x: Array) -> None:
        rows, n = x.shape
        self.overall = x
        self.x = np.tile(np.eye(n), (rows, 1, 1))
        self.G, self.owner = np.full((rows, n), _UNREAL), np.full((rows, n), -1)

    def potentials(self, rows: Array) -> Array:
        return np.linalg.solve(self.x[rows], self.G[rows, :, None])[:, :, 0]

    def shares(self, rows: Array, x: Array) -> Array:
        return np.linalg.solve(self.x[rows].transpose(0, 2, 1), x[:, :, None])[:, :, 0]

    def offer(self, rows: Array, x: Array, G: Array, owner: int) -> None:
        """Takes in the states that lie below the plane."""
        lower = G - (self.potentials(rows) * x).sum(axis=1) < -_UNDERCUT
        if not lower.any():
            return
        rows, x = rows[lower], x[lower]
        have, need = self.shares(rows, self.overall[rows]), self.shares(rows, x)
        room = np.where(need > 1e-9, (have.clip(0) + 1e-18) / need.clip(1e-9), np.inf)
        leaving = room.argmin(axis=1)
        self.x[rows, leaving], self.G[rows, leaving] = x, G[lower]
        self.owner[rows, leaving] = owner


def _alone(
    phases: Sequence[Phase], T: Array, P: Array, x: Array, theta: Array
) -> tuple[Array, Array]:
    """The potentials of the lowest single phase, and its place; -1 if none can have x."""
    mu, place = np.full(x.shape, _UNREAL), np.full(len(T), -1)
    for i, phase in enumerate(phases):
        if phase.fixes_potentials:
            own = phase.potentials(T, P, x, theta)
            lower = ((own - mu) * x).sum(axis=1) < 0
            mu[lower], place[lower] = own[lower], i
    return mu, place


def _search(
    phases: Sequence[Phase], T: Array, P: Array, x: Array, theta: Array
) -> tuple[Array, Array, _Simplex]:
    """The potentials; the phase that is stable alone, or -1; and the simplex of the other rows."""
    simplex, rows = _Simplex(x), np.arange(len(T))
    single, place = _alone(phases, T, P, x, theta)
    planes, question = memory_of(tuple(phases)), key_of(T, x)  # that a fit found last time
    last = planes.get(question, np.full(x.shape, np.nan))
    mixed = np.isfinite(last[:, 0])
    mu = np.where(mixed[:, None], last, single)
    unsettled = mixed | (place < 0)
    for iteration in range(_ITERATIONS):
        touches = [phase.lowest(T[rows], P[rows], mu[rows], theta) for phase in phases]
        unsettled |= np.min([touch.height for touch in touches], axis=0) < -_UNDERCUT
        if not (moving := rows[unsettled]).size:
            break
        # At first twice: a state may have to give way before its partner on the plane has come.
        for i, touch in list(enumerate(touches)) * (1 if iteration else 2):
            at = touch.x[unsettled]
            simplex.offer(moving, at, touch.height[unsettled] + (mu[moving] * at).sum(axis=1), i)
        mu[moving], mixed[moving] = simplex.potentials(moving), True
        rows = moving if len(rows) > _FEW_ROWS else rows  # the phases remember the same few
        unsettled = np.zeros(len(rows), bool)
    else:
        raise ConvergenceError(f"The equilibrium at {T[moving[0]]:g} K did not converge.")
    mixed &= (place < 0) | (((single - mu) * x).sum(axis=1) > 2 * _UNDERCUT)
    if len(planes) > _MOST_QUESTIONS:
        planes.clear()
    planes[question] = np.where(mixed[:, None], mu, np.nan)
    return np.where(mixed[:, None], mu, single), np.where(mixed, -1, place), simplex


def equilibrium_potentials(
    phases: Sequence[Phase], T: Array, P: ArrayLike, x: Array, theta: Array
) -> Array:
    """In J/mol, and analytic in theta. G is sum(mu x). NaN where the phases cannot make up x."""
    P, theta = np.broadcast_to(P, T.shape), np.broadcast_to(theta, (len(T), theta.shape[-1]))
    first, kind = distinct(T[:, None], P[:, None], x, theta)
    mu, alone, simplex = _search(phases, T[first], P[first], x[first], theta[0].real)
    shares = simplex.shares(np.arange(len(first)), x[first])
    mu[(alone < 0) & ((simplex.owner < 0) & (shares > _LEAST_SHARE)).any(axis=1)] = np.nan
    mu, alone = mu[kind].astype(theta.dtype), alone[kind]
    if theta.dtype.kind != "c":
        return np.asarray(mu)
    for i, phase in enumerate(phases):
        if (own := alone == i).any():
            mu[own] = phase.potentials(T[own], P[own], x[own], theta[own])
    if (own := (alone < 0) & np.isfinite(mu[:, 0])).any():
        states = simplex.x[kind[own]], simplex.owner[kind[own]], shares[kind[own]]
        mu[own] += 1j * _shift(phases, T[own], P[own], mu[own].real, theta[own], *states)
    return np.asarray(mu)


def stable_phases(
    phases: Sequence[Phase], T: Array, P: ArrayLike, x: Array, theta: Array
) -> tuple[Array, list[dict[str, float]]]:
    """Return the potentials as `equilibrium_potentials` does, and each phase's share of the
    atoms."""
    mu, alone, simplex = _search(phases, T, np.broadcast_to(P, T.shape), x, theta)
    found: list[dict[str, float]] = []
    for row, shares in enumerate(simplex.shares(np.arange(len(T)), x)):
        states = (
            [(alone[row], 1.0)] if alone[row] >= 0 else zip(simplex.owner[row], shares, strict=True)
        )
        amounts: Counter[int] = Counter()
        for owner, share in states:
            amounts.update({int(owner): share} if share > _LEAST_SHARE else {})
        if -1 in amounts:
            mu[row] = np.nan
        found.append({phases[i].name: float(share) for i, share in amounts.items() if i >= 0})
    return mu, found


def _shift(
    phases: Sequence[Phase], T: Array, P: Array, mu: Array, theta: Array, *states: Array
) -> Array:
    """The change of mu that keeps each state on the plane, and their sum at the overall x."""
    x, owner, shares = (part.copy() for part in states)
    rows, n = mu.shape
    dG, dx, response = np.zeros((rows, n)), np.zeros((rows, n)), np.zeros((rows, n, n))
    for slot, (i, phase) in product(range(n), enumerate(phases)):
        if not (own := owner[:, slot] == i).any():
            continue
        if n == 2:  # two states fix the plane by themselves
            dG[own, slot] = phase.energy(T[own], P[own], x[own, slot], theta[own]).imag
            continue
        options: Any = {"near": x[own, slot], "moving": True}
        touch = phase.lowest(T[own], P[own], mu[own], theta[own], **options)
        dG[own, slot], x[own, slot] = touch.height.imag, touch.x.real
        dx[own] += shares[own, slot, None] * touch.x.imag
        for j, nudge in enumerate(1j * COMPLEX_STEP * np.eye(n)):
            touch = phase.lowest(T[own], P[own], mu[own] + nudge, theta[own].real, **options)
            response[own, :, j] += shares[own, slot, None] * touch.x.imag / COMPLEX_STEP
    RT = R * T[:, None]
    matrix = np.block([[x, np.zeros_like(x)], [response * RT[:, None], x.transpose(0, 2, 1)]])
    solution = np.linalg.pinv(matrix, _SAME_STATE) @ np.hstack([dG / RT, -dx])[:, :, None]
    return np.asarray(solution[:, :n, 0] * RT)
