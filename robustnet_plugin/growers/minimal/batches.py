"""The fewest links that attach a batch to a network which is robust enough already.

A k-connected network stays so if every set of new nodes has k neighbours outside itself, for a cut
of fewer leaves the old nodes in one piece, and no new ones apart from it. Which old nodes those
neighbours are is free to choose, and is left to a picker.
"""

from collections.abc import Collection, Iterable
from itertools import combinations
from typing import Protocol

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.growers.minimal.blocks import Blocks
from robustnet_plugin.topology import Link, Pairs


class Picks(Protocol):
    """What is needed here of a `Picker`."""

    def take(self, node: int, count: int, avoid: Collection[int] = ()) -> list[Link]: ...

    def admit(self, degree: int) -> None: ...


def attach(
    picker: Picks, blocks: Blocks, old: int, count: int, k: int, max_degree: int | None
) -> list[Link]:
    """The links for `count` more nodes. Those that cannot be linked as a batch come one by one."""
    if count > 1 and k > 1:
        batch = range(old, old + count)
        links = (
            _clique(picker, blocks, batch, k)
            if count <= k
            else _block(picker, blocks, batch, k, max_degree)
        )
        if links:
            return links
    links = picker.take(old, k)
    picker.admit(k)
    while count > 1:
        old, count = old + 1, count - 1
        links += picker.take(old, k)
        picker.admit(k)
    return links


def require_ports(nodes: int, degree: int, k: int, max_degree: int | None) -> None:
    """Refuse a batch in which a new node would have this degree."""
    if max_degree is not None and degree > max_degree:
        raise InputError(
            f"at {nodes} nodes, surviving {k - 1} failure(s) takes a new node with "
            f"{degree} links, but max_degree={max_degree}; raise it"
        )


def _clique(picker: Picks, blocks: Blocks, batch: range, k: int) -> list[Link] | None:
    """A batch of m <= k is a clique, and each of its nodes has k - m + 1 old neighbours.

    One of them is private: no earlier node of the batch has it. So any j of the batch have at
    least k - m + j old neighbours, and m - j new ones.
    """
    if not blocks.can_build(inner := list(combinations(batch, 2))):
        return None
    private = _to_distinct_nodes(picker, batch)
    links = [*private, *inner]
    for place, node in enumerate(batch):
        links += picker.take(node, k - len(batch), {other for other, _ in private[place:]})
    for _ in batch:
        picker.admit(k)
    return links


def _block(
    picker: Picks, blocks: Blocks, batch: range, k: int, max_degree: int | None
) -> list[Link] | None:
    """A batch of m > k is a minimal network of m + 1 nodes, with the old network as one."""
    inner, gates = blocks.without_one_node(np.arange(batch.start, batch.stop), k)
    if not blocks.can_build(inner):
        return None
    degrees = np.bincount(np.append(inner, gates) - batch.start)
    require_ports(batch.stop, int(degrees.max()), k, max_degree)
    crossing = _to_distinct_nodes(picker, gates)
    for degree in degrees.tolist():
        picker.admit(degree)
    return [*crossing, *Pairs(inner)]


def _to_distinct_nodes(picker: Picks, nodes: Iterable[int]) -> list[Link]:
    links: list[Link] = []
    for node in nodes:
        links += picker.take(node, 1, {other for other, _ in links})
    return links
