"""The invariant reactions of a model, beside the measured ones and those of another model."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.assess.fitting.result import Fit
from iiiv.equilibria.invariants import invariants
from iiiv.errors import IiivError, IiivWarning
from iiiv.thermo.systems.system import System

_TRACE = 5e-4  # in x


@dataclass(frozen=True)
class Measured:
    """One measured temperature, in K, of a reaction among `phases`.

    `x` is as in `MatchedReaction`.
    """

    phases: tuple[str, ...]
    T: float
    sigma: float | None
    x: str
    reference: str


@dataclass(frozen=True)
class MatchedReaction:
    """A reaction at T in K, with what was `measured` of it and its T in the `other` model.

    `x` gives the compositions in words. T is None for a reaction that the model lacks.
    """

    label: str
    reaction: str
    T: float | None
    x: str
    measured: list[Measured]
    other: float | None


def reactions_of(system: System) -> list[Any]:
    """Return the invariants of two or three elements; none if they cannot be found."""
    try:
        with warnings.catch_warnings(action="ignore", category=IiivWarning):
            return list(invariants(system))
    except IiivError:
        return []


def _in_words(names: Sequence[str], compositions: Sequence[Any]) -> str:
    pairs = (pair for pair in zip(names, compositions, strict=True) if np.isfinite(pair[1]).all())
    numbers = (
        (name, (f"{v:.2g}" if 0 < v < _TRACE else f"{v:.3f}" for v in x)) for name, x in pairs
    )
    return "; ".join(f"{name} {', '.join(x)}" for name, x in numbers)


def measured_reactions(fit: Fit) -> Iterator[Measured]:
    """Yield each row that gives the temperature of an invariant of the fit's whole system."""
    elements = fit.elements
    given = {(a.dataset, a.row): a.given for a in fit.assignments if a.output == "ARREST"}
    for group in fit.problem.residuals.ledger.used:
        rows, names = group.rows.dataset, [phase.name for phase in group.rows.phases]
        at_one_x = len(elements) == 2 and (rows.kind == "CRITICAL" or not group.rows.measured)
        for i in range(len(rows) if {*rows.components} == {*elements} else 0):
            x = [rows.composition(k, elements)[i, 1:] for k in range(len(names))]
            is_congruent = len(x) == 2 == len(elements) and abs(x[0] - x[1])[0] < _TRACE
            own = given[rows.name, rows.place(i)].split(" + ") if rows.kind == "ARREST" else names
            is_invariant = len(own) > len(elements) or at_one_x or is_congruent
            if rows.kind in ("ZPF", "ARREST", "CRITICAL") and is_invariant:
                sigma = None if rows.is_espei or "T" not in rows.sigma else rows.sigma["T"][i]
                words = "" if rows.kind == "ARREST" else _in_words(names, x)
                T = float(rows.values["T"][i])
                yield Measured(tuple(sorted(own)), T, sigma, words, rows.reference)


def _nearest(found: Sequence[Any], phases: Sequence[str], T: float) -> int | None:
    """Return the index of the reaction among these phases that lies nearest to T."""
    alike = [
        k
        for k, own in enumerate(found)
        if any(
            sorted(getattr(p, key) for p in own.phases) == sorted(phases)
            for key in ("name", "form")
        )
    ]
    return min(alike, key=lambda k: abs(found[k].T - T), default=None)


def matched(
    found: Sequence[Any],
    measured: Sequence[Measured],
    others: Sequence[Any],
    elements: Sequence[str],
) -> list[MatchedReaction]:
    """Return the invariants that were `found`, the hottest first; then those that only the
    measurements or the `others` have.
    """
    rows, others = [], list(others)
    places = [_nearest(found, own.phases, own.T) for own in measured]
    for k, own in sorted(enumerate(found), key=lambda item: -item[1].T):
        names = [phase.form for phase in own.phases]
        x = [
            [p.x] if len(elements) == 2 else [p.composition[e.title()] for e in elements[1:]]
            for p in own.phases
        ]
        twin = _nearest(others, names, own.T)
        # Of two reactions among the same phases, the nearer one gets the other model's.
        is_twin = twin is not None and _nearest(found, names, others[twin].T) == k
        other = others.pop(twin).T if twin is not None and is_twin else None
        seen = [row for row, place in zip(measured, places, strict=True) if place == k]
        label = getattr(own, "label", own.type)
        rows.append(MatchedReaction(label, own.reaction, own.T, _in_words(names, x), seen, other))
    for row in (row for row, place in zip(measured, places, strict=True) if place is None):
        twin = _nearest(others, row.phases, row.T)
        other = None if twin is None else others.pop(twin).T
        rows.append(MatchedReaction("", " + ".join(row.phases), None, "", [row], other))
    return rows + [
        MatchedReaction("", own.reaction, None, "", [], own.T) for own in reversed(others)
    ]
