"""Where the links of a table begin, and which row, if any, names the columns."""

import re
from collections import Counter
from typing import NamedTuple

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import warn
from robustnet_plugin.files.tables.grid import Cells, Ends, Grid, short, shown
from robustnet_plugin.files.tables.numbers import is_number
from robustnet_plugin.files.tables.pairs import Kind, Pair, names_nodes, pairs
from robustnet_plugin.host.positions import is_gap

TITLE_ROWS = 30

_UNIT = re.compile(r"|-|\(\D*\)|\[\D*\]")


class Start(NamedTuple):
    """The first row that is a link, and the columns' names if there are any."""

    first: int
    header: Cells | None


def named_start(grid: Grid, has_header: bool | None) -> Start | None:
    """The start of a table whose header names two ends, perhaps below some titles."""
    if has_header is False:
        return None
    top = [(place, pairs(row)) for place, row in enumerate(grid.rows[:TITLE_ROWS])]
    for place, found in top:
        for pair in [pair for pair in found if pair.is_clear][:1]:
            if has_header or _is_clear_header(grid, place, pair.ends):
                _require_titles(grid, place, pair.ends)
                return _with_second_row(grid, place, pair.ends)
    for place, found in top:
        if found and found[0].kind <= Kind.BARE and may_head(grid, place, found[0], has_header):
            return _with_second_row(grid, place, found[0].ends)
    return None


def _is_clear_header(grid: Grid, place: int, ends: Ends) -> bool:
    """A row such as ``source,target`` is the header, unless nodes have those names."""
    if _heads_numbers(grid, place) or not _recurs(grid, place, ends):
        return True
    if place:
        return False
    raise _ambiguous(grid, place, "its cells are also the names of nodes")


def may_head(grid: Grid, place: int, pair: Pair, has_header: bool | None) -> bool:
    """A row such as ``node1,node2`` is the header if it is unlike the rows below it."""
    cells = [grid.rows[place][end] for end in pair.ends]
    above = [row for row in grid.rows[:place] if _is_full(row, grid, len(grid.rows[place]))]
    if above:
        is_wordy = pair.kind == Kind.NODES and not any(map(is_number, cells))
        near = _names_below(grid.part(0, 1000), 0, pair.ends)
        shapes = {shape(name) for name in near if name not in cells}
        if not is_wordy or any(shape(cell) in shapes for cell in cells):
            return False
        if any(_recurs(grid, row, pair.ends) for row in range(place)):
            return False
    elif has_header:
        return True
    if all(map(is_number, cells)):
        return False
    if _heads_numbers(grid, place) and pair.kind == Kind.NODES:
        return True
    if _recurs(grid, place, pair.ends):
        return False
    if place + 1 == len(grid.rows):
        return pair.kind == Kind.NODES and len(grid.rows[place]) > 2
    if _heads_numbers(grid, place):
        return True
    names = _names_below(grid, place, pair.ends)
    return bool(names) and not _is_like(cells, names)


def _is_full(row: Cells, grid: Grid, width: int) -> bool:
    """Whether a row is more than a title."""
    return sum(map(bool, row)) > 1 and (grid.delimiter != " " or len(row) <= width)


def _with_second_row(grid: Grid, place: int, ends: Ends) -> Start:
    """Join a header of two rows, such as ``From,,To,`` above ``Device,Port,Device,Port``.

    A second row of units, such as ``[-],[-],[km]``, is passed over.
    """
    top, below = grid.rows[place], [*grid.rows[place + 1 : place + 2], []][0]
    if len(below) != len(top) or len(_at(below, ends)) > 1:
        return Start(place + 1, top)
    if all(map(_UNIT.fullmatch, below)) and not _recurs(grid, place + 1, ends):
        return Start(place + 2, top)
    if not names_nodes(below[ends[0]]):
        return Start(place + 1, top)
    if all(top) or _recurs(grid, place + 1, ends):
        return Start(place + 1, top)
    header, side = [], ""
    for upper, lower in zip(top, below, strict=True):
        side = upper or side
        header.append(f"{side} {lower}".strip() if upper or below.count(lower) > 1 else lower)
    return Start(place + 2, header)


def _require_titles(grid: Grid, place: int, ends: Ends) -> None:
    names = _names_below(grid, place, ends) if place else Counter()
    for row, line in zip(grid.rows[:place], grid.lines, strict=False):
        if len(row) == len(grid.rows[place]) and all(row[end] and names[row[end]] for end in ends):
            raise InputError(
                f"line {line}: {shown(row)} looks like a link, but stands above the header on line "
                f"{grid.lines[place]}; move it, or pass --no-header if that is a link too"
            )


def after_titles(grid: Grid) -> int:
    """Leading rows with a single cell, or in spaced text with too many words, are titles."""
    usual = Counter(map(len, grid.rows[: 2 * TITLE_ROWS])).most_common(1)[0][0]
    for place, row in enumerate(grid.rows[:TITLE_ROWS]):
        if _is_full(row, grid, usual) or (
            all(row[:2]) and row[1:] and _recurs(grid, place, (0, 1))
        ):
            return place
    raise InputError(
        f"line {grid.lines[0]}: {short(max(grid.rows[0]))!r} is not a link; an edge list has two "
        f"names on each line, with a comma, a semicolon, a tab or spaces between them"
    )


