import igraph as ig
import networkx as nx
import pytest

import robustnet_plugin as rn
from oracles import connectivity, link_count, link_set, python, simple, snapshot
from robustnet_plugin.bounds import moore_bound
from robustnet_plugin.generators import low_diameter

TAKES = {
    "harary": lambda n, f: True,
    "low-diameter": lambda n, f: True,
    "two-cliques": lambda n, f: n == 2 * f,
    "twin-rings": lambda n, f: n % 2 == 0 and n >= 4 and 2 * f < n,
    "clique-cycle": lambda n, f: f and n % f == 0 and n >= 3 * f,
}


@pytest.mark.parametrize("method", TAKES)
def test_every_size_is_robust_and_minimal_or_refused(method, backend):
    for n in range(2, 23):
        for f in range(n - 1):
            if TAKES[method](n, f):
                graph = rn.generate(n, f, method=method, backend=backend)
                assert connectivity(graph) == f + 1, (n, f)
                assert link_count(graph) == (-(-(f + 1) * n // 2) if f else n - 1), (n, f)
            else:
                with pytest.raises(rn.InputError, match=f"{n} nodes.*failures={f}.*'harary'"):
                    rn.generate(n, f, method=method, backend=backend)


def test_harary_has_the_links_of_networkx(backend):
    for n in range(2, 30):
        for f in range(n - 1):
            ours = rn.generate(n, f, backend=backend)
            assert link_set(ours) == link_set(nx.hkn_harary_graph(f + 1, n))


@pytest.mark.parametrize("labels", [list("dcba"), [(0, 1), (1, 0), "x", 5], [3, 2, 1, 0]])
def test_labels_are_the_callers(labels, backend):
    graph = rn.generate(iter(labels), 0, backend=backend)
    assert type(graph) is {"networkx": nx.Graph, "igraph": ig.Graph}[backend]
    assert list(simple(graph)) == labels
    assert link_set(graph) == link_set(nx.path_graph(labels))


def test_create_using():
    assert type(rn.generate(4, 1, create_using=nx.MultiGraph)) is nx.MultiGraph
    assert type(rn.generate(4, 1, create_using=ig.Graph)) is ig.Graph
    for used in nx.path_graph("xyz"), ig.Graph.Formula("x-y"):
        assert rn.generate(4, 1, create_using=used) is used
        assert link_set(used) == link_set(nx.cycle_graph(4))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((5, 4), {}, "at least 6 nodes, or failures of at most 3"),
        ((1, 0), {}, "at least 2 nodes"),
        ((5, -1), {}, "failures must be a whole number, 0 or more, not -1"),
        ((5, True), {}, "not True"),
        ((5, 1.5), {}, "not 1.5"),
        ((5.0, 1), {}, "nodes must be a whole number"),
        (("abc", 1), {}, "list of labels"),
        ((["a", "b", "a"], 1), {}, "repeated label.*'a'"),
        (([1, [2], 3], 1), {}, r"hashable.*\[2\]"),
        (([1, None, 3], 1), {}, "None"),
        ((5, 1), {"method": "best"}, "'best'.*'harary', 'low-diameter'"),
        ((5, 1), {"backend": "mine"}, "'mine'.*'igraph', 'networkx'"),
        ((5, 1), {"backend": "igraph"}, "create_using belongs to 'networkx'"),
        ((5, 1), {"seed": "x"}, "seed"),
        ((9, 3), {"method": "clique-cycle", "group": 3}, "no option 'group'.*'groups'"),
        ((9, 3), {"method": "clique-cycle", "groups": 4}, "groups=4"),
        ((10**12, 2), {}, "ROBUSTNET_MAX_NODES"),
        ((range(10**12), 2), {}, "ROBUSTNET_MAX_NODES"),
        ((range(10**30), 2), {}, "ROBUSTNET_MAX_NODES"),
        ((10**6, 10**5), {}, "ROBUSTNET_MAX_LINKS"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(arguments, options, message):
    graph = nx.path_graph("xyz")
    before = snapshot(graph)
    with pytest.raises(rn.InputError, match=message):
        rn.generate(*arguments, create_using=graph, **options)
    assert snapshot(graph) == before


@pytest.mark.parametrize(
    ("using", "message"),
    [
        (nx.DiGraph, "to_undirected"),
        (ig.Graph(directed=True), "as_undirected"),
        (nx.freeze(nx.Graph()), "frozen"),
        (dict, "no backend takes a builtins.dict"),
    ],
)
def test_unusable_hosts(using, message):
    with pytest.raises(rn.InputError, match=message):
        rn.generate(4, 1, create_using=using)


def test_the_size_limit_can_be_changed(monkeypatch):
    monkeypatch.setenv("ROBUSTNET_MAX_NODES", "10")
    assert len(rn.generate(10, 1)) == 10
    with pytest.raises(rn.InputError, match="limit of 10"):
        rn.generate(iter(int, 1), 1)


@pytest.mark.parametrize("failures", [2, 3, 4, 7])
def test_low_diameter_is_near_the_moore_bound(failures):
    for nodes in [*range(failures + 2, 50), 53, 94, 161, 190, 382, 485, 2000]:
        graph = rn.generate(nodes, failures, method="low-diameter", backend="igraph")
        assert graph.diameter() <= 1.5 * moore_bound(nodes, failures + 1) + 1, nodes
        assert low_diameter.diameter(rn.Topology(nodes, graph.get_edgelist())) == graph.diameter()


def test_the_moore_bound():
    assert [moore_bound(*size) for size in [(10, 3), (11, 3), (10_000, 4)]] == [2, 3, 8]


def test_low_diameter_ends_with_a_robust_graph_even_if_every_draw_fails(monkeypatch):
    monkeypatch.setattr(low_diameter, "is_connected", lambda *_: False)
    assert link_set(rn.generate(12, 2, method="low-diameter")) == link_set(rn.generate(12, 2))


def test_seeds_repeat_across_backends_and_processes():
    code = """
        import robustnet_plugin as rn
        for backend in "networkx", "igraph":
            labels = map(str, range(40))
            graph = rn.generate(labels, 2, method="low-diameter", seed=5, backend=backend)
            steps = rn.Grower(graph, 1, fraction=1 / 30, seed=1).extend([1, 2, 7, 1] * 3)
            print(steps, rn.check(graph), rn.harden(graph, 3).links)
    """
    outputs = [python(code, PYTHONHASHSEED=seed).splitlines() for seed in "12"]
    assert outputs[0] == outputs[1] == [outputs[0][0]] * 2
    draws = [link_set(rn.generate(40, 2, method="low-diameter", seed=seed)) for seed in (1, 2)]
    assert draws[0] != draws[1]
