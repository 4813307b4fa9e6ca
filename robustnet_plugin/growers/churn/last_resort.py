"""Hardening the whole network, for a step that cannot be made locally."""

from typing import NamedTuple

from robustnet_plugin.costs import Cost, Distance
from robustnet_plugin.errors import NodeError
from robustnet_plugin.growers.churn.draft import Draft
from robustnet_plugin.topology import Floats, Ints, Pairs


def harden(draft: Draft, cost: Cost | None) -> None:
    """Add a plan's links to a draft that has none yet, or raise the reason why there is no plan."""
    from robustnet_plugin.hardening import Problem, offer_for, quick_links

    members, network = draft.staying()
    if isinstance(cost, Distance):
        cost = Distance(cost.points[members], on_earth=cost.on_earth)
    elif cost is not None:
        cost = _Renumbered(cost, members)
    problem = Problem(network, draft.k, offer_for(network, cost), draft.max_degree)
    try:
        links = quick_links(problem)
    except NodeError as error:
        raise NodeError(error.template, *(members[group] for group in error.groups)) from None
    for link in Pairs(members[links]):
        draft.link(*link)


class _Renumbered(NamedTuple):
    """The same prices, for nodes that go by their places in `members`."""

    cost: Cost
    members: Ints

    def between(self, first: Ints | int, second: Ints | int) -> Floats:
        return self.cost.between(self.members[first], self.members[second])
