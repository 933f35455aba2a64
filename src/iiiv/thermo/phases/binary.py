"""What can be asked of a phase of two elements, besides what any phase answers."""

import numpy as np
from numpy.typing import ArrayLike

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.tangents.isotherms import Isotherms


class BinaryPhase(Phase):
    """A phase whose composition is one number, x: the mole fraction of the second element.

    Every phase of a binary system is one. So are the compounds and the gas of a larger system, for
    which only what does not depend on x has a meaning.
    """

    def at(self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = ()) -> Isotherms:
        """Return the phase along the isotherms T in K, at P in Pa, for the binary solver."""
        raise NotImplementedError

    def gibbs(
        self, T: Array, x: ArrayLike, P: ArrayLike = BAR, theta: ArrayLike = (), dT: int = 0
    ) -> Array:
        """Return what `energy` does, where x is a number or has the shape of T."""
        return self.energy(T, P, both_fractions(np.broadcast_to(x, T.shape)), theta, dT)

    @property
    def x_range(self) -> tuple[float, float]:
        """The least and the greatest x that the phase can have."""
        return 0.0, 1.0


def as_binary(phase: Phase) -> BinaryPhase:
    """Return a phase of a binary system as what it is, for the type checker."""
    assert isinstance(phase, BinaryPhase)
    return phase


def both_fractions(x: ArrayLike) -> Array:
    """Return the mole fractions of both elements, of shape (points, 2), from that of the second."""
    return np.column_stack([np.subtract(1, x), x])
