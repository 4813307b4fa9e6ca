"""The constraints of the integer program, and the search for those that a solution breaks.

After the nodes of a cut S fail, the rest must be (k - |S|)-connected. So however its pieces are
grouped into parts, the new links between parts must number at least `pieces_bound`.
"""

from collections.abc import Iterator
from heapq import heapify, heappop, heappush
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from robustnet_plugin.bounds import pieces_bound
from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.hardening.candidates import Mask
from robustnet_plugin.hardening.fragments import Fragment, pieces, weak_fragments
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.program.flows import thin_fragments
from robustnet_plugin.topology import Floats, Ints

_TOLERANCE = 1e-4


class Partition(NamedTuple):
    """At least `need` new links must join different parts."""

    part: NDArray[np.int16]  # for each node; -1 in the cut
    need: int

    def touched(self) -> Mask:
        """Nodes among which every link that counts has an end: those outside the largest part."""
        return self.part > 0

    def weights(self, first: Ints, second: Ints) -> Mask:
        """Which links count; the two arguments broadcast."""
        here, there = self.part[first], self.part[second]
        crossing: Mask = (here != there) & (here | there >= 0)
        return crossing


class Separation:
    """Finds broken constraints, each only once."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._found: dict[bytes, Partition] = {}
        self._random = np.random.default_rng(0)
        # Cuts that leave three or more pieces have many constraints, so they are looked at again.
        self._crowded: dict[tuple[int, ...], Ints] = {}
        self._seen: set[tuple[int, ...]] = set()
        self._unseen(self._first())

    def found(self) -> list[Partition]:
        """Every constraint so far."""
        return list(self._found.values())

    def _first(self) -> list[Partition]:
        """The constraints to start with: degrees, and the cuts of one node or none."""
        topology, k = self._problem.topology, self._problem.k
        adjacency = Adjacency(topology)
        weak = [Fragment(v, adjacency[v[0]]) for v in np.argwhere(self._problem.lack)]
        found = list(map(self._around, weak))
        for cut in [(), *((node,) for node in adjacency.depth_first().single_points() if k > 1)]:
            if (piece := self._pieces(cut)).max() > 0:
                found.append(self._partition(piece))
        return found

    def broken(self, links: Ints, amounts: Floats) -> list[Partition]:
        """Constraints that these amounts of links break. It misses none if they are all 0 or 1."""
        found = []
        for least in {amounts[amounts > level].min(initial=2) for level in (0, 0.4, 0.6, 0.99)}:
            network = self._problem.topology.plus(links[amounts >= least])
            found += self._broken_around(weak_fragments(network, self._problem.k), links, amounts)
        for piece in self._crowded.values():
            found += self._merged(piece, links, amounts)
        return self._unseen(found)

    def barely_broken(self, links: Ints, amounts: Floats, deadline: float) -> list[Partition]:
        """Broken constraints that only maximum flows reveal, which take much longer."""
        order = self._random.permutation(self._problem.nodes)
        thin = thin_fragments(self._problem, links, amounts, order, deadline)
        return self._unseen(self._broken_around(list(thin), links, amounts))

    def _broken_around(self, weak: list[Fragment], links: Ints, amounts: Floats) -> list[Partition]:
        found = []
        for fragment in weak:
            partition = self._around(fragment)
            if amounts[partition.weights(*links.T)].sum() < partition.need - _TOLERANCE:
                found.append(partition)
                if (cut := tuple(sorted(fragment.cut.tolist()))) not in self._seen:
                    self._pieces(cut)
        return found

    def _pieces(self, cut: tuple[int, ...]) -> Ints:
        piece = pieces(self._problem.nodes, self._problem.topology.links, cut)
        self._seen.add(cut)
        if piece.max() >= 2:
            self._crowded[cut] = piece
        return piece

    def _around(self, fragment: Fragment) -> Partition:
        part = np.zeros(self._problem.nodes, np.int64)
        part[fragment.side], part[fragment.cut] = 1, -1
        return self._partition(part)

    def _partition(self, part: Ints) -> Partition:
        """The constraint for a grouping, with its parts numbered from the largest."""
        sizes = np.bincount(part[part >= 0])
        number = np.append(np.argsort(np.argsort(-sizes, kind="stable")), -1).astype(np.int16)
        k = self._problem.k - int(np.count_nonzero(part < 0))
        return Partition(number[part], pieces_bound(int(np.count_nonzero(sizes)), k))

    def _unseen(self, partitions: list[Partition]) -> list[Partition]:
        fresh = {partition.part.tobytes(): partition for partition in partitions}
        fresh = {key: partition for key, partition in fresh.items() if key not in self._found}
        self._found.update(fresh)
        return list(fresh.values())

    def _merged(self, piece: Ints, links: Ints, amounts: Floats) -> Iterator[Partition]:
        """Merge the most strongly joined parts again and again, and test what that gives.

        Yields each part that has too little leaving it, and the grouping that falls most short.
        """
        k, count = self._problem.k - int(np.count_nonzero(piece < 0)), int(piece.max()) + 1
        ends = piece[links]
        between = (ends[:, 0] != ends[:, 1]) & (ends.min(axis=1) >= 0)
        parts = _Parts(count, ends[between], amounts[between])
        worst, grouping = _TOLERANCE, None
        for changed in parts.merges():
            for part in changed:
                if sum(parts.joins[part].values()) < k - _TOLERANCE:
                    yield self._partition(np.append(parts.part == part, -1)[piece])
            if (shortfall := len(parts.joins) - 1 - parts.total) > worst:
                worst, grouping = shortfall, np.append(parts.part, -1)
        if grouping is not None:
            yield self._partition(grouping[piece])


class _Parts:
    """Pieces that are being merged into parts, and the amount of links between every two."""

    def __init__(self, count: int, ends: Ints, amounts: Floats) -> None:
        self.part = np.arange(count)
        self.total = float(amounts.sum())
        self.joins: dict[int, dict[int, float]] = {part: {} for part in range(count)}
        for (a, b), amount in zip(ends.tolist(), amounts.tolist(), strict=True):
            self._join(a, b, amount)

    def _join(self, a: int, b: int, amount: float) -> float:
        self.joins[a][b] = self.joins[b][a] = self.joins[a].get(b, 0) + amount
        return self.joins[a][b]

    def merges(self) -> Iterator[list[int]]:
        """Yield all parts, then each new one, until two are left or none are joined."""
        yield list(self.joins)
        heap = [(-x, a, b) for a, joins in self.joins.items() for b, x in joins.items() if a < b]
        heapify(heap)
        while heap and len(self.joins) > 2:
            _, a, b = heappop(heap)
            if a in self.joins and b in self.joins:
                gone, kept = sorted((a, b), key=lambda part: len(self.joins[part]))
                for other, amount in self.joins.pop(gone).items():
                    del self.joins[other][gone]
                    if other == kept:
                        self.total -= amount
                    else:
                        heappush(heap, (-self._join(kept, other, amount), kept, other))
                self.part[self.part == gone] = kept
                yield [kept]
