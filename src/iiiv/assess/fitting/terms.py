"""The thermodynamic pieces that residuals are made of, as functions of the free parameters.

Every function takes one row per point, with theta of shape (rows, parameters), and is analytic in
theta, so that a complex step differentiates it. Energies are in J per mole of atoms.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from iiiv.errors import InputError, unknown
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.formulas import parse_formula, parse_reaction, require_balance
from iiiv.files.species_table import split_phase
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array, R, log_sum_exp
from iiiv.thermo.gas import Gas
from iiiv.thermo.phase import ABSENT, FAR, Compound, Phase
from iiiv.thermo.properties import reference_molecule
from iiiv.thermo.solution import Solution
from iiiv.thermo.system import System

Inputs = dict[str, Array]  # the columns of a dataset
Function = Callable[[Inputs, Array], list[Array]]  # its equations, of those and theta
Potentials = tuple[Array, Array]
Gibbs = Callable[[Array, Array, int], Array]  # of T, theta and the order of the derivative in T


class Unsupported(InputError):
    """Sound data that only ESPEI's own residuals can use."""


def array_phase(system: System, name: str) -> Compound | Solution:
    phase = system.phase(name)
    if isinstance(phase, Compound | Solution):
        return phase
    if phase.is_gas:
        raise Unsupported(f"it lists the gas {phase.name} as a phase; give its pressure as P_TOTAL")
    raise Unsupported(f"the phase {phase.name} has more than one composition variable")


def quantity(kind: str, gibbs: Gibbs, T: Array, theta: Array) -> Array:
    """GM, HM, SM or CPM."""
    if kind == "HM":
        return gibbs(T, theta, 0) - T * gibbs(T, theta, 1)
    order, factor = {"GM": (0, 1), "SM": (1, -1), "CPM": (2, -T)}[kind]
    return np.asarray(factor * gibbs(T, theta, order))


def at_composition(phase: Phase, x: Array | float, atoms: float = 1) -> Gibbs:
    return lambda T, theta, dT: atoms * phase.gibbs(T, x, BAR, theta, dT)


def of_species(gas: Gas, column: int, moles: float = 1) -> Gibbs:
    return lambda T, theta, dT: moles * gas.standard(T, theta, dT)[:, column]


def species_column(gas: Gas, name: str) -> int:
    """By formula (`As2`, `GaAs`) or by the name in the TDB."""
    for names in (gas.tdb_names, gas.species):
        if name.upper() in (upper := [n.upper() for n in names]):
            return upper.index(name.upper())
    raise unknown("gas species", name, gas.species)


def side_of(system: System, element: str) -> int:
    if element not in system.elements:
        raise unknown(f"element of {system.name}:", element, system.elements)
    return system.elements.index(element)


def pure_element(system: System, side: int, name: str | None = None) -> Gibbs:
    """An element in the named phase; by default in that of its ELEMENT statement."""
    element, molecule = system.elements[side], reference_molecule(system, side)
    if molecule and name in (None, "GAS"):
        gas = system.require_gas()
        return of_species(gas, gas.species.index(molecule), 0.5)
    name = name or system.database.refstates[element]["phase"]
    if name not in system.phase_names:
        raise InputError(
            f"{element} refers to {name}, which is no phase here; set reference_states"
        )
    phase = array_phase(system, name)
    if phase.x_range[side] != side:
        raise InputError(
            f"{phase.name} does not hold pure {element}, so it cannot be its reference"
        )
    return at_composition(phase, side)


def _reactant(system: System, name: str) -> tuple[Gibbs, dict[str, float]]:
    formula, state = split_phase(name)
    atoms = parse_formula(formula)
    for element in atoms:
        side_of(system, element)
    total = sum(atoms.values())
    x = atoms.get(system.elements[1], 0) / total
    if state == "g":
        gas = system.require_gas()
        return of_species(gas, species_column(gas, formula)), atoms
    if state == "s" and len(atoms) == 1:
        pure = pure_element(system, int(x))
        return (lambda T, theta, dT: total * pure(T, theta, dT)), atoms
    for phase in system.phases():
        solid = state == "s" and isinstance(phase, Compound) and abs(phase.x - x) < 1e-3
        if solid or (state == "l" and phase.is_liquid):
            return at_composition(array_phase(system, phase.name), x, total), atoms
    raise InputError(
        f"{name} is no species of {system.name}; write each like GaAs(s), Ga(l) or As2(g)"
    )


