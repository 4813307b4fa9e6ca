"""Rows for chains, which backbones are full of, against two failures.

Any two *joints* of a chain (its nodes, or its links if those fail) cut off the stretch between
them. Half a link past each joint answers every such cut, but whole links must pass all joints but
one. So take m joints with a protected node between each two. The joints that no link passes divide
the chain into stretches, and each of those needs a link out of the chain. Hence

    joints passed by links within the chain + links that leave it from inside >= m - 1.

These are clique inequalities, and halved sums would take many rounds to reach them.
"""

import math
from collections.abc import Iterator

import numpy as np

from robustnet_plugin.hardening.goal import Goal
from robustnet_plugin.hardening.program.rows import Partition
from robustnet_plugin.topology import Floats, Ints

_LEAST_GAIN = 0.01


class Chains:
    """The paths whose inner nodes have two neighbours. Node i is slot 2i, and links lie between."""

    def __init__(self, goal: Goal) -> None:
        self._goal, self._protected = goal, int(goal.guarded.sum())
        paths = _paths(goal) if goal.k == 3 else ()
        self._paths = [np.array(path) for path in paths if len(path) > 3]

    def broken(self, links: Ints, amounts: Floats) -> Iterator[Partition]:
        """For each chain, up to two rows that these amounts break, with different joints."""
        if not self._paths:
            return
        ends = links.ravel()
        arcs = np.argsort(ends)
        start = ends[arcs].searchsorted(np.arange(self._goal.nodes + 1)).tolist()
        heads, carried = ends[arcs ^ 1].tolist(), amounts[arcs >> 1].tolist()
        for path in self._paths:
            slot = {node: 2 * place for place, node in enumerate(path.tolist())}
            passing, leaving = np.zeros((2, 2 * len(path) - 1))
            for node, here in slot.items():
                for arc in range(start[node], start[node + 1]):
                    if heads[arc] in slot:
                        passing[here + 1 : slot[heads[arc]]] += carried[arc]
                    else:
                        leaving[here] += carried[arc]
            gains = np.where(self._can_fail(path), 1 - passing, -np.inf)
            for _ in range(2):
                if not (joints := self._best_joints(path, gains.tolist(), leaving.tolist())):
                    break
                gains[joints] = -np.inf
                yield from self._row(path, np.array(joints))

    def _can_fail(self, path: Ints) -> Ints:
        slots = np.zeros(2 * len(path) - 1, np.int64)
        slots[::2] = self._goal.fallible[path]
        if self._goal.model.links_fail:
            slots[1::2] = self._goal.model.widths(np.column_stack([path[:-1], path[1:]])) == 1
        return slots

    def _best_joints(self, path: Ints, gains: list[float], leaving: list[float]) -> list[int]:
        """The slots whose row is most broken, if any is, by dynamic programming.

        A choice is its gain and its last joint. It is `ready` for another joint once a protected
        node has come, and `waiting` until then.
        """
        guarded = self._goal.guarded[path].tolist()
        best = ready = waiting = (-math.inf, -1)
        before, ending = [-1] * len(gains), -1
        for slot, gain in enumerate(gains):
            if (longer := ready[0] + gain) > best[0]:
                best, ending = (longer, slot), ready[1]
            if longer - leaving[slot] > gain:
                gain, before[slot] = longer - leaving[slot], ready[1]
            ready, waiting = ((value - leaving[slot], last) for value, last in (ready, waiting))
            if slot % 2 == 0 and guarded[slot // 2]:
                ready = max(ready, waiting)
            waiting = max(waiting, (gain, slot))
        if best[0] < 1 + _LEAST_GAIN:
            return []
        joints = [best[1], ending]
        while before[joints[-1]] >= 0:
            joints.append(before[joints[-1]])
        return joints[::-1]

    def _row(self, path: Ints, joints: Ints) -> Iterator[Partition]:
        places = np.arange((joints[0] + 1) // 2, joints[-1] // 2 + 1)
        nodes, slots = path[places], 2 * places
        if self._goal.guarded[nodes].sum() < self._protected:
            parts = 1 + joints.searchsorted(slots) + joints.searchsorted(slots, "right")
            order = nodes.argsort()
            yield Partition(nodes[order], parts[order], len(joints) - 1, (), is_chain=True)


def _paths(goal: Goal) -> Iterator[list[int]]:
    """Each longest path through nodes of two neighbours. A ring is left open."""
    is_inner = (goal.topology.degrees == 2).tolist()
    for middle, unseen in enumerate(is_inner):
        if not unseen:
            continue
        halves, taken = [], {middle}
        for node in goal.adjacency[middle].tolist():
            half = [middle]
            while node not in taken:
                half.append(node)
                taken.add(node)
                if is_inner[node]:
                    is_inner[node] = False
                    node = int(goal.adjacency[node].sum()) - half[-2]
            halves.append(half)
        is_inner[middle] = False
        yield halves[0][::-1] + halves[1][1:]
