"""All weak spots, by trying every set of failures."""

from itertools import combinations, islice
from math import comb

import numpy as np

from robustnet_plugin.failure_model import FailureModel
from robustnet_plugin.topology import Topology
from robustnet_plugin.weakness.hazards import Hazards
from robustnet_plugin.weakness.ranking import Ranking, SearchLimitError, worst_of
from robustnet_plugin.weakness.trial import tried


def worst_spots(
    topology: Topology, model: FailureModel, failures: int, limit: int | None
) -> Ranking:
    """Count the weak spots of at most so many failures, and list the worst `limit` in order."""
    hazards, found = Hazards(topology, model), worst_of([], limit)
    if model.links_fail:
        own = np.repeat(np.arange(len(topology.links)), hazards.widths)
    else:
        own = np.flatnonzero(model.fallible(topology.nodes))
    pool = [*range(hazards.risks), *(own + hazards.risks).tolist()]
    for count in range(min(failures, len(pool)) + 1 if topology.nodes else 0):
        if comb(len(pool), count) * len(topology.links) > 2e9:
            raise SearchLimitError("there are too many sets of failures to try")
        sets = iter(dict.fromkeys(combinations(pool, count)))
        while batch := list(islice(sets, 500)):
            found = worst_of([found, tried(hazards, np.array(batch, np.int64))], limit)
    return found
