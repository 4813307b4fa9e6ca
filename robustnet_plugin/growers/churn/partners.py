"""Whom a node should link to first, while nodes come, go and change their indices."""

from array import array
from collections.abc import Collection, Iterator
from itertools import chain
from math import isqrt
from random import Random
from typing import Any

import numpy as np

from robustnet_plugin.costs import Cost, Distance

_FIRST_ASKED = 24


class Partners:
    """Without a cost, any node is as good as another, and a random one keeps routes short."""

    def __init__(self, random: Random) -> None:
        self._random = random

    def ranked(self, node: int, nodes: int, gone: Collection[int]) -> Iterator[int]:
        """The others below index `nodes` that `node` can be linked to, best first, each once.

        Nodes that are `gone` may be among them, but a caller's function is not asked about those.
        """
        seen, random = {node}, self._random.random
        draws = (int(random() * nodes) for _ in range(nodes))
        for other in chain(draws, range(nodes)):
            if other not in seen:
                seen.add(other)
                yield other

    def renew(self, index: int) -> None:
        """Note that this index stands for another node from now on."""


class ByPrice(Partners):
    """Asks for the price of every node, as nothing else is known of a caller's function."""

    def __init__(self, cost: Cost) -> None:
        self._cost = cost
        self._known: dict[tuple[int, int], list[int]] = {}

    def ranked(self, node: int, nodes: int, gone: Collection[int]) -> Iterator[int]:
        if (node, nodes) not in self._known:
            others = np.setdiff1d(np.arange(nodes), [node, *gone], assume_unique=True)
            prices = self._cost.between(node, others)
            order = np.argsort(prices, kind="stable")[: np.isfinite(prices).sum()]
            self._known[node, nodes] = others[order].tolist()
        return iter(self._known[node, nodes])

    def renew(self, index: int) -> None:
        self._known.clear()


class ByDistance(Partners):
    """A k-d tree, and a list of the indices whose nodes have changed since it was built.

    The list is scanned, and the tree is built again once that holds some sqrt(N) of them.
    """

    def __init__(self, distance: Distance, nodes: int) -> None:
        self._distance = distance
        self._tree: Any = None
        self._loose, self._is_loose = array("i", range(nodes)), set(range(nodes))

    def ranked(self, node: int, nodes: int, gone: Collection[int]) -> Iterator[int]:
        points = self._distance.points
        if len(self._loose) > 128 + 2 * isqrt(nodes):
            from scipy.spatial import cKDTree

            self._tree = cKDTree(points[:nodes].copy(), balanced_tree=False)
            self._loose, self._is_loose = array("i"), set()
        loose = np.array(self._loose)
        loose = loose[loose < nodes]
        gaps = points[loose] - points[node]
        lengths = np.sqrt(np.einsum("ij,ij->i", gaps, gaps))
        seen, asked, reach = {node}, _FIRST_ASKED, 0.0
        while reach < np.inf:
            found, reach = self._ask(points[node], asked, nodes)
            near = lengths <= reach
            found += zip(lengths[near].tolist(), loose[near].tolist(), strict=True)
            yield from (other for _, other in sorted(found) if other not in seen)
            seen.update(other for _, other in found)
            asked *= 4

    def renew(self, index: int) -> None:
        if index not in self._is_loose:
            self._is_loose.add(index)
            self._loose.append(index)

    def _ask(self, point: Any, count: int, nodes: int) -> tuple[list[tuple[float, int]], float]:
        """The nodes of the tree near a point, and the distance within which none is missing."""
        if self._tree is None:
            return [], np.inf
        lengths, others = (column.tolist() for column in self._tree.query(point, count))
        limit = min(nodes, self._tree.n)  # a tree that is too small pads its answer with n and inf
        pairs = zip(lengths, others, strict=True)
        return [(d, v) for d, v in pairs if v < limit and v not in self._is_loose], lengths[-1]


def partners_for(cost: Cost | None, nodes: int, random: Random) -> Partners:
    """The ranking that suits a cost."""
    if cost is None:
        return Partners(random)
    return ByDistance(cost, nodes) if isinstance(cost, Distance) else ByPrice(cost)
