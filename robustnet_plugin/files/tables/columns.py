"""Rows under a header: named columns, and the values in them."""

import re
from collections.abc import Callable, Collection
from typing import Any

from robustnet_plugin.arguments import require_size
from robustnet_plugin.errors import InputError
from robustnet_plugin.files.document import Row, unused
from robustnet_plugin.files.tables.grid import Cells, Grid, short, shown
from robustnet_plugin.files.tables.numbers import numbers, plain_type, typed
from robustnet_plugin.files.tables.pairs import folded
from robustnet_plugin.host.positions import is_gap

_MOST_COLUMNS = 16_384  # as in a spreadsheet
_RISKS = re.compile(r"(shared)?(risk|srlg|duct|conduit|trench)(group|id|name|no)?s?")


class Table:
    """A grid's rows under a header. Without one, the columns are only numbered."""

    def __init__(self, grid: Grid, header: Cells | None) -> None:
        self.grid, self.header = grid, header
        widths = grid.widths()
        if header and max(widths, default=0) > len(header):
            for row, line in zip(grid.rows, grid.lines, strict=True):
                if any(row[len(header) :]):
                    advice = f"; put quotes around a cell that has {grid.delimiter!r} in it"
                    raise InputError(
                        f"line {line}: {len(row)} cells under a header of {len(header)}{advice}"
                    )
        width = len(header) if header else max(widths, default=0)
        if width > _MOST_COLUMNS:
            raise InputError(f"it has {width:,} columns, and a table may have {_MOST_COLUMNS:,}")
        if widths != {width}:  # short rows count in full
            require_size("bytes", width * len(grid.rows))
        taken: set[str] = set()
        self.names = [
            unused(name or f"column{place}", taken)
            if name + "___" not in taken
            else unused(f"{name}_{place}", taken)
            for place, name in enumerate(header or [""] * width, 1)
        ]

    def __len__(self) -> int:
        return len(self.grid.rows)

    def find(self, names: Collection[str]) -> int | None:
        """The column that has the first of these folded names."""
        own = list(map(folded, self.names))
        return next((own.index(name) for name in names if name in own), None)

    def title(self, column: int) -> str:
        """What a message calls a column: its header, or its position."""
        has_name = self.header and self.header[column]
        return repr(short(self.names[column])) if has_name else str(column + 1)

    def labels(self, column: int) -> Cells:
        """A column of node names, as typed."""
        cells = self.grid.column(column)
        if not all(cells):
            place = cells.index("")
            skip = "start it with # to skip it" if self.grid.delimiter else "delete it"
            raise InputError(
                f"line {self.grid.lines[place]}: a node's name is missing from "
                f"{shown(self.grid.rows[place])}; complete the row, or {skip}"
            )
        return cells

    def attributes(self, skip: Collection[int], numeric: Collection[str] = ()) -> list[Row]:
        """Each row's other cells, or [] if there are none. `numeric` columns must be numbers."""
        columns = [column for column in range(len(self.names)) if column not in skip]
        rows: list[Row] = [{} for _ in range(len(self))] if columns else []
        for column in columns:
            name = self.names[column]
            if folded(name) in numeric:
                values = self.numbers(column)
            else:
                values = values_of(self.grid.column(column), name, self.grid.delimiter)
            for row, value in zip(rows, values, strict=True):
                if value != "":
                    row[name] = value
        return rows

    def numbers(
        self, column: int, reader: Callable[[set[str], str], dict[str, Any]] = numbers
    ) -> list[Any]:
        """A column that must hold numbers; "" for a gap."""
        cells = self.grid.column(column)
        found = reader({cell for cell in set(cells) if not is_gap(cell)}, self.grid.delimiter)
        values = [found.get(cell, "") for cell in cells]
        if None in values:
            place = values.index(None)
            raise InputError(
                f"line {self.grid.lines[place]}: {short(cells[place])!r} under "
                f"{self.names[column]!r} is not plainly one number; write it like 1234.5"
            )
        return values


def values_of(cells: Cells, name: str, delimiter: str) -> list[Any]:
    """A column as numbers if it has only those, and otherwise as typed; "" for a gap."""
    is_risk = _RISKS.fullmatch(folded(name))
    if not is_risk and (number := plain_type(cells)):
        return list(map(number, cells))
    found = typed(set(cells) - {""}, delimiter)
    if found and is_risk:  # ducts 1.1 and 1.10 are two
        is_chance = all(0 <= value <= 1 for value in found.values())
        found = found if is_chance or all(str(found[cell]) == cell for cell in found) else None
    return [found.get(cell, "") for cell in cells] if found else cells
