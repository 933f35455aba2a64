"""The curves of an alloy's diagrams."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull

from iiiv.equilibria.alloys.crystal import stability
from iiiv.equilibria.alloys.liquidus import liquidus
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.saturation import Saturation
from iiiv.errors import InputError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array

_UPRIGHT = 1e-9  # a facet of a hull whose normal dips by less is one of its walls


@dataclass(frozen=True)
class Axes:
    """The one or two free site fractions of a ternary or a quaternary.

    With three elements on one sublattice, the first is the first's share of the first two.
    """

    model: AlloyModel

    @property
    def _sites(self) -> list[Array]:
        both = np.flatnonzero(self.model.is_metal), np.flatnonzero(~self.model.is_metal)
        if len(self.model.elements) not in (3, 4):
            raise InputError("A diagram shows a ternary or a quaternary, such as ga-in-as-p.")
        return [site for site in both if len(site) > 1]

    @property
    def labels(self) -> list[str]:
        """The label of each axis."""
        names = [[self.model.names[i] for i in site] for site in self._sites]
        if len(names[0]) == 3:
            return [f"{names[0][0]} / ({names[0][0]} + {names[0][1]})", f"y({names[0][2]})"]
        return [f"y({site[0]})" for site in names]

    @property
    def independent(self) -> list[int]:
        """The elements whose site fractions fix the others."""
        return [int(i) for site in self._sites for i in site[:-1]]

    def y(self, *free: Array) -> Array:
        """Return the site fractions, of shape (points, elements), at these values on the axes."""
        y = np.ones((len(free[0]), len(self.model.elements)))
        if len(site := self._sites[0]) == 3:
            y[:, site] = np.column_stack(
                [free[0] * (1 - free[1]), (1 - free[0]) * (1 - free[1]), free[1]]
            )
            return y
        for site, share in zip(self._sites, free, strict=True):
            y[:, site] = np.column_stack([share, 1 - share])
        return y


def stable_melts(model: AlloyModel, T: Array, y: Array, side: int = 1) -> Array:
    """Return the melt of each crystal y.

    It is NaN where there is none, where the crystal is inside a gap, or where another solid would
    freeze out.
    """
    x = Saturation(model, side).solve(T, y)
    x[np.array(stability(model, T, y)) != "stable"] = np.nan
    (found,) = np.nonzero(np.isfinite(x[:, 0]))
    mu = model.liquid.potentials(T[found], BAR, x[found], model.theta)
    others = [phase for phase in model.system.phases() if phase not in (model.solid, model.liquid)]
    for _, rows in model.lower_phases(T[found], mu, others):
        x[found[rows]] = np.nan
    return x


def pseudobinary(model: AlloyModel, share: Array) -> tuple[Array, Array]:
    """Return the liquidus in K of stoichiometric melts, and the first crystal of each.

    Both compositions are given by the first element's share of its sublattice.
    """
    T, y = liquidus(model, Axes(model).y(share) / 2)
    return T, y[:, Axes(model).independent[0]]


def inside_binodal(model: AlloyModel, T: float, *free: Array) -> Array:
    """Say of each of these crystals whether it lies above the convex hull of them all."""
    y = Axes(model).y(*free)
    G = model.solid.at_sites(np.full(len(y), T), BAR, model.sites(y), model.theta)
    free = tuple(y[:, Axes(model).independent].T)  # a ratio would bend the tie lines
    plane = np.column_stack([*free, np.ones(len(G))])
    G = G - plane @ np.linalg.lstsq(plane, G, rcond=None)[0]
    lid = [[*np.mean(free, axis=1), G.max() + 1e5]]  # so that the hull is never flat
    hull = ConvexHull(np.vstack([np.column_stack([*free, G]), lid]) / [*np.ones(len(free)), 1e3])
    facing_down = hull.equations[:, -2] < -_UPRIGHT
    return ~np.isin(np.arange(len(G)), hull.simplices[facing_down])


def inside_spinodal(model: AlloyModel, T: float, *free: Array) -> Array:
    """Return the least curvature of each crystal, which is negative inside the spinodal."""
    y = model.sites(Axes(model).y(*free))
    return model.curvature(model.solid, np.full(len(y), T), y, model.theta)
