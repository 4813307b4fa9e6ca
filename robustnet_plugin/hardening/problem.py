"""A hardening request, and the reasons why one can be impossible."""

import numpy as np

from robustnet_plugin.connectivity import cut_below
from robustnet_plugin.errors import NodeError
from robustnet_plugin.hardening.candidates import AnyPair, Listed, Offer
from robustnet_plugin.topology import Ints, Topology, rings


class Problem:
    """Make `topology` k-connected with links from `offer`.

    Attributes
    ----------
    lack
        How many links each node needs to reach degree k.
    room
        How many it may take. A node that is already past `max_degree` takes none.
    """

    def __init__(self, topology: Topology, k: int, offer: Offer, max_degree: int | None) -> None:
        self.topology, self.k, self.offer, self.max_degree = topology, k, offer, max_degree
        self.nodes = topology.nodes
        self.lack: Ints = np.maximum(k - topology.degrees, 0)
        limit = self.nodes if max_degree is None else min(max_degree, self.nodes)
        self.room: Ints = np.maximum(limit - topology.degrees, 0)

    @property
    def only_count_matters(self) -> bool:
        """Whether any pair may be linked, all at one price."""
        return isinstance(self.offer, AnyPair) and self.offer.distance is None

    def cost(self, links: Ints) -> float:
        """The total price of some links."""
        return float(self.offer.price(links).sum())

    def room_after(self, links: Ints) -> Ints:
        """How many more links each node may take once these are built."""
        return self.room - np.bincount(links.ravel(), minlength=self.nodes)

    def refuse_if_hopeless(self) -> None:
        """Name a node that cannot get enough links, or a cut that no allowed link crosses.

        Without `max_degree` every other request can be met. With it, the solver has the last word.
        """
        usable, limits = self.room > 0, self._limits()
        if isinstance(self.offer, Listed):
            full = self.topology.plus(self.offer.links[usable[self.offer.links].all(axis=1)])
        else:  # a ring of k nodes a side ties the usable nodes together as well as a clique would
            full = self.topology.plus(rings(np.flatnonzero(usable), self.k))
        most = np.minimum(full.degrees, self.topology.degrees + self.room)
        if most.min() < self.k:
            raise NodeError(
                f"node {{}} needs {self.k} links to survive {self.k - 1} failure(s), but can have "
                f"only {most.min()} with {limits}; allow it more",
                [most.argmin()],
            )
        if cut := cut_below(full, self.k):
            when = "when {} fail(s)" if cut.nodes else "even with no failure"
            raise NodeError(
                f"{when}, no link that is possible with {limits} joins {{}} to the rest of the "
                f"network; allow one that crosses this cut",
                *([cut.nodes] if cut.nodes else []),
                np.sort(cut.side),
            )

    def out_of_room(self, verdict: str) -> NodeError:
        """The error for degree limits that leave no plan, though no single node or cut shows it."""
        return NodeError(
            f"{verdict} with {self._limits()}: the nodes that need links, such as {{}}, compete "
            f"for too few free ports; raise max_degree",
            np.flatnonzero(self.lack if self.lack.any() else self.room),
        )

    def _limits(self) -> str:
        limits = ["these candidates"] if isinstance(self.offer, Listed) else []
        limits += [] if self.max_degree is None else [f"max_degree={self.max_degree}"]
        return " and ".join(limits)
