"""Rewrite the table and the chart that compare the paper with ``minimal``, in the given folder."""

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import igraph as ig
import numpy as np
from matplotlib.figure import Figure

import robustnet_plugin as rn
from robustnet_plugin.bounds import moore_bound

NODES = 1000


class Case(NamedTuple):
    title: str
    method: str
    batch: int
    requirement: dict[str, Any]
    papers_bound: Callable[[int], float]


CASES = [
    Case("Theorem 5: f = 3", "ring", 1, {"failures": 3}, lambda n: 4 * n),
    Case("Theorem 6: f = 2", "ring", 1, {"failures": 2}, lambda n: 3 * n + n * n / 8),
    Case("Lemma 4: f = N/10", "ring", 1, {"fraction": 0.1}, lambda n: n * (n - 1) / 2),
    Case("Theorem 7: f = N/10", "twin-rings", 2, {"fraction": 0.1}, lambda n: n * n / 4),
    Case("Theorem 8: f = N/20", "multi-ring", 4, {"fraction": 0.05}, lambda n: n * n / 8 + n / 2),
    Case("Theorem 9: f = N/2", "two-cliques", 2, {"fraction": 0.5}, lambda n: n * n / 4 + n - 2),
]


def grown(case: Case, method: str) -> tuple[int, int, int]:
    """The links, the lower bound and the diameter."""
    options = {"groups": case.batch} if method == "multi-ring" else {}
    grower = rn.Grower(ig.Graph(), method=method, **case.requirement, **options)
    grower.extend([case.batch] * (NODES // case.batch))
    return grower.graph.ecount(), grower.lower_bound, grower.graph.diameter()


def table(results: list[list[int]]) -> str:
    lines = [
        "| Growth | Batch | Paper's bound | Paper's method | `minimal` | Lower bound "
        "| Diameter: paper's method | `minimal` |",
        "|---|" + "--:|" * 7,
    ]
    for case, numbers in zip(CASES, results, strict=True):
        lines.append(f"| {case.title} | {case.batch} | {' | '.join(f'{x:,}' for x in numbers)} |")
    lines += ["", "| Generated | Links | Diameter: `harary` | `low-diameter` | Moore bound |"]
    lines.append("|---|" + "--:|" * 4)
    for failures in 2, 3, 5:
        ring, short = (
            rn.generate(10_000, failures, method=method, backend="igraph")
            for method in ("harary", "low-diameter")
        )
        numbers = (
            short.ecount(),
            ring.diameter(),
            short.diameter(),
            moore_bound(10_000, failures + 1),
        )
        lines.append(f"| N = 10,000, f = {failures} | {' | '.join(f'{x:,}' for x in numbers)} |")
    return "\n".join(lines)


def chart(results: list[list[int]]) -> Figure:
    figure = Figure((11, 4.2), layout="constrained")
    links, diameters = figure.subplots(1, 2, sharey=True)
    columns, rows = np.array(results).T, np.arange(len(CASES))
    series = [("paper's bound", "#8C8C8C"), ("paper's method", "#E69F00"), ("minimal", "#0072B2")]
    for place, (name, colour) in enumerate(series):
        places = rows + 0.28 * (place - 1)
        bars = links.barh(places, columns[place] / columns[3], 0.26, color=colour, label=name)
        links.bar_label(bars, fmt="%.2f", padding=3)
        if place:
            diameters.bar_label(
                diameters.barh(places, columns[3 + place], 0.26, color=colour), padding=3
            )
    links.set(xscale="log", xlim=(0.7, 70), title="Links, as a multiple of the lower bound")
    links.set_xticks([1, 2, 5, 10, 20, 50], [1, 2, 5, 10, 20, 50])
    links.set_yticks(rows, [case.title for case in CASES])
    links.invert_yaxis()
    diameters.set(title="Diameter", xmargin=0.1)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def main(docs: Path) -> None:
    results = []
    for case in CASES:
        (paper, _, long), (ours, bound, short) = grown(case, case.method), grown(case, "minimal")
        results.append([int(case.papers_bound(NODES)), paper, ours, bound, long, short])
    page = docs / "guarantees.md"
    between = r"(?s)(?<=<!-- comparison -->\n).*(?=\n<!-- /comparison -->)"
    page.write_text(re.sub(between, table(results), page.read_text()))
    chart(results).savefig(docs / "comparison.png", dpi=110)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
