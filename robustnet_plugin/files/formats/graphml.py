"""GraphML. Values that it has no type for are written as JSON, and read back as they were."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any, NamedTuple
from xml.parsers import expat

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.document import (
    MOST_NESTING,
    Builder,
    Document,
    Row,
    keys_of,
    too_deep,
    warn,
)
from robustnet_plugin.files.formats import node_link
from robustnet_plugin.files.values import fitted, key_clash, text_labels
from robustnet_plugin.topology import Pairs

_ILLEGAL = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_PARSERS: dict[str, Callable[[str], Any]] = {
    "boolean": lambda text: _BOOLEANS[text.strip().lower()],
    **dict.fromkeys(["int", "integer", "long"], int),
    **dict.fromkeys(["float", "double"], float),
    "json": node_link.loads,
}


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["_Element"] = field(default_factory=list)

    def all(self, tag: str) -> list["_Element"]:
        return [child for child in self.children if child.tag == tag]

    def walk(self) -> Iterator["_Element"]:
        yield self
        for child in self.children:
            yield from child.walk()


class _Key(NamedTuple):
    name: str
    kind: str
    owner: str
    default: list[_Element]


def parse(source: Source) -> Document:
    """The first graph of a file. The members of nested groups count as its own nodes."""
    root = _tree(source.text)
    if root.tag != "graphml" or not (graphs := root.all("graph")):
        raise InputError(f"line {root.line}: <{root.tag}> holds no GraphML graph")
    if len(graphs) > 1:
        warn(f"the file has {len(graphs)} graphs, and only the first is read")
    keys = {key.attributes.get("id", ""): _key(key) for key in root.all("key")}
    graph, builder = graphs[0], Builder()
    document, everything = builder.document, list(graph.walk())
    document.attributes = _row(graph, keys)
    ends = {e.attributes.get(end) for e in everything for end in ("source", "target")}
    for element in everything:
        given, where = element.attributes, f"line {element.line}"
        if element.tag == "hyperedge":
            raise InputError(f"{where}: a hyperedge; replace it with ordinary links")
        if element.tag == "node" and (not element.all("graph") or given.get("id") in ends):
            builder.node(given.get("id"), _row(element, keys), where)
        elif element.tag == "edge":
            row = ({"id": given["id"]} if "id" in given else {}) | _row(element, keys)
            builder.link(given.get("source"), given.get("target"), row, where)
        if given.get("edgedefault") == "directed" or given.get("directed") == "true":
            document.directed = document.directed or where
    if any(element.tag == "Geometry" for element in everything):
        warn("of yEd's drawing, only the labels and positions are kept")
    return builder.finish()


def _tree(text: str) -> _Element:
    parser, stack = expat.ParserCreate(), [_Element("", {}, 0)]
    parser.buffer_text = True

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > MOST_NESTING:
            raise too_deep(parser.CurrentLineNumber)
        element = _Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)
        stack[-1].children.append(element)
        stack.append(element)

    def characters(data: str) -> None:
        if not stack[-1].children:
            stack[-1].text += data

    def refuse_entity(name: str, *_: object) -> None:
        raise InputError(
            f"line {parser.CurrentLineNumber}: the XML entity {name!r} is refused, because "
            f"entities can expand without bound; write its text in its place"
        )

    parser.StartElementHandler, parser.CharacterDataHandler = start, characters
    parser.EndElementHandler, parser.EntityDeclHandler = lambda _: stack.pop(), refuse_entity
    try:
        parser.Parse(re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text), True)
    except expat.ExpatError as error:
        cause = "the file is cut short" if len(stack) > 1 and error.code in (3, 5) else "bad XML"
        raise InputError(
            f"line {error.lineno}: {cause} ({expat.ErrorString(error.code)})"
        ) from error
    return stack[0].children[0]


def _key(key: _Element) -> _Key:
    given, is_json = key.attributes, any(note.text == "json" for note in key.all("desc"))
    name = "" if "yfiles.type" in given else given.get("attr.name", given.get("id", ""))
    kind = "json" if is_json else given.get("attr.type", "string")
    return _Key(name, kind, given.get("for", "all"), key.all("default"))


def _row(element: _Element, keys: dict[str, _Key]) -> Row:
    values = [(k, d) for k in keys.values() if k.owner in (element.tag, "all") for d in k.default]
    for data in element.all("data"):
        name = data.attributes.get("key", "")
        values.append((keys.get(name) or _Key(name, "string", "all", []), data))
    row: Row = {}
    for key, data in values:
        try:
            if data.children:
                row = _drawn(data) | row
            elif key.name and (key.kind not in _PARSERS or data.text.strip()):
                row[key.name] = _PARSERS.get(key.kind, str)(data.text)
        except (KeyError, ValueError):
            raise InputError(
                f"line {data.line}: {key.name!r} is declared as {key.kind}, which "
                f"{data.text[:40]!r} is not"
            ) from None
    return row


def _drawn(data: _Element) -> Row:
    """The label and the position in yEd's description of a shape."""
    row: Row = {}
    for element in data.walk():
        if element.tag in ("NodeLabel", "EdgeLabel") and element.text.strip():
            row.setdefault("label", element.text.strip())
        elif element.tag == "Geometry":
            row |= {axis: float(element.attributes.get(axis, 0)) for axis in "xy"}
    return row


