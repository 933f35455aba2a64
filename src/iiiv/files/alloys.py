"""What the alloys rest on: lattice constants, assumed errors, and the terms that were derived."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator

from iiiv.errors import InputError
from iiiv.files import units
from iiiv.files.catalogue import SOLVENTS
from iiiv.files.datasets.recipes import Free, Recipe
from iiiv.files.documents import Record, read_record
from iiiv.files.formulas import GROUP_III, GROUP_V, formula_of, is_wurtzite
from iiiv.files.locations import ALLOYS
from iiiv.files.units import ANGSTROM

Evidence = Literal["assessed", "anchored", "estimated"]

EVIDENCE: tuple[Evidence, ...] = ("assessed", "anchored", "estimated")  # the strongest first
DERIVED = ALLOYS / "derived.yaml"
T_LATTICE = 300.0  # K

_EXPANSION_UNIT = 1e-15  # m/K


class _Assumed(Record):
    liquid: float
    least_omega: float
    compound: float
    solvent_pairs: dict[str, float]
    other_solvent_pair: float


class Calculation(Record):
    system: str
    omega: float  # kJ/mol
    reference: str
    note: str = ""


class Caveat(Record):
    elements: frozenset[str]
    below: float = units.MAX_TEMPERATURE  # K
    reference: str
    text: str


class _Inputs(Record):
    zincblende: dict[str, tuple[float, float]]
    diamond: dict[str, tuple[float, float]]
    wurtzite: dict[str, tuple[float, float]]
    assessed: tuple[str, ...]
    assumed: _Assumed
    calculated: tuple[Calculation, ...]
    caveats: tuple[Caveat, ...]
    solvent_doubts: dict[str, str]  # by the name of a melt, such as ga-as-sn


class _GapErrors(Record):
    compound: dict[str, float]
    bowing: dict[str, float]


class _Crystals(Record):
    stiffness: dict[str, tuple[float, float, float, float]]
    gaps: dict[str, dict[str, tuple[float, float, float]]]
    bowing: dict[str, dict[str, float | tuple[float, float]]]
    errors: _GapErrors
    doubts: dict[str, str]


class DerivedTerm(Record):
    """One coefficient, in J/mol and K. `name` is as in L(LIQUID,GA,IN,SB;0)[T]."""

    name: str
    value: float
    sigma: float


class Ternary(Record):
    """Omega comes first. `correlations` holds the places of two terms, and their coefficient."""

    evidence: Evidence
    basis: str
    terms: tuple[DerivedTerm, ...]
    correlations: tuple[tuple[int, int, float], ...] = ()


class Derived(Record):
    """K is that of the delta-lattice-parameter model, in J Å^2.5/mol."""

    K: float
    sigma_K: float
    ternaries: dict[str, Ternary]


class MeltPoint(Record):
    T: Annotated[float, BeforeValidator(units.temperature)]
    solid: str
    of: tuple[str, ...]
    x: float
    sigma: float


class MeltSeries(Record):
    reference: str
    about: str
    predict: Literal["solid", "liquid"]
    sigma_solid: float
    substrate: str | None = None
    points: tuple[MeltPoint, ...]


class _Melts(Record):
    series: tuple[MeltSeries, ...]


@cache
def inputs() -> _Inputs:
    return read_record(ALLOYS / "inputs.yaml", _Inputs)


@cache
def crystals() -> _Crystals:
    return read_record(ALLOYS / "crystals.yaml", _Crystals)


@cache
def derived() -> Derived:
    return read_record(DERIVED, Derived)


@cache
def measured_melts() -> tuple[MeltSeries, ...]:
    return read_record(ALLOYS / "melts.yaml", _Melts).series


def system_name(elements: Sequence[str]) -> str:
    return "-".join(elements).lower()


def sublattices(elements: Collection[str]) -> tuple[list[str], list[str]]:
    return [e for e in elements if e in GROUP_III], [e for e in elements if e in GROUP_V]


def ternaries(elements: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Return the ternaries among these elements that have a pseudobinary."""
    of_crystals = [element for element in elements if element not in SOLVENTS]
    return (trio for trio in combinations(of_crystals, 3) if all(sublattices(trio)))


