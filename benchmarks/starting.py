"""Reading files, and start-up times."""

import random
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx

import robustnet_plugin as rn
from measuring import Row, faster, seconds

# networkx does this for each backend when it is imported.
BACKEND_INFO = """
import time, importlib.metadata as m
(point,) = m.entry_points(group="networkx.backend_info", name="robustnet")
began = time.perf_counter()
point.load()()
print(time.perf_counter() - began)
"""


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        large, small = Path(folder, "large.txt"), Path(folder, "small.graphml")
        links = (random.sample(range(250_000), 2) for _ in range(10**6))
        large.write_text(
            "".join(f"n{a} n{b}\n" for a, b in {tuple(sorted(link)) for link in links})
        )
        peer = seconds(partial(nx.read_edgelist, large))
        ours = seconds(partial(rn.read, large))
        yield faster("read a million links, to `read_edgelist`", ours, peer, 1)

        rows = large.read_text().splitlines()
        large.write_text("".join(f"{row} {random.random():.4f}\n" for row in rows))
        peer = seconds(partial(nx.read_weighted_edgelist, large))
        ours = seconds(partial(rn.read, large))
        yield faster("the same with weights, to `read_weighted_edgelist`", ours, peer, 1)

        rn.write(rn.generate(50, 2), small)
        command = Path(sys.executable).with_name("robustnet")
        ours = seconds(partial(run, command, "check", small), 10)
        peer = seconds(partial(run, sys.executable, "-c", "import networkx, numpy"), 10)
        yield faster("a small `robustnet check`, to importing networkx and numpy", ours, peer, 0.5)
    added = 1000 * min(float(run(sys.executable, "-c", BACKEND_INFO)) for _ in range(5))
    yield Row("added to `import networkx`", f"{added:.2f} ms", "under 5 ms", added < 5)
