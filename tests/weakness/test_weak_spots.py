"""Weak spots, against their definition and against igraph."""

import random
from collections import Counter
from functools import cache
from itertools import combinations

import networkx as nx
import pytest

from robustnet_plugin.host.failures import Risk
from robustnet_plugin.verbs.weak_spots import weak_spots


def by_definition(graph, failures, failing="nodes", trusted=(), protect=None, risks=None):
    """Each weak spot's cut and whom it cuts off, in order, for a multigraph on 0 .. n - 1."""
    links = [(min(a, b), max(a, b), set(row.get(risks, ()))) for a, b, row in graph.edges.data()]
    shares = {v: set(() if v in trusted else row.get(risks, ())) for v, row in graph.nodes.data()}
    names = set().union(*shares.values(), *(link[2] for link in links))
    things = [Risk(name) for name in sorted(names)]
    if failing == "nodes":
        things += [node for node in graph if node not in trusted]
    else:
        things += sorted((a, b) for a, b, _ in links if a != b)

    @cache
    def pieces(cut):
        """The piece of each protected survivor."""
        struck = {thing.name for thing in cut if isinstance(thing, Risk)}
        piece = {node: {node} for node in graph if node not in cut and not shares[node] & struck}
        for a, b in Counter(link[:2] for link in links if not link[2] & struck) - Counter(cut):
            if a in piece and b in piece:
                joined = piece[a] | piece[b]
                piece.update(dict.fromkeys(joined, joined))
        return {node: min(piece[node]) for node in piece if protect is None or node in protect}

    spots = []
    for count in range(failures + 1):
        for cut in dict.fromkeys(combinations(things, count)):
            piece = pieces(cut)
            fewer = [pieces(cut[:i] + cut[i + 1 :]) for i in range(count)]
            if any(
                piece[a] != piece[b] and all(other[a] == other[b] for other in fewer)
                for a, b in combinations(piece, 2)
            ):
                main = Counter(piece.values()).most_common(1)[0][0]
                spots.append((cut, tuple(node for node in piece if piece[node] != main)))
    return sorted(spots, key=lambda spot: -len(spot[1]))


def eared(nodes, draw):
    """Paths added between old nodes: rings, chains, stubs, parallel links, loops and islands."""
    graph = nx.empty_graph(1, nx.MultiGraph)
    chords = draw.choice([0.1, 0.3, 0.6])
    while len(graph) < nodes or draw.random() < chords:
        fresh = 0 if draw.random() < chords else min(draw.randint(1, 4), nodes - len(graph))
        ends = [[draw.randrange(len(graph))] * (draw.random() < p) for p in (0.95, 0.75)]
        nx.add_path(graph, [*ends[0], *range(len(graph), len(graph) + fresh), *ends[1]])
    label = draw.sample(range(nodes), nodes)
    shuffled = nx.empty_graph(nodes, nx.MultiGraph)
    shuffled.add_edges_from((label[a], label[b]) for a, b in graph.edges())
    return shuffled


def random_terms(graph, draw, with_risks):
    terms = {"failing": draw.choice(["nodes", "links"])}
    if draw.random() < 0.4:
        terms["trusted"] = [node for node in graph if draw.random() < 0.3]
    if draw.random() < 0.6:
        share = draw.choice([0.3, 0.7])
        terms["protect"] = [node for node in graph if draw.random() < share]
    if with_risks:
        terms["risks"] = "duct"
        for *_, row in graph.nodes.data():
            row["duct"] = [name for name in "abcd" if draw.random() < 0.05]
        for *_, row in graph.edges.data():
            row["duct"] = [name for name in "abcd" if draw.random() < 0.15]
    return terms


@pytest.mark.parametrize(
    ("failures", "most_nodes", "with_risks", "cases"),
    [
        (0, 8, True, 20),
        (1, 14, False, 100),
        (2, 18, False, 400),
        (3, 11, False, 120),
        (5, 7, False, 40),
        (2, 12, True, 100),
        (3, 9, True, 60),
        (4, 6, True, 30),
    ],
)
def test_spots_are_those_of_the_definition(failures, most_nodes, with_risks, cases):
    for seed in range(cases):
        draw = random.Random(seed)
        graph = eared(draw.randint(most_nodes // 2, most_nodes), draw)
        terms = random_terms(graph, draw, with_risks)
        expected = by_definition(graph, failures, **terms)
        for limit in None, draw.randint(0, 6):
            spots = weak_spots(graph, failures, limit=limit, **terms)
            assert spots.total == len(expected), seed
            assert [(spot.cut, spot.cut_off) for spot in spots] == expected[:limit], seed
            assert all(spot.size == len(spot.cut_off) for spot in spots), seed
