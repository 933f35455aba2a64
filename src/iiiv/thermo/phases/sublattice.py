"""Phases of a binary with internal freedom: several mixing sublattices, associates, ions, order."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pycalphad.core.calculate import _sample_phase_constitution
from pycalphad.core.utils import endmember_matrix, point_sample

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.phase import PROBE_T
from iiiv.thermo.tangents.isotherms import FAR, Rival
from iiiv.thermo.tangents.of_sublattices import SublatticeIsotherms

_SAMPLES_PER_EDGE = 20
_MAX_SAMPLES = 3000
_MOST_ORDERED_STARTS = 6
_TRACE = 1e-6
_NEARLY_PURE = 0.05  # in x; such an end member has no order to speak of


class SublatticePhase(BinaryPhase):
    """A phase of a binary whose site fractions must be relaxed at each slope."""

    @cached_property
    def samples(self) -> Array:
        """pycalphad's sample of the site fractions, of shape (samples, site fractions)."""
        y = _sample_phase_constitution(self.model, point_sample, True, _SAMPLES_PER_EDGE, {})
        y = np.unique(y[np.isfinite(y).all(axis=1)].round(12), axis=0)
        if len(y) > _MAX_SAMPLES:
            corner = ((y < _TRACE) | (y > 1 - _TRACE)).all(axis=1)
            y = np.vstack([y[corner], y[:: len(y) // _MAX_SAMPLES + 1]])
        y = self.constitution.feasible(np.log(np.maximum(y, LEAST_FRACTION)))
        y = y[np.isfinite(y[:, 0]) & ~self.constitution.is_emptying(y)]
        return y[np.sort(self.unlike(y))] if self.disordered_part else y

    @cached_property
    def ordered_starts(self) -> list[Array]:
        """The site fractions of one nearly perfect copy of each distinct ordered end member."""
        if not self.disordered_part:
            return []
        corners = np.array(endmember_matrix([len(site) for site in self.model.constituents]))
        constitution = self.constitution
        y = constitution.feasible(np.log(corners[corners @ constitution.atoms > _TRACE] + 0.01))
        y = y[self.unlike(y)]
        c = constitution.coefficients(PROBE_T, BAR, np.zeros(len(self.free)))[0]
        g, x = constitution.state(c, y)
        mixed = np.flatnonzero(x.min(axis=1) > _NEARLY_PURE)
        return list(y[mixed[np.argsort(g[mixed])][:_MOST_ORDERED_STARTS]])

    @cached_property
    def x_range(self) -> tuple[float, float]:
        far = R * PROBE_T * np.array([[0, -FAR], [0, FAR]])
        low, high = self.lowest(PROBE_T.repeat(2), BAR, far, np.zeros(len(self.free))).x[:, 1]
        return round(float(low), 9), round(float(high), 9)

    def at(
        self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = (), rival: Rival | None = None
    ) -> SublatticeIsotherms:
        """Return the phase along isotherms. Where it lies clearly above its `rival`, omega is a
        lower bound.
        """
        c = self.constitution.coefficients(T, P, theta)
        return SublatticeIsotherms(self.constitution, c, self.samples, self.ordered_starts, rival)
