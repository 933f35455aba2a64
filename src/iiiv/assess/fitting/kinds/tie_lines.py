"""Phase equilibria, written as driving forces.

Those exist whether or not the model makes the phases stable, so they pull from any start.
"""

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting.kinds.observations import Observations, Residual, pressure
from iiiv.assess.fitting.kinds.reactions import three_phases
from iiiv.assess.fitting.kinds.tangents import ManyElements, against_plane, of_binary
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import distinct
from iiiv.thermo.phases.binary import BinaryPhase, both_fractions
from iiiv.thermo.phases.compound import Compound

_SPACING = 0.02  # in the logit of x, for the derivatives at a critical point
_APART = 0.005  # in x; the two sides of a gap are not sought any closer
_SEARCH_ACROSS_A_GAP = [np.linspace(-12, 12, 49), *(np.linspace(-h, h, 9) for h in (0.5, 0.125))]


class NoTangent(InputError):
    """Rows that say nothing about any model, since no composition fixes their potentials."""


def coexistence(rows: Observations) -> Residual:
    """Return the residual of phases in equilibrium.

    One phase, or two of fixed composition, set the tangent. Each of the others must then touch it.
    """
    if rows.dataset.is_espei and not rows.measured and not _needs_no_composition(rows):
        raise NoTangent("no composition is given for a phase that can vary its own")
    if not rows.is_binary:
        solve = ManyElements(rows, least_spare=1)
        return Residual(lambda *a: solve(*a)[0], solve.spare, lambda *a: solve(*a)[1])
    if len(rows.phases) == 2 and not rows.measured:
        return congruent_point(rows)
    if not rows.measured and rows.pure_side is None and len(rows.phases) == 3:
        return three_phases(rows)
    tangent, used = of_binary(rows)
    others = [k for k in range(len(rows.phases)) if k not in used]
    one_side_of_a_gap = rows.phases == rows.phases[:1] * 2 and len(rows.measured) == 1

    def function(z: Inputs, theta: Array) -> list[Array]:
        mu = tangent(z, theta)
        if one_side_of_a_gap:
            x = rows.composition(rows.measured[0], z)[:, 1]
            return [distance_from_unmixing(rows.binary_phases[0], z, theta, x, mu)]
        return [error for k in others for error in against_plane(rows, k, z, theta, mu)]

    count = sum(1 + len(rows.fractions(k)) for k in others)
    key = (*rows.phases, *rows.inputs) if rows.measured else None
    return Residual(function, count, tangent, key)


def _needs_no_composition(rows: Observations) -> bool:
    """Say whether the rows are invariant reactions, or the melting of a pure element."""
    if len(rows.phases) > len(rows.system.elements):
        return True
    liquids = [k for k, phase in enumerate(rows.phases) if phase.is_liquid]
    x = [rows.dataset.x(k, rows.system.elements[1]) for k in liquids]
    return rows.is_binary and any({*column} in ({0.0}, {1.0}) for column in x)


def distance_from_unmixing(
    phase: BinaryPhase, z: Inputs, theta: Array, x: Array, mu: Array
) -> Array:
    """Return, in J/mol, a measure that is zero where x lies on the edge of a miscibility gap.

    It is the least of D(x') / (2 (x' - x))**2 over all x', where D is the height of the phase above
    its own tangent at x. D alone is zero at x' = x, so it could not open a gap that is not there.
    """
    T, P = z["T"], np.broadcast_to(pressure(z), x.shape)
    low, high = phase.x_range

    def measure(rows: Array, u: Array, theta: Array, mu: Array) -> Array:
        other = low + (high - low) * expit(u)
        height = phase.gibbs(T[rows], other, P[rows], theta) - (mu * both_fractions(other)).sum(1)
        apart = np.abs(other - x[rows])
        return np.where(apart > _APART, height / (2 * apart.clip(_APART)) ** 2, np.inf)

    first, inverse = distinct(T[:, None], P[:, None], mu)
    best = np.zeros(len(first))
    for offsets in _SEARCH_ACROSS_A_GAP:
        u, each = best[:, None] + offsets, first.repeat(len(offsets))
        values = measure(each, u.ravel(), theta[each].real, mu[each].real).reshape(u.shape)
        best = u[np.arange(len(u)), values.argmin(axis=1)]
    return measure(np.arange(len(T)), best[inverse], theta, mu)


def congruent_point(rows: Observations) -> Residual:
    """Return the residual of two phases of one composition: the difference of their
    Gibbs energies.
    """
    element = rows.system.elements[1]
    edges = {x for k in (0, 1) for x in rows.dataset.x(k, element) if x in (0, 1)}
    fixed = [phase.x for phase in rows.phases if isinstance(phase, Compound)]
    x = fixed[0] if fixed else edges.pop() if len(edges) == 1 else rows.pure_side
    if x is None or not all(p.x_range[0] <= x <= p.x_range[1] for p in rows.binary_phases):
        raise InputError("two phases need a composition, unless they meet at a fixed one")

    def function(z: Inputs, theta: Array) -> list[Array]:
        first, second = (phase.gibbs(z["T"], x, pressure(z), theta) for phase in rows.binary_phases)
        return [first - second]

    return Residual(function)


def critical_point(rows: Observations) -> Residual:
    """Return the residual of a critical point: the second and third derivatives of G in x."""
    if not rows.measured or not rows.is_binary:
        raise InputError("a critical point needs a solution of two elements, and its composition")
    tangent = of_binary(rows)[0]

    def function(z: Inputs, theta: Array) -> list[Array]:
        shifted = (tangent(z | {"x0": z["x0"] + h}, theta) for h in (-_SPACING, 0, _SPACING))
        low, mid, high = (mu[:, 1] - mu[:, 0] for mu in shifted)
        return [(high - low) / (2 * _SPACING), (high - 2 * mid + low) / _SPACING**2]

    return Residual(function, 2)
