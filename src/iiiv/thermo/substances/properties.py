"""Thermochemical properties of compounds and solutions in a TDB."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.conventions import conventions
from iiiv.files.units import BAR, Temperatures
from iiiv.quantities import JoulesPerMole, JoulesPerMoleKelvin, Kelvin, Number
from iiiv.records import Tabular, tabular
from iiiv.thermo.compiled import Array, R
from iiiv.thermo.phases.binary import BinaryPhase, as_binary, both_fractions
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.equilibrium import equilibrium_potentials
from iiiv.thermo.phases.phase import KELVIN_STEP, second_difference
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_if_extrapolated

Basis = Literal["formula", "atom"]
Phosphorus = Literal["white", "red"]

BASIS_TEXT = {"formula": "per mole of formula units", "atom": "per mole of atoms"}


@dataclass(frozen=True)
class Properties(Tabular):
    """One source's values at T (K), in J/mol and J/(mol K); None for what it does not give.

    H and G are measured from the elements at 298.15 K (white P). dfH and dfG are those of
    formation from the elements at T, in the states that `reference` names.
    """

    source: str
    compound: str
    T: Kelvin[float]
    Cp: JoulesPerMoleKelvin[float]
    H: JoulesPerMole[float | None]
    S: JoulesPerMoleKelvin[float | None]
    G: JoulesPerMole[float | None]
    dfH: JoulesPerMole[float | None]
    dfG: JoulesPerMole[float | None]
    basis: str
    reference: str


@dataclass(frozen=True)
class Mixing(Tabular):
    """The quantities of mixing at T (K), in J/mol and J/(mol K), against the pure elements."""

    source: str
    phase: str
    T: Kelvin[float]
    x: Number[float]
    G_mix: JoulesPerMole[float]
    H_mix: JoulesPerMole[float]
    S_mix: JoulesPerMoleKelvin[float]
    Cp_mix: JoulesPerMoleKelvin[float]
    G_excess: JoulesPerMole[float]
    activities: Number[dict[str, float]]
    basis: str
    reference: str


def from_gibbs(T: Array, G: Array, G_T: Array, G_TT: Array) -> Array:
    """Return Cp, H, S and G as rows, from G and its first two derivatives in T."""
    return np.array([-T * G_TT, G - T * G_T, -G_T, G])


def state(system: System, phase: BinaryPhase, T: Array, x: Array | float) -> Array:
    """Return Cp, H, S and G per mole of atoms at 1 bar, with shape (4, temperatures).

    A phase with internal freedom is at equilibrium, so it may also unmix.
    """
    if not phase.has_internal_freedom or phase.is_gas:
        return from_gibbs(T, *(phase.gibbs(T, x, BAR, system.theta, dT) for dT in range(3)))
    around = (T + KELVIN_STEP * np.arange(-4, 5)[:, None]).ravel()
    each = both_fractions(np.resize(np.broadcast_to(x, T.shape), around.shape))
    mu = equilibrium_potentials([phase], around, BAR, each, np.array(system.theta))
    G = (
        (mu * each).sum(axis=1)
        if phase.fixes_potentials
        else phase.energy(around, BAR, each, system.theta)
    )
    G = G.reshape(-1, len(T))
    return from_gibbs(T, G[4], (G[5] - G[3]) / (2 * KELVIN_STEP), second_difference(G))


def gas_state(system: System, species: str, T: Array) -> Array:
    """Return Cp, H, S and G per mole of molecules of one species, as an ideal gas at 1 bar."""
    gas = system.require_gas()
    column = gas.species.index(species)
    return from_gibbs(T, *(gas.standard(T, system.theta, dT)[:, column] for dT in range(3)))


def pure_phases(system: System, side: int) -> list[BinaryPhase]:
    return [phase for phase in map(as_binary, system.phases()) if phase.x_range[side] == side]


def reference_molecule(system: System, side: int) -> str | None:
    """Return a name such as N2 if the element on this side (0 or 1) refers to a gas; else None."""
    element = system.elements[side]
    stated = system.database.refstates.get(element, {}).get("phase", "")
    gaseous = "(G" in stated or stated == "GAS" or element in conventions().gaseous_elements
    molecule = element.title() + "2"
    return molecule if gaseous and system.gas and molecule in system.gas.species else None


def _reference_phases(system: System, side: int, form: str) -> dict[BinaryPhase, str]:
    """Return the phases that an element may refer to, each with its name in a result.

    If the element has several solid forms, only the chosen `form` competes with the liquid.
    """
    element, phases = system.elements[side], pure_phases(system, side)
    forms = conventions().reference_forms.get(element, {})
    if forms.get(form) in system.database.phases:
        phases = [phase for phase in phases if phase.is_liquid] + [system.binary_phase(forms[form])]
    elif forms and form != next(iter(forms)):
        raise InputError(f"{system.name} has no phase {forms[form]} to refer {element.title()} to.")
    in_words = {name: f"{word} {element.title()}" for word, name in forms.items()}
    return {phase: in_words.get(phase.name, phase.name) for phase in phases}


def element_state(
    system: System, side: int, T: Array, phosphorus: Phosphorus = "white"
) -> tuple[Array, list[str]]:
    """Return Cp, H, S and G per mole of atoms of an element in its stable state at each T.

    The first result has shape (4, temperatures), and the second names each state. Only an element
    that is a gas at 298 K counts as gas: As and P stay condensed at any T.
    """
    element = system.elements[side].title()
    if molecule := reference_molecule(system, side):
        return gas_state(system, molecule, T) / 2, [f"{molecule} gas at 1 bar"] * len(T)
    phases = _reference_phases(system, side, phosphorus)
    if not phases:
        raise InputError(f"{system.name} has no phase of pure {element} to refer formation to.")
    states = np.array([state(system, phase, T, side) for phase in phases])
    stable, names = states[:, 3].argmin(axis=0), list(phases.values())
    return states[stable, :, np.arange(len(T))].T, [f"{element} as {names[i]}" for i in stable]


def phase_properties(
    system: System,
    phase: BinaryPhase,
    name: str,
    T: Array,
    x: float,
    basis: Basis,
    phosphorus: Phosphorus,
) -> list[Properties]:
    """Return the properties of a phase at each T and one x, under the label `name`.

    A phase that is no stoichiometric compound is always given per mole of atoms.
    """
    absolute = state(system, phase, T, x)
    (A, first), (B, second) = (element_state(system, side, T, phosphorus) for side in (0, 1))
    formation = absolute - (1 - x) * A - x * B
    atoms = 1.0
    if isinstance(phase, Compound) and basis == "formula":
        atoms = sum(phase.formula_unit)
    else:
        basis = "atom"
    values = (atoms * np.vstack([absolute, formation[[1, 3]]])).T.tolist()
    return [
        Properties(system.name, name, at, Cp, H, S, G, dfH, dfG, BASIS_TEXT[basis], f"{a}, {b}")
        for at, (Cp, H, S, G, dfH, dfG), a, b in zip(T.tolist(), values, first, second, strict=True)
    ]


def fractions(x: float | Iterable[float], phase: BinaryPhase) -> list[float]:
    """Return mole fractions as a list, and refuse any outside the range of the phase."""
    values = [float(value) for value in x] if isinstance(x, Iterable) else [float(x)]
    low, high = phase.x_range
    for value in values:
        if not low <= value <= high:
            raise InputError(
                f"x = {value:g} is outside {low:g} to {high:g}, the range of {phase.name}."
            )
    return values


def _activities(system: System, phase: BinaryPhase, T: Array, x: float) -> list[Array]:
    if x in (0, 1):
        return [np.full(len(T), 1 - x), np.full(len(T), x)]
    pure = [phase.gibbs(T, side, BAR, system.theta) for side in (0, 1)]
    each, theta = both_fractions(np.full(len(T), x)), np.array(system.theta)
    if phase.has_internal_freedom:
        mu = equilibrium_potentials([phase], T, BAR, each, theta)
    else:
        mu = phase.potentials(T, BAR, each, theta)
    return [np.exp((mu[:, side] - pure[side]) / (R * T)) for side in (0, 1)]


@tabular
def mixing(
    system: SystemLike,
    T: Temperatures,
    x: float | Iterable[float],
    *,
    phase: str = "LIQUID",
    elements: Names | None = None,
) -> list[Mixing]:
    """Return the quantities of mixing of a binary solution, whether or not it is stable there.

    Parameters
    ----------
    system
        A name such as "ga-in", the path of a TDB, or a pycalphad Database.
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    x
        One or several mole fractions of the second element.
    phase
        The solution. The pure elements in this same phase are the reference.
    elements
        The two to take from a larger file.

    Returns
    -------
    list of Mixing
        One for each composition and temperature, per mole of atoms.

    Examples
    --------
    >>> round(iiiv.mixing("ga-in", 500, 0.5)[0].H_mix)
    1112
    """
    opened = open_system(system, elements)
    solution, kelvin = opened.binary_phase(phase), np.array(units.temperatures(T))
    if solution.x_range != (0, 1):
        raise InputError(
            f"{solution.name} does not reach both pure elements, so it has no mixing quantities."
        )
    names = [element.title() for element in opened.elements]
    A, B = (state(opened, solution, kelvin, side) for side in (0, 1))
    words = BASIS_TEXT["atom"], f"pure {names[0]} and {names[1]} as {solution.name}"
    rows = []
    for value in fractions(x, solution):
        Cp, H, S, G = state(opened, solution, kelvin, value) - (1 - value) * A - value * B
        ideal = R * kelvin * sum(part * np.log(part) for part in (value, 1 - value) if part)
        table = np.array(
            [kelvin, G, H, S, Cp, G - ideal, *_activities(opened, solution, kelvin, value)]
        )
        for at, g, h, s, cp, excess, *a in table.T.tolist():
            activities = dict(zip(names, a, strict=True))
            rows.append(
                Mixing(
                    opened.name, solution.name, at, value, g, h, s, cp, excess, activities, *words
                )
            )
    warn_if_extrapolated(opened, [(solution.name, at) for at in kelvin.tolist()])
    return rows
