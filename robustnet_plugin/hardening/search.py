"""The search for the best plan: combinatorial methods first, then cutting planes and branching."""

import math
from time import monotonic
from typing import NamedTuple

from robustnet_plugin import progress
from robustnet_plugin.connectivity import is_connected
from robustnet_plugin.hardening.candidates import AnyPair
from robustnet_plugin.hardening.first_plans.eswaran_tarjan import biconnect, connect
from robustnet_plugin.hardening.first_plans.greedy import completed, degree_cost_bound
from robustnet_plugin.hardening.first_plans.pairing import paired_links
from robustnet_plugin.hardening.incumbent import Incumbent
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Ints, link_array

MOST_PROGRAM_NODES = 3_000
"""The integer program prices every pair of nodes, so larger networks are taken in districts."""

_SEARCH_SHARE = 0.96


class Solution(NamedTuple):
    """Links that make the network robust, their cost, and a bound that no plan can beat."""

    links: Ints
    cost: float
    bound: float


def solve(problem: Problem, time_limit: float) -> Solution:
    """The best plan that can be found in time. A first plan is made however long it takes."""
    began = monotonic()
    best = _first_plan(problem)
    # Leave time for the solver to stop, and to repair and check what it found.
    deadline = began + _SEARCH_SHARE * time_limit - (monotonic() - began)
    if not best.is_optimal and monotonic() < deadline:
        from robustnet_plugin.hardening.program import cutting_planes, districts

        if problem.nodes <= MOST_PROGRAM_NODES:
            cutting_planes.improve(best, deadline)
        elif not problem.only_count_matters:
            districts.improve_by_districts(best, deadline)
    if best.links is None:
        proven = best.bound == math.inf
        raise problem.out_of_room("no plan exists" if proven else "no plan was found in time")
    if not is_connected(problem.topology.plus(best.links), problem.k):
        raise AssertionError("the plan failed the exact check, which is a bug in robustnet")
    return Solution(best.links, best.cost, best.cost if best.is_optimal else best.bound)


def quick_links(problem: Problem) -> Ints:
    """The links of the first plan, which do not depend on the clock."""
    with progress.listening(None):
        return solve(problem, 0).links


def _first_plan(problem: Problem) -> Incumbent:
    best, nothing = Incumbent(problem), link_array([])
    if is_connected(problem.topology, problem.k):
        best.consider(nothing)
        return best
    problem.refuse_if_hopeless()
    if problem.only_count_matters:
        _fewest(best)
        return best
    if problem.k == 1 and problem.max_degree is None:  # a minimum spanning tree, which is exact
        best.consider(completed(problem, nothing))
        best.raise_bound(best.cost)
        return best
    best.raise_bound(degree_cost_bound(problem))
    best.consider(completed(problem, nothing))
    if best.links is None and isinstance(problem.offer, AnyPair):
        best.consider(completed(problem, paired_links(problem)[0]))
    return best


def _fewest(best: Incumbent) -> None:
    """The first plan when only the number of links matters."""
    problem = best.problem
    if problem.k <= 2:
        links = (biconnect if problem.k == 2 else connect)(problem.topology)
        best.raise_bound(len(links))
        if problem.room_after(links).min() >= 0:
            best.consider(links)
            return
    links, bound = paired_links(problem)
    best.raise_bound(bound)
    best.consider(completed(problem, links))
