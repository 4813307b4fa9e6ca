"""Parts for the table of formats, which every command loads and which must cost next to nothing."""

import re
from collections.abc import Callable
from importlib import import_module
from typing import Any

from robustnet_plugin.file_format import Source


def deferred(name: str, **keywords: Any) -> Callable[[Any], Any]:
    """The function "module.function" of this folder, imported when it is first called."""
    module, _, function = name.rpartition(".")

    def call(argument: Any) -> Any:
        return getattr(import_module(f"{__package__}.{module}"), function)(argument, **keywords)

    return call


def opening(pattern: str) -> Callable[[Source], bool]:
    """Recognises the text that starts like a regular expression."""
    return lambda source: bool(re.match(pattern, source.text))
