"""The liquidus surface of a ternary: where each solid freezes first, and at what temperature."""

from dataclasses import dataclass

import numpy as np

from iiiv.equilibria.ternary.reactions import Scheme, ThreePhaseLine
from iiiv.errors import InputError, warn
from iiiv.files.units import degrees
from iiiv.thermo.coexistence import conditions
from iiiv.thermo.coexistence.liquidus import MELT, SOLID, first_solids
from iiiv.thermo.coexistence.newton import solve
from iiiv.thermo.coexistence.states import Coexistence
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import RESOLVED_DRIVING_FORCE

_STEPS = 64  # of the grid of melts, along each edge
_CROWDING = 1.4  # the power that draws it towards the edges, where the liquidus is steep
_AT_THE_EDGE = 1e-9  # in x
_ANOTHER_MELT = 2e-3  # in x


@dataclass(frozen=True, eq=False)
class Valley:
    """The melts x along a three-phase `line`, with shape (points, 3)."""

    line: ThreePhaseLine
    x: Array


@dataclass(frozen=True, eq=False)
class Projection:
    """The `valleys` of a scheme, and the liquidus T in K of a grid of melts x.

    `first` names the solid that each melt forms first. T is NaN for a melt that separates in two
    or boils before that, and `first` then names the new fluid. It is empty if nothing was found.
    """

    scheme: Scheme
    valleys: list[Valley]
    x: Array
    T: Array
    first: Array

    def onto_isotherms(self, x: Array, T: Array) -> Array:
        """Return the melts that begin to freeze at T in K, each beside a melt x that nearly does.

        A melt moves towards its first solid or away from it. It is NaN if none lies near.
        """
        rivals, x = self.scheme.rivals, _inside(x)
        start = _first_solids(self.scheme, x)
        (rows,) = np.nonzero(start.is_exact)
        start, x, exact = start[rows], x[rows], np.full(x.shape, np.nan)
        towards = conditions.alloy(x, start.states.x[:, SOLID] - x)
        found = solve(
            rivals, start, [conditions.temperature(T[rows]), towards, conditions.amount(SOLID)]
        )
        found.is_exact &= np.abs(found.states.x[:, MELT] - x).max(axis=1) < 1 / _STEPS
        is_stable = rivals.are_stable(found)
        exact[rows[is_stable]] = found.states.x[is_stable, MELT]
        return exact


def _grid() -> Array:
    steps = np.array(
        [(i, j, _STEPS - i - j) for i in range(_STEPS + 1) for j in range(_STEPS + 1 - i)]
    )
    return _inside(steps**_CROWDING)


def _inside(x: Array) -> Array:
    """Return amounts as mole fractions, with a trace of any element that they lack."""
    x = x.clip(0) / x.clip(0).sum(axis=1, keepdims=True)
    return np.asarray(_AT_THE_EDGE + (1 - 3 * _AT_THE_EDGE) * x)


def _first_solids(scheme: Scheme, x: Array) -> Coexistence:
    """Return each melt at its liquidus, in whichever of the liquids is stable there."""
    rivals, found = scheme.rivals, None
    solids = np.flatnonzero(rivals.is_solid).tolist()
    for liquid in np.flatnonzero(rivals.is_liquid).tolist():
        if solids and rivals.phases[liquid].fixes_potentials:
            own = first_solids(rivals, liquid, solids, x, scheme.span)
            found = own if found is None else found
            # The more stable of two liquids stays molten to a lower temperature.
            is_better = own.is_exact & (~found.is_exact | (own.T < found.T))
            found[is_better] = own[is_better]
    if found is None:
        raise InputError(
            f"A projection needs solids, and a liquid that holds all three elements. "
            f"{scheme.system.short_name} lacks that."
        )
    return found


def liquidus_projection(scheme: Scheme) -> Projection:
    """Return the liquidus surface that belongs to a scheme of reactions."""
    rivals, x = scheme.rivals, _grid()
    found = _first_solids(scheme, x)
    T = np.where(found.is_exact, found.T, np.nan)
    first = np.where(found.is_exact, rivals.forms(found.states[:, SOLID]), "")

    # A melt that would boil or separate does not reach that liquidus as it is.
    (rows,) = np.nonzero(found.is_exact)
    fluids = np.flatnonzero(~rivals.is_solid[:-1]).tolist()
    row, lower = rivals.minima(T[rows], found.mu[rows], -RESOLVED_DRIVING_FORCE, fluids)
    is_another = np.abs(lower.x - found.states.x[rows[row], MELT]).max(axis=1) > _ANOTHER_MELT
    is_another |= lower.phase != found.states.phase[rows[row], MELT]
    changed = rows[row[is_another]]
    T[changed], first[changed] = np.nan, rivals.forms(lower[is_another])

    if (lost := np.flatnonzero(~found.is_exact)).size:
        low, high = scheme.span
        warn(
            f"{len(lost)} of {len(x)} melts of {scheme.system.short_name} have no liquidus from "
            f"{degrees(low, high)}, and are left blank. One is "
            + ", ".join(
                f"{e.title()} {v:.3f}" for e, v in zip(rivals.elements, x[lost[0]], strict=True)
            )
            + "."
        )
    valleys = [
        Valley(line, line.x[:, place])
        for line in scheme.lines
        for place in np.flatnonzero(line.is_liquid)
    ]
    return Projection(scheme, valleys, x, T, first)
