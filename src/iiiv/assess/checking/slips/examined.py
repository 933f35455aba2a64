"""The parameters of a TDB that are examined, and what is found in them."""

from collections.abc import Sequence
from dataclasses import dataclass

from pycalphad import Database

from iiiv.assess.checking.slips.energies import Expressions
from iiiv.errors import Severity
from iiiv.files.tdb.statements import Statement
from iiiv.thermo.database import gas_phases


@dataclass(frozen=True)
class Slip:
    """One finding, at the statement that should be looked at."""

    statement: Statement
    code: str
    cause: str
    remedy: str
    severity: Severity = "warning"


class Examined:
    """A TDB's `parameters` that reach a Gibbs energy, and among them its plain end `members`.

    `absolute` has the elements whose energies include their heat capacity, as SGTE's do.
    """

    def __init__(
        self, statements: Sequence[Statement], used: Sequence[Statement], database: Database
    ) -> None:
        self.energies = Expressions(statements, database)
        self.statements, self.database = statements, database
        self.parameters = [
            (s, s.designator)
            for s in used
            if s.designator and s.designator.phase in database.phases
        ]
        self.gases = gas_phases(database)
        # An Einstein or a two-state term holds much of such a phase's energy.
        self.partial = {d.phase for _, d in self.parameters if d.kind in ("THETA", "GD")}
        self.members = [
            (s, d)
            for s, d in self.parameters
            if d.is_energy and d.is_end_member and "*" not in d.species
            if d.phase not in self.gases | self.partial and not self.energies.is_charged(d.phase)
        ]
        # Old files count from zero for the stable solid, and then no element has a heat capacity.
        absolute = [name for name in self.energies.pure if self.energies.is_absolute(name)]
        self.absolute = {self.energies.pure[name] for name in absolute}
        for s, d in self.members:
            if len(atoms := self.energies.atoms(d)) == 1 and self.energies.is_absolute(s.name):
                self.absolute |= atoms.keys()
        self.absolute -= {
            name for _, d in self.parameters if d.kind == "THETA" for name in d.species
        }
