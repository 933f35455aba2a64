"""A dataset's columns in the variables that its equations take: logits and logarithms."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np
from scipy.special import logit

from iiiv.assess.fitting.kinds.observations import TRACE
from iiiv.assess.fitting.nearest.by_equations import Fraction
from iiiv.assess.fitting.nearest.readings import sums_of_fractions
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import SUM_TOLERANCE, Dataset, Fractions
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import as_binary
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_DILUTE = 1e-9  # in x; stands for infinite dilution, where a potential has no value
_VACUUM = 1e-9  # Pa

_Variable = tuple[str, Array, Fractions]  # its name among the inputs, its values, and its readings


def is_logarithmic(dataset: Dataset, key: str) -> bool:
    """Say whether the equations take a column as its logarithm."""
    return key == "P" or (key == "value" and dataset.about.is_logarithmic)


def inputs_of(
    system: System, dataset: Dataset, phases: list[Phase], fractions: Mapping[str, Fraction]
) -> tuple[Inputs, Inputs]:
    """Return the columns and their sigmas in the variables of `Observations`.

    A value that was not measured is NaN. Those of the `fractions` that have an error start a
    little inside the range of their phase.
    """
    inputs = {key: dataset.values[key] for key in dataset.quantities}
    sigma = {key: dataset.sigma[key] for key in inputs if key in dataset.sigma}
    for key in [key for key in inputs if is_logarithmic(dataset, key)]:
        if key in sigma:
            sigma[key] = sigma[key] / inputs[key]
        inputs[key] = np.log(inputs[key].clip(_VACUUM if key == "P" else 0))
    if dataset.configurations:
        for i, y in enumerate(phases[0].model.site_fractions):
            sites: Iterable[dict[str, float]]
            sites = (
                c[y.sublattice_index] if y.sublattice_index < len(c) else {}
                for c in dataset.configurations
            )
            inputs[f"site{i}"] = np.array([site.get(y.species.name, 0.0) for site in sites])
        return inputs, sigma
    logits = _binary_fractions if len(system.elements) == 2 else _many_fractions
    for key, column, read in logits(system, dataset, phases):
        inputs[key], spread = column, read.value * (1 - read.value)
        if read.sigma.any():
            sigma[key] = np.where(spread > 0, read.sigma / spread, 0)
    for key, fraction in fractions.items():
        (x, rest, _), is_uncertain = fraction.at(fraction.start), fraction.sigma > 0
        inputs[key] = np.where(is_uncertain, np.log(x / rest), inputs[key])
        sigma[key] = np.where(is_uncertain, fraction.sigma / (x * rest), sigma[key])
    return inputs, sigma


def is_adjusted(system: System, dataset: Dataset) -> bool:
    """Say whether the fractions of a dataset move to the nearest equilibrium of closed equations.

    Other kinds are smooth in x, or have no logarithm of it, so first order serves them.
    """
    return len(system.elements) == 2 and dataset.about.has_potentials and not dataset.configurations


def binary_readings(system: System, dataset: Dataset, phases: list[Phase]) -> dict[int, Fraction]:
    """Return the readings of the second element's fraction in each listed phase of a binary."""
    found, ones = {}, np.ones(len(dataset))
    for k, phase in enumerate(phases):
        for read in () if dataset.configurations else dataset.measured(k).values():
            x, rest = (dataset.x(k, element) for element in system.elements[::-1])
            sigma = np.nan_to_num(read.sigma, posinf=0) * read.is_measured
            low, high = (0.0, 1.0) if dataset.overall else as_binary(phase).x_range
            found[k] = Fraction(x, rest, sigma, low * ones, high * ones)
    return found


def _binary_fractions(system: System, dataset: Dataset, phases: list[Phase]) -> Iterator[_Variable]:
    """Yield ln(x/(1 - x)) of the second element in each phase, with NaN where x is not known."""
    is_dilute = dataset.about.is_thermal_analysis or (dataset.kind == "HM_MIX" and dataset.subject)
    is_equilibrium = dataset.about.has_potentials and (len(phases) > 1 or dataset.kind == "P")
    for k, phase in enumerate(map(as_binary, phases)):
        low, high = (0.0, 1.0) if dataset.overall else phase.x_range
        for element, read in dataset.measured(k).items() if low < high else ():
            u = logit(read.value) * (1 if element == system.elements[1] else -1)
            if is_dilute:
                u = u.clip(*logit([_DILUTE, 1 - _DILUTE]))
            elif is_equilibrium and dataset.overall:
                u = u.clip(*logit([TRACE, 1 - TRACE]))
            elif is_equilibrium:
                # A composition at the very edge only says "too little to measure".
                x, is_a_trace = dataset.x(k, system.elements[1]), read.value < _DILUTE
                is_at_the_edge = ((x <= low) | (x >= high)) & ~(is_a_trace & (read.value > 0))
                u = np.where(is_at_the_edge, np.nan, u)
            yield f"x{k}", u, read


def _many_fractions(system: System, dataset: Dataset, phases: list[Phase]) -> Iterator[_Variable]:
    """Yield the logits of the fractions of each phase. Where all are given, the largest is NaN."""
    for k, phase in enumerate(phases):
        if len(phase.model.site_fractions) == len(phase.model.constituents) and not dataset.overall:
            continue  # its composition is fixed
        for kind, columns, count in sums_of_fractions(dataset, k, phase):
            table = np.column_stack([read.value for read in columns.values()])
            whole = (~np.isnan(table)).sum(axis=1) == count
            if (np.abs(table[whole].sum(axis=1) - 1) > SUM_TOLERANCE).any():
                raise InputError("the fractions of a phase do not add up to 1")
            table[whole, table[whole].argmax(axis=1)] = np.nan
            logits = logit(table.clip(TRACE, 1 - TRACE)).T
            for (element, read), u in zip(columns.items(), logits, strict=True):
                yield f"{kind}{k}:{element}", u, read
