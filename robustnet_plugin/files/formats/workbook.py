"""Excel workbooks: which sheet holds the links, and which the nodes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.file_format import Source
from robustnet_plugin.files.document import Document, warn
from robustnet_plugin.files.tables import links, matrix, names, nodes, sheets
from robustnet_plugin.files.tables.grid import Grid
from robustnet_plugin.files.tables.header import TITLE_ROWS, named_start
from robustnet_plugin.files.tables.layout import Columns
from robustnet_plugin.files.tables.pairs import folded

_LINKS = re.compile(
    "link|edge|^lines?$|branch|cable|connection|circuit|span|pipe|^arcs$|adjacency|kanten|leitung"
)
_NODES = re.compile("node|vert(ex|ices)|site|^bus(es|data)?$|device|station|router|knoten")
_CANDIDATES = re.compile("candidate|quote|option|offer")
_DEMANDS = re.compile("demand|traffic|flow")
_EQUIPMENT = {"line", "lines", "trafo", "transformers", "links", "dcline", "impedance"}
_UNREAD_EQUIPMENT = {"switch", "trafo3w"}


def parse(source: Source) -> Document:
    """The links of one sheet, or of all that hold a power grid's lines and transformers."""
    grids, columns = sheets.read(source.data), source.columns
    if given := columns and _sheet_in(columns, grids):
        chosen, columns = [given[0]], given[1]
    else:
        chosen = _link_sheets(grids, columns)
    parts = {}
    for name in chosen:
        with _in_sheet(name):
            parts[name] = links.parse(grids[name], source.header, columns)
    document = _united(parts) if len(parts) > 1 else parts[chosen[0]]
    others = {name: grid for name, grid in grids.items() if name not in chosen}
    if unread := [name for name in others if folded(name) in _UNREAD_EQUIPMENT]:
        warn(f"the sheets {listing(unread)} may open or add links, but are not read")
    apart = re.compile(f"{_CANDIDATES.pattern}|{_DEMANDS.pattern}")
    alike = [name for name, grid in others.items() if grid.rows[0] == grids[chosen[0]].rows[0]]
    if not given and (alike := [name for name in alike if not apart.search(folded(name))]):
        warn(f"the sheets {listing(alike)} are headed like {chosen[0]!r}, but are not read")
    used = f"The links are from the sheet{'s' * (len(chosen) > 1)} {listing(chosen)}"
    if node_sheet := _join_nodes(document, others):
        used += f", and the nodes from {node_sheet!r}"
        del others[node_sheet]
    if len(grids) > 1:
        document.remarks.insert(0, used + (f"; not read: {listing(others)}." if others else "."))
    return document


def node_grid(source: Source) -> Grid:
    """The sheet of nodes, in a workbook that is given for that."""
    grids = sheets.read(source.data)
    return grids[_only(_node_sheets(grids) or list(grids), "nodes", "call it Nodes")]


def candidate_grid(source: Source) -> Grid:
    """The sheet of candidates, in a workbook that is given for that."""
    grids = sheets.read(source.data)
    named = [name for name in grids if _CANDIDATES.search(folded(name))]
    paired = [name for name in grids if _has_ends(grids[name], None)]
    return grids[_only(named or paired or list(grids), "candidates", "call it Candidates")]


def _sheet_in(columns: Columns, grids: dict[str, Grid]) -> tuple[str, Columns] | None:
    """The sheet that the columns name as Excel does, with ``Links!From``, and what is left."""
    for name in grids:
        prefix = re.compile(f"'?{re.escape(name)}'?!", re.IGNORECASE)
        if prefix.match(str(columns[0])):
            first, second = (prefix.sub("", str(column), count=1) for column in columns)
            return name, (first, second)
    return None


def _link_sheets(grids: dict[str, Grid], columns: Columns | None) -> list[str]:
    paired = [name for name, grid in grids.items() if _has_ends(grid, columns)]
    named = [name for name in grids if _LINKS.search(folded(name))]
    equipment = [name for name in paired if folded(name) in _EQUIPMENT]
    if len(equipment) > 1 and all("bus" in "".join(grids[n].rows[0]).lower() for n in equipment):
        return equipment
    named = [name for name in named if not _CANDIDATES.search(folded(name))]
    rest = [
        name for name in grids if name not in _node_sheets(grids) and max(grids[name].widths()) > 1
    ]
    found = [name for name in named if name in paired] or named or paired or rest or list(grids)
    if not named and all(_DEMANDS.search(folded(name)) for name in found):
        found = list(dict.fromkeys([*rest, *found]))
    if len(found) == 1 and found[0] not in paired:
        found += [name for name in paired if not _CANDIDATES.search(folded(name))][:1]
    advice = f"name it before its two columns, as in --columns '{found[0]}!1,2'"
    return [_only(found, "links", advice)]


def _has_ends(grid: Grid, columns: Columns | None) -> bool:
    """Whether a sheet has the given headers, or else a pair of its own, or is a matrix."""
    wanted = {folded(str(column)) for column in columns or () if not str(column).isdecimal()}
    if wanted:
        return any(wanted <= set(map(folded, row)) for row in grid.rows[:TITLE_ROWS])
    try:
        return bool(named_start(grid, None)) or matrix.is_matrix(grid, None)
    except InputError:  # reading the sheet will say what is wrong with it
        return True


def _only(found: list[str], what: str, advice: str) -> str:
    if len(found) > 1:
        raise InputError(f"any of the sheets {listing(found)} could hold the {what}; {advice}")
    return found[0]


def _node_sheets(grids: dict[str, Grid]) -> list[str]:
    named = [n for n in grids if _NODES.search(folded(n)) and not _LINKS.search(folded(n))]
    placed = [name for name, grid in grids.items() if nodes.has_coordinates(grid)]
    return [name for name in named if name in placed] or named or placed


def _join_nodes(document: Document, grids: dict[str, Grid]) -> str | None:
    """Join the sheet of nodes, if one sheet is that, and give its name."""
    found = [name for name in _node_sheets(grids) if nodes.mentions(grids[name], document)]
    if len(found) == 1:
        with _in_sheet(found[0]):
            nodes.join(document, grids[found[0]])
        return found[0]
    if doubtful := found or _node_sheets(grids):
        fault = "could each hold the nodes" if found else "name no node that has a link"
        warn(f"the sheets {listing(doubtful)} {fault}, and are not read")
    return None


def _united(parts: dict[str, Document]) -> Document:
    ends = [str(part.labels[end]) for part in parts.values() for end in part.links.ravel().tolist()]
    labels, places = names.numbered(ends)
    whole = Document(labels, [{} for _ in labels], np.reshape(places, (-1, 2)))
    for name, part in parts.items():
        whole.link_rows += [{"sheet": name, **row} for row in part.full_link_rows()]
        whole.remarks += [f"{name}: {remark}" for remark in part.remarks]
        whole.directed = whole.directed or part.directed
    return whole


@contextmanager
def _in_sheet(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = re.sub(r"\bline (?=\d)", "row ", str(error))
        raise InputError(f"sheet {name!r}: {message}") from error.__cause__
