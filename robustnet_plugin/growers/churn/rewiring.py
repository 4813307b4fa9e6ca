"""Keeping every degree near k, by dropping links that the network can do without."""

from collections.abc import Iterable, Iterator
from random import Random

import numpy as np

from robustnet_plugin.bounds import static_bound
from robustnet_plugin.growers.churn.draft import Draft
from robustnet_plugin.growers.churn.mesh import Mesh
from robustnet_plugin.growers.churn.moves import Moves
from robustnet_plugin.growers.churn.proof import holds

ATTEMPTS = 8

_SLACK = 1 / 128
"""With a cost, this share of links over the bound is better kept than traded for long links."""


class Rewiring:
    """Hands the links of nodes that have more than k to nodes that lack some."""

    def __init__(self, mesh: Mesh, moves: Moves, random: Random) -> None:
        self._mesh, self._moves, self._random = mesh, moves, random
        self._slack = 0 if moves.cost is None else _SLACK
        self._k = -1
        # Every node with more than k links, and some that no longer have, or are no longer there.
        self._donors: list[int] = []
        self._listed: set[int] = set()

    def expect(self, k: int) -> None:
        """Take this connectivity to be in force."""
        if k != self._k:
            self._k, self._donors = k, np.flatnonzero(np.array(self._mesh.degrees) > k).tolist()
            self._listed = set(self._donors)

    def note(self, nodes: Iterable[int]) -> None:
        """Keep up with nodes whose degree may have gone up."""
        for node in nodes:
            if self._mesh.degrees[node] > self._k and node not in self._listed:
                self._listed.add(node)
                self._donors.append(node)

    def supply(self, draft: Draft, ends: list[int], attempt: int) -> list[int]:
        """Find links for needy nodes at no more links than they lack; return those still lacked."""
        if draft.k == 1:  # a tree's inner nodes have no link to spare
            return ends
        left: list[int] = []
        for place, node in enumerate(ends):
            lacked = len(ends) - place + len(left)
            anywhere = self._excess(draft) + (lacked + 1) // 2 > self._borne(draft)
            donors = self._some_donors(draft)
            if not self._moves.take_over(draft, node, donors, attempt, anywhere=anywhere):
                left.append(node)
        while len(left) > 1 and self._moves.split(draft, left[-1], left[-2], attempt):
            del left[-2:]
        return left

    def tidy(self, draft: Draft, nodes: Iterable[int], excess_before: int) -> None:
        """Drop a few spare links at these nodes, and more if the step has added to the excess."""
        goal, trials = max(excess_before, self._borne(draft)), 0
        for node in nodes:
            if self._excess(draft) <= (goal if trials >= draft.k else 0):
                return
            if draft.surplus(node) <= 0:
                continue
            for other in self._moves.dearest_first(node, 2 * draft.k + 2):
                if draft.surplus(node) > 0 and draft.surplus(other) > 0:
                    trials += 1
                    self._drop(draft, node, other, 0)
            for attempt in range(ATTEMPTS if draft.k > 1 else 0):
                if draft.surplus(node) > 0 and self._excess(draft) > goal:
                    others = self._moves.dearest_first(node, 2 * draft.k + 2)
                    self._drop(draft, node, others[attempt % len(others)], attempt)

    def _drop(self, draft: Draft, node: int, other: int, attempt: int) -> None:
        """Drop a link if that is proven safe. If `other` needs it, it takes over another."""
        mark, donors = len(draft.journal), self._some_donors(draft)

        def propose(_: int) -> bool:
            draft.unlink(node, other)
            return (
                draft.surplus(other) >= 0
                or self._moves.take_over(draft, other, donors, attempt, anywhere=True)
            ) and holds(self._mesh, draft.dropped_since(mark), draft.k)

        draft.keep_first(propose, 1)

    def _some_donors(self, draft: Draft) -> Iterator[int]:
        """Random nodes with more than k links."""
        self.note(draft.raised)
        draft.raised.clear()
        donors, degrees = self._donors, self._mesh.degrees
        for _ in range(2 * ATTEMPTS):
            while donors:
                node = donors[place := int(self._random.random() * len(donors))]
                if node < len(degrees) and degrees[node] > self._k:
                    yield node
                    break
                donors[place] = donors[-1]
                del donors[-1]
                self._listed.remove(node)

    def _excess(self, draft: Draft) -> int:
        return self._mesh.links - static_bound(draft.nodes, draft.k)

    def _borne(self, draft: Draft) -> int:
        return int(self._slack * static_bound(draft.nodes, draft.k))
