import os
import shutil

import pytest

import robustnet_plugin as rn


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. If the setting CHROMIUM names one, it is an error not to find it."""
    named = os.environ.get("CHROMIUM")
    path = shutil.which(named or "chromium")
    if path is None:
        stop = pytest.fail if named else pytest.skip
        stop(f"no browser {named or 'chromium'!r} was found, so the web page is not tested")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def tab(browser):
    """One tab for all tests, because opening one takes longer than most of them do."""
    tab = browser.new_page(reduced_motion="reduce", has_touch=True, offline=True)
    tab.set_default_timeout(60_000)
    return tab


@pytest.fixture
def visit(tab, tmp_path):
    """Writes a page and opens it. It may log nothing, raise nothing and ask for nothing."""
    opened, requests, trouble = [], [], []
    listeners = {
        "request": lambda request: requests.append(request.url),
        "console": lambda message: trouble.append(message.text),
        "pageerror": lambda error: trouble.append(error.stack),
        "dialog": lambda dialog: (trouble.append(dialog.message), dialog.dismiss()),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)
    tab.set_viewport_size({"width": 1100, "height": 700})
    tab.emulate_media(color_scheme="light")

    def visit(graph, result=None):
        path = tmp_path / f"{len(opened)}.html"
        rn.plot(graph, path, result=result)
        opened.append(path.as_uri())
        tab.goto(opened[-1])
        return tab

    yield visit
    tab.evaluate("new Promise(requestAnimationFrame)")
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert (trouble, requests) == ([], opened)
