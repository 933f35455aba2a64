"""Recomputes the published values of each assessment."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from iiiv.assess.verification import substances
from iiiv.assess.verification.comparison import Comparison, apply_known, compare
from iiiv.assess.verification.quantities import Missing, Quantities
from iiiv.assess.verification.regression import SAME_POINT, held_to
from iiiv.equilibria.binary.results import Invariant
from iiiv.errors import InputError
from iiiv.files import catalogue, units
from iiiv.files.catalogue import Assessment, is_path
from iiiv.files.published import PrintedInvariant, PrintedTable, PrintedValue, Published, published
from iiiv.files.tables.grid import read_own_columns
from iiiv.files.tables.headings import split_heading
from iiiv.files.text import PathLike, as_paths
from iiiv.records import tabular
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import System


def select(names: str | Iterable[str]) -> list[str]:
    """Return full names. A system alone means its recommended assessment, and no name means all."""
    listed = [str(name) for name in as_paths(names)]
    if not listed:
        return [*(a.name for a in catalogue.assessments()), *substances.CHECKS]
    chosen = []
    for name in listed:
        tables = [key for key in substances.CHECKS if name.lower() in (key, *key.split("/"))]
        if not tables and is_path(name):
            raise InputError(
                f"A file has no published values of its own. Pin its invariants with `iiiv verify "
                f"{name} --record expected.yaml`, and check them later with --against. If it "
                f"describes one of our systems, use `iiiv verify SYSTEM --tdb {name}`."
            )
        chosen += tables or [catalogue.find(name).name]
    return list(dict.fromkeys(chosen))


@tabular
def verify(
    systems: str | Iterable[str] = (),
    *,
    tdb: PathLike | None = None,
    against: PathLike | None = None,
) -> list[Comparison]:
    """Recompute published values, and return each beside the value that was printed.

    Parameters
    ----------
    systems
        Names of assessments; by default all. With `against`, the one database to check.
    tdb
        Your own file, to be held to the values of the one assessment that is named.
    against
        A file of expected invariants, such as `record_invariants` writes.

    Returns
    -------
    list of Comparison
        The `status` of each is "match", "known" for a mismatch with a recorded reason, or "fail".

    Examples
    --------
    >>> "fail" in {row.status for row in iiiv.verify("ga-sb")}
    False
    """
    if against is not None:
        return held_to(one_database(systems, tdb), against)
    if tdb is None:
        return [row for name in select(systems) for row in _verify_shipped(name)]
    listed = [systems] if isinstance(systems, str) else list(systems)
    if len(listed) != 1 or not catalogue.of_system(listed[0]):
        raise InputError(
            "Name the one system of `iiiv list` that the file describes: `iiiv verify ga-as --tdb "
            f"FILE`. For any other, use `iiiv verify {tdb} --record expected.yaml`."
        )
    assessment = catalogue.find(listed[0])
    system = replace(open_system(Path(tdb), assessment.elements), assessment=assessment)
    return verify_system(system, assessment, ours=False)


def one_database(systems: Any, tdb: PathLike | None) -> SystemLike:
    """Return the one database that `systems` or `tdb` names, or refuse any other number."""
    listed = [*(systems if isinstance(systems, list | tuple) else [systems]), *filter(None, [tdb])]
    if len(listed) != 1:
        raise InputError("Name one database, as in `iiiv verify mine.tdb --against expected.yaml`.")
    return listed[0]


def _verify_shipped(name: str) -> list[Comparison]:
    if name in substances.CHECKS:
        return substances.CHECKS[name]()
    return verify_system(open_system(name), catalogue.find(name))


def verify_system(system: System, assessment: Assessment, *, ours: bool = True) -> list[Comparison]:
    """Hold a system to the published values of an assessment. `ours` says that it is the shipped
    one.
    """
    printed, model = published(assessment), Quantities(system)
    rows = [
        *_invariants(assessment.name, printed, model),
        *_unprinted(assessment.name, printed, model),
        *(_value(assessment.name, value, model) for value in printed.values),
        *(row for table in printed.tables for row in _table(assessment, table, model)),
    ]
    return apply_known(rows, printed.known, ours=ours)


def _distance(printed: PrintedInvariant, found: Invariant) -> float:
    """Return how far apart two invariants are, in K.

    Names do not count: a user's file has its own.
    """
    if len(found.phases) != len(printed.x) or abs(found.T - printed.T) > SAME_POINT:
        return np.inf
    shift = sum(abs(phase.x - x) for phase, x in zip(found.phases, printed.x, strict=True))
    return abs(found.T - printed.T) + 200 * shift


def _invariants(name: str, printed: Published, model: Quantities) -> Iterator[Comparison]:
    """Compare each printed invariant with the nearest calculated one, and fail any that
    is extra.
    """
    claimed = []
    for entry in printed.invariants:
        found = min(
            model.invariants(None, entry.suspend), key=lambda i: _distance(entry, i), default=None
        )
        quantity, where = f"{entry.label}: T", printed.locator
        if found is None or _distance(entry, found) == np.inf:
            yield compare(name, quantity, entry.T, None, entry.tolerance.T, "K", where, "not found")
            continue
        claimed.append(found)
        row = compare(name, quantity, entry.T, found.T, entry.tolerance.T, "K", where)
        if found.type != entry.type and "degenerate" not in (found.type, entry.type):
            row = replace(row, status="fail", reason=f"found as {found.type}")
        yield row
        for i, (phase, x) in enumerate(zip(found.phases, entry.x, strict=True)):
            # A fixed composition is not calculated, and the two of a congruent point are one.
            fixed = isinstance(model.system.phase(phase.name), Compound) and phase.x == x
            if not fixed and not (
                entry.type == "congruent" and (i or x == 0.5 == round(phase.x, 5))
            ):
                which = entry.phases[i] + ("#2" if entry.phases[i] in entry.phases[:i] else "")
                yield compare(
                    name, f"{entry.label}: x({which})", x, phase.x, entry.tolerance.x, "", where
                )
    for found in model.invariants() if printed.complete else ():
        if found not in claimed:
            quantity = f"{found.type} {found.reaction}: T"
            yield compare(name, quantity, None, found.T, 0, "K", reason="not in the paper")


def _unprinted(name: str, printed: Published, model: Quantities) -> Iterator[Comparison]:
    """Compare the invariants that no paper prints, each marked with its kind."""
    others = Published(locator=printed.recalculated_by, invariants=printed.recalculated)
    for row in _invariants(name, others, model):
        yield replace(row, quantity=f"recalculated: {row.quantity}", kind="recalculated")
    for row in _invariants(name, Published(invariants=printed.pinned), model):
        yield replace(row, quantity=f"regression: {row.quantity}", kind="regression")


def _to_si(unit: str) -> tuple[float, str]:
    _, slash, per = unit.partition("/")
    target = f"J/{per}" if slash else {"": "", "K": "K"}.get(unit, "Pa")
    return units.conversion(unit, target)[0], target


def _value(name: str, printed: PrintedValue, model: Quantities) -> Comparison:
    calculated, reason = None, ""
    try:
        calculated = getattr(model, printed.of)(**printed.at)
    except InputError as error:
        reason = str(error)
    scale, unit = _to_si(printed.unit)
    quantity = ("regression: " if printed.kind == "regression" else "") + printed.quantity
    value, tolerance = (float(f"{scale * v:.12g}") for v in (printed.published, printed.tolerance))
    row = compare(name, quantity, value, calculated, tolerance, unit, printed.locator, reason)
    return replace(row, kind=printed.kind)


def read_table(assessment: Assessment, table: PrintedTable) -> dict[str, np.ndarray]:
    """Return the columns of a printed table in SI units: T, x, and one for each species."""
    path = catalogue.folder(assessment).parent / "datasets" / table.file
    cells = np.array(read_own_columns(path, table.columns), float).T
    columns = {"T": cells[0], "x": cells[1] / 100}
    for heading, column in zip(table.columns[2:], cells[2:], strict=True):
        name, unit = split_heading(heading)
        columns[name.removeprefix("P_").title()] = column * units.conversion(unit, "Pa")[0]
    return columns


def _table(assessment: Assessment, table: PrintedTable, model: Quantities) -> Iterator[Comparison]:
    """Compare a printed table of the liquidus and its pressures with the model, row by row."""
    columns = read_table(assessment, table)
    T, x = columns.pop("T"), columns.pop("x")
    for i in range(len(T)):
        side = int(x[i] > 0.5)
        where = "melting point" if x[i] == 0.5 else f"{assessment.elements[side].title()}-rich"
        label, name = f"{table.locator}, {T[i]:g} K, {where}", assessment.name
        try:
            found, p, _ = model.at_melting_point() if x[i] == 0.5 else model.on_liquidus(T[i], side)
            pressures = {species: model.pick(p, species) for species in columns}
        except (Missing, InputError) as error:
            yield compare(name, f"{label}: x", x[i], None, 0, "", table.locator, str(error))
            continue
        if x[i] != 0.5:
            # The paper's uncertainties are alternatives: each holds when the others are zero.
            # That in T is carried over to x along the printed curve.
            branch = np.flatnonzero((x >= 0.5) if side else (x <= 0.5))
            slope = np.gradient(np.log(x[branch]), T[branch])[branch.tolist().index(i)]
            tolerance = x[i] * max(table.tolerance.x, abs(slope) * table.tolerance.T)
            yield compare(name, f"{label}: x", x[i], found, tolerance, "", table.locator)
        for species, printed in columns.items():
            tolerance = table.pressure_tolerance * printed[i]
            quantity = f"{label}: p({species})"
            yield compare(
                name, quantity, printed[i], pressures[species], tolerance, "Pa", table.locator
            )
