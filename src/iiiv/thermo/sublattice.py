"""Phases of a binary with internal freedom: several mixing sublattices, associates, ions, order."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from pycalphad.core.calculate import _sample_phase_constitution
from pycalphad.core.utils import endmember_matrix, point_sample

from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.constitution import FLOOR
from iiiv.thermo.phase import FAR, Phase, Rival
from iiiv.thermo.relaxed import Relaxed

_SAMPLES_PER_EDGE = 20
_MAX_SAMPLES = 3000
_MOST_ORDERED_STARTS = 6
_TRACE = 1e-6
_NEARLY_PURE = 0.05  # in x; such an end member has no order to speak of
_PROBE = np.array([1e3])  # K; for what does not depend on temperature


class SublatticePhase(Phase):
    """Starts from pycalphad's sample of site fractions, and relaxes them at each slope."""

    @cached_property
    def samples(self) -> Array:
        y = _sample_phase_constitution(self.model, point_sample, True, _SAMPLES_PER_EDGE, {})
        y = np.unique(y[np.isfinite(y).all(axis=1)].round(12), axis=0)
        if len(y) > _MAX_SAMPLES:
            corner = ((y < _TRACE) | (y > 1 - _TRACE)).all(axis=1)
            y = np.vstack([y[corner], y[:: len(y) // _MAX_SAMPLES + 1]])
        y = self.constitution.feasible(np.log(np.maximum(y, FLOOR)))
        return y[y @ self.constitution.atoms > _TRACE]

    @cached_property
    def ordered_starts(self) -> list[Array]:
        """One nearly perfect copy of each distinct ordered end member."""
        if not self.disordered_part:
            return []
        corners = np.array(endmember_matrix([len(site) for site in self.model.constituents]))
        model = self.constitution
        y = model.feasible(np.log(corners[corners @ model.atoms > _TRACE] + 0.01))
        g, x = model.state(model.coefficients(_PROBE, BAR, np.zeros(len(self.free)))[0], y)
        _, distinct = np.unique(np.column_stack([x[:, 1], g]).round(7), axis=0, return_index=True)
        mixed = distinct[x[distinct].min(axis=1) > _NEARLY_PURE]
        return list(y[mixed[np.argsort(g[mixed])][:_MOST_ORDERED_STARTS]])

    @cached_property
    def x_range(self) -> tuple[float, float]:
        far = np.array([[0, -FAR], [0, FAR]])
        c = self.constitution.coefficients(_PROBE.repeat(2), BAR, np.zeros(len(self.free)))
        low, high = self.constitution.state(c, self.search.lowest(c, far))[1][:, 1]
        return round(float(low), 9), round(float(high), 9)

    def at(
        self, T: Array, P: ArrayLike = BAR, theta: ArrayLike = (), rival: Rival | None = None
    ) -> Relaxed:
        """Where it lies clearly above its `rival`, the result is only a lower bound."""
        c = self.constitution.coefficients(T, P, theta)
        return Relaxed(self.constitution, c, self.samples, self.ordered_starts, rival)
