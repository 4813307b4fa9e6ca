"""The paper's growers, its printed examples, and each place where it is wrong."""

import random
from fractions import Fraction

import networkx as nx
import pytest

import robustnet_plugin as rn
from oracles import connectivity, empty, grow_and_verify, link_count, link_set, simple

# From the proof of Lemma 2: the two nodes of the second half that each of the first is linked to.
PRINTED = {
    8: [(5, 7), (4, 6), (4, 5), (6, 7)],
    10: [(7, 9), (6, 8), (5, 7), (5, 6), (8, 9)],
    12: [(9, 11), (8, 10), (7, 9), (6, 8), (6, 7), (10, 11)],
}


def two_halves(crossing):
    graph = nx.disjoint_union(*[nx.complete_graph(len(crossing))] * 2)
    graph.add_edges_from((a, b) for a, others in enumerate(crossing) for b in others)
    return graph


def steps(graph, batches, failures=0, fraction=0, **options):
    grower = rn.Grower(graph, failures, fraction=fraction, **options)
    needed = failures if callable(failures) else lambda n: int(fraction * n) + failures
    return list(grow_and_verify(grower, batches, needed))


@pytest.mark.parametrize("nodes", PRINTED)
def test_the_printed_matrices(nodes, backend):
    ours = rn.generate(nodes, nodes // 2, method="two-cliques", backend=backend)
    assert nx.is_isomorphic(simple(ours), two_halves(PRINTED[nodes]))


@pytest.mark.parametrize("f", range(7))
def test_theorems_5_and_6(f, backend):
    k = f + 1
    for n, links in steps(empty(backend), [1] * 24, f, method="ring"):
        assert links == (k * n - k * (k + 1) // 2 if n > k else n * (n - 1) // 2)
    for founders in range(f + 2, f + 6):
        start = rn.generate(founders, f, backend=backend)
        for n, links in steps(start, [1, 1, 3, 1, 2, 6, 1], f, method="ring"):
            assert links <= k * n


@pytest.mark.parametrize("seed", range(15))
def test_lemma_4(seed, backend):
    draw = random.Random(seed)
    failures = [draw.randrange(8) for _ in range(40)].__getitem__
    batches = draw.choices([1, 1, 1, 2, 3], k=12)
    assert steps(empty(backend), batches, failures, method="ring")[-1][0] == sum(batches)


@pytest.mark.parametrize("fraction", [Fraction(1, 10), Fraction(1, 4), Fraction(9, 20)])
def test_theorem_7(fraction, backend):
    for n, links in steps(
        empty(backend), [2, 2, 2, 4, 2, 6, 2, 2, 2], 0, fraction, method="twin-rings"
    ):
        assert links <= n * n / 4
    start = rn.generate(10, int(10 * fraction), method="twin-rings", backend=backend)
    for n, links in steps(start, [2, 2, 4, 2, 2, 2], 0, fraction, method="twin-rings"):
        assert links <= n * n / 4


@pytest.mark.parametrize("groups", [3, 4, 5])
@pytest.mark.parametrize("share", [1, Fraction(1, 2)])
def test_theorem_8(groups, share, backend):
    options = {"fraction": Fraction(share, groups), "method": "multi-ring", "groups": groups}
    starts = [empty(backend), rn.generate(3 * groups, 3, method="clique-cycle", backend=backend)]
    for start in starts:
        for n, links in steps(start, [groups, groups, 2 * groups, groups], **options):
            assert links <= n * n / (2 * groups) + n / 2


@pytest.mark.parametrize(("method", "width"), [("twin-rings", 2), ("multi-ring", 4)])
@pytest.mark.parametrize("f", range(6))
def test_rings_that_start_too_short_for_a_constant_f(method, width, f, backend):
    n, links = steps(empty(backend), [width] * 7, f, method=method)[-1]
    assert links <= (f + 2) * n


@pytest.mark.parametrize("extra", range(4))
def test_theorems_9_and_10(extra, backend):
    batches = [2] * 6 + [4, 2]
    for n, links in steps(empty(backend), batches, extra, Fraction(1, 2), method="two-cliques"):
        if n >= 2 * extra + 2:
            assert links == n * n // 4 + n * (extra + 1) - (extra + 1) * (extra + 2)


def test_theorem_9_from_theorem_2(backend):
    start = rn.generate(12, 6, method="two-cliques", backend=backend)
    for n, links in steps(start, [2, 2, 4], 0, Fraction(1, 2), method="two-cliques"):
        assert links <= n * n // 4 + n - 2


@pytest.mark.parametrize(
    ("method", "batch", "requirement", "start"),
    [
        ("ring", 1, {"failures": 2}, nx.Graph()),
        ("ring", 1, {"fraction": 0.2}, rn.generate(11, 2)),
        ("twin-rings", 2, {"fraction": 0.2}, rn.generate(14, 2, method="twin-rings")),
        ("multi-ring", 4, {"fraction": 0.125, "groups": 4}, nx.Graph()),
        ("two-cliques", 2, {"fraction": 0.5, "failures": 1}, nx.Graph()),
    ],
)
@pytest.mark.parametrize("suffix", ["graphml", "gml", "json"])
def test_a_reloaded_graph_carries_on_as_if_never_saved(
    method, batch, requirement, start, suffix, backend, folder
):
    straight = start.copy()
    rn.Grower(straight, method=method, **requirement).extend([batch] * 12)
    rn.write(start, f"g.{suffix}")
    for _ in range(4):
        graph = rn.read(f"g.{suffix}", backend=backend)
        rn.Grower(graph, method=method, **requirement).extend([batch] * 3)
        rn.write(graph, f"g.{suffix}")
    assert link_set(nx.relabel_nodes(simple(graph), int)) == link_set(straight)


@pytest.mark.parametrize(
    ("graph", "options", "batch", "message"),
    [
        (nx.Graph(), {"method": "twin-rings"}, 3, "multiple of 2 nodes, not 3"),
        (nx.Graph(), {"method": "multi-ring", "groups": 5}, 4, "multiple of 5 nodes, not 4"),
        (nx.Graph(), {"method": "multi-ring", "groups": 2}, 2, "3 or more"),
        (nx.Graph(), {"method": "twin-rings", "fraction": 0.5}, 2, "less than half"),
        (nx.Graph(), {"method": "multi-ring", "fraction": 0.3}, 4, "at most 1/4"),
        (nx.Graph(), {"method": "two-cliques", "fraction": 0.25}, 2, "fraction=1/2"),
        (nx.Graph(), {"method": "ring", "max_degree": 4}, 1, "no option 'max_degree'"),
        (nx.petersen_graph(), {"method": "ring", "failures": 2}, 1, "'minimal' continues"),
        (nx.cycle_graph(5), {"method": "twin-rings"}, 2, "not a multiple of 2"),
        (
            nx.cycle_graph(8),
            {"method": "twin-rings", "failures": lambda n: n // 10 * 7},
            2,
            "=7 at",
        ),
    ],
)
def test_what_a_theorem_does_not_cover_is_refused(graph, options, batch, message):
    before = link_set(graph)
    with pytest.raises(rn.InputError, match=message):
        rn.Grower(graph, **options).add_nodes(batch)
    assert link_set(graph) == before


def test_error_no_failures_take_a_path_not_half_a_link_a_node_nor_a_cycle():
    assert link_count(rn.generate(8, 0)) == 7
    assert not nx.is_connected(nx.Graph([(0, 1), (2, 3), (4, 5), (6, 7)]))


def test_error_theorem_2_needs_one_cycle_of_cross_links():
    assert connectivity(two_halves([(4, 5), (4, 5), (6, 7), (6, 7)])) == 4
    assert connectivity(rn.generate(8, 4, method="two-cliques")) == 5


def test_error_theorem_3_is_not_minimal_for_one_failure():
    ours = rn.generate(8, 1, method="twin-rings")
    assert (link_count(ours), connectivity(ours)) == (8, 2)
    assert link_count(nx.circular_ladder_graph(4)) > 8


def test_error_theorem_4_needs_a_cycle_for_each_node_of_a_clique_and_takes_odd_groups():
    ours = rn.generate(15, 5, method="clique-cycle", groups=3)
    assert nx.is_isomorphic(ours, nx.cartesian_product(nx.complete_graph(5), nx.cycle_graph(3)))


def test_error_theorem_6_depends_on_where_nodes_are_inserted():
    appended = nx.Graph()
    for n in range(4, 101):
        appended.update(nx.hkn_harary_graph(3, n))
    ours = rn.Grower(nx.Graph(), 2, method="ring")
    ours.extend([1] * 100)
    assert link_count(appended) > 1300
    assert link_count(ours.graph) == 294


def test_error_lemma_4_is_not_robust_when_f_rises_to_an_even_number():
    as_written = nx.cycle_graph(7)
    as_written.add_edges_from([(7, 0), (7, 1), (7, 5), (7, 6), *((i, i + 4) for i in range(4))])
    assert connectivity(as_written) == 3
    grower = rn.Grower(nx.cycle_graph(7), lambda n: 1 if n < 8 else 4, method="ring")
    grower.add_node()
    assert connectivity(grower.graph) == 5


def test_error_theorem_7_is_far_from_minimal():
    grower = rn.Grower(nx.Graph(), fraction=0.1, method="twin-rings")
    grower.extend([2] * 120)
    assert 3000 <= link_count(grower.graph) < 3400 < 240**2 / 4


def test_error_theorem_8_promises_less_than_lemma_1_allows():
    n, links = steps(nx.Graph(), [4] * 6, 0, Fraction(1, 4), method="multi-ring")[-1]
    assert n * n / 8 < (n // 4 + 1) * n / 2 == links == n * n / 8 + n / 2


def test_error_theorem_10_counts_cross_links_twice():
    n, links = steps(nx.Graph(), [2] * 10, 2, Fraction(1, 2), method="two-cliques")[-1]
    assert links == 148 < n * n / 4 + 2 * n * (2 + 3 / 4) - 2 * 3 * 4
