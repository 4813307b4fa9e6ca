"""Who is cut off, for one set of failures after another.

A few failures break a spanning forest into a few fragments, and in depth-first order each of them
is a few slices. The other links then say which fragments hold together. So numpy does all the
work that grows with the network.
"""

import numpy as np

from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.failure_model import FailureModel, Failures
from robustnet_plugin.topology import Ints, Topology, distinct
from robustnet_plugin.weakness.kernel import leader


class CutOff:
    """Called with some failures, gives the nodes that they cut off, in rising order.

    Those are the protected survivors outside the piece that holds most of them. Of equal pieces,
    the one with the first such node stays.
    """

    def __init__(self, topology: Topology, model: FailureModel) -> None:
        self._topology, self._model = topology, model
        parent, self._rank, _, size = Adjacency(topology).depth_first()
        self._size = np.empty_like(size)
        self._size[self._rank] = size
        first, second = topology.links.T
        self._in_forest = (parent[first] == second) | (parent[second] == first)
        self._lower = np.maximum(self._rank[first], self._rank[second])
        self._upper = np.minimum(self._rank[first], self._rank[second])
        roots = np.flatnonzero(parent < 0)
        self._trees = len(roots)
        self._tree = np.repeat(np.arange(len(roots)), size[roots])

    def __call__(self, failures: Failures) -> Ints:
        nodes = self._topology.nodes
        alive, widths = self._model.after(self._topology.links, nodes, failures)
        survivors = np.flatnonzero(alive & self._model.guarded(nodes))
        piece = self._pieces(widths)[self._rank[survivors]]
        cut_off: Ints = survivors[piece != piece[np.bincount(piece)[piece].argmax()]]
        return cut_off

    def _pieces(self, widths: Ints) -> Ints:
        """A number for each node's piece, in depth-first order."""
        fragment, down = self._tree.copy(), widths == 0
        tops = np.sort(self._lower[down & self._in_forest])
        for number, top in enumerate(tops.tolist(), self._trees):
            fragment[top : top + self._size[top]] = number
        spare = np.flatnonzero(~(down | self._in_forest))
        lower, upper = fragment[self._lower[spare]], fragment[self._upper[spare]]
        piece = np.arange(self._trees + len(tops))
        leaders = piece.data
        for key in distinct((lower << 32 | upper)[lower != upper]).tolist():
            a, b = leader(leaders, key >> 32), leader(leaders, key & 0xFFFFFFFF)
            leaders[max(a, b)] = min(a, b)
        for number in range(self._trees, len(piece)):
            leaders[number] = leaders[leaders[number]]
        return piece[fragment]
