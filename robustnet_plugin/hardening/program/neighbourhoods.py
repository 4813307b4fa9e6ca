"""Large neighbourhood search: plan one region exactly, while the rest of the plan stands.

That makes a large plan nearly optimal long before the whole program could. It gives no bound.
"""

from itertools import compress

import numpy as np

from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.hardening.problem import contains
from robustnet_plugin.hardening.program.highs import Program
from robustnet_plugin.hardening.program.phase import Phase
from robustnet_plugin.hardening.program.rows import Matrix, Row
from robustnet_plugin.topology import Ints

_FIRST_SIZE = 20
_LINKS_A_NODE = 4
_ATTEMPTS = 4
_LEAST_GAIN = 0.1
"""Regions grow once a pass over them closes less than this share of the gap."""


def improve_by_regions(phase: Phase) -> None:
    """Replan regions of ever more links, until one would hold a third of the plan."""
    best, size, random = phase.best, _FIRST_SIZE, np.random.default_rng(0)
    while phase.is_open and best.links is not None and 3 * size < len(best.links):
        phase.last_call.check()
        gap = phase.gap
        phase.round(_one_pass(phase, best.links, size, random))
        if gap - phase.gap < _LEAST_GAIN * gap:
            size *= 2


def _one_pass(phase: Phase, plan: Ints, size: int, random: np.random.Generator) -> Ints:
    """Replan a region around each link of the plan that the fractional optimum does not have."""
    problem, rows = phase.problem, phase.known_rows()
    choices, _ = phase.promising(_LINKS_A_NODE * problem.core.nodes)
    hops = Adjacency(problem.goal.topology.plus(np.concatenate([plan, problem.shortlist])))
    waiting = np.zeros(problem.nodes, bool)
    waiting[plan[~contains(phase.certain, plan)]] = True
    while len(starts := np.flatnonzero(waiting)) and phase.last_call.left:
        rank = hops.breadth_first(int(random.choice(starts)))[1] % (problem.nodes + 1)
        nearness = rank[plan].min(axis=1)
        inside = rank <= min(np.sort(nearness)[:size][-1], problem.nodes - 1)
        is_free, waiting = inside[plan].any(axis=1), waiting & ~inside
        kept, free = plan[~is_free], plan[is_free]
        links = problem.missing(np.concatenate([free, choices[inside[choices].any(axis=1)]]))
        plan = np.concatenate([kept, _replanned(phase, rows, kept, free, links)])
    return plan


def _replanned(phase: Phase, rows: Matrix, kept: Ints, free: Ints, links: Ints) -> Ints:
    """The cheapest of `links` that can stand in for `free`, if they are found in a few attempts."""
    problem, deadline = phase.problem, phase.deadline
    links = links[~contains(kept, links)]
    met = rows.weights(kept, deadline).sum(axis=0)
    unmet: list[Row] = list(compress(rows.rows, met < rows.needs))
    for _ in range(_ATTEMPTS):
        program = Program(problem, deadline, problem.room_after(kept))
        program.add_links(links, phase.units(links))
        matrix = Matrix(problem.core, unmet)
        program.add_rows(matrix, matrix.weights(kept, deadline).sum(axis=0))
        if not phase.last_call.left:
            break
        solutions, _ = program.solve(free, 1e-4, phase.last_call.share(0.2))
        if not solutions or problem.cost(solutions[0]) >= problem.cost(free):
            break
        broken = phase.separation.broken_by_whole(np.concatenate([kept, solutions[0]]))
        if not broken:
            return solutions[0]
        unmet += broken
    return free
