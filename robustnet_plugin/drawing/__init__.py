"""Pictures of networks, reports, plans and growth."""

from robustnet_plugin.drawing.figure import plot

__all__ = ["plot"]
