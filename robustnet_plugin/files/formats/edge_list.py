"""Edge lists: CSV, TSV, or names with white space between them."""

import ast
import re
from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Sequence
from itertools import chain, compress, count
from typing import Any
from unicodedata import normalize

import numpy as np

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import Document, Row, as_seen, keys_of, warn
from robustnet_plugin.files.tables import dialect
from robustnet_plugin.files.tables.columns import Table, folded, is_number
from robustnet_plugin.files.tables.header import layout
from robustnet_plugin.files.values import as_text, fitted, text_labels, warn_of_text
from robustnet_plugin.topology import Ints, Pairs

_PRICES = "price", "cost", "weight", "km", "length", "distance"


def parse(text: str, header: bool | None) -> Document:
    """The links of an edge list. Further columns become attributes."""
    table, ends, comments = _table(text, header)
    index: defaultdict[str, int] = defaultdict(count().__next__)
    names = chain.from_iterable(zip(*map(table.labels, ends), strict=True))
    spellings = np.fromiter(map(index.__getitem__, names), np.int64, 2 * len(table.rows))
    for line, comment in comments.items():
        if (name := re.split(r"[,;|\s]", comment)[0]) in index and len(name) > 1:
            raise InputError(
                f"line {line} looks like a comment, but {name!r} is also a node; put quotes around "
                f"the name, or a space after the comment's mark"
            )
    labels, nodes = _nodes(list(index))
    links = nodes[spellings].reshape(-1, 2)
    document = Document(labels, [{} for _ in labels], links)
    if len(table.names) == 3 and all(row[2].startswith("{") for row in table.rows):
        document.link_rows = list(map(_dictionary, table.rows, table.lines))
    else:
        document.link_rows = table.attributes(skip=ends)
    if (kind := table.find(["type"])) is not None:  # Gephi's column
        for row, line, attributes in zip(table.rows, table.lines, document.link_rows, strict=True):
            if row[kind].lower() == "directed":
                document.directed = document.directed or f"line {line}"
                attributes[table.names[kind]] = "Undirected"
    return document


def _nodes(spellings: list[str]) -> tuple[list[Hashable], Ints]:
    """The nodes in order of appearance, and each spelling's node. Look-alikes are one node."""
    by_look: defaultdict[str, int] = defaultdict(count().__next__)
    nodes = np.fromiter(map(by_look.__getitem__, map(as_seen, spellings)), np.int64)
    is_first = np.diff(np.maximum.accumulate(nodes), prepend=-1) > 0
    if alike := list(compress(spellings, ~is_first)):
        warn(f"{listing(alike)} differ only invisibly from earlier names, and are taken for those")
    _warn_of_slips(by_look)
    return list(compress(spellings, is_first)), nodes


def _warn_of_slips(names: Iterable[str]) -> None:
    """Point out names such as Bonn, BONN and ``Bonn.``, which may be meant as one."""
    first: dict[str, str] = {}
    pairs = (
        (first.setdefault(normalize("NFKC", name).casefold().rstrip("."), name), name)
        for name in names
        if len(name) > 2
    )
    if slips := [pair for pair in pairs if pair[0] != pair[1]]:
        warn(
            f"these names are nearly the same, but are kept as two nodes: {listing(slips, most=5)}"
        )


def parse_candidates(
    text: str, nodes: Container[str], risks: Sequence[str] = ()
) -> list[tuple[Any, ...]]:
    """Pairs of names, with a price where there is one. `nodes` holds the names `as_seen`."""
    table, ends, _ = _table(text, None, nodes)
    shared = {risk: at for risk in risks if (at := table.find([folded(risk)])) is not None}
    column = table.find([price + unit for unit in ("", "eur", "usd", "km") for price in _PRICES])
    used = {*ends, *shared.values()}
    if column is None and (others := [n for at, n in enumerate(table.names) if at not in used]):
        warn(f"no column is called {listing(_PRICES)}, so {listing(others)} give no price")
    prices = [""] * len(table.rows) if column is None else table.values(column, numeric=True)
    offers: list[tuple[Any, ...]] = []
    for a, b, price, row in zip(*map(table.labels, ends), prices, table.rows, strict=False):
        terms = {risk: row[at] for risk, at in shared.items() if row[at]}
        if price == float("inf"):
            continue
        if terms:
            offers.append((a, b, terms if price == "" else {"price": price, **terms}))
        else:
            offers.append((a, b) if price == "" else (a, b, price))
    return offers


