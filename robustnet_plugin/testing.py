"""The conformance suite for plugins. Subclass a suite in a pytest file, and name what it tests::

    class TestMine(robustnet_plugin.testing.GeneratorSuite):
        plugin = "my-method"

``plugin`` is the name of an installed backend or method, or the object itself.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from types import MappingProxyType
from typing import Any

import robustnet_plugin as rn
from robustnet_plugin.protocol import Method, Remover
from robustnet_plugin.registry import installed
from robustnet_plugin.topology import Pairs

__all__ = ["BackendSuite", "GeneratorSuite", "GrowerSuite"]

_BOWTIE = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)]
_LABEL_KINDS: list[Sequence[Hashable]] = [
    range(5),
    [4, 3, 2, 1, 0],
    [50, 10, 40, 20, 30],
    ["e", "b", "007", "d", "a"],
    [(0, 0), (0, 1), "x", 7, (1, "y")],
]


class _Suite:
    plugin: Any
    _shelf: str

    def setup_method(self) -> None:
        """Put the plugin first in line, and trust no claim that it is proven."""
        shelf = getattr(installed(), self._shelf)
        item = shelf[self.plugin] if isinstance(self.plugin, str) else self.plugin
        assert isinstance(item, shelf.kind), f"{item!r} is not a complete {shelf.kind.__name__}"
        self._item: Any = replace(item, proven=False) if isinstance(item, Method) else item
        self._others = shelf.items
        shelf.items = {item.name: None} | shelf.items | {item.name: self._item}

    def teardown_method(self) -> None:
        getattr(installed(), self._shelf).items = self._others


class BackendSuite(_Suite):
    """Tests a `Backend`, by itself and under all four verbs, and its removal if it has one."""

    _shelf = "backends"

    def _bowtie(self, labels: Sequence[Hashable] = "abcde", more: Sequence[Any] = ()) -> Any:
        graph = self._item.create(None, {}, bool(more))
        self._item.add(graph, list(labels), [*_BOWTIE, *more], (), ())
        return graph

    def _links(self, graph: Any) -> list[list[int]]:
        return sorted(map(sorted, Pairs(self._item.links(graph))))

    def test_owns_only_its_own_graphs(self) -> None:
        graph = self._item.create(None, {}, False)
        assert self._item.owns(graph), "it must own its graphs"
        assert self._item.owns(type(graph)), "it must own its graph class"
        assert not any(map(self._item.owns, [None, "text", [(0, 1)], dict])), "it owns too much"
        assert not self._item.is_directed(graph), "a new graph must be undirected"
        assert not self._item.is_frozen(graph), "a new graph must be open to change"

    def test_keeps_labels_and_links(self) -> None:
        for labels in _LABEL_KINDS:
            graph = self._bowtie(labels)
            assert list(self._item.labels(graph)) == list(labels), "labels or their order changed"
            assert self._links(graph) == sorted(map(sorted, _BOWTIE)), "links must be by index"

    def test_keeps_loops_and_parallel_links(self) -> None:
        graph = self._bowtie(more=[(0, 0), (1, 0)])
        assert self._links(graph) == sorted(map(sorted, [*_BOWTIE, (0, 0), (0, 1)]))

    def test_keeps_attributes(self) -> None:
        backend, graph = self._item, self._item.create(None, {"year": 2012}, False)
        backend.add(graph, ["a", "b"], [(0, 1)], [{"size": 1}, {}], [{"km": 2.5}])
        backend.add(graph, ["a", "b", "c"], [(1, 2)], (), ())
        assert backend.graph_attributes(graph) == {"year": 2012}
        assert list(backend.node_attributes(graph)) == [{"size": 1}, {}, {}]
        pairs = zip(Pairs(backend.links(graph)), backend.link_attributes(graph), strict=True)
        assert {min(link): data for link, data in pairs} == {0: {"km": 2.5}, 1: {}}

    def test_clears_a_graph_to_reuse(self) -> None:
        graph = self._bowtie()
        assert rn.generate(3, 0, create_using=graph) is graph, "an instance must be reused"
        assert (list(self._item.labels(graph)), self._links(graph)) == ([0, 1, 2], [[0, 1], [1, 2]])

    def test_stamp_shows_a_change(self) -> None:
        graph = self._bowtie()
        for labels, links in ("abcde", [(0, 4)]), ("abcdef", []):
            stamp = self._item.stamp(graph)
            self._item.add(graph, list(labels), links, (), ())
            assert self._item.stamp(graph) != stamp, "the stamp must change with the graph"

    def test_generate(self) -> None:
        graph = rn.generate(9, 2, backend=self._item.name)
        assert self._links(graph) == self._links_of(rn.generate(9, 2, backend="networkx"))

    def test_check(self) -> None:
        for labels in _LABEL_KINDS:
            assert rn.check(self._bowtie(labels)).cut == (labels[2],)

    def test_harden(self) -> None:
        for labels in _LABEL_KINDS:
            graph = self._bowtie(labels)
            rn.harden(graph, 1).apply(graph)
            assert len(self._links(graph)) == 7, "the plan's one link must be added"
            assert _survives(5, self._links(graph), 1), "the link went to the wrong nodes"

    def test_grow(self) -> None:
        graph = rn.generate([7, 5, 3], 1, backend=self._item.name)
        grower = rn.Grower(graph, 1)
        grower.add_node(0, size=2)
        grower.extend([["x", "y"], 1])
        assert list(self._item.labels(graph)) == [7, 5, 3, 0, "x", "y", 6]
        assert self._item.node_attributes(graph)[3] == {"size": 2}
        assert len(self._links(graph)) == grower.lower_bound
        assert _survives(7, self._links(graph), 1), "links went to the wrong nodes"

    def test_removes_or_refuses(self) -> None:
        backend, graph = self._item, self._item.create(None, {}, True)
        links = [*_BOWTIE, (0, 0), (4, 3), (1, 3)]
        sizes = [{"size": node} for node in range(5)]
        backend.add(graph, [4, "b", 0, "d", 2], links, sizes, [{"km": sum(ab)} for ab in links])
        if not isinstance(self._item, Remover):
            _require_refusal(partial(rn.Grower(graph, 1).remove_node, "b"), self._links, graph)
            return
        stamp = backend.stamp(graph)
        backend.add_and_remove(graph, {"x": {"size": 9}}, [("x", 2), (2, "b")], [(2, "d")], [4])
        assert backend.stamp(graph) != stamp, "the stamp must change with the graph"
        labels = backend.labels(graph)
        size = [row["size"] for row in backend.node_attributes(graph)]
        assert dict(zip(labels, size, strict=True)) == {"b": 1, 0: 2, "d": 3, 2: 4, "x": 9}
        rows = zip(Pairs(backend.links(graph)), backend.link_attributes(graph), strict=True)
        found = [(sorted([size[a], size[b]]), row.get("km")) for (a, b), row in rows]
        kept = [([1, 2], 3), ([1, 3], 4), ([1, 4], None), ([2, 3], 5), ([2, 4], 6), ([4, 9], None)]
        assert sorted(found, key=str) == kept, "it must remove these links, every strand, no other"

    def test_churn(self) -> None:
        for rewire in (False, True) if isinstance(self._item, Remover) else ():
            graph = rn.generate(list("abcdefgh"), 2, backend=self._item.name)
            for leaving in "a", "hc", "bdefg":  # the graph is the whole state
                grower = rn.Grower(graph, 2, rewire=rewire)
                grower.add_nodes([f"{label}1" for label in leaving])
                grower.remove_nodes(list(leaving))
                rn.Grower(graph, 2).extend([[f"{leaving}2"], [f"{leaving}3"]])
                labels = self._item.labels(graph)
                assert not set(labels) & set(leaving), "nodes that left are still there"
                assert _survives(len(labels), self._links(graph), 2), (
                    "links went to the wrong nodes"
                )

    @staticmethod
    def _links_of(graph: Any) -> list[list[int]]:
        return sorted(map(sorted, graph.edges))


class GeneratorSuite(_Suite):
    """Tests a `GeneratorMethod` on every ``(nodes, failures)`` of `sizes` that it accepts."""

    _shelf = "generators"
    options: Mapping[str, Any] = MappingProxyType({})
    sizes: Sequence[tuple[int, int]] = tuple((n, f) for n in range(2, 17) for f in range(n - 1))

    def _graphs(self) -> dict[tuple[int, int], Any]:
        graphs, name = {}, self._item.name
        for nodes, failures in self.sizes:
            try:
                graphs[nodes, failures] = rn.generate(nodes, failures, method=name, **self.options)
            except rn.InputError:
                continue
        assert graphs, "it refused every size; set `sizes` to some that it takes"
        return graphs

    def test_describes_itself(self) -> None:
        _require_summary(self._item)

    def test_is_robust(self) -> None:
        for (nodes, failures), graph in self._graphs().items():
            assert nodes > 9 or _survives(nodes, graph.edges, failures), f"{nodes=}, {failures=}"

    def test_repeats(self) -> None:
        first, second = ([list(g.edges) for g in self._graphs().values()] for _ in range(2))
        assert first == second, "the same arguments must give the same links"


class GrowerSuite(_Suite):
    """Tests a `GrowerMethod` from nothing, on each requirement and batch size that it accepts."""

    _shelf = "growers"
    options: Mapping[str, Any] = MappingProxyType({})
    batch_sizes: Sequence[int] = (1, 2, 4)
    requirements: Sequence[Mapping[str, Any]] = (
        *({"failures": failures} for failures in range(4)),
        *({"fraction": fraction} for fraction in (0.25, 0.5)),
    )

    def _grower(self, graph: Any, requirement: Mapping[str, Any]) -> rn.Grower:
        return rn.Grower(graph, **requirement, method=self._item.name, **self.options)

    def _runs(self) -> list[tuple[Mapping[str, Any], int, Any]]:
        """Every step passes the exact check, or the grower raises an error that fails the test."""
        runs = []
        for requirement in self.requirements:
            for size in self.batch_sizes:
                graph = installed().backends["networkx"].create(None, {}, False)
                try:
                    self._grower(graph, requirement).extend([size] * (20 // size + 1))
                except rn.InputError:
                    continue
                runs.append((requirement, size, graph))
        assert runs, "it refused everything; set `requirements` and `batch_sizes` to suit it"
        return runs

    def test_describes_itself(self) -> None:
        _require_summary(self._item)

    def test_is_robust_and_resumes_from_its_own_graph(self) -> None:
        for requirement, size, graph in self._runs():
            self._grower(graph, requirement).extend([size] * 3)
            k = rn.Requirement(**requirement).connectivity(len(graph))
            assert rn.check(graph).connectivity >= k, f"{requirement}, batches of {size}"

    def test_lets_nodes_leave_or_refuses(self) -> None:
        for place, (requirement, size, graph) in enumerate(self._runs()):
            if not self._item.churn:
                leave = partial(self._grower(graph, requirement).remove_node, 0)
                _require_refusal(leave, lambda graph: list(graph.edges), graph)
                continue
            grower = self._grower(graph, {**requirement, "rewire": place % 2 == 1})
            for leaving in 1, 2, 9, 1, 99:  # each step passes the exact check, as in `_runs`
                nodes = list(graph)
                grower.remove_nodes((nodes[1::2] + nodes[::2])[:leaving])
                grower.extend([size] * 2)
                k = rn.Requirement(**requirement).connectivity(len(graph))
                assert rn.check(graph).connectivity >= k, f"{requirement}, after {leaving} left"

    def test_repeats(self) -> None:
        first, second = ([list(graph.edges) for *_, graph in self._runs()] for _ in range(2))
        assert first == second, "the same arguments must give the same links"


def _require_summary(method: Method) -> None:
    assert len(method.summary.strip().splitlines()) == 1, "the summary must be one line"


def _require_refusal(
    call: Callable[[], object], links: Callable[[Any], object], graph: Any
) -> None:
    before = links(graph)
    try:
        call()
    except rn.InputError:
        assert links(graph) == before, "a refusal must change nothing"
    else:
        raise AssertionError("removal is not offered, so it must be refused")


def _survives(nodes: int, links: Iterable[Sequence[int]], failures: int) -> bool:
    """Robustness by its definition: try every set of failures."""
    ends = list(map(set, links))
    for failed in combinations(range(nodes), failures):
        alive = set(range(nodes)) - set(failed)
        reached = {min(alive)}
        for _ in alive:
            reached.update(*(link for link in ends if link <= alive and link & reached))
        if reached != alive:
            return False
    return True
