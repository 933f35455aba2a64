"""The values that a paper prints, against which its assessment is verified."""

from functools import cache
from typing import Literal

from iiiv.files import catalogue
from iiiv.files.documents import Record, read_record


class PublishedTolerance(Record):
    T: float
    x: float


class PrintedInvariant(Record):
    """Phases and x are in order of composition."""

    type: str
    T: float
    phases: tuple[str, ...]
    x: tuple[float, ...]
    tolerance: PublishedTolerance
    suspend: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        names = " + ".join(self.phases)
        return f"{'metastable ' if self.suspend else ''}{self.type} {names}"


class PrintedValue(Record):
    """`of` names a method of `Quantities`, and `at` holds its arguments."""

    quantity: str
    locator: str
    of: str
    at: dict[str, float | str] = {}
    published: float
    tolerance: float
    unit: str = ""
    kind: Literal["published", "regression"] = "published"


class PrintedTable(Record):
    """A liquidus with pressures. Its tolerances on x and on pressure are relative."""

    locator: str
    file: str
    columns: tuple[str, ...]
    tolerance: PublishedTolerance
    pressure_tolerance: float


class Known(Record):
    """Mismatches that share a reason, each with the calculated value (SI) that it is pinned to."""

    reason: str
    calculated: dict[str, float]


class Published(Record):
    """What an assessment is held to.

    `invariants` are those that the paper prints. Another program `recalculated` others from the
    same parameters, and `recalculated_by` names it. Where there are neither, ours are `pinned`.
    """

    locator: str = ""
    complete: bool = False  # the paper lists every invariant in the assessment's range
    invariants: tuple[PrintedInvariant, ...] = ()
    recalculated_by: str = ""
    recalculated: tuple[PrintedInvariant, ...] = ()
    pinned: tuple[PrintedInvariant, ...] = ()
    values: tuple[PrintedValue, ...] = ()
    tables: tuple[PrintedTable, ...] = ()
    known: tuple[Known, ...] = ()


@cache
def published(assessment: catalogue.Assessment) -> Published:
    return read_record(catalogue.folder(assessment) / "published.yaml", Published)
