"""The links that may be built, and their prices: any pair at all, or those on a list."""

from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from robustnet_plugin.arguments import require_size
from robustnet_plugin.costs import Cost, Distance
from robustnet_plugin.topology import Floats, Ints, Link, Topology, distinct, from_keys, link_keys

Mask: TypeAlias = NDArray[np.bool_]

_SPARE_CHOICES = 8
_SCANNED_PAIRS = 100_000


class Listed:
    """Given links, none of which exists yet. A repeated one counts at its lowest price."""

    def __init__(self, links: Ints, prices: Floats) -> None:
        links, prices = links[prices < np.inf], prices[prices < np.inf]
        keys = link_keys(links)
        order = np.lexsort([prices, keys])
        order = order[np.diff(keys[order], prepend=-1) > 0]
        self._keys, self.prices = keys[order], prices[order]
        self.links = from_keys(self._keys)

    def places(self, links: Ints) -> Ints:
        """Where some of the offered links stand in `links`."""
        return self._keys.searchsorted(link_keys(links))

    def price(self, links: Ints) -> Floats:
        """The price of each link."""
        return self.prices[self.places(links)]

    def listed(self, topology: Topology) -> "Listed":
        """Every link on offer."""
        return self

    def shortlist(self, topology: Topology, nodes: Ints, k: int) -> Ints:
        """Links that include the k cheapest of each of `nodes`."""
        chosen = [self._at(node)[: k + _SPARE_CHOICES] for node in nodes]
        return self.links[distinct(np.concatenate(chosen))]

    def cheapest(self, side: Ints, far: Mask) -> Link | None:
        """The cheapest link from one of `side` to a node in `far`."""
        chosen = np.concatenate([self._at(node) for node in side])
        chosen = chosen[far[self.links[chosen]].any(axis=1)]
        if not len(chosen):
            return None
        first, second = self.links[chosen[self.prices[chosen].argmin()]].tolist()
        return first, second

    def _at(self, node: int) -> Ints:
        """The places of a node's links, cheapest first."""
        ends, places = self._by_node
        return places[ends.searchsorted(node) : ends.searchsorted(node + 1)]

    @cached_property
    def _by_node(self) -> tuple[Ints, Ints]:
        ends = self.links.ravel()
        order = np.lexsort([self.prices.repeat(2), ends])
        return ends[order], order // 2


class AnyPair:
    """Every missing link, at its length or at 1, without a list of all pairs."""

    def __init__(self, distance: Distance | None) -> None:
        self.distance = distance

    def price(self, links: Ints) -> Floats:
        """The price of each link."""
        return self.distance.between(*links.T) if self.distance else np.ones(len(links))

    def listed(self, topology: Topology) -> Listed:
        """Every link on offer."""
        links = _missing(topology)
        return Listed(links, self.price(links))

    def shortlist(self, topology: Topology, nodes: Ints, k: int) -> Ints:
        """Links that include, for each of `nodes`, the cheapest that bring its degree to k."""
        count = min(k + _SPARE_CHOICES, topology.nodes)
        if self.distance:
            points = self.distance.points[: topology.nodes]
            partners = _nearest(points, points[nodes], count)
        else:
            partners = (nodes[:, None] + np.arange(count)) % topology.nodes
        links = Topology(topology.nodes, np.column_stack([nodes.repeat(count), partners.ravel()]))
        return links.links[~topology.has(links.links)]

    def cheapest(self, side: Ints, far: Mask) -> Link | None:
        """The cheapest link from one of `side` to a node in `far`, where none exists yet."""
        others = np.flatnonzero(far)
        if not len(others):
            return None
        if not self.distance:
            return int(side[0]), int(others[side[0] % len(others)])
        points = self.distance.points
        if len(side) * len(others) <= _SCANNED_PAIRS:
            from scipy.spatial.distance import cdist

            partners = others[cdist(points[side], points.take(others, axis=0)).argmin(axis=1)]
        else:
            partners = others[_nearest(points[others], points[side], 1)]
        best = self.distance.between(side, partners).argmin()
        return int(side[best]), int(partners[best])


Offer: TypeAlias = Listed | AnyPair


def offer_for(topology: Topology, cost: Cost | None) -> Offer:
    """Every missing link at this cost. A function has to be asked for each one of them."""
    if cost is None or isinstance(cost, Distance):
        return AnyPair(cost)
    links = _missing(topology)
    return Listed(links, cost.between(*links.T))


def _missing(topology: Topology) -> Ints:
    require_size("links", topology.nodes * (topology.nodes - 1) // 2)
    missing = ~np.tri(topology.nodes, dtype=bool)
    missing[tuple(topology.links.T)] = False
    return np.argwhere(missing)


def _nearest(points: Floats, queries: Floats, count: int) -> Ints:
    from scipy.spatial import KDTree

    found: Ints = KDTree(points, balanced_tree=False).query(queries, count)[1]
    return found
