"""Blocks: the largest parts that no one node splits (Hopcroft and Tarjan, CACM 16(6), 1973).

Each link lies in one block, a bridge being a block by itself. A cut node lies in several, so it is
given one *member* in each, and the blocks become separate graphs on the members.
"""

import numpy as np

from robustnet_plugin.connectivity import Adjacency, engine
from robustnet_plugin.topology import Ints, Topology
from robustnet_plugin.weakness import kernel
from robustnet_plugin.weakness.arrays import running, sorted_by, sums


class Blocks:
    """The blocks of a graph. Members are numbered block by block, in depth-first order.

    Attributes
    ----------
    start
        The first member of each block, its *head*, and then the number of members.
    node, block, parent
        For each member: its node, its block, and the member that the search came from, or -1.
    lower, upper
        For each link, its members. The upper one is an ancestor of the lower.
    component
        For each block, the connected component that holds it.
    roots
        The first node of each component. A node without links is one too, but has no block.
    """

    def __init__(self, topology: Topology) -> None:
        forest = Adjacency(topology).depth_first()
        self._order = order = np.empty_like(forest.rank)  # from here on, a node goes by its rank
        order[forest.rank] = np.arange(topology.nodes)
        parent = np.append(forest.rank, -1)[forest.parent[order]]
        self._size, self._roots = forest.size[order], np.flatnonzero(parent < 0)
        self._tops = tops = np.flatnonzero((parent >= 0) & (forest.low[order] >= parent))
        self._heads, self.roots = parent[tops], order[self._roots]
        self.component = self._roots.searchsorted(tops, "right") - 1

        block = np.full(topology.nodes, -1)  # that of the link to the node's parent
        block[tops], block[self._roots] = np.arange(len(tops)), len(tops)
        engine.current.run(kernel.inherit, parent, block)
        below = sorted_by(block)[: topology.nodes - len(self._roots)]
        self.start = running(np.bincount(block[below], minlength=len(tops)) + 1)
        self.block = np.repeat(np.arange(len(tops)), np.diff(self.start))
        member = np.full(topology.nodes, -1)
        member[below] = np.arange(len(below)) + block[below] + 1
        self._rank = np.repeat(self._heads, np.diff(self.start))
        self._rank[member[below]] = below
        self.node = order[self._rank]

        def beside(lower: Ints, upper: Ints) -> Ints:
            """The member of an upper node in the block of a lower member."""
            found: Ints = np.maximum(member[upper], self.start[self.block[lower]])
            return found

        self.parent = np.full(len(self.node), -1)
        self.parent[member[below]] = beside(member[below], parent[below])
        first, second = forest.rank[topology.links].T
        self.lower = member[np.maximum(first, second)]
        self.upper = beside(self.lower, np.minimum(first, second))

    def weigh(self, weights: Ints) -> tuple[Ints, Ints]:
        """From a weight for each node, that of each component, and that of each member.

        A member weighs what its node does, with all that hangs from that outside the block. So the
        members of a block together weigh as much as its component.
        """
        ranked = weights[self._order]
        before = running(ranked)
        components = before[self._roots + self._size[self._roots]] - before[self._roots]
        hanging = before[self._tops + self._size[self._tops]] - before[self._tops]
        members = (ranked + sums(self._heads, hanging, len(ranked)))[self._rank]
        members[self.start[:-1]] = components[self.component] - hanging
        return components, members
