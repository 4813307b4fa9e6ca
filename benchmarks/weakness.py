"""Weak spots and k-components, beside igraph and beside the check."""

from collections.abc import Callable, Iterator
from functools import partial

import igraph as ig
import topohub

import robustnet_plugin as rn
from measuring import Row, faster, peak_megabytes, scaling, seconds

FAMILIES: dict[str, Callable[[int], ig.Graph]] = {
    "ring": ig.Graph.Ring,
    "sparse random graph": lambda nodes: (
        ig.Graph.Erdos_Renyi(nodes, m=2 * nodes).components().giant()
    ),
}


def topology(name: str) -> ig.Graph:
    data = topohub.get(name)
    place = {node["id"]: place for place, node in enumerate(data["nodes"])}
    links = [(place[link["source"]], place[link["target"]]) for link in data["edges"]]
    return ig.Graph(len(place), links).simplify()


def real() -> Iterator[Row]:
    africa = topology("backbone/africa")
    block = africa.subgraph(max(africa.biconnected_components(), key=len))
    expected = []
    peer = seconds(lambda: expected.extend(block.minimum_size_separators()), 1)

    def all_pairs() -> list[tuple[int, ...]]:
        return [spot.cut for spot in rn.weak_spots(block, 2, limit=None)]

    assert set(map(frozenset, all_pairs())) == set(map(frozenset, expected))
    case = f"all {len(expected)} pairs in the largest block of `backbone/africa`"
    yield faster(f"{case}, to `minimum_size_separators`", seconds(all_pairs), peer, 200)

    caida = topology("caida/2024-08/7018")
    ours, peer = seconds(partial(rn.k_components, caida)), seconds(caida.cohesive_blocks, 1)
    yield faster("k-components of `caida/2024-08/7018`, to `cohesive_blocks`", ours, peer, 200)

    world = topology("backbone/world")
    took = seconds(lambda: [spot.cut_off for spot in rn.weak_spots(world, 2)])
    case = "the worst 1,000 of `backbone/world` at f = 2, with whom they cut off"
    yield Row(case, f"{took:.2f} s", "under 1 s", took < 1)


def growing() -> Iterator[Row]:
    for name, build in FAMILIES.items():
        times, memory = [], []
        for nodes in 10**5, 10**6:
            graph = build(nodes)
            worst = partial(rn.weak_spots, graph, 2)
            times.append(seconds(worst))
            memory.append(peak_megabytes(worst))
            check = seconds(partial(rn.check, graph))
            measured = f"{times[-1]:.3g} s against {check:.3g} s: {times[-1] / check:.1f} times"
            case = f"the worst 1,000 at f = 2, {name} of {nodes:,}, to `check`"
            yield Row(case, measured, "at most 10", times[-1] <= 10 * check)
        yield scaling(f"100,000 to a million, {name}, time", *times, "s", 15)
        yield scaling(f"100,000 to a million, {name}, memory", *memory, "MB", 15)


def rows() -> Iterator[Row]:
    yield from real()
    yield from growing()
