"""Phases with one composition variable: two constituents mix on one sublattice."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v
from scipy.special import expit, logit, xlogy
from symengine import Add, Symbol

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate, polynomial
from iiiv.thermo.numerics import LastResult, distinct
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.phase import PhaseState
from iiiv.thermo.tangents.isotherms import FAR, NO_INTERCEPT
from iiiv.thermo.tangents.of_solution import SolutionIsotherms, SolutionModel, horner, site_logit

_Y = Symbol("Y")


class Solution(BinaryPhase):
    """A binary solution whose Gibbs energy per formula unit is

        G = E(T, y) + a R T [y ln y + (1 - y) ln(1 - y)]

    Here a is the number of mixing `sites`, and y the site fraction of the second end member. E is a
    polynomial in y, from the end members and the Redlich-Kister terms, plus a remainder such as
    magnetism. The polynomial's coefficients are evaluated only once for each temperature, which is
    what makes a map quick.
    """

    fixes_potentials, has_internal_freedom = True, False

    def __init__(self, model: Model, *arguments: Any) -> None:
        super().__init__(model, *arguments)
        site = next(i for i, species in enumerate(model.constituents) if len(species) == 2)
        self.sites = float(model.site_ratios[site])
        pair = [y for y in model.site_fractions if y.sublattice_index == site]
        filled = dict.fromkeys(model.site_fractions, 1)
        ends = np.array([self._atoms(filled | {absent: 0}) for absent in pair[::-1]])
        if ends[0, 0] * ends[1, 1] < ends[0, 1] * ends[1, 0]:  # so that x rises with y
            pair, ends = pair[::-1], ends[::-1]
        self.ends = ends  # moles of each element in the two end members
        in_y = filled | {pair[0]: 1 - _Y, pair[1]: _Y}
        parts = {name: term.xreplace(in_y) for name, term in model.models.items()}
        del parts["idmix"]
        self._coefficients = polynomial(parts["ref"] + parts["xsmix"], _Y)
        if self._coefficients is not None:
            del parts["ref"], parts["xsmix"]
        self._remainder = Add(*parts.values())
        self._last_isotherms = LastResult[SolutionIsotherms]()
        self._compiled: dict[int, tuple[Compiled, Compiled | None]] = {}

    @property
    def spans_a_range(self) -> bool:
        """Whether x follows y. It does not if an element mixes only with vacancies."""
        return bool(abs(np.linalg.det(self.ends)) > 1e-12)

    @property
    def x_range(self) -> tuple[float, float]:
        low, high = self.ends[:, 1] / self.ends.sum(axis=1)
        return low, high

    def _terms(self, dT: int) -> tuple[Compiled, Compiled | None]:
        """Return the polynomial's coefficients, and the remainder with its two derivatives in y.

        Both are differentiated dT times in temperature.
        """
        if dT not in self._compiled:
            coefficients = [differentiate(c, v.T, dT) for c in self._coefficients or [0 * _Y]]
            remainder = None
            if self._remainder != 0:
                rest = differentiate(self._remainder, v.T, dT)
                orders = [differentiate(rest, _Y, order) for order in range(3)]
                remainder = Compiled(orders, [v.T, v.P, _Y], self.free, native=True)
            self._compiled[dT] = Compiled(coefficients, [v.T, v.P], self.free), remainder
        return self._compiled[dT]

    def gibbs(
        self, T: Array, x: ArrayLike, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        return self._gibbs(T, np.broadcast_to(x, T.shape), P, theta, dT)

    def on_grid(self, T: Array, x: Array, theta: Array) -> Array:
        """Return G at 1 bar for every T and every x, with shape (temperatures, compositions)."""
        return self._gibbs(T, np.broadcast_to(x[:, None], (len(x), len(T))), BAR, theta, 0).T

    def _gibbs(self, T: Array, x: Array, P: ArrayLike, theta: ArrayLike, dT: int) -> Array:
        """Return what `gibbs` does, where x may have a further axis in front of that of T."""
        y = expit(site_logit(self.ends, logit(x)))
        coefficients, remainder = self._terms(dT)
        energy = horner(coefficients(T, P, theta=theta).T, y)
        if remainder:
            rest = [remainder(T, P, each, theta=theta)[:, 0] for each in np.atleast_2d(y)]
            energy = energy + np.reshape(rest, y.shape)
        mixing = self.sites * R * (xlogy(y, y) + xlogy(1 - y, 1 - y))
        by_order = (mixing * T, mixing, 0)
        atoms = self.ends[0].sum() * (1 - y) + self.ends[1].sum() * y
        per_atom: Array = (energy + by_order[dT]) / atoms
        return per_atom

    def energy(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        return self.gibbs(T, x[:, 1], P, theta, dT)

    def potentials(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = ()) -> Array:
        with np.errstate(divide="ignore"):
            u = np.log(x[:, 1] / x[:, 0]).clip(-FAR, FAR)
        mu = np.column_stack(self.at(T, P, theta).potentials(u)) * (R * T[:, None])
        low, high = self.x_range
        return np.where((x[:, 1:] < low) | (x[:, 1:] > high), np.nan, mu)

    def lowest(
        self,
        T: Array,
        P: ArrayLike,
        mu: Array,
        theta: ArrayLike = (),
        *,
        near: Array | None = None,
        side: int = 1,
        moving: bool = False,
    ) -> PhaseState:
        """Answer `Phase.lowest` from the tangents of slope (mu_B - mu_A)/RT, one to each branch.

        The lowest tangent is taken, or the one that touches nearest to the composition `near`.
        """
        if moving:
            return super().lowest(T, P, mu, theta, near=near, side=side, moving=True)
        P, m = np.broadcast_to(P, T.shape), (mu[:, 1] - mu[:, 0]).real / (R * T)
        first, inverse = distinct(T[:, None], P[:, None], mu)
        isotherms, rows = self.at(T[first], P[first], np.real(theta)), np.arange(len(T))
        cost, u = (
            a[inverse] for a in isotherms.tangents(rows[: len(first)], m[first].clip(-FAR, FAR))
        )
        if near is not None:
            cost = np.where(
                cost < NO_INTERCEPT, side * np.abs(expit(u) - near[:, 1:]), NO_INTERCEPT
            )
        u = u[rows, cost.argmin(axis=1)]
        x = np.column_stack([expit(-u), expit(u)])
        # The composition is that of a minimum, so holding it fixed leaves the derivative exact.
        return PhaseState(self.gibbs(T, x[:, 1], P, theta) - (mu * x).sum(axis=1), x)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> SolutionIsotherms:
        theta = np.asarray(theta)
        if theta.ndim == 2 and np.isrealobj(theta) and len(theta) and (theta == theta[0]).all():
            theta = theta[0]

        def isotherms() -> SolutionIsotherms:
            model = SolutionModel(self.name, self.sites, self.ends, *self._terms(0))
            return SolutionIsotherms(model, T.copy(), np.array(P), theta.copy())

        return self._last_isotherms.get(isotherms, T, P, theta)
