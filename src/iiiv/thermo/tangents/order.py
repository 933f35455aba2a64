"""How ordered the nodes of a phase are, judged by the sublattices that can exchange their atoms."""

from collections.abc import Sequence

import numpy as np

from iiiv.thermo.compiled import Array
from iiiv.thermo.tangents.nodes import Nodes

_OTHER_ORDER = 0.04  # in y; states that are rearranged by more have another order
_SITES_PER_X = 4.0  # the most that a site fraction changes for each change of x, without ordering
_UNLIKE_SITES = 0.15  # in ln y; two sublattices that differ by more are ordered against each other


def _occupancies(sublattices: Sequence[slice], nodes: Nodes) -> Array:
    """Return y of the sites that can order, with shape (nodes, sublattices, constituents)."""
    sites = [nodes.y[:, site] for site in sublattices]
    return np.stack([y for y in sites if y.shape == sites[0].shape], axis=1)


def are_rearranged(sublattices: Sequence[slice], left: Nodes, right: Nodes) -> Array:
    """Say of each pair of nodes whether their sites differ by more than their x explains.

    The sublattices are sorted first, so that mirror images of one ordered state do not differ.
    """
    before, after = (np.sort(_occupancies(sublattices, nodes), axis=1) for nodes in (left, right))
    shift = np.abs(after - before).max(axis=(1, 2), initial=0)
    return np.asarray(shift - _SITES_PER_X * np.abs(right.B - left.B) > _OTHER_ORDER)


def degree_of_order(sublattices: Sequence[slice], nodes: Nodes) -> Array:
    """Count the steps between the sublattices of each node, which is 0 if it is disordered."""
    y = _occupancies(sublattices, nodes)
    second = min(1, y.shape[2] - 1)  # sites that hold one constituent alone cannot differ
    logits = np.sort(np.log(y[:, :, 0] / y[:, :, second]), axis=1)
    return np.asarray((np.diff(logits, axis=1) > _UNLIKE_SITES).sum(axis=1))
