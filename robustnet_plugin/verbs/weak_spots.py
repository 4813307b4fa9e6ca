"""Weak spots: every small set of failures that splits a network, worst first."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, overload

from robustnet_plugin import weakness
from robustnet_plugin.arguments import whole_number
from robustnet_plugin.failure_model import PLAIN, FailureModel, Failures
from robustnet_plugin.host.failures import Exposure, Failing, Labels, Risk, RiskNames, Terms
from robustnet_plugin.host.graph import Host
from robustnet_plugin.topology import Topology


@dataclass(frozen=True)
class _Snapshot:
    """A network as it was searched, with nothing of the host graph but its labels."""

    topology: Topology
    model: FailureModel
    labels: Sequence[Hashable]
    risks: Sequence[Risk]

    def cut(self, failures: Failures) -> tuple[Hashable, ...]:
        risks = (self.risks[risk] for risk in failures.risks)
        return (*risks, *self._name(failures.nodes), *map(self._name, failures.links))

    def cut_off(self, failures: Failures) -> tuple[Hashable, ...]:
        return self._name(self._cut_off(failures).tolist())

    def _name(self, nodes: Sequence[int]) -> tuple[Hashable, ...]:
        return tuple(map(self.labels.__getitem__, nodes))

    @cached_property
    def _cut_off(self) -> weakness.CutOff:
        return weakness.CutOff(self.topology, self.model)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Snapshot, (self.topology, self.model, self.labels, self.risks)


@dataclass(frozen=True)
class WeakSpot:
    """Failures that part two protected nodes which no smaller part of them parts.

    Attributes
    ----------
    cut
        What fails: a label for a node, a pair of labels for a link, a `Risk` for a risk. It is
        empty for a network that is disconnected already.
    size
        How many nodes are cut off.
    """

    cut: tuple[Hashable, ...]
    size: int
    _failures: Failures = field(repr=False, compare=False)
    _network: _Snapshot = field(repr=False, compare=False)

    @cached_property
    def cut_off(self) -> tuple[Hashable, ...]:
        """The surviving protected nodes outside the piece that holds most of them.

        They are in the graph's order. Of equal pieces, the one with the first such node stays.
        """
        return self._network.cut_off(self._failures)


class WeakSpots(Sequence[WeakSpot]):
    """What `weak_spots` found: a sequence of the worst, which later changes to the graph leave be.

    Attributes
    ----------
    total
        How many weak spots there are, listed or not.
    failures
        The most failures in one spot that were asked for.
    terms
        What may fail, and who must stay connected.
    """

    def __init__(
        self, ranking: weakness.Ranking, network: _Snapshot, failures: int, terms: Terms
    ) -> None:
        self.total, self._cuts, self._sizes = ranking
        self.failures, self.terms, self._network = failures, terms, network

    def __len__(self) -> int:
        return len(self._sizes)

    @overload
    def __getitem__(self, place: int) -> WeakSpot: ...
    @overload
    def __getitem__(self, place: slice) -> list[WeakSpot]: ...
    def __getitem__(self, place: int | slice) -> WeakSpot | list[WeakSpot]:
        if isinstance(place, slice):
            return [self[each] for each in range(len(self))[place]]
        if not -len(self) <= place < len(self):
            raise IndexError(f"there is no weak spot {place}; {len(self):,} are listed")
        network = self._network
        failures = weakness.Hazards(network.topology, network.model).failures(self._cuts[place])
        return WeakSpot(network.cut(failures), int(self._sizes[place]), failures, network)

    def __iter__(self) -> Iterator[WeakSpot]:
        return map(self.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, WeakSpots)
            and (self.total, self.failures, self.terms)
            == (other.total, other.failures, other.terms)
            and list(self) == list(other)
        )

    def __repr__(self) -> str:
        shown = [*map(repr, self[:3]), *["..."] * (len(self) > 3)]
        return f"<WeakSpots, {len(self):,} of {self.total:,}: [{', '.join(shown)}]>"


def weak_spots(
    graph: Any,
    failures: int = 1,
    *,
    limit: int | None = 1000,
    failing: Failing = "nodes",
    trusted: Labels = None,
    protect: Labels = None,
    risks: RiskNames = None,
) -> WeakSpots:
    """Find every set of at most so many failures that splits the graph, and list the worst.

    A set counts if it parts two surviving protected nodes which no smaller part of it parts. So a
    cut node with a bystander does not. Those that cut off most nodes come first, then those with
    fewest failures, and then the graph's order of nodes decides.

    Up to two failures of nodes or links, the time is close to linear, however many spots there
    are. Each further failure multiplies it by the size of the network, and past a limit the
    request is refused.

    Parameters
    ----------
    limit
        How many spots to list, or None for all. All are counted in any case.
    failing, trusted, protect, risks
        What may fail and who must stay connected, as for `check`.

    Examples
    --------
    >>> import networkx as nx
    >>> spots = weak_spots(nx.cycle_graph(6), failures=2)
    >>> spots.total, spots[0], spots[0].cut_off
    (9, WeakSpot(cut=(0, 3), size=2), (4, 5))
    """
    failures = whole_number(failures, "failures")
    limit = None if limit is None else whole_number(limit, "limit")
    host = Host(graph)
    exposure = Exposure.of(host, Terms.of(failing, trusted, protect, risks))
    return spots_on(
        host.topology, host.labels, failures, limit, exposure.model, exposure.terms, exposure.risks
    )


def spots_on(
    topology: Topology,
    labels: Sequence[Hashable],
    failures: int,
    limit: int | None,
    model: FailureModel = PLAIN,
    terms: Terms | None = None,
    risks: Sequence[Risk] = (),
    most_work: int = weakness.MOST_WORK,
) -> WeakSpots:
    """`weak_spots`, for a network that is in no host graph. `risks` names those of the model."""
    ranking = weakness.worst_spots(topology, model, failures, limit, most_work)
    labels = labels if isinstance(labels, range) else tuple(labels)
    network = _Snapshot(topology, replace(model, strands=model.strands.copy()), labels, (*risks,))
    return WeakSpots(ranking, network, failures, terms or Terms())
