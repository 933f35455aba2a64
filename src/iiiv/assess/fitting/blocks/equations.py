"""Rows that have closed equations in their measured quantities.

To first order, the errors of T, x and the value are carried into each equation through its
derivatives in them (the effective variance). That fails where an error is not small beside a
fraction, so rows with uncertain fractions go on from there to their nearest equilibrium.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from iiiv.assess.fitting.blocks.block import Beside, Block, for_each_set
from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.groups import Equations
from iiiv.assess.fitting.inputs import is_logarithmic
from iiiv.assess.fitting.kinds.observations import Residual, pressure
from iiiv.assess.fitting.kinds.stability import height_of_rival, least
from iiiv.assess.fitting.nearest.by_equations import Fraction, NearestInputs, with_slopes
from iiiv.assess.fitting.nearest.readings import of_a_binary
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import IiivError
from iiiv.files import units
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.phase import Phase

_NO_FLOOR = 1e-9
_NEWTON_STEPS, _SETTLED = 25, 1e-5  # of the primary input
_LOOSE_X = 1e-2  # in the logit; how a fraction may move that has no sigma of its own
_ON_THE_MODEL = 1e-2  # sigma


def _decorrelate(f: Array, slopes: Array) -> Array:
    """Return L^-1 f, where L L^T is the covariance of a row's equations.

    It uses Gram-Schmidt, which stays analytic under a complex step, unlike LAPACK's Cholesky.
    """
    count = f.shape[-1]
    independent = np.broadcast_to(_NO_FLOOR * np.eye(count), (*f.shape, count))
    errors = np.concatenate([slopes, independent], axis=-1)
    f = f.astype(errors.dtype)
    for i in range(count):
        for j in range(i):
            shared = (errors[..., i, :] * errors[..., j, :]).sum(axis=-1)
            errors[..., i, :] -= shared[..., None] * errors[..., j, :]
            f[..., i] -= shared * f[..., j]
        size = np.sqrt((errors[..., i, :] ** 2).sum(axis=-1))
        errors[..., i, :] /= size[..., None]
        f[..., i] /= size
    return f


@dataclass(frozen=True, eq=False)
class EquationBlock(Block):
    """Rows with the inputs z ± sigma, and with `fractions` as `Equations` has them."""

    first: Equations
    z: Inputs
    sigma: Inputs
    fractions: dict[str, Fraction]

    @classmethod
    def of(cls, group: Equations) -> "EquationBlock":
        """Return the rows of one group by themselves."""
        every = np.arange(len(group.numbers))
        return cls(group, every, every, False, group.inputs, group.sigma, group.fractions)

    @property
    def T(self) -> Array:
        return self.z["T"]

    @property
    def is_plain(self) -> bool:
        return self.sigma.keys() == {"value"} and self.first.dataset.kind != "P"

    @property
    def may_lie_idle(self) -> bool:
        return bool(self.first.residual.one_sided) or self.first.dataset.overall

    def spreads(self, theta: Array) -> Array:
        if self.is_plain:
            return self.sigma["value"][:, None]
        slopes = with_slopes(self.first.residual.function, self.z, self.sigma, theta[None])[1][0]
        return np.sqrt((slopes**2).sum(axis=-1))

    def weighted(self, theta: Array, frozen: Array | None = None) -> Array:
        function, sign = self.first.residual.function, self.first.residual.one_sided
        if frozen is None and self._in_potentials:
            return self._in_potentials.weighted(theta)
        if frozen is None and self.fractions:
            if len(theta) > 1 and not np.iscomplexobj(theta):  # as the walkers of a chain are
                return self._search.for_each(theta)
            return for_each_set(theta, self._at_the_nearest)
        if frozen is None and self.is_plain:
            frozen = self.sigma["value"][:, None]
        if frozen is not None:
            r = with_slopes(function, self.z, {}, theta)[0] / frozen
        else:
            r = _decorrelate(*with_slopes(function, self.z, self.sigma, theta))
        return np.where(sign * r.real > 0, 0, r) if sign else r

    @cached_property
    def _in_potentials(self) -> StateBlock | None:
        """The same rows for the solver, if they measure a phase with sublattices at one pressure.

        The potentials of such a phase may leap within a reading's error, at its ideal formula. The
        solver steps in the potentials, and so does not leap past it.
        """
        rows, P = self.first.rows, np.unique(pressure(self.z))
        is_steep = any(rows.phases[k].has_internal_freedom for k in rows.measured)
        has_vapour = "P" in self.sigma or len(P) > 1 or any(p.is_gas for p in rows.phases)
        if not (self.fractions and is_steep and rows.dataset.kind == "ZPF") or has_vapour:
            return None
        every = list(dict.fromkeys(rows.phases))
        readings = of_a_binary(rows, every, self.z, self.sigma, self.fractions)
        return StateBlock(self.first, self.owner, self.place, False, readings, every, (), P[0])

    def follow(self) -> None:
        (self._in_potentials or self).trail.follow()

    @cached_property
    def _search(self) -> NearestInputs:
        residual = self.first.residual
        inputs = self.z, self.sigma, self.fractions
        return NearestInputs(residual.function, *inputs, residual.one_sided)

    def _at_the_nearest(self, point: Array, sets: Array) -> Array:
        found = self.trail.get(
            lambda: self._search.nearest(point, self.trail.start), point.tobytes()
        )
        if not np.iscomplexobj(sets):
            return np.tile(found.residuals, (len(sets), 1, 1))
        # The distance is least in the inputs, so their own response to theta does not change it.
        f = with_slopes(self.first.residual.function, self._search.inputs(found.at), {}, sets)[0]
        changes = np.einsum("rke,sre->srk", found.sensitivity, np.nan_to_num(f.imag))
        return np.asarray(found.residuals + 1j * changes)

    def freedom(self, theta: Array) -> Array:
        if self.first.residual.one_sided:  # it counts only while it is broken
            return (self.distances(theta) != 0).astype(float)
        return np.full(len(self.owner), float(self.first.residual.count))

    def rivals(self) -> list[Phase]:
        rows = self.first.rows
        if rows.dataset.kind != "ZPF" or self.first.residual.tangent is None:
            return []
        measured = [rows.phases[k] for k in rows.measured]
        could_unmix = [p for p in measured if rows.phases.count(p) == 1]
        phases = rows.system.phases(suspend=rows.dataset.suspend)
        return [phase for phase in phases if phase not in rows.phases or phase in could_unmix]

    def guarded_against(self, rival: Phase) -> "EquationBlock":
        """Return one-sided equations for the same rows: `rival` lies above their tangent.

        The height counts from the row's other phases where those lie lower, since their depth is
        the error that the row has already.
        """
        rows, tangent = self.first.rows, self.first.residual.tangent
        assert tangent is not None
        phase = rival if rival in rows.phases else rows.phases[0]
        partners = [
            p for k, p in enumerate(rows.phases) if k not in rows.measured and p is not rival
        ]

        def function(z: Inputs, theta: Array) -> list[Array]:
            mu = tangent(z, theta)
            depths = [p.lowest(z["T"], pressure(z), mu, theta).height for p in partners]
            height = height_of_rival(rival, phase, z, theta, mu)
            return [np.where(np.isinf(height), 1.0, height - least([0 * mu[:, 0], *depths]))]

        guard = replace(self.first, residual=Residual(function, one_sided=1))
        return replace(self, first=guard, fractions={})

    def beside(self, theta: Array) -> Beside:
        measured, calculated = self.z[self.first.primary], self._solved_for_primary(theta)
        sigma = self._sigma_of_primary(theta)
        if self.fractions and self.first.residual.count == 1:  # so that the three columns agree
            off = self.distances(theta)
            is_off = (off > _ON_THE_MODEL) & np.isfinite(calculated)
            sigma = np.where(is_off, np.abs(calculated - measured) / off.clip(_ON_THE_MODEL), sigma)
        return Beside(measured, calculated, sigma)

    def _sigma_of_primary(self, theta: Array) -> Array:
        residual = self.first.residual
        if residual.count > 1 and "T" in self.sigma:  # the fractions have equations of their own
            return self.sigma["T"]
        unit = {self.first.primary: np.ones(len(self.owner))}
        slopes = with_slopes(residual.function, self.z, unit, theta[None])[1]
        slope = np.abs(slopes[0, :, residual.count - 1, 0])
        return np.asarray(self.spreads(theta)[:, -1] / np.where(slope > 0, slope, np.nan))

    def _solved_for_primary(self, theta: Array) -> Array:
        """Return the primary input that satisfies each row's equations, by Newton's method.

        With several equations the other inputs move as well, each as its uncertainty allows. It is
        NaN in a row that does not converge, or whose fraction may as well be zero.
        """
        group, z = self.first, {key: column.copy() for key, column in self.z.items()}
        rows, count, primary = np.arange(len(self.owner)), group.residual.count, group.primary
        moving = {key: s for key, s in self.sigma.items() if key != "G"} if count > 1 else {}
        if count > max(len(moving), 1):
            moving = {key: np.full(len(rows), _LOOSE_X) for key in z if key[0] in "xy"}
        moving = {primary: np.ones(len(rows))} | {
            k: s for k, s in moving.items() if k != primary or s.all()
        }
        for key, fraction in self.fractions.items() if count == 1 else ():
            z[key] = np.where(fraction.sigma > 0, fraction.logit, z[key])
            rows = rows[np.isfinite(z[key][rows])]
        largest = {"value": 2 if is_logarithmic(group.dataset, "value") else np.inf}
        solved = np.full(len(self.owner), np.nan)
        for _ in range(_NEWTON_STEPS):
            if not rows.size:
                break
            at, scale = ({key: own[rows] for key, own in part.items()} for part in (z, moving))
            try:
                found = with_slopes(group.residual.function, at, scale, theta[None])
            except IiivError:  # the search has left the range in which the model works
                break
            f, slopes = (np.nan_to_num(part[0, :, :count]) for part in found)
            steps = -(np.linalg.pinv(slopes) @ f[:, :, None])[..., 0]
            for key, step in zip(scale, steps.T, strict=True):
                limit = 0.2 * self.z["T"][rows] if key == "T" else largest.get(key, 1)
                z[key][rows] += (step * scale[key]).clip(-limit, limit)
            z["T"] = z["T"].clip(1, units.MAX_TEMPERATURE)
            is_done = np.abs(steps[:, 0] * scale[primary]) < _SETTLED
            ended = rows[is_done & slopes[:, :, 0].any(axis=1)]
            solved[ended], rows = z[primary][ended], rows[~is_done]
        return solved
