"""The robustnet backend for igraph graphs."""

import sys
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import robustnet_plugin as rn

_LABEL_KEYS = "name", "_nx_name"


class MissingIgraphError(rn.RobustnetError, ImportError):
    """igraph is an optional dependency, because of its GPL licence."""


class IgraphBackend:
    """A vertex's label is its ``name``, else its ``_nx_name``, else its index.

    igraph reads every integer endpoint as an index and rebuilds its tables on every write, so
    links are written by index, in one call.
    """

    name = "igraph"

    def owns(self, graph: object) -> bool:
        igraph = sys.modules.get("igraph")
        kind = graph if isinstance(graph, type) else type(graph)
        return igraph is not None and issubclass(kind, igraph.Graph)

    def create(self, using: Any, attributes: Mapping[str, Any], parallel: bool) -> Any:
        if using is None:
            try:
                from igraph import Graph
            except ImportError as error:
                raise MissingIgraphError(
                    'igraph is missing; install it with: pip install "robustnet-plugin[igraph]"'
                ) from error
            using = Graph
        graph = using() if isinstance(using, type) else using
        graph.clear()
        for sequence in graph.vs, graph.es:
            for key in sequence.attributes():
                del sequence[key]
        for key, value in attributes.items():
            graph[key] = value
        return graph

    def is_directed(self, graph: Any) -> bool:
        return bool(graph.is_directed())

    def is_frozen(self, graph: Any) -> bool:
        return False

    def labels(self, graph: Any) -> Sequence[Hashable]:
        labels: Sequence[Hashable] = range(graph.vcount())
        for key in reversed(_label_keys(graph)):
            names = zip(graph.vs[key], labels, strict=True)
            labels = [fallback if name is None else name for name, fallback in names]
        return labels

    def links(self, graph: Any) -> list[tuple[int, int]]:
        links: list[tuple[int, int]] = graph.get_edgelist()
        return links

    def node_attributes(self, graph: Any) -> list[dict[str, Any]]:
        return _rows(graph.vs, skip=_label_keys(graph)[:1])

    def link_attributes(self, graph: Any) -> list[dict[str, Any]]:
        return _rows(graph.es, skip=())

    def graph_attributes(self, graph: Any) -> Mapping[str, Any]:
        return {key: graph[key] for key in graph.attributes()}

    def stamp(self, graph: Any) -> object:
        # igraph keeps no version number. But it closes the gap when it deletes and appends when it
        # adds, so an edit that keeps the counts still shows in a sample that includes the ends.
        vertices, edges = graph.vs, graph.es
        names = [vertices.select(_sample(len(vertices)))[key] for key in _label_keys(graph)]
        return len(vertices), len(edges), names, [edges[i].tuple for i in _sample(len(edges))]

    def add(
        self,
        graph: Any,
        labels: Sequence[Hashable],
        links: Collection[tuple[int, int]],
        node_attributes: Sequence[Mapping[str, Any]],
        link_attributes: Sequence[Mapping[str, Any]],
    ) -> None:
        old, undo = graph.vcount(), _undoing(graph)
        new, columns, label_keys = labels[old:], _columns(node_attributes), _label_keys(graph)
        _require_no_other_label(new, columns, label_keys)
        if "name" in label_keys and not all(isinstance(label, str) for label in new):
            columns["name"] = _among_names(graph.vs["name"], new)
        try:
            indices = range(old, len(labels))
            if not label_keys and new != indices and list(new) != list(indices):
                graph.vs["name"] = list(range(old))
                label_keys = ["name"]
            graph.add_vertices(len(new), {key: list(new) for key in label_keys} | columns)
            graph.add_edges(iter(links), _columns(link_attributes))
        except BaseException:
            undo()
            raise

    def add_and_remove(
        self,
        graph: Any,
        nodes: Mapping[Hashable, Mapping[str, Any]],
        links: Collection[tuple[Hashable, Hashable]],
        removed_links: Collection[tuple[Hashable, Hashable]],
        removed_nodes: Collection[Hashable],
    ) -> None:
        if removed_nodes:
            _require_names(graph)
        labels, undo = [*self.labels(graph), *nodes], _undoing(graph)
        index = dict(zip(labels, range(len(labels)), strict=True))
        pairs = [(index[a], index[b]) for a, b in removed_links]
        edges = [e for a, b in pairs for e in graph.incident(a) if b in graph.es[e].tuple]
        vertices, added = [index[label] for label in removed_nodes], None
        try:
            self.add(graph, labels, [(index[a], index[b]) for a, b in links], [*nodes.values()], ())
            added = graph.vcount(), graph.ecount()
            if edges:
                graph.delete_edges(edges)
            if vertices:
                graph.delete_vertices(vertices)
        except BaseException:
            # What is removed cannot be put back in its place, so from then on the way is forward.
            if added in (None, (graph.vcount(), graph.ecount())):
                undo()
            elif graph.vcount() == len(labels):
                graph.delete_vertices(vertices)
            raise


