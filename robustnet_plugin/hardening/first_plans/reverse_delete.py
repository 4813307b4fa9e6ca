"""Takes the spare links out of a valid plan, dearest first.

A cut that appears when a link goes must part its ends, so one flow between them nearly always
decides. Only if an end is unprotected can such a cut be harmless; then the exact check is asked.
"""

import numpy as np

from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.flows import FlowNetwork
from robustnet_plugin.hardening.goal import Goal
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Ints, Pairs

_HOPS = 20


class ReverseDelete:
    """`links` is a valid plan at every moment, so the work may be cut short."""

    def __init__(self, problem: Problem, links: Ints) -> None:
        self._problem, self._core = problem, problem.core
        links = links[np.argsort(-problem.candidates.price(links), kind="stable")]
        self._network = FlowNetwork(self._core, links, np.ones(len(links)))
        self._anchor = _protected_nearby(self._core).tolist()

    @property
    def links(self) -> Ints:
        """The links that are left."""
        return self._network.links[self._network.amounts > 0]

    def run(self, deadline: Deadline) -> Ints:
        """Try every link, and return those that are needed."""
        links, amounts = self._network.links, self._network.amounts
        ends = np.bincount(links.ravel(), minlength=self._problem.nodes)
        surplus, place = (ends - self._problem.goal.lack).tolist(), self._core.place.tolist()
        with deadline.watching():
            for link, (a, b) in enumerate(Pairs(links)):
                if surplus[a] and surplus[b]:
                    amounts[link], is_needed = 0, True
                    try:
                        is_needed = self._is_missed(place[a], place[b], deadline)
                    finally:
                        amounts[link] = is_needed
                    surplus[a] -= not is_needed
                    surplus[b] -= not is_needed
        return self.links

    def _is_missed(self, first: int, second: int, deadline: Deadline) -> bool:
        guarded, can_part = self._core.guarded, self._network.can_part
        anchors, is_doubtful = (self._anchor[first], self._anchor[second]), False
        are_protected = guarded[anchors[0]] and guarded[anchors[1]]
        for scenario in self._core.scenarios:
            deadline.check()
            if can_part(first, second, scenario):
                is_doubtful = True
                if are_protected and (anchors == (first, second) or can_part(*anchors, scenario)):
                    return True
        return is_doubtful and self._problem.goal.cut(self.links) is not None


def _protected_nearby(goal: Goal) -> Ints:
    """For each node the nearest protected one, or itself if none is within a few hops."""
    anchor = np.arange(goal.nodes)
    arcs = np.concatenate([goal.topology.links, goal.topology.links[:, ::-1]])
    for _ in range(_HOPS):
        if not len(arcs := arcs[~goal.guarded[anchor[arcs[:, 0]]]]):
            break
        nodes, neighbours = arcs[goal.guarded[anchor[arcs[:, 1]]]].T
        anchor[nodes] = anchor[neighbours]
    return anchor
