"""Small inner loops, written like `connectivity.kernel`, so that they also run compiled."""

from robustnet_plugin.connectivity.kernel import Buffer


def label_pieces(ends: Buffer, widths: Buffer, alive: Buffer, piece: Buffer, nodes: int) -> None:
    """Label each node with the least node of its piece, in each of some copies of one network.

    `ends` holds the network's links, flat. The other arrays hold one copy after another.
    """
    links = len(ends) // 2
    for copy in range(len(piece) // nodes):
        first = copy * nodes
        for node in range(first, first + nodes):
            piece[node] = node
        for link in range(links):
            a, b = first + ends[2 * link], first + ends[2 * link + 1]
            if widths[copy * links + link] > 0 and alive[a] and alive[b]:
                a, b = leader(piece, a), leader(piece, b)
                piece[max(a, b)] = min(a, b)
        for node in range(first, first + nodes):
            piece[node] = piece[piece[node]]


def leader(piece: Buffer, node: int) -> int:
    """The root above a node in a union-find forest, halving the path to it."""
    while piece[node] != node:
        piece[node] = piece[piece[node]]
        node = piece[node]
    return node


def deal(keys: Buffer, values: Buffer, cursor: Buffer, dealt: Buffer) -> None:
    """A counting sort of values by their keys. `cursor` holds where those of each key start."""
    for place in range(len(keys)):
        dealt[cursor[keys[place]]] = values[place]
        cursor[keys[place]] += 1


def inherit(parent: Buffer, label: Buffer) -> None:
    """Give each node of a forest whose label is -1 that of its parent. Parents come first."""
    for node in range(len(label)):
        if label[node] < 0:
            label[node] = label[parent[node]]


def sum_subtrees(parent: Buffer, values: Buffer) -> None:
    """Add to each value of a forest all those below it. Parents come first; a root has -1."""
    for node in range(len(values) - 1, -1, -1):
        if parent[node] >= 0:
            values[parent[node]] += values[node]


def peel(start: Buffer, neighbours: Buffer, degree: Buffer, k: int, queue: Buffer) -> None:
    """Drop nodes of under k neighbours while there are any. Those keep a degree under k."""
    tail = 0
    for node in range(len(degree)):
        if degree[node] < k:
            queue[tail] = node
            tail += 1
    head = 0
    while head < tail:
        for other in neighbours[start[queue[head]] : start[queue[head] + 1]]:
            degree[other] -= 1
            if degree[other] == k - 1:
                queue[tail] = other
                tail += 1
        head += 1
