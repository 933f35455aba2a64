"""A model against its data, row by row, in the units that the data were typed in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from iiiv.assess.fitting.equations import Equations
from iiiv.assess.fitting.inputs import is_logarithmic
from iiiv.assess.fitting.kinds.observations import pressure
from iiiv.assess.fitting.residuals import Block, Residuals, RowKey, row_key, with_slopes
from iiiv.errors import IiivError
from iiiv.files import units
from iiiv.files.datasets.dataset import OUTPUTS, Dataset
from iiiv.records import Tabular
from iiiv.thermo.compiled import Array

_SETTLED = 1e-5  # of the primary input
_LOOSE_X = 1e-2  # in the logit; how a fraction may move that has no sigma of its own
_NEAR_TIE = 2.0  # standard deviations
_METASTABLE = 100.0  # J/mol; by which another phase must lie below those of a row


@dataclass(frozen=True, eq=False)
class DatasetResiduals(Tabular):
    """The model against one dataset, row by row, in the `unit` that the data were typed in.

    For phase equilibria the quantity is T at the measured composition or pressure. `calculated` is
    NaN where the model has no such value. `normalised` is in standard deviations; a one-sided
    observation that the model satisfies has zero. `sigma` is the standard deviation of `measured`,
    with the errors of the row's other columns carried into it. `x` is the row's first measured mole
    fraction, of the element `x_of`.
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
    sigma: Array = field(default_factory=lambda: np.empty(0))
    x: Array = field(default_factory=lambda: np.empty(0))
    x_of: str = ""
    chi2: float = 0.0  # what the dataset adds to the fit's, under the fit's loss

    def _records(self) -> Iterator[dict[str, Any]]:
        keys = "T", "x", "measured", "sigma", "calculated", "normalised"
        about = {"dataset": self.name, "quantity": self.quantity, "unit": self.unit}
        for row in np.column_stack([getattr(self, key) for key in keys]).tolist():
            yield about | dict(zip(keys, row, strict=True))


@dataclass(frozen=True)
class Assignment:
    """The phase or reaction that the model gives to a row of thermal analysis, which names none.

    `given` is the primary phase of a liquidus, the solids of a solidus, or the three phases of an
    arrest. `near_tie` is another that the row would get within twice its errors, or is empty.
    `row` counts from 1, T is in K, and x is the mole fraction of `x_of`.
    """

    dataset: str
    row: int
    output: str
    T: float
    x: float
    x_of: str
    given: str
    near_tie: str


def assignments(residuals: Residuals, theta: Array) -> Iterator[Assignment]:
    """Yield what the model takes each row of thermal analysis to be."""
    for group in residuals.ledger.used:
        if (choice := group.residual.choice) is None:
            continue
        z, dataset = group.inputs, group.rows.dataset
        each = np.tile(theta, (len(dataset), 1))
        given, rivals = choice(z, each), [""] * len(dataset)
        for key, sign in product(group.sigma, (-1, 1)):
            shifted = choice(z | {key: z[key] + sign * _NEAR_TIE * group.sigma[key]}, each)
            rivals = [
                r or (s if s != g else "") for r, s, g in zip(rivals, shifted, given, strict=True)
            ]
        x, element = _first_fraction(dataset, residuals.system.elements)
        for i, T in enumerate(z["T"].tolist()):
            where = dataset.name, dataset.place(i), dataset.output, T, float(x[i]), element
            yield Assignment(*where, given[i], rivals[i])


def compared(
    residuals: Residuals, theta: Array, chi2: Mapping[RowKey, float] | None = None
) -> list[DatasetResiduals]:
    """Return the model against each dataset. `chi2` has each row's share, if not its square."""
    used = residuals.ledger.used
    tables = {group.dataset: np.full((5, len(group.dataset)), np.nan) for group in used}
    for block in residuals.blocks:
        measured = block.z[block.first.primary]
        try:
            r = block.weighted(theta[None])[0]
            calculated, sigma = _solve_for_primary(block, theta), _sigma_of_primary(block, theta)
        except IiivError:  # of the model before a fit, which may be far from the data
            calculated = sigma = np.full(len(measured), np.nan)
            r = sigma[:, None]
        size = np.sqrt((r**2).sum(axis=-1)) * np.where(calculated < measured, -1, 1)
        table = np.array([block.z["T"], measured, calculated, size, sigma])
        for i in np.unique(block.owner):
            of_dataset = block.owner == i
            tables[used[i].dataset][:, used[i].numbers[block.place[of_dataset]]] = table[
                :, of_dataset
            ]
    elements = residuals.system.elements
    found = []
    for dataset, table in tables.items():
        of_dataset = _in_typed_units(dataset, table, elements)
        rows = (row_key(dataset, int(i)) for i in np.flatnonzero(~np.isnan(table[0])))
        share = of_dataset.normalised**2 if chi2 is None else [chi2.get(key, 0.0) for key in rows]
        found.append(replace(of_dataset, chi2=float(np.sum(share))))
    return found


