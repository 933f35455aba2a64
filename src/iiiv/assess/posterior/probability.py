"""The posterior of a fitting problem, in the form that ESPEI's sampler evaluates."""

import copy
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.posterior.espei_project import EspeiProject
from iiiv.errors import ConvergenceError, IiivWarning
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.tdb.edit import Unknown
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.compiled import Array
from iiiv.thermo.sources import from_tdb


class _OurResiduals:
    """ESPEI's protocol for a residual function."""

    def __init__(self, residuals: Residuals) -> None:
        self._residuals = residuals

    def get_likelihood(self, parameters: Array) -> float:
        try:
            r = self._residuals(parameters)
        except ConvergenceError:
            return -np.inf
        return -0.5 * float(r @ r)


class _Prior:
    """What ESPEI asks of a prior. Flat within the bounds unless the recipe gives a normal one."""

    def __init__(self, unknown: Unknown) -> None:
        self._bounds, self._normal = unknown.bounds, unknown.prior or (0.0, np.inf)

    def logpdf(self, value: float) -> float:
        (low, high), (mean, sigma) = self._bounds, self._normal
        return -0.5 * ((value - mean) / sigma) ** 2 if low <= value <= high else -np.inf


def espei_context(project: EspeiProject, symbols: list[str]) -> dict[str, Any]:
    """ESPEI's own residuals for an exported problem."""
    from espei.datasets import clean_dataset
    from espei.error_functions.context import setup_context
    from espei.utils import MemoryStorage, PickleableTinyDB
    from pycalphad import Database

    datasets = PickleableTinyDB(storage=MemoryStorage)
    for dataset in project.datasets.values():
        datasets.insert(clean_dataset({"reference": ""} | copy.deepcopy(dataset)))
    database = Database.from_string(project.tdb, fmt="tdb")
    return dict(setup_context(database, datasets, symbols, phase_models=project.phase_models))


@dataclass
class Posterior:
    """Holds only plain data, so that it can be sent to a worker, which compiles it once."""

    text: str  # the symbolic TDB
    elements: tuple[str, ...]
    unknowns: list[Unknown]
    datasets: list[Dataset]
    project: EspeiProject | None  # given if ESPEI's own residuals are to be used
    suspend: tuple[str, ...] = ()
    restore: tuple[str, ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_context"}

    @cached_property
    def _context(self) -> dict[str, Any]:
        start = {unknown.symbol: unknown.start for unknown in self.unknowns}
        priors = {"prior_rvs": [_Prior(unknown) for unknown in self.unknowns]}
        if self.project:
            return espei_context(self.project, list(start)) | priors
        system = from_tdb(Tdb(self.text, "the fit"), self.elements, start, quiet=True, binary=False)
        with warnings.catch_warnings(action="ignore", category=IiivWarning):  # they were given
            residuals = Residuals(system.choosing(self.suspend, self.restore), self.datasets)
        return {"residual_objs": [_OurResiduals(residuals)]} | priors

    def __call__(self, theta: Array) -> float:
        from espei.optimizers.opt_mcmc import EmceeOptimizer

        with np.errstate(all="ignore"):
            value = float(EmceeOptimizer.predict(theta, **self._context))
        return -np.inf if np.isnan(value) else value
