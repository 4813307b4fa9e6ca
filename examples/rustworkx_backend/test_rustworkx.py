import pytest
import rustworkx as rx

import robustnet_plugin as rn
from robustnet_plugin.testing import BackendSuite


class TestRustworkx(BackendSuite):
    plugin = "rustworkx"


def test_four_verbs_under_rustworkx_own_measures():
    graph = rn.generate(10, 0, backend="rustworkx")
    assert rn.check(graph).cut[0] in rx.articulation_points(graph)
    rn.harden(graph, 1).apply(graph)
    rn.Grower(graph, 1).extend([1] * 10)
    assert (len(graph), graph.num_edges(), rx.articulation_points(graph)) == (20, 30, set())


def test_a_graph_with_removed_nodes():
    graph = rx.generators.cycle_graph(6)
    graph.remove_node(0)
    assert rn.harden(graph, 1).apply(graph).has_edge(1, 5)
    with pytest.raises(rn.InputError, match="removed"):
        rn.Grower(graph, 1).add_node("x")
    assert len(graph) == 5
