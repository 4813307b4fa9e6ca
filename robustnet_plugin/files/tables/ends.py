"""Which two columns hold the ends of the links, or why there is no telling.

A header that names them settles it. Otherwise they are the first two, if nothing speaks against
that. The cells are the evidence: the ends of a network's links share their names, and differ in
each row, whereas the ids of the links share none, and never repeat.
"""

import re
from collections.abc import Iterator
from itertools import combinations
from operator import eq

from robustnet_plugin.files.tables.grid import Cells, Ends, Grid
from robustnet_plugin.files.tables.names import without_zeros
from robustnet_plugin.files.tables.numbers import is_fraction, is_number
from robustnet_plugin.files.tables.pairs import Kind, Pair, folded, names_ports, pairs

_SAMPLE_ROWS = 50_000
_SAMPLE_COLUMNS = 16
_BETTER = "another pair fits better"
_TRAITS = {"type", "kind", "category", "status", "owner", "operator", "voltage", "capacity", "date"}
_DATE = re.compile(r"\d{4}-\d\d|\d\d?[./]\d\d?[./]\d{2}(\d\d)?( |$)|\d\d?:\d\d( |$|:\d\d$)")
_LINK_ID = re.compile(
    r"(link|line|edge|circuit|cable|branch|span|pipe|row)?(id|no|name|)|uid|index"
)
_PORT = re.compile(
    r"(?i)(\w*ethernet|eth|\w*gige?|gi|[gx]e|et|te|fa|swp|port|en[osp])[ -]?\d[\w/.:]{0,12}"
)


class Column:
    """What a sample of one column holds."""

    def __init__(self, cells: Cells) -> None:
        self.cells, self.names = cells, set(cells) - {""}
        self.is_filled = 2 * cells.count("") < len(cells)
        self.is_numeric = all(map(is_number, self.names))
        self.is_measure = self.is_numeric and any(map(is_fraction, self.names))
        self.is_distinct = len(self.names) == len(cells)
        self.has_ports = bool(self.names) and all(map(_PORT.fullmatch, self.names))
        self.may_be_end = self.is_filled and not self.is_measure

    def fit(self, other: "Column") -> float:
        """The share of all their names that both columns have."""
        return len(self.names & other.names) / (len(self.names | other.names) or 1)

    def loops(self, other: "Column") -> float:
        """The share of the rows in which both columns are the same."""
        return sum(map(eq, self.cells, other.cells)) / len(self.cells)

    def variety(self, other: "Column") -> float:
        """The share of the rows that repeat no other, in either direction."""
        return len(set(map(frozenset, zip(self.cells, other.cells, strict=True)))) / len(self.cells)

    @property
    def are_ports(self) -> bool:
        """Whether the cells, under a header that says "port", are not the names of harbours."""
        return all(re.search(r"\d", name) for name in self.names)

    @property
    def is_serial(self) -> bool:
        """Whether the column counts the rows."""
        cells = self.cells
        return any(cells == list(map(str, range(at, at + len(cells)))) for at in (0, 1))


