"""Take the README's picture of the web page: ``python docs/screenshot.py docs/page.png``."""

import io
import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

import robustnet_plugin as rn

chromium = shutil.which(os.environ.get("CHROMIUM") or "chromium")
if chromium is None:
    sys.exit("No browser was found. Install chromium, or set CHROMIUM to its path.")

graph = rn.read("topohub:topozoo/Geant2012")
with TemporaryDirectory() as folder, sync_playwright() as playwright:
    path = Path(folder, "page.html")
    rn.plot(graph, path, result=rn.harden(graph, 1, cost="km"))
    browser = playwright.chromium.launch(executable_path=chromium)
    page = browser.new_page(viewport={"width": 1360, "height": 800}, device_scale_factor=1.5)
    page.goto(path.as_uri())
    page.get_by_label("Before", exact=True).check()
    page.locator(".spot").first.click()
    shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
shot.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1000, dither=Image.Dither.NONE).save(
    sys.argv[1], optimize=True
)
