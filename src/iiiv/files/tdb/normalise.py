"""Restates each statement in the one form that pycalphad takes as Thermo-Calc would.

Left to itself, pycalphad drops an end member written as L, a phase name with its suffix or cut
short, and takes a function named E for Euler's number. Whatever is restated keeps its lines.
"""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace

from iiiv.errors import Problem, Severity, suggestion
from iiiv.files.tdb import amendments
from iiiv.files.tdb.amendments import Amendment
from iiiv.files.tdb.expressions import without_leading_zeros
from iiiv.files.tdb.statements import (
    NAME,
    WIDTH,
    Designator,
    Statement,
    abbreviates,
    expansions,
    format_definition,
)
from iiiv.files.text import parse_number
from iiiv.files.units import TDB_GAS_CONSTANT

ENERGY_KINDS = (
    *("G", "L", "TC", "NT", "BMAGN", "GD", "THETA", "V0", "VA", "VK"),
    *(f"{name}{number}" for name in ("LNTHETA", "THETAF") for number in range(1, 6)),
)
MOBILITY_KINDS = ("MQ", "MF", "DQ", "DF")
PROPERTY_KINDS = ("VC", "VB", "VS", "VISC", "ELRS", "THCD", "SIGM", "XI")
_KINDS = (*ENERGY_KINDS, *MOBILITY_KINDS, *PROPERTY_KINDS)
_FOREIGN_PROPERTIES = {  # which pycalphad cannot load
    "ETA": "a viscosity",
    "HMVA": "MatCalc's enthalpy of a vacancy",
}

_PYCALPHAD_KEYWORDS = {
    "DATABASE_INFORMATION": "DATABASE_INFO",
    "VERSION_DATA": "VERSION_DATE",
    "ZERO_VOLUME_SPECIES": "ZEROVOLUME_SPECIES",
}
_CONSTANTS = ("E", "I")  # to symengine
_SAME_CONSTANT = 1e-3  # J/(mol K); how far the gas constants of files differ
_DEEPEST_TERM = 2  # the highest order of a ternary or reciprocal parameter


