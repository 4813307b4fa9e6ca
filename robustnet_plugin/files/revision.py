"""What has changed between a file and the document that was read from it.

A file holds more than nodes, links and attributes: ports, groups, comments, a drawing. So a writer
does not start from nothing. It parses the file again, changes only what differs from the document,
and so keeps even what it does not understand. A new file is a revision of an empty one.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from robustnet_plugin.files.builder import Builder
from robustnet_plugin.files.document import Document, Row
from robustnet_plugin.topology import Pairs


class Old(NamedTuple):
    """A node or link as the file has it. For one that is new, `part` is None."""

    part: Any
    row: Row


class Revision:
    """`nodes` and `links` run beside the document's. `gone` holds the parts to take out."""

    def __init__(self, file: Builder, document: Document) -> None:
        places = {label: place for place, label in enumerate(file.document.labels)}
        matches = [places.get(label) for label in document.labels]
        self.nodes = [
            Old(None, {}) if i is None else Old(file.parts[file.ids[i]], file.document.node_rows[i])
            for i in matches
        ]
        self.links, dropped = _links(file, document, matches)
        staying = _staying(file, [file.ids[i] for i in matches if i is not None])
        self.gone = [*(part for key, part in file.parts.items() if key not in staying), *dropped]


def _staying(file: Builder, nodes: list[Hashable]) -> set[Hashable]:
    """The ids of these nodes, of boxes that never had members, and of the groups around them."""
    filled = set(chain(*file.parents.values()))
    waiting = [*nodes, *(box for box in file.boxes if box not in filled)]
    staying = set(waiting)
    while waiting:
        further = set(file.parents.get(waiting.pop(), ())) - staying
        staying |= further
        waiting += further
    return staying


def _links(
    file: Builder, document: Document, matches: list[int | None]
) -> tuple[list[Old], list[Any]]:
    """Links pair up by their ends. Among parallel ones, those that have not changed go first."""
    spare: defaultdict[frozenset[int | None], list[Old]] = defaultdict(list)
    rows = file.document.link_rows
    for ends, part, row in zip(Pairs(file.document.links), file.link_parts, rows, strict=True):
        spare[frozenset(ends)].append(Old(part, row))
    new = [Old(None, {})] * len(document.links)
    wanted: defaultdict[frozenset[int | None], list[int]] = defaultdict(list)
    for place, (a, b) in enumerate(Pairs(document.links) if spare else ()):
        wanted[frozenset((matches[a], matches[b]))].append(place)
    dropped, rows = [], document.full_link_rows()
    for pair, strands in spare.items():
        places = wanted.get(pair, [])
        if len(strands) > 1:
            strands = _unchanged_first(strands, [rows[place] for place in places])
        for place, strand in zip(places, strands, strict=False):
            new[place] = strand
        dropped += [strand.part for strand in strands[len(places) :]]
    return new, dropped


def _unchanged_first(strands: list[Old], rows: list[Row]) -> list[Old]:
    """The strands in the order that sets each beside a row that it equals, where there is one."""
    alike: defaultdict[str, list[int]] = defaultdict(list)
    for place, strand in reversed(list(enumerate(strands))):
        alike[_digest(strand.row)].append(place)
    found = [same.pop() if (same := alike[_digest(row)]) else None for row in rows[: len(strands)]]
    others = iter(sorted(chain(*alike.values())))
    return [strands[i] for i in [*(next(others) if i is None else i for i in found), *others]]


def _digest(row: Row) -> str:
    return repr(sorted((str(key), repr(value)) for key, value in row.items() if not _is_gap(value)))


def changes(old: Row, new: Row) -> Iterator[tuple[str, Any]]:
    """The attributes that differ, each with its new value, or with None if it is gone."""
    for key, value in new.items():
        before = old.get(key)
        if type(before) is not type(value) or (before != value and repr(before) != repr(value)):
            yield key, value
    yield from ((key, None) for key, value in old.items() if key not in new and not _is_gap(value))


def with_gaps(old: Row, new: Row) -> Row:
    """`new` in the order of `old`, and with its nulls, which some graph libraries drop."""
    return {key: value for key, value in old.items() if key in new or value is None} | new


def _is_gap(value: Any) -> bool:
    return value is None or (isinstance(value, float) and value != value)
