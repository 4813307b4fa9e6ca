"""Harden and grow the European research backbone, and judge it by igraph's own measures."""

from typing import Any

import robustnet_plugin as rn


def describe(stage: str, graph: Any) -> None:
    weak = graph.vs[graph.articulation_points()]["name"]
    print(
        f"{stage}: {graph.vcount()} nodes, connectivity {graph.vertex_connectivity()}, "
        f"diameter {graph.diameter()}, cut nodes {sorted(weak)}"
    )


backbone = rn.read("topohub:topozoo/Geant2012", backend="igraph")
describe("as built", backbone)

rn.harden(backbone, failures=1, cost="km").apply(backbone)
describe("hardened", backbone)

capitals = {"AL": (19.82, 41.33), "BA": (18.41, 43.86), "MD": (28.86, 47.01), "UA": (30.52, 50.45)}
grower = rn.Grower(backbone, failures=1, cost="km")
grower.extend([(country, {"pos": pos})] for country, pos in capitals.items())
describe("grown", backbone)
