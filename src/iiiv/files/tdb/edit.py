"""Frees terms of a TDB for a fit, and writes the fitted numbers back. All else stays as it was."""

import math
import re
import textwrap
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import cast

from iiiv.errors import InputError, suggestion
from iiiv.files.datasets.recipes import Free
from iiiv.files.tdb.amendments import Amendment, disordered_parts
from iiiv.files.tdb.errors_of_terms import without_errors
from iiiv.files.tdb.meaning import unit_and_basis
from iiiv.files.tdb.statements import (
    Designator,
    Ranges,
    Statement,
    comment,
    format_definition,
    functions_used,
    rewrite,
    split_statements,
)
from iiiv.files.tdb.syntax import as_prose
from iiiv.files.tdb.terms import by_term, canonical, free_term, require_term
from iiiv.files.text import parse_number, plain_ascii

ESPEI_SYMBOL = re.compile(r"VV?\d+")
_SLOT = re.compile(r"\+(VV?\d+)\b")
_KEYWORDS_OF_PHASES = "CONSTITUENT", "DEFAULT_COMMAND"
_LONGEST_ENTRY = 1500  # characters; Thermo-Calc allows a statement 2000


@dataclass(frozen=True)
class Unknown:
    """One free coefficient. `symbol` stands for it in the symbolic TDB."""

    name: str
    symbol: str
    original: float
    start: float
    bounds: tuple[float, float]
    prior: tuple[float, float] | None
    # A chain's fingerprint holds the repr, so these stay out of it.
    unit: str = field(default="", repr=False)
    basis: str = field(default="", repr=False)


