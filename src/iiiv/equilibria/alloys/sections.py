"""The curves of an alloy's diagrams."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from iiiv.equilibria.alloys.crystal import stability
from iiiv.equilibria.alloys.liquidus import liquidus
from iiiv.equilibria.alloys.model import AlloyModel
from iiiv.equilibria.alloys.saturation import Saturation
from iiiv.errors import InputError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array

_SLOPE_STEP = 1e-3  # as a share of the smaller site fraction
_RIVALS = {1: 401, 2: 61}  # along each axis, by the number of axes
_SAME_CRYSTAL = 2e-3  # in y
_CRYSTALS_AT_ONCE = 200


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


def binodal_margin(model: AlloyModel, T: float, *free: Array) -> Array:
    """Return, in J/mol, a measure of each crystal y that is negative inside the binodal.

    It is the least of D/|y' - y|² over other crystals y', where D is the height of y' above the
    tangent plane at y (Gibbs' criterion). Unlike D, it is not zero at y' = y, so it passes smoothly
    through zero on the binodal.
    """
    axes = Axes(model)

    def gibbs(y: Array) -> Array:
        return model.solid.at_sites(np.full(len(y), T), BAR, model.sites(y), model.theta)

    # 1. Take the tangent plane at each crystal, in the site fractions that are independent.
    y, slopes = axes.y(*free), []
    for element in axes.independent:
        last = np.flatnonzero(model.is_metal == model.is_metal[element])[-1]
        step = _SLOPE_STEP * np.minimum(y[:, element], y[:, last])
        shift = np.zeros_like(y)
        shift[:, element], shift[:, last] = step, -step
        slopes.append((gibbs(y + shift) - gibbs(y - shift)) / (2 * step))
    at, slope = y[:, axes.independent], np.transpose(slopes)
    intercept = gibbs(y) - (slope * at).sum(axis=1)

    # 2. Hold it against a grid of rivals, which is dense towards the edges.
    shares = np.sin(np.linspace(0.002, np.pi / 2 - 0.002, _RIVALS[len(free)])) ** 2
    rivals = axes.y(*(grid.ravel() for grid in np.meshgrid(*[shares] * len(free))))
    G, rivals = gibbs(rivals), rivals[:, axes.independent]
    margins = []
    for k in np.array_split(np.arange(len(y)), len(y) // _CRYSTALS_AT_ONCE + 1):
        height = G - intercept[k, None] - slope[k] @ rivals.T
        squared_distance = cdist(at[k], rivals, "sqeuclidean")
        is_other = squared_distance > _SAME_CRYSTAL**2
        margins.append(
            (height / squared_distance.clip(_SAME_CRYSTAL**2)).min(
                axis=1, where=is_other, initial=np.inf
            )
        )
    return np.concatenate(margins)


def inside_spinodal(model: AlloyModel, T: float, *free: Array) -> Array:
    """Return the least curvature of each crystal, which is negative inside the spinodal."""
    y = model.sites(Axes(model).y(*free))
    return model.curvature(model.solid, np.full(len(y), T), y, model.theta)
