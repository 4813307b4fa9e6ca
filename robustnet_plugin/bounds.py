"""Lower bounds that hold for every network. Throughout, k is the connectivity: failures + 1."""


def static_bound(nodes: int, k: int) -> int:
    """The fewest links of a k-connected network (Lemma 1 and Corollary 1).

    Every node needs k links. For k = 1 that is not enough: it takes a tree.
    """
    if k <= 1:
        return k * max(nodes - 1, 0)
    return (k * nodes + 1) // 2


def crossing_bound(old: int, new: int, k: int) -> int:
    """The fewest links between two parts of a k-connected network.

    Fewer than k would be a cut, and each node of a part of p nodes finds at most p - 1 of its k
    neighbours in that part.
    """
    return max(k, new * (k - new + 1), old * (k - old + 1)) if old and new else 0


def step_bound(old: int, new: int, k: int) -> int:
    """The fewest links that a batch of `new` nodes needs, whatever links the `old` ones have.

    The batch has k link ends a node. A link inside it gives two of them, and a crossing link one.
    """
    if k <= 1:
        return k * (new if old else max(new - 1, 0))
    return (k * new + crossing_bound(old, new, k) + 1) // 2


def arrival_bound(links: int, old: int, new: int, k: int) -> int:
    """The fewest links after a batch, for any grower that had at least `links` before it."""
    return max(links + step_bound(old, new, k), static_bound(old + new, k))


def ends_bound(ends: int) -> int:
    """The fewest links to add, if disjoint groups of nodes lack this many link ends in all."""
    return (ends + 1) // 2


def pieces_bound(pieces: int, k: int) -> int:
    """The fewest links to add between two or more pieces, to make them k-connected.

    What is left of a network after s failures must be (k - s)-connected, so this also bounds the
    links between the pieces that a cut leaves.
    """
    return max(pieces - 1, ends_bound(k * pieces))


def biconnect_bound(leaves: int, pieces: int) -> int:
    """The fewest links that rid a connected network of its cut nodes (Eswaran and Tarjan).

    Each leaf block needs a link end, and the most pieces that one failure leaves must be joined.
    """
    return max(ends_bound(leaves), pieces_bound(pieces, 1))


def moore_bound(nodes: int, degree: int) -> int:
    """The least diameter that `nodes` nodes of this degree (2 or more) can have."""
    diameter, reached, frontier = 0, 1, degree
    while reached < nodes:
        diameter, reached, frontier = diameter + 1, reached + frontier, frontier * (degree - 1)
    return diameter
