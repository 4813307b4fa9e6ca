"""Makes a grid into a table of links with two known ends, or refuses to guess."""

import re
from collections.abc import Container
from typing import NamedTuple, TypeAlias

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import as_seen, warn
from robustnet_plugin.files.tables import ends as evidence
from robustnet_plugin.files.tables import header as headers
from robustnet_plugin.files.tables import signs
from robustnet_plugin.files.tables.columns import Table
from robustnet_plugin.files.tables.grid import Cells, Ends, Grid, short, shown
from robustnet_plugin.files.tables.header import TITLE_ROWS, Start
from robustnet_plugin.files.tables.numbers import is_number, plain_type
from robustnet_plugin.files.tables.pairs import Kind, folded, pairs

Columns: TypeAlias = tuple[str | int, str | int]

DEVICE_AND_PORT = re.compile(r"([^\s:\[]++)(?:\[(.+)\]|:([^\s:]++))")


class Layout(NamedTuple):
    """A table of links. With `ports`, each end is a device and its port, as in ``r1[eth0]``."""

    table: Table
    ends: Ends
    ports: bool = False


def layout(
    grid: Grid,
    has_header: bool | None = None,
    columns: Columns | None = None,
    nodes: Container[str] = (),
) -> Layout:
    """Tell titles, header and links apart. `nodes` are names that the ends are known to have."""
    if not grid.rows:
        raise InputError("it has only comments and blank rows")
    if columns:
        start, ends = _given(grid, has_header, columns)
        return Layout(_table(grid, start), ends)
    if nodes and (known := _known(grid, nodes)):
        return Layout(_table(grid, known[0]), known[1])
    signs.require_one_section(grid)
    if named := headers.named_start(grid, has_header):
        signs.require_no_matrix(grid, named.first - 1)
        if sum(all(row[:2]) and len(row) > 1 for row in grid.rows[: named.first - 1]) > 3:
            headers.warn_of_titles(grid, named.first - 1)
    else:
        first = headers.after_titles(grid)
        if has_header is not None or not (header := headers.commented_header(grid, first)):
            return _unnamed(grid, first, has_header)
        named = Start(first, header)
    assert named.header
    table = _table(grid, named)
    ends, *others = evidence.named(named.header, table.grid)
    if others:
        choices = (" and ".join(map(table.title, pair)) for pair in [ends, *others])
        raise _unclear(f"several pairs fit ({'; '.join(choices)})", named.header, ends)
    return Layout(table, ends)


def _unnamed(grid: Grid, first: int, has_header: bool | None) -> Layout:
    """The first two columns, if nothing speaks against them."""
    top, below = grid.rows[first], grid.part(first + 1)
    filled = [column for column, cell in enumerate(top) if cell]
    ends = (filled[0], filled[1]) if grid.delimiter != " " else (0, 1)
    found = pairs(top) if has_header is not False else []
    for ports in [pair.ends for pair in found if pair.kind == Kind.PORTS][:1]:
        if below.rows and all(map(DEVICE_AND_PORT.fullmatch, _both(below, ports))):
            return Layout(_table(grid, Start(first + 1, top)), ports, ports=True)
        if {*ports} == {*ends} and evidence.Column(_both(below, ports)).are_ports:
            raise _unclear("ports are no ends, and no pair names devices", top, None)
    signs.require_links(grid, first, has_header)
    pair = evidence.borne_out(found, below, ends, top)
    if pair and headers.may_head(grid, first, pair, has_header):
        headers.warn_of_titles(grid, first)
        return Layout(_table(grid, Start(first + 1, top)), pair.ends)
    is_guessed = has_header is None
    if has_header is None:
        try:
            has_header = headers.is_unusual_header(grid, first, ends)
        except InputError:
            _require_no_doubt(below, ends, top, True)
            raise
    if not has_header:
        _require_even(grid.part(first))
    table = _table(grid, Start(first + has_header, top if has_header else None))
    _require_no_doubt(table.grid, ends, top, has_header)
    headers.warn_of_titles(grid, first)
    if is_guessed and not has_header:
        headers.warn_if_like_header(grid, first)
    if evidence.are_records(table.grid, ends):
        warn(
            "no name stands in both of the first two columns, and none twice in the first, so "
            "this may be no table of links; if it is one, --columns 1,2 says so"
        )
    return Layout(table, ends)


def _unclear(doubt: str, top: Cells, guess: Ends | None) -> InputError:
    example = f"{guess[0] + 1},{guess[1] + 1}" if guess else "A,B"
    return InputError(
        f"it is not clear which two columns hold the ends of the links, since {doubt}. The "
        f"columns are {_listed(top)}; name two, by header or by position, as in --columns "
        f"{example} (columns= in Python)"
    )