class Normaliser:
    """`forms` has each statement's normal form, or None for one that has no place in it."""

    def __init__(self, statements: Sequence[Statement], file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.fatal: list[Problem] = []
        self._phases = {s.name: s for s in statements if s.keyword == "PHASE"}
        self._last = {(s.keyword, s.name): s for s in statements}
        self._renamed = _clashing_functions(statements)
        self._added: dict[str, list[Statement]] = {}
        for s in (s for s in statements if s.keyword == "ADD_CONSTITUENT"):
            self._added.setdefault(self._phase(s, s.name), []).append(s)
        self._filled = {s.name for s in statements if s.keyword == "CONSTITUENT"}
        self.forms = {s: self._form(s) for s in statements}

    def _say(self, s: Statement, severity: Severity, code: str, cause: str, remedy: str) -> None:
        self.problems.append(Problem(self.file, s.line, severity, code, cause, remedy))

    def _refuse(self, s: Statement, cause: str, remedy: str) -> None:
        self.fatal.append(Problem(self.file, s.line, "error", "syntax", cause, remedy))

    def _restate(self, s: Statement, cause: str) -> None:
        remedy = "iiiv reads it rightly, and `iiiv export` writes a file that pycalphad does"
        self._say(s, "note", "restated", f"plain pycalphad {cause}", remedy)

    def _form(self, s: Statement) -> Statement | None:
        restate = {
            "ELEMENT": self._element,
            "SPECIES": self._declaration,
            "PHASE": self._declaration,
            "CONSTITUENT": self._constituents,
            "ADD_CONSTITUENT": self._addition,
            "FUNCTION": self._function,
            "PARAMETER": self._parameter,
            "TYPE_DEFINITION": self._type_definition,
        }
        raw = restate.get(s.keyword or "", _other)(s)
        if raw is None or (raw == s.raw and s.closed):
            return None if raw is None else s
        return Statement(raw, s.line, s.end, s.comment)

    def _phase(self, s: Statement, name: str) -> str:
        """Return the phase that a name stands for; the name itself if there is not exactly one."""
        found = expansions(name, self._phases)
        if len(found) > 1:
            self._refuse(s, f"{name} could mean {' or '.join(found)}", "Write the name in full")
        if len(found) != 1 or found == [name]:
            return name
        cause = f"there is no phase {name}, so it is taken as short for {found[0]}"
        self._say(s, "warning", "abbreviation", cause, "Write it in full, as pycalphad needs")
        return found[0]

    def _superseded(self, s: Statement) -> bool:
        """Deal with a name that is declared twice. The later one holds, as in pycalphad."""
        last = self._last[s.keyword, s.name]
        if last is not s:
            same = _substance(last) == _substance(s)
            cause = f"{s.keyword} {s.name} is given twice, and this replaces that of line {s.line}"
            remedy = "Remove one; or, if files were pasted together, join them with `iiiv merge`"
            self._say(last, "warning" if same else "error", "defined-twice", cause, remedy)
        return last is not s

    def _declaration(self, s: Statement) -> str | None:
        return None if self._superseded(s) else _with_plain_numbers(s)

    def _element(self, s: Statement) -> str | None:
        if self._superseded(s):
            return None
        symbol, state, *numbers = s.body.split(" ")
        plain = re.sub(r"[^\w:()/-]", "_", state)
        if plain == state:
            return _with_plain_numbers(s)
        return " ".join(["ELEMENT", symbol, plain, *numbers, ""])

    def _addition(self, s: Statement) -> None:
        found = expansions(s.name, self._phases)
        if not self._filled.intersection(found):
            self._refuse(
                s, f"there is no phase {s.name} to add to", suggestion(s.name, self._phases)
            )

    def _constituents(self, s: Statement) -> str | None:
        if self._superseded(s):
            return None
        name, sites = self._phase(s, s.name), s.constituents
        for addition in self._added.get(name, ()):
            if len(addition.constituents) != len(sites):
                cause = f"{name} has {len(sites)} sublattices, not {len(addition.constituents)}"
                self._refuse(addition, cause, "Give a colon for each")
                continue
            pairs = zip(sites, addition.constituents, strict=True)
            sites = [list(dict.fromkeys([*old, *new])) for old, new in pairs]
        spaced = re.match(r"\S+ :", s.body) and not re.search(r", ?[:,]", s.body)
        if spaced and (name, sites) == (s.name, s.constituents):
            return s.raw
        options = self._phases[name].options if name in self._phases else ""
        listed = " : ".join(", ".join(site) for site in sites)
        text = f"CONSTITUENT {name}{':' if options else ''}{options} : {listed} :"
        return textwrap.fill(text, WIDTH - 2, subsequent_indent="  ", break_on_hyphens=False) + " "

    def _function(self, s: Statement) -> str | None:
        if s.name in ("T", "P"):
            self._refuse(s, f"{s.name} is a variable, and cannot name a function", "Rename it")
        if s.name in self._renamed:
            self._restate(s, f"takes the function {s.name} for a constant")
        return self._definition(s, f"FUNCTION {self._renamed.get(s.name, s.name)}", False)

    def _parameter(self, s: Statement) -> str | None:
        given = s.designator
        assert given is not None
        kind = next(iter(expansions(given.kind, _KINDS)), None)
        if given.kind in _FOREIGN_PROPERTIES:
            cause = f"{given} is passed over, since it is {_FOREIGN_PROPERTIES[given.kind]}"
            self._say(s, "note", "not-applied", cause, "It is no part of a Gibbs energy")
            return None
        if kind is None:
            cause = f"{given} is ignored, since pycalphad has no parameter of the kind {given.kind}"
            self._say(s, "error", "stray-parameter", cause, suggestion(given.kind, _KINDS))
            return None
        if cause := _unbuildable(given):
            self._say(s, "error", "stray-parameter", f"{given} is ignored: {cause}", "Correct it")
            return None
        if kind == "L" and given.is_end_member:
            kind = "G"
            self._restate(s, f"drops the end member {given}, since it is written as L")
        if suffixed := ":" in s.body.partition(",")[0]:
            self._restate(s, f"drops {given}, since its phase is written with a suffix")
        meant = replace(given, kind=kind, phase=self._phase(s, given.phase))
        return self._definition(s, f"PARAMETER {meant}", suffixed or meant != given)

    def _definition(self, s: Statement, head: str, changed: bool) -> str:
        assert s.ranges is not None
        expressions = tuple(
            NAME.sub(lambda name: self._renamed.get(name[0], name[0]), without_leading_zeros(e))
            for e in s.ranges.expressions
        )
        reference = re.sub(r"[^\w:-]", "_", s.ranges.reference)
        limits = tuple(limit and _plain_number(limit) for limit in s.ranges.limits)
        ranges = replace(s.ranges, limits=limits, expressions=expressions, reference=reference)
        closed_by_n = re.search(r"(?<![A-Z])N(?![A-Z])", s.body.rpartition(";")[2])
        same = ranges == s.ranges and head == s.head and s.text == " ".join(s.raw.upper().split())
        if same and closed_by_n and not changed:
            return s.raw
        return format_definition(head, ranges).removesuffix("!")

    def _type_definition(self, s: Statement) -> str | None:
        amendment = Amendment.parse(s)
        if amendment is None:
            if re.fullmatch(r"\S( SEQ .*)?", s.body):
                return s.raw
            cause = f"this type definition is not applied: {s.body[2:60]}"
            harmless = " THEN TDB " in s.body and "REJ" not in s.body
            self._say(
                s, "note" if harmless else "warning", "not-applied", cause, "Check its effect"
            )
            return None
        if amendment.kind in amendments.HINTS or (
            amendment.kind == amendments.STATUS
            and amendments.NEVER_DISORDER_BITS not in amendment.arguments
        ):
            return s.raw if _is_loadable_hint(s, amendment) else None
        if amendment.condition:
            cause = f"pycalphad has no IF, so {amendment.kind} is not applied to {amendment.phase}"
            self._say(s, "error", "not-applied", cause, "Remove IF ... THEN where it holds")
            return None
        meant = self._amended(s, amendment)
        words = s.body.replace(",", "").split(" ")
        same = meant and (words[3], tuple(words[5:])) == (meant.phase, meant.arguments)
        if meant is None:
            return None
        return s.raw if same else f"{meant} "

    def _amended(self, s: Statement, amendment: Amendment) -> Amendment | None:
        kind, arguments = amendment.kind, amendment.arguments
        if kind == amendments.MAGNETIC:
            try:
                _, structure_factor = map(parse_number, arguments[:2])
            except ValueError:
                structure_factor = 0
            if structure_factor > 0:
                return amendment
            cause = f"the magnetism of {amendment.phase} needs two numbers, the second above zero"
            self._refuse(s, cause, "Write it like MAGNETIC -3 0.28")
            return None
        if kind not in (amendments.DISORDERED, amendments.NEVER_DISORDER, amendments.STATUS):
            cause = f"pycalphad cannot apply {kind} to {amendment.phase}"
            self._refuse(s, cause, "Correct the word; or remove the statement, and its effect")
            return None
        parts = [] if kind == amendments.STATUS else [*arguments, "nothing"][:1]
        names = [self._phase(s, name.split(":")[0]) for name in (amendment.phase, *parts)]
        for name in (name for name in names if name not in self._phases):
            cause = f"this type definition names {name}, which is no phase"
            self._refuse(s, cause, suggestion(name, self._phases))
            return None
        return replace(amendment, phase=names[0], arguments=tuple(names[1:]) or arguments)


def _other(s: Statement) -> str:
    """Free text and commands stay as they are, under pycalphad's spelling of their keyword."""
    keyword = _PYCALPHAD_KEYWORDS.get(s.keyword or "", s.keyword or "")
    word = re.match(r"\s*([^\s']+)('?)", s.raw)
    assert word is not None
    if abbreviates(word[1].upper(), keyword) and not word[2]:
        return s.raw
    return f"{keyword} {s.raw[word.end(1) :]}"


def _is_loadable_hint(s: Statement, amendment: Amendment) -> bool:
    known = amendment.kind in amendments.HINTS[:3] and not amendment.condition
    return known and "," not in s.body.split(" ")[4].rstrip(",")


def _plain_number(word: str) -> str:
    """pycalphad reads neither 6.E3 nor +6000."""
    match = re.fullmatch(r"\+?(\d+\.?\d*|\.\d+)(E[-+]?\d+)?", word)
    return word if not match else (match[1].rstrip(".") + match[2] if match[2] else match[1])


def _with_plain_numbers(s: Statement) -> str:
    text = " ".join(map(_plain_number, s.text.split(" ")))
    return s.raw if text == " ".join(s.raw.upper().split()) else f"{text} "


def _substance(s: Statement) -> object:
    """Return what a declaration says, apart from its layout and its type letters."""
    if s.keyword == "CONSTITUENT":
        return [sorted(site) for site in s.constituents]
    words = s.body.split(" ")[2 if s.keyword == "PHASE" else 1 :]
    return [float(word) if re.fullmatch(r"\d*\.?\d+|\d+\.", word) else word for word in words]


def _unbuildable(designator: Designator) -> str:
    mixing = [len(site) for site in designator.sublattices if len(site) > 1]
    if len(mixing) > 1 and max(mixing) > 2:
        return "pycalphad mixes only two constituents on each of several sublattices"
    if mixing not in ([], [2]) and designator.order > (
        _DEEPEST_TERM if mixing in ([3], [2, 2]) else 0
    ):
        return f"such an interaction has no term of order {designator.order}"
    return ""


def _clashing_functions(statements: Sequence[Statement]) -> dict[str, str]:
    """New names for the functions that pycalphad would take for constants."""
    functions = {s.name: s for s in statements if s.keyword == "FUNCTION"}
    clashes = [*_CONSTANTS]
    if "R" in functions and (ranges := functions["R"].ranges):
        try:
            usual = abs(parse_number(ranges.expressions[0]) - TDB_GAS_CONSTANT) < _SAME_CONSTANT
        except ValueError:
            usual = False
        clashes += [] if usual else ["R"]
    renamed = {}
    for name in clashes:
        renamed[name] = f"{name}_F"
        while renamed[name] in functions:
            renamed[name] += "F"
    return renamed
