"""Writes DOT. A file keeps its subgraphs, defaults and comments, with one edge to a statement."""

import math
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import Document, Row, keys_of
from robustnet_plugin.files.formats import dot_syntax
from robustnet_plugin.files.formats.dot import (
    Block,
    Edge,
    File,
    Mention,
    Node,
    Setting,
    Statement,
    Words,
)
from robustnet_plugin.files.formats.dot_syntax import can_spell, spelled
from robustnet_plugin.files.revision import Revision, changes
from robustnet_plugin.files.values import as_text, fitted, key_clash, text_labels, warn_of_text
from robustnet_plugin.topology import Pairs


def render(document: Document) -> str:
    """A document as DOT."""
    file = File(document.origin.text if document.origin else "graph {}")
    revision, statements = Revision(file.builder, document), file.body.statements
    names = text_labels(document.labels, "DOT")
    if unfit := [name for name in names if not can_spell(name)]:
        raise InputError(f"DOT cannot hold the names {listing(unfit)}; write JSON or GML")

    title = _describe(file, document.attributes)
    nodes: list[Node] = []
    for name, was, row in zip(names, revision.nodes, _fitted(document.node_rows), strict=True):
        nodes.append(was.part or Node(name, len(nodes), {}))
        if (words := _words(was.row, row)) or not was.part:
            statements.append(Mention(nodes[-1], words))
    rows = _fitted(document.full_link_rows(), key_clash(document))
    are_hidden = "invis" in file.scope.defaults["edge"].get("style", "")
    for (a, b), was, row in zip(Pairs(document.links), revision.links, rows, strict=True):
        edge = was.part or Edge(nodes[a], nodes[b], {}, {"style": "solid"} if are_hidden else {})
        for key, word in _words(was.row, row).items():
            edge.words[key] = word
            if word == '""' and key not in edge.defaults:
                del edge.words[key]
        statements += [] if was.part else [edge]

    strict = "strict " * (file.is_strict and not document.has_parallel_links)
    body = file.body._replace(opening=f"{strict}graph {title}{' ' * bool(title)}")
    return "\n".join([*file.preamble, *_lines(body, set(revision.gone), "")]) + file.rest + "\n"


def _describe(file: File, attributes: Row) -> str:
    """Set the graph's attributes, and return the id that it goes by, which is its ``name``."""
    title, old, (new,) = file.name, file.builder.document.attributes, _fitted([attributes])
    words = _words(old, new)
    is_title = old.get("name", "") == (title and dot_syntax.name(title))
    if "name" in words and is_title and isinstance(new.get("name", ""), str):
        title = words.pop("name").removeprefix('""')
    if words:
        file.body.statements.append(Setting("graph", words))
    return title


def _fitted(rows: Sequence[Row], reserved: Sequence[str] = ()) -> list[Row]:
    rows = fitted(rows, "DOT", reserved)
    warn_of_text(keys_of({k: v for k, v in row.items() if not _fits(v)} for row in rows), "DOT")
    return [{key: v if _fits(v) else as_text(v) for key, v in row.items()} for row in rows]


def _fits(value: Any) -> bool:
    if isinstance(value, str):
        return can_spell(value)
    return value is None or type(value) is int or (type(value) is float and math.isfinite(value))


def _words(old: Row, new: Row) -> Words:
    """What has changed. An empty value takes the place of one that is gone."""
    return {key: spelled("" if value is None else value) for key, value in changes(old, new)}


def _lines(block: Block, gone: set[Node | Edge], indent: str) -> Iterator[str]:
    yield f"{indent}{block.opening}{{"
    inner = indent + "  "
    for statement in _needed(block.statements, gone):
        match statement:
            case Mention(node, words):
                yield f"{inner}{_name(node)}{_list(words)};"
            case Edge(tail, head, _, words):
                yield f"{inner}{_name(tail)} -- {_name(head)}{_list(words)};"
            case Block():
                yield from _lines(statement, gone, inner)
            case Setting(kind, words):
                yield f"{inner}{kind}{_list(words) or ' []'};"
            case str():  # only in the first column does "#" start a comment
                yield statement if statement[0] == "#" else inner + statement
    yield f"{indent}}}"


def _needed(statements: list[Statement], gone: set[Node | Edge]) -> Iterator[Statement]:
    """Without what is gone, and without the bare nodes that the next edges name in their order."""
    named, waiting = set[Node](), OrderedDict[Node, Mention]()
    for statement in statements:
        if isinstance(statement, Mention):
            node = statement.node
            if node not in named and node not in gone and not statement.words:
                waiting[node] = statement
            named.add(node)
            if node in gone or not statement.words:
                continue
        elif isinstance(statement, Edge):
            if statement in gone:
                continue
            ends = [n for n in dict.fromkeys([statement.tail, statement.head]) if n in waiting]
            if ends == list(islice(waiting, len(ends))):
                for end in ends:
                    del waiting[end]
                yield statement
                continue
        yield from waiting.values()
        waiting.clear()
        yield statement
    yield from waiting.values()


def _name(node: Node) -> str:
    return spelled(node.name, bare=True)


def _list(words: Words) -> str:
    pairs = ", ".join(f"{spelled(key, bare=True)}={word}" for key, word in words.items())
    return pairs and f" [{pairs}]"
