"""Tells the shapes of JSON apart. A file is written back in the shape that it came in."""

from typing import Any

from robustnet_plugin.errors import InputError
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.document import Document
from robustnet_plugin.files.formats import cytoscape, json_text, node_link


def parse(source: Source) -> Document:
    """The graph of a JSON file."""
    data = json_text.loads(source.text)
    if cytoscape.fits(data):
        return cytoscape.read(data).opened(source.text, cytoscape.KIND, "json", "cytoscape")
    if advice := _other_kind(data):
        raise InputError(f"it looks like {advice}")
    return node_link.read(data).opened(source.text, "JSON", "json")


def render(document: Document) -> str:
    """A document as JSON."""
    is_cytoscape = document.origin and document.origin.kind == cytoscape.KIND
    return cytoscape.render(document) if is_cytoscape else node_link.render(document)


def _other_kind(data: Any) -> str:
    """What a file is if it is no node-link JSON, and what to do."""
    table = "save the links as CSV"
    if isinstance(data, list):
        if any(isinstance(item, dict) and {"metaData", "CXVersion"} & {*item} for item in data):
            return "Cytoscape's CX; export the network as Cytoscape.js JSON (.cyjs) or GraphML"
        return f"a bare JSON list; {table}, or make an object with 'nodes' and 'links'"
    if not isinstance(data, dict) or ("nodes" in data and ("edges" in data or "links" in data)):
        return ""
    if data.get("type") in ("FeatureCollection", "Feature", "Topology"):
        return f"GeoJSON, whose lines do not name their ends; {table}, with a column for each end"
    if "adjacency" in data:
        return "networkx's adjacency JSON; load it with nx.adjacency_graph, and use rn.write"
    if "graphs" in data or (isinstance(data.get("graph"), dict) and "nodes" in data["graph"]):
        return "the JSON Graph Format; move 'nodes' and 'edges' to the top, as lists of objects"
    return ""
