"""The steps at which the requirement rises, so that old nodes need new links too."""

from random import Random

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.bounds import crossing_bound
from robustnet_plugin.connectivity import is_connected
from robustnet_plugin.costs import Cost
from robustnet_plugin.growers.minimal.certificate import Certificate
from robustnet_plugin.topology import Ints, LinkLog, Links, Topology, link_array

_REDRAWN_LINKS = 50_000
"""A rise is drawn again until its attempts have checked about this many links."""

_MOST_DRAWS = 30


class Rises:
    """Raises the connectivity with the links that the arrivals need anyway, where that works.

    They go to the old nodes of least degree, and the degrees that still fall short are paired off.
    No theorem says that this is robust, so it is proven each time, by a `Certificate` or by the
    exact check. A draw that fails is made again, and in the end hardened.
    """

    def __init__(
        self, topology: Topology, cost: Cost | None, max_degree: int | None, random: Random
    ) -> None:
        self._cost, self._max_degree, self._random = cost, max_degree, random
        self._log = LinkLog(topology)
        self._degrees, self._counted = topology.degrees, len(topology.links)
        self._certificate = Certificate()

    def note(self, count: int, links: Links) -> None:
        """Keep up with a step, whether or not it was a rise."""
        self._log.append(count, links)

    def degrees(self) -> Ints:
        """The degree of each node."""
        fresh = self._log.links(self._counted)
        degrees = np.bincount(fresh.ravel(), minlength=self._log.nodes)
        degrees[: len(self._degrees)] += self._degrees
        self._degrees, self._counted = degrees, self._counted + len(fresh)
        return degrees

    def links_for(self, count: int, k: int) -> Ints:
        """Links that admit a batch and leave the network k-connected."""
        if self._cost is not None and self._log.nodes > k:
            return self.cheapest(count, k)
        for _ in range(min(_REDRAWN_LINKS // (k * (self._log.nodes + count)) + 1, _MOST_DRAWS)):
            crossing = self._crossing(count, k)
            links, enough = self._topped_up(count, crossing, k)
            if enough and self._is_robust(count, links, k):
                return links
        return self._hardened(count, crossing, k, None)

    def cheapest(self, count: int, k: int) -> Ints:
        """The same, by hardening the network and the batch at their cost."""
        return self._hardened(count, link_array([]), k, self._cost)

    def _crossing(self, count: int, k: int) -> Ints:
        """As many links from the batch to the least linked old nodes as the bound or they need."""
        degrees, old = self.degrees().copy(), self._log.nodes
        useful = min(int(np.clip(k - degrees, 0, count).sum()), count * k)
        total = max(crossing_bound(old, count, k), useful)
        random = np.random.default_rng(self._random.getrandbits(64))
        links = []
        for place in range(min(count, total)):
            share = (total + count - 1 - place) // count
            anchors = np.sort(np.argpartition(degrees + random.random(old), share - 1)[:share])
            anchors = anchors[self._room(degrees[anchors]) > 0]
            degrees[anchors] += 1
            links.append(np.column_stack([anchors, np.full(len(anchors), old + place)]))
        return np.concatenate(links)

    def _topped_up(self, count: int, links: Ints, k: int) -> tuple[Ints, bool]:
        """`links`, with more for the nodes of degree under k, and whether none is left so."""
        degrees = np.append(self.degrees(), np.zeros(count, np.int64))
        degrees += np.bincount(links.ravel(), minlength=len(degrees))
        if degrees.min() < k:
            network, wanted = self._log.topology(count, links), np.maximum(k - degrees, 0)
            from robustnet_plugin.hardening import pair_off

            more = link_array(pair_off(network, wanted, self._room(degrees), self._random))
            degrees += np.bincount(more.ravel(), minlength=len(degrees))
            links = np.concatenate([links, more])
        return links, bool(degrees.min() >= k)

    def _room(self, degrees: Ints) -> Ints:
        limit = np.iinfo(np.int32).max if self._max_degree is None else self._max_degree
        return np.maximum(limit - degrees, 0)

    def _is_robust(self, count: int, links: Ints, k: int) -> bool:
        if k == self._log.nodes + count - 1 or self._certificate.proves(self._log, count, links, k):
            return True
        with progress.listening(None):
            return is_connected(self._log.topology(count, links), k)

    def _hardened(self, count: int, links: Ints, k: int, cost: Cost | None) -> Ints:
        from robustnet_plugin.hardening import Problem, offer_for, quick_links

        network = self._log.topology(count, links)
        problem = Problem(network, k, offer_for(network, cost), self._max_degree)
        return np.concatenate([links, quick_links(problem)])
