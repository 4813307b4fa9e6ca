"""The four hooks. A plugin is a module in the entry-point group ``robustnet`` that has some."""

from collections.abc import Iterable

import pluggy

from robustnet_plugin.file_format import Format
from robustnet_plugin.protocol import Backend, GeneratorMethod, GrowerMethod

PROJECT = "robustnet"

hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)


@hookspec
def robustnet_backends() -> Iterable[Backend]:
    """Return the graph libraries that this plugin supports."""
    return ()


@hookspec
def robustnet_generators() -> Iterable[GeneratorMethod]:
    """Return this plugin's methods for `generate`."""
    return ()


@hookspec
def robustnet_growers() -> Iterable[GrowerMethod]:
    """Return this plugin's methods for `Grower`."""
    return ()


@hookspec
def robustnet_formats() -> Iterable[Format]:
    """Return the kinds of file that this plugin reads, and perhaps writes."""
    return ()