def named(header: Cells, body: Grid) -> list[Ends]:
    """The pairs of headers that may name the ends: one, or several that differ."""
    found = [pair for pair in pairs(header) if pair.kind <= Kind.BARE]
    is_standard = found[0].kind == Kind.STANDARD
    if {*found[0].ends} == {0, 1} and (is_standard or len(found) == 1):
        return [found[0].ends]
    sample = body.part(0, _SAMPLE_ROWS)
    columns = {end: Column(sample.column(end)) for pair in found for end in (0, 1, *pair.ends)}
    if is_standard:  # but a "source" may also be where the facts came from
        shared = [pair.ends for pair in found if Column.fit(*map(columns.__getitem__, pair.ends))]
        return [found[0].ends] if found[0].ends in shared else [*shared[:1], found[0].ends]
    for is_fit in _may_be_ends, _has_a_repeat:
        found = [pair for pair in found if is_fit(*(columns[end] for end in pair.ends))] or found
    found = [pair for pair in found if pair.kind == found[0].kind]
    best = [
        pair
        for pair in found
        if not any(other.marks == pair.marks and other.detail < pair.detail for other in found)
    ]
    if not all(_is_same_network(body, best[0].ends, pair.ends) for pair in best[1:]):
        return [pair.ends for pair in best]
    ends = next(
        p.ends for p in found if p is best[0] or _is_same_network(body, p.ends, best[0].ends)
    )
    # Words such as "from" and "start" also head dates, years and positions.
    one, first, second = columns[ends[0]], columns[0], columns[1]
    is_dated = all(map(_DATE.match, one.names)) or one.is_measure
    is_counted = one.is_numeric and not first.is_numeric and first.fit(second) > 0.25
    is_other = is_dated or (is_counted and not _is_same_network(body, (0, 1), ends))
    if min(ends) > 1 and is_other and first.fit(second) and not first.loops(second):
        return [(0, 1), ends]
    return [ends]


def _may_be_ends(one: Column, other: Column) -> bool:
    return one.may_be_end and other.may_be_end and not (one.has_ports and other.has_ports)


def _has_a_repeat(one: Column, other: Column) -> bool:
    """Whether any name stands on two links, as a node's does, but not the id of a port."""
    return len(one.names | other.names) < 2 * len(one.cells)


def _is_same_network(body: Grid, one: Ends, other: Ends) -> bool:
    """Whether two pairs of columns differ only in what they call the nodes."""
    first, second = (body.column(a) + body.column(b) for a, b in (one, other))
    return len(set(first)) == len(set(second)) == len(set(zip(first, second, strict=True)))


def borne_out(found: list[Pair], body: Grid, ends: Ends, top: Cells) -> Pair | None:
    """The one pair such as ``Room A`` and ``Room B`` that the cells confirm, where `ends` fail."""
    fitting = []
    for pair in found if body.rows else ():
        one, other = (Column(body.part(0, _SAMPLE_ROWS).column(end)) for end in pair.ends)
        if pair.kind == Kind.OTHER and one.may_be_end and other.may_be_end and one.fit(other):
            fitting += [pair] * (one.loops(other) <= 0.2)
    if len(fitting) != 1 or {*fitting[0].ends} == {*ends}:
        return None
    doubt, rival = next(doubts(body, ends, top), ("", None))
    return fitting[0] if doubt == _BETTER and {*fitting[0].ends} == {*(rival or ())} else None


def doubts(body: Grid, ends: Ends, top: Cells | None) -> Iterator[tuple[str, Ends | None]]:
    """What speaks against `ends`, and a better pair if there is one. `top` may be a header."""
    sample = body.part(0, _SAMPLE_ROWS)
    width = max(sample.widths(), default=0)
    if width < 2:
        return
    places = [*ends, *(place for place in range(min(width, 300)) if place not in ends)]
    filled = ((place, Column(sample.column(place))) for place in places)
    columns: dict[int, Column] = {}
    for place, column in filled:
        if place in ends or column.may_be_end:
            columns[place] = column
        if len(columns) == _SAMPLE_COLUMNS:
            break
    first, second = (columns[end] for end in ends)
    own = first.fit(second)
    rivals = [
        (columns[a].fit(columns[b]), (a, b))
        for a, b in combinations(sorted(columns), 2)
        if {a, b} != {*ends} and _is_rival(columns[a], columns[b], first, second)
    ]
    if rivals:
        fit, rival = max(rivals, key=lambda item: item[0])
        yield _BETTER if fit > own else "another pair fits too", rival
    others = [column for place, column in columns.items() if place not in ends]
    headers = [top[end] for end in ends] if top and max(ends) < len(top) else []
    is_id = bool(headers) and bool(_LINK_ID.fullmatch(folded(headers[0]))) and first.is_distinct
    if is_id and any(not own or column.is_numeric == second.is_numeric for column in others):
        yield "the first column holds ids", None
    if own:
        return
    if (others and first.has_ports != second.has_ports) or (
        width > 2
        and any(
            names_ports(name) and column.are_ports
            for name, column in zip(headers, (first, second), strict=False)
        )
    ):
        yield "one of the first two holds ports", None
    if _holds_measures(first, second) or (width > 2 and first.is_measure != second.is_measure):
        yield "one of the first two holds measurements", None
    if others and (traits := _TRAITS.intersection(map(folded, headers))):
        yield f"the column {min(traits)!r} hardly holds nodes", None
    if any(_is_richer(column, first, second) for column in others):
        yield "the first two have no name in common", None


