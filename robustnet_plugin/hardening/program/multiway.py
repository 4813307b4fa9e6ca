"""Rows for failures that leave three or more pieces.

However the pieces are grouped into p protected parts, at least p - 1 new links must join the parts
(the partition inequalities of Groetschel, Monma and Stoer). Cuts in two show only half of that.
"""

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush

import numpy as np

from robustnet_plugin.hardening.program.rows import FAILED, Partition
from robustnet_plugin.hardening.reductions.contraction import Core
from robustnet_plugin.topology import Floats, Ints

TOLERANCE = 1e-4


class Multiway:
    """The pieces that some failures leave. `finest` is the row in which each is a part."""

    def __init__(self, core: Core, cut: Sequence[int], risks: tuple[int, ...]) -> None:
        self._core, self._failures = core, len(cut) + len(risks)
        piece = core.pieces(cut, risks)
        alive = piece >= 0
        largest = np.bincount(piece[alive], core.sizes[alive]).argmax()
        part = np.where(piece == largest, 0, np.where(piece < largest, piece + 1, piece))
        self._is_protected = np.bincount(part[alive], core.guarded[alive]) > 0
        self.count = int(self._is_protected.sum())
        part[~alive] = FAILED
        nodes = np.flatnonzero(part)
        self.finest = Partition(nodes, part[nodes], core.joining(self.count, self._failures), risks)

    def most_broken(self, links: Ints, amounts: Floats) -> Iterator[Partition]:
        """Merge the most strongly joined parts again and again, and keep what falls most short.

        `links` are those that count in `finest`.
        """
        parts = _Parts(self._is_protected, self.finest.parts_of(self._core.place[links]), amounts)
        worst, merges, count = TOLERANCE, 0, 0
        for _ in parts.merging():
            if (shortfall := parts.protected - 1 - parts.total) > worst:
                worst, merges, count = shortfall, len(parts.merges), parts.protected
        if merges:
            group = np.arange(len(self._is_protected))
            for gone, kept in reversed(parts.merges[:merges]):
                group[gone] = group[kept]
            group = np.append(np.where(group == group[0], 0, group + 1), FAILED)
            part = group[np.minimum(self.finest.parts, len(group) - 1)]
            need = self._core.joining(count, self._failures)
            yield Partition(self.finest.nodes[part > 0], part[part > 0], need, self.finest.risks)


class _Parts:
    """Pieces that are being merged into parts, and the amount of links between every two."""

    def __init__(
        self, is_protected: Sequence[bool] | np.ndarray, ends: Ints, amounts: Floats
    ) -> None:
        self._is_protected = list(is_protected)
        self.protected, self.total = int(sum(is_protected)), float(amounts.sum())
        self.merges: list[tuple[int, int]] = []
        self._joins: dict[int, dict[int, float]] = {part: {} for part in range(len(is_protected))}
        for (a, b), amount in zip(ends.tolist(), amounts.tolist(), strict=True):
            self._join(a, b, amount)

    def _join(self, a: int, b: int, amount: float) -> tuple[bool, float, int, int]:
        """Add to a join. Returns its entry in the heap, where unprotected parts come first."""
        self._joins[a][b] = self._joins[b][a] = self._joins[a].get(b, 0) + amount
        return self._is_protected[a] and self._is_protected[b], -self._joins[a][b], a, b

    def merging(self) -> Iterator[None]:
        """Yield after each merge, until two protected parts are left or none are joined."""
        heap = [self._join(a, b, 0) for a, joins in self._joins.items() for b in joins if a < b]
        heapify(heap)
        while heap and self.protected > 2:
            *_, a, b = heappop(heap)
            if a in self._joins and b in self._joins:
                gone, kept = sorted((a, b), key=lambda part: len(self._joins[part]))
                self.protected -= bool(self._is_protected[a] and self._is_protected[b])
                self._is_protected[kept] |= self._is_protected[gone]
                for other, amount in self._joins.pop(gone).items():
                    del self._joins[other][gone]
                    if other == kept:
                        self.total -= amount
                    else:
                        heappush(heap, self._join(kept, other, amount))
                self.merges.append((gone, kept))
                yield
