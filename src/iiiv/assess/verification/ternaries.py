"""Pins the ternaries of a database, and holds a database to those pins.

A ternary is pinned in two ways. Some stable equilibria, one for each set of phases that a grid
finds, give their Gibbs energy. But a parameter may count for almost nothing in those, or
only in a narrow range of temperature. So each of the ternary's own parameters also gives the Gibbs
energy of its phase at site fractions where that parameter counts for much.

All energies are counted from the stable pure elements at the same temperature. So a change of
reference state moves no pin, as it moves no equilibrium.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from iiiv.errors import ConvergenceError, InputError
from iiiv.files.expected import ExpectedEquilibrium, ExpectedState, ExpectedTernary
from iiiv.files.units import BAR
from iiiv.thermo.coexistence.alloy import equilibria
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.systems.system import System

Sites = tuple[dict[str, float], ...]  # the site fractions on each sublattice
Row = tuple[str, float | None, float | None, float, str]  # what, pinned, found, tolerance, reason

# In J per mole of atoms. An energy at fixed site fractions needs no solver, so it is more exact.
_OF_AN_EQUILIBRIUM, _OF_A_STATE = 0.1, 0.005
_TEMPERATURES, _DIVISIONS, _MOST_EQUILIBRIA = 5, 7, 24
_LEAST_SHARE = 1e-6  # of the atoms, in a phase that counts as present
_SHUT_OUT = -5e6  # J/mol; the potential of an element that is to be absent
_KINDS = ("G", "L", "TC", "NT", "BMAGN", "THETA", "GD")
_UNEVEN = 0.45  # each constituent over the one before it; equal ones would hide every odd term


def ternary_parameters(system: System) -> dict[tuple[str, ...], list[dict[str, Any]]]:
    """Return pycalphad's records of the parameters that name three or more elements, by those."""
    found: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for record in system.database.search(lambda record: record["parameter_type"] in _KINDS):
        species = [one for site in record["constituent_array"] for one in site]
        named = {element for one in species for element in one.constituents} - {"VA", "/-", "*"}
        if len(named) > 2 and named <= {*system.elements}:
            found.setdefault(tuple(sorted(named)), []).append(record)
    return dict(sorted(found.items()))


def _telling_sites(phase: Phase, named: Sequence[Sequence[Any]]) -> Sites | None:
    """Return site fractions at which a parameter counts for much; None if the phase lacks them."""
    sites = []
    for index, (in_parameter, site) in enumerate(
        zip(named, phase.model.constituents, strict=False)
    ):
        present = sorted(species.name for species in site)
        names = (
            present
            if in_parameter[0].name == "*"
            else sorted(species.name for species in in_parameter)
        )
        if not {*names} <= {*present}:
            return None
        # Alternating the order keeps an ordered phase ordered, where its own terms do not cancel.
        shares = _UNEVEN ** np.arange(len(names))[:: -1 if index % 2 else 1]
        sites.append(dict(zip(names, np.round(shares / shares.sum(), 4).tolist(), strict=True)))
    return tuple(sites) if len(sites) == len(phase.model.constituents) else None


class _Ternary:
    """A system of three elements, with the options under which it is pinned."""

    def __init__(self, system: System, pressure: float | None, **chosen: Any) -> None:
        self.system, self.P = system, pressure or BAR
        self.phases = system.phases(gas=pressure is not None, **chosen)
        self._pure: dict[float, Array] = {}

    def pure(self, T: float) -> Array:
        """Return G of each stable element, or zero for one that has no phase of its own."""
        if T not in self._pure:
            mu = _SHUT_OUT * (1 - np.eye(3))
            heights = [
                p.lowest(np.full(3, T), self.P, mu, self.system.theta).height for p in self.phases
            ]
            lowest = np.nanmin(heights, axis=0)
            self._pure[T] = np.where(lowest < -_SHUT_OUT / 1000, lowest, 0)
        return self._pure[T]

    def equilibria(self, T: Array, x: Array) -> list[tuple[Array, dict[str, float]]]:
        """Return the potentials and each phase's share, at each T and row of overall fractions.

        The potentials are NaN where the equilibrium does not converge.
        """
        rivals = Rivals(self.phases, self.P, self.system.theta)
        at, found = equilibria(rivals, T, x), []
        for row, kelvin in enumerate(T.tolist()):
            shares: dict[str, float] = defaultdict(float)
            for k, amount in zip(at.states.phase[row], at.amounts[row].tolist(), strict=True):
                if amount > _LEAST_SHARE and at.is_exact[row]:
                    shares[self.phases[k].name] += amount
            mu = R * kelvin * at.mu[row] if at.is_exact[row] else np.full(3, np.nan)
            found.append((mu - self.pure(kelvin), dict(shares)))
        return found

    def energy(self, name: str, T: float, sites: Sites) -> float:
        """Return G of formation at fixed site fractions; NaN if the phase has no atoms there."""
        phase = self.system.phase(name)
        given = [(y.sublattice_index, y.species.name) for y in phase.model.site_fractions]
        if lacking := {(i, species) for i, site in enumerate(sites) for species in site} - {*given}:
            raise InputError(f"{name} has no {min(lacking)[1]} on that sublattice")
        y = np.array(
            [[sites[i].get(species, 0) if i < len(sites) else 0 for i, species in given]]
        ).clip(1e-12)
        atoms = phase.constitution.amounts(y)[0][0]
        G = phase.at_sites(np.array([T]), self.P, y, self.system.theta)[0]
        return float(G - atoms @ self.pure(T) / atoms.sum())


