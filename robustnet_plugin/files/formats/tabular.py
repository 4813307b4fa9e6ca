"""The formats that are made of rows, and the tables that go with a network.

Every command loads this, so the readers are imported only when they are called.
"""

import re
from collections.abc import Container, Hashable, Sequence
from typing import TYPE_CHECKING, Any

from robustnet_plugin.file_format import Format, Source
from robustnet_plugin.files.document import Document, Row
from robustnet_plugin.files.formats.entries import deferred, opening

if TYPE_CHECKING:
    from robustnet_plugin.files.tables.grid import Grid

_PROBLEMS = "edges?|col|clq|sp|max|min|asn|mat|tw|td|tdp|ds|cep|cnf"
_DIMACS = rf"(?:\s|c\b[^\r\n]*+)*+p[ \t]++({_PROBLEMS})\s++\d++[ \t]++\d"
_SIF = r"(?:\s*+\S++[ \t]++(?:pp|pd|pr|rc|cr|gl|pm|mp)(?:[ \t]++[^\s\d]\S*+)++)++\s*+\Z"


def _is_workbook(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04") and (
        b"xl/" in source.data or "xls" in source.ending
    )


def _is_metis(source: Source) -> bool:
    is_numbers = re.match(r"(?:\s|%[^\r\n]*+)*+\d++[ \t]++\d", source.text)
    return bool(is_numbers and deferred("metis.recognise")(source))


def _is_misnamed(source: Source) -> bool:
    return source.ending == "graph" and deferred("metis.is_edge_list")(source)


def join_nodes(document: Document, source: Source) -> None:
    """Add a table of nodes to a document."""
    from robustnet_plugin.files.tables import nodes

    nodes.join(document, _node_grid(source))


def read_nodes(source: Source) -> dict[Hashable, Row]:
    """The attributes of each node in a table, by name."""
    from robustnet_plugin.files.tables import nodes

    return nodes.listed(_node_grid(source))


def _node_grid(source: Source) -> "Grid":
    from robustnet_plugin.files.tables import nodes

    is_book = _is_workbook(source)
    return deferred("workbook.node_grid")(source) if is_book else nodes.split(source.text)


def read_candidates(
    source: Source, nodes: Container[str], risks: Sequence[str] = ()
) -> list[tuple[Any, ...]]:
    """The candidates in a table, as `harden` takes them. `nodes` holds the names `as_seen`."""
    from robustnet_plugin.files.tables import candidates, dialect

    if _is_workbook(source):
        return candidates.parse(deferred("workbook.candidate_grid")(source), nodes, risks)
    return candidates.parse(dialect.split(source.text, spaces=True), nodes, risks)


TABLE_FORMATS = [
    Format(
        name="csv",
        summary="A table of links, with commas",
        endings=["csv"],
        parse=deferred("edge_list.parse"),
        render=deferred("edge_list.render", delimiter=","),
    ),
    Format(
        name="tsv",
        summary="A table of links, with tabs",
        endings=["tsv"],
        parse=deferred("edge_list.parse"),
        render=deferred("edge_list.render", delimiter="\t"),
    ),
    Format(
        name="xlsx",
        summary="An Excel workbook, with a sheet of links and perhaps one of nodes",
        endings=["xlsx", "xlsm"],
        recognise=_is_workbook,
        parse=deferred("workbook.parse"),
    ),
    Format(
        name="matrix",
        summary="An adjacency matrix, as a table",
        parse=deferred("edge_list.parse_matrix"),
    ),
    Format(
        name="mtx",
        summary="Matrix Market, as from SuiteSparse and the Network Repository",
        endings=["mtx"],
        recognise=opening(r"(?i)\s*+%++ *+MatrixMarket\s++matrix"),
        parse=deferred("matrix_market.parse"),
    ),
    Format(
        name="pajek",
        summary="Pajek",
        endings=["net", "paj"],
        recognise=opening(
            r"(?i)(?:\s|[%#][^\r\n]*+)*+\* *+(network\b(?s:.*?)[\r\n]\* *+)?vertices\s++\d"
        ),
        parse=deferred("pajek.parse"),
    ),
    Format(
        name="dimacs",
        summary="DIMACS and PACE",
        endings=["dimacs", "col", "clq"],
        recognise=opening(_DIMACS),
        parse=deferred("dimacs.parse"),
    ),
    Format(
        name="metis",
        summary="METIS and Chaco",
        endings=["metis", "graph"],
        recognise=_is_metis,
        parse=deferred("metis.parse"),
    ),
    Format(
        name="sndlib",
        summary="SNDlib's native text",
        recognise=opening(
            r"(?:\s|#[^\r\n]*+)*+(\?SNDlib native format|(META|NODES) *+\(\s*?[\r\n])"
        ),
        parse=deferred("sndlib.parse"),
    ),
    Format(
        name="sif",
        summary="Cytoscape's simple interaction format",
        endings=["sif"],
        recognise=lambda source: not source.columns and opening(_SIF)(source),
        parse=deferred("neighbours.parse_sif"),
    ),
    Format(
        name="adjlist",
        summary="A node and its neighbours on each line",
        endings=["adjlist"],
        parse=deferred("neighbours.parse_adjacency_list"),
    ),
    Format(
        name="edgelist",
        summary="Two names on each line",
        endings=["edgelist", "edges", "txt"],
        recognise=_is_misnamed,
        parse=deferred("edge_list.parse"),
        render=deferred("edge_list.render", delimiter=" "),
    ),
]
