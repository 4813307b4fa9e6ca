"""The arguments and options that several commands share."""

import json
from collections.abc import Iterable
from typing import Annotated, Any

from typer import Option

from robustnet_plugin.errors import InputError

_OWN_FLAGS = {"graph", "nodes", "failures", "fraction", "method", "cost", "max_degree", "seed"}
_OWN_FLAGS |= {"backend", "create_using"}

Failures = Annotated[int, Option("--failures", "-f", help="How many failures to survive.")]
Method = Annotated[str, Option(help="The method; 'robustnet plugins' lists them.")]
MethodOptions = Annotated[
    list[str] | None, Option("--option", metavar="NAME=VALUE", help="An option of the method.")
]
Groups = Annotated[int | None, Option(help="The groups of 'clique-cycle' or 'multi-ring'.")]
Seed = Annotated[int | None, Option(help="For methods that draw at random.")]
Cost = Annotated[str | None, Option(metavar="km|euclidean", help="Prefer short links.")]
MaxDegree = Annotated[int | None, Option(help="Take no node past this many neighbours.")]

Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]


def method_options(settings: Iterable[str] | None, groups: int | None) -> dict[str, Any]:
    """``--option`` and ``--groups`` as keywords. A value that reads as JSON has that type."""
    options: dict[str, Any] = {} if groups is None else {"groups": groups}
    for setting in settings or ():
        name, equals, text = setting.partition("=")
        if not equals or name in _OWN_FLAGS:
            raise InputError(
                f"--option takes NAME=VALUE for a method's own option, not {setting!r}"
            )
        try:
            options[name] = json.loads(text)
        except ValueError:
            options[name] = text
    return options
