"""Reads DOT, the language of Graphviz, as Graphviz does.

A subgraph at an end of an edge stands for all its nodes. Defaults hold for what is made after them
in their subgraph. Ports are the attributes ``tailport`` and ``headport``. In a strict graph, or
under one ``key``, an edge that is named again is the same edge.

pydot is not used, because it takes a millisecond for each edge and twice as long for each level of
nesting, and leaves all of the above to its caller.
"""

from collections import ChainMap
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple, TypeAlias

from robustnet_plugin.arguments import require_size
from robustnet_plugin.errors import InputError
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.builder import Builder
from robustnet_plugin.files.decoding import line_at
from robustnet_plugin.files.document import MOST_NESTING, Document, Row, too_deep
from robustnet_plugin.files.formats import dot_syntax
from robustnet_plugin.files.formats.dot_syntax import Token

Words: TypeAlias = dict[str, str]
"""Attributes, with each value as the file spells it."""


@dataclass(slots=True, eq=False)
class Node:
    name: str
    place: int
    words: Words


@dataclass(slots=True, eq=False)
class Edge:
    tail: Node
    head: Node
    defaults: Words
    words: Words


class Mention(NamedTuple):
    """A node is named in a subgraph, which makes it a member."""

    node: Node
    words: Words


class Setting(NamedTuple):
    """The attributes of a "graph", or the defaults for each "node" or "edge"."""

    kind: str
    words: Words


class Block(NamedTuple):
    """What stands between two braces. A comment is kept as its text."""

    opening: str
    statements: list["Statement"]


Statement: TypeAlias = Block | Edge | Mention | Setting | str


@dataclass
class _Scope:
    defaults: dict[str, ChainMap[str, str]]
    outer: "_Scope | None" = None
    members: set[Node] = field(default_factory=set)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)

    def admit(self, node: Node) -> None:
        if node not in self.members:
            self.members.add(node)
            if self.outer:
                self.outer.admit(node)

    def current(self, kind: str) -> Words:
        defaults = self.defaults[kind]
        return dict(defaults) if any(defaults.maps) else {}


_End: TypeAlias = list[tuple[Node, str]] | _Scope


