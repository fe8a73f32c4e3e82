"""A Sphinx extension: makes the slides when the pages are built, and gives them a button."""

from pathlib import Path, PurePosixPath
from typing import Any

from sphinx.application import Sphinx

from .site import CHAPTERS, FOLDER, add_classroom


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", _add_button, priority=600)  # after the theme's own
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": True}


def _finish(app: Sphinx, failure: Exception | None) -> None:
    site = Path(app.outdir)
    if failure is None and app.builder.name == "html" and (site / "book").is_dir():
        add_classroom(site)


def _add_button(app: Sphinx, name: str, _template: str, context: dict[str, Any], _: Any) -> None:
    page = PurePosixPath(f"{name}.html")
    if app.builder.name != "html" or not (page.match(CHAPTERS) or name == "book/instructor"):
        return
    target = page.name if page.match(CHAPTERS) else "index.html"
    button = {
        "type": "link",
        "url": f"../{FOLDER}/{target}",
        "tooltip": "For teaching a class",
        "text": "Slides",
        "label": "slides-button",
    }
    context.setdefault("header_buttons", []).insert(0, button)
