"""The inner loops of `spqr`, written like `connectivity.kernel`, so that they also run compiled.

This is the path search of Hopcroft and Tarjan (SIAM J. Comput. 2(3), 1973) with the corrections of
Gutwenger and Mutzel (Graph Drawing 2000), in their terms, and without recursion. A *tree arc* leads
from a node to its child, and a *frond* to an ancestor. Arcs go on a stack as the search leaves
them. At a separation pair, those behind it move to a new *split component*, and one virtual arc
takes their place. Virtual arc ``links + c`` is the one that stands for split component c.
"""

from typing import NamedTuple

from robustnet_plugin.connectivity.kernel import Buffer

BRIDGE, BOND, POLYGON, RIGID = range(4)
STACKED, TRIPLES, SPLIT = range(3)
END_OF_PATH = -1


class Search(NamedTuple):
    """A palm tree for each block, and the state of the search."""

    first: Buffer  # for each node: its first arc,
    stop: Buffer  # the arc after its last,
    cursor: Buffer  # the arc that the search is at,
    parent: Buffer
    tree_arc: Buffer  # the arc from its parent,
    size: Buffer  # the number of nodes in its subtree,
    low1: Buffer  # the lowest node that a frond from there reaches,
    low2: Buffer  # the next lowest,
    degree: Buffer
    high: Buffer  # and the first of the fronds into it, or -1
    source: Buffer  # for each arc, real or virtual: its ends,
    target: Buffer
    next_high: Buffer  # the next frond into its target,
    home: Buffer  # and the split component that it has moved to, or -1
    kind: Buffer  # for each split component
    stack: Buffer  # of arcs
    triples: Buffer  # (h, a, b): a and b may cut off the nodes from a to h
    counts: Buffer  # the lengths of stack and triples, and the number of split components


def low_points(
    lower: Buffer, upper: Buffer, parent: Buffer, low1: Buffer, low2: Buffer, size: Buffer
) -> None:
    """Fill in the last three, which come as the node itself, twice, and 1."""
    for link in range(len(lower)):
        if parent[lower[link]] != upper[link]:
            reach(low1, low2, lower[link], upper[link])
    for node in range(len(parent) - 1, -1, -1):
        if parent[node] >= 0:
            reach(low1, low2, parent[node], low1[node])
            reach(low1, low2, parent[node], low2[node])
            size[parent[node]] += size[node]


def reach(low1: Buffer, low2: Buffer, node: int, other: int) -> None:
    """Note that a node's subtree reaches this other node."""
    if other < low1[node]:
        low1[node], low2[node] = other, low1[node]
    elif low1[node] < other < low2[node]:
        low2[node] = other


def renumber(first: Buffer, target: Buffer, size: Buffer, number: Buffer) -> None:
    """Number each subtree anew, so that the children to be visited first come last."""
    for node in range(len(number)):
        end = number[node] + size[node]
        for child in target[first[node] : first[node + 1]]:
            if child > node:
                end -= size[child]
                number[child] = end


def list_fronds(search: Search, root: int) -> None:
    """List the fronds into each node in the order of the search, by walking it backwards."""
    first, cursor, target, high = search.first, search.cursor, search.target, search.high
    node = root
    while node >= 0:
        if cursor[node] == first[node]:
            node = search.parent[node]
            continue
        cursor[node] -= 1
        arc = cursor[node]
        if target[arc] > node:
            node = target[arc]
            search.tree_arc[node] = arc
        else:
            search.next_high[arc], high[target[arc]] = high[target[arc]], arc


def split_blocks(search: Search, roots: Buffer) -> None:
    """Move every arc to a split component. `cursor` comes as a copy of `stop`."""
    first, cursor, counts = search.first, search.cursor, search.counts
    for root in roots:
        list_fronds(search, root)
        counts[TRIPLES] = 0
        push_triple(search, 0, END_OF_PATH, 0)
        v = root
        while cursor[root] < search.stop[root]:
            if cursor[v] == search.stop[v]:
                w, v = v, search.parent[v]
                leave_child(search, root, v, w)
                cursor[v] += 1
                continue
            w, starts_path = search.target[cursor[v]], cursor[v] > first[v] or v == root
            if w > v:
                if starts_path:
                    open_path(search, w + search.size[w] - 1, search.low1[w], v, True)
                v = w
            else:
                if starts_path:
                    open_path(search, v, w, v, False)
                push(search, cursor[v])
                cursor[v] += 1
        arcs = counts[STACKED]
        while counts[STACKED]:
            take(search, pop(search))
        close(search, BRIDGE if arcs == 1 else POLYGON if arcs < 6 else RIGID, root, root)


def open_path(search: Search, h: int, a: int, b: int, descends: bool) -> None:
    """A path from b returns to a, so the possible pairs that it bypasses merge into one."""
    triples, counts = search.triples, search.counts
    highest = h if descends else -1
    while triples[counts[TRIPLES] - 2] > a:
        counts[TRIPLES] -= 3
        h = highest = max(highest, triples[counts[TRIPLES]])
        b = triples[counts[TRIPLES] + 2]
    push_triple(search, h, a, b)
    if descends:
        push_triple(search, 0, END_OF_PATH, 0)


