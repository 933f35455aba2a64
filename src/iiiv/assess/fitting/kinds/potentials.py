"""Data that measure a chemical potential: activities, EMFs and vapour pressures."""

import numpy as np

from iiiv.assess.fitting import terms
from iiiv.assess.fitting.kinds.observations import Observations, Residual, Tangent, pressure
from iiiv.assess.fitting.kinds.tangents import tangent_of
from iiiv.assess.fitting.terms import Inputs, ResidualFunction
from iiiv.equilibria.binary.vapour import log_fluxes, volatile_side
from iiiv.errors import InputError
from iiiv.files.units import FARADAY
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.binary import as_binary
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.systems.validity import warn_of_borrowed_fugacity

_PURE = 0.999


def _overall_tangent(rows: Observations) -> Tangent:
    """Take the potentials from the equilibrium of all phases at the overall composition."""
    phases = list(dict.fromkeys([*rows.system.phases(), *rows.phases]))
    if not rows.is_complete(0):
        raise InputError("each row needs the whole composition of its alloy")
    return lambda z, theta: equilibrium_potentials(
        phases, z["T"], pressure(z), rows.composition(0, z), theta
    )


def _reference(rows: Observations, side: int) -> Tangent:
    """Return a function for the potential of an element in the state that its activity
    refers to.
    """
    dataset, system, state = rows.dataset, rows.system, rows.dataset.activity_state
    stated = dataset.reference_states.get(dataset.subject)
    if stated is None and len(rows.phases) > 1:
        example = f"reference_states: {{{dataset.subject}: LIQUID}}"
        raise InputError(f"say what {dataset.subject} refers to, as in {example}")
    if state is None or (len(state.phases) == 1 and state.x[dataset.subject] > _PURE):
        pure = terms.pure_element(system, side, stated or dataset.phases[0])
        return lambda z, theta: pure(
            0 * z["T"] + state.T if state else z["T"], theta, 0, pressure(z)
        )
    phases, x = list(map(system.phase, state.phases)), [state.x[e] for e in system.elements]

    def of_mixture(z: Inputs, theta: Array) -> Array:
        T, each = np.full(len(z["T"]), state.T), np.tile(x, (len(z["T"]), 1))
        return equilibrium_potentials(phases, T, pressure(z), each, theta)[:, side]

    return of_mixture


def activity(rows: Observations) -> Residual:
    """Return the residual of ln(activity) = (mu - mu0)/RT, or of an EMF = -(mu - mu0)/(z F)."""
    dataset = rows.dataset
    side = terms.side_of(rows.system, dataset.subject)
    reference = _reference(rows, side)
    tangent = _overall_tangent(rows) if dataset.overall else tangent_of(rows)

    def function(z: Inputs, theta: Array) -> list[Array]:
        change = tangent(z, theta)[:, side] - reference(z, theta)
        if dataset.kind == "EMF":
            return [-change / (dataset.electrons * FARADAY) - z["value"]]
        return [change / (R * z["T"]) - z["value"]]

    return Residual(function, tangent=tangent)


class _Vapour:
    """The species that a dataset is about, or all together, and their observed fugacity."""

    def __init__(self, rows: Observations) -> None:
        self.gas, subject = rows.system.require_gas(), rows.dataset.subject
        self.column = None if subject in ("", "TOTAL") else terms.species_column(self.gas, subject)
        self.key = "value" if rows.dataset.kind == "P" else "P"
        warn_of_borrowed_fugacity(rows.system, self.gas, np.exp(rows.inputs.get(self.key, 0)).max())

    def observed(self, z: Inputs) -> Array:
        # A trace species has no real pressure of its own.
        main = self.column is None or self.gas.species[self.column] == self.gas.real_species
        if main and self.gas.is_real:
            return np.asarray(z[self.key] + self.gas.log_coefficient(z["T"], np.exp(z[self.key])))
        return z[self.key]

    def over(self, tangent: Tangent) -> ResidualFunction:
        return lambda z, theta: [
            terms.log_fugacity(self.gas, self.column, z["T"], tangent(z, theta), theta)
            - self.observed(z)
        ]

    def is_molecule_of(self, crystal: Compound) -> bool:
        atoms = self.gas.atoms[self.column or 0]
        return self.column is not None and bool((atoms == crystal.composition * atoms.sum()).all())


def vapour_pressure(rows: Observations) -> Residual:
    """Return the residual of ln(fugacity) of one species, or of all, over the listed phases."""
    vapour, crystal = _Vapour(rows), rows.crystal
    if crystal and vapour.is_molecule_of(crystal):  # the crystal alone fixes its pressure
        level = np.ones(len(rows.system.elements))
        return Residual(vapour.over(lambda z, t: np.outer(crystal.gibbs(z["T"], theta=t), level)))
    other = next((phase for phase in rows.phases if phase is not crystal), None)
    if crystal and other and rows.is_binary and rows.measured:
        return Residual(vapour.over(_through(rows, crystal)))
    if crystal and other and rows.is_binary and not isinstance(other, Compound):
        return decomposition(rows)
    return Residual(vapour.over(tangent_of(rows)))


def decomposition(rows: Observations) -> Residual:
    """Return the residual of a decomposition: the height of what is left, over the tangent.

    The pressure fixes the tangent through the compound, so no tie line need exist yet.
    """
    vapour, crystal = _Vapour(rows), rows.crystal
    other = next((phase for phase in rows.phases if phase is not crystal), None)
    if not (crystal and other and rows.is_binary) or rows.measured:
        raise InputError(
            "a decomposition lists a stoichiometric compound and what it leaves behind"
        )
    volatile = volatile_side(rows.system, crystal)

    def function(z: Inputs, theta: Array) -> list[Array]:
        T, P = z["T"], pressure(z)
        under = vapour.gas, vapour.column, crystal, volatile
        mu = terms.under_pressure(*under, T, P, vapour.observed(z), theta)
        return [other.lowest(T, P, mu, theta).height]

    return Residual(
        function, one_sided={"stable": 1, "decomposed": -1}.get(rows.dataset.observed, 0)
    )


def evaporation_limit(rows: Observations) -> Residual:
    """Return the residual of a limit of congruent evaporation.

    There the vapour over a compound and its melt effuses in the compound's own proportions.
    """
    crystal, system = rows.crystal, rows.system
    other = next((phase for phase in rows.phases if phase is not crystal), None)
    if not (crystal and other and rows.is_binary) or rows.measured:
        raise InputError("a limit of evaporation lists a compound and what it leaves behind")
    left, right = map(
        as_binary, (other, crystal) if volatile_side(system, crystal) else (crystal, other)
    )

    def function(z: Inputs, theta: Array) -> list[Array]:
        mu = terms.common_tangent(left, right, z["T"], pressure(z), theta) / (R * z["T"][:, None])
        A, B = log_fluxes(system, z["T"], mu, theta).T
        return [B - A - np.log(crystal.x / (1 - crystal.x))]

    return Residual(function)


def _through(rows: Observations, crystal: Compound) -> Tangent:
    """Return the tangent that has the slope of the measured solution, through its crystal."""
    solution = tangent_of(rows)

    def tangent(z: Inputs, theta: Array) -> Array:
        mu = solution(z, theta)
        shift = crystal.lowest(z["T"], pressure(z), mu, theta).height
        # The minor element's potential comes from the crystal, since x says least about it.
        minor = rows.composition(rows.measured[0], z) < crystal.composition
        minor[:, 0] = ~minor[:, 1]
        return np.asarray(mu + minor * shift[:, None] / crystal.composition)

    return tangent
