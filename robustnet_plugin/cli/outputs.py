"""Where a command's results go: the report, the network and the picture."""

import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from robustnet_plugin.cli import options
from robustnet_plugin.cli.network import Network
from robustnet_plugin.cli.terminal import say, showing_progress
from robustnet_plugin.drawing.picture import picture_format, plot
from robustnet_plugin.drawing.scene import Result
from robustnet_plugin.errors import FileError, InputError
from robustnet_plugin.files.streams import descriptor
from robustnet_plugin.files.transfer import output_format, save


@dataclass(frozen=True)
class Outputs:
    """Checked when made, so that no long job ends at a path that cannot be written."""

    target: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Write the network here, or to '-'."),
    ] = None
    to: Annotated[
        str | None,
        Option(help="The output's format, such as graphml, gml, gexf, dot, json, csv or edgelist."),
    ] = None
    picture: Annotated[
        str | None,
        Option("--plot", metavar="FILE", help="Draw a web page (.html), or a PNG, SVG or PDF."),
    ] = None
    as_json: options.Json = False

    def __post_init__(self) -> None:
        if self._takes_stdout and self.as_json:
            raise InputError(
                f"--json and '-o {self.target}' both want standard output; use one of them"
            )
        if self.target is not None:
            output_format(self.target, self.to)
        if self.picture is not None:
            picture_format(self.picture)
        for path in map(Path, filter(None, [self.target, self.picture])):
            if path.is_dir() or not path.parent.is_dir():
                raise FileError(f"cannot write {path}: name a file in a folder that exists")

    @property
    def _takes_stdout(self) -> bool:
        return self.target is not None and descriptor(self.target) == 1

    def deliver(
        self,
        network: Network,
        result: Result,
        lines: list[str],
        facts: dict[str, Any],
    ) -> None:
        """Write the files, and then print `lines` for a person or `facts` for a program."""
        if self.picture is not None:
            with showing_progress():
                plot(network.graph, self.picture, result=result)
        if self.target is not None:
            save(network.document, self.target, self.to)
        if self.as_json:
            say(json.dumps(_finite(facts), allow_nan=False))
            return
        written = [path for path in (self.target, self.picture) if path not in (None, "-")]
        for line in [*lines, *network.document.remarks, *(f"Wrote {path}" for path in written)]:
            say(line, to_stderr=self._takes_stdout)

    def reminder(self) -> list[str]:
        """A last line for a command whose new network would otherwise be lost."""
        return [] if self.target else ["Not saved: -o FILE writes the network."]


def _finite(value: Any) -> Any:
    """JSON has no NaN and no infinity, so these become null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
