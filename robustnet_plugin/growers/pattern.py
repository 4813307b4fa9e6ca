"""What the paper's growers share: each keeps a known robust pattern inside the network."""

from collections.abc import Iterable

from robustnet_plugin.errors import InputError
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Link, Pairs, Topology


class PatternGrowth:
    """A network that grows in rows of `width` nodes, and gains whatever its pattern lacks.

    Node i is in row ``i // width`` and in group ``i % width``.
    """

    name: str
    generator: str

    def __init__(self, topology: Topology, requirement: Requirement, width: int) -> None:
        self.requirement, self.width = requirement, width
        self.rows, stray = divmod(topology.nodes, width)
        self.k = requirement.connectivity(topology.nodes)
        self._links = set(Pairs(topology.links))
        if stray:
            raise self.foreign(f"{topology.nodes} nodes are not a multiple of {width}")

    def pattern(self, rows: int, k: int) -> Iterable[Link]:
        """Links that make the network k-connected at this many rows; some may exist."""
        raise NotImplementedError

    def add(self, count: int) -> list[Link]:
        """The missing links of the pattern, once `count` more nodes are in it."""
        if count % self.width:
            raise InputError(
                f"{self.name!r} takes batches of a multiple of {self.width} nodes, not {count}; "
                f"'minimal' takes any batch"
            )
        rows = self.rows + count // self.width
        k = self.requirement.connectivity(rows * self.width)
        wanted = dict.fromkeys((a, b) if a < b else (b, a) for a, b in self.pattern(rows, k))
        added = [link for link in wanted if link not in self._links]
        self._links.update(added)
        self.rows, self.k = rows, k
        return added

    def linked(self, a: int, b: int) -> bool:
        """Whether the network has this link."""
        return ((a, b) if a < b else (b, a)) in self._links

    def foreign(self, reason: str) -> InputError:
        """The error for a starting network that does not hold the pattern."""
        return InputError(
            f"{self.name!r} cannot continue this network: {reason}. It starts from an empty graph, "
            f"from generator {self.generator!r}, or from a graph that it grew for the same "
            f"requirement, with the nodes in their order; 'minimal' continues any robust network"
        )
