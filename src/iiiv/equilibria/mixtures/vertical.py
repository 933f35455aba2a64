"""A vertical section: the fields of the alloys between two compositions, against temperature.

Its boundaries are the lines on which the amount of one phase is zero. Equilibria on a grid say
which edges of its cells those lines cross, and `crossings` finds where. Within a cell, the two
places at which one phase comes or goes are joined. A cell in which lines meet or bend is divided.
So no line needs to be followed, and none can be lost at a reaction or a critical point.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from iiiv.equilibria.binary.scope import COLDEST
from iiiv.equilibria.mixtures.crossings import UNSOLVED, Field, Places, changed, crossings
from iiiv.equilibria.mixtures.freezing import molten
from iiiv.equilibria.scope import evidence_of
from iiiv.errors import InputError, warn
from iiiv.files.units import T_STANDARD, degrees
from iiiv.thermo.coexistence.alloy import PRESENT, equilibria
from iiiv.thermo.coexistence.rivals import Rivals
from iiiv.thermo.coexistence.states import joined
from iiiv.thermo.compiled import Array
from iiiv.thermo.systems.system import System
from iiiv.thermo.systems.validity import warn_if_extrapolated

_CELLS, _PARTS, _LEVELS = 30, 4, 2  # along each axis at first; of each division; divisions
_STEPS = _CELLS * _PARTS**_LEVELS  # of the finest grid, in which corners are counted
_RESOLUTION = 0.1  # of one of those steps
_INSIDE = 2e-5  # of the section; its ends may lack an element, or be exactly a compound
_ASKEW = 1e-7  # likewise; keeps the grid off the compounds, which lie at round fractions
_BEND = 0.2  # radians; a line that turns more from one cell to the next is drawn more finely
_ROUNDS = 4
_PROBED = 9  # alloys that choose the range of T
_WITHOUT_A_MELT = 2000.0  # K; the top of that range if none of them melts

Corner = tuple[int, int]  # in steps of composition and of T


class _Cell(NamedTuple):
    i: int
    j: int
    size: int

    @property
    def edges(self) -> list[tuple[Corner, Corner]]:
        i, j, right, top = self.i, self.j, self.i + self.size, self.j + self.size
        return [
            ((i, j), (right, j)),
            ((i, top), (right, top)),
            ((i, j), (i, top)),
            ((right, j), (right, top)),
        ]

    @property
    def parts(self) -> list["_Cell"]:
        step = self.size // _PARTS
        offsets = product(range(0, self.size, step), repeat=2)
        return [_Cell(self.i + across, self.j + up, step) for across, up in offsets]


class _Mark(NamedTuple):
    """A place, in steps, at which a line crosses an edge; and the fields on its two sides."""

    place: tuple[float, float]
    fields: frozenset[Field]
    phases: tuple[tuple[str, int], ...]


@dataclass(frozen=True, eq=False)
class FieldEdge:
    """A line on which the amount of one `phase` is zero: T in K against the share of the way."""

    phase: str
    share: Array
    T: Array


@dataclass(frozen=True, eq=False)
class VerticalSection:
    """The fields of the alloys between two `ends`, which have mole fractions, within `span` in K.

    `samples` has some places in each field, as rows of the share of the way and of T. The field
    `UNSOLVED` is where there is no equilibrium.
    """

    system: System
    rivals: Rivals
    ends: Array
    span: tuple[float, float]
    boundaries: list[FieldEdge]
    samples: dict[Field, Array]

    def alloys(self, share: Array) -> Array:
        """Return the mole fractions at each share of the way from one end to the other."""
        return _alloys(self.ends, share)

    def fields_at(self, share: Array, T: Array) -> list[Field]:
        """Return the field at each of some places."""
        return list(Places.solved(self.rivals, T, self.alloys(share)).field)


def _alloys(ends: Array, share: Array) -> Array:
    inside = _INSIDE + _ASKEW + (1 - 2 * _INSIDE) * share[:, None]
    return np.asarray(ends[0] + inside * (ends[1] - ends[0]))


class _Grid:
    """The equilibria at the corners of cells, and the marks on their edges, as far as known."""

    def __init__(self, rivals: Rivals, ends: Array, span: tuple[float, float]) -> None:
        self._rivals, self._ends, self._span = rivals, ends, span
        self._row: dict[Corner, int] = {}
        self._places: Places | None = None
        self._marks: dict[tuple[Corner, Corner], list[_Mark]] = {}

    def coordinates(self, steps: Array) -> tuple[Array, Array]:
        """Return the share of the way and T in K, of places that are given in steps."""
        low, high = self._span
        return steps[:, 0] / _STEPS, low + (high - low) * steps[:, 1] / _STEPS

    def _solve_corners(self, cells: Sequence[_Cell]) -> None:
        sizes = {corner: cell.size for cell in cells for edge in cell.edges for corner in edge}
        if not (new := [corner for corner in sizes if corner not in self._row]):
            return
        share, T = self.coordinates(np.array(new))
        near = None
        if self._places:  # the nearest corner of the cell that was divided
            coarse = np.array([_PARTS * sizes[corner] for corner in new])[:, None]
            nearest = (np.rint(new / coarse) * coarse).astype(int).tolist()
            near = self._places.at[[self._row[tuple(corner)] for corner in nearest]]
        found = Places.solved(self._rivals, T, _alloys(self._ends, share), near)
        self._row |= {corner: row for row, corner in enumerate(new, len(self._row))}
        self._places = joined([self._places, found]) if self._places else found

    def fill(self, cells: Sequence[_Cell]) -> None:
        """Find the marks on all edges of these cells."""
        self._solve_corners(cells)
        assert self._places
        new = list({edge for cell in cells for edge in cell.edges if edge not in self._marks})
        new.sort()
        self._marks |= {edge: [] for edge in new}
        rows, ends = np.array([[self._row[c] for c in edge] for edge in new]), np.array(new)
        (own,) = np.nonzero(self._places.field[rows[:, 0]] != self._places.field[rows[:, 1]])
        first, last, (start, stop) = (
            *(self._places[k] for k in rows[own].T),
            ends[own].swapaxes(0, 1),
        )
        found = crossings(self._rivals, first, last, _RESOLUTION / (stop - start).sum(axis=1))
        places = (start[found.path] + found.middle[:, None] * (stop - start)[found.path]).tolist()
        for path, place, *sides in zip(
            found.path, places, found.first.field, found.last.field, strict=True
        ):
            self._marks[new[own[path]]].append(
                _Mark(tuple(place), frozenset(sides), tuple(changed(*sides)))
            )

    def marks(self, cell: _Cell) -> list[_Mark]:
        """Return the marks on the edges of a cell."""
        return [mark for edge in cell.edges for mark in self._marks[edge]]

    def hides_marks(self, cell: _Cell) -> bool:
        """Say whether a divided neighbour has found more marks on an edge than the cell has."""
        for (i, j), (right, top) in cell.edges if cell.size > 1 else ():
            across, up = (right - i) // _PARTS, (top - j) // _PARTS
            if ((i, j), (i + across, j + up)) not in self._marks:
                continue
            corners = [(i + k * across, j + k * up) for k in range(_PARTS + 1)]
            parts = (self._marks.get(edge, ()) for edge in pairwise(corners))
            if sum(map(len, parts)) > len(self._marks[(i, j), (right, top)]):
                return True
        return False

    def samples(self) -> dict[Field, Array]:
        """Return the corners in each field; for a field with none, the marks on its boundary."""
        assert self._places
        inside, around = defaultdict(list), defaultdict(list)
        for corner, field in zip(self._row, self._places.field, strict=True):
            inside[field].append(corner)
        for mark in (mark for marks in self._marks.values() for mark in marks):
            for field in mark.fields:
                around[field].append(mark.place)
        return {
            f: np.column_stack(self.coordinates(np.array(own)))
            for f, own in (around | inside).items()
        }


def _is_plain(marks: Sequence[_Mark]) -> bool:
    """Say whether each boundary that enters a cell leaves it, once and between the same fields."""
    pairs = [mark.fields for mark in marks]
    return all(pairs.count(pair) == 2 for pair in pairs)


def _pieces(marks: Sequence[_Mark]) -> Iterator[tuple[tuple[str, int], _Mark, _Mark]]:
    """Yield each phase that comes or goes in a cell, with two marks to join; the nearest first."""
    by_phase = defaultdict(list)
    for mark in marks:
        for phase in mark.phases:
            by_phase[phase].append(mark)
    for phase, own in by_phase.items():
        while len(own) > 1:
            pairs = [(a, b) for k, a in enumerate(own) for b in own[:k]]
            first, second = min(
                pairs,
                key=lambda p: (
                    p[0].fields != p[1].fields,
                    np.hypot(*np.subtract(p[0].place, p[1].place)),
                ),
            )
            own = [mark for mark in own if mark is not first and mark is not second]
            yield phase, first, second


def _bent(grid: _Grid, cells: Sequence[_Cell]) -> set[_Cell]:
    """Return the cells between which a line turns sharply."""
    arms = defaultdict(list)
    for cell in cells:
        for phase, *both in _pieces(grid.marks(cell)):
            for here, there in (both, both[::-1]):
                arms[phase, here.place].append((cell, complex(*there.place) - complex(*here.place)))
    meetings = (own for own in arms.values() if len(own) == 2 and own[0][1] and own[1][1])
    return {
        cell
        for own in meetings
        if abs(np.angle(-own[0][1] / own[1][1])) > _BEND
        for cell, arm in own
        if abs(arm) > _PARTS
    }


def _chains(pieces: Sequence[tuple[tuple[float, float], tuple[float, float]]]) -> Iterator[Array]:
    """Yield the pieces of one phase's boundary, joined end to end."""
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    # A divided cell and its neighbour find one crossing twice, and a little apart.
    ends = np.reshape(pieces, (-1, 2))
    tree = KDTree(ends)
    near = tree.sparse_distance_matrix(tree, _RESOLUTION, output_type="coo_matrix")
    near.data[:] = 1
    node = connected_components(near, directed=False)[1]
    place, links = dict(zip(node.tolist(), ends, strict=True)), defaultdict(set)
    for a, b in node.reshape(-1, 2).tolist():
        if a != b:
            links[a].add(b)
            links[b].add(a)
    for start in sorted(links, key=lambda own: (len(links[own]) != 1, *place[own])):
        while links[start]:
            chain = [start]
            while links[chain[-1]]:
                chain.append(min(links[chain[-1]]))
                links[chain[-2]].remove(chain[-1])
                links[chain[-1]].remove(chain[-2])
            yield np.array([place[own] for own in chain])


