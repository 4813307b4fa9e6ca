"""Neighbour lists, and the two plain traversals."""

from typing import NamedTuple

import numpy as np

from robustnet_plugin.connectivity import engine, kernel
from robustnet_plugin.topology import Ints, Topology


class Forest(NamedTuple):
    """A depth-first forest, with one entry a node in each array."""

    parent: Ints  # -1 for a root
    rank: Ints  # the order of discovery; a subtree has consecutive ranks
    low: Ints  # the least rank next to the node's subtree, its parent included
    size: Ints  # the number of nodes in the subtree

    def hanging(self) -> Ints:
        """The nodes whose subtree is a piece by itself once their parent fails."""
        return np.flatnonzero((self.parent >= 0) & (self.low >= self.rank[self.parent]))

    def single_points(self) -> dict[int, int]:
        """Each node whose failure splits its component, with how many nodes it cuts off.

        Those are the nodes outside the largest piece that is left.
        """
        hanging = self.hanging()
        parents, sizes = self.parent[hanging], self.size[hanging]
        below, largest = np.zeros_like(self.size), np.zeros_like(self.size)
        np.add.at(below, parents, sizes)
        np.maximum.at(largest, parents, sizes)
        roots = np.flatnonzero(self.parent < 0)
        others = np.repeat(self.size[roots], self.size[roots])[self.rank] - 1
        lost = others - np.maximum(largest, others - below)
        return {node: int(lost[node]) for node in np.flatnonzero(lost).tolist()}


class Adjacency:
    """The neighbours of each node of a topology, in rising order."""

    def __init__(self, topology: Topology) -> None:
        if len(topology.links) >= engine.LARGE:
            engine.current.load()
        self.nodes = topology.nodes
        self.start = np.zeros(self.nodes + 1, np.int64)
        np.cumsum(topology.degrees, out=self.start[1:])
        self.neighbours = np.empty(topology.links.size, np.int32)
        ends = topology.links.ravel()
        engine.current.run(kernel.fill_neighbours, ends, self.start.copy(), self.neighbours)

    def __getitem__(self, node: int) -> Ints:
        return self.neighbours[self.start[node] : self.start[node + 1]].astype(np.int64)

    def breadth_first(self, root: int) -> tuple[Ints, Ints]:
        """The nodes that `root` reaches, nearest first, and each node's place there, or -1."""
        order, rank = np.empty(self.nodes, np.int64), np.full(self.nodes, -1, np.int64)
        run = engine.current.run
        reached = run(kernel.breadth_first, self.start, self.neighbours, root, order, rank)
        return order[:reached], rank

    def closest_first(self, component: Ints) -> tuple[Ints, Ints]:
        """Like `breadth_first`, but in an order that runs along the graph, from the same root."""
        order, rank = np.empty_like(component), np.full(self.nodes, -1, np.int64)
        lists, ties = (self.start, self.neighbours), np.zeros_like(rank)
        engine.current.run(kernel.closest_first, *lists, component, ties, order, rank)
        return order, rank

    def depth_first(self) -> Forest:
        """A depth-first forest of the whole graph, in linear time (Hopcroft and Tarjan)."""
        forest = Forest(*np.full((4, self.nodes), -1, np.int64))
        run = engine.current.run
        run(kernel.depth_first, self.start, self.neighbours, self.start.copy(), *forest)
        return forest
