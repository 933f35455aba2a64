"""What the rows of a ternary say about coexisting phases, as one table for the solver.

A row lists some phases, each in a place, and has readings. A reading is a weighted sum of the mole
fractions and site fractions in one place, or in the alloy as a whole.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from iiiv.assess.fitting.kinds.observations import Observations
from iiiv.assess.fitting.nearest.by_equations import Fraction
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import SUM_TOLERANCE, Dataset, Fractions
from iiiv.files.units import BAR
from iiiv.thermo.coexistence.states import EMPTY, Rows
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.phase import PROBE_T, Phase
from iiiv.thermo.phases.substitutional import Substitutional

OF_THE_ALLOY = -1  # the place of a reading of the overall composition

_SLIP, _SLIP_WITHOUT_ERROR = 0.1, 0.02  # in x, outside a phase's range; the first beyond 3 sigma
_ROUNDED = 5e-3  # in x; ESPEI's rows give a formula to two decimals, and others to three
_ON_AN_EDGE = 1e-5  # in x; stands for an exact zero, at which a potential has no value
_FIXED = 1e-5  # a fraction that varies less across all samples of a phase is fixed by its model
_SUM_WEIGHT = 1e3  # of the equation that the shares of the samples add up to 1
_LEAST_INSIDE, _MOST_INSIDE = 1e-12, 0.02  # the share by which a start moves towards the centre


@dataclass(frozen=True)
class Reading:
    """One column: `weights`.(x, y) of the state in a `place` is `value` ± `sigma`, or NaN."""

    place: int
    weights: Array
    value: Array
    sigma: Array


@dataclass
class Readings(Rows):
    """The rows of some datasets. All but T and `sigma_T` have a second axis.

    `phase` has the index of the phase in each place, and `start` a composition near the measured
    one that this phase can have, or NaN. `alloy` is the overall composition, where that was
    measured. The others have an axis of readings; one that a row lacks has an infinite sigma.
    """

    T: Array
    sigma_T: Array
    phase: Array
    start: Array
    alloy: Array
    place: Array
    weights: Array
    value: Array
    sigma: Array


def of_a_binary(
    rows: Observations,
    every: Sequence[Phase],
    z: Inputs,
    sigma: Inputs,
    fractions: Mapping[str, Fraction],
) -> Readings:
    """Return a binary's rows, which are like `rows` and have the inputs z ± sigma."""
    count, measured = len(z["T"]), rows.measured
    start = np.stack([rows.composition(k, z) for k in range(len(rows.phases))], axis=1)
    value, spread = start[:, measured, 1], np.zeros((count, len(measured)))
    for j, k in enumerate(measured):
        if own := fractions.get(f"x{k}"):
            value[:, j], spread[:, j] = own.x, own.sigma
    weights = np.zeros((count, len(measured), 2 + max(phase.width for phase in every)))
    weights[:, :, 1] = 1
    phase = np.tile([every.index(own) for own in rows.phases], (count, 1))
    alloy, place = np.full((count, 2), np.nan), np.tile(measured, (count, 1))
    sigma_T = sigma.get("T", np.zeros(count))
    return Readings(z["T"], sigma_T, phase, start, alloy, place, weights, value, spread)


def sums_of_fractions(
    dataset: Dataset, k: int, phase: Phase
) -> Iterator[tuple[str, dict[str, Fractions], int]]:
    """Yield each set of fractions that add up to 1 in the phase in place k, if any is measured.

    A set comes as its kind, which is x or y, its measured columns by element, and its size.
    """
    of_sites = dataset.measured(k, of_sites=True)
    names = [y.species.name for y in phase.model.site_fractions]
    for element in (element for element in of_sites if names.count(element) != 1):
        raise InputError(f"{element} is not on exactly one sublattice of {phase.name}")
    sums = [("x", dataset.measured(k), list(phase.elements))]
    sums += [("y", of_sites, [s.name for s in sorted(site)]) for site in phase.model.constituents]
    for kind, measured, members in sums:
        if columns := {name: measured[name] for name in members if name in measured}:
            yield kind, columns, len(members)


def _without_the_implied(readings: list[Reading], count: int) -> list[Reading]:
    """Drop the largest of `count` fractions in each row that was scaled to add up to 1."""
    if len(readings) < count:
        return readings
    values = np.column_stack([reading.value for reading in readings])
    excess = np.abs(values.sum(axis=1) - 1)
    scatter = np.linalg.norm([reading.sigma for reading in readings], axis=0)
    if (excess > SUM_TOLERANCE + 3 * scatter).any():
        raise InputError("the fractions of a phase do not add up to 1")
    is_scaled = excess <= SUM_TOLERANCE
    values[is_scaled, values[is_scaled].argmax(axis=1)] = np.nan
    pairs = zip(readings, values.T, strict=True)
    return [Reading(old.place, old.weights, value, old.sigma) for old, value in pairs]


