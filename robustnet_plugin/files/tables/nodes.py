"""Node tables: a name on each row, with coordinates and other attributes."""

from collections.abc import Hashable

import numpy as np

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import Document, Row, as_seen, display_names, warn
from robustnet_plugin.files.tables import dialect
from robustnet_plugin.files.tables.columns import Table
from robustnet_plugin.files.tables.grid import Cells, Grid, short, shown
from robustnet_plugin.files.tables.header import TITLE_ROWS
from robustnet_plugin.files.tables.names import without_zeros
from robustnet_plugin.files.tables.numbers import is_number
from robustnet_plugin.files.tables.pairs import folded, names_nodes

_NAMES = "id", "nodeid", "node", "nodename", "name", "label", "vertex", "city", "site", "router"
_COORDINATES = "latitude", "longitude", "lat", "lon", "lng", "long", "x", "y"


def listed(grid: Grid) -> dict[Hashable, Row]:
    """Each node's attributes, by name. Only a bare list of names can do without a header."""
    table = _table(grid, {})
    if (column := _usual_column(table)) is None:
        raise InputError("no column holds the nodes' names; add one called name")
    return dict(zip(table.labels(column), _rows(table, column), strict=True))


def split(text: str) -> Grid:
    """Names may have spaces in them, so spaces part the cells only under a header that has some."""
    grid = dialect.split(text, spaces=False)
    if _header_row(grid) is None:
        spaced = dialect.split(text, spaces=True)
        if (place := _header_row(spaced)) is not None and len(spaced.rows[place]) > 2:
            return spaced
    return grid


def has_coordinates(grid: Grid) -> bool:
    """Whether a grid has a header with two coordinates in it."""
    place = _header_row(grid)
    return place is not None and len({*map(folded, grid.rows[place])} & {*_COORDINATES}) > 1


def mentions(grid: Grid, document: Document) -> bool:
    """Whether any cell is the label of a node, or there is none yet."""
    key = _index(document.labels)
    return not key or any(place is not None for row in grid.rows for place in _places(row, key))


def join(document: Document, grid: Grid) -> None:
    """Put a table's nodes first, in its order, with its attributes.

    They are matched by the column that holds the most of the network's labels, or of its names.
    """
    keys = [_index(document.labels)]
    if any(document.node_rows):
        keys.append(_index(display_names(document.labels, document.node_rows)))
    table = _table(grid, keys[-1] | keys[0])
    column, known = _matching(table, keys)
    before, first = len(document.labels), []
    for name, row in zip(table.labels(column), _rows(table, column), strict=True):
        place = known.get(as_seen(name), known.get(without_zeros(name), len(document.labels)))
        if place == len(document.labels):
            known[as_seen(name)] = place
            document.labels.append(name)
            document.node_rows.append({})
        document.node_rows[place] = document.node_rows[place] | row
        first.append(place)
    if column != _usual_column(table):
        document.remarks.append(f"The nodes are matched by the column {table.title(column)}.")
    if new := document.labels[before:]:
        document.remarks.append(f"The table of nodes adds some without a link: {listing(new, 5)}.")
    if (matched := len(first) - len(new)) < min(len(new), before - matched):
        warn(f"only {matched:,} of the {len(first):,} rows of the table of nodes match the network")
    order = list(dict.fromkeys([*first, *range(len(document.labels))]))
    document.labels = [document.labels[place] for place in order]
    document.node_rows = [document.node_rows[place] for place in order]
    document.links = np.argsort(order)[document.links]


def _index(labels: list[Hashable]) -> dict[str, int]:
    exact = {as_seen(str(label)): place for place, label in enumerate(labels)}
    return {without_zeros(name): place for name, place in exact.items()} | exact


def _matching(table: Table, keys: list[dict[str, int]]) -> tuple[int, dict[str, int]]:
    """The column, and the key to the network, that match the most nodes."""
    usual = _usual_column(table)
    if not keys[0] and usual is not None:
        return usual, {}
    columns = [c for c, name in enumerate(table.names) if folded(name) not in _COORDINATES]
    tries = [
        (column, key, _places(cells, key))
        for column in sorted(columns, key=lambda column: column != usual)
        if _may_name(cells := table.grid.column(column)) or column == usual
        for key in keys
    ]
    counts = [len(set(places) - {None}) for _, _, places in tries]
    if not any(counts):
        firsts = (f"{table.title(c)} ({short(table.grid.column(c)[0])})" for c in columns[:12])
        raise InputError(
            f"no column holds the labels of the network, such as {listing(keys[0], 3)}; the "
            f"columns are {', '.join(firsts) or 'only coordinates'}. Add one that does"
        )
    (column, key, places), *others = (
        t for t, n in zip(tries, counts, strict=True) if n == max(counts)
    )
    for other, _, other_places in others if column != usual else ():
        if other_places != places:
            raise InputError(
                f"the columns {table.title(column)} and {table.title(other)} both hold the labels "
                f"of the network; call the right one id"
            )
    return column, key


def _places(cells: Cells, key: dict[str, int]) -> list[int | None]:
    return [key.get(as_seen(cell), key.get(without_zeros(cell))) for cell in cells]


def _may_name(cells: Cells) -> bool:
    """Whether a column gives most rows a value of their own."""
    return 4 * len(set(cells) - {""}) >= 3 * len(cells)


def _table(grid: Grid, labels: dict[str, int]) -> Table:
    place = _header_row(grid)
    wide = next((at for at, row in enumerate(grid.rows) if any(row[1:])), None)
    if place is None and wide is not None:
        row = grid.rows[wide]
        is_data = any(is_number(cell) or as_seen(cell) in labels for cell in row)
        if is_data or not (labels or any(map(names_nodes, row))):
            raise InputError(
                f"line {grid.lines[wide]}: with no header, there is no telling what the columns "
                f"of {shown(row)} hold; add one such as name,latitude,longitude"
            )
        place = wide
    table = Table(grid, None) if place is None else Table(grid.part(place + 1), grid.rows[place])
    if not len(table):
        raise InputError("it lists no node")
    return table


def _header_row(grid: Grid) -> int | None:
    for place, row in enumerate(grid.rows[:TITLE_ROWS]):
        names = set(map(folded, row))
        is_alone = len(names - {""}) == 1
        if is_alone and (place and grid.lines[place - 1] == grid.lines[place] - 1):
            continue  # a node that happens to be called "Node" or "City"
        if not any(map(is_number, row)) and (names & {*_NAMES} or len(names & {*_COORDINATES}) > 1):
            return place
    return None


def _usual_column(table: Table) -> int | None:
    """The column of names, as far as the header shows."""
    others = (at for at, name in enumerate(table.names) if folded(name) not in _COORDINATES)
    column = table.find(_NAMES)
    return next(others, None) if column is None else column


def _rows(table: Table, column: int) -> list[Row]:
    """The attributes of each node, if each is listed once."""
    names = table.labels(column)
    first: dict[str, int] = {}
    for name, line in zip(names, table.grid.lines, strict=True):
        if first.setdefault(name, line) != line:
            raise InputError(
                f"line {line}: {short(name)!r} is listed twice; give every node its own name"
            )
    table.names = [folded(name) if _has_unit(name) else name for name in table.names]
    return table.attributes([column], _COORDINATES) or [{} for _ in names]


def _has_unit(name: str) -> bool:
    return folded(name) in _COORDINATES and folded(name) != name.lower()
