"""The folder of a new assessment: a fit's, with all that is needed to carry on from it."""

import json
import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.fitting.template import RECIPE
from iiiv.assess.new.result import NewAssessment
from iiiv.assess.verification.recording import record_invariants
from iiiv.files.datasets.frames import described
from iiiv.files.documents import flow
from iiiv.files.text import write_file
from iiiv.records import plain

EXPECTED, PHASES, DATA = "expected.yaml", "phases.json", "data"


def _copies(result: NewAssessment) -> dict[str, Path]:
    """Return the place in the folder of each file of data. They keep their order of folders."""
    named = (file for d in result.problem.datasets for file in (d.file, d.table_file) if file)
    files = [Path(file).absolute() for file in dict.fromkeys(named) if Path(file).is_file()]
    files = [Path(os.path.normpath(file)) for file in files]
    root = Path(os.path.commonpath([file.parent for file in files])) if files else Path()
    return {f"{DATA}/{file.relative_to(root).as_posix()}": file for file in files}


def _from_memory(result: NewAssessment) -> Iterator[tuple[str, bytes]]:
    """Yield a file for each dataset that was given as a dict or a DataFrame, and for its table."""
    for number, source in enumerate(result._sources, 1):
        keys, stem = described(source, None), f"given-{number}"
        values = keys["values"]
        if hasattr(values, "to_csv"):
            keys["values"] = f"{stem}.csv"
            yield f"{DATA}/{keys['values']}", values.to_csv(index=False).encode()
        elif isinstance(values, str):
            keys["values"] = stem + Path(values).suffix
            yield f"{DATA}/{keys['values']}", Path(values).read_bytes()
        yield f"{DATA}/{stem}.json", json.dumps(plain(keys), default=str).encode()


def _listed(key: str, remark: str, entries: Iterable[Any]) -> list[str]:
    lines = [f"  - {flow(entry)}" for entry in entries]
    return [f"{key}: # {remark}", *lines] if lines else []


def _recipe(result: NewAssessment, datasets: list[str]) -> str:
    recipe, restraints = result.problem.recipe, result.restraints
    keys = recipe.model_dump(include={"tags", "weights", "loss"}, exclude_defaults=True)
    if any(dataset.is_espei for dataset in result.problem.datasets):
        keys["assumed_errors"] = recipe.assumed_errors.model_dump()
    free = (
        {"parameter": f.parameter, "terms": f.terms} | ({"bounds": f.bounds} if f.bounds else {})
        for f in recipe.free
    )
    priors, guards, holds = (
        [entry.model_dump() for entry in entries]
        for entries in (recipe.priors, restraints.guards, (*recipe.holds, *restraints.holds))
    )
    holds = [{"what": hold["what"]} | hold for hold in holds]
    lines = [
        f"# Rerun it from this folder with: iiiv fit fitted.tdb --recipe {RECIPE} --out refit",
        "format: 5",
        *(f"{key}: {flow(value)}" for key, value in keys.items()),
        *_listed("datasets", "files beside this one", datasets),
        *_listed("free", "the terms to fit", free),
        *_listed("priors", "each sum of terms is mean ± sigma, per mole of atoms", priors),
        *_listed("guards", "the rival does not form where the data list these phases", guards),
        *_listed("holds", "reactions that must not run: phase, x and moles of each state", holds),
    ]
    if recipe.doubt and recipe.doubt.changes:
        lines.append("doubt: # what the terms that were left out add to the errors of these")
        lines += [f"  terms: {flow(recipe.doubt.terms)}", "  changes:"]
        lines += [f"    - {flow(change)}" for change in recipe.doubt.changes]
    return "\n".join(lines) + "\n"


def _phase_models(result: NewAssessment) -> str:
    """Return the phases in ESPEI's form, which `--phases` takes."""
    lines = []
    for phase in result._model.phases:
        keys: dict[str, Any] = {
            "sublattice_model": phase.sublattices,
            "sublattice_site_ratios": phase.ratios,
        }
        keys |= {"aliases": phase.structures} if phase.structures else {}
        keys |= {"equivalent_sublattices": phase.equivalent} if phase.equivalent else {}
        lines.append(f"    {json.dumps(phase.name)}: {json.dumps(keys)}")
    components, phases = json.dumps([*result.elements, "VA"]), ",\n".join(lines)
    return f'{{\n  "components": {components},\n  "phases": {{\n{phases}\n  }}\n}}\n'


def write_companions(result: NewAssessment, folder: Path, tdb: Path, out: Path) -> list[str]:
    """Write the recipe, data, phase models and expected invariants beside the new `tdb`.

    `folder` is where they are staged, and `out` where they will go. Returns those to link to.
    """
    copies, given = _copies(result), dict(_from_memory(result))
    files = {name: file.read_bytes() for name, file in copies.items()} | given
    tables = {
        Path(os.path.normpath(Path(d.table_file).absolute())) for d in result.problem.datasets
    }
    datasets = [name for name, file in copies.items() if file not in tables]
    datasets += [name for name in given if name.endswith(".json")]
    files[RECIPE] = _recipe(result, datasets).encode()
    if not any(file.resolve() == (out / PHASES).resolve() for file in result.problem.inputs):
        files[PHASES] = _phase_models(result).encode()
    changed = {
        name: content
        for name, content in files.items()
        if not ((out / name).is_file() and (out / name).read_bytes() == content)
    }
    result.problem.refuse_overwriting(out, [*changed, EXPECTED])
    for name, content in changed.items():
        write_file(folder / name, content)
    span = np.round(result.diagram.T_range, 2).tolist() if len(result.elements) == 2 else None
    with warnings.catch_warnings():  # the page has mapped the same model, and has said this
        warnings.filterwarnings("ignore", ".*extrapolated outside its range")
        record_invariants(tdb, folder / EXPECTED, T_range=span)
    return [RECIPE, EXPECTED, PHASES]
