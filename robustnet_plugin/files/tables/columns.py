"""Rows under a header: named columns, and the numbers in them."""

import re
from collections.abc import Collection
from typing import Any

from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import Row, unused
from robustnet_plugin.files.tables.dialect import Grid
from robustnet_plugin.host.positions import is_gap

_WHOLE = re.compile(r"-?(0|[1-9]\d{0,17})")
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan)", re.IGNORECASE)
_CODE = re.compile(r"0\d|\+|\d{19}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.])\d{3}")


def folded(name: str) -> str:
    """A column's name without its case, spaces, punctuation and a unit in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", name.lower())


class Table:
    """The rows of a grid from `first` on. Without a header, the columns are only numbered."""

    def __init__(self, grid: Grid, first: int, header: list[str] | None) -> None:
        self.rows, self.lines = grid.rows[first:], grid.lines[first:]
        self._delimiter = grid.delimiter
        widths = set(map(len, self.rows))
        width = max(widths | {len(header or ())})
        for row, line in (
            zip(self.rows, self.lines, strict=True) if widths != {width} or header else ()
        ):
            if header and len(row) > len(header) and any(row[len(header) :]):
                raise InputError(
                    f"line {line}: {len(row)} cells under a header of {len(header)}; put quotes "
                    f"around a cell that has {grid.delimiter!r} in it"
                )
            row += [""] * (width - len(row))
        taken: set[str] = set()
        given = [*(header or ()), *[""] * width][:width]
        self.names = [unused(name or f"column{i + 1}", taken) for i, name in enumerate(given)]

    def find(self, names: Collection[str]) -> int | None:
        """The column that has the first of these folded names."""
        own = list(map(folded, self.names))
        return next((own.index(name) for name in names if name in own), None)

    def labels(self, column: int) -> list[str]:
        """A column of node names, as typed."""
        cells = [row[column] for row in self.rows]
        if "" in cells:
            place = cells.index("")
            raise InputError(
                f"line {self.lines[place]}: a node's name is missing from {self.rows[place][:4]}; "
                f"complete the row, or start it with # to skip it"
            )
        return cells

    def attributes(self, skip: Collection[int], numeric: Collection[str] = ()) -> list[Row]:
        """Each row's other cells, or [] if there are none. `numeric` columns must be numbers."""
        columns = [column for column in range(len(self.names)) if column not in skip]
        rows: list[Row] = [{} for _ in self.rows] if columns else []
        for column in columns:
            name = self.names[column]
            for row, value in zip(rows, self.values(column, folded(name) in numeric), strict=True):
                if value != "":
                    row[name] = value
        return rows

    def values(self, column: int, numeric: bool) -> list[Any]:
        """A column as numbers if it has only those, and otherwise as typed; "" for a gap."""
        cells = [row[column] for row in self.rows]
        kinds = {cell for cell in set(cells) if (not is_gap(cell) if numeric else cell)}
        if all(map(_WHOLE.fullmatch, kinds)):
            return [int(cell) if cell in kinds else "" for cell in cells]
        numbers = self._numbers(kinds)
        if numeric and None in numbers.values():
            place = next(i for i, cell in enumerate(cells) if numbers.get(cell, 0) is None)
            raise InputError(
                f"line {self.lines[place]}: {cells[place]!r} under {self.names[column]!r} is not "
                f"plainly one number; write it like 1234.5"
            )
        if not numeric and (None in numbers.values() or any(map(_CODE.match, kinds))):
            return cells
        return [numbers.get(cell, "") for cell in cells]

    def _numbers(self, cells: set[str]) -> dict[str, float | None]:
        """The column decides between decimal points and commas; None where it cannot."""
        telling = [re.sub(r"[^.,]", "", cell) for cell in cells if not _GROUPED.fullmatch(cell)]
        decimal = {m[-1] for m in telling if m and m.count(m[-1]) == 1}
        if not decimal:
            decimal = {","} if self._delimiter == ";" and "," in "".join(cells) else {"."}
            if decimal == {"."} and "," in "".join(cells):
                return {c: None if "," in c else _number(c, ".") for c in cells}
        if len(decimal) == 1:
            return {cell: _number(cell, *decimal) for cell in cells}
        return {
            c: None if _GROUPED.fullmatch(c) else _number(c.replace(",", "."), ".") for c in cells
        }


def _number(cell: str, decimal: str) -> float | None:
    separator = "[., \u00a0\u202f']".replace(decimal, "")
    cell = cell.replace("\u2212", "-")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({separator}\d{{3}})+(\{decimal}\d*)?", cell):
        cell = re.sub(separator, "", cell)
    cell = cell.replace(decimal, ".")
    return float(cell) if _NUMBER.fullmatch(cell) else None


def is_number(cell: str) -> bool:
    """Whether a cell could be a number."""
    return bool(_NUMBER.fullmatch(cell.replace(",", ".")))
