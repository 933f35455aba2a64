"""ESPEI's own likelihood, evaluated with our solvers and with exact derivatives.

For a tie line, ESPEI finds the equilibrium of all phases at each measured composition, and takes
the mean of those chemical potentials as a hyperplane. The residual of each listed phase is its
driving force against that hyperplane, in units of 1000 J/mol over the weight.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from iiiv.assess.fitting.blocks.equations import EquationBlock
from iiiv.assess.fitting.equations import Ledger, phases_of, system_for, why_unused
from iiiv.assess.fitting.residuals import Residuals, RowKey, row_key
from iiiv.errors import InputError, warn
from iiiv.files.datasets.dataset import HYPERPLANE, Dataset
from iiiv.files.units import T_STANDARD
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import derivative, nudged
from iiiv.thermo.phases.binary import as_binary
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_LEAST_FRACTION = 1e-10  # pycalphad moves a composition this far in from a pure element
_AT_A_COMPOUND = 1e-6  # in x
_STABLE = 1e-3  # J/mol; a compound that lies no higher above the hyperplane is stable


@dataclass(frozen=True)
class _Vertex:
    """One phase of one row. x is NaN if it is not given; an overall composition has no phase."""

    row: int
    phase: Phase | None
    x: Array


class _TieLines:
    """All the rows of ZPF data that have the same elements, evaluated together."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.keys: list[RowKey] = []
        self.conditions: list[tuple[float, float, float]] = []  # T, P and sigma of each row
        self.vertices: list[_Vertex] = []
        self._anchors: list[_Vertex] = []  # whose equilibria make the hyperplane

    def add(self, dataset: Dataset, ledger: Ledger) -> None:
        """Add the rows of a dataset of phase equilibria, and enter those that ESPEI cannot score.

        A row's hyperplane rests on its overall composition if it has one, or else on each measured
        composition.
        """
        names = dataset.phases
        listed = [None if name == HYPERPLANE else name for name in names]
        phases = phases_of(self.system, dataset, listed)
        x = np.array([[dataset.x(k, e) for e in self.system.elements] for k in range(len(names))])
        x = np.nan_to_num(x, nan=0) if len(dataset.components) == 1 else x
        unusable: dict[str, list[int]] = {}
        for i in range(len(dataset)):
            row = [_Vertex(len(self.keys), p, _inside(x[k, :, i])) for k, p in enumerate(phases)]
            known = [vertex for vertex in row if not np.isnan(vertex.x).any()]
            if reason := _why_unusable(known, dataset.sigma["G"][i]):
                unusable.setdefault(reason, []).append(i)
                continue
            self._anchors += [vertex for vertex in known if vertex.phase is None] or known
            self.vertices += [vertex for vertex in row if vertex.phase]
            self.keys.append(row_key(dataset, i))
            T, P = (dataset.values[key][i] for key in "TP")
            self.conditions.append((T, P, dataset.sigma["G"][i]))
        for reason, rows in unusable.items():
            ledger.omit(dataset, np.array(rows), reason, scores_zero="null" in reason)

    def _at(self, vertices: Sequence[_Vertex], theta: Array) -> tuple[Array, ...]:
        """Return T, P, x and theta, with a row for each vertex under each set of parameters."""
        rows = np.tile([vertex.row for vertex in vertices], len(theta))
        T, P, _ = np.array(self.conditions)[rows].T
        x = np.tile([vertex.x for vertex in vertices], (len(theta), 1))
        return T, P, x, theta.repeat(len(vertices), axis=0)

    def _hyperplanes(self, theta: Array) -> Array:
        """Return the potentials, with shape (sets, rows, elements); NaN where none are fixed."""
        T, P, x, each = self._at(self._anchors, theta)
        phases = self.system.phases()
        mu = equilibrium_potentials(phases, T, P, x, each)
        for compound in (phase for phase in phases if isinstance(phase, Compound)):
            if (here := np.abs(x - compound.composition).max(axis=1) < _AT_A_COMPOUND).any():
                height = compound.lowest(T, P, mu, each).height.real
                mu[here & (height < _STABLE)] = np.nan  # alone, it fixes no potentials
        mu = mu.reshape(len(theta), len(self._anchors), -1)
        rows: Any = slice(None), [vertex.row for vertex in self._anchors]
        total = np.zeros((len(theta), len(self.keys), mu.shape[2]), mu.dtype)
        count = np.zeros(total.shape)
        np.add.at(total, rows, np.where(np.isnan(mu), 0, mu))
        np.add.at(count, rows, ~np.isnan(mu))
        return np.asarray(np.where(count > 0, total / count.clip(1), np.nan))

    def residuals(self, theta: Array) -> Array:
        """Return each vertex's driving force in standard deviations, shaped (sets, vertices)."""
        planes = self._hyperplanes(theta)
        fixed, planes = ~np.isnan(planes[:, :, 0]), np.nan_to_num(planes)
        forces = np.zeros((len(theta), len(self.vertices)), planes.dtype)
        kinds: dict[tuple[Phase | None, bool], list[int]] = {}
        for i, vertex in enumerate(self.vertices):
            kinds.setdefault((vertex.phase, not np.isnan(vertex.x).any()), []).append(i)
        for (phase, has_composition), places in kinds.items():
            assert phase is not None
            alike = [self.vertices[i] for i in places]
            T, P, x, each = self._at(alike, theta)
            mu = planes[:, [vertex.row for vertex in alike]].reshape(len(T), -1)
            if has_composition:
                force = (mu * x).sum(axis=1) - phase.energy(T, P, x, each)
            else:
                force = -phase.lowest(T, P, mu, each).height
            forces[:, places] = force.reshape(len(theta), -1)
        return np.asarray(np.where(fixed[:, self.rows], forces, 0) / self.sigma)

    @property
    def rows(self) -> list[int]:
        return [vertex.row for vertex in self.vertices]

    @property
    def sigma(self) -> Array:
        return np.asarray(np.array(self.conditions)[self.rows, 2])


