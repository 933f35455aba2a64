"""Writes a fitting problem as a folder that the stock `espei --input` runs.

docs/refitting.md lists the traps of ESPEI that the choices here avoid.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.equations import FARADAY
from iiiv.assess.fitting.problem import FitProblem
from iiiv.assess.fitting.residuals import Residuals
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.espei import SIGMA
from iiiv.files.tdb.edit import without_phases
from iiiv.files.units import ATM
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phase import Compound, binary_compounds
from iiiv.thermo.solution import Solution

Json = dict[str, Any]

_OFF_STOICHIOMETRY = 0.001
_NUDGE = 100.0  # J/mol; what a term that starts at zero is given, so that its chains can spread
_NO_OUTPUT = {
    "P": "vapour pressures",
    "T_DECOMP": "decomposition temperatures",
    "STABILITY": "one-sided observations",
    "CRITICAL": "critical points",
    "HM_CONTENT": "heat contents",
    "HM_FUS": "enthalpies of fusion",
    "SM_FUS": "entropies of fusion",
    "HM_RXN": "reaction enthalpies",
    "GM_RXN": "Gibbs energies of reaction",
}

_SETTINGS = """\
# Run in this folder: espei --input espei.yaml
system:
  phase_models: phases.json
  datasets: datasets
mcmc:
  input_db: start.tdb
  symbols: [{symbols}]
  iterations: 500
  chains_per_parameter: 4
  chain_std_deviation: 0.001
  scheduler: null # ESPEI's own dask cluster opens a dashboard on every interface
output:
  output_db: mcmc.tdb
  verbosity: 1
"""


class _Unusable(Exception):
    """Why ESPEI has no way to take a dataset."""


@dataclass(frozen=True)
class EspeiProject:
    tdb: str
    phase_models: Json
    datasets: dict[str, Json]
    start: Array
    unusable: list[str]


class _Converter:
    """One ESPEI dataset for each row, since ESPEI takes only one weight for each."""

    def __init__(self, problem: FitProblem, dataset: Dataset) -> None:
        self.problem, self.system, self.dataset = problem, problem.system, dataset
        self.phases = [self.system.phase(name) for name in dataset.phases]
        self.B = self.system.elements[1]

    def _base(self, i: int, output: str, weight: float, **conditions: Any) -> Json:
        dataset = self.dataset
        vacancy = ["VA"] if "VA" in self.system.database.elements else []
        return {
            "components": [*sorted(self.system.elements), *vacancy],
            "phases": sorted(set(dataset.phases)),
            "conditions": {"P": ATM, "T": [float(dataset.values["T"][i])], **conditions},
            "output": output,
            "weight": float(weight),
            "reference": dataset.reference,
            "comment": f"{dataset.origin}; {dataset.locator}",
        }

    def _spread(self, i: int) -> float | None:
        """The effective sigma of one row's equations, if our own residuals can give it."""
        if not all(isinstance(phase, Compound | Solution) for phase in self.phases):
            return None
        d = self.dataset
        values, sigma = (
            {key: column[[i]] for key, column in part.items()} for part in (d.values, d.sigma)
        )
        row = Residuals(self.system, [replace(d, values=values, sigma=sigma)])
        return float(row.spreads(np.array(self.system.theta))[0].max())

    def rows(self) -> Iterator[Json]:
        kind = self.dataset.kind
        if kind in _NO_OUTPUT:
            raise _Unusable(f"ESPEI has no output for {_NO_OUTPUT[kind]}")
        convert = {"ZPF": self._tie_line, "ACR": self._activity, "EMF": self._activity}
        return map(convert.get(kind, self._thermochemical), range(len(self.dataset)))

    def _x(self, k: int, i: int) -> float | None:
        x = float(self.dataset.x(k, self.B)[i])
        return x if 0 < x < 1 and not isinstance(self.phases[k], Compound) else None

    def _tie_line(self, i: int) -> Json:
        x = [self._x(k, i) for k in range(len(self.phases))]
        crystal = next(iter(binary_compounds(self.phases)), None)
        if crystal and len(x) == 2:
            # At the exact stoichiometry, any melting point that is too high scores zero.
            k = 1 - self.phases.index(crystal)
            if (at := x[k]) is None or abs(at - crystal.x) < _OFF_STOICHIOMETRY:
                x[k] = crystal.x - _OFF_STOICHIOMETRY
        if all(value is None for value in x):
            raise _Unusable("ESPEI needs the composition of a solution phase to place its tangent")
        weight = SIGMA["ZPF"] / (self._spread(i) or SIGMA["ZPF"])
        vertices = [
            [phase.name, [self.B], [value]] for phase, value in zip(self.phases, x, strict=True)
        ]
        return self._base(i, "ZPF", weight) | {"values": [vertices]}

    def _activity(self, i: int) -> Json:
        dataset, x = self.dataset, self._x(0, i)
        reference = self.system.phase(
            dataset.reference_states.get(dataset.subject, dataset.phases[0])
        )
        if x is None or isinstance(reference, Compound):
            raise _Unusable("ESPEI needs a composition, and a solution phase as the reference")
        T, value = float(dataset.values["T"][i]), float(dataset.values["value"][i])
        sigma = self._spread(i) or dataset.sigma["value"][i] / (
            value if dataset.kind == "ACR" else 1
        )
        energy = R * T if dataset.kind == "ACR" else dataset.electrons * FARADAY
        activity = value if dataset.kind == "ACR" else float(np.exp(-energy * value / (R * T)))
        pure = {"P": ATM, "T": T, f"X_{self.B}": 1 - 1e-9 if dataset.subject == self.B else 1e-9}
        row = self._base(
            i, f"ACR_{dataset.subject}", SIGMA["ACR"] / (sigma * energy), **{f"X_{self.B}": [x]}
        )
        return row | {
            "reference_state": {"phases": [reference.name], "conditions": pure},
            "values": [[[activity]]],
        }

    def _thermochemical(self, i: int) -> Json:
        """In the equilibrium form: with a `solver` block, absolute values count as formation."""
        dataset, phase = self.dataset, self.phases[0]
        kind, _, relation = dataset.output.partition("_")
        x = phase.x if isinstance(phase, Compound) else self._x(0, i)
        if x is None or x in (0, 1) or kind == "GM":
            raise _Unusable("ESPEI takes only H, S and Cp, and only of a phase with both elements")
        atoms = (
            sum(phase.formula_unit)
            if isinstance(phase, Compound) and dataset.per == "formula"
            else 1
        )
        value = dataset.values["value"][i] / atoms
        sigma = (self._spread(i) or dataset.sigma["value"][i]) / atoms
        if relation == "FORM":  # the references may include a gas, which the export leaves out
            T, theta = dataset.values["T"][[i]], np.array(self.system.theta) + 1j
            for side, element in enumerate(self.system.elements):
                pure = terms.pure_element(self.system, side, dataset.reference_states.get(element))
                own = terms.quantity(kind, pure, T, theta)[0]
                if own.imag:
                    raise _Unusable("its reference state is itself being fitted")
                value += (x if side else 1 - x) * own.real
        output = dataset.output if relation == "MIX" else kind
        return self._base(i, output, SIGMA[kind] / sigma, **{f"X_{self.B}": [x]}) | {
            "values": [[[float(value)]]]
        }


