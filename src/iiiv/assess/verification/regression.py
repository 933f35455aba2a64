"""Holds a database to a file of expected invariants."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment

from iiiv.assess.verification.comparison import Comparison, compare
from iiiv.assess.verification.contents import (
    elements_and_binaries,
    name_of,
    open_whole,
    phase_called,
    phases_called,
)
from iiiv.assess.verification.recording import TIGHT
from iiiv.assess.verification.ternaries import ternary_parameters, ternary_rows
from iiiv.equilibria.binary.mapping import invariants
from iiiv.equilibria.binary.scope import default_span, phase_set_of
from iiiv.equilibria.invariants import scheme_of
from iiiv.errors import warn
from iiiv.files import units
from iiiv.files.expected import (
    Expected,
    ExpectedInvariant,
    ExpectedSystem,
    read_expected,
)
from iiiv.files.text import PathLike
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import System

_FINEST_X = 1e-12
_WHOLE_X = 0.005  # the tolerance of a 0 or 1 that was typed without decimals
_MARGIN = 20.0  # K; searched beyond the typed temperatures
_KELVIN_PER_X = 200.0  # weighs a shift in x against one in T
SAME_POINT = 50.0  # K; beyond it, a found invariant is not simply the stated one moved
_UNRELATED = 1e9


def _last_digit(number: str) -> float:
    """Return half the last digit of a typed number, which is how far rounding can have moved it."""
    return float(10.0 ** min(int(Decimal(number).as_tuple().exponent), 0) / 2)


def _fraction(phase: Any, element: str) -> float:
    """Return the mole fraction of an element in a phase. In a binary, only the second is asked."""
    return float(phase.composition[element.title()] if hasattr(phase, "composition") else phase.x)


def _is_of_another_type(entry: ExpectedInvariant, point: Any) -> bool:
    """Say whether the type differs, or the letter of the label. Papers number in their own ways."""
    if entry.label and not entry.label.upper().startswith(point.label.rstrip("0123456789").upper()):
        return True
    return entry.type not in (None, point.type)


class _Holder:
    """Holds one binary or ternary to its expected invariants."""

    def __init__(self, system: System, wanted: ExpectedSystem, expected: Expected) -> None:
        self.system, self.wanted, self.expected = system, wanted, expected
        self.name = f"{Path(system.name).name}: {'-'.join(wanted.elements)}"
        options: Any = {
            key: phases_called(system, getattr(wanted, key)) for key in ("suspend", "restore")
        }
        self._typed = [
            max(units.temperature(entry.T) + margin, 1)
            for entry in wanted.invariants
            for margin in (-_MARGIN, _MARGIN)
        ]
        search = self._of_a_binary if len(wanted.elements) == 2 else self._of_a_ternary
        self.found, span = search(pressure=wanted.pressure, **options)
        self.locator = f"searched from {span[0]:g} to {span[1]:g} K"

    def _of_a_binary(self, **options: Any) -> tuple[list[Any], tuple[float, float]]:
        """Return the invariants, and the span of T in K that was searched."""
        span = self.wanted.T_range
        if span is None:
            ends = [
                *default_span(self.system, phase_set_of(self.system, **options)),
                *(self.wanted.searched or self._typed),
            ]
            span = min(ends), max(ends)
        return invariants(self.system, T_range=span, **options), span

    def _of_a_ternary(self, **options: Any) -> tuple[list[Any], tuple[float, float]]:
        scheme = scheme_of(
            self.system, T_range=self.wanted.T_range or self.wanted.searched, **options
        )
        ends = [*scheme.span, *self._typed]
        if (
            not (self.wanted.T_range or self.wanted.searched)
            and (min(ends), max(ends)) != scheme.span
        ):
            scheme = scheme_of(self.system, T_range=(min(ends), max(ends)), **options)
        return scheme.reactions, scheme.span

    def _tolerance(self, entry: ExpectedInvariant, key: str) -> float | None:
        stated: float | None = getattr(entry.tolerance, key) or getattr(
            self.expected.tolerance, key
        )
        return stated

    def _x_tolerance(self, entry: ExpectedInvariant, x: float) -> float:
        typed = _WHOLE_X if x in (0, 1) else _last_digit(f"{x:.12g}")
        absolute = self._tolerance(entry, "x") or max(typed, TIGHT.x or 0)
        relative = self._tolerance(entry, "x_relative")
        return min(absolute, max(relative * min(x, 1 - x), _FINEST_X)) if relative else absolute

    def _pairing(self, entry: ExpectedInvariant, point: Any) -> tuple[float, list[Any]]:
        """Return how far apart the two are in K, and the point's phases in the order of
        the entry.
        """
        count = len(entry.phases or entry.x or point.phases)
        names = [phase_called(self.system, name) for name in entry.phases]
        apart = abs(units.temperature(entry.T) - point.T)
        options = [(_UNRELATED, list[Any]())]
        phases = point.phases[:count] if point.type == "congruent" and not names else point.phases
        for order in permutations(phases) if len(phases) == count else ():
            if all(name in (p.name, p.form) for name, p in zip(names, order, strict=False)):
                pairs = zip(self.wanted.fractions(entry), order, strict=False)
                shift = sum(abs(x - _fraction(p, e)) for own, p in pairs for e, x in own.items())
                options.append(
                    (apart + _KELVIN_PER_X * shift + _is_of_another_type(entry, point), list(order))
                )
        return options[0] if apart > SAME_POINT and not names else min(options, key=lambda o: o[0])

    def _row(self, quantity: str, *values: Any, unit: str = "", reason: str = "") -> Comparison:
        wanted, found, tolerance = values
        row = compare(self.name, quantity, wanted, found, tolerance, unit, self.locator, reason)
        recorded = self.expected.origin == "recorded"
        return replace(row, kind="regression" if recorded else "published")

    def _entry_rows(self, entry: ExpectedInvariant, point: Any) -> Iterator[Comparison]:
        """Compare T and each x of an expected invariant with the `point` that was
        paired with it.
        """
        label = " ".join(
            filter(
                None,
                [
                    entry.label,
                    entry.type or ("" if entry.label else "invariant"),
                    " + ".join(entry.phases),
                ],
            )
        )
        T, typed = units.temperature(entry.T), _last_digit(units.split_quantity(entry.T)[0])
        tolerance = self._tolerance(entry, "T") or max(typed, TIGHT.T or 0)
        if point is None:
            lacking = [name for name in entry.phases if not phase_called(self.system, name)]
            reason = f"gone: the database has no phase {lacking[0]}" if lacking else "gone"
            yield self._row(f"{label}: T", T, None, tolerance, unit="K", reason=reason)
            return
        row = self._row(f"{label}: T", T, point.T, tolerance, unit="K")
        # Papers differ in what they call degenerate.
        lenient = row.kind == "published" and "degenerate" in (entry.type, point.type)
        if _is_of_another_type(entry, point) and not lenient:
            row = replace(row, status="fail", reason=f"found as {point.type}")
        yield row
        for own, phase in zip(
            self.wanted.fractions(entry), self._pairing(entry, point)[1], strict=False
        ):
            for element, x in own.items():
                of = (
                    phase.form
                    if len(self.wanted.elements) == 2
                    else f"{element.title()} in {phase.form}"
                )
                yield self._row(
                    f"{label}: x({of})", x, _fraction(phase, element), self._x_tolerance(entry, x)
                )

    def rows(self) -> Iterator[Comparison]:
        entries, found = self.wanted.invariants, self.found
        distance = np.reshape(
            [self._pairing(entry, point)[0] for entry in entries for point in found],
            (len(entries), len(found)),
        )
        pairs = zip(*linear_sum_assignment(distance), strict=True)
        matched = {i: j for i, j in pairs if distance[i, j] < _UNRELATED}
        for i, entry in enumerate(entries):
            yield from self._entry_rows(entry, found[matched[i]] if i in matched else None)
        for j, point in enumerate(found if self.wanted.complete else ()):
            if j not in matched.values():
                quantity = f"{point.type} {point.reaction}: T"
                yield self._row(quantity, None, point.T, 0, unit="K", reason="new: not in the file")
        if self.wanted.complete and not entries:
            yield self._row("number of invariants", 0, len(found), 0)


def _held_ternaries(
    database: SystemLike, elements: Sequence[str], expected: Expected, against: PathLike
) -> Iterator[Comparison]:
    """Yield the pinned values of the ternaries, and a failure for one that is gone or new."""
    whole = open_whole(database, elements) if len(elements) > 2 else None
    present = [names for names in (ternary_parameters(whole) if whole else ()) if len(names) == 3]
    name = Path(name_of(database)).name
    if expected.format == 1 and expected.origin == "recorded" and present:
        warn(
            f"{against} is of format 1, which leaves ternaries unpinned. {name} has {len(present)} "
            "with parameters of their own; record the file again to pin them."
        )
    for wanted in expected.ternaries:
        title = f"{name}: {'-'.join(wanted.elements)}"
        if whole is None or not {*wanted.elements} <= {*elements}:
            yield compare(title, "the ternary", None, None, 0, reason="gone: an element is missing")
            continue
        system = replace(whole, elements=wanted.elements, assessment=None, _phases={})
        chosen = {
            key: phases_called(system, getattr(wanted, key)) for key in ("suspend", "restore")
        }
        for what, pinned, found, tolerance, reason in ternary_rows(system, wanted, **chosen):
            row = compare(title, what, pinned, found, tolerance, "J/mol", reason=reason)
            yield replace(row, kind="regression", status="fail" if reason else row.status)
    listed = [{*ternary.elements} for ternary in expected.ternaries] + [
        {*s.split("-")} for s in expected.skipped
    ]
    for names in present if expected.all_binaries and expected.format > 1 else ():
        if {*names} not in listed:
            title = f"{name}: {'-'.join(names)}"
            yield compare(title, "the ternary", None, None, 0, reason="new: not in the file")


def held_to(database: SystemLike, against: PathLike) -> list[Comparison]:
    """Return each expected value beside that of a database.

    What has moved, gone or appeared fails.
    """
    expected, name = read_expected(against), Path(name_of(database)).name
    elements, pairs = elements_and_binaries(database)
    rows: list[Comparison] = []
    for wanted in expected.systems:
        if lacking := sorted({*wanted.elements} - {*elements}):
            title, reason = "-".join(wanted.elements), f"gone: there is no element {lacking[0]}"
            what = "the binary" if len(wanted.elements) == 2 else "the ternary"
            rows.append(compare(f"{name}: {title}", what, None, None, 0, reason=reason))
        else:
            system = open_system(
                database,
                wanted.elements,
                gas=wanted.pressure is not None,
                binary=len(wanted.elements) == 2,
                ideal_gas=wanted.ideal_gas,
            )
            rows += _Holder(system, wanted, expected).rows()
    listed = [{*s.elements} for s in expected.systems] + [{*s.split("-")} for s in expected.skipped]
    for pair in (pair for pair in pairs if expected.all_binaries and {*pair} not in listed):
        title = f"{name}: {'-'.join(pair)}"
        rows.append(compare(title, "the binary", None, None, 0, reason="new: not in the file"))
    return [*rows, *_held_ternaries(database, elements, expected, against)]


def assert_invariants(database: SystemLike, expected: PathLike) -> None:
    """Raise AssertionError unless a database still has the expected invariants. It is for pytest.

    Parameters
    ----------
    database
        A TDB file, a pycalphad Database, or the name of one of our systems.
    expected
        A file that `record_invariants` wrote, or one typed from a paper.

    Returns
    -------
    None
        The error lists every value that fails.

    Examples
    --------
    >>> iiiv.assert_invariants("ga-sb", iiiv.record_invariants("ga-sb", "expected.yaml"))
    """
    __tracebackhide__ = True
    failed = [row for row in held_to(database, expected) if row.status == "fail"]
    lines = [
        f"{row.assessment}, {row.quantity}: expected {row.published} ± {row.tolerance:g}, "
        f"calculated {row.calculated}. {row.reason}".rstrip()
        for row in failed
    ]
    if failed:
        raise AssertionError("\n".join([f"{len(failed)} values differ from {expected}:", *lines]))
