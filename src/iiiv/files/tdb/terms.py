"""The terms of an expression in T, such as the coefficient of T*LN(T), that a fit may free."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from iiiv.errors import InputError
from iiiv.files.tdb.statements import Ranges, split_terms

_TERM = re.compile(r"1|T|T\*LN\(T\)|T\*\*\d|T\*\*\(-\d\)")

Setting = TypeVar("Setting")


def canonical(term: str) -> str:
    term = re.sub(r"\*\*\(?\+?(\d)\)?$", r"**\1", term.replace("LOG(", "LN("))
    term = re.sub(r"\*\*-(\d)$", r"**(-\1)", term)
    return {"1/T": "T**(-1)", "LN(T)*T": "T*LN(T)", "T**1": "T"}.get(term, term)


def by_term(settings: Mapping[str, Setting]) -> dict[str, Setting]:
    return {canonical(term): value for term, value in settings.items()}


def require_term(term: str) -> None:
    if not _TERM.fullmatch(term):
        raise InputError(f"Unknown term {term!r}. Choose from 1, T, T*LN(T), T**2, T**3, T**(-1).")


def _coefficient(piece: str, term: str) -> float | None:
    """Return the number that multiplies `term` in a piece of a sum, if the piece is no more."""
    match = re.fullmatch(r"([-+])([\d.]+(?:E[-+]?\d+)?)?(?:\*(?!\*))?(.*)", piece)
    if not match:
        return None
    sign, number, rest = match.groups()
    own = f"1{rest}" if rest[:1] in ("", "/") else rest
    return float(sign + (number or "1")) if canonical(own) == term else None


def free_term(ranges: Ranges, term: str, symbol: str) -> tuple[Ranges, float]:
    """Put a symbol in a term's place. With several ranges, the term is added to all of them."""
    new = f"+{symbol}" + ("" if term == "1" else f"*{term}")
    if len(ranges.expressions) > 1:
        return replace(ranges, expressions=tuple(e + new for e in ranges.expressions)), 0.0
    pieces = split_terms(ranges.expressions[0])
    found = {i: c for i, piece in enumerate(pieces) if (c := _coefficient(piece, term)) is not None}
    kept = [piece for i, piece in enumerate(pieces) if i not in found]
    kept.insert(min(found, default=len(kept)), new)
    return replace(ranges, expressions=("".join(kept),)), sum(found.values(), 0.0)
