"""Runs every test for slips."""

from collections.abc import Sequence

from pycalphad import Database

from iiiv.assess.checking.slips.elements import wrong_elements
from iiiv.assess.checking.slips.examined import Examined, Slip
from iiiv.assess.checking.slips.magnetism import magnetism
from iiiv.assess.checking.slips.melting import melting
from iiiv.assess.checking.slips.sizes import implausible_sizes, lost_terms
from iiiv.errors import Problem
from iiiv.files.tdb.statements import Statement

CODES = ("wrong-elements", "implausible-size", "melting", "magnetism", "lost-term")


def slips(
    statements: Sequence[Statement], used: Sequence[Statement], database: Database, file: str
) -> list[Problem]:
    """Return one problem for each line and kind. `used` are the statements that reach an energy."""
    tdb = Examined(statements, used, database)
    sizes = list(implausible_sizes(tdb))
    found = [
        *wrong_elements(tdb),
        *melting(tdb),
        *magnetism(tdb),
        *lost_terms(used),
    ]
    # An absurd size upsets every other test of that statement.
    absurd = {slip.statement for slip in sizes}
    first: dict[tuple[int, str], Slip] = {}
    for slip in (*sizes, *(slip for slip in found if slip.statement not in absurd)):
        first.setdefault((slip.statement.line, slip.code), slip)
    return [
        Problem(file, line, s.severity, code, s.cause, s.remedy)
        for (line, code), s in first.items()
    ]
