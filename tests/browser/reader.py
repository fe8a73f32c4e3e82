"""A reader's browser: real Chromium, which may reach only what the test gives it."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from playwright.sync_api import expect, sync_playwright

DESKTOP = {"width": 1300, "height": 1300}
PHONE = {"width": 380, "height": 1300}
PATIENCE = 120_000  # ms: only a fault waits this long, and a busy machine is no fault

_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
NO_CHROMIUM = "Chromium was not found. Put it or Chrome on PATH, or set CHROMIUM to its path."

expect.set_options(timeout=PATIENCE)


def find_chromium():
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else _NAMES
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_FLAGS)
        yield browser
        browser.close()


def new_tab(browser, allowed="file://", viewport=DESKTOP, **options):
    """A page that lists in `.faults` each script error, missing file and outside request."""
    context = browser.new_context(viewport=viewport, service_workers="block", **options)
    tab = context.new_page()
    tab.set_default_timeout(PATIENCE)
    tab.faults = []

    def refuse(route):
        tab.faults.append(f"outside request: {route.request.url}")
        route.abort()

    def note_missing(request):
        address = urlsplit(request.url)
        # A request also fails when the page is left, or has no use for a script.
        if address.scheme == "file" and not Path(url2pathname(address.path)).exists():
            tab.faults.append(f"missing file: {request.url}")

    context.route(lambda url: not url.startswith((allowed, "data:", "blob:")), refuse)
    tab.on("requestfailed", note_missing)
    tab.on("pageerror", lambda error: tab.faults.append(f"script error: {error}"))
    return tab


def load(tab, path):
    """Open a built page, and wait for its explorers and formulas."""
    tab.goto(path.as_uri())
    expect(tab.locator(".explorer :disabled")).to_have_count(0)
    tab.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )


def unfold(tab):
    tab.evaluate("document.querySelectorAll('article details').forEach(d => { d.open = true })")


def controls_of(explorer):
    return explorer.locator("input, select").all()


def positions(control):
    """How many values a static control has."""
    return control.evaluate("c => c.options ? c.options.length : Number(c.max) + 1")


def move(control, position):
    control.evaluate(
        "(c, value) => { c.value = value; c.dispatchEvent(new Event('input')) }", str(position)
    )
