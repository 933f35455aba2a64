"""The thermodynamic pieces that residuals are made of, as functions of the free parameters.

Every function takes one row per point, with theta of shape (rows, parameters), and is analytic in
theta, so that a complex step differentiates it. Energies are in J per mole of atoms.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from iiiv.errors import ConvergenceError, InputError, unknown, warn
from iiiv.files.datasets.dataset import Dataset
from iiiv.files.formulas import parse_formula, parse_reaction, require_balance
from iiiv.files.species_table import split_phase
from iiiv.files.units import BAR, T_STANDARD
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.numerics import log_sum_exp, rising_root
from iiiv.thermo.phases.binary import BinaryPhase, as_binary, both_fractions
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.gas import Gas
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.phases.solution import Solution
from iiiv.thermo.substances.properties import reference_molecule
from iiiv.thermo.systems.system import System

Inputs = dict[str, Array]  # the columns of a dataset
ResidualFunction = Callable[[Inputs, Array], list[Array]]  # its equations, of those and theta
Gibbs = Callable[[Array, Array, int], Array]  # of T, theta and the order of the derivative in T


_SAME_X = 1e-3
_SETTLED_X = 1e-11
_NEARLY_SETTLED_X = 1e-5  # which will do once the chords run out
_MOST_CHORDS = 40
_LEAST_RATE = 0.05  # of d(ln f)/dm; a vapour that is nearer to congruent fixes no slope
_WIDEST_SLOPE, _SETTLED_SLOPE = 400.0, 1e-10  # in m
_FAR = 1e6  # J/mol; a slope at which a phase is at the end of its range


def quantity(kind: str, gibbs: Gibbs, T: Array, theta: Array) -> Array:
    """Return GM, HM, SM or CPM, as `kind` says, from a function for G and its derivatives in T."""
    if kind == "HM":
        return gibbs(T, theta, 0) - T * gibbs(T, theta, 1)
    order, factor = {"GM": (0, 1), "SM": (1, -1), "CPM": (2, -T)}[kind]
    return np.asarray(factor * gibbs(T, theta, order))


def at_composition(phase: Phase, x: ArrayLike, atoms: float = 1, P: ArrayLike = BAR) -> Gibbs:
    """Return a function for G of so many moles of `atoms` of a phase, at the mole fractions x.

    x has shape (elements,) or (rows, elements).
    """

    def gibbs(T: Array, theta: Array, dT: int) -> Array:
        each = np.broadcast_to(x, (len(T), len(phase.elements)))
        return atoms * phase.energy(T, P, each, theta, dT)

    return gibbs


def of_species(gas: Gas, column: int, moles: float = 1) -> Gibbs:
    """Return a function for G of so many `moles` of one gas species at 1 bar."""
    return lambda T, theta, dT: moles * gas.standard(T, theta, dT)[:, column]


def species_column(gas: Gas, name: str) -> int:
    """Return the index of a gas species, from its formula or its name in the TDB."""
    for names in (gas.tdb_names, gas.species):
        if name.upper() in (upper := [n.upper() for n in names]):
            return upper.index(name.upper())
    raise unknown("gas species", name, gas.species)


def side_of(system: System, element: str) -> int:
    """Return the index of an element in a system, or refuse one that it lacks."""
    if element not in system.elements:
        raise unknown(f"element of {system.name}:", element, system.elements)
    return system.elements.index(element)


def reference_phase(system: System, element: str) -> str:
    """Return the phase of an element's ELEMENT statement; or, if that is none, the stable one at
    298 K.
    """
    stated, alone = system.database.refstates[element]["phase"], system.subsystem([element])
    if stated in system.phase_names:
        return str(stated)
    T, pure = np.array([T_STANDARD]), np.ones((1, 1))
    stable = min(alone.phases(), key=lambda phase: phase.energy(T, BAR, pure, system.theta)[0])
    warn(
        f"{system.name}: ELEMENT {element} names {stated}, which is no phase. Formation refers to "
        f"{stable.name}, which is stable at 298.15 K."
    )
    return stable.name


def pure_element(
    system: System, side: int, name: str | None = None, without: Sequence[str] = ()
) -> Callable[..., Array]:
    """Return a function for G of the element at index `side`, in the named or its reference phase.

    That function also takes P, as a fourth argument. `without` is as in `Phase.at_sites`.
    """
    element, molecule = system.elements[side], reference_molecule(system, side)
    if molecule and (name is None or name in system.gases):
        gas = system.require_gas()
        half = of_species(gas, gas.species.index(molecule), 0.5)
        return lambda T, theta, dT, P=BAR: half(T, theta, dT)
    name = system.phase_name(name or reference_phase(system, element))
    phase, x = system.phase(name), np.eye(len(system.elements))[side]
    has_all_terms = not {*without} - {"idmix"}  # a pure element has no ideal mixing anyway
    has_closed_form = has_all_terms and len(x) == 2 and isinstance(phase, Compound | Solution)
    if not (has_closed_form and as_binary(phase).x_range[side] == side):
        if name not in system.subsystem([element]).phase_names:
            raise InputError(f"{name} does not hold pure {element}, so it cannot be its reference")
        phase, x = system.subsystem([element]).phase(name), np.ones(1)

    def gibbs(T: Array, theta: Array, dT: int, P: ArrayLike = BAR) -> Array:
        if has_all_terms:
            return at_composition(phase, x, 1, P)(T, theta, dT)
        y = phase.site_fractions(T, P, np.tile(x, (len(T), 1)), theta)
        return phase.at_sites(T, P, y, theta, dT, without=without)

    return gibbs


def _reactant(system: System, name: str) -> tuple[Gibbs, dict[str, float]]:
    """Return the Gibbs energy of one mole of a reactant such as As2(g), and its atoms."""
    formula, state = split_phase(name)
    atoms = parse_formula(formula)
    for element in atoms:
        side_of(system, element)
    total = sum(atoms.values())
    x = np.array([atoms.get(element, 0) for element in system.elements]) / total
    if state == "g":
        gas = system.require_gas()
        return of_species(gas, species_column(gas, formula)), atoms
    if len(system.elements) > len(atoms) > 1:
        return _reactant(system.subsystem(atoms), name)
    if state == "s" and len(atoms) == 1:
        pure = pure_element(system, int(x.argmax()))
        return (lambda T, theta, dT: total * pure(T, theta, dT)), atoms
    for phase in system.phases():
        solid = isinstance(phase, Compound) and abs(phase.composition - x).max() < _SAME_X
        if (solid and state == "s") or (state == "l" and phase.is_liquid):
            return at_composition(phase, x, total), atoms
    raise InputError(
        f"{name} is no species of {system.name}; write each like GaAs(s), Ga(l) or As2(g)"
    )


def of_reaction(system: System, dataset: Dataset) -> Gibbs:
    """Return a function for the change of G in a mole of the dataset's reaction, with gases at 1
    bar.
    """
    terms = [(nu, *_reactant(system, name)) for nu, name in parse_reaction(dataset.reaction)]
    require_balance(dataset.reaction, [(nu, atoms) for nu, _, atoms in terms])
    return lambda T, theta, dT: np.sum([nu * gibbs(T, theta, dT) for nu, gibbs, _ in terms], axis=0)


def _require_settled(moved: Array, phases: str, T: Array) -> None:
    if (unsettled := moved > _NEARLY_SETTLED_X).any():
        raise ConvergenceError(
            f"The tie line of {phases} did not converge at {T[unsettled][0]:g} K."
        )


def chord(
    left: BinaryPhase, right: BinaryPhase, x: Array, T: Array, P: ArrayLike, theta: Array
) -> Array:
    """Return the potentials of the line through two phases at the compositions x.

    Both x and the result have shape (rows, 2).
    """
    return _through(x, left.gibbs(T, x[:, 0], P, theta), right.gibbs(T, x[:, 1], P, theta))


def _through(x: Array, g_left: Array, g_right: Array) -> Array:
    """Return the potentials of the line through two energies at the compositions x."""
    x_left, x_right = x.T
    slope = (g_right - g_left) / np.maximum(x_right - x_left, _SETTLED_X)
    return np.column_stack([g_left - slope * x_left, g_left + slope * (1 - x_left)])


def tie_line(
    left: BinaryPhase,
    right: BinaryPhase,
    T: Array,
    P: ArrayLike,
    theta: Array,
    near: Array | None = None,
) -> Array:
    """Return the compositions of the tie line between two phases of a binary, as (rows, 2).

    It starts from the chord between the compositions `near`, or else between the outer ends of the
    phases. Each end then moves to where its phase lies lowest against that chord, until neither
    moves. An end stays on the branch of `near`, and the two sides of a gap stay apart.
    """
    outer = np.tile([left.x_range[0], right.x_range[1]], (len(T), 1))
    x = outer if near is None else near
    branches = [both_fractions(end) if left is right else None for end in outer.T[::-1]]
    side = -1
    if near is not None:
        branches, side = [both_fractions(end) for end in near.T], 1
    mu = chord(left, right, x, T, P, theta)
    for _ in range(_MOST_CHORDS):
        ends = zip((left, right), branches, strict=True)
        lowest = [phase.lowest(T, P, mu, theta, near=at, side=side) for phase, at in ends]
        new = np.column_stack([state.x[:, 1] for state in lowest])
        # Far from the answer there may be no tie line; the last chord then stands in for it.
        apart = new[:, 1] - new[:, 0] > _SAME_X
        moved = np.where(apart, np.abs(new - x).sum(axis=1), 0)
        if not (moved > _SETTLED_X).any():
            break
        energies = (state.height + (mu * state.x).sum(axis=1) for state in lowest)
        x = np.where(apart[:, None], new, x)
        mu = np.where(apart[:, None], _through(new, *energies), mu)
    _require_settled(moved, f"{left.name} + {right.name}", T)
    return x


def common_tangent(
    left: BinaryPhase, right: BinaryPhase, T: Array, P: ArrayLike, theta: Array
) -> Array:
    """Return the potentials of the tie line between two phases of a binary, as (rows, 2)."""
    return chord(left, right, tie_line(left, right, T, P, theta.real), T, P, theta)


def sides_of_gap(phase: Phase, T: Array, P: ArrayLike, theta: Array) -> list[Array]:
    """Return the mole fractions of the two sides of a gap, by the chords of `common_tangent`.

    The phase has three or more elements, but only one composition variable.
    """
    far = _FAR * np.tile(phase.minima.directions[0], (len(T), 1))
    sides = [phase.lowest(T, P, sign * far, theta).x for sign in (1, -1)]
    for _ in range(_MOST_CHORDS):
        G = np.column_stack([phase.energy(T, P, x, theta) for x in sides])
        mu = (np.linalg.pinv(np.stack(sides, axis=1)) @ G[:, :, None])[:, :, 0]
        new = [phase.lowest(T, P, mu, theta, near=x).x for x in sides]
        apart = np.abs(new[0] - new[1]).max(axis=1, keepdims=True) > _SAME_X
        moved = np.where(apart, np.abs(np.subtract(new, sides)), 0).max(axis=(0, 2))
        if not (moved > _SETTLED_X).any():
            break
        sides = [np.where(apart, x, old) for x, old in zip(new, sides, strict=True)]
    _require_settled(moved, f"{phase.name} + {phase.name}", T)
    return sides


def log_fugacity(gas: Gas, column: int | None, T: Array, mu: Array, theta: Array) -> Array:
    """Return ln(f/Pa) of the species at index `column`, or of all together if that is None."""
    logs = gas.log_fugacities(T, mu / (R * T[:, None]), theta)
    return log_sum_exp(logs) if column is None else logs[:, column]


def _slope_of_total(logs: Array, rates: Array, log_f: Array) -> Array:
    """Return the largest m at which the fugacities exp(logs + m rates) add up to exp(log_f).

    Where they never fall so low, it is the m at which their sum has nearly stopped falling.
    """

    def excess(m: Array, logs: Array, log_f: Array) -> tuple[Array, Array]:
        terms = logs + m[:, None] * rates
        total = log_sum_exp(terms)
        return total - log_f, np.exp(terms - total[:, None]) @ rates

    def real_excess(m: Array) -> tuple[Array, Array]:
        value, rate = excess(m, logs.real, log_f.real)
        return np.where(rate > _LEAST_RATE, value, -np.inf), rate

    high = ((log_f[:, None] - logs[:, rates > 0]) / rates[rates > 0]).real.min(axis=1)
    m = rising_root(real_excess, high - _WIDEST_SLOPE, high, _SETTLED_SLOPE, "The vapour", high)
    value, rate = excess(m, logs, log_f)
    # One more Newton step carries the imaginary parts into a root.
    return np.asarray(m - np.where(np.abs(value.real) < _NEARLY_SETTLED_X, value / rate, 0))


def under_pressure(
    gas: Gas,
    column: int | None,
    compound: Compound,
    volatile: int,
    T: Array,
    P: ArrayLike,
    log_f: Array,
    theta: Array,
) -> Array:
    """Return the potentials of the tangent through a compound over which the gas has ln(f/Pa) =
    log_f.

    A total fugacity is met twice. This takes the vapour that is richer than the crystal in the
    `volatile` element, which is the case above the limit of congruent evaporation.
    """
    g, x = compound.gibbs(T, P=P, theta=theta), compound.x
    logs = gas.log_fugacities(T, np.column_stack([g, g]) / (R * T[:, None]), theta)  # at zero slope
    rates = gas.atoms[:, 1] * (1 - x) - gas.atoms[:, 0] * x
    if column is not None:
        m = (log_f - logs[:, column]) / rates[column]
    else:
        sign = 1 if volatile else -1
        m = sign * _slope_of_total(logs, sign * rates, log_f)
    return np.column_stack([g - R * T * m * x, g + R * T * m * (1 - x)])
