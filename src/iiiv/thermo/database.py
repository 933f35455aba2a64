"""From TDB statements to a pycalphad `Database`, and the temperature ranges that it states."""

import io
import math
import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import replace
from typing import Any

from pycalphad import Database
from symengine import And, Piecewise

from iiiv.errors import FileError, InputError, Problem
from iiiv.files.tdb.statements import MODEL_KEYWORDS, Statement


def _for_pycalphad(statement: Statement) -> str:
    """The statement without what pycalphad refuses and does not need, such as its reference."""
    if statement.ranges is None:
        return f"{statement.keyword} {statement.body}"
    bare = (re.sub(r"(?<![\w.])0+(?=\d)", "", e) for e in statement.ranges.expressions)
    return f"{statement.head} {replace(statement.ranges, expressions=tuple(bare), reference='')}"


def _parse(statements: Iterable[Statement]) -> Database:
    text = "".join(_for_pycalphad(s) + " !\n" for s in statements if s.keyword in MODEL_KEYWORDS)
    with warnings.catch_warnings(), redirect_stdout(io.StringIO()):  # it prints before it raises
        warnings.filterwarnings("ignore", "The type definition character")
        return Database.from_string(text.rstrip(), fmt="tdb")


def parse_database(statements: Sequence[Statement], file: str) -> Database:
    try:
        return _parse(statements)
    except Exception as error:  # pycalphad raises whatever its parser or symengine does
        model = [s for s in statements if s.keyword in MODEL_KEYWORDS]
        index = getattr(error, "lineno", 0) - 1
        line = model[index].line if 0 <= index < len(model) else 1
        cause = f"pycalphad cannot read it: {str(error).strip().splitlines()[0][:200].rstrip('.')}"
        raise FileError(Problem(file, line, "error", "syntax", cause, "Correct it")) from None


def stated_range(database: Database, expressions: Iterable[Any]) -> tuple[float, float]:
    """The span of T, in K, in which these expressions and every function they call are defined."""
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
    if phase not in database.phases:
        raise InputError(f"The database has no phase {phase}.")
    found: list[dict[str, Any]] = database.search(lambda record: record["phase_name"] == phase)
    return found
