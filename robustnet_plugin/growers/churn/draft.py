"""The changes of one step, made on the network itself, with a way back."""

import sys
from collections import Counter
from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from robustnet_plugin.growers.churn.mesh import Mesh
from robustnet_plugin.protocol import Changes
from robustnet_plugin.topology import Ints, Link, Topology


class DeadEndError(Exception):
    """An attempt has found no way on. Another may."""


class Draft:
    """Counts ports as a live system does, which builds the new links before it drops the old.

    Attributes
    ----------
    gone
        The nodes that leave in this step. They are still in `mesh`, without links.
    journal
        Each change so far: the link, and whether it was made or dropped.
    raised
        The nodes whose degree has gone up, by an undo too, since this list was last emptied.
    """

    def __init__(self, mesh: Mesh, k: int, max_degree: int | None, gone: Collection[int]) -> None:
        self.mesh, self.k, self.max_degree, self.gone = mesh, k, max_degree, gone
        self.journal: list[tuple[Link, bool]] = []
        self.raised: list[int] = []
        self.added: dict[Link, None] = {}
        self._dropped: dict[Link, None] = {}
        self._limit = sys.maxsize if max_degree is None else max_degree
        self._held: Counter[int] = Counter()

    @property
    def nodes(self) -> int:
        """How many nodes stay."""
        return len(self.mesh) - len(self.gone)

    def surplus(self, node: int) -> int:
        """How many links a node has beyond k; negative if it has too few."""
        return self.mesh.degrees[node] - self.k

    def ports(self, node: int) -> int:
        """How many more links a node may take in this step."""
        if node in self.gone:
            return 0
        return self._limit - self.mesh.degrees[node] - self._held.get(node, 0)

    def may_trade(self, node: int, other: int) -> bool:
        """Whether a node has the port for a new link, if it gives up that to `other`."""
        return self.ports(node) > 0 or _in_order(node, other) in self.added

    def link(self, a: int, b: int) -> None:
        """Make a link."""
        self._change(link := _in_order(a, b), True)
        self.journal.append((link, True))
        if link in self.added and (self.ports(a) < 0 or self.ports(b) < 0):
            raise DeadEndError

    def unlink(self, a: int, b: int) -> None:
        """Drop a link."""
        self._change(link := _in_order(a, b), False)
        self.journal.append((link, False))

    def keep_first(self, propose: Callable[[int], bool], attempts: int) -> bool:
        """Call `propose` with 0, 1 and so on until it succeeds, undoing each attempt that fails."""
        mark = len(self.journal)
        for attempt in range(attempts):
            with suppress(DeadEndError):
                if propose(attempt):
                    return True
            self.undo(mark)
        return False

    def undo(self, mark: int) -> None:
        """Go back to when the journal had this length."""
        while len(self.journal) > mark:
            link, made = self.journal.pop()
            self._change(link, not made)

    def dropped_since(self, mark: int) -> list[Link]:
        """The links that were dropped since the journal had this length."""
        return [link for link, made in self.journal[mark:] if not made]

    def staying(self) -> tuple[Ints, Topology]:
        """The nodes that stay, and their network, in which they go by their places among them."""
        stays = np.ones(len(self.mesh), bool)
        stays[list(self.gone)] = False
        links = (stays.cumsum() - 1)[self.mesh.topology().links]
        return np.flatnonzero(stays), Topology(self.nodes, links)

    def changes(self) -> Changes:
        """What the step comes to."""
        return list(self.added), list(self._dropped)

    def _change(self, link: Link, made: bool) -> None:
        (self.mesh.link if made else self.mesh.unlink)(*link)
        if made:
            self.raised += link
        alike, opposite = (self.added, self._dropped) if made else (self._dropped, self.added)
        if link in opposite:
            del opposite[link]
            is_old = made
        else:
            alike[link] = None
            is_old = not made
        if is_old:
            for node in link:
                self._held[node] += -1 if made else 1


def _in_order(a: int, b: int) -> Link:
    return (a, b) if a < b else (b, a)
