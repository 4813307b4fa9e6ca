"""Which old nodes an arrival links to: spread at random, or the cheapest."""

import sys
from collections.abc import Callable, Collection
from heapq import nsmallest
from random import Random

import numpy as np

from robustnet_plugin.costs import Cost, Distance
from robustnet_plugin.errors import InputError
from robustnet_plugin.growers.minimal.nearest import NearestIndex
from robustnet_plugin.topology import Ints


class Picker:
    """Keeps every node's degree, and picks among the nodes that are under `max_degree`."""

    def __init__(self, max_degree: int | None) -> None:
        self.degrees: list[int] = []
        self._limit = sys.maxsize if max_degree is None else max_degree

    def reset(self, degrees: Ints, k: int) -> None:
        """Start from these degrees, with this connectivity in force."""
        self.degrees = degrees.tolist()

    def admit(self, degree: int) -> None:
        """Let the next node be picked from now on."""
        self.degrees.append(degree)

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[int]:
        """Pick distinct partners for `node`, and count their new links."""
        raise NotImplementedError

    def _use(self, picks: list[int], count: int) -> list[int]:
        if len(picks) < count:
            raise InputError(
                f"at {len(self.degrees)} nodes, an arrival needs {count} more link(s), but only "
                f"{len(picks)} node(s) that it could use are under max_degree={self._limit}; "
                f"2 * (failures + 1) is enough to grow for ever from nothing"
            )
        for pick in picks:
            self.degrees[pick] += 1
        return picks


class Spread(Picker):
    """Picks at random among the nodes of degree under 2k + 2, which keeps routes short.

    Each arrival brings more free ports than it takes, so the choice keeps widening. With
    `expect_rises`, nodes of degree k go first, because the next rise needs a link at each of them.
    """

    def __init__(self, max_degree: int | None, random: Random, expect_rises: bool) -> None:
        super().__init__(max_degree)
        self._random: Callable[[], float] = random.random
        self._expect_rises = expect_rises

    def reset(self, degrees: Ints, k: int) -> None:
        super().reset(degrees, k)
        self._cap = min(2 * k + 2, self._limit)
        self._low = min(k + 1, self._cap) if self._expect_rises else 0
        # Once few nodes are open, the least degree goes first, so that no free port is stranded.
        self._few = 2 * k if self._cap > 2 * k else k * k
        self._urgent: list[int] = np.flatnonzero(degrees < self._low).tolist()
        self._open: list[int] = np.flatnonzero(
            (self._low <= degrees) & (degrees < self._cap)
        ).tolist()

    def admit(self, degree: int) -> None:
        if degree < self._cap:
            (self._urgent if degree < self._low else self._open).append(len(self.degrees))
        self.degrees.append(degree)

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[int]:
        degrees, random, pool = self.degrees, self._random, self._urgent
        picks: list[int] = []
        drawn: list[int] = []
        missing, shuffle = count, True
        while missing:
            if not pool:
                if pool is self._open:
                    picks += self._use(self._over_cap(missing, {*avoid, *picks}), missing)
                    break
                pool = self._open
                if len(pool) <= self._few:
                    pool.sort(key=lambda other: random() - degrees[other])
                    shuffle = False
                continue
            pick = pool.pop()
            if shuffle and (place := int(random() * (len(pool) + 1))) < len(pool):
                pick, pool[place] = pool[place], pick
            drawn.append(pick)
            if pick not in avoid:
                picks.append(pick)
                degrees[pick] += 1
                missing -= 1
        for pick in drawn:
            if degrees[pick] < self._cap:
                (self._urgent if degrees[pick] < self._low else self._open).append(pick)
        return picks

    def _over_cap(self, count: int, avoid: set[int]) -> list[int]:
        degrees = self.degrees
        others = (v for v, degree in enumerate(degrees) if degree < self._limit and v not in avoid)
        return nsmallest(count, others, key=degrees.__getitem__)


class Cheapest(Picker):
    """Asks for the price of every open node, as nothing else is known of a caller's function."""

    def __init__(self, max_degree: int | None, cost: Cost) -> None:
        super().__init__(max_degree)
        self._cost = cost

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[int]:
        is_open = np.array(self.degrees) < self._limit
        is_open[list(avoid)] = False
        others = np.flatnonzero(is_open)
        order = np.argsort(self._cost.between(node, others), kind="stable")
        return self._use(others[order[:count]].tolist(), count)


class Nearest(Picker):
    """Finds the nearest open nodes in k-d trees."""

    def __init__(self, max_degree: int | None, distance: Distance) -> None:
        super().__init__(max_degree)
        self._index = NearestIndex(distance, lambda node: self.degrees[node] < self._limit)

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[int]:
        near = self._index.nearest(node, len(self.degrees), count + len(avoid)) if count else []
        return self._use([other for other in near if other not in avoid][:count], count)


def picker_for(
    cost: Cost | None, max_degree: int | None, random: Random, *, expect_rises: bool
) -> Picker:
    """The picker that suits a cost."""
    if cost is None:
        return Spread(max_degree, random, expect_rises)
    return Nearest(max_degree, cost) if isinstance(cost, Distance) else Cheapest(max_degree, cost)
