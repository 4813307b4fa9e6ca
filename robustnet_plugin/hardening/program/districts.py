"""Improves the plan for a large network, by planning one district of it at a time.

Each district is solved as if the nodes around it could not be parted. That is nearly true, and the
few weak cuts that it leaves are mended afterwards. It gives no bound.
"""

from collections.abc import Iterator
from time import monotonic

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.hardening.candidates import Listed
from robustnet_plugin.hardening.first_plans.greedy import completed
from robustnet_plugin.hardening.incumbent import Incumbent
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.program.cutting_planes import improve
from robustnet_plugin.topology import Ints, Topology, rings

_SIZE = 700
_LEAST_GAIN = 0.005


def improve_by_districts(best: Incumbent, deadline: float) -> None:
    """Replan every district and repair the whole, again and again while that pays."""
    problem, random = best.problem, np.random.default_rng(0)
    nearby = problem.offer.shortlist(problem.topology, np.arange(problem.nodes), 0)
    while best.links is not None and monotonic() < deadline:
        links, before = best.links, best.cost
        surroundings = problem.topology.plus(np.concatenate([links, nearby]))
        districts = list(_districts(surroundings, np.arange(problem.nodes), random))
        for done, members in enumerate(districts):
            progress.report(best.status, done / len(districts))
            if (now := monotonic()) < deadline:
                share = now + (deadline - now) / (len(districts) - done)
                links = _replanned(problem, links, nearby, members, share)
        with progress.listening(None):
            plan = completed(problem, links)
        best.consider(plan)
        if best.cost > before * (1 - _LEAST_GAIN):
            return


def _districts(network: Topology, members: Ints, random: np.random.Generator) -> Iterator[Ints]:
    """Halve the network again and again, by hops from a node at its edge."""
    if len(members) <= _SIZE:
        yield members
        return
    adjacency = Adjacency(network)
    edge = adjacency.breadth_first(int(random.integers(len(members))))[0][-1]
    rank = adjacency.breadth_first(int(edge))[1]
    order = np.argsort(rank % len(members), kind="stable")
    for half in np.array_split(order, 2):
        number = np.full(len(members), -1)
        number[half] = np.arange(len(half))
        links = number[network.links]
        inner = Topology(len(half), links[links.min(axis=1) >= 0])
        yield from _districts(inner, members[half], random)


def _replanned(problem: Problem, plan: Ints, nearby: Ints, members: Ints, deadline: float) -> Ints:
    """The plan, with the best links that can be found in time for one district."""
    inside = np.zeros(problem.nodes, bool)
    inside[members] = True
    is_free = inside[plan].any(axis=1)
    kept, free = plan[~is_free], plan[is_free]
    if not len(free):
        return plan
    old = problem.topology.links[inside[problem.topology.links].any(axis=1)]
    choices = np.concatenate([free, nearby[inside[nearby].any(axis=1)]])
    nodes = np.union1d(old, choices)
    border = rings(np.flatnonzero(~inside[nodes]), problem.k)
    local = Problem(
        Topology(len(nodes), np.concatenate([nodes.searchsorted(old), border])),
        problem.k,
        Listed(nodes.searchsorted(choices), problem.offer.price(choices)),
        problem.max_degree,
    )
    local.room = problem.room_after(kept)[nodes]
    best = Incumbent(local)
    with progress.listening(None):
        best.consider(completed(local, nodes.searchsorted(free)))
        improve(best, deadline)
    return plan if best.links is None else np.concatenate([kept, nodes[best.links]])
