"""Equilibrium of a reactor's feed among the nitride growth species. Cantera solves it."""

import io
import re
from collections.abc import Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import Any

import cantera
import numpy as np

from iiiv.errors import ConvergenceError, InputError, warn
from iiiv.files import units
from iiiv.files.species_table import SOURCE, Species, all_species, find_species
from iiiv.files.text import parse_number
from iiiv.files.units import ATM, Quantity, Temperatures
from iiiv.thermo.substances.nasa import cantera_entry
from iiiv.thermo.substances.species import GAS_CONSTANT, element_state, state
from iiiv.thermo.system import Names, split_names
from iiiv.thermo.validity import warn_outside

Feed = str | Mapping[str, float]

_NOTICEABLE = 1e-3  # of an element; a doubtful species that holds more earns a warning


@dataclass(frozen=True)
class ReactorState:
    """Equilibrium at T (K) and P (Pa). Amounts are in the feed's moles.

    `driving_force` is -ΔG in J/mol of depositing each nitride from the gas (and any metal) before
    any nitride has formed: positive means growth. `left_out` names the species that took no part.
    """

    T: float
    P: float
    gas: dict[str, float]  # mole fractions
    gas_moles: float
    condensed: dict[str, float]
    driving_force: dict[str, float]
    left_out: tuple[str, ...]


def _read_feed(feed: Feed) -> dict[Species, float]:
    pairs: list[tuple[str, object]] = list(feed.items()) if isinstance(feed, Mapping) else []
    for item in re.split("[,;]", feed) if isinstance(feed, str) else ():
        match = re.fullmatch(r"\s*(.+?)\s*[:=]\s*([^:=]+)", item)
        if not match:
            raise InputError(
                f"Write the feed like 'TMG:1e-4, NH3:0.3, H2:0.7', not {item.strip()!r}."
            )
        pairs.append((match[1], match[2]))
    amounts: dict[Species, float] = {}
    for name, amount in pairs:
        try:
            moles = parse_number(amount)
        except ValueError as error:
            raise InputError(f"The amount of {name} in the feed: {error}.") from None
        if moles < 0:
            raise InputError(f"The amount of {name} in the feed is negative.")
        species = find_species(name)
        amounts[species] = amounts.get(species, 0) + moles
    amounts = {species: moles for species, moles in amounts.items() if moles}
    if not any(species.phase == "g" for species in amounts):
        raise InputError("The feed needs some gas, such as the carrier.")
    return amounts


def _is_nitride(species: Species) -> bool:
    return species.phase == "s" and "N" in species.atoms and len(species.atoms) == 2


def _takes_nitrogen_from_ammonia(species: Species) -> bool:
    """Ammonia, and what it forms with a metal or with HCl without passing through N2."""
    return "N" in species.atoms and (species.name == "NH3" or not set(species.atoms) <= {"N", "H"})


