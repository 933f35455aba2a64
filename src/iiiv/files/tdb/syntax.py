"""Faults that keep a TDB from being read at all."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, takewhile

from iiiv.errors import Problem, Severity, suggestion
from iiiv.files.tdb.expressions import expression_fault
from iiiv.files.tdb.statements import (
    KEYWORDS,
    MODEL_KEYWORDS,
    OTHER_KEYWORDS,
    UNSUPPORTED_KEYWORDS,
    WIDTH,
    Statement,
    expand_keyword,
    split_statements,
)

MAX_FUNCTION_DEPTH = 25  # pycalphad silently stops substituting at 32
MAX_FUNCTION_CALLS = 100_000  # in one function, once all that it calls are written out
MAX_EXPRESSION = 20_000  # characters
MAX_ORDER = 20

Fault = tuple[str, str, str]  # code, cause, remedy

_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)(E[-+]?\d+)?"
_SHAPES = {
    "SPECIES": (r"\S+ [A-Z][A-Z\d.]*(/[-+]?\d*)?", "SPECIES AS2 AS2 !"),
    "PHASE": (rf"\S+ \S+ \d+( {_NUMBER})+( .*)?", "PHASE LIQUID % 1 1 !"),
    "CONSTITUENT": (r"\S+ ?:.*:", "CONSTITUENT LIQUID :AS,GA: !"),
    "ADD_CONSTITUENT": (r"\S+ ?:.*:", "ADD_CONSTITUENT LIQUID :IN: !"),
    "TYPE_DEFINITION": (r"\S( .*)?", "TYPE_DEFINITION % SEQ * !"),
}
_OF_MATCALC = "REFERENCE_ELEMENT", "ADD_COMPOSITION_SET", "ATTACH_CONTRIBUTION"
# What a line looks like when it starts a statement, rather than continuing one.
_OPENINGS = {
    "FUNCTION": r"\S+ [\d,.]",
    "PARAMETER": r"\w+ ?\(",
    "PHASE": r"\S+ \S+ \d",
    "CONSTITUENT": r"\S+ ?:",
    "ADD_CONSTITUENT": r"\S+ ?:",
    "ELEMENT": r"\S\S? \S+ [\d.]",
    "SPECIES": r"\S+ \S+$",
    "TYPE_DEFINITION": r"\S (GES|SEQ|IF)",
    "LIST_OF_REFERENCES": "",
    "DEFINE_SYSTEM_DEFAULT": r"\w+ \d",
    "DEFAULT_COMMAND": r"\w",
}


# Prose can start like most statements, but hardly like these.
_OPENINGS_IN_PROSE = {
    "FUNCTION": r"\S+ [\d,.]+.*[-+*;]",
    "PARAMETER": r"\w+ ?\([^,\s]+ ?,",
    "PHASE": r"\S+ \S+ \d [\d.]+( |$)",
    "CONSTITUENT": r"\S+ ?:.*:",
    "ADD_CONSTITUENT": r"\S+ ?:.*:",
    "ELEMENT": rf"\S\S? \S+( {_NUMBER}){{3}}",
    "SPECIES": r"\S+ [A-Z]+\d\S*$",
    "TYPE_DEFINITION": r"\S (GES|SEQ|IF)",
    "DEFAULT_COMMAND": r"(REJ|RES|DEF)[A-Z]*[-_]",
}
_HIGHEST_USUAL_START = 300.0  # K


def opens_statement(line: str, openings: Mapping[str, str] = _OPENINGS) -> bool:
    word, _, rest = " ".join(line.upper().split()).partition(" ")
    opening = openings.get(expand_keyword(word) or "") if len(word) > 2 else None
    return opening is not None and re.match(opening, rest) is not None


def as_prose(entry: str) -> list[str]:
    """Wrap an entry of a list of references, so that no line could be read as a statement."""
    lines = textwrap.wrap(entry, WIDTH - 2, initial_indent="  ", subsequent_indent="    ")
    return [f"    - {line.lstrip()}" if opens_statement(line) else line for line in lines]


def read_statements(text: str, file: str) -> tuple[list[Statement], list[Problem]]:
    """Return the statements that can be read, and a problem for each that cannot."""
    statements, problems = [], []
    for whole in split_statements(text):
        for statement in _split_at_lost_ends(whole):
            faults = list(_faults(statement))
            statements += [] if faults else [statement]
            problems += [Problem(file, statement.line, "error", *fault) for fault in faults]
            if not statement.closed and statement.keyword:
                problems.append(_lost_end(statement, file))
    return statements, problems


def _lost_end(statement: Statement, file: str) -> Problem:
    """Report a statement with no `!`.

    One of the model may have been cut short; any other holds no number that we use.
    """
    in_model = statement.keyword in MODEL_KEYWORDS
    name = f"{statement.keyword} {statement.name}" if in_model else statement.keyword
    words = f"{name} has lost its closing '!'", "End the statement with '!'"
    severity: Severity = "error" if in_model else "warning"
    return Problem(file, statement.line, severity, "lost-terminator", *words)


def _split_at_lost_ends(statement: Statement) -> Iterator[Statement]:
    lines, starts, keyword = statement.raw.split("\n"), [0], statement.keyword
    for i, line in enumerate(lines[1:], 1):
        in_prose = keyword in OTHER_KEYWORDS and not keyword.startswith("DEF")
        if opens_statement(line, _OPENINGS_IN_PROSE if in_prose else _OPENINGS):
            starts.append(i)
            keyword = expand_keyword(line.split()[0])
    if len(starts) == 1:
        yield statement
        return
    for start, stop in pairwise([*starts, len(lines)]):
        closed = statement.closed and stop == len(lines)
        raw = "\n".join(lines[start:stop])
        yield Statement(raw, statement.line + start, statement.line + stop - 1, closed=closed)


def _faults(statement: Statement) -> Iterator[Fault]:
    keyword = statement.keyword
    if keyword is None:
        word = statement.text.split(" ")[0][:30]
        if word in _OF_MATCALC:
            remedy = "Write what it says as Thermo-Calc would, or remove it if no energy needs it"
            yield "syntax", f"{word} is a command of MatCalc, which iiiv does not read", remedy
        else:
            yield "syntax", f"{word!r} is not a TDB command", suggestion(word, KEYWORDS)
    elif keyword in UNSUPPORTED_KEYWORDS:
        remedy = "Write it out with PHASE, CONSTITUENT, FUNCTION and PARAMETER, or remove it"
        yield "syntax", f"pycalphad has no {keyword} statement", remedy
    elif keyword == "ELEMENT":
        yield from _element_faults(statement)
    elif keyword in _SHAPES and not re.fullmatch(_SHAPES[keyword][0], statement.body):
        remedy = f"Write it like {_SHAPES[keyword][1]}"
        yield "syntax", f"cannot read this {keyword} statement", remedy
    elif keyword == "PHASE":
        yield from _phase_faults(statement)
    elif keyword == "PARAMETER" and not all(getattr(statement.designator, "sublattices", [()])):
        yield "syntax", "cannot read the parameter's name", "Write it like G(LIQUID,AS,GA;0)"
    elif statement.designator and statement.designator.order > MAX_ORDER:
        yield "limit", f"{statement.name} is above the limit of order {MAX_ORDER}", "Lower it"
    elif keyword in ("FUNCTION", "PARAMETER"):
        yield from _range_faults(statement)


def _is_number(word: str) -> bool:
    return re.fullmatch(_NUMBER, word) is not None


def _element_faults(statement: Statement) -> Iterator[Fault]:
    words, remedy = statement.body.split(" "), "Write it like ELEMENT GA ORTHO 69.7 5573 40.8 !"
    if not re.fullmatch("[A-Z]{1,2}|/-", words[0]):
        yield "syntax", f"the symbol {words[0]!r} of an element is not one or two letters", remedy
    elif len(words) != 5:
        yield "syntax", f"ELEMENT {words[0]} has {len(words) - 1} entries where 4 belong", remedy
    else:
        for what, word in zip(("mass", "enthalpy", "entropy"), words[2:], strict=True):
            if not _is_number(word):
                cause = f"the {what} of {words[0]}, {word!r}, is not a number"
                yield "syntax", cause, "Write an exponent with its E, as in 1.079E+02"


def _phase_faults(statement: Statement) -> Iterator[Fault]:
    _, _, count, *rest = statement.body.split(" ")
    ratios = [float(word) for word in takewhile(_is_number, rest)]
    if len(ratios) != int(count):
        cause = f"{statement.name} has {'fewer' if len(ratios) < int(count) else 'more'} site"
        yield "syntax", f"{cause} ratios than sublattices", "Give one for each"
    elif min(ratios) <= 0:
        yield "syntax", f"a site ratio of {statement.name} is not above zero", "Correct it"


def _range_faults(statement: Statement) -> Iterator[Fault]:
    name, ranges = statement.name, statement.ranges
    remedy = "Write `298.15 expression; 1000 Y expression; 3000 N reference !`"
    if ranges is None or re.search(r" |\*|^[-+]", ranges.reference.replace(", ", ",")):
        yield "syntax", f"cannot read the temperature ranges of {name}", remedy
        return
    limits, start = [float(limit) for limit in ranges.limits if limit], ranges.limits[0] or "0"
    joined = f"{start}{ranges.expressions[0]}" in statement.body
    if start[0] == "-" or (joined and float(start) > _HIGHEST_USUAL_START):
        cause = f"{name} lacks its lowest temperature, so its first term {start} would be lost"
        yield "syntax", cause, remedy
    elif limits != sorted(limits):
        yield "syntax", f"the temperature limits of {name} do not rise", "Put them in order"
    for expression in ranges.expressions:
        if len(expression) > MAX_EXPRESSION:
            cause = f"{name} is longer than the limit of {MAX_EXPRESSION} characters"
            yield "limit", cause, "Split it into functions"
        elif cause := expression_fault(expression):
            remedy = "Use numbers, T, P, functions, + - * / **, LN and EXP"
            yield "syntax", f"the expression of {name} {cause}", remedy


def structural_problems(statements: Sequence[Statement], file: str) -> list[Problem]:
    """Return what keeps statements, each readable by itself, from making up a database."""
    found = (*_undeclared(statements), *_function_faults(statements))
    return [Problem(file, statement.line, "error", *fault) for statement, fault in found]


def _undeclared(statements: Sequence[Statement]) -> Iterator[tuple[Statement, Fault]]:
    species = {s.name for s in statements if s.keyword in ("ELEMENT", "SPECIES")}
    phases = {s.name: s for s in statements if s.keyword == "PHASE"}
    filled = {s.name for s in statements if s.keyword == "CONSTITUENT"}
    for s in statements:
        if s.keyword == "PHASE" and s.name not in filled:
            yield s, ("syntax", f"the phase {s.name} has no CONSTITUENT statement", "Add one")
        if s.keyword != "CONSTITUENT":
            continue
        if s.name not in phases:
            yield s, ("syntax", f"no PHASE statement defines {s.name}", suggestion(s.name, phases))
        elif (count := int(phases[s.name].body.split(" ")[2])) != len(s.constituents):
            cause = f"{s.name} has {len(s.constituents)} sublattices here, but {count} as a PHASE"
            yield s, ("syntax", cause, "Make the two agree")
        if not all(s.constituents):
            yield s, ("syntax", f"a sublattice of {s.name} is empty", "Name its constituents")
        for name in sorted({name for site in s.constituents for name in site} - species):
            cause = f"{name}, a constituent of {s.name}, is not defined"
            yield s, ("undefined-species", cause, "Add its ELEMENT or SPECIES statement")


def _function_faults(statements: Sequence[Statement]) -> Iterator[tuple[Statement, Fault]]:
    functions: dict[str, Statement] = {}
    for s in (s for s in statements if s.keyword == "FUNCTION"):
        if s.name in functions:
            cause = f"{s.name} is already defined on line {functions[s.name].line}"
            yield s, ("duplicate-function", cause, "Remove one of the two")
        functions[s.name] = s
    # Level by level, so that neither a cycle nor a long chain can exhaust the stack.
    calls: dict[str, int] = {}
    pending = dict(functions)
    for _ in range(MAX_FUNCTION_DEPTH):
        for name in [n for n, s in pending.items() if pending.keys().isdisjoint(s.symbols)]:
            calls[name] = 1 + sum(calls.get(called, 0) for called in pending.pop(name).symbols)
    if pending:
        cause = (
            f"a function among {', '.join(list(pending)[:5])} calls itself, or they are nested "
            f"deeper than the limit of {MAX_FUNCTION_DEPTH}"
        )
        yield next(iter(pending.values())), ("limit", cause, "Break the chain of calls")
    if huge := [name for name, count in calls.items() if count > MAX_FUNCTION_CALLS]:
        cause = f"{huge[0]} expands to more than the limit of {MAX_FUNCTION_CALLS:,} calls"
        yield functions[huge[0]], ("limit", cause, "Simplify it")