def espei_project(problem: FitProblem) -> EspeiProject:
    system = problem.system
    datasets: dict[str, Json] = {}
    unusable = []
    for dataset in problem.datasets:
        try:
            rows = [dataset.espei] if dataset.espei else list(_Converter(problem, dataset).rows())
        except _Unusable as reason:
            unusable.append(f"{dataset.name}: {reason}.")
            continue
        if not (dataset.espei and any(row is dataset.espei for row in datasets.values())):
            stem = re.sub(r"[^\w-]+", "_", dataset.name)
            datasets |= {f"{len(datasets) + i:04d}-{stem}": row for i, row in enumerate(rows)}
    start = np.array(
        [u.start or _NUDGE * s for u, s in zip(problem.unknowns, problem.scales, strict=True)]
    )
    named = {name for dataset in problem.datasets for name in dataset.phases}
    # A gas would compete at the nominal pressure of every point.
    gases = {phase.name for phase in system.phases(gas=True) if phase.is_gas}
    absent = (gases | system.rejected) - named
    models = {
        phase.name: {
            "sublattice_model": [sorted(s.name for s in site) for site in phase.model.constituents],
            "sublattice_site_ratios": list(system.database.phases[phase.name].sublattices),
        }
        for phase in system.phases()
    }
    components = sorted({*system.elements, *({"VA"} & system.database.elements)})
    text = without_phases(problem.draft.symbolic(start), absent)
    return EspeiProject(
        text, {"components": components, "phases": models}, datasets, start, unusable
    )


def espei_files(problem: FitProblem) -> tuple[dict[str, str], list[str]]:
    """The folder's files by relative path, and the datasets that ESPEI cannot use."""
    project = espei_project(problem)
    key = [f"{unknown.symbol}  {unknown.name}" for unknown in problem.unknowns]
    notes = [
        "Symbols:",
        *key,
        "",
        "Left out, because ESPEI cannot use them:",
        *(project.unusable or ["nothing"]),
    ]
    files = {
        "espei.yaml": _SETTINGS.format(symbols=", ".join(problem.system.free)),
        "start.tdb": project.tdb,
        "phases.json": json.dumps(project.phase_models, indent=1),
        "README.txt": "\n".join(notes) + "\n",
    }
    files |= {
        f"datasets/{name}.json": json.dumps(row, indent=1, default=str)
        for name, row in project.datasets.items()
    }
    return files, project.unusable