class _Reactor:
    """With held cracking, the nitrogen of the remaining ammonia is an element of its own."""

    def __init__(self, feed: dict[Species, float], members: list[Species], held: bool) -> None:
        self.feed, self.held = feed, held
        self.gases = [s for s in members if s.phase == "g"]
        self.gas = cantera.Solution(
            thermo="ideal-gas", species=[self._build(s) for s in self.gases]
        )
        self.solids = {
            s: cantera.Solution(thermo="fixed-stoichiometry", species=[self._build(s)])
            for s in members
            if s.phase != "g"
        }

    def atoms(self, species: Species) -> dict[str, float]:
        tag = self.held and _takes_nitrogen_from_ammonia(species)
        # Cantera knows only real elements; helium stands in, and no species here holds any.
        return {"He" if tag and e == "N" else e.title(): n for e, n in species.atoms.items()}

    def _build(self, species: Species) -> Any:
        entry: Any = cantera_entry(species) | {"composition": self.atoms(species)}
        return cantera.Species.from_dict(entry)

    def _start(self, present: Sequence[Species]) -> list[float]:
        """The feed. A solid that has melted at this temperature starts as its liquid."""
        order = [*self.gases, *present]
        moles = dict.fromkeys(order, 0.0)
        for species, amount in self.feed.items():
            same = [s for s in order[::-1] if s.atoms == species.atoms and s.phase != "g"]
            moles[species if species in moles else same[0]] += amount
        return list(moles.values())

    def solve(self, T: float, P: float, present: Sequence[Species]) -> Any:
        """The mixture at equilibrium. Cantera's two solvers fail on different problems."""
        start = np.array(self._start(present))
        for solver, estimate in (("vcs", -1), ("gibbs", 0), ("vcs", 0)):
            phases = [(self.gas, 1.0), *((self.solids[s], 0.0) for s in present)]
            mixture: Any = cantera.Mixture(phases)
            mixture.T, mixture.P, mixture.species_moles = T, P, start
            elements = range(mixture.n_elements)
            before = [mixture.element_moles(e) for e in elements]
            try:
                with redirect_stdout(io.StringIO()):  # it prints when it fails
                    mixture.equilibrate("TP", solver, 1e-10, 20000, estimate_equil=estimate)
            except cantera.CanteraError:
                continue
            if np.allclose([mixture.element_moles(e) for e in elements], before, rtol=1e-6, atol=0):
                return mixture
        raise ConvergenceError(f"Cantera found no equilibrium at {T:g} K.")

    def driving_forces(
        self, mixture: Any, present: Sequence[Species], T: float
    ) -> dict[str, float]:
        """From the potentials of the elements, which the most abundant species fix."""
        order, moles = [*self.gases, *present], mixture.species_moles
        names = self.gas.element_names
        matrix = np.array([[self.atoms(s).get(e, 0) for e in names] for s in order])
        basis: list[int] = []
        for k in np.argsort(-moles):
            if moles[k] > 0 and np.linalg.matrix_rank(matrix[[*basis, k]]) > len(basis):
                basis.append(int(k))
        forces = {}
        for nitride in filter(_is_nitride, self.solids):
            wanted = [self.atoms(nitride).get(e, 0) for e in names]
            nu = np.linalg.lstsq(matrix[basis].T, wanted, rcond=None)[0]
            if np.allclose(nu @ matrix[basis], wanted):
                supplied = nu @ mixture.chemical_potentials[basis] / 1000
                forces[nitride.name] = float(supplied - state(nitride, np.array([T]))[3, 0])
        return forces


def _crack(feed: dict[Species, float], fraction: float) -> dict[Species, float]:
    ammonia, nitrogen, hydrogen = map(find_species, ("NH3", "N2", "H2"))
    if not 0 <= fraction < 1:
        raise InputError(
            f"The cracked fraction of ammonia must be from 0 to below 1, not {fraction}."
        )
    if ammonia not in feed:
        raise InputError("The feed has no NH3 whose cracking could be held.")
    cracked, result = fraction * feed[ammonia], dict(feed)
    for species, nu in ((ammonia, -1), (nitrogen, 0.5), (hydrogen, 1.5)):
        result[species] = result.get(species, 0) + nu * cracked
    return {species: moles for species, moles in result.items() if moles}


def _members(
    feed: dict[Species, float], include: Sequence[str], only: Sequence[str], held: bool
) -> tuple[list[Species], list[Species]]:
    """The species that take part, and those that could but are left out as unsound."""
    elements = {element for species in feed for element in species.atoms}
    asked = {*feed, *map(find_species, (*include, *only))}
    possible = [s for s in all_species() if set(s.atoms) <= elements and (s in asked or not only)]
    if held and find_species("N2") not in feed:
        possible = [s for s in possible if "N" not in s.atoms or _takes_nitrogen_from_ammonia(s)]
    left_out = [s for s in possible if s.left_out and s not in asked]
    return [s for s in possible if s not in left_out], left_out


def _within_range(species: Species, T: float) -> bool:
    """A condensed fit soon turns to nonsense outside its range. Nitrides are checked apart."""
    return _is_nitride(species) or species.T_range[0] - 0.2 <= T <= species.T_range[1]


