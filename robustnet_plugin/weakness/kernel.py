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
