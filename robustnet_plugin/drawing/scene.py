"""What a picture shows: which nodes and links form a group, and how each group looks."""

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.hardening.fragments import groups, pieces
from robustnet_plugin.host.graph import Host, LabelledLink
from robustnet_plugin.topology import Ints, Topology, link_array
from robustnet_plugin.verbs.check import Report
from robustnet_plugin.verbs.grow import Step
from robustnet_plugin.verbs.harden import Plan

Result: TypeAlias = Report | Plan | Step | Iterable[Step] | None

# Okabe and Ito's colours, which people with any colour vision can tell apart. Shapes differ too.
BLUE, VERMILION, GREY = "#0072B2", "#D55E00", "#8C8C8C"
_PIECES = [(BLUE, "o"), ("#E69F00", "s"), ("#009E73", "D"), ("#CC79A7", "^"), ("#56B4E9", "v")]


class Group(NamedTuple):
    """Nodes or links with one entry in the legend. Those that stand out are drawn last."""

    title: str
    members: Ints
    colour: str
    style: str  # a marker, or a kind of line
    stands_out: bool = False


class Scene(NamedTuple):
    """`focus` holds the nodes whose names matter most."""

    title: str
    nodes: list[Group]
    links: list[Group]
    focus: Ints


def scene(host: Host, result: Result) -> Scene:
    """The groups that show a result."""
    topology = host.topology
    everyone = np.arange(topology.nodes)
    nodes, links = Group("node", everyone, BLUE, "o"), Group("link", topology.links, GREY, "solid")
    if result is None:
        title = f"{topology.nodes:,} nodes, {len(topology.links):,} links"
        return Scene(title, [nodes], [links], everyone[:0])
    if isinstance(result, Report):
        if result.cut is None:
            title = f"Connectivity {result.connectivity}: complete, so nothing splits it"
            return Scene(title, [nodes], [links], everyone[:0])
        return _cut_scene(topology, np.array(list(map(host.find, result.cut)), np.int64))
    if isinstance(result, Plan):
        old, new = _old_and_new(host, result.links)
        title = f"Hardened to survive {result.failures} node failure{'s' * (result.failures != 1)}"
        return Scene(title, [nodes], [old, new], new.members.ravel())
    steps = (
        [result] if isinstance(result, Step) or not isinstance(result, Iterable) else list(result)
    )
    if not all(isinstance(step, Step) for step in steps):
        raise InputError(f"cannot draw a {type(result).__name__}; pass a report, a plan or steps")
    arrived = np.array([host.find(node) for step in steps for node in step.nodes], np.int64)
    old, new = _old_and_new(host, [link for step in steps for link in step.links])
    founders = Group("old node", np.setdiff1d(everyone, arrived), BLUE, "o")
    arrivals = Group("new node", arrived, VERMILION, "s", 4 * len(arrived) < len(everyone))
    title = f"Grown from {len(founders.members):,} to {topology.nodes:,} nodes"
    return Scene(
        title, [founders, arrivals], [old, new], arrived if arrivals.stands_out else arrived[:0]
    )


def _old_and_new(host: Host, links: Iterable[LabelledLink]) -> tuple[Group, Group]:
    pairs = link_array([(host.find(a), host.find(b)) for a, b in links])
    new = Topology(host.topology.nodes, pairs)
    old = host.topology.links[~new.has(host.topology.links)]
    return (
        Group("old link", old, GREY, "solid"),
        Group("new link", new.links, VERMILION, "solid", 2 * len(new.links) < len(old) + 20),
    )


def _cut_scene(topology: Topology, cut: Ints) -> Scene:
    piece = pieces(topology.nodes, topology.links, cut.tolist())
    parts = sorted((p for p in groups(piece) if piece[p[0]] >= 0), key=len, reverse=True)
    count, shown = len(parts), len(_PIECES)
    titles = [f"piece {number}" for number in range(1, count + 1)]
    if count > shown:
        parts[shown - 1 :] = [np.concatenate(parts[shown - 1 :])]
        titles[shown - 1] = f"pieces {shown} to {count}"
    nodes = [
        Group(title, part, colour, marker, 20 * len(part) < topology.nodes)
        for title, part, (colour, marker) in zip(titles, parts, _PIECES, strict=False)
    ]
    lost = (piece[topology.links] < 0).any(axis=1)
    links = [
        Group("link", topology.links[~lost], GREY, "solid"),
        Group("lost link", topology.links[lost], VERMILION, "dashed", True),
    ]
    verdict = "the cut leaves" if len(cut) else "already in"
    return Scene(
        f"Connectivity {len(cut)}: {verdict} {count} pieces",
        [*nodes, Group("cut", cut, VERMILION, "X", True)],
        links,
        np.concatenate([cut, *(part for part in parts[1:] if len(part) <= 10)]),
    )
