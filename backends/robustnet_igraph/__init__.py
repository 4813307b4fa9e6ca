"""The robustnet backend for igraph graphs."""

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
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
        old, old_links = graph.vcount(), graph.ecount()
        old_keys = graph.vs.attributes(), graph.es.attributes()
        new, columns, label_keys = labels[old:], _columns(node_attributes), _label_keys(graph)
        _require_no_other_label(new, columns, label_keys)
        try:
            indices = range(old, len(labels))
            if not label_keys and new != indices and list(new) != list(indices):
                graph.vs["name"] = list(range(old))
                label_keys = ["name"]
            graph.add_vertices(len(new), {key: list(new) for key in label_keys} | columns)
            graph.add_edges(iter(links), _columns(link_attributes))
        except BaseException:
            graph.delete_edges(range(old_links, graph.ecount()))
            graph.delete_vertices(range(old, graph.vcount()))
            for sequence, keys in zip((graph.vs, graph.es), old_keys, strict=True):
                for key in set(sequence.attributes()) - set(keys):
                    del sequence[key]
            raise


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
