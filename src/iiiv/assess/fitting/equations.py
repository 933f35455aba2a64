"""Turns datasets into equations, with an account: each row is used, or is named with the reason."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.inputs import inputs_of
from iiiv.assess.fitting.kinds import calorimetry, potentials, tie_lines, vertices
from iiiv.assess.fitting.kinds.rows import Piece, Rows
from iiiv.assess.fitting.terms import Inputs
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import HYPERPLANE, Dataset
from iiiv.thermo.compiled import Array
from iiiv.thermo.phase import Phase
from iiiv.thermo.system import System

_ROWS_NAMED = 8


@dataclass(frozen=True)
class Omission:
    """Rows of a dataset that are not used. They count from 1."""

    dataset: str
    rows: tuple[int, ...]
    reason: str
    of: int  # the rows that the dataset has
    scores_zero: bool = False  # as in ESPEI

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.rows[:_ROWS_NAMED])) + ", ..." * (
            len(self.rows) > _ROWS_NAMED
        )
        which = "" if len(self.rows) == self.of else f", row{'s' * (len(self.rows) > 1)} {listed}"
        return f"{self.dataset}{which}: {self.reason}."


@dataclass(frozen=True, eq=False)
class Equations:
    """For some rows of a dataset. `numbers` are their places in it."""

    dataset: Dataset
    numbers: Array
    rows: Rows
    sigma: Inputs
    piece: Piece

    @property
    def inputs(self) -> Inputs:
        return self.piece.inputs or self.rows.inputs

    @property
    def primary(self) -> str:
        """The input in which a residual is reported."""
        return "value" if "value" in self.rows.inputs else "T"

    @property
    def one_sided(self) -> int:
        """The sign with which the equation of a one-sided observation is satisfied, or 0."""
        return {"stable": 1, "decomposed": -1}.get(self.dataset.observed, 0)


@dataclass
class Ledger:
    used: list[Equations] = field(default_factory=list)
    left_out: list[Omission] = field(default_factory=list)

    def omit(
        self, dataset: Dataset, numbers: Array, reason: str, scores_zero: bool = False
    ) -> None:
        if len(numbers):
            rows = tuple((numbers + 1).tolist())
            self.left_out.append(
                Omission(dataset.name, rows, reason.rstrip("."), len(dataset), scores_zero)
            )


def ledger_of(system: System, datasets: Iterable[Dataset]) -> Ledger:
    """A fault in a typed dataset is an error. ESPEI's serve many databases, so are left out."""
    ledger = Ledger()
    for dataset in datasets:
        everything = np.arange(len(dataset))
        if reason := _why_unused(system, dataset):
            ledger.omit(dataset, everything, reason)
            continue
        try:
            _enter(ledger, system, dataset)
        except InputError as error:
            if not dataset.espei:
                cause = str(error).rstrip(".")
                raise InputError(f"{dataset.file}:{dataset.line}: {cause}.") from None
            ledger.omit(dataset, everything, str(error))
    return ledger


def _why_unused(system: System, dataset: Dataset) -> str:
    if dataset.espei and not {*dataset.components} <= {*system.elements}:
        return f"it is about other elements ({', '.join(dataset.components)})"
    if suspended := sorted(system.suspended.intersection(dataset.phases)):
        return f"{suspended[0]} is suspended"
    return dataset.obstacle


def _kind_of(dataset: Dataset) -> Callable[[Rows], Piece]:
    if dataset.kind.endswith("_RXN"):
        return calorimetry.of_reaction
    return {
        "ZPF": vertices.espei_vertices if dataset.espei else tie_lines.coexistence,
        "CRITICAL": tie_lines.critical_point,
        "ACR": potentials.activity,
        "EMF": potentials.activity,
        "P": potentials.vapour_pressure,
        "T_DECOMP": potentials.decomposition,
        "T_CONGRUENT": potentials.evaporation_limit,
        "STABILITY": potentials.decomposition,
    }.get(dataset.kind, calorimetry.thermal_property)


def _own_system(system: System, dataset: Dataset) -> System:
    """With the dataset's elements alone; but one element is treated as the edge of a binary."""
    for element in (*dataset.components, *dataset.reference_states):
        terms.side_of(system, element)
    wanted = [*dataset.components, *(e for e in system.elements if e not in dataset.components)]
    return system.subsystem(wanted[: max(len(dataset.components), 2)])


def _phases(system: System, dataset: Dataset) -> list[Phase]:
    """An overall composition stands in as the first real phase, which is never asked about it."""
    real = next((name for name in dataset.phases if name != HYPERPLANE), HYPERPLANE)
    phases = [system.phase(real if name == HYPERPLANE else name) for name in dataset.phases]
    for k in dataset.disordered:
        phases[k] = system.phase(phases[k].disordered_part or phases[k].name)
    if any(phase.is_gas for phase in phases) and not dataset.espei:
        if dataset.kind != "ZPF" or "P" not in dataset.values:
            raise InputError("it lists the gas, so it needs a column P; or give that as P_TOTAL")
        if system.gas and system.gas.is_real:
            raise InputError("a real gas cannot be listed as a phase; give its pressure as P_TOTAL")
    return phases


def _enter(ledger: Ledger, system: System, dataset: Dataset) -> None:
    system = _own_system(system, dataset)
    phases = _phases(system, dataset)
    usable = np.ones(len(dataset), bool)
    for bad, reason in _unusable_rows(dataset, phases):
        ledger.omit(dataset, np.flatnonzero(bad & usable), reason)
        usable &= ~bad
    with np.errstate(all="ignore"):
        inputs, sigma = inputs_of(system, dataset, phases)
    keys = list(inputs)
    measured = np.column_stack([~np.isnan(inputs[key]) for key in keys])
    for pattern in np.unique(measured[usable], axis=0):
        numbers = np.flatnonzero((measured == pattern).all(axis=1) & usable)
        own = {key: inputs[key][numbers] for key, has in zip(keys, pattern, strict=True) if has}
        spreads = {key: s[numbers] for key, s in sigma.items() if key in own or key == "G"}
        rows = Rows(system, dataset.select(numbers), phases, own)
        try:
            piece = _kind_of(dataset)(rows)
        except InputError as error:
            if not dataset.espei:
                raise
            ledger.omit(dataset, numbers, str(error), isinstance(error, vertices.NoTangent))
            continue
        if "G" not in spreads and sum((s > 0).any() for s in spreads.values()) < piece.count:
            raise InputError("an uncertainty is missing: give one for T and for each composition")
        if any(np.isnan(s).any() for s in spreads.values()):
            raise InputError("a measured composition has a blank for its uncertainty")
        ledger.used.append(Equations(dataset, numbers, rows, spreads, piece))


def _unusable_rows(dataset: Dataset, phases: list[Phase]) -> Iterator[tuple[Array, str]]:
    """Of ESPEI's form. The reader of the typed form has refused such rows."""
    values = dataset.values
    if not dataset.espei:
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
    elif dataset.kind == "ZPF" or len(phases) == 1:
        for k, phase in enumerate(phases):
            if (
                len(phase.elements) == 2
                and phase.fixes_potentials
                and dataset.phases[k] != HYPERPLANE
            ):
                x, (low, high) = dataset.x(k, phase.elements[1]), phase.x_range
                yield (
                    (x < low) | (x > high),
                    f"its composition is outside the range of {phase.name}",
                )
