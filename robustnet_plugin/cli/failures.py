"""The options that say what may fail, and the ways to name some nodes of a network."""

import csv
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from os.path import exists
from typing import Annotated, Any

from typer import Option

from robustnet_plugin.cli.network import Network
from robustnet_plugin.errors import InputError, nearest
from robustnet_plugin.files.document import as_seen, keys_of
from robustnet_plugin.files.streams import read_text
from robustnet_plugin.files.transfer import reading
from robustnet_plugin.host.failures import Risk

_NODES = "Names with commas between them, a file of names, or ATTRIBUTE=VALUE."
_HEADINGS = {"id", "name", "label", "node", "site"}

Failing = Annotated[str, Option(metavar="nodes|links", help="What one failure is.")]


@dataclass(frozen=True)
class FailureOptions:
    """The four keywords of `check`, as flags."""

    failing: Failing = "nodes"
    trusted: Annotated[
        list[str] | None, Option(metavar="NODES", help=f"These never fail. {_NODES}")
    ] = None
    protect: Annotated[
        list[str] | None, Option(metavar="NODES", help=f"Only these must stay connected. {_NODES}")
    ] = None
    risks: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="Whatever shares a value of this attribute fails together."),
    ] = None

    def keywords(self, network: Network) -> dict[str, Any]:
        """The keywords for a verb that is given ``network.graph``."""
        return {
            "failing": self.failing,
            "trusted": select(network, self.trusted, "--trusted") if self.trusted else None,
            "protect": select(network, self.protect, "--protect") if self.protect else None,
            "risks": self.risks or None,
        }


def spoken(cut: Iterable[Hashable], failing: str) -> str:
    """A cut for a person: ``risk D7, Bonn``, or ``Bonn -- Ulm``."""
    return ", ".join(_spoken(item, failing) for item in cut)


def _spoken(item: Any, failing: str) -> str:
    if isinstance(item, Risk):
        words = item.name if isinstance(item.name, tuple) else ("risk", item.name)
        return " ".join(map(str, words))
    return " -- ".join(map(str, item)) if failing == "links" else str(item)


def as_json(cut: Iterable[Hashable] | None) -> list[Any] | None:
    """A cut for a program: a name for a node, a pair for a link, ``{"risk": name}`` for a risk."""
    if cut is None:
        return None
    return [{"risk": item.name} if isinstance(item, Risk) else item for item in cut]


def select(network: Network, texts: Iterable[str], flag: str) -> list[Hashable]:
    """The nodes that a flag names. Each text must stand for at least one."""
    chosen: list[Hashable] = []
    for text in texts:
        try:
            if not (nodes := _selected(network, text)):
                raise InputError(f"{text!r} names no node")
        except InputError as error:
            raise InputError(f"{flag}: {error}") from None
        chosen += nodes
    return list(dict.fromkeys(chosen))


def _selected(network: Network, text: str) -> list[Hashable]:
    if as_seen(text) in network.by_text:
        return [network.find(text)]
    if exists(text):
        with reading(text):
            return _listed(network, read_text(text, None))
    if "=" in text and not _is_known(network, text.split(",")[0]):
        return _having(network, *map(str.strip, text.split("=", 1)))
    return [network.find(name) for name in text.split(",") if name.strip()]


def _listed(network: Network, text: str) -> list[Hashable]:
    """A name on each line, or several with commas between them, perhaps under a heading."""
    names = []
    for line in filter(str.strip, text.splitlines()):
        if _is_known(network, line):
            names.append(line)
        elif not line.lstrip().startswith("#"):
            names += filter(str.strip, next(csv.reader([line], skipinitialspace=True)))
    if names and names[0].strip().lower() in _HEADINGS and not _is_known(network, names[0]):
        del names[0]
    return list(map(network.find, names))


def _having(network: Network, key: str, wanted: str) -> list[Hashable]:
    rows = network.document.node_rows
    if key not in (keys := keys_of(rows)):
        raise InputError(f"no node has the attribute {key!r}; {nearest(key, keys, 'attributes')}")
    nodes = [
        name for name, row in zip(network.names, rows, strict=True) if _is(row.get(key), wanted)
    ]
    if not nodes:
        values = dict.fromkeys(str(row[key]) for row in rows if key in row)
        raise InputError(f"no node has {key}={wanted!r}; {nearest(wanted, values, 'values')}")
    return nodes


def _is(value: object, text: str) -> bool:
    """Whether a person who types this text means this value."""
    if isinstance(value, list | tuple):
        return any(_is(item, text) for item in value)
    if isinstance(value, bool):
        return text.lower() in (str(value).lower(), str(int(value)))
    if isinstance(value, float):
        return text.removesuffix(".0") == str(value).removesuffix(".0")
    return value is not None and as_seen(str(value)) == as_seen(text)


def _is_known(network: Network, text: str) -> bool:
    return as_seen(text) in network.by_text
