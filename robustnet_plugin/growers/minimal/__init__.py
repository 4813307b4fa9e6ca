"""The grower ``minimal``: the fewest links at every step, from any robust network."""

from robustnet_plugin.growers.minimal.growth import Minimal

__all__ = ["Minimal"]
