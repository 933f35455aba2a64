"""Weighted residuals with exact Jacobians.

The errors of T, x and the value are carried into each equation through its derivatives in them
(the effective variance). Equations of one row share those errors, so they are decorrelated.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.equations import Equations, equations_of, is_logarithmic
from iiiv.assess.fitting.terms import Inputs
from iiiv.files import units
from iiiv.files.datasets.dataset import OUTPUTS, Dataset
from iiiv.thermo.compiled import Array
from iiiv.thermo.system import System

_FRACTION = 1e-3  # of each sigma: the step that measures an equation's slope in that input
_STEP = 1e-30  # the complex step
_ROWS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class DatasetResiduals:
    """Row by row, in `unit`, which is the one that the data were typed in.

    For phase equilibria the quantity is T at the measured composition or pressure. `calculated` is
    NaN where the model has no such value. `normalised` is in standard deviations; a one-sided
    observation that the model satisfies has zero.
    """

    name: str
    reference: str
    origin: str
    quantity: str
    unit: str
    T: Array
    measured: Array
    calculated: Array
    normalised: Array


def _with_slopes(
    equations: Equations, z: Inputs, sigma: Inputs, theta: Array
) -> tuple[Array, Array]:
    """Values (sets, rows, equations), and their change for one sigma of each input (last axis)."""
    keys = [key for key in sigma if key != "G"]
    sets, rows = len(theta), len(z["T"])
    stacked = {}
    for key, column in z.items():
        shifted = [column + _FRACTION * sigma[key] if key == k else column for k in (None, *keys)]
        stacked[key] = np.tile(np.concatenate(shifted), sets)
    f = equations.function(stacked, theta.repeat(rows * (1 + len(keys)), axis=0))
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


def _pieces(equations: Equations) -> list[tuple[Inputs, Inputs]]:
    starts = range(0, len(equations.rows), _ROWS_AT_ONCE)
    spans = [slice(start, start + _ROWS_AT_ONCE) for start in starts]
    return [
        (
            {k: v[span] for k, v in equations.inputs.items()},
            {k: v[span] for k, v in equations.sigma.items()},
        )
        for span in spans
    ]


class Residuals:
    """All the residuals of some datasets, as a function of the free parameters."""

    def __init__(self, system: System, datasets: Sequence[Dataset]) -> None:
        self.system = system
        self.equations = [group for dataset in datasets for group in equations_of(system, dataset)]
        self._blocks = [(group, *piece) for group in self.equations for piece in _pieces(group)]

    def spreads(self, theta: Array, smallest: float = 0) -> list[Array]:
        """The sigma of each equation by itself; at least `smallest` J/mol for phase equilibria."""
        result = []
        for group, z, sigma in self._blocks:
            slopes = _with_slopes(group, z, sigma, theta[None])[1][0]
            variance = (slopes**2).sum(axis=-1) + sigma.get("G", 0 * z["T"])[:, None] ** 2
            result.append(np.sqrt(variance).clip(smallest if group.primary == "T" else 1e-300))
        return result

    def one_sided(self, theta: Array) -> list[Array]:
        """The residuals of the one-sided observations alone."""
        blocks = zip(self._blocks, self._weighted(theta[None], None), strict=True)
        return [r for (group, _, _), r in blocks if group.one_sided]

    def _weighted(self, theta: Array, frozen: Sequence[Array] | None) -> list[Array]:
        result = []
        for i, (group, z, sigma) in enumerate(self._blocks):
            if frozen is not None:
                r = _with_slopes(group, z, {}, theta)[0] / frozen[i]
            else:
                floor = sigma.get("G", np.full(len(z["T"]), 1e-9))
                r = _decorrelate(*_with_slopes(group, z, sigma, theta), floor)
            result.append(np.where(group.one_sided * r.real > 0, 0, r))
        return result

    def _flat(self, theta: Array, frozen: Sequence[Array] | None) -> Array:
        return np.hstack([r.reshape(len(theta), -1) for r in self._weighted(theta, frozen)])

    def __call__(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """In standard deviations. `frozen` replaces the weights, which otherwise follow theta."""
        return self._flat(theta[None], frozen)[0]

    def jacobian(self, theta: Array, frozen: Sequence[Array] | None = None) -> Array:
        """Exact, the change of the weights included."""
        return self._flat(theta + 1j * _STEP * np.eye(len(theta)), frozen).imag.T / _STEP

    def report(self, theta: Array) -> list[DatasetResiduals]:
        parts: dict[Dataset, list[Array]] = {}
        for (group, z, sigma), r in zip(
            self._blocks, self._weighted(theta[None], None), strict=True
        ):
            calculated, measured = _solve_for_primary(group, z, sigma, theta), z[group.primary]
            size = np.sqrt((r[0] ** 2).sum(axis=-1)) * np.where(calculated < measured, -1, 1)
            parts.setdefault(group.dataset, []).append(
                np.array([z["T"], measured, calculated, size])
            )
        return [_in_typed_units(dataset, np.hstack(part)) for dataset, part in parts.items()]


def _solve_for_primary(group: Equations, z: Inputs, sigma: Inputs, theta: Array) -> Array:
    """The value of the primary input that satisfies the equations, by Newton's method.

    With several equations the other inputs move as well, each as its uncertainty allows.
    """
    moving = {key: s for key, s in sigma.items() if key != "G"} if group.count > 1 else {}
    if group.count > len(moving):
        moving = {key: np.full(len(z["T"]), 1e-2) for key in z if group.count > 1 and key[0] == "x"}
    moving = {group.primary: np.ones(len(z["T"]))} | moving
    limits = {"T": 0.2 * z["T"], "value": 2 if is_logarithmic(group.dataset, "value") else np.inf}
    z = dict(z)
    for _ in range(25):
        f, slopes = _with_slopes(group, z, moving, theta[None])
        steps = -(np.linalg.pinv(np.nan_to_num(slopes[0])) @ np.nan_to_num(f[0])[..., None])[..., 0]
        for key, step in zip(moving, steps.T, strict=True):
            limit = limits.get(key, 1)
            z[key] = z[key] + (step * moving[key]).clip(-limit, limit)
        z["T"] = z["T"].clip(1, units.MAX_TEMPERATURE)
        done = np.abs(steps[:, 0] * moving[group.primary]) < 1e-5
        if done.all():
            break
    return np.where(done & (np.abs(slopes[0, :, :, 0]).sum(axis=1) > 0), z[group.primary], np.nan)


def _in_typed_units(dataset: Dataset, table: Array) -> DatasetResiduals:
    T, measured, calculated, normalised = table
    name, unit, si = "T", "K", OUTPUTS[dataset.kind]
    if si is not None:
        name, unit = dataset.output, dataset.unit
        if is_logarithmic(dataset, "value"):
            measured, calculated = np.exp(measured), np.exp(calculated.clip(None, 700))
        scale = units.conversion(unit, si)[0] if si else 1
        measured, calculated = measured / scale, calculated / scale
    label = dataset.name, dataset.label, dataset.origin
    return DatasetResiduals(*label, name, unit, T, measured, calculated, normalised)
