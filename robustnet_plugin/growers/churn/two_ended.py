"""Disjoint paths between two sets of nodes, by a search from both ends.

In a well-mixed network the two searches meet after about sqrt(N) nodes, and if a small cut parts
the sets, the search on its smaller side runs dry first. So neither case reads the whole network.

Node v has two *gates*: 2v leads in, and 2v + 1 out. Disjoint paths are then a matching of gates: a
node on no path has its two matched with each other, a step from u to v matches u's way out with v's
way in, and the outer gates of a path are matched with `END`. One more path is an alternating path.
Side 0 goes forward and side 1 backward, so a side enters v at 2v + side, and goes on from the mate.

A *sweep* grows a tree from each node of both sets. Two trees that meet give a path and are spent,
and the others grow on, so one sweep mostly finds all the paths. One that finds none shows a cut.

This is a kernel, with the rules of `connectivity.kernel`.
"""

from typing import NamedTuple

from robustnet_plugin.connectivity.kernel import Buffer, prefetch

END = UNSEEN = ENOUGH = -1
_SPENT = -2
_LOGGED, _FOUND = 2, 3


class Search(NamedTuple):
    """A network, and scratch space. Side 0 has the even places of the queue, and side 1 the odd."""

    first: Buffer  # where each node's neighbours start
    degrees: Buffer
    neighbours: Buffer
    place: Buffer  # each gate's place in the queue; between calls, UNSEEN
    routed: Buffer  # 1 for each node that a path has used; between calls, 0
    log: Buffer  # those nodes, as a list
    mate: Buffer  # for their gates, the one that each is matched with
    queue: Buffer  # the gates that this sweep goes on from
    parent: Buffer  # for each place, the gate that led to it; for a root, END or _SPENT
    root: Buffer  # for each place, that of its tree's root
    counts: Buffer  # each side's next free place, the length of the log, and the paths found


def find_paths(search: Search, sources: Buffer, targets: Buffer, need: int) -> int:
    """`ENOUGH` if `need` disjoint paths join the two sets, and otherwise the side that ran dry.

    The queue then has the gates of the nodes that a cut of fewer than `need` leaves on that side.
    """
    counts, dry, found = search.counts, ENOUGH, -1
    counts[_LOGGED] = counts[_FOUND] = 0
    while found < counts[_FOUND] < need:
        found = counts[_FOUND]
        counts[0], counts[1] = 0, 1
        _plant(search, sources, 0)
        _plant(search, targets, 1)
        dry = _sweep(search, need)
        for side in range(2):
            for place in range(side, counts[side], 2):
                search.place[search.queue[place]] = UNSEEN
    for place in range(counts[_LOGGED]):
        search.routed[search.log[place]] = 0
    return ENOUGH if counts[_FOUND] >= need else dry


def _plant(search: Search, nodes: Buffer, side: int) -> None:
    """Start a tree at each of these nodes. One that the other side has left by is a path."""
    for index in range(len(nodes)):
        entry = 2 * nodes[index] + side
        onward = search.mate[entry] if search.routed[entry >> 1] else entry ^ 1
        if search.place[entry] != UNSEEN:
            _meet(search, END, entry)
        elif onward != END and search.place[onward] == UNSEEN:
            tail = search.place[onward] = search.counts[side]
            search.queue[tail], search.parent[tail], search.root[tail] = onward, END, tail
            search.counts[side] += 2


def _sweep(search: Search, need: int) -> int:
    """The side that has read fewer links goes on, which puts off reading those of a hub."""
    first, degrees, neighbours, place, routed, _, mate, queue, parent, root, counts = search
    forward, backward, lead = 0, 1, 0
    while forward < counts[0] and backward < counts[1] and counts[_FOUND] < need:
        if lead + degrees[queue[forward] >> 1] <= degrees[queue[backward] >> 1]:
            head, forward = forward, forward + 2
        else:
            head, backward = backward, backward + 2
        side, gate, tree = head & 1, queue[head], root[head]
        node, tail = gate >> 1, counts[side]
        if head + 16 < tail:
            prefetch(first, queue[head + 16] >> 1)
            prefetch(degrees, queue[head + 16] >> 1)
            prefetch(neighbours, first[queue[head + 8] >> 1])
        if parent[tree] == _SPENT:
            continue
        lead += (1 - 2 * side) * degrees[node]
        last = first[node] + degrees[node]
        for arc in range(first[node], last + routed[node]):  # back into its own node frees that
            other = neighbours[arc] if arc < last else node
            entry = 2 * other + side
            if place[entry] != UNSEEN:
                if parent[root[place[entry]]] != _SPENT:
                    _meet(search, gate, entry)
                    break
                continue
            onward = mate[entry] if routed[other] else entry ^ 1
            if onward != END and place[onward] == UNSEEN:
                place[onward], queue[tail], parent[tail], root[tail] = tail, onward, gate, tree
                tail += 2
        counts[side] = tail
    return 0 if forward >= counts[0] else 1


def _meet(search: Search, one: int, other: int) -> None:
    """Match two gates. Each one's old mate goes to the gate before it, and so on to the root."""
    search.counts[_FOUND] += 1
    for turn in range(2):
        gate, partner = (one, other) if turn else (other, one)
        while gate != END:
            node = gate >> 1
            if not search.routed[node]:
                search.routed[node], search.mate[gate] = 1, gate ^ 1
                search.log[search.counts[_LOGGED]] = node
                search.counts[_LOGGED] += 1
            freed, place = search.mate[gate], search.place[gate]
            before = search.parent[place]
            search.mate[gate], search.mate[freed] = partner, before
            if before == END:
                search.parent[place] = _SPENT
            gate, partner = before, freed
