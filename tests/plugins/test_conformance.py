"""Our own plugins pass the conformance suite, and broken ones fail it."""

from itertools import count
from types import SimpleNamespace

import pytest

import robustnet_plugin as rn
from robustnet_igraph import IgraphBackend
from robustnet_plugin.generators.harary import harary
from robustnet_plugin.growers.minimal import Minimal
from robustnet_plugin.registry import installed
from robustnet_plugin.testing import BackendSuite, GeneratorSuite, GrowerSuite


def failures_of(suite, plugin):
    """The names of the suite's tests that fail."""
    failed = set()
    for name in filter(lambda name: name.startswith("test_"), dir(suite)):
        case = type("Case", (suite,), {"plugin": plugin})()
        case.setup_method()
        try:
            getattr(case, name)()
        except Exception:
            failed.add(name)
        finally:
            case.teardown_method()
    return failed


class TestNetworkx(BackendSuite):
    plugin = "networkx"


class TestIgraph(BackendSuite):
    plugin = "igraph"


@pytest.mark.parametrize("name", installed().generators.items)
def test_our_generators_pass(name):
    assert not failures_of(GeneratorSuite, name)


@pytest.mark.parametrize("name", installed().growers.items)
def test_our_growers_pass(name):
    assert not failures_of(GrowerSuite, name)


@pytest.mark.parametrize(
    ("method", "fault", "caught_by"),
    [
        ("owns", lambda self, graph: True, "test_owns_only_its_own_graphs"),
        ("labels", lambda self, graph: range(graph.vcount()), "test_keeps_labels_and_links"),
        ("links", lambda self, graph: graph.get_edgelist()[1:], "test_keeps_labels_and_links"),
        ("node_attributes", lambda self, graph: [{}] * graph.vcount(), "test_keeps_attributes"),
        ("stamp", lambda self, graph: graph.vcount(), "test_stamp_shows_a_change"),
    ],
)
def test_a_broken_backend_fails(method, fault, caught_by):
    broken = type("Broken", (IgraphBackend,), {"name": "broken", method: fault})
    assert caught_by in failures_of(BackendSuite, broken())


def refuse(*_):
    raise rn.InputError("no")


@pytest.mark.parametrize(
    ("build", "caught_by"),
    [
        (lambda n, f: harary(n, f)[: -1 if n == 13 else None], "test_is_robust"),
        (lambda n, f, *, calls=count(): (harary(n, f) + next(calls) // 7) % n, "test_repeats"),  # noqa: B008
        (refuse, "test_is_robust"),
    ],
)
def test_a_broken_generator_fails_even_if_it_claims_a_proof(build, caught_by):
    broken = rn.GeneratorMethod(name="broken", summary="Broken", build=build, proven=True)
    assert caught_by in failures_of(GeneratorSuite, broken)


@pytest.mark.parametrize(
    "start",
    [
        lambda topology, requirement: Minimal(topology, rn.Requirement(1)),
        lambda topology, requirement: Minimal(rn.Topology(0), requirement),
        lambda topology, requirement: SimpleNamespace(add=lambda count: []),
    ],
    ids=["ignores the requirement", "cannot resume", "links nothing"],
)
def test_a_broken_grower_fails(start):
    broken = rn.GrowerMethod(name="broken", summary="Broken", start=start, proven=True)
    assert "test_is_robust_and_resumes_from_its_own_graph" in failures_of(GrowerSuite, broken)
