"""What every block of rows can be asked, however it is scored."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from iiiv.assess.fitting import loss
from iiiv.assess.fitting.groups import Group
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.phase import Phase

Found = TypeVar("Found")


@dataclass(frozen=True)
class Beside:
    """Each row's `measured` value of its primary input, and the model's `calculated` one, or NaN.

    `sigma` is the error of the first, with those of the row's other columns carried into it.
    """

    measured: Array
    calculated: Array
    sigma: Array


class Trail(Generic[Found]):
    """The last result of a block's search, and the one at which the next search is to `start`."""

    def __init__(self) -> None:
        self.start: Found | None = None
        self._last: tuple[Hashable, Found] | None = None

    def get(self, search: Callable[[], Found], key: Hashable) -> Found:
        """Return the result of `search`, unless the last one had the same key."""
        if self._last is None or self._last[0] != key:
            self._last = key, search()
        return self._last[1]

    def follow(self) -> None:
        """Let further searches start from the last result."""
        self.start = self._last[1] if self._last else None


@dataclass(frozen=True, eq=False)
class Block(ABC):
    """Rows that are evaluated in one call, perhaps of several datasets, which are like `first`.

    `owner` is the place of each row's group in the ledger, and `place` that of the row in it.
    """

    first: Group
    owner: Array
    place: Array
    robust: bool

    @property
    @abstractmethod
    def T(self) -> Array:
        """The measured temperature of each row, in K."""

    @abstractmethod
    def weighted(self, theta: Array, frozen: Array | None = None) -> Array:
        """Return residuals in standard deviations, with shape (sets of theta, rows, residuals).

        Their squares add up to the squared distance of a row from its nearest equilibrium. With
        `frozen` spreads they are driving forces instead, which guide a poor start. The imaginary
        part of theta comes back multiplied by their derivatives.
        """

    @abstractmethod
    def spreads(self, theta: Array) -> Array:
        """Return the sigma of each equation by itself, with shape (rows, equations)."""

    @abstractmethod
    def freedom(self, theta: Array) -> Array:
        """Return the number of independent residuals in each row."""

    @abstractmethod
    def beside(self, theta: Array) -> Beside:
        """Return the model's value beside that of each row."""

    @cached_property
    def trail(self) -> Trail[Any]:
        """Where its searches have been. They start from the readings, unless it is followed."""
        return Trail()

    def follow(self) -> None:
        """Let further searches start from the last answer."""
        self.trail.follow()

    def scored(self, theta: Array, frozen: Array | None = None) -> Array:
        """Return the residuals under the block's loss, which is the convex one while `frozen`."""
        r = self.weighted(theta, frozen)
        return loss.softened(r, convex=frozen is not None) if self.robust else r

    def distances(self, theta: Array) -> Array:
        """Return how far each row lies from the model, in standard deviations."""
        return np.asarray(np.linalg.norm(self.weighted(theta[None])[0], axis=1))

    @property
    def is_plain(self) -> bool:
        """Whether its one sigma is that of the equation itself."""
        return False

    @property
    def may_lie_idle(self) -> bool:
        """Whether a row may have no slope at one point, and still bear on the terms elsewhere."""
        return True

    @property
    def phase_names(self) -> tuple[str, ...]:
        """The names of the phases that the rows list."""
        return tuple(phase.name for phase in self.first.rows.phases)

    def rivals(self) -> list[Phase]:
        """Return the phases that could make these rows metastable without being scored."""
        return []


def for_each_set(theta: Array, of_sets: Callable[[Array, Array], Array]) -> Array:
    """Call `of_sets` for each real part among the sets of theta, with the sets that have it."""
    real, inverse = np.unique(theta.real, axis=0, return_inverse=True)
    parts = [of_sets(point, theta[inverse.ravel() == k]) for k, point in enumerate(real)]
    return np.concatenate(parts)[np.argsort(np.argsort(inverse.ravel(), kind="stable"))]
