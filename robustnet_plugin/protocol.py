"""What plugins provide: backends, generator methods and grower methods."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, runtime_checkable

from robustnet_plugin.topology import Link, Links

Attributes: TypeAlias = Mapping[str, Any]
Changes: TypeAlias = tuple[Links, Links]
"""The links that a step adds, and those that it drops between nodes that stay."""


@runtime_checkable
class Backend(Protocol):
    """Reads and writes the graphs of one library.

    A node's *index* is its position in `labels`. New nodes go last, unless `add` finds every node
    by its label. A backend may also have the method of `Remover`; if not, nothing can be removed.
    """

    name: str

    def owns(self, graph: object) -> bool:
        """Whether this is a graph, or a graph class, of the library. Must not import it."""

    def create(self, using: Any, attributes: Attributes, parallel: bool) -> Any:
        """An empty graph with these graph attributes.

        `using` is None, a class to instantiate, or an undirected graph to clear and return. With
        None, `parallel` asks for a class that keeps parallel links.
        """

    def is_directed(self, graph: Any) -> bool:
        """Whether links have a direction."""

    def is_frozen(self, graph: Any) -> bool:
        """Whether the graph refuses changes."""

    def labels(self, graph: Any) -> Sequence[Hashable]:
        """The label of every node, in the graph's own order."""

    def links(self, graph: Any) -> Links:
        """Every link once, as a pair of indices, loops and parallel links included."""

    def node_attributes(self, graph: Any) -> Sequence[Attributes]:
        """The attributes of every node, in the order of `labels`."""

    def link_attributes(self, graph: Any) -> Sequence[Attributes]:
        """The attributes of every link, in the order of `links`."""

    def graph_attributes(self, graph: Any) -> Attributes:
        """The attributes of the graph itself."""

    def stamp(self, graph: Any) -> object:
        """A cheap value that compares unequal once nodes or links have changed.

        A false alarm only costs time: a grower then reads the graph again and compares.
        """

    def add(
        self,
        graph: Any,
        labels: Sequence[Hashable],
        links: Collection[Link],
        node_attributes: Sequence[Attributes],
        link_attributes: Sequence[Attributes],
    ) -> None:
        """Add nodes and links in bulk: all of them or, on an error, none.

        `labels` names every node, and those past the graph's end are the new ones. `links` are
        pairs of indices. Each attribute sequence is empty, or has an entry for each new item.
        """


@runtime_checkable
class Remover(Protocol):
    """The optional ability of a backend that departures and rewiring need."""

    def add_and_remove(
        self,
        graph: Any,
        nodes: Mapping[Hashable, Attributes],
        links: Collection[tuple[Hashable, Hashable]],
        removed_links: Collection[tuple[Hashable, Hashable]],
        removed_nodes: Collection[Hashable],
    ) -> None:
        """Add nodes and links, and then remove others, all by label: do all of it, or none.

        Every link between a pair of `removed_links` goes, and a node takes its links with it. No
        other node's label may change: raise `InputError` for a graph in which one would.
        """


@dataclass(frozen=True, kw_only=True)
class Method:
    """What generator and grower methods have in common."""

    name: str
    summary: str
    constraints: str = "none"
    proven: bool = False
    """Whether a proof, or the method's own check, makes every result robust.
    Otherwise robustnet runs the exact check on each result before it uses it."""


@dataclass(frozen=True, kw_only=True)
class GeneratorMethod(Method):
    """A way to build a robust network.

    ``build(nodes, failures, **options)`` returns links between the indices ``0 .. nodes - 1``. Its
    keyword parameters are its options, and it raises `InputError` for a size that it cannot take.
    """

    build: Callable[..., Links]


class Growth(Protocol):
    """One network being grown by one method."""

    def add(self, count: int) -> Links:
        """The new links for a batch of `count` nodes, which take the next indices.

        After an error the object is thrown away, so it need not undo anything.
        """


class Churn(Protocol):
    """One network that nodes join and leave. After an error it is thrown away too."""

    def add(self, count: int) -> Changes:
        """The changes for a batch of `count` nodes, which take the next indices."""

    def remove(self, nodes: Sequence[int], moves: Sequence[tuple[int, int]]) -> Changes:
        """The changes for a batch of nodes that leave, in the indices from before they do.

        Afterwards the last nodes fill the gaps: `moves` has the old and the new index of each.
        """


@dataclass(frozen=True, kw_only=True)
class GrowerMethod(Method):
    """A way to grow a robust network.

    ``start(topology, requirement, **options)`` returns a `Growth` that carries on from a
    `Topology` which already meets the `Requirement`. Its keyword parameters are its options.

    A method that lets nodes leave also has ``churn(topology, requirement, rewire=..., **options)``,
    which returns a `Churn`. That takes over at the first departure, or at once with ``rewire``.
    """

    start: Callable[..., Growth]
    churn: Callable[..., Churn] | None = None
