"""Small cuts of a whole graph: a variant of Even's test (SIAM J. Comput. 4(3), 1975).

Take a smallest cut S, and a *root* outside it. Go through the other nodes in any order, and look
for a fan from each to the root's neighbours and the nodes before it. The first node that S parts
from the root has no fan of more than |S| paths, and any fan that falls short ends at a true cut.

In case S holds the root, remove that, and take a new root. Every node of a smallest cut has a
neighbour in every piece, so this time only the old root's neighbours need a fan, and a new root
that shares most of them leaves few to search. One of the first |S| + 1 roots is outside S.

The order changes the time, never the answer. In a scattered order terminals are soon everywhere,
and searches stay local.
"""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.connectivity.adjacency import Adjacency
from robustnet_plugin.connectivity.fans import Fans
from robustnet_plugin.topology import Ints, Topology


class Cut(NamedTuple):
    """Nodes whose removal splits a graph."""

    nodes: list[int]  # in rising order
    side: Ints  # some, but not all, of the pieces that are left
    separated: tuple[int, int]  # a node of `side`, and one of the other pieces


def smallest_cut(topology: Topology) -> Cut | None:
    """A smallest cut, or None for a complete graph."""
    if topology.is_complete:
        return None
    best = _around_weakest(topology)
    for cut in _cuts(topology, len(best.nodes), shrinking=True):
        best = cut
    return best


def cut_below(topology: Topology, k: int) -> Cut | None:
    """Some cut of fewer than k nodes, if there is one. A complete graph has no cut at all."""
    if topology.is_complete:
        return None
    if topology.degrees.min() < k:
        return _around_weakest(topology)
    return next(cuts_below(topology, k), None)


def cuts_below(topology: Topology, k: int) -> Iterator[Cut]:
    """Cuts of fewer than k nodes, as they are found: at least one if any exists, but not all."""
    return iter(()) if topology.is_complete else _cuts(topology, k, shrinking=False)


def is_connected(topology: Topology, k: int) -> bool:
    """Whether the graph is k-connected."""
    return topology.nodes > k and cut_below(topology, k) is None


def _around_weakest(topology: Topology) -> Cut:
    """The neighbours of a node of least degree."""
    node, links = int(topology.degrees.argmin()), topology.links
    neighbours = np.concatenate([links[links[:, 1] == node, 0], links[links[:, 0] == node, 1]])
    far = np.ones(topology.nodes, bool)
    far[neighbours] = far[node] = False
    return Cut(neighbours.tolist(), np.array([node]), (node, int(far.argmax())))


def _cuts(topology: Topology, k: int, *, shrinking: bool) -> Iterator[Cut]:
    """Cuts of fewer than k nodes. If `shrinking`, each is smaller than the last."""
    if k == 0:
        return
    adjacency = Adjacency(topology)
    if k <= 2:
        yield from _tiny_cuts(adjacency, k, shrinking=shrinking)
        return
    fans = Fans(adjacency, int(topology.degrees.argmin()))
    if fans.nodes < topology.nodes:
        yield Cut([], fans.order, (int(fans.order[0]), int(fans.rank.argmin())))
        return

    roots: list[int] = []
    root, suspects = 0, _scattered(fans.nodes)
    while len(roots) < k and len(suspects):
        fans.remove(root)
        neighbours = fans.neighbours(root)
        targets = suspects[~np.isin(suspects, np.append(neighbours, root), kind="table")]
        fans.aim(neighbours)
        fans.need = k - len(roots)
        for place, shortfall in fans.failures(targets):
            progress.report("checking", _share_done(place, len(targets), len(roots), k))
            if shortfall:
                nodes = sorted(fans.order[[*roots, *shortfall.cut]].tolist())
                inside, outside = fans.order[[targets[place], root]].tolist()
                yield Cut(nodes, fans.order[shortfall.side], (inside, outside))
                if shrinking:
                    k, fans.need = len(nodes), len(shortfall.cut)
        roots.append(root)
        root, suspects = fans.most_alike(neighbours), neighbours


def _tiny_cuts(adjacency: Adjacency, k: int, *, shrinking: bool) -> Iterator[Cut]:
    """Cuts of no node or, if k is 2, of one, from a depth-first forest."""
    forest = adjacency.depth_first()
    # The first child of node 0 is not cut off from anything unless there is another.
    tops = np.flatnonzero(forest.parent < 0)[1:]
    if k == 2 and not len(tops):
        tops = forest.hanging()[forest.rank[forest.hanging()] > 1]
    order = np.argsort(forest.rank) if len(tops) else tops
    for top in tops[: 1 if shrinking else None].tolist():
        parent, first = int(forest.parent[top]), forest.rank[top]
        side = order[first : first + forest.size[top]]
        yield Cut([parent] if parent >= 0 else [], side, (top, int(order[1]) if parent == 0 else 0))


def _scattered(nodes: int) -> Ints:
    """All nodes, as fixed pseudo-random samples of doubling size, each sample in memory order."""
    mixed = np.arange(nodes, dtype=np.uint64)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return np.argsort(np.frexp(mixed)[1].astype(np.uint8), kind="stable")


def _share_done(place: int, targets: int, roots: int, k: int) -> float:
    """A rough share: the first root takes most of the time, and its early searches most of that."""
    return 0.8 + 0.2 * roots / k if roots else 0.8 * log(place + 1) / log(targets + 1)
