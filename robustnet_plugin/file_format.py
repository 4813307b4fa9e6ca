"""What a plugin provides to read and write a kind of file: a `Format`.

A format never meets a graph library. It turns a `Source` into a `Record`, and perhaps a `Record`
into text or bytes. Opening, unpacking, decoding, the size limits and safe writing are done for it.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from robustnet_plugin.topology import Links


class Source(Protocol):
    """A file to read, with the options that the user gave."""

    @property
    def data(self) -> bytes:
        """The contents, unpacked if they were gzipped."""

    @property
    def text(self) -> str:
        """The contents in the right encoding. Raises `InputError` if they are no text."""

    @property
    def ending(self) -> str:
        """The end of the name in lower case, such as "csv" for ``Links.CSV.gz``, or ""."""

    @property
    def header(self) -> bool | None:
        """Whether a table has a header, if the user said so."""

    @property
    def columns(self) -> tuple[str | int, str | int] | None:
        """The two columns that hold the ends, by header or by position from 1, if given."""

    @property
    def encoding(self) -> str | None:
        """The encoding, if the user named one. `text` has applied it."""


@dataclass(kw_only=True)
class Record:
    """A network as plain data, with its loops and parallel links.

    `links` are pairs of positions in `labels`. A parser may leave `node_rows` and `link_rows`
    empty; otherwise they hold the attributes of each node and each link.
    """

    labels: list[Hashable]
    node_rows: list[dict[str, Any]] = field(default_factory=list)
    links: Links
    link_rows: list[dict[str, Any]] = field(default_factory=list)
    attributes: dict[str, Any] = field(default_factory=dict)
    directed: str = ""
    """Where the file says that it is directed, such as "line 3", if it does."""


@dataclass(frozen=True, kw_only=True)
class Format:
    """A kind of file.

    ``parse(source)`` returns a `Record`, or raises `InputError`. ``render(record)`` returns text
    or bytes. ``recognise(source)`` says, quickly, whether the contents are surely of this kind.
    `endings` are those of the files' names, without the dot.
    """

    name: str
    summary: str
    parse: Callable[[Source], Record]
    render: Callable[[Any], str | bytes] | None = None
    recognise: Callable[[Source], bool] | None = None
    endings: Sequence[str] = ()

    def __post_init__(self) -> None:
        if isinstance(self.endings, str):
            raise TypeError(f"endings must be a list, such as [{self.endings!r}]")
        endings = tuple(ending.lower().lstrip(".") for ending in self.endings)
        object.__setattr__(self, "endings", endings)
