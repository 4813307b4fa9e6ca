"""Chooses a format, and carries documents between files and host graphs."""

import gzip
import os
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import PurePath
from typing import Any

from robustnet_plugin.errors import FileError, InputError, import_extra, listing
from robustnet_plugin.files.document import Document, keys_of, unused, warn
from robustnet_plugin.files.formats import edge_list, gml, graphml, node_link
from robustnet_plugin.files.streams import Place, read_text, write_bytes
from robustnet_plugin.files.tables import nodes as node_table
from robustnet_plugin.host.graph import bulk_allocation
from robustnet_plugin.registry import installed

_PARSERS = {"graphml": graphml.parse, "gml": gml.parse, "json": node_link.parse}
_RENDERERS: dict[str, Callable[[Document], str]] = {
    "graphml": graphml.render,
    "gml": gml.render,
    "json": node_link.render,
    "csv": partial(edge_list.render, delimiter=","),
    "tsv": partial(edge_list.render, delimiter="\t"),
    "edgelist": partial(edge_list.render, delimiter=" "),
}
_ALIASES = {"xml": "graphml", "graphmlz": "graphml", "txt": "edgelist", "edges": "edgelist"}
_OPENINGS = {
    "graphml": r"\s*<(\?xml|!--|!DOCTYPE|graphml)",
    "json": r'\s*\{\s*["}]',
    "gml": r'(\s|#.*+|\w++\s++("[^"]*+"|[\d.]++))*+graph\s*\[',
}
_FOREIGN = {"gexf", "net", "dot", "gv", "graph6", "g6", "mtx", "adjlist", "gdf", "lgl"}


def read(
    source: Place,
    *,
    format: str | None = None,
    backend: str = "networkx",
    nodes: Place | None = None,
    undirected: bool = False,
    header: bool | None = None,
    encoding: str | None = None,
) -> Any:
    """Read a network, with all its attributes, loops and parallel links.

    Parameters
    ----------
    source
        A path, gzipped or not; "-" for standard input; or "topohub:GROUP/NAME".
    format
        "graphml", "gml", "json", "csv", "tsv" or "edgelist". By default the file shows it.
    backend
        The graph library. On networkx, parallel links give a ``MultiGraph``.
    nodes
        A CSV table of nodes, for coordinates and nodes without links.
    undirected
        Read a file that is marked as directed, and ignore the directions.
    header
        Whether an edge list has a header, for when that is not plain.
    encoding
        For text that is not UTF-8, UTF-16 or Windows-1252.
    """
    library = installed().backends[backend]
    with bulk_allocation():
        document = load(source, format, nodes, undirected, header, encoding)
        try:
            return document.graph(library)
        except InputError:
            if "name" not in keys_of(document.node_rows):
                raise
            _yield_to_names(document, backend)
            return document.graph(library)


def write(graph: Any, target: Place, *, format: str | None = None) -> None:
    """Write a network atomically, with a warning for whatever the format cannot hold.

    The path's ending gives the format, unless `format` does, and ".gz" compresses it. "-" is
    standard output, as GraphML by default.
    """
    with bulk_allocation():
        save(Document.of(graph), target, format)


def load(
    source: Place,
    form: str | None,
    nodes: Place | None,
    undirected: bool,
    header: bool | None,
    encoding: str | None,
) -> Document:
    """The document in a file; see `read`."""
    with reading(source), bulk_allocation():
        if isinstance(source, str) and source.startswith("topohub:"):
            document = _from_topohub(source.removeprefix("topohub:"))
        else:
            text = read_text(source, encoding)
            form = _known(form) if form else _recognised(text, _ending(source))
            document = _PARSERS[form](text) if form in _PARSERS else edge_list.parse(text, header)
        if document.directed and not undirected:
            raise InputError(
                f"it is marked as directed ({document.directed}); to read it anyway and ignore "
                f"the directions, pass --undirected (undirected=True in Python)"
            )
    if nodes is not None:
        with reading(nodes):
            node_table.merge(document, node_table.parse(read_text(nodes, encoding)))
    return document


def save(document: Document, target: Place, form: str | None) -> None:
    """Write a document; see `write`."""
    text = _RENDERERS[output_format(target, form)](document)
    try:
        data = text.encode()
    except UnicodeEncodeError as error:
        broken = text[max(error.start - 20, 0) : error.end + 20]
        raise InputError(f"{broken!r} is not valid Unicode; write JSON or GML") from error
    is_gzip = str(target).lower().endswith((".gz", ".graphmlz"))
    write_bytes(target, gzip.compress(data, 6, mtime=0) if is_gzip else data)


def output_format(target: Place, form: str | None) -> str:
    """The format that `save` would use."""
    _require_path(target)
    return _known(form or ("graphml" if target == "-" else _ending(target) or str(target)))


@contextmanager
def reading(source: Place) -> Iterator[None]:
    """Put a file's name in front of the errors about it."""
    _require_path(source)
    try:
        yield
    except (InputError, FileError) as error:
        name = "standard input" if source == "-" else os.fspath(source)
        raise type(error)(f"{name}: {error}") from error.__cause__


def _require_path(place: object) -> None:
    if not isinstance(place, str | os.PathLike):
        raise InputError(f"a file must be given as a path, or as '-', not as {place!r}")


def _ending(place: Place) -> str:
    return PurePath(os.fspath(place).lower().removesuffix(".gz")).suffix.lstrip(".")


def _known(form: str) -> str:
    name = _ALIASES.get(str(form).lower(), str(form).lower())
    if name not in _RENDERERS:
        raise InputError(
            f"unknown format {form!r}; end the file's name in, or name as its format, one of "
            f"{listing(_RENDERERS)}"
        )
    return name


def _recognised(text: str, ending: str) -> str:
    """The format that the text opens like, or failing that the one its name claims."""
    for form, opening in _OPENINGS.items():
        if re.match(opening, text):
            return form
    return _known(ending) if ending in {*_RENDERERS, *_ALIASES, *_FOREIGN} else "edgelist"


def _from_topohub(key: str) -> Document:
    topohub = import_extra("topohub", "data")
    if not re.fullmatch(r"\w[\w-]*(/\w[\w.-]*)+", key):
        raise InputError("write it as topohub:GROUP/NAME, such as topohub:sndlib/germany50")
    with warnings.catch_warnings(action="ignore", category=ResourceWarning):  # it closes no file
        try:
            data = topohub.get(key)
        except KeyError:
            raise InputError("no such network; try topozoo/Geant2012 or sndlib/germany50") from None
        names = [node.get("name") for node in data["nodes"]]
        if all(names) and len(set(names)) == len(names):
            data = topohub.get(key, use_names=True)
    return node_link.from_data(data)


def _yield_to_names(document: Document, backend: str) -> None:
    """For a library in which the attribute ``name`` is the label, as in igraph."""
    rows = document.node_rows
    names, taken = [row.get("name") for row in rows], set(keys_of(rows))
    if all(isinstance(name, str) for name in names) and len(set(names)) == len(names):
        key = unused("id", taken)
        for label, row in zip(document.labels, rows, strict=True):
            row[key] = label
        document.labels = list(names)
    else:
        key = unused("label", taken)
        warn(f"{backend} needs distinct names, so the attribute 'name' becomes {key!r}")
        for row in rows:
            row.update({key: row.pop("name")} if "name" in row else {})
