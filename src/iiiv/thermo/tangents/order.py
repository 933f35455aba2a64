"""How ordered the nodes of a phase are, judged by the sublattices that can exchange their atoms."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.tangents.nodes import Nodes

_OTHER_ORDER = 0.04  # in y; states that are rearranged by more have another order
_SITES_PER_X = 4.0  # the most that a site fraction changes for each change of x, without ordering
_UNLIKE_SITES = 0.15  # in ln y; two sublattices that differ by more are ordered against each other


def _occupancies(sublattices: Sequence[slice], nodes: Nodes) -> list[Array]:
    """Return y of each sublattice that can order, with shape (constituents, nodes)."""
    by_column = nodes.y.T.copy()
    sites = [by_column[site] for site in sublattices]
    return [y for y in sites if y.shape == sites[0].shape]


def _in_rising_order(values: list[Array]) -> Array:
    """Sort a few arrays against each other, entry by entry. numpy is slow on many short sorts."""
    for i, j in combinations(range(len(values)), 2):
        values[i], values[j] = np.minimum(values[i], values[j]), np.maximum(values[i], values[j])
    return np.array(values)


def are_rearranged(sublattices: Sequence[slice], left: Nodes, right: Nodes) -> Array:
    """Say of each pair of nodes whether their sites differ by more than their x explains.

    The sublattices are sorted first, so that mirror images of one ordered state do not differ.
    """
    before, after = (_in_rising_order(_occupancies(sublattices, nodes)) for nodes in (left, right))
    shift = np.abs(after - before).max(axis=(0, 1), initial=0)
    return np.asarray(shift - _SITES_PER_X * np.abs(right.B - left.B) > _OTHER_ORDER)


def degree_of_order(sublattices: Sequence[slice], nodes: Nodes) -> Array:
    """Count the steps between the sublattices of each node, which is 0 if it is disordered."""
    sites = _occupancies(sublattices, nodes)
    second = min(1, len(sites[0]) - 1)  # sites that hold one constituent alone cannot differ
    logits = _in_rising_order([np.log(y[0] / y[second]) for y in sites])
    return np.asarray((np.diff(logits, axis=0) > _UNLIKE_SITES).sum(axis=0))
