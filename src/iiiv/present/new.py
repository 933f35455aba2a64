"""The public way into a new assessment, which may also write its folder."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from iiiv.assess.new.assessment import assess
from iiiv.assess.new.result import NewAssessment
from iiiv.errors import InputError
from iiiv.files.datasets.reader import Data, as_sources, dataset_files
from iiiv.files.text import PathLike, require_folder
from iiiv.present.report.fit_output import save_fit
from iiiv.thermo.systems.system import Names


def sources_apart_from(data: Data, out: PathLike) -> list[Any]:
    """Return the data, with the results of an earlier run left out of any folder that holds
    them."""
    results, sources = require_folder(out).resolve(), []
    for source in as_sources(data):
        is_folder = isinstance(source, str | os.PathLike) and Path(source).is_dir()
        if is_folder and Path(source).resolve() == results:
            raise InputError(f"{out} holds the data. Choose another folder for the results.")
        if is_folder and results.is_dir() and results.is_relative_to(Path(source).resolve()):
            sources += [
                f for f in dataset_files([source]) if not f.resolve().is_relative_to(results)
            ]
        else:
            sources.append(source)
    return sources


def new_assessment(
    data: Data,
    out: PathLike | None = None,
    *,
    phases: PathLike | None = None,
    unaries: PathLike | None = None,
    progress: Callable[[int, str], None] | None = None,
    compounds: Names = (),
    binaries: PathLike | Iterable[PathLike] = (),
) -> NewAssessment:
    """Assess a binary from its data alone, or a ternary from its binaries and its data.

    Parameters
    ----------
    data
        Dataset files, folders or dicts; or the input file of an ESPEI project.
    out
        A folder for the TDB, its recipe, its expected invariants and its page. Without one nothing
        is written, and `save_fit` writes the same later.
    phases
        ESPEI's file of phase models, for phases with sublattices.
    unaries
        A TDB to take the pure elements from, with their magnetism.
    progress
        Is called after each step, with the number of steps so far and a description.
    compounds
        The formulas of compounds that no dataset names, as in "AuGa,AuGa2". In a ternary,
        "(Al,Zn)2Mg" lets a third element into a compound.
    binaries
        For three elements: the TDBs or shipped systems of the binaries, or one TDB that has them
        all. They stay unchanged. By default they are iiiv's own.

    Returns
    -------
    NewAssessment
        A `Fit`, with `assumptions`, `steps`, `rejected` and `predictions` besides.

    Examples
    --------
    >>> heat = {"reference": "invented", "origin": "unstated", "components": ["GA", "BI"]}
    >>> heat |= {"phases": ["LIQUID"], "output": "HM_MIX", "sigma": {"HM_MIX": 50}}
    >>> heat |= {"columns": ["T/K", "X_BI", "HM_MIX/J/mol"], "values": [[600, 0.5, 2000]]}
    >>> a, b = iiiv.new_assessment(heat).parameters[:2]
    >>> a.name, round(a.value, -1), b.from_prior
    ('L(LIQUID,BI,GA;0)[1]', 8000.0, True)
    """
    binaries = [binaries] if isinstance(binaries, str | os.PathLike) else list(binaries)
    data = data if out is None else sources_apart_from(data, out)
    result = assess(data, phases, unaries, progress, compounds, binaries)
    if out is not None:
        save_fit(result, out)
    return result
