"""The check under other failure models, beside igraph and beside the plain check."""

import random
from collections.abc import Iterator
from functools import partial

import networkx as nx

import robustnet_plugin as rn
from checking import FAMILIES
from measuring import Row, faster, scaling, seconds


def links() -> Iterator[Row]:
    for name, build in FAMILIES.items():
        graph, answers = build(10_000), []
        peer = seconds(lambda: answers.append(graph.edge_connectivity()), 1)  # noqa: B023
        check = partial(rn.check, graph, failing="links")
        assert [check().connectivity] == answers
        yield faster(f"links, 10,000 nodes, {name}, to igraph", seconds(check), peer, 100)


def million(nodes: int = 10**6) -> Iterator[Row]:
    models = {
        "links failing": {"failing": "links"},
        "half trusted": {"trusted": random.sample(range(nodes), nodes // 2)},
        "a tenth protected": {"protect": random.sample(range(nodes), nodes // 10)},
    }
    for name, build in FAMILIES.items():
        check = partial(rn.check, build(nodes))
        plain = seconds(check, 2)
        for model, keywords in models.items():
            ours = seconds(partial(check, **keywords), 2)
            yield scaling(f"a million, {name}, from plain to {model}", plain, ours, "s", 3)


def risks() -> Iterator[Row]:
    """As it is built, one node splits the backbone. Doubled, it makes us try every risk."""
    world = rn.read("topohub:backbone/world")
    plain = 500 * seconds(partial(rn.check, world), 20)
    doubled = nx.MultiGraph(world)
    doubled.add_edges_from(world.edges)
    for name, graph, failing in ("as built", world, "nodes"), ("doubled", doubled, "links"):
        rows = [row for *_, row in graph.edges(data=True)]
        for duct in range(500):
            for row in random.sample(rows[::2] if graph is doubled else rows, 10):
                row["duct"] = [*row.get("duct", ()), duct]
        for verb in rn.is_robust, rn.weak_spots:
            ours = seconds(partial(verb, graph, 1, failing=failing, risks="duct"))
            case = f"`{verb.__name__}`, world {name}, f = 1, 500 risks, to 500 plain checks"
            yield faster(case, ours, plain, 1)
    assert rn.is_robust(doubled, 1, failing="links", risks="duct")


def rows() -> Iterator[Row]:
    yield from links()
    yield from million()
    yield from risks()
