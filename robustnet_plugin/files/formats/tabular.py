"""The formats that are made of rows."""

from robustnet_plugin.file_format import Format, Source
from robustnet_plugin.files.document import Document
from robustnet_plugin.files.formats import edge_list
from robustnet_plugin.files.formats.entries import deferred
from robustnet_plugin.files.tables import nodes


def _edge_list(source: Source) -> Document:
    return edge_list.parse(source.text, source.header)


def join_nodes(document: Document, source: Source) -> None:
    """Add a table of nodes to a document."""
    nodes.merge(document, nodes.parse(source.text))


TABLE_FORMATS = [
    Format(
        name="csv",
        summary="A table of links, with commas",
        endings=["csv"],
        parse=_edge_list,
        render=deferred("edge_list.render", delimiter=","),
    ),
    Format(
        name="tsv",
        summary="A table of links, with tabs",
        endings=["tsv"],
        parse=_edge_list,
        render=deferred("edge_list.render", delimiter="\t"),
    ),
    Format(
        name="edgelist",
        summary="Two names on each line",
        endings=["edgelist", "edges", "txt"],
        parse=_edge_list,
        render=deferred("edge_list.render", delimiter=" "),
    ),
]