def _inside(x: Array) -> Array:
    x = x.clip(_LEAST_FRACTION)
    return np.asarray(x / x.sum())


def _why_unusable(known: Sequence[_Vertex], sigma: float) -> str:
    if np.isinf(sigma):
        return "its weight is zero"
    if not known:
        return "null means unknown, and no phase has a composition to set a plane"
    for vertex in known:
        phase = vertex.phase
        if phase and len(vertex.x) == 2 and phase.fixes_potentials:
            low, high = as_binary(phase).x_range
            if not low <= vertex.x[1] <= high:
                return f"its composition is outside the range of {phase.name}"
    return ""


def _as_espei_takes(system: System, dataset: Dataset, ledger: Ledger) -> Iterator[Dataset]:
    """Yield the rows of a thermochemical dataset that stock ESPEI does not drop."""
    name = dataset.phases[0]
    if not dataset.configurations or not system.has_phase(name):
        yield dataset
        return
    if len(dataset.site_ratios) != len(system.phase(name).model.constituents):
        reason = f"ESPEI needs as many sublattices as {name} has"
        ledger.omit(dataset, np.arange(len(dataset)), reason)
        return
    if "_" not in dataset.output:
        warn(f"{dataset.name}: stock ESPEI misreads an absolute {dataset.output} at fixed sites.")
    cold = dataset.values["T"] < T_STANDARD
    ledger.omit(dataset, np.flatnonzero(cold), "ESPEI drops such rows below 298.15 K")
    if not cold.all():
        yield dataset.select(~cold)


class EspeiResiduals(Residuals):
    """The residuals of datasets in ESPEI's form. Its log likelihood is -chi2/2 and a constant."""

    is_smooth, has_fixed_weights = False, True

    def __init__(self, system: System, datasets: Sequence[Dataset]) -> None:
        ledger, others, by_elements = Ledger(), list[Dataset](), dict[tuple[str, ...], _TieLines]()
        for dataset in datasets:
            try:
                if reason := why_unused(system, dataset):
                    raise InputError(reason)
                subsystem = system_for(system, dataset)
                if dataset.in_joules:
                    by_elements.setdefault(subsystem.elements, _TieLines(subsystem)).add(
                        dataset, ledger
                    )
                else:
                    others += _as_espei_takes(subsystem, dataset, ledger)
            except InputError as error:
                ledger.omit(dataset, np.arange(len(dataset)), str(error))
        super().__init__(system, others, "squares", first_order=True)
        self.ledger.left_out += ledger.left_out
        self._tie_lines = [lines for lines in by_elements.values() if lines.vertices]

    @property
    def is_empty(self) -> bool:
        return not (self.blocks or self._tie_lines)

    def _of_data(self, theta: Array, frozen: Sequence[Array] | None) -> list[Array]:
        return [*super()._of_data(theta, frozen), *(t.residuals(theta) for t in self._tie_lines)]

    def observations(self, theta: Array) -> int:
        return super().observations(theta) + sum(len(t.vertices) for t in self._tie_lines)

    def information(self, theta: Array) -> Array:
        return derivative(self._flat(nudged(theta), None)).T

    def by_row(self, theta: Array) -> dict[RowKey, float]:
        found = super().by_row(theta)
        for lines in self._tie_lines:
            chi2 = np.bincount(lines.rows, lines.residuals(theta[None])[0] ** 2)
            found |= dict(zip(lines.keys, chi2.tolist(), strict=True))
        return found

    def log_likelihood(self, theta: Array) -> float:
        """Return the number that ESPEI reports, which includes the normal densities' constants."""
        sigma = [lines.sigma for lines in self._tie_lines]
        for block in cast(list[EquationBlock], self.blocks):
            in_joules = R * block.T if block.first.dataset.kind == "ACR" else 1
            sigma.append(block.sigma["value"] * in_joules)
        constant = np.log(np.sqrt(2 * np.pi) * np.concatenate(sigma)).sum()
        return float(-self.chi2(theta) / 2 - constant)
