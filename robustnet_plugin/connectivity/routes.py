"""The disjoint routes between two given nodes (Menger's theorem)."""

from typing import NamedTuple

import numpy as np

from robustnet_plugin.connectivity.adjacency import Adjacency
from robustnet_plugin.connectivity.unit_fans import UnitFans
from robustnet_plugin.topology import Ints, Topology


class Routes(NamedTuple):
    """A largest set of routes, shortest first, and a cut that blocks all but a direct link."""

    paths: list[list[int]]
    cut: list[int]


def routes_between(topology: Topology, source: int, target: int) -> Routes:
    """The routes are a fan from `source` to the neighbours of `target`, with one more step."""
    fans = UnitFans(Adjacency(topology), source)
    end = int(fans.rank[target])
    if end < 0:
        return Routes([], [])
    last_stops = fans.neighbours(end)
    direct = [[source, target]] if 0 in last_stops else []
    fans.remove(end)
    fans.aim(last_stops[last_stops != 0])
    fans.need = topology.nodes  # more than there can be, so the search ends at a cut
    _, shortfall = next(fans.failures(np.zeros(1, np.int64)))
    assert shortfall is not None
    paths = [[*fans.order[path].tolist(), target] for path in fans.paths(0)]
    return Routes(direct + sorted(paths, key=len), sorted(fans.order[shortfall.cut].tolist()))


def needed_links(topology: Topology, links: Ints, k: int) -> Ints:
    """Drop each of `links` in turn that a k-connected graph can do without, and return the rest.

    A link can go if its ends are still joined by k disjoint routes.
    """
    fans = UnitFans(Adjacency(topology), 0)
    fans.need = k
    chunks = np.array_split(fans.rank[links], len(links) // 256 + 1)  # so that Ctrl-C is heard
    needed: Ints = links[np.concatenate([fans.drop_spare(chunk) for chunk in chunks]) == 0]
    return needed
