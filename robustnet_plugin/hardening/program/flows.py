"""Weak cuts of a fractional plan, by maximum flows."""

from collections.abc import Iterator
from time import monotonic

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.hardening.fragments import Fragment
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Floats, Ints

_UNIT = 10_000
_SLACK = 50


def thin_fragments(
    problem: Problem, links: Ints, amounts: Floats, order: Ints, deadline: float
) -> Iterator[Fragment]:
    """Fragments whose cut, plus the amount of links that cross it, is under k.

    This is the fan test with capacities: a node carries 1, a new link its amount, and an old link
    any flow. The first node of `order` is the root, and cuts that hold it are missed.
    """
    nodes, need, root = problem.nodes, problem.k * _UNIT, int(order[0])
    # Flow enters node v at v, and leaves it at v + nodes. A terminal has an arc to the sink.
    sink, everyone = 2 * nodes, np.arange(nodes)
    first, second = np.concatenate([problem.topology.links, links]).T
    widths = np.append(np.full(len(problem.topology.links), need), np.rint(amounts * _UNIT))
    tails = np.concatenate([everyone, everyone + nodes, first + nodes, second + nodes, [root]])
    heads = np.concatenate([everyone + nodes, np.full(nodes, sink), second, first, [sink]])
    capacity = np.concatenate([np.full(nodes, _UNIT), np.zeros(nodes), widths, widths, [need]])
    capacity, tails, heads = np.array([capacity, tails, heads], np.int32)  # as scipy needs them
    network = coo_array((capacity, (tails, heads)), (sink + 1, sink + 1)).tocsr()
    through, drain = network.indptr[:nodes], network.indptr[nodes + 1 : sink + 1] - 1

    terminal = np.zeros(nodes, bool)
    terminal[Adjacency(problem.topology)[root]] = terminal[root] = True
    for source in order[~terminal[order]].tolist():
        if monotonic() > deadline:
            return
        row = slice(network.indptr[source + nodes], drain[source])
        direct = np.minimum(network.data[row], _UNIT)[terminal[network.indices[row]]].sum()
        if direct < need - _SLACK:
            network.data[through[source]] = need
            flow = maximum_flow(network, source, sink)
            if flow.flow_value < need - _SLACK:
                reached = np.zeros(sink + 1, bool)
                reached[breadth_first_order(network - flow.flow > 0, source)[0]] = True
                entered, left = reached[:nodes], reached[nodes:sink] & ~terminal
                yield Fragment(np.flatnonzero(left), np.flatnonzero(entered & ~left))
            network.data[through[source]] = _UNIT
        terminal[source], network.data[drain[source]] = True, need
