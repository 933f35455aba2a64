"""The posterior of a fitting problem."""

import copy
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from iiiv.assess.fitting.priors import Priors
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.assess.posterior.espei_project import EspeiProject
from iiiv.errors import ConvergenceError, IiivError, IiivWarning
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.datasets.recipes import Loss
from iiiv.files.tdb.edit import Unknown
from iiiv.files.tdb.reader import Tdb
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.opening import from_tdb

_ROWS_AT_ONCE = 2000  # of data, for all the points that are calculated together


def espei_context(project: EspeiProject, symbols: list[str]) -> dict[str, Any]:
    """Return stock ESPEI's own residuals for an exported problem."""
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
    """The log probability of parameters: the log likelihood of the data, and the log priors.

    It holds only plain data, so that it can be sent to a worker, which compiles it once.
    """

    text: str  # the symbolic TDB
    elements: tuple[str, ...]
    unknowns: list[Unknown]
    datasets: list[Dataset]  # as ordinary rows
    project: EspeiProject | None  # given if stock ESPEI's residuals are to be used
    suspend: tuple[str, ...] = ()
    restore: tuple[str, ...] = ()
    loss: Loss | None = None
    restraints: Restraints = field(default_factory=Restraints)
    ideal_gas: bool = False
    priors: Priors | None = None
    first_order: bool = False

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_likelihood"}

    @cached_property
    def _likelihood(self) -> Callable[[Array], Array]:
        """The log likelihood of each row of a table of parameters."""
        start = {unknown.symbol: unknown.start for unknown in self.unknowns}
        if self.project:
            parts = espei_context(self.project, list(start))["residual_objs"]
            return lambda sets: np.array(
                [sum(p.get_likelihood(own) for p in parts) for own in sets]
            )
        system = from_tdb(Tdb(self.text, "the fit"), self.elements, start, quiet=True, binary=False)
        system = system.with_ideal_gas(self.ideal_gas)
        with warnings.catch_warnings(action="ignore", category=IiivWarning):  # they were given
            system = system.choosing(self.suspend, self.restore)
            plain = Residuals(system, self.datasets, self.loss, self.first_order)
        residuals = plain.restrained(self.restraints)
        return lambda sets: -0.5 * np.sum(residuals.of_sets(sets) ** 2, axis=1)

    def _together(self, sets: Array) -> list[float]:
        """Return the log likelihoods. Where one of them fails, each is calculated by itself."""
        try:
            with np.errstate(all="ignore"):
                return list(self._likelihood(sets))
        except IiivError as error:
            if len(sets) > 1:
                return [value for theta in sets for value in self._together(theta[None])]
            if isinstance(error, ConvergenceError):
                return [-np.inf]
            raise

    def of_all(self, points: Sequence[Array]) -> list[float]:
        """Return the log probability of each of some points."""
        sets, values = np.array(points, float), np.full(len(points), -np.inf)
        low, high = np.transpose([unknown.bounds for unknown in self.unknowns])
        (allowed,) = np.nonzero(~((sets < low) | (sets > high)).any(axis=1))
        rows = max(sum(map(len, self.datasets)), 1)
        at_once = 1 if self.project else max(_ROWS_AT_ONCE // rows, 1)
        for first in range(0, len(allowed), at_once):
            some = allowed[first : first + at_once]
            values[some] = self._together(sets[some])
        if self.priors:
            values -= [0.5 * np.sum(self.priors(theta) ** 2) for theta in sets]
        return list(map(float, np.where(np.isnan(values), -np.inf, values)))

    def __call__(self, theta: Array) -> float:
        return self.of_all([theta])[0]
