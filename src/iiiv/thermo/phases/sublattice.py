"""Phases of a binary with internal freedom: several mixing sublattices, associates, ions, order."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pycalphad.core.calculate import _sample_phase_constitution
from pycalphad.core.utils import endmember_matrix, point_sample

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import LEAST_FRACTION
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.tangents.isotherms import FAR, Rival
from iiiv.thermo.tangents.of_sublattices import SublatticeIsotherms

_SAMPLES_PER_EDGE = 20
_MAX_SAMPLES = 3000
_MOST_ORDERED_STARTS = 6
_TRACE = 1e-6
_NEARLY_PURE = 0.05  # in x; such an end member has no order to speak of
_PROBE = np.array([1e3])  # K; for what does not depend on temperature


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
        y = y[y @ self.constitution.atoms > _TRACE]
        return y[np.sort(self._unlike(y))] if self.disordered_part else y

    def _unlike(self, y: Array) -> Array:
        """Return the indices of site fractions that are no mirror images of each other."""
        theta = np.cos(np.arange(len(self.free)))  # any values but zero tell the terms apart
        c = self.constitution.coefficients(_PROBE, BAR, theta)[0]
        g, x = self.constitution.state(c, y)
        return np.unique(np.column_stack([x[:, 1], g]).round(9), axis=0, return_index=True)[1]

    @cached_property
    def ordered_starts(self) -> list[Array]:
        """The site fractions of one nearly perfect copy of each distinct ordered end member."""
        if not self.disordered_part:
            return []
        corners = np.array(endmember_matrix([len(site) for site in self.model.constituents]))
        constitution = self.constitution
        y = constitution.feasible(np.log(corners[corners @ constitution.atoms > _TRACE] + 0.01))
        y = y[self._unlike(y)]
        c = constitution.coefficients(_PROBE, BAR, np.zeros(len(self.free)))[0]
        g, x = constitution.state(c, y)
        mixed = np.flatnonzero(x.min(axis=1) > _NEARLY_PURE)
        return list(y[mixed[np.argsort(g[mixed])][:_MOST_ORDERED_STARTS]])

    @cached_property
    def x_range(self) -> tuple[float, float]:
        far = np.array([[0, -FAR], [0, FAR]])
        c = self.constitution.coefficients(_PROBE.repeat(2), BAR, np.zeros(len(self.free)))
        low, high = self.constitution.state(c, self.minima.lowest(c, far))[1][:, 1]
        return round(float(low), 9), round(float(high), 9)

    def at(
        self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = (), rival: Rival | None = None
    ) -> SublatticeIsotherms:
        """Return the phase along isotherms. Where it lies clearly above its `rival`, omega is a
        lower bound.
        """
        c = self.constitution.coefficients(T, P, theta)
        return SublatticeIsotherms(self.constitution, c, self.samples, self.ordered_starts, rival)