def _table(
    text: str, has_header: bool | None, nodes: Container[str] = ()
) -> tuple[Table, tuple[int, int], dict[int, str]]:
    cells = dialect.split(text, spaces=True)
    if not cells.rows:
        raise InputError("it has only comments and blank rows")
    if len(cells.rows[0]) > 1 and all(as_seen(cell) in nodes for cell in cells.rows[0][:2]):
        has_header = False
    first, header, ends = layout(cells, has_header)
    if header in cells.rows[first:]:  # files that were joined end to end
        kept = [place for place, row in enumerate(cells.rows) if place < first or row != header]
        cells = cells._replace(
            rows=[cells.rows[i] for i in kept], lines=[cells.lines[i] for i in kept]
        )
    if header is None and len(widths := set(map(len, cells.rows[first:]))) > 1:
        for row, line in zip(cells.rows[first:], cells.lines[first:], strict=True):
            if not all(not cell or is_number(cell) for cell in row[max(min(widths), 2) :]):
                raise InputError(
                    f"line {line}: {row[:5]} has more cells than other rows; put quotes around a "
                    f"name that has {cells.delimiter!r} in it, or add a header"
                )
    table = Table(cells, first, header)
    if header is None and len(table.names) == 3 and ends == (0, 1):
        is_weight = all(not row[2] or is_number(row[2]) for row in table.rows)
        table.names[2] = "weight" if is_weight else table.names[2]
    return table, ends, cells.comments


def _dictionary(row: list[str], line: int) -> Row:
    """The attributes as ``networkx.write_edgelist`` writes them."""
    try:
        attributes = {} if row[2] == "{}" else ast.literal_eval(row[2])
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        attributes = None
    if not isinstance(attributes, dict):
        raise InputError(f"line {line}: {row[2][:40]!r} is not a dictionary of plain values")
    return attributes


def render(document: Document, delimiter: str) -> str:
    """A document's links, in an order that keeps that of the nodes where any can."""
    form = {",": "CSV", "\t": "TSV", " ": "a plain edge list"}[delimiter]
    names = text_labels(document.labels, form)
    unfit = re.compile(r'\A\Z|\0|[\s,;|"#{]|^(%|//)' if delimiter == " " else r"\A\Z|\0")
    looks = Counter(map(as_seen, names))
    if refused := [name for name in names if unfit.search(name) or looks[as_seen(name)] > 1]:
        raise InputError(f"{form} cannot hold the names {listing(refused)}; write JSON or GML")
    links = np.sort(document.links)
    order = np.argsort(links[:, 1], kind="stable")
    rows = fitted(document.full_link_rows(), form, ["source", "target"]) if delimiter != " " else []
    _warn_of_losses(document, form, list(dict.fromkeys(links[order].ravel().tolist())), bool(rows))
    if delimiter == " ":
        return "".join(f"{names[a]} {names[b]}\n" for a, b in Pairs(links[order]))
    keys = keys_of(rows)
    warn_of_text(
        [k for k in keys if any(isinstance(row.get(k), list | dict | bool) for row in rows)], form
    )
    lines = [dialect.join([*_header(names), *keys], delimiter)]
    for (a, b), place in zip(Pairs(links[order]), order.tolist(), strict=True):
        cells = ("" if (value := rows[place].get(key)) is None else as_text(value) for key in keys)
        lines.append(dialect.join([names[a], names[b], *cells], delimiter))
    return "".join(lines)


def _header(names: list[str]) -> list[str]:
    """Names for the two ends that no node has."""
    header, taken = ["source", "target"], set(names)
    while taken.intersection(header):
        header = [name + "_" for name in header]
    return header


def _warn_of_losses(document: Document, form: str, met: list[int], has_columns: bool) -> None:
    lone: list[Hashable] = [
        document.labels[i] for i in np.setdiff1d(range(len(document.labels)), met)
    ]
    losses: dict[str, list[Any]] = {
        "the graph attributes": list(document.attributes),
        "the node attributes": keys_of(document.node_rows),
        "the link attributes": [] if has_columns else keys_of(document.link_rows),
        "the unlinked nodes": lone,
    }
    lost = [f"{what} {listing(items, most=5)}" for what, items in losses.items() if items]
    lost += ["the order of the nodes"] * (met != sorted(met))
    if lost:
        warn(f"{form} cannot hold {'; '.join(lost)}. GraphML and JSON keep everything")
