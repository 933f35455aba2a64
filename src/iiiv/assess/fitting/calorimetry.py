"""The equations of heat capacities, entropies, enthalpies and Gibbs energies."""

import numpy as np
from scipy.special import expit, logit, xlogy

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.terms import Function, Gibbs, Inputs, Unsupported
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import Dataset
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phase import Compound, binary_compounds
from iiiv.thermo.solution import Solution
from iiiv.thermo.system import System


class Calorimetry:
    def __init__(self, system: System, dataset: Dataset, phases: list[Compound | Solution]) -> None:
        self.system, self.dataset, self.phases = system, dataset, phases
        self.compounds = [p for p in phases if isinstance(p, Compound)]

    def _atoms_per_mole(self) -> float:
        crystal = next(iter(binary_compounds(self.compounds)), None)
        if crystal and not self.dataset.per:
            raise InputError(
                f"say whether the values of {crystal.name} are `per: formula` or `per: atom`"
            )
        if self.dataset.per == "formula" and not self.compounds:
            raise InputError("a solution has no formula unit; give its values `per: atom`")
        return sum(crystal.formula_unit) if crystal and self.dataset.per == "formula" else 1

    def _baseline(self, relation: str) -> list[tuple[float, Gibbs]]:
        """The two ends that a formation or mixing quantity is measured from, with their x."""
        phase, references = self.phases[0], self.dataset.reference_states
        if relation == "MIX":
            if not isinstance(phase, Solution):
                raise InputError(
                    f"{phase.name} has a fixed composition, so it has no mixing quantities"
                )
            return [(x, terms.at_composition(phase, x)) for x in phase.x_range]
        named = (references.get(element) for element in self.system.elements)
        return [
            (side, terms.pure_element(self.system, side, name)) for side, name in enumerate(named)
        ]

    def equation(self, fixed: float | None, column: str | None) -> Function:
        """The composition is `fixed`, or else stands in `column`."""
        kind, _, relation = self.dataset.output.partition("_")
        if relation == "RXN":
            change = terms.of_reaction(self.system, self.dataset)
            return lambda z, theta: [terms.quantity(kind, change, z["T"], theta) - z["value"]]
        phases, atoms, excluded = self.phases, self._atoms_per_mole(), set(self.dataset.excluded)
        if fixed is None and column is None:
            raise InputError(f"{phases[0].name} is a solution, so each row needs a composition")
        if any(phases[0].model.models.get(part, 0) != 0 for part in excluded - {"idmix"}):
            raise Unsupported(f"it excludes {', '.join(sorted(excluded))} from the model")
        ends = self._baseline(relation) if relation in ("FORM", "MIX") else []
        if relation == "FUS":
            phases = sorted(phases, key=lambda phase: not phase.is_liquid)

        def function(z: Inputs, theta: Array) -> list[Array]:
            T = z["T"]
            x = expit(z[str(column)]) if fixed is None else np.full(len(T), fixed)
            own = terms.at_composition(phases[0], x)
            value = terms.quantity(kind, own, T, theta)
            if relation == "CONTENT":
                value = value - terms.quantity(kind, own, np.full(len(T), self.dataset.T0), theta)
            if relation == "FUS":
                value = value - terms.quantity(kind, terms.at_composition(phases[1], x), T, theta)
            for (at, end), (other, _) in zip(ends, ends[::-1], strict=True):
                value = value - (other - x) / (other - at) * terms.quantity(kind, end, T, theta)
            if "idmix" in excluded and isinstance(phases[0], Solution):
                value = value - _ideal(kind, phases[0], T, x)
            return [atoms * value - z["value"]]

        return function


def _ideal(kind: str, phase: Solution, T: Array, x: Array) -> Array:
    y = expit(phase.site_logit(logit(x)))
    atoms = phase.ends.sum(axis=1) @ [1 - y, y]
    entropy = -R * phase.sites * (xlogy(y, y) + xlogy(1 - y, 1 - y)) / atoms
    return np.asarray({"SM": entropy, "GM": -T * entropy}.get(kind, 0 * T))
