"""Check: exact answers about how many failures a network survives."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from robustnet_plugin import connectivity
from robustnet_plugin.arguments import whole_number
from robustnet_plugin.errors import InputError
from robustnet_plugin.host.graph import Host, LabelledLink
from robustnet_plugin.topology import Topology


@dataclass(frozen=True)
class Report:
    """What `check` found.

    Attributes
    ----------
    connectivity
        The fewest failures that split the network, so it survives one less. A complete network
        of n nodes has n - 1, and one of fewer than two nodes has 0.
    cut
        The labels of a smallest set of nodes whose failure splits the network: empty if it is
        disconnected already, None if it is complete.
    separated
        Two nodes that the cut parts, or None if there is no cut.
    """

    connectivity: int
    cut: tuple[Hashable, ...] | None
    separated: LabelledLink | None


def check(graph: Any) -> Report:
    """Find the exact node connectivity of a graph, and a smallest cut as its witness.

    Loops and parallel links count for nothing. The same graph always gives the same cut. On
    sparse graphs the time is close to linear in the number of links.

    Examples
    --------
    >>> import networkx as nx
    >>> check(nx.Graph(["ab", "bc", "ca", "cd", "de", "ec"]))
    Report(connectivity=1, cut=('c',), separated=('a', 'd'))
    """
    host = Host(graph)
    return report_on(host.topology, host.labels)


def report_on(topology: Topology, labels: Sequence[Hashable]) -> Report:
    """`check`, for a network that is in no host graph."""
    cut = connectivity.smallest_cut(topology)
    if cut is None:
        return Report(max(topology.nodes - 1, 0), None, None)
    separated = labels[min(cut.separated)], labels[max(cut.separated)]
    return Report(len(cut.nodes), tuple(labels[node] for node in cut.nodes), separated)


def is_robust(graph: Any, failures: int) -> bool:
    """Whether the graph's connectivity is more than `failures`.

    Exact, and faster than `check`: it looks for ``failures + 1`` routes and no more.

    Examples
    --------
    >>> import networkx as nx
    >>> is_robust(nx.cycle_graph(5), 1), is_robust(nx.cycle_graph(5), 2)
    (True, False)
    """
    failures = whole_number(failures, "failures")
    return connectivity.is_connected(Host(graph).topology, failures + 1)


def disjoint_paths(graph: Any, a: Hashable, b: Hashable) -> list[list[Hashable]]:
    """Find a largest set of routes from `a` to `b` that share no inner node, shortest first.

    A direct link counts as one route. The time is at most linear in the graph for each route.

    Examples
    --------
    >>> import networkx as nx
    >>> disjoint_paths(nx.cycle_graph(5), 0, 2)
    [[0, 1, 2], [0, 4, 3, 2]]
    """
    host = Host(graph)
    source, target = host.find(a), host.find(b)
    if source == target:
        raise InputError(f"both ends are {a!r}; name two different nodes")
    routes = connectivity.routes_between(host.topology, source, target)
    return [list(host.name(path)) for path in routes.paths]
