"""Pictures of networks and of results: one scene, drawn by matplotlib or as a web page."""

from robustnet_plugin.drawing.picture import plot

__all__ = ["plot"]
