"""How a state of a phase moves towards internal equilibrium, and with the potentials and T.

With n = sum(N) the atoms in a formula unit, the height h = (g - mu.N)/n is least in y where

    F = dg/dy - (mu + h).dN/dy

vanishes along the sublattices. A change of mu or T adds a force to F, and y yields to it through
the Hessian H of g - mu.N. So Newton's step of y is linear in those changes:

    dy = -H^-1 (F - (dN/dy - x dn/dy).dmu + dF/dT dT)

The symbols are those of `constitution`. Energies and potentials are in units of RT.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.sites.constitution import Constitution

WARMER = 1e-4  # K; a forward difference, which stays within one range of a function


@dataclass
class Response:
    """States with the energy g per mole of atoms, its slope in T, and the composition x.

    `steps` has the change of ln y, and `dx` that of x. Their last axis has the parts of that
    change: the step at fixed conditions, the change for each unit of each mu, and that for 1 K.
    """

    g: Array
    dg_dT: Array
    x: Array
    steps: Array  # (points, site fractions, elements + 2)
    dx: Array  # (points, elements, elements + 2)


def with_warmer(T: Array) -> Array:
    """Return the temperatures, and after them the same again, each a little higher."""
    return np.concatenate([T, T + WARMER])


def _and_its_slope(values: Array) -> tuple[Array, Array]:
    """Split values that were found `with_warmer` into those at T and their derivatives in T."""
    here, warmer = values[: len(values) // 2], values[len(values) // 2 :]
    return here, (warmer - here) / WARMER


def _response(
    g: Array, gradient: Array, y: Array, N: Array, dN: Array, yielding: Callable[[Array], Array]
) -> Response:
    """Return the response from g per atom and F at a fixed plane, both `with_warmer`.

    `yielding` turns forces of shape (points, site fractions, forces) into steps of ln y.
    """
    (g, dg_dT), (gradient, dF_dT) = _and_its_slope(g), _and_its_slope(gradient)
    atoms, dn = N.sum(axis=1, keepdims=True), dN.sum(axis=1)
    x = N / atoms
    enrichment = dN - x[:, :, None] * dn[:, None]  # n dx/dy
    forces = np.empty((*y.shape, x.shape[1] + 2))
    forces[:, :, 0], forces[:, :, -1] = gradient, dF_dT - dg_dT[:, None] * dn
    forces[:, :, 1:-1] = -enrichment.transpose(0, 2, 1)
    steps = yielding(forces)
    return Response(g, dg_dT, x, steps, enrichment @ (steps * (y / atoms)[:, :, None]))


def response_of_sites(phase: Constitution, c: Array, mu: Array, y: Array) -> Response:
    """Return the response of any model. The coefficients c were found `with_warmer`."""
    count, twice = len(y), np.concatenate([y, y])
    g, x = phase.state(c, twice)
    touching = mu + (g[:count] - (mu * x[:count]).sum(axis=1))[:, None]
    gradient, hessian = phase.derivatives(c, np.concatenate([touching, touching]), twice)

    def yielding(forces: Array) -> Array:
        return phase.yielding(c[:count], touching, y, forces, hessian[:count])

    return _response(g, gradient, y, *phase.amounts(y), yielding)


def ideal_response(pure: Array, atoms: Array, mu: Array, y: Array) -> Response:
    """Return the response of an ideal mixture, whose pure species have these G/RT `with_warmer`.

    `atoms` has the atoms of each element in each species, with shape (species, elements).
    """
    N, partial = y @ atoms, pure.reshape(2, *y.shape) + np.log(y)
    g = (y * partial).sum(axis=2) / N.sum(axis=1)
    touching = mu + (g[0] - (mu * N).sum(axis=1) / N.sum(axis=1))[:, None]
    gradient = (partial - touching @ atoms.T).reshape(pure.shape)
    dN = np.broadcast_to(atoms.T, (len(y), *atoms.T.shape))
    return _response(g.ravel(), gradient, y, N, dN, lambda forces: y[:, None] @ forces - forces)


def rigid_response(g: Array, x: Array, width: int) -> Response:
    """Return the response of a phase with one state, whose G/RT was found `with_warmer`."""
    points, elements = x.shape
    still = np.zeros((points, width, elements + 2)), np.zeros((points, elements, elements + 2))
    return Response(*_and_its_slope(g), x, *still)
