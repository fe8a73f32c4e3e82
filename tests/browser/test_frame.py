"""The frame itself, on a small course that uses each of its parts and makes each mistake."""

import base64
import itertools
import shutil
import subprocess
import sys
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

import reader
from book_pages import ROOT

HIDDEN = ":jupyter: {source_hidden: true}\n\n"
START = """import warnings
from mapod_teach.errors import InputError, warn
from mapod_teach.show import lesson
from mapod_teach.show.style import new_figure
lesson.start()"""
EXPLORER = """def draw(n, kind):
    if (n, kind) == (3, "b"):
        raise InputError("Too <few>.")
    fig, ax = new_figure()
    ax.plot([0, n], "o" if kind == "a" else "-")
    return fig, {"setting": f"{n}{kind}", "a90": float("nan")}

n, kind = lesson.Slider("N", [1, 2, 3], 2), lesson.Choice("Kind", {"<A>": "a", "B": "b"}, "b")
lesson.explore(draw, n=n, kind=kind, caption="A caption", alt="A line")"""


def cell(code):
    return f"```{{code-cell}} ipython3\n{code}\n```"


def build(folder, *parts):
    """Build a course of one page, as `python tasks.py book` does."""
    shutil.copy(ROOT / "_config.yml", folder)
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/page\n")
    (folder / "book").mkdir()
    (folder / "book/page.md").write_text("\n\n".join(["# A page", cell(HIDDEN + START), *parts]))
    command = [sys.executable, "-m", "mapod_teach.course", "book"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    result = build(
        folder,
        cell(HIDDEN + EXPLORER),
        cell("for _ in range(3):\n    warn('Only <20> flaws.')"),
        cell(":alt: Empty axes\n\nnew_figure()[0]"),
        ":::{dropdown} Solution\nIn words.\n:::",
        cell(f":tags: [solution]\n{HIDDEN}print(6 * 7)"),
    )
    assert result.returncode == 0, result.stderr
    return folder / "_build/html/book/page.html"


def test_every_setting_shows_its_own_frame_or_its_refusal(new_tab, page):
    tab = new_tab()
    reader.load(tab, page)
    readout, picture = tab.locator(".explorer-readout"), tab.locator(".explorer img")
    for (label, kind), n in itertools.product([("B", "b"), ("<A>", "a")], [1, 2, 3]):
        tab.get_by_label("Kind", exact=True).select_option(label=label)
        tab.get_by_label("N", exact=True).fill(str(n - 1))
        refused = (n, kind) == (3, "b")
        expect(readout).to_have_text(
            "Too <few>." if refused else f"setting: {n}{kind} a90: not reached"
        )
        assert picture.is_visible() != refused


def test_without_javascript_and_in_print_the_starting_frame_shows(new_tab, page):
    printed, bare = new_tab(), new_tab(java_script_enabled=False)
    printed.emulate_media(media="print")
    reader.load(printed, page)
    bare.goto(page.as_uri())
    for tab in (printed, bare):
        assert tab.locator(".explorer img").is_visible()
        assert "setting: 2b" in tab.locator(".explorer-readout").inner_text()
    unpacked, embedded = (
        tab.locator(".explorer img").get_attribute("src").partition(",")[2]
        for tab in (printed, bare)
    )
    assert unquote(unpacked) == base64.b64decode(embedded).decode()
    assert bare.get_by_label("N", exact=True).is_disabled()


def test_plumbing_is_gone_and_notices_plots_and_solutions_show_once(new_tab, page):
    tab = new_tab()
    reader.load(tab, page)
    assert "lesson." not in tab.locator("article.bd-article").text_content()
    assert tab.locator(".lesson-notice").all_inner_texts() == ["Take care. Only <20> flaws."]
    assert tab.get_by_alt_text("Empty axes").count() == 1
    answer = tab.locator("details .cell_output", has_text="42")
    expect(answer).to_be_hidden()
    tab.locator("summary", has_text="Solution").press("Enter")
    expect(answer).to_be_visible()


def test_each_mistake_fails_the_build_and_is_named(tmp_path):
    result = build(
        tmp_path,
        cell(HIDDEN + "warnings.warn('Overflow')"),
        cell("new_figure()[0]"),
        cell("import ipywidgets\nipywidgets.IntSlider()"),
        "[chapter 99](99_absent.md)",
        cell(f":tags: [solution]\n{HIDDEN}pass"),
        cell(HIDDEN + "lesson.says('0.31', 0.32)"),
    )
    assert result.returncode != 0
    for cause in [
        "page.md:13: WARNING: This cell wrote a warning",
        "no alt text",
        "A widget cannot work",
        "99_absent",
        "A solution cell must follow",
        "The text says 0.31, but the code gives 0.32",
        "The build failed",
    ]:
        assert cause in result.stderr
