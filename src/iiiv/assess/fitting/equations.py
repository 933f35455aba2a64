"""Turns datasets into equations, with an account: each row is used, or is named with the reason."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any

import numpy as np

from iiiv.assess.fitting import kinds, terms
from iiiv.assess.fitting.groups import Coexisting, Equations, Group, OffRange
from iiiv.assess.fitting.inputs import binary_readings, inputs_of, is_adjusted
from iiiv.assess.fitting.kinds import tie_lines
from iiiv.assess.fitting.kinds.observations import Observations, Residual
from iiiv.assess.fitting.nearest.by_equations import Fraction
from iiiv.assess.fitting.nearest.readings import RowsOfPhases, is_nominal, refuse_slips
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.kinds import SINGLE_PHASE
from iiiv.thermo.compiled import Array
from iiiv.thermo.crystals.lattice import substrate_of
from iiiv.thermo.phases.binary import as_binary
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_ROWS_NAMED = 8


@dataclass(frozen=True)
class Omission:
    """Rows of a dataset that are not used. They count from 1."""

    dataset: str
    rows: tuple[int, ...]
    reason: str
    of: int  # the rows that the dataset has
    scores_zero: bool = False  # whether it says nothing about any model, as in ESPEI

    @property
    def which(self) -> str:
        """The dataset's name; with the rows, unless they are all that it has."""
        is_whole = len(self.rows) == self.of
        return self.dataset if is_whole else f"{self.dataset}, {named_rows(self.rows)}"

    def __str__(self) -> str:
        return f"{self.which}: {self.reason}."


def named_rows(rows: Sequence[int]) -> str:
    """Return text such as "rows 2, 5"."""
    listed = [*map(str, rows[:_ROWS_NAMED]), *(["..."] if len(rows) > _ROWS_NAMED else [])]
    return f"{'rows' if len(rows) > 1 else 'row'} {', '.join(listed)}"


@dataclass
class Ledger:
    """The account of all rows: the groups of those that are used, and why the others are not.

    `off_range` has the measured compositions beside the nearest that their phases can have.
    `unscored` has a sentence for each kind of number that a used row gives to no purpose.
    """

    used: list[Group] = field(default_factory=list)
    left_out: list[Omission] = field(default_factory=list)
    off_range: list[OffRange] = field(default_factory=list)
    unscored: list[str] = field(default_factory=list)

    def omit(
        self, dataset: Dataset, numbers: Array, reason: str, scores_zero: bool = False
    ) -> None:
        """Note that some rows of a dataset are not used, and why."""
        if len(numbers):
            rows = tuple(map(dataset.place, numbers.tolist()))
            self.left_out.append(
                Omission(dataset.name, rows, reason.rstrip("."), len(dataset), scores_zero)
            )


def ledger_of(system: System, datasets: Iterable[Dataset], first_order: bool = False) -> Ledger:
    """Return the equations of each usable row, and the reason for each of the others.

    A dataset that does not suit the system is an error, unless it is one of ESPEI's, which
    serve many databases. With `first_order`, every row gets closed equations at its readings, as
    ESPEI's likelihood and the chains of formats 1 to 4 need.
    """
    ledger = Ledger()
    for dataset in datasets:
        everything = np.arange(len(dataset))
        if reason := why_unused(system, dataset):
            ledger.omit(dataset, everything, reason)
            continue
        try:
            _enter(ledger, system, dataset, first_order)
        except InputError as error:
            if not dataset.is_espei:
                cause = str(error).rstrip(".")
                raise InputError(f"{dataset.file}:{dataset.line}: {cause}.") from None
            ledger.omit(dataset, everything, str(error))
    return ledger


def why_unused(system: System, dataset: Dataset) -> str:
    """Return why a whole dataset takes no part in the fit of a system; empty if it does."""
    if dataset.is_espei and not {*dataset.components} <= {*system.elements}:
        return f"it is about other elements ({', '.join(dataset.components)})"
    if suspended := sorted(system.suspended.intersection(dataset.phases)):
        return f"{suspended[0]} is suspended"
    if any(np.isinf(column).all() for column in dataset.sigma.values()):
        return "its weight is zero"
    return dataset.obstacle


def _residual_of(rows: Observations) -> Residual:
    """Return the equations of some rows, from the function that their kind names."""
    module, _, name = rows.dataset.about.equations.partition(".")
    residual: Residual = getattr(import_module(f"{kinds.__name__}.{module}"), name)(rows)
    return residual


def system_for(system: System, dataset: Dataset) -> System:
    """Return the system of a dataset's own elements, on its substrate if it names one.

    A single element is treated as the edge of a binary.
    """
    for element in (*dataset.components, *dataset.reference_states):
        terms.side_of(system, element)
    wanted = [*dataset.components, *(e for e in system.elements if e not in dataset.components)]
    subsystem = system.subsystem(wanted[: max(len(dataset.components), 2)])
    return subsystem.on(substrate_of(dataset.substrate)) if dataset.substrate else subsystem


