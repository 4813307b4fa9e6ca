"""The exact check and `generate`, beside networkx and igraph."""

import random
from collections.abc import Callable, Iterator
from functools import partial

import igraph as ig
import networkx as nx

import robustnet_plugin as rn
from measuring import Row, faster, peak_megabytes, scaling, seconds
from robustnet_plugin.connectivity import engine


def planted(nodes: int, behind: int) -> ig.Graph:
    """Two random 6-regular graphs that touch only at 3 nodes, which are then a smallest cut."""
    graph = ig.Graph.K_Regular(behind, 6) + ig.Graph.K_Regular(nodes - behind - 3, 6) + 3
    sides = range(behind), range(behind, nodes - 3)
    cut = range(nodes - 3, nodes)
    graph.add_edges([(c, v) for c in cut for side in sides for v in random.sample(side, 4)])
    return graph


def torus(nodes: int) -> ig.Graph:
    side = next(side for side in range(int(nodes**0.5), 0, -1) if nodes % side == 0)
    return ig.Graph.Lattice([side, nodes // side], circular=True)


FAMILIES: dict[str, Callable[[int], ig.Graph]] = {
    "Harary": lambda nodes: rn.generate(nodes, 3, backend="igraph"),
    "random 6-regular": lambda nodes: ig.Graph.K_Regular(nodes, 6),
    "torus": torus,
    "Barabasi-Albert": lambda nodes: ig.Graph.Barabasi(nodes, 3),
    "planted cut, balanced": lambda nodes: planted(nodes, nodes // 2),
    "planted cut, 20 nodes": lambda nodes: planted(nodes, 20),
}


def small() -> Iterator[Row]:
    compiled = engine.current
    for name, build in FAMILIES.items():
        graph = build(600)
        hosts = {"igraph": graph, "networkx": nx.Graph(graph.get_edgelist())}
        assert rn.check(graph).connectivity > 2, "the shortcut for tiny cuts would flatter us"
        peer = min(
            seconds(graph.vertex_connectivity, 1),
            seconds(partial(nx.node_connectivity, hosts["networkx"]), 1),
        )
        for way, times in ("compiled", 1000), ("without numba", 50):
            engine.current = compiled if times == 1000 else engine.Engine(may_compile=False)
            ours = max(seconds(partial(rn.check, host), 5) for host in hosts.values())
            yield faster(f"600 nodes, {name}, {way}", ours, peer, times)
        engine.current = compiled


def large() -> Iterator[Row]:
    building = seconds(lambda: nx.hkn_harary_graph(4, 10**6))
    for backend, times in ("networkx", 1), ("igraph", 8):
        ours = seconds(partial(rn.generate, 10**6, 3, backend=backend))
        yield faster(
            f"`generate` a million on {backend}, to `hkn_harary_graph`", ours, building, times
        )
    check = partial(rn.check, FAMILIES["Harary"](10**6))
    million, memory = seconds(check), peak_megabytes(check)
    yield faster("check a million, Harary, to `hkn_harary_graph` building it", million, building, 1)
    yield Row("the same, memory beyond the host", f"{memory:.0f} MB", "under 1,000", memory < 1000)
    for failures in 99, 500:
        ours = seconds(partial(rn.check, rn.generate(1000, failures, backend="igraph")))
        yield faster(f"1,000 nodes, Harary f = {failures}, to the million", ours, million, 1)


def growing() -> Iterator[Row]:
    for name, build in FAMILIES.items():
        checks = [partial(rn.check, build(nodes)) for nodes in (10**5, 10**6)]
        case = f"100,000 to a million, {name}"
        yield scaling(f"{case}, time", *map(seconds, checks), "s", 20)
        yield scaling(f"{case}, memory", *map(peak_megabytes, checks), "MB", 11)


def thick() -> Iterator[Row]:
    """Thick rings, in which half of all disjoint paths must go the long way round."""
    usual = seconds(partial(rn.check, rn.generate(10_000, 200, backend="igraph")))
    layers = nx.lexicographic_product(nx.cycle_graph(200), nx.empty_graph(50))
    for name, graph in (
        ("Harary k = 200", rn.generate(10_000, 199, backend="igraph")),
        ("a ring of 200 layers of 50", ig.Graph.from_networkx(layers)),
    ):
        ours = seconds(partial(rn.check, graph))
        yield scaling(f"10,000 nodes, from Harary k = 201 to {name}", usual, ours, "s", 2)


def rows() -> Iterator[Row]:
    yield from small()
    yield from large()
    yield from thick()
    yield from growing()