def _of_one_phase(dataset: Dataset, k: int, phase: Phase) -> Iterator[Reading]:
    """Yield the independent readings of the phase in place k."""
    place = OF_THE_ALLOY if dataset.overall else k
    fractions = [("x", name) for name in phase.elements]
    fractions += [("y", y.species.name) for y in phase.model.site_fractions]
    for kind, columns, count in sums_of_fractions(dataset, k, phase):
        readings = []
        for element, read in columns.items():
            if np.isnan(read.sigma[read.is_measured]).any():
                raise InputError("a measured composition has a blank for its uncertainty")
            weights = np.array([own == (kind, element) for own in fractions], float)
            readings.append(Reading(place, weights, read.value, np.nan_to_num(read.sigma)))
        yield from _without_the_implied(readings, count) if count > 1 else readings


def _sampled_states(phase: Phase, of_alloy: bool = False) -> Array:
    """Return states (x, y) of which any state of the phase is a mixture."""
    if of_alloy or isinstance(phase, Substitutional):
        x = np.eye(len(phase.elements))
        y = np.zeros((len(x), phase.width)) if of_alloy else phase.site_fractions(PROBE_T, BAR, x)
        return np.hstack([x, y])
    y, theta = phase.survey.samples.y, np.zeros(len(phase.free))
    x = phase.reduced_state(PROBE_T.repeat(len(y)), BAR, y, theta)[1]
    return np.hstack([x, y])


def _nearest_states(samples: Array, readings: Sequence[Reading]) -> tuple[Array, Array]:
    """Return the mixture of the samples that is nearest to each row, and one just inside that."""
    weights = np.array([reading.weights for reading in readings])
    values, sigmas = (np.array([getattr(r, key) for r in readings]).T for key in ("value", "sigma"))
    seen, centre = weights @ samples.T, samples.mean(axis=0)
    nearest, inside = np.full((2, len(values), samples.shape[1]), np.nan)
    for row, (value, sigma) in enumerate(zip(values, sigmas, strict=True)):
        if not (is_read := ~np.isnan(value)).any():
            continue
        matrix = np.vstack([seen[is_read], np.full(len(samples), _SUM_WEIGHT)])
        shares = nnls(matrix, np.r_[value[is_read], _SUM_WEIGHT])[0]
        nearest[row] = shares @ samples / shares.sum()
        share = np.clip(sigma[is_read].min(), _LEAST_INSIDE, _MOST_INSIDE)
        inside[row] = nearest[row] + share * (centre - nearest[row])
    return nearest, inside


def refuse_slips(phase: Phase, miss: Array, sigma: Array) -> None:
    """Refuse readings that `miss` a phase's range by so much that another phase must be meant."""
    if (miss > np.where(sigma > 0, _SLIP + 3 * sigma, _SLIP_WITHOUT_ERROR)).any():
        raise InputError(
            f"a composition lies outside the range of {phase.name}, by {np.nanmax(miss):.2g}"
        )


def is_nominal(dataset: Dataset, miss: Array) -> Array:
    """Mark the rows that only repeat a compound's formula: all of a dataset, or any of ESPEI's."""
    return np.asarray((miss < _ROUNDED) & (dataset.is_espei or not (miss >= _ROUNDED / 10).any()))


def _absent_elements(dataset: Dataset, phases: Sequence[Phase]) -> Array:
    """Mark, as (rows, elements), an element that is read as zero and that no listed phase needs."""
    elements = phases[0].elements
    x = np.array([dataset.composition(k, elements) for k in range(len(phases))])
    least = np.max([_sampled_states(p).min(axis=0)[: len(elements)] for p in phases], axis=0)
    return np.asarray((x == 0).any(axis=0) & ~(x > 0).any(axis=0) & (least < _FIXED))


