"""A model against its data, row by row, in the units that the data were typed in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from iiiv.assess.fitting.blocks.block import Beside
from iiiv.assess.fitting.blocks.equations import EquationBlock
from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.groups import Equations, Group
from iiiv.assess.fitting.inputs import is_logarithmic
from iiiv.assess.fitting.kinds.observations import pressure
from iiiv.assess.fitting.residuals import Residuals, RowKey, row_key
from iiiv.errors import IiivError
from iiiv.files import units
from iiiv.files.datasets.dataset import Dataset
from iiiv.quantities import AsStated, Kelvin, Number
from iiiv.records import FlatRecord, Tabular
from iiiv.thermo.compiled import Array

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
    T: Kelvin[Array]
    measured: AsStated[Array]
    calculated: AsStated[Array]
    normalised: Number[Array]
    sigma: AsStated[Array] = field(default_factory=lambda: np.empty(0))
    x: Number[Array] = field(default_factory=lambda: np.empty(0))
    x_of: str = ""
    chi2: Number[float] = 0.0  # what the dataset adds to the fit's, under the fit's loss

    def _records(self) -> Iterator[dict[str, Any]]:
        keys = "T", "x", "measured", "sigma", "calculated", "normalised"
        about = {"dataset": self.name, "quantity": self.quantity, "unit": self.unit}
        for row in np.column_stack([getattr(self, key) for key in keys]).tolist():
            yield FlatRecord(DatasetResiduals, about | dict(zip(keys, row, strict=True)))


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


def _of_the_solver(residuals: Residuals, block: StateBlock, theta: Array) -> Iterator[Assignment]:
    is_arrest, (melt, *_) = block.first.dataset.kind == "ARREST", block.phase_names
    for (dataset, row), (listed, met) in zip(
        residuals.rows_of(block), block.named(theta), strict=True
    ):
        x, element = _first_fraction(dataset.select(np.array([row])), residuals.system.elements)
        given = " + ".join(sorted(name for name in listed if is_arrest or name != melt))
        where = dataset.name, dataset.place(row), dataset.output, float(dataset.values["T"][row])
        yield Assignment(
            *where, float(x[0]), element, given, " + ".join(sorted({*met} - {*listed}))
        )


def assignments(residuals: Residuals, theta: Array) -> Iterator[Assignment]:
    """Yield what the model takes each row of thermal analysis to be."""
    for block in residuals.blocks:
        if isinstance(block, StateBlock) and block.first.dataset.about.is_thermal_analysis:
            yield from _of_the_solver(residuals, block, theta)
    for group in residuals.ledger.used:
        if not isinstance(group, Equations) or (choice := group.residual.choice) is None:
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
        try:
            off, beside = block.distances(theta), block.beside(theta)
        except IiivError:  # of the model before a fit, which may be far from the data
            assert isinstance(block, EquationBlock)
            off = np.full(len(block.owner), np.nan)
            beside = Beside(block.z[block.first.primary], off, off)
        size = off * np.where(beside.calculated < beside.measured, -1, 1)
        table = np.array([block.T, beside.measured, beside.calculated, size, beside.sigma])
        for i in np.unique(block.owner):
            of_dataset = block.owner == i
            tables[used[i].dataset][:, used[i].numbers[block.place[of_dataset]]] = table[
                :, of_dataset
            ]
    for readings, _ in residuals.of_fixed_phases():
        size = tables[readings.dataset][3]
        own = size[readings.numbers]
        size[readings.numbers] = np.copysign(np.hypot(own, readings.deviations), own)
    elements = residuals.system.elements
    found = []
    for dataset, table in tables.items():
        of_dataset = _in_typed_units(dataset, table, elements)
        rows = (row_key(dataset, int(i)) for i in np.flatnonzero(~np.isnan(table[0])))
        share = of_dataset.normalised**2 if chi2 is None else [chi2.get(key, 0.0) for key in rows]
        found.append(replace(of_dataset, chi2=float(np.sum(share))))
    return found


def _first_fraction(dataset: Dataset, elements: tuple[str, ...]) -> tuple[Array, str]:
    components = [element for element in elements if element in dataset.components]
    element, x = dataset.first_element or components[-1], np.full(len(dataset), np.nan)
    for k in range(len(dataset.phases)):
        x = np.where(np.isnan(x), dataset.x(k, element), x)
    return x, element.title()


def _in_typed_units(dataset: Dataset, table: Array, elements: tuple[str, ...]) -> DatasetResiduals:
    used = ~np.isnan(table[0])
    T, measured, calculated, normalised, sigma = table[:, used]
    name, unit, si = "T", "K", dataset.about.unit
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


def undercut(group: Group, theta: Array) -> Iterator[tuple[str, Array]]:
    """Yield each phase that is more stable than those of some rows, with a mask of those rows."""
    rows, dataset = group.rows, group.dataset
    if not isinstance(group, Equations) or group.residual.tangent is None:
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
