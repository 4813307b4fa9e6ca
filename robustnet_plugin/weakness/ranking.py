"""The order of weak spots: most nodes cut off, then fewest failures, then lowest hazards."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.topology import Ints


class SearchLimitError(InputError):
    """Finding or listing the weak spots would take more work than the stated limit."""


class Ranking(NamedTuple):
    """How many weak spots there are, and some of them."""

    total: int
    cuts: Ints  # a row of hazards a spot, padded on the left with -1
    sizes: Ints  # how many nodes each cuts off


def worst_of(rankings: Sequence[Ranking], limit: int | None) -> Ranking:
    """The first spots of several rankings that have none in common, in order."""
    sizes = np.concatenate([np.empty(0, np.int64), *(ranking.sizes for ranking in rankings)])
    width = max((ranking.cuts.shape[1] for ranking in rankings), default=0)
    cuts, filled = np.full((len(sizes), width), -1), 0
    for _, rows, _ in rankings:
        cuts[filled : filled + len(rows), width - rows.shape[1] :] = rows
        filled += len(rows)
    if limit is not None:
        kept = highest(sizes, limit)
        cuts, sizes = cuts[kept], sizes[kept]
    order = np.lexsort((*cuts.T[::-1], -sizes))[:limit]
    return Ranking(sum(ranking.total for ranking in rankings), cuts[order], sizes[order])


def highest(values: Ints, count: int) -> Ints:
    """The places of the `count` highest values, and of any that tie with the last of them."""
    if not 0 < count < len(values):
        return np.arange(min(count, len(values)))
    return np.flatnonzero(values >= np.partition(values, -count)[-count])
