"""Weighted residuals with exact Jacobians.

The errors of T, x and the value are carried into each equation through its derivatives in them
(the effective variance). Equations of one row share those errors, so they are decorrelated.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.equations import Equations, ledger_of
from iiiv.assess.fitting.terms import Function, Inputs
from iiiv.files.datasets.dataset import Dataset
from iiiv.thermo.compiled import Array
from iiiv.thermo.system import System

_FRACTION = 1e-3  # of each sigma: the step that measures an equation's slope in that input
_STEP = 1e-30  # the complex step
_ROWS_AT_ONCE = 2000
_NO_FLOOR = 1e-9


def with_slopes(function: Function, z: Inputs, sigma: Inputs, theta: Array) -> tuple[Array, Array]:
    """Values (sets, rows, equations), and their change for one sigma of each input (last axis)."""
    keys = [key for key in sigma if key != "G"]
    sets, rows = len(theta), len(z["T"])
    stacked = {}
    for key, column in z.items():
        shifted = [column + _FRACTION * sigma[key] if key == k else column for k in (None, *keys)]
        stacked[key] = np.concatenate(shifted * sets)
    f = function(stacked, theta.repeat(rows * (1 + len(keys)), axis=0))
    f_all = np.array(f).reshape(len(f), sets, 1 + len(keys), rows).transpose(1, 3, 0, 2)
    return f_all[..., 0], (f_all[..., 1:] - f_all[..., :1]) / _FRACTION


def _decorrelate(f: Array, slopes: Array, floor: Array) -> Array:
    """L^-1 f for the covariance L L^T, by Gram-Schmidt: it stays analytic, unlike LAPACK's."""
    count = f.shape[-1]
    own = np.broadcast_to(floor[:, None, None] * np.eye(count), (*f.shape, count))
    errors = np.concatenate([slopes, own], axis=-1)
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

    def spreads(self, theta: Array) -> Array:
        """The sigma of each equation by itself."""
        if self.sigma.keys() == {"G"}:
            return self.sigma["G"][:, None]
        slopes = with_slopes(self.first.piece.function, self.z, self.sigma, theta[None])[1][0]
        return np.sqrt((slopes**2).sum(axis=-1))

    def weighted(self, theta: Array, frozen: Array | None = None) -> Array:
        """Of shape (sets of theta, rows, equations)."""
        function = self.first.piece.function
        if frozen is None and len(self.sigma) == 1 and self.is_plain:
            frozen = next(iter(self.sigma.values()))[:, None]
        if frozen is not None:
            r = with_slopes(function, self.z, {}, theta)[0] / frozen
        else:
            floor = np.full(len(self.owner), _NO_FLOOR)
            r = _decorrelate(*with_slopes(function, self.z, self.sigma, theta), floor)
        return np.where(self.first.one_sided * r.real > 0, 0, r) if self.first.one_sided else r

    @property
    def is_plain(self) -> bool:
        """Whether its one sigma is that of the equation itself."""
        return "G" in self.sigma or ("value" in self.sigma and self.first.dataset.kind != "P")


def _blocks(used: Sequence[Equations]) -> Iterator[Block]:
    alike: dict[Hashable, list[int]] = {}
    for i, group in enumerate(used):
        alike.setdefault(group.piece.key or i, []).append(i)
    for members in alike.values():
        first = used[members[0]]
        z = {k: np.concatenate([used[i].inputs[k] for i in members]) for k in first.inputs}
        sigma = {k: np.concatenate([used[i].sigma[k] for i in members]) for k in first.sigma}
        owner = np.concatenate([np.full(len(used[i].numbers), i) for i in members])
        place = np.concatenate([np.arange(len(used[i].numbers)) for i in members])
        for start in range(0, len(owner), _ROWS_AT_ONCE):
            span = slice(start, start + _ROWS_AT_ONCE)
            own, spreads = ({k: v[span] for k, v in part.items()} for part in (z, sigma))
            yield Block(first, own, spreads, owner[span], place[span])


class Residuals:
    """All the residuals of some datasets, as a function of the free parameters."""

    def __init__(self, system: System, datasets: Sequence[Dataset]) -> None:
        self.system, self.ledger = system, ledger_of(system, datasets)
        self.blocks = list(_blocks(self.ledger.used))

    def spreads(self, theta: Array, smallest: float = 0) -> list[Array]:
        """The sigma of each equation by itself; at least `smallest` J/mol for phase equilibria."""
        floors = (smallest if block.first.primary == "T" else 1e-300 for block in self.blocks)
        return [b.spreads(theta).clip(floor) for b, floor in zip(self.blocks, floors, strict=True)]

    def idle(self, theta: Array) -> int:
        """The number of residuals that are no observation: guards, and one-sided ones that hold."""
        guards = sum(len(block.owner) for block in self.blocks if block.first.piece.guarded)
        return guards + sum(
            int((b.weighted(theta[None]) == 0).sum()) for b in self.blocks if b.first.one_sided
        )

    def _flat(self, theta: Array, frozen: Sequence[Array] | None) -> Array:
        parts = (
            b.weighted(theta, frozen[i] if frozen else None) for i, b in enumerate(self.blocks)
        )
        return np.hstack([theta[:, :0], *(r.reshape(len(theta), -1) for r in parts)])

    def __call__(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """In standard deviations. `frozen` replaces the weights, which otherwise follow theta."""
        return self._flat(theta[None], frozen)[0]

    def jacobian(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """Exact, the change of the weights included."""
        return self._flat(theta + 1j * _STEP * np.eye(len(theta)), frozen).imag.T / _STEP

    @property
    def has_fixed_weights(self) -> bool:
        return all(len(block.sigma) == 1 and block.is_plain for block in self.blocks)

    @property
    def is_smooth(self) -> bool:
        return not any(block.first.piece.guarded for block in self.blocks)
