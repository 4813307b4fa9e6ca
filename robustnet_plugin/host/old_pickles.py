"""Growers that version 0.1 pickled, which kept all their state in themselves."""

from typing import Any

from robustnet_plugin.growers.lower_bound import LowerBound
from robustnet_plugin.host.ledger import Ledger
from robustnet_plugin.host.runner import Runner
from robustnet_plugin.registry import installed


def upgraded(old: dict[str, Any]) -> dict[str, Any]:
    """Today's attributes of such a grower. It carries on with the links that it would have made."""
    method, requirement = old["_method"], old["_requirement"]
    today = installed().growers.items.get(method.name)
    if today and today.start is method.start:  # it may have learnt to let nodes leave
        method = today
    ledger = object.__new__(Ledger)
    vars(ledger).update(
        {name: old[f"_{name}"] for name in ("graph", "backend", "roster", "cost", "log", "stamp")},
        nodes=old["_log"].nodes,
        distance=old["_prices"],
        growth=old["_growth"],
        bound=LowerBound(requirement, old["_bound"], old["_bound_nodes"], old["_unbounded"]),
        churn=None,
        doubt=None,
        rewire=False,
        in_order=True,
    )
    return {"_ledger": ledger, "_runner": Runner(method, requirement, old["_options"])}
