"""The steps of the grower ``minimal``."""

from collections.abc import Iterable
from itertools import combinations
from random import Random

import numpy as np

from robustnet_plugin.costs import Cost
from robustnet_plugin.errors import InputError
from robustnet_plugin.growers.minimal.blocks import Blocks
from robustnet_plugin.growers.minimal.pickers import picker_for
from robustnet_plugin.growers.minimal.rises import Rises
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Ints, Link, Links, Pairs, Topology


class Minimal:
    """Meets `step_bound` whenever the requirement does not rise, and nearly always when it does.

    A k-connected network stays so if every set of new nodes has k neighbours outside itself, for a
    cut of fewer leaves the old nodes in one piece, and no new ones apart from it. Which old nodes
    those neighbours are is free to choose, and is left to a picker.
    """

    def __init__(
        self,
        topology: Topology,
        requirement: Requirement,
        *,
        cost: Cost | None = None,
        max_degree: int | None = None,
        seed: int = 0,
    ) -> None:
        self._requirement, self._max_degree = requirement, max_degree
        self._nodes, self._k = topology.nodes, requirement.connectivity(topology.nodes)
        random = Random(seed)
        self._picker = picker_for(
            cost, max_degree, random, expect_rises=not requirement.is_constant
        )
        self._picker.reset(topology.degrees, self._k)
        self._blocks = Blocks(cost, random)
        self._rises = Rises(topology, cost, max_degree, random) if self._may_rise() else None

    def add(self, count: int) -> Links:
        old = self._nodes
        self._nodes += count
        held, k = self._k, self._requirement.connectivity(self._nodes)
        if k > held:
            return self._rise(old, k)
        if k < held:
            self._k = k
            self._picker.reset(np.array(self._picker.degrees), k)
        if count == 1:
            links = self._single(old, k)
        elif k == 1:
            links = [link for node in range(old, self._nodes) for link in self._single(node, k)]
        else:
            links = self._clique(old, k) if count <= k else self._block(old, k)
        if self._rises:
            self._rises.note(count, links)
        return links

    def _single(self, node: int, k: int) -> list[Link]:
        links = self._picker.take(node, k)
        self._picker.admit(k)
        return links

    def _clique(self, old: int, k: int) -> list[Link]:
        """A batch of m <= k is a clique, and each of its nodes has k - m + 1 old neighbours.

        One of them is private: no earlier node of the batch has it. So any j of the batch have at
        least k - m + j old neighbours, and m - j new ones.
        """
        batch = range(old, self._nodes)
        private = self._to_distinct_nodes(batch)
        links = [*private, *combinations(batch, 2)]
        for place, node in enumerate(batch):
            links += self._picker.take(
                node, k - len(batch), {other for other, _ in private[place:]}
            )
        for _ in batch:
            self._picker.admit(k)
        return links

    def _block(self, old: int, k: int) -> list[Link]:
        """A batch of m > k is a minimal network of m + 1 nodes, with the old network as one."""
        links, gates = self._blocks.without_one_node(np.arange(old, self._nodes), k)
        degrees = np.bincount(np.append(links, gates) - old)
        self._require_ports(int(degrees.max()), k)
        crossing = self._to_distinct_nodes(gates)
        for degree in degrees.tolist():
            self._picker.admit(degree)
        return [*crossing, *Pairs(links)]

    def _to_distinct_nodes(self, nodes: Iterable[int]) -> list[Link]:
        links: list[Link] = []
        for node in nodes:
            links += self._picker.take(node, 1, {other for other, _ in links})
        return links

    def _rise(self, old: int, k: int) -> Ints:
        assert self._rises
        self._require_ports(k + k * self._nodes % 2 * (old <= k), k)
        if old <= 1 and k == 1:
            links = self._tree()
        elif old <= 2:
            links = self._blocks.whole(self._nodes, k, first_two_linked=old == 2)
        else:
            links = self._rises.links_for(self._nodes - old, k)
        self._rises.note(self._nodes - old, links)
        self._picker.reset(self._rises.degrees(), k)
        self._k = k
        if not self._may_rise():
            self._rises = None
        return links

    def _may_rise(self) -> bool:
        return not self._requirement.is_constant or self._k - 1 != self._requirement.failures

    def _tree(self) -> Ints:
        self._picker.reset(np.zeros(1, np.int64), 1)
        return np.array([self._single(node, 1)[0] for node in range(1, self._nodes)])

    def _require_ports(self, degree: int, k: int) -> None:
        if self._max_degree is not None and degree > self._max_degree:
            raise InputError(
                f"at {self._nodes} nodes, surviving {k - 1} failure(s) takes a new node with "
                f"{degree} links, but max_degree={self._max_degree}; raise it"
            )
