"""What every piece of a lesson shares: where it is shown, and how text becomes safe HTML."""

import html
import os
import re
from pathlib import Path

from IPython.display import display

from ..study.slow.progress import STATIC_FLAG

ASSETS = Path(__file__).with_name("assets")


def is_static() -> bool:
    """Whether the output goes to the built site, where no kernel will answer a control."""
    return os.environ.get(STATIC_FLAG) == "1"


def inline(text: str) -> str:
    """Text as HTML. Only *italics* and `code` are markup; all else is shown as typed."""
    escaped = html.escape(" ".join(text.split()))
    escaped = re.sub(r"(?<![\w*])\*(\w[^*]*?)\*(?![\w*])", r"<em>\1</em>", escaped)
    return re.sub(r"`([^`]+)`", r"<code>\1</code>", escaped)


def style_sheet() -> str:
    """The styles for a live output. The site links the same file once, so it needs none."""
    if is_static():
        return ""
    return f"<style>{(ASSETS / 'lesson.css').read_text(encoding='utf-8')}</style>"


def show_html(markup: str) -> None:
    """Put HTML in the output of the running cell."""
    display({"text/html": style_sheet() + markup}, raw=True)
