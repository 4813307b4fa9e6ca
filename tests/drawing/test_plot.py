import sys

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import robustnet_plugin as rn
from oracles import on


def legend(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().texts]


def points(figure):
    return figure.axes[0].lines[0].get_xydata()


def test_a_report_shows_the_cut_and_its_pieces(backend):
    graph = on(backend, nx.Graph(["ab", "bc", "ca", "cd", "de", "ef", "fc"]))
    figure = rn.plot(graph, result=rn.check(graph))
    assert legend(figure) == ["piece 1 (3)", "piece 2 (2)", "cut (1)", "link (3)", "lost link (4)"]
    assert {text.get_text() for text in figure.axes[0].texts} == set("abcdef")


def test_a_plan_shows_its_links_before_and_after_it_is_applied():
    graph = nx.star_graph(4)
    plan = rn.harden(graph, 1)
    before = legend(rn.plot(graph, result=plan))
    assert before == ["node (5)", "old link (4)", "new link (3)"]
    assert legend(rn.plot(plan.apply(graph), result=plan)) == before


def test_growth_shows_old_and_new():
    grower = rn.Grower(nx.cycle_graph(6), 1)
    figure = rn.plot(grower.graph, result=grower.extend([1, 1]))
    assert legend(figure) == ["old node (6)", "new node (2)", "old link (6)", "new link (4)"]


def test_nodes_stand_at_their_coordinates():
    graph, spots = nx.path_graph(3), [(0, 0), (500, 10), (20, 900)]
    nx.set_node_attributes(graph, dict(enumerate(spots)), "pos")
    assert np.array_equal(points(rn.plot(graph)), spots)
    graph.add_edge(2, 3)
    assert "position guessed (1)" in legend(rn.plot(graph))


def test_without_coordinates_a_ring_looks_round():
    spots = points(rn.plot(rn.generate(900, 3)))
    radii = np.linalg.norm(spots - spots.mean(axis=0), axis=1)
    assert radii.min() > 0.8 * radii.max()


@pytest.mark.parametrize("nodes", range(4))
def test_tiny_graphs(nodes):
    graph = nx.empty_graph(nodes)
    figure = Figure()
    assert rn.plot(graph, result=rn.check(graph), ax=figure.subplots()) is figure
    assert sum(len(line.get_xdata()) for line in figure.axes[0].lines) == nodes


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_files_with_names_that_look_like_formulas(suffix, mark, robustnet, folder):
    rn.write(nx.path_graph([r"$\nonsense{$", "<a>&", "_x", "--"]), "g.json")
    assert robustnet(f"check g.json --plot cut.{suffix}").code == 0
    assert mark in (folder / f"cut.{suffix}").read_bytes()[:8]


def test_bad_input(folder, monkeypatch):
    with pytest.raises(rn.InputError, match="cannot draw a int"):
        rn.plot(nx.path_graph(3), result=5)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(rn.RobustnetError, match=r"pip install .*\[plot\]"):
        rn.plot(nx.path_graph(3), "g.png")
