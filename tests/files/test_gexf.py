"""GEXF, with networkx as the other party."""

from pathlib import Path

import networkx as nx
import pytest

import robustnet_plugin as rn
from samples import read

pytestmark = pytest.mark.usefixtures("folder")


def described():
    graph = nx.MultiGraph(name="Backbone")
    graph.add_node("a", label="Köln & Bonn", ports=4, up=True, x=1.5, y=2.5)
    graph.add_edges_from([("a", "b", {"weight": 2.5, "duct": "east"}), ("a", "b", {"weight": 1.5})])
    return graph


def test_values():
    graph = rn.read(Path(__file__).with_name("rich") / "sites.gexf")
    assert graph.graph == {"description": "Four sites"}
    assert graph.nodes["b"] == {"label": "Brook", "x": 1.5, "y": 2, "z": 0}
    assert graph.nodes["c"] == {"ducts": ["east", "a, b"]}
    assert graph.edges["a", "b", 0] == {"id": "e1", "weight": 2.5, "km": 7}


def test_what_is_written_is_read_back_here_and_by_networkx():
    graph = described()
    graph.nodes["b"].update(label="B", rack={"row": [1]})
    rn.write(graph, "g.gexf")
    assert nx.utils.graphs_equal(rn.read("g.gexf"), graph)
    other = nx.read_gexf("g.gexf")
    assert other.nodes["a"].pop("viz")["position"] == {"x": 1.5, "y": 2.5, "z": 0}
    assert other.nodes["a"] == graph.nodes["a"]
    assert list(other.edges(data="weight")) == list(graph.edges(data="weight"))


@pytest.mark.parametrize("version", ["1.1draft", "1.2draft", "1.3"])
def test_what_networkx_writes(version):
    nx.write_gexf(described(), "g.gexf", version=version)
    graph = rn.read("g.gexf")
    assert graph.nodes["a"] == described().nodes["a"]
    assert list(graph.edges(data="duct")) == list(described().edges(data="duct"))
    graph.add_edge("b", "c")
    rn.write(graph, "g.gexf")
    assert nx.read_gexf("g.gexf", version=version).size() == 3


def test_a_parent_by_reference_is_a_box():
    nodes = """<node id="a" pid="p"/><node id="p"/><node id="q"/>
        <node id="b"><parents><parent for="q"/></parents></node>"""
    assert list(read(f"<gexf><graph><nodes>{nodes}</nodes></graph></gexf>")) == ["a", "b"]


def test_a_network_that_changes_over_time_says_so():
    with pytest.warns(rn.RobustnetWarning, match="changes over time"):
        read('<gexf><graph><nodes><node id="a" end="2001"/></nodes></graph></gexf>')


def test_graph_attributes_without_a_place_are_named():
    with pytest.warns(rn.RobustnetWarning, match="cannot hold the graph attributes 'crs'"):
        rn.write(nx.Graph(crs="epsg:4326"), "g.gexf")
