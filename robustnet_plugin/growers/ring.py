"""Theorems 5 and 6, and Lemma 4: one growing ring."""

from collections.abc import Iterator

from robustnet_plugin.growers.circle import Circle
from robustnet_plugin.growers.pattern import PatternGrowth
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Link, Topology


class Ring(PatternGrowth):
    """Insert each arrival in a ring, and link it as Theorem 1 would.

    The network always contains a Harary graph, so it is robust. For constant f an arrival gets at
    most f + 1 links, even f included.
    """

    name, generator = "ring", "harary"

    def __init__(self, topology: Topology, requirement: Requirement) -> None:
        super().__init__(topology, requirement, width=1)
        circle = Circle.recover(self.rows, self.k, self.linked)
        if circle is None:
            raise self.foreign("its nodes do not form the ring")
        self._circle = circle

    def pattern(self, rows: int, k: int) -> Iterator[Link]:
        return self._circle.grow(rows - self.rows, k)
