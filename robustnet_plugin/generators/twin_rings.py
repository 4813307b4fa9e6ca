"""Theorem 3: two rings joined by rungs."""

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.generators.harary import harary
from robustnet_plugin.topology import Ints


def twin_rings(nodes: int, failures: int) -> Ints:
    """Lay a Harary graph on the even nodes and one on the odd, with a rung between twins.

    Each ring survives f - 1 failures. If all f fall in one ring, its survivors hang on the other
    by their rungs; if not, both rings hold, and one of more than f rungs. Twins that have f + 1
    links in their rings need no rung. For f = 1 the rings are paths, and that leaves only the rungs
    at their ends, where the paper keeps them all.
    """
    if nodes % 2 or nodes < 4 or 2 * failures >= nodes:
        raise InputError(
            f"'twin-rings' needs an even number of nodes, 4 or more, and failures of less than "
            f"half that, not {nodes} nodes and failures={failures}; 'harary' takes any size"
        )
    ring = harary(nodes // 2, max(failures - 1, 0))
    short = np.flatnonzero(np.bincount(ring.ravel()) <= failures) if failures else np.zeros(1, int)
    return np.concatenate([2 * ring, 2 * ring + 1, np.column_stack([2 * short, 2 * short + 1])])
