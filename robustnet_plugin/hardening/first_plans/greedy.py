"""Makes any links into a valid plan, by successive shortest paths.

Nodes of low degree get cheap links first. Then each protected node in turn buys the cheapest paths
that it lacks to the nodes before it, from a shortlist of links. Where no link of the shortlist
crosses a weak cut, the cheapest of all that do is taken.
"""

from functools import partial

import numpy as np

from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.flows import FlowNetwork, sweep_order
from robustnet_plugin.hardening.goal import Fragment
from robustnet_plugin.hardening.problem import Problem, contains
from robustnet_plugin.hardening.refusals import uncoverable
from robustnet_plugin.topology import Floats, Ints, Mask, Pairs, among, link_array, link_keys

_SPARE_CHOICES = 8


class OutOfRoomError(Exception):
    """The links chosen so far have taken ports that are needed. Other choices may yet succeed."""


def completed(
    problem: Problem,
    links: Ints,
    deadline: Deadline,
    advice: tuple[Ints, Floats] | None = None,
) -> Ints:
    """`links`, and more until the plan is valid.

    `advice` is a fractional plan, whose links then seem the cheaper the more it has of them.
    """
    room, offered, discounts = problem.room_after(links), problem.shortlist, np.zeros(0)
    if advice:
        offered = np.concatenate([advice[0], offered[~contains(advice[0], offered)]])
        discounts = np.minimum(advice[1], 1)
    prices = problem.candidates.price(offered)
    prices[: len(discounts)] *= 1 - discounts
    if problem.k > 1:
        links = np.concatenate([links, _for_low_degrees(problem, links, offered, prices, room)])
    return _bought(problem, links, offered, prices, room, deadline)


def refuse_if_uncoverable(problem: Problem, deadline: Deadline) -> None:
    """Name a failure that no link covers, even if each node with a free port had any number."""
    room, offered = np.where(problem.room > 0, 2 * problem.nodes, 0), problem.shortlist
    _bought(problem, link_array([]), offered, np.ones(len(offered)), room, deadline)


def _bought(
    problem: Problem, links: Ints, offered: Ints, prices: Floats, room: Ints, deadline: Deadline
) -> Ints:
    core, random = problem.core, np.random.default_rng(0)
    while True:
        with deadline.watching():
            if not (cut := problem.goal.cut(links)):
                return links
            scenarios = core.scenarios
        unsold = ~contains(links, offered)
        pool = np.concatenate([links, offered[unsold]])
        network = FlowNetwork(core, pool, np.repeat([1.0, 0.0], [len(links), unsold.sum()]))
        network.sell(np.append(np.zeros(len(links)), prices[unsold]), room)
        order = sweep_order(core, random.permutation(core.nodes), core.place[cut.separated[1]])
        added, touched, known = [], np.zeros(core.nodes, bool), np.sort(link_keys(pool))
        for fragment in network.sweep(order, scenarios, deadline):
            if not touched[fragment.side].any():  # else it may be mended already
                added.append(link := _across(problem, network, fragment, known, room))
                touched[core.place[link]] = True
                room[link] -= 1
        if room.min() < 0:
            raise OutOfRoomError
        links = np.concatenate([pool[network.amounts > 0], *added])


def _across(
    problem: Problem, network: FlowNetwork, fragment: Fragment, known: Ints, room: Ints
) -> Ints:
    """The cheapest link across a cut, of those that are not `known` and outlast its risks."""
    core = problem.core
    inside = np.zeros(core.nodes, bool)
    inside[fragment.side] = True
    near, far = inside[core.place], fragment.beyond(core.nodes)[core.place]
    allowed = partial(_is_fresh, problem, fragment, known)
    sides = sorted([near & (room > 0), far & (room > 0)], key=np.count_nonzero)
    if len(link := problem.cheapest(np.flatnonzero(sides[0]), sides[1], allowed)):
        return link
    if ((room < 2) & (problem.room > 0) & (problem.max_degree is not None)).any():
        raise OutOfRoomError
    failures = network.failures(fragment)
    near[list(failures.nodes)] = far[list(failures.nodes)] = False
    raise uncoverable(problem, failures, np.flatnonzero(min(near, far, key=np.count_nonzero)))


def _is_fresh(problem: Problem, fragment: Fragment, known: Ints, links: Ints) -> Mask:
    outlasts = problem.goal.model.widths(links, fragment.scenario.risks) > 0
    return outlasts & ~among(link_keys(links), known)


def _for_low_degrees(
    problem: Problem, links: Ints, offered: Ints, prices: Floats, room: Ints
) -> Ints:
    """Cheap links for the nodes that lack some. One that serves both ends counts half."""
    lacking = problem.goal.lack - np.bincount(links.ravel(), minlength=problem.nodes)
    wanted = (lacking[offered] > 0).any(axis=1) & ~contains(links, offered)
    offered, prices = offered[wanted], prices[wanted]
    order = np.argsort(np.append(prices / 2, prices), kind="stable")
    served, places = np.where(order < len(offered), 2, 1), order % max(len(offered), 1)
    lack, ports, chosen = lacking.data, room.data, {}
    for ends, (a, b) in zip(served.tolist(), Pairs(offered[places]), strict=True):
        if (lack[a] > 0) + (lack[b] > 0) >= ends and ports[a] and ports[b] and (a, b) not in chosen:
            chosen[a, b] = True
            for node in a, b:
                lack[node] -= 1
                ports[node] -= 1
    return link_array(chosen)


def cheapest_ends(problem: Problem) -> Floats:
    """The prices of the cheapest links that each node lacks. A plan pays half or more of each."""
    lack = problem.goal.lack
    choices = problem.candidates.nearest(np.flatnonzero(lack), problem.k + _SPARE_CHOICES)
    choices = problem.missing(choices)
    ends, prices = choices.ravel(), problem.candidates.price(choices).repeat(2)
    order = np.lexsort([prices, ends])
    nth = np.arange(len(order)) - ends[order].searchsorted(ends[order])
    return prices[order][nth < lack[ends[order]]]
