"""Turns a dataset into equations that are zero when the model agrees with it.

Phase equilibria are written as driving forces. Those exist whether or not the model makes the
phases stable, so they pull from any starting point.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.calorimetry import Calorimetry
from iiiv.assess.fitting.terms import Function, Inputs, Potentials, Unsupported
from iiiv.equilibria.binary.vapour import volatile_side
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import WITH_SUBJECT, Dataset
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phase import Compound, binary_compounds
from iiiv.thermo.solution import Solution
from iiiv.thermo.system import System

FARADAY = 96485.33212  # C/mol


@dataclass(frozen=True)
class Equations:
    """For some rows of a dataset. Compositions are logits; pressures and activities logarithms.

    `primary` is the input in which a residual is reported. A `one_sided` equation is satisfied
    while it has that sign.
    """

    dataset: Dataset
    rows: Array
    inputs: Inputs
    sigma: Inputs
    function: Function
    count: int
    primary: str
    one_sided: int = 0


def is_logarithmic(dataset: Dataset, key: str) -> bool:
    return key == "P" or (key == "value" and dataset.kind in ("P", "ACR"))


def equations_of(system: System, dataset: Dataset) -> list[Equations]:
    """One for each pattern of measured compositions among the rows."""
    try:
        if dataset.obstacle:
            raise Unsupported(f"it {dataset.obstacle}")
        for element in (*dataset.components, *dataset.reference_states):
            terms.side_of(system, element)
        return list(_grouped(system, dataset))
    except InputError as error:
        kind = Unsupported if isinstance(error, Unsupported) else InputError
        raise kind(f"{dataset.file}:{dataset.line}: {str(error).rstrip('.')}.") from None


def _grouped(system: System, dataset: Dataset) -> Iterator[Equations]:
    phases = [terms.array_phase(system, name) for name in dataset.phases]
    inputs = {key: column for key, column in dataset.values.items() if not key.startswith("x")}
    sigma = {key: column for key, column in dataset.sigma.items() if not key.startswith("x")}
    for key in [key for key in inputs if is_logarithmic(dataset, key)]:
        if key in sigma:
            sigma[key] = sigma[key] / inputs[key]
        inputs[key] = np.log(inputs[key])
    sign = 1 if dataset.element == system.elements[1] else -1
    known = np.zeros((len(dataset), len(phases)), bool)
    for k, phase in enumerate(phases):
        x, key = dataset.x(k, system.elements[1]), f"x{k}"
        low, high = phase.x_range
        if dataset.espei is None and ((x < low - 0.02) | (x > high + 0.02)).any():
            raise InputError(
                f"a composition lies outside the range of {phase.name}, {low:g} to {high:g}"
            )
        if isinstance(phase, Solution) and key in dataset.values:
            typed = dataset.values[key]
            inputs[key] = sign * logit(typed)
            # In an equilibrium, a composition at the very edge only says "too little to measure".
            inside = (x > low) & (x < high) | (dataset.kind not in ("ZPF", *WITH_SUBJECT))
            known[:, k] = ~np.isnan(x) & (inside | (typed > 0) & (typed < 1e-9))
            if key in dataset.sigma:
                spread = typed * (1 - typed)
                sigma[key] = np.where(spread > 0, dataset.sigma[key] / spread.clip(1e-300), 0)
    for pattern in np.unique(known, axis=0):
        rows = np.flatnonzero((known == pattern).all(axis=1))
        unused = {f"x{k}" for k in np.flatnonzero(~pattern)}
        own, spreads = (
            {k: v[rows] for k, v in d.items() if k not in unused} for d in (inputs, sigma)
        )
        function, count = _Builder(system, dataset, phases, own).build()
        if "G" not in spreads and sum((s > 0).all() for s in spreads.values()) < count:
            raise InputError("an uncertainty is missing: give one for T and for each composition")
        one_sided = {"stable": 1, "decomposed": -1}.get(dataset.observed, 0)
        primary = "value" if "value" in own else "T"
        yield Equations(dataset, rows, own, spreads, function, count, primary, one_sided)


class _Builder:
    def __init__(
        self, system: System, dataset: Dataset, phases: list[Compound | Solution], inputs: Inputs
    ) -> None:
        self.system, self.dataset, self.phases, self.inputs = system, dataset, phases, inputs
        self.measured = [k for k in range(len(phases)) if f"x{k}" in inputs]
        self.compounds = [p for p in phases if isinstance(p, Compound)]

    def build(self) -> tuple[Function, int]:
        kind = self.dataset.kind
        if kind == "ZPF":
            return self._equilibrium()
        if kind == "CRITICAL":
            return self._critical(), 2
        if kind in ("P", "T_DECOMP", "STABILITY"):
            return self._pressure(), 1
        if kind in ("ACR", "EMF"):
            return self._activity(), 1
        fixed = self.compounds[0].x if self.compounds else self._pure_side()
        column = f"x{self.measured[0]}" if self.measured else None
        return Calorimetry(self.system, self.dataset, self.phases).equation(fixed, column), 1

    def _potentials(self, k: int, z: Inputs, theta: Array) -> Potentials:
        phase = self.phases[k]
        assert isinstance(phase, Solution)
        return terms.potentials(phase, z["T"], z[f"x{k}"], theta)

    def _pure_side(self) -> int | None:
        """Which element the dataset is about, if it holds only one."""
        if len(self.dataset.components) == 1:
            return self.system.elements.index(self.dataset.components[0])
        x = self.dataset.x(0, self.system.elements[1])
        if len(self.phases) == 1 and self.compounds and self.compounds[0].x in (0, 1):
            return int(self.compounds[0].x)
        return int(x[0]) if len(self.phases) == 1 and {*x} in ({0.0}, {1.0}) else None

    def _tangent(self) -> tuple[Callable[[Inputs, Array], Potentials], set[int]]:
        """How to get the potentials, and the phases that this uses up."""
        phases = self.phases
        if self.measured:
            anchor = next((k for k in self.measured if phases[k].is_liquid), self.measured[0])
            return (lambda z, theta: self._potentials(anchor, z, theta)), {anchor}
        if (side := self._pure_side()) is not None:

            def pure(z: Inputs, theta: Array) -> Potentials:
                own, absent = phases[0].gibbs(z["T"], side, BAR, theta), np.full(len(z["T"]), -1e8)
                return (absent, own) if side else (own, absent)

            return pure, {0}
        if len(phases) == 1:
            raise InputError(f"{phases[0].name} alone fixes no potential; give x or a second phase")
        fixed = sorted((p.x, k) for k, p in enumerate(phases) if isinstance(p, Compound))
        a, b = 0, len(phases) - 1
        if len(fixed) > 1 and fixed[0][0] < fixed[-1][0]:
            a, b = fixed[0][1], fixed[-1][1]
        elif self.dataset.components[0] != self.system.elements[0]:
            a, b = b, a  # the phases are listed from the dataset's first component to its second
        if phases[a].x_range[0] >= phases[b].x_range[1]:
            a, b = b, a
        return (lambda z, theta: terms.common_tangent(phases[a], phases[b], z["T"], theta)), {a, b}

    def _equilibrium(self) -> tuple[Function, int]:
        phases = self.phases
        if len(phases) == 2 and not self.measured:
            edges = {
                x for k in (0, 1) for x in self.dataset.x(k, self.system.elements[1]) if x in (0, 1)
            }
            x = (
                self.compounds[0].x
                if self.compounds
                else edges.pop()
                if len(edges) == 1
                else self._pure_side()
            )
            if x is None or not all(p.x_range[0] <= x <= p.x_range[1] for p in phases):
                raise InputError("two phases need a composition, unless they meet at a fixed one")
            first, second = (terms.at_composition(phase, x) for phase in phases)
            return (lambda z, theta: [first(z["T"], theta, 0) - second(z["T"], theta, 0)]), 1
        tangent, used = self._tangent()
        others = [k for k in range(len(phases)) if k not in used]
        twin = {k: j for k in others for j in self.measured if phases[j] is phases[k]}

        def function(z: Inputs, theta: Array) -> list[Array]:
            mu, result = tangent(z, theta), []
            for k in others:
                if k in self.measured:
                    result += [
                        a - b for a, b in zip(self._potentials(k, z, theta), mu, strict=True)
                    ]
                else:
                    away = expit(z[f"x{twin[k]}"]) if k in twin else None
                    result.append(terms.driving_force(phases[k], z["T"], mu, theta, away))
            return result

        return function, sum(1 + (k in self.measured) for k in others)

    def _critical(self) -> Function:
        if not self.measured:
            raise InputError("a critical point needs a solution phase and its composition")

        def function(z: Inputs, theta: Array) -> list[Array]:
            shifted = (
                self._potentials(0, z | {"x0": z["x0"] + h}, theta) for h in (-0.02, 0, 0.02)
            )
            low, mid, high = (mu_B - mu_A for mu_A, mu_B in shifted)
            return [(high - low) / 0.04, (high - 2 * mid + low) / 0.02**2]

        return function

    def _pressure(self) -> Function:
        gas, subject = self.system.require_gas(), self.dataset.subject
        column = None if subject in ("", "TOTAL") else terms.species_column(gas, subject)
        key = "value" if self.dataset.kind == "P" else "P"
        total = column is None or gas.species[column] == "N2"  # a trace species has no P of its own

        def observed(z: Inputs) -> Array:
            return z[key] + (
                gas.log_coefficient(z["T"], np.exp(z[key])) if total and gas.is_real else 0
            )

        crystal = next(iter(binary_compounds(self.compounds)), None)
        other = next((p for p in self.phases if p is not crystal), None)
        own = (
            crystal
            and column is not None
            and gas.atoms[column, 1] == crystal.x * gas.atoms[column].sum()
        )
        if crystal and own:  # the crystal's own molecule: the crystal alone fixes its pressure
            return lambda z, theta: [
                terms.log_fugacity(
                    gas, column, z["T"], (crystal.gibbs(z["T"], theta=theta),) * 2, theta
                )
                - observed(z)
            ]
        if crystal and other and not self.measured and (key == "P" or isinstance(other, Solution)):
            # The pressure fixes the tangent, so no tie line need exist yet.
            volatile = volatile_side(self.system, crystal)

            def against_other(z: Inputs, theta: Array) -> list[Array]:
                mu = terms.under_pressure(
                    gas, column, crystal, volatile, z["T"], observed(z), theta
                )
                return [terms.driving_force(other, z["T"], mu, theta)]

            return against_other
        if key == "P":
            raise InputError(
                "a decomposition lists a stoichiometric compound and what it leaves behind"
            )
        tangent = self._through(crystal) if crystal and self.measured else self._tangent()[0]
        return lambda z, theta: [
            terms.log_fugacity(gas, column, z["T"], tangent(z, theta), theta) - observed(z)
        ]

    def _through(self, crystal: Compound) -> Callable[[Inputs, Array], Potentials]:
        """The slope of the measured solution, through the crystal that saturates it."""
        solution = self._tangent()[0]

        def tangent(z: Inputs, theta: Array) -> Potentials:
            mu = solution(z, theta)
            shift = terms.driving_force(crystal, z["T"], mu, theta)
            rich = (expit(z[f"x{self.measured[0]}"]) < crystal.x) * 1.0  # in the first element
            # The minor element's potential comes from the crystal, since x says least about it.
            return mu[0] + (1 - rich) * shift / (1 - crystal.x), mu[1] + rich * shift / crystal.x

        return tangent

    def _activity(self) -> Function:
        dataset = self.dataset
        side = terms.side_of(self.system, dataset.subject)
        stated = dataset.reference_states.get(dataset.subject)
        if stated is None and len(self.phases) > 1:
            raise InputError(
                f"say what {dataset.subject} refers to, as in "
                f"reference_states: {{{dataset.subject}: LIQUID}}"
            )
        reference = terms.pure_element(self.system, side, stated or dataset.phases[0])
        tangent = self._tangent()[0]

        def function(z: Inputs, theta: Array) -> list[Array]:
            change = tangent(z, theta)[side] - reference(z["T"], theta, 0)
            if dataset.kind == "EMF":
                return [-change / (dataset.electrons * FARADAY) - z["value"]]
            return [change / (R * z["T"]) - z["value"]]

        return function
