"""The plugin ``file-formats``: the table of the built-in formats, each in a file of its own."""

from robustnet_plugin.file_format import Format
from robustnet_plugin.files.formats.entries import deferred, opening
from robustnet_plugin.files.formats.tabular import TABLE_FORMATS
from robustnet_plugin.hookspecs import hookimpl


@hookimpl
def robustnet_formats() -> list[Format]:
    return [
        Format(
            name="graphml",
            summary="GraphML, as from yEd, OSMnx, networkx and igraph",
            endings=["graphml", "graphmlz", "xml"],
            recognise=opening(r"\s*<(\?xml|!--|!DOCTYPE|graphml)"),
            parse=deferred("graphml.parse"),
            render=deferred("graphml.render"),
        ),
        Format(
            name="gml",
            summary="GML, as from the Topology Zoo and yEd",
            endings=["gml"],
            recognise=opening(r'(\s|#.*+|\w++\s++("[^"]*+"|[\d.]++))*+graph\s*\['),
            parse=deferred("gml.parse"),
            render=deferred("gml.render"),
        ),
        Format(
            name="json",
            summary="Node-link JSON, as from networkx, d3 and NetJSON",
            endings=["json"],
            recognise=opening(r'\s*\{\s*["}]'),
            parse=deferred("node_link.parse"),
            render=deferred("node_link.render"),
        ),
        *TABLE_FORMATS,
    ]
