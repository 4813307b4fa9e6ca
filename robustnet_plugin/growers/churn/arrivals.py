"""Links for the nodes that join a network under churn."""

from collections import Counter
from collections.abc import Collection

from robustnet_plugin.errors import InputError
from robustnet_plugin.growers.churn.draft import Draft
from robustnet_plugin.growers.churn.last_resort import harden
from robustnet_plugin.growers.churn.moves import Moves
from robustnet_plugin.growers.churn.proof import holds
from robustnet_plugin.growers.churn.rewiring import ATTEMPTS, Rewiring
from robustnet_plugin.growers.minimal.pickers import too_few_ports, too_few_prices
from robustnet_plugin.topology import Link


class OldNodes:
    """The picker for arrivals that drop no link. Their links are made once all are picked."""

    def __init__(self, draft: Draft, moves: Moves) -> None:
        self._draft, self._moves = draft, moves
        self._promised: Counter[int] = Counter()

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[Link]:
        def is_open(other: int) -> bool:
            return other not in avoid and draft.ports(other) > self._promised[other]

        draft = self._draft
        picks = self._moves.best(filter(is_open, self._moves.ranked(draft, node)), count)
        if len(picks) < count:
            free = sum(map(is_open, range(len(draft.mesh))))
            raise _refusal(draft, node, count, len(picks), free)
        self._promised.update(picks)
        return [(pick, node) for pick in picks]

    def admit(self, degree: int) -> None:
        self._promised[self._moves.admit()] = degree


def insert(draft: Draft, count: int, moves: Moves, rewiring: Rewiring) -> None:
    """Let a batch in one by one, each on links that it takes over or splits."""
    for place in range(count):
        if _insert(draft, node := moves.admit(), moves, rewiring):
            continue
        if count == 1:
            found = sum(draft.ports(other) > 0 for other in moves.ranked(draft, node))
            free = sum(draft.ports(other) > 0 for other in range(node))
            raise _refusal(draft, node, draft.k, found, free)
        draft.undo(0)
        for _ in range(place + 1, count):
            moves.admit()
        harden(draft, moves.cost)
        return


def _insert(draft: Draft, node: int, moves: Moves, rewiring: Rewiring) -> bool:
    """An arrival with k links keeps a network robust, so only the dropped links need a proof.

    One split link needs none. A cut across it holds the arrival, and so at most k - 2 old nodes.
    Those leave the old network without a bridge, so the cut crosses another dropped link too.
    """
    mark, ends = len(draft.journal), [node] * draft.k

    def propose(attempt: int) -> bool:
        moves.fill(draft, rewiring.supply(draft, ends, attempt) if attempt < ATTEMPTS else ends)
        dropped, around = draft.dropped_since(mark), set(draft.mesh[node])
        split = next(filter(around.issuperset, dropped), None)
        return holds(draft.mesh, [link for link in dropped if link != split], draft.k)

    return draft.keep_first(propose, ATTEMPTS + 1)


def _refusal(draft: Draft, node: int, needed: int, found: int, free: int) -> InputError:
    """Of the `free` nodes with a port, an arrival has `found` too few at a finite price."""
    if draft.max_degree is None or free >= needed:
        return too_few_prices(node, needed, found)
    return too_few_ports(min(node, len(draft.mesh)), needed, free, draft.max_degree)
