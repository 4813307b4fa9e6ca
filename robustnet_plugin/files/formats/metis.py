"""METIS and Chaco graphs: the counts, and then each node's neighbours on a line of its own.

See section 4.1.1 of the METIS manual (Karypis, version 5).
"""

import re

from robustnet_plugin.errors import InputError
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.document import Document, Row
from robustnet_plugin.files.formats import lines
from robustnet_plugin.files.tables import arcs

_COUNTS = re.compile(r"(\d{1,18})\s++(\d{1,18})(?:\s++([01]{1,3})(?:\s++(\d{1,4}))?)?")


def recognise(source: Source) -> bool:
    """METIS has no mark of its own, but an edge list hardly ever obeys its counts."""
    text, options = source.text, source.header is not None or source.columns
    start = re.match(r"(?:\s|%[^\r\n]*+)*+(\d{1,18})[ \t]++(\d{1,18})[ \t\d]*+[\r\n]", text)
    if options or not start or not 0 < int(start[1]) <= text.count("\n") + text.count("\r") + 1:
        return False
    if (
        not 0 < 2 * int(start[2]) <= len(text) // 2
        or text.count("\n", start.end()) > 2 * int(start[1]) + 99
    ):
        return False
    return bool(parse(source))


def is_edge_list(source: Source) -> bool:
    """Whether a file that is only named like METIS, with ``.graph``, is something else."""
    if source.ending != "graph":
        return False
    rows = [text.split() for _, text in lines.numbered(source.text, ("%",))]
    if not rows or not _COUNTS.fullmatch(" ".join(rows[0])):
        return True
    return len(set(map(len, rows))) == 1 and rows[0][0] != rows[0][1]  # a ring is as even


def parse(source: Source) -> Document:
    """The links, each of which the file lists from both its ends."""
    rows = lines.numbered(source.text, ("%",), blank=True)
    top, text = next((row for row in rows if row[1]), (1, ""))
    if not (counts := _COUNTS.fullmatch(text)):
        raise InputError(f"line {top}: a METIS file starts with the numbers of nodes and links")
    network = lines.Numbering(int(counts[1]), int(counts[2]))
    has_size, has_weight, has_link_weight = (flag == "1" for flag in (counts[3] or "").zfill(3))
    weights = (int(counts[4] or 0) or 1) * has_weight
    body = list(rows)
    while len(body) > network.nodes and not body[-1][1]:
        body.pop()
    lines.require_count("nodes", network.nodes, len(body), top)
    for node, (line, text) in enumerate(body):
        words = text.split()
        own, rest = words[: has_size + weights], words[has_size + weights :]
        if len(own) < has_size + weights or (has_link_weight and len(rest) % 2):
            raise InputError(f"line {line}: a weight is missing, which line {top} promises")
        network.node_rows[node] = _node_row([lines.number(word, line) for word in own], has_size)
        for at in range(0, len(rest), 1 + has_link_weight):
            row = {"weight": lines.number(rest[at + 1], line)} if has_link_weight else None
            network.link(node, network.node(rest[at], line), row)
    document = network.document()
    if not arcs.is_symmetric(document.links):
        listed = set(map(tuple, document.links.tolist()))
        a, b = next(((a, b) for a, b in document.links.tolist() if (b, a) not in listed), (0, 0))
        where = f"line {body[a][0]}: node {a + 1} lists {b + 1}, which does not list it; " * (
            a != b
        )
        raise InputError(f"{where}every link must be listed once from each of its ends")
    loops = int((document.links[:, 0] == document.links[:, 1]).sum())
    lines.require_count("links", int(counts[2]), (len(network) + loops) // 2, top)
    arcs.fold(document)
    return document


def _node_row(values: list[int | float], has_size: bool) -> Row:
    row: Row = {"size": values.pop(0)} if has_size else {}
    return row | ({"weight": values if values[1:] else values[0]} if values else {})
