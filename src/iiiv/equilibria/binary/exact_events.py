"""Solves for the temperature and the slope of guessed events, all at once, by Newton's method.

Two conditions fix them: three phases share a tangent; or two do, and touch it at one composition.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from iiiv.equilibria.binary.changes import RESOLUTION, Event
from iiiv.equilibria.binary.hull import AllIsotherms, PhaseSet
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import RESOLVED_DRIVING_FORCE
from iiiv.thermo.tangents.isotherms import NO_INTERCEPT

_DT, _DM = 1e-4, 1e-5  # steps for the Jacobian
_LONGEST_DM = 5.0
_ITERATIONS, _STRICT_ITERATIONS = 14, 10
_SETTLED = _DT, _DM  # in T and in m; a step this short is still taken, by `_finished`
# Published ranges meet with steps of about 0.01 J, inside which there is no root.
_NEARLY_SETTLED = 1e-2, 1e-4
_ONE_TANGENT = 1e-4  # RT; phases are further apart if a branch ends within the last step


@dataclass(frozen=True)
class Guess:
    """An event, and the temperatures between which it must lie."""

    event: Event
    low: float
    high: float

    def is_near(self, T: float) -> bool:
        """Say whether T in K is near enough to the interval for the search to go on."""
        reach = self.high - self.low + 1
        return self.low - reach < T < self.high + reach

    def holds(self, T: float, omega: Array, columns: list[int]) -> bool:
        """Say whether T lies in the interval, and the `columns` share the lowest
        intercept omega.
        """
        within = self.low - 10 * RESOLUTION <= T <= self.high + 10 * RESOLUTION
        stable = omega.min() > omega[columns].min() - RESOLVED_DRIVING_FORCE
        return bool(within and stable and np.ptp(omega[columns]) < _ONE_TANGENT)


def solve(phase_set: PhaseSet, guesses: Sequence[Guess]) -> dict[Event, Event]:
    """Return the exact event for each guess that holds. One that does not converge is left out.

    The caller then divides its interval, and guesses again.
    """
    solved, active = {}, {guess: guess.event for guess in guesses}
    for iteration in range(_ITERATIONS):
        if not active:
            break
        T, m = np.array([(event.T, event.m) for event in active.values()]).T
        phases, here = AllIsotherms(phase_set, np.concatenate([T, T + _DT])), np.arange(len(T))
        omega, u = phases.tangents(np.r_[here, here + len(T), here], np.r_[m, m, m + _DM])
        omega, u = omega.reshape(3, len(T), -1), u.reshape(3, len(T), -1)
        settled = _SETTLED if iteration < _STRICT_ITERATIONS else _NEARLY_SETTLED
        current, active = active, {}
        for k, (guess, event) in enumerate(current.items()):
            columns = _columns(event, phases.owner, omega[0, k], u[0, k])
            step = _newton_step(event, omega[:, k, columns], u[:, k, columns])
            if step is None or len(set(columns)) < len(columns):
                continue
            dT, dm = step
            if abs(dT) < settled[0] and abs(dm) < settled[1]:
                if guess.holds(event.T, omega[0, k], columns):
                    solved[guess.event] = _finished(event, u[:, k, columns], dT, dm)
            elif guess.is_near(event.T + dT):
                active[guess] = replace(event, T=max(event.T + dT, guess.low / 2), m=event.m + dm)
    return solved


def _finished(event: Event, u: Array, dT: float, dm: float) -> Event:
    """Return the event after its last step, which is so short that it needs no new tangents."""
    if abs(dT) >= _DT or abs(dm) >= _DM:
        return replace(event, u=tuple(u[0].tolist()))
    finite = np.where(np.isfinite(u).all(axis=0), u, 0)
    du = (finite[1] - finite[0]) * dT / _DT + (finite[2] - finite[0]) * dm / _DM
    return replace(event, T=event.T + dT, m=event.m + dm, u=tuple((u[0] + du).tolist()))


def _columns(event: Event, owner: Array, omega: Array, u: Array) -> list[int]:
    """Return for each phase of the event the column of the branch that is nearest to its
    composition.
    """
    columns = []
    for phase, hint in zip(event.phases, event.u, strict=True):
        (branches,) = np.nonzero((owner == phase) & (omega < NO_INTERCEPT / 10))
        columns.append(int(branches[np.abs(expit(u[branches]) - expit(hint)).argmin()]))
    return columns


def _newton_step(event: Event, omega: Array, u: Array) -> tuple[float, float] | None:
    """Return the step in T and m that makes the two conditions f and g zero; None if it is
    singular.

    The rows of omega and u are at (T, m), (T + dT, m) and (T, m + dm).
    """
    f = (omega[:, 1] - omega[:, 0]).tolist()
    if event.kind == "three-phase":
        g = (omega[:, 2] - omega[:, 0]).tolist()
    elif event.kind == "congruent" and np.isfinite(u).all():
        g = (u[:, 1] - u[:, 0]).tolist()
    else:  # of a pure element, where m stays as it is
        g = [0.0, 0.0, _DM]
    f_T, f_m, g_T, g_m = f[1] - f[0], f[2] - f[0], g[1] - g[0], g[2] - g[0]
    determinant = f_T * g_m - f_m * g_T
    if not abs(determinant) > 1e-300:
        return None
    dT = (f_m * g[0] - f[0] * g_m) / determinant * _DT
    dm = (f[0] * g_T - f_T * g[0]) / determinant * _DM
    return dT, min(max(dm, -_LONGEST_DM), _LONGEST_DM)
