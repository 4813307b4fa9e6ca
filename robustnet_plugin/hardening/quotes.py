"""Asks a cost function for its prices, as far as time allows."""

from contextlib import suppress

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.hardening.candidates import Tabulated, Unpriced
from robustnet_plugin.hardening.deadline import NEVER, Deadline, OutOfTimeError
from robustnet_plugin.hardening.first_plans import GRACE, first_plan
from robustnet_plugin.hardening.incumbent import Incumbent
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.refusals import refuse_by_counting
from robustnet_plugin.topology import Ints

_PRICING_SHARE = 0.8


def quoted(problem: Problem, prices: Tabulated | Unpriced, deadline: Deadline) -> Incumbent:
    """The problem on the links whose prices are known in time, perhaps with a plan already.

    If the function is slow, a plan of few links is priced first, so that there is one to return.
    """
    refuse_by_counting(problem)
    fewest = None
    with suppress(OutOfTimeError):
        prices.fill(Deadline.after(GRACE / 2))
    if not prices.is_complete:
        fewest = _fewest(problem, prices, deadline.share(1 - _PRICING_SHARE))
        with suppress(OutOfTimeError):
            prices.fill(deadline.share(_PRICING_SHARE))
        if fewest is None:
            prices.fill(NEVER, most=(problem.k + 1) * problem.nodes)
    best = Incumbent(problem.with_candidates(prices.known()))
    if fewest is not None:
        best.consider(fewest)
    return best


def _fewest(problem: Problem, prices: Tabulated | Unpriced, deadline: Deadline) -> Ints | None:
    """A plan that is made without prices, if its links then prove to have finite ones."""
    first_plan(blind := Incumbent(problem.with_candidates(prices.stand_in)), deadline)
    progress.report("pricing links")
    if blind.links is None or np.isinf(prices.ask_for(blind.links)).any():
        return None
    return blind.links
