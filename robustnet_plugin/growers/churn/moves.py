"""Ways to bring nodes up to k links. They only propose: `proof` decides what may stand.

- *Pair*: link two nodes that both lack a link.
- *Take over*: a node with more than k links drops one, and the far end links to the needy node.
- *Split*: drop a link, and link each of its ends to a needy node (Law and Siu, 2003).
- *Join*: link to any node with a free port. Only this leaves a node with more links than it needs.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import nsmallest
from itertools import chain, combinations, islice
from math import inf
from random import Random
from typing import TypeAlias

import numpy as np

from robustnet_plugin.costs import Cost
from robustnet_plugin.growers.churn.draft import DeadEndError, Draft
from robustnet_plugin.growers.churn.mesh import Mesh
from robustnet_plugin.growers.churn.partners import partners_for
from robustnet_plugin.growers.churn.proof import Group
from robustnet_plugin.topology import Link, link_array

Trade: TypeAlias = tuple[Link, ...]
"""A link to drop, and then those to make."""

_PAIRED_AT_ONCE = 64
_PAIRINGS = 6
_PRICED_TRADES = 32
_DONORS = 4
_NEAR, _FAR = 24, 256
"""With a cost, how many of its cheapest partners a node asks for a link to take over."""


class Moves:
    """Chooses by cost or else at random. A later `attempt` settles for dearer choices."""

    def __init__(self, mesh: Mesh, cost: Cost | None, random: Random) -> None:
        self._mesh, self.cost, self._random = mesh, cost, random
        self.partners = partners_for(cost, len(mesh), random)

    def admit(self) -> int:
        """Add the next node, without links."""
        self.partners.renew(node := self._mesh.add_node())
        return node

    def ranked(self, draft: Draft, node: int) -> Iterator[int]:
        """The other nodes, best partner first."""
        return self.partners.ranked(node, len(self._mesh), draft.gone)

    def pair(self, draft: Draft, groups: Iterable[Group], attempt: int) -> list[int]:
        """Pair off the needy of each group, and return each that is left, once for a link lacked.

        Without a cost, to pair them across groups is as good, and saves links.
        """
        left: list[int] = []
        for group in groups:
            needy = [node for node in group if draft.surplus(node) < 0]
            for first in range(0, len(needy), _PAIRED_AT_ONCE):
                rest = self._pair(draft, needy[first : first + _PAIRED_AT_ONCE], attempt)
                if self.cost is None and left and rest:
                    rest = self._pair(draft, [*left[-2:], *rest], attempt)
                    del left[-2:]
                left += rest
        return [node for node in dict.fromkeys(left) for _ in range(-draft.surplus(node))]

    def take_over(
        self, draft: Draft, node: int, donors: Iterable[int], attempt: int, *, anywhere: bool
    ) -> bool:
        """Give `node` a link that one of `donors`, or with a cost a cheap partner, can spare."""
        if self.cost is not None:
            near = islice(self.ranked(draft, node), _FAR if anywhere else _NEAR)
            donors = chain(near, donors if anywhere else ())
        trades = (
            ((donor, end), (node, end))
            for donor in islice((v for v in donors if draft.surplus(v) > 0), _DONORS)
            for end in self._far_ends(draft, donor, node)
        )
        return self._trade(draft, trades, attempt)

    def split(self, draft: Draft, first: int, second: int, attempt: int) -> bool:
        """Give two needy nodes, or one twice, the two ends of a link."""
        taken = set(self._mesh[first])
        trades = (
            ((a, b), (first, a), (second, b))
            for a in self.ranked(draft, first)
            if a not in taken and a != second
            for b in self._far_ends(draft, a, second)
            if b != first and draft.may_trade(a, b)
        )
        return self._trade(draft, trades, attempt)

    def fill(self, draft: Draft, nodes: Iterable[int]) -> None:
        """Join each of these nodes to as many others as it still lacks."""
        for node in nodes:
            if draft.surplus(node) < 0:
                self._join(draft, node, -draft.surplus(node), ())

    def best(self, ranked: Iterable[int], count: int) -> list[int]:
        """The cheapest nodes or, without a cost, the least linked of a few.

        A node that has one link to spare needs no repair when a neighbour leaves, so a surplus
        does most good when it is spread evenly.
        """
        if self.cost is not None:
            return list(islice(ranked, count))
        return nsmallest(count, islice(ranked, 2 * count + 2), key=self._mesh.degrees.__getitem__)

    def bridge(self, draft: Draft, group: Group, side: set[int]) -> None:
        """Add a link across the cut around `side`, if possible within the group that it parts."""
        closed = side.union(*map(self._mesh.__getitem__, side))
        usable = [node for node in group if draft.ports(node) > 0]
        inside, beyond = [v for v in usable if v in side], [v for v in usable if v not in closed]
        inside = inside or [node for node in sorted(side) if draft.ports(node) > 0]
        pairs = [(a, b) for a in inside[:_PAIRED_AT_ONCE] for b in beyond[:_PAIRED_AT_ONCE]]
        degrees = self._mesh.degrees
        if priced := self._priced(pairs):
            draft.link(*min(priced, key=lambda ab: (priced[ab], degrees[ab[0]] + degrees[ab[1]])))
        elif inside:
            self._join(draft, inside[0], 1, closed)
        else:
            raise DeadEndError

    def dearest_first(self, node: int, count: int) -> list[int]:
        """Up to `count` neighbours of a node, in the order in which to part with them."""
        others = list(islice(self._around(node), count))
        if self.cost is None:
            return others
        prices = self.cost.between(node, np.array(others))
        return [others[place] for place in np.argsort(-prices, kind="stable")]

    def _join(self, draft: Draft, node: int, count: int, avoid: Collection[int]) -> None:
        shunned = {*avoid, *self._mesh[node]}
        others = (v for v in self.ranked(draft, node) if v not in shunned and draft.ports(v) > 0)
        if len(picks := self.best(others, count)) < count:
            raise DeadEndError
        for pick in picks:
            draft.link(pick, node)

    def _around(self, node: int) -> Iterator[int]:
        """A node's neighbours, from a random one on."""
        row = self._mesh[node]
        start = int(self._random.random() * len(row))
        return chain(row[start:], row[:start])

    def _far_ends(self, draft: Draft, near: int, node: int) -> Iterator[int]:
        """The neighbours of `near` that could link to `node` instead."""
        taken = {node, *self._mesh[node]}
        return (
            end for end in self._around(near) if end not in taken and draft.may_trade(end, near)
        )

    def _trade(self, draft: Draft, trades: Iterator[Trade], attempt: int) -> bool:
        trade = next(trades, None) if self.cost is None else None
        while self.cost and not trade and (some := list(islice(trades, _PRICED_TRADES))):
            ends = np.array(some)
            prices = self.cost.between(ends[..., 0], ends[..., 1])
            built = prices[:, 1:].sum(axis=1)
            if len(usable := np.flatnonzero(built < inf)):
                order = usable[np.argsort(built[usable] - prices[usable, 0], kind="stable")]
                trade = some[order[self._rank(attempt, len(order))]]
        if trade:
            draft.unlink(*trade[0])
            for link in trade[1:]:
                draft.link(*link)
        return bool(trade)

    def _pair(self, draft: Draft, nodes: Sequence[int], attempt: int) -> list[int]:
        """Make the best of some greedy pairings, and return the nodes that still lack links."""
        lack = {node: -surplus for node in nodes if (surplus := draft.surplus(node)) < 0}
        pairs = [pair for pair in combinations(lack, 2) if not self._mesh.linked(*pair)]
        self._random.shuffle(pairs)
        prices = self._priced(pairs)
        pairs = sorted(prices, key=prices.__getitem__)
        plans = {}
        for start in pairs[:_PAIRINGS]:
            plan = _greedy(dict.fromkeys([start, *pairs]), lack)
            plans[plan] = -len(plan), sum(map(prices.__getitem__, plan))
            if self.cost is None and 2 * len(plan) + 1 >= sum(lack.values()):
                break
        if plans:
            for link in sorted(plans, key=plans.__getitem__)[self._rank(attempt, len(plans))]:
                draft.link(*link)
        return [node for node in lack if draft.surplus(node) < 0]

    def _priced(self, pairs: list[Link]) -> dict[Link, float]:
        """The links that can be built, with their prices."""
        if self.cost is None or not pairs:
            return dict.fromkeys(pairs, 0)
        prices = self.cost.between(*link_array(pairs).T).tolist()
        return {pair: price for pair, price in zip(pairs, prices, strict=True) if price < inf}

    def _rank(self, attempt: int, choices: int) -> int:
        """Which of the choices, best first, to make. Random ones differ anyway."""
        return 0 if self.cost is None else self._random.randrange(min(2 * attempt + 1, choices))


def _greedy(pairs: Iterable[Link], lack: dict[int, int]) -> tuple[Link, ...]:
    left, chosen = Counter(lack), []
    for a, b in pairs:
        if left[a] and left[b]:
            left[a] -= 1
            left[b] -= 1
            chosen.append((a, b))
    return tuple(sorted(chosen))
