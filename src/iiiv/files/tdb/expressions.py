"""Whether the text of an expression is safe and sound arithmetic. It is parsed, and never run."""

import ast
import re
import warnings

MAX_POWER = 100

_LEADING_ZEROS = re.compile(r"(?<![\w.])(?<!\dE[-+])(?<!\.E[-+])0+(?=\d)")


def without_leading_zeros(expression: str) -> str:
    """Python's grammar, which pycalphad uses, has no 02."""
    return _LEADING_ZEROS.sub("", expression)


def expression_fault(expression: str) -> str:
    """Say what is wrong with an expression, if anything.

    Towers of powers never finish, so they are refused.
    """
    # Names may be Python keywords.
    source = re.sub(r"(?<![\w.])([A-Z_]\w*)#?", r"_\1", expression.strip())
    source = without_leading_zeros(source)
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