def warn_of_titles(grid: Grid, first: int) -> None:
    """Say that the rows above `first` are passed over."""
    if first:
        warn(f"what stands above line {grid.lines[first]} is taken for a title")


def warn_if_like_header(grid: Grid, first: int) -> None:
    """Say that a first row such as ``bus0,bus1``, above such nodes as bus2, is read as a link."""
    row = grid.rows[first]
    is_paired = any(
        pair.kind == Kind.NODES
        or (pair.marks == ("u", "v") and not _recurs(grid, first, pair.ends))
        for pair in pairs(row)
    )
    if is_paired and not any(map(is_number, row)):
        warn(
            f"line {grid.lines[first]}: {shown(row)} is read as a link, but could be a header; "
            f"--header or --no-header settles it"
        )


def commented_header(grid: Grid, first: int) -> Cells | None:
    """A header in the last comment above the links, as in ``# FromNodeId ToNodeId``."""
    row = last_comment(grid, first)
    named = (p.is_clear or (p.kind == Kind.NODES and p.ends != (0, 1)) for p in pairs(row))
    return row if any(named) else None


def last_comment(grid: Grid, first: int) -> Cells:
    """The cells of the last comment above a row, if it has as many as that row."""
    above = [text for line, text in grid.comments.items() if line < grid.lines[first]]
    text = above[-1].lstrip("#%/ \t") if above else ""
    row = [cell.strip() for cell in text.split(grid.delimiter.strip(" ") or None)]
    return row if len(row) == len(grid.rows[first]) else []


def is_unusual_header(grid: Grid, place: int, ends: Ends) -> bool:
    """A first row is a link if it joins on to the others, or if they are lone pairs too."""
    row = grid.rows[place]
    cells = [row[end] if end < len(row) else "" for end in ends]
    if is_numbering(grid, place):
        if not row[0]:
            return True
        raise _ambiguous(grid, place, "it numbers the columns")
    if all(map(is_number, cells)) or _recurs(grid, place, ends):
        return False
    if _heads_numbers(grid, place):
        return True
    names = _names_below(grid, place, ends)
    if not names or _is_like(cells, names):
        return False
    if any(all(names[name] == 1 for name in _at(row, ends)) for row in grid.rows[place + 1 :]):
        return False
    if _heads_codes(grid, place, ends):
        return True
    raise _ambiguous(grid, place, "no other row names these nodes")


def is_numbering(grid: Grid, place: int) -> bool:
    """Whether a row is ``0,1,2``, as pandas heads columns, above an index or above text."""
    row, below = grid.rows[place], grid.part(place + 1, place + 1000)
    cells = row if row[0] else row[1:]
    if not below.rows or cells != list(map(str, range(len(cells)))):
        return False
    return not any(map(is_number, below.column(0))) if row[0] else all(below.column(0))


def _names_below(grid: Grid, place: int, ends: Ends) -> Counter[str]:
    own = grid.rows[place]
    rows = [row for row in grid.rows[place + 1 :] if len(row) > max(ends) and row != own]
    return Counter(row[end] for row in rows for end in ends)


def _recurs(grid: Grid, place: int, ends: Ends) -> bool:
    """Whether a cell of this row is a node's name further down."""
    own = grid.rows[place]
    names = _at(own, ends) - {""}
    for below in grid.part(place + 1, place + 100), grid.part(place + 100):
        for column in map(below.column, ends):
            for name in names:
                at = -1
                for _ in range(column.count(name)):
                    if below.rows[at := column.index(name, at + 1)] != own:
                        return True
    return False


def _at(row: Cells, ends: Ends) -> set[str]:
    return {row[end] for end in ends if end < len(row)}


def _heads_numbers(grid: Grid, place: int) -> bool:
    """Whether this row has a word above a column of numbers."""
    below = grid.part(place + 1, place + 1000)
    for column, cell in enumerate(grid.rows[place][:300]):
        if not is_gap(cell) and not is_number(cell):
            cells = list(filter(None, below.column(column)))
            if cells and all(map(is_number, cells)):
                return True
    return False


def _heads_codes(grid: Grid, place: int, ends: Ends) -> bool:
    """Whether this row, beside its ends, has a word above codes such as C1, C2 and C3."""
    below = grid.part(place + 1, place + 1000)
    return len(below.rows) > 2 and any(
        _is_word(cell) and all(re.search(r"\d", code) for code in below.column(column))
        for column, cell in enumerate(grid.rows[place][:300])
        if column not in ends
    )


def _is_like(cells: Cells, names: Counter[str]) -> bool:
    shapes = set(map(shape, names))
    return all(shape(cell) in shapes and not _is_word(cell) for cell in cells)


def _is_word(cell: str) -> bool:
    return len(cell) > 1 and not re.search(r"\d", cell)


def shape(name: str) -> str:
    """What ``r1`` and ``r27`` have in common, or ``a`` and ``b``."""
    return re.sub(r"\d+", "0", name) if len(name) > 1 else "A" if name.isupper() else "a"


def _ambiguous(grid: Grid, place: int, reason: str) -> InputError:
    return InputError(
        f"line {grid.lines[place]}: {shown(grid.rows[place])} could be a header or a link, since "
        f"{reason}; pass --header or --no-header"
    )
