"""Hardening, against its own proven bounds: no peer does this job."""

import resource
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from multiprocessing import get_context
from statistics import median
from time import perf_counter
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import robustnet_plugin as rn
from measuring import Row, scaling, seconds


def timed(graph: nx.Graph, failures: int, **options: Any) -> tuple[rn.Plan, float]:
    began = perf_counter()
    return rn.harden(graph, failures, **options), perf_counter() - began


def gap(plan: rn.Plan) -> float:
    return 0 if plan.optimal else plan.cost / plan.lower_bound - 1


def backbones() -> Iterator[Row]:
    """Every network of topohub's Topology Zoo and SNDlib, by links and, where it can be, by km."""
    results = {}
    for group in "topozoo", "sndlib":
        for file in sorted(files("topohub").joinpath("data", group).iterdir(), key=str):
            name = f"{group}/{file.name.removesuffix('.json')}"
            graph = rn.read(f"topohub:{name}")
            on_earth = all(abs(lat) <= 90 for _, (_, lat) in graph.nodes(data="pos"))
            for failures in range(1, min(3, len(graph) - 1)):
                for cost in [None, "km"][: 1 + on_earth]:
                    results[name, failures, cost] = timed(graph, failures, cost=cost)
    plans, times = zip(*results.values(), strict=True)
    proven, worst = sum(plan.optimal for plan in plans), max(results, key=lambda k: results[k][1])
    case = f"{len(plans)} cases on {len({name for name, _, _ in results})} backbones, f = 1 and 2"
    measured = f"{proven} proven optimal; largest gap {max(map(gap, plans)):.2%}"
    yield Row(case, measured, "gaps under 2%", max(map(gap, plans)) < 0.02)
    measured = f"median {median(times):.3f} s; slowest {max(times):.0f} s ({worst[0]})"
    yield Row("the same, time", measured, "median under 0.5 s", median(times) < 0.5)


def trees() -> Iterator[Row]:
    small, large = (nx.random_labeled_tree(nodes, seed=0) for nodes in (10_000, 100_000))
    degrees = [degree for _, degree in large.degree]
    fewest, plan = max(max(degrees) - 1, (degrees.count(1) + 1) // 2), rn.harden(large, 1)
    measured = f"{plan.cost:,} links; Eswaran-Tarjan {fewest:,}"
    yield Row("100,000-node tree, f = 1", measured, "equal", plan.cost == fewest)
    times = (seconds(lambda tree=tree: rn.harden(tree, 1)) for tree in (small, large))
    yield scaling("the same, from 10,000 nodes, time", *times, "s", 20)
    for failures in 2, 3:
        plan, time = timed(small, failures)
        measured = f"{plan.cost:,} links, {gap(plan):.2%} over the bound, in {time:.2g} s"
        yield Row(f"10,000-node tree, f = {failures}", measured, "within 1%", gap(plan) <= 0.01)


def spanning_tree(nodes: int) -> nx.Graph:
    points, graph = np.random.default_rng(0).random((nodes, 2)), nx.Graph()
    graph.add_nodes_from((node, {"pos": point}) for node, point in enumerate(points))
    for a, b, c in Delaunay(points).simplices.tolist():
        for u, v in (a, b), (b, c), (c, a):
            graph.add_edge(u, v, weight=np.linalg.norm(points[u] - points[v]))
    return nx.minimum_spanning_tree(graph)


def by_distance(nodes: int, failures: int) -> tuple[rn.Plan, float, float]:
    plan, time = timed(spanning_tree(nodes), failures, cost="euclidean")
    return plan, time, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3


def points() -> Iterator[Row]:
    for nodes, failures in (1000, 1), (1000, 2), (10_000, 1), (10_000, 2):
        with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:  # for its peak memory
            plan, time, memory = fresh.submit(by_distance, nodes, failures).result()
        case = f"spanning tree of {nodes:,} points, euclidean, f = {failures}"
        measured = f"{gap(plan):.2%} over the bound, in {time:.1f} s and {memory:,.0f} MB"
        if nodes == 1000:
            yield Row(case, measured, "within 5% in 60 s", gap(plan) <= 0.05 and time <= 60)
        else:
            yield Row(case, measured, "valid in 60 s and 2,000 MB", time <= 60 and memory < 2000)


def rows() -> Iterator[Row]:
    yield from backbones()
    yield from trees()
    yield from points()
