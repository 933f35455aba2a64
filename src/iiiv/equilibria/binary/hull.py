"""The stable tie lines of a binary at given temperatures: the lower convex hull of all its phases.

`thermo.tangents.isotherms` defines the slope m, the intercept omega and the composition u. For each
phase omega(m) is concave, and the hull is the lower envelope of these curves. Between two slopes, a
concave curve lies above its chord and below its tangents. That either proves that no other phase
can be stable there, or says where to look next. So the search needs no grid of compositions, and a
field cannot be too narrow or too dilute for it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from iiiv.errors import ConvergenceError, InputError
from iiiv.files.units import BAR, degrees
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
_MOST_ROUNDS, _MOST_CELLS = 200, 5000  # the second is for each temperature
_TWINS = 1e-9  # RT; two columns this close at both ends of a cell are one phase
_DISTINCT = 1e-14  # in x; the two ends of a tie line are further apart
_NARROWEST_CELL, _NEARLY_CROSSING = 1e-10, 1e-5  # in m, and in RT
_LONGEST_STEP = 0.8  # of a cell; a longer one would land on its other end again and again


@dataclass(frozen=True)
class PhaseSet:
    """The phases that compete, the pressure P in Pa, and the values of any free parameters."""

    phases: Sequence[BinaryPhase]
    P: float = BAR
    theta: tuple[float, ...] = ()

    def forms(self, phase: Phase, T: ArrayLike, u: ArrayLike) -> list[str]:
        """Return the form that a phase takes at each T and u: its name, or that of its disordered
        part.
        """
        if not phase.disordered_part:
            return [phase.name] * np.size(T)
        x = np.column_stack([expit(np.negative(u)), expit(u)])
        return phase.forms(np.asarray(T, float), self.P, x, self.theta)


def _lowest(
    tangents: Sequence[Callable[[Array, Array], tuple[Array, Array]]], rows: Array, m: Array
) -> tuple[Array, Array]:
    """Return omega and x of the lowest of several phases, at each pair of a row and a slope."""
    omega, u = map(np.hstack, zip(*(of(rows, m) for of in tangents), strict=True))
    best = np.arange(len(m)), omega.argmin(axis=1)
    return omega[best], expit(u[best])


class AllIsotherms:
    """All phases at some temperatures T in K. Each convex branch of a phase is one column."""

    def __init__(self, phase_set: PhaseSet, T: Array) -> None:
        self._phases, conditions = phase_set.phases, (T, phase_set.P, phase_set.theta)
        parts = {
            p: p.at(*conditions) for p in phase_set.phases if not isinstance(p, SublatticePhase)
        }
        rivals = [part.tangents for part in parts.values()]
        for phase in (p for p in phase_set.phases if isinstance(p, SublatticePhase)):
            parts[phase] = isotherms = phase.at(
                *conditions, partial(_lowest, rivals) if rivals else None
            )
            rivals = [*rivals, isotherms.nearest_nodes]
        self._parts = [parts[phase] for phase in phase_set.phases]
        # Of two phases with the same energy, one must always win; a solution beats a compound.
        order = np.argsort(
            [isinstance(phase, Compound) for phase in phase_set.phases], kind="stable"
        )
        self._handicap = _TIE_BREAK * np.argsort(order)
        self.owner = np.empty(0, int)  # the phase of each column, once `tangents` has run

    def tangents(self, rows: Array, m: Array) -> tuple[Array, Array]:
        """Return omega and u for pairs of a row and a slope, both of shape (pairs, columns)."""
        omega, u = zip(*(part.tangents(rows, m) for part in self._parts), strict=True)
        if not self.owner.size:
            self.owner = np.repeat(np.arange(len(omega)), [part.shape[1] for part in omega])
        return np.hstack(omega) + self._handicap[self.owner], np.hstack(u)

    def orderings(self, T: Array) -> Array:
        """Return T, x and the phase of each stable state at which order changes continuously."""
        found = [np.empty((0, 3))]
        for k, part in enumerate(self._parts):
            if isinstance(part, SublatticeIsotherms) and len(at := part.changes_of_order()):
                is_stable = self.owner[self.tangents(at.row, at.m)[0].argmin(axis=1)] == k
                found.append(np.column_stack([T[at.row], at.B, np.full(len(at), k)])[is_stable])
        return np.vstack(found)

    def forms(self, rows: Array, m: Array, columns: Array) -> Array:
        """Return the form of the phase in each of `columns`, where it touches the slope m."""
        owner = self.owner[columns]
        names = np.array([phase.name for phase in self._phases], object)[owner]
        for k, (phase, part) in enumerate(zip(self._phases, self._parts, strict=True)):
            if (
                phase.disordered_part
                and isinstance(part, SublatticeIsotherms)
                and (of_phase := owner == k).any()
            ):
                branch = columns[of_phase] - np.searchsorted(self.owner, k)
                names[of_phase] = phase.forms_at_sites(
                    part.touching(rows[of_phase], m[of_phase], branch).y
                )
        return names


@dataclass(frozen=True)
class Hull:
    """The stable tie lines at the temperatures T in K, in order of row and then of composition.

    `row` has the index into T of each tie line, and m and omega its tangent. A phase is given by
    its index in the `PhaseSet`.
    """

    T: Array
    row: Array
    phases: Array  # (ties, 2)
    u: Array  # (ties, 2)
    m: Array
    omega: Array
    margin: Array  # (ties, phases): how far each phase lies above the tie line, in RT
    alone: Array  # for each row, the phase that is stable if there is no tie line
    forms: Array  # (ties, 2): as in PhasePoint
    orderings: Array  # (points, 3): T, x and the phase, where order changes with no tie line

    @cached_property
    def _starts(self) -> list[int]:
        return list(np.searchsorted(self.row, np.arange(len(self.T) + 1)).tolist())

    def ties(self, row: int) -> range:
        """Return the indices of the tie lines of one row."""
        return range(self._starts[row], self._starts[row + 1])

    def take(self, rows: Array) -> "Hull":
        """Return the hull of some rows, which must be in rising order."""
        ties = np.isin(self.row, rows)
        return Hull(
            self.T[rows],
            np.searchsorted(rows, self.row[ties]),
            self.phases[ties],
            self.u[ties],
            self.m[ties],
            self.omega[ties],
            self.margin[ties],
            self.alone[rows],
            self.forms[ties],
            self.orderings[np.isin(self.orderings[:, 0], self.T[rows])],
        )

    @cached_property
    def pairs(self) -> list[tuple[int, int]]:
        """The two phases of each tie line."""
        return list(map(tuple, self.phases.tolist()))

    @cached_property
    def sequences(self) -> list[tuple[int, ...]]:
        """The stable phases of each row, from left to right."""
        pairs = self.pairs
        return [
            (pairs[ties[0]][0], *(pairs[k][1] for k in ties)) if ties else (int(self.alone[row]),)
            for row, ties in enumerate(map(self.ties, range(len(self.T))))
        ]


def hull_at(phase_set: PhaseSet, T: Array, *, orderings: bool = False) -> Hull:
    """Return the stable tie lines at each temperature in K, and its `orderings` if asked."""
    T = np.asarray(T, float)
    starts = range(0, len(T), _ROWS_AT_ONCE)
    parts = []
    for first in starts:
        search = _HullSearch(phase_set, T[first : first + _ROWS_AT_ONCE])
        ties = search.run(first)
        parts.append(
            (*ties, search.isotherms.orderings(search.T) if orderings else np.empty((0, 3)))
        )
    return Hull(T, *(np.concatenate(column) for column in zip(*parts, strict=True)))


class _HullSearch:
    """A search over slopes, for many temperatures at once.

    A node is a row and a slope at which omega, u and x of every column are known. A cell lies
    between two nodes. Cells are kept as an array of shape (4, cells): the left node, the right
    node, and the lowest column at each.
    """

    def __init__(self, phase_set: PhaseSet, T: Array) -> None:
        self.T, self.phase_set = T, phase_set
        self.isotherms = AllIsotherms(phase_set, T)
        self.row, self.m = np.repeat(np.arange(len(T)), 2), np.tile([-FAR, FAR], len(T))
        self.omega, self.u = self.isotherms.tangents(self.row, self.m)
        if not np.isfinite(self.omega).all():
            node, column = np.argwhere(~np.isfinite(self.omega))[0]
            name = phase_set.phases[self.isotherms.owner[column]].name
            raise InputError(
                f"The Gibbs energy of {name} is not finite at {degrees(T[node // 2])}."
            )
        self.x = expit(self.u)
        self.found = [np.empty((3, 0), int)]  # node, left column, right column

    def _probe(self, rows: Array, m: Array) -> Array:
        """Add nodes at these rows and slopes, and return their indices."""
        omega, u = self.isotherms.tangents(rows, m)
        nodes = np.arange(len(self.m), len(self.m) + len(m))
        self.row, self.m = np.concatenate([self.row, rows]), np.concatenate([self.m, m])
        self.omega, self.u = np.vstack([self.omega, omega]), np.vstack([self.u, u])
        self.x = np.vstack([self.x, expit(u)])
        return nodes

    def run(self, first_row: int) -> tuple[Array, ...]:
        """Return the fields of a `Hull` after T, with its rows counted from `first_row`."""
        rows = np.arange(len(self.T))
        lowest = self.omega.min(axis=1)
        centre = (lowest[1::2] + FAR - lowest[::2]).clip(-FAR / 2, FAR / 2)  # pure B less pure A
        slopes = centre[:, None] + _FIRST_PROBES
        inner = self._probe(rows.repeat(len(_FIRST_PROBES)), slopes.ravel()).reshape(slopes.shape)
        nodes = np.column_stack([2 * rows, inner, 2 * rows + 1])
        best = self.omega.argmin(axis=1)
        left, right = nodes[:, :-1].ravel(), nodes[:, 1:].ravel()
        cells = np.array([left, right, best[left], best[right]])
        for _ in range(_MOST_ROUNDS):
            cells = self._refine(cells)
            if not cells.size:
                return self._collect(first_row, best[inner[:, len(_FIRST_PROBES) // 2]])
            if cells.shape[1] > _MOST_CELLS * len(rows):
                break
        left, _, a, b = cells[:, 0]
        names = {self.phase_set.phases[int(self.isotherms.owner[column])].name for column in (a, b)}
        T = self.T[self.row[left]]
        raise ConvergenceError(
            f"The tie line of {' + '.join(names)} did not converge at {degrees(float(T))}."
        )

    def _refine(self, cells: Array) -> Array:
        """Return the halves of each cell that may still hide a tie line or another phase.

        The envelope lies below the tangents at both ends of a cell, which meet at its apex. A
        column whose chord clears that apex cannot be lowest anywhere in the cell.
        """
        left, right, a, b = cells
        crossing = self._crossings(cells)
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
        twins = [
            np.abs(self.omega[end] - self.omega[end, a, None]) < _TWINS for end in (left, right)
        ]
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

    def _crossings(self, cells: Array) -> Array:
        """Return where the two columns of each cell cross, by a Newton step, counted from its left
        end.

        It is NaN if that is not well inside the cell. A cell whose crossing lies at one of its ends
        has given a tie line, which is noted, and its columns are changed in place.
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
        met = (
            (step < _SLOPE_TOLERANCE)
            | (gap <= rounding)
            | ((width < _NARROWEST_CELL) & (gap < _NEARLY_CROSSING))
        )
        at_left, at_right = met[0], met[1] & ~met[0]
        node = np.where(at_left, ends[0], ends[1])
        distinct = np.where(at_left, spread[0], spread[1]) > _DISTINCT
        self.found.append(np.array([node, a, b])[:, (at_left | at_right) & distinct])
        cells[2, k[at_left]], cells[3, k[at_right]] = b[at_left], a[at_right]
        guess = np.where(step[0] <= step[1], step[0], width - step[1])
        crossing[k] = np.where(step.min(axis=0) < _LONGEST_STEP * width, guess, np.nan)
        return crossing

    def _is_phantom(self, node: Array, a: Array, b: Array) -> Array:
        """Say of each tie line whether it is only an effect of the tie break.

        Of two solutions that have the same pure element, that gives the very edge to one.
        """
        u = self.u[node, a], self.u[node, b]
        at_the_edge = (np.maximum(*u) < -_VERY_EDGE) | (np.minimum(*u) > _VERY_EDGE)
        pure = 2 * self.row[node] + (u[0] > 0)  # the node at that edge
        same = np.abs(self.omega[pure, a] - self.omega[pure, b]) < RESOLVED_DRIVING_FORCE
        return np.asarray(at_the_edge & same & np.isfinite(u).all(axis=0))

    def _collect(self, first_row: int, alone: Array) -> tuple[Array, ...]:
        """Return the tie lines that were found, in order, as the arrays of a `Hull`.

        Each was stored as a node of the search with the columns of its two branches. `first_row` is
        the row of the first temperature, and `alone` has a stable column for each temperature.
        """
        found = np.hstack(self.found)
        node, a, b = found[:, ~self._is_phantom(*found)]
        order = np.lexsort((self.u[node, a], self.m[node], self.row[node]))
        node, columns = node[order], np.column_stack([a, b])[order]
        # Where two phases run almost together, the cells on both sides of a node find its tie line.
        same = np.diff(np.column_stack([self.row[node], columns]), axis=0, prepend=-1) == 0
        node, columns = node[~same.all(axis=1)], columns[~same.all(axis=1)]
        owner = self.isotherms.owner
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
            self.isotherms.forms(
                self.row[node].repeat(2), self.m[node].repeat(2), columns.ravel()
            ).reshape(-1, 2),
        )
