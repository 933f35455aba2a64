"""Properties of the nitride growth species, and reactions among them (przhevalskii1998)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from iiiv.errors import warn
from iiiv.files import units
from iiiv.files.formulas import parse_reaction, require_balance
from iiiv.files.species_table import SOURCE, Species, all_species, find_species
from iiiv.files.units import Temperatures
from iiiv.thermo.validity import warn_outside

Array = np.ndarray

GAS_CONSTANT = 8.31446261815324  # J/(mol K); Cantera's, so that exports to it are exact
POWERS = np.array([-2, -1, 0, 1, 2, 3])
T_SCALE = 1e4  # K; x = T/T_SCALE


@dataclass(frozen=True)
class SpeciesState:
    """At T (K) and 1 atm, in J/mol and J/(mol K). H and G count from the elements at 298.15 K."""

    species: str
    T: float
    Cp: float
    H: float
    S: float
    G: float


@dataclass(frozen=True)
class Reaction:
    """Changes at T (K) in J/mol and J/(mol K). K refers to 1 atm, and is None beyond 1e308."""

    T: float
    dG: float
    dH: float
    dS: float
    K: float | None
    log10_K: float


def coefficients(species: Species) -> tuple[float, Array]:
    """φ, and φ_k in the order of POWERS."""
    phi_0, phi, phi_m2, phi_m1, *rising = species.phi
    return phi, np.array([phi_m2, phi_m1, phi_0, *rising])


def state(species: Species, T: Array) -> Array:
    """The rows Cp, H and S (eq. 3), and G (eq. 2)."""
    (phi, phi_k), k, x = coefficients(species), POWERS, T / T_SCALE
    x_k = x[:, None] ** k
    Cp = phi + x_k @ (k * (k + 1) * phi_k)
    H = species.H298 + T * (phi + x_k @ (k * phi_k))
    S = phi * (1 + np.log(x)) + x_k @ ((k + 1) * phi_k)
    return np.array([Cp, H, S, species.H298 - T * (phi * np.log(x) + x_k @ phi_k)])


def element_state(element: str, T: Array) -> tuple[Array, list[str]]:
    """Of one mole of atoms: a metal as solid or liquid, each within its range, or else its gas."""
    own = [s for s in all_species() if set(s.atoms) == {element} and s.H298 == 0]
    index = np.array([next((i for i, s in enumerate(own) if at <= s.T_range[1]), -1) for at in T])
    states = np.array([state(s, T) / s.atoms[element] for s in own])
    names = [own[i].name + (" gas at 1 atm" if own[i].phase == "g" else "") for i in index]
    return states[index, :, np.arange(len(T))].T, names


def warn_of(used: Iterable[Species], T: Iterable[float]) -> None:
    used, T = list(used), list(T)
    for species in used:
        if species.status == "doubtful":
            warn(f"{species.name} is doubtful. {species.reason}")
    warn_outside(SOURCE, {species.name: (species.T_range, T) for species in used})


def species_properties(name: str, T: Temperatures) -> list[SpeciesState]:
    """Cp, H, S and G of one species, such as "TMG" or "Ga(l)", at each T in K."""
    species, kelvin = find_species(name), np.array(units.temperatures(T))
    warn_of([species], kelvin)
    table = np.vstack([kelvin, state(species, kelvin)]).T.tolist()
    return [SpeciesState(species.name, *row) for row in table]


def reaction(equation: str, T: Temperatures) -> list[Reaction]:
    """ΔG, ΔH, ΔS and K of a balanced reaction, such as "Ga(l) + HCl = GaCl + 0.5 H2"."""
    terms = [(nu, find_species(name)) for nu, name in parse_reaction(equation)]
    require_balance(equation, [(nu, species.atoms) for nu, species in terms])
    kelvin = np.array(units.temperatures(T))
    warn_of((species for _, species in terms), kelvin)
    _, H, S, G = np.sum([nu * state(species, kelvin) for nu, species in terms], axis=0)
    log10_K = -G / (GAS_CONSTANT * kelvin * np.log(10))
    return [
        Reaction(at, dG, dH, dS, 10**log if log < 308 else None, log)
        for at, dG, dH, dS, log in np.array([kelvin, G, H, S, log10_K]).T.tolist()
    ]