def of_reaction(system: System, dataset: Dataset) -> Gibbs:
    """The change per mole of reaction, with gases at 1 bar."""
    terms = [(nu, *_reactant(system, name)) for nu, name in parse_reaction(dataset.reaction)]
    require_balance(dataset.reaction, [(nu, atoms) for nu, _, atoms in terms])
    return lambda T, theta, dT: np.sum([nu * gibbs(T, theta, dT) for nu, gibbs, _ in terms], axis=0)


def potentials(phase: Solution, T: Array, u: Array, theta: Array) -> Potentials:
    mu_A, mu_B = phase.at(T, BAR, theta).potentials(u)
    return R * T * mu_A, R * T * mu_B


def _touching(
    phase: Phase, T: Array, m: Array, theta: Array, away_from: Array | None = None
) -> Array:
    """x where the lowest tangent of slope m touches; or that of the branch furthest from an x."""
    if isinstance(phase, Compound):
        return np.full(len(T), phase.x)
    rows = np.arange(len(T))
    omega, u = phase.at(T, BAR, theta.real).tangents(rows, m.clip(-FAR, FAR))
    if away_from is not None:
        omega = np.where(omega < ABSENT, -np.abs(expit(u) - away_from[:, None]), ABSENT)
    return np.asarray(expit(u[rows, omega.argmin(axis=1)]))


def driving_force(
    phase: Phase, T: Array, mu: Potentials, theta: Array, away_from: Array | None = None
) -> Array:
    """How far the phase lies above the tangent; negative if it would form.

    Its composition is that of the minimum, so holding it fixed leaves the derivative exact.
    """
    x = _touching(phase, T, (mu[1] - mu[0]).real / (R * T), theta, away_from)
    return np.asarray(phase.gibbs(T, x, BAR, theta) - (1 - x) * mu[0] - x * mu[1])


def common_tangent(left: Phase, right: Phase, T: Array, theta: Array) -> Potentials:
    """Of two phases in order of composition, by repeated chords from their outer ends."""
    x_left, x_right = np.full(len(T), left.x_range[0]), np.full(len(T), right.x_range[1])
    for _ in range(40):
        g_left, g_right = left.gibbs(T, x_left, BAR, theta), right.gibbs(T, x_right, BAR, theta)
        slope = (g_right - g_left) / (x_right - x_left)
        m, same = slope.real / (R * T), left is right
        new_left = _touching(left, T, m, theta, np.ones(len(T)) if same else None)
        new_right = _touching(right, T, m, theta, np.zeros(len(T)) if same else None)
        # Far from the answer there may be no tie line; the last chord then stands in for it.
        apart = new_right - new_left > 1e-3
        if not (apart & (np.abs(new_left - x_left) + np.abs(new_right - x_right) > 1e-11)).any():
            break
        x_left, x_right = np.where(apart, new_left, x_left), np.where(apart, new_right, x_right)
    return g_left - slope * x_left, g_left + slope * (1 - x_left)


def log_fugacity(gas: Gas, column: int | None, T: Array, mu: Potentials, theta: Array) -> Array:
    """ln(f/Pa) of one species, or of all together."""
    logs = gas.log_fugacities(T, mu[0] / (R * T), mu[1] / (R * T), theta)
    return log_sum_exp(logs) if column is None else logs[:, column]


def under_pressure(
    gas: Gas,
    column: int | None,
    compound: Compound,
    volatile: int,
    T: Array,
    log_f: Array,
    theta: Array,
) -> Potentials:
    """The tangent through a compound over which the gas has this fugacity.

    A total fugacity is met twice. This takes the vapour that is richer than the crystal in the
    volatile element, which is the case above the congruent-evaporation limit.
    """
    g, x = compound.gibbs(T, theta=theta), compound.x
    logs = gas.log_fugacities(T, g / (R * T), g / (R * T), theta)  # at zero slope
    rates = gas.atoms[:, 1] * (1 - x) - gas.atoms[:, 0] * x
    if column is not None:
        m = (log_f - logs[:, column]) / rates[column]
    else:
        sign = 2 * volatile - 1
        rising = sign * rates > 0
        alone = (log_f[:, None] - logs[:, rising]) / rates[rising]
        m = alone[np.arange(len(T)), (sign * alone.real).argmin(axis=1)]
        for _ in range(8):
            terms = logs + m[:, None] * rates
            total = log_sum_exp(terms)
            rate = np.exp(terms - total[:, None]) @ rates
            m = m - np.where(sign * rate.real > 0.05, (total - log_f) / rate, 0)
    return g - R * T * m * x, g + R * T * m * (1 - x)
