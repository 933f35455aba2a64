"""What TYPE_DEFINITION and DEFAULT_COMMAND statements do to phases."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from iiiv.files.tdb.statements import Statement, abbreviates, expansions

MAGNETIC, DISORDERED, NEVER_DISORDER = "MAGNETIC_ORDERING", "DISORDERED_PART", "NEVER_DISORDER"
STATUS = "STATUS_BITS"
NEVER_DISORDER_BITS = "02200800"
# These steer Thermo-Calc's search, and leave every Gibbs energy as it is.
HINTS = ("COMPOSITION_SETS", "MAJOR_CONSTITUENT", "FRACTION_LIMITS", "DEFAULT_STABLE")
_KINDS = (MAGNETIC, DISORDERED, NEVER_DISORDER, STATUS, *HINTS)


@dataclass(frozen=True)
class Amendment:
    """`TYPE_DEFINITION letter [IF condition THEN] GES A_P_D phase kind arguments`."""

    letter: str
    condition: str
    phase: str
    kind: str
    arguments: tuple[str, ...]

    @classmethod
    def parse(cls, statement: Statement) -> "Amendment | None":
        if statement.keyword != "TYPE_DEFINITION":
            return None
        pattern = r"(\S) (?:IF ?(.*?) ?THEN )?GES AM?[A-Z]*[-_]\S+ (\S+) ([^ ,]+)(.*)"
        if not (match := re.fullmatch(pattern, statement.body)):
            return None
        kind = next((kind for kind in _KINDS if abbreviates(match[4], kind)), match[4])
        arguments = tuple(re.findall(r"[^,\s]+", match[5]))
        return cls(match[1], match[2] or "", match[3].split(":")[0], kind, arguments)

    def __str__(self) -> str:
        words = self.letter, "GES A_P_D", self.phase, self.kind, *self.arguments
        return " ".join(["TYPE_DEFINITION", *words])


def letters(phase: Statement) -> str:
    """Return the letters by which a PHASE statement calls type definitions."""
    return phase.body.split(" ")[1]


def magnetic_phases(statements: Sequence[Statement]) -> dict[str, float]:
    """Return each phase whose magnetism pycalphad builds, with its antiferromagnetic factor.

    pycalphad goes by the phase's letter, and heeds only the first definition of a letter.
    """
    first: dict[str, Amendment | None] = {}
    for s in (s for s in statements if s.keyword == "TYPE_DEFINITION"):
        first.setdefault(s.body[0], Amendment.parse(s))
    return {
        phase.name: float(amendment.arguments[0])
        for phase in statements
        if phase.keyword == "PHASE"
        for letter, amendment in first.items()
        if amendment and amendment.kind == MAGNETIC and letter in letters(phase)
    }


def disordered_parts(statements: Sequence[Statement]) -> dict[str, str]:
    """Return the disordered part of each ordered phase."""
    amendments = filter(None, map(Amendment.parse, statements))
    return {a.phase: a.arguments[0] for a in amendments if a.kind in (DISORDERED, NEVER_DISORDER)}


def phase_command(statement: Statement) -> tuple[bool, list[str]] | None:
    """Say whether a DEFAULT_COMMAND rejects or restores phases, and return their names."""
    match = re.fullmatch(r"(REJ|RES)[A-Z]*[-_ ]P[A-Z]* (.*)", statement.body)
    if statement.keyword != "DEFAULT_COMMAND" or not match:
        return None
    return match[1] == "REJ", [name.split(":")[0] for name in re.findall(r"[^,\s]+", match[2])]


def rejected_phases(statements: Sequence[Statement], phases: Collection[str]) -> frozenset[str]:
    """Return the phases that the file's DEFAULT_COMMANDs leave rejected."""
    rejected: set[str] = set()
    for rejects, names in filter(None, map(phase_command, statements)):
        meant = {found[0] for name in names if len(found := expansions(name, phases)) == 1}
        meant = set(phases) if "*" in names else meant
        rejected = rejected | meant if rejects else rejected - meant
    return frozenset(rejected)
