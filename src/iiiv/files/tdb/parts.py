"""The part of a TDB that belongs to some elements, phase by phase, and its text again."""

import re
import string
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from iiiv.errors import InputError
from iiiv.files.tdb.account import NOT_ATOMS, formula_symbols
from iiiv.files.tdb.amendments import DISORDERED, MAGNETIC, NEVER_DISORDER, Amendment, letters
from iiiv.files.tdb.assemble import PREAMBLE, VACANCY, reference_list, section, shown
from iiiv.files.tdb.reader import Tdb
from iiiv.files.tdb.statements import (
    NAME,
    WIDTH,
    Designator,
    Statement,
    functions_used,
    warnings_in,
)
from iiiv.files.text import plain_ascii

_LETTERS = string.ascii_uppercase + "&()'+<=>?[]^{}" + string.digits


def designator_of(parameter: Statement) -> Designator:
    """Return what a statement that is known to be a parameter belongs to."""
    assert parameter.designator is not None
    return parameter.designator


def restated(statement: Statement, head: str = "", **changes: object) -> Statement:
    """Return a function or a parameter with another head, or other fields of its ranges."""
    assert statement.ranges is not None
    ranges = replace(statement.ranges, **changes)  # type: ignore[arg-type]
    return Statement(f"{head or statement.head} {ranges} ", 0, 0, statement.comment)


def calling(statement: Statement, names: Mapping[str, str]) -> Statement:
    """Return a function or a parameter in which some functions have new names."""
    assert statement.ranges is not None
    own = names.get(statement.name) if statement.keyword == "FUNCTION" else None
    if not (own or names.keys() & {*statement.symbols}):
        return statement
    expressions = (
        NAME.sub(lambda n: names.get(n[0], n[0]), e) for e in statement.ranges.expressions
    )
    return restated(statement, f"FUNCTION {own}" if own else "", expressions=(*expressions,))


@dataclass
class PhasePart:
    """A phase: the constituents of its `sites`, their `ratios`, and its parameters.

    `amendments` are its type definitions, by their kind. `declaration` is its PHASE statement as it
    was written, for as long as that still holds. `remarks` are comments below its parameters.
    """

    name: str
    options: str
    ratios: tuple[float, ...]
    sites: list[list[str]]
    parameters: list[Statement]
    amendments: dict[str, tuple[str, ...]] = field(default_factory=dict)
    is_rejected: bool = False
    declaration: str = ""
    remarks: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, phase: Statement, sites: list[list[str]], parameters: list[Statement]
    ) -> "PhasePart":
        """Return the phase of a PHASE statement."""
        ratios = tuple(map(float, phase.body.split(" ")[3 : 3 + len(sites)]))
        declaration = f"{phase.raw}!" if letters(phase) == "%" else ""
        return cls(phase.name, phase.options, ratios, sites, parameters, declaration=declaration)

    @property
    def disordered_part(self) -> str:
        """The name of its disordered part, or nothing."""
        arguments = self.amendments.get(DISORDERED) or self.amendments.get(NEVER_DISORDER)
        return arguments[0] if arguments else ""

    @property
    def is_fluid(self) -> bool:
        """Whether it is a liquid or a gas."""
        return bool({*self.options} & {*"LYG"}) or self.name.startswith(("LIQ", "GAS"))

    @property
    def is_magnetic(self) -> bool:
        """Whether any of its parameters is a magnetic one."""
        kinds = {designator_of(parameter).kind for parameter in self.parameters}
        return MAGNETIC in self.amendments and "BMAGN" in kinds

    def holds(self, sublattices: Sequence[Collection[str]]) -> bool:
        """Say whether each of its sublattices has these constituents."""
        pairs = zip(sublattices, self.sites, strict=False)
        is_inside = all({*named} <= {*own, "*"} for named, own in pairs)
        return is_inside and len(sublattices) == len(self.sites)

    def __str__(self) -> str:
        pairs = zip(self.sites, self.ratios, strict=True)
        return "".join(f"({','.join(site)}){ratio:g}" for site, ratio in pairs)


@dataclass
class Part:
    """The statements of a model, by their names. `references` has the text of each key."""

    name: str
    elements: dict[str, Statement]
    species: dict[str, Statement]
    functions: dict[str, Statement]
    phases: dict[str, PhasePart]
    references: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    source: str = ""  # the path or the name by which the user gave it

    @property
    def parameters(self) -> list[Statement]:
        """Those of all its phases."""
        return [parameter for phase in self.phases.values() for parameter in phase.parameters]

    def elements_of(self, names: Iterable[str]) -> frozenset[str]:
        """Return the elements that some constituents are made of."""
        made = (formula_symbols(self.species[n]) if n in self.species else [n] for n in names)
        return frozenset(element for symbols in made for element in symbols) - {"*", *NOT_ATOMS}

    def drop_unused(self) -> None:
        """Drop the functions, species and references that no phase needs."""
        used = functions_used(self.parameters, self.functions)
        self.functions = {name: self.functions[name] for name in used}
        held = {name for phase in self.phases.values() for site in phase.sites for name in site}
        self.species = {name: s for name, s in self.species.items() if name in held}
        keys = {
            s.ranges.reference for s in (*self.parameters, *self.functions.values()) if s.ranges
        }
        self.references = {key: text for key, text in self.references.items() if key in keys}


