"""The options that say how to read a network."""

from dataclasses import dataclass
from typing import Annotated

from typer import Argument, Option

from robustnet_plugin.cli.network import Network
from robustnet_plugin.files.transfer import load

SOURCE_HELP = "A GraphML, GML, JSON or edge-list file, gzipped or not; '-'; or topohub:GROUP/NAME."

Source = Annotated[str, Argument(metavar="NETWORK", help=SOURCE_HELP)]


@dataclass(frozen=True)
class Inputs:
    """The keywords of `read`, as flags."""

    form: Annotated[
        str | None, Option("--format", help="The input's format: graphml, gml, json or edgelist.")
    ] = None
    node_table: Annotated[
        str | None, Option("--nodes", metavar="CSV", help="A table of node names and coordinates.")
    ] = None
    undirected: Annotated[bool, Option("--undirected", help="Read a directed file anyway.")] = False
    header: Annotated[
        bool | None, Option("--header/--no-header", help="Whether an edge list has a header.")
    ] = None
    encoding: Annotated[str | None, Option(help="The input's encoding, such as cp1251.")] = None

    def network(self, source: str) -> Network:
        """The network in a file."""
        return Network(
            load(source, self.form, self.node_table, self.undirected, self.header, self.encoding)
        )
