"""Augmenting paths with fractional capacities, under the rules of `connectivity.kernel`.

Link e is the arcs 2e and 2e + 1, and arc a leaves the node ``ends[a]``. So that a node can have a
capacity, flow enters v at *state* 2v, and leaves it at state 2v + 1. A link of amount 0 may be *for
sale*. When no path is left, Dijkstra's search then buys the cheapest one.
"""

from typing import NamedTuple

from robustnet_plugin.connectivity.kernel import Buffer

TINY = 1e-7
SLACK = 1e-3
UNSEEN, WITHIN = -1, -2
STUCK, TIRED = -1, -2
QUEUED, SPREAD, LOGGED, HEAPED, WORK, BONUS, BUYING = range(7)


class Flow(NamedTuple):
    """A network, and the state of a search for a flow in it."""

    start: Buffer  # where each node's arcs start
    arcs: Buffer
    ends: Buffer
    amount: Buffer  # of each link; times counts[BONUS] if neither end can fail
    limit: Buffer  # of each node: 0 if it has failed, 1 if it can, or else infinity
    terminal: Buffer  # whether flow may end at a node
    carried: Buffer  # the flow along each arc
    through: Buffer  # the flow through each node
    feeder: Buffer  # the arc that last brought flow to each node
    log: Buffer  # the arcs that have carried flow
    logged: Buffer  # whether an arc is in the log
    queue: Buffer  # the states that this search has reached
    inlet: Buffer  # the arc that led to a state, WITHIN for its node's other state, or UNSEEN
    counts: Buffer


class Market(NamedTuple):
    """The links for sale, and the heap of Dijkstra's search."""

    price: Buffer  # of each link; negative if it is not for sale
    owner: Buffer  # the node whose port each arc would take
    room: Buffer  # each such node's free ports
    keys: Buffer
    heap: Buffer


def scan(flow: Flow, market: Market, targets: Buffer, first: int, need: int, work: int) -> int:
    """Send a flow from each target in turn, and make it a terminal.

    Returns the place of the next target once the work is done, or ``~place`` if one falls short.
    """
    flow.counts[WORK] = 0
    for place in range(first, len(targets)):
        if flow.counts[WORK] > work:
            return place
        sent = send(flow, market, targets[place], need, len(flow.queue))
        flow.terminal[targets[place]] = True
        if sent == STUCK:
            return ~place
    return len(targets)


def all_joined(flow: Flow, market: Market, ends: Buffer, need: int) -> bool:
    """Whether each of some pairs, given flat, has a flow of `need`, or else has a failed end."""
    for place in range(0, len(ends), 2):
        first, second = ends[place], ends[place + 1]
        is_alive = flow.limit[first] > 0 and flow.limit[second] > 0
        if is_alive and first != second and not joined(flow, market, first, second, need):
            return False
    return True


def joined(flow: Flow, market: Market, first: int, second: int, need: int) -> bool:
    """Whether two nodes have a flow of `need`. They take turns, to find a small side soon."""
    states, sent = 64, TIRED
    while sent == TIRED:
        limit, flow.limit[second], flow.terminal[second] = flow.limit[second], float("inf"), True
        sent = send(flow, market, first, need, states)
        flow.limit[second], flow.terminal[second] = limit, False
        first, second, states = second, first, 3 * states
    return sent != STUCK


def send(flow: Flow, market: Market, source: int, need: int, states: int) -> int:
    """Send `need` from a node to the terminals, reaching at most so many states in one search.

    If it is STUCK, `queue` holds the states on the source's side of a smallest cut.
    """
    counts, queue, inlet = flow.counts, flow.queue, flow.inlet
    for arc in flow.log[: counts[LOGGED]]:
        flow.carried[arc] = flow.through[flow.ends[arc ^ 1]] = 0.0
        flow.logged[arc] = False
    counts[LOGGED] = 0
    limit, flow.limit[source] = flow.limit[source], float("inf")
    wanted, end = float(need), source
    while wanted > SLACK and end >= 0:
        for state in queue[: counts[QUEUED]]:
            inlet[state] = UNSEEN
        queue[0], queue[1] = 2 * source, 2 * source + 1
        inlet[2 * source] = inlet[2 * source + 1] = WITHIN
        counts[SPREAD], counts[QUEUED] = 1, 2
        end = spread(flow, states)
        if end == STUCK and counts[BUYING]:
            end = shop(flow, market)
        counts[WORK] += counts[QUEUED]
        if end >= 0:
            wanted -= augment(flow, market, source, end, wanted)
    flow.limit[source] = limit
    return end


def spread(flow: Flow, states: int) -> int:
    """Go on with a breadth-first search along what has capacity left, to the first terminal."""
    start, arcs, ends, amount, limit, terminal, carried, through, feeder = flow[:9]
    queue, inlet, counts = flow.queue, flow.inlet, flow.counts
    head, tail, end = counts[SPREAD], counts[QUEUED], STUCK
    while head < tail and end == STUCK:
        state = queue[head]
        node = state >> 1
        head += 1
        if state & 1:
            bonus = counts[BONUS] if limit[node] > 1 else 1
            for arc in arcs[start[node] : start[node + 1]]:
                other = ends[arc ^ 1]
                if inlet[2 * other] == UNSEEN and limit[other] > 0:
                    width = amount[arc >> 1] * bonus if limit[other] > 1 else amount[arc >> 1]
                    if width - carried[arc] > TINY:
                        inlet[2 * other], queue[tail] = arc, 2 * other
                        tail += 1
                        if terminal[other] and limit[other] - through[other] > TINY:
                            end = other
                            break
        elif through[node] > TINY:  # flow that came here can be sent back
            is_alone = carried[feeder[node]] > through[node] - TINY
            for place in range(start[node], start[node] + 1 if is_alone else start[node + 1]):
                arc = feeder[node] if is_alone else arcs[place] ^ 1
                if carried[arc] > TINY and inlet[2 * ends[arc] + 1] == UNSEEN:
                    inlet[2 * ends[arc] + 1], queue[tail] = arc, 2 * ends[arc] + 1
                    tail += 1
        if inlet[state ^ 1] == UNSEEN and (
            through[node] > TINY if state & 1 else limit[node] - through[node] > TINY
        ):
            inlet[state ^ 1], queue[tail] = WITHIN, state ^ 1
            tail += 1
        if tail > states and end == STUCK:
            end = TIRED
    counts[SPREAD], counts[QUEUED] = head, tail
    return end


