"""A set of data points in SI units, whichever form it was read from."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from iiiv.errors import Problem
from iiiv.files.datasets.kinds import Kind, kind_of
from iiiv.files.formulas import GROUP_V
from iiiv.files.units import T_STANDARD

Origin = Literal["measured", "evaluated", "calculated", "unstated"]
Column = NDArray[np.float64]

Configuration = tuple[dict[str, float], ...]  # the site fractions of each sublattice

HYPERPLANE = "__HYPERPLANE__"  # ESPEI's name for an overall composition among the phases

SUM_TOLERANCE = 2e-3  # of mole fractions that were rounded to three decimals


@dataclass(frozen=True)
class ActivityState:
    """What an activity refers to, where that is not the pure element at the row's temperature."""

    phases: tuple[str, ...]
    T: float
    x: dict[str, float]


@dataclass(frozen=True, eq=False)
class Fractions:
    """Measured fractions and their errors, each with the shape (rows, phases, components).

    A `value` is NaN where it was not measured. Its `sigma` is zero if the dataset gives none, and
    NaN if that was left blank.
    """

    value: Column
    sigma: Column

    def __getitem__(self, index: Any) -> "Fractions":
        return Fractions(self.value[index], self.sigma[index])

    @property
    def is_measured(self) -> NDArray[np.bool_]:
        """A mask of the values that were measured."""
        return ~np.isnan(self.value)


