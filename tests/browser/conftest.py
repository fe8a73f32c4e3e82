import os

import pytest

import reader
from book_pages import SITE
from lab import Lab, serve


@pytest.fixture(scope="session")
def browser():
    if not reader.find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reader.NO_CHROMIUM)
    with reader.chromium() as browser:
        yield browser


@pytest.fixture
def new_tab(browser):
    """`new_tab(**options)` gives a tab. A script error or outside request in it fails the test."""
    tabs = []

    def open_tab(**options):
        tabs.append(reader.new_tab(browser, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def built():
    """`built("06_berens")` is the path of that page in the site."""

    def path_of(name):
        path = SITE / "book" / f"{name}.html"
        assert path.exists(), f"{name} is not built. Run `python tasks.py book` first."
        return path

    return path_of


@pytest.fixture
def lab(new_tab, tmp_path):
    """Real JupyterLab, on a copy of the course because it saves what it opens."""
    with serve(tmp_path) as (address, token):
        yield Lab(new_tab(allowed=address), address, token)