def _references(tdb: Tdb) -> dict[str, str]:
    lists = (s.raw for s in tdb.source if s.keyword in ("LIST_OF_REFERENCES", "ADD_REFERENCES"))
    entries = re.findall(r"(?m)^\s*(?:\S+_REF\w*\s+)?(\S+)\s+'(.*?)'\s*$", "\n".join(lists), re.S)
    return {
        re.sub(r"[^\w:-]", "_", key.upper()): plain_ascii(" ".join(text.split())).replace("'", "`")
        for key, text in entries
    }


def _with_limits(statement: Statement, default: Sequence[str]) -> Statement:
    """Write out the limits of T that a statement leaves to its file's default."""
    assert statement.ranges is not None
    low, *middle, high = statement.ranges.limits
    limits = low or default[0], *middle, high or default[1]
    return statement if low and high else restated(statement, limits=limits)


def _phases(tdb: Tdb, present: Collection[str], used: Sequence[Statement]) -> Iterator[PhasePart]:
    declared = {s.name: s for s in tdb.statements if s.keyword == "PHASE"}
    by_letter: dict[str, Amendment] = {}
    for amendment in filter(None, map(Amendment.parse, tdb.statements)):
        by_letter.setdefault(amendment.letter, amendment)
    for s in (s for s in tdb.statements if s.keyword == "CONSTITUENT"):
        sites = [[name for name in site if name in present] for site in s.constituents]
        if all(sites) and any({*site} - {"VA"} for site in sites):
            own = [p for p in used if p.designator and p.designator.phase == s.name]
            phase = PhasePart.of(declared[s.name], sites, own)
            phase.is_rejected = s.name in tdb.rejected
            for letter, amendment in by_letter.items():
                # As in pycalphad, an order is that of the phase that it names, whoever calls it.
                is_own = amendment.kind == MAGNETIC or amendment.phase == s.name
                is_called = letter in letters(declared[s.name]) or amendment.kind == DISORDERED
                if (
                    is_own
                    and is_called
                    and amendment.kind in (MAGNETIC, DISORDERED, NEVER_DISORDER)
                ):
                    phase.amendments.setdefault(amendment.kind, amendment.arguments)
                    phase.declaration = ""
            yield phase


def part_of(tdb: Tdb, elements: Collection[str]) -> Part:
    """Return all that reaches the energies of these elements."""
    account = tdb.usable(elements).account(elements)
    stated = (s.body.split(" ") for s in tdb.statements if s.keyword == "TEMPERATURE_LIMITS")
    limits = next(stated, ["298.15", "6000"])
    used = [_with_limits(s, limits) for s in account.used]
    named = {
        keyword: {s.name: s for s in tdb.statements if s.keyword == keyword}
        for keyword in ("ELEMENT", "SPECIES")
    }
    species = {
        name: s
        for name, s in named["SPECIES"].items()
        if {*formula_symbols(s)} <= {*elements, *NOT_ATOMS}
    }
    part = Part(
        tdb.name,
        {name: named["ELEMENT"][name] for name in sorted(elements)},
        species,
        {s.name: s for s in used if s.keyword == "FUNCTION"},
        {phase.name: phase for phase in _phases(tdb, {*elements, *species, "VA"}, used)},
        _references(tdb),
        warnings_in(tdb.text),
    )
    part.drop_unused()
    return part


def _phase_text(phase: PhasePart, free_letters: Iterator[str]) -> str:
    label, lines, called = phase.name + (f":{phase.options}" if phase.options else ""), [], "%"
    for kind, arguments in phase.amendments.items():
        if (letter := next(free_letters, None)) is None:
            raise InputError(f"A TDB has room for only {len(_LETTERS)} type definitions.")
        words = f"{Amendment(letter, '', phase.name, kind, arguments)} !"
        lines.append(textwrap.fill(words, WIDTH, subsequent_indent="  "))
        called += letter
    ratios = " ".join(f"{ratio:.12G}" for ratio in phase.ratios)
    declaration = f"PHASE {label} {called} {len(phase.ratios)} {ratios} !"
    listed = f"CONSTITUENT {label} : {' : '.join(map(', '.join, phase.sites))} : !"
    for text in (phase.declaration or declaration, listed):
        lines.append(textwrap.fill(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False))
    return "\n".join([*lines, *map(shown, phase.parameters), *phase.remarks])


def text_of(part: Part, header: str, info: str) -> str:
    """Return the TDB of a part, below a `header` of comments. `info` is its DATABASE_INFO."""
    declared = [*map(shown, part.elements.values()), *map(shown, part.species.values())]
    if any("/" in s.body.split(" ")[1] for s in part.species.values()):
        declared.insert(0, "ELEMENT /- ELECTRON_GAS 0 0 0 !")
    free_letters = iter(_LETTERS)
    phases = [_phase_text(phase, free_letters) for phase in part.phases.values()]
    rejected = (name for name, phase in part.phases.items() if phase.is_rejected)
    phases += filter(None, ["\n".join(f"DEFAULT_COMMAND REJECT_PHASE {n} !" for n in rejected)])
    blocks = [
        header,
        textwrap.fill(f"DATABASE_INFO {info} !", WIDTH, subsequent_indent="  "),
        section("Elements and species", [VACANCY, *declared, "", PREAMBLE]),
        section("Functions", ["\n\n".join(map(shown, part.functions.values()))]),
        section("Phases", ["\n\n".join(phases)]),
        reference_list(part.references) if part.references else "",
    ]
    return "\n\n".join(filter(None, blocks)) + "\n"
