"""Rows of cells, from text or from a sheet, before anything is known of their meaning."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias, overload

Cells: TypeAlias = list[str]
Ends: TypeAlias = tuple[int, int]


class Grid(NamedTuple):
    """The rows that are neither blank nor comments, with trimmed cells, and their line numbers."""

    rows: Sequence[Cells]
    lines: Sequence[int]
    delimiter: str  # a space stands for any white space; a sheet has none
    comments: dict[int, str]  # by line

    @classmethod
    def of(
        cls, numbered: Iterable[tuple[int, Cells]], delimiter: str, comments: dict[int, str]
    ) -> "Grid":
        """The grid of some rows, each with its line."""
        rows, lines = [], []
        for line, row in numbered:
            if any(row):
                rows.append(row)
                lines.append(line)
        return cls(rows, lines, delimiter, comments)

    def part(self, first: int, last: int | None = None) -> "Grid":
        """The rows from `first` up to `last`."""
        return self._replace(rows=self.rows[first:last], lines=self.lines[first:last])

    def widths(self) -> set[int]:
        """The lengths that the rows have."""
        rows = self.rows
        return set(map(len, rows[:1] if isinstance(rows, Rectangle) else rows))

    def column(self, place: int) -> Cells:
        """One cell of each row; "" where a row is too short."""
        if isinstance(self.rows, Rectangle) and place < len(self.rows.columns):
            return self.rows.columns[place]
        return [row[place] if place < len(row) else "" for row in self.rows]


class Rectangle(Sequence[Cells]):
    """Rows of one length, kept as columns, which spares a large file a list for each row."""

    def __init__(self, columns: list[Cells]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Cells]:
        return map(list, zip(*self.columns, strict=True))

    @overload
    def __getitem__(self, place: int) -> Cells: ...
    @overload
    def __getitem__(self, place: slice) -> "Rectangle": ...
    def __getitem__(self, place: Any) -> Any:
        if not isinstance(place, slice):
            return [column[place] for column in self.columns]
        is_whole = place.indices(len(self)) == (0, len(self), 1)
        return self if is_whole else Rectangle([column[place] for column in self.columns])


def short(cell: str) -> str:
    """A cell, cut to a length that suits a message."""
    return cell if len(cell) <= 40 else cell[:37] + "..."


def shown(row: Cells) -> Cells:
    """The start of a row, for a message."""
    return list(map(short, row[:5]))
