"""Serves networkx's connectivity functions, through robustnet's public names alone.

The answers and exceptions are networkx's, except where networkx miscounts loops or parallel links.
"""

import inspect
import math
from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

import robustnet_plugin as rn


class Graph:
    """A networkx graph, marked as ours. It holds no copy, so it is never stale."""

    __networkx_backend__ = "robustnet"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def is_directed(self) -> bool:
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.graph.is_multigraph())

    def unwrapped(self) -> Any:
        """The graph, rid of this wrapper in its cache: networkx would warn of it at each call."""
        cache = getattr(self.graph, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop(self.__networkx_backend__, None)
        return self.graph


class Interface:
    """What networkx asks of a backend."""

    @staticmethod
    def convert_from_nx(graph: Any, *args: Any, **kwargs: Any) -> Graph:
        return Graph(graph)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        return result.graph if isinstance(result, Graph) else result

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        given = inspect.signature(getattr(Interface, name)).bind(*args, **kwargs).arguments
        if (graph := given["G"]).is_directed():
            return "robustnet takes undirected graphs only"
        for argument in "flow_func", "auxiliary", "residual":
            if given.get(argument) is not None:
                return f"robustnet has its own flow algorithm, and takes no {argument}"
        k = given.get("k") if name == "all_node_cuts" else None
        if k is not None and k != rn.check(Interface.convert_to_nx(graph)).connectivity:
            return "robustnet lists smallest cuts only, and k is not their size"
        return True

    @staticmethod
    def node_connectivity(
        G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
    ) -> int:
        graph = G.unwrapped()
        if _ends(graph, s, t):
            return len(_paths(graph, s, t))
        return rn.check(graph).connectivity

    @staticmethod
    def minimum_node_cut(
        G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
    ) -> set[Hashable]:
        graph = G.unwrapped()
        if not (ends := _ends(graph, s, t)):
            cut = _connected(rn.check(graph)).cut
            return set(list(graph)[1:] if cut is None else cut)
        if graph.has_edge(s, t):
            return set()
        return set(graph[s] if s == t else rn.check(graph, protect=ends).cut or ())

    @staticmethod
    def edge_connectivity(
        G: Graph,
        s: Hashable = None,
        t: Hashable = None,
        flow_func: None = None,
        cutoff: int | None = None,
    ) -> int:
        found = _link_report(G.unwrapped(), s, t).connectivity
        return found if cutoff is None else min(found, cutoff)

    @staticmethod
    def minimum_edge_cut(
        G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
    ) -> set[tuple[Hashable, Hashable]]:
        report = _link_report(graph := G.unwrapped(), s, t)
        cut: Any = (_connected(report) if s is None else report).cut or ()
        if s is None:
            return set(cut)
        near, stack, barred = {s}, [s], {*map(frozenset, cut)}  # each link is named from s's side
        while stack:
            node = stack.pop()
            stack += (new := {v for v in graph[node] if frozenset((node, v)) not in barred} - near)
            near |= new
        return {(a, b) if a in near else (b, a) for a, b in cut}

    @staticmethod
    def is_k_edge_connected(G: Graph, k: int) -> bool:
        if k < 1:
            raise ValueError(f"k must be positive, not {k}")
        graph = G.unwrapped()
        return len(graph) >= k + 1 and rn.is_robust(graph, math.ceil(k) - 1, failing="links")

    @staticmethod
    def all_node_cuts(
        G: Graph, k: int | None = None, flow_func: None = None
    ) -> Iterator[set[Hashable]]:
        _ends(graph := G.unwrapped(), None, None)
        report = _connected(rn.check(graph))
        if report.cut is not None:
            spots = rn.weak_spots(graph, report.connectivity, limit=None)
            yield from (set(spot.cut) for spot in spots)

    @staticmethod
    def k_components(G: Graph, flow_func: None = None) -> dict[int, list[set[Hashable]]]:
        return rn.k_components(G.unwrapped())

    @staticmethod
    def node_disjoint_paths(
        G: Graph,
        s: Hashable,
        t: Hashable,
        flow_func: None = None,
        cutoff: int | None = None,
        auxiliary: None = None,
        residual: None = None,
    ) -> Iterator[list[Hashable]]:
        _require_nodes(graph := G.unwrapped(), s, t)
        paths = _paths(graph, s, t)
        if not (paths := paths if cutoff is None else paths[: math.ceil(min(cutoff, len(paths)))]):
            raise nx.NetworkXNoPath
        yield from paths


def _ends(graph: Any, s: Hashable, t: Hashable) -> list[Hashable] | None:
    """The two nodes that a call is about, or None if it is about the whole graph."""
    if s is None and t is None:
        if not len(graph):
            raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
        return None
    if s is None or t is None:
        raise nx.NetworkXError("Both source and target must be specified.")
    _require_nodes(graph, s, t)
    return [s, t]


def _require_nodes(graph: Any, *nodes: Hashable) -> None:
    for node in nodes:
        if node not in graph:
            raise nx.NetworkXError(f"node {node} not in graph")


def _connected(report: rn.Report) -> rn.Report:
    if report.cut == ():
        raise nx.NetworkXError("Input graph is not connected")
    return report


def _paths(graph: Any, s: Hashable, t: Hashable) -> list[list[Hashable]]:
    """For networkx, a node has a route to itself by way of each neighbour."""
    return rn.disjoint_paths(graph, s, t) if s != t else [[s, v] for v in graph[s] if v != s]


def _link_report(graph: Any, s: Hashable, t: Hashable) -> rn.Report:
    if (ends := _ends(graph, s, t)) and s == t:
        raise nx.NetworkXError("source and sink are the same node")
    return rn.check(graph, failing="links", protect=ends)
