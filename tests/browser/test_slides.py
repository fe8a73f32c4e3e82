"""The slides and sheets of the built site, opened from disk with no network."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import reader
from book_pages import CHAPTERS, PREVIEWED, ROOT, SITE
from mapod_teach.show.lesson.quizzes import read_quiz

CLASSROOM = SITE / "classroom"
PROJECTOR = {"width": 1280, "height": 720}
whole_book = pytest.mark.skipif(bool(PREVIEWED), reason="one page is being previewed")

# Turns every slide, with its longest explanation open, and names those that do not show whole.
_WALK = """async () => {
    const faults = []
    for (const [number, slide] of document.querySelectorAll('.slide').entries()) {
        const whys = [...slide.querySelectorAll('.quiz-why')]
        whys.sort((a, b) => b.textContent.length - a.textContent.length)
        whys[0]?.parentNode.querySelector('input').click()
        for (const picture of slide.querySelectorAll('img')) await picture.decode()
        const body = slide.querySelector('.body')
        const beyond = Math.max(
            body.scrollHeight - body.clientHeight, body.scrollWidth - body.clientWidth)
        const raw = slide.querySelector('.math:not(:has(mjx-container))')
        if (slide.hidden || beyond > 1 || raw) faults.push(number + 1)
        document.getElementById('on').click()
    }
    return faults
}"""


@pytest.fixture
def opened(new_tab):
    tab = new_tab(viewport=PROJECTOR)

    def open_page(name):
        reader.load(tab, CLASSROOM / f"{name}.html")
        return tab

    return open_page


def turn_to(tab, kind):
    tab.keyboard.press("Home")
    for _ in range(tab.locator(f".slide:not(.{kind}, .{kind} ~ *)").count()):
        tab.keyboard.press("PageDown")
    return tab.locator(".slide:visible")


def test_every_chapter_has_its_parts_and_every_slide_shows_whole(opened):
    faults = {}
    for name in CHAPTERS:
        tab = opened(name)
        kinds = tab.locator(".slide").evaluate_all("all => all.map(each => each.classList[1])")
        quiz = read_quiz(ROOT / "book" / "quizzes" / f"{name}.toml")
        assert kinds.count("question") == len(quiz), name
        assert {"picture", "try"} & set(kinds), name
        assert tab.locator(".opening blockquote").count() == 1, name
        assert tab.locator(".slide:last-child[aria-label='What to remember'] li").count(), name
        if found := tab.evaluate(_WALK):
            faults[name] = found
    assert faults == {}


@whole_book
def test_the_keyboard_alone_turns_slides_moves_an_explorer_and_answers_a_quiz(opened):
    tab = opened("06_berens")
    press, count, last = tab.keyboard.press, tab.locator("#count"), tab.locator(".slide").count()
    for key, number in [("ArrowLeft", 1), ("ArrowRight", 2), (" ", 3), ("PageUp", 2)]:
        press(key)
        expect(count).to_have_text(f"{number} / {last}")

    picture = turn_to(tab, "picture").locator("img")
    whole = picture.bounding_box()
    press("z")
    assert picture.bounding_box()["height"] > whole["height"]

    slide = turn_to(tab, "try")
    place, picture = count.inner_text(), slide.locator("img").get_attribute("src")
    press("1")
    press("End")
    assert slide.locator("img").get_attribute("src") != picture
    assert count.inner_text() == place
    press("Escape")
    press("ArrowRight")
    assert count.inner_text() != place

    slide, marks = turn_to(tab, "question"), []
    assert slide.locator(".quiz-why:visible").count() == 0
    for number in range(slide.locator("input").count()):
        press(str(number + 1))
        marks.append(slide.locator(".quiz-why:visible").inner_text()[0])
    assert marks.count("✓") == 1
    found = Axe().run(tab, options={"preload": False}).response["violations"]
    assert [each["id"] for each in found if each["impact"] in ("serious", "critical")] == []

    press("End")
    tab.reload()
    expect(count).to_have_text(f"{last} / {last}")


@whole_book
def test_the_book_leads_to_the_slides_and_they_lead_back(built, opened):
    assert "../classroom/06_berens.html" in built("06_berens").read_text("utf-8")
    assert "../classroom/index.html" in built("instructor").read_text("utf-8")
    tab = opened("index")
    links = tab.locator("a").evaluate_all("all => all.map(each => each.getAttribute('href'))")
    assert all((CLASSROOM / link).is_file() for link in links)
    # So nothing else is published here, such as the key of an exam.
    assert {path.name for path in CLASSROOM.iterdir()} - set(links) == {"index.html"}
    turn_to(opened("06_berens"), "question")
    assert tab.locator("#page").get_attribute("href").endswith("book/06_berens.html#quiz")


@whole_book
@pytest.mark.parametrize(
    ("name", "rows", "most"),
    [("report_form", ".checklist tr", 1), ("06_berens_worksheet", ".predictions li", 2)],
)
def test_a_sheet_prints_on_a4(opened, name, rows, most):
    tab = opened(name)
    assert tab.locator(rows).count() >= 2
    sheets = re.findall(rb"/MediaBox \[0 0 (\d+)\.?\d* (\d+)", tab.pdf(prefer_css_page_size=True))
    assert len(sheets) <= most
    assert [int(side) for side in sheets[0]] == pytest.approx([595, 842], abs=2)  # points
