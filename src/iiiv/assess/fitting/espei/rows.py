"""Each row of data as an ESPEI dataset of its own, since ESPEI takes only one weight for each.

A row that ESPEI would score differently from us is refused. docs/refitting.md lists the reasons.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np

from iiiv.assess.fitting.blocks.equations import EquationBlock
from iiiv.assess.fitting.comparison import undercut
from iiiv.assess.fitting.equations import Omission, ledger_of
from iiiv.assess.fitting.groups import Equations
from iiiv.assess.fitting.kinds import calorimetry
from iiiv.assess.fitting.kinds.observations import pressure
from iiiv.assess.fitting.residuals import RowKey, row_key
from iiiv.errors import InputError
from iiiv.files.datasets.dataset import HYPERPLANE, Dataset
from iiiv.files.datasets.espei import SIGMA, Json
from iiiv.files.units import ATM, FARADAY, T_STANDARD
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

_OFF_STOICHIOMETRY = 0.001
_NEARLY_PURE = 1e-9
_SAME_ENERGY = 1e-3  # J/mol
_INSIDE_GAP = 0.1  # J/mol below the phase's own tangent
_SAME_SCORE = 0.5  # standard deviations


class Unusable(Exception):
    """The reason why ESPEI has no way to take a row."""


def _common_keys(
    system: System,
    dataset: Dataset,
    i: int,
    phases: Iterable[str],
    output: str,
    weight: float,
    x: Array | None = None,
) -> Json:
    """Return the keys that every ESPEI dataset has, for row i at the composition x."""
    P = float(dataset.values["P"][i]) if "P" in dataset.values else ATM
    conditions: Json = {"P": max(P, _NEARLY_PURE), "T": [float(dataset.values["T"][i])]}
    if x is not None:
        inside = x.clip(_NEARLY_PURE, 1 - len(x) * _NEARLY_PURE).tolist()
        conditions |= {
            f"X_{e}": [at] for e, at in zip(system.elements[1:], inside[1:], strict=True)
        }
    return {
        "components": [*sorted(system.elements), *({"VA"} & system.database.elements)],
        "phases": sorted({*phases}),
        "conditions": conditions,
        "output": output,
        "weight": float(weight),
        "reference": dataset.reference,
        "comment": f"{dataset.origin}; {dataset.locator}",
    }


def _own_tie_line(system: System, dataset: Dataset, i: int) -> Json:
    """Write a row that came in ESPEI's form as it came, but for a compound's composition."""
    names, vertices = list(system.elements[1:]), list[list[Any]]()
    for k, name in enumerate(dataset.phases):
        phase = None if name == HYPERPLANE else system.phase(name)
        x = [float(dataset.x(k, element)[i]) for element in names]
        given = not (np.isnan(x).any() or isinstance(phase, Compound))
        vertices.append([phase.name if phase else name, names, x if given else [None] * len(x)])
        vertices[-1] += ["disordered"] if k in dataset.disordered else []
    if all(vertex[2][0] is None for vertex in vertices):
        raise Unusable("ESPEI needs the composition of a solution phase to place its tangent")
    phases = (vertex[0] for vertex in vertices if vertex[0] != HYPERPLANE)
    weight = SIGMA["ZPF"] / dataset.sigma["G"][i]
    return _common_keys(system, dataset, i, phases, "ZPF", weight) | {"values": [vertices]}


def espei_rows(
    system: System, datasets: Sequence[Dataset], as_read: Sequence[Dataset]
) -> tuple[list[tuple[Dataset, int, Json]], list[Omission]]:
    """Convert each usable row. Returns dataset, index and result; and the refused.

    `as_read` are the datasets before their errors in joules were replaced.
    """
    in_joules = {row_key(d, i): (d, i) for d in as_read if d.in_joules for i in range(len(d))}
    converted, refused = [], dict[tuple[Dataset, str], list[int]]()
    done: set[RowKey] = set()
    groups: list[Equations] = []
    for dataset in datasets:
        try:
            groups += cast(list[Equations], ledger_of(system, [dataset], first_order=True).used)
        except InputError:
            reason = "ESPEI needs a composition inside the range of a solution to place its tangent"
            refused[dataset, reason] = list(map(dataset.place, range(len(dataset))))
    for group in groups:
        keys = [row_key(group.dataset, number) for number in group.numbers.tolist()]
        is_own = group.dataset.is_espei and group.dataset.kind in ("ZPF", "STABILITY")
        converter = None if is_own else RowWriter(group, np.array(system.theta))
        for i, (number, key) in enumerate(zip(group.numbers.tolist(), keys, strict=True)):
            if is_own and key in done:
                continue
            done.add(key)
            try:
                row = (
                    converter.row(i)
                    if converter
                    else _own_tie_line(group.rows.system, *in_joules[key])
                )
                converted.append((group.dataset, number, row))
            except Unusable as reason:
                refused.setdefault((group.dataset, str(reason)), []).append(key[2])
    omissions = [Omission(d.name, tuple(rows), why, len(d)) for (d, why), rows in refused.items()]
    return converted, omissions


class RowWriter:
    """Writes the rows of one group of equations."""

    def __init__(self, group: Equations, theta: Array) -> None:
        self.group, self.rows, self.dataset = group, group.rows, group.rows.dataset
        self.system, self.phases = group.rows.system, group.rows.phases
        self.theta, block = theta, EquationBlock.of(group)
        self.spreads = block.spreads(theta).max(axis=1)  # the effective sigma of each row
        self.undercut = list(undercut(group, theta)) if self.dataset.kind == "ZPF" else []

    def row(self, i: int) -> Json:
        """Return one row as a dataset in ESPEI's form, or raise `Unusable`."""
        kind = self.dataset.kind
        if self.dataset.substrate:
            raise Unusable("ESPEI has no model of a strained layer")
        if not self.dataset.about.is_in_espei:
            raise Unusable(f"ESPEI has no output for {self.dataset.about.words}")
        if self.dataset.suspend:
            raise Unusable(f"ESPEI cannot suspend {self.dataset.suspend[0]} for one dataset")
        convert = {"ZPF": self._tie_line, "ACR": self._activity, "EMF": self._activity}
        z = {key: column[[i]] for key, column in self.rows.inputs.items()}
        return convert.get(kind, self._thermochemical)(i, z)

    def _base(self, i: int, output: str, weight: float, x: Array | None = None) -> Json:
        phases = [phase.name for phase in self.phases]
        return _common_keys(self.system, self.dataset, i, phases, output, weight, x)

    def _tie_line(self, i: int, z: dict[str, Array]) -> Json:
        rows, names = self.rows, list(self.system.elements[1:])
        x = [
            rows.composition(k, z)[0] if rows.is_complete(k) else None
            for k in range(len(self.phases))
        ]
        vertices = [
            [phase.name, names, [None] * len(names) if at is None else at[1:].tolist()]
            for phase, at in zip(self.phases, self._typed_vertices(i, x), strict=True)
        ]
        return self._base(i, "ZPF", SIGMA["ZPF"] / self.spreads[i]) | {"values": [vertices]}

    def _typed_vertices(self, i: int, x: list[Array | None]) -> list[Array | None]:
        for phase, rows in self.undercut:
            if rows[i]:
                raise Unusable(f"it is metastable, and ESPEI would let {phase} form")
        crystal = self.rows.crystal
        if crystal and self.rows.is_binary and len(x) == 2:
            # At the exact stoichiometry, any melting point that is too high scores zero.
            k = 1 - self.phases.index(crystal)
            at_crystal = (at := x[k]) is None or abs(at[1] - crystal.x) < _OFF_STOICHIOMETRY
            if at_crystal and self.phases[k].fixes_potentials:
                x[k] = crystal.composition + _OFF_STOICHIOMETRY * np.array([1, -1])
        if all(at is None for at in x):
            raise Unusable("ESPEI needs the composition of a solution phase to place its tangent")
        if any(x[k] is None or not self.phases[k].fixes_potentials for k in self.rows.measured):
            raise Unusable("ESPEI cannot use part of a composition, or that of a line compound")
        return x

    def _activity(self, i: int, z: dict[str, Array]) -> Json:
        """Return row i of activities or EMFs as an ESPEI dataset, if ESPEI would score
        it as we do.
        """
        dataset, elements, state = self.dataset, self.system.elements, self.dataset.activity_state
        stated = dataset.reference_states.get(dataset.subject, dataset.phases[0])
        references = [self.system.phase(name) for name in (state.phases if state else [stated])]
        if not self.rows.is_complete(0) or all(isinstance(p, Compound) for p in references):
            raise Unusable("ESPEI needs a composition, and a solution phase as the reference")
        T, value, x = z["T"], dataset.values["value"][i], self.rows.composition(0, z)
        energy = R * T[0] if dataset.kind == "ACR" else dataset.electrons * FARADAY
        side, sigma = elements.index(dataset.subject), self.spreads[i] * energy
        assert self.group.residual.tangent is not None
        ours = self.group.residual.tangent(z, self.theta[None])
        theirs = equilibrium_potentials(self.system.phases(), T, pressure(z), x, self.theta)
        if not abs(ours - theirs)[0, side] < _SAME_SCORE * sigma:
            raise Unusable("the phase is not stable there, and ESPEI would take the stable state")
        activity = value if dataset.kind == "ACR" else np.exp(-energy * value / (R * T[0]))
        at = np.array([state.x[e] for e in elements]) if state else np.eye(len(elements))[side]
        conditions = {
            k: np.ravel(v).item() for k, v in self._base(i, "", 1, at)["conditions"].items()
        }
        conditions["T"] = state.T if state else conditions["T"]
        return self._base(i, f"ACR_{dataset.subject}", SIGMA["ACR"] / sigma, x[0]) | {
            "reference_state": {"phases": [p.name for p in references], "conditions": conditions},
            "values": [[[float(activity)]]],
        }

    def _thermochemical(self, i: int, z: dict[str, Array]) -> Json:
        """Return a row with a `solver` block where that is needed and right, and else as an
        equilibrium.
        """
        dataset, phase, rows = self.dataset, self.phases[0], self.rows
        kind, _, relation = dataset.output.partition("_")
        atoms, x = calorimetry.atoms_per_mole(rows), calorimetry.composition_of(rows)(z)
        value, weight = z["value"][0] / atoms, SIGMA.get(kind, 1) * atoms / self.spreads[i]
        baseline = np.ravel(calorimetry.baseline_of(rows)(z, self.theta[None] + 1j, x))[0]
        same_mixing = relation == "MIX" and self._has_espeis_mixing(z, x, baseline.real)
        same_formation = relation == "FORM" and self._has_espeis_elements()
        only_by_sites = self._why_only_by_sites(phase, z, x)
        can_by_sites = (same_mixing or same_formation) and kind in SIGMA and z["T"][0] >= T_STANDARD
        if can_by_sites and (
            dataset.configurations or (only_by_sites and not phase.has_internal_freedom)
        ):
            return (
                self._base(i, dataset.output, weight)
                | self._solver(z, x)
                | {"values": [[[float(value)]]]}
            )
        if only_by_sites:
            raise Unusable(only_by_sites)
        if not same_mixing:
            if baseline.imag:
                raise Unusable("its reference state is itself being fitted")
            value += baseline.real
        output = dataset.output if same_mixing else kind
        return self._base(i, output, weight, x[0]) | {"values": [[[float(value)]]]}

    def _has_espeis_mixing(self, z: dict[str, Array], x: Array, baseline: float) -> bool:
        if self.phases[0].disordered_part:
            return False
        as_espei = replace(self.rows, dataset=replace(self.dataset, from_end_members=True))
        theirs = calorimetry.baseline_of(as_espei)(z, self.theta[None], x)
        return bool(abs(theirs[0] - baseline) < _SAME_ENERGY)

    def _has_espeis_elements(self) -> bool:
        """Say whether the data refer to the phases of the ELEMENT statements, which ESPEI always
        takes.
        """
        stated = {e: self.system.database.refstates[e]["phase"] for e in self.system.elements}
        usable = {*stated.values()} <= {*self.system.phase_names} - self.system.gases
        agrees = self.dataset.reference_states.items() <= stated.items()
        return usable and agrees and not self.dataset.reference_T

    def _why_only_by_sites(self, phase: Phase, z: dict[str, Array], x: Array) -> str:
        if self.dataset.excluded or (self.dataset.configurations and phase.has_internal_freedom):
            return (
                "ESPEI takes fixed sites and excluded terms only for _FORM and _MIX from 298.15 K"
            )
        if x.max() == 1:
            return "ESPEI's equilibrium needs a phase with more than one element"
        if len(self.phases) == 1 and not isinstance(phase, Compound):
            mu = phase.potentials(z["T"], pressure(z), x, self.theta)
            if phase.lowest(z["T"], pressure(z), mu, self.theta).height[0] < -_INSIDE_GAP:
                return "it lies inside a miscibility gap, where ESPEI would let the phase unmix"
        return ""

    def _solver(self, z: dict[str, Array], x: Array) -> Json:
        """Return the `solver` block that holds the phase at a row's site fractions."""
        phase = self.phases[0]
        fractions = phase.model.site_fractions
        if self.dataset.configurations:
            y = [z[f"site{j}"][0] for j in range(len(fractions))]
        else:
            y = list(phase.site_fractions(z["T"], pressure(z), x, self.theta)[0])
        sites: list[dict[str, float]] = [{} for _ in phase.model.constituents]
        for fraction, value in zip(fractions, y, strict=True):
            if value:
                sites[fraction.sublattice_index][fraction.species.name] = float(value)

        def listed(items: Any) -> Any:
            return list(items) if len(items) > 1 else next(iter(items))

        solver = {
            "mode": "manual",
            "sublattice_site_ratios": list(self.system.database.phases[phase.name].sublattices),
            "sublattice_configurations": [[listed(site) for site in sites]],
            "sublattice_occupancies": [[listed(site.values()) for site in sites]],
        }
        excluded = {"excluded_model_contributions": list(self.dataset.excluded)}
        return {"solver": solver} | (excluded if self.dataset.excluded else {})
