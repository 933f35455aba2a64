"""Weighted residuals with exact Jacobians.

The errors of T, x and the value are carried into each equation through its derivatives in them
(the effective variance). Equations of one row share those errors, so they are decorrelated.
"""

import copy
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from iiiv.assess.fitting import loss
from iiiv.assess.fitting.equations import Equations, ledger_of
from iiiv.assess.fitting.kinds.observations import Residual, pressure
from iiiv.assess.fitting.kinds.stability import height_of_rival, least
from iiiv.assess.fitting.restraints import Restraints
from iiiv.assess.fitting.terms import Inputs, ResidualFunction
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.recipes import Guard, Hold, Loss
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_FRACTION = 1e-3  # of each sigma: the step that measures an equation's slope in that input
_MARGIN = 2.0  # sigma; by which a reaction that is held must fail to run
_ROWS_AT_ONCE = 2000
_NO_FLOOR = 1e-9


RowKey = tuple[str, int, int]  # a dataset's file and line, and the row's place in it


def row_key(dataset: Dataset, row: int) -> RowKey:
    """Return what identifies one row of a dataset, however the dataset was split or converted."""
    return dataset.file, dataset.line, dataset.place(row)


def with_slopes(
    function: ResidualFunction, z: Inputs, sigma: Inputs, theta: Array
) -> tuple[Array, Array]:
    """Return the values of the equations, and their changes for one sigma of each input.

    theta has shape (sets, parameters). The values have shape (sets, rows, equations), and the
    changes have one more axis, for the inputs.
    """
    keys = list(sigma)
    sets, rows = len(theta), len(z["T"])
    stacked = {}
    for key, column in z.items():
        shifted = [column + _FRACTION * sigma[key] if key == k else column for k in (None, *keys)]
        stacked[key] = np.concatenate(shifted * sets)
    f = function(stacked, theta.repeat(rows * (1 + len(keys)), axis=0))
    f_all = np.array(f).reshape(len(f), sets, 1 + len(keys), rows).transpose(1, 3, 0, 2)
    return f_all[..., 0], (f_all[..., 1:] - f_all[..., :1]) / _FRACTION


def _decorrelate(f: Array, slopes: Array, floor: Array) -> Array:
    """Return L^-1 f, where L L^T is the covariance of a row's equations.

    It uses Gram-Schmidt, which stays analytic under a complex step, unlike LAPACK's Cholesky.
    """
    count = f.shape[-1]
    independent = np.broadcast_to(floor[:, None, None] * np.eye(count), (*f.shape, count))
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
class Block:
    """Rows that are evaluated in one call, perhaps of several datasets.

    `owner` is the place of each row's equations in the ledger, and `place` that of the row in them.
    """

    first: Equations
    z: Inputs
    sigma: Inputs
    owner: Array
    place: Array
    robust: bool = False

    def spreads(self, theta: Array) -> Array:
        """Return the sigma of each equation by itself, with shape (rows, equations)."""
        if self.is_plain:
            return self.sigma["value"][:, None]
        slopes = with_slopes(self.first.residual.function, self.z, self.sigma, theta[None])[1][0]
        return np.sqrt((slopes**2).sum(axis=-1))

    def weighted(self, theta: Array, frozen: Array | None = None) -> Array:
        """Return residuals in standard deviations, with shape (sets of theta, rows, equations)."""
        function, sign = self.first.residual.function, self.first.residual.one_sided
        if frozen is None and self.is_plain:
            frozen = self.sigma["value"][:, None]
        if frozen is not None:
            r = with_slopes(function, self.z, {}, theta)[0] / frozen
        else:
            floor = np.full(len(self.owner), _NO_FLOOR)
            r = _decorrelate(*with_slopes(function, self.z, self.sigma, theta), floor)
        return np.where(sign * r.real > 0, 0, r) if sign else r

    def scored(self, theta: Array, frozen: Array | None = None) -> Array:
        """Return the same under the block's loss, which is the convex one while `frozen`."""
        r = self.weighted(theta, frozen)
        return loss.softened(r, convex=frozen is not None) if self.robust else r

    @property
    def is_plain(self) -> bool:
        """Whether its one sigma is that of the equation itself."""
        return self.sigma.keys() == {"value"} and self.first.dataset.kind != "P"

    @property
    def phase_names(self) -> tuple[str, ...]:
        """The names of the phases that the rows list."""
        return tuple(phase.name for phase in self.first.rows.phases)

    def guarded_against(self, rival: Phase) -> "Block":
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

        return replace(self, first=replace(self.first, residual=Residual(function, one_sided=1)))

    def rivals(self) -> list[Phase]:
        """Return the phases that could make these rows metastable."""
        rows = self.first.rows
        if rows.dataset.kind != "ZPF" or self.first.residual.tangent is None:
            return []
        measured = [rows.phases[k] for k in rows.measured]
        could_unmix = [p for p in measured if rows.phases.count(p) == 1]
        phases = rows.system.phases(suspend=rows.dataset.suspend)
        return [phase for phase in phases if phase not in rows.phases or phase in could_unmix]


