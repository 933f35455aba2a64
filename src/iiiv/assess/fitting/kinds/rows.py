"""What every kind of dataset starts from, and what it gives back."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, softmax

from iiiv.assess.fitting.terms import Function, Inputs
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.binary import BinaryPhase, as_binary
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

TRACE = 1e-15  # the least mole fraction

Tangent = Callable[[Inputs, Array], Array]  # the potentials of each row, of its inputs and theta


@dataclass(frozen=True)
class Piece:
    """`count` equations for each row, which are zero when the model agrees with it.

    `tangent` gives the chemical potentials that the rows claim to be stable. Pieces with the same
    `key` have the same function, and are evaluated together. If `one_sided` is 1 or -1, any value
    of that sign agrees with the row too.
    """

    function: Function
    count: int = 1
    tangent: Tangent | None = None
    key: Hashable = None
    one_sided: int = 0


def pressure(z: Inputs) -> Any:
    return np.exp(z["P"]) if "P" in z else BAR


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a dataset in which the same things were measured. `system` has just its elements.

    Among the inputs, fractions are logits: x0 of the second element of a binary, or else x0:GA and
    y0:GA. Pressures and activities are logarithms.
    """

    system: System
    dataset: Dataset
    phases: list[Phase]
    inputs: Inputs

    @property
    def is_binary(self) -> bool:
        return len(self.system.elements) == 2

    @property
    def binary_phases(self) -> list[BinaryPhase]:
        """The same as `phases`, where the system has two elements."""
        return list(map(as_binary, self.phases))

    @property
    def crystal(self) -> Compound | None:
        return next(iter(binary_compounds(self.phases)), None)

    @property
    def measured(self) -> list[int]:
        """The places of the phases with a measured fraction."""
        return [k for k in range(len(self.dataset.phases)) if self.fractions(k)]

    @property
    def pure_side(self) -> int | None:
        """Which element of a binary the rows are about, if they hold only one."""
        if len(self.dataset.components) == 1:
            return self.system.elements.index(self.dataset.components[0])
        phase, x = self.phases[0], self.dataset.x(0, self.system.elements[1])
        if len(self.phases) > 1 or not self.is_binary:
            return None
        if isinstance(phase, Compound) and phase.x in (0, 1):
            return int(phase.x)
        return int(x[0]) if {*x} in ({0.0}, {1.0}) else None

    def fractions(self, k: int) -> list[str]:
        """The keys of those that were measured in one phase."""
        return [key for key in self.inputs if key.partition(":")[0] in (f"x{k}", f"y{k}")]

    def unmeasured(self, k: int) -> list[int]:
        """The elements that share the rest of a phase."""
        return [i for i, e in enumerate(self.system.elements) if f"x{k}:{e}" not in self.inputs]

    def composition(self, k: int, z: Inputs, shares: Array | None = None) -> Array:
        """NaN where it does not follow from what was measured.

        `shares` are the logarithms of the unmeasured fractions, less that of the first.
        """
        elements, rows = self.system.elements, len(z["T"])
        if self.is_binary:
            return np.asarray(expit(np.outer(z.get(f"x{k}", np.full(rows, np.nan)), [-1, 1])))
        if any(key.startswith("y") for key in self.fractions(k)) and shares is None:
            return self._from_sites(k, z)
        x = np.column_stack([expit(z.get(f"x{k}:{e}", np.full(rows, np.nan))) for e in elements])
        rest, unknown = (1 - np.nansum(x, axis=1, keepdims=True)).clip(TRACE), self.unmeasured(k)
        if shares is not None or len(unknown) == 1:
            logs = np.zeros((rows, 1)) if shares is None else np.pad(shares, ((0, 0), (1, 0)))
            x[:, unknown] = rest * softmax(logs, axis=1)
        elif not self.dataset.overall:  # a line compound has further rules
            rules = np.vstack([np.ones(len(elements)), self.phases[k].minima.normals])
            if np.linalg.matrix_rank(rules[:, unknown]) == len(unknown):
                missing = np.eye(len(rules))[0] - np.nan_to_num(x) @ rules.T
                x[:, unknown] = (missing @ np.linalg.pinv(rules[:, unknown]).T).clip(TRACE)
        return x

    def _from_sites(self, k: int, z: Inputs) -> Array:
        model, blank = self.phases[k].constitution, np.full(len(z["T"]), np.nan)
        names = [y.species.name for y in self.phases[k].model.site_fractions]
        y = np.column_stack([expit(z.get(f"y{k}:{name}", blank)) for name in names])
        for site in model.sites > 0:
            if (open_ := site & np.isnan(y[0])).sum() == 1:
                y[:, open_] = (1 - np.nansum(y[:, site], axis=1, keepdims=True)).clip(TRACE)
        N = model.amounts(y)[0]
        return np.asarray(N / N.sum(axis=1, keepdims=True))

    def is_complete(self, k: int) -> bool:
        return bool(self.fractions(k)) and not np.isnan(self.composition(k, self.inputs)).any()

    def branch(self, k: int, z: Inputs) -> dict[str, Any]:
        """Which side of a miscibility gap a phase is on, as `Phase.lowest` takes it."""
        if self.is_complete(k):
            return {"near": self.composition(k, z)}
        twins = [j for j, phase in enumerate(self.phases) if phase is self.phases[k] and j != k]
        if known := [j for j in twins if self.is_complete(j)]:
            return {"near": self.composition(known[0], z), "side": -1}
        if not twins:
            return {}
        end = np.tile(self.phases[k].minima.end, (len(z["T"]), 1))
        return {"near": end, "side": 1 if k < twins[0] else -1}
