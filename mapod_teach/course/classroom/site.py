"""Add the slides and the sheets to a built site. They hold nothing that its pages do not."""

from pathlib import Path

from markupsafe import Markup

from ...errors import InputError
from ...pod.checks import TESTS
from ...pod.ladder import LINES, METAMODELS
from ...pod.methods import TITLES
from .built_page import items, read_article, section_named
from .chapter import read_chapter
from .rendering import render

FOLDER = "classroom"  # beside book/, so that the addresses of a page's pictures still hold
CHAPTERS = "book/[0-9][0-9]_*.html"


def add_classroom(site: Path) -> Path:
    """Write the folder `classroom` into the site. Returns the page that lists it all."""
    if not (site / "book").is_dir():
        raise InputError(f"There is no built site in {site}. Build the book first.")
    folder = site / FOLDER
    folder.mkdir(exist_ok=True)
    chapters = [read_chapter(page) for page in sorted(site.glob(CHAPTERS))]
    for chapter in chapters:
        slides = render("slides.html", chapter=chapter)
        (folder / f"{chapter.name}.html").write_bytes(slides)
        if chapter.predictions:
            worksheet = render("worksheet.html", chapter=chapter)
            (folder / f"{chapter.name}_worksheet.html").write_bytes(worksheet)
    (folder / "report_form.html").write_bytes(_report_form(site / "book" / "summary.html"))
    (folder / "index.html").write_bytes(render("index.html", chapters=chapters))
    return folder / "index.html"


def _report_form(summary: Path) -> bytes:
    return render(
        "report_form.html",
        tests=[name for name, *_ in TESTS.values()],
        rungs=[TITLES[method] for method in (*LINES, *METAMODELS, "robust")],
        checklist=_before_you_sign(summary),
    )


def _before_you_sign(summary: Path) -> tuple[Markup, ...]:
    section = section_named(read_article(summary), "Before you sign") if summary.exists() else None
    return items(section.select_one("ol, ul")) if section else ()