def render(document: Document) -> str:
    """A document as GraphML."""
    ids = text_labels(document.labels, "GraphML")
    if unfit := list(filter(_ILLEGAL.search, ids)):
        raise InputError(f"XML cannot hold the control characters in {listing(unfit)}; write JSON")
    ids, keys = list(map(_escaped, ids)), list[str]()
    (about,) = _data("graph", [document.attributes], keys)
    nodes = zip(ids, _data("node", document.node_rows, keys), strict=True)
    link_data = _data("edge", document.full_link_rows(), keys, key_clash(document))
    links = zip(Pairs(document.links), link_data, strict=True)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *keys,
        f'  <graph edgedefault="undirected">{about}',
        *(f'    <node id="{node}">{data}</node>' for node, data in nodes),
        *(f'    <edge source="{ids[a]}" target="{ids[b]}">{data}</edge>' for (a, b), data in links),
        "  </graph>",
        "</graphml>\n",
    ]
    return "\n".join(lines)


def _data(owner: str, rows: list[Row], keys: list[str], reserved: Sequence[str] = ()) -> list[str]:
    """Each row's data elements. The keys that they need are appended to `keys`."""
    rows = fitted(rows, "GraphML", reserved, lambda name: _ILLEGAL.sub("_", name) or "_")
    data = [""] * len(rows)
    for name in keys_of(rows):
        values = {place: row[name] for place, row in enumerate(rows) if row.get(name) is not None}
        kind, key = _kind(list(values.values())), f"d{len(keys)}"
        declared, note = ("string", "<desc>json</desc>") if kind == "json" else (kind, "")
        keys.append(
            f'  <key id="{key}" for="{owner}" attr.name="{_escaped(name)}" '
            f'attr.type="{declared}">{note}</key>'
        )
        for place, value in values.items():
            text = value if kind == "string" else json.dumps(value)
            data[place] += f'<data key="{key}">{_escaped(text, quote=False)}</data>'
    return data


def _kind(values: list[Any]) -> str:
    if all(isinstance(value, str) and not _ILLEGAL.search(value) for value in values):
        return "string"
    kinds = set(map(type, values))
    if kinds == {bool}:
        return "boolean"
    if kinds == {int} and all(abs(value) < 2**63 for value in values):
        return "long"
    if kinds <= {int, float} and all(type(v) is float or abs(v) <= 2**53 for v in values):
        return "double"
    return "json"


def _escaped(text: str, *, quote: bool = True) -> str:
    return escape(text, quote).replace("\r", "&#13;").replace("\n", "&#10;").replace("\t", "&#9;")
