"""The tables of species in assessments/species, each turned into a sum of terms in T."""

import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from iiiv.files.documents import Record, read_record
from iiiv.files.formulas import parse_formula
from iiiv.files.locations import ASSESSMENTS
from iiiv.files.text import read_text
from iiiv.files.units import ATM, BAR, T_STANDARD
from iiiv.quantities import AsStated, JoulesPerMole, Kelvin, Pascals

SOURCE = "przhevalskii1998"
FOLDER = ASSESSMENTS / "species"

GAS_CONSTANT = 8.31446261815324  # J/(mol K); Cantera's, so that exports to it are exact
_NASA_R = 8.31451  # J/(mol K)
TDB_SPECIES = FOLDER / "from-tdb.json"  # written by scripts/build_tdb.py
_NASA_BREAK = 1000.0  # K
_T_SCALE = 1e4  # K; x = T/_T_SCALE in eq. 2 of przhevalskii1998

Status = Literal["sound", "corrected", "doubtful"]
Terms = Mapping[tuple[int, int], float]  # the coefficient of T^p (ln T)^q in G, by (p, q)


@dataclass(frozen=True)
class Function:
    """G(T) in J/mol at 1 atm. `pieces` meet at `breaks` (K), and the outer ones extrapolate.

    Each oscillator, with its theta in K, adds RT ln(1 - exp(-theta/T)).
    """

    pieces: tuple[Terms, ...]
    breaks: tuple[float, ...] = ()
    oscillators: tuple[float, ...] = ()


@dataclass(frozen=True)
class Species:
    """One species of one `database`, in K and J/mol. `source` is what that database cites.

    `standard_pressure` (Pa) is the database's own; iiiv gives all properties at 1 atm. `id` is the
    name in exported files. `left_out` marks those that stay out of equilibria unless asked for.
    Only przhevalskii1998 has a `table`, and `phi`: (φ0, φ, φ-2, φ-1, φ1, φ2, φ3) of its eq. 2.
    """

    name: str
    id: str
    formula: str
    phase: str  # g, l or s
    aliases: tuple[str, ...]
    T_range: Kelvin[tuple[float, float]]
    H298: JoulesPerMole[float]
    phi: AsStated[tuple[float, ...]] = ()
    table: int | None = None
    source: str = ""
    status: Status = "sound"
    reason: str = ""
    left_out: bool = False
    database: str = SOURCE
    standard_pressure: Pascals[float] = ATM
    _function: Function = field(default=Function(()), repr=False, compare=False)

    @property
    def atoms(self) -> dict[str, float]:
        return parse_formula(self.formula)


def function_of(species: Species) -> Function:
    return species._function


def split_phase(name: str) -> tuple[str, str]:
    """`Ga(l)` as (Ga, l); the phase is empty if none is given."""
    match = re.fullmatch(r"(.*?)\s*(?:\(([slg])\))?", name.strip(), re.I | re.S)
    assert match is not None
    return match[1], (match[2] or "").lower()


def named(name: str, id: str = "", formula: str = "") -> tuple[str, str, str, str]:
    """Return the first four fields of a Species."""
    base, phase = split_phase(name)
    usual = base.replace("·", "_").upper() + {"s": "_S", "l": "_L"}.get(phase, "")
    return name, id or usual, formula or base, phase or "g"


def from_one_bar(terms: Terms, R: float = GAS_CONSTANT) -> Terms:
    """Return the terms of a gas's Gibbs energy at 1 atm, from those at 1 bar."""
    return {**terms, (1, 0): terms.get((1, 0), 0) + R * math.log(ATM / BAR)}


def nasa_terms(a: Iterable[float], R: float) -> Terms:
    a1, a2, a3, a4, a5, a6, a7, b1, b2 = (R * value for value in a)
    powers = {-1: -a1 / 2, 0: a2 + b1, 1: a3 - b2, 2: -a4 / 2, 3: -a5 / 6, 4: -a6 / 12, 5: -a7 / 20}
    return {(p, 0): value for p, value in powers.items()} | {(0, 1): a2, (1, 1): -a3}


class _Entry(Record):
    name: str
    aliases: tuple[str, ...] = ()
    source: str
    range: tuple[float, float]
    H298: float


class _PhiEntry(_Entry):
    formula: str = ""
    id: str = ""
    table: int
    phi: tuple[float, float, float, float, float, float, float]
    status: Status = "sound"
    reason: str = ""
    left_out: bool = False

    def function(self) -> Function:
        """G = H298 - T (φ ln x + sum of φ_k x^k)."""
        phi_0, phi, *others = self.phi
        by_power = dict(zip((-2, -1, 1, 2, 3), others, strict=True))
        terms = {(k + 1, 0): -phi_k / _T_SCALE**k for k, phi_k in by_power.items()}
        terms[0, 0] += self.H298
        return Function((terms | {(1, 0): phi * math.log(_T_SCALE) - phi_0, (1, 1): -phi},))


