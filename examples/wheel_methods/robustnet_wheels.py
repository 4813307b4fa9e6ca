"""A generator and a grower for robustnet, both for networks that are built around hubs."""

import robustnet_plugin as rn


def wheel(nodes: int, failures: int) -> list[tuple[int, int]]:
    """A ring survives one failure, and each hub that is linked to everything adds one more."""
    if failures < 2:
        raise rn.InputError(f"'wheel' needs failures of 2 or more, not {failures}")
    hubs, rim = range(failures - 1), range(failures - 1, nodes)
    spokes = [(hub, node) for hub in hubs for node in range(hub + 1, nodes)]
    return spokes + [(rim[place - 1], rim[place]) for place in range(len(rim))]


class Oldest:
    """Links each arrival to the k oldest nodes, which keeps a k-connected network so."""

    def __init__(self, topology: rn.Topology, requirement: rn.Requirement) -> None:
        if not requirement.is_constant:
            raise rn.InputError(f"'oldest' needs a constant number of failures, not {requirement}")
        self.nodes, self.requirement = topology.nodes, requirement

    def add(self, count: int) -> list[tuple[int, int]]:
        arrivals = range(self.nodes, self.nodes + count)
        self.nodes += count
        return [
            (old, new) for new in arrivals for old in range(self.requirement.connectivity(new + 1))
        ]


@rn.hookimpl
def robustnet_generators() -> list[rn.GeneratorMethod]:
    summary = "A ring around f - 1 hubs"
    return [rn.GeneratorMethod(name="wheel", summary=summary, constraints="f >= 2", build=wheel)]


@rn.hookimpl
def robustnet_growers() -> list[rn.GrowerMethod]:
    summary = "Every arrival joins the oldest nodes"
    return [rn.GrowerMethod(name="oldest", summary=summary, constraints="constant f", start=Oldest)]
