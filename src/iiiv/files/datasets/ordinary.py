"""Turns ESPEI's phase equilibria into ordinary rows, with errors in what was measured.

ESPEI gives such a row an error of 1000 J/mol, which may be hundreds of kelvin. Here it gets errors
in temperature and composition instead, so that the fitter sees one form of data.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np
from pydantic import PositiveFloat

from iiiv.files.datasets.dataset import HYPERPLANE, Column, Dataset
from iiiv.files.datasets.espei import SIGMA
from iiiv.files.datasets.kinds import ABSENT, PRESENT, SINGLE_PHASE
from iiiv.files.documents import Record

_DILUTE_SHARE = 0.2  # of a dilute fraction: the most that its error is, at the default of 0.01
_DEFAULT_X = 0.01


class AssumedErrors(Record):
    """The errors of data that state none. Energies are per mole of atoms."""

    T: PositiveFloat = 10.0  # K
    X: PositiveFloat = _DEFAULT_X  # mole fraction
    HM: PositiveFloat = SIGMA["HM"]  # J/mol
    SM: PositiveFloat = SIGMA["SM"]  # J/(mol K)
    CPM: PositiveFloat = SIGMA["CPM"]  # J/(mol K)
    ACR: PositiveFloat = SIGMA["ACR"]  # J/mol, of the chemical potential

    def of_fraction(self, x: Column) -> Column:
        """Return the error of mole fractions. It shrinks in proportion for a dilute solute."""
        dilute = _DILUTE_SHARE * np.minimum(x, 1 - x) / _DEFAULT_X
        return np.asarray(self.X * np.minimum(dilute, 1))


def ordinary(
    datasets: Iterable[Dataset], errors: AssumedErrors, gaps: Collection[str] = ()
) -> list[Dataset]:
    """Return the datasets with no error in joules left.

    `gaps` names the phases that are known to have a miscibility gap. A row that sets such a phase
    against itself, with one composition, lies on that gap. Of another phase it only marks a point.
    """
    datasets = list(datasets)
    shown = {*gaps, *(d.phases[0] for d in datasets if _shows_a_gap(d))}
    found: list[Dataset] = []
    for dataset in with_assumed_errors(datasets, errors):
        if dataset.in_joules:
            found += _phase_equilibria(dataset, errors, shown)
        elif dataset.observed in (PRESENT, ABSENT) and len(dataset.phases) > 1:
            found += [replace(dataset, phases=(name,)) for name in dataset.phases]
        else:
            found.append(dataset)
    return found


def with_assumed_errors(datasets: Iterable[Dataset], errors: AssumedErrors) -> Iterator[Dataset]:
    """Replace ESPEI's default errors of activities and thermochemical data by those assumed."""
    for dataset in datasets:
        kind = dataset.output.partition("_")[0]
        is_default = dataset.is_espei and kind in SIGMA and not dataset.in_joules
        yield dataset.weighted(SIGMA[kind] / getattr(errors, kind)) if is_default else dataset


def _measured(dataset: Dataset) -> Column:
    """Return, with shape (rows, phases), whether any fraction of each phase is given."""
    return np.asarray(dataset.mole_fractions.is_measured.any(axis=2))


def _is_against_itself(dataset: Dataset) -> bool:
    phases = dataset.phases
    return len(phases) == 2 and phases[0] == phases[1] and len(dataset.disordered) != 1


def _shows_a_gap(dataset: Dataset) -> bool:
    if dataset.kind == "CRITICAL":
        return True
    if dataset.kind != "ZPF" or not _is_against_itself(dataset):
        return False
    return not dataset.in_joules or bool(_measured(dataset).all(axis=1).any())


def _with_phases(dataset: Dataset, kept: list[int]) -> Dataset:
    """Keep only these of its listed phases, each with its composition."""
    values = {key: dataset.values[key] for key in ("T", "P")}
    for new, old in enumerate(kept):
        for key in (key for key in dataset.values if key.partition(":")[0] == f"x{old}"):
            values[key.replace(f"x{old}", f"x{new}", 1)] = dataset.values[key]
    return replace(
        dataset,
        phases=tuple(dataset.phases[k] for k in kept),
        disordered=tuple(kept.index(k) for k in dataset.disordered if k in kept),
        values=values,
    )


def _readings(dataset: Dataset, given: Column, gaps: Collection[str]) -> Iterator[Dataset]:
    """Say what rows mean whose phases have a composition where `given` is true."""
    real = [k for k, name in enumerate(dataset.phases) if name != HYPERPLANE]
    measured = [k for k in real if given[k]]
    if len(real) < len(dataset.phases) and not measured:
        alloy = _with_phases(dataset, [dataset.phases.index(HYPERPLANE)])
        for name in dict.fromkeys(dataset.phases[k] for k in real):
            seen = replace(alloy, phases=(name,), output="STABILITY", observed=PRESENT)
            yield replace(seen, overall=True, reading=f"read as: the alloy holds {name}")
        return
    rows, name = _with_phases(dataset, real), dataset.phases[real[0]] if real else ""
    marks_a_point = _is_against_itself(rows) and len(measured) == 1
    if marks_a_point and name in gaps:
        yield replace(rows, reading=f"{name} against itself is read as the edge of its gap")
    elif marks_a_point or len(real) == len(measured) == 1:
        reading = f"read as: the alloy is {name} alone"
        if marks_a_point:
            reading = (
                f"{name} against itself is {reading}, since nothing else shows a gap. To fit one, "
                "give both compositions in some row"
            )
        point = replace(_with_phases(dataset, measured), marks_a_point=marks_a_point)
        yield replace(point, output="STABILITY", observed=SINGLE_PHASE, reading=reading)
    elif len(real) < len(dataset.phases):
        yield replace(rows, reading="its tie lines are fitted; the overall x adds nothing to them")
    else:
        yield rows


def _phase_equilibria(
    dataset: Dataset, errors: AssumedErrors, gaps: Collection[str]
) -> Iterator[Dataset]:
    measured = _measured(dataset)
    readings: dict[tuple[bool, ...], list[int]] = {}
    is_plain = HYPERPLANE not in dataset.phases and len({*dataset.phases}) > 1
    for row, given in enumerate(measured.tolist()):
        readings.setdefault((True,) * len(given) if is_plain else tuple(given), []).append(row)
    for given, numbers in readings.items():
        for rows in _readings(dataset.select(np.array(numbers)), np.array(given), gaps):
            per_weight = rows.sigma["G"] / SIGMA["ZPF"]
            sigma = {"T": errors.T * per_weight}
            with np.errstate(invalid="ignore"):  # a weight of zero, on a pure element
                for key in (key for key in rows.values if key[0] == "x"):
                    sigma[key] = errors.of_fraction(rows.values[key]) * per_weight
            source = f"assumed: {errors.T:g} K and {errors.X:g} in x, divided by the weight"
            yield replace(rows, sigma=sigma, sigma_source=source)
