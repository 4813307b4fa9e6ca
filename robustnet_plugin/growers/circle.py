"""The paper's imaginary ring, and the links that keep a Harary graph on it."""

from collections.abc import Callable, Iterator

import numpy as np

from robustnet_plugin.topology import Link

_GOLDEN = 2654435769  # the golden ratio's fraction, times 2**32


class Circle:
    """An order of nodes around a ring, which the number of founders and arrivals decides.

    The founders stand in index order, as a generator leaves them. The paper lets an arrival go
    anywhere. Here every second one goes opposite the one before, so that all links across the ring
    stay opposite and none has to be added again. The others are spread by the golden ratio, so that
    when k rises, most of the wider links are there from when the ring was smaller.
    """

    def __init__(self, founders: int, size: int, k: int) -> None:
        self._order, self._last = list(range(founders)), founders - 1
        self._k = k
        for _ in range(size - founders):
            self._insert()

    @classmethod
    def recover(cls, size: int, k: int, linked: Callable[[int, int], bool]) -> "Circle | None":
        """The circle whose Harary graph the network holds, if there is one."""
        in_line = next((node for node in range(1, size) if not linked(node - 1, node)), size)
        closing = [n for n in range(in_line, 2, -1) if k < 2 or linked(0, n - 1)]
        for founders in [0, *closing]:
            circle = cls(founders, size, k)
            if k < 2 or all(linked(a, b) for a, b in circle._harary(k, held=0)):
                return circle
        return None

    def grow(self, count: int, k: int) -> Iterator[Link]:
        """Let nodes arrive, and yield the links that keep the ring k-connected.

        An insertion only moves old nodes apart, so only the new need links (Theorems 5 and 6).
        If k changes, old nodes get their wider links too, whatever its parity; Lemma 4 omits them
        for even f. For k = 1, a tree does.
        """
        order, places = self._order, np.empty(count, np.int64)
        for arrived in range(count):
            places[arrived] = place = self._insert()
            places[:arrived] += places[:arrived] >= place
        size, held, self._k = len(order), self._k, k
        for place in places.tolist():
            node = order[place]
            for distance in range(1, k // 2 + 1):
                yield node, order[place - distance]
                yield node, order[(place + distance) % size]
            if k == 1 and node:
                yield node, (node - 1) // 2
            elif k % 2 and k > 1:
                yield node, order[self._opposite(place)]
        if k != held and k > 1:
            yield from self._harary(k, held)

    def _insert(self) -> int:
        node, half = len(self._order), len(self._order) // 2
        if node % 2:
            self._last += half + 1 if self._last <= half else -half
        else:
            self._last = (half * _GOLDEN & 0xFFFFFFFF) * half >> 32
        self._order.insert(self._last, node)
        return self._last

    def _opposite(self, place: int) -> int:
        """The place across the ring. On an odd ring the newest node shares one with another."""
        size, half = len(self._order), len(self._order) // 2
        if size % 2 == 0:
            return (place + half) % size
        ahead = (place - self._last) % size
        return (place + (half if 0 < ahead <= half else -half)) % size

    def _harary(self, k: int, held: int) -> Iterator[Link]:
        """The links of a k-connected Harary graph, less the chords of a `held`-connected one."""
        order = self._order
        for distance in range(held // 2 + 1, k // 2 + 1):
            yield from zip(order, order[distance:] + order[:distance], strict=True)
        if k % 2:
            yield from ((node, order[self._opposite(place)]) for place, node in enumerate(order))