class EditableTdb:
    """A TDB with some coefficients made into symbols."""

    def __init__(
        self, text: str, name: str, free: Sequence[Free] | None, used: Iterable[str]
    ) -> None:
        """`used` are the functions that the system needs. With an empty `free`, its VV symbols are
        freed, and with None nothing is.
        """
        self._text, self._name = text, name
        self._statements = split_statements(text)
        self._edits: dict[Statement, Ranges] = {}
        self._new: dict[Statement, Statement] = {}  # each after a statement of its phase
        self.unknowns: list[Unknown] = []
        self._names = (f"VV{i:04d}" for i in count() if f"VV{i:04d}" not in text.upper())
        if free is None:
            return
        free = free or [
            Free(parameter=name) for name in sorted(used) if ESPEI_SYMBOL.fullmatch(name)
        ]
        if not free:
            raise InputError(
                f"{name} has nothing to fit. Name its free terms VV0000, VV0001 and so on, as "
                "ESPEI does, or list them in a recipe and pass it with --recipe."
            )
        for entry in free:
            self._free(entry, self._target(entry.parameter))
        self.unknowns.sort(key=lambda unknown: unknown.symbol)  # ESPEI's order

    def _target(self, wanted: str) -> Statement:
        """Return the statement of that name. A parameter that the file lacks is added."""
        designator = Designator.parse(wanted)
        key = designator.key if designator else wanted.strip().upper()
        known = {s.name: s for s in [*self._statements, *self._new] if s.ranges}
        is_odd = designator is not None and designator.order % 2
        if designator and is_odd and any(list(s) != sorted(s) for s in designator.sublattices):
            raise InputError(f"Write the odd term {wanted} in alphabetical order, as {key}.")
        if key in known:
            return known[key]
        if designator and (anchor := self._place_for(designator)):
            new = Statement(f"PARAMETER {key} 298.15 +0; 6000 N", 0, 0)
            self._new[new] = anchor
            return new
        raise InputError(
            f"{self._name} has no parameter or function {wanted}. {suggestion(key, known)}."
        )

    def _place_for(self, designator: Designator) -> Statement | None:
        """Return the last statement of its phase, if that has the constituents."""
        phase, wanted = designator.phase, designator.sublattices
        for s in (s for s in self._statements if (s.keyword, s.name) == ("CONSTITUENT", phase)):
            fits = all(
                {*named} <= {*own} for named, own in zip(wanted, s.constituents, strict=False)
            )
            if fits and len(wanted) == len(s.constituents):
                return [
                    s,
                    *(p for p in self._statements if p.designator and p.designator.phase == phase),
                ][-1]
        return None

    def _open(self, target: Statement, term: str, alone: bool) -> tuple[str, str, float]:
        """Puts a symbol in the term's place. Returns the term's name, that symbol and its value."""
        ranges = self._edits.get(target, target.ranges)
        assert ranges is not None
        if not (ESPEI_SYMBOL.fullmatch(target.name) and term == "1" and alone):
            symbol = next(self._names)
            self._edits[target], original = free_term(ranges, term, symbol)
            return f"{target.name}[{term}]", symbol, original
        try:
            original = parse_number(ranges.expressions[0].replace(" ", ""))
        except ValueError:
            raise InputError(
                f"{self._name}:{target.line}: {target.name} must be a plain number."
            ) from None
        itself = (f"+{target.name}",) * len(ranges.expressions)
        self._edits[target] = replace(ranges, expressions=itself)
        return target.name, target.name, original

    def _free(self, entry: Free, target: Statement) -> None:
        starts, limits, priors = by_term(entry.start), by_term(entry.bounds), by_term(entry.prior)
        terms = [canonical(term) for term in entry.terms]
        if stray := {*starts, *limits, *priors} - set(terms):
            raise InputError(
                f"The recipe sets the term {stray.pop()} of {target.name}, but does not free it."
            )
        for term in terms:
            require_term(term)
            name, symbol, original = self._open(target, term, alone=len(terms) == 1)
            if name in (unknown.name for unknown in self.unknowns):
                raise InputError(f"The recipe frees {name} twice.")
            low, high = limits.get(term, (None, None))
            bounds = -math.inf if low is None else low, math.inf if high is None else high
            if bounds[0] >= bounds[1]:
                raise InputError(f"The bounds of {name} must rise.")
            start = min(max(starts.get(term, original), bounds[0]), bounds[1])
            meaning = unit_and_basis([*self._statements, *self._new], target, term)
            self.unknowns.append(
                Unknown(name, symbol, original, start, bounds, priors.get(term), *meaning)
            )

    def _edited(
        self, values: Mapping[str, float], fill: Collection[Statement]
    ) -> dict[Statement, Ranges]:
        """Return the ranges of each edited statement, with numbers for the symbols in those of
        `fill`.
        """

        def filled(expression: str) -> str:
            return _SLOT.sub(
                lambda m: f"{values[m[1]]:+.12G}" if m[1] in values else m[0], expression
            )

        return {
            s: replace(ranges, expressions=tuple(map(filled, ranges.expressions)))
            if s in fill
            else ranges
            for s, ranges in self._edits.items()
        }

    def _rewritten(self, changes: dict[Statement, str]) -> str:
        for new, anchor in self._new.items():
            changes[anchor] = changes.get(anchor, f"{anchor.raw}!") + "\n" + changes.pop(new)
        return rewrite(self._text, changes)

    def _by_symbol(self, values: Iterable[float]) -> dict[str, float]:
        return dict(zip((unknown.symbol for unknown in self.unknowns), values, strict=True))

    def symbolic(self, values: Iterable[float]) -> str:
        """Return the TDB with a FUNCTION for each free coefficient, as ESPEI wants it."""
        numbers = self._by_symbol(values)
        own = {s.name: s for s in self._edits if s.name in numbers}
        edited = self._edited(numbers, own.values())
        text = self._rewritten(
            {s: format_definition(s.head, ranges) for s, ranges in edited.items()}
        )
        added = [f"FUNCTION {s} 1 {v:+.12G}; 20000 N !" for s, v in numbers.items() if s not in own]
        first = next(s for s in split_statements(text) if s.keyword in ("FUNCTION", "PHASE"))
        lines = text.split("\n")
        return "\n".join([*lines[: first.line - 1], *added, *lines[first.line - 1 :]])

    def fitted(
        self,
        values: Iterable[float],
        header: str,
        sources: Sequence[str],
        *,
        clear_warnings: bool = False,
        keep_errors: bool = False,
    ) -> str:
        """Return the TDB with these values in it, under a header that says where they come from.

        Each parameter whose value changes cites the fit, and the fit cites `sources`. With
        `keep_errors`, the other coefficients keep their SIGMA lines.
        """
        edited = self._edited(self._by_symbol(values), self._edits)
        functions = {s.name: s for s in self._statements if s.keyword == "FUNCTION"}
        changed = {s.name for s in edited}
        for s in (s for s in self._statements if s.designator and s.ranges and s not in edited):
            if changed.intersection(functions_used([s], functions)):
                edited[s] = cast(Ranges, s.ranges)
        keys = chain(["IIIVFIT"], (f"IIIVFIT{i}" for i in count(2)))
        key = next(key for key in keys if key not in self._text)  # the start may itself be a refit
        changes = {}
        for s, ranges in edited.items():
            before = "A new term of the fit." if s in self._new else f"Refitted. It was: {s.ranges}"
            ranges = replace(ranges, reference=key if s.designator or ranges.reference else "")
            changes[s] = comment(before, indent="  ") + "\n" + format_definition(s.head, ranges)
        names = [unknown.name for unknown in self.unknowns]
        text = without_errors(self._rewritten(changes), names if keep_errors else None)
        if clear_warnings:
            text = re.sub(r"^\$ WARNING: ", "$ Formerly: ", text, flags=re.M)
        info = [s for s in split_statements(text) if s.keyword == "DATABASE_INFORMATION"]
        if clear_warnings or not any("WARNING" in s.text for s in info):
            text = rewrite(
                text, dict.fromkeys(info, "DATABASE_INFO Refitted with iiiv; see the header. !")
            )
        return f"{header}\n\n{text}\n{_reference(key, sources)}\n"


