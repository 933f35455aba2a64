"""Phase equilibria, written as driving forces.

Those exist whether or not the model makes the phases stable, so they pull from any start.
"""

from iiiv.assess.fitting.kinds.rows import Piece, Rows, pressure
from iiiv.assess.fitting.kinds.tangents import ManyElements, against_plane, of_binary
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.thermo.compiled import Array
from iiiv.thermo.phase import Compound

_SPACING = 0.02  # in the logit of x, for the derivatives at a critical point


def coexistence(rows: Rows) -> Piece:
    if not rows.is_binary:
        solve = ManyElements(rows, least_spare=1)
        return Piece(lambda *a: solve(*a)[0], solve.spare, lambda *a: solve(*a)[1])
    if len(rows.phases) == 2 and not rows.measured:
        return congruent_point(rows)
    tangent, used = of_binary(rows)
    others = [k for k in range(len(rows.phases)) if k not in used]

    def function(z: Inputs, theta: Array) -> list[Array]:
        mu = tangent(z, theta)
        return [error for k in others for error in against_plane(rows, k, z, theta, mu)]

    return Piece(function, sum(1 + len(rows.fractions(k)) for k in others), tangent)


def congruent_point(rows: Rows) -> Piece:
    """Two phases of one composition have the same Gibbs energy."""
    element = rows.system.elements[1]
    edges = {x for k in (0, 1) for x in rows.dataset.x(k, element) if x in (0, 1)}
    fixed = [phase.x for phase in rows.phases if isinstance(phase, Compound)]
    x = fixed[0] if fixed else edges.pop() if len(edges) == 1 else rows.pure_side
    if x is None or not all(p.x_range[0] <= x <= p.x_range[1] for p in rows.phases):
        raise InputError("two phases need a composition, unless they meet at a fixed one")

    def function(z: Inputs, theta: Array) -> list[Array]:
        first, second = (phase.gibbs(z["T"], x, pressure(z), theta) for phase in rows.phases)
        return [first - second]

    return Piece(function)


def critical_point(rows: Rows) -> Piece:
    """The second and third derivatives of G in x are zero."""
    if not rows.measured or not rows.is_binary:
        raise InputError("a critical point needs a solution of two elements, and its composition")
    tangent = of_binary(rows)[0]

    def function(z: Inputs, theta: Array) -> list[Array]:
        shifted = (tangent(z | {"x0": z["x0"] + h}, theta) for h in (-_SPACING, 0, _SPACING))
        low, mid, high = (mu[:, 1] - mu[:, 0] for mu in shifted)
        return [(high - low) / (2 * _SPACING), (high - 2 * mid + low) / _SPACING**2]

    return Piece(function, 2)
