"""The stable tie lines at given temperatures: the convex hull of all phases, found by tangents.

For each phase the intercept omega(m) is concave in the slope m, and the hull is their lower
envelope. Between two slopes a concave curve lies above its chord and below its tangents. That
either proves that no other phase can be stable there, or says where to look next. So the search
needs no composition grid, and a field cannot be too narrow or too dilute for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from iiiv.errors import ConvergenceError, InputError
from iiiv.files.units import BAR
from iiiv.thermo.compiled import Array
from iiiv.thermo.numerics import RESOLVED_DRIVING_FORCE
from iiiv.thermo.phases.binary import BinaryPhase
from iiiv.thermo.phases.compound import Compound
from iiiv.thermo.phases.phase import Phase
from iiiv.thermo.phases.sublattice import SublatticePhase
from iiiv.thermo.tangents.isotherms import FAR
from iiiv.thermo.tangents.of_sublattices import SublatticeIsotherms

_SLOPE_TOLERANCE = 1e-9  # and so the relative error of a dilute mole fraction
_TIE_BREAK = 2e-11  # RT; just above rounding
_VERY_EDGE = 16.0  # in u
_TWIN_CELL = 0.02  # in x
_FIRST_PROBES = np.array([-12.0, -5, -2, 0, 2, 5, 12])
_ROWS_AT_ONCE = 2000


@dataclass(frozen=True)
class Mixture:
    """The phases that compete, and the pressure in Pa that they are under."""

    phases: Sequence[BinaryPhase]
    P: float = BAR
    theta: tuple[float, ...] = ()

    def forms(self, phase: Phase, T: ArrayLike, u: ArrayLike) -> list[str]:
        """Which form an ordered phase takes at each temperature and composition."""
        if not phase.disordered_part:
            return [phase.name] * np.size(T)
        x = np.column_stack([expit(np.negative(u)), expit(u)])
        return phase.forms(np.asarray(T, float), self.P, x, self.theta)


def _lowest(
    tangents: Sequence[Callable[[Array, Array], tuple[Array, Array]]], rows: Array, m: Array
) -> tuple[Array, Array]:
    """omega and x of the lowest of these."""
    omega, u = map(np.hstack, zip(*(of(rows, m) for of in tangents), strict=True))
    best = np.arange(len(m)), omega.argmin(axis=1)
    return omega[best], expit(u[best])


class Slice:
    """All phases at some temperatures. Each convex branch of a phase is one column."""

    def __init__(self, mixture: Mixture, T: Array) -> None:
        self._phases, conditions = mixture.phases, (T, mixture.P, mixture.theta)
        parts = {p: p.at(*conditions) for p in mixture.phases if not isinstance(p, SublatticePhase)}
        rivals = [part.tangents for part in parts.values()]
        for phase in (p for p in mixture.phases if isinstance(p, SublatticePhase)):
            parts[phase] = own = phase.at(*conditions, partial(_lowest, rivals) if rivals else None)
            rivals = [*rivals, own.nearest_nodes]
        self._parts = [parts[phase] for phase in mixture.phases]
        # Of two phases with the same energy, one must always win; a solution beats a compound.
        order = np.argsort([isinstance(phase, Compound) for phase in mixture.phases], kind="stable")
        self._handicap = _TIE_BREAK * np.argsort(order)
        self.owner = np.empty(0, int)  # the phase of each column, once `tangents` has run

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        omega, u = zip(*(part.tangents(rows, m) for part in self._parts), strict=True)
        if not self.owner.size:
            self.owner = np.repeat(np.arange(len(omega)), [part.shape[1] for part in omega])
        return np.hstack(omega) + self._handicap[self.owner], np.hstack(u)

    def forms(self, rows: Array, m: Array, columns: Array) -> Array:
        """The name of each column's phase, or of its disordered part where it is disordered."""
        owner = self.owner[columns]
        names = np.array([phase.name for phase in self._phases], object)[owner]
        for k, (phase, part) in enumerate(zip(self._phases, self._parts, strict=True)):
            if (
                phase.disordered_part
                and isinstance(part, SublatticeIsotherms)
                and (own := owner == k).any()
            ):
                branch = columns[own] - np.searchsorted(self.owner, k)
                names[own] = phase.forms_at_sites(part.touching(rows[own], m[own], branch).y)
        return names


