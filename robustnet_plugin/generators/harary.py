"""Theorem 1 and Lemma 3: the Harary graph."""

import numpy as np

from robustnet_plugin.arguments import require_room
from robustnet_plugin.topology import Ints


def harary(nodes: int, failures: int) -> Ints:
    """Link each node of a ring to the k // 2 nearest on both sides, and for odd k across the ring.

    To split the ring takes two gaps of k // 2 failed nodes each. For odd k, a link across the ring
    still joins the two arcs (Harary, 1962). For k = 1 a path has one link fewer than the paper's
    cycle. The links are those of ``networkx.hkn_harary_graph(failures + 1, nodes)``.
    """
    require_room(nodes, failures)
    k = failures + 1
    if k == 1:
        return chords(nodes, 1)[:-1]
    rings = [chords(nodes, distance) for distance in range(1, k // 2 + 1)]
    return np.concatenate([*rings, diameters(nodes)] if k % 2 else rings)


def chords(nodes: int, distance: int) -> Ints:
    """The links from each place on a ring to the one `distance` further on."""
    places = np.arange(nodes)
    return np.column_stack([places, np.roll(places, -distance)])


def diameters(nodes: int) -> Ints:
    """Links across a ring, one at each place. If the ring is odd, its middle place has two."""
    return chords(nodes, nodes // 2)[: (nodes + 1) // 2]
