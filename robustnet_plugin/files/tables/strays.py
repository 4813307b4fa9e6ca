"""Cells under the ends of links that are read as names, but may not be those of nodes."""

import re
from collections.abc import Hashable
from typing import cast

import numpy as np

from robustnet_plugin.errors import InputError, listing
from robustnet_plugin.files.document import Document, pair_keys, warn
from robustnet_plugin.files.tables.grid import short
from robustnet_plugin.files.tables.layout import DEVICE_AND_PORT

_PLACEHOLDERS = {
    spell(word)
    for word in ("-", "--", "\u2013", "?", "n/a", "#n/a", "#ref!", "null", "none", "tbd", "unknown")
    for spell in (str.lower, str.upper, str.title)
} | {"nan", "NaN", "<NA>", "\\N", "-1"}


def warn_of_placeholders(labels: list[Hashable]) -> None:
    """A mark for "no node" would be a hub that joins all the rows that have it."""
    found = _PLACEHOLDERS.intersection(labels)
    if "-1" in found and "-2" in labels:
        found.remove("-1")
    if found:
        warn(f"{listing(sorted(found))} may stand for no node, but each is taken for a node's name")


def warn_of_ports(document: Document) -> None:
    """Names such as ``r1:eth0`` that have one neighbour each are ports."""
    labels = document.labels
    is_shaped = len(labels) > 4 and all(DEVICE_AND_PORT.fullmatch(str(name)) for name in labels)
    if is_shaped and len(labels) == 2 * len(np.unique(pair_keys(document.links))):
        warn(
            f"names such as {short(str(labels[0]))!r} look like ports, but each is taken for a "
            f"node; under the header port_a,port_b they link the devices"
        )


def heed_lists(labels: list[Hashable], is_settled: bool) -> None:
    """Refuse a cell that lists several nodes, or only warn if its column is known to hold ends."""
    names = cast(list[str], labels)
    if not re.search("[,;|]", "".join(names)):
        return
    known = set(names)
    lists = (name for name in names if len(known & {*map(str.strip, re.split("[,;|]", name))}) > 1)
    if name := next(lists, ""):
        fault = f"{short(name)!r} looks like a list of nodes"
        if not is_settled:
            raise InputError(
                f"{fault}; give each link a row of its own, or if it is one name, pass --columns"
            )
        warn(f"{fault}, but is taken for the name of one")