def _undoing(graph: Any) -> Callable[[], None]:
    """A function that takes back whatever is added from now on."""
    vertices, edges = graph.vcount(), graph.ecount()
    old_keys = graph.vs.attributes(), graph.es.attributes()

    def undo() -> None:
        graph.delete_edges(range(edges, graph.ecount()))
        graph.delete_vertices(range(vertices, graph.vcount()))
        for sequence, keys in zip((graph.vs, graph.es), old_keys, strict=True):
            for key in set(sequence.attributes()) - set(keys):
                del sequence[key]

    return undo


def _require_names(graph: Any) -> None:
    columns = [graph.vs[key] for key in _label_keys(graph)]
    if not columns or any(all(name is None for name in row) for row in zip(*columns, strict=True)):
        raise rn.InputError(
            "this igraph graph has vertices whose labels are their indices, and removing a vertex "
            "would renumber them; name every vertex first, as in "
            'g.vs["name"] = [str(i) for i in range(g.vcount())], and start a new Grower'
        )


def _among_names(names: list[Any], labels: Sequence[Hashable]) -> list[Hashable]:
    """The names for new labels. igraph can neither look up nor save a number among text."""
    given = [name for name in names if name is not None]
    if not given or not all(isinstance(name, str) for name in given):
        return list(labels)
    some_unnamed = len(given) < len(names)
    for index, label in enumerate(labels, len(names)):
        if not isinstance(label, str) and not (some_unnamed and label == index):
            raise rn.InputError(
                f"this igraph graph's names are text, so {label!r} cannot be one; "
                f"use {str(label)!r}"
            )
    return [label if isinstance(label, str) else None for label in labels]


def _label_keys(graph: Any) -> list[str]:
    return [key for key in _LABEL_KEYS if key in graph.vertex_attributes()]


def _require_no_other_label(
    labels: Sequence[Hashable], columns: dict[str, list[Any]], label_keys: list[str]
) -> None:
    """Refuse an attribute that would take the place of a label. Completes the label columns."""
    for key in columns.keys() & _LABEL_KEYS:
        for row, (label, value) in enumerate(zip(labels, columns[key], strict=True)):
            if value is None:
                columns[key][row] = label
            elif value != label and key not in label_keys[1:]:
                raise rn.InputError(
                    f"igraph takes the attribute {key}={value!r} for the label, but the label is "
                    f"{label!r}; make them the same, or call the attribute something else"
                )


def _sample(count: int) -> list[int]:
    return [*range(0, count, count // 32 + 1), *range(max(count - 8, 0), count)]


def _rows(sequence: Any, skip: Iterable[str]) -> list[dict[str, Any]]:
    """Attributes item by item. igraph fills the gaps of a column with None, or in files NaN."""
    rows: list[dict[str, Any]] = [{} for _ in range(len(sequence))]
    for key in sequence.attributes():
        if key not in skip:
            for row, value in zip(rows, sequence[key], strict=True):
                if value is not None and not (isinstance(value, float) and value != value):
                    row[key] = value
    return rows


def _columns(rows: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    return {key: [row.get(key) for row in rows] for key in dict.fromkeys(chain(*rows))}


@rn.hookimpl
def robustnet_backends() -> list[rn.Backend]:
    return [IgraphBackend()]
