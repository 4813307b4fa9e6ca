"""Nearest neighbours among points that keep arriving."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from robustnet_plugin.costs import Distance
from robustnet_plugin.topology import Ints

_LOOSE = 256
_GROWTH = 16
_AHEAD = 128


class _Tree(NamedTuple):
    first: int
    members: Ints
    search: Any
    answers: dict[int, Any]  # for arrivals that were asked about ahead of their turn


class NearestIndex:
    """A few k-d trees of falling size over runs of nodes, and a short run that is scanned.

    A tree is rebuilt only when it takes in a set share of new nodes, so each node is indexed a
    logarithmic number of times (Bentley and Saxe, 1980). A node that closes must never reopen.
    """

    def __init__(self, distance: Distance, is_open: Callable[[int], bool]) -> None:
        self._distance, self._is_open = distance, is_open
        self._trees: list[_Tree] = []
        self._indexed = 0

    def nearest(self, node: int, nodes: int, count: int) -> list[int]:
        """The `count` open nodes below index `nodes` that are nearest to `node`, nearest first."""
        if nodes - self._indexed > _LOOSE:
            self._index(nodes)
        points = self._distance.points
        gaps = points[self._indexed : nodes] - points[node]
        loose = np.sqrt(np.einsum("ij,ij->i", gaps, gaps))
        found: list[tuple[float, int]] = []
        for place in loose.argsort(kind="stable").data:
            if self._is_open(self._indexed + place):
                found.append((float(loose[place]), self._indexed + place))
            if len(found) == count:
                break
        for tree in self._trees:
            found += self._search(tree, node, count)
        return [other for _, other in sorted(found)[:count]]

    def _index(self, nodes: int) -> None:
        from scipy.spatial import cKDTree

        first = self._indexed
        while self._trees and first - self._trees[-1].first < _GROWTH * (nodes - first):
            first = self._trees.pop().first
        members = np.fromiter(filter(self._is_open, range(first, nodes)), np.int64)
        search = cKDTree(self._distance.points[members], balanced_tree=False)
        self._trees.append(_Tree(first, members, search, {}))
        self._indexed = nodes

    def _search(self, tree: _Tree, node: int, count: int) -> list[tuple[float, int]]:
        asked = min(2 * count, len(tree.members))
        if asked and node not in tree.answers:  # a call costs as much as dozens of answers
            arrivals = range(node, min(node + _AHEAD, self._distance.nodes))
            tree.answers.clear()
            tree.answers.update(zip(arrivals, self._ask(tree, arrivals, asked), strict=True))
        near = tree.answers.get(node, [])
        while len(found := [pair for pair in near if self._is_open(pair[1])]) < count:
            if len(near) == len(tree.members):
                break
            (near,) = self._ask(tree, range(node, node + 1), min(4 * len(near), len(tree.members)))
        return found

    def _ask(self, tree: _Tree, nodes: range, count: int) -> list[list[tuple[float, int]]]:
        points = self._distance.points[nodes.start : nodes.stop]
        lengths, places = (array.reshape(-1, count) for array in tree.search.query(points, count))
        rows = zip(lengths.tolist(), tree.members[places].tolist(), strict=True)
        return [list(zip(*row, strict=True)) for row in rows]
