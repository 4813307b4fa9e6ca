"""The nearest-neighbour tour along which a batch is laid, so that its links are cheap."""

from collections.abc import Iterator

import numpy as np

from robustnet_plugin.costs import Cost, Distance
from robustnet_plugin.topology import Floats, Ints

_SCANNED = 1000
"""Up to this many points, to scan them at each step is quicker than to load scipy."""

_LISTED = 10


def greedy_tour(cost: Cost, members: Ints, fixed: int) -> Ints:
    """After the first `fixed` members, go on each time to the cheapest one that is left."""
    tour = members.copy()
    if isinstance(cost, Distance) and len(tour) > _SCANNED:
        # Nodes at one site are visited together. A k-d tree could not tell them apart.
        rest = tour[fixed - 1 :]
        sites, site_of = np.unique(cost.points[rest], axis=0, return_inverse=True)
        site_of = site_of.ravel()
        turn = np.argsort(np.fromiter(_walk(sites, int(site_of[0])), np.int64, len(sites)))
        rest[:] = rest[np.argsort(turn[site_of], kind="stable")]
        return tour
    for place in range(fixed, len(tour) - 1):
        best = place + int(cost.between(tour[place - 1], tour[place:]).argmin())
        tour[place], tour[best] = tour[best], tour[place]
    return tour


def _walk(points: Floats, here: int) -> Iterator[int]:
    """Most steps go to one of a few listed neighbours. The others search a k-d tree.

    The tree is built again from the points that are left, once the searches have come upon about
    as many visited points as that would cost.
    """
    from scipy.spatial import cKDTree

    tree, members, wasted = cKDTree(points, balanced_tree=False), np.arange(len(points)), 0
    width = min(_LISTED, len(points))
    listed = tree.query(points, width)[1].ravel().data
    unvisited = np.ones(len(points), bool)
    is_left = unvisited.data
    for left in range(len(points) - 1, 0, -1):
        yield here
        is_left[here] = False
        for other in listed[here * width : (here + 1) * width]:
            if is_left[other]:
                here = other
                break
        else:
            if wasted > left:
                members, wasted = np.flatnonzero(unvisited), 0
                tree = cKDTree(points[members], balanced_tree=False)
            asked, near = width, members[:0]
            while not len(near):
                asked = min(3 * asked, len(members))
                near = members[np.ravel(tree.query(points[here], asked)[1])]
                near, wasted = near[unvisited[near]], wasted + asked
            here = int(near[0])
    yield here
