"""The links that may be built, and their prices. Only a cost function makes a table of pairs."""

from robustnet_plugin.costs import Cost, Distance
from robustnet_plugin.hardening.candidates.any_pair import AnyPair, Geometric
from robustnet_plugin.hardening.candidates.base import Candidates
from robustnet_plugin.hardening.candidates.listed import Listed
from robustnet_plugin.hardening.candidates.tabulated import Tabulated
from robustnet_plugin.topology import Topology

__all__ = ["AnyPair", "Candidates", "Geometric", "Listed", "Tabulated", "offer_for"]


def offer_for(topology: Topology, cost: Cost | None) -> Candidates:
    """Every missing link, at this cost."""
    if cost is None:
        return AnyPair(topology.nodes)
    if isinstance(cost, Distance):
        return Geometric(topology.nodes, cost)
    return Tabulated(topology, cost)
