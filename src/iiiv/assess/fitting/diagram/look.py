"""One look at a model: its diagrams, the data's distances from them, and what is wrong there."""

from functools import cached_property

import numpy as np

from iiiv.assess.fitting.blocks.equations import EquationBlock
from iiiv.assess.fitting.diagram import holds
from iiiv.assess.fitting.diagram.distances import NEAR, BoundaryPoint, boundary_points, by_boundary
from iiiv.assess.fitting.diagram.survey import ISOTHERM_STEP, StableStates, edges_of, span_of_data
from iiiv.assess.fitting.residuals import Residuals
from iiiv.assess.fitting.restraints import Restraints
from iiiv.errors import IiivError
from iiiv.files.datasets.kinds import PRESENT, SINGLE_PHASE
from iiiv.files.datasets.recipes import Guard, Hold
from iiiv.thermo.compiled import Array
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.phase import Phase

_METASTABLE = 3.0  # standard deviations; scatter alone takes a point this far past a reaction
_GAP_REACH_T, _GAP_REACH_X = 50.0, 0.1  # how near a gap must come to a row that may lie on it
_SUPPORTS = 5.0  # the distance within which a point shows the phases of its nearest boundary


class Look:
    """The model of some residuals at theta. Everything is calculated when first asked for."""

    def __init__(self, residuals: Residuals, theta: Array) -> None:
        self.residuals, self.theta = residuals, theta
        self._surveys: dict[tuple[str, ...], StableStates] = {}

    def survey(self, pair: tuple[str, ...]) -> StableStates:
        """Return the stable states of one binary."""
        if pair not in self._surveys:
            system = self.residuals.system.at_values(self.theta).subsystem(pair)
            self._surveys[pair] = StableStates(system, span_of_data(self.residuals, pair))
        return self._surveys[pair]

    @cached_property
    def fitted_edges(self) -> list[tuple[str, ...]]:
        """The binaries whose energies depend on a free parameter."""
        system = self.residuals.system
        return [
            pair
            for pair in edges_of(self.residuals)
            if any({*p.free} & p.model.G.free_symbols for p in _phases_of(self.residuals, pair))
            or pair == system.elements
        ]

    @cached_property
    def points(self) -> list[BoundaryPoint]:
        """The distance of every measured boundary point from the stable diagram."""
        with_data = (p for p in edges_of(self.residuals) if span_of_data(self.residuals, p)[1])
        diagrams = {pair: self.survey(pair).diagram for pair in with_data}
        return boundary_points(self.residuals, self.theta, diagrams)

    @cached_property
    def fits_its_points(self) -> bool:
        """Whether no boundary misses most of its points. A search goes on while one does."""
        boundaries = by_boundary(self.points).values()
        return all(2 * sum(p.is_far for p in points) <= len(points) for points in boundaries)

    @cached_property
    def broken_guards(self) -> set[Guard]:
        """The phases that would form where a row, which is no outlier, says that they do not."""
        if not any(point.distance > 1 or point.estimated for point in self.points):
            return set()
        found, theta = set(), self.theta[None]
        for block in (block for block in self.residuals.blocks if block.rivals()):
            assert isinstance(block, EquationBlock)
            try:
                credible = block.distances(self.theta) < 2 * NEAR
                for rival in block.rivals():
                    depth = np.abs(block.guarded_against(rival).weighted(theta)[0, :, 0])
                    if (depth[credible] > _METASTABLE).any():
                        found.add(Guard(phases=block.phase_names, rival=rival.name))
            except IiivError:
                continue
        return found

    def _marks(self, pair: tuple[str, ...]) -> list[holds.Mark]:
        """Return where the data show each phase."""
        named = (p for p in self.points if not p.dataset.about.is_thermal_analysis)
        near = (p for p in named if p.distance < _SUPPORTS * p.leeway)
        marks = [
            mark for point in near if {*point.dataset.components} <= {*pair} for mark in point.seen
        ]
        for group in self.residuals.ledger.used:
            rows, dataset = group.rows, group.dataset
            shows = dataset.kind == "ZPF" or dataset.observed in (SINGLE_PHASE, PRESENT)
            for k in rows.measured if shows and rows.system.elements == pair else ():
                x = rows.composition(k, group.inputs)[:, 1].tolist()
                marks += [
                    (rows.phases[k].name, *at) for at in zip(group.inputs["T"], x, strict=True)
                ]
        return marks

    @property
    def is_assessed(self) -> bool:
        """Whether its model says anything about the free terms. One with only zeros does not."""
        return bool(self.theta.any())

    def _unshown(self, pair: tuple[str, ...], file: "Look") -> list[holds.Field]:
        """Return the islands. A compound with data of any kind is known, and so is no island."""
        used, survey = self.residuals.ledger.used, self.survey(pair)
        named = {p.name for g in used for p in g.rows.phases if isinstance(p, Compound)}
        if any(group.dataset.about.is_thermal_analysis for group in used):  # any may be its solid
            named |= {p.name for p in survey.phase_set.phases if isinstance(p, Compound)}
        found = holds.islands(survey, self._marks(pair), named)
        if not found:
            return []
        new = holds.new_islands(found, survey, file.survey(pair))
        if file.is_assessed:
            return new
        # A file whose terms are all zero knows nothing about the phases that are being fitted.
        on_boundaries = {name for point in self.points for name in point.phases}
        return [field for field in found if field in new or field.phase.name in on_boundaries]

    def _is_a_new_gap(self, liquid: str, file: StableStates) -> bool:
        """Say whether a liquid's boundaries were measured with no sign of a gap, and the file has
        none.
        """
        boundaries = [point.phases for point in self.points if liquid in point.phases]
        shown = any({*phases} == {liquid} or phases.count(liquid) > 1 for phases in boundaries)
        return bool(boundaries) and not shown and liquid not in holds.liquid_gaps(file)

    def wanted_holds(self, file: "Look") -> list[Hold]:
        """Return holds for what neither the data nor the model in the `file` shows."""
        found: list[Hold] = []
        for pair in self.fitted_edges:
            survey = self.survey(pair)
            for field in self._unshown(pair, file):
                found += holds.hold_island(field, survey)
            inverse = holds.inverse_gaps(survey)
            for name, gaps in holds.liquid_gaps(survey).items():
                if name not in inverse and self._is_a_new_gap(name, file.survey(pair)):
                    found += holds.hold_gap(gaps, survey)
            for name, gaps in inverse.items():
                measured = any(
                    p.phases == (name, name)
                    and p.seen
                    and p.seen[0][1] > gaps[0][0] - ISOTHERM_STEP
                    for p in self.points
                )
                published = name in holds.inverse_gaps(file.survey(pair)) and file.fits_its_points
                if not (measured or published):
                    found += holds.hold_gap(gaps, survey)
        return found

    def shown_gaps(self) -> set[str]:
        """Return the phases that were set against themselves, and that do unmix near those rows."""
        hits: dict[str, list[bool]] = {}
        for group in self.residuals.ledger.used:
            if group.dataset.marks_a_point and group.rows.is_binary:
                name, rows = (
                    group.rows.phases[0].name,
                    self.survey(group.rows.system.elements).isotherms,
                )
                x = group.rows.composition(0, group.inputs)[:, 1]
                for T, at in zip(group.inputs["T"], x, strict=True):
                    gaps = (
                        g for t in rows if abs(t - T) < _GAP_REACH_T for g in holds.gaps_of(rows[t])
                    )
                    edges = [end for g in gaps if g.phase.name == name for end in (g.low, g.high)]
                    hits.setdefault(name, []).append(any(abs(e - at) < _GAP_REACH_X for e in edges))
        return {name for name, near in hits.items() if 2 * sum(near) >= len(near)}

    def tightened(self, file: "Look") -> Restraints | None:
        """Return the restraints that this look calls for, or None if it finds nothing new."""
        now = self.residuals.restraints
        guards = self.broken_guards - {*now.guards}
        if guards and file.is_assessed:  # stated rows that the file leaves metastable are meant so
            stated = {b.phase_names for b in self.residuals.blocks if not b.robust}
            guards -= {guard for guard in file.broken_guards if guard.phases in stated}
        wanted, gaps = self.wanted_holds(file), self.shown_gaps() - {*now.gaps}
        if not (guards or wanted or gaps):
            return None
        every = [*now.holds, *wanted]
        for pair in self.fitted_edges:
            every = list(holds.with_reactants(every, self.survey(pair)))
        return Restraints(
            guards=(*now.guards, *sorted(guards, key=str)),
            holds=tuple(every),
            gaps=(*now.gaps, *sorted(gaps)),
            granted=now.granted,
        )


def _phases_of(residuals: Residuals, pair: tuple[str, ...]) -> list[Phase]:
    try:
        return residuals.system.subsystem(pair).phases()
    except IiivError:  # the file has no phase of these two
        return []
