"""Minimal k-connected networks for whole batches."""

from random import Random

import numpy as np

from robustnet_plugin.costs import Cost, Distance
from robustnet_plugin.generators.harary import harary
from robustnet_plugin.generators.low_diameter import low_diameter
from robustnet_plugin.growers.minimal.tours import greedy_tour
from robustnet_plugin.topology import Ints, Links, link_array


class Blocks:
    """Low-diameter networks or, with a cost, Harary graphs that are laid along a cheap tour."""

    def __init__(self, cost: Cost | None, random: Random) -> None:
        self._cost, self._random = cost, random
        self._shapes: dict[tuple[int, int], Ints] = {}

    def whole(self, nodes: int, k: int, *, first_two_linked: bool) -> Ints:
        """The links of a minimal network, less the one between nodes 0 and 1 if that exists."""
        order = self._tour(np.arange(nodes), fixed=1 + first_two_linked)
        links = order[self._shape(nodes, k)]
        return links[links.max(axis=1) > 1] if first_two_linked else links

    def without_one_node(self, members: Ints, k: int) -> tuple[Ints, list[int]]:
        """The links on `members` of a minimal network with one more node, and its k neighbours."""
        shape = self._shape(len(members) + 1, k)
        absent = np.flatnonzero(np.bincount(shape.ravel()) == k)[-1]
        links = np.insert(self._tour(members, fixed=1), absent, -1)[shape]
        inner = links.min(axis=1) >= 0
        return links[inner], links[~inner].max(axis=1).tolist()

    def can_build(self, links: Links) -> bool:
        """Whether none of these links has an infinite price."""
        if self._cost is None or isinstance(self._cost, Distance):
            return True
        return bool(np.isfinite(self._cost.between(*link_array(links).T)).all())

    def _shape(self, nodes: int, k: int) -> Ints:
        """A minimal network with a link between 0 and 1."""
        if (nodes, k) not in self._shapes:
            if self._cost is None:
                links = low_diameter(nodes, k - 1, seed=self._random.getrandbits(32))
                order = np.append(links[0], np.setdiff1d(np.arange(nodes), links[0]))
            else:  # for odd k, fold the ring in two, so that the links across it become short
                links, places = harary(nodes, k - 1), np.arange(nodes)
                order = np.lexsort([places, places % (nodes // 2) if k % 2 else places])
            self._shapes[nodes, k] = np.argsort(order)[links]
        return self._shapes[nodes, k]

    def _tour(self, members: Ints, fixed: int) -> Ints:
        return members if self._cost is None else greedy_tour(self._cost, members, fixed)
