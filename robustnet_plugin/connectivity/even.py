"""Small cuts of a whole graph: a variant of Even's test (SIAM J. Comput. 4(3), 1975).

Take a smallest cut S, and a protected *root* that survives it. Go through the other protected nodes
in any order, and look for a fan from each to the root and the nodes before it. The first node that
S parts from the root has no fan of more than |S| paths, and any fan that falls short ends at a true
cut. That is one *round*, and it is all there is to do if the root cannot fail.

In case S holds the root, remove that, and play a round with a new root. One of the first |S| + 1
roots is outside S. Every node of S has a neighbour in both of the pieces that it parts, so a later
round needs fans only from the last root's neighbours, and a new root that shares most of them
leaves few to search. Where some nodes are unprotected, such rounds can raise a false alarm, and
only then are full ones played.

The order changes the time, never the answer. In a scattered order terminals are soon everywhere,
and searches stay local.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import log
from typing import Any

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.connectivity.adjacency import Adjacency
from robustnet_plugin.connectivity.capacity_fans import CapacityFans
from robustnet_plugin.connectivity.cut import Cut, cut_around
from robustnet_plugin.connectivity.fans import Fans
from robustnet_plugin.connectivity.routes import routes_between
from robustnet_plugin.connectivity.unit_fans import UnitFans
from robustnet_plugin.failure_model import PLAIN, FailureModel, Failures
from robustnet_plugin.topology import Ints, Mask, Topology, link_array

_VISITS_A_NODE = 8
"""Once later rounds have entered each node this often, they are tried on a shrunken graph."""

_FEW_ROUNDS = 8
"""With no more rounds than this to go, shrinking the graph does not pay."""

_SHRINKINGS = 3


def fan_cuts(topology: Topology, k: int, model: FailureModel, *, shrinking: bool) -> Iterator[Cut]:
    """Cuts of fewer than k failures, risks aside. If `shrinking`, each is smaller than the last."""
    guarded, fallible = model.guarded(topology.nodes), model.fallible(topology.nodes)
    root, adjacency = _first_root(topology, guarded, fallible), Adjacency(topology)
    test = _Test(topology, adjacency, root, k, model, shrinking=shrinking)
    if (apart := guarded & (test.fans.rank < 0)).any():
        yield Cut(Failures(), test.fans.order, (root, int(apart.argmax())))
        return
    yield from test.round(0, protected := test.protected())
    if not fallible[root]:
        return
    if model.protected is None:
        yield from test.later_rounds()
    elif _hangs_on_a_trusted_hub(topology, adjacency, test.fans.order, test.k, model):
        return
    elif len(protected) <= test.k or _Test(topology, adjacency, root, test.k).alarm():
        protected = protected[protected != 0]
        while len(test.roots) < test.k and len(protected) > 1:
            yield from test.round(int(protected[0]), protected := protected[1:])


def _first_root(topology: Topology, guarded: Mask, fallible: Mask) -> int:
    """One that cannot fail and has many such neighbours, or else one that leaves few suspects."""
    if fallible.any() and len(choices := np.flatnonzero(guarded & ~fallible)):
        first, second = topology.links.T
        sturdy = topology.links[~(fallible[first] | fallible[second])]
        return int(choices[np.bincount(sturdy.ravel(), minlength=len(guarded))[choices].argmax()])
    choices = np.flatnonzero(guarded)
    return int(choices[topology.degrees[choices].argmin()])


class _Test:
    """The rounds of one test. Nodes go by the numbers of `fans`, where the first root is 0."""

    def __init__(
        self,
        topology: Topology,
        adjacency: Adjacency,
        root: int,
        k: int,
        model: FailureModel = PLAIN,
        *,
        shrinking: bool = False,
    ) -> None:
        self._topology, self._model, self._shrinking, self.k = topology, model, shrinking, k
        self.fans: Fans[Any] = (
            UnitFans(adjacency, root)
            if model.fallible(topology.nodes).all()
            else CapacityFans(adjacency, root, topology.links, model)
        )
        self.roots: list[int] = []

    def protected(self) -> Ints:
        """The protected nodes, in a scattered order."""
        nodes = _scattered(self.fans.nodes)
        found: Ints = nodes[self._model.guarded(self._topology.nodes)[self.fans.order[nodes]]]
        return found

    def round(self, root: int, suspects: Ints) -> Iterator[Cut]:
        """The cuts that hold all earlier roots, and part a suspect from this one."""
        fans, order, earlier = self.fans, self.fans.order, self.roots.copy()
        self.roots.append(root)
        is_open = np.ones(fans.nodes, bool)
        is_open[fans.aim_at_root(root)] = False
        targets = suspects[is_open[suspects]]
        fans.need = self.k - len(earlier)
        for place, short in fans.failures(targets):
            progress.report("checking", _share_done(place, len(targets), len(earlier), self.k))
            if short:
                rim, pair = order[[*earlier, *short.cut]], order[[targets[place], root]].tolist()
                side = order[short.side]
                yield (cut := cut_around(self._topology, self._model, side, rim.tolist(), (*pair,)))
                if self._shrinking:
                    self.k, fans.need = cut.failures.size, cut.failures.size - len(earlier)

    def later_rounds(self, roots: Sequence[int] = ()) -> Iterator[Cut]:
        """The cuts that hold the first root, by rounds on each last root's neighbours."""
        fans = self.fans
        assert isinstance(fans, UnitFans)
        chosen = roots or _alike_roots(fans, self.k)
        patience = np.inf if roots else fans.visits + _VISITS_A_NODE * fans.nodes
        for last, root in pairwise(chosen):
            if len(self.roots) >= self.k:
                return
            if fans.visits > patience and len(self.roots) + _FEW_ROUNDS < self.k:
                if _clears_when_shrunk(self._topology, fans.order[chosen], self.k):
                    return
                patience = np.inf
            yield from self.round(root, fans.neighbours(last))

    def alarm(self, roots: Sequence[int] = ()) -> Cut | None:
        """The first cut that the later rounds find, with no first round played."""
        self.fans.remove(0)
        self.roots.append(0)
        with progress.listening(None):
            return next(self.later_rounds(roots), None)


