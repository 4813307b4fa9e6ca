"""The search for rows that a solution breaks. Every row that is found is kept in a pool."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.hardening.deadline import Deadline
from robustnet_plugin.hardening.flows import FlowNetwork, sweep_order
from robustnet_plugin.hardening.goal import Fragment, Scenario
from robustnet_plugin.hardening.problem import Problem
from robustnet_plugin.hardening.program.chains import Chains
from robustnet_plugin.hardening.program.multiway import TOLERANCE, Multiway
from robustnet_plugin.hardening.program.rows import FAILED, Matrix, Partition, Row
from robustnet_plugin.topology import Floats, Ints

_SWEPT_NODES = 1_000_000
"""A sweep ends once its rows name so many nodes."""

_SPLIT_NODES = 30_000_000
"""The pieces of so many cuts are counted at a time as have this many nodes in all."""

_POOLED_NODES = 8_000_000
_FEW_NODES = 200


class Separation:
    """Knows at first the rows for nodes of low degree, for components, and for hubs."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self._problem, self._core, self._deadline = problem, problem.core, deadline
        self._pool: dict[int, Partition] = {}
        self._matrix: Matrix | None = None
        self._random = np.random.default_rng(0)
        self._split: set[tuple[tuple[int, ...], tuple[int, ...]]] = set()
        self._crowded: list[Multiway] = []
        self._finest: Matrix | None = None
        self._chains = Chains(self._core)
        core = self._core
        for node in np.argwhere(core.lack):
            deadline.check()
            if fragment := core.around(node, Scenario()):
                self._keep([Partition.around(core, fragment)])
        self._components = 0
        self._split_at([((), ())])
        self._components = self._crowded[0].count if self._crowded else 0
        if core.k > 1:
            hubs = np.flatnonzero(core.branches > (0 if core.nodes < _FEW_NODES else 2))
            self._split_at(((hub,), ()) for hub in hubs[np.argsort(-core.branches[hubs])].tolist())

    @property
    def pool(self) -> Matrix:
        """The rows so far."""
        self._matrix = self._matrix or Matrix(self._core, list(self._pool.values()))
        return self._matrix

    def broken(self, links: Ints, amounts: Floats) -> list[Partition]:
        """Rows that these amounts of links break: not all, but those that are quick to find."""
        if amounts.min(initial=1) > 1 - TOLERANCE:
            return self.broken_by_whole(links)
        network = FlowNetwork(self._core, links, amounts)
        network.count_fully(False)
        rows = [
            *self._swept(network, self._scattered()),
            *self._swept(network, self._outward(links)),
        ]
        return self._short([*rows, *self._merged(links, amounts)], links, amounts)

    def barely_broken(self, links: Ints, amounts: Floats, tight: Iterable[Row]) -> list[Partition]:
        """Broken rows that take longer to find, some of them at the cuts of the `tight` ones."""
        self._split_at(
            self._failures_of(row)
            for row in tight
            if isinstance(row, Partition) and not row.is_chain
        )
        rows = [*self._merged(links, amounts), *self._chains.broken(links, amounts, self._deadline)]
        if self._core.fallible.any() and not self._core.model.is_plain:
            rows += self._swept(FlowNetwork(self._core, links, amounts), self._scattered())
        return self._short(rows, links, amounts)

    def broken_by_whole(self, links: Ints) -> list[Partition]:
        """Rows that whole links break: at least one, unless they are a valid plan."""
        with self._deadline.watching():
            if not (cut := self._problem.goal.cut(links)):
                return []
        amounts, root = np.ones(len(links)), int(self._core.place[cut.separated[1]])
        network = FlowNetwork(self._core, links, amounts)
        order, scenario = self._scattered(root), self._core.scenario(cut.failures.risks)
        rows = list(self._rows_for(network.sweep(order, [scenario], self._deadline)))
        rows += self._swept(network, self._outward(links))
        self._split_at(map(self._failures_of, rows))
        return self._short([*rows, *self._merged(links, amounts)], links, amounts)

    def _scattered(self, root: int | None = None) -> Ints:
        """In this order searches stay short, and find the small sides."""
        return sweep_order(self._core, self._random.permutation(self._core.nodes), root)

    def _outward(self, links: Ints) -> Ints:
        """In this order each of a series of nested cuts is met."""
        core, scattered = self._core, self._scattered()
        reached, rank = Adjacency(core.topology.plus(core.place[links])).breadth_first(scattered[0])
        return sweep_order(core, np.append(reached, np.flatnonzero(rank < 0)), scattered[0])

    def _swept(self, network: FlowNetwork, order: Ints) -> list[Partition]:
        """The rows of a sweep. More risks strike only while fewer give none."""
        for _, some in groupby(self._core.scenarios, lambda scenario: len(scenario.risks)):
            telling = network.telling(some, self._deadline)
            if rows := list(self._rows_for(network.sweep(order, telling, self._deadline))):
                return rows
        return []

    def _rows_for(self, fragments: Iterator[Fragment]) -> Iterator[Partition]:
        named = 0
        for fragment in fragments:
            yield Partition.around(self._core, fragment)
            if (named := named + len(fragment.side)) > _SWEPT_NODES:
                return

    def _failures_of(self, row: Partition) -> tuple[tuple[int, ...], tuple[int, ...]]:
        failed = row.nodes[row.parts == FAILED]
        if row.risks:
            failed = np.setdiff1d(failed, self._core.scenario(row.risks).nodes)
        return tuple(failed.tolist()), row.risks

    def _split_at(self, cuts: Iterable[tuple[tuple[int, ...], tuple[int, ...]]]) -> None:
        """Count the pieces that some nodes and risks leave, and note where there are many."""
        most = len(self._split) + _SPLIT_NODES // self._core.nodes
        for cut in cuts:
            if cut not in self._split and len(self._split) < most:
                self._deadline.check()
                self._split.add(cut)
                if (multiway := Multiway(self._core, *cut)).count > 1:
                    self._keep([multiway.finest])
                if multiway.count > max(self._components, 3):
                    self._crowded.append(multiway)
                    self._finest = None

    def _merged(self, links: Ints, amounts: Floats) -> Iterator[Partition]:
        if self._crowded:
            self._finest = self._finest or Matrix(self._core, [m.finest for m in self._crowded])
            counted = self._finest.weights(links, self._deadline).tocsc()
            places = np.split(counted.indices, counted.indptr[1:-1])
            for multiway, chosen in zip(self._crowded, places, strict=True):
                self._deadline.check()
                yield from multiway.most_broken(links[chosen], amounts[chosen])

    def _keep(self, rows: Iterable[Partition]) -> None:
        for row in rows:
            if (key := row.key) not in self._pool:
                self._pool[key], self._matrix = row, None

    def _short(self, rows: list[Partition], links: Ints, amounts: Floats) -> list[Partition]:
        """Pool some rows, and return all of the pool that these amounts break."""
        if sum(len(row.nodes) for row in self._pool.values()) > _POOLED_NODES:
            by_size = sorted(self._pool.items(), key=lambda item: len(item[1].nodes))
            named = np.cumsum([len(row.nodes) for _, row in by_size])
            self._pool, self._matrix = dict(by_size[: named.searchsorted(_POOLED_NODES / 2)]), None
        self._keep(rows)
        pool = self.pool
        met = amounts @ pool.weights(links, self._deadline)
        return [pool.partitions[row] for row in np.flatnonzero(met < pool.needs - TOLERANCE)]