@dataclass(frozen=True, eq=False)
class Dataset:
    """Rows of one kind of data, from one source.

    `values` and `sigma` have the columns by name: T, P, the `value` of its output, and fractions.
    A sigma under the key G is one on the driving force itself, in J/mol.

    Calculations take the fractions from the arrays `mole_fractions` and `site_fractions`. Their
    columns are named by the place of the phase: x0:GA, or y1:GA for a site fraction. In a binary
    the name is just x0, and that is the mole fraction of `element`.
    """

    name: str
    file: str
    line: int
    reference: str
    origin: Origin
    components: tuple[str, ...]
    phases: tuple[str, ...]
    output: str
    values: dict[str, Column]
    sigma: dict[str, Column]
    element: str = ""
    lines: dict[str, int] = field(default_factory=dict)  # of some of its keys
    table_file: str = ""  # the CSV file or workbook that holds its rows, if any
    reading: str = ""  # how the columns of that file were read
    as_read: dict[str, Column] = field(default_factory=dict)  # its rows' lines and columns, whole
    remarks: tuple[Problem, ...] = ()  # warnings and notes from reading it
    unit: str = ""  # of the value, as it was typed
    locator: str = ""
    comment: str = ""
    sigma_source: str = ""
    disabled: str = ""  # the reason
    per: str = "atom"
    reaction: str = ""
    reference_states: dict[str, str] = field(default_factory=dict)
    T0: float = T_STANDARD
    electrons: float = 0
    observed: str = ""
    excluded: tuple[str, ...] = ()  # contributions to the model, as ESPEI names them
    espei: dict[str, Any] | None = None  # the dataset as it was, if it is in ESPEI's form
    obstacle: str = ""  # why it cannot be used
    suspend: tuple[str, ...] = ()  # phases that were absent, although they may be more stable
    configurations: tuple[Configuration, ...] = ()  # of each row, if its site fractions are given
    site_ratios: tuple[float, ...] = ()  # that those assume
    disordered: tuple[int, ...] = ()  # which of the listed phases are marked so
    activity_state: ActivityState | None = None
    reference_T: dict[str, float] = field(default_factory=dict)  # K, where it is not the row's
    places: tuple[int, ...] = ()  # of its rows in the file, from 1, if it has only some of them
    row_lines: tuple[int, ...] = ()  # the line of each row, in its table or else in its file
    overall: bool = False  # whether x is that of the alloy, whose phases an equilibrium decides
    from_end_members: bool = False  # whether mixing counts from them, or from the range's ends
    marks_a_point: bool = False  # whether it set a phase against itself, and may lie on a gap
    substrate: str = ""  # on which its crystals are coherent layers

    def __len__(self) -> int:
        return len(self.values["T"])

    @cached_property
    def about(self) -> Kind:
        """The record of its kind. An output that iiiv does not know has one with no equations."""
        return kind_of(self.output, self.observed) or Kind(self.output, self.output, "")

    @property
    def kind(self) -> str:
        """The name of its kind, such as ACR for the output ACR_GA."""
        return self.about.name

    @property
    def subject(self) -> str:
        """The element or species that it measures, such as GA for the output ACR_GA."""
        return self.output[len(self.kind) + 1 :]

    @property
    def is_a_boundary(self) -> bool:
        """Whether its rows lie on the boundary of a phase field."""
        return self.kind == "ZPF" or self.about.is_thermal_analysis

    @property
    def label(self) -> str:
        return ", ".join(filter(None, [self.reference, self.locator]))

    @property
    def is_espei(self) -> bool:
        """Whether its file is in ESPEI's form.

        Such a file states no errors, so they are our assumption. It also serves many models, so a
        row that does not suit this one is left out, where a typed dataset would be refused.
        """
        return self.espei is not None

    assumed = lenient = is_espei  # names that users' programs may use

    @cached_property
    def quantities(self) -> list[str]:
        """The names of the columns that are no fractions."""
        return [name for name in self.values if name[0] not in "xy"]

    def _fractions(self, kind: str) -> Fractions:
        shape = len(self), max(len(self.phases), 1), len(self.components)
        table = Fractions(np.full(shape, np.nan), np.zeros(shape))
        for name in (name for name in self.values if name[0] == kind):
            place, _, element = name[1:].partition(":")
            column = table[:, int(place), self.components.index(element or self.element)]
            column.value[:], column.sigma[:] = self.values[name], self.sigma.get(name, 0)
        return table

    @cached_property
    def mole_fractions(self) -> Fractions:
        """The mole fractions that were measured in each of the listed phases."""
        return self._fractions("x")

    @cached_property
    def site_fractions(self) -> Fractions:
        """The site fractions that were measured in each of the listed phases."""
        return self._fractions("y")

    @property
    def first_element(self) -> str:
        """The element of a ternary's first column of mole fractions; empty if there is none."""
        return next((name.partition(":")[2] for name in self.values if name[0] == "x"), "")

    @property
    def in_joules(self) -> bool:
        """Whether its errors are those of a driving force, as in ESPEI's likelihood."""
        return "G" in self.sigma

    def place(self, row: int) -> int:
        """Return the place of a row among those of its file, counted from 1."""
        return self.places[row] if self.places else row + 1

    def weighted(self, weight: float) -> "Dataset":
        """Return the same rows with every error divided by `weight`."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return replace(self, sigma={key: s / weight for key, s in self.sigma.items()})

    def measured(self, phase: int, *, of_sites: bool = False) -> dict[str, Fractions]:
        """Return by element the columns of mole or site fractions that a listed phase has."""
        table = (self.site_fractions if of_sites else self.mole_fractions)[:, phase]
        columns = {element: table[:, i] for i, element in enumerate(self.components)}
        return {element: own for element, own in columns.items() if own.is_measured.any()}

    def x(self, phase: int, element: str) -> Column:
        """Return the mole fraction of `element` in one of the listed phases, or NaN.

        Where it was not measured, it is what all the other components leave.
        """
        own = self.mole_fractions[:, phase]
        is_asked = np.array(self.components) == element
        x = own.value[:, is_asked.argmax()] if is_asked.any() else np.full(len(self), np.nan)
        rest = (1 - own.value[:, ~is_asked].sum(axis=1)).clip(0)
        return np.where(np.isnan(x) & own.is_measured.any(axis=1), rest, x)

    def composition(self, phase: int, elements: Sequence[str]) -> Column:
        """Return the mole fractions in a listed phase, of shape (rows, elements), or NaN.

        The site fractions of a ternary III-V crystal give them too.
        """
        x = np.column_stack([self.x(phase, element) for element in elements])
        for i, element in enumerate(elements):
            own = self.measured(phase, of_sites=True).get(element)
            is_partner = [e != element and (e in GROUP_V) == (element in GROUP_V) for e in elements]
            if own and sum(is_partner) == 1:
                crystal = np.where(is_partner, 1 - own.value[:, None], 1.0)
                crystal[:, i] = own.value
                x = np.where(np.isnan(x), crystal / 2, x)
        return x

    def select(self, rows: NDArray[Any]) -> "Dataset":
        """Return a dataset with only these rows, which keep their places in the file."""
        values, sigma = (
            {k: v[rows] for k, v in part.items()} for part in (self.values, self.sigma)
        )
        numbers = np.arange(len(self))[rows].tolist()
        return replace(
            self,
            values=values,
            sigma=sigma,
            configurations=tuple(self.configurations[i] for i in numbers if self.configurations),
            places=tuple(map(self.place, numbers)),
            row_lines=tuple(self.row_lines[i] for i in numbers if self.row_lines),
        )
