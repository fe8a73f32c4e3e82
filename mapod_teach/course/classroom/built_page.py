"""Find one's way in a built page of the book."""

from pathlib import Path

from bs4 import BeautifulSoup, SoupStrainer, Tag
from markupsafe import Markup

HEADINGS = ["h1", "h2", "h3", "h4"]


def read_article(path: Path) -> Tag:
    """The page's own content. Its links become plain text, since it will be shown elsewhere."""
    page = BeautifulSoup(path.read_text("utf-8"), "html.parser", parse_only=SoupStrainer("article"))
    for unwanted in page.select(".headerlink, script"):
        unwanted.decompose()
    for link in page.select("a"):
        link.unwrap()
    return page


def title_of(part: Tag) -> str:
    heading = part.find(HEADINGS)
    return heading.get_text().strip() if heading else ""


def section_named(article: Tag, title: str) -> Tag | None:
    return next((each for each in article.select("section") if title_of(each) == title), None)


def contents(part: Tag | None) -> Markup:
    """The HTML inside a part. A missing part is empty."""
    return Markup(part.decode_contents().strip() if part else "")


def items(listing: Tag | None) -> tuple[Markup, ...]:
    return tuple(map(contents, listing.find_all("li", recursive=False))) if listing else ()