def _listed(top: Cells) -> str:
    listed = (f"{place} {short(cell)!r}" for place, cell in enumerate(top[:40], 1))
    return ", ".join(listed) + ", ..." * (len(top) > 40)


def _both(grid: Grid, ends: Ends) -> Cells:
    return grid.column(ends[0]) + grid.column(ends[1])


def _require_no_doubt(body: Grid, ends: Ends, top: Cells, is_header: bool) -> None:
    for doubt, guess in evidence.doubts(body, ends, top if is_header else None):
        raise _unclear(doubt, top, guess)


def _require_even(body: Grid) -> None:
    """Without a header, only numbers may make one row longer than another."""
    if len(widths := body.widths()) > 1:
        even = max(min(widths), 2)
        for row, line in zip(body.rows, body.lines, strict=True):
            if not all(not cell or is_number(cell) for cell in row[even:]):
                raise InputError(
                    f"line {line}: {shown(row)} has more cells than other rows; put quotes around "
                    f"a name that has {body.delimiter!r} in it, or add a header, or pass --columns"
                )


def _given(grid: Grid, has_header: bool | None, columns: Columns) -> tuple[Start, Ends]:
    """The columns that the user named. Text is a header if a row has it, or else a position."""
    rows = grid.rows[:TITLE_ROWS] if has_header is not False else []
    named = None
    if all(isinstance(column, int) or column.strip().isdecimal() for column in columns):
        rows, named = [], headers.named_start(grid, has_header)
    starts = [Start(place + 1, row) for place, row in enumerate(rows)]
    if rows and (joined := headers.named_start(grid, True)):
        starts.append(joined)
    if rows and grid.comments:
        starts.append(Start(0, headers.last_comment(grid, 0)))
    for start in starts:
        if ends := _places(start.header or [], columns):
            return start, ends
    first = headers.after_titles(grid)
    top = (named and named.header) or grid.rows[first]
    if rows or not (ends := _places([""] * max(grid.widths()), columns)):
        raise InputError(
            f"it has no columns {columns[0]!r} and {columns[1]!r}; name two different ones, by "
            f"header or by position from 1, among {_listed(top)}"
        )
    if named:
        return named, ends
    headers.warn_of_titles(grid, first)
    if has_header is None:
        has_header = headers.is_unusual_header(grid, first, ends)
    return Start(first + has_header, top if has_header else None), ends


def _places(header: Cells, columns: Columns) -> Ends | None:
    first, second = (_place(header, column) for column in columns)
    return None if first is None or second is None or first == second else (first, second)


def _place(header: Cells, column: str | int) -> int | None:
    if isinstance(column, str):
        for spell in str.strip, str.casefold, folded:
            wanted = spell(column)
            found = [place for place, name in enumerate(header) if name and spell(name) == wanted]
            if found and wanted:
                return found[0] if len(found) == 1 else None
        column = int(column) if column.strip().isdecimal() and len(column) < 9 else 0
    return column - 1 if 0 < column <= len(header) and column is not True else None


def _known(grid: Grid, nodes: Container[str]) -> tuple[Start, Ends] | None:
    """The only two columns that hold known nodes, if no header names two ends."""
    is_node = [as_seen(cell) in nodes for cell in grid.rows[0][:300]]
    if is_node[:2] == [True, True] and not grid.rows[0][0].isdecimal():
        return Start(0, None), (0, 1)
    if headers.named_start(grid, None):
        return None
    below = grid.part(1, 1000)
    found = [
        place
        for place in range(len(is_node))
        if any(as_seen(cell) in nodes for cell in below.column(place))
    ]
    if len(found) != 2 or not all(grid.rows[0][place] for place in found):
        return None
    is_link = any(is_node[place] for place in found)
    return Start(0, None) if is_link else Start(1, grid.rows[0]), (found[0], found[1])


def _table(grid: Grid, start: Start) -> Table:
    body, header = grid.part(start.first), start.header
    if header and header[0] in body.column(0):  # files that were joined end to end
        kept = ((line, row) for line, row in zip(body.lines, body.rows, strict=True))
        body = Grid.of((item for item in kept if item[1] != header), grid.delimiter, grid.comments)
    table = Table(body, header)
    if not header and len(table.names) == 3:
        third = body.column(2)
        is_weight = plain_type(third) or all(map(is_number, set(third) - {""}))
        table.names[2] = "weight" if is_weight and all(body.column(0)) else table.names[2]
    return table
