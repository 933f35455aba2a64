"""Faults that keep a TDB from being read at all, and breaches of Thermo-Calc's syntax."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations

from iiiv.errors import Problem, suggestion
from iiiv.files.tdb.statements import (
    KEYWORDS,
    MODEL_KEYWORDS,
    WIDTH,
    Statement,
    expand_keyword,
    split_statements,
)

MAX_FUNCTION_DEPTH = 25  # pycalphad silently stops substituting at 32
MAX_FUNCTION_CALLS = 100_000  # in one function, once all that it calls are written out
MAX_EXPRESSION = 20_000  # characters
MAX_POWER = 100
MAX_ORDER = 20

Fault = tuple[str, str, str]  # code, cause, remedy

_NUMBER = r"[-+]?[\d.]+(E[-+]?\d+)?"
_SHAPES = {
    "ELEMENT": (rf"([A-Z]{{1,2}}|/-) \S+( {_NUMBER}){{3}}", "ELEMENT GA ORTHO 69.7 5573 40.8 !"),
    "SPECIES": (r"\S+ [A-Z][A-Z\d.]*(/[-+]?\d*)?", "SPECIES AS2 AS2 !"),
    "PHASE": (rf"\S+ \S+ \d+( {_NUMBER})+( .*)?", "PHASE LIQUID % 1 1 !"),
    "CONSTITUENT": (r"\S+ ?:.*:", "CONSTITUENT LIQUID :AS,GA: !"),
}
# What a line looks like when it starts a statement, rather than continuing one.
_OPENINGS = {
    "FUNCTION": r"\S+ [\d,.]",
    "PARAMETER": r"\w+ ?\(",
    "PHASE": r"\S+ \S+ \d",
    "CONSTITUENT": r"\S+ ?:",
    "ELEMENT": r"\S\S? \S+ [\d.]",
    "SPECIES": r"\S+ \S+$",
    "TYPE_DEFINITION": r"\S (GES|SEQ|IF)",
    "LIST_OF_REFERENCES": "",
    "DEFINE_SYSTEM_DEFAULT": r"\w+ \d",
    "DEFAULT_COMMAND": r"\w",
}


def opens_statement(line: str) -> bool:
    word, _, rest = " ".join(line.upper().split()).partition(" ")
    opening = _OPENINGS.get(expand_keyword(word) or "") if len(word) > 2 else None
    return opening is not None and re.match(opening, rest) is not None


def read_statements(text: str, file: str) -> tuple[list[Statement], list[Problem]]:
    """The statements that can be read, and a problem for each that cannot."""
    statements, problems = [], []
    for whole in split_statements(text):
        for statement in _split_at_lost_ends(whole):
            faults = list(_faults(statement))
            statements += [] if faults else [statement]
            if not statement.closed and statement.keyword:
                cause = f"{statement.keyword} {statement.name} has lost its closing '!'"
                faults.insert(0, ("lost-terminator", cause, "End the statement with '!'"))
            problems += [Problem(file, statement.line, "error", *fault) for fault in faults]
    for statement, fault in (*_undeclared(statements), *_function_faults(statements)):
        problems.append(Problem(file, statement.line, "error", *fault))
    return statements, problems


def _split_at_lost_ends(statement: Statement) -> Iterator[Statement]:
    lines = statement.raw.split("\n")
    starts = [0, *(i for i in range(1, len(lines)) if opens_statement(lines[i]))]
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
        yield "syntax", f"{word!r} is not a TDB command", suggestion(word, KEYWORDS)
    elif keyword in _SHAPES:
        pattern, example = _SHAPES[keyword]
        if not re.fullmatch(pattern, statement.body):
            yield "syntax", f"cannot read this {keyword} statement", f"Write it like {example}"
        elif keyword == "PHASE" and len(words := statement.body.split(" ")) < 3 + int(words[2]):
            cause = f"{statement.name} has fewer site ratios than sublattices"
            yield "syntax", cause, "Give one for each"
    elif keyword == "PARAMETER" and statement.designator is None:
        yield "syntax", "cannot read the parameter's name", "Write it like G(LIQUID,AS,GA;0)"
    elif statement.designator and statement.designator.order > MAX_ORDER:
        yield "limit", f"{statement.name} is above the limit of order {MAX_ORDER}", "Lower it"
    elif keyword in ("FUNCTION", "PARAMETER"):
        yield from _range_faults(statement)


def _range_faults(statement: Statement) -> Iterator[Fault]:
    name, ranges = statement.name, statement.ranges
    if ranges is None or " " in ranges.reference.replace(", ", ","):
        remedy = "Write `298.15 expression; 1000 Y expression; 3000 N reference !`"
        yield "syntax", f"cannot read the temperature ranges of {name}", remedy
        return
    limits = [float(limit) for limit in ranges.limits if limit]
    if limits != sorted(limits):
        yield "syntax", f"the temperature limits of {name} do not rise", "Put them in order"
    for expression in ranges.expressions:
        if len(expression) > MAX_EXPRESSION:
            cause = f"{name} is longer than the limit of {MAX_EXPRESSION} characters"
            yield "limit", cause, "Split it into functions"
        elif cause := _expression_fault(expression):
            remedy = "Use numbers, T, P, functions, + - * / **, LN and EXP"
            yield "syntax", f"the expression of {name} {cause}", remedy


def _expression_fault(expression: str) -> str:
    """Only parsed, never run. Towers of powers are refused, since they never finish."""
    # Names may be Python keywords, and numbers may have leading zeros.
    source = re.sub(r"(?<![\w.])([A-Z_]\w*)#?", r"_\1", expression.strip())
    source = re.sub(r"(?<![\w.])0+(?=\d)", "", source)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        return "cannot be read"
    if "#" in source:
        return "has a stray '#'"
    allowed = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow, ast.UAdd, ast.USub, ast.Load)
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            if getattr(node.func, "id", "") not in ("_LN", "_LOG", "_EXP") or len(node.args) != 1:
                return "calls something other than LN or EXP"
        elif isinstance(node, ast.Constant):
            if type(node.value) not in (int, float) or node.value == float("inf"):
                return "holds something that is not a finite number"
        elif isinstance(node, ast.BinOp):
            if isinstance(node.op, ast.Pow) and _is_huge_power(node):
                return f"has a power beyond the limit of {MAX_POWER}"
        elif not isinstance(node, (ast.Name, ast.UnaryOp, *allowed)):
            return "has a character that TDB files do not use (a decimal comma?)"
    return ""


def _is_huge_power(power: ast.BinOp) -> bool:
    total = 1.0
    for node in ast.walk(power):
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow):
            if any(isinstance(part, ast.Pow) for part in ast.walk(node.right)):
                return True
            for part in ast.walk(node.right):
                if isinstance(part, ast.Constant) and type(part.value) is int:
                    total *= min(max(part.value, 1), MAX_POWER + 1)
            if total > (MAX_POWER if node is power else MAX_POWER**2):
                return True
    return False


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


def thermo_calc_breaches(text: str, statements: Sequence[Statement], file: str) -> list[Problem]:
    """What pycalphad reads but Thermo-Calc's documentation rules out."""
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
        parts, full = short.name.split("_"), long.name.split("_")
        if len(parts) <= len(full) and all(map(str.startswith, full, parts)):
            yield short.line, f"the phase name {short.name} abbreviates {long.name}", "Rename one"
