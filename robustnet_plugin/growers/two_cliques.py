"""Theorems 9 and 10: two growing cliques."""

from collections.abc import Iterator
from fractions import Fraction

from robustnet_plugin.errors import InputError
from robustnet_plugin.growers.pattern import PatternGrowth
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Link, Topology


class TwoCliques(PatternGrowth):
    """Link each of a pair to its own clique, to its twin, and to the first n + 1 of the other.

    To part j nodes of one clique from the other clique, the rest of their own must fail, and so
    must their j twins and the n + 1 hubs: N/2 + n + 1 failures. From nothing, this takes exactly
    N**2 / 4 + N(n + 1) - (n + 1)(n + 2) links, which no grower can beat.
    """

    name, generator = "two-cliques", "two-cliques"

    def __init__(self, topology: Topology, requirement: Requirement) -> None:
        if requirement.fraction < Fraction(1, 2) and not callable(requirement.failures):
            raise _too_few(f"fraction={requirement.fraction}; pass fraction=1/2")
        super().__init__(topology, requirement, width=2)
        nodes = range(topology.nodes)
        if not all(self.linked(a, b) for a in nodes for b in range(a % 2, a, 2)):
            raise self.foreign("its even and its odd nodes are not two cliques")

    def pattern(self, rows: int, k: int) -> Iterator[Link]:
        hubs = k - rows
        if hubs < 1 < rows:
            raise _too_few(f"failures={k - 1} at {2 * rows} nodes")
        # Old nodes need more only if n rises: the new ones keep any robust network robust.
        first = 0 if hubs > self.k - self.rows else 2 * self.rows
        for node in range(2 * self.rows, 2 * rows):
            yield from ((other, node) for other in range(node % 2, node, 2))
        for node in range(first, 2 * rows):
            yield node ^ 1, node
            yield from ((hub, node) for hub in range(1 - node % 2, min(2 * hubs, node), 2))


def _too_few(what: str) -> InputError:
    return InputError(
        f"'two-cliques' needs failures of at least half the nodes, not {what}, or use 'minimal', "
        f"which takes any requirement"
    )
