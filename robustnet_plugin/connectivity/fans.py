"""Searches for fans: paths from one node to distinct terminals, with no other node in common."""

import os
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from robustnet_plugin.connectivity import engine, kernel
from robustnet_plugin.connectivity.adjacency import Adjacency
from robustnet_plugin.topology import Ints

_WAVE_ARCS = 4_000_000
"""A wave of searches may cover the graph until it has passed about this many arcs."""

_WAVE_TARGETS = 1 << 16
_THREADED_NODES = 5_000
_MOST_THREADS = 4


class Shortfall(NamedTuple):
    """Why a fan has too few paths: `cut` surrounds `side`, which holds the fan's source."""

    cut: Ints
    side: Ints


class Fans:
    """The component of one node, packed for fan searches.

    Its nodes are renumbered in breadth-first order, which puts neighbours close together in
    memory. `order` gives the original index of each number, and `rank` the reverse, or -1. The
    methods take and give the new numbers.
    """

    def __init__(self, adjacency: Adjacency, root: int) -> None:
        self._adjacency = adjacency
        self.order, self.rank = adjacency.breadth_first(root)
        self.nodes = len(self.order)
        self._words = self.nodes // 32 + 1
        self._start = np.empty(self.nodes + 1, np.int64)
        self._rows = np.empty(len(adjacency.neighbours) + self.nodes, np.int64)
        engine.current.run(
            kernel.pack_rows,
            *(adjacency.start, adjacency.neighbours, self.order, self.rank),
            *(np.full(self._words, -1, np.int64), self._start, self._rows),
        )
        self._searches = [self._new_search() for _ in range(_threads(self.nodes))]
        self._removed = np.zeros(self.nodes, bool)
        self.need = 0
        """How many paths each fan must have. It may be lowered while `failures` runs."""

    def _new_search(self) -> kernel.Search:
        terminal, seen, routed = np.zeros((3, self._words), np.int64)
        log, queue, parent, tree = np.empty((4, self.nodes), np.int32)
        feeder, counts = np.arange(self.nodes, dtype=np.int32), np.zeros(16, np.int64)
        return kernel.Search(
            self._start,
            self._rows,
            terminal,
            seen,
            routed,
            log,
            feeder,
            queue,
            parent,
            tree,
            counts,
        )

    def neighbours(self, node: int) -> Ints:
        """The neighbours of a node that have not been removed."""
        neighbours = self.rank[self._adjacency[self.order[node]]]
        return neighbours[~self._removed[neighbours]]

    def remove(self, node: int) -> None:
        """Let no path use this node from now on."""
        self._removed[node] = True
        for search in self._searches:
            search.seen[node >> 5] |= 1 << (node & 31)

    def aim(self, terminals: Ints) -> None:
        """Make these nodes the only terminals."""
        bitset = np.zeros(self._words, np.int64)
        np.bitwise_or.at(bitset, terminals >> 5, 1 << (terminals & 31))
        for search in self._searches:
            search.terminal[:] = bitset
            search.counts[kernel.ADMITTED] = 0

    def most_alike(self, nodes: Ints) -> int:
        """The one of `nodes` that is next to most of the others. Changes the terminals."""
        self.aim(nodes)
        return engine.current.run(kernel.most_adjacent, self._searches[0], nodes)

    def failures(self, targets: Ints) -> Iterator[tuple[int, Shortfall | None]]:
        """Search a fan for each target in turn, after which it counts as a terminal.

        Yields the place and shortfall of each target that has fewer than `need` paths. Between
        waves of searches it yields the place reached and None, so that callers can report or stop.
        """
        place, failed = 0, None
        while place < len(targets):
            # The cost of a search falls as the terminals multiply, so the waves can widen.
            width = max(len(self._searches), _WAVE_ARCS // len(self._rows), place // 4)
            end = min(place + min(width, _WAVE_TARGETS), len(targets))
            # Failures come in runs, and each throws the work of the later threads away.
            threads = len(self._searches) if engine.current.is_compiled and failed is None else 1
            place, failed = self._wave(targets, place, end, min(threads, end - place))
            yield place, None if failed is None else self._shortfall(failed, int(targets[place]))
            place += failed is not None

    def _wave(
        self, targets: Ints, first: int, last: int, count: int
    ) -> tuple[int, kernel.Search | None]:
        """The first failure in a range, shared among some threads, and the search that met it."""
        shares = list(pairwise(first + (last - first) * i // count for i in range(count + 1)))

        def scan(i: int) -> int:
            search = self._searches[i]
            return engine.current.run(kernel.scan, search, targets, *shares[i], self.need)

        if count == 1:
            stops = [scan(0)]
        else:
            from concurrent.futures import ThreadPoolExecutor

            with ThreadPoolExecutor(count - 1) as pool:
                others = pool.map(scan, range(1, count))
                stops = [scan(0), *others]
        for stop, (_, end), search in zip(stops, shares, self._searches, strict=False):
            if stop < end:
                return stop, search
        return last, None

    def _shortfall(self, search: kernel.Search, source: int) -> Shortfall:
        """A fan is stopped by the nodes that its last sweep could enter but not leave."""
        entered = search.queue[: search.counts[kernel.QUEUED]]
        left = search.feeder[entered]
        side = np.append(left[left != source], source)
        stuck = np.setdiff1d(entered, side, assume_unique=True)
        return Shortfall(np.append(self._terminals(search, self.neighbours(source)), stuck), side)

    def drop_spare(self, links: Ints) -> Ints:
        """Delete each link in turn whose ends keep `need` paths without it; 1 for those, else 0."""
        spare = np.zeros(len(links), np.int64)
        engine.current.run(kernel.drop_spare, self._searches[0], links.ravel(), self.need, spare)
        return spare

    def paths(self, source: int) -> list[list[int]]:
        """The paths of the last fan, if that was for the only target, `source`."""
        search = self._searches[0]
        ends = np.concatenate([self.neighbours(source), search.log[: search.counts[kernel.LOGGED]]])
        feeder, paths = search.feeder.data, []
        for end in self._terminals(search, ends).tolist():
            path = [end]
            while feeder[path[-1]] not in (source, path[-1]):
                path.append(feeder[path[-1]])
            paths.append([source, *reversed(path)])
        return paths

    @staticmethod
    def _terminals(search: kernel.Search, nodes: Ints) -> Ints:
        found: Ints = nodes[search.terminal[nodes >> 5] >> (nodes & 31) & 1 == 1]
        return found


def _threads(nodes: int) -> int:
    if nodes < _THREADED_NODES:
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)
