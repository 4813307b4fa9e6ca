"""``robustnet grow``."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Annotated, Any

from typer import Argument, Option

import robustnet_plugin as rn
from robustnet_plugin.arguments import require_size, whole_number
from robustnet_plugin.cli import options
from robustnet_plugin.cli.inputs import SOURCE_HELP, Inputs
from robustnet_plugin.cli.network import Network
from robustnet_plugin.cli.outputs import Outputs
from robustnet_plugin.cli.terminal import columns, count, showing_progress
from robustnet_plugin.files.document import Document, Row
from robustnet_plugin.files.streams import read_text
from robustnet_plugin.files.tables import nodes as node_table
from robustnet_plugin.files.transfer import reading

_LISTED_STEPS = 20


def grow(
    source: Annotated[
        str | None, Argument(metavar="[NETWORK]", help=f"{SOURCE_HELP} Default: empty.")
    ] = None,
    failures: Annotated[
        int | None, Option("--failures", "-f", help="How many node failures to survive.")
    ] = None,
    fraction: Annotated[
        str | None, Option(help="Also survive this share of the nodes failing: 0.1 or 1/3.")
    ] = None,
    add: Annotated[int | None, Option(help="How many nodes arrive.")] = None,
    arrivals: Annotated[
        str | None, Option(metavar="CSV", help="The nodes that arrive: names and coordinates.")
    ] = None,
    batch: Annotated[int, Option(help="How many arrive together.")] = 1,
    method: options.Method = "minimal",
    cost: options.Cost = None,
    max_degree: options.MaxDegree = None,
    groups: options.Groups = None,
    option: options.MethodOptions = None,
    seed: options.Seed = None,
    *,
    inputs: Inputs,
    outputs: Outputs,
) -> None:
    """Add nodes to a robust network, keep it robust, and never remove a link.

    \b
    Examples:
      robustnet grow topohub:sndlib/germany50 --failures 1 --add 50 -o grown.graphml
      robustnet grow backbone.gml -f 1 --arrivals cities.csv --cost km -o backbone.gml
      robustnet grow --fraction 1/4 --add 200 --batch 2 --method twin-rings --json
    """
    if failures is None and fraction is None:
        raise rn.InputError("say what the network must survive, with --failures or --fraction")
    requirement = rn.Requirement(failures or 0, _fraction(fraction or "0"))
    network = Network(Document()) if source is None else inputs.network(source)
    batches, rows = _batches(
        add, arrivals, whole_number(batch, "--batch", least=1), inputs.encoding
    )
    if known := {*map(str, network.names)} & {*rows}:
        raise rn.InputError(f"{arrivals}: {min(known)!r} is in the network already; use a new name")
    with showing_progress():
        grower = rn.Grower(
            network.graph,
            requirement.failures,
            fraction=requirement.fraction,
            method=method,
            cost=cost,
            max_degree=max_degree,
            seed=seed,
            **options.method_options(option, groups),
        )
        steps = grower.extend(batches)
    arrived = [name for step in steps for name in step.nodes]
    links = [link for step in steps for link in step.links]
    network.record("grow", [(name, rows.get(name, {})) for name in arrived], links)

    size, total = len(network.names), len(network.topology().links)
    survived = max(requirement.connectivity(size) - 1, 0)
    lines = [
        f"Grew to {count(size, 'node')} that survive any {count(survived, 'node failure')}.",
        f"{count(len(arrived), 'node')} and {count(len(links), 'link')} added: "
        f"{count(total, 'link')} in all; the lower bound is {grower.lower_bound:,}.",
        *(_partners(steps) if len(arrived) <= _LISTED_STEPS else []),
        *outputs.reminder(),
    ]
    facts = {
        "nodes": size,
        "links": total,
        "failures": survived,
        "lower_bound": grower.lower_bound,
        "new_nodes": arrived,
        "new_links": links,
    }
    outputs.deliver(network, steps, lines, facts)


def _fraction(text: str) -> Fraction:
    try:
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise rn.InputError(f"--fraction takes a number such as 0.1 or 1/3, not {text!r}") from None


def _batches(
    add: int | None, arrivals: str | None, size: int, encoding: str | None
) -> tuple[list[Any], dict[Hashable, Row]]:
    """The batches for `Grower.extend`, and the attributes of the nodes that have names."""
    if (add is None) == (arrivals is None):
        raise rn.InputError("say who arrives, with either --add COUNT or --arrivals FILE")
    if arrivals is None:
        total = whole_number(add, "--add", least=1)
        require_size("nodes", total)
        return [min(size, total - first) for first in range(0, total, size)], {}
    with reading(arrivals):
        rows = node_table.parse(read_text(arrivals, encoding))
    items = list(rows.items())
    return [items[first : first + size] for first in range(0, len(items), size)], rows


def _partners(steps: list[rn.Step]) -> list[str]:
    rows = []
    for step in steps:
        for node in step.nodes:
            partners = [a if b == node else b for a, b in step.links if node in (a, b)]
            rows.append(
                (node, "joins " + ", ".join(map(str, partners)) if partners else "is first")
            )
    return columns(rows, "<<")
