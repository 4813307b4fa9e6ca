"""The SPQR tree is unique, so a tree with all of its properties is the right one."""

import random
from collections import Counter, defaultdict

import igraph as ig
import pytest

from robustnet_plugin.topology import Topology
from robustnet_plugin.weakness.blocks import Blocks
from robustnet_plugin.weakness.spqr import BOND, BRIDGE, POLYGON, RIGID, SPQR


def nested(steps, draw):
    """A link in which links are replaced, again and again, by paths, bonds and rigid graphs."""
    links, nodes = [(0, 1)], 2
    for _ in range(steps):
        a, b = links[place := draw.randrange(len(links))]
        if draw.random() < 0.6:
            links.pop(place)
        c, d = nodes, nodes + 1
        shapes = [(a, c), (c, b)], [(a, c), (a, d), (c, d), (c, b), (d, b)]
        links += draw.choices(shapes, [2, 1])[0]
        nodes = max(max(links[-1]), c) + 1
        if draw.random() < 0.1:
            links.append((draw.randrange(nodes), draw.randrange(nodes)))
    label = draw.sample(range(nodes), nodes)
    return Topology(nodes, [(label[a], label[b]) for a, b in links])


def scattered(steps, draw):
    count = draw.randint(steps, 2 * steps)
    return Topology(steps, [(draw.randrange(steps), draw.randrange(steps)) for _ in range(count)])


def assert_is_spqr_tree(topology):
    blocks = Blocks(topology)
    tree = SPQR(blocks)
    skeletons, real = defaultdict(list), []
    for kind in BRIDGE, BOND, POLYGON, RIGID:
        for part, a, b, link, _ in zip(*(each.tolist() for each in tree.sides(kind)), strict=True):
            skeletons[part].append((a, b))
            real += [sorted(blocks.node[[a, b]].tolist())] * (link >= 0)
    assert sorted(real) == topology.links.tolist()

    tops = Counter()
    for part, sides in skeletons.items():
        graph, kind, parent = ig.Graph.TupleList(sides), tree.kind[part], tree.parent[part]
        if kind in (BRIDGE, BOND):
            assert graph.vcount() == 2
            assert len(sides) == 1 if kind == BRIDGE else len(sides) > 2
        else:
            assert graph.is_simple()
            assert graph.is_connected()
            assert set(graph.degree()) == {2} if kind == POLYGON else graph.cohesion() > 2
        assert parent < 0 or (parent < part and (kind == RIGID or kind != tree.kind[parent]))
        for member in set(graph.vs["name"]) - set(tree.poles[:, part] if parent >= 0 else ()):
            assert tree.part_of_member[member] == part
            tops[member] += 1
    assert tops == Counter(range(len(blocks.node))), "the parts of a member must be a subtree"

    part, first, second, _, _ = tree.polygons()
    for polygon in set(part):
        starts, ends = first[part == polygon].tolist(), second[part == polygon].tolist()
        assert ends == starts[1:] + starts[:1]


@pytest.mark.parametrize("build", [nested, scattered])
def test_the_tree_has_every_defining_property(build):
    for seed in range(200):
        draw = random.Random(seed)
        assert_is_spqr_tree(build(draw.randint(2, 30), draw))
