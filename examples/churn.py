"""Run an overlay under churn, with and without rewiring, and plot its links and its diameter.

``python examples/churn.py [PICTURE]`` needs the extras ``igraph`` and ``plot``.
"""

import random
import sys
from collections.abc import Iterator

import igraph as ig
import networkx as nx
from matplotlib.figure import Figure

import robustnet_plugin as rn

PEERS, FAILURES, CYCLES = 300, 2, 1000


def run(*, rewire: bool) -> Iterator[tuple[int, int, int]]:
    """In each cycle one peer leaves and another joins. Yields cycle, links and diameter."""
    overlay, draw = nx.Graph(), random.Random(0)
    rn.Grower(overlay, FAILURES).extend([1] * PEERS)  # one by one, which takes twice the links
    grower = rn.Grower(overlay, FAILURES, rewire=rewire)
    for cycle in range(CYCLES + 1):
        if cycle % 20 == 0:
            assert rn.is_robust(overlay, FAILURES)
            yield cycle, overlay.number_of_edges(), ig.Graph.from_networkx(overlay).diameter()
        grower.remove_node(draw.choice(list(overlay)))
        grower.add_node()


def main(path: str = "churn.png") -> None:
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    for name, rewire, colour in ("repair only", False, "#0072B2"), ("rewire", True, "#D55E00"):
        cycles, links, diameters = zip(*run(rewire=rewire), strict=True)
        left.plot(cycles, links, color=colour, label=name)
        right.step(cycles, diameters, color=colour, where="mid")
        print(
            f"{name}: {links[0]} to {links[-1]} links, diameter {diameters[0]} to {diameters[-1]}"
        )

    best = rn.generate(PEERS, FAILURES, method="low-diameter", backend="igraph")
    for axes, title, level in (left, "Links", best.ecount()), (right, "Diameter", best.diameter()):
        axes.axhline(level, color="grey", linestyle="dashed", label="built at once", zorder=1)
        axes.set(title=title, xlabel="cycles of one departure and one arrival")
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    left.legend(loc="lower left")
    figure.suptitle(f"{PEERS} peers that survive any {FAILURES} failures, after every step")
    figure.savefig(path, dpi=110)
    print(f"wrote {path}")


if __name__ == "__main__":
    main(*sys.argv[1:])
