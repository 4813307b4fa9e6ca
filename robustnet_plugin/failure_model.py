"""What may fail, and who must stay connected: one form, in indices, for every algorithm.

One failure is a node, a *strand* or a risk. A strand is one physical link: where a host has
parallel links, one link of the `Topology` is several strands, and it works while any of them does.
A network is *split* when two protected nodes survive and no route joins them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robustnet_plugin.topology import (
    Ints,
    Link,
    Links,
    Mask,
    Topology,
    link_array,
    link_keys,
    thinned,
)


class SharedRisk(NamedTuple):
    """What one risk takes with it."""

    nodes: Ints  # none of them trusted
    strands: Ints  # places in `FailureModel.strands`


class Failures(NamedTuple):
    """Things that fail together. A link stands here once for each of its strands that fails."""

    nodes: Sequence[int] = ()
    links: Sequence[Link] = ()  # smaller end first
    risks: Sequence[int] = ()  # places in `FailureModel.risks`

    @property
    def size(self) -> int:
        """How many failures these are."""
        return len(self.nodes) + len(self.links) + len(self.risks)


@dataclass(frozen=True, eq=False)
class FailureModel:
    """The default lets any node fail, and wants all the others connected.

    A model holds for a network and for that network with more links, so a plan needs no new one.

    Attributes
    ----------
    links_fail
        Whether a single failure is a strand. Nodes then fail only through risks.
    trusted
        The nodes that never fail, or None for no node.
    protected
        The nodes that must stay connected, or None for all.
    strands
        A row for each strand of the links that are parallel or share a risk. Any other link is one
        strand with no risk. A row for a link that a topology lacks is ignored there.
    risks
        Each is one more thing that can fail.
    """

    links_fail: bool = False
    trusted: Mask | None = None
    protected: Mask | None = None
    strands: Ints = field(default_factory=lambda: link_array([]))
    risks: Sequence[SharedRisk] = ()

    @property
    def is_plain(self) -> bool:
        """Whether this is the default, for which the paper's theorems hold."""
        return not (self.links_fail or self.risks) and self.trusted is self.protected is None

    def fallible(self, nodes: int) -> Mask:
        """Which nodes can fail by themselves."""
        if self.links_fail or self.trusted is None:
            return np.full(nodes, not self.links_fail)
        return ~self.trusted

    def guarded(self, nodes: int) -> Mask:
        """Which nodes must stay connected."""
        return np.ones(nodes, bool) if self.protected is None else self.protected

    def widths(self, links: Ints, risks: Iterable[int] = ()) -> Ints:
        """How many strands each of `links` has left once these risks have struck."""
        if not len(self.strands):
            return np.ones(len(links), np.int64)
        keys, listed = link_keys(links), self._sorted_keys
        struck = np.unique(np.concatenate([keys[:0], *(self.risks[r].strands for r in risks)]))
        lost = np.sort(link_keys(self.strands[struck]))
        return np.maximum(_occurrences(keys, listed), 1) - _occurrences(keys, lost)

    def after(self, links: Ints, nodes: int, failures: Failures) -> tuple[Mask, Ints]:
        """Which nodes survive some failures, and how many strands of each link: 0 if it is down."""
        alive = np.ones(nodes, bool)
        alive[list(failures.nodes)] = False
        for risk in failures.risks:
            alive[self.risks[risk].nodes] = False
        widths = self.widths(links, failures.risks)
        if len(failures.links):
            widths -= _occurrences(link_keys(links), np.sort(link_keys(link_array(failures.links))))
        widths[(widths < 0) | ~(alive[links[:, 0]] & alive[links[:, 1]])] = 0
        return alive, widths

    def remainder(self, topology: Topology, failures: Failures) -> tuple[Topology, "FailureModel"]:
        """The network after some failures, and its model without the risks.

        Nodes keep their indices: one that has failed is left without links, and unprotected.
        """
        alive, widths = self.after(topology.links, topology.nodes, failures)
        guarded = self.guarded(topology.nodes) & alive
        parallel = widths > 1 if self.links_fail else widths < 0
        return thinned(topology, widths > 0), replace(
            self,
            protected=None if guarded.all() else guarded,
            strands=topology.links[parallel].repeat(widths[parallel], axis=0),
            risks=(),
        )

    def with_strands(self, links: Links, risks: Sequence[Iterable[int]]) -> "FailureModel":
        """The model with a strand for each of some new links, and the risks that each shares.

        A risk past the last one is new.
        """
        shared = [list(risk.strands) for risk in self.risks]
        for place, named in enumerate(risks, len(self.strands)):
            for risk in named:
                shared += [[] for _ in range(risk + 1 - len(shared))]
                shared[risk].append(place)
        nodes = [risk.nodes for risk in self.risks]
        nodes += [np.empty(0, np.int64)] * (len(shared) - len(nodes))
        return replace(
            self,
            strands=np.concatenate([self.strands, link_array(links)]),
            risks=[
                SharedRisk(n, np.array(s, np.int64)) for n, s in zip(nodes, shared, strict=True)
            ],
        )

    @cached_property
    def _sorted_keys(self) -> Ints:
        return np.sort(link_keys(self.strands))


PLAIN = FailureModel()


def _occurrences(keys: Ints, sorted_keys: Ints) -> Ints:
    return sorted_keys.searchsorted(keys, "right") - sorted_keys.searchsorted(keys)
