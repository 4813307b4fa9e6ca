"""The grower ``minimal``, beside networkx's growth model."""

from collections.abc import Iterator
from functools import partial

import igraph as ig
import networkx as nx
import numpy as np

import robustnet_plugin as rn
from measuring import Row, faster, peak_megabytes, scaling, seconds


def one_by_one(nodes: int) -> rn.Grower:
    grower = rn.Grower(nx.Graph(), 2)
    for _ in range(nodes):
        grower.add_node()
    return grower


def in_bulk(kind: type, nodes: int, **requirement: float) -> tuple[rn.Grower, list[rn.Step]]:
    grower = rn.Grower(kind(), **requirement)
    return grower, grower.extend([1] * nodes)


def located(nodes: int) -> list[tuple[int, dict[str, list[float]]]]:
    points = np.random.default_rng(0).random((nodes, 2)).tolist()
    return [(node, {"pos": point}) for node, point in enumerate(points)]


def by_distance(nodes: int) -> rn.Grower:
    grower = rn.Grower(nx.Graph(), 2, cost="euclidean")
    grower.extend([arrival] for arrival in located(nodes))
    return grower


def one_batch(failures: int, batch: list[tuple[int, dict[str, list[float]]]]) -> rn.Grower:
    grower = rn.Grower(nx.Graph(), failures, cost="euclidean")
    grower.add_nodes(batch)
    return grower


def rows() -> Iterator[Row]:
    peer = seconds(lambda: nx.barabasi_albert_graph(200_000, 3, seed=0))
    ours = seconds(partial(one_by_one, 200_000))
    yield faster("200,000 `add_node` calls, to `barabasi_albert_graph`", ours, peer, 0.5)
    for name, kind in ("networkx", nx.Graph), ("igraph", ig.Graph):
        ours = seconds(partial(in_bulk, kind, 200_000, failures=2))
        yield faster(f"`extend` by 200,000 on {name}, to the same", ours, peer, 1)

    for name, grow in (
        ("`add_node`", one_by_one),
        ("`extend`", partial(in_bulk, nx.Graph, failures=2)),
    ):
        sizes = [partial(grow, nodes) for nodes in (20_000, 200_000)]
        yield scaling(f"{name}, 20,000 to 200,000, time", *map(seconds, sizes), "s", 13)
        yield scaling(f"{name}, 20,000 to 200,000, memory", *map(peak_megabytes, sizes), "MB", 13)
    sizes = [partial(by_distance, nodes) for nodes in (10_000, 100_000)]
    yield scaling("by distance, 10,000 to 100,000, time", *map(seconds, sizes), "s", 13)

    grow = partial(in_bulk, nx.Graph, 2000, fraction=0.25)
    links = list(grow()[0].graph.edges)
    loading = seconds(lambda: nx.Graph().add_edges_from(links))
    yield faster("2,000 nodes at fraction 1/4, to loading its links", seconds(grow), loading, 0.2)

    for failures in 2, 3:
        sizes = [partial(one_batch, failures, located(nodes)) for nodes in (5_000, 50_000)]
        case = f"one batch by distance, f = {failures}, 5,000 to 50,000, time"
        yield scaling(case, *map(seconds, sizes), "s", 15)
