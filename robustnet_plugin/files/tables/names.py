"""The nodes that the rows of a file name, without declaring them."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable
from contextlib import suppress
from itertools import chain, compress, count
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from robustnet_plugin.arguments import require_size
from robustnet_plugin.errors import listing
from robustnet_plugin.files.document import as_seen, warn
from robustnet_plugin.files.tables.grid import short
from robustnet_plugin.topology import Ints

_MANY = 50_000
_DOMAIN = re.compile(r"([\w-]++)(?:\.[^\W\d][\w-]++)++")


def numbered(names: list[str]) -> tuple[list[Hashable], Ints]:
    """The nodes in order of appearance, and each name's node. Look-alikes are one node."""
    spellings, places = _distinct(names)
    require_size("nodes", len(spellings))
    joined = "".join(spellings)
    if joined.isascii() and " " not in joined:  # then every name is as it is seen
        _warn_of_slips(spellings, joined)
        return list(spellings), places
    looks, nodes = _distinct(list(map(as_seen, spellings)))
    is_first = np.diff(np.maximum.accumulate(nodes), prepend=-1) > 0
    if alike := list(map(short, compress(spellings, ~is_first))):
        warn(f"{listing(alike)} differ only invisibly from earlier names, and are taken for those")
    _warn_of_slips(looks, joined)
    return list(compress(spellings, is_first)), nodes[places]


def _distinct(names: list[str]) -> tuple[list[str], Ints]:
    if len(names) > _MANY and max(map(len, names)) <= 8:
        with suppress(UnicodeEncodeError):
            return _distinct_words(np.array(names, "S8"))
    index: defaultdict[str, int] = defaultdict(count().__next__)
    places = np.fromiter(map(index.__getitem__, names), np.int64, len(names))
    return list(index), places


def _distinct_words(words: NDArray[np.bytes_]) -> tuple[list[str], Ints]:
    """Short ASCII names are sorted as integers, which beats a dict too large for the cache."""
    keys = words.view(np.uint64)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=~keys[order[0]]))
    firsts = np.minimum.reduceat(order, starts)
    places = np.empty(len(keys), np.int64)
    places[order] = np.repeat(np.argsort(np.argsort(firsts)), np.diff(starts, append=len(keys)))
    return words[np.sort(firsts)].astype(str).tolist(), places


def without_zeros(name: str) -> str:
    """``101`` for ``101.0``, which is how pandas writes whole numbers in a column with a gap."""
    return re.sub(r"\A(-?\d++)\.0*+\Z", r"\1", name) if "." in name else name


def _gist(name: str) -> str:
    return without_zeros(normalize("NFKC", name).casefold().partition(" # ")[0]).rstrip(".")


def _warn_of_slips(names: Collection[str], joined: str) -> None:
    """Point out names such as Bonn, BONN, ``Bonn.`` and ``Bonn.example.net``, which may be one."""
    is_plain = joined.isascii() and "." not in joined and "#" not in joined
    if is_plain and joined in (joined.lower(), joined.upper()):
        return
    first: dict[str, str] = {}
    notable = (name for name in names if len(name) > 2 or name[-1:].isdecimal())
    pairs = ((first.setdefault(_gist(name), name), name) for name in notable)
    known = set(names)
    hosts = ((m[1], m[0]) for m in map(_DOMAIN.fullmatch, names) if m and m[1] in known)
    if slips := [(short(a), short(b)) for a, b in chain(pairs, hosts) if a != b]:
        warn(
            f"these names are nearly the same, but are kept as two nodes: {listing(slips, most=5)}"
        )
