"""A model against every measurement that iiiv holds, and the quantities that it gets wrong."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any, overload

import numpy as np

from iiiv.assess.alloys.agreement import COVERED, agreement
from iiiv.assess.fitting.building import build_problem
from iiiv.assess.fitting.comparison import compared
from iiiv.assess.fitting.refit import judge
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.result import Fit
from iiiv.assess.verification.topics import ENTROPY, FORMATION, PRESSURE, topic
from iiiv.errors import InputError, warn
from iiiv.files import catalogue, species_table
from iiiv.files.catalogue import Assessment, is_path
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.reader import Data
from iiiv.files.datasets.recipes import datasets_of
from iiiv.files.documents import Record, read_record
from iiiv.files.formulas import formula_of
from iiiv.files.units import conversion, degrees
from iiiv.quantities import AsStated, Kelvin, Number
from iiiv.records import Results, Tabular
from iiiv.thermo.substances.species import reaction
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System

_NEAR_MELTING = 30.0  # K


@dataclass(frozen=True)
class Deviation(Tabular):
    """One measurement at T (K) beside the model, in the `unit` that it was given in.

    `deviation` is in standard deviations, and positive where the model is higher. For an alloy it
    includes the model's own error. `calculated` is None where the model has no such value.
    """

    quantity: str
    of: str
    reference: str
    origin: str
    T: Kelvin[float]
    measured: AsStated[float]
    sigma: AsStated[float | None]
    calculated: AsStated[float | None]
    unit: str
    deviation: Number[float]
    remark: str


class _Reaction(Record):
    equation: str
    reference: str
    T: float
    dH: tuple[float, float]
    dS: tuple[float, float]


class _ReactionFile(Record):
    reactions: tuple[_Reaction, ...]


def measurements(assessment: Assessment) -> list[Dataset]:
    """Return the measured and evaluated datasets of a system.

    A model's output is no measurement.
    """
    return [d for d in datasets_of(assessment) if d.origin in ("measured", "evaluated")]


def _subject(dataset: Dataset) -> str:
    if dataset.reaction or len(dataset.components) == 1:
        return dataset.reaction or dataset.components[0].title()
    if dataset.phases == ("LIQUID",):
        return "the melt"
    is_compound = catalogue.is_iii_v(dataset.components)
    return (
        formula_of(dataset.components, [1, 1])
        if is_compound
        else "-".join(dataset.components).title()
    )


def _of_dataset(system: System, dataset: Dataset) -> Iterator[Deviation]:
    """Yield each point of a dataset against the model, or warn that it cannot be compared."""
    try:
        found = compared(Residuals(system, [dataset]), np.array(system.theta))
    except InputError as error:
        cause = str(error).removeprefix(f"{dataset.file}:{dataset.line}: ")
        warn(f"{dataset.label} is not compared: {cause}")
        return
    remarks = [f"seen {dataset.observed}, which is only a limit"] if dataset.observed else []
    if dataset.sigma_source.startswith("assumed"):
        remarks.append("σ is assumed")
    if dataset.disabled:
        remarks.append(f"set aside: {dataset.disabled}")
    for r in found:
        table = np.column_stack([r.T, r.measured, r.sigma, r.calculated, r.normalised, r.x])
        for T, measured, sigma, calculated, deviation, x in table.tolist():
            where = (
                "" if np.isnan(x) or len(dataset.components) == 1 else f", x({r.x_of}) = {x:.4g}"
            )
            yield Deviation(
                topic(dataset),
                _subject(dataset) + where,
                dataset.label,
                dataset.origin,
                T,
                measured,
                sigma=None if np.isnan(sigma) else sigma,
                calculated=None if np.isnan(calculated) else calculated,
                unit=r.unit,
                deviation=deviation,
                remark="; ".join(remarks),
            )


def _of_species() -> Iterator[Deviation]:
    for r in read_record(species_table.FOLDER / "measurements.yaml", _ReactionFile).reactions:
        (change,) = reaction(r.equation, r.T)
        rows = ("enthalpy", r.dH, change.dH, "J/mol"), ("entropy", r.dS, change.dS, "J/mol/K")
        for name, (value, sigma), calculated, unit in rows:
            about = f"{name} of reaction", r.equation, r.reference, "measured", r.T
            yield Deviation(
                *about, value, sigma, calculated, unit, (calculated - value) / sigma, ""
            )


def _of_alloys(elements: tuple[str, ...]) -> Iterator[Deviation]:
    for a in agreement(elements):
        about = a.quantity, f"{a.system}, {a.where}".strip(", "), a.reference, "measured", a.T
        remark = "fitted" if a.fitted else "predicted"
        yield Deviation(*about, a.measured, None, a.calculated, a.unit, a.deviation, remark)


@overload
def compare(system: SystemLike, *, elements: Names | None = None) -> Results[Deviation]: ...
@overload
def compare(system: SystemLike, *, elements: Names | None = None, data: Data) -> Any: ...
def compare(
    system: SystemLike, *, elements: Names | None = None, data: Data = None
) -> Results[Deviation] | Fit:
    """Return a model beside every measurement of its system that iiiv holds, or beside your data.

    Parameters
    ----------
    system
        An assessment, an alloy, "species", or your own database. Without `data`, that must be of
        one of our binaries.
    elements
        Those to take from a larger file.
    data
        Datasets, as `fit` takes them. Nothing is fitted.

    Returns
    -------
    list of Deviation, or Fit
        One for each measured value, with its deviation in standard deviations. With `data`, a fit
        with no parameters, which has the `verdict` and the `residuals`.

    Examples
    --------
    >>> "melting point" in {row.quantity for row in iiiv.compare("ga-as")}
    True
    """
    if data is not None:
        return judge(build_problem(system, data, None, elements, frozen=True))
    return Results(_with_ours(system, elements))


def _with_ours(system: SystemLike, elements: Names | None) -> list[Deviation]:
    if isinstance(system, str) and not is_path(system) and not elements:
        if system.lower().partition("/")[0] == "species":
            return list(_of_species())
        if alloy := catalogue.alloy_elements(system):
            return list(_of_alloys(alloy))
    opened = open_system(system, elements, gas=True)
    related = catalogue.of_system("-".join(opened.elements))
    if not related:
        name = "-".join(opened.elements).title()
        raise InputError(f"iiiv holds no measurements of {name}. Give yours with --data.")
    rows = [row for d in measurements(related[0]) for row in _of_dataset(opened, d)]
    return sorted(rows, key=lambda row: row.quantity)


def _line(name: str, rows: list[Deviation]) -> str:
    worst = max(rows, key=lambda row: abs(row.deviation))
    if abs(worst.deviation) <= COVERED or worst.calculated is None:
        return ""
    agreeing = sum(abs(row.deviation) <= COVERED for row in rows)
    at, model = f" at {degrees(worst.T)}", f"{worst.calculated:.5g} {worst.unit}"
    measured = f"{worst.measured:.5g} ± {worst.sigma:.2g}"
    if worst.unit == "K":
        at, model = "", degrees(worst.calculated, digits=".5g")
        measured = degrees(worst.measured, digits=".5g", error=worst.sigma or 0)
    though = f", though it agrees with {agreeing} of the {len(rows)} values" if agreeing else ""
    return (
        f"Known to be off: {worst.quantity} of {worst.of}{at}. The model has {model}, against "
        f"{measured} {worst.origin} ({worst.reference}){though}. See `iiiv compare {name}`."
    )


def _deviations(system: System, topics: Collection[str]) -> Iterator[tuple[Dataset, Deviation]]:
    """Yield each accepted measurement of these quantities of a shipped model, with its dataset."""
    for dataset in measurements(system.assessment) if system.assessment else ():
        if topic(dataset) in topics and not dataset.disabled:
            yield from ((dataset, row) for row in _of_dataset(system, dataset))


def known_to_be_off(system: System, topics: Collection[str]) -> list[str]:
    """Return a line for each of these quantities of a shipped model that misses a measurement."""
    rows: dict[tuple[str, str], list[Deviation]] = {}
    for dataset, row in _deviations(system, topics):
        rows.setdefault((topic(dataset), _subject(dataset)), []).append(row)
    return [line for of_topic in rows.values() if (line := _line(system.name, of_topic))]


def pressure_over_the_melt(system: System, T: float) -> list[str]:
    """Return a line on how far a shipped model misses the pressure at its melting point T in K."""
    rows = [
        row
        for dataset, row in _deviations(system, [PRESSURE])
        if dataset.phases == ("LIQUID",) and abs(row.T - T) < _NEAR_MELTING and row.calculated
    ]
    return [
        f"The pressure over the melt is rough: the model has {row.calculated:.3g} {row.unit} at "
        f"{degrees(row.T)}, against {row.measured:.3g} {row.origin} ({row.reference})."
        for row in rows[:1]
    ]


def gibbs_energy_doubt(system: System, T: float) -> tuple[float, str]:
    """Return by how much a shipped compound's G could be off at T in K, in J/mol, and why.

    That follows from its enthalpy or its entropy, if the model agrees with none of the values that
    iiiv holds of it. It is zero otherwise.
    """
    doubts = [(0.0, "")]
    for quantity, unit, weight in ((FORMATION, "J/mol", 1.0), (ENTROPY, "J/mol/K", T)):
        rows = [(row, 2 if d.per == "atom" else 1) for d, row in _deviations(system, [quantity])]
        if rows and all(abs(row.deviation) > COVERED for row, _ in rows):
            row, formulas = min(rows, key=lambda own: abs(own[0].deviation))
            miss = abs((row.calculated or 0) - row.measured) * conversion(row.unit, unit)[0]
            why = f"its {quantity} is {row.calculated:.4g} {row.unit}, against {row.measured:.4g}"
            doubts.append((weight * formulas * miss, f"{why} {row.origin} ({row.reference})"))
    return max(doubts)
