"""Each measured point of the alloys beside its calculated value, in units of their errors."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting.comparison import compared
from iiiv.assess.fitting.residuals import Residuals
from iiiv.equilibria.alloys.model import AlloyModel, alloy_model
from iiiv.equilibria.alloys.saturation import Saturation
from iiiv.files import alloys
from iiiv.files.alloy_formulas import crystal_formula, crystal_fractions
from iiiv.files.alloys import MeltPoint, MeltSeries
from iiiv.files.catalogue import ALLOY_ELEMENTS, alloy_elements
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.reader import read_datasets
from iiiv.files.locations import ALLOYS
from iiiv.files.units import FARADAY, conversion
from iiiv.thermo.compiled import Array

COVERED = 3.0  # standard deviations

_ISOTHERM = expit(np.linspace(-7, 7, 281))  # the first site fraction
_NUDGE = 1e-3  # in a site fraction


@dataclass(frozen=True)
class Agreement:
    """One point. `deviation` is in standard deviations, of the point and the model together."""

    system: str
    reference: str
    quantity: str
    unit: str
    T: float
    where: str
    measured: float
    calculated: float
    deviation: float
    fitted: bool


@cache
def alloy_datasets() -> list[Dataset]:
    """Return the datasets of the alloys that iiiv ships."""
    return read_datasets([ALLOYS / "datasets", ALLOYS / "measurements"])


def _place(dataset: Dataset, row: int) -> str:
    fractions = [
        f"{kind}({element.title()}) = {read.value[row]:.4g}"
        for k in range(len(dataset.phases))
        for kind in "xy"
        for element, read in dataset.measured(k, of_sites=kind == "y").items()
    ]
    return ", ".join([*fractions, dataset.locator])


def _errors_of_the_model(residuals: Residuals, theta: Array, axes: Array) -> Array:
    """Return by how many of its own standard deviations each row moves with the model's errors."""
    errors: dict[int, float] = {}
    for block in residuals.blocks:
        shifts = residuals.only([block]).jacobian(theta) @ axes.T
        sizes = np.linalg.norm(shifts.reshape(len(block.owner), -1), axis=1)
        errors |= dict(zip((row for _, row in residuals.rows_of(block)), sizes, strict=True))
    return np.array([errors[row] for row in sorted(errors)])


def _quantity(dataset: Dataset, unit: str) -> tuple[str, str, float]:
    """Return the name and unit under which a dataset is listed, and its own `unit` in that one."""
    if dataset.kind == "EMF":
        per_unit = -dataset.electrons * FARADAY * conversion(unit, "V")[0]
        return f"mu({dataset.subject.title()})", "J/mol", per_unit
    if dataset.kind != "ZPF":
        return dataset.output, unit, 1
    if len(dataset.phases) == 3:
        return "three-phase point", unit, 1
    return "solidus" if dataset.site_fractions.is_measured.any() else "liquidus", unit, 1


def _of_dataset(dataset: Dataset) -> Iterator[Agreement]:
    """Yield each row against the model. A deviation allows for the errors of both."""
    elements = alloy_elements("-".join(dataset.components))
    model = alloy_model(elements)
    assert model.axes is not None
    residuals = Residuals(model.system, [dataset])
    (r,) = compared(residuals, model.theta)
    quantity, unit, scale = _quantity(dataset, r.unit)
    spread = np.hypot(1, _errors_of_the_model(residuals, model.theta, model.axes))
    columns = r.T, scale * r.measured, scale * r.calculated, np.sign(scale) * r.normalised / spread
    about = alloys.system_name(elements), dataset.reference, quantity, unit
    fitted = dataset.file in alloys.own_recipe(elements).datasets
    for i, (T, measured, calculated, deviation) in enumerate(np.column_stack(columns).tolist()):
        yield Agreement(*about, T, _place(dataset, i), measured, calculated, deviation, fitted)


def _observed(model: AlloyModel, point: MeltPoint, y: Array) -> tuple[Array, Array]:
    """Return the point's quantity in the melt of each crystal y, and the model's error of it."""
    T, saturation = np.full(len(y), point.T), Saturation(model)
    x = saturation.solve(T, y)
    places = [model.names.index(name) for name in point.of]
    errors = saturation.errors(T, y, np.nan_to_num(x, nan=0.1))
    if len(places) == 1:
        return x[:, places[0]], x[:, places[0]] * np.linalg.norm(errors[:, places[0]], axis=1)
    share = x[:, places[0]] / x[:, places].sum(axis=1)
    return share, share * (1 - share) * np.linalg.norm(
        errors[:, places[0]] - errors[:, places[1]], axis=1
    )


def _of_melt(series: MeltSeries, point: MeltPoint) -> Agreement:
    """Hold one measured melt and its crystal against the model.

    The series says which is predicted from the other. The deviation is in units of the combined
    errors of the model, the melt and the solid.
    """
    fractions = crystal_fractions(point.solid)
    model, y = (
        alloy_model(list(fractions)).on(series.substrate),
        np.column_stack(list(fractions.values())),
    )
    name = f"x({point.of[0]})" if len(point.of) == 1 else f"{point.of[0]}/({' + '.join(point.of)})"
    about = alloys.system_name(model.elements), series.reference
    if series.predict == "solid":  # of a ternary that mixes its first two elements
        value, error = _observed(
            model, point, np.column_stack([_ISOTHERM, 1 - _ISOTHERM, 0 * _ISOTHERM + 1])
        )
        known = np.isfinite(value)
        value, error, along = value[known], error[known], _ISOTHERM[known]
        spread = np.hypot(error, point.sigma) / np.gradient(value, along)
        found, sigma = (float(np.interp(point.x, value, column)) for column in (along, spread))
        deviation = (found - y[0, 0]) / np.hypot(sigma, series.sigma_solid)
        quantity, where = f"y({model.names[0]}) of the solid", f"{name} = {point.x:g}"
        return Agreement(
            *about, quantity, "", point.T, where, float(y[0, 0]), found, float(deviation), False
        )
    sites = [
        site
        for site in (np.flatnonzero(model.is_metal), np.flatnonzero(~model.is_metal))
        if len(site) > 1
    ]
    nudges = [
        _NUDGE * (np.eye(y.shape[1])[site[0]] - np.eye(y.shape[1])[site[1]]) for site in sites
    ]
    value, error = _observed(model, point, y + np.array([0 * y[0], *nudges]))
    of_solid = np.linalg.norm(value[1:] - value[0]) / _NUDGE * series.sigma_solid
    deviation = (value[0] - point.x) / np.linalg.norm([error[0], point.sigma, of_solid])
    where = crystal_formula(model.table(y)[0])
    where += f" on {series.substrate}" if series.substrate else ""
    return Agreement(
        *about,
        f"{name} of the melt",
        "",
        point.T,
        where,
        point.x,
        float(value[0]),
        float(deviation),
        False,
    )


@cache
def agreement(elements: tuple[str, ...] = ALLOY_ELEMENTS) -> list[Agreement]:
    """Return every measured point that iiiv holds among these elements, beside the model."""
    datasets = (d for d in alloy_datasets() if {*d.components} <= {*elements})
    rows = [row for dataset in datasets for row in _of_dataset(dataset)]
    return rows + [
        _of_melt(series, point)
        for series in alloys.measured_melts()
        for point in series.points
        if crystal_fractions(point.solid).keys() <= {*elements}
    ]
