"""The parts of a built chapter that a class needs.

Only the skeleton of docs/authoring.md is assumed. What the page folds away is left out, and so
are the exercises. A part that is missing is empty, since a reader's copy may lack any of them.
"""

from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from bs4 import Tag
from markupsafe import Markup

from .built_page import contents, items, read_article, section_named, title_of

PICTURES = ".explorer, img:not(.explorer img)"
PROSE = "p, ol, ul, table, .math, .pst-scrollable-table-container"
IMAGE = '<img src="{}" alt="{}">'
ANSWERS = "What you should see"
LONGEST_LEAD = 260  # letters: more than this does not fit beside an explorer


@dataclass(frozen=True)
class Picture:
    title: str  # of its section
    anchor: str
    image: Markup
    caption: Markup


@dataclass(frozen=True)
class Explorer:
    title: str
    anchor: str
    figure: Markup
    image: Markup  # the starting picture
    lead: Markup  # the text that leads up to the prompts
    prompts: tuple[Markup, ...]
    answers: tuple[Markup, ...]  # one for each prompt, or else one for all

    @property
    def has_long_lead(self) -> bool:
        return len(self.lead.striptags()) > LONGEST_LEAD or "<table" in self.lead


@dataclass(frozen=True)
class Chapter:
    name: str
    title: str
    question: Markup
    goals: tuple[Markup, ...]
    exhibits: tuple[Picture | Explorer, ...]
    quiz: tuple[Markup, ...]
    take_away: tuple[Markup, ...]

    @property
    def predictions(self) -> list[Explorer]:
        return [each for each in self.exhibits if isinstance(each, Explorer) and each.prompts]


def read_chapter(path: Path) -> Chapter:
    article = read_article(path)
    if exercises := section_named(article, "Exercises"):
        exercises.decompose()
    shown = [each for each in article.select(PICTURES) if not each.find_parent("details")]
    take_away = section_named(article, "What to remember")
    return Chapter(
        name=path.stem,
        title=title_of(article),
        question=contents(article.select_one("h1 ~ blockquote")),
        goals=items(article.select_one(".admonition-in-this-chapter ul")),
        exhibits=tuple(_picture(each) if each.name == "img" else _explorer(each) for each in shown),
        quiz=tuple(Markup(each) for each in map(str, article.select(".quiz fieldset"))),
        take_away=items(take_away.select_one("ul, ol")) if take_away else (),
    )


def _place(part: Tag) -> tuple[str, str]:
    section = part.find_parent("section")
    return (title_of(section), str(section.get("id", ""))) if section else ("", "")


def _image(image: Tag | None) -> Markup:
    """Without the size that it has in the page."""
    return Markup(IMAGE).format(image.get("src"), image.get("alt", "")) if image else Markup()


def _picture(image: Tag) -> Picture:
    figure = image.find_parent("figure")
    caption = contents(figure.find("figcaption") if figure else None)
    return Picture(*_place(image), _image(image), caption or Markup.escape(image.get("alt", "")))


def _explorer(figure: Tag) -> Explorer:
    title, anchor = _place(figure)
    cell = figure.find_parent(class_="cell") or figure
    before = _up_to_a_picture(cell.find_previous_siblings())[::-1]
    prose = [each for each in before if each.css.match(PROSE)]
    if not title.startswith("Try it"):  # other text is the chapter's argument, and no task
        prose = [each for each in prose[-1:] if each.name == "ol"]
    listing = next((each for each in reversed(prose) if each.name == "ol"), None)
    lead = Markup("".join(str(each) for each in prose if each is not listing))
    prompts = items(listing)
    answers = _answers(_up_to_a_picture(cell.find_next_siblings()), len(prompts))
    image = _image(figure.find("img"))
    return Explorer(title, anchor, Markup(str(figure)), image, lead, prompts, answers)


def _up_to_a_picture(neighbours: list[Tag]) -> list[Tag]:
    """The text beyond another picture belongs to that picture."""
    return list(takewhile(lambda each: each.name == "details" or not each.find("img"), neighbours))


def _answers(after: list[Tag], count: int) -> tuple[Markup, ...]:
    folds = (each for each in after if each.name == "details")
    fold = next((each for each in folds if each.get_text().strip().startswith(ANSWERS)), None)
    body = fold.find("div", recursive=False) if fold else None
    if body is None:
        return ()
    listing = body.find("ol", recursive=False)
    if listing is None or len(items(listing)) != count:
        return (contents(body),)
    *first, last = items(listing.extract())
    return (*first, last + contents(body))  # any closing remark follows the last answer