def are_records(body: Grid, ends: Ends) -> bool:
    """Whether each row is something of its own with a value, which would make separate stars."""
    for part in body.part(0, 100), body:
        first, second = map(part.column, ends)
        if len(names := set(first)) < len(first) or not names.isdisjoint(second):
            return False
    return len(first) > 2 and len(set(second)) > 1


def _holds_measures(first: Column, second: Column) -> bool:
    """Whether each row is something of its own, with a decimal number beside it."""
    is_decimal = second.is_numeric and all("." in name for name in second.names)
    is_alike = not set(map(without_zeros, second.names)).isdisjoint(first.names)
    is_alike = is_alike or all(name.endswith(".0") for name in first.names)
    return (
        first.is_distinct
        and len(first.cells) > 2
        and (second.is_measure or (is_decimal and not is_alike))
    )


def _is_rival(one: Column, other: Column, first: Column, second: Column) -> bool:
    """Whether `one` and `other` could be the ends as well as `first` and `second` could."""
    fit, own = one.fit(other), first.fit(second)
    if not (one.may_be_end and other.may_be_end) or one.loops(other) > 0.2:
        return False
    if one.is_numeric and other.is_numeric:
        return first not in (one, other) and _is_numeric_rival(one, other, first, second)
    if not fit or one.is_numeric or other.is_numeric:
        return False
    if own and (one.names | other.names).isdisjoint(first.names | second.names):
        return fit > own and one.variety(other) >= first.variety(second)  # else kinds of node
    return 2 * fit >= own


def _is_numeric_rival(one: Column, other: Column, first: Column, second: Column) -> bool:
    """Small weights meet the numbers of nodes by chance, so the first two must look wrong too."""
    fit, own, rows = one.fit(other), first.fit(second), len(one.cells)
    if one.variety(other) < 0.7 or one.loops(other) > 0.01:
        return False
    if not own and (first.is_numeric != second.is_numeric or second.is_measure):
        return fit > 0 or first.is_distinct
    if rows < 3 or not first.is_numeric or len(first.names) == 1:
        return False
    if first.is_serial and (first.loops(second) or first.variety(second) < 1):
        return bool(fit) or len(one.names) < rows
    if first.loops(second):
        return (first.is_distinct and fit >= own) or fit > own + 0.25
    if not own:
        return (first.is_distinct and fit > 0.25) or (fit > 0.7 and rows > 5)
    return first.is_serial and rows > 3 and fit > own + (0.1 if rows < 15 else -0.1)


def _is_richer(column: Column, first: Column, second: Column) -> bool:
    """Whether a third column of text is more like an end than two that share no name."""
    if column.is_numeric or any(";" in name for name in column.names):
        return False
    if second.is_numeric:  # a name, a port's number, and another name
        return not first.is_numeric
    if first.variety(second) <= 0.5 and len(column.names) > len(first.names | second.names):
        return True
    if not first.is_distinct or len(first.cells) < 2:
        return False
    if second.is_distinct:  # lone pairs are hardly a network
        return True
    return column.is_distinct if len(second.names) == 1 else len(column.names) > 1
