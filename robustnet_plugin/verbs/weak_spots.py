"""Weak spots: every small set of failures that splits a network, worst first."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, overload

from robustnet_plugin import weakness
from robustnet_plugin.arguments import whole_number
from robustnet_plugin.failure_model import FailureModel, Failures
from robustnet_plugin.host.failures import Exposure, Failing, Labels, Risk, RiskNames, Terms
from robustnet_plugin.host.graph import Host
from robustnet_plugin.topology import Topology


class _Snapshot(Host):
    """A network as it was searched, with nothing of the host graph but its labels."""

    def __init__(self, labels: Sequence[Hashable], topology: Topology, model: FailureModel) -> None:
        self.labels = labels if isinstance(labels, range) else tuple(labels)
        self.topology, self.model = topology, replace(model, strands=model.strands.copy())

    @cached_property
    def cut_off(self) -> weakness.CutOff:
        return weakness.CutOff(self.topology, self.model)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Snapshot, (self.labels, self.topology, self.model)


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
        return self._network.name(self._network.cut_off(self._failures, self.size).tolist())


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
        self,
        ranking: weakness.Ranking,
        network: _Snapshot,
        failures: int,
        terms: Terms,
        risks: Sequence[Risk],
    ) -> None:
        self.total, self._cuts, self._sizes = ranking
        self.failures, self.terms, self._network, self._risks = failures, terms, network, [*risks]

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
        cut = Exposure(network, self.terms, network.model, self._risks).name(failures)
        return WeakSpot(cut, int(self._sizes[place]), failures, network)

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
    are. Each further failure multiplies it by the size of the network, and past a limit
    (``ROBUSTNET_MAX_STEPS``) the request is refused, unless there is no spot.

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
    exposure = Exposure.of(Host(graph), Terms.of(failing, trusted, protect, risks))
    return spots_on(exposure, failures, limit)


def spots_on(
    exposure: Exposure,
    failures: int,
    limit: int | None,
    *,
    topology: Topology | None = None,
    is_weak: bool = True,
    most_work: int | None = None,
) -> WeakSpots:
    """`weak_spots` of a host that has been read, or of another `topology` on its nodes.

    A caller who knows that there is no spot saves the search with ``is_weak=False``.
    """
    host = exposure.host
    network = _Snapshot(host.labels, topology or host.topology, exposure.model)
    ranking = weakness.NO_SPOTS
    if is_weak:
        ranking = weakness.worst_spots(network.topology, network.model, failures, limit, most_work)
    return WeakSpots(ranking, network, failures, exposure.terms, exposure.risks)
