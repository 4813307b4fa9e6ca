"""How smooth the web page is on a large real network, in headless Chromium."""

import os
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

import robustnet_plugin as rn
from measuring import Row, seconds

# The median milliseconds for an action and the picture that follows. Reading a pixel waits for it.
TIMED = """act => {
    const times = Array.from({length: 21}, (_, turn) => {
        const began = performance.now();
        act(turn);
        app.chart.draw();
        app.chart.canvas.getContext("2d").getImageData(0, 0, 1, 1);
        return performance.now() - began;
    });
    return times.sort((a, b) => a - b)[10];
}"""
ACTIONS = [
    ("a frame while panning", "() => app.chart.camera.pan(2, 1)", 33),
    ("from failing a node to its picture", "index => app.toggle({kind: 'nodes', index})", 100),
]


def rows() -> Iterator[Row]:
    graph = rn.read("topohub:backbone/world")
    chromium = shutil.which(os.environ.get("CHROMIUM") or "chromium")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "world.html")
        taken = seconds(partial(rn.plot, graph, path))
        measured = f"{taken:.2f} s, {path.stat().st_size / 1000:,.0f} kB"
        yield Row("writing the page of `backbone/world`", measured, "under 1 s", taken < 1)
        if chromium is None:
            yield Row("that page in a browser", "no browser was found", "smooth", False)
            return
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.goto(path.as_uri())
        for case, action, most in ACTIONS:
            taken = page.evaluate(f"({TIMED})({action})")
            yield Row(f"on that page, {case}", f"{taken:.0f} ms", f"under {most} ms", taken < most)
