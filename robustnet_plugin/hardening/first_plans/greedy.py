"""Valid plans in a hurry: add the cheapest link across each weak cut, then drop what is spare."""

import numpy as np

from robustnet_plugin.connectivity import needed_links
from robustnet_plugin.hardening.fragments import disjoint, weak_fragments
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.topology import Ints, link_array


def completed(problem: Problem, links: Ints) -> Ints | None:
    """A robust plan with no spare link, made from `links`; None if it runs out of room.

    For k = 1 and no links to start from this is Boruvka's minimum spanning tree.
    """
    if problem.k > 1:
        links = np.concatenate([links, _for_low_degrees(problem, links)])
    while weak := weak_fragments(network := problem.topology.plus(links), problem.k):
        room, added = problem.room_after(links), []
        touched = np.zeros(problem.nodes, bool)
        for fragment in disjoint(weak, problem.nodes):
            if problem.k > 1 and touched[fragment.side].any():
                continue  # it may be mended already
            side = fragment.side[room[fragment.side] > 0]
            far = fragment.beyond(problem.nodes) & (room > 0)
            link = problem.offer.cheapest(side, far) if len(side) else None
            if link:
                added.append(link)
                room[list(link)] -= 1
                touched[list(link)] = True
        if not added:
            return None
        links = np.concatenate([links, np.unique(np.sort(link_array(added)), axis=0)])
    dearest_first = np.argsort(-problem.offer.price(links), kind="stable")
    return needed_links(network, links[dearest_first], problem.k)


def _for_low_degrees(problem: Problem, links: Ints) -> Ints:
    """Cheap links for the nodes of degree under k. One that serves both ends counts half."""
    network = problem.topology.plus(links)
    if not len(needy := np.flatnonzero(network.degrees < problem.k)):
        return links[:0]
    choices = problem.offer.shortlist(network, needy, problem.k)
    choices = choices[~network.has(choices)]
    prices = problem.offer.price(choices)
    order = np.argsort(np.append(prices / 2, prices), kind="stable")
    served, places = np.where(order < len(choices), 2, 1), order % max(len(choices), 1)
    lack, room, chosen = (
        (problem.k - network.degrees).tolist(),
        problem.room_after(links).tolist(),
        {},
    )
    for ends, (a, b) in zip(served.tolist(), choices[places].tolist(), strict=True):
        if (lack[a] > 0) + (lack[b] > 0) >= ends and room[a] and room[b] and (a, b) not in chosen:
            chosen[a, b] = True
            for node in a, b:
                lack[node] -= 1
                room[node] -= 1
    return link_array(chosen)


def degree_cost_bound(problem: Problem) -> float:
    """A node of low degree pays at least half of each of its cheapest missing links."""
    if not len(needy := np.flatnonzero(problem.lack)):
        return 0.0
    choices = problem.offer.shortlist(problem.topology, needy, problem.k)
    ends = choices.ravel()
    prices = problem.offer.price(choices).repeat(2)
    order = np.lexsort([prices, ends])
    nth = np.arange(len(order)) - ends[order].searchsorted(ends[order])
    return float(prices[order][nth < problem.lack[ends[order]]].sum() / 2)
