"""Serves networkx's ``node_connectivity`` and ``minimum_node_cut`` from robustnet's kernel.

The answers and exceptions are networkx's, except where networkx counts loops or parallel links.
"""

import inspect
from collections.abc import Hashable
from typing import Any

import networkx as nx

import robustnet_plugin as rn
from robustnet_plugin.connectivity import Routes, routes_between
from robustnet_plugin.host.graph import Host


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
        if given["G"].is_directed():
            return "robustnet takes undirected graphs only"
        if given.get("flow_func") is not None:
            return "robustnet has its own flow algorithm, and takes no flow_func"
        return True

    @staticmethod
    def node_connectivity(
        G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
    ) -> int:
        graph = G.unwrapped()
        if s is not None or t is not None:
            return len(_routes(Host(graph), s, t).paths)
        return _report(graph).connectivity

    @staticmethod
    def minimum_node_cut(
        G: Graph, s: Hashable = None, t: Hashable = None, flow_func: None = None
    ) -> set[Hashable]:
        graph = G.unwrapped()
        if s is not None or t is not None:
            host = Host(graph)
            cut = _routes(host, s, t).cut
            return set() if graph.has_edge(s, t) else set(host.name(cut))
        report = _report(graph)
        if report.cut == ():
            raise nx.NetworkXError("Input graph is not connected")
        return set(list(graph)[1:] if report.cut is None else report.cut)


def _report(graph: Any) -> rn.Report:
    if not len(graph):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return rn.check(graph)


def _routes(host: Host, s: Hashable, t: Hashable) -> Routes:
    if s is None or t is None:
        raise nx.NetworkXError("Both source and target must be specified.")
    for node in s, t:
        if node not in host.graph:
            raise nx.NetworkXError(f"node {node} not in graph")
    return routes_between(host.topology, host.find(s), host.find(t))