def solvent_of(elements: Collection[str]) -> str | None:
    """Return the one element that only the melt holds, if there is one."""
    found = [element for element in SOLVENTS if element in elements]
    if len(found) > 1:
        raise InputError(
            f"A melt can hold only one of Sn, Ge and Au, since iiiv has no assessment of "
            f"{found[0].title()}-{found[1].title()}."
        )
    return found[0] if found else None


def crystal_phase(elements: Collection[str]) -> str:
    return "WURTZITE_B4" if is_wurtzite(elements) else "ZINCBLENDE_B3"


def omega_name(trio: Sequence[str]) -> str:
    return f"L({crystal_phase(trio)},{':'.join(','.join(sorted(s)) for s in sublattices(trio))};0)"


def liquid_name(trio: Sequence[str]) -> str:
    return f"L(LIQUID,{','.join(sorted(trio))};0)"


def compounds(elements: Sequence[str]) -> list[str]:
    metals, others = sublattices(elements)
    return [formula_of(pair, [1, 1]) for pair in ((m, v) for m in metals for v in others)]


def weakest_evidence(elements: Sequence[str]) -> Evidence:
    """Return the evidence of an alloy. That of a binary compound is its published assessment.

    With a solvent it is an estimate, since the melt is extrapolated from its binaries.
    """
    if solvent_of(elements):
        return "estimated"
    own = (derived().ternaries[system_name(trio)].evidence for trio in ternaries(elements))
    return max(own, key=EVIDENCE.index, default="assessed")


def lattice_constants(compound: str) -> tuple[float, float, float]:
    """a at 300 K in m; da/dT in m/K, which is zero for a nitride for want of data; and c."""
    if compound in inputs().wurtzite:
        a, c = inputs().wurtzite[compound]
        return a * ANGSTROM, 0.0, c * ANGSTROM
    if compound not in (cubic := inputs().zincblende | inputs().diamond):
        raise InputError(f"iiiv has no lattice constant for {compound}.")
    a, expansion = cubic[compound]
    return a * ANGSTROM, expansion * _EXPANSION_UNIT, a * ANGSTROM


def recipe_path(trio: Sequence[str]) -> Path:
    return ALLOYS / "recipes" / f"{system_name(trio)}.yaml"


def own_recipe(trio: Sequence[str]) -> Recipe:
    """Return a ternary's shipped recipe, if it has one, and the liquid's term, held by its assumed
    error.
    """
    path = recipe_path(trio)
    recipe = read_record(path, Recipe) if path.exists() else Recipe()
    free = list(recipe.free)
    if "N" not in trio and liquid_name(trio) not in (entry.parameter for entry in free):
        free.append(Free(parameter=liquid_name(trio), prior={"1": (0, inputs().assumed.liquid)}))
    files = tuple(str((path.parent / name).resolve()) for name in recipe.datasets)
    return recipe.model_copy(update={"datasets": files, "free": tuple(free)})


def calibration_recipe(elements: Sequence[str]) -> Recipe:
    """Frees every term of the alloys. An estimate is its own prior; the others keep their data."""
    datasets, free = list[str](), list[Free]()
    for trio in ternaries(elements):
        recipe, omega = own_recipe(trio), derived().ternaries[system_name(trio)].terms[0]
        if not recipe.datasets:
            free.append(Free(parameter=omega_name(trio), prior={"1": (omega.value, omega.sigma)}))
        datasets += recipe.datasets
        free += recipe.free
    about = "The terms of the alloys, with each estimate as its own prior. The binaries stay fixed."
    return Recipe(format=2, about=about, datasets=tuple(datasets), free=tuple(free))
