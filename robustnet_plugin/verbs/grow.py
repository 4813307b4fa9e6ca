"""Grow: add nodes to a robust network, keep it robust, and never remove a link."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from robustnet_plugin import progress
from robustnet_plugin.arguments import require_size, size_limit, whole_number
from robustnet_plugin.bounds import arrival_bound, static_bound
from robustnet_plugin.connectivity import cut_below, smallest_cut
from robustnet_plugin.costs import Distance
from robustnet_plugin.errors import (
    GraphChangedError,
    InputError,
    NodeError,
    NotRobustError,
    listing,
)
from robustnet_plugin.host.graph import Host, bulk_allocation
from robustnet_plugin.host.methods import VerifiedGrowth, options_for
from robustnet_plugin.host.pricing import CostArgument, locate, pricing, unlocated
from robustnet_plugin.host.roster import Batch, Roster
from robustnet_plugin.host.step import Step
from robustnet_plugin.protocol import Attributes, Growth
from robustnet_plugin.registry import installed
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Link, LinkLog, Topology, as_pairs

__all__ = ["Grower", "Step"]


class Grower:
    """Grows a graph in place, so that it is robust after every batch and no link is ever removed.

    At N nodes the graph survives ``floor(fraction * N) + failures`` failures; while N is too small
    for that, it is complete. The graph is the whole state: a new grower on a saved copy carries on.
    A call that fails leaves the graph as it was.

    Parameters
    ----------
    graph
        Empty, or robust already; see `harden` if it is not.
    failures
        A count, or a function of N.
    fraction
        From 0 up to, not including, 1.
    method
        "minimal", "ring", "twin-rings", "multi-ring", "two-cliques", or a plugin's.
    cost
        None, "km", "euclidean", or a function of two labels. An arrival takes its cheapest links.
    max_degree
        No new link takes a node past this many neighbours.
    seed
        For methods that draw at random. None is the same as 0, so results always repeat.
    **options
        The method's own, such as ``groups`` for "multi-ring".

    Examples
    --------
    >>> import networkx as nx
    >>> grower = Grower(nx.complete_graph(4), failures=2)
    >>> len(grower.add_node("x", colour="red").links)
    3
    >>> steps = grower.extend([1] * 995)
    >>> grower.graph.number_of_edges(), grower.lower_bound
    (2994, 2994)
    """

    def __init__(
        self,
        graph: Any,
        failures: int | Callable[[int], int] = 0,
        *,
        fraction: float | Fraction = 0,
        method: str = "minimal",
        cost: CostArgument = None,
        max_degree: int | None = None,
        seed: int | None = None,
        **options: Any,
    ) -> None:
        host = Host(graph, writable=True)
        self._graph, self._backend = graph, host.backend
        self._requirement = Requirement(failures, fraction)
        self._method = installed().growers[method]
        if max_degree is not None:
            options["max_degree"] = whole_number(max_degree, "max_degree")
        if cost is not None:
            options["cost"] = cost
        self._options = options_for(self._method, self._method.start, seed, options)
        self._roster = Roster(host.labels)
        self._cost, self._prices = cost, pricing(cost, host, self._roster.labels)
        if cost is not None:
            self._options["cost"] = self._prices
        _require_robust_start(host, self._requirement.connectivity(host.topology.nodes))

        self._log = LinkLog(host.topology)
        self._growth: Growth | None = self._start(host.topology)
        self._stamp = self._backend.stamp(graph)
        self._most_links = size_limit("links")
        self._bound, self._bound_nodes = len(host.topology.links), host.topology.nodes
        self._unbounded: list[int] = []

    @property
    def graph(self) -> Any:
        """The host graph."""
        return self._graph

    @property
    def lower_bound(self) -> int:
        """The fewest links that any grower could have now, from the same start and arrivals."""
        for size in self._unbounded:
            k = self._requirement.connectivity(self._bound_nodes + size)
            self._bound = arrival_bound(self._bound, self._bound_nodes, size, k)
            self._bound_nodes += size
        self._unbounded.clear()
        return self._bound

    def add_node(self, label: Hashable = None, /, **attributes: Any) -> Step:
        """Add one node. Without a label it gets the next free number.

        On igraph every call pays igraph's own rebuild of the graph; `extend` pays it once.
        """
        first = len(self._roster.labels)
        try:
            self._roster.enrol(attributes.pop("label", None) if label is None else label)
            return self._grow(first, (1,), (attributes,) if attributes else ())[0]
        except BaseException:
            self._roster.strike_from(self._log.nodes)
            raise

    def add_nodes(self, nodes: Batch) -> Step:
        """Add one batch: a count, labels, or (label, attributes) pairs.

        The graph has to be robust only after the whole batch, which saves links.
        """
        return self.extend([nodes])[0]

    def extend(self, batches: Iterable[Batch]) -> list[Step]:
        """Add many batches, robust after each, in one write to the graph: all of them or none."""
        if isinstance(batches, str) or not isinstance(batches, Iterable):
            raise InputError(f"extend takes a list of batches, such as [1] * 10, not {batches!r}")
        first, labels = len(self._roster.labels), self._roster.labels
        given: dict[int, Attributes] = {}
        try:
            with bulk_allocation():
                sizes = [self._roster.enrol_batch(batch, given) for batch in batches]
                attributes = [given.get(i, {}) for i in range(first, len(labels))] if given else []
                return self._grow(first, sizes, attributes)
        except BaseException:
            self._roster.strike_from(self._log.nodes)
            raise

    def _grow(
        self, first: int, sizes: Sequence[int], attributes: Sequence[Attributes]
    ) -> list[Step]:
        """Link the nodes that were just enrolled, and write them to the graph."""
        graph, backend, labels = self._graph, self._backend, self._roster.labels
        if backend.stamp(graph) != self._stamp:
            self._require_unchanged(first)
        if (k := self._requirement.connectivity(nodes := len(labels))) * nodes > self._most_links:
            require_size("links", static_bound(nodes, k))
        if isinstance(self._prices, Distance):
            self._locate(self._prices, first, attributes)
        # A method that fails halfway is dropped, and starts again from the log next time.
        growth, self._growth = self._growth or self._start(self._log.topology()), None
        steps, node = [], first
        links: list[Link] = []
        try:
            for size in sizes:
                added = growth.add(size)
                links += added if type(added) is list else as_pairs(added)
                steps.append(Step(labels, node, node := node + size, added))
                if not len(steps) & 0xFF:
                    progress.report("growing", len(steps) / len(sizes))
        except NodeError as error:
            raise error.labelled(labels) from None
        backend.add(graph, labels, links, attributes, ())
        self._log.append(node - first, links)
        self._growth, self._stamp = growth, backend.stamp(graph)
        self._unbounded += sizes
        return steps

    def _start(self, topology: Topology) -> Growth:
        growth = self._method.start(topology, self._requirement, **self._options)
        if self._method.proven and self._method.name in installed().growers.built_in:
            return growth  # the tests validate these, and doing so again would double the time
        return VerifiedGrowth(self._method, growth, topology, self._requirement)

    def _locate(self, distance: Distance, first: int, attributes: Sequence[Attributes]) -> None:
        cost, arrivals = str(self._cost), self._roster.labels[first:]
        points = locate(cost, arrivals, attributes or [{}] * len(arrivals))
        if len(lost := np.flatnonzero(np.isnan(points[:, 0]))):
            raise unlocated(cost, [arrivals[i] for i in lost], attributes)
        distance.put(first, points)

    def _require_unchanged(self, nodes: int) -> None:
        host = Host(self._graph, writable=True)
        if (
            list(host.labels) != self._roster.labels[:nodes]
            or host.topology != self._log.topology()
        ):
            raise GraphChangedError(
                f"the graph's nodes or links were changed behind this grower's back (it left "
                f"{self._log.topology()}, and finds {host.topology}); start a new Grower on it"
            )


def _require_robust_start(host: Host, k: int) -> None:
    if cut_below(host.topology, k) and (cut := smallest_cut(host.topology)):
        labels = host.name(cut.nodes)
        fault = f"the failure of {listing(labels)} splits it" if labels else "it is disconnected"
        raise NotRobustError(
            f"the starting network must survive {k - 1} failure(s), but {fault}; add the links "
            f"that it lacks first, with harden(graph, {k - 1}).apply(graph) or 'robustnet harden'",
            labels,
        )