def phases_of(system: System, dataset: Dataset, names: Sequence[str | None]) -> list[Any]:
    """Return the phase of each name, or its disordered part if it is marked so. None stays None."""
    phases: list[Any] = [name and system.phase(name) for name in names]
    for k in dataset.disordered:
        phases[k] = system.phase(phases[k].disordered_part or phases[k].name)
    return phases


def _phases(system: System, dataset: Dataset) -> list[Phase]:
    phases = phases_of(system, dataset, dataset.phases)
    if dataset.substrate and not any("strain" in phase.model.models for phase in phases):
        raise InputError("it names a substrate, but none of its phases is a III-V crystal")
    if any(phase.is_gas for phase in phases) and not dataset.is_espei:
        if dataset.kind != "ZPF" or "P" not in dataset.values:
            raise InputError("it lists the gas, so it needs a column P; or give that as P_TOTAL")
        if system.gas and system.gas.is_real:
            raise InputError("a real gas cannot be listed as a phase; give its pressure as P_TOTAL")
    return phases


def _enter(ledger: Ledger, system: System, dataset: Dataset, first_order: bool) -> None:
    """Enter each row of a dataset in the ledger, in a group or with the reason why it has none."""
    system = system_for(system, dataset)
    phases = _phases(system, dataset)
    if dataset.configurations:
        dataset = _with_vacant_sublattices(dataset, phases[0])
    if len(phases) < 2 and dataset.kind == "ZPF":
        reason = "it names only one phase"
        return ledger.omit(dataset, np.arange(len(dataset)), reason, scores_zero=True)
    readings = binary_readings(system, dataset, phases) if len(system.elements) == 2 else {}
    for k, fraction in readings.items() if not dataset.is_espei else ():
        refuse_slips(phases[k], np.abs(fraction.in_range - fraction.x), fraction.sigma)
    fractions = {}
    if is_adjusted(system, dataset) and not first_order:
        fractions = {
            f"x{k}": f for k, f in readings.items() if (f.low < f.high).all() and f.sigma.any()
        }
    usable = np.ones(len(dataset), bool)
    for bad, reason in _unusable_rows(dataset, phases, fractions):
        ledger.omit(dataset, np.flatnonzero(bad & usable), reason)
        usable &= ~bad
    if _needs_the_solver(system, dataset, phases) and not first_order:
        return _enter_coexisting(ledger, system, dataset, phases, usable)
    used = _enter_equations(ledger, system, dataset, phases, usable, fractions)
    for k, fraction in readings.items() if not first_order else ():
        _enter_range(ledger, dataset, used, phases[k], fraction)


def _needs_the_solver(system: System, dataset: Dataset, phases: list[Phase]) -> bool:
    """Say whether rows are about the condensed phases of three or more elements."""
    of_phases = dataset.is_a_boundary or dataset.observed == SINGLE_PHASE
    has_vapour = "P" in dataset.sigma or any(phase.is_gas for phase in phases)
    return len(system.elements) > 2 and of_phases and not has_vapour


def _enter_coexisting(
    ledger: Ledger, system: System, dataset: Dataset, phases: list[Phase], usable: Array
) -> None:
    """Enter the usable rows in one group for each pressure."""
    if dataset.kind in ("LIQUIDUS", "SOLIDUS") and not phases[0].is_liquid:
        raise InputError(f"{dataset.kind} lists the liquid, and {phases[0].name} is none")
    pressures = dataset.values.get("P", np.zeros(len(dataset)))
    for P in np.unique(pressures[usable]):
        numbers = np.flatnonzero(usable & (pressures == P))
        own = dataset.select(numbers)
        readings, rows = RowsOfPhases(own, phases), Observations(system, own, phases, {})
        rows.inputs["T"] = own.values["T"]
        ledger.used.append(Coexisting(dataset, numbers, rows, readings))
        for name in dict.fromkeys(readings.unscored):
            _note_unscored(ledger, dataset, name)
        for reading, nearest in readings.nearest:
            has = (reading.sigma > 0) & ~np.isnan(reading.value)
            about = phases[reading.place].name, system.elements[reading.weights.argmax()]
            columns = reading.value[has], reading.sigma[has], nearest[has]
            ledger.off_range.append(OffRange(dataset, numbers[has], *about, *columns, False))


def _note_unscored(ledger: Ledger, dataset: Dataset, phase: str) -> None:
    if not dataset.is_espei:  # ESPEI's rows give every phase a composition, if only its formula
        ledger.unscored.append(
            f"{dataset.name}: a composition of {phase} is not scored, since it has no error and "
            "the model cannot vary it."
        )


