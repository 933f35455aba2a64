"""What the solver returns. Temperatures are in K, pressures in Pa and energies in J/mol."""

from dataclasses import dataclass

from scipy.special import expit

from iiiv.thermo.compiled import Array


@dataclass(frozen=True)
class PhasePoint:
    """A phase at a composition. `one_minus_x` keeps its digits where x rounds to 1.

    `form` is its name, unless it is an ordered phase that is disordered here: then it is the name
    of its disordered part.
    """

    name: str
    x: float
    one_minus_x: float
    form: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "form", self.form or self.name)


def phase_point(name: str, u: float, form: str = "") -> PhasePoint:
    return PhasePoint(name, float(expit(u)), float(expit(-u)), form)


@dataclass(frozen=True)
class Invariant:
    """A reaction, congruent point or critical point. The phases are in order of composition.

    `reaction` is written as it runs on cooling. `fugacity` is that of a real gas that takes part.
    """

    type: str
    T: float
    phases: tuple[PhasePoint, ...]
    reaction: str
    fugacity: float | None = None


@dataclass(frozen=True)
class TieLine:
    """Two phases in equilibrium, and the chemical potentials of the two elements."""

    T: float
    phases: tuple[PhasePoint, PhasePoint]
    mu: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Boundary:
    """The two edges of one two-phase field. T rises; x and one_minus_x have a column per edge."""

    phases: tuple[str, str]
    T: Array
    x: Array
    one_minus_x: Array
    forms: tuple[tuple[str, str], ...] = ()  # of each tie line, as in PhasePoint


@dataclass(frozen=True, eq=False)
class PhaseDiagram:
    """`pressure` is None if the gas is left out. `transitions` are those of the pure elements."""

    system: str
    elements: tuple[str, ...]
    pressure: float | None
    T_range: tuple[float, float]
    invariants: tuple[Invariant, ...]
    transitions: tuple[Invariant, ...]
    boundaries: tuple[Boundary, ...]
    sole_phases: tuple[tuple[float, str], ...] = ()  # (T, phase) where only one is stable
    x_range: tuple[float, float] = (0.0, 1.0)  # beyond it, the database has no phase
