"""Harden: plan the fewest or cheapest new links that make a network robust."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from robustnet_plugin import hardening
from robustnet_plugin.arguments import require_room, require_size, whole_number
from robustnet_plugin.bounds import static_bound
from robustnet_plugin.connectivity import is_connected
from robustnet_plugin.costs import valid_price
from robustnet_plugin.errors import GraphChangedError, InputError, NodeError
from robustnet_plugin.host.graph import Host, LabelledLink
from robustnet_plugin.host.pricing import CostArgument, pricing
from robustnet_plugin.topology import Pairs, Topology, link_array

MARK = "added_by"
"""The link attribute that tells new links from old."""

TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Plan:
    """New links that make a network robust, confirmed by the exact check. None of them is spare.

    Attributes
    ----------
    links
        Pairs of labels.
    prices
        The price of each link: 1 if there is no cost.
    cost
        The total price.
    lower_bound
        No plan for the same request costs less.
    optimal
        Whether `cost` is proven to be the least, to seven digits.
    failures
        How many failures the network then survives.
    """

    links: tuple[LabelledLink, ...]
    prices: tuple[float, ...] = field(repr=False)
    cost: float
    lower_bound: float
    optimal: bool
    failures: int

    def apply(self, graph: Any) -> Any:
        """Add the links to a graph, marked ``added_by="harden"``, and return it.

        Links that it has already are skipped. If it would not be robust afterwards, because it is
        not the graph that was planned for, nothing is added.
        """
        host = Host(graph, writable=True)
        links = link_array([(host.find(a), host.find(b)) for a, b in self.links])
        links = links[~host.topology.has(links)]
        if not is_connected(host.topology.plus(links), self.failures + 1):
            raise GraphChangedError(
                f"this plan would not make the graph survive {self.failures} failure(s): it is not "
                f"the graph that was planned for, or has changed since; call harden again"
            )
        host.add(host.labels, links, link_attributes=[{MARK: "harden"}] * len(links))
        return graph


def harden(
    graph: Any,
    failures: int,
    *,
    cost: CostArgument = None,
    candidates: Iterable[Any] | None = None,
    max_degree: int | None = None,
    time_limit: float | None = TIME_LIMIT,
) -> Plan:
    """Plan the fewest or cheapest new links that let a graph survive `failures` node failures.

    The graph is left as it is, until `Plan.apply`.

    Parameters
    ----------
    cost
        None to count links, "km", "euclidean", or a function of two labels.
    candidates
        The only links that may be built: ``(a, b)``, ``(a, b, price)``, or a mapping from
        ``(a, b)`` to the price. A link without a price has that of `cost`.
    max_degree
        No new link takes a node past this many neighbours.
    time_limit
        Seconds after which the best plan so far is returned, or None for no limit.

    Examples
    --------
    >>> import networkx as nx
    >>> plan = harden(nx.path_graph(5), 1)
    >>> plan.links, plan.optimal
    (((0, 4),), True)
    """
    host = Host(graph)
    failures = whole_number(failures, "failures")
    require_room(host.topology.nodes, failures)
    require_size("links", static_bound(host.topology.nodes, failures + 1))
    if max_degree is not None:
        max_degree = whole_number(max_degree, "max_degree")
    seconds = _seconds(time_limit)
    try:
        offer = _offer(host, cost, candidates)
        problem = hardening.Problem(host.topology, failures + 1, offer, max_degree)
        solution = hardening.solve(problem, seconds)
    except NodeError as error:
        raise error.labelled(host.labels) from None
    links, labels = Topology(host.topology.nodes, solution.links).links, host.labels
    number = int if problem.only_count_matters else float
    return Plan(
        links=tuple((labels[a], labels[b]) for a, b in Pairs(links)),
        prices=tuple(map(number, offer.price(links))),
        cost=number(solution.cost),
        lower_bound=number(solution.bound),
        optimal=solution.bound >= solution.cost,
        failures=failures,
    )


def _seconds(time_limit: object) -> float:
    if time_limit is None:
        return np.inf
    if (
        isinstance(time_limit, bool)
        or not isinstance(time_limit, Real)
        or not float(time_limit) >= 0
    ):
        raise InputError(f"time_limit must be 0 or more seconds, or None, not {time_limit!r}")
    return float(time_limit)


def _offer(host: Host, cost: CostArgument, candidates: Iterable[Any] | None) -> hardening.Offer:
    prices_of = pricing(cost, host, host.labels)
    if candidates is None:
        return hardening.offer_for(host.topology, prices_of)
    if isinstance(candidates, str) or not isinstance(candidates, Iterable):
        raise InputError(f"candidates must be a list of pairs of labels, not {candidates!r}")
    if isinstance(candidates, Mapping):  # a networkx edge view is one too, but not of prices
        candidates = [
            (*pair, price) if isinstance(pair, tuple) and not isinstance(price, Mapping) else pair
            for pair, price in candidates.items()
        ]
    rows = [_candidate(host, candidate) for candidate in candidates]
    links = link_array([(first, second) for first, second, _ in rows])
    prices = np.array([price for _, _, price in rows], float)
    useful = ~host.topology.has(links) & (links[:, 0] != links[:, 1])
    links, prices = links[useful], prices[useful]
    unpriced = np.isnan(prices)
    if prices_of is None and unpriced.any() and not unpriced.all():
        raise NodeError(
            "the candidate {} has no price, but others have; give it one, or pass a cost",
            links[unpriced][0],
        )
    prices[unpriced] = prices_of.between(*links[unpriced].T) if prices_of else 1
    return hardening.Listed(links, prices)


def _candidate(host: Host, candidate: Iterable[Hashable]) -> tuple[int, int, float]:
    """A candidate's ends, and its price or NaN."""
    is_row = isinstance(candidate, Iterable) and not isinstance(candidate, str)
    if len(row := tuple(candidate) if is_row else ()) not in (2, 3):
        raise InputError(f"a candidate must be (a, b) or (a, b, price), not {candidate!r}")
    first, second = host.find(row[0]), host.find(row[1])
    if len(row) == 2 or row[2] is None:
        return first, second, np.nan
    return first, second, valid_price(row[2], first, second)
