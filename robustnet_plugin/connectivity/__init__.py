"""Exact node connectivity, on integer arrays."""

from robustnet_plugin.connectivity.adjacency import Adjacency, Forest
from robustnet_plugin.connectivity.cuts import (
    Cut,
    cut_below,
    cuts_below,
    is_connected,
    smallest_cut,
)
from robustnet_plugin.connectivity.routes import Routes, needed_links, routes_between

__all__ = [
    "Adjacency",
    "Cut",
    "Forest",
    "Routes",
    "cut_below",
    "cuts_below",
    "is_connected",
    "needed_links",
    "routes_between",
    "smallest_cut",
]
