"""The steps of the grower ``minimal``."""

from random import Random

import numpy as np

from robustnet_plugin.costs import Cost
from robustnet_plugin.growers.minimal.batches import attach, require_ports
from robustnet_plugin.growers.minimal.blocks import Blocks
from robustnet_plugin.growers.minimal.pickers import picker_for
from robustnet_plugin.growers.minimal.rises import Rises
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Ints, Links, Topology, link_array


class Minimal:
    """Meets `step_bound` whenever the requirement does not rise, and nearly always when it does."""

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
        links = attach(self._picker, self._blocks, old, count, k, self._max_degree)
        if self._rises:
            self._rises.note(count, links)
        return links

    def _rise(self, old: int, k: int) -> Ints:
        assert self._rises
        require_ports(self._nodes, k + k * self._nodes % 2 * (old <= k), k, self._max_degree)
        if old <= 1 and k == 1:
            links = self._tree()
        elif old <= 2:
            links = self._blocks.whole(self._nodes, k, first_two_linked=old == 2)
        else:
            links = self._rises.links_for(self._nodes - old, k)
        if not self._blocks.can_build(links):
            links = self._rises.cheapest(self._nodes - old, k)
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
        return link_array(attach(self._picker, self._blocks, 1, self._nodes - 1, 1, None))
