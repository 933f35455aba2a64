"""Writes a fitting problem as a folder that the stock `espei --input` runs.

docs/refitting.md lists the traps of ESPEI that the choices here avoid.
"""

import json
import re
from dataclasses import dataclass

import numpy as np

from iiiv.assess.fitting.espei.rows import espei_rows
from iiiv.assess.fitting.problem import FitProblem
from iiiv.files.datasets.espei import Json
from iiiv.files.tdb.edit import without_phases
from iiiv.thermo.compiled import Array

_NUDGE = 100.0  # J/mol; what a term that starts at zero is given, so that its chains can spread

_NOT_IN_A_NAME = r"[^\w-]+"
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


@dataclass(frozen=True)
class EspeiProject:
    """A problem as ESPEI takes it.

    `start` has the first values, and `unusable` what was left out.
    """

    tdb: str
    phase_models: Json
    datasets: dict[str, Json]
    start: Array
    unusable: list[str]


def espei_project(problem: FitProblem) -> EspeiProject:
    """Return a fitting problem as ESPEI's database, phase models and datasets."""
    system = problem.system
    rows, refused = espei_rows(system, problem.rows, problem.espei_datasets)
    datasets = {
        f"{i:04d}-{re.sub(_NOT_IN_A_NAME, '_', dataset.name)}": row
        for i, (dataset, _, row) in enumerate(rows)
    }
    unusable = list(map(str, refused))
    start = np.array(
        [u.start or _NUDGE * s for u, s in zip(problem.unknowns, problem.scales, strict=True)]
    )
    named = {name for row in datasets.values() for name in row["phases"]}
    # A gas would compete at the nominal pressure of every point.
    gases = {phase.name for phase in system.phases(gas=True) if phase.is_gas}
    absent = (gases | (system.rejected - system.restored) | system.suspended) - named
    models = {
        phase.name: {
            "sublattice_model": [sorted(s.name for s in site) for site in phase.model.constituents],
            "sublattice_site_ratios": list(system.database.phases[phase.name].sublattices),
        }
        for phase in system.phases(gas=bool(gases & named), restore=sorted(named))
    }
    components = sorted({*system.elements, *({"VA"} & system.database.elements)})
    text = without_phases(problem.draft.symbolic(start), absent)
    return EspeiProject(
        text, {"components": components, "phases": models}, datasets, start, unusable
    )


def espei_files(problem: FitProblem) -> tuple[dict[str, str], list[str]]:
    """Return the text of each file of ESPEI's folder by its path, and the data that ESPEI cannot
    use.
    """
    project = espei_project(problem)
    key = [f"{unknown.symbol}  {unknown.name}" for unknown in problem.unknowns]
    notes = [
        "Symbols:",
        *key,
        "",
        "Left out, because ESPEI cannot use them:",
        *(project.unusable or ["nothing"]),
        *(f"Not used by iiiv either: {row}" for row in problem.residuals.ledger.left_out),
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
