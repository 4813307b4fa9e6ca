"""Answers that owe nothing to robustnet's own algorithms, and helpers to compare with them."""

from itertools import combinations

import igraph as ig
import networkx as nx

BACKENDS = ["networkx", "igraph"]


def empty(backend):
    return nx.Graph() if backend == "networkx" else ig.Graph()


def on(backend, graph):
    """A networkx graph, copied to a backend."""
    return graph.copy() if backend == "networkx" else ig.Graph.from_networkx(graph)


def simple(graph):
    """Any host graph as a networkx graph of labels, without loops and parallel links."""
    result = nx.Graph()
    if isinstance(graph, ig.Graph):
        keys = [key for key in ("name", "_nx_name") if key in graph.vs.attributes()]
        labels = graph.vs[keys[0]] if keys else range(graph.vcount())
        result.add_nodes_from(labels)
        result.add_edges_from((labels[a], labels[b]) for a, b in graph.get_edgelist() if a != b)
    else:
        result.add_nodes_from(graph)
        result.add_edges_from((a, b) for a, b in graph.edges() if a != b)
    return result


def link_set(graph):
    return {frozenset(link) for link in simple(graph).edges}


def link_count(graph):
    """Links as stored, so that a repeated one shows."""
    return graph.ecount() if isinstance(graph, ig.Graph) else graph.number_of_edges()


def connectivity(graph):
    """Node connectivity according to igraph."""
    graph = nx.convert_node_labels_to_integers(simple(graph))
    return ig.Graph(len(graph), list(graph.edges)).vertex_connectivity() if len(graph) > 1 else 0


def survives(graph, failures):
    """Robustness by its definition: try every set of failures."""
    graph = simple(graph)
    return len(graph) >= failures + 2 and all(
        nx.is_connected(graph.subgraph(set(graph) - set(failed)))
        for failed in combinations(graph, failures)
    )
