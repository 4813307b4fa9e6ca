"""Where the links of an edge list begin, and which columns hold their ends."""

import re
from collections import Counter
from itertools import chain
from typing import NamedTuple

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import warn
from robustnet_plugin.files.tables.columns import folded, is_number
from robustnet_plugin.files.tables.dialect import Grid

TITLE_ROWS = 30

_CLEAR = "source target, from to, src dst, src dest, source destination, source dest, src tgt"
_LIKELY = "origin destination, start end, tail head, von nach, u v, a b, 1 2, a z, v1 v2, n1 n2"
_FILLER = re.compile(r"node|vertex|site|city|router|endpoint|name|id")


class Layout(NamedTuple):
    """The first row that is a link, the columns' names if there are any, and the two ends."""

    first: int
    header: list[str] | None
    ends: tuple[int, int]


def layout(grid: Grid, has_header: bool | None) -> Layout:
    """Tell titles, the header and links apart, or refuse to guess."""
    for place, row in enumerate(grid.rows[:TITLE_ROWS] if has_header is not False else ()):
        if (ends := _named_ends(row, _CLEAR)) and (has_header or _is_header(grid, place, ends)):
            _require_titles(grid, place, ends)
            return Layout(place + 1, row, ends)
    first = _after_titles(grid)
    row = grid.rows[first]
    filled = [column for column, cell in enumerate(row) if cell]
    ends = (filled[0], filled[1]) if grid.delimiter != " " else (0, 1)
    if has_header is None and (commented := _commented_header(grid, first)):
        return commented
    named = _named_ends(row, _LIKELY)
    if has_header or (has_header is None and _is_unusual_header(grid, first, named, ends)):
        return Layout(first + 1, row, named or ends)
    return Layout(first, None, ends)


def _named_ends(row: list[str], pairs: str) -> tuple[int, int] | None:
    names = list(map(folded, row))
    for cells in names, [_FILLER.sub("", name) for name in names]:
        for source, target in map(str.split, pairs.split(", ")):
            if source in cells and target in cells:
                return cells.index(source), cells.index(target)
    return None


def _names_below(grid: Grid, place: int, ends: tuple[int, int]) -> Counter[str]:
    rows = [
        row for row in grid.rows[place + 1 :] if len(row) > max(ends) and row != grid.rows[place]
    ]
    return Counter(chain.from_iterable([row[end] for row in rows] for end in ends))


def _recurs(grid: Grid, place: int, ends: tuple[int, int]) -> bool:
    """Whether a cell of this row is a node's name further down."""
    own = grid.rows[place]
    first, second = (own[end] for end in ends)
    return any(
        (first in row or second in row) and row != own and {first, second} & _at(row, ends)
        for row in grid.rows[place + 1 :]
    )


def _at(row: list[str], ends: tuple[int, int]) -> set[str]:
    return {row[end] for end in ends if end < len(row)}


def _heads_numbers(grid: Grid, place: int) -> bool:
    """Whether this row has a word above a column of numbers."""
    below = grid.rows[place + 1 : place + 1000]
    for column, cell in enumerate(grid.rows[place]):
        cells = [row[column] for row in below if column < len(row) and row[column]]
        if cell and cells and not is_number(cell) and all(map(is_number, cells)):
            return True
    return False


def _is_header(grid: Grid, place: int, ends: tuple[int, int]) -> bool:
    """A row such as ``source,target`` is the header, unless nodes have those names."""
    if _heads_numbers(grid, place) or not _recurs(grid, place, ends):
        return True
    if place:
        return False
    raise _ambiguous(grid, place, "its cells are also the names of nodes")


def _require_titles(grid: Grid, place: int, ends: tuple[int, int]) -> None:
    names = _names_below(grid, place, ends) if place else Counter()
    for row, line in zip(grid.rows[:place], grid.lines, strict=False):
        if len(row) == len(grid.rows[place]) and all(row[end] and names[row[end]] for end in ends):
            raise InputError(
                f"line {line}: {row[:4]} looks like a link, but stands above the header on line "
                f"{grid.lines[place]}; move it, or pass --no-header if that is a link too"
            )


def _is_unusual_header(
    grid: Grid, place: int, named: tuple[int, int] | None, ends: tuple[int, int]
) -> bool:
    """A first row is a link if it joins on to the others, or if they are lone pairs too."""
    cells = [grid.rows[place][end] for end in named or ends]
    if all(map(is_number, cells)) or _recurs(grid, place, named or ends):
        return False
    if _heads_numbers(grid, place):
        return True
    names = _names_below(grid, place, named or ends)
    shapes = set(map(_shape, names))
    if not names or all(_shape(cell) in shapes and not _is_word(cell) for cell in cells):
        return False
    if named:
        return True
    if any(all(names[name] == 1 for name in _at(row, ends)) for row in grid.rows[place + 1 :]):
        return False
    raise _ambiguous(grid, place, "no other row names these nodes")


def _is_word(cell: str) -> bool:
    return len(cell) > 1 and not re.search(r"\d", cell)


def _shape(name: str) -> str:
    """What ``r1`` and ``r27`` have in common, or ``a`` and ``b``."""
    return re.sub(r"\d+", "0", name) if len(name) > 1 else "a"


def _ambiguous(grid: Grid, place: int, reason: str) -> InputError:
    return InputError(
        f"line {grid.lines[place]}: {grid.rows[place][:4]} could be a header or a link, since "
        f"{reason}; pass --header or --no-header"
    )


def _after_titles(grid: Grid) -> int:
    """Leading rows with a single cell, or in spaced text with too many words, are titles."""
    usual = Counter(map(len, grid.rows[: 2 * TITLE_ROWS])).most_common(1)[0][0]
    for place, row in enumerate(grid.rows[:TITLE_ROWS]):
        wordy = grid.delimiter == " " and len(row) > usual and not _recurs(grid, place, (0, 1))
        if sum(map(bool, row)) > 1 and not wordy:
            if place:
                warn(f"what stands above line {grid.lines[place]} is taken for a title")
            return place
    raise InputError(
        f"line {grid.lines[0]}: {grid.rows[0][0][:40]!r} is not a link; an edge list has two names "
        f"on each line, with a comma, a semicolon, a tab or spaces between them"
    )


def _commented_header(grid: Grid, first: int) -> Layout | None:
    above = [text for line, text in grid.comments.items() if line < grid.lines[first]]
    text = above[-1].lstrip("#%/ \t") if above else ""
    row = [cell.strip() for cell in text.split(grid.delimiter.strip(" ") or None)]
    ends = _named_ends(row, _CLEAR) if len(row) == len(grid.rows[first]) else None
    return ends and Layout(first, row, ends)
