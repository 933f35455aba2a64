"""The Gibbs energies of a table of states, as linear functions of the terms.

At fixed site fractions, every term of a new assessment adds theta f(T) times a share that depends
on the state alone. A linear function is stored as its slopes in theta with its constant appended,
so that its value is `function @ np.r_[theta, 1]`. Energies are in J per mole of atoms.
"""

from collections.abc import Sequence

import numpy as np

from iiiv.assess.fitting.kinds.states import ENERGY_OF_NO_STATE, PhaseStates, fractions_across
from iiiv.assess.new.model import Term
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.phases.binary import BinaryPhase, both_fractions
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.solution import Solution

_STEPS = 100  # across a solution
_MOST_STATES = 1500  # of a phase with sublattices
_KELVIN_STEP = 0.5
_PROBE = np.array([1000.0])  # K


def factors_at(terms: Sequence[Term], T: Array) -> Array:
    """Return what each term is multiplied by at T in K, with shape (temperatures, terms)."""
    powers = {"1": 1 + 0 * T, "T": T, "T*LN(T)": T * np.log(T), "T**2": T**2, "T**(-1)": 1 / T}
    return np.column_stack([powers[term.factor] for term in terms])


def _tabulated(phase: BinaryPhase, T: Array, count: int) -> tuple[Array, Array, Array]:
    """Return the x of a phase's states, their G at each T with no term, and dG/dtheta at a probe.

    The last two have the shapes (temperatures, states) and (terms, states).
    """
    zero, nudges = np.zeros(count), nudged(np.zeros(count))
    if isinstance(phase, Compound):
        slopes = phase.gibbs(_PROBE.repeat(count), theta=nudges)
        return np.array([phase.x]), phase.gibbs(T, theta=zero)[:, None], derivative(slopes)[:, None]
    if isinstance(phase, Solution):
        x = phase.x_range[0] + np.ptp(phase.x_range) * fractions_across(_STEPS)
        return (
            x,
            phase.on_grid(T, x, zero),
            derivative(phase.on_grid(_PROBE.repeat(count), x, nudges)),
        )
    constitution = phase.constitution
    freedom = len(constitution.atoms) - len(constitution.sublattices)
    x = both_fractions(fractions_across(_STEPS))
    y = phase.minima.spread_out(x, min(_MOST_STATES, 2 * _STEPS * 6 ** (freedom - 1)))

    def energies(T: Array, theta: Array) -> Array:
        coefficients = constitution.coefficients(T, BAR, theta)
        g = [constitution.state(c, y)[0] for c in coefficients]
        return R * T[:, None] * np.reshape(g, (len(T), len(y)))

    x = constitution.state(constitution.coefficients(_PROBE, BAR, zero)[0], y)[1][:, 1]
    return x, energies(T, zero), derivative(energies(_PROBE.repeat(count), nudges))


class LinearEnergies:
    """The `states` of some phases at the temperatures T in K, which are the rows."""

    def __init__(self, phases: Sequence[BinaryPhase], terms: Sequence[Term], T: Array) -> None:
        both = np.r_[T, T + _KELVIN_STEP]
        x, G, slopes = zip(*(_tabulated(phase, both, len(terms)) for phase in phases), strict=True)
        self.states = PhaseStates(x)
        self._shares = np.hstack(slopes) / factors_at(terms, _PROBE).T
        self._constant, warmer = np.split(np.nan_to_num(np.hstack(G), nan=ENERGY_OF_NO_STATE), 2)
        self._constant_rise = (warmer - self._constant) / _KELVIN_STEP
        self._factors, warmer = np.split(factors_at(terms, both), 2)
        self._factors_rise = (warmer - self._factors) / _KELVIN_STEP

    def gibbs(self, theta: Array) -> Array:
        """Return G with shape (rows, states)."""
        return np.asarray(self._constant + (self._factors * theta) @ self._shares)

    def entropy(self, theta: Array, row: int) -> Array:
        """Return S of every state in one row."""
        return np.asarray(
            -self._constant_rise[row] - (self._factors_rise[row] * theta) @ self._shares
        )

    def linear(self, rows: Array, states: Array) -> Array:
        """Return G and dG/dT of a state in each row, as linear functions: (2, rows, terms + 1)."""
        shares = self._shares.T[states]
        return np.array(
            [
                np.column_stack([factors[rows] * shares, constant[rows, states]])
                for factors, constant in (
                    (self._factors, self._constant),
                    (self._factors_rise, self._constant_rise),
                )
            ]
        )


def linear_potentials(phase: BinaryPhase, own: Array, T: Array, x: Array, theta: Array) -> Array:
    """Return mu, dmu/dT and dmu/dx of a phase as linear functions: (3, points, 2, terms + 1).

    They are exact for a plain solution, and else hold near theta. `own` has the indices of the
    phase's terms.
    """
    low, high = phase.x_range
    dx = 1e-3 * np.minimum(x - low, high - x)
    all_T, all_x = np.r_[T, T + _KELVIN_STEP, T], np.r_[x, x, x + dx]
    nudges = nudged(theta, np.eye(len(theta))[own] if len(own) else np.zeros((1, len(theta))))
    mu = phase.potentials(
        np.tile(all_T, len(nudges)),
        BAR,
        np.tile(np.column_stack([1 - all_x, all_x]), (len(nudges), 1)),
        nudges.repeat(len(all_T), axis=0),
    ).reshape(len(nudges), 3, len(T), 2)
    linear = np.zeros((3, len(T), 2, len(theta) + 1))
    linear[..., own] = np.moveaxis(derivative(mu), 0, -1)[..., : len(own)]
    linear[..., -1] = mu[0].real - linear[..., :-1] @ theta
    linear[1] = (linear[1] - linear[0]) / _KELVIN_STEP
    linear[2] = (linear[2] - linear[0]) / dx[:, None, None]
    return np.nan_to_num(linear)