def equilibrate(
    feed: Feed,
    T: Temperatures,
    pressure: Quantity = ATM,
    *,
    cracking: float | None = None,
    include: Names = (),
    only: Names = (),
) -> list[ReactorState]:
    """The equilibrium of a feed such as "TMG:1e-4, NH3:0.3, H2:0.7" (moles) at each T in K.

    `cracking` holds the fraction of NH3 that has turned to N2 and H2; the rest can still form
    nitrides and adducts. `include` takes in species that are otherwise left out, and `only`
    restricts the calculation to the feed and the species named.
    """
    P, kelvin, amounts = units.pressure(pressure), units.temperatures(T), _read_feed(feed)
    if cracking is not None:
        amounts = _crack(amounts, cracking)
    members, left_out = _members(
        amounts, split_names(include), split_names(only), cracking is not None
    )
    total = sum(amounts.values())
    reactor = _Reactor({s: n / total for s, n in amounts.items()}, members, cracking is not None)
    states, used = [], dict[Species, list[float]]()
    for at in kelvin:
        present = [s for s in reactor.solids if _within_range(s, at)]
        for species in (s for s in amounts if s.phase != "g" and s not in present):
            if not any(s.atoms == species.atoms for s in present):
                raise InputError(f"{species.name} of the feed has no data at {at:g} K.")
        # A nitride in the feed is already there, so it stays.
        before = [s for s in present if not _is_nitride(s) or s in amounts]
        forces = reactor.driving_forces(reactor.solve(at, P, before), before, at)
        moles = dict(
            zip(
                [*reactor.gases, *present],
                reactor.solve(at, P, present).species_moles * total,
                strict=True,
            )
        )
        gas_moles = float(sum(moles[s] for s in reactor.gases))
        gas = {s.name: float(moles[s] / gas_moles) if gas_moles else 0.0 for s in reactor.gases}
        condensed = {s.name: float(moles[s]) for s in present if moles[s] > 1e-14 * total}
        gas = dict(sorted(gas.items(), key=lambda item: -item[1]))
        states.append(
            ReactorState(at, P, gas, gas_moles, condensed, forces, tuple(s.name for s in left_out))
        )
        for species in _noticeable(moles):
            used.setdefault(species, []).append(at)
    for species in used:
        if species.status == "doubtful":
            warn(f"{species.name} matters here, and is doubtful. {species.reason}")
    warn_outside(SOURCE, {species.name: (species.T_range, at) for species, at in used.items()})
    return states


def _noticeable(moles: dict[Species, float]) -> list[Species]:
    totals: dict[str, float] = {}
    for species, amount in moles.items():
        for element, n in species.atoms.items():
            totals[element] = totals.get(element, 0) + n * amount
    return [
        species
        for species, amount in moles.items()
        if any(n * amount > _NOTICEABLE * totals[element] for element, n in species.atoms.items())
    ]


def decomposition_pressure(nitride: str, T: np.ndarray) -> np.ndarray:
    """p(N2) in Pa over a nitride and its pure metal, for an ideal gas."""
    solid = find_species(f"{nitride}(s)")
    formation = state(solid, T)[3] - sum(element_state(e, T)[0][3] for e in solid.atoms)
    return np.asarray(ATM * np.exp(2 * formation / (GAS_CONSTANT * T)))


def free_evaporation_pressure(nitride: str, T: np.ndarray) -> np.ndarray:
    """p(metal) + p(N2) in Pa when both leave a surface at the crystal's own ratio (Figs. 2, 4)."""
    solid, nitrogen = find_species(f"{nitride}(s)"), find_species("N2")
    symbol = next(iter(solid.atoms)).title()
    change = (
        state(find_species(f"{symbol}(g)"), T)[3] + state(nitrogen, T)[3] / 2 - state(solid, T)[3]
    )
    K = np.exp(-change / (GAS_CONSTANT * T))
    ratio = (
        np.sqrt(2 * cantera.Element("N").weight / cantera.Element(symbol).weight) / 2
    )  # N2 to metal
    return np.asarray(ATM * (1 + ratio) * (K / np.sqrt(ratio)) ** (2 / 3))
