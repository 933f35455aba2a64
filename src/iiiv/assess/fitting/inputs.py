"""A dataset's columns in the variables that its equations take: logits and logarithms."""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.special import logit

from iiiv.assess.fitting.kinds.observations import TRACE
from iiiv.assess.fitting.nearest.by_equations import Fraction
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import SUM_TOLERANCE, Dataset
from iiiv.thermo.phases.binary import as_binary
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_DILUTE = 1e-9  # in x; stands for infinite dilution, where a potential has no value
_VACUUM = 1e-9  # Pa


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
    inputs = {key: column for key, column in dataset.values.items() if key[0] not in "xy"}
    sigma = {key: column for key, column in dataset.sigma.items() if key[0] not in "xy"}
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
    for key, column in logits(system, dataset, phases).items():
        inputs[key] = column
        if key in dataset.sigma:
            spread = dataset.values[key] * (1 - dataset.values[key])
            sigma[key] = np.where(spread > 0, dataset.sigma[key] / spread, 0)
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
        if f"x{k}" in dataset.values and not dataset.configurations:
            x, rest = (dataset.x(k, element) for element in system.elements[::-1])
            sigma = np.nan_to_num(dataset.sigma.get(f"x{k}", 0 * ones), posinf=0) * ~np.isnan(x)
            low, high = (0.0, 1.0) if dataset.overall else as_binary(phase).x_range
            found[k] = Fraction(x, rest, sigma, low * ones, high * ones)
    return found


def _binary_fractions(system: System, dataset: Dataset, phases: list[Phase]) -> Inputs:
    """Return ln(x/(1 - x)) of the second element in each phase, with NaN where x is not known."""
    sign = 1 if dataset.element == system.elements[1] else -1
    found, edges = {}, {}
    for k, phase in enumerate(map(as_binary, phases)):
        key, x = f"x{k}", dataset.x(k, system.elements[1])
        low, high = (0.0, 1.0) if dataset.overall else phase.x_range
        if key in dataset.values and low < high:
            typed = dataset.values[key]
            found[key] = sign * logit(typed)
            edges[key] = ((x <= low) | (x >= high)) & ~((typed > 0) & (typed < 1e-9))
    if dataset.about.is_thermal_analysis or (dataset.kind == "HM_MIX" and dataset.subject):
        return {key: u.clip(*logit([_DILUTE, 1 - _DILUTE])) for key, u in found.items()}
    if not dataset.about.has_potentials or (len(phases) == 1 and dataset.kind != "P"):
        return found
    # In an equilibrium, a composition at the very edge only says "too little to measure".
    if dataset.overall:
        return {key: u.clip(*logit([TRACE, 1 - TRACE])) for key, u in found.items()}
    return {key: np.where(edges[key], np.nan, u) for key, u in found.items()}


def _many_fractions(system: System, dataset: Dataset, phases: list[Phase]) -> Inputs:
    found: Inputs = {}
    for k, phase in enumerate(phases):
        if len(phase.model.site_fractions) == len(phase.model.constituents) and not dataset.overall:
            continue  # its composition is fixed
        names = [y.species.name for y in phase.model.site_fractions]
        groups = [[f"x{k}:{element}" for element in system.elements]]
        groups += [[f"y{k}:{s.name}" for s in sorted(site)] for site in phase.model.constituents]
        for key in (key for key in dataset.values if key.startswith(f"y{k}:")):
            if names.count(element := key.partition(":")[2]) != 1:
                raise InputError(f"{element} is not on exactly one sublattice of {phase.name}")
        for group in groups:
            found |= _independent(
                {key: dataset.values[key] for key in group if key in dataset.values}, len(group)
            )
    return found


def _independent(columns: Inputs, count: int) -> Inputs:
    """Return the logits of fractions that sum to 1. Where all are given, the largest is dropped."""
    if not columns:
        return {}
    table = np.column_stack(list(columns.values()))
    whole = (~np.isnan(table)).sum(axis=1) == count
    if (np.abs(table[whole].sum(axis=1) - 1) > SUM_TOLERANCE).any():
        raise InputError("the fractions of a phase do not add up to 1")
    table[whole, table[whole].argmax(axis=1)] = np.nan
    return dict(zip(columns, logit(table.clip(TRACE, 1 - TRACE)).T, strict=True))