def _sigma_of_primary(block: Block, theta: Array) -> Array:
    """Return the sigma of the primary input, with the errors of the other inputs
    carried into it.
    """
    group = block.first
    if group.residual.count > 1 and "T" in block.sigma:  # the fractions have equations of their own
        return block.sigma["T"]
    unit = {group.primary: np.ones(len(block.owner))}
    slope = np.abs(
        with_slopes(group.residual.function, block.z, unit, theta[None])[1][
            0, :, group.residual.count - 1, 0
        ]
    )
    return np.asarray(block.spreads(theta)[:, -1] / np.where(slope > 0, slope, np.nan))


def _solve_for_primary(block: Block, theta: Array) -> Array:
    """Return the value of the primary input that satisfies each row's equations, by Newton's
    method.

    With several equations the other inputs move as well, each as its uncertainty allows. A row that
    does not converge is NaN, and is shown as having no calculated value.
    """
    group, z = block.first, {key: column.copy() for key, column in block.z.items()}
    rows, count, primary = np.arange(len(block.owner)), group.residual.count, group.primary
    moving = {key: s for key, s in block.sigma.items() if key != "G"} if count > 1 else {}
    if count > max(len(moving), 1):
        moving = {key: np.full(len(rows), _LOOSE_X) for key in z if key[0] in "xy"}
    moving = {primary: np.ones(len(rows))} | {
        k: s for k, s in moving.items() if k != primary or s.all()
    }
    largest = {"value": 2 if is_logarithmic(group.dataset, "value") else np.inf}
    solved = np.full(len(rows), np.nan)
    for _ in range(25):
        at, scale = ({key: column[rows] for key, column in part.items()} for part in (z, moving))
        try:
            f, slopes = map(
                np.nan_to_num, with_slopes(group.residual.function, at, scale, theta[None])
            )
        except IiivError:  # the search has left the range in which the model works
            break
        steps = -(np.linalg.pinv(slopes[0, :, :count]) @ f[0, :, :count, None])[..., 0]
        for key, step in zip(scale, steps.T, strict=True):
            limit = 0.2 * block.z["T"][rows] if key == "T" else largest.get(key, 1)
            z[key][rows] += (step * scale[key]).clip(-limit, limit)
        z["T"] = z["T"].clip(1, units.MAX_TEMPERATURE)
        done = np.abs(steps[:, 0] * scale[primary]) < _SETTLED
        found = rows[done & (np.abs(slopes[0, :, :count, 0]).sum(axis=1) > 0)]
        solved[found] = z[primary][found]
        if not (rows := rows[~done]).size:
            break
    return solved


def _first_fraction(dataset: Dataset, elements: tuple[str, ...]) -> tuple[Array, str]:
    named = [key.partition(":")[2] for key in dataset.values if key.startswith("x") and ":" in key]
    components = [element for element in elements if element in dataset.components]
    element, x = next(iter(named), components[-1]), np.full(len(dataset), np.nan)
    for k in range(len(dataset.phases)):
        x = np.where(np.isnan(x), dataset.x(k, element), x)
    return x, element.title()


def _in_typed_units(dataset: Dataset, table: Array, elements: tuple[str, ...]) -> DatasetResiduals:
    used = ~np.isnan(table[0])
    T, measured, calculated, normalised, sigma = table[:, used]
    name, unit, si = "T", "K", OUTPUTS[dataset.kind]
    if si is not None:
        name, unit = dataset.output, dataset.unit
        if is_logarithmic(dataset, "value"):
            measured, calculated = np.exp(measured), np.exp(calculated.clip(None, 700))
            sigma = sigma * measured
        scale = units.conversion(unit, si)[0] if si else 1
        measured, calculated, sigma = measured / scale, calculated / scale, sigma / scale
    x, element = _first_fraction(dataset, elements)
    label = dataset.name, dataset.label, dataset.origin, name, unit
    return DatasetResiduals(*label, T, measured, calculated, normalised, sigma, x[used], element)


def undercut(group: Equations, theta: Array) -> Iterator[tuple[str, Array]]:
    """Yield each phase that is more stable than those of some rows, with a mask of those rows."""
    rows, dataset = group.rows, group.dataset
    if group.residual.tangent is None:
        return
    z, each = group.inputs, np.tile(theta, (len(group.numbers), 1))
    mu = group.residual.tangent(z, each)
    T, P = z["T"], pressure(z)
    listed = np.min([phase.lowest(T, P, mu, theta).height for phase in rows.phases], axis=0)
    for phase in rows.system.phases():
        if phase not in rows.phases and phase.name not in dataset.suspend:
            lower = phase.lowest(T, P, mu, theta).height < listed - _METASTABLE
            if lower.any():
                yield phase.name, lower
