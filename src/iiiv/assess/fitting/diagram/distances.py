"""How far the measured points of phase boundaries lie from the stable diagram.

The distance of a point is that to the nearest stable boundary of its phase against its partner,
in units of 10 K and of 0.01 in mole fraction. It is infinite if there is no such boundary.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from iiiv.assess.fitting.blocks.equations import EquationBlock
from iiiv.assess.fitting.blocks.states import StateBlock
from iiiv.assess.fitting.groups import Equations
from iiiv.assess.fitting.nearest.readings import OF_THE_ALLOY, Readings
from iiiv.assess.fitting.residuals import Residuals
from iiiv.equilibria.binary.results import Invariant, PhaseDiagram
from iiiv.errors import IiivError
from iiiv.files.datasets.dataset import Dataset
from iiiv.thermo.compiled import Array

UNIT_T, UNIT_X = 10.0, 0.01
NEAR = 3.0  # a point within this distance counts as on the diagram
_ONE_OF_TWO = UNIT_X * np.sqrt(2)
_POINTS_AT_ONCE = 500

Seen = tuple[tuple[str, float, float], ...]  # the name, T and x of each phase of an equilibrium


@dataclass(frozen=True)
class BoundaryPoint:
    """One measured composition; or a temperature alone, of a reaction.

    `leeway` is how many units the row's own errors are, and at least 1. `seen` has the name,
    temperature and composition of each phase at the nearest place on the diagram.
    """

    dataset: Dataset
    row: int
    phases: tuple[str, ...]
    distance: float
    leeway: float
    seen: Seen = ()
    estimated: bool = False  # to first order, from the row's residual

    @property
    def is_far(self) -> bool:
        """Whether the point lies off the diagram by more than its own errors allow."""
        return self.distance > NEAR * self.leeway


def to_segments(points: Array, start: Array, end: Array) -> Array:
    """Return the shortest way from each point to each segment: (points, segments, axes)."""
    offset, along = points[:, None] - start, end - start
    share = ((offset * along).sum(axis=2) / (along**2).sum(axis=1).clip(1e-300)).clip(0, 1)
    return np.asarray(share[:, :, None] * along - offset)


def distance_from_line(points: Array, line: Array) -> tuple[Array, Array]:
    """Return each point's distance from a polyline, and the vertex at which that segment starts."""
    distances, vertices = [], []
    for part in np.array_split(points, len(points) // _POINTS_AT_ONCE + 1):
        each = np.linalg.norm(to_segments(part, line[:-1], line[1:]), axis=2)
        distances.append(each.min(axis=1))
        vertices.append(each.argmin(axis=1))
    return np.concatenate(distances), np.concatenate(vertices)


def _to_boundaries(
    diagram: PhaseDiagram, phase: str, partners: set[str], T: Array, x: Array
) -> tuple[Array, list[Seen]]:
    """Return each point's distance from the nearest boundary of `phase` against a partner.

    The distance is in `UNIT_T` and `UNIT_X`, and infinite if there is no such boundary. The second
    result has the nearest tie line of each point, as the phase, T and x of both ends.
    """
    points, best = np.column_stack([T / UNIT_T, x / UNIT_X]), np.full(len(T), np.inf)
    seen: list[Seen] = [()] * len(T)
    for boundary in diagram.boundaries:
        for side in (0, 1):
            names = [
                {boundary.phases[k], *(f[k] for f in boundary.forms)} for k in (side, 1 - side)
            ]
            if phase not in names[0] or not partners & names[1]:
                continue
            line = np.column_stack([boundary.T / UNIT_T, boundary.x[:, side] / UNIT_X])
            distance, vertex = distance_from_line(points, np.vstack([line, line[-1:]]))
            for i in np.flatnonzero(distance < best):
                at, ends = float(boundary.T[vertex[i]]), boundary.x[vertex[i]].tolist()
                seen[i] = tuple((n, at, end) for n, end in zip(boundary.phases, ends, strict=True))
            best = np.minimum(best, distance)
    return best, seen


def _to_reactions(
    diagram: PhaseDiagram, names: tuple[str, ...], T: Array, x: Array | None
) -> tuple[Array, list[Seen]]:
    """Measure to the invariants of just these phases. x is that of a critical point."""
    found = [
        point
        for point in (*diagram.invariants, *diagram.transitions)
        if (point.type == "critical") == (x is not None)
        and {*names} in ({p.name for p in point.phases}, {p.form for p in point.phases})
    ]
    if not found:
        return np.full(len(T), np.inf), [()] * len(T)
    distance = np.abs(T[:, None] - [point.T for point in found]) / UNIT_T
    if x is not None:
        distance = np.hypot(distance, (x[:, None] - [p.phases[0].x for p in found]) / UNIT_X)
    nearest = (found[k] for k in distance.argmin(axis=1))
    return distance.min(axis=1), [tuple((p.name, n.T, p.x) for p in n.phases) for n in nearest]


def _to_horizontals(reactions: Sequence[Invariant], T: Array, x: Array) -> tuple[Array, list[Seen]]:
    """Measure to the horizontal lines of three-phase reactions."""
    best, seen = np.full(len(T), np.inf), list[Seen]([()] * len(T))
    for reaction in reactions:
        low, high = reaction.phases[0].x, reaction.phases[-1].x
        distance = np.hypot((T - reaction.T) / UNIT_T, (x - x.clip(low, high)) / UNIT_X)
        for i in np.flatnonzero(distance < best):
            seen[i] = tuple((phase.name, reaction.T, phase.x) for phase in reaction.phases)
        best = np.minimum(best, distance)
    return best, seen


def _of_thermal_analysis(
    kind: str, liquid: str, diagram: PhaseDiagram, T: Array, x: Array
) -> tuple[Array, list[Seen]]:
    """Measure to the nearest liquidus, solidus or reaction, whichever solids it has."""
    names = {name for boundary in diagram.boundaries for name in boundary.phases}
    reactions = [point for point in diagram.invariants if len(point.phases) == 3]
    if kind == "LIQUIDUS":
        return _to_boundaries(diagram, liquid, names, T, x)
    if kind == "ARREST":
        return _to_horizontals(reactions, T, x)
    melting = [r for r in reactions if [phase.name for phase in r.phases].count(liquid) == 1]
    found = [_to_boundaries(diagram, solid, {liquid}, T, x) for solid in sorted(names - {liquid})]
    distances, seen = zip(_to_horizontals(melting, T, x), *found, strict=True)
    nearest = np.argmin(distances, axis=0)
    return np.min(distances, axis=0), [seen[k][i] for i, k in enumerate(nearest)]


def _leeway(group: Equations) -> Array:
    """Return the greatest error of each row, in the units of distance, and at least 1."""
    rows = group.rows.dataset
    of_fractions = np.hstack([rows.mole_fractions.sigma, rows.site_fractions.sigma])
    in_x = np.nan_to_num(of_fractions).max(axis=(1, 2)) / UNIT_X
    return np.asarray(np.maximum(in_x, rows.sigma.get("T", 0.0) / UNIT_T).clip(1))


def _on_the_map(group: Equations, diagram: PhaseDiagram) -> Iterator[BoundaryPoint]:
    rows, T = group.rows, group.inputs["T"]
    names = tuple(phase.name for phase in rows.phases)
    x = {k: rows.dataset.x(k, rows.system.elements[1]) for k in rows.measured}
    is_unnamed = group.dataset.about.is_thermal_analysis
    if is_unnamed:
        found = [_of_thermal_analysis(group.dataset.kind, names[0], diagram, T, x[0])]
    elif group.dataset.kind == "CRITICAL" or not x:
        found = [_to_reactions(diagram, names, T, x.get(0))]
    else:
        partners = {k: {*names[:k], *names[k + 1 :]} for k in x}
        found = [_to_boundaries(diagram, names[k], partners[k], T, x[k]) for k in x]
    for distances, seen in found:
        columns = group.numbers.tolist(), distances.tolist(), _leeway(group).tolist(), seen
        for row, distance, leeway, places in zip(*columns, strict=True):
            phases = (
                (tuple(name for name, *_ in places) or (group.dataset.kind,))
                if is_unnamed
                else names
            )
            yield BoundaryPoint(group.dataset, row, phases, distance, leeway, places)


def _estimated(group: Equations, theta: Array) -> Iterator[BoundaryPoint]:
    """Take the rows' residuals with the units of distance as their errors."""
    z, every = group.inputs, np.arange(len(group.numbers))
    sigma = {"T": np.full(len(every), UNIT_T)}
    sigma |= {k: UNIT_X / (expit(u) * expit(-u)).clip(UNIT_X) for k, u in z.items() if k[0] in "xy"}
    block = EquationBlock.of(replace(group, sigma=sigma, fractions={}))
    try:
        parts = [block, *map(block.guarded_against, block.rivals())]
        distance = np.max([part.distances(theta) for part in parts], axis=0)
    except IiivError:
        distance = np.full(len(every), np.inf)
    columns = group.numbers, np.nan_to_num(distance, nan=np.inf), _leeway(group)
    for row, *others in zip(*(column.tolist() for column in columns), strict=True):
        yield replace(BoundaryPoint(group.dataset, row, block.phase_names, *others), estimated=True)


def _in_units(own: Readings) -> Readings:
    """Return the readings with the units of distance as their errors.

    A whole composition gets its last fraction too, so that it does not matter which were typed.
    A step from one element to another then changes two fractions, and counts once.
    """
    own, elements = own.copy(), own.alloy.shape[1]
    is_a_fraction = (
        np.isfinite(own.sigma) & (own.weights.sum(axis=2) == 1) & (own.weights.max(axis=2) == 1)
    )
    own.sigma_T[:], own.sigma[is_a_fraction] = UNIT_T, UNIT_X
    of_x = is_a_fraction & own.weights[:, :, :elements].any(axis=2)
    added = []
    for place in range(OF_THE_ALLOY, own.phase.shape[1]):
        here = of_x & (own.place == place)
        own.sigma[here & (here.sum(axis=1, keepdims=True) >= elements - 1)] = _ONE_OF_TWO
        weights = -np.einsum("rj,rji->ri", here, own.weights)
        weights[:, :elements] += 1
        sigma = np.where(here.sum(axis=1) == elements - 1, _ONE_OF_TWO, np.inf)
        added.append((np.full(len(own), place), weights, 1 - (here * own.value).sum(axis=1), sigma))
    for key, more in zip(
        ("place", "weights", "value", "sigma"), zip(*added, strict=True), strict=True
    ):
        setattr(own, key, np.concatenate([getattr(own, key), np.stack(more, axis=1)], axis=1))
    return own


def _by_the_solver(
    residuals: Residuals, block: StateBlock, theta: Array
) -> Iterator[BoundaryPoint]:
    """Search for each row's nearest equilibrium again, with the units of distance as its errors.

    A row's furthest phase counts, together with its temperature. If its phases are not stable
    together, the depth of their rival stands in for a distance.
    """
    own, in_units = block.readings, replace(block, readings=_in_units(block.readings))
    found, place = in_units.nearest(theta), in_units.readings.place
    in_T, in_x, of_rivals = np.split(np.abs(found.residuals), [1, 1 + place.shape[1]], axis=1)
    furthest = np.max(
        [np.linalg.norm(in_x * (place == k), axis=1) for k in np.unique(place)], axis=0
    )
    depth = of_rivals.max(axis=1)
    distance = np.nan_to_num(np.linalg.norm([in_T[:, 0], furthest, depth], axis=0), nan=np.inf)
    is_estimate = ~found.is_settled | (depth > 1)
    sigma = np.where(np.isinf(own.sigma), 0, own.sigma).max(axis=1, initial=0)
    leeway = np.maximum(np.maximum(own.sigma_T / UNIT_T, sigma / UNIT_X), 1)
    for i, ((dataset, row), (names, _)) in enumerate(
        zip(residuals.rows_of(block), in_units.named(theta), strict=True)
    ):
        if dataset.kind == "ZPF":
            names = tuple(block.phases[k].name for k in own.phase[i] if k >= 0)
        numbers = float(distance[i]), float(leeway[i])
        yield BoundaryPoint(dataset, row, names, *numbers, estimated=bool(is_estimate[i]))


def boundary_points(
    residuals: Residuals, theta: Array, diagrams: Mapping[tuple[str, ...], PhaseDiagram]
) -> list[BoundaryPoint]:
    """Return the distance of every measured point of a phase boundary.

    It is only estimated for rows with the gas, and for those of a binary that are meant to be
    metastable, since the `diagrams` of the binaries do not show them.
    """
    points: list[BoundaryPoint] = []
    for group in residuals.ledger.used:
        if isinstance(group, Equations) and group.dataset.about.is_on_the_diagram:
            if (diagram := diagrams.get(group.rows.system.elements)) and group.is_meant_stable:
                points += _on_the_map(group, diagram)
            else:
                points += _estimated(group, theta)
    for block in residuals.blocks:
        if isinstance(block, StateBlock) and block.first.dataset.about.is_on_the_diagram:
            points += _by_the_solver(residuals, block, theta)
    return points


def by_boundary(points: Sequence[BoundaryPoint]) -> dict[str, list[BoundaryPoint]]:
    """Return the points of each boundary or reaction, under a name such as "FCC_A1 + LIQUID"."""
    found: dict[str, list[BoundaryPoint]] = {}
    for point in points:
        found.setdefault(" + ".join(sorted(point.phases)), []).append(point)
    return found
