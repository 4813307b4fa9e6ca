"""Limits, damaged files, and writes that fail."""

import gzip
import os
import random
import warnings
from contextlib import suppress
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import robustnet_plugin as rn
from oracles import link_set
from samples import read

RICH = sorted(Path(__file__).with_name("rich").iterdir())
NOISE = [*b"[]{}<>\"',;#&\\ \t\n\r\0\xff\xc3-e.0", *b"dn"]


def sample(suffix, folder):
    if suffix == "nodes":
        return b'Sites\nname;lat;lon\n"a";1,5;2\nb;3;-4e1\nc;;\n'
    graph = nx.MultiGraph([("a", "b", {"km": 1.5}), ("a", "b"), ("b", "é", {"up": "yes"})])
    if suffix.startswith(("graphml", "gml", "json")):
        graph.add_node("a", label="A", pos=[1, 2], name="x")
    with warnings.catch_warnings(action="ignore"):
        rn.write(graph, f"sample.{suffix}")
    return (folder / f"sample.{suffix}").read_bytes()


def garbled(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 3)):
        start, other = draw.randrange(len(data) + 1), draw.randrange(len(data) + 1)
        pieces = [b"", bytes([draw.choice(NOISE)]), data[other : other + draw.randrange(30)]]
        data[start : start + draw.choice([0, 1, 1, 5, 9999])] = draw.choice(pieces)
    return bytes(data)


@pytest.mark.filterwarnings("ignore::robustnet_plugin.RobustnetWarning")
@pytest.mark.parametrize("suffix", ["graphml", "gml", "json", "csv", "txt", "json.gz", "nodes"])
def test_a_garbled_file_is_read_or_refused_in_one_line(suffix, folder):
    data, draw, refusals = sample(suffix, folder), random.Random(0), []
    for attempt in range(600):
        (folder / f"g.{suffix}").write_bytes(garbled(data, draw))
        backend = ["networkx", "igraph"][attempt % 2]
        try:
            if suffix == "nodes":
                read("a,b", nodes="g.nodes", backend=backend)
            else:
                rn.check(rn.read(f"g.{suffix}", backend=backend))
        except rn.InputError as error:
            refusals.append(str(error))
    assert refusals
    assert not any("\n" in message for message in refusals)


@pytest.mark.filterwarnings("ignore::robustnet_plugin.RobustnetWarning")
@pytest.mark.parametrize("path", RICH, ids=lambda path: path.name)
def test_a_garbled_file_that_is_read_can_be_written_back(path, folder):
    draw, refusals = random.Random(0), 0
    for _ in range(250):
        (folder / path.name).write_bytes(garbled(path.read_bytes(), draw))
        try:
            graph = rn.read(path.name, undirected=True)
        except rn.InputError as error:
            refusals += "\n" not in str(error)
            continue
        rn.write(graph, path.name)
        again = rn.read(path.name)
        assert (len(again), again.size()) == (len(graph), graph.size())
    assert 0 < refusals < 250


@pytest.mark.parametrize("path", RICH, ids=lambda path: path.name)
@pytest.mark.parametrize("limit", ["NODES", "LINKS", "BYTES"])
def test_the_size_limits_hold_in_every_format(path, limit, monkeypatch):
    monkeypatch.setenv(f"ROBUSTNET_MAX_{limit}", "3")
    with pytest.raises(rn.InputError, match=f"{path.name}: .*ROBUSTNET_MAX_{limit}"):
        rn.read(path)


@pytest.mark.parametrize("suffix", ["graphml", "gml", "json", "json.gz", "gexf", "dot", "cyjs"])
def test_a_truncated_file_is_never_taken_for_whole(suffix, folder):
    data = sample(suffix, folder)
    for length in range(len(data) - 1):
        (folder / f"g.{suffix}").write_bytes(data[:length])
        with pytest.raises(rn.InputError), warnings.catch_warnings(action="ignore"):
            rn.read(f"g.{suffix}")


@pytest.mark.filterwarnings("ignore::robustnet_plugin.RobustnetWarning")
@pytest.mark.parametrize("suffix", ["graphml", "gml", "json", "dot", "gexf", "csv", "tsv", "txt"])
@settings(max_examples=150)
@example(names=["0", "\n0\r"])
@given(
    names=st.lists(
        st.text(max_size=4) | st.text("a1 ,;\t\n\r\"'#=-{}&\\", max_size=4),
        min_size=2,
        max_size=5,
        unique=True,
    )
)
@example(names=["\x08", "\x19\x08", "\x01"])
def test_any_names_are_read_back_or_refused_when_written(names, suffix, folder):
    graph, again = nx.path_graph(names), None
    with suppress(rn.InputError):
        rn.write(graph, f"g.{suffix}")
        again = f"g.{suffix}"
    if again:
        options = {"header": False} if suffix == "txt" else {}
        assert link_set(rn.read(again, **options)) == link_set(graph)
    assert again or suffix not in ("json", "gml")


@pytest.mark.parametrize(
    "text",
    [
        "<graphml>" + "<graph>" * 100_000,
        "graph [ " + "a [ " * 100_000,
        '{"nodes": ' + "[" * 100_000,
        '{"elements": ' + "[" * 100_000,
        "<gexf>" + "<nodes>" * 100_000,
        "graph {" + " a -- {" * 100_000,
    ],
    ids=["graphml", "gml", "json", "cytoscape", "gexf", "dot"],
)
def test_deep_nesting_is_refused(text, folder):
    with pytest.raises(rn.InputError, match="nested more than 100 levels"):
        read(text)


@pytest.mark.parametrize("definition", ['"aaaa"', 'SYSTEM "nodes.txt"'])
def test_xml_entities_are_refused(definition, folder):
    with pytest.raises(rn.InputError, match="entity 'x' is refused"):
        read(f"<!DOCTYPE g [<!ENTITY x {definition}>]><graphml><graph>&x;</graph></graphml>")


def test_the_size_limit_counts_bytes_after_decompression(folder, monkeypatch):
    monkeypatch.setenv("ROBUSTNET_MAX_BYTES", "10000")
    with pytest.raises(rn.InputError, match=r"limit of 10,000.*ROBUSTNET_MAX_BYTES"):
        read(gzip.compress(b"a b\n" * 10_000))


def test_a_failed_write_leaves_the_old_file_and_no_other(folder, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (folder / "g.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(rn.RobustnetError, match=r"cannot write g\.json: No space"):
        rn.write(nx.path_graph(3), "g.json")
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"g.json": "old"}


def test_a_write_keeps_a_files_permissions_and_the_links_to_it(folder):
    (folder / "g.json").touch(0o600)
    (folder / "link.json").symlink_to("g.json")
    rn.write(nx.path_graph(3), "link.json")
    assert (len(rn.read("g.json")), (folder / "g.json").stat().st_mode & 0o777) == (3, 0o600)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rn.read("missing.gml"), "missing.gml: cannot read it"),
        (lambda: rn.read("."), "cannot read it"),
        (lambda: rn.read(5), "must be given as a path"),
        (lambda: rn.read("topohub:topozoo/Nowhere"), "no such network"),
        (lambda: rn.read("topohub:../x"), "topohub:GROUP/NAME"),
        (lambda: rn.write(nx.Graph(), "g.docx"), "unknown format 'docx'"),
        (lambda: rn.write(nx.Graph(), "no/g.gml"), "cannot write"),
    ],
)
def test_bad_places(call, message, folder):
    with pytest.raises(rn.RobustnetError, match=message):
        call()