def shop(flow: Flow, market: Market) -> int:
    """Go on with a search that is stuck, along the links for sale, cheapest path first."""
    counts, queue, inlet, ends, limit = flow.counts, flow.queue, flow.inlet, flow.ends, flow.limit
    price, owner, room, keys, heap = market
    counts[HEAPED], offered, paid = 0, 0, 0.0
    while True:
        for state in queue[offered : counts[QUEUED]]:
            node, came = state >> 1, inlet[state & ~1]
            taken = owner[came ^ 1] if came >= 0 and flow.amount[came >> 1] == 0 else -1
            for arc in flow.arcs[flow.start[node] : flow.start[node + (state & 1)]]:
                other = ends[arc ^ 1]
                if (
                    inlet[2 * other] == UNSEEN
                    and price[arc >> 1] >= 0
                    and limit[other] > 0
                    and room[owner[arc]] > (owner[arc] == taken)
                    and room[owner[arc ^ 1]] > 0
                ):
                    push(market, counts[HEAPED], paid + price[arc >> 1], arc)
                    counts[HEAPED] += 1
        offered = counts[QUEUED]
        if not counts[HEAPED]:
            return STUCK
        paid, arc = keys[0], heap[0]
        counts[HEAPED] -= 1
        pop(market, counts[HEAPED])
        other = ends[arc ^ 1]
        if inlet[2 * other] == UNSEEN:
            inlet[2 * other], queue[offered] = arc, 2 * other
            counts[QUEUED] += 1
            if flow.terminal[other] and limit[other] - flow.through[other] > TINY:
                return int(other)
            end = spread(flow, len(queue))
            if end != STUCK:
                return end


def augment(flow: Flow, market: Market, source: int, end: int, most: float) -> float:
    """Buy the path that the search has found, and send along it as much as fits."""
    _, _, ends, amount, limit, _, carried, through, feeder, log, logged, _, inlet, counts = flow
    most, state = min(most, limit[end] - through[end]), 2 * end
    while state != 2 * source + 1:
        arc, node = inlet[state], state >> 1
        if arc == WITHIN:
            most = min(most, limit[node] - through[node] if state & 1 else through[node])
            state ^= 1
        elif state & 1:
            most, state = min(most, carried[arc]), 2 * ends[arc ^ 1]
        else:
            if amount[arc >> 1] == 0:
                amount[arc >> 1], market.price[arc >> 1] = 1.0, -1.0
                market.room[market.owner[arc]] -= 1
                market.room[market.owner[arc ^ 1]] -= 1
            bonus = counts[BONUS] if limit[node] > 1 and limit[ends[arc]] > 1 else 1
            most, state = min(most, amount[arc >> 1] * bonus - carried[arc]), 2 * ends[arc] + 1
    state = 2 * end
    through[end] += most
    while state != 2 * source + 1:
        arc = inlet[state]
        if arc == WITHIN:
            through[state >> 1] += most if state & 1 else -most
            state ^= 1
        elif state & 1:
            carried[arc] -= most
            state = 2 * ends[arc ^ 1]
        else:
            carried[arc], feeder[state >> 1] = carried[arc] + most, arc
            state = 2 * ends[arc] + 1
            if not logged[arc]:
                logged[arc], log[counts[LOGGED]] = True, arc
                counts[LOGGED] += 1
    return most


def leaving(flow: Flow, found: Buffer) -> int:
    """List the arcs that cross the cut of a flow that is stuck, and count them."""
    count = 0
    for state in flow.queue[: flow.counts[QUEUED]]:
        for arc in flow.arcs[flow.start[state >> 1] : flow.start[(state >> 1) + (state & 1)]]:
            other = flow.ends[arc ^ 1]
            if flow.inlet[2 * other] == UNSEEN and flow.limit[other] > 0 < flow.amount[arc >> 1]:
                found[count] = arc
                count += 1
    return count


def push(market: Market, place: int, key: float, arc: int) -> None:
    """Add to a binary heap that has `place` entries."""
    keys, heap = market.keys, market.heap
    while place and keys[(place - 1) >> 1] > key:
        keys[place], heap[place] = keys[(place - 1) >> 1], heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    keys[place], heap[place] = key, arc


def pop(market: Market, size: int) -> None:
    """Take the least entry from a binary heap, which leaves `size`."""
    keys, heap = market.keys, market.heap
    place, child = 0, 1
    while child < size:
        child += child + 1 < size and keys[child + 1] < keys[child]
        if keys[child] >= keys[size]:
            break
        keys[place], heap[place] = keys[child], heap[child]
        place, child = child, 2 * child + 1
    keys[place], heap[place] = keys[size], heap[size]