class _NasaEntry(_Entry):
    low: tuple[float, ...]
    high: tuple[float, ...]

    def function(self) -> Function:
        pieces = (from_one_bar(nasa_terms(a, _NASA_R), _NASA_R) for a in (self.low, self.high))
        return Function(tuple(pieces), (_NASA_BREAK,))


class _Molecule(_Entry):
    S298: float
    theta: tuple[float, ...]

    def function(self) -> Function:
        """Translation and the rotation of a bent molecule give Cp = 4R. An atom has 5R/2."""
        R, T = GAS_CONSTANT, T_STANDARD
        Cp = 4 * R if self.theta else 2.5 * R
        H_vibration = sum(R * theta / math.expm1(theta / T) for theta in self.theta)
        G_vibration = sum(R * T * math.log(-math.expm1(-theta / T)) for theta in self.theta)
        H_0 = self.H298 - H_vibration - Cp * T
        S_0 = self.S298 - (H_vibration - G_vibration) / T - Cp * math.log(T)
        terms = {(0, 0): H_0, (1, 0): Cp - S_0, (1, 1): -Cp}
        return Function((from_one_bar(terms),), oscillators=self.theta)


class Precursor(Record):
    formula: str
    aliases: tuple[str, ...] = ()


class _PhiTable(Record):
    species: tuple[_PhiEntry, ...]


class _NasaTable(Record):
    species: tuple[_NasaEntry, ...]


class _Precursors(Record):
    molecules: tuple[_Molecule, ...]
    without_data: dict[str, Precursor]
    in_a_reactor: tuple[str, ...]
    dopants: tuple[str, ...]


@cache
def nitride_species() -> tuple[Species, ...]:
    """Return the 76 species of przhevalskii1998."""
    return tuple(
        Species(
            *named(e.name, e.id, e.formula),
            *(e.aliases, e.range, e.H298),
            phi=e.phi,
            table=e.table,
            source=e.source,
            status=e.status,
            reason=e.reason,
            left_out=e.left_out,
            _function=e.function(),
        )
        for e in read_record(FOLDER / f"{SOURCE}.yaml", _PhiTable).species
    )


def stored_text(species: Iterable[Species]) -> str:
    """Return species as JSON, one to a line. Each term of a function is [p, q, coefficient]."""
    lines = []
    for s in species:
        function = function_of(s)
        pieces = [[[*key, value] for key, value in sorted(p.items())] for p in function.pieces]
        fields = {key: value for key, value in vars(s).items() if key != "_function"}
        lines.append(json.dumps(fields | {"pieces": pieces, "breaks": function.breaks}))
    return "[\n" + ",\n".join(lines) + "\n]\n"


@cache
def tdb_species() -> tuple[Species, ...]:
    """Return the species of our own TDBs, as `stored_text` wrote them."""
    found = []
    for entry in json.loads(read_text(TDB_SPECIES)):
        pieces = tuple({(p, q): value for p, q, value in terms} for terms in entry.pop("pieces"))
        function = Function(pieces, tuple(entry.pop("breaks")))
        fields: Any = {k: tuple(v) if isinstance(v, list) else v for k, v in entry.items()}
        found.append(Species(**fields, _function=function))
    return tuple(found)


def _at_one_bar(e: _NasaEntry | _Molecule, database: str) -> Species:
    return Species(
        *named(e.name),
        *(e.aliases, e.range, e.H298),
        source=e.source,
        database=database,
        standard_pressure=BAR,
        _function=e.function(),
    )


@cache
def nasa_species() -> tuple[Species, ...]:
    table = read_record(FOLDER / "nasa-glenn.yaml", _NasaTable)
    return tuple(_at_one_bar(entry, "nasa") for entry in table.species)


@cache
def _precursors() -> _Precursors:
    return read_record(FOLDER / "precursors.yaml", _Precursors)


def handbook_species() -> tuple[Species, ...]:
    return tuple(_at_one_bar(entry, "crc") for entry in _precursors().molecules)


def precursors_without_data() -> dict[str, Precursor]:
    return _precursors().without_data


def reactor_choices() -> tuple[str, ...]:
    """Return the sources that a reactor prefers for single species, such as InN(s)=tdb."""
    return _precursors().in_a_reactor


def dopant_names() -> tuple[str, ...]:
    return _precursors().dopants
