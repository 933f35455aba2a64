"""The table of states that stands for a phase with internal freedom, along isotherms of a binary.

A node is a state at internal equilibrium that touches a tangent of a known slope m. The nodes of a
row are kept in order of m, and a cell lies between two neighbours. `isotherms` defines m and omega.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.tangents.isotherms import FAR
from iiiv.thermo.tangents.seeds import slope_key

_CLEARLY_ABOVE = 0.04  # RT
SAME_SLOPE = 1e-6  # in m; nodes are no closer, and the sides of a gap are set this far apart


@dataclass
class Nodes:
    """States of a phase, each at one `row`, which stands for a temperature.

    y has the site fractions, of shape (nodes, site fractions). g is G/RT per mole of atoms.
    """

    row: Array
    m: Array
    y: Array
    g: Array
    A: Array  # the mole fractions of the two elements
    B: Array
    rival: Array  # omega of the lowest other phase at this slope, and its x
    rival_x: Array

    @property
    def omega(self) -> Array:
        """The intercept of the tangent at each node."""
        return self.g - self.m * self.B

    def __getitem__(self, index: Any) -> "Nodes":
        return Nodes(*(column[index] for column in vars(self).values()))

    def __len__(self) -> int:
        return len(self.row)


def join(parts: Sequence[Nodes]) -> Nodes:
    """Return several tables as one."""
    columns = zip(*(vars(part).values() for part in parts), strict=True)
    return Nodes(*(np.concatenate(column) for column in columns))


def either(condition: Array, chosen: Nodes, otherwise: Nodes) -> Nodes:
    """Return each node from one table where the condition holds, and else from the other."""
    return join([otherwise, chosen])[np.arange(len(chosen)) + len(chosen) * condition]


def in_order(nodes: Nodes) -> Nodes:
    """Return the nodes sorted by row, and within a row by slope."""
    return nodes[np.lexsort((nodes.m, nodes.row))]


def is_idle(left: Nodes, right: Nodes) -> Array:
    """Say of each cell whether the phase is clearly metastable throughout it.

    Any omega(m) is concave. So this phase lies above the chord between the two nodes, and the other
    phases lie below their tangents at both ends. The cell is idle if the chord clears those
    tangents.
    """
    width = right.m - left.m
    with np.errstate(all="ignore"):
        meeting = (right.rival + right.rival_x * width - left.rival) / (
            right.rival_x - left.rival_x
        )
        part = np.nan_to_num(meeting / width).clip(0, 1)
    roof = np.minimum(
        left.rival - left.rival_x * part * width, right.rival + right.rival_x * (1 - part) * width
    )
    chord = left.omega + part * (right.omega - left.omega)
    least = np.minimum(chord - roof, np.minimum(left.omega - left.rival, right.omega - right.rival))
    return np.asarray((least > _CLEARLY_ABOVE) & (width > SAME_SLOPE))


def steepness(left: Nodes, right: Nodes) -> Array:
    """Return the mean dx/dm of each cell. Ideal mixing has x (1 - x), and a gap has no limit."""
    rise = right.m - left.m
    return np.where(rise > SAME_SLOPE, (right.B - left.B) / np.maximum(rise, SAME_SLOPE), 0)


def where_tangents_meet(left: Nodes, right: Nodes) -> tuple[Array, Array, Array]:
    """Return g, A and B of the point at which the tangents of two nodes meet.

    It lies below the phase, so it gives a lower bound of omega between them.
    """
    B = ((left.omega - right.omega) / (right.m - left.m)).clip(0, 1)
    return left.omega + left.m * B, 1 - B, B


def busy_cells(nodes: Nodes) -> tuple[Nodes, Nodes]:
    """Return the left and the right node of each cell that is not idle."""
    (k,) = np.nonzero((nodes.row[1:] == nodes.row[:-1]) & ~is_idle(nodes[:-1], nodes[1:]))
    return nodes[k], nodes[k + 1]


def cell_of(nodes: Nodes, row: Array, m: Array) -> Array:
    """Return the index of the node that comes before each slope m in its row."""
    return (
        np.searchsorted(
            slope_key(nodes.row, nodes.m), slope_key(row, m.clip(1e-3 - FAR, FAR - 1e-3))
        )
        - 1
    )


def slope_at(nodes: Nodes, row: Array, B: Array) -> Array:
    """Return the slope m that the table has at each composition of a row, by interpolation."""
    places = np.maximum.accumulate(2 * nodes.row + nodes.B)
    first, last = (np.searchsorted(nodes.row, row, side) for side in ("left", "right"))
    return np.interp((2 * row + B).clip(places[first], places[last - 1]), places, nodes.m)


def chord_slope(left: Nodes, right: Nodes) -> Array:
    """Return the slope of the line through two nodes, in G/RT against x."""
    return (right.g - left.g) / (right.B - left.B)


def neighbouring_sites(nodes: Nodes, cell: Array, m: Array) -> list[Array]:
    """Return the site fractions at the two ends of each cell, the one that is nearer to m first."""
    nearer = nodes.m[cell + 1] - m < m - nodes.m[cell]
    return [nodes.y[cell + nearer], nodes.y[cell + 1 - nearer]]
