"""Restates what other programs write in their own way, so that the rest sees one dialect."""

import re
from collections.abc import Iterator, Sequence

from iiiv.errors import Problem, Severity
from iiiv.files.tdb.normalise import ENERGY_KINDS
from iiiv.files.tdb.statements import Statement, expansions, split_statements

# A pattern in a function or parameter, what takes its place, and the words for it.
_SPELLINGS = (
    (r"(\bN\s+REF):?[ \t]+(\w+\s*)$", r"\1:\2", "the reference has a space in it"),
    (r"^(\s*\S+\s+\w+)(&\w+)(?:#\d)?(\s*\(\s*[^,\s]+)", r"\1\3\2", "the species stands first"),
    (r"\^[ \t]*(-\d+(?:\.\d*)?)", r"**(\1)", "a power is written with ^"),
    (r"\^", "**", "a power is written with ^"),
)
_UNKNOWN_CALL = re.compile(r"(?<![\w.])(?!(?:LN|LOG|EXP)\b)([A-Z]\w*) ?\(")

Change = tuple[Statement, str | None, Severity, str]  # None makes it a comment


def other_format(text: str) -> str:
    """Return the name of the format, if a text is plainly a database of another kind."""
    if text.lstrip().startswith("<"):
        return "XML"
    counts = text.lstrip("\n").split("\n", 2)[1:2]
    return "ChemSage .dat" if counts and re.fullmatch(r"(\s+\d+){3,}\s*", f" {counts[0]}") else ""


def _respelt(s: Statement) -> Iterator[Change]:
    raw, why = s.raw, []
    for pattern, usual, words in _SPELLINGS:
        raw, count = re.subn(pattern, usual, raw, flags=re.I)
        why += [words] * bool(count)
    if why:
        yield s, raw, "note", f"{' and '.join(dict.fromkeys(why))}, which is read as it is meant"


def _extra_ratios(s: Statement, sublattices: dict[str, int]) -> Iterator[Change]:
    """Drop the site ratios beyond the sublattices, where PHASE and CONSTITUENT agree on those."""
    count = sublattices.get(s.name)
    number = r"\s+\d*\.?\d+\.?(?:E[-+]?\d+)?(?!\S)"
    pattern = rf"(\s*\S+\s+\S+\s+\S+\s+{count}(?:{number}){{{count}}})((?:{number})+)"
    if count and (found := re.match(pattern, s.raw, re.I)):
        raw = found[1] + re.sub(r"\S", "", found[2]) + s.raw[found.end() :]
        is_plain = count == 1 and float(found[1].split()[-1]) == float(found[2].split()[0])
        cause = f"{s.name} has more site ratios than sublattices, so the last is left out"
        yield s, raw, "note" if is_plain else "warning", cause


def _out_of_reach(statements: Sequence[Statement]) -> Iterator[Change]:
    """Leave out each call that pycalphad lacks, with all that uses it, unless an energy does."""
    for s in statements:
        if not (s.ranges and (call := _UNKNOWN_CALL.search(" ".join(s.ranges.expressions)))):
            continue
        users = [s]
        for used in users:
            users += [u for u in statements if used.name in u.symbols and u not in users]
        if not any(u.designator and expansions(u.designator.kind, ENERGY_KINDS) for u in users):
            cause = f"is left out: it needs {call[1]}, which pycalphad lacks, and reaches no energy"
            yield from ((user, None, "note", f"{user.name} {cause}") for user in users)


def _changes(statements: Sequence[Statement]) -> Iterator[Change]:
    sublattices = {s.name: len(s.constituents) for s in statements if s.keyword == "CONSTITUENT"}
    for s in statements:
        if s.keyword in ("FUNCTION", "PARAMETER"):
            yield from _respelt(s)
        elif s.keyword == "PHASE":
            yield from _extra_ratios(s, sublattices)
        elif s.text.startswith("FTP_FILE") and s.raw.strip().count("\n") == 0:
            yield s, None, "note", "FTP_FILE only speeds Thermo-Calc up, and is left out"
    yield from _out_of_reach(statements)


def in_usual_dialect(text: str, file: str) -> tuple[str, list[Problem]]:
    """Return a TDB with each line in its place, and one finding for each kind of change."""
    lines, found = text.split("\n"), dict[str, list[Problem]]()
    for s, raw, severity, cause in _changes([s for s in split_statements(text) if s.closed]):
        pairs = zip(s.raw.split("\n"), (raw or s.raw).split("\n"), strict=True)
        for i, (old, new) in enumerate(pairs, s.line - 1):
            lines[i] = f"$ {lines[i]}" if raw is None else new + lines[i][len(old) :]
        remedy = "`iiiv export` writes a file that pycalphad reads"
        found.setdefault(cause, []).append(
            Problem(file, s.line, severity, "dialect", cause, remedy)
        )
    return "\n".join(lines), [of_kind[0] for of_kind in found.values()]
