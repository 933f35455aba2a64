"""Rows about the phases of alloys of three or more elements, against the stable diagram."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from iiiv.assess.fitting.blocks.block import Beside, Block, for_each_set
from iiiv.assess.fitting.groups import Coexisting
from iiiv.assess.fitting.nearest import starts
from iiiv.assess.fitting.nearest.by_solver import NearestStates, SearchEnds
from iiiv.assess.fitting.nearest.readings import Readings
from iiiv.assess.fitting.scales import scales_of
from iiiv.files.units import BAR
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import rank_in_row
from iiiv.thermo.phases.phase import Phase

_PLACES_FOR_RIVALS = 4
_STEP = 0.01  # J/mol; over which the equations are differenced in each term
_AS_IF_EXACT = 1e-3  # the share of its error that a fraction keeps, to find T at that fraction
_ON_THE_MODEL = 1e-2  # sigma


def _least_of_each_row(found: SearchEnds) -> SearchEnds:
    """Keep the nearest end of each row's searches; a settled one if there is any."""
    cost = np.nan_to_num((found.residuals**2).sum(axis=1), nan=np.inf)
    order = np.lexsort((cost, ~found.is_settled, found.starts.row))
    return found[order[rank_in_row(found.starts.row[order]) == 0]]


@dataclass(frozen=True, eq=False)
class StateBlock(Block):
    """Rows with these `readings`, in which a phase is named by its index among the `phases`.

    Those that are `competing` must not lie below a row's plane.
    """

    readings: Readings
    phases: Sequence[Phase]
    competing: Sequence[int]
    P: float

    @classmethod
    def of(
        cls, groups: Sequence[Coexisting], owner: Array, place: Array, robust: bool
    ) -> "StateBlock":
        """Return the rows of some groups of one kind, system and pressure."""
        rows = groups[0].rows
        stable = rows.system.phases(suspend=rows.dataset.suspend)
        every = list(dict.fromkeys([*stable, *(p for g in groups for p in g.rows.phases)]))
        listed = max(len(group.rows.phases) for group in groups)
        sizes = listed, max(len(group.readings) for group in groups), max(p.width for p in every)
        readings = joined([group.readings.table(every, *sizes) for group in groups])
        competing = range(len(stable) if groups[0].has_rivals else 0)
        P = rows.dataset.values.get("P", [BAR])[0]
        return cls(groups[0], owner, place, robust, readings, every, competing, P)

    def part(self, rows: slice) -> "StateBlock":
        """Return only some of the rows."""
        return replace(
            self, owner=self.owner[rows], place=self.place[rows], readings=self.readings[rows]
        )

    @property
    def T(self) -> Array:
        return self.readings.T

    def _rivals(self, theta: Array) -> Rivals:
        return Rivals(self.phases, self.P, theta)

    def _starts(self, rivals: Rivals, rows: Array) -> starts.Starts:
        """Return the starts of some rows, from their readings alone."""
        readings, kind = self.readings[rows], self.first.dataset.kind
        most = len(rivals.elements) + 1 if kind != "ZPF" else readings.phase.shape[1]
        places = most + _PLACES_FOR_RIVALS * bool(self.competing)
        solids = [k for k in self.competing if not rivals.is_liquid[k]]
        if kind == "SOLIDUS":
            found = starts.about_to_melt(rivals, readings, solids, places)
        elif kind == "ARREST":
            found = starts.at_an_arrest(rivals, readings, self.competing, places)
        else:
            found = starts.of_listed_phases(rivals, readings, places)
            found = starts.with_first_solid(rivals, found, solids) if kind == "LIQUIDUS" else found
        found.row = rows[found.row]
        return found

    def _ends(self, rivals: Rivals, first: starts.Starts, floor: float | None) -> SearchEnds:
        search = self._search(rivals, floor)
        found = search.nearest(first)
        # A row that names no solid may lie nearer to the field of the rival that it has met.
        if floor is None and self.first.dataset.kind in ("LIQUIDUS", "SOLIDUS"):
            others = starts.with_rival_listed(rivals, found.starts[found.is_settled])
            found = joined([found, search.nearest(others)]) if len(others) else found
        return _least_of_each_row(found)

    def _searched(self, theta: Array, floor: float | None) -> SearchEnds:
        """Search from the last answer if that is followed, then from the readings, then guide."""
        rivals, near = self._rivals(theta), self.trail.start
        done, rows = list[SearchEnds](), np.arange(len(self.owner))
        if near is not None and floor is None and near.is_settled.any():
            found = self._ends(rivals, near.starts[near.is_settled], None)
            done.append(found[found.is_settled])
            rows = np.setdiff1d(rows, done[0].starts.row)
        if len(rows):
            first = self._starts(rivals, rows)
            found = self._ends(rivals, first, floor)
            if floor is None and not found.is_settled.all():
                is_open = ~found.is_settled
                again = first[np.isin(first.row, found.starts.row[is_open])]
                found[is_open] = self._ends(rivals, again, 0.0)
                found.is_settled[is_open] = False
            done.append(found)
        return _least_of_each_row(joined(done))

    def _search(self, rivals: Rivals, floor: float | None) -> NearestStates:
        return NearestStates(rivals, self.readings, self.competing, floor)

    def nearest(self, theta: Array, floor: float | None = None) -> SearchEnds:
        """Return the nearest equilibrium of each row; or its guide, with a `floor` in J/mol.

        A row that has no such equilibrium near it is not settled, and has its guide's residuals.
        """
        with np.errstate(all="ignore"):
            key = theta.tobytes(), floor
            return cast(SearchEnds, self.trail.get(lambda: self._searched(theta, floor), key))

    @cached_property
    def _own_terms(self) -> list[Array]:
        return [
            np.flatnonzero([symbol in phase.model.G.free_symbols for symbol in phase.free])
            for phase in self.phases
        ]

    @cached_property
    def _steps(self) -> Array:
        return _STEP * scales_of(self.first.rows.system)

    def weighted(self, theta: Array, frozen: Array | None = None) -> Array:
        floor = None if frozen is None else float(frozen.max())

        def of_sets(point: Array, sets: Array) -> Array:
            found = self.nearest(point, floor)
            if not np.iscomplexobj(sets):
                return np.tile(found.residuals, (len(sets), 1, 1))
            search = self._search(self._rivals(point), floor)
            with np.errstate(all="ignore"):
                slopes = search.jacobian(found, self._steps, self._own_terms)
            return np.asarray(found.residuals + 1j * np.einsum("rkt,st->srk", slopes, sets.imag))

        return for_each_set(theta, of_sets)

    def spreads(self, theta: Array) -> Array:
        """Return zeros, since the guide weighs each reading by itself and only needs a floor."""
        return np.zeros((len(self.owner), 1))

    def freedom(self, theta: Array) -> Array:
        """Count them. A reading of 0 or 1 is a limit, which counts only if the model is far off."""
        found, own = self.nearest(theta), self.readings
        is_near = np.abs(found.residuals[:, 1 : 1 + own.value.shape[1]]) < 1
        is_a_limit = np.isin(own.value, (0, 1)) & (own.sigma > 0) & np.isfinite(own.sigma)
        return np.asarray((found.freedom.round() - (is_a_limit & is_near).sum(axis=1)).clip(0))

    def beside(self, theta: Array) -> Beside:
        """Return T at the measured composition; or the nearest T, if that would mean little."""
        found, own = self.nearest(theta), self.readings
        is_a_trace = (np.isfinite(own.sigma) & (own.value < own.sigma)).any(axis=1)
        is_single, off = (found.freedom.round() == 1) & ~is_a_trace, self.distances(theta)
        sigma = own.sigma * np.where(is_single, _AS_IF_EXACT, 1)[:, None]
        sigma_T = np.where(is_single, own.sigma_T.clip(1), own.sigma_T)
        solved = replace(self, readings=replace(own, sigma_T=sigma_T, sigma=sigma)).nearest(theta)
        T = np.where(solved.is_settled & found.is_settled, solved.starts.at.T, np.nan)
        is_off = is_single & (off > _ON_THE_MODEL) & np.isfinite(T)
        carried = np.where(is_off, np.abs(T - own.T) / off.clip(_ON_THE_MODEL), own.sigma_T)
        return Beside(own.T, T, carried)

    def named(self, theta: Array) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
        """Return the phases of each row's nearest equilibrium, and the rivals that it has met."""
        found = self.nearest(theta).starts
        names = self._rivals(theta).forms(found.at.states)
        return [
            (tuple(own[is_listed]), tuple(name for name in own[~is_listed] if name))
            for own, is_listed in zip(names, found.is_listed, strict=True)
        ]
