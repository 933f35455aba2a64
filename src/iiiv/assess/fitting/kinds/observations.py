"""What every kind of dataset starts from, and the residual that it gives back."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, softmax

from iiiv.assess.fitting.terms import Inputs, ResidualFunction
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
class Residual:
    """The `count` equations of each row, which are zero when the model agrees with it.

    `function` gives their values from the inputs and theta. `tangent` gives the chemical potentials
    that the rows claim to be stable. Residuals with the same `key` have the same function, and are
    evaluated together. If `one_sided` is 1 or -1, any value of that sign agrees with the row too.
    Where the data name no phase or reaction, `choice` gives the one that the model takes.
    """

    function: ResidualFunction
    count: int = 1
    tangent: Tangent | None = None
    key: Hashable = None
    one_sided: int = 0
    choice: Callable[[Inputs, Array], list[str]] | None = None


def pressure(z: Inputs) -> Any:
    """Return the pressure in Pa of the rows with the inputs z. It is 1 bar if they state none."""
    return np.exp(z["P"]) if "P" in z else BAR


@dataclass(frozen=True, eq=False)
class Observations:
    """The rows of a dataset in which the same things were measured. `system` has just their
    elements.

    `inputs` has a column for each quantity, and is called z wherever it is passed around. Its
    fractions are logits. In a binary, x0 is that of the second element in phase 0; with more
    elements they are x0:GA, and y0:GA for a site fraction. Pressures and activities are logarithms.
    Below, k is the index of a phase in `phases`.
    """

    system: System
    dataset: Dataset
    phases: list[Phase]
    inputs: Inputs

    @property
    def is_binary(self) -> bool:
        """Whether the system has two elements."""
        return len(self.system.elements) == 2

    @property
    def binary_phases(self) -> list[BinaryPhase]:
        """The same as `phases`, where the system has two elements."""
        return list(map(as_binary, self.phases))

    @property
    def crystal(self) -> Compound | None:
        """The first stoichiometric compound among the phases, if there is one."""
        return next(iter(binary_compounds(self.phases)), None)

    @property
    def measured(self) -> list[int]:
        """The indices of the phases that have a measured fraction."""
        return [k for k in range(len(self.dataset.phases)) if self.fractions(k)]

    @property
    def pure_side(self) -> int | None:
        """The element of a binary, 0 or 1, that the rows are about; None unless they
        hold only one.
        """
        if len(self.dataset.components) == 1:
            return self.system.elements.index(self.dataset.components[0])
        phase, x = self.phases[0], self.dataset.x(0, self.system.elements[1])
        if len(self.phases) > 1 or not self.is_binary:
            return None
        if isinstance(phase, Compound) and phase.x in (0, 1):
            return int(phase.x)
        return int(x[0]) if {*x} in ({0.0}, {1.0}) else None

    def fractions(self, k: int) -> list[str]:
        """Return the keys of the fractions that were measured in one phase."""
        return [key for key in self.inputs if key.partition(":")[0] in (f"x{k}", f"y{k}")]

    def unmeasured(self, k: int) -> list[int]:
        """Return the indices of the elements whose mole fraction in one phase was not measured."""
        return [i for i, e in enumerate(self.system.elements) if f"x{k}:{e}" not in self.inputs]

    def composition(self, k: int, z: Inputs, shares: Array | None = None) -> Array:
        """Return the mole fractions of one phase, with shape (rows, elements).

        They are NaN where they do not follow from what was measured. `shares` supply those: they
        are the logarithms of the unmeasured fractions, less that of the first.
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
        """Say whether the whole composition of one phase follows from what was measured."""
        return bool(self.fractions(k)) and not np.isnan(self.composition(k, self.inputs)).any()

    def branch(self, k: int, z: Inputs) -> dict[str, Any]:
        """Return the arguments of `Phase.lowest` that pick the side of a gap on which a
        phase lies.
        """
        if self.is_complete(k):
            return {"near": self.composition(k, z)}
        twins = [j for j, phase in enumerate(self.phases) if phase is self.phases[k] and j != k]
        if known := [j for j in twins if self.is_complete(j)]:
            return {"near": self.composition(known[0], z), "side": -1}
        if not twins:
            return {}
        end = np.tile(self.phases[k].minima.end, (len(z["T"]), 1))
        return {"near": end, "side": 1 if k < twins[0] else -1}
