"""What the solver returns. Temperatures are in K, pressures in Pa and energies in J/mol."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from scipy.special import expit

from iiiv.quantities import AsStated, JoulesPerMole, Kelvin, Number, Pascals
from iiiv.records import FlatRecord, Tabular
from iiiv.thermo.compiled import Array


@dataclass(frozen=True)
class PhasePoint:
    """A phase at a composition. `one_minus_x` keeps its digits where x rounds to 1.

    `form` is its name, unless it is an ordered phase that is disordered here: then it is the name
    of its disordered part.
    """

    name: str
    x: Number[float]
    one_minus_x: Number[float]
    form: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "form", self.form or self.name)


def phase_point(name: str, u: float, form: str = "") -> PhasePoint:
    """Return a phase at the composition u = ln(x/(1 - x))."""
    return PhasePoint(name, float(expit(u)), float(expit(-u)), form)


@dataclass(frozen=True)
class Invariant(Tabular):
    """A reaction, congruent point or critical point. The phases are in order of composition.

    `reaction` is written as it runs on cooling. `fugacity` is that of a real gas that takes part.
    `invariants` gives a congruent melting point the `vapour_pressure` over its melt.
    """

    type: str
    T: Kelvin[float]
    phases: tuple[PhasePoint, ...]
    reaction: str
    fugacity: Pascals[float | None] = None
    vapour_pressure: Pascals[float | None] = field(default=None, compare=False)


@dataclass(frozen=True)
class TieLine(Tabular):
    """A pair of phases in equilibrium at T (K), with the chemical potentials of the elements in
    J/mol.
    """

    T: Kelvin[float]
    phases: tuple[PhasePoint, PhasePoint]
    mu: JoulesPerMole[tuple[float, float]]


@dataclass(frozen=True, eq=False, repr=False)
class Boundary(Tabular):
    """The two edges of one two-phase field. T rises; x and one_minus_x have a column per edge."""

    phases: tuple[str, str]
    T: Kelvin[Array]
    x: Number[Array]
    one_minus_x: Number[Array]
    forms: tuple[tuple[str, str], ...] = ()  # of each tie line, as in PhasePoint

    def __repr__(self) -> str:
        return f"<Boundary {' + '.join(self.phases)}, {self.T[0]:.1f} to {self.T[-1]:.1f} K>"

    def _records(self) -> Iterator[dict[str, Any]]:
        keys = "left_phase", "right_phase", "T", "x_left", "x_right"
        forms = self.forms or [self.phases] * len(self.T)
        for names, T, x in zip(forms, self.T.tolist(), self.x.tolist(), strict=True):
            yield FlatRecord(Boundary, zip(keys, (*names, T, *x), strict=True))


@dataclass(frozen=True, eq=False, repr=False)
class PhaseDiagram(Tabular):
    """The stable states of a binary over `T_range` in K.

    `pressure` is in Pa, and None if the gas is left out. `transitions` are those of the pure
    elements.
    """

    system: str
    elements: tuple[str, ...]
    pressure: Pascals[float | None]
    T_range: Kelvin[tuple[float, float]]
    invariants: tuple[Invariant, ...]
    transitions: tuple[Invariant, ...]
    boundaries: tuple[Boundary, ...]
    sole_phases: AsStated[tuple[tuple[float, str], ...]] = ()  # (T, phase) where only one is stable
    x_range: Number[tuple[float, float]] = (0.0, 1.0)  # beyond it, the database has no phase
    _orderings: tuple[Array, ...] = ()  # lines of T and x on which order sets in continuously

    def _caption(self) -> str:
        low, high = self.T_range
        counts = f"{len(self.boundaries)} two-phase fields and {len(self.invariants)} invariants"
        return f"{self.system}, {low:g} to {high:g} K: {counts}"

    def __repr__(self) -> str:
        return f"<PhaseDiagram of {self._caption()}>"

    def _records(self) -> Iterator[dict[str, Any]]:
        """Yield its tie lines."""
        for number, boundary in enumerate(self.boundaries, 1):
            yield from (
                FlatRecord(Boundary, {"field": number, **row}) for row in boundary._records()
            )
