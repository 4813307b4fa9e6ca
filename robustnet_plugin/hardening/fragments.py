"""The parts of a network that too few failures cut off."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robustnet_plugin.connectivity import Adjacency, cuts_below
from robustnet_plugin.hardening.candidates import Mask
from robustnet_plugin.topology import Ints, Topology


class Fragment(NamedTuple):
    """Nodes, and a cut that parts them from at least one other."""

    side: Ints
    cut: Ints

    def beyond(self, nodes: int) -> Mask:
        """Which nodes lie on the other side of the cut."""
        far = np.ones(nodes, bool)
        far[self.side] = far[self.cut] = False
        return far


def weak_fragments(topology: Topology, k: int) -> list[Fragment]:
    """Fragments behind fewer than k nodes, smallest first: some, unless the graph is k-connected.

    The plainest faults come first: nodes of low degree, then whole components, then other cuts.
    """
    if len(weak := np.flatnonzero(topology.degrees < k)):
        adjacency = Adjacency(topology)
        return [Fragment(node, adjacency[node[0]]) for node in weak[:, None]]
    if len(components := groups(pieces(topology.nodes, topology.links))) > 1:
        found = [Fragment(component, weak) for component in components]
    else:
        found = [Fragment(c.side, np.array(c.nodes, np.int64)) for c in cuts_below(topology, k)]
        found = [_smaller_side(fragment, topology.nodes) for fragment in found]
    return sorted(found, key=lambda fragment: len(fragment.side))


def disjoint(fragments: list[Fragment], nodes: int) -> list[Fragment]:
    """Those fragments that share no node with one taken before."""
    taken, chosen = np.zeros(nodes, bool), []
    for fragment in fragments:
        if not taken[fragment.side].any():
            taken[fragment.side] = True
            chosen.append(fragment)
    return chosen


def pieces(nodes: int, links: Ints, failed: Sequence[int] = ()) -> Ints:
    """The number, from 0, of the piece that each node is in once `failed` fail; -1 for those."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    alive = np.ones(nodes, bool)
    alive[list(failed)] = False
    first, second = links[alive[links].all(axis=1)].T
    matrix = coo_array((np.ones(len(first)), (first, second)), shape=(nodes, nodes))
    piece = np.full(nodes, -1)
    component = connected_components(matrix.tocsr(), directed=False)[1]
    piece[alive] = np.unique(component[alive], return_inverse=True)[1]
    return piece


def groups(numbers: Ints) -> list[Ints]:
    """The places of each number that occurs, in rising order of both."""
    order = np.argsort(numbers, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)


def _smaller_side(fragment: Fragment, nodes: int) -> Fragment:
    if 2 * len(fragment.side) + len(fragment.cut) <= nodes:
        return fragment
    return Fragment(np.flatnonzero(fragment.beyond(nodes)), fragment.cut)
