"""The fewest links that any grower could have, after the same arrivals and departures."""

from dataclasses import dataclass, field

from robustnet_plugin.bounds import arrival_bound, static_bound
from robustnet_plugin.requirement import Requirement


@dataclass(frozen=True)
class LowerBound:
    """A bound of `links` at a size of `nodes`, and the batches that have arrived since.

    While no link goes, each batch adds its own bound. A node that leaves may take any number of
    links along, and rewiring may drop any, so after those only the static bound is left.
    """

    requirement: Requirement
    links: int
    nodes: int
    batches: list[int] = field(default_factory=list)

    def at(self, nodes: int, *, static: bool) -> "LowerBound":
        """The bound for a network that has come to this size. Later batches never arrived."""
        connectivity = self.requirement.connectivity
        if static:
            return LowerBound(self.requirement, static_bound(nodes, connectivity(nodes)), nodes)
        links, reached = self.links, self.nodes
        for size in self.batches:
            if reached == nodes:
                break
            links = arrival_bound(links, reached, size, connectivity(reached + size))
            reached += size
        return LowerBound(self.requirement, links, reached)