def _blocks(used: Sequence[Equations], chosen: Loss | None) -> Iterator[Block]:
    def is_robust(group: Equations) -> bool:
        return chosen == "robust" or (chosen is None and group.dataset.assumed)

    alike: dict[Hashable, list[int]] = {}
    for i, group in enumerate(used):
        key = group.residual.key or i, tuple(group.sigma), group.dataset.suspend, is_robust(group)
        alike.setdefault(key, []).append(i)
    for members in alike.values():
        first = used[members[0]]
        z = {k: np.concatenate([used[i].inputs[k] for i in members]) for k in first.inputs}
        sigma = {k: np.concatenate([used[i].sigma[k] for i in members]) for k in first.sigma}
        owner = np.concatenate([np.full(len(used[i].numbers), i) for i in members])
        place = np.concatenate([np.arange(len(used[i].numbers)) for i in members])
        for start in range(0, len(owner), _ROWS_AT_ONCE):
            span = slice(start, start + _ROWS_AT_ONCE)
            inputs, spreads = ({k: v[span] for k, v in part.items()} for part in (z, sigma))
            yield Block(first, inputs, spreads, owner[span], place[span], is_robust(first))


def held_down(system: System, holds: Sequence[Hold], theta: Array) -> Array:
    """Return by how many sigma each reaction misses its margin, with shape (sets, holds)."""
    change = np.zeros((len(theta), len(holds)), theta.dtype)
    states: dict[tuple[tuple[str, ...], str], list[tuple[float, ...]]] = {}
    for i, hold in enumerate(holds):
        for name, x, moles in hold.states:
            states.setdefault((hold.elements, name), []).append((i, hold.T, x, moles))
    for (elements, name), rows in states.items():
        which, T, fractions, amounts = np.tile(np.transpose(rows), len(theta))
        sets = np.arange(len(theta)).repeat(len(rows))
        G = system.subsystem(elements).binary_phase(name).gibbs(T, fractions, BAR, theta[sets])
        np.add.at(change, (sets, which.astype(int)), amounts * G)
    r = change / np.array([hold.sigma for hold in holds]) - _MARGIN
    return np.where(r.real > 0, 0, r)