def _hangs_on_a_trusted_hub(
    topology: Topology, adjacency: Adjacency, component: Ints, k: int, model: FailureModel
) -> bool:
    """Whether k - 1 failures part no protected node from one node that never fails."""
    if model.trusted is None or not len(hubs := component[model.trusted[component]]):
        return False
    test = _Test(topology, adjacency, int(hubs[topology.degrees[hubs].argmax()]), k, model)
    with progress.listening(None):
        return next(test.round(0, test.protected()), None) is None


def _alike_roots(fans: UnitFans, k: int) -> list[int]:
    """Up to k roots from node 0 on, each with much the same neighbours as the one before."""
    roots, taken = [0], np.zeros(fans.nodes, bool)
    while len(roots) < k:
        taken[roots[-1]] = True
        neighbours = fans.neighbours(roots[-1])
        if (root := fans.most_alike(neighbours[~taken[neighbours]], taken)) is None:
            break
        roots.append(root)
    return roots


def _clears_when_shrunk(topology: Topology, roots: Ints, k: int) -> bool:
    """Whether the later rounds pass on the nodes near the roots, with links for far detours.

    In a thick ring each round would go all the way round again. The detours share no node, so a
    cut of the whole graph would show here too, and be no larger.
    """
    near, links = np.zeros(topology.nodes, bool), topology.links
    near[roots] = True
    for _ in range(2):
        near[links[near[links[:, 0]] | near[links[:, 1]]]] = True
    inner, detours = links[near[links[:, 0]] & near[links[:, 1]]], link_array([])
    for _ in range(_SHRINKINGS if 2 * len(inner) < len(links) else 0):
        small = Topology(topology.nodes, np.concatenate([inner, detours]))
        test = _Test(small, Adjacency(small), int(roots[0]), k)
        if not (alarm := test.alarm(test.fans.rank[roots].tolist())):
            return True
        detours = _detours(routes_between(topology, *alarm.separated), near)
    return False


def _detours(paths: list[list[int]], near: Mask) -> Ints:
    """A link for each stretch of a path from one near node to the next."""
    return link_array([step for path in paths for step in pairwise(np.array(path)[near[path]])])


def _scattered(nodes: int) -> Ints:
    """All nodes, as fixed pseudo-random samples of doubling size, each sample in memory order."""
    mixed = np.arange(nodes, dtype=np.uint64)
    for _ in range(2):
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return np.argsort(np.frexp(mixed)[1].astype(np.uint8), kind="stable")


def _share_done(place: int, targets: int, roots: int, k: int) -> float:
    """A rough share: the first root takes most of the time, and its early searches most of that."""
    return 0.8 + 0.2 * roots / max(k, roots) if roots else 0.8 * log(place + 1) / log(targets + 1)