def _chosen_equilibria(
    ternary: _Ternary, temperatures: Sequence[float], with_parameters: set[str]
) -> list[ExpectedEquilibrium]:
    """Return the point that lies deepest in each field, those with ternary parameters first."""
    steps = [
        (i, j, _DIVISIONS - i - j) for i in range(_DIVISIONS + 1) for j in range(_DIVISIONS + 1 - i)
    ]
    # The offsets keep the points off the edges, and off the lines on which compounds lie.
    grid = np.round(np.add(steps, [0.27, 0.31, 0.42]) / (_DIVISIONS + 1), 5)
    best: dict[tuple[str, ...], tuple[float, ExpectedEquilibrium]] = {}
    all_T, all_x = np.repeat(temperatures, len(grid)), np.tile(grid, (len(temperatures), 1))
    for T, x, (mu, shares) in zip(all_T, all_x, ternary.equilibria(all_T, all_x), strict=True):
        names, depth = tuple(sorted(shares)), min(shares.values(), default=0) * x.min()
        if np.isfinite(mu).all() and depth > best.get(names, (0,))[0]:
            pin = ExpectedEquilibrium(T=T, x=tuple(x), phases=names, G=round(float(x @ mu), 3))
            best[names] = depth, pin
    if not best:
        raise ConvergenceError("None of its equilibria converged.")
    ranked = sorted(
        best, key=lambda names: (not with_parameters.intersection(names), -best[names][0])
    )
    return [best[names][1] for names in sorted(ranked[:_MOST_EQUILIBRIA])]


def pinned_ternary(
    system: System, records: Sequence[Mapping[str, Any]], span: tuple[float, float], **options: Any
) -> ExpectedTernary:
    """Return the pins of a system of three elements, whose own parameters are `records`.

    `span` is the range of T in K, and `options` are the pressure, `suspend` and `restore`.
    """
    ternary = _Ternary(system, **options)
    temperatures = np.linspace(*span, 2 * _TEMPERATURES + 1)[1::2].round().tolist()
    names = {name for phase in ternary.phases for name in (phase.name, phase.disordered_part)}
    names |= {
        system.database.phases[p.name].model_hints.get("disordered_phase") for p in ternary.phases
    }
    states: dict[str, ExpectedState] = {}
    for record in (record for record in records if record["phase_name"] in names):
        name, T = record["phase_name"], temperatures[len(temperatures) // 2]
        sites = _telling_sites(system.phase(name), record["constituent_array"])
        if sites and np.isfinite(G := ternary.energy(name, T, sites)):
            states[f"{name} {sites}"] = ExpectedState(phase=name, T=T, sites=sites, G=round(G, 4))
    equilibria = _chosen_equilibria(
        ternary, temperatures, {state.phase for state in states.values()}
    )
    keys = {"equilibria": equilibria, "states": [states[key] for key in sorted(states)]}
    return ExpectedTernary.model_validate({"elements": system.elements} | options | keys)


def ternary_rows(system: System, wanted: ExpectedTernary, **chosen: Any) -> Iterator[Row]:
    """Yield each pinned value of a ternary beside today's."""
    ternary = _Ternary(system, wanted.pressure, **chosen)
    T = np.array([entry.T for entry in wanted.equilibria])
    x = np.array([np.divide(entry.x, sum(entry.x)) for entry in wanted.equilibria])
    found = ternary.equilibria(T, x)
    for entry, overall, (mu, shares) in zip(wanted.equilibria, x, found, strict=True):
        now = tuple(sorted(shares))
        reason = "" if now == entry.phases else f"the phases are now {' + '.join(now) or 'none'}"
        G = float(overall @ mu) if np.isfinite(mu).all() else None
        what = f"{' + '.join(entry.phases)}: G at {entry.T:g} K"
        yield what, entry.G, G, _OF_AN_EQUILIBRIUM, reason
    for state in wanted.states:
        what = (
            f"{state.phase} as {':'.join(','.join(site) for site in state.sites)}: G at "
            f"{state.T:g} K"
        )
        try:
            yield (
                what,
                state.G,
                ternary.energy(state.phase, state.T, state.sites),
                _OF_A_STATE,
                "",
            )
        except InputError as error:
            yield what, state.G, None, _OF_A_STATE, f"gone: {str(error).partition('. ')[0]}"
