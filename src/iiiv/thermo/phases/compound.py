"""The simplest kind of phase: one of fixed composition."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pycalphad import Model
from pycalphad import variables as v

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, Compiled, R, differentiate
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.phase import Phase, PhaseState
from iiiv.thermo.sites.response import Response, rigid_response, with_warmer
from iiiv.thermo.sites.samples import Samples
from iiiv.thermo.sites.starts import Found
from iiiv.thermo.tangents.isotherms import CompoundIsotherms

_MOST_ATOMS = 40  # in a formula unit that is made up from site ratios
_ROUNDED_X = 1e-3  # site ratios are often rounded to three digits


class Compound(BinaryPhase):
    """A stoichiometric compound or a pure element.

    `atoms` has the moles of each element in its formula unit, `composition` their mole fractions,
    and `x` the last of those.
    """

    fixes_potentials = has_internal_freedom = False
    is_rigid = True

    def __init__(self, model: Model, *arguments: Any) -> None:
        super().__init__(model, *arguments)
        filled = dict.fromkeys(model.site_fractions, 1)
        self.atoms = self._atoms(filled)
        self.composition = np.divide(self.atoms, sum(self.atoms))
        self.x = float(self.composition[-1])
        self._energy = model.G.xreplace(filled) / sum(self.atoms)
        self._compiled: dict[int, Compiled] = {}

    @property
    def x_range(self) -> tuple[float, float]:
        return self.x, self.x

    @property
    def formula_unit(self) -> list[float]:
        """The atoms of each element as whole numbers, where they exist. Sites of 0.5 and 0.5 mean
        AB.
        """
        share = Fraction(self.x).limit_denominator(_MOST_ATOMS)
        whole = all(n == round(n) for n in self.atoms)
        if whole or len(self.atoms) > 2 or abs(share - self.x) > _ROUNDED_X:
            return self.atoms
        return [share.denominator - share.numerator, share.numerator]

    def gibbs(
        self, T: Array, x: ArrayLike = 0, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        if dT not in self._compiled:
            derivative = differentiate(self._energy, v.T, dT)
            self._compiled[dT] = Compiled([derivative], [v.T, v.P], self.free)
        return self._compiled[dT](T, P, theta=theta)[:, 0]

    def energy(self, T: Array, P: ArrayLike, x: Array, theta: ArrayLike = (), dT: int = 0) -> Array:
        return self.gibbs(T, 0, P, theta, dT)

    def lowest(
        self, T: Array, P: ArrayLike, mu: Array, theta: ArrayLike = (), **_: Any
    ) -> PhaseState:
        x = np.broadcast_to(self.composition, mu.shape)
        return PhaseState(self.gibbs(T, 0, P, theta) - mu @ self.composition, x)

    def _samples(self) -> Samples:
        return Samples(np.ones((1, self.width)), [slice(k, k + 1) for k in range(self.width)])

    def _sampled_states(self, T: Array, P: float, y: Array, theta: Array) -> tuple[Array, Array]:
        return self.reduced_state(T, P, y, theta)[0][:, None], self.composition[None]

    def starts(
        self, T: Array, P: ArrayLike, mu: Array, theta: Array, ceiling: float = np.inf
    ) -> Found:
        return Found(np.arange(len(T)), np.ones((len(T), self.width)))

    def reduced_state(self, T: Array, P: ArrayLike, y: Array, theta: Array) -> tuple[Array, Array]:
        return self.gibbs(T, 0, P, theta) / (R * T), self.composition[None].repeat(len(T), axis=0)

    def feasible(self, log_y: Array) -> Array:
        return np.ones_like(log_y)

    def response(self, T: Array, P: float, mu: Array, y: Array, theta: Array) -> Response:
        g, x = self.reduced_state(with_warmer(T), P, y, theta)
        return rigid_response(g, x[: len(T)], self.width)

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> CompoundIsotherms:
        return CompoundIsotherms(self.gibbs(T, P=P, theta=theta) / (R * T), self.x)


def binary_compounds(phases: Iterable[Phase]) -> list[Compound]:
    """Return the phases of fixed composition that hold more than one element."""
    return [
        phase for phase in phases if isinstance(phase, Compound) and phase.composition.max() < 1
    ]
