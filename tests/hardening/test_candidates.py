"""The shapes that candidates come in, and prices of every size."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import robustnet_plugin as rn

PATH = nx.path_graph("abcd")
QUOTES = {("a", "d"): 9, ("a", "c"): 2, ("b", "d"): 3}
FIVE = {(0, 2): 7, (0, 3): 10, (1, 2): 7, (1, 3): 5, (1, 4): 9, (2, 3): 3, (2, 4): 5, (3, 4): 13}


def quoted(kind, key):
    return kind([(*pair, {key: price, "note": "x"}) for pair, price in QUOTES.items()])


@pytest.mark.parametrize(
    "candidates",
    [
        QUOTES,
        {frozenset(pair): price for pair, price in QUOTES.items()},
        {pair: {"price": price} for pair, price in QUOTES.items()},
        [[*pair, Fraction(price)] for pair, price in QUOTES.items()],
        [*((*pair, np.float32(price)) for pair, price in QUOTES.items()), ("c", "a", 50)],
        quoted(nx.Graph, "price").edges,
        quoted(nx.Graph, "price").edges(data=True),
        quoted(nx.Graph, "weight").edges(data="weight"),
        quoted(nx.MultiGraph, "price").edges,
        quoted(nx.MultiGraph, "weight").edges(data="weight", keys=True),
    ],
)
def test_every_shape_keeps_its_prices(candidates):
    plan = rn.harden(PATH, 1, candidates=candidates)
    assert (plan.links, plan.prices) == ((("a", "c"), ("b", "d")), (2, 3))


@pytest.mark.parametrize(
    "candidates",
    [
        list(QUOTES),
        set(map(frozenset, QUOTES)),
        dict.fromkeys(QUOTES),
        quoted(nx.Graph, "weight").edges,
        nx.MultiGraph([*QUOTES, *QUOTES]).edges,
        nx.MultiGraph([*QUOTES, *QUOTES]).edges(),
        nx.MultiGraph([*QUOTES, *QUOTES]).edges("abcd", keys=True),
    ],
)
def test_without_prices_links_are_counted(candidates):
    plan = rn.harden(PATH, 1, candidates=candidates)
    assert (plan.links, plan.cost) == ((("a", "d"),), 1)


@pytest.mark.parametrize(
    ("candidates", "message"),
    [
        ({"ad": 1}, "must be a pair of labels, not 'ad'"),
        ({"a": {"d": 1}}, "must be a pair of labels, not 'a'"),
        ({("a", "d", 0): 1}, "must be a pair of labels"),
        ([{"a": 1, "d": 2}], r"must be \(a, b\)"),
        ([{"a", "d", 5}], r"must be \(a, b\)"),
        ([("a", "d", 0, 5)], r"must be \(a, b\)"),
        (PATH, r"must be \(a, b\)"),
        (PATH.nodes, r"must be \(a, b\)"),
        ({("a", "d"): [1, 2]}, r"costs \[1, 2\]"),
        ([("a", "d", np.ones(2))], "costs array"),
        ([("a", "d", 10**400)], "a cost must be a number"),
        ([("a", "d", {"Price": 5})], "key 'Price'.*did you mean 'price'"),
        (5, "must be a list"),
    ],
)
def test_any_other_shape_is_refused(candidates, message):
    with pytest.raises(rn.InputError, match=message):
        rn.harden(PATH, 1, candidates=candidates)


@pytest.mark.parametrize("unwanted", [1e9, 1e12, 1e100, 1e308, math.inf])
def test_a_huge_price_hides_no_better_plan(unwanted):
    plan = rn.harden(nx.empty_graph(5), 1, max_degree=2, candidates={**FIVE, (0, 4): unwanted})
    assert (plan.cost, plan.lower_bound, plan.optimal) == (36, 36, True)


@pytest.mark.parametrize("mark", [1e12, 1e308])
def test_small_prices_count_beside_huge_ones_that_must_be_paid(mark):
    """Two links at the mark lead to node 0, whatever the plan, so their sum may overflow."""

    def price(a, b, mark):
        return mark if a == 0 else 1 + (a * b * 7 + a + b) % 23

    plan, plain = (
        rn.harden(nx.empty_graph(9), 1, cost=lambda a, b, m=m: price(a, b, m)) for m in (mark, 1000)
    )
    assert sorted(plan.prices)[-2:] == [mark, mark]
    assert sum(sorted(plan.prices)[:-2]) == plain.cost - 2000
    assert (plan.cost, plan.optimal) == (2 * mark + plain.cost - 2000, True)


def test_a_function_is_asked_once_for_each_missing_link():
    for nodes in 7, 8:
        graph, asked = nx.path_graph(nodes), []
        rn.harden(graph, 2, cost=lambda a, b, asked=asked: asked.append((a, b)) or b - a)
        assert sorted(asked) == sorted(map(tuple, map(sorted, nx.non_edges(graph))))
