"""A cut: the witness that some failures split a network."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from robustnet_plugin.connectivity import engine, kernel
from robustnet_plugin.failure_model import FailureModel, Failures
from robustnet_plugin.topology import Ints, Pairs, Topology


class Cut(NamedTuple):
    """Failures that part two protected nodes."""

    failures: Failures  # each kind in rising order
    side: Ints  # some, but not all, of the pieces that are left
    separated: tuple[int, int]  # a protected node of `side`, and one of the other pieces

    @property
    def nodes(self) -> list[int]:
        """The nodes that fail by themselves."""
        return list(self.failures.nodes)


def cut_around(
    topology: Topology,
    model: FailureModel,
    side: Ints,
    rim: Iterable[int],
    separated: tuple[int, int],
) -> Cut:
    """The cut of the nodes `rim` around `side` or, where links fail, of the links that leave it."""
    if not model.links_fail:
        return Cut(Failures(sorted(rim)), side, separated)
    inside = np.zeros(topology.nodes, bool)
    inside[side] = True
    leaving = topology.links[inside[topology.links[:, 0]] != inside[topology.links[:, 1]]]
    strands = leaving.repeat(model.widths(leaving), axis=0)
    return Cut(Failures(links=list(Pairs(strands))), side, separated)


def pieces(topology: Topology, model: FailureModel, failures: Failures) -> Ints:
    """The piece that each node is in after some failures, or -1 if it has failed.

    Pieces are numbered from 0, in the order of their first nodes.
    """
    alive, widths = model.after(topology.links, topology.nodes, failures)
    first = leaders(topology.nodes, topology.links[widths > 0])
    numbers = np.cumsum((first == np.arange(topology.nodes)) & alive) - 1
    return np.where(alive, numbers[first], -1)


def leaders(nodes: int, links: Ints) -> Ints:
    """The first node of each node's component."""
    first = np.arange(nodes)
    engine.current.run(kernel.unite, links.ravel(), first)
    return first
