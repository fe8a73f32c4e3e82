"""The site as a whole: its links, menu and search; and each page for every kind of reader."""

from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import reader
from book_pages import PAGES, SITE

# A page opened from disk may not fetch its style sheets, which axe would preload.
AXE_OPTIONS = {"preload": False, "resultTypes": ["violations"]}


@cache
def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("name", PAGES)
def test_no_link_is_broken(built, name):
    page, broken = built(name), []
    for link in parsed(page).select("a[href]"):
        address = urlsplit(link["href"])
        if address.scheme:
            continue
        target = (page.parent / unquote(address.path)).resolve() if address.path else page
        if not target.is_file() or (
            address.fragment and not parsed(target).find(id=unquote(address.fragment))
        ):
            broken.append(link["href"])
    assert broken == []


def test_every_page_is_in_the_contents():
    assert {page.stem for page in (SITE.parents[1] / "book").glob("*.md")} == set(PAGES)


def test_there_is_no_binder_button_until_the_repository_is_named(built):
    named = 'url: ""' not in (SITE.parents[1] / "_config.yml").read_text("utf-8")
    assert bool(parsed(built("06_berens")).select("a[href*='/v2/']")) == named


@pytest.mark.parametrize("name", PAGES)
def test_light_and_dark_on_a_phone_and_a_desktop(new_tab, built, name):
    tab, faults = new_tab(), set()
    reader.load(tab, built(name))
    reader.unfold(tab)
    for question in tab.locator(".quiz fieldset").all():
        question.locator("input").first.check()
    tab.add_style_tag(content="*, ::before, ::after { transition: none !important }")
    for viewport, theme in ((reader.DESKTOP, "light"), (reader.PHONE, "dark")):
        tab.set_viewport_size(viewport)
        tab.evaluate("theme => { document.documentElement.dataset.theme = theme }", theme)
        tab.wait_for_timeout(500)  # the theme marks what scrolls a moment after a resize
        assert tab.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0
        found = Axe().run(tab, "article.bd-article", AXE_OPTIONS).response["violations"]
        faults |= {
            f"{theme}: {fault['id']}: {node['html'][:100]}"
            for fault in found
            for node in fault["nodes"]
            if fault["impact"] in ("serious", "critical")
        }
    assert sorted(faults) == []


def test_the_menu_opens_on_a_phone(new_tab, built):
    tab = new_tab(viewport=reader.PHONE)
    reader.load(tab, built("welcome"))
    tab.locator(".primary-toggle:visible").click()
    tab.locator(".bd-sidenav a:visible", has_text="6. ").first.click()
    expect(tab.locator("article h1")).to_contain_text("Berens")


def test_search_finds_a_chapter(new_tab, built):
    tab = new_tab()
    reader.load(tab, built("welcome"))
    tab.locator(".search-button__button:visible").first.click()
    field = tab.locator("input[name=q]:visible")
    field.fill("Lilliefors")
    field.press("Enter")
    tab.locator("#search-results a[href*='07_checks']").first.click()
    expect(tab.locator("article h1")).to_contain_text("7. ")


def test_one_switch_shows_the_code_of_every_page_and_is_remembered(new_tab, built):
    tab = new_tab()
    code = tab.locator("article .cell_input:visible")
    reader.load(tab, built("06_berens"))
    assert code.count() == 0
    switch = tab.locator(".code-switch:visible").last
    switch.scroll_into_view_if_needed()
    place = switch.bounding_box()["y"]
    switch.press("Enter")
    assert code.count() == tab.locator(".code-switch:visible").count() > 1
    assert switch.bounding_box()["y"] == pytest.approx(place, abs=2), "the page jumped"

    reader.load(tab, built("05_box_cox"))
    assert "THRESHOLD = 200" in code.first.inner_text()
    tab.get_by_role("button", name="Hide code").first.click()
    reader.load(tab, built("06_berens"))
    assert code.count() == 0


def test_going_deeper_is_folded_with_its_cells(new_tab, built):
    tab = new_tab()
    reader.load(tab, built("06_berens"))
    part = tab.locator("#going-deeper-three-routes-to-the-bound")
    output = part.get_by_text("handbook: a90/95")
    expect(output).to_be_hidden()
    part.locator("> details > summary").click()
    expect(output).to_be_visible()


def test_a_tap_enlarges_a_picture_on_a_phone_and_not_the_page(new_tab, built):
    tab = new_tab(viewport=reader.PHONE)
    reader.load(tab, built("05_box_cox"))
    picture = tab.locator(".lesson-figure img").first
    picture.click()
    assert picture.bounding_box()["width"] == int(picture.get_attribute("width")) > 600
    assert tab.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0
