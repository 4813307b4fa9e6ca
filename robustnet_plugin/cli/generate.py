"""``robustnet generate``."""

from typing import Annotated

import typer

import robustnet_plugin as rn
from robustnet_plugin.bounds import static_bound
from robustnet_plugin.cli import options
from robustnet_plugin.cli.network import Network
from robustnet_plugin.cli.outputs import Outputs
from robustnet_plugin.cli.terminal import showing_progress
from robustnet_plugin.errors import count
from robustnet_plugin.files.document import Document


def generate(
    nodes: Annotated[int, typer.Argument(metavar="NODES", help="How many nodes.")],
    failures: options.Failures,
    method: options.Method = "harary",
    groups: options.Groups = None,
    option: options.MethodOptions = None,
    seed: options.Seed = None,
    *,
    outputs: Outputs,
) -> None:
    """Build a robust network with the fewest links.

    \b
    Examples:
      robustnet generate 100 --failures 2 -o mesh.graphml
      robustnet generate 10000 -f 3 --method low-diameter --seed 7 -o overlay.csv
      robustnet generate 12 -f 3 --method clique-cycle -o - | robustnet check -
    """
    settings = options.method_options(option, groups)
    with showing_progress():
        graph = rn.generate(nodes, failures, method=method, seed=seed, **settings)
    network, bound = Network(Document.of(graph)), static_bound(nodes, failures + 1)
    links = len(network.document.links)
    lines = [
        f"Generated {count(nodes, 'node')} that survive any {count(failures, 'node failure')}.",
        f"{count(links, 'link')} by {method}; the lower bound is {bound:,}.",
        *outputs.reminder(),
    ]
    facts = {"nodes": nodes, "links": links, "failures": failures, "lower_bound": bound}
    outputs.deliver(network, None, lines, facts)
