"""What must hold on every page of the built site, opened from disk.

The `new_tab` fixture also fails a test on any script error, missing file or outside request.
"""

import re

import pytest
from playwright.sync_api import expect

import reader
from book_pages import CHAPTERS, PAGES

pytestmark = pytest.mark.parametrize("name", PAGES)

LARGEST_PAGE = 1_500_000  # bytes
SCREEN = 900  # pixels
RAW_MARKUP = r":::|```|\$\$|\$\\?[A-Za-z]|\*\*\w|\]\(|\{(?:term|ref|doc|cite|eq|numref)\}"
_PROSE = """article => {
    const copy = article.cloneNode(true)
    copy.querySelectorAll('pre, code, .math, script, style').forEach(part => part.remove())
    return copy.textContent
}"""
_CLIPPED = """article => [...article.querySelectorAll('table')]
    .filter(table => table.scrollWidth > article.querySelector('section').clientWidth + 1)
    .map(table => table.innerText.slice(0, 40))"""
_SHOWN = "e => [e.querySelector('img').src, e.querySelector('.explorer-readout').innerText]"


def test_the_page_is_light(built, name):
    assert built(name).stat().st_size < LARGEST_PAGE


def test_formulas_pictures_and_text_are_rendered(new_tab, built, name):
    tab = new_tab(viewport=reader.PHONE)
    reader.load(tab, built(name))
    reader.unfold(tab)
    article = tab.locator("article.bd-article")

    assert article.locator(".math:not(:has(mjx-container))").all_text_contents() == []
    # MathJax marks bad syntax with mjx-merror, and writes an unknown command in red.
    assert article.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert re.findall(f".{{0,30}}(?:{RAW_MARKUP}).{{0,30}}", article.evaluate(_PROSE)) == []
    for picture in article.locator("img").all():
        assert " " in picture.get_attribute("alt"), "a picture has no alt text"
        assert picture.evaluate("async p => { await p.decode(); return p.naturalWidth }") > 0
    sideways = tab.evaluate("document.documentElement.scrollWidth - innerWidth")
    assert sideways <= 0, "the page scrolls sideways on a phone"
    assert article.evaluate(_CLIPPED) == [], "a table is wider than a phone"


def test_controls_and_quizzes_answer_the_keyboard(new_tab, built, name):
    tab = new_tab()
    reader.load(tab, built(name))
    if name in CHAPTERS:
        first = tab.locator(".explorer-controls").first.bounding_box()
        assert first["y"] + first["height"] < 3 * SCREEN, "no explorer in the first three screens"
    tab.evaluate("document.querySelectorAll('details:has(.explorer)').forEach(d => d.open = true)")
    for explorer in tab.locator(".explorer").all():
        for control in reader.controls_of(explorer):
            check_control(explorer, control)
    for question in tab.locator(".quiz fieldset").all():
        check_question(question)


def check_control(explorer, control):
    label, start = control.get_attribute("aria-label"), control.input_value()
    views = []
    for key in ["Home", *["ArrowDown" if is_list(control) else "ArrowRight"] * last(control)]:
        control.press(key)
        views.append(tuple(explorer.evaluate(_SHOWN)))
        explorer.locator("img").evaluate("picture => picture.decode()")
    assert control.input_value() == str(last(control)), f"'{label}' ignores the keyboard"
    assert len(set(views)) > 1, f"'{label}' changes nothing, with the others at their start"
    reader.move(control, start)


def is_list(control):
    return control.evaluate("c => c.tagName") == "SELECT"


def last(control):
    return reader.positions(control) - 1


def check_question(question):
    explanation = question.locator(".quiz-why:visible")
    assert explanation.count() == 0
    marks = []
    for answer in question.locator("input").all():
        answer.press("Space")
        expect(explanation).to_have_count(1)
        marks.append(explanation.inner_text()[0])
    assert sorted(marks) == ["✓"] + ["✗"] * (len(marks) - 1)
