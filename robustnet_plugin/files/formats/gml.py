"""GML.

As in networkx, a node goes by its ``label`` if all have distinct ones, and otherwise by its ``id``.
networkx opens only files of the first kind, so that is what is written. Where ``label`` is an
attribute too, ``node_id`` keeps what the node went by, and ``original_label`` a label that was
shared.
"""

import html
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from robustnet_plugin.errors import InputError
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.document import (
    MOST_NESTING,
    Builder,
    Document,
    Row,
    display_names,
    keys_of,
    too_deep,
)
from robustnet_plugin.files.values import as_text, fitted, key_clash, text_labels, warn_of_text
from robustnet_plugin.topology import Pairs

_TOKEN = re.compile(r'(\s*)(#[^\r\n]*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"|\Z)')
_NAME = re.compile(r"[A-Za-z_][\w.-]*")
_LIST_START = "_networkx_list_start"  # how networkx marks a list of one item


class _Entry(NamedTuple):
    key: str
    value: Any  # a number, a text, or a list of entries
    line: int


def parse(source: Source) -> Document:
    """The graph of a GML file. Parallel links need no declaration."""
    entries = _entries(source.text)
    graphs = [e for e in entries if e.key.lower() == "graph" and isinstance(e.value, list)]
    if len(graphs) != 1:
        raise InputError(f"a GML file must have one 'graph [ ... ]', and this has {len(graphs)}")
    builder, others = Builder(), []
    for entry in graphs[0].value:
        where = f"line {entry.line}"
        if entry.key == "node" and isinstance(entry.value, list):
            row = _row(entry.value)
            builder.node(row.pop("id", None), row, where)
        elif entry.key == "edge" and isinstance(entry.value, list):
            row = _row(entry.value)
            builder.link(row.pop("source", None), row.pop("target", None), row, where)
        elif entry.key == "directed":
            builder.document.directed = where if entry.value else ""
        elif entry.key != "multigraph":
            others.append(entry)
    document = builder.finish()
    document.attributes = _row(others)
    _relabel(document)
    return document


def _entries(text: str) -> list[_Entry]:
    stack: list[list[_Entry]] = [[]]
    key, line = "", 1
    for match in _TOKEN.finditer(text):
        space, token = match.groups()
        line += space.count("\n") or space.count("\r")
        if not token or token[0] == "#":
            continue
        if not key and token == "]" and len(stack) > 1:
            stack.pop()
        elif not key and _NAME.fullmatch(token):
            key = token
        elif not key or token in ("]", '"'):
            wanted = f"a value for {key!r}" if key else "a key"
            raise InputError(f"line {line}: found {token[:40]!r} where GML needs {wanted}")
        else:
            stack[-1].append(_Entry(key, [] if token == "[" else _scalar(token), line))
            key, line = "", line + token.count("\n")
            if token == "[":
                stack.append(stack[-1][-1].value)
            if len(stack) > MOST_NESTING:
                raise too_deep(line)
    if key or len(stack) > 1:
        raise InputError(f"line {line}: the file is cut short, before a closing ']'")
    return stack[0]


def _scalar(token: str) -> Any:
    if token[0] == '"':
        return re.sub(r"&(?:#(\d{1,7})|#?\w{1,32});", _character, token[1:-1])
    for number in int, float:
        try:
            return number(token)
        except ValueError:
            continue
    return token


def _character(entity: re.Match[str]) -> str:
    return (
        chr(int(entity[1])) if entity[1] and int(entity[1]) < 0x110000 else html.unescape(entity[0])
    )


def _row(entries: list[_Entry]) -> Row:
    """A repeated key makes a list."""
    lists: dict[str, list[Any]] = {}
    for key, value, _ in entries:
        lists.setdefault(key, []).append(_row(value) if isinstance(value, list) else value)
    return {
        key: items[0] if len(items) == 1 else items[items[0] == _LIST_START :]
        for key, items in lists.items()
    }


def _relabel(document: Document) -> None:
    rows = document.node_rows
    for key in "node_id", "label":
        names = [row.get(key) for row in rows]
        if all(isinstance(name, str | int) for name in names) and len(set(names)) == len(rows):
            document.labels = [row.pop(key) for row in rows]
            for label, row in zip(document.labels, rows, strict=True):
                if key == "node_id" and row.get("label") == str(label):
                    del row["label"]
                if key == "node_id" and "original_label" in row:
                    row["label"] = row.pop("original_label")
            return


def render(document: Document) -> str:
    """A document as GML."""
    ids = text_labels(document.labels, "GML")
    nodes = _fitted(document.node_rows, "id", "node_id", "original_label")
    names = display_names(ids, [{"label": row.get("label")} for row in nodes])
    has_labels = "label" in keys_of(nodes)
    graph = _fitted([document.attributes], "node", "edge", "directed", "multigraph")[0]
    graph |= {"multigraph": 1} if document.has_parallel_links else {}
    graph["node"] = []
    for place, (label, row) in enumerate(zip(document.labels, nodes, strict=True)):
        node = {"id": place, "label": names[place]}
        if has_labels:
            node["node_id"] = label if type(label) is int else ids[place]
        own = row.pop("label", None)
        if own is not None and (own != names[place] or own == ids[place]):
            node["original_label"] = own
        graph["node"].append(node | row)
    links = _fitted(document.full_link_rows(), "source", "target", *key_clash(document))
    pairs = zip(Pairs(document.links), links, strict=True)
    graph["edge"] = [{"source": a, "target": b} | row for (a, b), row in pairs]
    return "".join(_lines("graph", graph, ""))


def _fitted(rows: list[Row], *reserved: str) -> list[Row]:
    rows = fitted(rows, "GML", reserved, _spelled)
    warn_of_text(keys_of({k: v for k, v in row.items() if not _fits(v)} for row in rows), "GML")
    return [
        {key: v if _fits(v) else as_text(v) for key, v in row.items() if v is not None}
        for row in rows
    ]


def _spelled(name: str) -> str:
    return re.sub(r"^(?![A-Za-z])", "x", re.sub(r"[^A-Za-z0-9_]", "_", name))


def _fits(value: Any) -> bool:
    if isinstance(value, dict):
        return all(k == _spelled(k) and v is not None and _fits(v) for k, v in value.items())
    if isinstance(value, list):
        return bool(value) and all(not isinstance(v, list | None) and _fits(v) for v in value)
    return True


def _lines(key: str, value: Any, indent: str) -> Iterator[str]:
    if isinstance(value, list):
        is_structure = indent == "  " and key in ("node", "edge")
        for item in [_LIST_START] * (len(value) == 1 and not is_structure) + value:
            yield from _lines(key, item, indent)
    elif isinstance(value, dict):
        yield f"{indent}{key} [\n"
        for inner, item in value.items():
            yield from _lines(inner, item, indent + "  ")
        yield f"{indent}]\n"
    else:
        yield f"{indent}{key} {_written(value)}\n"


def _written(value: str | float) -> str:
    if isinstance(value, str):
        text = value.replace("&", "&amp;").replace('"', "&quot;")
        return '"' + re.sub("[^ -~]", lambda found: f"&#{ord(found[0])};", text) + '"'
    if isinstance(value, int):
        return str(int(value))
    if math.isnan(value) or math.isinf(value):
        return f"{value:+F}".replace("+NAN", "NAN")
    return repr(value) if "." in repr(value) else repr(value).replace("e", ".0e")
