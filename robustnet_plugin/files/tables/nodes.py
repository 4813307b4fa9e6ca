"""Node tables: a name on each row, with coordinates and other attributes."""

from collections.abc import Hashable

import numpy as np

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import Document, Row, as_seen
from robustnet_plugin.files.tables import dialect
from robustnet_plugin.files.tables.columns import Table, folded, is_number
from robustnet_plugin.files.tables.header import TITLE_ROWS

_NAMES = "id", "nodeid", "node", "nodename", "name", "label", "vertex", "city", "site", "router"
_COORDINATES = "latitude", "longitude", "lat", "lon", "lng", "long", "x", "y"


def parse(text: str) -> dict[Hashable, Row]:
    """Each node's attributes, by name. Only a bare list of names can do without a header."""
    cells = dialect.split(text, spaces=False)
    if (place := _header_row(cells)) is None:
        spaced = dialect.split(text, spaces=True)
        if (place := _header_row(spaced)) is not None and len(spaced.rows[place]) > 2:
            cells = spaced
        else:
            place = None
    if place is None:
        for row, line in zip(cells.rows, cells.lines, strict=True):
            if any(row[1:]):
                raise InputError(
                    f"line {line}: with no header, there is no telling what the columns of "
                    f"{row[:4]} hold; add one such as name,latitude,longitude"
                )
    table = Table(cells, 0, None) if place is None else Table(cells, place + 1, cells.rows[place])
    if not table.rows:
        raise InputError("it lists no node")
    column = table.find(_NAMES)
    if column is None:
        column = next(
            i for i, name in enumerate([*table.names, ""]) if folded(name) not in _COORDINATES
        )
    if column == len(table.names):
        raise InputError("no column holds the nodes' names; add one called name")
    table.names = [folded(name) if _has_unit(name) else name for name in table.names]
    rows = table.attributes([column], _COORDINATES) or [{} for _ in table.rows]
    nodes: dict[Hashable, Row] = {}
    for name, attributes, line in zip(table.labels(column), rows, table.lines, strict=True):
        if nodes.setdefault(name, attributes) is not attributes:
            raise InputError(f"line {line}: {name!r} is listed twice; give every node its own name")
    return nodes


def _header_row(cells: dialect.Grid) -> int | None:
    for place, row in enumerate(cells.rows[:TITLE_ROWS]):
        names = set(map(folded, row))
        is_alone = len(names - {""}) == 1
        if is_alone and (place and cells.lines[place - 1] == cells.lines[place] - 1):
            continue  # a node that happens to be called "Node" or "City"
        if not any(map(is_number, row)) and (names & {*_NAMES} or len(names & {*_COORDINATES}) > 1):
            return place
    return None


def _has_unit(name: str) -> bool:
    return folded(name) in _COORDINATES and folded(name) != name.lower()


def merge(document: Document, nodes: dict[Hashable, Row]) -> None:
    """Put a table's nodes first, in its order, with its attributes."""
    known = {as_seen(str(label)): place for place, label in enumerate(document.labels)}
    listed = []
    for name, row in nodes.items():
        place = known.setdefault(as_seen(str(name)), len(document.labels))
        if place == len(document.labels):
            document.labels.append(name)
            document.node_rows.append({})
        document.node_rows[place] |= row
        listed.append(place)
    order = list(dict.fromkeys([*listed, *range(len(document.labels))]))
    document.labels = [document.labels[place] for place in order]
    document.node_rows = [document.node_rows[place] for place in order]
    document.links = np.argsort(order)[document.links]
