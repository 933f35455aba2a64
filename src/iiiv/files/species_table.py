"""The species of nitride growth (przhevalskii1998): their records, names and aliases."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Literal

from iiiv.errors import InputError, unknown
from iiiv.files.catalogue import ASSESSMENTS
from iiiv.files.documents import Record, read_record
from iiiv.files.formulas import parse_formula

SOURCE = "przhevalskii1998"
FOLDER = ASSESSMENTS / "species"

Status = Literal["sound", "corrected", "doubtful"]


class _Entry(Record):
    name: str
    formula: str = ""
    id: str = ""
    aliases: tuple[str, ...] = ()
    table: int
    source: str
    range: tuple[float, float]
    H298: float
    phi: tuple[float, float, float, float, float, float, float]
    status: Status = "sound"
    reason: str = ""
    left_out: bool = False


class _Table(Record):
    species: tuple[_Entry, ...]


@dataclass(frozen=True)
class Species:
    """One row of the tables, in K and J/mol, at 1 atm.

    `phi` is (φ0, φ, φ-2, φ-1, φ1, φ2, φ3) of eq. 2. `id` is its name in exported files.
    `left_out` marks those that stay out of equilibria unless asked for.
    """

    name: str
    id: str
    formula: str
    phase: str  # g, l or s
    aliases: tuple[str, ...]
    T_range: tuple[float, float]
    H298: float
    phi: tuple[float, ...]
    table: int
    source: str
    status: Status
    reason: str
    left_out: bool

    @property
    def atoms(self) -> dict[str, float]:
        return parse_formula(self.formula)


def split_phase(name: str) -> tuple[str, str]:
    """`Ga(l)` as (Ga, l); the phase is empty if none is given."""
    match = re.fullmatch(r"(.*?)\s*(?:\(([slg])\))?", name.strip(), re.I | re.S)
    assert match is not None
    return match[1], (match[2] or "").lower()


@cache
def all_species() -> tuple[Species, ...]:
    found = []
    for e in read_record(FOLDER / f"{SOURCE}.yaml", _Table).species:
        base, phase = split_phase(e.name)
        plain = base.replace("·", "_").upper() + (
            f"_{phase.upper()}" if phase in ("s", "l") else ""
        )
        numbers = e.range, e.H298, e.phi, e.table
        notes = e.source, e.status, e.reason, e.left_out
        found.append(
            Species(
                e.name, e.id or plain, e.formula or base, phase or "g", e.aliases, *numbers, *notes
            )
        )
    return tuple(found)


def _plain(name: str) -> str:
    digits = name.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789"))
    return re.sub(r"[·⋅∙•.:*_\s-]", "", digits).lower()


def _spellings(species: Species) -> list[str]:
    return [_plain(n) for n in (split_phase(species.name)[0], species.formula, *species.aliases)]


def find_species(name: str) -> Species:
    """By name, formula, alias or id. A name that has several phases must say which."""
    base, phase = split_phase(name)
    found = [s for s in all_species() if _plain(base) in _spellings(s) and phase in ("", s.phase)]
    found = found or [s for s in all_species() if s.id == name.strip().upper()]
    if len(found) > 1:
        raise InputError(f"Say which phase of {name} is meant: {', '.join(s.name for s in found)}.")
    if not found:
        raise unknown("species", name, [n for s in all_species() for n in (s.name, *s.aliases)])
    return found[0]


def species(query: str = "") -> list[Species]:
    """All 76 species, or those with `query` in a name, formula or alias, or as their status."""
    base, phase = split_phase(query)
    return [
        s
        for s in all_species()
        if phase in ("", s.phase)
        and (
            base.lower() == s.status
            or any(_plain(base) in n for n in [*_spellings(s), _plain(s.id)])
        )
    ]
