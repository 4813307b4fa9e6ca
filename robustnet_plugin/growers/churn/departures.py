"""Mending a network around the nodes that have left it."""

from math import isqrt

from robustnet_plugin import progress
from robustnet_plugin.connectivity import is_connected
from robustnet_plugin.growers.churn.draft import Draft
from robustnet_plugin.growers.churn.last_resort import harden
from robustnet_plugin.growers.churn.moves import Moves
from robustnet_plugin.growers.churn.proof import Group, holds, searches, weak_sides
from robustnet_plugin.growers.churn.rewiring import ATTEMPTS, Rewiring


def repair(draft: Draft, groups: list[Group], moves: Moves, rewiring: Rewiring | None) -> None:
    """Bring every degree back to k, which is mostly enough. If not, bridge the weak cuts too."""
    mesh, k = draft.mesh, draft.k
    is_local = searches(groups, k) <= 64 + 2 * isqrt(draft.nodes)

    def by_degrees(attempt: int) -> bool:
        ends = moves.pair(draft, groups, attempt)
        moves.fill(draft, rewiring.supply(draft, ends, attempt) if rewiring else ends)
        if is_local:
            return holds(mesh, [*groups, *draft.dropped_since(0)], k)
        with progress.listening(None):
            return is_connected(draft.staying()[1], k)

    def by_cuts(attempt: int) -> bool:
        moves.fill(draft, moves.pair(draft, groups, attempt))
        for group, side in weak_sides(mesh, groups, k):
            moves.bridge(draft, group, side)
        for link in list(draft.added):  # a later link may have made an earlier one spare
            if min(map(draft.surplus, link)) > 0:
                draft.unlink(*link)
                if not holds(mesh, [link], k):
                    draft.link(*link)
        return True

    if is_local:
        attempts = ATTEMPTS if rewiring else 2
        mended = draft.keep_first(by_degrees, attempts) or draft.keep_first(by_cuts, attempts)
    else:  # one node of a dense network is soon made up for; a large batch is better planned whole
        mended = len(draft.gone) == 1 and draft.keep_first(by_degrees, 1)
    if not mended:
        harden(draft, moves.cost)
