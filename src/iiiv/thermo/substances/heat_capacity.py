"""Heat capacities of sixteen III-V compounds and their correlations (vassiliev2013)."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.integrate import quad

from iiiv.errors import InputError, unknown, warn
from iiiv.files import units
from iiiv.files.documents import Record, read_record
from iiiv.files.locations import ASSESSMENTS
from iiiv.files.units import T_STANDARD, Temperatures, degrees
from iiiv.quantities import JoulesPerMoleKelvin, Number
from iiiv.thermo.compiled import Array
from iiiv.thermo.substances.properties import Phosphorus, element_state
from iiiv.thermo.systems.opening import open_system
from iiiv.thermo.systems.validity import warn_outside

SOURCE = "vassiliev2013"
FOLDER = ASSESSMENTS / "heat-capacity"
LINES = ("sphalerite", "wurtzite")
_RANGE = 260.0, 1500.0  # K


class _Polynomial(Record):
    abc: tuple[float, float, float]
    d: float = 0

    @property
    def terms(self) -> dict[int, float]:
        a, b, c = self.abc
        return {0: a, 1: b * 1e-3, -2: -c * 1e5, -1: self.d * 1e3}

    def per_atom(self, T: Array | float) -> Array:
        return _evaluate(self.terms, T)


class _Quoted(_Polynomial):
    compound: str
    range: tuple[float, float]


class Row(_Polynomial):
    """One row of Table 2: the compounds whose atomic numbers sum to Z, with their melting points in
    K.
    """

    row: str
    Z: int
    melting: dict[str, float]
    line: str = ""
    predicted: bool = False
    to_melting: bool = False


class PrintedMeltingLine(Record):
    equation: int
    intercept: float
    slope: float
    r: float
    scatter: float
    compounds: tuple[str, ...] = ()


class _Paper(Record):
    table_1: tuple[_Quoted, ...]
    table_2: tuple[Row, ...]
    melting_lines: tuple[PrintedMeltingLine, ...]
    line_error: float


class CpFit(Record):
    """A heat capacity in J/K for a mole of formula units. `terms` has the coefficient of each power
    of T.
    """

    compound: str
    reference: str
    range: tuple[float, float]
    terms: dict[int, float]

    def __call__(self, T: Array | float) -> Array:
        return _evaluate(self.terms, T)


class _Fits(Record):
    fits: tuple[CpFit, ...]


@dataclass(frozen=True)
class Line:
    """A straight line of Cp, in J/K for a mole of atoms, with its correlation coefficient r."""

    intercept: JoulesPerMoleKelvin[float]
    slope: JoulesPerMoleKelvin[float]
    r: Number[float]


def _evaluate(terms: dict[int, float], T: Array | float) -> Array:
    return np.asarray(sum(c * np.asarray(T, float) ** power for power, c in terms.items()))


@cache
def paper() -> _Paper:
    """Return the tables of vassiliev2013."""
    return read_record(FOLDER / f"{SOURCE}.yaml", _Paper)


@cache
def all_fits() -> tuple[CpFit, ...]:
    """Return the heat capacities of Tables 2 and 1, and those of sources that give nothing else."""

    def doubled(compound: str, source: str, span: tuple[float, float], row: _Polynomial) -> CpFit:
        terms = {power: 2 * c for power, c in row.terms.items()}
        return CpFit(compound=compound, reference=f"{SOURCE} {source}", range=span, terms=terms)

    table_2 = [
        doubled(
            compound,
            "Table 2" + (" (predicted)" if row.predicted else ""),
            (_RANGE[0], T_m if row.to_melting else _RANGE[1]),
            row,
        )
        for row in paper().table_2
        for compound, T_m in row.melting.items()
    ]
    table_1 = [doubled(row.compound, "Table 1", row.range, row) for row in paper().table_1]
    return (*table_2, *table_1, *read_record(FOLDER / "fits.yaml", _Fits).fits)


def fits_of(compound: str) -> list[CpFit]:
    """Return the heat capacities of one compound, that of Table 2 first."""
    return [fit for fit in all_fits() if fit.compound.lower() == compound.lower()]


def _line(x: list[float], y: list[float]) -> Line:
    slope, intercept = np.polyfit(x, y, 1)
    return Line(float(intercept), float(slope), float(np.corrcoef(x, y)[0, 1]))


def heat_capacity_line(structure: str, T: float, *, predictions: bool = False) -> Line:
    """Return the line of Cp against ln(Z_A + Z_B), fitted again to Table 2 of vassiliev2013.

    Parameters
    ----------
    structure
        "sphalerite" or "wurtzite".
    T
        The temperature in K.
    predictions
        Also fit the rows that the paper predicted, AlP and TlN. By default the line predicts them
        afresh.

    Returns
    -------
    Line
        Its intercept and slope in J/K for a mole of atoms, and its correlation coefficient.

    Examples
    --------
    >>> iiiv.heat_capacity_line("sphalerite", 298.15).r > 0.95
    True
    """
    if structure not in LINES:
        raise unknown("structure", structure, LINES)
    T = units.temperature(T)
    if not _RANGE[0] <= T <= _RANGE[1]:
        warn(f"{SOURCE}: extrapolated outside its range, {degrees(_RANGE[0], _RANGE[1])}.")
    rows = [r for r in paper().table_2 if r.line == structure and (predictions or not r.predicted)]
    return _line([np.log(row.Z) for row in rows], [float(row.per_atom(T)) for row in rows])


def melting_points(printed: PrintedMeltingLine) -> dict[str, tuple[float, float]]:
    """Return the melting point, and Cp there, of each compound on one line of Fig. 12."""
    named = {name for line in paper().melting_lines for name in line.compounds}
    return {
        name: (T_m, float(row.per_atom(T_m)))
        for row in paper().table_2
        for name, T_m in row.melting.items()
        if name in printed.compounds or not (printed.compounds or name in named)
    }


def melting_line(printed: PrintedMeltingLine) -> Line:
    """Return eq. 1 or 2 of the paper, fitted again to its own points."""
    T_m, Cp = zip(*melting_points(printed).values(), strict=True)
    return _line(list(T_m), list(Cp))


def formation_gibbs_energy(
    compound: str, T: Temperatures, dfH298: float, S298: float, *, phosphorus: Phosphorus = "white"
) -> list[float]:
    """Return the Gibbs energy of formation by eq. 3 of vassiliev2013, with the Cp of its Table 2.

    The elements are those of the compound's recommended assessment, in their stable states.

    Parameters
    ----------
    compound
        A formula such as "GaAs".
    T
        Temperatures in K, or text such as "600C" or "800:1200:50".
    dfH298, S298
        The enthalpy of formation in J/mol and the entropy in J/(mol K) at 298.15 K, which the paper
        does not print.
    phosphorus
        "white" or "red": the form that formation refers to.

    Returns
    -------
    list of float
        One for each temperature, in J per mole of formula units.

    Examples
    --------
    >>> round(iiiv.formation_gibbs_energy("GaAs", 298.15, -88500, 64.2)[0], -3)
    -85000.0
    """
    if not fits_of(compound):
        raise unknown("compound", compound, [fit.compound for fit in all_fits()])
    Cp, kelvin = fits_of(compound)[0], np.array(units.temperatures(T))
    try:
        system = open_system(compound)
    except InputError:
        raise InputError(f"iiiv has no data for the elements of {compound}.") from None
    warn_outside(SOURCE, {Cp.compound: (Cp.range, kelvin)})
    both = np.r_[T_STANDARD, kelvin]
    _, H, _, G = np.sum(
        [element_state(system, side, both, phosphorus)[0] for side in (0, 1)], axis=0
    )
    heat = np.array([quad(Cp, T_STANDARD, at)[0] for at in kelvin])
    entropy = S298 + np.array([quad(lambda t: Cp(t) / t, T_STANDARD, at)[0] for at in kelvin])
    return list((H[0] + dfH298 + heat - kelvin * entropy - G[1:]).tolist())
