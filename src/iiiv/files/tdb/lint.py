"""What pycalphad reads, but Thermo-Calc's documentation rules out."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations

from iiiv.errors import Problem
from iiiv.files.tdb.statements import MODEL_KEYWORDS, WIDTH, Statement, abbreviates


def thermo_calc_breaches(text: str, statements: Sequence[Statement], file: str) -> list[Problem]:
    found = [*_line_breaches(text), *_statement_breaches(statements)]
    return [Problem(file, line, "warning", "thermo-calc", *words) for line, *words in found]


def _line_breaches(text: str) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        code = line.partition("$")[0].rstrip()
        if len(code) > WIDTH:
            yield number, f"the line has {len(code)} characters", f"Break it before {WIDTH}"
        if not code.isascii():
            yield number, "the line has characters outside ASCII", "Replace them"


def _statement_breaches(statements: Sequence[Statement]) -> Iterator[tuple[int, str, str]]:
    for s in statements:
        if s.keyword in MODEL_KEYWORDS and len(s.text) > 2000:
            yield s.line, f"{s.name} is longer than 2000 characters", "Split it into functions"
        if s.keyword == "FUNCTION" and len(s.name) > 8:
            yield s.line, f"the function name {s.name} is longer than 8 characters", "Shorten it"
        body = " ".join(s.ranges.expressions) if s.ranges else ""
        if "/" in body:
            yield s.line, f"{s.name} divides", "Write T**(-1) for 1/T"
        if re.search(r"\*\* ?\(? ?[-+]?\d*\.\d*[1-9]", body):
            yield s.line, f"{s.name} has a power that is not an integer", "Use EXP(a*LN(T))"
    phases = [s for s in statements if s.keyword == "PHASE"][:1000]
    for short, long in permutations(phases, 2):
        if short.name != long.name and abbreviates(short.name, long.name):
            yield short.line, f"the phase name {short.name} abbreviates {long.name}", "Rename one"
