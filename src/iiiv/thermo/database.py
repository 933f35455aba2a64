"""Turns TDB statements into a pycalphad `Database`, and reads ranges and gases from one."""

import io
import math
import warnings
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache
from typing import Any

from pycalphad import Database
from pycalphad import variables as v
from symengine import And, Piecewise, Symbol, log, sympify

from iiiv.errors import FileError, InputError, Problem, warn
from iiiv.files.tdb.reader import Tdb, in_pycalphad_order
from iiiv.files.tdb.statements import (
    MODEL_KEYWORDS,
    Statement,
    commented_out,
    rewrite,
    split_statements,
)

_KEPT_KEYWORDS = (*MODEL_KEYWORDS, "DEFAULT_COMMAND", "DEFINE_SYSTEM_DEFAULT")


_MOST_FUNCTIONS = 5000

_functions: dict[str, Any] = {}  # by their text; parsing is slow, and files share their elements


def _for_pycalphad(statement: Statement) -> str:
    """Return a statement on one line, without its reference, which pycalphad does not keep."""
    if statement.ranges is None:
        return f"{statement.keyword} {statement.body}"
    return f"{statement.head} {replace(statement.ranges, reference='')}"


def parse_text(text: str) -> Database:
    """Parse a TDB with plain pycalphad. It raises whatever its parser or symengine does."""
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()):  # it prints before it raises
        warnings.filterwarnings("ignore", "The type definition character")  # the reader reports it
        return Database.from_string(text, fmt="tdb")


def parse_database(statements: Sequence[Statement], file: str) -> Database:
    """Return the Database of statements in their normal form. `file` is for messages."""
    model = in_pycalphad_order(statements)
    functions = {s.name: _for_pycalphad(s) for s in model if s.keyword == "FUNCTION"}
    known = {name: _functions[text] for name, text in functions.items() if text in _functions}
    model = [s for s in model if s.keyword != "FUNCTION" or s.name not in known]
    try:
        database = parse_text("\n".join(f"{_for_pycalphad(s)} !" for s in model))
    except Exception as error:
        index = getattr(error, "lineno", 0) - 1
        line = model[index].line if 0 <= index < len(model) else 1
        said = str(error).strip().partition("\n")[0] or type(error).__name__
        cause = f"pycalphad cannot read it: {said[:200].rstrip('.')}"
        raise FileError(Problem(file, line, "error", "syntax", cause, "Correct it")) from None
    database.symbols.update(known)
    if len(_functions) > _MOST_FUNCTIONS:
        _functions.clear()
    _functions.update({text: database.symbols[name] for name, text in functions.items()})
    return database


def loadable(tdb: Tdb) -> str:
    """Return text that plain pycalphad has loaded: with all its prose, or else the bare model."""
    try:
        parse_text(tdb.plain)
    except Exception:  # pycalphad's grammar for free text is narrower than Thermo-Calc's
        warn(f"{tdb.name}: pycalphad cannot read some of its free text, so that is made a comment.")
        prose = [s for s in split_statements(tdb.plain) if s.keyword not in _KEPT_KEYWORDS]
        text = rewrite(tdb.plain, {s: commented_out(s) for s in prose})
        parse_database(split_statements(text), tdb.name)
        return text
    return tdb.plain


def stated_range(database: Database, expressions: Iterable[Any]) -> tuple[float, float]:
    """Return the span of T in K in which these expressions, and all that they call, are defined."""
    low, high = 0.0, math.inf
    pending, seen = list(expressions), set()
    while pending:
        expression = pending.pop()
        if isinstance(expression, Piecewise):
            conditions = expression.args[1::2]
            bounds = [bound for c in conditions if isinstance(c, And) for bound in c.args]
            limits = [float(side) for b in bounds for side in b.args if side.is_Number]
            if len(limits) > 1:
                low, high = max(low, min(limits)), min(high, max(limits))
        for name in map(str, getattr(expression, "free_symbols", ())):
            if name in database.symbols and name not in seen:
                seen.add(name)
                pending.append(database.symbols[name])
    return low, high


def parameters_of(database: Database, phase: str) -> list[dict[str, Any]]:
    """Return pycalphad's records of the parameters of a phase."""
    if phase not in database.phases:
        raise InputError(f"The database has no phase {phase}.")
    found: list[dict[str, Any]] = database.search(lambda record: record["phase_name"] == phase)
    return found


def gas_phases(database: Database) -> frozenset[str]:
    """Return the phases that are marked or named as gas, or whose every end member goes as ln P."""
    functions = {
        Symbol(name): value for name, value in database.symbols.items() if value != Symbol(name)
    }

    @cache
    def has_log_of_pressure(expression: Any) -> bool:
        # A solid's compressibility gives ln(1 + kP), which does not diverge in a vacuum.
        arguments = (term.args[0] for term in expression.atoms(log))
        if any(v.P in a.free_symbols and a.xreplace({v.P: 0}) == 0 for a in arguments):
            return True
        called = expression.free_symbols & functions.keys()
        return any(has_log_of_pressure(sympify(functions[name])) for name in called)

    verdicts: dict[str, bool] = {}
    for record in database.search(lambda record: record["parameter_type"] == "G"):
        name, sites = record["phase_name"], record["constituent_array"]
        if verdicts.get(name, True) and all(len(site) == 1 for site in sites):
            verdicts[name] = has_log_of_pressure(sympify(record["parameter"]))
    return frozenset(
        name
        for name, phase in database.phases.items()
        if name == "GAS" or phase.model_hints.get("gas") or verdicts.get(name)
    )
