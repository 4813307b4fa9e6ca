"""The search for the best plan: prices, then a first plan, then the integer program."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.arguments import require_size
from robustnet_plugin.bounds import ends_bound
from robustnet_plugin.connectivity import engine
from robustnet_plugin.errors import InputError, NodeError
from robustnet_plugin.hardening.candidates import Listed, Tabulated
from robustnet_plugin.hardening.deadline import NEVER, Deadline, OutOfTimeError
from robustnet_plugin.hardening.first_plans import GRACE, first_plan
from robustnet_plugin.hardening.incumbent import Incumbent
from robustnet_plugin.hardening.money import as_float
from robustnet_plugin.hardening.problem import Problem, contains
from robustnet_plugin.hardening.reductions.price_tiers import tiers_of
from robustnet_plugin.hardening.refusals import out_of_room, refuse_by_counting
from robustnet_plugin.topology import Floats, Ints, Mask, Topology, link_array

_TIME_TO_COMPILE = 30
_SEARCH_SHARE = 0.98
_PRICING_SHARE = 0.8
_KEPT_PARTNERS = 12
_POLISHED_LINKS = 20_000


class Solution(NamedTuple):
    """Links that make the network robust, in order, and a bound that no plan can beat."""

    links: Ints
    prices: Floats
    cost: float
    bound: float
    is_optimal: bool


def solve(problem: Problem, deadline: Deadline) -> Solution:
    """The best plan that can be found in time. A first plan is made however long it takes."""
    with engine.hurrying(deadline.left < _TIME_TO_COMPILE):
        return _solve(problem, deadline)


def _solve(problem: Problem, deadline: Deadline) -> Solution:
    require_size("links", ends_bound(int(problem.goal.lack.sum())))
    if not problem.goal.cut(nothing := link_array([])):
        return Solution(nothing, np.zeros(0), 0, 0, True)
    deadline, table = deadline.share(_SEARCH_SHARE), problem.candidates
    if isinstance(table, Tabulated):
        refuse_by_counting(problem)
        with suppress(OutOfTimeError):
            table.fill(Deadline.after(GRACE / 2))
        if not table.is_complete:
            return _solve_while_pricing(problem, table, deadline)
    return _searched(Incumbent(problem), deadline)


def quick_links(problem: Problem) -> Ints:
    """The links of the first plan, which do not depend on the clock."""
    with progress.listening(None):
        if not problem.goal.cut(nothing := link_array([])):
            return nothing
        if isinstance(problem.candidates, Tabulated):
            problem.candidates.fill(NEVER)
        first_plan(best := Incumbent(problem), NEVER)
        return _solution(best).links


def _searched(best: Incumbent, deadline: Deadline) -> Solution:
    with suppress(OutOfTimeError):
        first_plan(best, deadline)
        if best.links is None:
            deadline = max(deadline, Deadline.after(GRACE))
        if not best.is_settled:
            deadline.check()
            from robustnet_plugin.hardening.program import improve

            improve(best, deadline)
        if isinstance(best.problem.candidates, Listed | Tabulated):
            _polish(best, deadline)
    return _solution(best)


def _polish(best: Incumbent, deadline: Deadline) -> None:
    """Choose well among the links whose prices are lost beside the dearest of the plan."""
    problem = best.problem
    if best.links is None:
        return
    deadline.check()
    count = max(_KEPT_PARTNERS, _POLISHED_LINKS // problem.nodes)
    nearby = problem.useful(problem.candidates.nearest(np.arange(problem.nodes), count))
    links = problem.missing(np.concatenate([best.links, nearby]))
    prices, kept = problem.candidates.price(links), list[Mask]()
    while tiers := tiers_of(prices, contains(best.links, links)):
        from robustnet_plugin.hardening.program import improve_within_tiers

        prices, kept = tiers.prices, kept + tiers.members
        improve_within_tiers(best, links, prices, kept, deadline)


def _solve_while_pricing(problem: Problem, table: Tabulated, deadline: Deadline) -> Solution:
    """With a slow cost function, price a plan of few links first, and then what time allows."""
    first_plan(unpriced := Incumbent(problem.with_candidates(None)), deadline.share(0.2))
    fewest = link_array([]) if unpriced.links is None else unpriced.links
    progress.report("pricing links")
    prices = table.ask_for(fewest)
    is_plan = len(fewest) and np.isfinite(prices).all()
    with suppress(OutOfTimeError):
        table.fill(deadline.share(_PRICING_SHARE))
    if not is_plan:
        table.fill(NEVER, rows=problem.k + 1)
    if not table.is_complete:
        nearby = table.nearest(np.arange(problem.nodes), problem.k + _KEPT_PARTNERS)
        known = Listed(np.concatenate([fewest, nearby]), np.append(prices, table.price(nearby)))
        problem = problem.with_candidates(known)
    best = Incumbent(problem)
    if is_plan:
        best.consider(fewest)
    if table.is_complete:
        return _searched(best, deadline)
    try:
        solution = _searched(best, deadline)
    except NodeError:
        raise InputError(
            "no plan was found in time, since the cost function has priced too few links; "
            "raise time_limit, or list the candidates"
        ) from None
    return solution._replace(bound=0, is_optimal=not solution.cost)  # the others may all be free


def _solution(best: Incumbent) -> Solution:
    problem = best.problem
    if best.links is None:
        raise out_of_room(
            problem, "no plan exists" if best.is_settled else "no plan was found in time"
        )
    links, cost = Topology(problem.nodes, best.links).links, as_float(best.cost)
    bound = cost if best.is_settled else min(as_float(best.bound), np.nextafter(cost, 0))
    return Solution(links, problem.candidates.price(links), cost, float(bound), best.is_settled)
