"""Pins the invariants of any database, and holds a database to such a file."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

import numpy as np
from pycalphad import Database
from scipy.optimize import linear_sum_assignment

from iiiv.assess.verification.comparison import Comparison, compare
from iiiv.equilibria.binary.mapping import Span, default_span, invariants, mixture_of, prepare
from iiiv.equilibria.binary.results import Invariant, PhasePoint
from iiiv.errors import IiivError, InputError, warn
from iiiv.files import catalogue, units
from iiiv.files.expected import (
    Expected,
    ExpectedInvariant,
    ExpectedSystem,
    Tolerance,
    expected_text,
    read_expected,
    was_recorded,
)
from iiiv.files.tdb.reader import read_tdb
from iiiv.files.tdb.statements import expansions
from iiiv.files.text import PathLike, writable, write_file
from iiiv.files.units import Quantity
from iiiv.thermo.sources import SystemLike, is_path, open_system
from iiiv.thermo.system import Names, System, split_names

TIGHT = Tolerance(T=0.01, x=1e-4, x_relative=1e-3)
_OF_A_CRITICAL_POINT = Tolerance(T=0.05, x=0.005, x_relative=0.05)  # the top of a gap is flat
_FINEST_X = 1e-12
_WHOLE_X = 0.005  # the tolerance of a 0 or 1 that was typed without decimals
_MARGIN = 20.0  # K; searched beyond the typed temperatures
_SAME_POINT = 50.0  # K; further apart, two invariants are one only if their phases are
_KELVIN_PER_X = 200.0  # weighs a shift in x against one in T
_UNRELATED = 1e9
_FEW_ELEMENTS = 6  # of more, pairs that nobody assessed would swamp the rest


def _contents(database: SystemLike) -> tuple[list[str], list[tuple[str, ...]]]:
    """Its elements, and its binaries."""
    if isinstance(database, System):
        return list(database.elements), list(combinations(database.elements, 2))
    if isinstance(database, Database):
        elements = sorted(database.elements - {"VA", "/-"})
    elif is_path(database):
        tdb = read_tdb(database).usable()
        if len(elements := tdb.elements) > _FEW_ELEMENTS:
            return elements, list(tdb.binaries)
    else:
        elements = list(
            catalogue.alloy_elements(str(database)) or catalogue.find(str(database)).elements
        )
    return elements, list(combinations(elements, 2))


def _name(database: SystemLike) -> str:
    return (
        "the database"
        if isinstance(database, Database)
        else str(getattr(database, "name", database))
    )


def _pinned(point: Invariant) -> ExpectedInvariant:
    def rounded(phase: PhasePoint) -> float:
        minor = float(f"{min(phase.x, phase.one_minus_x):.7g}")
        return minor if phase.x <= 0.5 else round(1 - minor, 15)

    return ExpectedInvariant.model_validate(
        {
            "type": point.type,
            "T": round(point.T, 4),
            "phases": [phase.form for phase in point.phases],
            "x": list(map(rounded, point.phases)),
            "tolerance": _OF_A_CRITICAL_POINT if point.type == "critical" else Tolerance(),
        }
    )


def _recorded(system: System, T_range: Span | None, **options: Any) -> ExpectedSystem:
    span = prepare(system, None, T_range=T_range, **options)[2]
    found = invariants(system, T_range=span, **options)
    keys = {"elements": system.elements, "T_range" if T_range else "searched": span}
    return ExpectedSystem.model_validate(keys | options | {"invariants": list(map(_pinned, found))})


def record_invariants(
    database: SystemLike,
    out: PathLike,
    *,
    elements: Names | None = None,
    pressure: Quantity | None = None,
    suspend: Names = (),
    restore: Names = (),
    T_range: Span | None = None,
) -> Path:
    """Write today's invariants as expected values, for `assert_invariants` and `verify`.

    Every binary of the database is pinned, unless `elements` picks one. The other arguments are
    those of `phase_diagram`. Only a file that was itself recorded is replaced.
    """
    if writable(out).exists() and Path(out).stat().st_size and not was_recorded(out):
        raise InputError(f"{out} exists, and is no recorded file. Choose another name.")
    pairs = [elements] if elements else _contents(database)[1]
    if not pairs:
        raise InputError(f"{_name(database)} has only one element, so it has no binary to pin.")
    opened = [open_system(database, pair, gas=pressure is not None) for pair in pairs]
    chosen = {"suspend": split_names(suspend), "restore": split_names(restore)}
    for name in (name for names in chosen.values() for name in names):
        if not any(_phase(system, name) for system in opened):
            opened[0].phase_name(name)  # raises, with a suggestion
    systems, skipped = [], []
    for system in opened:
        own = {key: _present(system, names) for key, names in chosen.items()}
        try:
            systems.append(_recorded(system, T_range, pressure=pressure, **own))
        except IiivError as error:
            if len(opened) == 1 or (system is opened[-1] and not systems):
                raise
            skipped.append("-".join(system.elements))
            warn(f"{skipped[-1]} is not pinned: {error}")
    expected = Expected(
        origin="recorded",
        tolerance=TIGHT,
        all_binaries=not elements,
        skipped=tuple(skipped),
        systems=tuple(systems),
    )
    return write_file(out, expected_text(expected, _name(database)))


def _phase(system: System, name: str) -> str | None:
    """By its name, its formula, or an abbreviation that is unique."""
    if system.has_phase(name):
        return system.phase_name(name)
    found = expansions(name.upper(), system.phase_names)
    return found[0] if len(found) == 1 else None


def _present(system: System, names: Names) -> list[str]:
    return list(filter(None, (_phase(system, name) for name in split_names(names))))


def _last_digit(number: str) -> float:
    """Half of it, which is how far rounding can have moved the number."""
    return float(10.0 ** min(int(Decimal(number).as_tuple().exponent), 0) / 2)


class _Holder:
    """Holds one binary to its expected invariants."""

    def __init__(self, system: System, wanted: ExpectedSystem, expected: Expected) -> None:
        self.system, self.wanted, self.expected = system, wanted, expected
        self.name = f"{Path(system.name).name}: {'-'.join(wanted.elements)}"
        options: Any = {
            key: _present(system, getattr(wanted, key)) for key in ("suspend", "restore")
        }
        span = wanted.T_range
        if span is None:
            typed = [units.temperature(entry.T) for entry in wanted.invariants]
            ends = [*default_span(system, mixture_of(system, wanted.pressure, **options))]
            ends += wanted.searched or [max(T + d, 1) for T in typed for d in (-_MARGIN, _MARGIN)]
            span = min(ends), max(ends)
        self.found = invariants(system, pressure=wanted.pressure, T_range=span, **options)
        self.locator = f"searched from {span[0]:g} to {span[1]:g} K"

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

    def _pairing(
        self, entry: ExpectedInvariant, point: Invariant
    ) -> tuple[float, list[PhasePoint]]:
        """How far apart the two are, in K; and the point's phases in the entry's order."""
        count = len(entry.phases or entry.x or point.phases)
        names = [_phase(self.system, name) for name in entry.phases]
        apart = abs(units.temperature(entry.T) - point.T)
        options = [(_UNRELATED, list[PhasePoint]())]
        phases = point.phases[:count] if point.type == "congruent" and not names else point.phases
        for order in permutations(phases) if len(phases) == count else ():
            if all(name in (p.name, p.form) for name, p in zip(names, order, strict=False)):
                pairs = zip(entry.x, order, strict=False)
                shift = sum(abs(x - p.x) for x, p in pairs if x is not None)
                other_type = entry.type not in (None, point.type)
                options.append((apart + _KELVIN_PER_X * shift + other_type, list(order)))
        return options[0] if apart > _SAME_POINT and not names else min(options, key=lambda o: o[0])

    def _row(self, quantity: str, *values: Any, unit: str = "", reason: str = "") -> Comparison:
        wanted, found, tolerance = values
        row = compare(self.name, quantity, wanted, found, tolerance, unit, self.locator, reason)
        recorded = self.expected.origin == "recorded"
        return replace(row, kind="regression" if recorded else "published")

    def _entry_rows(
        self, entry: ExpectedInvariant, point: Invariant | None
    ) -> Iterator[Comparison]:
        label = " ".join(filter(None, [entry.type or "invariant", " + ".join(entry.phases)]))
        T, typed = units.temperature(entry.T), _last_digit(units.split_quantity(entry.T)[0])
        tolerance = self._tolerance(entry, "T") or max(typed, TIGHT.T or 0)
        if point is None:
            lacking = [name for name in entry.phases if not _phase(self.system, name)]
            reason = f"gone: the database has no phase {lacking[0]}" if lacking else "gone"
            yield self._row(f"{label}: T", T, None, tolerance, unit="K", reason=reason)
            return
        row = self._row(f"{label}: T", T, point.T, tolerance, unit="K")
        # Papers differ in what they call degenerate.
        lenient = row.kind == "published" and "degenerate" in (entry.type, point.type)
        if entry.type not in (None, point.type) and not lenient:
            row = replace(row, status="fail", reason=f"found as {point.type}")
        yield row
        for x, phase in zip(entry.x, self._pairing(entry, point)[1], strict=False):
            if x is not None:
                yield self._row(
                    f"{label}: x({phase.form})", x, phase.x, self._x_tolerance(entry, x)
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


def held_to(database: SystemLike, against: PathLike) -> list[Comparison]:
    """An invariant that has moved, gone or appeared fails. So does a whole binary."""
    expected, name = read_expected(against), Path(_name(database)).name
    elements, pairs = _contents(database)
    rows: list[Comparison] = []
    for wanted in expected.systems:
        if lacking := sorted({*wanted.elements} - {*elements}):
            title, reason = "-".join(wanted.elements), f"gone: there is no element {lacking[0]}"
            rows.append(compare(f"{name}: {title}", "the binary", None, None, 0, reason=reason))
        else:
            system = open_system(database, wanted.elements, gas=wanted.pressure is not None)
            rows += _Holder(system, wanted, expected).rows()
    listed = [{*s.elements} for s in expected.systems] + [{*s.split("-")} for s in expected.skipped]
    for pair in (pair for pair in pairs if expected.all_binaries and {*pair} not in listed):
        title = f"{name}: {'-'.join(pair)}"
        rows.append(compare(title, "the binary", None, None, 0, reason="new: not in the file"))
    return rows


def assert_invariants(database: SystemLike, expected: PathLike) -> None:
    """For pytest: raises AssertionError, which lists every value that fails."""
    __tracebackhide__ = True
    failed = [row for row in held_to(database, expected) if row.status == "fail"]
    lines = [
        f"{row.assessment}, {row.quantity}: expected {row.published} ± {row.tolerance:g}, "
        f"calculated {row.calculated}. {row.reason}".rstrip()
        for row in failed
    ]
    if failed:
        raise AssertionError("\n".join([f"{len(failed)} values differ from {expected}:", *lines]))