class File:
    """The first graph of a file: its statements in `body`, and its network in `builder`."""

    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, dot_syntax.tokens(text)
        self._token, self._comments = Token("", "", 0), list[str]()
        self._nodes: dict[str, Node] = {}
        self._edges: list[Edge] = []
        self._known: dict[tuple[Node, Node, str], Edge] = {}
        self.builder = Builder()
        self._next()
        self.preamble, self._comments = self._comments, []
        self.is_strict = self._takes("strict")
        opening = self._expect("graph", "digraph")
        self._arrow = "->" if opening.kind == "digraph" else "--"
        self.name = self._id() if self._token.kind == "id" else ""
        self.scope = _Scope({"node": ChainMap(), "edge": ChainMap()})
        self.body = self._block("", self.scope, 1)
        self.rest = text[self._token.offset + 1 :].rstrip()
        self._next()
        if self._token.kind != "end":
            self._expect("strict", "graph", "digraph", wanted="the end, or another graph")
            self.builder.cautions.append("the file has several graphs, and only the first is read")
            self.builder.extras.add("further graphs")
        self._build(f"line {line_at(text, opening.offset)}")

    def _next(self) -> Token:
        token = self._token
        while (following := next(self._tokens)).kind == "comment":
            self._comments.append(following.text)
        self._token = following
        return token

    def _takes(self, kind: str) -> bool:
        return self._token.kind == kind and bool(self._next())

    def _expect(self, *kinds: str, wanted: str = "") -> Token:
        if self._token.kind not in kinds:
            where = f"line {line_at(self._text, self._token.offset)}"
            if self._token.kind == "end":
                raise InputError(f"{where}: the file is cut short, before a closing '}}'")
            wanted = wanted or " or ".join(map(repr, kinds))
            raise InputError(f"{where}: found {self._token.text[:40]!r} where DOT needs {wanted}")
        return self._next()

    def _id(self) -> str:
        words = [self._expect("id", wanted="a name").text]
        while self._takes("+"):
            words.append(self._expect("id", wanted="text in quotes").text)
        return dot_syntax.spelled("".join(map(dot_syntax.name, words))) if words[1:] else words[0]

    def _block(self, opening: str, scope: _Scope, depth: int) -> Block:
        """Reads up to the closing brace, and not past it."""
        if depth > MOST_NESTING:
            raise too_deep(line_at(self._text, self._token.offset))
        self._expect("{")
        block = Block(opening, [])
        while True:
            block.statements.extend(self._comments)
            self._comments.clear()
            if self._token.kind == "}":
                return block
            if self._token.kind in ("graph", "node", "edge"):
                kind = self._next().kind
                if self._token.kind != "[":
                    self._expect("[", wanted=f"'['; as a name, {kind} must stand in double quotes")
                block.statements.append(Setting(kind, words := self._words()))
                scope.defaults.get(kind, ChainMap()).update(words)
            elif not self._takes(";"):
                self._statement(block, scope, depth)

    def _statement(self, block: Block, scope: _Scope, depth: int) -> None:
        first = self._id() if self._token.kind == "id" else ""
        if first and self._takes("="):
            block.statements.append(Setting("graph", {dot_syntax.name(first): self._id()}))
            return
        ends = [self._end(first, block, scope, depth)]
        while self._token.kind in ("--", "->"):
            self._expect(self._arrow)
            ends.append(self._end("", block, scope, depth))
        words = self._words()
        if len(ends) == 1 and isinstance(ends[0], list):
            del block.statements[-len(ends[0]) :]
            for node, _ in ends[0]:
                node.words |= words
                block.statements.append(Mention(node, words))
        for tails, heads in pairwise(map(_members, ends) if ends[1:] else ()):
            if len(tails) * len(heads) > 1:
                require_size("links", len(self._edges) + len(tails) * len(heads))
            defaults = scope.current("edge")
            for (tail, tailport), (head, headport) in product(tails, heads):
                ports = {k: v for k, v in [("tailport", tailport), ("headport", headport)] if v}
                self._add(Edge(tail, head, defaults, ports | words), block)

    def _end(self, first: str, block: Block, scope: _Scope, depth: int) -> _End:
        """A subgraph, or some nodes with their ports."""
        if not first and self._token.kind in ("subgraph", "{"):
            name = self._id() if self._takes("subgraph") and self._token.kind == "id" else ""
            inner = _Scope(
                {kind: words.new_child() for kind, words in scope.defaults.items()}, scope
            )
            inner = scope.subgraphs.setdefault(dot_syntax.name(name), inner) if name else inner
            block.statements.append(self._block(name and f"subgraph {name} ", inner, depth + 1))
            self._next()
            self.builder.extras |= {"subgraphs"} if name else set()
            return inner
        nodes: list[tuple[Node, str]] = []
        while not nodes or self._takes(","):
            name, first, port = dot_syntax.name(first or self._id()), "", list[str]()
            while len(port) < 2 and self._takes(":"):
                port.append(dot_syntax.name(self._id()))
            if name not in self._nodes:
                self._nodes[name] = Node(name, len(self._nodes), scope.current("node"))
            node = self._nodes[name]
            scope.admit(node)
            block.statements.append(Mention(node, {}))
            nodes.append((node, dot_syntax.spelled(":".join(port)) if port else ""))
        return nodes

    def _words(self) -> Words:
        words = {}
        while self._takes("["):
            while not self._takes("]"):
                key = dot_syntax.name(self._id())
                words[key] = self._id() if self._takes("=") else "true"
                _ = self._takes(",") or self._takes(";")
        return words

    def _add(self, edge: Edge, block: Block) -> None:
        known = edge
        if self.is_strict or "key" in edge.words:
            key = "" if self.is_strict else dot_syntax.name(edge.words["key"])
            turned = self._known.get((edge.head, edge.tail, key)) if self._arrow == "--" else None
            known = turned or self._known.setdefault((edge.tail, edge.head, key), edge)
        if known is edge:
            self._edges.append(edge)
            block.statements.append(edge)
        else:
            other_end = {"tailport": "headport", "headport": "tailport"}
            swap = other_end if known.tail is not edge.tail else {}
            known.words |= {swap.get(key, key): word for key, word in edge.words.items()}

    def _build(self, opening: str) -> None:
        builder, document, hidden = self.builder, self.builder.document, 0
        for node in self._nodes.values():
            builder.node(node.name, self._row(node.words), "", node)
        for edge in self._edges:
            row = self._row(edge.defaults | edge.words)
            builder.link(edge.tail.name, edge.head.name, row, "", edge)
            hidden += "invis" in str(row.get("style"))
            if self._arrow == "->" and row.get("dir") not in ("none", "both"):
                document.directed = opening
        if hidden:
            builder.cautions.append(
                f"invisible edges (style=invis) count as links, and there are {hidden:,}; delete "
                f"those that only steer the layout"
            )
        document.attributes = {"name": dot_syntax.name(self.name)} if self.name else {}
        for statement in self.body.statements:
            if isinstance(statement, Setting) and statement.kind == "graph":
                document.attributes |= self._row(statement.words)
        builder.finish()

    def _row(self, words: Words) -> Row:
        r"""An empty value is none, and the label ``\N`` is the node's own name."""
        if any(word[0] == "<" for word in words.values()):
            self.builder.extras.add("HTML labels")
        return {
            k: dot_syntax.value(word) for k, word in words.items() if word not in ('""', r'"\N"')
        }


def _members(end: _End) -> list[tuple[Node, str]]:
    if isinstance(end, list):
        return end
    return [(node, "") for node in sorted(end.members, key=lambda node: node.place)]


def parse(source: Source) -> Document:
    """The first graph of a file."""
    return File(source.text).builder.opened(source.text, "DOT", "dot")
