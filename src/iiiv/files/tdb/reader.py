"""The one reader of TDB files. The solver, the checker, the editor and the exports start here."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import combinations

from iiiv.errors import FileError, Problem, suggestion
from iiiv.files.tdb import amendments
from iiiv.files.tdb.account import NOT_ATOMS, Account, formula_symbols
from iiiv.files.tdb.dialects import in_usual_dialect, other_format
from iiiv.files.tdb.normalise import Normaliser
from iiiv.files.tdb.statements import (
    BUILT_IN,
    MODEL_KEYWORDS,
    Statement,
    commented_out,
    expansions,
    rewrite,
    split_statements,
)
from iiiv.files.tdb.syntax import opens_statement, read_statements, structural_problems
from iiiv.files.text import PathLike, read_text

DECLARATIONS = ("ELEMENT", "SPECIES", "PHASE")  # pycalphad needs each before its first use
_FILLING = ("CONSTITUENT", "ADD_CONSTITUENT")
_SWALLOWED = re.compile(r" (PAR|FUN|PHA|CON|TYP|SPE|ELE)[A-Z_]* \S")  # after a lost '!'


class Tdb:
    """A file in its normal form. `fatal` keeps it from being used, and `problems` do not."""

    is_ours = False  # whether iiiv has merged it from its own assessments

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.text, restated = in_usual_dialect(text.replace("\0", " "), name)
        self.source, found = read_statements(self.text, name)
        found += restated
        normaliser = Normaliser(self.source, name)
        self._forms = normaliser.forms
        self.statements = [form for form in self._forms.values() if form]
        self.elements = sorted(self.names("ELEMENT") - set(NOT_ATOMS))
        self.rejected = amendments.rejected_phases(self.statements, self.names("PHASE"))
        self.fatal = [p for p in found if p.severity == "error"] + normaliser.fatal
        self.fatal += self._unless_explained(structural_problems(self.statements, name))
        if not self.elements and not self.fatal:
            words = "there is no ELEMENT statement", "Check that it is a TDB file"
            self.fatal.append(Problem(name, 1, "error", "syntax", *words))
        if not self.elements and (kind := other_format(text)):
            words = f"this is {kind}, and iiiv reads only TDB files", "Convert it to a TDB"
            self.fatal, found = [Problem(name, 1, "error", "syntax", *words)], []
        self.problems = [p for p in found if p.severity != "error"] + normaliser.problems
        self.problems += [*self._lost_text(text), *self._idle_commands(), *self._idle_letters()]

    def _unless_explained(self, problems: list[Problem]) -> list[Problem]:
        """Drop the problems that others explain: a declaration that could not be read is not
        missing as well.
        """
        lines = self.text.upper().split("\n")
        unread = {
            word for p in self.fatal for word in re.split(r"[\s:]+", lines[p.line - 1].strip())[1:2]
        }
        return [
            p for p in problems if p.code == "limit" or not unread & {*re.split("[ ,]", p.cause)}
        ]

    def names(self, keyword: str) -> set[str]:
        return {s.name for s in self.statements if s.keyword == keyword}

    def usable(self, elements: Collection[str] | None = None) -> "Tdb":
        """Return the file, unless a fault keeps it from being used for these `elements`.

        By default they are all that it has.
        """
        if self.fatal:
            account = self.account(self.elements if elements is None else elements)
            called = {name for s in account.used for name in s.symbols}
            if stopping := [p for p in self.fatal if not self._is_harmless(p, account, called)]:
                raise FileError(*stopping)
        return self

    @cached_property
    def _by_line(self) -> dict[int, list[Statement]]:
        found = defaultdict(list)
        for statement in split_statements(self.text):
            found[statement.line].append(statement)
        return found

    def _is_harmless(self, fault: Problem, account: Account, called: Collection[str]) -> bool:
        """Say whether a fault lies within one statement that reaches no energy."""
        own = self._by_line.get(fault.line, ())
        if len(own) != 1 or _SWALLOWED.search((statement := own[0]).body):
            return False
        if statement.keyword in ("PHASE", "CONSTITUENT"):
            return fault.code != "limit" and account.cannot_form(self._sites_of(statement.name))
        if fault.code not in ("syntax", "duplicate-function"):
            return False
        if statement.keyword == "FUNCTION":
            return statement.name not in {*called, *BUILT_IN}
        return bool(statement.designator and account.why_idle(statement.designator))

    def _sites_of(self, phase: str) -> list[list[list[str]]]:
        """Return the species on each sublattice, for each statement that fills a phase."""
        filling = (s for s in self.source if s.keyword in _FILLING and s.name == phase)
        return [s.constituents for s in filling]

    def statements_for(self, elements: Collection[str]) -> list[Statement]:
        """Return the statements without the idle parameters, and without the faulty phases that
        these elements cannot form.
        """
        idle = self.account(elements).idle
        at_fault = (s for p in self.fatal for s in self._by_line.get(p.line, ()))
        faulty = {s.name for s in at_fault if s.keyword in ("PHASE", "CONSTITUENT")}

        def phase_of(s: Statement) -> str:
            declares = s.keyword in ("PHASE", *_FILLING)
            return s.designator.phase if s.designator else s.name if declares else ""

        return [s for s in self.statements if s not in idle and phase_of(s) not in faulty]

    def account(self, elements: Collection[str]) -> Account:
        return Account(self.statements, self.name, elements, self.rejected)

    @cached_property
    def binaries(self) -> list[tuple[str, str]]:
        """The pairs of elements that share a parameter of their own."""
        if len(self.elements) == 2:
            return [(self.elements[0], self.elements[1])]
        species = {s.name: formula_symbols(s) for s in self.statements if s.keyword == "SPECIES"}
        named = {
            frozenset(e for name in s.designator.species for e in species.get(name, [name]))
            - {"*", *NOT_ATOMS}
            for s in self.statements
            if s.designator
        }
        return [pair for pair in combinations(self.elements, 2) if frozenset(pair) in named]

    @cached_property
    def plain(self) -> str:
        """The text with its comments, restated wherever plain pycalphad would go wrong."""
        changes = {
            s: f"{form.raw}!" if form else commented_out(s)
            for s, form in self._forms.items()
            if form is not s
        }
        return _declarations_first(rewrite(self.text, changes))

    def _lost_text(self, text: str) -> Iterator[Problem]:
        for number, line in enumerate(text.split("\n"), 1):
            if "\0" in line:
                words = "NUL bytes are read as spaces", "Check that nothing was lost there"
                yield Problem(self.name, number, "warning", "nul-bytes", *words)
            rest = line.partition("$")[0].partition("!")[2].partition("!")[0]
            if rest and (opens_statement(rest) or re.search(r";.*\sN\b", rest.upper())):
                words = "a second statement on this line is ignored", "Give it a line of its own"
                yield Problem(self.name, number, "error", "ignored-statement", *words)

    def _idle_commands(self) -> Iterator[Problem]:
        phases = self.names("PHASE")
        for s in (s for s in self.statements if s.keyword == "DEFAULT_COMMAND"):
            command = amendments.phase_command(s)
            # The others choose the elements, which is the user's to do here.
            if not command and not re.match(
                r"(DEF|REJ|RES)[A-Z]*[-_ ](SY?S?[A-Z]*[-_ ])?E", s.body
            ):
                words = f"the command {s.body[:60]} is not applied", "Check that it is not needed"
                yield Problem(self.name, s.line, "warning", "not-applied", *words)
            for name in command[1] if command else ():
                if name != "*" and len(found := expansions(name, phases)) != 1:
                    why = f"could mean {' or '.join(sorted(found))}" if found else "is no phase"
                    words = f"{name} {why}, so the command passes it by", suggestion(name, phases)
                    yield Problem(self.name, s.line, "warning", "not-applied", *words)

    def _idle_letters(self) -> Iterator[Problem]:
        defined = {"%", *(s.body[0] for s in self.source if s.keyword == "TYPE_DEFINITION")}
        for s in (s for s in self.statements if s.keyword == "PHASE"):
            if undefined := sorted(set(amendments.letters(s)) - defined):
                cause = f"no TYPE_DEFINITION has the letter {undefined[0]} of {s.name}"
                yield Problem(
                    self.name, s.line, "note", "undefined-letter", cause, "Add or drop it"
                )


def _declarations_first(text: str) -> str:
    """Moves up any declaration that stands after its first use."""
    statements = split_statements(text)
    used: set[str] = set()
    late: list[Statement] = []
    for s in statements:
        if s.keyword in DECLARATIONS and (s.name if s.keyword != "PHASE" else f":{s.name}") in used:
            late.append(s)
        elif s.keyword == "CONSTITUENT":
            used |= {f":{s.name}", *(name for site in s.constituents for name in site)}
        elif s.designator:
            used |= s.designator.species
    if not late:
        return text
    first = next(s for s in statements if s.keyword in MODEL_KEYWORDS)
    moved = "\n".join(f"{s.raw}!" for s in (*late, first))
    return rewrite(text, dict.fromkeys(late, "") | {first: moved})


def read_tdb(path: PathLike, name: str | None = None) -> Tdb:
    return _read(read_text(path, stray_nul=True), name or str(path))


@lru_cache(maxsize=4)  # a script may ask about one file again and again
def _read(text: str, name: str) -> Tdb:
    return Tdb(text, name)


def in_pycalphad_order(statements: Sequence[Statement]) -> list[Statement]:
    """Return the statements of the model. Of a function that is defined twice, the last stays."""
    last = {s.name: s for s in statements if s.keyword == "FUNCTION"}
    model = [s for s in statements if s.keyword in MODEL_KEYWORDS]
    model = [s for s in model if s.keyword != "FUNCTION" or last[s.name] is s]
    return sorted(model, key=lambda s: s.keyword not in DECLARATIONS)
