"""What every grower promises: labels, errors, and a host that is never half changed."""

import pickle
from decimal import Decimal
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import robustnet_plugin as rn
from oracles import connectivity, empty, link_set, on, parts, simple, snapshot


def test_labels_attributes_and_steps(backend):
    start = nx.cycle_graph([30, 0, "b", (1, 2)])
    start.nodes["b"]["size"], start.edges[30, 0]["km"] = 5, 7
    grower = rn.Grower(on(backend, start), 1)
    assert grower.add_node(1, size=8).nodes == (1,)
    assert grower.add_nodes([(3, 4), ("c", {"size": 9})]).nodes == ((3, 4), "c")
    assert [step.nodes for step in grower.extend([2, ["z"]])] == [(7, 8), ("z",)]
    graph = grower.graph if backend == "networkx" else grower.graph.to_networkx()
    assert list(graph) == [30, 0, "b", (1, 2), 1, (3, 4), "c", 7, 8, "z"]
    assert {v: size for v, size in graph.nodes(data="size") if size} == {"b": 5, 1: 8, "c": 9}
    assert graph.edges[30, 0]["km"] == 7
    assert connectivity(graph) == 2


def test_made_up_labels_are_free_and_of_the_same_kind(backend):
    assert rn.Grower(on(backend, nx.path_graph([1, 2, 3]))).add_nodes(2).nodes == (4, 5)
    assert rn.Grower(on(backend, nx.path_graph("123"))).add_nodes(2).nodes == ("4", "5")
    assert rn.Grower(empty(backend)).add_node(label="a").nodes == ("a",)


def test_an_igraph_graph_gets_names_only_when_it_needs_them():
    grower = rn.Grower(ig.Graph.Ring(3), 1)
    grower.add_node()
    assert grower.graph.vs.attributes() == []
    grower.add_node("x")
    assert grower.graph.vs["name"] == [0, 1, 2, 3, "x"]
    with pytest.raises(rn.InputError, match="name='z'"):
        grower.add_node("y", name="z")
    assert grower.add_node("y").nodes == ("y",)


def test_loops_and_parallel_links_stay_and_count_for_nothing():
    grower = rn.Grower(nx.MultiGraph([(0, 1), (0, 1), (1, 2), (2, 0), (2, 2)]), 1)
    grower.add_node()
    assert (grower.graph.number_of_edges(), grower.lower_bound) == (7, 5)


@pytest.mark.parametrize(
    ("fraction", "nodes", "failures"),
    [
        (0.29, 100, 29),
        (1 / 3, 99, 33),
        (Fraction(2, 7), 49, 14),
        (Decimal("0.57"), 100, 57),
        (np.float64(0.58), 100, 58),
        (0.333, 999, 332),
    ],
)
def test_fractions_are_exact(fraction, nodes, failures):
    assert rn.Requirement(0, fraction).connectivity(nodes) == failures + 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"failures": -1}, "not -1"),
        ({"failures": 0.5}, "not 0.5"),
        ({"failures": False}, "not False"),
        ({"failures": lambda n: n / 8}, r"failures\(4\) must be a whole number"),
        ({"fraction": 1}, "not 1"),
        ({"fraction": -0.1}, "not -0.1"),
        ({"fraction": float("nan")}, "not nan"),
        ({"fraction": "half"}, "not 'half'"),
        ({"method": "best"}, "'best'.*'minimal', 'multi-ring'"),
        ({"groups": 3}, "no option 'groups'"),
        ({"cost": "miles"}, "unknown cost 'miles'"),
        ({"cost": "km"}, "needs coordinates"),
        ({"max_degree": 2.5}, "not 2.5"),
    ],
)
def test_bad_settings(options, message, backend):
    with pytest.raises(rn.InputError, match=message):
        rn.Grower(on(backend, nx.complete_graph(4)), **options)


