"""Properties of the growth species, and reactions among them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from iiiv.errors import warn
from iiiv.files import units
from iiiv.files.conventions import conventions
from iiiv.files.formulas import parse_reaction, require_balance
from iiiv.files.species_table import GAS_CONSTANT, Species, nitride_species, split_phase
from iiiv.files.units import Temperatures
from iiiv.quantities import JoulesPerMole, JoulesPerMoleKelvin, Kelvin, Number
from iiiv.records import Tabular, tabular
from iiiv.thermo.substances.functions import Array, state
from iiiv.thermo.substances.library import Library, library
from iiiv.thermo.systems.system import Names
from iiiv.thermo.systems.validity import warn_outside


@dataclass(frozen=True)
class SpeciesState(Tabular):
    """A species at T (K) and 1 atm, in J/mol and J/(mol K).

    H and G count from the elements at 298.15 K.
    """

    species: str
    T: Kelvin[float]
    Cp: JoulesPerMoleKelvin[float]
    H: JoulesPerMole[float]
    S: JoulesPerMoleKelvin[float]
    G: JoulesPerMole[float]


@dataclass(frozen=True)
class Reaction(Tabular):
    """Changes at T (K) in J/mol and J/(mol K). K refers to 1 atm, and is None beyond 1e308."""

    T: Kelvin[float]
    dG: JoulesPerMole[float]
    dH: JoulesPerMole[float]
    dS: JoulesPerMoleKelvin[float]
    K: Number[float | None]
    log10_K: Number[float]


def element_state(element: str, T: Array) -> tuple[Array, list[str]]:
    """Return Cp, H, S and G of a mole of atoms in przhevalskii1998, and the name of its state at
    each T.

    A metal is solid or liquid, and any other element is its gas.
    """
    forms = [s for s in nitride_species() if set(s.atoms) == {element} and s.H298 == 0]
    index = np.array([next((i for i, s in enumerate(forms) if at <= s.T_range[1]), -1) for at in T])
    states = np.array([state(s, T) / s.atoms[element] for s in forms])
    names = [forms[i].name + (" gas at 1 atm" if forms[i].phase == "g" else "") for i in index]
    return states[index, :, np.arange(len(T))].T, names


def warn_of_ranges(uses: dict[Species, list[float]]) -> None:
    """Warn of each species that was used at temperatures outside its range."""
    for database in dict.fromkeys(s.database for s in uses):
        ranges = {s.name: (s.T_range, T) for s, T in uses.items() if s.database == database}
        warn_outside(database, ranges)


def chosen(names: Sequence[str], source: Names) -> tuple[Library, list[Species]]:
    """Return the library that suits these names all together, and their species."""
    elements = {element for name in names for element in library().find(name).atoms}
    suited = library(source, elements)
    return suited, list(map(suited.find, names))


def _taken(names: Sequence[str], source: Names, T: Iterable[float]) -> list[Species]:
    found = chosen(names, source)[1]
    for name, species in zip(names, found, strict=True):
        if species.status == "doubtful":
            warn(f"{species.name} is doubtful. {species.reason}")
        solid = conventions().solid_called(species.name)
        if solid and solid.doubt and split_phase(name)[0].upper() == solid.element:
            warn(solid.doubt)
    warn_of_ranges({species: list(T) for species in found})
    return found


@tabular
def species_properties(name: str, T: Temperatures, *, source: Names = ()) -> list[SpeciesState]:
    """Return Cp, H, S and G of one species at 1 atm.

    Parameters
    ----------
    name
        Such as "TMG", "AsH3" or "Ga(l)".
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    source
        Where two databases have a species, the one to prefer: "przhevalskii1998", "tdb" or "nasa";
        or a choice for one species, as in "GaCl2=nasa".

    Returns
    -------
    list of SpeciesState
        One for each temperature, in J/mol and J/(mol K).

    Examples
    --------
    >>> round(iiiv.species_properties("NH3", 298.15)[0].S)
    193
    """
    kelvin = np.array(units.temperatures(T))
    (species,) = _taken([name], source, kelvin)
    table = np.vstack([kelvin, state(species, kelvin)]).T.tolist()
    return [SpeciesState(species.name, *row) for row in table]


@tabular
def reaction(equation: str, T: Temperatures, *, source: Names = ()) -> list[Reaction]:
    """Return ΔG, ΔH, ΔS and the equilibrium constant of a reaction among species.

    Parameters
    ----------
    equation
        A balanced reaction, such as "Ga(l) + HCl = GaCl + 0.5 H2".
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    source
        Where two databases have a species, the one to prefer: "przhevalskii1998", "tdb" or "nasa";
        or a choice for one species, as in "GaCl2=nasa".

    Returns
    -------
    list of Reaction
        One for each temperature, in J/mol and J/(mol K). K refers to 1 atm.

    Examples
    --------
    >>> round(iiiv.reaction("NH3 = 0.5 N2 + 1.5 H2", 298.15)[0].dH, -3)
    46000.0
    """
    kelvin = np.array(units.temperatures(T))
    coefficients, names = zip(*parse_reaction(equation), strict=True)
    terms = list(zip(coefficients, _taken(names, source, kelvin), strict=True))
    require_balance(equation, [(nu, species.atoms) for nu, species in terms])
    _, H, S, G = np.sum([nu * state(species, kelvin) for nu, species in terms], axis=0)
    log10_K = -G / (GAS_CONSTANT * kelvin * np.log(10))
    return [
        Reaction(at, dG, dH, dS, 10**log if log < 308 else None, log)
        for at, dG, dH, dS, log in np.array([kelvin, G, H, S, log10_K]).T.tolist()
    ]
