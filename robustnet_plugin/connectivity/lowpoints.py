"""Cuts of no failure or of one, read from a depth-first forest (Hopcroft and Tarjan, 1973)."""

from collections.abc import Iterator

import numpy as np

from robustnet_plugin.connectivity.adjacency import Adjacency, Forest
from robustnet_plugin.connectivity.cut import Cut
from robustnet_plugin.failure_model import FailureModel, Failures
from robustnet_plugin.topology import Ints, Topology


def tiny_cuts(topology: Topology, k: int, model: FailureModel) -> Iterator[Cut]:
    """The cuts of no failure. If there is none and k is 2, those of one."""
    forest = Adjacency(topology).depth_first()
    guarded, roots = model.guarded(topology.nodes), np.flatnonzero(forest.parent < 0)
    tops = roots[:0]
    if k == 2:
        tops = _bridged(topology, forest, model) if model.links_fail else _hanging(forest, model)
    if len(roots) == 1 and not len(tops):
        return
    order = np.empty_like(forest.rank)
    order[forest.rank] = np.arange(topology.nodes)
    ranks, held = np.flatnonzero(guarded[order]), _in_subtrees(forest, guarded[order])
    listed, lost = order[ranks], guarded[forest.parent[tops]] & (not model.links_fail)
    tops = tops[(held[tops] > 0) & (held[tops] + lost < len(listed))]
    if len(apart := roots[held[roots] > 0][1:]):
        tops = apart
    for top in tops.tolist():
        parent, first = int(forest.parent[top]), forest.rank[top]
        side = order[first : first + forest.size[top]]
        if parent >= 0 and model.links_fail:
            failures = Failures(links=[(min(top, parent), max(top, parent))])
        else:
            failures = Failures([parent] if parent >= 0 else [])
        # The protected nodes of a subtree stand together in `listed`, after its parent.
        ends = [*listed[:2].tolist(), int(listed[-1])]
        outside = next(
            node
            for node in ends
            if node not in failures.nodes and not 0 <= forest.rank[node] - first < len(side)
        )
        yield Cut(failures, side, (int(listed[ranks.searchsorted(first)]), outside))


def _hanging(forest: Forest, model: FailureModel) -> Ints:
    """The nodes whose subtree the failure of their parent cuts off."""
    tops = forest.hanging()
    parents = forest.parent[tops]
    # The first child of a root is cut off from nothing that its later children are not.
    is_first = (forest.parent[parents] < 0) & (forest.rank[tops] == forest.rank[parents] + 1)
    found: Ints = tops[~is_first & model.fallible(len(forest.rank))[parents]]
    return found


def _bridged(topology: Topology, forest: Forest, model: FailureModel) -> Ints:
    """The nodes whose subtree only one strand leaves. Every link joins a node to an ancestor."""
    ranks, widths = forest.rank[topology.links], model.widths(topology.links)
    lower, upper = np.maximum(*ranks.T), np.minimum(*ranks.T)
    upward = np.bincount(lower, widths, topology.nodes) - np.bincount(upper, widths, topology.nodes)
    return np.flatnonzero(_in_subtrees(forest, upward) == 1)


def _in_subtrees(forest: Forest, by_rank: np.ndarray) -> Ints:
    """The sum of some values over each node's subtree."""
    sums = np.concatenate([[0], np.cumsum(by_rank, dtype=np.int64)])
    found: Ints = sums[forest.rank + forest.size] - sums[forest.rank]
    return found
