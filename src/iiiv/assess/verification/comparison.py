"""One published value against one calculated value."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from iiiv.files.published import Known
from iiiv.quantities import AsStated
from iiiv.records import Tabular


@dataclass(frozen=True)
class Comparison(Tabular):
    """A published value beside the calculated one, in the SI `unit`. None means that a side has
    none.

    A `recalculated` value is what another program found from the same parameters. A `regression`
    value is one that we calculated, where no published one is at hand.
    """

    assessment: str
    quantity: str
    published: AsStated[float | None]
    calculated: AsStated[float | None]
    tolerance: AsStated[float]
    status: Literal["match", "known", "fail"]
    unit: str = ""
    locator: str = ""
    kind: Literal["published", "recalculated", "regression"] = "published"
    reason: str = ""


def compare(
    assessment: str,
    quantity: str,
    published: float | None,
    calculated: float | None,
    tolerance: float,
    unit: str = "",
    locator: str = "",
    reason: str = "",
) -> Comparison:
    """Return a comparison that matches if the two values agree within the tolerance, and else
    fails.
    """
    close = False
    if published is not None and calculated is not None:
        calculated = float(calculated)
        close = abs(calculated - published) <= tolerance * (1 + 1e-9)
    status: Literal["match", "fail"] = "match" if close else "fail"
    return Comparison(
        assessment, quantity, published, calculated, tolerance, status, unit, locator, reason=reason
    )


def apply_known(
    rows: Iterable[Comparison], known: Iterable[Known], *, ours: bool = True
) -> list[Comparison]:
    """Mark the known mismatches, which must stay within a tenth of the tolerance, and 1 %, of their
    pins.

    Only a user's file may leave its pin by matching the paper after all.
    """
    pins = {name: (value, k.reason) for k in known for name, value in k.calculated.items()}
    result = []
    for row in rows:
        if row.quantity in pins and row.calculated is not None and (ours or row.status == "fail"):
            pin, reason = pins[row.quantity]
            if abs(row.calculated - pin) <= min(row.tolerance / 10, abs(pin) / 100):
                row = replace(row, status="known", reason=reason)
            else:
                row = replace(
                    row, status="fail", reason=f"moved from the known mismatch at {pin:g}"
                )
        result.append(row)
    return result


def tally(rows: Iterable[Comparison]) -> dict[str, int]:
    """Count the rows by status.

    Recalculated and regression values count apart, since no paper prints them.
    """
    counts = dict.fromkeys(("match", "known", "fail", "recalculated", "regression"), 0)
    for row in rows:
        counts[row.status if row.kind == "published" or row.status == "fail" else row.kind] += 1
    return counts
