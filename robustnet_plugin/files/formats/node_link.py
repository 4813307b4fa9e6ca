"""Node-link JSON, as networkx, D3 and topohub write it."""

import json
import re
from typing import Any

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.document import MOST_NESTING, Builder, Document, Row, too_deep
from robustnet_plugin.files.values import fitted, key_clash, plain, text_labels
from robustnet_plugin.topology import Pairs

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?')
_STRUCTURE = "nodes", "edges", "links", "graph", "directed", "multigraph"


def loads(text: str) -> Any:
    """JSON that is nested no deeper than the limit."""
    if text.count("[") + text.count("{") > MOST_NESTING:
        marks = np.frombuffer(_STRING.sub("", text).encode(errors="replace"), np.uint8)
        brackets = np.flatnonzero(np.isin(marks, list(b"[]{}")))
        depths = np.where(np.isin(marks[brackets], list(b"[{")), 1, -1).cumsum()
        if depths.max(initial=0) > MOST_NESTING:
            offset = brackets[(depths > MOST_NESTING).argmax()]
            raise too_deep(int(np.count_nonzero(marks[:offset] == ord("\n"))) + 1)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: bad or cut-short JSON ({error.msg})") from error
    except ValueError as error:
        raise InputError(f"bad JSON ({error})") from error


def parse(source: Source) -> Document:
    """The graph of a JSON file."""
    return from_data(loads(source.text))


def from_data(data: Any) -> Document:
    """The graph of parsed JSON. Nodes without an ``id`` go by their ``name``, or their place."""
    kinds = [key for key in ("edges", "links") if isinstance(data, dict) and key in data]
    if len(kinds) != 1 or "nodes" not in data:
        raise InputError("node-link JSON must be an object with 'nodes', and 'edges' or 'links'")
    nodes, links = _objects(data, "nodes"), _objects(data, kinds[0])
    has_ids = any("id" in node for node in nodes)
    by_name = not has_ids and any(isinstance(link.get("source"), str) for link in links)
    builder = Builder()
    for place, row in enumerate(nodes):
        key = row.pop("name" if by_name else "id", None) if has_ids or by_name else place
        builder.node(_hashable(key), row, f"nodes[{place}]")
    for place, row in enumerate(links):
        source, target = _hashable(row.pop("source", None)), _hashable(row.pop("target", None))
        builder.link(source, target, row, f"{kinds[0]}[{place}]")
    document = builder.finish()
    document.attributes = {key: value for key, value in data.items() if key not in _STRUCTURE}
    if about := data.get("graph"):
        document.attributes |= about if isinstance(about, dict) else {"graph": about}
    document.directed = '"directed"' if data.get("directed") else ""
    return document


def _objects(data: Row, key: str) -> list[Row]:
    if not isinstance(data[key], list) or not all(isinstance(item, dict) for item in data[key]):
        raise InputError(f"{key!r} must be a list of objects")
    return list(data[key])


def _hashable(value: Any) -> Any:
    """JSON has lists where labels were tuples."""
    if isinstance(value, dict):
        raise InputError(f"an id is the object {str(value)[:40]}; use a text or a number")
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def render(document: Document) -> str:
    """A document as JSON, with a node or a link on each line."""
    lossy: dict[str, None] = {}
    ids = [plain(label, "id", lossy) for label in document.labels]
    if lossy:
        ids = text_labels(document.labels, "JSON, for these kinds of label,")
    nodes = zip(ids, fitted(document.node_rows, "JSON", ["id"]), strict=True)
    link_rows = fitted(
        document.full_link_rows(), "JSON", ["source", "target", *key_clash(document)]
    )
    links = zip(Pairs(document.links), link_rows, strict=True)
    return (
        f'{{"directed": false, "multigraph": {json.dumps(document.has_parallel_links)},\n'
        f'"graph": {json.dumps(fitted([document.attributes], "JSON")[0])},\n"nodes": [\n'
        + ",\n".join(json.dumps({"id": node} | row) for node, row in nodes)
        + '\n],\n"edges": [\n'
        + ",\n".join(
            json.dumps({"source": ids[a], "target": ids[b]} | row) for (a, b), row in links
        )
        + "\n]}\n"
    )
