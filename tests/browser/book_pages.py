"""Which pages the tests read: all of _toc.yml, or the one that BOOK_PAGE names."""

import os
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PREVIEWED = os.environ.get("BOOK_PAGE")
SITE = ROOT / (f"_build/pages/{PREVIEWED}/html" if PREVIEWED else "_build/html")

_LISTED = re.findall(
    r"^[ -]*(?:root|file): *book/(\w+)", (ROOT / "_toc.yml").read_text("utf-8"), re.MULTILINE
)
PAGES = [PREVIEWED] if PREVIEWED else _LISTED
CHAPTERS = [name for name in PAGES if name[:2].isdigit()]
