"""How far the measured points of a ternary lie from its isothermal sections.

A search only estimates those distances, since a section takes too long to calculate at each step.
Its result is held against real sections, at the temperatures that have the most points.
"""

import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from iiiv.assess.fitting.diagram.distances import (
    NEAR,
    UNIT_T,
    UNIT_X,
    Point,
    distance_from_line,
    is_meant_stable,
    to_segments,
)
from iiiv.assess.fitting.residuals import Residuals, RowKey, row_key
from iiiv.equilibria.ternary.sections import Section, isothermal_section
from iiiv.errors import IiivError, IiivWarning
from iiiv.files.datasets.dataset import Dataset
from iiiv.thermo.compiled import Array

_MOST_TEMPERATURES, _MOST_WITH_SUBLATTICES = 40, 6  # internal freedom makes a section far slower
_BESIDE = NEAR * UNIT_T  # K; how far above and below a point a boundary is followed
_IN_UNITS = UNIT_X * np.sqrt(2)  # the length of a step of UNIT_X from one element to another


def _nearest(section: Section, phase: str, partners: set[str], x: Array) -> Array | None:
    """Return the nearest composition on a boundary of `phase` against a partner, if it has one."""
    own = [
        ends for names, others, ends in section.boundaries if phase in names and partners & others
    ]
    if not own:
        return None
    (ways,) = to_segments(x[None], *np.transpose(own, (1, 0, 2)))
    return np.asarray(x + ways[np.linalg.norm(ways, axis=1).argmin()])


def measured_in_sections(
    residuals: Residuals, theta: Array, points: Sequence[Point]
) -> list[Point]:
    """Return the points, with true distances in place of the estimates that sections can replace.

    Those are of rows that give the whole composition of a phase among three elements.
    """

    @cache
    def section(elements: tuple[str, ...], T: float) -> Section:
        with warnings.catch_warnings(action="error", category=IiivWarning):
            return isothermal_section(residuals.system.at_values(theta).subsystem(elements), T)

    def distance(
        elements: tuple[str, ...], T: float, names: Sequence[str], k: int, x: Array
    ) -> float:
        """Return that of phase k from the line through the nearest places of up to 3 sections."""
        partners, line = {*names[:k], *names[k + 1 :]}, {}
        for shift in (0.0, -_BESIDE, _BESIDE):
            foot = _nearest(section(elements, T + shift), names[k], partners, x)
            if foot is not None:
                line[shift] = np.r_[shift / UNIT_T, (foot - x) / _IN_UNITS]
            if not shift and line and np.linalg.norm(line[shift]) < 1:
                break  # it lies on the boundary of its own section
        if not line:
            return np.inf
        places = np.array([line[shift] for shift in (*sorted(line), max(line))])
        return float(distance_from_line(np.zeros((1, 4)), places)[0][0])

    # 1. Gather the rows that a section shows.
    rows: dict[RowKey, tuple[tuple[str, ...], float, Dataset, int]] = {}
    for group in residuals.ledger.used:
        elements = group.rows.system.elements
        if len(elements) == 3 and group.dataset.kind == "ZPF" and is_meant_stable(group):
            for place, number in enumerate(group.numbers.tolist()):
                T = float(group.inputs["T"][place])
                rows[row_key(group.dataset, number)] = elements, T, group.rows.dataset, place
    if not rows:
        return list(points)
    is_slow = any(phase.has_internal_freedom for phase in residuals.system.phases())
    most = _MOST_WITH_SUBLATTICES if is_slow else _MOST_TEMPERATURES
    busiest = dict(Counter(row[:2] for row in rows.values()).most_common(most))

    # 2. A row lies as far off as the furthest of its phases.
    def measured(point: Point) -> Point:
        row = rows.get(row_key(point.dataset, point.row))
        if not row or row[:2] not in busiest:
            return point
        elements, T, dataset, place = row
        x = [dataset.composition(k, elements)[place] for k in range(len(point.phases))]
        known = [k for k, own in enumerate(x) if np.isfinite(own).all()]
        try:
            found = [distance(elements, T, point.phases, k, x[k]) for k in known]
        except (IiivError, IiivWarning):  # an incomplete section is no better than the estimate
            return point
        return replace(point, distance=max(found), estimated=False) if found else point

    return list(map(measured, points))
