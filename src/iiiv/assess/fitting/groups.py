"""The forms in which the rows of a dataset enter a fit."""

from dataclasses import dataclass, field

from iiiv.assess.fitting.kinds.observations import Observations, Residual
from iiiv.assess.fitting.nearest.by_equations import Fraction
from iiiv.assess.fitting.nearest.readings import RowsOfPhases
from iiiv.assess.fitting.terms import Inputs
from iiiv.files.datasets.dataset import Dataset
from iiiv.thermo.compiled import Array


@dataclass(frozen=True, eq=False)
class Group:
    """Some rows of a dataset. `numbers` are their indices in it."""

    dataset: Dataset
    numbers: Array
    rows: Observations

    @property
    def inputs(self) -> Inputs:
        """The measured columns, as `Observations` describes them."""
        return self.rows.inputs

    @property
    def primary(self) -> str:
        """The input in which a residual is reported."""
        return "value" if "value" in self.rows.inputs else "T"

    @property
    def takes_part(self) -> bool:
        """Whether all of its phases take part in the model's diagram of condensed phases."""
        stable = {n for p in self.rows.system.phases() for n in (p.name, p.disordered_part)}
        return all(phase.name in stable for phase in self.rows.phases)

    @property
    def is_meant_stable(self) -> bool:
        """Whether the rows belong on the stable diagram of the free, condensed phases."""
        return self.takes_part and not (self.dataset.suspend or self.dataset.substrate)


@dataclass(frozen=True, eq=False)
class Equations(Group):
    """Rows with closed equations in their inputs, whose errors are `sigma`.

    If they have `fractions`, each row is scored at its nearest equilibrium. Else the errors are
    carried into the equations to first order.
    """

    sigma: Inputs
    residual: Residual
    fractions: dict[str, Fraction] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Coexisting(Group):
    """Rows about the phases of an alloy of three or more elements, which the solver scores."""

    readings: RowsOfPhases

    @property
    def has_rivals(self) -> bool:
        """Whether the rows say that no other phase is more stable than theirs."""
        return self.dataset.kind != "ZPF" or (self.takes_part and not self.dataset.substrate)


@dataclass(frozen=True, eq=False)
class OffRange:
    """Readings x ± sigma of a phase in some rows, and the `nearest` x that its model can have.

    x is the mole fraction of `element`. No term can change such a miss. One that `is_scored` here
    is of a phase with a fixed composition; the others are part of their rows' own residuals.
    """

    dataset: Dataset
    numbers: Array
    phase: str
    element: str
    x: Array
    sigma: Array
    nearest: Array
    is_scored: bool

    @property
    def deviations(self) -> Array:
        """How far each reading lies from the range, in standard deviations."""
        return (self.nearest - self.x) / self.sigma
