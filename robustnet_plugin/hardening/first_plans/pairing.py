"""Few links for any number of failures: find the link ends that are lacking, and pair them off.

A fragment behind s nodes lacks k - s link ends, and disjoint fragments cannot share any, which
gives a lower bound. A random pairing of just those ends is nearly always robust, or a few swaps
away from it, and then it is optimal.
"""

from collections import Counter, defaultdict
from heapq import heapify, heappop, heappush
from random import Random

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.bounds import ends_bound, pieces_bound
from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.hardening.fragments import Fragment, disjoint, pieces, weak_fragments
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Ints, Link, Topology, link_array

_ROUNDS = 40
_TRIES = 50
_COUNTED_CUTS = 3
_NESTED_NODES = 500


def paired_links(problem: Problem) -> tuple[Ints, int]:
    """Links that are robust or close to it, and a lower bound on how many are needed."""
    pairing = _Pairing(problem.topology, problem.room, Random(0))
    ends, bound = _Ends(problem), 0
    for _ in range(_ROUNDS):
        progress.report("pairing link ends")
        pairing.supply(ends.wanted)
        weak = weak_fragments(problem.topology.plus(pairing.links()), problem.k)
        if not weak:
            break
        bound = max(bound, _crowded_cut_bound(problem, weak))
        fragments = disjoint(weak, problem.nodes)
        tangled = [f for f in fragments if not ends.provide(f.side, pairing.adjacency)]
        for fragment in weak:  # one that holds another may lack more
            if len(fragment.side) <= _NESTED_NODES:
                ends.provide(fragment.side, pairing.adjacency)
        if len(tangled) == len(fragments) and bound > len(pairing.links()):
            break  # a cut with many pieces needs more links than any swap can give
        for fragment in tangled:
            pairing.swap_across(fragment)
    return link_array(pairing.links()), max(bound, ends_bound(int(ends.proven.sum())))


def pair_off(topology: Topology, wanted: Ints, room: Ints, random: Random) -> list[Link]:
    """New links that give each node its wanted number of ends, as far as there is room."""
    pairing = _Pairing(topology, room, random)
    pairing.supply(wanted)
    return pairing.links()


def _crowded_cut_bound(problem: Problem, weak: list[Fragment]) -> int:
    """The bound from the pieces of the cuts that most fragments share."""
    bound = 0
    for cut, _ in Counter(tuple(fragment.cut) for fragment in weak).most_common(_COUNTED_CUTS):
        count = int(pieces(problem.nodes, problem.topology.links, cut).max()) + 1
        bound = max(bound, pieces_bound(count, problem.k - len(cut)))
    return bound


class _Ends:
    """How many new link ends each node should get, and how many are provably needed."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.wanted = problem.lack.copy()
        # Disjoint groups of nodes, each named by a member, and the ends that each lacks.
        self._group = np.arange(problem.nodes)
        self.proven = problem.lack.copy()

    def provide(self, side: Ints, adjacency: Adjacency) -> bool:
        """Give a fragment the ends that it lacks. Returns whether it got any."""
        around = np.setdiff1d(np.concatenate([adjacency[node] for node in side]), side)
        lacking, inside = self._problem.k - len(around), np.unique(self._group[side])
        if lacking > self.proven[inside].sum():
            self.proven[inside] = 0
            members = np.isin(self._group, inside)
            self._group[members] = np.flatnonzero(members)
            self._group[side], self.proven[side[0]] = side[0], lacking
        before = self.wanted[side].sum()
        for _ in range(lacking - before):
            if len(free := side[self.wanted[side] < self._problem.room[side]]):
                load = self.wanted[free], self._problem.topology.degrees[free]
                self.wanted[free[np.lexsort(load[::-1])[0]]] += 1
        return bool(self.wanted[side].sum() > before)


class _Pairing:
    """New links, kept distinct from each other and from the old ones."""

    def __init__(self, topology: Topology, room: Ints, random: Random) -> None:
        self.adjacency = Adjacency(topology)
        self._degrees, self._room, self._random = topology.degrees, room, random
        self._partners: defaultdict[int, list[int]] = defaultdict(list)
        self._used = np.zeros(topology.nodes, np.int64)

    def links(self) -> list[Link]:
        return [(a, b) for a, partners in self._partners.items() for b in partners if a < b]

    def supply(self, wanted: Ints) -> None:
        """Pair off the wanted ends that no link has yet, neediest first (Havel and Hakimi)."""
        for node in np.flatnonzero(self._used > wanted).tolist():  # a stopgap of the last round
            if self._used[node] > wanted[node]:
                self._unlink(node, self._partners[node][-1])
        short = wanted - self._used
        heap = [
            (-int(short[v]), self._random.random(), v) for v in np.flatnonzero(short > 0).tolist()
        ]
        heapify(heap)
        left_over = []
        while heap:
            missing, _, node = heappop(heap)
            barred, passed = self._barred(node), []
            while missing and heap:
                theirs, _, other = heappop(heap)
                if other not in barred:
                    self._link(node, other)
                    missing, theirs = missing + 1, theirs + 1
                if theirs:
                    passed.append((theirs, self._random.random(), other))
            for entry in passed:
                heappush(heap, entry)
            left_over += [node] * -missing
        while left_over:
            node = left_over.pop()
            if left_over and self._splice(node, left_over[-1]):
                left_over.pop()
            else:
                self._link_anywhere(node, wanted)

    def swap_across(self, fragment: Fragment) -> None:
        """Trade partners between a link that stays behind the cut and one that ends beyond it."""
        far = fragment.beyond(len(self._used))
        side, others = (
            fragment.side[self._used[fragment.side] > 0],
            np.flatnonzero(far * self._used),
        )
        for _ in range(_TRIES if len(side) and len(others) else 0):
            (a, b), (c, d) = self._some_link(side), self._some_link(others)
            if not far[b] and c not in self._barred(a) and d not in self._barred(b):
                self._unlink(a, b)
                self._unlink(c, d)
                self._link(a, c)
                self._link(b, d)
                return

    def _splice(self, first: int, second: int) -> bool:
        """Serve two ends that cannot be paired, by giving each one end of another link."""
        linked = np.flatnonzero(self._used)
        for _ in range(_TRIES if len(linked) else 0):
            a, b = self._some_link(linked)
            if a not in self._barred(first) and b not in self._barred(second):
                self._unlink(a, b)
                self._link(first, a)
                self._link(second, b)
                return True
        return False

    def _link_anywhere(self, node: int, wanted: Ints) -> None:
        free = self._room > np.maximum(self._used, wanted)
        free[list(self._barred(node))] = False
        if len(others := np.flatnonzero(free)):
            load = (self._degrees + self._used)[others]
            self._link(node, int(self._random.choice(others[load == load.min()].tolist())))

    def _some_link(self, nodes: Ints) -> Link:
        node = int(nodes[self._random.randrange(len(nodes))])
        return node, self._random.choice(self._partners[node])

    def _barred(self, node: int) -> set[int]:
        return {node, *self.adjacency[node].tolist(), *self._partners[node]}

    def _link(self, a: int, b: int) -> None:
        for node, other in (a, b), (b, a):
            self._partners[node].append(other)
            self._used[node] += 1

    def _unlink(self, a: int, b: int) -> None:
        for node, other in (a, b), (b, a):
            self._partners[node].remove(other)
            self._used[node] -= 1
