"""Equal rings side by side, with the nodes of each row joined: the frame of Theorems 7 and 8."""

from collections.abc import Iterator
from itertools import product

from robustnet_plugin.errors import InputError
from robustnet_plugin.growers.circle import Circle
from robustnet_plugin.growers.pattern import PatternGrowth
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Link, Topology


class StackedRings(PatternGrowth):
    """The Cartesian product of a ring and a row, where a row is a link or a cycle.

    A row gives each node `row_degree` of its k links, and its ring gives the rest. The product's
    connectivity is the sum (Spacapan, 2008), as long as the rings are long enough to give that
    much. Until they are, the first rows are linked to every node: each such hub adds one.
    """

    row_degree: int
    limit: str

    def __init__(self, topology: Topology, requirement: Requirement, width: int) -> None:
        super().__init__(topology, requirement, width)
        circle = Circle.recover(self.rows, self._ring_k(self.rows, self.k), self._in_every_ring)
        if circle is None:
            raise self.foreign(f"its nodes do not form {width} rings")
        self._circle = circle

    def beyond_limit(self, what: str) -> InputError:
        """The error for a requirement that the rings cannot keep up with."""
        return InputError(
            f"{self.name!r} needs {self.limit}, not {what}; 'minimal' takes any requirement"
        )

    def pattern(self, rows: int, k: int) -> Iterator[Link]:
        width, hubs = self.width, self._hub_rows(rows, k)
        if hubs and self.k < self.rows * width - 1 and not self._hub_rows(self.rows, self.k):
            raise self.beyond_limit(f"failures={k - 1} at {rows * width} nodes")
        for a, b in self._circle.grow(rows - self.rows, self._ring_k(rows, k)):
            yield from ((a * width + group, b * width + group) for group in range(width))
        # The generator leaves out rungs that old nodes can do without, until k rises.
        first = 0 if k > self.k else self.rows
        for row, group in product(range(first, rows), range(width)):
            yield row * width + group, row * width + (group + 1) % width
        for hub in range(hubs * width):
            yield from ((hub, node) for node in range(max(hub + 1, first * width), rows * width))

    def _ring_k(self, rows: int, k: int) -> int:
        return min(max(k - self.row_degree, 1), max(rows - 1, 0))

    def _hub_rows(self, rows: int, k: int) -> int:
        """A hub row adds `width` to the connectivity, and takes one from the rings."""
        shortfall = k - (rows - 1 + self.row_degree)
        return max(-(-shortfall // (self.width - 1)), 0)

    def _in_every_ring(self, a: int, b: int) -> bool:
        width = self.width
        return all(self.linked(a * width + group, b * width + group) for group in range(width))