def _enter_range(
    ledger: Ledger, dataset: Dataset, used: Array, phase: Phase, fraction: Fraction
) -> None:
    """Enter the readings of a binary's phase beside its range. A fixed phase is scored here."""
    is_fixed, is_read = bool((fraction.low == fraction.high).all()), used & ~np.isnan(fraction.x)
    miss = np.abs(fraction.in_range - fraction.x)
    if is_fixed and (is_read & (fraction.sigma == 0) & (miss > 0)).any():
        _note_unscored(ledger, dataset, phase.name)
    numbers = np.flatnonzero(is_read & (fraction.sigma > 0) & ~is_nominal(dataset, miss))
    if len(numbers):
        own = fraction[numbers]
        about = dataset, numbers, phase.name, phase.elements[1]
        ledger.off_range.append(OffRange(*about, own.x, own.sigma, own.in_range, is_fixed))


def _enter_equations(
    ledger: Ledger,
    system: System,
    dataset: Dataset,
    phases: list[Phase],
    usable: Array,
    fractions: Mapping[str, Fraction],
) -> Array:
    """Enter the rows in which the same quantities were measured together, and mark those used."""
    with np.errstate(all="ignore"):
        inputs, sigma = inputs_of(system, dataset, phases, fractions)
    used = np.zeros(len(dataset), bool)
    keys = list(inputs)
    measured = np.column_stack([~np.isnan(inputs[key]) for key in keys])
    for pattern in np.unique(measured[usable], axis=0):
        numbers = np.flatnonzero((measured == pattern).all(axis=1) & usable)
        measured_inputs = {
            key: inputs[key][numbers] for key, has in zip(keys, pattern, strict=True) if has
        }
        spreads = {key: s[numbers] for key, s in sigma.items() if key in measured_inputs}
        rows = Observations(system, dataset.select(numbers), phases, measured_inputs)
        try:
            residual = _residual_of(rows)
        except InputError as error:
            if not dataset.is_espei:
                raise
            ledger.omit(dataset, numbers, str(error), isinstance(error, tie_lines.NoTangent))
            continue
        if sum((s > 0).any() for s in spreads.values()) < residual.count:
            raise InputError("an uncertainty is missing: give one for T and for each composition")
        if any(np.isnan(s).any() for s in spreads.values()):
            raise InputError("a measured composition has a blank for its uncertainty")
        own = {key: f[numbers] for key, f in fractions.items() if key in measured_inputs}
        ledger.used.append(Equations(dataset, numbers, rows, spreads, residual, own))
        used[numbers] = True
    return used


def _with_vacant_sublattices(dataset: Dataset, phase: Phase) -> Dataset:
    """Make (A,B) and (A,B)(VA) the same: add or drop last sublattices that are wholly vacant."""
    sites = [{species.name for species in site} for site in phase.model.constituents]
    count, given = len(sites), len(dataset.site_ratios)
    if given < count and all("VA" in site for site in sites[given:]):
        ratios = np.array(phase.model.site_ratios, float)
        vacant = (ratios[given:] * dataset.site_ratios[0] / ratios[0]).tolist()
        padded = [(*c, *[{"VA": 1.0}] * len(vacant)) for c in dataset.configurations]
        return replace(
            dataset, configurations=(*padded,), site_ratios=(*dataset.site_ratios, *vacant)
        )
    if given > count and all(
        {*site} == {"VA"} for c in dataset.configurations for site in c[count:]
    ):
        trimmed = tuple(c[:count] for c in dataset.configurations)
        return replace(dataset, configurations=trimmed, site_ratios=dataset.site_ratios[:count])
    return dataset


def _unusable_rows(
    dataset: Dataset, phases: list[Phase], adjusted: Collection[str]
) -> Iterator[tuple[Array, str]]:
    """Yield masks of rows with a reason. The reader of a typed dataset has refused such rows."""
    values = dataset.values
    if not dataset.is_espei:
        return
    yield ~(values["T"] > 0), "the model has no value at 0 K"
    yield ~np.isfinite(values.get("value", values["T"]) + values["P"]), "it is not a number"
    if dataset.kind == "ACR":
        absent = (values["value"] <= 0) | (dataset.x(0, dataset.subject) == 0)
        yield absent, "the activity of an absent element has no logarithm"
    yield np.isinf(next(iter(dataset.sigma.values()))), "its weight is zero"
    if dataset.configurations:
        sites = [{species.name for species in site} for site in phases[0].model.constituents]
        model = ":".join(",".join(sorted(site)) for site in sites)
        fits = [
            len(c) == len(sites)
            and all(map(set.issuperset, sites, c))
            and any({*s} - {"VA"} for s in c)
            for c in dataset.configurations
        ]
        yield (
            ~np.array(fits),
            f"its sublattices are not those of {phases[0].name}, which has {model}",
        )
    elif not dataset.overall:
        for k, phase in enumerate(phases):
            if len(phase.elements) == 2 and phase.fixes_potentials and f"x{k}" not in adjusted:
                x, (low, high) = dataset.x(k, phase.elements[1]), as_binary(phase).x_range
                yield (
                    (x < low) | (x > high),
                    f"its composition is outside the range of {phase.name}",
                )