class Residuals:
    """All the residuals of some datasets, as a function of the free parameters theta.

    Their squares add up to chi2. `loss` is that of every row; by default it is robust for rows
    whose errors we assumed, and plain squares for the others.
    """

    def __init__(self, system: System, datasets: Sequence[Dataset], loss: Loss | None = None):
        self.system, self.ledger = system, ledger_of(system, datasets)
        self.blocks = list(_blocks(self.ledger.used, loss))
        self.restraints, self._guards = Restraints(), list[Block]()

    def restrained(self, restraints: Restraints) -> Self:
        """Return a copy that has these guards and holds."""
        other = copy.copy(self)
        other.restraints = restraints
        other._guards = [
            block.guarded_against(rival)
            for block in (self.blocks if restraints.guards else ())
            for rival in block.rivals()
            if Guard(phases=block.phase_names, rival=rival.name) in restraints.guards
        ]
        return other

    def only(self, blocks: Sequence[Block]) -> "Residuals":
        """Return a copy with only these blocks, and no restraints."""
        other = self.restrained(Restraints())
        other.blocks = list(blocks)
        return other

    @property
    def _all_blocks(self) -> list[Block]:
        return [*self.blocks, *self._guards]

    def spreads(self, theta: Array, smallest: float = 0) -> list[Array]:
        """Return the sigma of each equation by itself; at least `smallest` J/mol for equilibria."""
        return [
            block.spreads(theta).clip(smallest if block.first.primary == "T" else 1e-300)
            for block in self._all_blocks
        ]

    def observations(self, theta: Array) -> int:
        """Count the equations of the data. A one-sided one counts only while it is broken."""
        count = 0
        for block in self.blocks:
            if block.first.residual.one_sided:
                count += int((block.weighted(theta[None]) != 0).sum())
            else:
                count += len(block.owner) * block.first.residual.count
        return count

    def _of_data(self, theta: Array, frozen: Sequence[Array] | None) -> list[Array]:
        return [
            b.scored(theta, frozen[i] if frozen else None) for i, b in enumerate(self._all_blocks)
        ]

    def _flat(self, theta: Array, frozen: Sequence[Array] | None) -> Array:
        parts = [r.reshape(len(theta), -1) for r in self._of_data(theta, frozen)]
        holds = *self.restraints.granted, *self.restraints.holds
        return np.hstack([*parts, held_down(self.system, holds, theta)])

    def __call__(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """Return them as one vector. `frozen` replaces the spreads, which else follow theta."""
        return self._flat(theta[None], frozen)[0]

    def with_jacobian(
        self, theta: Array, frozen: Sequence[Array] | None = None
    ) -> tuple[Array, Array]:
        """Return the vector, and its exact derivatives in theta, with the change of the spreads."""
        carried = self._flat(nudged(theta), frozen)
        return carried[0].real, derivative(carried).T

    def jacobian(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """Return those derivatives alone, with shape (residuals, parameters)."""
        return self.with_jacobian(theta, frozen)[1]

    def chi2(self, theta: Array) -> float:
        """Return chi2 of the data. Guards count, since they belong to rows; holds do not."""
        return float(sum((r**2).sum() for r in self._of_data(theta[None], None)))

    def by_row(self, theta: Array) -> dict[RowKey, float]:
        """Return what each row of the data adds to chi2."""
        found: dict[RowKey, float] = {}
        for block in self._all_blocks:
            chi2 = (block.scored(theta[None])[0] ** 2).sum(axis=1).tolist()
            for (dataset, row), value in zip(self.rows_of(block), chi2, strict=True):
                found[row_key(dataset, row)] = found.get(row_key(dataset, row), 0) + value
        return found

    def rows_of(self, block: Block) -> list[tuple[Dataset, int]]:
        """Return the dataset of each row of a block, and the row's index in it."""
        groups = (self.ledger.used[i] for i in block.owner)
        return [(g.dataset, int(g.numbers[k])) for g, k in zip(groups, block.place, strict=True)]

    @property
    def is_empty(self) -> bool:
        """Whether no row is used."""
        return not self.blocks

    def information(self, theta: Array) -> Array:
        """Return J, such that the inverse of J^T J is the covariance that the data give theta.

        A row under the robust loss counts by its weight, and by less if those rows scatter more
        than their errors say. Guards and holds are no measurements, so they add nothing.
        """
        stated, robust, values, weights = [np.empty((0, len(theta)))], [], [], []
        for block in self.blocks:
            r = block.weighted(nudged(theta))
            slopes = derivative(r).reshape(len(theta), -1).T
            if not block.robust:
                stated.append(slopes)
                continue
            weight = loss.weight(r[0].real).repeat(r.shape[2])
            robust.append(slopes * np.sqrt(weight)[:, None])
            bearing = slopes.any(axis=1)
            values += r[0].real.ravel()[bearing].tolist()
            weights += weight[bearing].tolist()
        excess = loss.excess_variance(np.array(values), np.array(weights))
        return np.vstack([*stated, *(slopes / np.sqrt(excess) for slopes in robust)])

    @property
    def has_fixed_weights(self) -> bool:
        """Whether no weight depends on theta, so that chi2 is a plain weighted sum of squares."""
        return all(block.is_plain and not block.robust for block in self._all_blocks)

    @property
    def is_smooth(self) -> bool:
        """Whether chi2 is a plain sum of squares, whose minimum can be found to the last digit."""
        kinks = self._guards or self.restraints.holds or self.restraints.granted
        return not kinks and not any(b.robust or b.first.dataset.overall for b in self.blocks)
