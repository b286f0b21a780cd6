"""A real Chromium, in which a page must show no error and ask for nothing."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
DRAWN = """() => [...document.querySelectorAll('.plot')].every((plot) => plot.querySelector('svg'))
    && !document.querySelector('#map:not([aria-busy=false])')"""


@pytest.fixture(scope="module")
def chromium():
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=[*QUIET.split(), "--disable-sync"])


@pytest.fixture
def opened(chromium):
    """Return a function that opens a report, and waits until it is drawn."""
    context, faults = chromium.new_context(offline=True, has_touch=True), []

    def open_report(path, width=1200):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 900})
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url.startswith((path.as_uri(), "blob:", "data:")) or faults.append(sent))
        page.goto(path.as_uri())
        page.wait_for_function(DRAWN)
        return page

    yield open_report
    context.close()
    assert faults == []
