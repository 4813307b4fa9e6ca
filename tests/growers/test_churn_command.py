"""``robustnet grow --remove --rewire``, and the example of churn."""

import json
import runpy
from pathlib import Path

import matplotlib.image
import networkx as nx
import pytest

import robustnet_plugin as rn
from oracles import connectivity, link_set


@pytest.fixture
def ring(folder):
    graph = nx.cycle_graph(["Aach", "Bonn", "Celle", "Diez", "Emden", "Fulda"])
    nx.set_edge_attributes(graph, 5, "km")
    rn.write(graph, "ring.graphml")
    return graph


def test_a_departure_is_reported_and_saved(robustnet, ring):
    result = robustnet("grow ring.graphml -f 1 --remove Bonn -o ring.graphml")
    assert result.out.splitlines() == [
        "Shrank to 5 nodes that survive any 1 node failure.",
        "1 node removed, 1 link added: 5 links in all; the lower bound is 5.",
        "  add     Aach  --  Celle",
        "  remove  Bonn",
        "Wrote ring.graphml",
    ]
    saved = nx.read_graphml("ring.graphml")
    assert saved.edges["Aach", "Celle"] == {"added_by": "grow"}
    assert (saved.edges["Celle", "Diez"], len(saved)) == ({"km": 5}, 5)


@pytest.mark.parametrize("flags", ["Bonn,Diez", "Bonn --remove Diez", "names.txt"])
def test_the_json_says_exactly_how_the_file_changed(flags, robustnet, ring):
    Path("names.txt").write_text("Bonn\nDiez\n")
    command = f"grow ring.graphml -f 1 --remove {flags} --add 9 --rewire -o new.graphml"
    facts = json.loads(robustnet(f"{command} --json").out)
    assert facts["removed_nodes"] == ["Bonn", "Diez"]
    assert facts["removed_links"]
    ring.add_edges_from(facts["new_links"])
    for link in facts["removed_links"]:
        ring.remove_edge(*link)
    ring.remove_nodes_from(facts["removed_nodes"])
    assert link_set(nx.read_graphml("new.graphml")) == link_set(ring)
    assert (connectivity(ring), facts["links"], facts["lower_bound"]) == (2, 13, 13)
    assert robustnet(command).out.count("\n  drop ") == len(facts["removed_links"])


def test_a_node_is_replaced_under_its_own_name(robustnet, ring):
    Path("new.csv").write_text("name,rack\nBonn,7\n")
    result = robustnet("grow ring.graphml -f 1 --remove Bonn --arrivals new.csv -o new.graphml")
    assert result.out.startswith("Still 6 nodes")
    saved = nx.read_graphml("new.graphml")
    assert (int(saved.nodes["Bonn"]["rack"]), connectivity(saved)) == (7, 2)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--remove Bon", "--remove: the network has no node 'Bon'; did you mean 'Bonn'?"),
        ("--remove Bonn --method ring", "'ring' can only add"),
        ("--add 1 --rewire --method ring", "cannot rewire"),
        ("--rewire", "--remove NODES"),
    ],
)
def test_a_refusal_writes_nothing(flags, message, robustnet, ring):
    result = robustnet(f"grow ring.graphml -f 1 {flags} -o new.graphml")
    assert (result.code, message in result.err, Path("new.graphml").exists()) == (2, True, False)


def test_the_example(folder, capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/churn.py"))["main"]("churn.png")
    assert "rewire: 894 to 450 links" in capsys.readouterr().out
    assert matplotlib.image.imread("churn.png").std() > 0.05
