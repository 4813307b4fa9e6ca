"""``robustnet check``."""

from typing import Annotated

import typer

import robustnet_plugin as rn
from robustnet_plugin.arguments import whole_number
from robustnet_plugin.cli.inputs import Inputs, Source
from robustnet_plugin.cli.network import Network
from robustnet_plugin.cli.outputs import Outputs
from robustnet_plugin.cli.terminal import columns, count, showing_progress
from robustnet_plugin.connectivity import Adjacency
from robustnet_plugin.topology import Topology


def check(
    source: Source,
    failures: Annotated[
        int | None, typer.Option("--failures", "-f", help="Exit with 1 unless it survives so many.")
    ] = None,
    *,
    inputs: Inputs,
    outputs: Outputs,
) -> None:
    """Find how many node failures a network survives, and where it breaks.

    \b
    Examples:
      robustnet check topohub:topozoo/Geant2012 --plot cut.png
      robustnet check links.csv --nodes sites.csv --failures 2
      zcat backbone.gml.gz | robustnet check - --json
    """
    if failures is not None:
        whole_number(failures, "--failures")
    network = inputs.network(source)
    topology = network.topology()
    with showing_progress():
        report = rn.check(network.graph)
    lines = [
        _verdict(report, failures, topology.nodes),
        f"{count(topology.nodes, 'node')}, {count(len(topology.links), 'link')}, "
        f"connectivity {report.connectivity}.",
        *_weak_points(report, topology, network),
    ]
    facts = {
        "nodes": topology.nodes,
        "links": len(topology.links),
        "connectivity": report.connectivity,
        "cut": report.cut,
    }
    outputs.deliver(network, report, lines, facts)
    if failures is not None and report.connectivity <= failures:
        raise typer.Exit(1)


def _verdict(report: rn.Report, failures: int | None, nodes: int) -> str:
    k = report.connectivity
    if nodes < 2:
        return "Not robust: it has fewer than two nodes."
    if k == 0:
        return "Not robust: it is disconnected before any node fails."
    survives = f"it survives any {count(k - 1, 'node failure')}" if k > 1 else "it is connected"
    if failures is None and k == 1 and report.cut:
        return "Fragile: a single node failure can split it."
    if failures is None or failures < k:
        return f"Robust: {survives}."
    reason = f"{count(k, 'node failure')} can split it" if report.cut else "it has too few nodes"
    return f"Not robust to {count(failures, 'failure')}: {reason}."


def _weak_points(report: rn.Report, topology: Topology, network: Network) -> list[str]:
    if report.cut is None or report.separated is None:
        return ["Every two nodes are linked, so there is no cut."] if topology.nodes > 1 else []
    first, second = report.separated
    if report.connectivity > 1:
        cut = ", ".join(map(str, report.cut))
        return [f"A smallest cut: {cut}. It parts {first} from {second}."]
    lines = [] if report.cut else [f"No route joins {first} and {second}."]
    points = Adjacency(topology).depth_first().single_points()
    worst_first = sorted(points.items(), key=lambda point: -point[1])
    rows = [(network.names[node], f"cuts off {count(lost, 'node')}") for node, lost in worst_first]
    if rows:
        lines += [f"{count(len(rows), 'single point')} of failure:", *columns(rows, "<<")]
    return lines
