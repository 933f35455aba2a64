"""Measured compositions that a phase's model cannot have, whatever its terms."""

import json
from collections.abc import Iterator, Sequence

import numpy as np

from iiiv.assess.fitting.diagram.distances import UNIT_X, BoundaryPoint
from iiiv.assess.fitting.groups import OffRange
from iiiv.assess.fitting.residuals import Residuals
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System

_BEYOND_CHANCE, _WORTH_NAMING = 4.0, 2.0  # standard deviations
_TOO_MANY = 0.25  # of the readings of one element in one phase


def points_off_range(residuals: Residuals) -> Iterator[BoundaryPoint]:
    """Yield a point for each reading of a binary's fixed phase, which no boundary accounts for."""
    for own, _ in residuals.of_fixed_phases():
        columns = own.numbers, np.abs(own.x - own.nearest) / UNIT_X, (own.sigma / UNIT_X).clip(1)
        for row, distance, leeway in zip(*(column.tolist() for column in columns), strict=True):
            yield BoundaryPoint(own.dataset, row, (own.phase,), distance, leeway)


def _wider_model(system: System, name: str, elements: Sequence[str]) -> str:
    """Return the line of a file of phase models that lets each element onto each sublattice."""
    phase = system.database.phases[name]
    sites = [
        ["VA"] if {s.name for s in site} == {"VA"} else sorted(elements)
        for site in phase.constituents
    ]
    keys = {"sublattice_model": sites, "sublattice_site_ratios": list(phase.sublattices)}
    return f"{json.dumps(name)}: {json.dumps(keys)}"


def missed_ranges(residuals: Residuals) -> Iterator[tuple[str, bool]]:
    """Yield a sentence for each phase that was measured outside its range, and whether often."""
    by_phase: dict[str, dict[str, list[OffRange]]] = {}
    for readings in residuals.ledger.off_range:
        by_phase.setdefault(readings.phase, {}).setdefault(readings.element, []).append(readings)
    for name, by_element in by_phase.items():
        worst = max(by_element.values(), key=lambda own: _are_far(own).sum())
        if not _are_far(worst).any():
            continue
        is_far = _are_far(worst, _WORTH_NAMING)
        x, nearest = (
            np.concatenate([getattr(r, k) for r in worst])[is_far] for k in ("x", "nearest")
        )
        furthest, first = (
            np.abs(x - nearest).argmax(),
            next(r for r in worst if _are_far([r]).any()),
        )
        measured = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (x.min(), x.max())))
        yield (
            f"{name} was measured at x({first.element.title()}) = {measured} "
            f"({first.dataset.name.partition('#')[0]}), but its model comes no nearer than "
            f"{nearest[furthest]:.3g}. To give it a width, put this among the phase models of "
            f"`new --phases`:\n  {_wider_model(residuals.system, name, first.dataset.components)}",
            bool(_are_far(worst).mean() >= _TOO_MANY),
        )


def _are_far(readings: Sequence[OffRange], limit: float = _BEYOND_CHANCE) -> Array:
    return np.abs(np.concatenate([own.deviations for own in readings])) > limit