def leave_child(search: Search, root: int, v: int, w: int) -> None:
    """Split off what the return from w to v completes, and drop pairs that have proved false."""
    triples, counts = search.triples, search.counts
    push(search, search.tree_arc[w])
    if v == root:
        return
    w = split_type_2(search, v, w)
    leaves_more = search.parent[v] != root or search.cursor[v] + 1 < search.stop[v]
    if search.low1[w] < v <= search.low2[w] and leaves_more:
        split_type_1(search, v, w)
    if search.cursor[v] > search.first[v]:
        while triples[counts[TRIPLES] - 2] != END_OF_PATH:
            counts[TRIPLES] -= 3
        counts[TRIPLES] -= 3
    while True:
        top = counts[TRIPLES]
        h, a, b = triples[top - 3], triples[top - 2], triples[top - 1]
        if a == END_OF_PATH or v in (a, b) or high_point(search, v) <= h:
            return
        counts[TRIPLES] -= 3


def split_type_2(search: Search, v: int, w: int) -> int:
    """Split off stretches of the tree path below v. Returns the child that v then has."""
    source, target, stack, counts = search.source, search.target, search.stack, search.counts
    while True:
        top = counts[TRIPLES]
        h, a, b = search.triples[top - 3], search.triples[top - 2], search.triples[top - 1]
        if a == v and search.parent[b] == v:
            counts[TRIPLES] -= 3
            continue
        twin, arcs = -1, 0
        if search.degree[w] == 2 and target[stack[counts[STACKED] - 2]] > w:
            b, arcs = target[stack[counts[STACKED] - 2]], 2
            take(search, pop(search))
            take(search, pop(search))
            if is_next(search, b, v):
                twin = pop(search)
        elif a == v:
            counts[TRIPLES] -= 3
            while counts[STACKED]:
                arc = stack[counts[STACKED] - 1]
                if not (v <= source[arc] <= h and v <= target[arc] <= h):
                    break
                if is_next(search, b, v):
                    twin = pop(search)
                else:
                    take(search, pop(search))
                    arcs += 1
        else:
            return w
        virtual = close(search, POLYGON if arcs == 2 else RIGID, v, b)
        if twin >= 0:
            virtual = bond(search, virtual, twin, v, b)
        push(search, virtual)
        search.parent[b], search.tree_arc[b], w = v, virtual, b


def split_type_1(search: Search, v: int, w: int) -> None:
    """Split off the subtree of w, which only v and one ancestor hold."""
    low, end, arcs = search.low1[w], w + search.size[w], 0
    while search.counts[STACKED]:
        arc = search.stack[search.counts[STACKED] - 1]
        if not (w <= search.source[arc] < end or w <= search.target[arc] < end):
            break
        take(search, pop(search))
        arcs += 1
    virtual = close(search, POLYGON if arcs == 2 else RIGID, v, low)
    if is_next(search, v, low):
        virtual = bond(search, virtual, pop(search), v, low)
    if low == search.parent[v]:
        search.tree_arc[v] = bond(search, virtual, search.tree_arc[v], low, v)
        return
    push(search, virtual)
    if high_point(search, low) < v:
        search.next_high[virtual], search.high[low] = search.high[low], virtual


def high_point(search: Search, node: int) -> int:
    """The source of the first frond into a node that has not been split off, or -1."""
    arc = search.high[node]
    while arc >= 0 and search.home[arc] >= 0:
        arc = search.high[node] = search.next_high[arc]
    return int(search.source[arc]) if arc >= 0 else -1


def is_next(search: Search, a: int, b: int) -> bool:
    """Whether the arc on top of the stack joins these two nodes."""
    if not search.counts[STACKED]:
        return False
    arc = search.stack[search.counts[STACKED] - 1]
    source, target = search.source[arc], search.target[arc]
    return bool((source == a and target == b) or (source == b and target == a))


def take(search: Search, arc: int) -> None:
    """Move an arc to the split component that is being filled."""
    search.home[arc] = search.counts[SPLIT]
    search.degree[search.source[arc]] -= 1
    search.degree[search.target[arc]] -= 1


def close(search: Search, kind: int, source: int, target: int) -> int:
    """Finish that split component, and return the virtual arc that stands for it."""
    arc: int = len(search.kind) + search.counts[SPLIT]
    search.kind[search.counts[SPLIT]] = kind
    search.counts[SPLIT] += 1
    search.source[arc], search.target[arc] = source, target
    search.degree[source] += 1
    search.degree[target] += 1
    return arc


def bond(search: Search, arc: int, twin: int, source: int, target: int) -> int:
    """Replace two parallel arcs by one."""
    take(search, arc)
    take(search, twin)
    return close(search, BOND, source, target)


def push(search: Search, arc: int) -> None:
    search.stack[search.counts[STACKED]] = arc
    search.counts[STACKED] += 1


def pop(search: Search) -> int:
    search.counts[STACKED] -= 1
    return int(search.stack[search.counts[STACKED]])


def push_triple(search: Search, h: int, a: int, b: int) -> None:
    top = search.counts[TRIPLES]
    search.triples[top], search.triples[top + 1], search.triples[top + 2] = h, a, b
    search.counts[TRIPLES] += 3
