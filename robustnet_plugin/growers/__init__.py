"""The plugin ``online-grower``: growth that never removes a link."""

from robustnet_plugin.hookspecs import hookimpl
from robustnet_plugin.protocol import GrowerMethod


@hookimpl
def robustnet_growers() -> list[GrowerMethod]:
    return []
