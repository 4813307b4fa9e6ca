"""An application with its own plugin manager and graph class, which runs robustnet's methods.

It needs no backend: methods take counts and give pairs of indices.
"""

from collections.abc import Iterable, Sequence

import pluggy

from robustnet_plugin import Requirement, Topology, hookspecs


class Overlay:
    """The application's own graph: the peers of each member."""

    def __init__(self) -> None:
        self.peers: list[set[int]] = []

    def join(self, count: int, links: Iterable[Sequence[int]]) -> None:
        self.peers += [set() for _ in range(count)]
        for a, b in links:
            self.peers[a].add(int(b))
            self.peers[b].add(int(a))

    def links(self) -> list[tuple[int, int]]:
        return [(a, b) for a, peers in enumerate(self.peers) for b in peers if a < b]


manager = pluggy.PluginManager("robustnet")
manager.add_hookspecs(hookspecs)
manager.load_setuptools_entrypoints("robustnet")
generators = {m.name: m for found in manager.hook.robustnet_generators() for m in found}
growers = {m.name: m for found in manager.hook.robustnet_growers() for m in found}

overlay = Overlay()
overlay.join(20, generators["low-diameter"].build(20, 2))
print(f"generated 20 members with {len(overlay.links())} links")

growth = growers["minimal"].start(Topology(20, overlay.links()), Requirement(failures=2))
for count in 1, 1, 8:
    overlay.join(count, growth.add(count))
print(f"grown to {len(overlay.peers)} members with {len(overlay.links())} links")