def with_default_phases(text: str, rejected: Collection[str], restored: Collection[str]) -> str:
    """Return the TDB with commands that reject and restore these phases by default."""
    commands = [f"DEFAULT_COMMAND RESTORE_PHASE {name} !" for name in sorted(restored)]
    commands += [f"DEFAULT_COMMAND REJECT_PHASE {name} !" for name in sorted(rejected)]
    if not commands:
        return text
    last = [s for s in split_statements(text) if s.keyword in _KEYWORDS_OF_PHASES][-1]
    return rewrite(text, {last: "\n".join([f"{last.raw}!", *commands])})


def without_phases(text: str, phases: set[str]) -> str:
    """Return a plain TDB without these phases, and without the electron, on which ESPEI crashes.

    A disordered part stays as long as its ordered phase does.
    """
    statements = split_statements(text)
    parts = disordered_parts(statements)
    phases = phases - {part for ordered, part in parts.items() if ordered not in phases}

    def goes(s: Statement) -> bool:
        if s.designator:
            return s.designator.phase in phases
        if amendment := Amendment.parse(s):
            return amendment.phase in phases
        if s.keyword in ("PHASE", "CONSTITUENT"):
            return s.name in phases
        return (s.keyword, s.name) == ("ELEMENT", "/-")

    return rewrite(text, dict.fromkeys(filter(goes, statements), ""))


def _reference(key: str, sources: Sequence[str]) -> str:
    cited = re.sub("['!$]", " ", plain_ascii("; ".join(sources) or "no source"))
    entry = f"{key} 'Refitted with iiiv to data from {textwrap.shorten(cited, _LONGEST_ENTRY)}'"
    return "\n".join(["ADD_REFERENCES", *as_prose(entry), "  !"])
