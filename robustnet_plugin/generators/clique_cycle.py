"""Theorem 4: a cycle of cliques."""

import numpy as np

from robustnet_plugin.arguments import whole_number
from robustnet_plugin.errors import InputError
from robustnet_plugin.generators.harary import chords
from robustnet_plugin.topology import Ints, clique


def clique_cycle(nodes: int, failures: int, *, groups: int | None = None) -> Ints:
    """Deal the nodes into g cliques of f, and join each round of the deal in a cycle of length g.

    To cut off j nodes of a clique, its other f - j must fail, and two on each of their cycles:
    f + j in all. To split the cycle of cliques takes two failures on each of the f cycles.
    """
    if groups is None:
        groups = nodes // max(failures, 1)
    if whole_number(groups, "groups") < 3 or nodes != groups * failures:
        raise InputError(
            f"'clique-cycle' needs nodes = groups * failures with 3 or more groups, not {nodes} "
            f"nodes, groups={groups} and failures={failures}; 'harary' takes any size"
        )
    rounds = np.arange(nodes).reshape(failures, groups)
    cycles = rounds[:, chords(groups, 1)].reshape(-1, 2)
    return np.concatenate([*map(clique, rounds.T), cycles])
