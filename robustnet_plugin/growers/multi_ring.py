"""Theorem 8: several growing rings."""

from robustnet_plugin.arguments import whole_number
from robustnet_plugin.growers.stacked_rings import StackedRings
from robustnet_plugin.requirement import Requirement
from robustnet_plugin.topology import Topology


class MultiRing(StackedRings):
    """Of each g arrivals, put one in each ring, and join them in a cycle.

    At f = N/g the rings are cliques, and this is the network of Theorem 4. So it never has more
    than N**2 / (2g) + N/2 links; the paper's bound lacks the second term. Unless `groups` is
    given, g is 3 or more for a fraction of 1/g, and otherwise 4.
    """

    name, generator = "multi-ring", "clique-cycle"
    row_degree = 2

    def __init__(
        self, topology: Topology, requirement: Requirement, *, groups: int | None = None
    ) -> None:
        share, whole = requirement.fraction.as_integer_ratio()
        if groups is None:
            groups = whole if share == 1 and whole >= 3 else 4
        groups = whole_number(groups, "groups", least=3)
        self.limit = f"failures of at most 1/{groups} of the nodes with groups={groups}"
        extra = 0 if callable(requirement.failures) else requirement.failures
        if (share * groups, extra) > (whole, 0):
            raise self.beyond_limit(f"fraction={requirement.fraction} and failures={extra}")
        super().__init__(topology, requirement, width=groups)
