"""What iiiv raises and warns."""

import difflib
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

Severity = Literal["error", "warning", "note"]


class IiivError(Exception):
    """Base of every error that iiiv raises on purpose."""


class InputError(IiivError, ValueError):
    """A name, number or file that cannot be used. The message names the cause."""


class ConvergenceError(IiivError, RuntimeError):
    """A calculation that did not converge. No partial result is given."""


class IiivWarning(UserWarning):
    """A result that needs care: a flawed model, or an extrapolation."""


@dataclass(frozen=True)
class Problem:
    """One thing wrong with a file. `code` is a stable name for its kind."""

    file: str
    line: int
    severity: Severity
    code: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.cause}. {self.remedy}."


class FileError(InputError):
    """All the problems that keep a file from being read."""

    SHOWN = 20

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        more = len(self.problems) - self.SHOWN
        tail = [f"... and {more} more; `iiiv check` lists them all."] if more > 0 else []
        return "\n".join([*map(str, self.problems[: self.SHOWN]), *tail])


def file_error(file: object, line: int, code: str, cause: str, remedy: str) -> FileError:
    return FileError(Problem(str(file), line, "error", code, cause, remedy))


def warn(message: str) -> None:
    warnings.warn(message, IiivWarning, stacklevel=3)


def suggestion(name: str, choices: Iterable[str]) -> str:
    """Return a remedy for a mistyped name: the nearest choice, or else the list of them."""
    by_lower = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(name.lower(), by_lower, n=1)
    if close:
        return f"Perhaps you meant {by_lower[close[0]]}"
    listed = list(by_lower.values())
    return "Choose from " + ", ".join(listed[:25]) + (", ..." if len(listed) > 25 else "")


def unknown(kind: str, name: str, choices: Iterable[str]) -> InputError:
    return InputError(f"Unknown {kind} {name!r}. {suggestion(name, choices)}.")


_LINES_NAMED = 20


def condensed(problems: Iterable[Problem]) -> list[Problem]:
    """Return one problem for each kind in each file, which counts and locates the others."""
    kinds: dict[tuple[str, str, str], list[Problem]] = {}
    for problem in problems:
        kind = problem.code + (problem.remedy if problem.code == "thermo-calc" else "")
        kinds.setdefault((problem.file, kind, problem.severity), []).append(problem)
    result = []
    for first, *others in kinds.values():
        lines = [str(line) for line in sorted({problem.line for problem in others})]
        named = ", ".join(lines[:_LINES_NAMED]) + (", ..." if len(lines) > _LINES_NAMED else "")
        where = f"line {named}" if len(lines) == 1 else f"lines {named}"
        count = f" ({len(others) + 1} of this kind, also on {where})" if others else ""
        result.append(replace(first, cause=first.cause + count))
    return result


def warn_of(problems: Iterable[Problem]) -> None:
    """Give one warning for each kind of problem. Notes are left to `check`."""
    for problem in condensed(p for p in problems if p.severity != "note"):
        warn(str(problem))


def counted(count: int, singular: str, plural: str = "") -> str:
    """Return a number with its noun, as in "1 row" or "3 rows"."""
    return f"{count} {singular if count == 1 else plural or singular + 's'}"
