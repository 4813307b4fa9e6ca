"""Rows that shut out plans made of half links: {0, 1/2}-Chvatal-Gomory cuts.

Add up some partitions, and for some links the rule that there is at most one of each. If the needs
have an odd sum, halve it all and round up. Whole links always keep the result. Along a chain of
nodes, or around an odd cycle, half links do not.
"""

from collections.abc import Iterator

import numpy as np

from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.program.rows import Halved, Matrix
from robustnet_plugin.topology import Floats, Ints, link_keys

_LOOSEST = 0.85
_MOST_PARTITIONS = 15


def broken_halves(pool: Matrix, links: Ints, amounts: Floats, deadline: Deadline) -> list[Halved]:
    """Halved sums that these amounts of links break.

    A sum is broken if its partitions' slack, and the distance from 0 or 1 of the links that it
    counts an odd number of times, come to less than 1. Gaussian elimination modulo 2 cancels the
    most fractional links first.
    """
    losses = np.minimum(amounts, 1 - amounts)
    order = np.argsort(losses, kind="stable")
    links, amounts, losses = links[order], amounts[order], losses[order]
    whole, keys = int(np.count_nonzero(losses < 1e-6)), link_keys(links)
    weights = pool.weights(links, deadline).tocsc()
    slack = np.maximum(amounts @ weights - pool.needs, 0).round(3)
    weights.data %= 2
    weights.eliminate_zeros()
    sizes = np.array([len(row.nodes) for row in pool.partitions])
    rows = np.lexsort([sizes, slack])[: np.count_nonzero(slack < _LOOSEST)].tolist()

    found: list[Halved] = []
    pivots: dict[int, tuple[int, frozenset[int]]] = {}
    for row in rows:
        deadline.check()
        places = weights.indices[weights.indptr[row] : weights.indptr[row + 1]].tolist()
        odd, used = sum(1 << place for place in places), frozenset([row])
        while odd.bit_length() in pivots and len(used) <= 2 * _MOST_PARTITIONS:
            their_odd, their_used = pivots[odd.bit_length()]
            odd, used = odd ^ their_odd, used ^ their_used
        if odd.bit_length() > whole:
            pivots.setdefault(odd.bit_length(), (odd, used))
        if 1 < len(used) <= _MOST_PARTITIONS:
            members, left = sorted(used), np.fromiter(_bits(odd), np.int64)
            floored = left[amounts[left] > 0.5]
            is_odd = (pool.needs[members].sum() - len(floored)) % 2
            if is_odd and slack[members].sum() + losses[left].sum() < _LOOSEST:
                found.append(Halved([pool.partitions[i] for i in members], keys[floored]))
    return found


def _bits(number: int) -> Iterator[int]:
    while number:
        yield (top := number.bit_length() - 1)
        number ^= 1 << top
