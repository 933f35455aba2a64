"""Verifies the growth species (przhevalskii1998) and the heat capacities (vassiliev2013)."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from iiiv.assess.verification.comparison import Comparison, apply_known, compare
from iiiv.files import species_table
from iiiv.files.catalogue import Erratum
from iiiv.files.documents import Record, read_record
from iiiv.files.published import Known
from iiiv.files.species_table import GAS_CONSTANT, Species, nitride_species
from iiiv.files.tables.grid import read_own_columns
from iiiv.files.units import T_STANDARD
from iiiv.thermo.substances import heat_capacity
from iiiv.thermo.substances.functions import state
from iiiv.thermo.substances.nasa import nasa7_basis

SPECIES = f"species/{species_table.SOURCE}"
HEAT_CAPACITY = f"heat-capacity/{heat_capacity.SOURCE}"


class Mismatches(Record):
    """The errata of a source, and its known mismatches with their reasons."""

    errata: tuple[Erratum, ...] = ()
    known: tuple[Known, ...]


def mismatches(folder: Path) -> Mismatches:
    """Return those of the source in a folder."""
    return read_record(folder / "mismatches.yaml", Mismatches)


def _one_range_fit(species: Species, T: np.ndarray) -> np.ndarray:
    """Return Cp, H and S of the best single quartic in Cp, tied to H and S at the lowest T."""
    exact, basis = state(species, T)[:3], nasa7_basis(T)
    basis = basis * GAS_CONSTANT * np.array([T**0, T, T**0])[:, :, None]
    size = 1e3 ** -np.arange(5.0)
    fitted = basis[:, :, :5] @ (
        size * np.linalg.lstsq(basis[0, :, :5] * size, exact[0], rcond=None)[0]
    )
    fitted[1:] += (exact - fitted)[1:, :1]
    return np.asarray(fitted)


def _against_chemkin(species: Species, a: np.ndarray) -> Iterator[Comparison]:
    """Yield Cp, H and S against the Chemkin row `a`, at the temperature where the two differ most.

    A Chemkin row is one quartic over the whole range, so it cannot follow eq. 2 exactly. The
    tolerance is a multiple of what the best such quartic misses by, plus a floor for its rounding.
    """
    T = np.linspace(max(species.T_range[0], T_STANDARD), species.T_range[1], 100)
    exact = state(species, T)[:3]
    printed = nasa7_basis(T) @ a * GAS_CONSTANT * np.array([T**0, T, T**0])
    unavoidable = np.abs(_one_range_fit(species, T) - exact).max(axis=1)
    quantities = (("Cp", "J/mol/K", 1.0), ("H", "J/mol", 600.0), ("S", "J/mol/K", 0.3))
    for i, (name, unit, floor) in enumerate(quantities):
        worst = np.abs(printed[i] - exact[i]).argmax()
        quantity, where = (
            f"{species.name}: {name} against its Chemkin row",
            f"Table {species.table}s",
        )
        tolerance = float(f"{floor + 3 * unavoidable[i]:.2g}")
        values = float(printed[i, worst]), exact[i, worst]
        yield compare(SPECIES, quantity, *values, tolerance, unit, f"{where}, at {T[worst]:.0f} K")


def species_rows() -> Iterator[Comparison]:
    columns = ["name", *(f"a{i}" for i in range(1, 8))]
    rows = read_own_columns(species_table.FOLDER / "chemkin.csv", columns)
    chemkin = {name: np.array(a, float) for name, *a in rows}
    for species in nitride_species():
        yield from _against_chemkin(species, chemkin[species.name])
        if species.phase != "l":  # a liquid's H298 is its solid's
            H = state(species, np.array([T_STANDARD]))[1, 0]
            quantity, where = f"{species.name}: H(298.15 K) against H298", f"Table {species.table}"
            yield compare(SPECIES, quantity, species.H298, H, 700, "J/mol", where)


def heat_capacity_rows() -> Iterator[Comparison]:
    """Compare the heat capacities of vassiliev2013 with its own correlations, refitted."""
    paper, unit = heat_capacity.paper(), "J/mol/K"
    for row in (row for row in paper.table_2 if row.line):
        for T in (T_STANDARD, 1000.0):
            line = heat_capacity.heat_capacity_line(row.line, T)
            how = "predicted from" if row.predicted else "on"
            quantity = f"{', '.join(row.melting)}: Cp at {T:g} K, {how} the {row.line} line"
            values = float(row.per_atom(T)), line.intercept + line.slope * np.log(row.Z)
            yield compare(HEAT_CAPACITY, quantity, *values, paper.line_error, unit, "Table 2")
    for printed in paper.melting_lines:
        line, where = heat_capacity.melting_line(printed), f"eq. {printed.equation}"
        yield compare(
            HEAT_CAPACITY,
            f"{where}: intercept",
            printed.intercept,
            line.intercept,
            0.01,
            unit,
            where,
        )
        yield compare(
            HEAT_CAPACITY, f"{where}: slope", printed.slope, line.slope, 1e-6, "J/mol/K2", where
        )
        yield compare(HEAT_CAPACITY, f"{where}: r", printed.r, line.r, 0.01, "", where)


CHECKS: dict[str, Callable[[], list[Comparison]]] = {
    SPECIES: lambda: apply_known(species_rows(), mismatches(species_table.FOLDER).known),
    HEAT_CAPACITY: lambda: apply_known(
        heat_capacity_rows(), mismatches(heat_capacity.FOLDER).known
    ),
}