@dataclass(frozen=True)
class Sections:
    """Tie lines in order of row and then composition. Phases are indices into the mixture."""

    T: Array
    row: Array
    phases: Array  # (ties, 2)
    u: Array  # (ties, 2)
    m: Array
    omega: Array
    margin: Array  # (ties, phases): how far each phase lies above the tie line, in RT
    alone: Array  # for each row, the phase that is stable if there is no tie line
    forms: Array  # (ties, 2): as in PhasePoint

    @cached_property
    def _starts(self) -> list[int]:
        return list(np.searchsorted(self.row, np.arange(len(self.T) + 1)).tolist())

    def ties(self, row: int) -> range:
        return range(self._starts[row], self._starts[row + 1])

    def take(self, rows: Array) -> "Sections":
        """The rows must rise."""
        ties = np.isin(self.row, rows)
        return Sections(
            self.T[rows],
            np.searchsorted(rows, self.row[ties]),
            self.phases[ties],
            self.u[ties],
            self.m[ties],
            self.omega[ties],
            self.margin[ties],
            self.alone[rows],
            self.forms[ties],
        )

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        return list(map(tuple, self.phases.tolist()))

    @cached_property
    def sequences(self) -> list[tuple[int, ...]]:
        """For each row, the stable phases from left to right."""
        pairs = self.pairs
        return [
            (pairs[ties[0]][0], *(pairs[k][1] for k in ties)) if ties else (int(self.alone[row]),)
            for row, ties in enumerate(map(self.ties, range(len(self.T))))
        ]


def sections(mixture: Mixture, T: Array) -> Sections:
    """The hull at each temperature in K."""
    T = np.asarray(T, float)
    starts = range(0, len(T), _ROWS_AT_ONCE)
    parts = [_Search(mixture, T[i : i + _ROWS_AT_ONCE]).run(i) for i in starts]
    return Sections(T, *(np.concatenate(column) for column in zip(*parts, strict=True)))


