"""The steps of the grower ``minimal`` once nodes leave, or links may be dropped."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain
from math import isqrt
from random import Random

import numpy as np

from robustnet_plugin.bounds import static_bound
from robustnet_plugin.costs import Cost, Distance, PriceFunction
from robustnet_plugin.errors import InputError, NodeError
from robustnet_plugin.growers.churn import proof
from robustnet_plugin.growers.churn.draft import DeadEndError, Draft
from robustnet_plugin.growers.churn.mesh import Mesh
from robustnet_plugin.growers.churn.moves import Moves
from robustnet_plugin.growers.churn.rewiring import ATTEMPTS, Rewiring
from robustnet_plugin.growers.minimal import Minimal
from robustnet_plugin.growers.minimal.arrivals import attach
from robustnet_plugin.growers.minimal.blocks import Blocks
from robustnet_plugin.growers.minimal.pickers import too_few_ports, too_few_prices
from robustnet_plugin.hardening import Problem, offer_for, quick_links
from robustnet_plugin.protocol import Changes
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Ints, Link, Pairs, Topology, as_pairs


class MinimalChurn:
    """Tries local changes, and keeps the first that `proof` upholds.

    The whole network is read only if the requirement rises, if a batch is so large that this is
    quicker, or if no local change can be found. Hardening then has the last word, with its exact
    check.
    """

    def __init__(
        self,
        topology: Topology,
        requirement: Requirement,
        *,
        rewire: bool = False,
        cost: Cost | None = None,
        max_degree: int | None = None,
        seed: int = 0,
    ) -> None:
        self._requirement, self._cost, self._max_degree = requirement, cost, max_degree
        self._mesh, self._k = Mesh(topology), requirement.connectivity(topology.nodes)
        self._random = random = Random(seed)
        self._moves, self._blocks = Moves(self._mesh, cost, random), Blocks(cost, random)
        priced = cost is not None
        self._rewiring = (
            Rewiring(self._mesh, self._moves, random, priced=priced) if rewire else None
        )

    def topology(self) -> Topology:
        """The network after the last step."""
        return self._mesh.topology()

    def add(self, count: int) -> Changes:
        old, excess = len(self._mesh), self._excess()
        draft = self._draft(old + count, ())
        if draft.k > self._k:
            self._rise(draft, count)
        elif self._rewiring:
            self._insert_all(draft, count)
        else:
            picker = _OldNodes(self, draft, self._moves)
            for link in attach(picker, self._blocks, old, count, draft.k, self._max_degree):
                draft.link(*link)
        return self._finish(draft, (), excess)

    def remove(self, nodes: Sequence[int], moves: Sequence[tuple[int, int]]) -> Changes:
        mesh, excess = self._mesh, self._excess()
        draft = self._draft(len(mesh) - len(nodes), dict.fromkeys(nodes))
        groups = proof.groups_around(mesh, draft.gone)
        for node in nodes:
            mesh.isolate(node)
        # Each node that leaves takes at most one from the connectivity.
        if draft.k > max(self._k - len(nodes), 0) and not self._repair(draft, groups):
            self._harden(draft)
        changes = self._finish(draft, groups, excess)
        mesh.remove(nodes, moves)
        for index in chain(nodes, (new for _, new in moves)):
            self._moves.partners.renew(index)
        if self._rewiring:
            self._rewiring.note(new for _, new in moves)
        return changes

    def admit(self) -> int:
        """Add the next node, without links."""
        self._moves.partners.renew(node := self._mesh.add_node())
        return node

    def refusal(self, draft: Draft, node: int, needed: int, found: int) -> InputError:
        """The error for an arrival that finds too few partners."""
        free = sum(draft.ports(other) > 0 for other in range(len(self._mesh)) if other != node)
        if self._max_degree is None or (isinstance(self._cost, PriceFunction) and free >= draft.k):
            return too_few_prices(node, needed, found)
        return too_few_ports(min(node, len(self._mesh)), needed, found, self._max_degree)

    def _draft(self, nodes: int, gone: Collection[int]) -> Draft:
        k = self._requirement.connectivity(nodes)
        if self._rewiring:
            self._rewiring.expect(k)
        return Draft(self._mesh, k, self._max_degree, gone)

    def _finish(self, draft: Draft, groups: Sequence[proof.Group], excess: int) -> Changes:
        if self._rewiring:
            touched = dict.fromkeys(chain(*draft.added, *groups))
            self._rewiring.tidy(draft, touched, excess)
            self._rewiring.note(draft.raised)
        self._k = draft.k
        return draft.changes()

    def _excess(self) -> int:
        return self._mesh.links - static_bound(len(self._mesh), self._k)

    def _rise(self, draft: Draft, count: int) -> None:
        growth = Minimal(
            self.topology(),
            self._requirement,
            cost=self._cost,
            max_degree=self._max_degree,
            seed=self._random.getrandbits(32),
        )
        links = growth.add(count)
        for _ in range(count):
            self.admit()
        for link in as_pairs(links):
            draft.link(*link)

    def _insert_all(self, draft: Draft, count: int) -> None:
        for place in range(count):
            if not self._insert(draft, node := self.admit()):
                if count == 1:
                    others = self._moves.ranked(draft, node)
                    found = sum(draft.ports(other) > 0 for other in others)
                    raise self.refusal(draft, node, draft.k, found)
                draft.undo(0)
                for _ in range(place + 1, count):
                    self.admit()
                return self._harden(draft)
        return None

    def _insert(self, draft: Draft, node: int) -> bool:
        """An arrival with k links keeps a network robust, so only the dropped links need proof."""
        mark = len(draft.journal)
        for attempt in range(ATTEMPTS + 1):
            if self._supply(draft, [node] * draft.k, attempt, drop=attempt < ATTEMPTS):
                dropped = draft.dropped_since(mark)
                # A node on a link makes no cut node, and the search would go all around a ring.
                if draft.k == 2 and dropped == [tuple(sorted(self._mesh[node]))]:
                    return True
                if proof.holds(self._mesh, dropped, draft.k):
                    return True
            draft.undo(mark)
        return False

    def _repair(self, draft: Draft, groups: list[proof.Group]) -> bool:
        """Mend the network where nodes have left, unless that takes a look at all of it."""
        if draft.k > self._k or proof.searches(groups, draft.k) > 64 + 2 * isqrt(draft.nodes):
            return False
        attempts = ATTEMPTS if self._rewiring else 2
        for attempt in range(attempts):
            if self._pair_and_supply(draft, groups, attempt, drop=True) and proof.holds(
                self._mesh, [*groups, *draft.dropped_since(0)], draft.k
            ):
                return True
            draft.undo(0)
        for attempt in range(attempts):
            if self._pair_and_supply(draft, groups, attempt, drop=False) and self._bridge(
                draft, groups
            ):
                return True
            draft.undo(0)
        return False

    def _pair_and_supply(
        self, draft: Draft, groups: list[proof.Group], attempt: int, *, drop: bool
    ) -> bool:
        try:
            ends = self._moves.pair(draft, groups, attempt)
        except DeadEndError:
            return False
        return self._supply(draft, ends, attempt, drop=drop)

    def _supply(self, draft: Draft, ends: list[int], attempt: int, *, drop: bool) -> bool:
        try:
            if self._rewiring and drop:
                ends = self._rewiring.supply(draft, ends, attempt)
            for node in dict.fromkeys(ends):
                self._moves.join(draft, node, max(-draft.surplus(node), 0))
        except DeadEndError:
            return False
        return True

    def _bridge(self, draft: Draft, groups: list[proof.Group]) -> bool:
        """Add a link across each weak cut, and then take back the new links that are spare."""
        try:
            for group, side in proof.weak_sides(self._mesh, groups, draft.k):
                self._moves.bridge(draft, group, side)
        except DeadEndError:
            return False
        for link in list(draft.added):
            if min(map(draft.surplus, link)) > 0:
                draft.unlink(*link)
                if not proof.holds(self._mesh, [link], draft.k):
                    draft.link(*link)
        return True

    def _harden(self, draft: Draft) -> None:
        stays = np.ones(len(self._mesh), bool)
        stays[list(draft.gone)] = False
        members = np.flatnonzero(stays)
        network = Topology(len(members), (stays.cumsum() - 1)[self.topology().links])
        offer = offer_for(network, _among(self._cost, members))
        try:
            links = quick_links(Problem(network, draft.k, offer, self._max_degree))
        except NodeError as error:
            raise NodeError(error.template, *(members[group] for group in error.groups)) from None
        for link in Pairs(members[links]):
            draft.link(*link)


class _OldNodes:
    """The picker for arrivals that drop no link. Their links are made once all are picked."""

    def __init__(self, churn: MinimalChurn, draft: Draft, moves: Moves) -> None:
        self._churn, self._draft, self._moves = churn, draft, moves
        self._promised: Counter[int] = Counter()

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[Link]:
        draft, promised = self._draft, self._promised
        ranked = self._moves.ranked(draft, node)
        others = (v for v in ranked if v not in avoid and draft.ports(v) > promised[v])
        if len(picks := self._moves.best(others, count)) < count:
            raise self._churn.refusal(draft, node, count, len(picks))
        promised.update(picks)
        return [(pick, node) for pick in picks]

    def admit(self, degree: int) -> None:
        self._promised[self._churn.admit()] = degree


def _among(cost: Cost | None, members: Ints) -> Cost | None:
    """The same prices, for nodes that are numbered by their places in `members`."""
    if isinstance(cost, Distance):
        return Distance(cost.points[members], on_earth=cost.on_earth)
    return cost and _Renumbered(cost, members)


class _Renumbered:
    def __init__(self, cost: Cost, members: Ints) -> None:
        self._cost, self._members = cost, members

    def between(self, first, second):
        return self._cost.between(self._members[first], self._members[second])
