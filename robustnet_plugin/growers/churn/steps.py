"""The steps of the grower ``minimal`` once nodes leave, or links may be dropped."""

from collections.abc import Collection, Sequence
from itertools import chain
from random import Random

from robustnet_plugin.bounds import static_bound
from robustnet_plugin.costs import Cost
from robustnet_plugin.growers.churn.arrivals import OldNodes, insert
from robustnet_plugin.growers.churn.departures import repair
from robustnet_plugin.growers.churn.draft import Draft
from robustnet_plugin.growers.churn.last_resort import harden
from robustnet_plugin.growers.churn.mesh import Mesh
from robustnet_plugin.growers.churn.moves import Moves
from robustnet_plugin.growers.churn.proof import Group, groups_around
from robustnet_plugin.growers.churn.rewiring import Rewiring
from robustnet_plugin.growers.minimal import Minimal
from robustnet_plugin.growers.minimal.batches import attach
from robustnet_plugin.growers.minimal.blocks import Blocks
from robustnet_plugin.protocol import Changes
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Links, Topology, as_pairs


class MinimalChurn:
    """Tries local changes, and keeps the first that are proven.

    The whole network is read only if the requirement rises, if so much has changed that this is
    quicker, or if no local change can be found. The exact check then has the last word.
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
        self._rewiring = Rewiring(self._mesh, self._moves, random) if rewire else None
        self._has_fallen = False

    def topology(self) -> Topology:
        """The network after the last step."""
        return self._mesh.topology()

    def add(self, count: int) -> Changes:
        old, excess = len(self._mesh), self._excess()
        draft, links = self._draft(old + count, ()), None
        if draft.k > self._k:
            links = self._rise(count)
        elif self._rewiring:
            insert(draft, count, self._moves, self._rewiring)
        else:
            picker = OldNodes(draft, self._moves)
            links = attach(picker, self._blocks, old, count, draft.k, self._max_degree)
        for link in () if links is None else as_pairs(links):
            draft.link(*link)
        return self._finish(draft, (), excess)

    def remove(self, nodes: Sequence[int], moves: Sequence[tuple[int, int]]) -> Changes:
        mesh, excess = self._mesh, self._excess()
        draft = self._draft(len(mesh) - len(nodes), dict.fromkeys(nodes))
        groups = groups_around(mesh, draft.gone)
        for node in nodes:
            mesh.isolate(node)
        if draft.k > self._k:
            harden(draft, self._cost)
        elif draft.k > max(self._k - len(nodes), 0):  # a node takes at most 1 off the connectivity
            repair(draft, groups, self._moves, self._rewiring)
        changes = self._finish(draft, groups, excess)
        mesh.remove(nodes, moves)
        for index in nodes:
            self._moves.partners.renew(index)
        if self._rewiring:
            self._rewiring.note(new for _, new in moves)
        return changes

    def _draft(self, nodes: int, gone: Collection[int]) -> Draft:
        k = self._requirement.connectivity(nodes)
        if self._rewiring:
            self._rewiring.expect(k)
        return Draft(self._mesh, k, self._max_degree, gone)

    def _finish(self, draft: Draft, groups: Sequence[Group], excess: int) -> Changes:
        if self._rewiring:
            # A fall leaves a surplus everywhere. It goes once one more node would not need it back.
            self._has_fallen = draft.k < self._k or (self._has_fallen and draft.k == self._k)
            if self._has_fallen and self._requirement.connectivity(draft.nodes + 1) <= draft.k:
                self._rewiring.tidy(draft, range(len(self._mesh)), 0)
                self._has_fallen = False
            else:
                self._rewiring.tidy(draft, dict.fromkeys(chain(*draft.added, *groups)), excess)
            self._rewiring.note(draft.raised)
        self._k = draft.k
        return draft.changes()

    def _excess(self) -> int:
        return self._mesh.links - static_bound(len(self._mesh), self._k)

    def _rise(self, count: int) -> Links:
        """Old nodes need new links too, as they do in plain growth."""
        growth = Minimal(
            self.topology(),
            self._requirement,
            cost=self._cost,
            max_degree=self._max_degree,
            seed=self._random.getrandbits(32),
        )
        for _ in range(count):
            self._moves.admit()
        return growth.add(count)
