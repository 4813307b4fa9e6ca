"""Writes DOT. A file keeps its subgraphs, defaults and comments, with one edge to a statement."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import Document, Row, keys_of
from robustnet_plugin.files.formats import dot_syntax
from robustnet_plugin.files.formats.dot import Block, Edge, File, Mention, Node, Setting, Words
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
    inner, named = indent + "  ", set[Node]()
    statements = [
        s for s in block.statements if not isinstance(s, Edge | Mention) or _subject(s) not in gone
    ]
    for place, statement in enumerate(statements):
        match statement:
            case Block():
                yield from _lines(statement, gone, inner)
            case Setting(kind, words):
                yield f"{inner}{kind}{_list(words) or ' []'};"
            case Mention(node, words):
                if words or not (node in named or _is_implied(statements[place : place + 3])):
                    yield f"{inner}{_name(node)}{_list(words)};"
                named.add(node)
            case Edge(tail, head, _, words):
                yield f"{inner}{_name(tail)} -- {_name(head)}{_list(words)};"
            case str():  # only in the first column does "#" start a comment
                yield statement if statement[0] == "#" else inner + statement
    yield f"{indent}}}"


def _subject(statement: Edge | Mention) -> Node | Edge:
    return statement.node if isinstance(statement, Mention) else statement


def _is_implied(statements: Sequence[object]) -> bool:
    """Whether the first of these names a node that the edge right after it names just as well."""
    match statements:
        case [Mention(first, _), Mention(second, words), Edge(tail, head)] if not words:
            return first is tail and second is head
        case [Mention(node, _), Edge(_, head), *_]:
            return node is head
    return False


def _name(node: Node) -> str:
    return spelled(node.name, bare=True)


def _list(words: Words) -> str:
    pairs = ", ".join(f"{spelled(key, bare=True)}={word}" for key, word in words.items())
    return pairs and f" [{pairs}]"