class _Search:
    """Nodes are slopes at which every column is known; a cell lies between two of them."""

    def __init__(self, mixture: Mixture, T: Array) -> None:
        self.T, self.mixture = T, mixture
        self.slice = Slice(mixture, T)
        self.row, self.m = np.repeat(np.arange(len(T)), 2), np.tile([-FAR, FAR], len(T))
        self.omega, self.u = self.slice.tangents(self.row, self.m)
        if not np.isfinite(self.omega).all():
            node, column = np.argwhere(~np.isfinite(self.omega))[0]
            name = mixture.phases[self.slice.owner[column]].name
            raise InputError(f"The Gibbs energy of {name} is not finite at {T[node // 2]:g} K.")
        self.x = expit(self.u)
        self.found = [np.empty((3, 0), int)]  # node, left column, right column

    def _probe(self, rows: Array, m: Array) -> Array:
        omega, u = self.slice.tangents(rows, m)
        nodes = np.arange(len(self.m), len(self.m) + len(m))
        self.row, self.m = np.concatenate([self.row, rows]), np.concatenate([self.m, m])
        self.omega, self.u = np.vstack([self.omega, omega]), np.vstack([self.u, u])
        self.x = np.vstack([self.x, expit(u)])
        return nodes

    def run(self, first_row: int) -> tuple[Array, ...]:
        rows = np.arange(len(self.T))
        lowest = self.omega.min(axis=1)
        centre = (lowest[1::2] + FAR - lowest[::2]).clip(-FAR / 2, FAR / 2)  # pure B less pure A
        slopes = centre[:, None] + _FIRST_PROBES
        inner = self._probe(rows.repeat(len(_FIRST_PROBES)), slopes.ravel()).reshape(slopes.shape)
        nodes = np.column_stack([2 * rows, inner, 2 * rows + 1])
        best = self.omega.argmin(axis=1)
        left, right = nodes[:, :-1].ravel(), nodes[:, 1:].ravel()
        cells = np.array([left, right, best[left], best[right]])
        for _ in range(200):
            cells = self._refine(cells)
            if not cells.size:
                return self._collect(first_row, best[inner[:, len(_FIRST_PROBES) // 2]])
            if cells.shape[1] > 5000 * len(rows):
                break
        left, _, a, b = cells[:, 0]
        names = {self.mixture.phases[int(self.slice.owner[column])].name for column in (a, b)}
        T = self.T[self.row[left]]
        raise ConvergenceError(f"The tie line of {' + '.join(names)} did not converge at {T:g} K.")

    def _refine(self, cells: Array) -> Array:
        """Close the cells that hide nothing, and split the others."""
        left, right, a, b = cells
        crossing = self._newton(cells)
        width = self.m[right] - self.m[left]
        x_a, x_b = self.x[left, a], self.x[right, b]
        rise = self.omega[right, b] + x_b * width - self.omega[left, a]
        with np.errstate(all="ignore"):
            apex = rise / (x_b - x_a)  # where the tangents at the two ends meet
        apex = np.where((apex > 0) & (apex < width), apex, width / 2)
        roof = np.minimum(-x_a * apex, rise - x_b * apex) + self.omega[left, a]
        chords = (
            self.omega[left]
            + (self.omega[right] - self.omega[left]) * (apex / np.maximum(width, 1e-300))[:, None]
        )
        # A copy of the stable phase (an ordered one, while disordered) could never be ruled out.
        twins = [np.abs(self.omega[end] - self.omega[end, a, None]) < 1e-9 for end in (left, right)]
        chords[twins[0] & twins[1] & (x_b - x_a < _TWIN_CELL)[:, None]] = np.inf
        chords[np.arange(len(a)), a] = np.inf
        unsettled = (a != b) | (chords.min(axis=1) < roof - RESOLVED_DRIVING_FORCE)
        if not unsettled.any():
            return cells[:, :0]
        step = np.where(np.isnan(crossing) | (a == b), apex, crossing)
        left, right, a, b = cells[:, unsettled]
        new = self._probe(self.row[left], self.m[left] + step[unsettled])
        best = self.omega[new].argmin(axis=1)
        return np.hstack([[left, new, a, best], [new, right, best, b]])

    def _newton(self, cells: Array) -> Array:
        """Where the two columns of each cell cross, from its left end; NaN if not inside it.

        A cell whose crossing lies at one of its ends has given a tie line, and is relabelled.
        """
        crossing = np.full(cells.shape[1], np.nan)
        (k,) = np.nonzero(cells[2] != cells[3])
        ends, a, b = cells[:2, k], cells[2, k], cells[3, k]
        gap = np.abs(self.omega[ends, b] - self.omega[ends, a])
        spread = self.x[ends, b] - self.x[ends, a]
        step = np.where(spread > 1e-200, gap / np.maximum(spread, 1e-200), np.inf)
        width = self.m[ends[1]] - self.m[ends[0]]
        rounding = 4e-16 * (np.abs(self.omega[ends, a]) + np.abs(self.m[ends]) + 1)
        # In a cell that cannot be split further, accept what the phases' own solvers can give.
        met = (step < _SLOPE_TOLERANCE) | (gap <= rounding) | ((width < 1e-10) & (gap < 1e-5))
        at_left, at_right = met[0], met[1] & ~met[0]
        node = np.where(at_left, ends[0], ends[1])
        distinct = np.where(at_left, spread[0], spread[1]) > 1e-14
        self.found.append(np.array([node, a, b])[:, (at_left | at_right) & distinct])
        cells[2, k[at_left]], cells[3, k[at_right]] = b[at_left], a[at_right]
        guess = np.where(step[0] <= step[1], step[0], width - step[1])
        # A step across most of the cell would land on its other end again and again.
        crossing[k] = np.where(step.min(axis=0) < 0.8 * width, guess, np.nan)
        return crossing

    def _is_phantom(self, node: Array, a: Array, b: Array) -> Array:
        """Of two solutions with the same pure element, the tie break gives the very edge to one."""
        u = self.u[node, a], self.u[node, b]
        at_the_edge = (np.maximum(*u) < -_VERY_EDGE) | (np.minimum(*u) > _VERY_EDGE)
        pure = 2 * self.row[node] + (u[0] > 0)  # the node at that edge
        same = np.abs(self.omega[pure, a] - self.omega[pure, b]) < RESOLVED_DRIVING_FORCE
        return np.asarray(at_the_edge & same & np.isfinite(u).all(axis=0))

    def _collect(self, first_row: int, alone: Array) -> tuple[Array, ...]:
        found = np.hstack(self.found)
        node, a, b = found[:, ~self._is_phantom(*found)]
        order = np.lexsort((self.u[node, a], self.m[node], self.row[node]))
        node, columns = node[order], np.column_stack([a, b])[order]
        owner = self.slice.owner
        omega = self.omega[node, columns[:, 0]]
        firsts = np.searchsorted(owner, np.arange(owner[-1] + 1))
        margin = np.minimum.reduceat(self.omega[node], firsts, axis=1) - omega[:, None]
        u = self.u[node[:, None], columns]
        return (
            self.row[node] + first_row,
            owner[columns],
            u,
            self.m[node],
            omega,
            margin,
            owner[alone],
            self.slice.forms(
                self.row[node].repeat(2), self.m[node].repeat(2), columns.ravel()
            ).reshape(-1, 2),
        )
