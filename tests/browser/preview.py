"""Build one page, photograph it in Chromium, and run the tests of every page on it."""

import argparse
import itertools
import os
import subprocess
import sys
from pathlib import Path

import reader
from book_pages import ROOT
from mapod_teach.course import build_page
from mapod_teach.errors import InputError

SLICE = 1300  # pixels: about what can be read in one picture
SHEET = 9  # settings on one contact sheet

# Only the article is photographed, without the bars that would float over it.
# A screenshot resizes the window, and the sidebar must not be caught sliding.
_BARE = """.bd-header-article, #pst-back-to-top, #pst-skip-link { display: none !important }
* { transition: none !important }"""
_CARD = """explorer => {
    const setting = [...explorer.querySelectorAll('label')].map(label => label.firstChild.innerText
        + ' = ' + (label.querySelector('option:checked') ?? label.querySelector('b')).textContent)
    return `<div><b>${setting.join('; ')}</b>` + explorer.querySelector('img').outerHTML
        + explorer.querySelector('.explorer-readout').outerHTML + '</div>'
}"""
_SHEET_STYLE = """<style>
    body { display: grid; grid-template-columns: repeat(3, 1fr); gap: 18px; font: 14px sans-serif }
    img { display: block; width: 100% } span { margin-right: 1em }
</style>"""


def main():
    parser = argparse.ArgumentParser(prog="python tasks.py page", description=__doc__)
    parser.add_argument("name", help="such as 06_berens")
    parser.add_argument("--phone", action="store_true", help="photograph at phone width too")
    parser.add_argument("--dark", action="store_true", help="photograph in dark mode too")
    parser.add_argument("--no-tests", action="store_true", help="only build and photograph")
    options = parser.parse_args()
    name = Path(options.name).stem
    try:
        page = build_page(ROOT, name)
    except InputError as refusal:
        return str(refusal)
    print(f"Built {page} ({page.stat().st_size / 1e6:.2f} MB)")
    if not reader.find_chromium():
        return reader.NO_CHROMIUM
    photograph(page, options)
    if options.no_tests:
        return 0
    tests = ["tests/course/test_chapters.py", "tests/browser/test_pages.py"]
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", "-p", "no:cacheprovider", *tests]
    return subprocess.call(command, cwd=ROOT, env=os.environ | {"BOOK_PAGE": name})


def photograph(page, options):
    folder = page.parents[2] / "shots"
    folder.mkdir(exist_ok=True)
    for old in folder.glob("*.png"):
        old.unlink()
    with reader.chromium() as browser:
        tab = slices(browser, page, folder / "page")
        for number, explorer in enumerate(tab.locator(".explorer").all(), 1):
            contact_sheets(browser, explorer, folder / f"explorer{number}")
        if options.phone:
            slices(browser, page, folder / "phone", viewport=reader.PHONE)
        if options.dark:
            slices(browser, page, folder / "dark", color_scheme="dark")
    print(f"Pictures in {folder}:", *sorted(shot.name for shot in folder.iterdir()), flush=True)


def slices(browser, page, stem, **options):
    """The page from top to bottom, with its solutions open and one question answered."""
    tab = reader.new_tab(browser, **options)
    reader.load(tab, page)
    reader.unfold(tab)
    tab.add_style_tag(content=_BARE)
    tab.evaluate("document.querySelector('.quiz input')?.click()")
    box = tab.locator("article.bd-article").bounding_box()
    for number, top in enumerate(range(0, int(box["height"]), SLICE), 1):
        clip = box | {"y": box["y"] + top, "height": min(SLICE + 40, box["height"] - top)}
        tab.screenshot(path=f"{stem}-{number:02}.png", clip=clip, full_page=True)
    return tab


def contact_sheets(browser, explorer, stem):
    """Both ends of every slider, with every option of every list."""
    controls = reader.controls_of(explorer)
    extremes = [
        range(reader.positions(control))
        if control.evaluate("c => c.tagName") == "SELECT"
        else (0, reader.positions(control) - 1)
        for control in controls
    ]
    cards = []
    for setting in itertools.product(*extremes):
        for control, position in zip(controls, setting, strict=True):
            reader.move(control, position)
        cards.append(explorer.evaluate(_CARD))
    sheet = reader.new_tab(browser, viewport={"width": 1800, "height": 300})
    for number, first in enumerate(range(0, len(cards), SHEET), 1):
        sheet.set_content(_SHEET_STYLE + "".join(cards[first : first + SHEET]))
        sheet.screenshot(path=f"{stem}-{number}.png", full_page=True)


if __name__ == "__main__":
    sys.exit(main())
