"""Theorem 7: two growing rings."""

from fractions import Fraction

from robustnet_plugin.growers.stacked_rings import StackedRings
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Topology


class TwinRings(StackedRings):
    """Of each pair, put one node in either ring, and link the two.

    This keeps the network of Theorem 3, with at most N**2 / 4 links once N is well past 2f.
    """

    name, generator = "twin-rings", "twin-rings"
    row_degree, limit = 1, "failures of less than half the nodes"

    def __init__(self, topology: Topology, requirement: Requirement) -> None:
        if requirement.fraction >= Fraction(1, 2):
            raise self.beyond_limit(f"fraction={requirement.fraction}")
        super().__init__(topology, requirement, width=2)
