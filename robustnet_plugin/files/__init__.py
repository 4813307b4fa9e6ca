"""Reading and writing networks: GraphML, GML, node-link JSON and edge lists.

The parsing is done by the standard library's expat, json and csv. The graph libraries' own readers
will not do: they merge or refuse repeated labels and parallel links, and give no line numbers.
"""

from robustnet_plugin.files.transfer import read, write

__all__ = ["read", "write"]
