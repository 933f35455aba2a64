"""The properties of a compound from every source that has it."""

from collections.abc import Iterable, Iterator

import numpy as np

from iiiv.errors import InputError, unknown
from iiiv.files import catalogue, units
from iiiv.files.alloy_formulas import is_crystal
from iiiv.files.catalogue import is_path
from iiiv.files.formulas import formula_of
from iiiv.files.species_table import SOURCE, nitride_species
from iiiv.files.units import T_STANDARD, Temperatures
from iiiv.records import tabular
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.compound import Compound, binary_compounds
from iiiv.thermo.substances import heat_capacity, species
from iiiv.thermo.substances.functions import state as state_of_species
from iiiv.thermo.substances.properties import (
    BASIS_TEXT,
    Basis,
    Phosphorus,
    Properties,
    fractions,
    phase_properties,
)
from iiiv.thermo.systems.opening import SystemLike, open_system
from iiiv.thermo.systems.system import Names, System
from iiiv.thermo.systems.validity import warn_outside

Ranged = Iterator[tuple[list[Properties], str, tuple[float, float]]]  # rows, what, its range


@tabular
def properties(
    compound: SystemLike,
    T: Temperatures = T_STANDARD,
    *,
    basis: Basis = "formula",
    phosphorus: Phosphorus = "white",
    phase: str | None = None,
    x: float | Iterable[float] | None = None,
    elements: Names | None = None,
) -> list[Properties]:
    """Return Cp, H, S, G and the formation quantities of a compound or a phase, at 1 bar.

    Parameters
    ----------
    compound
        A formula such as "GaN", which gives every source that has it; or an assessment or a TDB,
        which gives the compounds of that one.
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    basis
        "formula" for a mole of formula units, or "atom" for a mole of atoms.
    phosphorus
        "white" or "red": the form that formation refers to.
    phase, x
        Another phase, and its mole fractions of the second element if they can vary.
    elements
        The two to take from a larger file; x is the mole fraction of the second.

    Returns
    -------
    list of Properties
        One for each source, compound and temperature.

    Examples
    --------
    >>> round(iiiv.properties("GaAs")[0].dfH, -2)
    -88800.0
    """
    if basis not in BASIS_TEXT:
        raise unknown("basis", basis, BASIS_TEXT)
    if phosphorus not in ("white", "red"):
        raise unknown("phosphorus", phosphorus, ("white", "red"))
    kelvin = np.array(units.temperatures(T))
    named = isinstance(compound, str) and "/" not in compound and not is_path(compound)
    name = str(compound) if named else ""
    name = "" if is_crystal(name) and any(map(str.isdigit, name)) else name  # refused below
    if name and not catalogue.of_system(name) and not heat_capacity.fits_of(name):
        known = [fit.compound for fit in heat_capacity.all_fits()]
        raise unknown("compound", name, [*known, *(a.system for a in catalogue.assessments())])
    sources: list[SystemLike] = [a.name for a in catalogue.of_system(name)] if name else [compound]
    systems = [open_system(source, elements) for source in sources]
    found = [part for s in systems for part in _of_system(s, kelvin, basis, phosphorus, phase, x)]
    if name and phase is None:
        formula = found[0][0][0].compound if found else name
        found += [*_of_species(formula, kelvin, basis), *_of_fits(formula, kelvin, basis)]
    if not found:
        raise InputError(
            f"{systems[0].name} has no stoichiometric compound. Name a phase and a composition, as "
            "with --phase LIQUID --x 0.5."
        )
    warn_outside("properties", {what: (span, kelvin) for _, what, span in found})
    return [row for rows, _, _ in found for row in rows]


def _of_system(
    system: System,
    T: Array,
    basis: Basis,
    phosphorus: Phosphorus,
    name: str | None,
    x: float | Iterable[float] | None,
) -> Ranged:
    """Yield the properties of a system's compounds, or of the phase `name` at each x."""
    compounds = binary_compounds(system.phases())
    for phase in [system.binary_phase(name)] if name else compounds:
        if isinstance(phase, Compound):
            label = formula_of(phase.elements, phase.formula_unit)
            label += "" if system.assessment else f" ({phase.name})"
            at = [(label, phase.x)]
        elif x is None:
            low, high = phase.x_range
            raise InputError(f"{phase.name} spans x = {low:g} to {high:g}; say where with --x.")
        else:
            at = [(f"{phase.name} at x = {value:g}", value) for value in fractions(x, phase)]
        for label, value in at:
            rows = phase_properties(system, phase, label, T, value, basis, phosphorus)
            yield rows, f"{label} of {system.name}", system.stated_range(phase.name)


def _of_species(formula: str, T: Array, basis: Basis) -> Ranged:
    for solid in (s for s in nitride_species() if s.formula == formula and s.phase == "s"):
        values = state_of_species(solid, T)
        (A, first), (B, second) = (species.element_state(element, T) for element in solid.atoms)
        table = np.vstack([values, (values - A - B)[[1, 3]]]) / (1 if basis == "formula" else 2)
        rows = [
            Properties(SOURCE, formula, at, Cp, H, S, G, dfH, dfG, BASIS_TEXT[basis], f"{a}, {b}")
            for at, (Cp, H, S, G, dfH, dfG), a, b in zip(
                T.tolist(), table.T.tolist(), first, second, strict=True
            )
        ]
        yield rows, f"{formula} of {SOURCE}", solid.T_range


def _of_fits(formula: str, T: Array, basis: Basis) -> Ranged:
    """Yield the heat capacities of a compound from each published fit, which gives nothing else."""
    for fit in heat_capacity.fits_of(formula):
        Cp = fit(T) / (1 if basis == "formula" else 2)
        unknown = dict.fromkeys(("H", "S", "G", "dfH", "dfG"))
        rows = [
            Properties(
                fit.reference,
                fit.compound,
                at,
                cp,
                **unknown,
                basis=BASIS_TEXT[basis],
                reference="",
            )
            for at, cp in zip(T.tolist(), Cp.tolist(), strict=True)
        ]
        yield rows, f"{fit.compound} of {fit.reference}", fit.range
