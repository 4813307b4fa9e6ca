"""Headers that come in pairs, such as ``bus0`` and ``bus1``, or ``From Bus`` and ``To Bus``.

Each is a *mark* for one side of a link, and a *stem* that says what the column holds. Two headers
are a pair if their marks belong together and their stems agree.
"""

import re
from collections import defaultdict
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from robustnet_plugin.files.tables.grid import Cells, Ends


def _marks(text: str) -> list[tuple[str, str]]:
    return [(first, second) for first, second in map(str.split, text.split(","))]


STANDARD = ["source", "target"]

_CLEAR = _marks(
    "source target, from to, src dst, src dest, source destination, source dest, src tgt"
)
_LIKELY = _marks(
    "origin destination, orig dest, origin dest, start end, begin end, tail head, von nach, u v,"
    "a b, a z, 0 1, 1 2, i j, f t, fr to, hv lv, init term, local remote, local peer, near far,"
    "local neighbor, local neighbour, child parent, upstream downstream, sending receiving,"
    "first second, origen destino, origine destination, desde hasta, left right, s t"
)
_ALONE = [("", mark) for mark in ("remote", "peer", "neighbor", "neighbour")]
_MARKS = {mark for pair in _CLEAR + _LIKELY for mark in pair}

_GENERAL = "node|vertex|bus"
_SPECIFIC = (
    "device|dev|hostname|host|router|switch|system|site|city|substation|station|junction|airport|"
    "stop|pop|location|terminal|equipment|asn|participant|protein|gene|knoten|standort"
)
_FILLER = "endpoint|point|side|end|name|label|number|num|no|nr|code|key|index|idx|uid|id"
_NODE = re.compile(f"(?:{_GENERAL}|{_SPECIFIC}|{_FILLER})*+|[nv](?:id)?")
_PORT = re.compile(
    rf"(?:{_GENERAL}|{_SPECIFIC}|{_FILLER})*+(port|interface|intf|iface|int|if|termination)"
    rf"(?:{_FILLER})*+"
)
_RUN_TOGETHER = re.compile(f"{_GENERAL}|{_SPECIFIC}|{_FILLER}|port|int|if|termination")
_MOST_COLUMNS = 300


class Kind(IntEnum):
    """How surely a pair names the ends, surest first."""

    STANDARD = 0  # source and target, as we write them
    NODES = 1  # from and to, or Node A and Node B
    BARE = 2  # a and b, or start and end
    OTHER = 3  # Room A and Room B, but also cost1 and cost2
    PORTS = 4


class Pair(NamedTuple):
    """Two columns. Among pairs with the same marks, one of less `detail` names the ends."""

    kind: Kind
    ends: Ends
    marks: tuple[str, str]
    detail: int

    @property
    def is_clear(self) -> bool:
        """Whether hardly any two nodes would have these names."""
        return self.kind <= Kind.NODES and self.marks in _CLEAR


def folded(name: str) -> str:
    """A column's name without its case, spaces, punctuation and a unit in brackets."""
    return re.sub(r"[(\[].*|[\W_]", "", name.lower())


def words(name: str) -> list[str]:
    """The words of a header, in lower case: ``StartDevice2`` has three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name[:100])
    return re.findall(r"\d+|[^\W\d_]+", spaced.lower())


def names_nodes(name: str) -> bool:
    """Whether a header, such as ``Bus ID``, says that its column holds nodes."""
    stem = folded(name)
    return bool(_NODE.fullmatch(stem) and re.search(f"{_GENERAL}|{_SPECIFIC}", stem))


def names_ends(row: Cells) -> bool:
    """Whether a row has a pair of headers for nodes."""
    return any(pair.kind <= Kind.NODES for pair in pairs(row))


def names_ports(name: str) -> bool:
    """Whether a header says that its column holds ports."""
    return any(_PORT.fullmatch(stem) for _, stem in [("", folded(name)), *_readings(name)])


def pairs(row: Cells) -> list[Pair]:
    """Every pair of headers in a row: the surest kind first, and then from left to right."""
    sides: defaultdict[str, dict[str, int]] = defaultdict(dict)
    twins: list[Pair] = []
    for column, name in enumerate(row[:_MOST_COLUMNS]):
        for mark, stem in _readings(name):
            sides[mark].setdefault(stem, column)
        if names_nodes(name) or _PORT.fullmatch(folded(name)):
            first = sides[""].setdefault(stem := folded(name), column)
            twins += [_pair((first, column), ("", ""), stem)] * (first != column)
    found = [pair for marks in _CLEAR + _LIKELY for pair in _matched(sides, marks)]
    if not any(pair.kind <= Kind.NODES for pair in found):
        found += twins + [pair for marks in _ALONE for pair in _matched(sides, marks)]
    found.sort(key=lambda pair: (pair.kind, min(pair.ends), not pair.is_clear))
    distinct: dict[frozenset[int], Pair] = {}
    for pair in found:
        distinct.setdefault(frozenset(pair.ends), pair)
    return [pair for ends, pair in distinct.items() if len(ends) == 2]


@lru_cache(maxsize=1000)
def _readings(name: str) -> list[tuple[str, str]]:
    """Each way to take a header apart into a mark and a stem."""
    whole = words(name)
    parts = words(re.sub(r"[(\[].*", "", name))
    parts = whole if len(whole) == len(parts) + 1 and whole[-1] in _MARKS else parts  # Site (A)
    found = [
        (part, "".join(parts[:place] + parts[place + 1 :]))
        for place, part in enumerate(parts)
        if part in _MARKS
    ]
    joined = "".join(parts)
    for mark in sorted(_MARKS) if _RUN_TOGETHER.search(joined) else ():  # as in fbus
        for stem in joined.removeprefix(mark), joined.removesuffix(mark):
            is_word = stem not in (joined, "n", "v")
            if is_word and (_NODE.fullmatch(stem) or _PORT.fullmatch(stem)):
                found.append((mark, stem))
    return found


def _matched(sides: dict[str, dict[str, int]], marks: tuple[str, str]) -> list[Pair]:
    """The pairs with these marks. Failing equal stems, any two that mean nodes will do."""
    first, second = sides[marks[0]], sides[marks[1]]
    if not first or not second:
        return []
    found = [_pair((first[stem], second[stem]), marks, stem) for stem in first if stem in second]
    if any(pair.kind <= Kind.BARE for pair in found):
        return found
    return found + [
        _pair((first[one], second[other]), marks, max(one, other, key=len))
        for one in filter(_NODE.fullmatch, first)
        for other in filter(_NODE.fullmatch, second)
        if len(marks[1]) > 1 or (one and other)
    ]


def _pair(ends: Ends, marks: tuple[str, str], stem: str) -> Pair:
    if not stem and marks == _CLEAR[0]:
        kind = Kind.STANDARD
    elif not stem and marks not in _CLEAR:
        kind = Kind.OTHER if marks[0] in ("left", "first", "0", "s", "f", "near") else Kind.BARE
    elif len(stem) == 1 and _NODE.fullmatch(stem):  # v1 and v2, but v0 and v1 are more often nodes
        kind = Kind.BARE if marks == ("1", "2") else Kind.OTHER
    elif _NODE.fullmatch(stem):
        kind = Kind.NODES
    else:
        kind = Kind.PORTS if _PORT.fullmatch(stem) else Kind.OTHER
    is_specific, is_name = re.search(_SPECIFIC, stem), re.search("(?<!host)name|label", stem)
    detail = 2 * bool(is_specific) + bool(is_name) * (1 if names_nodes(stem) else 4)
    return Pair(kind, ends, marks, detail)
