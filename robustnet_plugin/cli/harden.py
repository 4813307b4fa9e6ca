"""``robustnet harden``."""

from typing import Annotated, Any

from typer import Option

import robustnet_plugin as rn
from robustnet_plugin.cli import options
from robustnet_plugin.cli.inputs import Inputs, Source
from robustnet_plugin.cli.network import Network
from robustnet_plugin.cli.outputs import Outputs
from robustnet_plugin.cli.terminal import columns, count, showing_progress
from robustnet_plugin.files.formats import edge_list
from robustnet_plugin.files.streams import read_text
from robustnet_plugin.files.transfer import reading
from robustnet_plugin.verbs.harden import TIME_LIMIT


def harden(
    source: Source,
    failures: options.Failures = 1,
    cost: options.Cost = None,
    candidates: Annotated[
        str | None,
        Option(metavar="CSV", help="The only links that may be built, perhaps with a price each."),
    ] = None,
    max_degree: options.MaxDegree = None,
    time_limit: Annotated[
        float, Option(help="Seconds after which the best plan so far is taken.")
    ] = TIME_LIMIT,
    *,
    inputs: Inputs,
    outputs: Outputs,
) -> None:
    """Add the fewest or cheapest links that make a network robust.

    \b
    Examples:
      robustnet harden topohub:topozoo/Geant2012 --failures 1 --cost km --plot plan.png
      robustnet harden links.csv -f 2 --candidates quotes.csv --max-degree 6 -o links.csv
    """
    network = inputs.network(source)
    offered = None if candidates is None else _candidates(candidates, inputs.encoding, network)
    with showing_progress():
        plan = rn.harden(
            network.graph,
            failures,
            cost=cost,
            candidates=offered,
            max_degree=max_degree,
            time_limit=time_limit,
        )
    network.record("harden", [], plan.links)
    is_priced = cost is not None or any(len(candidate) > 2 for candidate in offered or ())
    lines = _report(plan, " km" if cost == "km" else "", is_priced)
    facts = {
        "nodes": len(network.names),
        "links": len(network.topology().links),
        "failures": failures,
        "new_links": plan.links,
        "prices": plan.prices,
        "cost": plan.cost,
        "lower_bound": plan.lower_bound,
        "optimal": plan.optimal,
    }
    lines += outputs.reminder() if plan.links else []
    outputs.deliver(network, plan, lines, facts)


def _candidates(path: str, encoding: str | None, network: Network) -> list[tuple[Any, ...]]:
    with reading(path):
        rows = edge_list.parse_candidates(read_text(path, encoding), network.by_text)
        return [(network.find(a), network.find(b), *price) for a, b, *price in rows]


def _report(plan: rn.Plan, unit: str, is_priced: bool) -> list[str]:
    goal = f"any {count(plan.failures, 'node failure')}"
    if not plan.links:
        return [f"Robust already: it survives {goal}, and needs no new link."]

    def amount(value: float) -> str:
        if not is_priced:
            return count(round(value), "link")
        return f"{value:,.2f}{unit}" if plan.cost >= 10 else f"{value:.4g}{unit}"

    links = zip(plan.links, plan.prices, strict=True)
    rows = [(a, "--", b, amount(price) if is_priced else "") for (a, b), price in links]
    gap = 1 - plan.lower_bound / plan.cost if plan.cost else 0
    quality = "proven optimal" if plan.optimal else f"a better plan could save at most {gap:.1%}"
    return [
        f"Add {count(len(rows), 'link')} to survive {goal}.",
        *columns(rows, "<<<>"),
        f"Total {amount(plan.cost)}; lower bound {amount(plan.lower_bound)}: {quality}.",
    ]