@pytest.mark.parametrize(
    ("batches", "message"),
    [
        ([1, ["a"]], "repeated label 'a'"),
        ([["x"], ["y", "x"]], "repeated label 'x'"),
        ([1, [["list"]]], "hashable"),
        ([[{1, 2}]], "hashable"),
        ([[None]], "None"),
        ([1, 0], "not 0"),
        ([[]], "empty"),
        ([True], "not True"),
        ([2.0], "not 2.0"),
        (["xy"], r"\['xy'\]"),
        (5, "list of batches"),
        ([10**12], "ROBUSTNET_MAX_NODES"),
        ([range(10**12)], "ROBUSTNET_MAX_NODES"),
        ([range(10**30)], "ROBUSTNET_MAX_NODES"),
        ([1] * 9, "max_degree=3"),
    ],
)
def test_a_rejected_call_changes_nothing_and_the_grower_carries_on(batches, message, backend):
    graph = on(backend, nx.cycle_graph("abcd"))
    grower, before = rn.Grower(graph, 1, max_degree=3), snapshot(graph)
    with pytest.raises(rn.InputError, match=message):
        grower.extend(batches)
    assert snapshot(graph) == before
    assert grower.add_node("x").nodes == ("x",)
    assert (connectivity(graph), grower.lower_bound) == (2, 6)


def test_an_interrupted_write_is_undone(backend):
    class Interrupting(list):
        interrupted = False

        def __iter__(self):
            yield from super().__iter__()
            if not self.interrupted:
                self.interrupted = True
                raise KeyboardInterrupt

    graph = rn.generate(4, 1, backend=backend)
    before, library = snapshot(graph), rn.registry.installed().backends[backend]
    with pytest.raises((KeyboardInterrupt, SystemError)):  # igraph wraps it in the latter
        library.add(graph, [0, 1, 2, 3, "x"], Interrupting([(0, 2), (4, 1)]), [{"size": 1}], ())
    assert snapshot(graph) == before


def test_a_fragile_start_gives_the_cut_and_points_to_harden(backend):
    graph = on(backend, nx.Graph(["ab", "bc", "ca", "cd", "de", "ec"]))
    with pytest.raises(rn.NotRobustError, match=r"'c' splits it.*harden\(graph, 2\)") as caught:
        rn.Grower(graph, 2)
    assert pickle.loads(pickle.dumps(caught.value)).cut == ("c",)
    assert parts(graph, caught.value.cut, "ae")


def test_directed_and_frozen_graphs():
    for graph, message in [
        (nx.DiGraph(), "to_undirected"),
        (nx.freeze(nx.Graph()), "frozen"),
        (nx.cycle_graph(4).subgraph([0, 1]), "view"),
    ]:
        with pytest.raises(rn.InputError, match=message):
            rn.Grower(graph)


@pytest.mark.parametrize("change", ["link", "unlink", "rewire", "node", "rename", "other grower"])
def test_a_change_behind_its_back_is_noticed(change, backend):
    graph = rn.generate([f"n{i}" for i in range(200)], 1, backend=backend)
    grower = rn.Grower(graph, 1)
    grower.add_node()
    is_nx = backend == "networkx"
    if change in ("unlink", "rewire"):
        (graph.remove_edges_from if is_nx else graph.delete_edges)([("n7", "n8")])
    if change in ("link", "rewire"):
        graph.add_edge("n7", "n50")
    if change == "node":
        (graph.add_node if is_nx else graph.add_vertex)("x")
    if change == "rename" and is_nx:
        nx.relabel_nodes(graph, {"n0": "x"}, copy=False)
    elif change == "rename":
        graph.vs[0]["name"] = "x"
    if change == "other grower":
        rn.Grower(graph, 1).add_node()
    before = link_set(graph)
    with pytest.raises(rn.RobustnetError, match="behind this grower's back"):
        grower.add_node()
    assert link_set(graph) == before


def test_new_attributes_are_no_change():
    grower = rn.Grower(nx.cycle_graph(4), 1)
    nx.set_node_attributes(grower.graph, "red", "colour")
    assert len(grower.add_node().links) == 2


def test_no_step_rereads_the_host_and_extend_writes_once(backend, monkeypatch):
    grower, writes = rn.Grower(empty(backend), 2), []
    library = rn.registry.installed().backends[backend]
    monkeypatch.setattr(library, "links", None)
    monkeypatch.setattr(library, "add", lambda *a, add=library.add: writes.append(add(*a)))
    grower.add_node()
    grower.extend([1] * 50)
    assert (len(writes), len(simple(grower.graph))) == (2, 51)
