"""Lemma 2 and Theorem 2: two cliques, for failures of half the nodes."""

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.generators.harary import chords
from robustnet_plugin.topology import Ints, clique


def two_cliques(nodes: int, failures: int) -> Ints:
    """Make a clique of the even nodes and one of the odd, and run one cycle through them all.

    To part j nodes of one clique from the other clique, the rest of their own must fail, and so
    must their neighbours on the cycle. Those are at least j + 1, because it is a single cycle:
    N/2 + 1 failures in all.
    """
    if nodes < 4 or nodes != 2 * failures:
        raise InputError(
            f"'two-cliques' needs an even number of nodes, 4 or more, and failures of half that, "
            f"not {nodes} nodes and failures={failures}; 'harary' takes any size"
        )
    even, odd = np.arange(nodes).reshape(-1, 2).T
    return np.concatenate([clique(even), clique(odd), chords(nodes, 1)])