class RowsOfPhases:
    """The readings of one dataset, whose rows list these `phases`.

    `nearest` has, for each reading of a mole fraction, the nearest value that its phase can have.
    `unscored` names the phases of which a fraction with no error only serves as a label.
    """

    def __init__(self, dataset: Dataset, phases: Sequence[Phase]) -> None:
        self._dataset, self._phases = dataset, phases
        self._elements = elements = len(phases[0].elements)
        self._readings: list[Reading] = []
        self._start = np.full((len(dataset), len(phases), elements), np.nan)
        self.nearest, self.unscored = list[tuple[Reading, Array]](), list[str]()
        self._is_absent = _absent_elements(dataset, phases)
        for k, phase in enumerate(phases):
            if readings := list(_of_one_phase(dataset, k, phase)):
                self._add(k, phase, readings)
        self._keep_the_melt_in_its_section()
        is_exact = [~np.isnan(r.value) & (r.sigma == 0) for r in self._readings]
        exact = np.sum([dataset.sigma.get("T", np.zeros(len(dataset))) == 0, *is_exact], axis=0)
        if (exact > self._variance).any():
            raise InputError("an uncertainty is missing: give one for T and for each composition")
        if dataset.about.is_thermal_analysis and (self._counts < elements - 1).any():
            raise InputError("each row needs the whole composition of its alloy")

    @property
    def _variance(self) -> int:
        """The number of quantities that can be chosen freely, by the phase rule."""
        if self._dataset.kind == "ZPF":
            return self._elements + 1 - len(self._phases)
        return self._elements - 1 + bool(self._dataset.observed)

    @property
    def _counts(self) -> Array:
        """The number of fractions that were read in each row."""
        read = [~np.isnan(reading.value) for reading in self._readings]
        return np.asarray(np.sum([np.zeros(len(self._dataset), int), *read], axis=0))

    def _add(self, k: int, phase: Phase, readings: list[Reading]) -> None:
        samples = _sampled_states(phase, self._dataset.overall)
        nearest, inside = _nearest_states(samples, readings)
        self._start[:, k] = inside[:, : self._elements]
        for reading in readings:
            value, of_x = reading.value, reading.weights[: self._elements]
            is_on_an_edge = (self._is_absent @ of_x > 0) & (reading.sigma == 0)
            sigma = np.where(is_on_an_edge, _ON_AN_EDGE, reading.sigma)
            miss = np.nan_to_num(np.abs(nearest @ reading.weights - value))
            if not self._dataset.is_espei:
                refuse_slips(phase, miss, sigma)
            if of_x.any() and not self._dataset.overall:
                self.nearest.append((reading, nearest @ reading.weights))
            # With no error, a fraction that the model cannot reach only says which phase is meant.
            is_fixed = np.ptp(samples @ reading.weights) < _FIXED
            is_a_label = (
                (sigma == 0) & ~np.isnan(value) & (is_fixed | (miss > _FIXED) | (value == 0))
            )
            if is_a_label.any():
                self.unscored.append(phase.name)
            is_a_label |= is_fixed & is_nominal(self._dataset, miss)
            value = np.where(is_a_label, np.nan, value)
            self._readings.append(Reading(reading.place, reading.weights, value, sigma))

    def _keep_the_melt_in_its_section(self) -> None:
        """Take an unmeasured melt to lie in the section of the one line compound beside it.

        That is the solidus of a pseudobinary. It is assumed only where a row would say nothing.
        """
        melts = [k for k, phase in enumerate(self._phases) if phase.is_liquid]
        solids = {phase for phase in self._phases if not phase.is_liquid}
        if len(melts) != 1 or len(solids) != 1:
            return
        if (solid := solids.pop()).is_rigid or solid.fixes_potentials:
            return
        normals, needed = solid.minima.normals, self._variance - self._counts
        applies = np.isnan(self._start[:, melts[0], 0]) & (needed > 0) & (needed <= len(normals))
        for normal in normals if applies.any() else ():
            value = np.where(applies, 0.0, np.nan)
            self._readings.append(Reading(melts[0], normal, value, np.zeros(len(value))))

    def table(self, every: Sequence[Phase], places: int, count: int, width: int) -> Readings:
        """Return the rows with so many places and readings. `every` gives phases their indices."""
        dataset, rows, elements = self._dataset, len(self._dataset), self._elements
        phase, start = np.full((rows, places), EMPTY), np.full((rows, places, elements), np.nan)
        alloy = self._start[:, 0] if dataset.overall else start[:, 0].copy()
        phase[:, : len(self._phases)] = [every.index(own) for own in self._phases]
        if not dataset.overall:
            start[:, : len(self._phases)] = self._start
        place, weights = np.zeros((rows, count), int), np.zeros((rows, count, elements + width))
        value, sigma = np.zeros((rows, count)), np.full((rows, count), np.inf)
        for j, reading in enumerate(self._readings):
            is_read = ~np.isnan(reading.value)
            place[:, j], weights[is_read, j, : len(reading.weights)] = (
                reading.place,
                reading.weights,
            )
            value[is_read, j], sigma[is_read, j] = reading.value[is_read], reading.sigma[is_read]
        sigma_T = dataset.sigma.get("T", np.zeros(rows))
        return Readings(
            dataset.values["T"], sigma_T, phase, start, alloy, place, weights, value, sigma
        )

    def __len__(self) -> int:
        """Return the number of columns of readings."""
        return len(self._readings)