def usual_span(rivals: Rivals, ends: Array) -> tuple[float, float]:
    """Return a range of T in K from below the last melt of a section to above its last solid."""
    alloys = _alloys(ends, np.linspace(0, 1, _PROBED))
    cold = equilibria(rivals, np.full(_PROBED, 300.0), alloys)
    is_wet = ((cold.amounts > PRESENT) & rivals.is_liquid[cold.states.phase]).any()
    top = molten(rivals, alloys)
    high = top.T[top.is_exact].max() if top.is_exact.any() else _WITHOUT_A_MELT
    return (COLDEST + 50 if is_wet else T_STANDARD), float(100 * np.ceil(1.04 * high / 100))


def vertical_section(
    system: System, rivals: Rivals, ends: Array, span: tuple[float, float]
) -> VerticalSection:
    """Return the section between two alloys, whose mole fractions are the rows of `ends`.

    Each element of the system must be in one of them. The span of T is in K.
    """
    grid, size = _Grid(rivals, ends, span), _STEPS // _CELLS
    new = [_Cell(i, j, size) for i, j in product(range(0, _STEPS, size), repeat=2)]
    cells: list[_Cell] = []
    for turn in range(_ROUNDS):
        grid.fill(new)
        cells += new
        chosen = _bent(grid, [cell for cell in cells if grid.marks(cell)])
        chosen |= {cell for cell in new if not _is_plain(grid.marks(cell))}
        chosen |= {cell for cell in cells if turn and grid.hides_marks(cell)}
        if not (chosen := {cell for cell in chosen if cell.size > 1}) or turn == _ROUNDS - 1:
            break
        cells = [cell for cell in cells if cell not in chosen]
        new = [part for cell in sorted(chosen) for part in cell.parts]

    by_phase = defaultdict(list)
    for cell in cells:
        for phase, first, second in _pieces(grid.marks(cell)):
            if UNSOLVED not in first.fields | second.fields:
                by_phase[phase].append((first.place, second.place))
    boundaries = [
        FieldEdge(name, *grid.coordinates(chain))
        for (name, _), pieces in sorted(by_phase.items())
        for chain in _chains(pieces)
    ]
    samples = grid.samples()
    if list(samples) == [UNSOLVED]:
        raise InputError(f"The phases of {system.short_name} cannot make up any of these alloys.")
    if UNSOLVED in samples:
        (left, cold), (right, hot) = samples[UNSOLVED].min(axis=0), samples[UNSOLVED].max(axis=0)
        warn(
            f"The section of {system.short_name} is not complete: no equilibrium was found in "
            f"places from {degrees(cold, hot, digits='.0f')}, and from {left:.0%} to {right:.0%} "
            f"of the way."
        )
    evidence_of(system, span[0])  # for its warnings
    warn_if_extrapolated(system, [(b.phase, T) for b in boundaries for T in (b.T.min(), b.T.max())])
    return VerticalSection(system, rivals, ends, span, boundaries, samples)
