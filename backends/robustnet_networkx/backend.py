"""The robustnet backend for networkx graphs."""

import sys
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

import robustnet_plugin as rn


class NetworkxBackend:
    """Labels are networkx's own nodes."""

    name = "networkx"

    def owns(self, graph: object) -> bool:
        networkx = sys.modules.get("networkx")
        kind = graph if isinstance(graph, type) else type(graph)
        return networkx is not None and issubclass(kind, networkx.Graph)

    def create(self, using: Any, attributes: Mapping[str, Any], parallel: bool) -> Any:
        import networkx as nx

        graph = nx.empty_graph(0, using, default=nx.MultiGraph if parallel else nx.Graph)
        graph.graph.update(attributes)
        return graph

    def is_directed(self, graph: Any) -> bool:
        return bool(graph.is_directed())

    def is_frozen(self, graph: Any) -> bool:
        return bool(getattr(graph, "frozen", False))

    def labels(self, graph: Any) -> list[Hashable]:
        return list(graph)

    def links(self, graph: Any) -> NDArray[np.int64]:
        index = dict(zip(graph, range(len(graph)), strict=True)).__getitem__
        if graph.is_multigraph() or self.is_frozen(graph):  # a view's lengths are slow
            ends = map(index, chain.from_iterable(graph.edges()))
            return np.fromiter(ends, np.int64).reshape(-1, 2)
        adjacency = dict(graph.adjacency())
        degrees = np.fromiter(map(len, adjacency.values()), np.int64, len(adjacency))
        nodes = np.fromiter(map(index, adjacency), np.int64, len(adjacency))
        neighbours = map(index, chain.from_iterable(adjacency.values()))
        first, second = nodes.repeat(degrees), np.fromiter(neighbours, np.int64, degrees.sum())
        once = first <= second
        return np.column_stack([first[once], second[once]])

    def node_attributes(self, graph: Any) -> list[Mapping[str, Any]]:
        return [attributes for _, attributes in graph.nodes(data=True)]

    def link_attributes(self, graph: Any) -> list[Mapping[str, Any]]:
        return [attributes for _, _, attributes in graph.edges(data=True)]

    def graph_attributes(self, graph: Any) -> Mapping[str, Any]:
        return dict(graph.graph)

    def stamp(self, graph: Any) -> object:
        # Counting links takes linear time, but every networkx method that changes a graph empties
        # its cache, so a token left there stays until the next change.
        cache = getattr(graph, "__networkx_cache__", None)
        return object() if cache is None else cache.setdefault("robustnet", object())

    def add(
        self,
        graph: Any,
        labels: Sequence[Hashable],
        links: Collection[tuple[int, int]],
        node_attributes: Sequence[Mapping[str, Any]],
        link_attributes: Sequence[Mapping[str, Any]],
    ) -> None:
        new = labels[len(graph) :]
        try:
            if node_attributes:
                graph.add_nodes_from(zip(new, map(dict, node_attributes), strict=True))
            else:
                graph.add_nodes_from(new)
            if link_attributes:
                described = zip(links, map(dict, link_attributes), strict=True)
                graph.add_edges_from((labels[a], labels[b], data) for (a, b), data in described)
            else:
                graph.add_edges_from((labels[a], labels[b]) for a, b in links)
        except BaseException:
            graph.remove_edges_from((labels[a], labels[b]) for a, b in links)
            graph.remove_nodes_from(new)
            raise


@rn.hookimpl
def robustnet_backends() -> list[rn.Backend]:
    return [NetworkxBackend()]
