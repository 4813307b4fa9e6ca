"""Everything that can fail, in one numbering, so that a set of failures is a row of integers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from robustnet_plugin.failure_model import FailureModel, Failures
from robustnet_plugin.topology import Ints, Mask, Topology, among, distinct, link_keys
from robustnet_plugin.weakness.arrays import ranges


class Hazards:
    """The risks come first, and then the nodes or, if those are what fails, the links.

    A row of hazards is in rising order, and has a link once for each of its strands that fails.
    """

    def __init__(self, topology: Topology, model: FailureModel) -> None:
        self.topology, self.model = topology, model
        self.risks = len(model.risks)

    @cached_property
    def widths(self) -> Ints:
        """How many strands each link has."""
        return self.model.widths(self.topology.links)

    def failures(self, row: Ints) -> Failures:
        """A row as the rest of the package knows it. Any -1 is padding."""
        hazards: list[int] = row.tolist()
        risks = [hazard for hazard in hazards if 0 <= hazard < self.risks]
        others = [hazard - self.risks for hazard in hazards if hazard >= self.risks]
        if not self.model.links_fail:
            return Failures(others, [], risks)
        return Failures([], [(a, b) for a, b in self.topology.links[others].tolist()], risks)

    def strike(self, rows: Ints) -> tuple[Mask, Ints]:
        """For each row, which nodes survive it, and how many strands of each link it leaves."""
        alive = np.ones((len(rows), self.topology.nodes), bool)
        widths = np.tile(self.widths, (len(rows), 1))
        copy, column = np.nonzero(rows >= self.risks)
        if self.model.links_fail:
            np.subtract.at(widths, (copy, rows[copy, column] - self.risks), 1)
        else:
            alive[copy, rows[copy, column] - self.risks] = False
        copy, column = np.nonzero(rows < self.risks)
        if len(copy):
            place, nodes = self._nodes_at_risk.of(rows[copy, column])
            alive[copy[place], nodes] = False
            place, strands = self._strands_at_risk.of(rows[copy, column])
            struck = distinct(copy[place] << 32 | strands)  # two risks may share a strand
            np.subtract.at(widths, (struck >> 32, self._link_of_strand[struck & 0xFFFFFFFF]), 1)
        return alive, widths

    def working(self, alive: Mask, widths: Ints) -> Mask:
        """Which links are still up, after `strike`."""
        if alive.all():
            return widths > 0
        first, second = self.topology.links.T
        ends_alive: Mask = alive.take(first, axis=1) & alive.take(second, axis=1)
        return ends_alive & (widths > 0)

    def borders(self, hazards: Ints) -> Mask:
        """For each hazard, which nodes have a link that it harms."""
        alive, widths = self.strike(hazards[:, None])
        copy, link = np.nonzero(~self.working(alive, widths - self.widths + 1))
        borders = np.zeros_like(alive)
        borders[copy[:, None], self.topology.links[link]] = True
        return borders

    @cached_property
    def _link_of_strand(self) -> Ints:
        """The link of each strand, or -1 if the topology lacks it."""
        keys, known = link_keys(self.model.strands), link_keys(self.topology.links)
        return np.where(among(keys, known), known.searchsorted(keys), -1)

    @cached_property
    def _nodes_at_risk(self) -> "_Lists":
        return _Lists([risk.nodes for risk in self.model.risks])

    @cached_property
    def _strands_at_risk(self) -> "_Lists":
        real = self._link_of_strand >= 0
        return _Lists([risk.strands[real[risk.strands]] for risk in self.model.risks])


class _Lists:
    """Many lists of integers, of which several can be read at once."""

    def __init__(self, lists: Sequence[Ints]) -> None:
        self._start = np.cumsum([0, *map(len, lists)])
        self._entries = np.concatenate(lists)

    def of(self, wanted: Ints) -> tuple[Ints, Ints]:
        """Each entry of the wanted lists, after the place of its list in `wanted`."""
        place, entry = ranges(self._start[wanted], self._start[wanted + 1])
        return place, self._entries[entry]
